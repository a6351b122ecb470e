//! The editor's questions. Offsets count bytes of UTF-8.

use wasm_bindgen::prelude::*;

/// The text of a file as an editor saved it.
#[wasm_bindgen(js_name = decodeFile)]
pub fn decode_file(bytes: &[u8]) -> Result<String, JsError> {
    ten::syntax::decode_text(bytes).map_err(|error| JsError::new(&error.to_string()))
}
