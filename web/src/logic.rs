//! The views of a Prolog query or database.

use ten::inspect::data::ObjectId;
use wasm_bindgen::prelude::*;

use crate::machine::Machine;
use crate::to_js;

#[wasm_bindgen]
impl Machine {
    #[wasm_bindgen(unchecked_return_type = "LogicState | undefined")]
    pub fn logic(
        &self,
        object: f64,
        #[wasm_bindgen(unchecked_param_type = "LogicFolding")] folding: JsValue,
    ) -> Result<JsValue, JsValue> {
        let folding = serde_wasm_bindgen::from_value(folding)?;
        Ok(to_js(&self.inspector().and_then(|it| it.logic(ObjectId(object as u64), &folding))))
    }
}
