//! Iterators over arguments and records: `seq`, `rseq`, `keys`, `vals` and `pairs`.
//!
//! An iterator is a native closure that keeps its place in its state.

use super::pieces::set_aside;
use super::{Values, count, int};
use crate::compile::Role;
use crate::heap::Sorter;
use crate::{Call, Failure, Native, Outcome, Record, Value};

pub static FUNCTIONS: [Native; 5] = [
    Native::new("seq", 0, seq).variadic(),
    Native::new("rseq", 1, rseq).with_role(Role::Run),
    Native::new("keys", 1, |call| field_iterator(call, &KEYS)),
    Native::new("vals", 1, |call| field_iterator(call, &VALS)),
    Native::new("pairs", 1, |call| field_iterator(call, &PAIRS)),
];

static SEQ: Native = Native::new("seq", 0, next_argument);
static RSEQ: Native = Native::new("seq", 0, next_in_run);
static KEYS: Native = Native::new("keys", 0, |call| {
    let [key, _] = next_field(call);
    call.give(key)
});
static VALS: Native = Native::new("vals", 0, |call| {
    let [_, value] = next_field(call);
    call.give(value)
});
static PAIRS: Native = Native::new("pairs", 0, |call| {
    let field = next_field(call);
    call.give_all(&field)
});

// The state of these iterators. `seq` has its arguments straight after the position.
const POSITION: usize = 0;
/// `nil` once the iterator has run out.
const RECORD: usize = 1;
/// Evenly spaced keys, such as an array's, need no list. They are a stretch, given by its next key,
/// the step to the one after, and how many are left. It comes when the position gets to its turn.
const STRETCH_KEY: usize = 2;
const STRETCH_STEP: usize = 3;
const STRETCH_LEFT: usize = 4;
const STRETCH_TURN: usize = 5;
const LISTED_KEYS: usize = 6;

/// Ends the call with a new iterator.
#[inline]
pub fn iterator<'vm>(
    call: &mut Call<'vm>,
    next: &'static Native,
    state: &[Value<'vm>],
) -> Outcome<'vm> {
    let closure = call.closure(next, state)?;
    call.give(closure)
}

/// Makes room for `more` values, or fails as the heap would.
pub fn reserve(values: &mut Values, more: usize) -> Result<(), Failure> {
    values.try_reserve(more).map_err(|_| Failure::refused())
}

fn seq<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let mut state = Values::from_slice(&[int(0)]);
    reserve(&mut state, call.slots().len())?;
    state.extend_from_slice(call.slots());
    iterator(call, &SEQ, &state)
}

fn next_argument<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let position = count(call.state(POSITION)) + 1;
    let value = call.state(POSITION + position);
    if value.is_udf() {
        return call.give(Value::NIL);
    }
    call.set_state(POSITION, int(position));
    call.give(value)
}

fn rseq<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let record: Record = call.argument(0, "vals")?;
    iterator(call, &RSEQ, &[int(0), record.into()])
}

fn next_in_run<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let position = call.state(POSITION);
    let value =
        call.state(RECORD).get::<Record>().map_or(Value::UDF, |record| record.get(position));
    if value.is_udf() {
        call.set_state(RECORD, Value::NIL);
        return call.give(Value::NIL);
    }
    call.set_state(POSITION, int(count(position) + 1));
    call.give(value)
}

fn field_iterator<'vm>(call: &mut Call<'vm>, next: &'static Native) -> Outcome<'vm> {
    if call.argument::<Record>(0, "rec")?.keys_to_sort() <= Sorter::PIECE {
        return list_keys(call, next);
    }
    // Looking at the heap may sort the keys, and must not change what the program allocates. So
    // the work is set aside even if there proves to be none.
    let mut sorter = Sorter::default();
    set_aside(
        call,
        Box::new(move |call| {
            let record = call.argument(0, "rec")?;
            call.sort_keys(record, &mut sorter)?.then(|| list_keys(call, next)).transpose()
        }),
    )
}

fn list_keys<'vm>(call: &mut Call<'vm>, next: &'static Native) -> Outcome<'vm> {
    let record: Record = call.argument(0, "rec")?;
    let mut state = Values::from_slice(&[int(0); LISTED_KEYS]);
    let (turn, mut stretch) = call.list_keys(record, |key| {
        reserve(&mut state, 1)?;
        state.push(key);
        Ok(())
    })?;
    if stretch.length == 0 {
        // A short array's keys were listed, but need not be kept.
        let is_item = |&(number, &key): &(usize, &Value)| key == int(number);
        let length = state[LISTED_KEYS..].iter().enumerate().take_while(is_item).count();
        state.drain(LISTED_KEYS..LISTED_KEYS + length);
        stretch.length = length as u32;
    }
    let [key, step, left] =
        [stretch.first, stretch.step as i32, stretch.length as i32].map(Value::from);
    state[RECORD..LISTED_KEYS].copy_from_slice(&[record.into(), key, step, left, int(turn)]);
    iterator(call, next, &state)
}

/// The next key that is still defined, and its value; two `nil`s if there is none.
#[inline]
fn next_field<'vm>(call: &mut Call<'vm>) -> [Value<'vm>; 2] {
    let Some(record) = call.state(RECORD).get::<Record>() else { return [Value::NIL; 2] };
    loop {
        let (position, left) = (count(call.state(POSITION)), count(call.state(STRETCH_LEFT)));
        let key = if left > 0 && call.state(POSITION) == call.state(STRETCH_TURN) {
            let [key, step] =
                [STRETCH_KEY, STRETCH_STEP].map(|at| call.state(at).get::<i32>().unwrap_or(0));
            call.set_state(STRETCH_KEY, key.wrapping_add(step));
            call.set_state(STRETCH_LEFT, int(left - 1));
            key.into()
        } else {
            call.set_state(POSITION, int(position + 1));
            call.state(LISTED_KEYS + position)
        };
        if key.is_udf() {
            call.set_state(RECORD, Value::NIL);
            return [Value::NIL; 2];
        }
        let value = record.get(key);
        if !value.is_udf() {
            return [key, value];
        }
        call.charge(1);
    }
}
