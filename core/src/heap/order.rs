//! The one order of keys: Ints, Syms, `nil`, `false`, `true`, Decs, Ptrs, and then objects in the
//! order in which they came to the index. An index sorts its keys once for all its records.

use std::cmp::Ordering;

use super::OutOfMemory;
use super::index::{Entry, Index};
use super::text::Symbol;
use super::value::Value;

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

impl Index {
    /// The slots among the first `limit` that have an entry and a key, in key order.
    fn sort_slots(&self, entries: &[Entry], limit: u32) -> Result<Box<[u32]>, OutOfMemory> {
        let entry = |slot: u32| entries[self.entry_of(slot)];
        let mut slots = Vec::new();
        slots.try_reserve_exact(entries.len().min(limit as usize))?;
        slots.extend(self.entry_slots(limit).filter(|&slot| !entry(slot).key.is_udf()));
        slots.sort_unstable_by_key(|&slot| rank(entry(slot).key, entry(slot).arrival));
        Ok(slots.into())
    }

    /// Visits the keys of the first `limit` slots in key order, each with its slot.
    pub fn for_each_key(
        &self,
        limit: u32,
        mut visit: impl FnMut(Value, u32),
    ) -> Result<(), OutOfMemory> {
        // A short record must not pay for all the keys of a long sibling.
        let is_short = self.is_large() && (limit as usize) < self.keys.borrow().entries.len() / 4;
        if !is_short && self.keys.borrow().sorted.is_none() {
            let sorted = self.sort_slots(&self.keys.borrow().entries, u32::MAX)?;
            self.keys.borrow_mut().sorted = Some(sorted);
        }
        let keys = self.keys.borrow();
        let own = if is_short { Some(self.sort_slots(&keys.entries, limit)?) } else { None };
        let slots = own.as_deref().or(keys.sorted.as_deref()).unwrap_or_default();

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
