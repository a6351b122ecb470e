//! The editor's questions. Offsets count bytes of UTF-8.

use wasm_bindgen::prelude::*;

use crate::to_js;

#[wasm_bindgen(unchecked_return_type = "Diagnostic[]")]
pub fn diagnostics(source: &str) -> JsValue {
    // A script is run with a last line feed, which closes a short quote on its last line.
    let ending = if source.ends_with('\n') { "" } else { "\n" };
    to_js(&ten::assist::diagnostics([source, ending].concat().as_bytes()))
}

#[wasm_bindgen(unchecked_return_type = "Completions | undefined")]
pub fn completions(source: &str, offset: u32) -> JsValue {
    to_js(&ten::assist::completions(source.as_bytes(), offset))
}

#[wasm_bindgen(unchecked_return_type = "Hover | undefined")]
pub fn hover(source: &str, offset: u32) -> JsValue {
    to_js(&ten::assist::hover(source.as_bytes(), offset))
}

#[wasm_bindgen(unchecked_return_type = "Span | undefined")]
pub fn definition(source: &str, offset: u32) -> JsValue {
    to_js(&ten::assist::definition(source.as_bytes(), offset))
}

/// `None` if there is a syntax error.
#[wasm_bindgen]
pub fn format(source: &str) -> Option<String> {
    let ending = if source.ends_with('\n') || source.is_empty() { "" } else { "\n" };
    String::from_utf8(ten::syntax::format([source, ending].concat().as_bytes()).ok()?).ok()
}

/// `entry` is given with its last line feed.
#[wasm_bindgen(js_name = entryState, unchecked_return_type = "EntryState")]
pub fn entry_state(entry: &str) -> JsValue {
    to_js(&ten::assist::entry_state(entry.as_bytes()))
}

/// Whether a REPL entry has more after its first expression, which is all that runs.
#[wasm_bindgen(js_name = hasDroppedRest)]
pub fn has_dropped_rest(entry: &str) -> bool {
    ten::assist::has_dropped_rest(entry.as_bytes())
}

/// The text of a file as an editor saved it.
#[wasm_bindgen(js_name = decodeFile)]
pub fn decode_file(bytes: &[u8]) -> Result<String, JsError> {
    ten::syntax::decode_text(bytes).map_err(|error| JsError::new(&error.to_string()))
}
