//! The moves that can be asked for.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::inspect::data::{EventKind, ObjectId};

/// Where to pause. Every journey also ends with the run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Until {
    NextStep,
    /// The next step that is not inside a call that this one makes; or a breakpoint.
    Over(Vec<Breakpoint>),
    /// The next step outside the running call; or a breakpoint.
    Out(Vec<Breakpoint>),
    Breakpoint(Vec<Breakpoint>),
    /// The step after the next event of one of these kinds.
    NextEvent(Vec<EventKind>),
    /// The step after the last such event, or else the first step.
    PreviousEvent(Vec<EventKind>),
    /// Back to the step that last wrote this.
    LastChange(Subject),
    /// Back to the step that made this object.
    Making(Subject),
}

/// A line, as the bytes of its file. A run pauses as it comes to the line, and not at each step on it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Breakpoint {
    pub file: String,
    pub bytes: Range<u32>,
}

/// What a question is about, at the step that it is asked at.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub enum Subject {
    /// The last variable of this name in the call at this depth.
    Variable {
        name: String,
        depth: u32,
    },
    Object {
        id: ObjectId,
    },
    /// A record's field, an index's key, or a closure's capture.
    Slot {
        id: ObjectId,
        slot: u32,
    },
}
