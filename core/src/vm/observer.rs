//! Watching a run from outside: the heap's events, each with the time and the place of its cause.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::Vm;
use crate::heap::{Closure, Event, Gc, Heap};

/// How far the run has got. The VM shares this with its observer, which is called from inside the
/// heap, where the VM is out of reach.
#[derive(Default)]
pub struct Occasion {
    /// How many steps the run has begun.
    pub step: Cell<u64>,
    /// As of the last pause or collection.
    pub fuel_used: Cell<u64>,
    /// During a `def` of a field: the running closure, and the end of the instruction.
    pub definition: Cell<Option<(Gc<Closure>, *const u16)>>,
}

pub trait Observer: Any {
    /// The heap may be in the middle of a change, so only its counts may be read. After a
    /// collection it is whole.
    fn observe(&mut self, event: Event, heap: &Heap, occasion: &Occasion);
}

impl Vm {
    /// Tells `observer` of every event from now on, in place of any earlier observer.
    pub(crate) fn observe(&mut self, observer: impl Observer) {
        let (observer, occasion) = (Rc::new(RefCell::new(observer)), self.occasion.clone());
        self.observer = Some(observer.clone());
        self.heap.set_event_hook(Box::new(move |event, heap| {
            observer.borrow_mut().observe(event, heap, &occasion);
        }));
    }

    /// The observer, if it is a `T`.
    pub(crate) fn observer<T: Observer>(&self) -> Option<&RefCell<T>> {
        self.observer.as_deref()?.downcast_ref()
    }
}
