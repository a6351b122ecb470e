//! The machine's host: output waits here until JavaScript takes it, and input until Ten reads it.

use ten::{Host, Input, InputBuffer, Stream};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

pub(crate) struct Streams {
    /// Neighbouring writes to one stream are joined, so that few pieces cross the boundary.
    output: Vec<(Stream, Vec<u8>)>,
    pub input: InputBuffer,
    started_at: f64,
}

impl Streams {
    pub fn new() -> Streams {
        Streams { output: Vec::new(), input: InputBuffer::default(), started_at: now() }
    }

    pub fn take_output(&mut self) -> Vec<(Stream, Vec<u8>)> {
        std::mem::take(&mut self.output)
    }
}

impl Host for Streams {
    fn write(&mut self, stream: Stream, bytes: &[u8]) {
        match self.output.last_mut() {
            Some((last, held)) if *last == stream => held.extend_from_slice(bytes),
            _ => self.output.push((stream, bytes.to_vec())),
        }
    }

    fn read_line(&mut self) -> Input {
        self.input.read_line()
    }

    fn clock(&mut self) -> f64 {
        (now() - self.started_at) / 1000.0
    }
}
