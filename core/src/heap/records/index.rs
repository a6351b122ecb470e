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
//! The slots of the [`Run`] can be worked out from their keys. So once an index is *large* the run
//! is *bare*: its keys have no entry, no place in the map and no count, and are never recycled.

use std::cell::{Cell, Ref, RefCell};
use std::cmp::Reverse;
use std::ops::Range;
use std::rc::Rc;

use super::keys::{Entry, Keys};
use super::map::Map;
use super::run::{Progression, Run};
use crate::bytecode::Site;
use crate::heap::memory::{Gc, Header, OutOfMemory, Stored, Value};
use crate::heap::{Event, Heap};

/// An index with more slots than this is large, and stays so.
pub const SMALL_INDEX: u32 = 64;

#[repr(C)]
pub struct Index {
    header: Header,
    /// The slots below this belong to a constructor's own keys for good, and are not counted.
    pub(in crate::heap) pinned: u32,
    /// Unique to this index, and renewed whenever a key loses its slot. See [`FieldCache`].
    pub(in crate::heap) stamp: Cell<u64>,
    pub(in crate::heap) next_loc: Cell<u32>,
    pub(in crate::heap) run: Run,
    /// The capacity of the longest record that the last collection found on the index.
    pub(in crate::heap) reach: Cell<u32>,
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
    /// It was, or would have become, mostly empty slots.
    MostlyEmpty,
    /// Another run would suit its Int keys better.
    DenseInts,
}

/// What one field access in the code remembers: an index's stamp plus a slot.
///
/// Stamps are multiples of 2^16. So subtracting a record's stamp from the cache leaves the slot if
/// the cache was made for that stamp, and otherwise a number too big to be a slot. One comparison
/// then checks both the index and the bounds.
#[derive(Clone, Copy)]
pub struct FieldCache(pub u64);

impl FieldCache {
    pub(super) const SLOTS: u64 = 1 << 16;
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
    pub(super) fn stamp(&self) -> u64 {
        self.stamp.get()
    }

    pub fn cache_for(&self, slot: u32) -> Option<FieldCache> {
        (u64::from(slot) < FieldCache::SLOTS).then(|| FieldCache(self.stamp() + u64::from(slot)))
    }

    pub fn map(&self) -> Ref<'_, Map> {
        Ref::map(self.keys.borrow(), |keys| &keys.map)
    }

    /// The slots of the run.
    #[inline(always)]
    pub fn run(&self) -> Range<u32> {
        self.run.slots()
    }

    pub fn run_keys(&self) -> Progression {
        self.run.keys()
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

    /// The slots whose `refs` are kept up to date, among the first `limit`.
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
        self.run.slot(number)
    }

    #[inline(always)]
    pub fn slot_of(&self, key: Value) -> Option<u32> {
        if let Some(number) = key.as_int() {
            let in_run = match self.run.quick_slot(number) {
                None if self.run.step.get() > 1 => self.slot_in_run(number),
                quick => quick,
            };
            if in_run.is_some() {
                return in_run;
            }
        }
        self.map().get(key)
    }

    /// The key that has `slot`, or `udf` if none has.
    pub fn key_of(&self, slot: u32) -> Value {
        if self.run().contains(&slot) {
            return Value::int(self.run.key_of(slot));
        }
        self.keys.borrow().entries.get(self.entry_of(slot)).map_or(Value::UDF, |entry| entry.key)
    }

    /// The bytes that the index owns outside its own cell.
    #[inline]
    pub fn outside_bytes(&self) -> usize {
        self.keys.borrow().bytes()
    }

    /// Notes that one more record defines `slot`.
    #[inline(always)]
    pub(super) fn retain(&self, slot: u32) {
        if self.is_counted(slot) {
            self.count_one_more(slot);
        }
    }

    #[inline(never)]
    pub(super) fn count_one_more(&self, slot: u32) {
        self.keys.borrow_mut().entries[self.entry_of(slot)].refs += 1;
    }

    /// Notes that one record fewer defines `slot`.
    #[inline(always)]
    pub(super) fn release(&self, slot: u32) {
        if self.is_counted(slot) {
            self.count_one_fewer(slot);
        }
    }

    #[inline(never)]
    fn count_one_fewer(&self, slot: u32) {
        let keys = &mut *self.keys.borrow_mut();
        let entry = &mut keys.entries[self.entry_of(slot)];
        entry.refs -= 1;
        if entry.refs > 0 {
            return;
        }
        // A key that comes and goes would otherwise lengthen the list without end.
        if keys.free.len() > keys.entries.len() * 2 {
            self.list_free_slots(keys);
        } else {
            keys.offer(slot);
        }
    }

    pub(super) fn list_free_slots(&self, keys: &mut Keys) {
        keys.free.clear();
        for slot in self.counted_slots(u32::MAX) {
            if keys.entries[self.entry_of(slot)].refs == 0 {
                keys.offer(slot);
            }
        }
    }

    /// The slot that `key`, which has none, would get: the next of the run, or a recycled one, or
    /// else a new one.
    #[inline(always)]
    pub(super) fn slot_for_new(&self, key: Value) -> u32 {
        if let Some(slot) = self.slot_past_run(key) {
            return slot;
        }
        let keys = &mut *self.keys.borrow_mut();
        while let Some(&Reverse(slot)) = keys.free.peek() {
            if self.is_counted(slot) && keys.entries[self.entry_of(slot)].refs == 0 {
                return slot;
            }
            keys.free.pop();
        }
        self.next_loc()
    }

    #[inline(always)]
    pub(super) fn slot_past_run(&self, key: Value) -> Option<u32> {
        self.run.slot_past_end(key.as_int().filter(|_| self.run.limit.get() > 0)?)
    }

    /// Lengthens a large index's run by `number`, if that is its next key and the slot is below
    /// `capacity`. This is all that appending to an array takes.
    #[inline(always)]
    pub(super) fn append(&self, number: i32, capacity: u32) -> Option<u32> {
        let (keys, slot) = (self.run.keys(), self.next_loc());
        let is_next = number == keys.key(keys.length) && keys.length < self.run.limit.get();
        (is_next && slot < capacity).then(|| {
            self.run.set_length(keys.length + 1);
            self.next_loc.set(slot + 1);
            slot
        })
    }

    /// Gives `key` the slot that `slot_for_new` named. Returns the key that lost it, or `udf`.
    #[inline(always)]
    fn assign(&self, key: Value, slot: u32, stamp: u64) -> Result<Value, OutOfMemory> {
        if self.slot_past_run(key).is_some() {
            self.run.set_length(slot + 1 - self.run().start);
            self.next_loc.set(slot + 1);
            return Ok(Value::UDF);
        }
        let keys = &mut *self.keys.borrow_mut();
        let (entry, position) = (keys.new_entry(key)?, self.entry_of(slot));
        let is_recycled = slot < self.next_loc();
        let mut evicted = Value::UDF;
        if is_recycled {
            keys.remember(keys.entries[position])?;
            // The old key leaves first, so that the map does not grow to hold both.
            evicted = self.evict(keys, slot, stamp);
            keys.map_key(key, slot)?;
        } else {
            keys.entries.try_reserve(1)?;
            keys.map_key(key, slot)?;
            keys.entries.push(Entry { key: Value::UDF, ..entry });
            // The run is no longer last, so it has nowhere to grow.
            self.run.limit.set(0);
        }
        keys.entries[position].arrival = entry.arrival;
        Stored::from_mut(&mut keys.entries[position].key).store(self, key);
        self.note_sorted(keys, slot, true);
        match key.as_int() {
            Some(number) if self.is_large() => self.run.stop_before(number),
            Some(number) => self.join_small_run(number, slot),
            None => {}
        }
        if !is_recycled {
            self.next_loc.set(slot + 1);
            if slot == SMALL_INDEX {
                self.become_large(keys);
            }
        }
        Ok(evicted)
    }

    /// Lets a key that has just got an entry start or lengthen a small index's run.
    fn join_small_run(&self, number: i32, slot: u32) {
        let length = self.run.length.get();
        if number == 0 && length == 0 {
            self.run.start.set(slot);
        }
        if number as u32 == length && slot == self.run().end {
            self.run.set_length(length + 1);
        }
    }

    /// Makes the run bare.
    #[cold]
    fn become_large(&self, keys: &mut Keys) {
        keys.sorted.take();
        for slot in self.run() {
            keys.unmap_key(keys.entries[slot as usize].key);
        }
        keys.entries.drain(self.run().start as usize..self.run().end as usize);
        self.find_run_limit(keys);
    }

    /// Works out how far a large index's run can grow.
    pub(super) fn find_run_limit(&self, keys: &Keys) {
        let is_last = self.run().end == self.next_loc();
        self.run.limit.set(if is_last { self.run.keys().longest() } else { 0 });
        let numbers = keys.entries.iter().filter_map(|entry| entry.key.as_int());
        numbers.for_each(|number| self.run.stop_before(number));
    }

    /// Takes `slot` away from its key, and returns that key.
    #[inline(always)]
    pub(super) fn evict(&self, keys: &mut Keys, slot: u32, stamp: u64) -> Value {
        let key = keys.entries[self.entry_of(slot)].key;
        if !key.is_udf() {
            self.note_sorted(keys, slot, false);
            keys.unmap_key(key);
            keys.entries[self.entry_of(slot)].key = Value::UDF;
            self.stamp.set(stamp);
        }
        if self.run().contains(&slot) {
            self.run.set_length(slot - self.run().start);
        }
        key
    }

    /// Gives `key` the next slot, which it returns, even if there is one to recycle.
    #[inline(never)]
    pub(in crate::heap) fn push_key(&self, key: Value) -> Result<u32, OutOfMemory> {
        let slot = self.slot_past_run(key).unwrap_or(self.next_loc());
        self.assign(key, slot, self.stamp())?;
        Ok(slot)
    }
}

impl Heap {
    /// An index whose first slots are pinned to `keys`, which must be distinct and not `udf`.
    pub fn new_index(
        &mut self,
        keys: &[Value],
        birthplace: Birthplace,
    ) -> Result<Gc<Index>, OutOfMemory> {
        // A large index's run may skip slots, so later keys might not get the slots in order.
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
        let keys = RefCell::new(Keys::new(expected_keys, pinned)?);
        let stamp = Cell::new(self.new_stamp());
        let (next_loc, run, reach) = (Cell::new(0), Run::empty(), Cell::new(0));
        self.new_object(0, |header| Index {
            header,
            pinned,
            stamp,
            next_loc,
            run,
            reach,
            keys,
            birthplace,
        })
    }

    pub(super) fn new_stamp(&mut self) -> u64 {
        self.last_stamp += FieldCache::SLOTS;
        self.last_stamp
    }

    /// Gives `key` the slot that [`Index::slot_for_new`] named.
    #[inline]
    pub(super) fn add_key(
        &mut self,
        index: Gc<Index>,
        key: Value,
        slot: u32,
    ) -> Result<(), OutOfMemory> {
        if key.is_ordered_by_arrival() {
            self.keep_arrivals_in_range(&index);
        }
        let (bytes, from) = (index.outside_bytes(), index.map().keys().len());
        if let growth @ 1.. = index.map().bytes_to_grow() {
            self.admit(growth)?;
        }
        let is_recycled = slot < index.next_loc();
        let stamp = if is_recycled { self.new_stamp() } else { index.stamp() };
        let old_key = index.assign(key, slot, stamp)?;
        if let growth @ 1.. = index.outside_bytes().saturating_sub(bytes) {
            self.count(growth);
        }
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
