//! The 68 globals that every program starts with, a file for each topic.
//!
//! They are [`Native`]s in safe Rust, like a host's own. A few also use parts of the API that are
//! private to this crate, such as the roles that let the compiler turn `each` into a loop. None
//! looks another up by name, so a program that replaces one changes no other.

mod adapters;
mod characters;
mod checks;
mod compiling;
mod consumers;
mod conversion;
mod copying;
mod fibers;
mod files;
mod import;
mod lists;
mod numerals;
mod pieces;
mod printing;
mod ranges;
mod search;
mod sources;
mod system;
mod text;

use smallvec::SmallVec;

pub(crate) use characters::{encode_character, first_character};
pub(crate) use conversion::plain_form;
pub(crate) use copying::{give_joined, give_part};
pub use files::Files;
pub(crate) use import::{for_each_module, run_module};
pub(crate) use pieces::{PIECE, in_pieces, until_ended};
pub(crate) use search::Search;

use crate::{Failure, Native, Pointer, Scope, Str, Sym, Value};

/// The functions that start with no state.
static FUNCTIONS: [&[Native]; 13] = [
    &adapters::FUNCTIONS,
    &characters::FUNCTIONS,
    &checks::FUNCTIONS,
    &compiling::FUNCTIONS,
    &consumers::FUNCTIONS,
    &conversion::FUNCTIONS,
    &import::FUNCTIONS,
    &ranges::FUNCTIONS,
    &sources::FUNCTIONS,
    &system::FUNCTIONS,
    &text::FUNCTIONS,
    &fibers::FUNCTIONS,
    &printing::FUNCTIONS,
];

const CONSTANTS: [(&str, &str); 4] = [("N", "\n"), ("R", "\r"), ("L", "\r\n"), ("T", "\t")];

/// A fresh copy of the prelude.
pub(crate) fn globals<'vm>(
    scope: &mut Scope<'vm>,
) -> Result<Vec<(&'static str, Value<'vm>)>, Failure> {
    let mut globals = vec![("NULL", Pointer::NULL.into())];
    for (name, text) in CONSTANTS {
        globals.push((name, scope.sym(text)?.into()));
    }
    let cells = lists::state(scope)?;
    let with_state: [(&[Native], &[Value]); 2] =
        [(&lists::FUNCTIONS, &cells), (&system::CLOCK, &[dec(0.0)])];
    let stateless = FUNCTIONS.into_iter().map(|natives| (natives, &[][..]));
    for (natives, state) in stateless.chain(with_state) {
        for native in natives {
            globals.push((native.name(), scope.closure(native, state)?.into()));
        }
    }
    globals.push((fibers::TRACE.name(), scope.closure(&fibers::TRACE, &[Value::UDF])?.into()));
    Ok(globals)
}

/// A list of values that takes no allocation while it is short.
type Values<'vm> = SmallVec<[Value<'vm>; 16]>;

/// A Dec, or `udf` for a NaN.
fn dec<'vm>(number: f64) -> Value<'vm> {
    Value::dec(number).into()
}

/// An Int for a length or a position. No text or record is so long that one does not fit.
fn int<'vm>(count: usize) -> Value<'vm> {
    (count as i32).into()
}

/// Undoes [`int`].
fn count(value: Value) -> usize {
    value.get::<i32>().unwrap_or(0) as usize
}

/// The bytes of a Str or a Sym.
#[inline(always)]
pub(crate) fn text_of(value: Value<'_>) -> Option<&[u8]> {
    match value.get::<Str>() {
        Some(text) => Some(text.bytes()),
        None => value.get().map(Sym::bytes),
    }
}
