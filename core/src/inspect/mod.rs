//! Read-only views of a machine's real memory, as plain data; and replay, to view it at any step.
//!
//! An [`Inspector`] borrows the machine immutably, so looking can neither allocate in the heap nor
//! collect it. Every answer is bounded by a [`Window`] or a budget, and says what it left out.

mod additions;
mod bytes;
mod census;
mod code;
mod contamination;
pub mod data;
mod dump;
mod frames;
mod garbage;
mod graph;
mod index;
mod journal;
mod keeping;
mod layouts;
#[cfg(feature = "logic")]
mod logic;
mod memory;
mod names;
mod object;
mod pages;
mod places;
mod scope;
pub mod time;

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

pub use garbage::collect;
pub use graph::GraphQuery;
pub use journal::Journal;
#[cfg(feature = "logic")]
pub use logic::LogicFolding;

use crate::Vm;
use crate::heap::{Gc, Header, Object};
use census::Census;
use data::{ObjectId, Paged};
use names::Names;
use places::Places;

/// Answers questions about one state of a machine.
pub struct Inspector<'vm> {
    vm: &'vm Vm,
    journal: &'vm RefCell<Journal>,
    names: Names,
    places: Places,
    /// Taken for the first question that needs it.
    census: OnceCell<Rc<Census>>,
}

/// Which items of a list to give.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(feature = "typescript", derive(serde::Deserialize, tsify::Tsify))]
pub struct Window {
    pub from: u32,
    pub count: u32,
}

impl<'vm> Inspector<'vm> {
    /// `None` unless a [`Journal`] is attached to `vm`.
    pub fn new(vm: &'vm Vm) -> Option<Inspector<'vm>> {
        let journal = Journal::of(vm)?;
        let names = Names::new(vm, journal.borrow().built_in);
        Some(Inspector { vm, journal, names, places: Places::default(), census: OnceCell::new() })
    }

    fn census(&self) -> &Census {
        self.census.get_or_init(|| self.journal.borrow().census(self.vm, &self.names))
    }

    /// An id is looked for and never trusted, so one from another step or a link does no harm.
    fn find(&self, id: ObjectId) -> Option<Gc<Header>> {
        let mut found = None;
        self.vm.heap.for_each_object(|object| {
            if self.names.id(object) == id {
                found = Some(object);
            }
        });
        found
    }

    fn find_as<T: Object>(&self, id: ObjectId) -> Option<Gc<T>> {
        self.find(id)?.to_value().get()
    }
}

impl Window {
    pub const ALL: Window = Window::first(u32::MAX);

    pub const fn first(count: u32) -> Window {
        Window { from: 0, count }
    }

    /// The part of a list of `total` items that is in the window.
    fn range(self, total: usize) -> Range<usize> {
        let from = total.min(self.from as usize);
        from..total.min(from.saturating_add(self.count as usize))
    }

    fn page<T>(self, total: usize, item: impl FnMut(usize) -> T) -> Paged<T> {
        Paged { from: self.from, total: total as u32, items: self.range(total).map(item).collect() }
    }
}

fn sorted_by<T>(mut items: Vec<T>, rank: impl Fn(&T) -> (i64, u64)) -> Vec<T> {
    crate::sort::by_rank(&mut items, rank);
    items
}
