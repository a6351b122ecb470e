//! The part of an index that lists its keys one by one: all of them in a small index, and in a
//! large one those outside the run.
//!
//! Invariant: the map leads from a key to a slot exactly if that slot's entry has the key.

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::family::Family;
use super::index::SMALL_INDEX;
use super::map::Map;
use super::order::Sorted;
use crate::heap::memory::{OutOfMemory, Value};

#[repr(C)]
pub(in crate::heap) struct Keys {
    pub map: Map,
    /// One entry for each slot, but for those of a large index's run.
    pub entries: Vec<Entry>,
    /// Holds every unpinned slot whose count is 0, and perhaps some that have been taken since.
    pub free: BinaryHeap<Reverse<u32>>,
    /// Filled in when a record first lists its fields, which it may do while a sibling is listed.
    pub sorted: OnceCell<Box<Sorted>>,
    pub family: Option<Rc<Family>>,
    /// How many of the map's keys are Ints.
    pub loose_ints: u32,
    /// When there are this many, it is worth looking for a run that would take them out of the map.
    pub next_review: u32,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::heap) struct Entry {
    /// `udf` if the slot's key has been collected.
    pub key: Value,
    /// How many records define the key. Each collection counts again, leaving out dead records.
    pub refs: u32,
    /// For a key that is an object, its place in the [family's](Family) order. Otherwise 0.
    pub arrival: u32,
}

impl Keys {
    pub(super) fn new(expected: usize, pinned: u32) -> Result<Keys, OutOfMemory> {
        let mut entries = Vec::new();
        entries.try_reserve_exact(expected.max(pinned as usize))?;
        Ok(Keys {
            map: Map::new(expected)?,
            entries,
            free: BinaryHeap::new(),
            sorted: OnceCell::new(),
            family: None,
            loose_ints: 0,
            next_review: SMALL_INDEX / 2,
        })
    }

    /// The entry for a key that is about to get a slot.
    #[inline(always)]
    pub(super) fn new_entry(&mut self, key: Value) -> Result<Entry, OutOfMemory> {
        let arrival =
            if key.is_ordered_by_arrival() { self.family()?.arrival_of(key)? } else { 0 };
        Ok(Entry { key, refs: 0, arrival })
    }

    #[inline]
    pub(super) fn map_key(&mut self, key: Value, slot: u32) -> Result<(), OutOfMemory> {
        self.map.insert(key, slot)?;
        self.loose_ints += u32::from(key.as_int().is_some());
        Ok(())
    }

    #[inline]
    pub(super) fn unmap_key(&mut self, key: Value) {
        self.map.remove(key);
        self.loose_ints -= u32::from(key.as_int().is_some());
    }

    /// Lists a slot as free. If there is no memory for that, the next collection will list it.
    #[inline]
    pub(super) fn offer(&mut self, slot: u32) {
        if self.free.try_reserve(1).is_ok() {
            self.free.push(Reverse(slot));
        }
    }

    /// The bytes of the arrays, and of this index's share of the family. The sorted slots are left
    /// out, so that looking at a record changes no figure.
    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.map.bytes() + self.entries.capacity() * size_of::<Entry>() + self.family_bytes()
    }

    #[inline]
    pub fn family_bytes(&self) -> usize {
        self.family.as_ref().map_or(0, |family| family.bytes() / Rc::strong_count(family))
    }
}
