//! The library does no I/O. Whatever comes from outside comes through the host.

use std::any::Any;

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

/// The world outside a machine. By default there is no input, and the clock stands at zero.
pub trait Host: Any {
    /// Takes some of the program's output.
    fn write(&mut self, stream: Stream, bytes: &[u8]);

    /// Gives the next line of input.
    fn read_line(&mut self) -> Input {
        Input::End
    }

    /// The seconds used so far.
    fn clock(&mut self) -> f64 {
        0.0
    }
}
