//! A record: values here, keys in an index that it shares with its siblings.
//!
//! ```text
//!   [ header | idx  ---------> index           tag: 1 if marked by `sep`
//!            | vals ---------> [ 1 | 2 | udf ] tag: a row of the capacity table
//! ```
//!
//! Invariant: the record defines a key exactly if the key's slot holds something other than
//! `udf`. A sibling can grow the index, so a slot may also lie past the end of the array.

use std::cell::Cell;
use std::ptr::NonNull;

use super::capacity::{self, Row};
use super::index::{FieldCache, Index, SMALL_INDEX, Separation};
use crate::heap::memory::{Gc, Header, LARGEST_CELL, OutOfMemory, Space, Stored, Tagged, Value};
use crate::heap::{Event, Heap};

#[repr(C)]
pub struct Record {
    header: Header,
    pub(in crate::heap) idx: Stored<Tagged<Index>>,
    pub(in crate::heap) vals: Cell<Tagged<Value>>,
}

/// For each row, the slots that both exist and can be named by a [`FieldCache`].
static CACHED_SLOTS: [u32; 256] = capacity::capped_at(FieldCache::SLOTS as u32);

impl Record {
    /// Where its values lie, unless it has room for none.
    pub fn array_address(&self) -> Option<usize> {
        (self.capacity() > 0).then(|| self.vals.get().pointer().addr())
    }

    #[inline(always)]
    pub fn index(&self) -> Gc<Index> {
        // SAFETY: `idx` always points to an index, which lives as long as any of its records.
        unsafe { Gc::from_raw(self.idx.get().pointer()) }
    }

    /// Will the next `def` give the record an index of its own?
    #[inline(always)]
    pub fn will_separate(&self) -> bool {
        self.idx.get().tag() != 0
    }

    #[inline(always)]
    pub fn mark_for_separation(&self) {
        self.idx.store(self, Tagged::new(self.index().as_ptr(), 1));
    }

    #[inline(always)]
    pub fn row(&self) -> Row {
        self.vals.get().tag() as Row
    }

    #[inline(always)]
    pub fn capacity(&self) -> u32 {
        capacity::of_row(self.row())
    }

    /// The value array. Growing the record replaces it, so it must not be held across a `define`.
    #[inline(always)]
    pub(in crate::heap) fn slots(&self) -> &[Stored] {
        let values = self.vals.get().pointer().cast::<Stored>();
        // SAFETY: `vals` points to as many initialised values as its row says. Only the heap
        // replaces the array, and never while it holds this slice.
        unsafe {
            std::hint::assert_unchecked(!values.is_null());
            std::slice::from_raw_parts(values, self.capacity() as usize)
        }
    }

    /// The value in `slot`, or `udf` if the index has outgrown this record.
    #[inline(always)]
    pub fn at(&self, slot: u32) -> Value {
        self.slots().get(slot as usize).map_or(Value::UDF, Stored::get)
    }

    #[inline(always)]
    pub fn get(&self, key: Value) -> Value {
        self.index().slot_of(key).map_or(Value::UDF, |slot| self.at(slot))
    }

    /// The slot that `cache` remembers, if the cache is for this record's index as it is now.
    #[inline(always)]
    fn cached_slot(&self, cache: FieldCache) -> Option<&Stored> {
        let slot = cache.0.wrapping_sub(self.index().stamp());
        let limit = CACHED_SLOTS[usize::from(self.row())];
        // SAFETY: `limit` is at most the capacity.
        (slot < limit.into()).then(|| unsafe { self.slots().get_unchecked(slot as usize) })
    }

    /// The slot of an Int key that is in the run.
    #[inline(always)]
    fn run_slot(&self, number: i32) -> Option<&Stored> {
        self.slots().get(self.index().slot_in_run(number)? as usize)
    }

    #[inline(always)]
    pub fn get_cached(&self, cache: FieldCache) -> Option<Value> {
        self.cached_slot(cache).map(Stored::get)
    }

    #[inline(always)]
    pub fn get_in_run(&self, number: i32) -> Option<Value> {
        self.run_slot(number).map(Stored::get)
    }

    /// Each `replace` changes a field that is defined, and otherwise does nothing and says so.
    /// `value` must not be `udf`.
    #[inline(always)]
    pub fn replace_cached(&self, cache: FieldCache, value: Value) -> bool {
        self.cached_slot(cache).is_some_and(|slot| slot.store_if_defined(self, value))
    }

    #[inline(always)]
    pub fn replace_in_run(&self, number: i32, value: Value) -> bool {
        self.run_slot(number).is_some_and(|slot| slot.store_if_defined(self, value))
    }

    #[inline(always)]
    pub fn replace_at(&self, slot: u32, value: Value) -> bool {
        self.slots().get(slot as usize).is_some_and(|slot| slot.store_if_defined(self, value))
    }

    /// Defines a field if the record already has its slot. `value` must not be `udf`.
    #[inline(always)]
    pub fn define_cached(&self, cache: FieldCache, value: Value) -> bool {
        let slot = cache.0.wrapping_sub(self.index().stamp());
        !self.will_separate() && slot < FieldCache::SLOTS && self.fill(slot as u32, value)
    }

    /// Defines an Int key if that takes no allocation and no probe. `value` must not be `udf`.
    #[inline(always)]
    pub fn define_in_run(&self, number: i32, value: Value) -> bool {
        let index = self.index();
        !self.will_separate()
            && (index.slot_in_run(number))
                .or_else(|| index.append(number, self.capacity()))
                .is_some_and(|slot| self.fill(slot, value))
    }

    /// Fills `slot`, if the record has it, and keeps the index's count.
    #[inline(always)]
    fn fill(&self, slot: u32, value: Value) -> bool {
        let Some(cell) = self.slots().get(slot as usize) else { return false };
        if cell.store(self, value).is_udf() {
            self.index().retain(slot);
        }
        true
    }

    /// The number of fields.
    pub fn count(&self) -> u32 {
        self.slots().iter().filter(|slot| !slot.get().is_udf()).count() as u32
    }
}

/// The bytes of a value array; more than can be had, if they cannot be counted.
#[inline(always)]
pub(in crate::heap) fn array_bytes(row: Row) -> usize {
    (capacity::of_row(row) as usize).saturating_mul(size_of::<Value>())
}

impl Heap {
    /// A record whose first slots, which must be the index's pinned ones, hold `values`.
    ///
    /// It gets room for every slot that a small index has given out, on the guess that it will
    /// be used as its siblings were. On a large index it starts with only what it needs.
    #[inline(always)]
    pub fn new_record(
        &mut self,
        index: Gc<Index>,
        values: &[Value],
    ) -> Result<Gc<Record>, OutOfMemory> {
        debug_assert!(values.len() <= index.pinned() as usize);
        let slots = if index.is_large() { index.pinned() } else { index.next_loc() };
        let vals = self.new_array(slots, values)?;
        self.new_object(0, |header| Record {
            header,
            idx: Stored::new(Tagged::new(index.as_ptr(), 0)),
            vals: Cell::new(vals),
        })
    }

    /// An empty record with room for at least `slots`, which it can then fill in any order.
    pub fn new_record_with_room(
        &mut self,
        index: Gc<Index>,
        slots: usize,
    ) -> Result<Gc<Record>, OutOfMemory> {
        let record = self.new_record(index, &[])?;
        let slots = u32::try_from(slots).map_err(|_| OutOfMemory::Limit)?;
        if slots > record.capacity() {
            record.vals.set(self.new_array(slots, &[])?);
        }
        Ok(record)
    }

    /// A record with `values` at `@0`, `@1` and so on. A `udf` leaves a gap.
    pub fn new_run(
        &mut self,
        index: Gc<Index>,
        values: &[Value],
    ) -> Result<Gc<Record>, OutOfMemory> {
        let record = self.new_record(index, &[])?;
        for (number, &value) in (0..).zip(values).filter(|(_, value)| !value.is_udf()) {
            if !record.define_in_run(number, value) {
                self.define(record, Value::int(number), value)?;
            }
        }
        Ok(record)
    }

    /// An array of at least `slots` slots: `values`, and then `udf`.
    #[inline(always)]
    pub(super) fn new_array(
        &mut self,
        slots: u32,
        values: &[Value],
    ) -> Result<Tagged<Value>, OutOfMemory> {
        let row = capacity::row_for(slots).ok_or(OutOfMemory::Limit)?;
        if row == 0 {
            return Ok(Tagged::new(NonNull::dangling().as_ptr(), 0));
        }
        let array = self.allocate(Space::Arrays, array_bytes(row))?.cast::<Value>();
        for slot in 0..capacity::of_row(row) as usize {
            // SAFETY: the block has room for the row's capacity.
            unsafe { array.add(slot).write(values.get(slot).copied().unwrap_or(Value::UDF)) };
        }
        Ok(Tagged::new(array.as_ptr(), row.into()))
    }

    /// Adds or replaces a field, or with `udf` removes it. `key` must not be `udf`.
    #[inline]
    pub fn define(
        &mut self,
        record: Gc<Record>,
        key: Value,
        value: Value,
    ) -> Result<(), OutOfMemory> {
        if record.will_separate() {
            self.separate(record, Separation::Marked)?;
        }
        let index = record.index();
        let known = index.slot_of(key);
        if value.is_udf() {
            if let Some(slot) = known.filter(|&slot| record.replace_at(slot, Value::UDF)) {
                index.release(slot);
                self.note_removal(record.into(), key);
            }
        } else if !known.is_some_and(|slot| record.fill(slot, value)) {
            let slot = self.make_room(record, key, known)?;
            record.fill(slot, value);
        }
        Ok(())
    }

    /// Sees to it that `key` has a slot and that the record reaches it.
    #[inline(never)]
    fn make_room(
        &mut self,
        record: Gc<Record>,
        key: Value,
        mut known: Option<u32>,
    ) -> Result<u32, OutOfMemory> {
        let mut slot = known.unwrap_or_else(|| record.index().slot_for_new(key));
        if slot >= SMALL_INDEX
            && let Some(reason) = record.reason_to_separate(slot)?
        {
            self.separate(record, reason)?;
            known = record.index().slot_of(key);
            slot = known.unwrap_or_else(|| record.index().slot_for_new(key));
        }
        if slot >= record.capacity() {
            self.grow(record, slot + 1)?;
        }
        if known.is_none() {
            self.add_key(record.index(), key, slot)?;
        }
        Ok(slot)
    }

    fn grow(&mut self, record: Gc<Record>, slots: u32) -> Result<(), OutOfMemory> {
        let row = capacity::row_for(slots).ok_or(OutOfMemory::Limit)?;
        let (from, to) = (record.capacity(), capacity::of_row(row));
        let (old, old_bytes) = (record.vals.get().pointer(), array_bytes(record.row()));
        if old_bytes > LARGEST_CELL {
            self.admit(array_bytes(row) - old_bytes)?;
            // SAFETY: an array of this size is a large block, which only this record refers to.
            // After resizing, it has room for `to` values, of which the first `from` are kept.
            unsafe {
                let array = self.large.resize(old.cast(), array_bytes(row))?.cast::<Value>();
                (from..to).for_each(|slot| array.add(slot as usize).write(Value::UDF));
                record.vals.set(Tagged::new(array.as_ptr(), row.into()));
            }
            self.count(array_bytes(row) - old_bytes);
        } else {
            // SAFETY: the old array has `from` values, and nothing changes them during the copy.
            let values = unsafe { std::slice::from_raw_parts(old, from as usize) };
            record.vals.set(self.new_array(slots, values)?);
        }
        self.announce(Event::RecordGrown { record, from, to });
        Ok(())
    }
}
