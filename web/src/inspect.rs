//! The heap views' questions, and the timeline's. They are about the replay while one is shown,
//! and otherwise about the machine's own heap.

use std::rc::Rc;

use js_sys::{Array, Uint8Array};
use ten::inspect::data::{EventKind, ObjectId};
use ten::inspect::time::{Breakpoint, Channel, Reach, Replay, Script, Survey, Until};
use ten::inspect::{GraphQuery, Inspector, Journal, Window};
use ten::{Error, Failure, Stream, Vm};
use wasm_bindgen::prelude::*;

use crate::machine::Machine;
use crate::streams::Streams;
use crate::to_js;

/// What it takes to move through a recorded run.
pub(crate) struct Recording {
    script: Script,
    replay: Replay,
    is_shown: bool,
    survey: Option<Survey>,
    breakpoints: Vec<Breakpoint>,
}

#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum Move {
    Into,
    Over,
    Out,
    ToBreakpoint,
    ToNextEvent,
    ToPreviousEvent,
}

fn id(id: f64) -> ObjectId {
    ObjectId(id as u64)
}

#[wasm_bindgen]
impl Machine {
    /// Lets the heap be inspected, for a machine that gets no recorded script.
    pub fn watch(&mut self) {
        Journal::attach(&mut self.vm);
    }

    /// As `startScript`, but in a new world, for a run that is to be inspected and replayed.
    /// `input` is what the script reads before anyone is asked.
    #[wasm_bindgen(js_name = startRecording)]
    pub fn start_recording(&mut self, name: &str, file: &[u8], input: &[u8]) {
        self.recording = None;
        self.error = self.try_recording(name, file, input).err();
    }

    /// `unfold` has an id, a first row and a count for each object.
    #[wasm_bindgen(unchecked_return_type = "Graph | undefined")]
    pub fn graph(
        &self,
        budget: u32,
        rows: u32,
        closures: bool,
        prelude: bool,
        unfold: &[f64],
    ) -> JsValue {
        let unfold = unfold.as_chunks().0.iter().map(|&[object, from, count]| {
            (id(object), Window { from: from as u32, count: count as u32 })
        });
        let query = GraphQuery { budget, rows, closures, prelude, unfold: unfold.collect() };
        to_js(&self.inspector().map(|it| it.graph(&query)))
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

    /// The bytes and the objects that were freed.
    #[wasm_bindgen(js_name = collectShown, unchecked_return_type = "[number, number] | undefined")]
    pub fn collect_shown(&mut self) -> JsValue {
        to_js(&match self.recording.as_mut().filter(|recording| recording.is_shown) {
            Some(recording) => recording.replay.collect(),
            None => Some(ten::inspect::collect(&mut self.vm)),
        })
    }

    #[wasm_bindgen(getter, js_name = canReplay)]
    pub fn can_replay(&self) -> bool {
        self.recording.is_some()
    }

    /// Adds a breakpoint on the line that has these bytes.
    #[wasm_bindgen(js_name = addBreakpoint)]
    pub fn add_breakpoint(&mut self, file: String, start: u32, end: u32) -> Result<(), JsError> {
        self.recording()?.breakpoints.push(Breakpoint { file, bytes: start..end });
        Ok(())
    }

    /// Shows the replay, and sets out from the step `from`. This journey takes the breakpoints that
    /// have been added. An empty `event` stands for every kind.
    pub fn travel(&mut self, from: f64, how: Move, event: &str) -> Result<(), JsError> {
        let recording = self.recording()?;
        let breakpoints = std::mem::take(&mut recording.breakpoints);
        let is_wanted = |kind: &EventKind| event.is_empty() || to_js(kind) == event;
        let kinds = EventKind::ALL.into_iter().filter(is_wanted).collect();
        let until = match how {
            Move::Into => Until::NextStep,
            Move::Over => Until::Over(breakpoints),
            Move::Out => Until::Out(breakpoints),
            Move::ToBreakpoint => Until::Breakpoint(breakpoints),
            Move::ToNextEvent => Until::NextEvent(kinds),
            Move::ToPreviousEvent => Until::PreviousEvent(kinds),
        };
        recording.is_shown = true;
        recording.replay.travel(from as u64, until);
        Ok(())
    }

    /// Goes on with the journey, and tells where it has ended if it has.
    #[wasm_bindgen(js_name = advanceReplay, unchecked_return_type = "Moment | undefined")]
    pub fn advance_replay(&mut self, fuel: u32) -> Result<JsValue, JsError> {
        Ok(to_js(&self.recording()?.replay.advance(fuel.into())?))
    }

    #[wasm_bindgen(js_name = haltReplay)]
    pub fn halt_replay(&mut self) -> Result<(), JsError> {
        self.recording()?.replay.halt();
        Ok(())
    }

    #[wasm_bindgen(getter, js_name = replaySteps)]
    pub fn replay_steps(&self) -> f64 {
        self.recording.as_ref().map_or(0, |recording| recording.replay.steps()) as f64
    }

    /// Shows the machine's own heap again, and frees the replay's.
    #[wasm_bindgen(js_name = leaveReplay)]
    pub fn leave_replay(&mut self) {
        if let Some(recording) = &mut self.recording {
            (recording.replay, recording.is_shown) = (Replay::new(recording.script.clone()), false);
        }
    }

    /// Makes the replay that is shown the machine's own run, and tells whether there was one.
    #[wasm_bindgen(js_name = adoptReplay)]
    pub fn adopt_replay(&mut self) -> bool {
        let Some(recording) = self.recording.as_mut().filter(|it| it.is_shown) else {
            return false;
        };
        let Some(bytes_written) = recording.replay.replace(&mut self.vm) else { return false };
        recording.is_shown = false;
        self.streams().bytes_written = bytes_written;
        true
    }

    /// Whether the replay has started afresh since the last call, and what it has written since.
    #[wasm_bindgen(
        js_name = takeReplayOutput,
        unchecked_return_type = r#"[boolean, ["stdout" | "stderr" | "stdin", Uint8Array][]]"#
    )]
    pub fn take_replay_output(&mut self) -> Result<Array, JsError> {
        let (has_restarted, pieces) = self.recording()?.replay.take_output();
        let pieces = pieces.into_iter().map(|(channel, bytes)| {
            let name = match channel {
                Channel::Written(Stream::Output) => "stdout",
                Channel::Written(Stream::Error) => "stderr",
                Channel::Echo => "stdin",
            };
            Array::of2(&name.into(), &Uint8Array::from(&bytes[..]))
        });
        Ok(Array::of2(&has_restarted.into(), &pieces.collect::<Array>()))
    }

    /// Goes on counting the run's steps, and tells whether there are more to count now. With
    /// `so_far`, it counts only as far as the machine itself has run.
    #[wasm_bindgen(js_name = advanceSurvey)]
    pub fn advance_survey(&mut self, fuel: u32, so_far: bool) -> Result<bool, JsError> {
        let bytes_written = self.streams().bytes_written;
        let limit = so_far.then(|| Reach::of(&self.vm, bytes_written));
        let Recording { survey, script, .. } = self.recording()?;
        survey.take_if(|survey| survey.limit() != limit);
        Ok(survey.get_or_insert_with(|| Survey::new(script.clone(), limit)).advance(fuel.into())?)
    }

    #[wasm_bindgen(unchecked_return_type = "Overview | undefined")]
    pub fn overview(&self) -> JsValue {
        to_js(&self.recording.as_ref().and_then(|it| it.survey.as_ref()).map(Survey::overview))
    }
}

impl Machine {
    fn try_recording(&mut self, name: &str, file: &[u8], input: &[u8]) -> Result<(), Error> {
        let source = ten::syntax::decode(file).map_err(|error| Failure::new(error.to_string()))?;
        let options = self.vm.enter(|scope| scope.options().clone());
        self.vm = Vm::new(Streams::new(), options.clone())?;
        let tape = self.streams().record();
        tape.supply(input, false);

        let files = self.files.clone();
        let path = name.to_owned();
        let prepare = Rc::new(move |vm: &mut Vm| {
            vm.install_files_beside(files.clone(), &path, &files.libraries())
        });
        let script = Script { name: name.into(), source: source.into(), options, tape, prepare };
        script.start(&mut self.vm)?;
        let (replay, breakpoints) = (Replay::new(script.clone()), Vec::new());
        self.recording =
            Some(Recording { script, replay, is_shown: false, survey: None, breakpoints });
        Ok(())
    }

    pub(crate) fn inspector(&self) -> Option<Inspector<'_>> {
        match self.recording.as_ref().filter(|recording| recording.is_shown) {
            Some(recording) => recording.replay.inspector(),
            None => Inspector::new(&self.vm),
        }
    }

    fn recording(&mut self) -> Result<&mut Recording, JsError> {
        self.recording.as_mut().ok_or_else(|| JsError::new("No run has been recorded"))
    }
}
