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

use super::capacity::{self, Row, TALLIED, array_bytes};
use super::index::{FieldCache, Index, SMALL_INDEX, Separation};
use super::tally::Tally;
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
    #[cfg(any(target_family = "wasm", test))]
    pub(in crate::heap) fn cached_slots() -> &'static [u32] {
        &CACHED_SLOTS
    }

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
    pub(super) fn tagged_row(&self) -> Row {
        self.vals.get().tag() as Row
    }

    pub fn row(&self) -> Row {
        self.tagged_row() & !TALLIED
    }

    #[inline(always)]
    pub(in crate::heap) fn array_bytes(&self) -> usize {
        array_bytes(self.tagged_row())
    }

    #[inline(always)]
    pub fn capacity(&self) -> u32 {
        capacity::of_row(self.tagged_row())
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
        let limit = CACHED_SLOTS[usize::from(self.tagged_row())];
        // SAFETY: `limit` is at most the capacity.
        (slot < limit.into()).then(|| unsafe { self.slots().get_unchecked(slot as usize) })
    }

    /// The slot of an Int key, if it is in a run whose step is 1.
    #[inline(always)]
    fn run_slot(&self, number: i32) -> Option<&Stored> {
        self.slots().get(self.index().run.quick_slot(number)? as usize)
    }

    #[inline(always)]
    pub fn get_cached(&self, cache: FieldCache) -> Option<Value> {
        self.cached_slot(cache).map(Stored::get)
    }

    #[inline(always)]
    pub fn get_in_run(&self, number: i32) -> Option<Value> {
        self.run_slot(number).map(Stored::get)
    }

    /// Each `replace_` method changes a field that is defined, and returns whether it was. `value`
    /// must not be `udf`.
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
        if self.will_separate() {
            return false;
        }
        let slot = index.run.quick_slot(number).or_else(|| index.append(number, self.capacity()));
        // A slot of the run is counted only in a small index, which is quicker to ask.
        let is_counted = |slot| !index.is_large() && slot >= index.pinned();
        slot.is_some_and(|slot| self.fill_counting(slot, value, is_counted))
    }

    /// Puts `value` in `slot`, if the record has that slot.
    #[inline(always)]
    pub(super) fn fill(&self, slot: u32, value: Value) -> bool {
        self.fill_counting(slot, value, |slot| self.index().is_counted(slot))
    }

    #[inline(always)]
    fn fill_counting(&self, slot: u32, value: Value, is_counted: impl Fn(u32) -> bool) -> bool {
        let Some(place) = self.slots().get(slot as usize) else { return false };
        if place.store(self, value).is_udf() {
            self.tally().inspect(|tally| tally.fields.update(|fields| fields + 1));
            if is_counted(slot) {
                self.index().count_one_more(slot);
            }
        }
        true
    }

    /// Empties `slot`, and tells whether it held a value. The index's count is left to the caller.
    #[inline(always)]
    fn clear(&self, slot: u32) -> bool {
        let was_defined = self.replace_at(slot, Value::UDF);
        if was_defined {
            self.tally().inspect(|tally| tally.note_removal(slot));
        }
        was_defined
    }
}

/// The row of an array that is made for this many slots.
fn row_for(slots: u32) -> Result<Row, OutOfMemory> {
    let row = capacity::row_for(slots).ok_or(OutOfMemory::Limit)?;
    Ok(if slots > SMALL_INDEX { row | TALLIED } else { row })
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
        match slots {
            0 => Ok(Tagged::new(NonNull::dangling().as_ptr(), 0)),
            // The first rows are their own capacities.
            1..=7 => self.array_of_row(slots as Row, values),
            _ => self.new_long_array(slots, values),
        }
    }

    #[inline(never)]
    fn new_long_array(
        &mut self,
        slots: u32,
        values: &[Value],
    ) -> Result<Tagged<Value>, OutOfMemory> {
        let row = row_for(slots)?;
        let array = self.array_of_row(row, values)?;
        if row & TALLIED != 0 {
            let fields = (values.iter().filter(|value| !value.is_udf()).count() as u32).into();
            let end = array.pointer().wrapping_add(capacity::of_row(row) as usize);
            // SAFETY: an array of such a row has room for a tally after its slots.
            unsafe { end.cast::<Tally>().write(Tally { fields, ..Tally::default() }) };
        }
        Ok(array)
    }

    #[inline(always)]
    fn array_of_row(&mut self, row: Row, values: &[Value]) -> Result<Tagged<Value>, OutOfMemory> {
        let array = self.allocate(Space::Arrays, array_bytes(row))?.cast::<Value>();
        for slot in 0..capacity::of_row(row) as usize {
            // SAFETY: the block has room for the row's capacity.
            unsafe { array.add(slot).write(values.get(slot).copied().unwrap_or(Value::UDF)) };
        }
        Ok(Tagged::new(array.as_ptr(), row.into()))
    }

    /// Removes an Int key, and tells whether that was all there was to do.
    #[inline(never)]
    pub fn remove_int(&mut self, record: Gc<Record>, number: i32) -> bool {
        let is_plain = !record.will_separate() && !record.is_nearly_drained();
        if is_plain {
            self.remove(record, Value::int(number));
        }
        is_plain
    }

    /// Tells whether the record had the key.
    #[inline(always)]
    fn remove(&mut self, record: Gc<Record>, key: Value) -> bool {
        let index = record.index();
        let Some(slot) = index.slot_of(key).filter(|&slot| record.clear(slot)) else {
            return false;
        };
        index.release(slot);
        self.note_removal(record.into(), key);
        true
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
            self.separate(record, Separation::Marked, Value::UDF)?;
        }
        if value.is_udf() {
            let is_draining = record.is_nearly_drained();
            if self.remove(record, key) && is_draining {
                // Without the memory to move, the record is still right as it is.
                let _ = self.separate(record, Separation::MostlyEmpty, Value::UDF);
            }
            return Ok(());
        }
        let known = record.index().slot_of(key);
        if !known.is_some_and(|slot| record.fill(slot, value)) {
            let slot = self.make_room(record, key, known)?;
            record.fill(slot, value);
        }
        Ok(())
    }

    /// Gives `key` a slot, unless it has the `known` one, and grows the record to reach it.
    #[inline(never)]
    fn make_room(
        &mut self,
        record: Gc<Record>,
        key: Value,
        mut known: Option<u32>,
    ) -> Result<u32, OutOfMemory> {
        let mut slot = known.unwrap_or_else(|| record.index().slot_for_new(key));
        if slot >= SMALL_INDEX
            && let Some(reason) = record.reason_to_separate(key, slot)?
        {
            self.separate(record, reason, key)?;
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
        let row = row_for(slots)?;
        let (from, to) = (record.capacity(), capacity::of_row(row));
        let (old, old_bytes) = (record.vals.get().pointer(), record.array_bytes());
        if old_bytes > LARGEST_CELL {
            self.admit(array_bytes(row) - old_bytes)?;
            // SAFETY: an array of this size is a large block, which only this record refers to.
            // It has a tally after its `from` values, and gets room for `to` values and a tally.
            unsafe {
                let array = self.large.resize(old.cast(), array_bytes(row))?.cast::<Value>();
                array
                    .add(to as usize)
                    .cast::<Tally>()
                    .copy_from(array.add(from as usize).cast(), 1);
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
