//! The host's side of the compiled tier: instantiating its modules, and their places in the table.

use std::cell::RefCell;

use js_sys::WebAssembly::{Instance, Module, Table};
use js_sys::{Function, Object, Reflect, Uint8Array};
use ten::Vm;
use ten::jit::{WasmHost, WasmModule};
use wasm_bindgen::prelude::*;

/// When code is compiled to Wasm.
#[wasm_bindgen]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Jit {
    Never,
    Hot,
    Always,
}

impl Jit {
    pub(crate) fn apply_to(self, vm: &mut Vm) {
        if self != Jit::Never {
            vm.compile_to_wasm(Engine, self == Jit::Always);
        }
    }
}

thread_local! {
    /// A table never shrinks, so every machine draws on the places that others have given up.
    static FREE_PLACES: RefCell<Vec<u16>> = const { RefCell::new(Vec::new()) };
}

struct Engine;

fn table() -> Table {
    wasm_bindgen::function_table().unchecked_into()
}

impl WasmHost for Engine {
    fn instantiate(&mut self, module: &WasmModule) -> Option<Vec<u16>> {
        let exports = instantiate(module).inspect_err(web_sys::console::warn_1).ok()?;
        let table = table();
        FREE_PLACES.with_borrow_mut(|free| {
            while free.len() < module.exports {
                free.push(u16::try_from(table.length()).ok().filter(|_| table.grow(1).is_ok())?);
            }
            let places = free.split_off(free.len() - module.exports);
            for (number, &place) in (0..).zip(&places) {
                table
                    .set(place.into(), Reflect::get_u32(&exports, number).ok()?.unchecked_ref())
                    .ok()?;
            }
            Some(places)
        })
    }

    /// Once no place refers to a module, the engine frees it.
    fn release(&mut self, place: u16) {
        if table().set(place.into(), JsValue::NULL.unchecked_ref::<Function>()).is_ok() {
            FREE_PLACES.with_borrow_mut(|free| free.push(place));
        }
    }
}

fn instantiate(module: &WasmModule) -> Result<Object, JsValue> {
    let (imports, runtime, table) = (Object::new(), Object::new(), table());
    for &place in &module.imports {
        Reflect::set_u32(&runtime, place as u32, &table.get(place as u32)?.into())?;
    }
    Reflect::set(&runtime, &"memory".into(), &wasm_bindgen::memory())?;
    Reflect::set(&runtime, &"table".into(), &table)?;
    Reflect::set(&imports, &"ten".into(), &runtime)?;
    let compiled = Module::new(&Uint8Array::from(&module.bytes[..]))?;
    Ok(Instance::new(&compiled, &imports)?.exports())
}
