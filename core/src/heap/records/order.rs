//! The one order of keys: Ints, Syms, `nil`, `false`, `true`, Decs, Ptrs, and then objects in the
//! order in which they [came to the index](super::family). An index sorts its keys once for all its
//! records, and keeps them sorted for as long as somebody keeps asking.

use std::cell::Cell;
use std::cmp::Ordering;
use std::ops::Range;

use super::index::Index;
use super::keys::{Entry, Keys};
use super::record::Record;
use super::run::Progression;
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

/// After this many changes of keys with no listing between them, sorting afresh is cheaper.
const MOST_CHANGES: u32 = 128;

/// The slots that have an entry and a key, in key order.
pub struct Sorted {
    slots: Vec<u32>,
    /// How many keys have come or gone since the last listing.
    changes: Cell<u32>,
}

/// A merge sort of an index's slots by their keys, which can pause so that the host may stop the run.
#[derive(Default)]
pub struct Sorter {
    /// The [version](Index::version) of the keys that are being sorted.
    version: (u64, u32, usize),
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
        let version = index.version(keys);
        Ok(Sorter { version, slots, merged, width: 1, left: 0, right: 0 })
    }

    /// Does a piece of the sorting, and returns the slots if that was the last.
    fn merge(&mut self, index: &Index, entries: &[Entry]) -> Option<Vec<u32>> {
        let rank_of = |slot: u32| {
            let entry = entries[index.entry_of(slot)];
            rank(entry.key, entry.arrival)
        };
        let Sorter { slots, merged, width, left, right, .. } = self;
        for _ in 0..Sorter::PIECE {
            if *width >= slots.len() {
                return Some(std::mem::take(self).slots);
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
        if self.version != index.version(keys) {
            *self = Sorter::new(index, keys, u32::MAX)?;
        }
        Ok(self.merge(index, &keys.entries).is_some_and(|slots| {
            keys.sorted.set(Box::new(Sorted { slots, changes: Cell::new(0) })).is_ok()
        }))
    }
}

impl Index {
    /// Three numbers, one of which changes whenever the keys with entries do.
    fn version(&self, keys: &Keys) -> (u64, u32, usize) {
        (self.stamp(), self.next_loc(), keys.map.count())
    }

    /// Keeps the sorted slots right, for a key that has just got `slot` or is about to lose it.
    #[inline(always)]
    pub(super) fn note_sorted(&self, keys: &mut Keys, slot: u32, has_come: bool) {
        if keys.sorted.get().is_some() {
            self.change_sorted(keys, slot, has_come);
        }
    }

    #[inline(never)]
    fn change_sorted(&self, keys: &mut Keys, slot: u32, has_come: bool) {
        let Some(mut sorted) = keys.sorted.take() else { return };
        sorted.changes.update(|changes| changes + 1);
        if sorted.changes.get() > MOST_CHANGES || sorted.slots.try_reserve(1).is_err() {
            return;
        }
        let rank_of = |slot: u32| {
            let entry = keys.entries[self.entry_of(slot)];
            rank(entry.key, entry.arrival)
        };
        let position = sorted.slots.partition_point(|&other| rank_of(other) < rank_of(slot));
        if has_come {
            sorted.slots.insert(position, slot);
        } else {
            sorted.slots.remove(position);
        }
        keys.sorted = sorted.into();
    }

    /// Has the index far more keys than a record with `limit` slots? Such a record sorts only its
    /// own keys, so as not to pay for a long sibling's.
    fn dwarfs(&self, limit: u32) -> bool {
        self.is_large() && (limit as usize) < self.keys.borrow().entries.len() / 4
    }

    /// Visits the keys of the first `limit` slots in key order, each with its slot.
    #[inline]
    pub fn for_each_key(
        &self,
        limit: u32,
        visit: impl FnMut(Value, u32),
    ) -> Result<(), OutOfMemory> {
        self.for_each_key_with(self.bare_run().start..self.bare_run().end.min(limit), limit, visit)
    }

    /// As `for_each_key`, but of the bare run it visits only the slots in `run`.
    #[inline]
    fn for_each_key_with(
        &self,
        mut run: Range<u32>,
        limit: u32,
        mut visit: impl FnMut(Value, u32),
    ) -> Result<(), OutOfMemory> {
        let (own, keys) = (self.sort(limit)?, self.keys.borrow());
        let shared = keys.sorted.get().map_or(&[][..], |sorted| &sorted.slots);
        let (bare, entries) = (self.bare_run(), &keys.entries[..]);
        for &slot in own.as_deref().unwrap_or(shared).iter().filter(|&&slot| slot < limit) {
            let key = entries[slot as usize - if slot < bare.start { 0 } else { bare.len() }].key;
            while !run.is_empty() && key.as_int().is_none_or(|it| self.run.key_of(run.start) < it) {
                visit(Value::int(self.run.key_of(run.start)), run.start);
                run.start += 1;
            }
            visit(key, slot);
        }
        run.for_each(|slot| visit(Value::int(self.run.key_of(slot)), slot));
        Ok(())
    }

    /// Sorts the index's keys, or else returns the sorted slots of a record that it `dwarfs`.
    #[inline(never)]
    fn sort(&self, limit: u32) -> Result<Option<Vec<u32>>, OutOfMemory> {
        let mut sorter = Sorter::default();
        while !sorter.advance(self, limit)? {}
        let (keys, mut own) = (self.keys.borrow(), None);
        if self.dwarfs(limit) {
            sorter = Sorter::new(self, &keys, limit)?;
            while own.is_none() {
                own = sorter.merge(self, &keys.entries);
            }
        }
        keys.sorted.get().inspect(|sorted| sorted.changes.set(0));
        Ok(own)
    }
}

impl Record {
    /// Visits the record's keys in order, but for a stretch of them that it returns instead, with
    /// the number of keys that come before it. For a large array the stretch is all the items, so
    /// this takes no time.
    #[inline]
    pub fn list_keys(
        &self,
        mut visit: impl FnMut(Value),
    ) -> Result<(usize, Progression), OutOfMemory> {
        let (index, slots) = (self.index(), self.slots());
        let (mut before, mut stretch, mut run) = (0, Progression::EMPTY, self.run_slots());
        if let Some(solid) = self.solid_run() {
            let (first, last) = (index.run.key_of(solid.start), index.run.key_of(solid.end - 1));
            let used = index.entry_slots(self.capacity()).filter(|&slot| !self.at(slot).is_udf());
            let mut others = used.filter_map(|slot| index.key_of(slot).as_int());
            let mut below = 0;
            if others.all(|number| {
                below += usize::from(number < first);
                !(first..last).contains(&number)
            }) {
                stretch = Progression { first, length: solid.len() as u32, ..index.run.keys() };
                (before, run) = (below, 0..0);
            }
        }
        if run.is_empty() && index.map().count() == 0 {
            return Ok((before, stretch));
        }
        index.for_each_key_with(run, self.capacity(), |key, slot| {
            if !slots[slot as usize].get().is_udf() {
                visit(key);
            }
        })?;
        Ok((before, stretch))
    }
}
