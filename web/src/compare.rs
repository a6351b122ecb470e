//! The Compare view's questions.

use ten::inspect::data::ObjectId;
use wasm_bindgen::prelude::*;

use crate::machine::Machine;
use crate::streams::now;
use crate::to_js;

#[wasm_bindgen]
impl Machine {
    /// `subject` is a record, or an index for all its records.
    #[wasm_bindgen(unchecked_return_type = "Comparison | undefined")]
    pub fn compare(&self, subject: f64) -> JsValue {
        to_js(&self.inspector().and_then(|it| it.compare(ObjectId(subject as u64))))
    }

    /// `key` is a position among the keys that `compare` gives.
    #[wasm_bindgen(js_name = timeLookups, unchecked_return_type = "LookupTimes | undefined")]
    pub fn time_lookups(&self, subject: f64, key: usize) -> JsValue {
        let subject = ObjectId(subject as u64);
        to_js(&self.inspector().and_then(|it| it.time_lookups(subject, key, &now)))
    }
}
