//! `std:record`: locking, and two uses of the one key order. The other files have the rest.
//!
//! Any two records list their keys in the same order, so walking them side by side finds what
//! they have in common in one pass, with no lookup.

mod labels;
mod whole;

use std::cmp::Ordering;

use crate::heap::{self, AnyRecord, Sorter, compare_keys};
use crate::prelude::in_pieces;
use crate::{Call, Data, Failure, Index, Native, NativeFn, Outcome, Record, Scope, Sym, Value};

/// How many fields make one piece of work.
const PIECE: usize = 2048;

/// Their state is the index of the runs that `diff` returns.
static FUNCTIONS: [Native; 9] = [
    Native::new("count", 1, whole::count),
    Native::new("copy", 1, whole::copy),
    Native::new("equal", 2, whole::equal),
    Native::new("lock", 1, lock),
    Native::new("locked", 1, |call| {
        let record: Record = call.argument(0, "rec")?;
        call.give(matches!(record.0, AnyRecord::Locked(_)))
    }),
    Native::new("merge", 2, |call| once_sorted(call, merge)),
    Native::new("diff", 2, |call| once_sorted(call, diff)),
    Native::new("bind", 2, labels::bind),
    Native::new("call", 2, labels::call_with_labels).variadic(),
];

pub fn load<'vm>(scope: &mut Scope<'vm>) -> Result<Record<'vm>, Failure> {
    let runs = scope.index(&[])?;
    super::exports(scope, &FUNCTIONS, &[runs.into()])
}

fn lock<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let record: Record = call.argument(0, "rec")?;
    call.charge(record.capacity());
    let locked = call.vm.heap.lock(record.0)?;
    call.give(Value::from_raw(locked.into()))
}

/// Goes on in `then` when both arguments' keys are in order, which for many takes several pieces.
fn once_sorted<'vm>(call: &mut Call<'vm>, then: NativeFn) -> Outcome<'vm> {
    let is_wide = |value: &Value| {
        value.0.as_record().is_some_and(|it| it.capacity() as usize > Sorter::PIECE)
    };
    if !call.slots().iter().any(is_wide) {
        return then(call);
    }
    let sorting = call.data("keys being sorted", (Sorter::default(), then))?;
    call.push(sorting)?;
    sort_more(call)
}

fn sort_more<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let sorting = call.slot(2).get().and_then(Data::payload::<(Sorter, NativeFn)>);
    let (sorter, then) = &mut *sorting.expect("the sorting is in the last slot").borrow_mut();
    for number in 0..2 {
        if let Some(record) = call.slot(number).get::<Record>()
            && !call.sort_keys(record, sorter)?
        {
            return call.pause(sort_more);
        }
    }
    then(call)
}

/// Each key of either record, in key order, with its value in both. One of them may be `udf`.
fn side_by_side<'vm>(
    call: &mut Call<'vm>,
    names: [&str; 2],
) -> Result<Vec<[Value<'vm>; 3]>, Failure> {
    let (first, second): (Record, Record) =
        (call.argument(0, names[0])?, call.argument(1, names[1])?);
    let (left, right) = (call.fields(first)?, call.fields(second)?);
    let mut rows = Vec::new();
    call.check_room((left.len() + right.len()).saturating_mul(size_of::<[Value; 3]>()))?;
    rows.try_reserve_exact(left.len() + right.len())?;
    let (mut left, mut right) = (&left[..], &right[..]);
    // Objects come last, and have no order outside one index. So they alone are looked up.
    let is_ordered = |key: Value| key.0.as_object().is_none() || key.get::<Sym>().is_some();
    loop {
        let order = match (left.first(), right.first()) {
            (None, None) => return Ok(rows),
            (Some(left), Some(right)) => compare_keys(left.0.0, right.0.0),
            (Some(_), None) => Ordering::Less,
            (None, Some(_)) => Ordering::Greater,
        };
        if order == Ordering::Greater {
            let (key, value) = right[0];
            if is_ordered(key) || first.0.public_get(key.0).is_udf() {
                rows.push([key, Value::UDF, value]);
            }
            right = &right[1..];
            continue;
        }
        let (key, value) = left[0];
        let other = if !is_ordered(key) {
            Value::from_raw(second.0.public_get(key.0))
        } else if order == Ordering::Equal {
            right.split_off_first().map_or(Value::UDF, |&(_, value)| value)
        } else {
            Value::UDF
        };
        rows.push([key, value, other]);
        left = &left[1..];
    }
}

fn merge<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let rows = side_by_side(call, ["a", "b"])?;
    let index = call.index_for(rows.iter().map(|&[key, ..]| key))?;
    let merged = call.record_on(index, &[])?;
    let fields = rows.iter().map(|&[key, a, b]| [key, if b.is_udf() { a } else { b }]);
    if rows.len() <= PIECE {
        call.charge(rows.len() * 8);
        for [key, value] in fields {
            call.define(merged, key, value)?;
        }
        return call.give(merged);
    }
    let waiting = call.data("fields to merge", ())?;
    for part in fields.rev().flatten() {
        call.push_member(waiting, part)?;
    }
    call.set_slot(0, merged);
    call.set_slot(1, waiting);
    in_pieces(call, |call| {
        let (merged, waiting): (Record, Data) = (call.argument(0, "a")?, call.argument(1, "b")?);
        for _ in 0..PIECE {
            let (Some(value), Some(key)) = (waiting.pop_member(), waiting.pop_member()) else {
                return Ok(Some(merged.into()));
            };
            call.define(merged, key, value)?;
        }
        Ok(None)
    })
}

fn diff<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let rows = side_by_side(call, ["rec", "shape"])?;
    let index: Index = call.expect(call.state(0), "index")?;
    let mut runs = [Value::UDF; 2];
    for (side, run) in runs.iter_mut().enumerate() {
        let mut keys: Vec<heap::Value> = Vec::new();
        keys.try_reserve_exact(rows.len())?;
        keys.extend(rows.iter().filter(|row| row[1 + side].is_udf()).map(|[key, ..]| key.0));
        *run = Value::from_raw(call.vm.heap.new_run(index.0, &keys)?.into());
    }
    call.charge(rows.len() * 4);
    call.give_all(&runs)
}
