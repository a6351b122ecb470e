//! Conversion: `log`, `int`, `dec`, `str`, `sym`, `hex`, `oct` and `bin`.

use super::numerals::{Digits, Real, Whole, read};
use super::printing::{Purpose, print};
use super::{dec, in_pieces, text_of};
use crate::heap::{Interning, LONG_SYMBOL};
use crate::{Call, Closure, Failure, Native, Outcome, Scope, Str, Sym, Value, View};

pub const SYM: Native = Native::new("sym", 1, to_sym);

pub static FUNCTIONS: [Native; 8] = [
    Native::new("log", 1, to_log),
    Native::new("int", 1, to_int).with_shortcut(number_to_int),
    Native::new("dec", 1, to_dec).with_shortcut(number_to_dec),
    STR,
    SYM,
    Native::new("hex", 1, |call| from_digits(call, 16)),
    Native::new("oct", 1, |call| from_digits(call, 8)),
    Native::new("bin", 1, |call| from_digits(call, 2)),
];

const STR: Native = Native::new("str", 1, to_str);

/// A closure that does as `str`.
pub fn plain_form<'vm>(scope: &mut Scope<'vm>) -> Result<Closure<'vm>, Failure> {
    scope.closure(&STR, &[])
}

fn to_log<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let value = call.slot(0);
    call.give(match (value.view(), text_of(value)) {
        (View::Log(truth), _) => Some(truth),
        (View::Int(number), _) => Some(number != 0),
        (View::Dec(number), _) => Some(number != 0.0),
        (_, Some(b"true")) => Some(true),
        (_, Some(b"false")) => Some(false),
        _ => None,
    })
}

fn number_to_int(value: Value) -> Option<Value> {
    match value.get::<f64>() {
        Some(number) => Some(i32::try_from(number as i64).ok().into()),
        None => value.get::<i32>().map(Value::from),
    }
}

fn number_to_dec(value: Value) -> Option<Value> {
    value.get::<i32>().map(f64::from).or(value.get()).map(dec)
}

fn to_int<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    match call.slot(0).view() {
        View::Log(truth) => call.give(i32::from(truth)),
        View::Str(_) | View::Sym(_) => read(call, Whole::default()),
        _ => call.give(number_to_int(call.slot(0))),
    }
}

fn to_dec<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    match call.slot(0).view() {
        View::Log(truth) => call.give(dec(truth.into())),
        View::Str(_) | View::Sym(_) => read(call, Real::default()),
        _ => call.give(number_to_dec(call.slot(0))),
    }
}

fn to_str<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    match call.slot(0).get::<Str>() {
        Some(same) => call.give(same),
        None => print(call, 0, Purpose::Str),
    }
}

fn to_sym<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let value = call.slot(0);
    match value.get::<Str>().map(Str::bytes) {
        Some(text) if text.len() > LONG_SYMBOL => long_sym(call, text),
        Some(text) => call.sym(text).and_then(|symbol| call.give(symbol)),
        None if value.get::<Sym>().is_some() => call.give(value),
        None => print(call, 0, Purpose::Sym),
    }
}

#[cold]
fn long_sym<'vm>(call: &mut Call<'vm>, text: &[u8]) -> Outcome<'vm> {
    let mut work = Interning::new(text);
    call.push(Value::UDF)?;
    in_pieces(call, move |call| {
        let (text, so_far) = (text_of(call.slot(0)).unwrap_or_default(), call.slot(1).get());
        let (symbol, is_done) = call.intern_piece(&mut work, text, so_far)?;
        call.set_slot(1, symbol);
        Ok(is_done.then(|| symbol.into()))
    })
}

fn from_digits<'vm>(call: &mut Call<'vm>, base: u32) -> Outcome<'vm> {
    call.argument::<Str>(0, "str")?;
    read(call, Digits::new(base))
}
