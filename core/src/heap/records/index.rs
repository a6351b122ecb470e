//! An index: the keys that sibling records share, and the slot that each key has.
//!
//! ```text
//!   record a           index              record b
//!   [ 1 | 2 ] -----> .x  slot 0  refs 2 <----- [ 3 | 4 | 5 ]
//!                    .y  slot 1  refs 2
//!                    .z  slot 2  refs 1
//! ```
//!
//! Invariant: a key keeps its slot for as long as any record defines it. A slot that no record
//! defines goes to the next new key, unless a constructor has pinned it.
//!
//! The *run* is the keys 0, 1, 2, ... that lie in neighbouring slots. Their slots can be worked
//! out, so once an index is *large* they have no map entry and no count, and are never recycled.

use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;
use std::rc::Rc;

use super::map::Map;
use crate::bytecode::Site;
use crate::heap::memory::{Gc, Header, OutOfMemory, Value};
use crate::heap::{Event, Heap};

/// An index with more slots than this is large.
pub const SMALL_INDEX: u32 = 64;
/// A large index's run may skip this many keys, rather than end.
const LONGEST_GAP: u32 = 3;

#[repr(C)]
pub struct Index {
    header: Header,
    /// The slots below this belong to a constructor's own keys for good, and are not counted.
    pub(in crate::heap) pinned: u32,
    /// Unique to this index, and renewed whenever a key loses its slot. See [`FieldCache`].
    pub(in crate::heap) stamp: Cell<u64>,
    pub(in crate::heap) next_loc: Cell<u32>,
    pub(in crate::heap) run_start: Cell<u32>,
    pub(in crate::heap) run_length: Cell<u32>,
    pub(in crate::heap) keys: RefCell<Keys>,
    pub birthplace: Birthplace,
}

/// Where an index came from.
#[derive(Clone, Default)]
pub struct Birthplace {
    /// The constructor, or `None` for an index that a native function made. A separated index
    /// keeps the constructor of the one that it left.
    pub site: Option<Rc<Site>>,
    pub separation: Option<Separation>,
}

/// Why a record moved to an index of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separation {
    /// It was marked by `sep`.
    Marked,
    /// It would have been mostly empty slots.
    MostlyEmpty,
    /// Its Int keys had become dense enough to make a run.
    DenseInts,
}

#[repr(C)]
pub(in crate::heap) struct Keys {
    pub map: Map,
    /// One entry for each slot, but for those of a large index's run.
    pub entries: Vec<Entry>,
    /// Holds every unpinned slot whose count is 0, and perhaps some that have been taken since.
    pub free: BinaryHeap<Reverse<u32>>,
    /// The slots of `entries` in key order, once some record has asked.
    /// A record may ask while a sibling's keys are being visited.
    pub sorted: OnceCell<Box<[u32]>>,
    pub arrivals: u32,
    /// How many keys in the map could be part of a run.
    pub loose_ints: u32,
    /// How many such keys make it worth looking for a better run.
    pub next_review: u32,
}

#[derive(Clone, Copy)]
#[repr(C)]
pub(in crate::heap) struct Entry {
    /// `udf` if the slot's key has been collected.
    pub key: Value,
    /// How many records define the key. A collection counts afresh, and so forgets the dead.
    pub refs: u32,
    /// When the key came, which is what orders keys that are objects.
    pub arrival: u32,
}

/// What one field access in the code remembers: an index's stamp plus a slot.
///
/// Stamps are multiples of 2^16. Taking a record's stamp away therefore leaves the slot if the
/// stamp is the same, and otherwise a number too big to be one.
#[derive(Clone, Copy)]
pub struct FieldCache(pub u64);

impl FieldCache {
    pub(super) const SLOTS: u64 = 1 << 16;
}

/// The key as a position in a run.
fn natural(key: Value) -> Option<u32> {
    key.as_int().and_then(|number| u32::try_from(number).ok())
}

impl Index {
    /// The number of slots given out.
    #[inline(always)]
    pub fn next_loc(&self) -> u32 {
        self.next_loc.get()
    }

    #[inline(always)]
    pub fn pinned(&self) -> u32 {
        self.pinned
    }

    #[inline(always)]
    pub fn is_large(&self) -> bool {
        self.next_loc() > SMALL_INDEX
    }

    #[inline(always)]
    pub(in crate::heap) fn stamp(&self) -> u64 {
        self.stamp.get()
    }

    pub fn cache_for(&self, slot: u32) -> Option<FieldCache> {
        (u64::from(slot) < FieldCache::SLOTS).then(|| FieldCache(self.stamp() + u64::from(slot)))
    }

    pub fn map(&self) -> Ref<'_, Map> {
        Ref::map(self.keys.borrow(), |keys| &keys.map)
    }

    /// The slots of the keys 0, 1, 2 and so on.
    pub fn run(&self) -> Range<u32> {
        self.run_start.get()..self.run_start.get() + self.run_length.get()
    }

    /// The slots that have no entry.
    #[inline(always)]
    pub fn bare_run(&self) -> Range<u32> {
        if self.is_large() { self.run() } else { 0..0 }
    }

    /// Where `slot`, which is outside the bare run, is in `entries`.
    #[inline(always)]
    pub(in crate::heap) fn entry_of(&self, slot: u32) -> usize {
        let bare = self.bare_run();
        (if slot < bare.start { slot } else { slot - (bare.end - bare.start) }) as usize
    }

    /// The slots that have entries, among the first `limit`.
    pub(in crate::heap) fn entry_slots(&self, limit: u32) -> impl Iterator<Item = u32> + use<> {
        let (bare, end) = (self.bare_run(), limit.min(self.next_loc()));
        (0..bare.start.min(end)).chain(bare.end..end)
    }

    /// The slots whose counts are kept up, among the first `limit`.
    pub(in crate::heap) fn counted_slots(&self, limit: u32) -> impl Iterator<Item = u32> + use<> {
        let (bare, end) = (self.bare_run(), limit.min(self.next_loc()));
        (self.pinned..bare.start.min(end)).chain(bare.end.max(self.pinned)..end)
    }

    #[inline(always)]
    pub(in crate::heap) fn is_counted(&self, slot: u32) -> bool {
        slot >= self.pinned && !self.bare_run().contains(&slot)
    }

    #[inline(always)]
    pub fn slot_in_run(&self, number: i32) -> Option<u32> {
        ((number as u32) < self.run_length.get()).then(|| self.run_start.get() + number as u32)
    }

    #[inline(always)]
    pub fn slot_of(&self, key: Value) -> Option<u32> {
        match key.as_int().and_then(|number| self.slot_in_run(number)) {
            None => self.map().get(key),
            in_run => in_run,
        }
    }

    /// The key that has `slot`, or `udf` if none has.
    pub fn key_of(&self, slot: u32) -> Value {
        if self.run().contains(&slot) {
            return Value::int((slot - self.run_start.get()) as i32);
        }
        self.keys.borrow().entries.get(self.entry_of(slot)).map_or(Value::UDF, |entry| entry.key)
    }

    /// The bytes that the index owns outside its own cell.
    pub fn outside_bytes(&self) -> usize {
        // The cache of sorted slots is left out, so that looking at a record changes no figure.
        let keys = self.keys.borrow();
        keys.map.bytes() + keys.entries.capacity() * size_of::<Entry>()
    }

    /// Notes that one more record defines `slot`.
    #[inline(always)]
    pub(in crate::heap) fn retain(&self, slot: u32) {
        if self.is_counted(slot) {
            self.count_one_more(slot);
        }
    }

    #[inline(never)]
    fn count_one_more(&self, slot: u32) {
        self.keys.borrow_mut().entries[self.entry_of(slot)].refs += 1;
    }

    /// Notes that one record fewer defines `slot`.
    pub(in crate::heap) fn release(&self, slot: u32) {
        if !self.is_counted(slot) {
            return;
        }
        let keys = &mut *self.keys.borrow_mut();
        let entry = &mut keys.entries[self.entry_of(slot)];
        entry.refs -= 1;
        if entry.refs > 0 {
            return;
        }
        if keys.free.len() > keys.entries.len() * 2 {
            self.list_free_slots(keys);
        } else {
            keys.offer(slot);
        }
    }

    pub(in crate::heap) fn list_free_slots(&self, keys: &mut Keys) {
        keys.free.clear();
        for slot in self.counted_slots(u32::MAX) {
            if keys.entries[self.entry_of(slot)].refs == 0 {
                keys.offer(slot);
            }
        }
    }

    /// The slot that `key`, which has none, would get: a recycled one, or else a new one.
    pub(super) fn slot_for_new(&self, key: Value) -> u32 {
        let keys = &mut *self.keys.borrow_mut();
        if let Some(slot) = self.slot_at_end_of_run(key, keys) {
            return slot;
        }
        while let Some(&Reverse(slot)) = keys.free.peek() {
            if self.is_counted(slot) && keys.entries[self.entry_of(slot)].refs == 0 {
                return slot;
            }
            keys.free.pop();
        }
        self.next_loc()
    }

    /// The slot for a new `key` if it can simply lengthen a large index's run.
    #[inline(always)]
    fn slot_at_end_of_run(&self, key: Value, keys: &Keys) -> Option<u32> {
        let gap = natural(key)?.checked_sub(self.run_length.get())?;
        let is_last = self.run().end == self.next_loc();
        // A skipped key joins the run too, so it must not be in the map.
        let fits = gap == 0 || gap <= LONGEST_GAP && keys.loose_ints == 0;
        (self.is_large() && is_last && fits).then(|| self.next_loc() + gap)
    }

    /// Lengthens a large index's run by `number`, if that is the next key and its slot is below
    /// `capacity`. This is all that appending to an array takes.
    #[inline(always)]
    pub(super) fn append(&self, number: i32, capacity: u32) -> Option<u32> {
        let slot = self.next_loc();
        let is_next = number as u32 == self.run_length.get() && self.run().end == slot;
        if !(is_next && self.is_large() && slot < capacity && self.keys.borrow().loose_ints == 0) {
            return None;
        }
        self.run_length.set(self.run_length.get() + 1);
        self.next_loc.set(slot + 1);
        Some(slot)
    }

    /// Gives `key` the slot that `slot_for_new` named. Returns the key that lost it, or `udf`.
    fn assign(&self, key: Value, slot: u32, stamp: u64) -> Result<Value, OutOfMemory> {
        let keys = &mut *self.keys.borrow_mut();
        if self.slot_at_end_of_run(key, keys).is_some() {
            self.run_length.set(slot + 1 - self.run_start.get());
            self.next_loc.set(slot + 1);
            return Ok(Value::UDF);
        }
        let was_large = self.is_large();
        let is_recycled = slot < self.next_loc();
        if is_recycled {
            // The old key leaves first, so that the map does not grow to hold both.
            let evicted = self.evict(keys, slot, stamp);
            keys.entries[self.entry_of(slot)] = keys.admit(key, slot)?;
            self.join_run(key, slot);
            return Ok(evicted);
        }
        keys.entries.try_reserve(1)?;
        let entry = keys.admit(key, slot)?;
        keys.entries.push(entry);
        self.join_run(key, slot);
        self.next_loc.set(slot + 1);
        if self.is_large() && !was_large {
            let run = self.run();
            keys.entries.drain(run.start as usize..run.end as usize);
            (0..run.len()).for_each(|number| keys.forget(Value::int(number as i32)));
        }
        Ok(Value::UDF)
    }

    /// Lets a key that has just got an entry start or lengthen a small index's run.
    fn join_run(&self, key: Value, slot: u32) {
        if self.is_large() || natural(key) != Some(self.run_length.get()) {
            return;
        }
        if self.run_length.get() == 0 {
            self.run_start.set(slot);
        }
        if slot == self.run().end {
            self.run_length.set(self.run_length.get() + 1);
        }
    }

    /// Takes `slot` away from its key, and returns that key.
    pub(in crate::heap) fn evict(&self, keys: &mut Keys, slot: u32, stamp: u64) -> Value {
        let key = std::mem::replace(&mut keys.entries[self.entry_of(slot)].key, Value::UDF);
        if !key.is_udf() {
            keys.forget(key);
            self.stamp.set(stamp);
        }
        if self.run().contains(&slot) {
            self.run_length.set(slot - self.run_start.get());
        }
        key
    }

    /// Puts a run of `length` keys after all the slots of an index that is to be large.
    pub(super) fn add_bare_run(&self, length: u32) {
        debug_assert!(self.run().is_empty() && self.next_loc() + length > SMALL_INDEX);
        self.run_start.set(self.next_loc());
        self.run_length.set(length);
        self.next_loc.set(self.next_loc() + length);
    }

    /// Gives `key` the next slot, which it returns, with no thought of recycling.
    pub(in crate::heap) fn push_key(&self, key: Value) -> Result<u32, OutOfMemory> {
        let at_end_of_run = self.slot_at_end_of_run(key, &self.keys.borrow());
        let slot = at_end_of_run.unwrap_or(self.next_loc());
        self.assign(key, slot, self.stamp())?;
        Ok(slot)
    }
}

impl Keys {
    /// Puts `key` in the map, and returns its entry.
    fn admit(&mut self, key: Value, slot: u32) -> Result<Entry, OutOfMemory> {
        self.map.insert(key, slot)?;
        self.sorted.take();
        self.loose_ints += u32::from(natural(key).is_some());
        if self.arrivals == u32::MAX {
            self.renumber_arrivals();
        }
        self.arrivals += 1;
        Ok(Entry { key, refs: 0, arrival: self.arrivals })
    }

    fn forget(&mut self, key: Value) {
        self.map.remove(key);
        self.sorted.take();
        self.loose_ints -= u32::from(natural(key).is_some());
    }

    /// Lists a slot as free. Without memory for that, it waits for the next collection.
    fn offer(&mut self, slot: u32) {
        if self.free.try_reserve(1).is_ok() {
            self.free.push(Reverse(slot));
        }
    }

    #[cold]
    fn renumber_arrivals(&mut self) {
        let mut entries: Vec<&mut Entry> = self.entries.iter_mut().collect();
        entries.sort_unstable_by_key(|entry| entry.arrival);
        self.arrivals = entries.len() as u32;
        entries.into_iter().zip(1..).for_each(|(entry, arrival)| entry.arrival = arrival);
    }
}

impl Heap {
    /// An index whose first slots are pinned to `keys`, which must be distinct and not `udf`.
    pub fn new_index(
        &mut self,
        keys: &[Value],
        birthplace: Birthplace,
    ) -> Result<Gc<Index>, OutOfMemory> {
        // A large index could leave gaps between Int keys, so only a small one pins.
        let pinned = &keys[..keys.len().min(SMALL_INDEX as usize)];
        let index = self.empty_index(pinned.len() as u32, 0, birthplace)?;
        for &key in pinned {
            index.push_key(key)?;
        }
        self.count(index.outside_bytes());
        Ok(index)
    }

    /// The caller counts the index's outside bytes, once it has filled it.
    pub(in crate::heap) fn empty_index(
        &mut self,
        pinned: u32,
        expected_keys: usize,
        birthplace: Birthplace,
    ) -> Result<Gc<Index>, OutOfMemory> {
        self.admit(expected_keys.saturating_mul(2 * size_of::<Entry>()))?;
        let mut entries = Vec::new();
        entries.try_reserve_exact(expected_keys.max(pinned as usize))?;
        let keys = Keys {
            map: Map::new(expected_keys)?,
            entries,
            free: BinaryHeap::new(),
            sorted: OnceCell::new(),
            arrivals: 0,
            loose_ints: 0,
            next_review: SMALL_INDEX / 2,
        };
        let stamp = self.new_stamp();
        self.new_object(0, |header| Index {
            header,
            pinned,
            stamp: Cell::new(stamp),
            next_loc: Cell::new(0),
            run_start: Cell::new(0),
            run_length: Cell::new(0),
            keys: RefCell::new(keys),
            birthplace,
        })
    }

    pub(in crate::heap) fn new_stamp(&mut self) -> u64 {
        self.last_stamp += FieldCache::SLOTS;
        self.last_stamp
    }

    /// Gives `key` the slot that [`Index::slot_for_new`] named.
    pub(super) fn add_key(
        &mut self,
        index: Gc<Index>,
        key: Value,
        slot: u32,
    ) -> Result<(), OutOfMemory> {
        let (bytes, from) = (index.outside_bytes(), index.map().keys().len());
        self.admit(index.map().bytes_to_grow())?;
        let is_recycled = slot < index.next_loc();
        let stamp = if is_recycled { self.new_stamp() } else { index.stamp() };
        let old_key = index.assign(key, slot, stamp)?;
        self.count(index.outside_bytes() - bytes);
        if is_recycled {
            self.announce(Event::SlotRecycled { index, slot, old_key, key });
        } else {
            self.announce(Event::KeyAdded { index, slot, key });
        }
        let to = index.map().keys().len();
        if to != from {
            self.announce(Event::MapGrown { index, from, to });
        }
        Ok(())
    }
}
