//! Changes of layout, told to an observer as they happen. All of them lie on slow paths.

use super::Heap;
use super::index::{Index, Separation};
use super::object::Gc;
use super::record::Record;
use super::value::Value;

/// The objects in an event may be collected later, so an observer copies out what it needs.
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
}

pub type Observer = Box<dyn FnMut(Event)>;

impl Heap {
    pub fn observe(&mut self, observer: Option<Observer>) {
        self.observer = observer;
    }

    pub fn is_observed(&self) -> bool {
        self.observer.is_some()
    }

    #[inline]
    pub(super) fn announce(&mut self, event: Event) {
        if let Some(observer) = &mut self.observer {
            observer(event);
        }
    }
}
