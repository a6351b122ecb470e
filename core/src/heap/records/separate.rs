//! Separation: a record leaves its siblings' index for one with only the keys that it uses.
//!
//! A record that is marked by `sep` does so at its next `def`. Beyond the size of a small index,
//! a record also does so by itself when staying would cost it too much.

use super::index::{Birthplace, SMALL_INDEX, Separation};
use super::record::Record;
use crate::heap::memory::{Gc, OutOfMemory, Tagged, Value};
use crate::heap::{Event, Heap};

/// A record is mostly empty when it uses fewer than one slot in this many.
const EMPTY_RATIO: u64 = 4;
/// Keys make a run if they fill one slot in this many. It is the stricter of the two ratios, so
/// a record that has just separated is never mostly empty.
const RUN_RATIO: u64 = 3;

impl Record {
    /// The slots that hold a value.
    fn used_slots(&self) -> impl Iterator<Item = u32> {
        (0..self.capacity()).filter(|&slot| !self.at(slot).is_udf())
    }

    /// The length of the longest run from 0 that the record's keys fill well enough.
    fn best_run(&self) -> Result<u32, OutOfMemory> {
        let index = self.index();
        let mut numbers = Vec::new();
        numbers.try_reserve_exact(self.count() as usize)?;
        let ints = self.used_slots().filter_map(|slot| index.key_of(slot).as_int());
        numbers.extend(ints.filter_map(|number| u32::try_from(number).ok()));
        numbers.sort_unstable();
        let dense = |&(position, &number): &(usize, &u32)| {
            u64::from(number) < (position as u64 + 1) * RUN_RATIO
        };
        Ok(numbers.iter().enumerate().rfind(dense).map_or(0, |(_, number)| number + 1))
    }

    /// Should the record leave its index, rather than take `slot`?
    ///
    /// Both tests read the whole record, so each is made only as often as something has grown
    /// by a fixed share.
    pub(super) fn reason_to_separate(&self, slot: u32) -> Result<Option<Separation>, OutOfMemory> {
        if slot >= self.capacity() && u64::from(self.count()) * EMPTY_RATIO < slot.into() {
            return Ok(Some(Separation::MostlyEmpty));
        }
        let index = self.index();
        let run = index.run().len() as u32;
        let loose = {
            let mut keys = index.keys.borrow_mut();
            // While an index is small, its run is in the map as well.
            let loose = keys.loose_ints - if index.is_large() { 0 } else { run };
            if loose < keys.next_review || loose < index.next_loc() / 4 {
                return Ok(None);
            }
            keys.next_review = loose + loose / 4;
            loose
        };
        let is_worthwhile = self.best_run()? >= run + loose / 2;
        if is_worthwhile {
            // A sibling is likely to be filled in the same way.
            index.keys.borrow_mut().next_review = loose;
        }
        Ok(is_worthwhile.then_some(Separation::DenseInts))
    }
}

impl Heap {
    /// On an error, the record is unchanged.
    #[cold]
    pub(super) fn separate(
        &mut self,
        record: Gc<Record>,
        reason: Separation,
    ) -> Result<(), OutOfMemory> {
        let old = record.index();
        let count = record.count();
        // Among many keys, the run goes last, where it is free to grow.
        let is_many = count > SMALL_INDEX || reason == Separation::DenseInts;
        let run = if is_many { record.best_run()? } else { 0 };
        let in_run =
            |key: Value| key.as_int().map(|number| number as u32).filter(|&number| number < run);
        let outside_run = || record.used_slots().filter(|&slot| in_run(old.key_of(slot)).is_none());

        let birthplace = Birthplace { site: old.birthplace.site.clone(), separation: Some(reason) };
        let index = self.empty_index(0, outside_run().count(), birthplace)?;
        for slot in outside_run() {
            let new_slot = index.push_key(old.key_of(slot))?;
            if !old.bare_run().contains(&slot) && index.is_counted(new_slot) {
                let arrival = old.keys.borrow().entries[old.entry_of(slot)].arrival;
                index.keys.borrow_mut().entries[index.entry_of(new_slot)].arrival = arrival;
            }
        }
        if run > 0 && index.next_loc() + run > SMALL_INDEX {
            index.add_bare_run(run);
        } else {
            (0..run).try_for_each(|number| index.push_key(Value::int(number as i32)).map(drop))?;
        }
        self.count(index.outside_bytes());

        let vals = self.new_array(index.next_loc(), &[])?;
        for slot in record.used_slots() {
            old.release(slot);
            if let Some(new_slot) = index.slot_of(old.key_of(slot)) {
                index.retain(new_slot);
                // SAFETY: the new array has room for every slot of the new index.
                unsafe { vals.pointer().add(new_slot as usize).write(record.at(slot)) };
            }
        }
        record.idx.store(&*record, Tagged::new(index.as_ptr(), 0));
        record.vals.set(vals);

        let mut keys = index.keys.borrow_mut();
        keys.arrivals = keys.arrivals.max(old.keys.borrow().arrivals);
        keys.next_review = keys.next_review.max(keys.loose_ints + keys.loose_ints / 4);
        index.list_free_slots(&mut keys);
        drop(keys);
        self.announce(Event::Separated { record, from: old, reason });
        Ok(())
    }
}
