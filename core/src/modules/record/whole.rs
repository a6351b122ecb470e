//! `count`, `copy` and `equal`, which go through a record slot by slot and need no order of keys.

use rustc_hash::FxHashMap;

use crate::heap::{self, AnyRecord};
use crate::modules::text::compare_piece;
use crate::prelude::{PIECE, in_pieces};
use crate::{Call, Data, Failure, Outcome, Record, Str, Value};

/// How many slots make one piece of work, where each takes a lookup.
const SLOTS: usize = 4096;

pub fn count<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    if let AnyRecord::Open(record) = call.argument::<Record>(0, "rec")?.0 {
        return call.give(record.count() as i32);
    }
    let (mut slot, mut fields) = (0, 0);
    in_pieces(call, move |call| {
        let record: Record = call.argument(0, "rec")?;
        let end = record.capacity().min(slot + PIECE);
        call.charge((end - slot) / 4);
        (fields, slot) = (fields + record.count_fields(slot..end), end);
        Ok((end == record.capacity()).then(|| (fields as i32).into()))
    })
}

pub fn copy<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let original: Record = call.argument(0, "rec")?;
    match original.0 {
        AnyRecord::Open(_) => {}
        AnyRecord::Locked(_) => return super::lock(call),
        AnyRecord::Instance(instance) if instance.table().is_meta => {
            return Err(Failure::new("Cannot copy a type"));
        }
        AnyRecord::Instance(instance) => {
            let copy = call.vm.heap.new_instance(instance.descriptor())?;
            for field in 0..original.capacity() {
                copy.initialize(field, original.in_slot(field).0);
            }
            call.charge(original.capacity());
            return call.give(Value::from_raw(copy.into()));
        }
    }
    // With all its room from the start, the copy never has a reason to leave the index.
    let copy = call.record_with_room(original.index(), original.capacity())?;
    call.push(copy)?;
    let mut next = 0;
    in_pieces(call, move |call| {
        let (original, copy): (Record, Record) =
            (call.argument(0, "rec")?, call.argument(1, "copy")?);
        let end = original.capacity().min(next + SLOTS);
        call.charge((end - next) * 2);
        for slot in next..end {
            if let Some((key, value)) = original.field_in_slot(slot) {
                call.define(copy, key, value)?;
            }
        }
        next = end;
        Ok((end == original.capacity()).then(|| copy.into()))
    })
}

/// The slot of the `Dat` whose members are the pairs of values still to compare.
const PAIRS: usize = 2;

pub fn equal<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (pairs, mut comparison) = (call.data("values to compare", ())?, Comparison::default());
    for slot in 0..2 {
        let value = call.slot(slot);
        call.push_member(pairs, value)?;
    }
    call.push(pairs)?;
    in_pieces(call, move |call| {
        let pairs: Data = call.argument(PAIRS, "pairs")?;
        let verdict = comparison.advance(call, pairs)?;
        call.weigh(pairs, comparison.classes.bytes())?;
        Ok(verdict.map(Value::from))
    })
}

#[derive(Default)]
struct Comparison {
    /// How far the pair in the first two slots is compared, in slots or bytes. `None` between pairs.
    progress: Option<usize>,
    /// How many more fields the first of the pair has than the second, so far.
    surplus: isize,
    classes: Classes,
}

impl Comparison {
    /// Does a piece of the work. `None` if the answer is still open.
    #[inline(never)]
    fn advance<'vm>(
        &mut self,
        call: &mut Call<'vm>,
        pairs: Data<'vm>,
    ) -> Result<Option<bool>, Failure> {
        let mut effort = 0;
        while effort < SLOTS {
            if self.progress.is_none() {
                let (Some(b), Some(a)) = (pairs.pop_member(), pairs.pop_member()) else {
                    call.charge(effort * 2);
                    return Ok(Some(true));
                };
                call.set_slot(0, a);
                call.set_slot(1, b);
            }
            let (a, b, start) = (call.slot(0), call.slot(1), self.progress.unwrap_or(0));
            let is_alike = match (a.get::<Record>(), b.get::<Record>(), a.get(), b.get()) {
                _ if a == b => true,
                (Some(a), Some(b), ..) => {
                    effort += a.capacity().max(b.capacity()).min(SLOTS);
                    self.compare_records(call, pairs, a, b)?
                }
                (.., Some(a), Some(b)) => {
                    let (a, b, mut offset) = (Str::bytes(a), Str::bytes(b), start);
                    let order = compare_piece(a, b, &mut offset);
                    effort += (offset - start) / 16;
                    self.progress = order.is_none().then_some(offset);
                    a.len() == b.len() && order.is_none_or(|order| order.is_eq())
                }
                _ => false,
            };
            effort += 4;
            if !is_alike {
                call.charge(effort * 2);
                return Ok(Some(false));
            }
        }
        Ok(None)
    }

    /// Compares the keys in some slots, and lists the values. Tells whether no difference showed.
    fn compare_records<'vm>(
        &mut self,
        call: &mut Call<'vm>,
        pairs: Data<'vm>,
        a: Record<'vm>,
        b: Record<'vm>,
    ) -> Result<bool, Failure> {
        if self.progress.is_none() {
            if !are_of_one_type(a, b) {
                return Ok(false);
            }
            if !self.classes.join(a.0.into(), b.0.into())? {
                return Ok(true);
            }
        }
        let (start, slots) = (self.progress.unwrap_or(0), a.capacity().max(b.capacity()));
        let end = slots.min(start + SLOTS);
        for slot in start..end {
            self.surplus -= isize::from(!b.in_slot(slot).is_udf());
            let Some((key, value)) = a.field_in_slot(slot) else { continue };
            self.surplus += 1;
            let other = b.get(key);
            if value != other {
                call.push_member(pairs, value)?;
                call.push_member(pairs, other)?;
            }
        }
        self.progress = (end < slots).then_some(end);
        Ok(end < slots || self.surplus == 0)
    }
}

/// Locking changes no type. A declared type is equal only to itself.
fn are_of_one_type(a: Record, b: Record) -> bool {
    match (a.0, b.0) {
        (AnyRecord::Instance(a), AnyRecord::Instance(b)) => {
            a.descriptor() == b.descriptor() && !a.table().is_meta
        }
        (AnyRecord::Instance(_), _) | (_, AnyRecord::Instance(_)) => false,
        _ => true,
    }
}

/// Sets of records that are taken to be equal, as their comparison has begun. Two of one set need
/// not be compared again, which ends cycles and keeps the cost linear where parts are shared.
#[derive(Default)]
struct Classes {
    joins: usize,
    /// From a record's bits to those of another of its set, nearer to the one that stands for it.
    /// It is many small maps, since a large one would grow in one long step.
    parents: Vec<FxHashMap<u64, u64>>,
}

impl Classes {
    /// Most values are small and have no cycle, so the first few joins are not kept.
    const FORGOTTEN: usize = 256;
    const MAPS: usize = 256;

    fn bytes(&self) -> usize {
        self.joins.saturating_sub(Classes::FORGOTTEN) * size_of::<(u64, u64)>()
    }

    fn map(&mut self, record: u64) -> &mut FxHashMap<u64, u64> {
        &mut self.parents[(record >> 14) as usize % Classes::MAPS]
    }

    fn representative(&mut self, mut record: u64) -> u64 {
        while let Some(&parent) = self.map(record).get(&record) {
            // Skipping a generation keeps the chains short.
            let Some(&grandparent) = self.map(parent).get(&parent) else { return parent };
            self.map(record).entry(record).and_modify(|parent| *parent = grandparent);
            record = grandparent;
        }
        record
    }

    /// Puts two records in one set, and tells whether they were not in one already.
    fn join(&mut self, a: heap::Value, b: heap::Value) -> Result<bool, Failure> {
        if self.joins >= Classes::FORGOTTEN {
            self.parents.resize_with(Classes::MAPS, FxHashMap::default);
            let (a, b) = (self.representative(a.bits()), self.representative(b.bits()));
            if a == b {
                return Ok(false);
            }
            self.map(a).try_reserve(1)?;
            self.map(a).insert(a, b);
        }
        self.joins += 1;
        Ok(true)
    }
}
