//! The library does no I/O. Whatever comes from outside comes through the host.

use std::any::Any;

use crate::picture::Drawing;

/// Where a program's output goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    /// What `show` writes.
    Output,
    /// What `warn` writes.
    Error,
}

/// The host's answer to `input()`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Input {
    /// The next line, without its ending.
    Line(Vec<u8>),
    /// There will be no more.
    End,
    /// There is no line yet. The run returns [`Status::WantsInput`](super::Status::WantsInput),
    /// and asks again when it goes on.
    Pending,
}

/// The world outside a machine. By default there is no input, and the clock and the seed are zero.
pub trait Host: Any {
    /// Takes some of the program's output.
    fn write(&mut self, stream: Stream, bytes: &[u8]);

    /// Takes something that `std:draw` has drawn. By default it is dropped.
    fn draw(&mut self, _drawing: Drawing) {}

    /// Gives the next line of input.
    fn read_line(&mut self) -> Input {
        Input::End
    }

    /// The seconds used so far.
    fn clock(&mut self) -> f64 {
        0.0
    }

    /// Picks a seed for `seed()` of `std:math`. It should differ from call to call and run to run.
    fn seed(&mut self) -> u64 {
        0
    }
}

/// Cuts a stream of bytes into the lines that `input()` returns. A line ends at LF, CR or CR LF.
///
/// ```
/// use ten::{Input, InputBuffer};
///
/// let mut input = InputBuffer::default();
/// input.push(b"one\r");
/// assert_eq!(input.read_line(), Input::Line(b"one".into()));
/// input.push(b"\ntwo");
/// assert_eq!(input.read_line(), Input::Pending);
/// input.end();
/// assert_eq!(input.read_line(), Input::Line(b"two".into()));
/// assert_eq!(input.read_line(), Input::End);
/// ```
#[derive(Clone, Debug, Default)]
pub struct InputBuffer {
    bytes: Vec<u8>,
    /// Where the next line starts.
    start: usize,
    /// How much of that line is known to hold no ending.
    searched: usize,
    /// The last line ended at a CR, so an LF that comes next is the rest of that ending.
    follows_return: bool,
    has_ended: bool,
}

impl InputBuffer {
    /// Adds bytes, which may stop anywhere: within a line, a line ending or a character.
    pub fn push(&mut self, bytes: &[u8]) {
        if self.start >= self.len() {
            self.bytes.drain(..std::mem::take(&mut self.start));
        }
        self.bytes.extend_from_slice(bytes);
    }

    /// Says that no more bytes will come.
    pub fn end(&mut self) {
        self.has_ended = true;
    }

    /// How many bytes wait to be read.
    pub fn len(&self) -> usize {
        self.bytes.len() - self.start
    }

    /// Do no bytes wait to be read?
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Takes the next line; [`Input::Pending`] if it is not all there yet.
    pub fn read_line(&mut self) -> Input {
        if !self.is_empty() && std::mem::take(&mut self.follows_return) {
            self.start += usize::from(self.bytes[self.start] == b'\n');
        }
        let rest = &self.bytes[self.start..];
        let ending = memchr::memchr2(b'\n', b'\r', &rest[self.searched..]);
        self.searched = ending.map_or(rest.len(), |offset| self.searched + offset);
        if ending.is_none() && (!self.has_ended || rest.is_empty()) {
            return if self.has_ended { Input::End } else { Input::Pending };
        }
        let length = std::mem::take(&mut self.searched);
        self.follows_return = rest.get(length) == Some(&b'\r');
        self.start += length + usize::from(ending.is_some());
        Input::Line(rest[..length].into())
    }
}
