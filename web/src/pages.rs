//! The Memory view's map of the pages.

use ten::inspect::Window;
use ten::inspect::data::ObjectId;
use wasm_bindgen::prelude::*;

use crate::machine::Machine;
use crate::to_js;

#[wasm_bindgen]
impl Machine {
    /// `sought` is an object whose cells are to be pointed out.
    #[wasm_bindgen(unchecked_return_type = "PageMap | undefined")]
    pub fn pages(&self, from: u32, count: u32, sought: Option<f64>) -> JsValue {
        let sought = sought.map(|id| ObjectId(id as u64));
        to_js(&self.inspector().map(|it| it.pages(Window { from, count }, sought)))
    }
}
