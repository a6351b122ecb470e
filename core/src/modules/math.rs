//! `std:math`. The functions of Decs come from `libm`, so every build gives the same bits.

use std::cmp::Ordering;
use std::f64::consts::{E, PI};

use super::{complaint, exports, optional};
use crate::{Call, Failure, Native, Outcome, Record, Scope, Value};

/// A function of one number. `$answer` gives `None` where it must fail, as `$fail` then does.
macro_rules! unary {
    ($name:literal, $answer:expr, $fail:expr) => {
        Native::new($name, 1, |call| {
            let answer: fn(Value) -> Option<Value> = $answer;
            give_or_fail(call, answer, $fail)
        })
        .with_shortcut($answer)
    };
}

macro_rules! to_dec {
    ($name:literal, $function:path) => {
        unary!($name, |x| Value::dec($function(as_number(x)?)), not_a_number)
    };
}

macro_rules! to_int {
    ($name:literal, $function:path) => {
        unary!($name, |x| as_int($function(as_number(x)?) as i64), too_large)
    };
}

static FUNCTIONS: [Native; 24] = [
    to_dec!("sqrt", libm::sqrt),
    to_dec!("exp", libm::exp),
    to_dec!("ln", libm::log),
    to_dec!("log2", libm::log2),
    to_dec!("log10", libm::log10),
    to_dec!("sin", libm::sin),
    to_dec!("cos", libm::cos),
    to_dec!("tan", libm::tan),
    to_dec!("asin", libm::asin),
    to_dec!("acos", libm::acos),
    to_dec!("atan", libm::atan),
    Native::new("atan2", 2, |call| of_two(call, ["y", "x"], libm::atan2)),
    Native::new("hypot", 2, |call| of_two(call, ["x", "y"], libm::hypot)),
    to_int!("floor", libm::floor),
    to_int!("ceil", libm::ceil),
    to_int!("round", libm::round),
    unary!("abs", magnitude, too_large),
    Native::new("min", 1, |call| extreme(call, Ordering::Less)).variadic().with_shortcut(itself),
    Native::new("max", 1, |call| extreme(call, Ordering::Greater)).variadic().with_shortcut(itself),
    Native::new("clamp", 3, clamp),
    Native::new("gcd", 2, gcd),
    Native::new("mod", 2, modulo),
    Native::new("random", 2, random),
    Native::new("seed", 0, seed).variadic(),
];

pub fn load<'vm>(scope: &mut Scope<'vm>) -> Result<Record<'vm>, Failure> {
    let module = exports(scope, &FUNCTIONS, &[])?;
    let constants: [(&str, Value); 4] = [
        ("pi", Value::dec(PI).into()),
        ("e", Value::dec(E).into()),
        ("maxInt", i32::MAX.into()),
        ("minInt", i32::MIN.into()),
    ];
    for (name, value) in constants {
        let name = scope.sym(name)?;
        scope.define(module, name, value)?;
    }
    Ok(module)
}

/// An Int or a Dec. A double holds every Int exactly.
#[inline]
pub fn as_number(value: Value) -> Option<f64> {
    value.get::<i32>().map(f64::from).or(value.get())
}

fn as_int<'vm>(number: i64) -> Option<Value<'vm>> {
    i32::try_from(number).ok().map(Value::from)
}

fn number_argument(call: &Call, slot: usize, name: &str) -> Result<f64, Failure> {
    let value = call.slot(slot);
    as_number(value).ok_or_else(|| call.wrong_type(value, name.as_bytes(), b"Int or Dec"))
}

/// A later argument, which must be of the first one's type.
fn like_the_first(call: &Call, slot: usize, name: &str) -> Result<f64, Failure> {
    match call.slot(0).get::<i32>() {
        Some(_) => call.argument::<i32>(slot, name).map(f64::from),
        None => call.argument(slot, name),
    }
}

fn not_a_number() -> Failure {
    Failure::new("Result is NaN")
}

fn too_large() -> Failure {
    Failure::new("Number is too large for an Int")
}

#[inline(never)]
fn give_or_fail<'vm>(
    call: &mut Call<'vm>,
    answer: fn(Value) -> Option<Value>,
    failure: fn() -> Failure,
) -> Outcome<'vm> {
    number_argument(call, 0, "x")?;
    call.give(answer(call.slot(0)).ok_or_else(failure)?)
}

#[inline(never)]
fn of_two<'vm>(
    call: &mut Call<'vm>,
    names: [&str; 2],
    function: fn(f64, f64) -> f64,
) -> Outcome<'vm> {
    let result = function(number_argument(call, 0, names[0])?, number_argument(call, 1, names[1])?);
    call.give(Value::dec(result).ok_or_else(not_a_number)?)
}

fn magnitude(value: Value) -> Option<Value> {
    match value.get::<i32>() {
        Some(number) => number.checked_abs().map(Value::from),
        None => Value::dec(value.get::<f64>()?.abs()),
    }
}

/// The least or the greatest of one number.
fn itself(value: Value) -> Option<Value> {
    as_number(value).map(|_| value)
}

/// The first argument that no other lies `beyond`.
#[inline(never)]
fn extreme<'vm>(call: &mut Call<'vm>, beyond: Ordering) -> Outcome<'vm> {
    let (mut best, mut best_slot) = (number_argument(call, 0, "x")?, 0);
    for slot in 1..call.slots().len() {
        let number = like_the_first(call, slot, "xs")?;
        if number.partial_cmp(&best) == Some(beyond) {
            (best, best_slot) = (number, slot);
        }
    }
    call.give(call.slot(best_slot))
}

fn clamp<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let number = number_argument(call, 0, "x")?;
    let (low, high) = (like_the_first(call, 1, "low")?, like_the_first(call, 2, "high")?);
    if low > high {
        return Err(complaint("Given 'low' is larger than 'high': % and %", &call.slots()[1..]));
    }
    call.give(call.slot(match number {
        _ if number < low => 1,
        _ if number > high => 2,
        _ => 0,
    }))
}

fn gcd<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (a, b): (i32, i32) = (call.argument(0, "a")?, call.argument(1, "b")?);
    let (mut a, mut b) = (a.unsigned_abs(), b.unsigned_abs());
    while b != 0 {
        (a, b) = (b, a % b);
    }
    call.give(as_int(a.into()).ok_or_else(too_large)?)
}

fn modulo<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (a, b): (i32, i32) = (call.argument(0, "a")?, call.argument(1, "b")?);
    if b == 0 {
        return Err(Failure::new("Division by zero"));
    }
    let remainder = a.wrapping_rem(b);
    call.give(if remainder != 0 && (remainder < 0) != (b < 0) { remainder + b } else { remainder })
}

/// Shared programs depend on this sequence, so it must never change.
fn random<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (from, to): (i32, i32) = (call.argument(0, "from")?, call.argument(1, "to")?);
    if from >= to {
        return Err(complaint("Range from % up to % is empty", call.slots()));
    }
    let size = u64::from(to.abs_diff(from));
    // The draws past the last whole multiple of the size would favour the low results.
    let fair = u64::MAX - u64::MAX % size;
    loop {
        let draw = call.random_bits();
        if draw < fair {
            return call.give(from.wrapping_add_unsigned((draw % size) as u32));
        }
    }
}

fn seed<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let seed = match optional::<i32>(call, 0, "n")? {
        Some(given) => given as u64,
        None => call.host().seed(),
    };
    call.restart_random(seed);
    call.charge(100);
    call.give_all(&[])
}
