//! The heap views' questions. They are about the replay while one is shown, and otherwise about
//! the machine's own heap.

use ten::inspect::data::ObjectId;
use ten::inspect::{Inspector, Journal, Window};
use wasm_bindgen::prelude::*;

use crate::machine::Machine;
use crate::to_js;

fn id(id: f64) -> ObjectId {
    ObjectId(id as u64)
}

#[wasm_bindgen]
impl Machine {
    /// Lets the heap be inspected, for a machine that gets no recorded script.
    pub fn watch(&mut self) {
        Journal::attach(&mut self.vm);
    }

    #[wasm_bindgen(unchecked_return_type = "Graph | undefined")]
    pub fn graph(
        &self,
        #[wasm_bindgen(unchecked_param_type = "GraphQuery")] query: JsValue,
    ) -> Result<JsValue, JsValue> {
        let query = serde_wasm_bindgen::from_value(query)?;
        Ok(to_js(&self.inspector().map(|it| it.graph(&query))))
    }

    #[wasm_bindgen(unchecked_return_type = "HeapObject | undefined")]
    pub fn object(&self, object: f64, from: u32, count: u32) -> JsValue {
        to_js(&self.inspector().and_then(|it| it.object(id(object), Window { from, count })))
    }

    #[wasm_bindgen(unchecked_return_type = "Paged<IndexSummary> | undefined")]
    pub fn indexes(&self, from: u32, count: u32) -> JsValue {
        to_js(&self.inspector().map(|it| it.indexes(Window { from, count })))
    }

    #[wasm_bindgen(js_name = indexMap, unchecked_return_type = "IndexMap | undefined")]
    pub fn index_map(&self, index: f64, from: u32, count: u32) -> JsValue {
        to_js(&self.inspector().and_then(|it| it.index_map(id(index), Window { from, count })))
    }

    #[wasm_bindgen(unchecked_return_type = "Lookup | undefined")]
    pub fn lookup(&self, index: f64, key: &str) -> Result<JsValue, JsError> {
        let lookup = self.inspector().map_or(Ok(None), |it| it.lookup(id(index), key));
        Ok(to_js(&lookup.map_err(JsError::new)?))
    }

    #[wasm_bindgen(unchecked_return_type = "ObjectBytes | undefined")]
    pub fn bytes(&self, object: f64, from: u32, count: u32) -> JsValue {
        to_js(&self.inspector().and_then(|it| it.bytes(id(object), Window { from, count })))
    }

    #[wasm_bindgen(js_name = memoryReport, unchecked_return_type = "MemoryReport | undefined")]
    pub fn memory_report(&self, count: u32) -> JsValue {
        to_js(&self.inspector().map(|it| it.memory(count)))
    }

    #[wasm_bindgen(unchecked_return_type = "Paged<FunctionSummary> | undefined")]
    pub fn functions(&self, from: u32, count: u32) -> JsValue {
        to_js(&self.inspector().map(|it| it.functions(Window { from, count })))
    }

    #[wasm_bindgen(unchecked_return_type = "Listing | undefined")]
    pub fn listing(&self, function: f64, from: u32, count: u32) -> JsValue {
        to_js(&self.inspector().and_then(|it| it.listing(id(function), Window { from, count })))
    }

    #[wasm_bindgen(js_name = callStack, unchecked_return_type = "CallStack | undefined")]
    pub fn call_stack(&self) -> JsValue {
        to_js(&self.inspector().map(|it| it.call_stack()))
    }

    #[wasm_bindgen(js_name = collectShown, unchecked_return_type = "Freed")]
    pub fn collect_shown(&mut self) -> JsValue {
        let of_replay = self.recording.as_mut().and_then(|recording| recording.replay.collect());
        to_js(&of_replay.unwrap_or_else(|| ten::inspect::collect(&mut self.vm)))
    }
}

impl Machine {
    pub(crate) fn inspector(&self) -> Option<Inspector<'_>> {
        let of_replay = self.recording.as_ref().and_then(|recording| recording.replay.inspector());
        of_replay.or_else(|| Inspector::new(&self.vm))
    }
}
