//! The one order of keys: Ints, Syms, `nil`, `false`, `true`, Decs, Ptrs, and then objects in the
//! order in which they came to the index. An index sorts its keys once for all its records.

use std::cmp::Ordering;

use super::index::{Entry, Index, Keys};
use crate::heap::memory::{OutOfMemory, Value};
use crate::heap::objects::Symbol;

/// A key, in a form whose derived order is the key order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank<'uncollected> {
    Int(i32),
    Symbol(&'uncollected [u8]),
    Nil,
    Log(bool),
    Dec(i64),
    Pointer(u64),
    Object { arrival: u32 },
}

fn rank<'uncollected>(key: Value, arrival: u32) -> Rank<'uncollected> {
    if let Some(number) = key.as_int() {
        Rank::Int(number)
    } else if let Some(symbol) = key.get::<Symbol>() {
        Rank::Symbol(symbol.bytes())
    } else if key == Value::NIL {
        Rank::Nil
    } else if let Some(truth) = key.as_log() {
        Rank::Log(truth)
    } else if key.as_dec().is_some() {
        // A double's bits are a sign and a magnitude, so the negative ones count backwards.
        let bits = key.bits() as i64;
        Rank::Dec(if bits < 0 { bits ^ i64::MAX } else { bits })
    } else if let Some(payload) = key.as_pointer() {
        Rank::Pointer(payload)
    } else {
        Rank::Object { arrival }
    }
}

/// Compares two keys. Objects have no order outside an index, so any two of them tie.
pub fn compare_keys(left: Value, right: Value) -> Ordering {
    rank(left, 0).cmp(&rank(right, 0))
}

/// A merge sort of an index's slots by their keys, which can be put down and taken up again.
#[derive(Default)]
pub struct Sorter {
    /// The index's stamp and its count of arrivals, one of which changes whenever its keys do.
    version: (u64, u32),
    /// Sorted stretches of `width` slots each, and the merger so far of neighbouring ones.
    slots: Vec<u32>,
    merged: Vec<u32>,
    width: usize,
    /// The next slots of the two stretches that are being merged.
    left: usize,
    right: usize,
}

impl Sorter {
    /// The most slots that are moved at a time: a millisecond's work or so.
    pub const PIECE: usize = 16 << 10;

    /// Starts on those of the first `limit` slots that have an entry and a key.
    fn new(index: &Index, keys: &Keys, limit: u32) -> Result<Sorter, OutOfMemory> {
        let (mut slots, mut merged) = (Vec::new(), Vec::new());
        slots.try_reserve_exact(keys.entries.len().min(limit as usize))?;
        let has_key = |&slot: &u32| !keys.entries[index.entry_of(slot)].key.is_udf();
        slots.extend(index.entry_slots(limit).filter(has_key));
        merged.try_reserve_exact(slots.len())?;
        let version = (index.stamp(), keys.arrivals);
        Ok(Sorter { version, slots, merged, width: 1, left: 0, right: 0 })
    }

    /// Does a piece of the sorting, and returns the slots if that was the last.
    fn merge(&mut self, index: &Index, entries: &[Entry]) -> Option<Box<[u32]>> {
        let rank_of = |slot: u32| {
            let entry = entries[index.entry_of(slot)];
            rank(entry.key, entry.arrival)
        };
        let Sorter { slots, merged, width, left, right, .. } = self;
        for _ in 0..Sorter::PIECE {
            if *width >= slots.len() {
                return Some(std::mem::take(self).slots.into());
            }
            let start = merged.len() & !(*width * 2 - 1);
            let (middle, end) = (start + *width, slots.len().min(start + *width * 2));
            if merged.len() == start {
                (*left, *right) = (start, middle);
            }
            let is_left =
                *right >= end || *left < middle && rank_of(slots[*left]) < rank_of(slots[*right]);
            let next = if is_left { &mut *left } else { &mut *right };
            merged.push(slots[*next]);
            *next += 1;
            if merged.len() == slots.len() {
                std::mem::swap(slots, merged);
                merged.clear();
                *width *= 2;
            }
        }
        None
    }

    /// Does a piece of the sorting that [`Index::for_each_key`] would have to do for `limit`, and
    /// tells whether it is all done.
    #[inline]
    pub fn advance(&mut self, index: &Index, limit: u32) -> Result<bool, OutOfMemory> {
        let keys = &*index.keys.borrow();
        if keys.sorted.get().is_some() || index.dwarfs(limit) {
            return Ok(true);
        }
        if self.version != (index.stamp(), keys.arrivals) {
            *self = Sorter::new(index, keys, u32::MAX)?;
        }
        Ok(self.merge(index, &keys.entries).is_some_and(|slots| keys.sorted.set(slots).is_ok()))
    }
}

impl Index {
    /// A short record must not pay for all the keys of a long sibling, so it sorts just its own.
    fn dwarfs(&self, limit: u32) -> bool {
        self.is_large() && (limit as usize) < self.keys.borrow().entries.len() / 4
    }

    /// Visits the keys of the first `limit` slots in key order, each with its slot.
    pub fn for_each_key(
        &self,
        limit: u32,
        mut visit: impl FnMut(Value, u32),
    ) -> Result<(), OutOfMemory> {
        let mut sorter = Sorter::default();
        while !sorter.advance(self, limit)? {}
        let (keys, mut own) = (self.keys.borrow(), None);
        if self.dwarfs(limit) {
            sorter = Sorter::new(self, &keys, limit)?;
            while own.is_none() {
                own = sorter.merge(self, &keys.entries);
            }
        }
        let slots = own.as_ref().or(keys.sorted.get()).map_or(&[][..], |slots| slots);

        let key_of = |slot: u32| keys.entries[self.entry_of(slot)].key;
        let negative = |&slot: &u32| key_of(slot).as_int().is_some_and(|number| number < 0);
        let (before, after) = slots.split_at(slots.partition_point(negative));
        let bare = self.bare_run();
        for &slot in before.iter().filter(|&&slot| slot < limit) {
            visit(key_of(slot), slot);
        }
        for slot in bare.start..bare.end.min(limit) {
            visit(Value::int((slot - bare.start) as i32), slot);
        }
        for &slot in after.iter().filter(|&&slot| slot < limit) {
            visit(key_of(slot), slot);
        }
        Ok(())
    }
}
