//! The machine's host: output waits here until JavaScript takes it, and input until Ten reads it.

mod easel;

use serde::Serialize;
use serde_bytes::ByteBuf;
use ten::inspect::time::{Playhead, Tape};
use ten::picture::Drawing;
use ten::{Host, Input, InputBuffer, Vm};
use tsify::Tsify;
use wasm_bindgen::prelude::*;
use web_sys::Performance;

use easel::Easel;

#[wasm_bindgen]
extern "C" {
    /// The global itself, since pages, workers and Node have no one kind of global object.
    #[wasm_bindgen(thread_local_v2, js_name = performance)]
    static PERFORMANCE: Performance;
}

#[derive(Clone, Copy, PartialEq, Serialize, Tsify)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Stream {
    Stdout,
    Stderr,
}

impl From<ten::Stream> for Stream {
    fn from(stream: ten::Stream) -> Stream {
        if stream == ten::Stream::Output { Stream::Stdout } else { Stream::Stderr }
    }
}

/// Some output, after the name of where it came from.
#[derive(Serialize, Tsify)]
pub(crate) struct Piece<Name>(pub Name, #[tsify(type = "Uint8Array")] pub ByteBuf);

pub(crate) struct Streams {
    /// Neighbouring writes to one stream are joined, so that few pieces cross the boundary.
    output: Vec<Piece<Stream>>,
    pub bytes_written: u64,
    pub easel: Easel,
    input: InputBuffer,
    started_at: f64,
    /// In a run that is recorded, input, the clock and seeds go through a tape.
    playhead: Option<Playhead>,
}

pub(crate) fn now() -> f64 {
    PERFORMANCE.with(Performance::now)
}

fn pick_seed() -> u64 {
    (js_sys::Math::random() * (1_u64 << 53) as f64) as u64
}

fn seconds_since(milliseconds: f64) -> f64 {
    (now() - milliseconds) / 1000.0
}

impl Streams {
    pub fn new() -> Streams {
        let (output, easel, input) = Default::default();
        Streams { output, bytes_written: 0, easel, input, started_at: now(), playhead: None }
    }

    pub fn of(vm: &mut Vm) -> &mut Streams {
        vm.host().expect("a machine is made with these streams")
    }

    /// Starts a recording, before there is any input.
    pub fn record(&mut self) -> Tape {
        let started_at = self.started_at;
        let tape = Tape::new(move || seconds_since(started_at));
        tape.pick_seed(pick_seed());
        self.playhead = Some(tape.playhead());
        tape
    }

    pub fn supply_input(&mut self, bytes: &[u8]) {
        match &self.playhead {
            Some(playhead) => playhead.tape().supply(bytes, true),
            None => self.input.push(bytes),
        }
    }

    pub fn end_input(&mut self) {
        match &self.playhead {
            Some(playhead) => playhead.tape().end_input(),
            None => self.input.end(),
        }
    }

    pub fn take_output(&mut self) -> Vec<Piece<Stream>> {
        std::mem::take(&mut self.output)
    }
}

impl Host for Streams {
    fn write(&mut self, stream: ten::Stream, bytes: &[u8]) {
        let stream = Stream::from(stream);
        self.bytes_written += bytes.len() as u64;
        match self.output.last_mut() {
            Some(Piece(last, held)) if *last == stream => held.extend_from_slice(bytes),
            _ => self.output.push(Piece(stream, ByteBuf::from(bytes))),
        }
    }

    fn draw(&mut self, drawing: Drawing) {
        self.easel.draw(drawing);
    }

    fn read_line(&mut self) -> Input {
        self.playhead.as_mut().map_or_else(|| self.input.read_line(), Playhead::read_line)
    }

    fn clock(&mut self) -> f64 {
        self.playhead.as_mut().map_or_else(|| seconds_since(self.started_at), Playhead::clock)
    }

    fn seed(&mut self) -> u64 {
        self.playhead.as_mut().map_or_else(pick_seed, Playhead::seed)
    }
}
