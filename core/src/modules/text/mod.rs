//! `std:text`. A text is a Str or a Sym, and positions count its characters.

mod editing;
mod format;
mod parts;
mod positions;
mod search;
mod spec;

use super::exports;
use crate::prelude::{plain_form, text_of};
use crate::{Call, Failure, Native, Record, Scope};

pub use search::compare_piece;

/// Their state is the prelude's `str`, by which `format` gets a record's plain form.
static FUNCTIONS: [Native; 16] = [
    Native::new("format", 1, format::format).variadic(),
    Native::new("slice", 2, positions::slice).variadic(),
    Native::new("at", 2, positions::at),
    Native::new("find", 2, search::find).variadic(),
    Native::new("contains", 2, search::contains),
    Native::new("startsWith", 2, |call| search::matches(call, search::Place::Start)),
    Native::new("endsWith", 2, |call| search::matches(call, search::Place::End)),
    Native::new("equal", 2, |call| search::matches(call, search::Place::Whole)),
    Native::new("replace", 3, editing::replace),
    Native::new("repeat", 2, editing::repeat),
    Native::new("reverse", 1, editing::reverse),
    Native::new("upper", 1, |call| editing::change_case(call, str::to_uppercase)),
    Native::new("lower", 1, |call| editing::change_case(call, str::to_lowercase)),
    Native::new("trim", 1, parts::trim),
    Native::new("words", 1, |call| parts::iterate(call, &parts::WORDS)),
    Native::new("lines", 1, |call| parts::iterate(call, &parts::LINES)),
];

pub fn load<'vm>(scope: &mut Scope<'vm>) -> Result<Record<'vm>, Failure> {
    let plain_form = plain_form(scope)?;
    exports(scope, &FUNCTIONS, &[plain_form.into()])
}

/// The bytes of an argument that must be a text.
pub fn text_argument<'vm>(call: &Call<'vm>, slot: usize, name: &str) -> Result<&'vm [u8], Failure> {
    let value = call.slot(slot);
    text_of(value).ok_or_else(|| call.wrong_type(value, name.as_bytes(), b"Str or Sym"))
}

/// Does a character start with this byte? The other bytes of UTF-8 all start with the bits 10.
fn starts_character(byte: u8) -> bool {
    byte >> 6 != 0b10
}

fn count_characters(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| starts_character(byte)).count()
}

/// The offset of the character that has `count` before it, or the length if there is none.
fn skip_characters(text: &[u8], count: usize) -> usize {
    let mut starts = (0..text.len()).filter(|&offset| starts_character(text[offset]));
    starts.nth(count).unwrap_or(text.len())
}

/// The nearest offset from `offset` on at which the text can be cut without splitting a character.
fn boundary(text: &[u8], offset: usize) -> usize {
    let rest = text.get(offset..).unwrap_or_default();
    text.len().min(offset + skip_characters(&rest[..rest.len().min(3)], 0))
}
