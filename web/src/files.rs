//! Module files that JavaScript holds.

use js_sys::{Error, Uint8Array};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = r#"
export interface Files {
  find(path: string): string | undefined;
  read(path: string): Uint8Array;
  subdirectories(path: string): string[];
  libraries: string[];
}
"#;

// Every call catches: an exception that passed through Rust's frames would leave the VM half-done.
#[wasm_bindgen]
extern "C" {
    #[derive(Clone)]
    #[wasm_bindgen(typescript_type = "Files")]
    pub type Files;

    #[wasm_bindgen(method, catch, js_name = find)]
    fn try_find(this: &Files, path: &str) -> Result<Option<String>, JsValue>;

    #[wasm_bindgen(method, catch, js_name = read)]
    fn try_read(this: &Files, path: &str) -> Result<Uint8Array, JsValue>;

    #[wasm_bindgen(method, catch, js_name = subdirectories)]
    fn try_subdirectories(this: &Files, path: &str) -> Result<Vec<String>, JsValue>;

    #[wasm_bindgen(method, getter)]
    pub(crate) fn libraries(this: &Files) -> Vec<String>;
}

impl ten::Files for Files {
    fn find(&mut self, path: &str) -> Option<String> {
        self.try_find(path).ok().flatten()
    }

    fn read(&mut self, path: &str) -> Result<Vec<u8>, String> {
        self.try_read(path).map(|bytes| bytes.to_vec()).map_err(|thrown| {
            let message = thrown.dyn_ref::<Error>().map(|error| error.message().into());
            message.unwrap_or_else(|| format!("Could not read '{path}'"))
        })
    }

    fn subdirectories(&mut self, path: &str) -> Vec<String> {
        self.try_subdirectories(path).unwrap_or_default()
    }
}
