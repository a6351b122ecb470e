//! The counts that a large record keeps, so that nothing has to read all its slots to learn them.
//!
//! ```text
//!   vals ---> [ udf | 7 | 8 | 9 | udf | ... ][ fields 3 | solid 1..4 ]
//! ```
//!
//! A tally follows every value array that was made for more than 64 slots, and a bit of the row
//! says so. Other arrays have at most 112 slots, and are simply read.

use std::cell::Cell;
use std::ops::Range;

use super::capacity;
use super::record::Record;
use crate::heap::memory::Stored;

#[repr(C, align(8))]
#[derive(Default)]
pub struct Tally {
    /// How many slots hold a value.
    pub(in crate::heap) fields: Cell<u32>,
    /// Every slot in this range holds a value. A removal cuts it, and it is widened only when
    /// somebody asks, so adding a field costs nothing here.
    pub(in crate::heap) solid_start: Cell<u32>,
    pub(in crate::heap) solid_end: Cell<u32>,
    pub(in crate::heap) unused: u32,
}

impl Tally {
    pub(in crate::heap) fn solid(&self) -> Range<u32> {
        self.solid_start.get()..self.solid_end.get()
    }

    #[inline(always)]
    pub(super) fn note_removal(&self, slot: u32) {
        self.fields.update(|fields| fields - 1);
        match self.solid() {
            solid if !solid.contains(&slot) => {}
            solid if slot == solid.start => self.solid_start.set(slot + 1),
            _ => self.solid_end.set(slot),
        }
    }
}

pub(super) fn count_defined(slots: &[Stored]) -> u32 {
    slots.iter().filter(|slot| !slot.get().is_udf()).count() as u32
}

impl Record {
    #[inline(always)]
    pub fn tally(&self) -> Option<&Tally> {
        let has_tally = self.tagged_row() & capacity::TALLIED != 0;
        // SAFETY: an array with this bit in its row was made with a tally after its last slot.
        has_tally.then(|| unsafe { &*self.vals.get().pointer().add(self.slots().len()).cast() })
    }

    /// The number of fields.
    #[inline]
    pub fn count(&self) -> u32 {
        self.tally().map_or_else(|| count_defined(self.slots()), |tally| tally.fields.get())
    }

    /// The slots of a large index's run that the record reaches.
    pub(super) fn run_slots(&self) -> Range<u32> {
        let run = self.index().bare_run();
        run.start.min(self.capacity())..run.end.min(self.capacity())
    }

    /// How many of those hold a value.
    pub(super) fn count_in_run(&self) -> u32 {
        let (run, slots) = (self.run_slots(), self.slots());
        let end = self.capacity().min(self.index().next_loc());
        let outside = [0..run.start as usize, run.end as usize..end as usize];
        self.count() - outside.map(|part| count_defined(&slots[part])).iter().sum::<u32>()
    }

    /// The slots of the record's fields in a large index's run, if there is no hole among them.
    /// It reads only the slots that have been filled since it was last asked.
    pub(super) fn solid_run(&self) -> Option<Range<u32>> {
        let (tally, run) = (self.tally()?, self.run_slots());
        let is_defined = |slot: &u32| !self.at(*slot).is_udf();
        let Range { mut start, mut end } = tally.solid();
        if start == end {
            start = run.clone().find(is_defined)?;
            end = start;
        }
        start -= (run.start..start).rev().take_while(is_defined).count() as u32;
        end += (end..run.end).take_while(is_defined).count() as u32;
        tally.solid_start.set(start);
        tally.solid_end.set(end);
        (end - start == self.count_in_run()).then_some(start..end)
    }
}
