//! `std:json`. Neither direction recurses, so nesting is limited only by the heap.

mod parse;
mod tokens;
mod write;

use std::rc::Rc;

use super::exports;
use crate::bytecode::{Site, Source, Span};
use crate::heap::Birthplace;
use crate::{Call, Failure, Index, Native, Record, Scope};

/// Their state is the index of the records that `parse` makes from `[]`.
static FUNCTIONS: [Native; 2] =
    [Native::new("parse", 1, parse::parse), Native::new("write", 1, write::write).variadic()];

pub fn load<'vm>(scope: &mut Scope<'vm>) -> Result<Record<'vm>, Failure> {
    // The index gets a constructor of its own, since that stays with a record through `sep`.
    let source = Rc::new(Source::new("std:json", b"[]"));
    let site = Some(Rc::new(Site { source, span: Span { start: 0, end: 2 } }));
    let empty_arrays =
        scope.vm.heap.new_index(&[], Birthplace { site, ..Birthplace::default() })?;
    exports(scope, &FUNCTIONS, &[Index::from_raw(empty_arrays).into()])
}

fn empty_arrays<'vm>(call: &Call<'vm>) -> Result<Index<'vm>, Failure> {
    call.expect(call.state(0), "index")
}

fn was_empty_array(call: &Call, record: Record) -> Result<bool, Failure> {
    let site = |index: Index| index.0.birthplace.site.as_ref().map(Rc::as_ptr);
    Ok(site(record.index()) == site(empty_arrays(call)?))
}

/// The characters that have an escape of one letter, each with that letter.
const ESCAPES: [(u8, u8); 8] = [
    (b'"', b'"'),
    (b'\\', b'\\'),
    (b'/', b'/'),
    (0x08, b'b'),
    (0x0C, b'f'),
    (b'\n', b'n'),
    (b'\r', b'r'),
    (b'\t', b't'),
];

/// How many bytes at the start of `text` are ASCII that a JSON string holds as it is.
#[inline]
fn plain_length(text: &[u8]) -> usize {
    let is_special = |&byte: &u8| !matches!(byte, b' '..=0x7F) || matches!(byte, b'"' | b'\\');
    text.iter().position(is_special).unwrap_or(text.len())
}

/// The length of the character beyond ASCII that `text` starts with, if it is strictly UTF-8.
fn wide_length(text: &[u8]) -> Option<usize> {
    let length = text.first()?.leading_ones() as usize;
    str::from_utf8(text.get(..length)?).is_ok_and(|it| !it.is_empty()).then_some(length)
}
