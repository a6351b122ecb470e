//! Text as bytes: `blen`, `bsub`, `bcmp`, `bytes` and `split`.

use std::cmp::Ordering;
use std::task::Poll;

use super::copying::give_part;
use super::pieces::{PIECE, until_ended};
use super::search::Search;
use super::sources::iterator;
use super::{count, in_pieces, int};
use crate::{Call, Failure, Native, Outcome, Str, Sym, Value};

pub const BSUB: Native = Native::new("bsub", 2, bsub);

pub static FUNCTIONS: [Native; 5] = [
    Native::new("blen", 1, |call| call.give(int(call.argument::<Str>(0, "str")?.bytes().len())))
        .with_shortcut(|value| Some(int(value.get::<Str>()?.bytes().len()))),
    BSUB,
    Native::new("bcmp", 3, bcmp),
    Native::new("bytes", 1, |call| text_iterator(call, &BYTES)),
    Native::new("split", 2, split),
];

static BYTES: Native = Native::new("bytes", 0, next_byte);
static SPLIT: Native = Native::new("split", 0, next_piece);

// The state of an iterator over a text.
const TEXT: usize = 0;
pub const POSITION: usize = 1;
const SEPARATOR: usize = 2;

pub fn too_short() -> Failure {
    Failure::new("Given 'n' is larger than string length")
}

fn bsub<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (text, wanted): (Str, i32) = (call.argument(0, "str")?, call.argument(1, "n")?);
    give_end(call, text, wanted.unsigned_abs() as usize, wanted < 0)
}

/// Ends the call with the first or the last `length` bytes of `text`.
pub fn give_end<'vm>(
    call: &mut Call<'vm>,
    text: Str<'vm>,
    length: usize,
    is_last: bool,
) -> Outcome<'vm> {
    let spare = text.bytes().len().checked_sub(length).ok_or_else(too_short)?;
    let start = if is_last { spare } else { 0 };
    give_part(call, text.into(), start..start + length)
}

/// The arguments of `bcmp` and `ccmp`.
pub fn comparison<'vm>(call: &Call<'vm>) -> Result<(&'vm [u8], Sym<'vm>, &'vm [u8]), Failure> {
    Ok((
        call.argument::<Str>(0, "str1")?.bytes(),
        call.argument(1, "opr")?,
        call.argument::<Str>(2, "str2")?.bytes(),
    ))
}

/// Whether `order` is what `operator` asks for; `udf` if that is no operator.
pub fn verdict(order: Ordering, operator: Sym<'_>) -> Value<'_> {
    match operator.bytes() {
        b"<" => order.is_lt().into(),
        b"<=" => order.is_le().into(),
        b">" => order.is_gt().into(),
        b">=" => order.is_ge().into(),
        b"=" => order.is_eq().into(),
        b"~=" => order.is_ne().into(),
        _ => Value::UDF,
    }
}

/// Up to `length` bytes from `start` on.
fn window(text: &[u8], start: usize, length: usize) -> &[u8] {
    let rest = text.get(start..).unwrap_or_default();
    &rest[..rest.len().min(length)]
}

fn bcmp<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let mut position = 0;
    in_pieces(call, move |call| {
        let (left, operator, right) = comparison(call)?;
        let (left, right) = (window(left, position, PIECE), window(right, position, PIECE));
        let order = left.cmp(right);
        position += PIECE;
        call.charge(left.len() / 16);
        Ok((order.is_ne() || left.len() < PIECE).then(|| verdict(order, operator)))
    })
}

pub fn text_iterator<'vm>(call: &mut Call<'vm>, next: &'static Native) -> Outcome<'vm> {
    let text: Str = call.argument(0, "str")?;
    iterator(call, next, &[text.into(), int(0)])
}

/// The text that an iterator is over, and how far it has come.
#[inline]
pub fn text_and_position<'vm>(call: &Call<'vm>) -> (&'vm [u8], usize) {
    (call.state(TEXT).get().map_or(&[], Str::bytes), count(call.state(POSITION)))
}

fn next_byte<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (text, position) = text_and_position(call);
    let Some(&byte) = text.get(position) else { return call.give(Value::NIL) };
    call.set_state(POSITION, int(position + 1));
    call.give(i32::from(byte))
}

fn split<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (text, separator): (Str, Str) = (call.argument(0, "str")?, call.argument(1, "sep")?);
    if separator.bytes().is_empty() {
        return Err(Failure::new("Empty separator"));
    }
    iterator(call, &SPLIT, &[text.into(), int(0), separator.into()])
}

fn next_piece<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let mut search = Search::default();
    until_ended(call, move |call| {
        // The text is let go of when the last piece is handed out.
        let (Some(text), Some(separator)) =
            (call.state(TEXT).get::<Str>(), call.state(SEPARATOR).get().map(Str::bytes))
        else {
            return call.give(Value::NIL).map(Some);
        };
        let start = count(call.state(POSITION));
        let Poll::Ready(found) = search.advance(&text.bytes()[start..], separator) else {
            return Ok(None);
        };
        let end = found.map_or(text.bytes().len(), |offset| start + offset);
        call.charge((end - start - search.start + separator.len()).min(PIECE) / 4);
        match found {
            Some(_) => call.set_state(POSITION, int(end + separator.len())),
            None => call.set_state(TEXT, Value::NIL),
        }
        give_part(call, text.into(), start..end).map(Some)
    })
}
