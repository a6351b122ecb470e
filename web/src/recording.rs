//! What a machine keeps of a run in order to move through it.

use ten::inspect::time::{Breakpoint, Replay, Script, Tape};

pub(crate) struct Recording {
    pub tape: Tape,
    /// Once it has made a move, the heap views see it in place of the machine's own heap.
    pub replay: Replay,
    /// For the next journey.
    pub breakpoints: Vec<Breakpoint>,
}

impl Recording {
    pub fn of(script: Script) -> Recording {
        Recording { tape: script.tape.clone(), replay: Replay::new(script), breakpoints: vec![] }
    }
}
