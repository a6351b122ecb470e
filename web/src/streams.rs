//! The machine's host: output waits here until JavaScript takes it, and input until Ten reads it.

use std::collections::VecDeque;

use ten::{Host, Input, Stream};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = performance)]
    fn now() -> f64;
}

pub(crate) struct Streams {
    /// Neighbouring writes to one stream are joined, so that few pieces cross the boundary.
    output: Vec<(Stream, Vec<u8>)>,
    input: VecDeque<u8>,
    /// How much of `input` is known to hold no line end.
    searched: usize,
    /// The last line ended with CR, so an LF that comes next belongs to it.
    after_return: bool,
    input_ended: bool,
    started_at: f64,
}

impl Streams {
    pub fn new() -> Streams {
        Streams {
            output: Vec::new(),
            input: VecDeque::new(),
            searched: 0,
            after_return: false,
            input_ended: false,
            started_at: now(),
        }
    }

    pub fn take_output(&mut self) -> Vec<(Stream, Vec<u8>)> {
        std::mem::take(&mut self.output)
    }

    /// Adds input, which may end anywhere: within a line, a line ending or a character.
    pub fn supply_input(&mut self, bytes: &[u8]) {
        self.input.extend(bytes);
    }

    pub fn end_input(&mut self) {
        self.input_ended = true;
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
        if self.after_return && !self.input.is_empty() {
            self.after_return = false;
            self.input.pop_front_if(|byte| *byte == b'\n');
        }
        let ending = self.input.range(self.searched..).position(|byte| b"\r\n".contains(byte));
        let length = ending.map_or(self.input.len(), |offset| self.searched + offset);
        if ending.is_none() && !self.input_ended {
            self.searched = length;
            return Input::Pending;
        }
        if self.input.is_empty() {
            return Input::End;
        }
        self.searched = 0;
        let line = self.input.drain(..length).collect();
        self.after_return = self.input.pop_front() == Some(b'\r');
        Input::Line(line)
    }

    fn clock(&mut self) -> f64 {
        (now() - self.started_at) / 1000.0
    }
}
