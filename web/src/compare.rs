//! The Compare view's question.

use ten::inspect::data::ObjectId;
use wasm_bindgen::prelude::*;

use crate::machine::Machine;
use crate::to_js;

#[wasm_bindgen]
impl Machine {
    /// `subject` is a record, or an index for all its records.
    #[wasm_bindgen(unchecked_return_type = "Comparison | undefined")]
    pub fn compare(&self, subject: f64) -> JsValue {
        to_js(&self.inspector().and_then(|it| it.compare(ObjectId(subject as u64))))
    }
}
