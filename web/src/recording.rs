//! What a machine keeps of a run in order to move through it.

use ten::inspect::time::{Breakpoint, Replay, Script, Survey};

pub(crate) struct Recording {
    pub script: Script,
    pub replay: Replay,
    /// Do the heap views see the replay, in place of the machine's own heap?
    pub is_shown: bool,
    pub survey: Option<Survey>,
    /// For the next journey.
    pub breakpoints: Vec<Breakpoint>,
}
