//! Separation: a record leaves its index for a new one, laid out for the keys that it has now.
//!
//! A record that is marked by `sep` does so at its next `def`. Beyond 64 slots a record also does
//! so by itself, whenever its layout has stopped fitting it. That one move is how a queue slides,
//! how an array grows downwards, and how a record that empties gives its memory back.
//!
//! A move takes time in proportion to the record, so each reason for one is such that many
//! changes must come before it can hold again.

use std::ops::Range;

use super::family::Family;
use super::index::{Birthplace, Index, SMALL_INDEX, Separation};
use super::keys::Entry;
use super::record::Record;
use super::run::Progression;
use crate::heap::memory::{Gc, OutOfMemory, Tagged, Value};
use crate::heap::{Event, Heap};

/// A record does not grow if it would then use fewer than one slot in this many.
const GROWING_RATIO: u64 = 4;
/// A removal shrinks a record that uses fewer than one slot in this many. Growing may double the
/// capacity, so this is twice the ratio above.
const SHRINKING_RATIO: u32 = 8;
/// A key in the map takes about as much memory as this many slots of a run, empty ones included.
const SLOTS_FOR_A_KEY: i64 = 3;
/// Fewer keys than this are not worth a bare run.
const FEWEST_IN_RUN: u32 = SMALL_INDEX / 2;

/// A run that a record could have.
struct Plan {
    keys: Progression,
    /// How many of those keys the record defines.
    fields: u32,
    /// Slots of the present run that would move across in one piece.
    block: Range<u32>,
}

fn common_divisor(left: u32, right: u32) -> u32 {
    if right == 0 || left == right { left } else { common_divisor(right, left % right) }
}

/// The run that saves the most memory, for keys in ascending order. They are Ints plus 2^31.
fn best_run(numbers: &[u32]) -> Option<Plan> {
    // The step is taken from the middle half, so that a few stray keys at the ends do not spoil it.
    let middle = &numbers[numbers.len() / 4..numbers.len() - numbers.len() / 4];
    let step = middle.windows(2).fold(0, |step, pair| common_divisor(pair[1] - pair[0], step));
    // Leaving every other slot empty is cheap, and a step of 1 is the quickest to look up.
    let step = if step <= 2 { 1 } else { step };
    let phase = middle.first()? % step;

    // One pass finds the best stretch: a stretch that has saved nothing is dropped (Kadane's rule).
    let (mut best, mut most_saved) = (None, 0);
    let (mut first, mut last, mut fields, mut saved) = (0, 0, 0, 0);
    for &number in numbers.iter().filter(|&&number| number % step == phase) {
        saved -= i64::from((number - last) / step);
        if saved < 0 || fields == 0 {
            (first, fields, saved) = (number, 0, 0);
        }
        (last, fields, saved) = (number, fields + 1, saved + SLOTS_FOR_A_KEY);
        if saved > most_saved {
            (best, most_saved) = (Some((first, last, fields)), saved);
        }
    }
    let (first, last, fields) = best?;
    let length = (last - first) / step + 1;
    let keys = Progression { first: i32::MIN.wrapping_add_unsigned(first), step, length };
    Some(Plan { keys, fields, block: 0..0 })
}

impl Plan {
    /// Adds empty slots at the ends, as far as the Ints go.
    fn widen(&mut self, below: u32, above: u32) {
        let Progression { first, step, length } = self.keys;
        let below = below.min(first.abs_diff(i32::MIN) / step);
        self.keys.first = first.wrapping_sub_unsigned(below * step);
        self.keys.length = (below + length + above).min(self.keys.longest());
    }

    /// Leaves room on the side where `next` is about to be defined, and keeps what room the `old`
    /// run had on the other, in case the record is growing at both ends.
    fn leave_room(&mut self, next: i32, old: Progression, reason: Separation) {
        let (keys, is_outgrown) = (self.keys, reason == Separation::DenseInts);
        let old_room = old.position(keys.first).filter(|_| is_outgrown && old.step == keys.step);
        let mut below = old_room.unwrap_or(0).min(self.fields / 2);
        let mut above = old_room.map_or(0, |room| old.length.saturating_sub(room + keys.length));
        above = above.min(self.fields / 8);
        if keys.is_beside(next) && next < keys.first {
            // An array that is filled from the top is likely to stop at 0.
            let to_zero = if next < 0 { u32::MAX } else { keys.first as u32 / keys.step };
            below = to_zero.min(self.fields / 2);
        } else if keys.is_beside(next) && is_outgrown {
            // The run can grow upwards by itself, but only until another key takes the next slot.
            above = self.fields / 8;
        }
        self.widen(below, above);
    }
}

impl Record {
    /// Those of these slots that hold a value.
    fn used(&self, slots: Range<u32>) -> impl DoubleEndedIterator<Item = u32> + Clone {
        slots.filter(|&slot| !self.at(slot).is_udf())
    }

    /// The best run for the record's Int keys, if they are worth one.
    fn plan_run(&self) -> Result<Option<Plan>, OutOfMemory> {
        let index = self.index();
        let (mut in_run, fields) = (self.used(self.run_slots()), self.count_in_run());
        let is_loose_int = |slot| !self.at(slot).is_udf() && index.key_of(slot).as_int().is_some();
        // The usual case needs no sorting: the Ints are all in the run, and still close together.
        if let (Some(low), Some(high)) = (in_run.next(), in_run.next_back())
            && i64::from(high - low) < i64::from(fields) * SLOTS_FOR_A_KEY
            && !index.entry_slots(self.capacity()).any(is_loose_int)
        {
            let (first, length) = (index.run.key_of(low), high + 1 - low);
            let keys = Progression { first, length, ..index.run.keys() };
            let plan = Plan { keys, fields, block: low..high + 1 };
            return Ok(Some(plan).filter(|plan| plan.fields >= FEWEST_IN_RUN));
        }
        let mut numbers = Vec::new();
        numbers.try_reserve_exact(self.count() as usize)?;
        let ints = self.used(0..self.capacity()).filter_map(|slot| index.key_of(slot).as_int());
        numbers.extend(ints.map(|number| number.abs_diff(i32::MIN)));
        numbers.sort_unstable();
        Ok(best_run(&numbers).filter(|plan| plan.fields >= FEWEST_IN_RUN))
    }

    /// Should the record leave its index, rather than take `slot` for `key`?
    #[inline]
    pub(super) fn reason_to_separate(
        &self,
        key: Value,
        slot: u32,
    ) -> Result<Option<Separation>, OutOfMemory> {
        if slot >= self.capacity() && u64::from(self.count()) * GROWING_RATIO < slot.into() {
            return Ok(Some(Separation::MostlyEmpty));
        }
        let index = self.index();
        let Some(number) = key.as_int() else { return Ok(None) };
        if index.run().contains(&slot) || index.slot_past_run(key).is_some() {
            return Ok(None);
        }
        let is_mostly_run = index.bare_run().len() as u32 > index.next_loc() / 2;
        let is_outgrown = is_mostly_run && index.run.keys().is_beside(number);
        Ok((is_outgrown || self.has_better_run()?).then_some(Separation::DenseInts))
    }

    /// Would another run take at least half of the Ints out of the map? Finding out means sorting
    /// them, so it is done only each time that their number has doubled.
    #[inline]
    fn has_better_run(&self) -> Result<bool, OutOfMemory> {
        let index = self.index();
        // While an index is small, its run is in the map as well.
        let small_run = (index.run().len() - index.bare_run().len()) as u32;
        let loose = index.keys.borrow().loose_ints - small_run;
        if loose < index.keys.borrow().next_review || loose < index.next_loc() / 4 {
            return Ok(false);
        }
        let in_run = small_run + self.count_in_run();
        let is_better = self.plan_run()?.is_some_and(|plan| plan.fields >= in_run + loose / 2);
        // After a success the next sibling asks at once, as it is likely to be filled alike.
        index.keys.borrow_mut().next_review = if is_better { loose } else { loose * 2 };
        Ok(is_better)
    }

    /// Would one more removal leave a large record mostly empty?
    #[inline(always)]
    pub(super) fn is_nearly_drained(&self) -> bool {
        self.tally().is_some_and(|tally| tally.fields.get() <= self.capacity() / SHRINKING_RATIO)
    }
}

impl Heap {
    /// `next` is the key that is about to be defined, or `udf`. On an error, the record is unchanged.
    #[cold]
    pub(super) fn separate(
        &mut self,
        record: Gc<Record>,
        reason: Separation,
        next: Value,
    ) -> Result<(), OutOfMemory> {
        let (old, count) = (record.index(), record.count());
        let is_small =
            count < FEWEST_IN_RUN || reason == Separation::Marked && count <= SMALL_INDEX;
        let mut plan = if is_small { None } else { record.plan_run()? };
        if let Some(plan) = &mut plan {
            if let Some(next) = next.as_int() {
                plan.leave_room(next, old.run.keys(), reason);
            }
            // Only a large index has a bare run.
            plan.widen(0, (SMALL_INDEX + 1).saturating_sub(plan.keys.length));
        }
        let plan = plan.filter(|plan| plan.keys.length > SMALL_INDEX);
        let Plan { keys: run, block, .. } =
            plan.unwrap_or(Plan { keys: Progression::EMPTY, fields: 0, block: 0..0 });

        let one_by_one =
            record.used(0..block.start).chain(record.used(block.end..record.capacity()));
        let is_listed =
            |&slot: &u32| old.key_of(slot).as_int().and_then(|it| run.position(it)).is_none();
        let listed = one_by_one.filter(is_listed);
        let index = self.index_after(&old, reason, listed, run)?;

        let vals = self.new_array(index.next_loc(), &[])?;
        let old_slots = record.reference().slots();
        record.idx.store(&*record, Tagged::new(index.as_ptr(), 0));
        record.vals.set(vals);
        // The old array is garbage now, but stays whole until the next collection.
        let moved = &old_slots[block.start as usize..block.end as usize];
        if let Some(start) = moved.first().and_then(|_| index.slot_of(old.key_of(block.start))) {
            for (to, from) in record.slots()[start as usize..].iter().zip(moved) {
                to.store(&*record, from.get());
            }
        }
        for slot in (0..block.start).chain(block.end..old_slots.len() as u32) {
            let value = old_slots[slot as usize].get();
            if !value.is_udf()
                && let Some(new_slot) = index.slot_of(old.key_of(slot))
            {
                old.release(slot);
                record.fill(new_slot, value);
            }
        }
        record.tally().inspect(|tally| tally.fields.set(count));
        index.list_free_slots(&mut index.keys.borrow_mut());
        self.announce(Event::Separated { record, from: old, reason });
        Ok(())
    }

    /// A new index with the keys of some of the `old` one's slots, in order, and then `run`.
    fn index_after(
        &mut self,
        old: &Index,
        reason: Separation,
        slots: impl Iterator<Item = u32> + Clone,
        run: Progression,
    ) -> Result<Gc<Index>, OutOfMemory> {
        let birthplace = Birthplace { site: old.birthplace.site.clone(), separation: Some(reason) };
        let count = slots.clone().count() as u32;
        let index = self.empty_index(0, count as usize, birthplace)?;
        // `sep` starts a new family, which takes over the order of just these keys.
        let last_arrival = old.keys.borrow().family.as_ref().map(|it| it.last_arrival.get());
        let family = match reason {
            Separation::Marked => last_arrival.map(Family::new).transpose()?,
            _ => Some(old.keys.borrow_mut().split_family()?),
        };
        for slot in slots {
            let key = old.key_of(slot);
            if run.length > 0 {
                let keys = &mut *index.keys.borrow_mut();
                keys.map_key(key, index.next_loc())?;
                keys.entries.push(Entry { key, refs: 0, arrival: 0 });
                index.next_loc.update(|slots| slots + 1);
            } else {
                index.push_key(key)?;
            }
            if key.is_ordered_by_arrival() {
                let arrival = old.keys.borrow().entries[old.entry_of(slot)].arrival;
                let entries = &mut index.keys.borrow_mut().entries;
                entries.last_mut().into_iter().for_each(|entry| entry.arrival = arrival);
            }
        }
        let mut keys = index.keys.borrow_mut();
        if run.length > 0 {
            index.run.set(count, run);
            index.next_loc.set(count + run.length);
            index.find_run_limit(&keys);
        }
        keys.family = family;
        keys.next_review = keys.next_review.max(keys.loose_ints * 2);
        self.count(keys.bytes());
        drop(keys);
        Ok(index)
    }
}
