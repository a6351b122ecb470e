//! The timeline's requests: recording a script, and moving through its replay.

use std::rc::Rc;

use serde::Serialize;
use ten::inspect::data::EventKind;
use ten::inspect::time::{Breakpoint, Channel, Reach, Replay, Script, Survey, Until};
use ten::{Error, Failure, Vm};
use tsify::Tsify;
use wasm_bindgen::prelude::*;

use crate::machine::Machine;
use crate::recording::Recording;
use crate::streams::{Piece, Streams};
use crate::to_js;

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

/// Where a piece of the Output log came from. `Stdin` is the echo of what the user typed.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "lowercase")]
enum LogStream {
    Stdout,
    Stderr,
    Stdin,
}

#[wasm_bindgen]
impl Machine {
    /// As `startScript`, but in a new world, for a run that is to be inspected and replayed.
    /// `input` is what the script reads before anyone is asked.
    #[wasm_bindgen(js_name = startRecording)]
    pub fn start_recording(&mut self, name: &str, file: &[u8], input: &[u8]) {
        self.recording = None;
        self.error = self.try_recording(name, file, input).err();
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
    #[wasm_bindgen(js_name = takeReplayOutput, unchecked_return_type = "[boolean, Piece<LogStream>[]]")]
    pub fn take_replay_output(&mut self) -> Result<JsValue, JsError> {
        let (has_restarted, pieces) = self.recording()?.replay.take_output();
        let pieces = pieces.into_iter().map(|(channel, bytes)| {
            let name = match channel {
                Channel::Written(ten::Stream::Output) => LogStream::Stdout,
                Channel::Written(ten::Stream::Error) => LogStream::Stderr,
                Channel::Echo => LogStream::Stdin,
            };
            Piece(name, bytes.into())
        });
        Ok(to_js(&(has_restarted, pieces.collect::<Vec<_>>())))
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

    fn recording(&mut self) -> Result<&mut Recording, JsError> {
        self.recording.as_mut().ok_or_else(|| JsError::new("No run has been recorded"))
    }
}
