//! The timeline's requests: recording a script, and moving through its replay.

use std::rc::Rc;

use serde::Serialize;
use serde_bytes::ByteBuf;
use ten::inspect::data::EventKind;
use ten::inspect::time::{Breakpoint, Channel, Reach, Script, Tape, Until};
use ten::{Error, Failure, Vm};
use tsify::Tsify;
use wasm_bindgen::prelude::*;

use crate::machine::Machine;
use crate::recording::Recording;
use crate::streams::{Piece, Streams};
use crate::to_js;

#[wasm_bindgen]
extern "C" {
    /// A machine in another instance of this module.
    #[wasm_bindgen(typescript_type = "Machine")]
    pub type Recorder;

    #[wasm_bindgen(method, js_name = serveTape)]
    fn serve_tape(this: &Recorder, request: &[u8]) -> Vec<u8>;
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

/// Where a piece of the Output log came from. `Stdin` is the echo of what the user typed.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "lowercase")]
enum LogStream {
    Stdout,
    Stderr,
    Stdin,
}

/// See [`ten::inspect::time::Detour`].
#[derive(Serialize, Tsify)]
struct Detour {
    before: f64,
    present: Option<u64>,
    #[tsify(type = "Uint8Array")]
    rest: ByteBuf,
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

    /// Gets ready to replay a script that `recorder` has recorded, or is recording still.
    #[wasm_bindgen(js_name = followRecording)]
    pub fn follow_recording(
        &mut self,
        name: &str,
        file: &[u8],
        recorder: Recorder,
    ) -> Result<(), JsError> {
        let tape = Tape::elsewhere(move |request| recorder.serve_tape(request));
        self.recording = Some(Recording::of(self.script(name, file, tape)?));
        Ok(())
    }

    /// Answers a machine that follows this one's recording.
    #[wasm_bindgen(js_name = serveTape)]
    pub fn serve_tape(&self, request: &[u8]) -> Vec<u8> {
        self.recording.as_ref().map(|it| it.tape.serve(request)).unwrap_or_default()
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

    /// Sets out from the step `from`. This journey takes the breakpoints that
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
        recording.replay.travel(from as u64, until);
        Ok(())
    }

    #[wasm_bindgen(unchecked_return_type = "Detour | undefined")]
    pub fn detour(&mut self) -> Result<JsValue, JsError> {
        Ok(to_js(&self.recording()?.replay.detour().map(|detour| Detour {
            before: detour.before as f64,
            present: detour.present,
            rest: detour.rest.into(),
        })))
    }

    pub fn resume(&mut self, rest: &[u8]) -> Result<(), JsError> {
        Ok(self.recording()?.replay.resume(rest)?)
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

    /// Makes the replay that is shown the machine's own run, and tells whether there was one.
    #[wasm_bindgen(js_name = adoptReplay)]
    pub fn adopt_replay(&mut self) -> bool {
        let Some(recording) = &mut self.recording else { return false };
        let picture = recording.replay.picture().map(std::mem::take).unwrap_or_default();
        let Some(bytes_written) = recording.replay.replace(&mut self.vm) else { return false };
        self.streams().easel.picture = picture;
        self.error = None;
        self.streams().bytes_written = bytes_written;
        true
    }

    /// What the replay has written since the last call.
    #[wasm_bindgen(js_name = takeReplayOutput, unchecked_return_type = "Piece<LogStream>[]")]
    pub fn take_replay_output(&mut self) -> Result<JsValue, JsError> {
        let (_, pieces) = self.recording()?.replay.take_output();
        let pieces = pieces.into_iter().map(|(channel, bytes)| {
            let name = match channel {
                Channel::Written(ten::Stream::Output) => LogStream::Stdout,
                Channel::Written(ten::Stream::Error) => LogStream::Stderr,
                Channel::Echo => LogStream::Stdin,
            };
            Piece(name, bytes.into())
        });
        Ok(to_js(&pieces.collect::<Vec<_>>()))
    }

    /// How far the machine itself has run.
    #[wasm_bindgen(unchecked_return_type = "Reach")]
    pub fn reach(&mut self) -> JsValue {
        let output = self.streams().bytes_written + self.streams().easel.picture.count();
        to_js(&Reach::of(&self.vm, output))
    }

    /// Could a survey go on from where the replay is?
    #[wasm_bindgen(js_name = canSurvey)]
    pub fn can_survey(
        &mut self,
        #[wasm_bindgen(unchecked_param_type = "Reach | undefined")] limit: JsValue,
    ) -> Result<bool, JsValue> {
        Ok(self.recording()?.replay.can_survey(serde_wasm_bindgen::from_value(limit)?))
    }

    /// Goes on counting the run's steps, and tells whether there are more to count now.
    #[wasm_bindgen(js_name = advanceSurvey)]
    pub fn advance_survey(
        &mut self,
        fuel: u32,
        #[wasm_bindgen(unchecked_param_type = "Reach | undefined")] limit: JsValue,
    ) -> Result<bool, JsValue> {
        let limit = serde_wasm_bindgen::from_value(limit)?;
        Ok(self.recording()?.replay.survey(limit, fuel.into()).map_err(JsError::from)?)
    }

    #[wasm_bindgen(unchecked_return_type = "Overview | undefined")]
    pub fn overview(&self) -> JsValue {
        to_js(&self.recording.as_ref().and_then(|it| it.replay.overview()))
    }
}

impl Machine {
    fn try_recording(&mut self, name: &str, file: &[u8], input: &[u8]) -> Result<(), Error> {
        let options = self.vm.enter(|scope| scope.options().clone());
        self.vm = Vm::new(Streams::new(), options)?;
        #[cfg(target_family = "wasm")]
        self.jit.apply_to(&mut self.vm);
        let tape = self.streams().record();
        tape.supply(input, false);
        let script = self.script(name, file, tape)?;
        script.start(&mut self.vm)?;
        self.recording = Some(Recording::of(script));
        Ok(())
    }

    fn script(&mut self, name: &str, file: &[u8], tape: Tape) -> Result<Script, Error> {
        let source = ten::syntax::decode(file).map_err(|error| Failure::new(error.to_string()))?;
        let options = self.vm.enter(|scope| scope.options().clone());
        let (files, path) = (self.files.clone(), name.to_owned());
        let prepare = Rc::new(move |vm: &mut Vm| {
            vm.install_files_beside(files.clone(), &path, &files.libraries())
        });
        Ok(Script { name: name.into(), source: source.into(), options, tape, prepare })
    }

    pub(crate) fn recording(&mut self) -> Result<&mut Recording, JsError> {
        self.recording.as_mut().ok_or_else(|| JsError::new("No run has been recorded"))
    }
}
