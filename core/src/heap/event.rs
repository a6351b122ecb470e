//! Changes of layout, reported through one hook as they happen. They all lie on slow paths, so a
//! heap without a hook pays next to nothing.

use super::Heap;
use super::memory::{Gc, Value};
use super::records::{Index, Record, Separation};

/// The objects in an event may be collected later, so the hook copies out what it needs.
#[derive(Clone, Copy)]
pub enum Event {
    KeyAdded {
        index: Gc<Index>,
        slot: u32,
        key: Value,
    },
    /// `old_key` is `udf` if it had already been collected.
    SlotRecycled {
        index: Gc<Index>,
        slot: u32,
        old_key: Value,
        key: Value,
    },
    MapGrown {
        index: Gc<Index>,
        from: usize,
        to: usize,
    },
    RecordGrown {
        record: Gc<Record>,
        from: u32,
        to: u32,
    },
    Separated {
        record: Gc<Record>,
        from: Gc<Index>,
        reason: Separation,
    },
    Collected {
        bytes_before: usize,
        bytes_after: usize,
        objects_freed: u64,
    },
    /// The heap has been granted more memory.
    Grew,
}

/// The heap may be in the middle of a change when it calls this, so only its counts may be read.
pub type EventHook = Box<dyn FnMut(Event, &Heap)>;

impl Heap {
    pub fn set_event_hook(&mut self, hook: EventHook) {
        self.event_hook = Some(hook);
    }

    #[inline]
    pub(super) fn announce(&mut self, event: Event) {
        if self.event_hook.is_some() {
            self.call_event_hook(event);
        }
    }

    #[inline(never)]
    fn call_event_hook(&mut self, event: Event) {
        if let Some(mut hook) = self.event_hook.take() {
            hook(event, self);
            self.event_hook = Some(hook);
        }
    }
}
