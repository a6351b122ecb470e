//! `irange` and `drange`. A range that reaches or passes its end is set to it, and stays there.

use super::dec;
use super::sources::iterator;
use crate::compile::Role;
use crate::{Call, Failure, FromValue, Native, Outcome, Value};

pub static FUNCTIONS: [Native; 2] = [
    Native::new("irange", 2, irange).variadic().with_role(Role::IntRange),
    Native::new("drange", 2, drange).variadic(),
];

static IRANGE: Native = Native::new("irange", 0, next_int);
static DRANGE: Native = Native::new("drange", 0, next_dec);

/// The start, end and step that the arguments ask for.
fn bounds<'vm, T>(call: &Call<'vm>, bad_step: &str) -> Result<[T; 3], Failure>
where
    T: FromValue<'vm> + From<i8> + PartialOrd,
{
    let (start, end): (T, T) = (call.argument(0, "start")?, call.argument(1, "end")?);
    let step = match call.slot(2) {
        Value::UDF => T::from(if start < end { 1 } else { -1 }),
        given => given.get().ok_or_else(|| Failure::new(bad_step))?,
    };
    if start != end && step.partial_cmp(&T::from(0)) != end.partial_cmp(&start) {
        return Err(Failure::new("Range does not progress"));
    }
    Ok([start, end, step])
}

/// The next value, the end and the step, unless the range has run out.
#[inline]
fn remaining<'vm, T: FromValue<'vm> + PartialEq>(call: &Call<'vm>) -> Option<[T; 3]> {
    let (next, end, step) = (call.state(0).get()?, call.state(1).get()?, call.state(2).get()?);
    (next != end).then_some([next, end, step])
}

fn irange<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let state = bounds::<i32>(call, "IRange step has non-Int type")?;
    iterator(call, &IRANGE, &state.map(Value::from))
}

fn next_int<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let Some([value, end, step]) = remaining::<i32>(call) else { return call.give(Value::NIL) };
    let next = value.saturating_add(step);
    call.set_state(0, if step > 0 { next.min(end) } else { next.max(end) });
    call.give(value)
}

fn drange<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let state = bounds::<f64>(call, "DRange step has non-Dec type")?;
    iterator(call, &DRANGE, &state.map(dec))
}

fn next_dec<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let Some([value, end, step]) = remaining::<f64>(call) else { return call.give(Value::NIL) };
    // Given a NaN, `min` and `max` choose the other number, which ends the range.
    let next = value + step;
    call.set_state(0, dec(if step > 0.0 { next.min(end) } else { next.max(end) }));
    call.give(dec(value))
}
