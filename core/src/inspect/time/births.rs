//! Each object's place in the order of making, even after the serial numbers have wrapped.
//!
//! A serial number has 24 bits, which is enough to place any of the last 2^24 objects of a kind.
//! Older ones are listed, before they can be mistaken for newer ones.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::heap::{Gc, Header, Heap};
use crate::inspect::names::SERIALS;

/// Names one object in every replay of a run, wherever it is in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Birth {
    kind: u8,
    /// How many of its kind there had been once it was made.
    number: u64,
}

#[derive(Default)]
pub struct Births {
    /// By address.
    elders: FxHashMap<usize, Birth>,
    /// As of the last review, and the last time that one was considered.
    objects_made: u64,
    collections: u64,
}

impl Birth {
    pub fn has_happened(self, heap: &Heap) -> bool {
        heap.born()[usize::from(self.kind)] >= self.number
    }

    /// A quick test that holds of the object itself, and of any with the same serial number.
    pub fn may_be(self, object: Gc<Header>) -> bool {
        object.kind() as u8 == self.kind && self.number % SERIALS == object.serial().into()
    }
}

impl Births {
    pub fn of(&self, object: Gc<Header>, heap: &Heap) -> Birth {
        let elder = self.elders.get(&object.as_ptr().addr()).filter(|it| it.may_be(object));
        elder.copied().unwrap_or_else(|| {
            let born = heap.born()[object.kind() as usize];
            let age = (born - u64::from(object.serial())) % SERIALS;
            Birth { kind: object.kind() as u8, number: born - age }
        })
    }

    /// Call this at each step. It walks the heap once for every few million objects made.
    #[inline]
    pub fn keep_up(&mut self, heap: &Heap) {
        if self.collections != heap.collections() {
            self.review(heap);
        }
    }

    #[cold]
    fn review(&mut self, heap: &Heap) {
        let born = heap.born();
        let objects_made = born.iter().sum();
        self.collections = heap.collections();
        if objects_made < self.objects_made + SERIALS / 4 {
            return;
        }
        let mut elders = FxHashMap::default();
        heap.for_each_object(|object| {
            let birth = self.of(object, heap);
            if born[object.kind() as usize] - birth.number >= SERIALS / 2 {
                elders.insert(object.as_ptr().addr(), birth);
            }
        });
        (self.elders, self.objects_made) = (elders, objects_made);
    }
}
