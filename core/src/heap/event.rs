//! Changes of layout, told to an observer as they happen. All of them lie on slow paths.

use std::any::Any;

use super::Heap;
use super::memory::{Gc, Value};
use super::objects::Closure;
use super::records::{Index, Record, Separation};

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
    /// The heap has been granted more memory.
    Grew,
}

/// When and where events are happening. The VM keeps this up, and only an observer reads it.
#[derive(Clone, Copy, Default)]
pub struct Occasion {
    /// How many steps the run has begun.
    pub step: u64,
    /// As of the last pause or collection.
    pub fuel_used: u64,
    /// During a `def` of a field: the running closure, and the end of the instruction.
    pub definition: Option<(Gc<Closure>, *const u16)>,
}

pub(crate) trait Observer: Any {
    /// The heap may be in the middle of a change, so only its counts and occasion may be read.
    fn observe(&mut self, event: Event, heap: &Heap);
}

impl Heap {
    pub fn observe(&mut self, observer: impl Observer) {
        self.observer = Some(Box::new(observer));
    }

    /// The observer, if it is a `T`.
    pub fn observer<T: Observer>(&self) -> Option<&T> {
        (self.observer.as_deref()? as &dyn Any).downcast_ref()
    }

    pub fn observer_mut<T: Observer>(&mut self) -> Option<&mut T> {
        (self.observer.as_deref_mut()? as &mut dyn Any).downcast_mut()
    }

    #[inline]
    pub(super) fn announce(&mut self, event: Event) {
        if self.observer.is_some() {
            self.tell_observer(event);
        }
    }

    #[inline(never)]
    fn tell_observer(&mut self, event: Event) {
        if let Some(mut observer) = self.observer.take() {
            observer.observe(event, self);
            self.observer = Some(observer);
        }
    }
}
