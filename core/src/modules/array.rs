//! What `array.ten` is built on: the operations that must be quick, or that Ten cannot express.

use std::cmp::Ordering;

use super::math::as_number;
use super::text::compare_piece;
use crate::prelude::{PIECE, in_pieces, text_of};
use crate::{Call, Failure, Native, Outcome, Record, Value};

/// Two texts are compared at a go if either has at most this many bytes.
const SHORT_TEXT: usize = 1024;
const SHORT_STRETCH: usize = 16;

/// `iter.ten` has this one too.
pub const GATHER: Native = Native::new("gather", 0, gather).variadic();

pub static FUNCTIONS: [Native; 9] = [
    Native::new("length", 1, length),
    Native::new("push", 1, push).variadic(),
    Native::new("pop", 1, pop),
    Native::new("filled", 2, filled),
    GATHER,
    Native::new("transfer", 5, transfer),
    Native::new("compare", 2, compare),
    Native::new("mergePlain", 6, merge_plain),
    Native::new("sortShort", 4, sort_short),
];

fn length<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let array = call.argument(0, "a")?;
    let Some(items) = call.run_length(array)? else { return call.pause(length) };
    call.give(items as i32)
}

fn push<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let array = call.argument(0, "a")?;
    let Some(length) = call.run_length(array)? else { return call.pause(push) };
    for slot in 1..call.slots().len() {
        let value = call.slot(slot);
        call.define_item(array, length + slot - 1, value)?;
    }
    call.give(array)
}

fn pop<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let array: Record = call.argument(0, "a")?;
    let Some(length) = call.run_length(array)? else { return call.pause(pop) };
    let Some(last) = length.checked_sub(1) else { return call.give(Value::UDF) };
    let value = array.item(last);
    call.define(array, last as i32, Value::UDF)?;
    call.give(value)
}

/// What an iterator returned, as a number of values and one item that holds them.
fn gather<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (size, item) = match *call.slots() {
        ref values if values.iter().all(|value| value.is_nil()) => (0, Value::NIL),
        [only] => (1, only),
        ref several => {
            let size = several.len();
            let array = call.array_for(size)?;
            (0..size).try_for_each(|position| {
                let value = call.slot(position);
                call.define_item(array, position, value)
            })?;
            (size as i32, array.into())
        }
    };
    call.give_all(&[size.into(), item])
}

fn count_argument(call: &Call, slot: usize, name: &str) -> Result<usize, Failure> {
    usize::try_from(call.argument::<i32>(slot, name)?).map_err(|_| Failure::new("Negative length"))
}

fn filled<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (length, mut done) = (count_argument(call, 0, "n")?, 0);
    let array = call.array_for(length)?;
    call.set_slot(0, array);
    in_pieces(call, move |call| {
        let (array, value): (Record, _) = (call.argument(0, "a")?, call.slot(1));
        let end = length.min(done + PIECE);
        call.charge((end - done) / 2);
        (done..end).try_for_each(|position| call.define_item(array, position, value))?;
        done = end;
        Ok((done == length).then(|| array.into()))
    })
}

/// `transfer( source, from, target, to, count )` copies items, and returns `target`. The two
/// stretches may overlap.
fn transfer<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (from, to) = (count_argument(call, 1, "from")?, count_argument(call, 3, "to")?);
    let (count, mut done) = (count_argument(call, 4, "count")?, 0);
    in_pieces(call, move |call| {
        let (source, target): (Record, Record) = (call.argument(0, "a")?, call.argument(2, "a")?);
        let (end, is_backwards) = (count.min(done + PIECE), source == target && to > from);
        call.charge((end - done) / 2);
        for step in done..end {
            let distance = if is_backwards { count - 1 - step } else { step };
            call.define_item(target, to + distance, source.item(from + distance))?;
        }
        done = end;
        Ok((done == count).then(|| target.into()))
    })
}

/// The default order of two numbers or two short texts, which takes no time to speak of.
#[inline]
fn plain_order(left: Value, right: Value) -> Option<Ordering> {
    if let (Some(left), Some(right)) = (as_number(left), as_number(right)) {
        return left.partial_cmp(&right);
    }
    let (left, right) = (text_of(left)?, text_of(right)?);
    (left.len().min(right.len()) <= SHORT_TEXT).then(|| left.cmp(right))
}

/// Does as `merger` in `array.ten` would for the default order, several times as fast. At a pair
/// that has no plain order it gives up, with `false`; the source is still as it was.
fn merge_plain<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (from, middle) = (count_argument(call, 2, "from")?, count_argument(call, 3, "middle")?);
    let (to, mut left, mut right) = (count_argument(call, 4, "to")?, from, middle);
    in_pieces(call, move |call| {
        let (source, target): (Record, Record) = (call.argument(0, "a")?, call.argument(1, "a")?);
        let keys = call.slot(5).get::<Record>();
        let key = |item| keys.map_or(item, |keys| keys.get(item));
        let start = left + right - middle;
        let end = to.min(start + PIECE / 4);
        call.charge((end - start) * 4);
        for position in start..end {
            let (first, second) = (source.item(left), source.item(right));
            let is_left = match (left < middle, right < to) {
                (true, true) => match plain_order(key(first), key(second)) {
                    Some(order) => order.is_le(),
                    None => return Ok(Some(false.into())),
                },
                (has_left, _) => has_left,
            };
            (left, right) = (left + usize::from(is_left), right + usize::from(!is_left));
            call.define_item(target, position, if is_left { first } else { second })?;
        }
        Ok((end == to).then(|| true.into()))
    })
}

/// Sorts a short stretch in the default order by insertion, which saves most of the merges. It
/// changes nothing and gives `false` if the stretch is long, or has a pair with no plain order.
fn sort_short<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (from, to) = (count_argument(call, 1, "from")?, count_argument(call, 2, "to")?);
    let (array, keys) = (call.argument::<Record>(0, "a")?, call.slot(3).get::<Record>());
    let mut room = [(Value::NIL, Value::NIL); SHORT_STRETCH];
    let Some(sorted) = room.get_mut(..to.saturating_sub(from)) else { return call.give(false) };
    call.charge(sorted.len() * SHORT_STRETCH);
    for mut place in 0..sorted.len() {
        let item = array.item(from + place);
        let key = keys.map_or(item, |keys| keys.get(item));
        while place > 0 {
            match plain_order(sorted[place - 1].0, key) {
                Some(Ordering::Greater) => (sorted[place], place) = (sorted[place - 1], place - 1),
                Some(_) => break,
                None => return call.give(false),
            }
        }
        sorted[place] = (key, item);
    }
    for (position, &(_, item)) in (from..).zip(&*sorted) {
        call.define_item(array, position, item)?;
    }
    call.give(true)
}

/// The default order of two numbers or two texts, as -1, 0 or 1. For two arrays it gives `udf`.
fn compare<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (left, right) = (call.slot(0), call.slot(1));
    if let Some(order) = plain_order(left, right) {
        return call.give(order as i32);
    }
    if text_of(left).is_some() && text_of(right).is_some() {
        let mut offset = 0;
        return in_pieces(call, move |call| {
            let [left, right] = [0, 1].map(|slot| text_of(call.slot(slot)).unwrap_or_default());
            call.charge(left.len().min(PIECE) / 16);
            Ok(compare_piece(left, right, &mut offset).map(|order| (order as i32).into()))
        });
    }
    let (Some(left_record), Some(right_record)) = (left.get::<Record>(), right.get::<Record>())
    else {
        let [left, right] = [left, right].map(|value| call.vm.type_name(value.0));
        return Err(Failure::joined(&[b"Cannot order ", &left, b" and ", &right]));
    };
    // Records with nothing but named fields would all tie, and seem to have been sorted.
    for record in [left_record, right_record] {
        if record.item(0).is_udf() {
            call.charge(record.capacity() / 2);
            if record.count_fields(0..record.capacity()) > 0 {
                return Err(Failure::new("Cannot order a record that is not an array"));
            }
        }
    }
    call.give(Value::UDF)
}
