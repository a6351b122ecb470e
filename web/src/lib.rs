//! The WebAssembly face of Ten: it moves data across the boundary and holds no language logic.
//!
//! Everything here is internal. `js/` builds the public JavaScript API on it, and the playground's
//! worker calls it directly.

pub mod assist;
pub mod compare;
pub mod files;
pub mod inspect;
#[cfg(target_family = "wasm")]
pub mod jit;
mod logic;
pub mod machine;
#[cfg(target_arch = "wasm32")]
mod memory;
mod pages;
mod recording;
pub mod replay;
mod streams;
mod why;

use serde::Serialize;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| web_sys::console::error_1(&panic.to_string().into())));
}

/// Plain JavaScript data for `value`. `None` becomes `undefined`, and a map becomes an object.
pub(crate) fn to_js(value: &impl Serialize) -> JsValue {
    let serializer = serde_wasm_bindgen::Serializer::new().serialize_maps_as_objects(true);
    value.serialize(&serializer).unwrap_or_else(|error| wasm_bindgen::throw_val(error.into()))
}
