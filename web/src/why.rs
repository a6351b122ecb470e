//! Questions about the step that is shown: REPL entries, hovers, and "why?".

use ten::inspect::Window;
use ten::inspect::data::ObjectId;
use ten::inspect::time::{Accesses, Until};
use wasm_bindgen::prelude::*;

use crate::machine::Machine;
use crate::to_js;

#[wasm_bindgen]
impl Machine {
    /// Sets out from the step `from` for the one that last wrote `subject`, or else that made it.
    #[wasm_bindgen(js_name = travelBack)]
    pub fn travel_back(
        &mut self,
        from: f64,
        #[wasm_bindgen(unchecked_param_type = "Subject")] subject: JsValue,
        to_making: bool,
    ) -> Result<(), JsValue> {
        let subject = serde_wasm_bindgen::from_value(subject)?;
        let until = if to_making { Until::Making(subject) } else { Until::LastChange(subject) };
        self.recording()?.replay.travel(from as u64, until);
        Ok(())
    }

    #[wasm_bindgen(js_name = keepingPath, unchecked_return_type = "KeepingPath | undefined")]
    pub fn keeping_path(&self, object: f64) -> JsValue {
        to_js(&self.inspector().and_then(|it| it.keeping_path(ObjectId(object as u64))))
    }

    /// The ids of up to `count` dead records: any of `preferred`, and then the newest.
    pub fn garbage(&self, preferred: &[f64], count: usize) -> Vec<f64> {
        let preferred: Vec<_> = preferred.iter().map(|&id| ObjectId(id as u64)).collect();
        let found = self.inspector().map(|it| it.garbage(&preferred, count));
        found.into_iter().flatten().map(|ObjectId(id)| id as f64).collect()
    }

    /// `offset` counts bytes.
    #[wasm_bindgen(js_name = variableAt, unchecked_return_type = "VariableValue | undefined")]
    pub fn variable_at(&self, file: &str, offset: u32, depth: Option<u32>) -> JsValue {
        to_js(&self.inspector().and_then(|it| it.variable_at(file, offset, depth)))
    }

    /// The field accesses that the replay has counted, on one index if one is given.
    #[wasm_bindgen(unchecked_return_type = "Paged<FieldAccess> | undefined")]
    pub fn accesses(&self, index: Option<f64>, count: u32) -> JsValue {
        self.report_accesses(
            index.map_or(Accesses::All, |id| Accesses::Meeting(ObjectId(id as u64))),
            count,
        )
    }

    #[wasm_bindgen(js_name = accessesAt, unchecked_return_type = "Paged<FieldAccess> | undefined")]
    pub fn accesses_at(&self, file: String, offset: u32) -> JsValue {
        self.report_accesses(Accesses::At { file, offset }, 1)
    }

    /// Starts a REPL entry in the call at `depth`, or else the innermost, if a step is shown.
    #[wasm_bindgen(js_name = startPausedEntry)]
    pub fn start_paused_entry(&mut self, entry: &str, depth: Option<u32>) -> Result<bool, JsError> {
        Ok(self.recording()?.replay.start_entry(entry, depth))
    }

    /// Tells whether the entry has ended.
    #[wasm_bindgen(js_name = advancePausedEntry)]
    pub fn advance_paused_entry(&mut self, fuel: u32) -> Result<bool, JsError> {
        Ok(self.recording()?.replay.advance_entry(fuel.into()))
    }

    /// Ends the entry, and gives the step with what has changed, and whether the entry failed.
    /// `report` or `result` then tells more.
    #[wasm_bindgen(js_name = finishPausedEntry, unchecked_return_type = "[Moment, boolean] | undefined")]
    pub fn finish_paused_entry(&mut self) -> Result<JsValue, JsError> {
        let Some(answer) = self.recording()?.replay.finish_entry() else {
            return Ok(JsValue::UNDEFINED);
        };
        let has_failed = answer.error.is_some();
        self.error = answer.error;
        Ok(to_js(&(answer.moment, has_failed)))
    }
}

impl Machine {
    fn report_accesses(&self, which: Accesses, count: u32) -> JsValue {
        let replay = self.recording.as_ref().map(|recording| &recording.replay);
        to_js(&replay.and_then(|replay| replay.accesses(&which, Window::first(count))))
    }
}
