//! Types and checks: `type`, `expect`, `assert` and `panic`.

use super::printing::{Purpose, print};
use super::text_of;
use crate::{Call, Form, Native, Outcome, Scope, Str, Sym, Value};

pub static FUNCTIONS: [Native; 4] = [
    Native::new("type", 1, type_of),
    Native::new("expect", 3, expect),
    Native::new("assert", 2, assert),
    Native::new("panic", 1, |call| print(call, 0, Purpose::Failure)),
];

const TAGGED: &str = "Rec:";

fn type_of<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let value = call.slot(0);
    let Some(tag) = call.type_tag(value) else {
        let name = call.sym(value.base_type())?;
        return call.give(name);
    };
    let start = call.sym(TAGGED)?;
    call.set_slot(0, start);
    call.push(tag)?;
    print(call, 0, Purpose::Sym)
}

fn expect<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let what = call.argument::<Str>(0, "what")?.bytes();
    let needed = call.argument::<Sym>(1, "type")?.bytes();
    let value = call.slot(2);
    call.charge(needed.len());
    if !has_type(call, value, needed) {
        return Err(call.wrong_type(value, what, needed));
    }
    call.give_all(&[])
}

fn has_type<'vm>(scope: &Scope<'vm>, value: Value<'vm>, needed: &[u8]) -> bool {
    match (needed.strip_prefix(TAGGED.as_bytes()), scope.type_tag(value)) {
        (Some(name), Some(tag)) => match text_of(tag) {
            Some(text) => text == name,
            // However huge the tag's text is, its start is enough to tell.
            None => scope.excerpt(tag, Form::Plain, name.len()) == name,
        },
        _ => needed == value.base_type().as_bytes(),
    }
}

fn assert<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    if !call.slot(0).is_false() {
        return call.give_all(&[]);
    }
    let start = call.str("Assertion Failed: ")?;
    call.set_slot(0, start);
    print(call, 0, Purpose::Failure)
}
