//! A moment of a run, and the run as a whole.

use super::{ObjectId, SourcePlace};

plain_data! {
    /// The program as it is about to take a step.
    pub struct Moment {
        /// From 1. The end of the run counts as one more.
        pub step: u64,
        pub state: MomentState,
        /// What runs next; for a failure, what failed.
        pub next: Option<SourcePlace>,
        /// What has just run, and what it did.
        pub previous: Option<SourcePlace>,
        pub changes: Vec<Change>,
        /// The changes as sentences, with code between backquotes.
        pub story: String,
        /// The Prolog query that the step is a port of.
        pub query: Option<ObjectId>,
    }

    #[derive(Copy)]
    pub enum MomentState {
        Paused,
        /// In the middle of the step, which needs a line that nobody has typed yet.
        WantsInput,
        Finished,
        Failed,
    }

    /// Something to highlight: a variable, a whole object, or one slot of a record or an index.
    pub struct Change {
        pub object: Option<ObjectId>,
        pub slot: Option<u32>,
        pub variable: Option<String>,
        /// The depth of the variable's frame.
        pub depth: Option<u32>,
    }

    #[derive(Copy, Eq, serde::Deserialize)]
    pub enum EventKind {
        KeyAdded,
        RecordGrown,
        MapGrown,
        Separation,
        SlotRecycled,
        Collection,
    }

    /// What is known of the whole run.
    pub struct Overview {
        /// The last step found so far.
        pub steps: u64,
        /// Is that the end of the run?
        pub is_complete: bool,
        /// Where events are, thinned out if there are many.
        pub marks: Vec<EventMark>,
        /// For each kind of event that happens.
        pub events: Vec<EventCount>,
    }

    #[derive(Copy)]
    pub struct EventMark {
        /// The step at which its result is first seen.
        pub step: u64,
        pub kind: EventKind,
    }

    #[derive(Copy)]
    pub struct EventCount {
        pub kind: EventKind,
        pub count: u64,
        pub first_step: u64,
        pub last_step: u64,
    }
}

impl EventKind {
    pub const ALL: [EventKind; 6] = [
        EventKind::KeyAdded,
        EventKind::RecordGrown,
        EventKind::MapGrown,
        EventKind::Separation,
        EventKind::SlotRecycled,
        EventKind::Collection,
    ];
}
