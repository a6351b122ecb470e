//! The parts of a text between its white space: `trim`, `words` and `lines`.

use super::text_argument;
use crate::prelude::{PIECE, give_part, text_of, until_ended};
use crate::{Call, Native, Outcome, Value};

pub static WORDS: Native = Native::new("words", 0, next_word);
pub static LINES: Native = Native::new("lines", 0, next_line);

// The state of these iterators.
/// `nil` once the iterator has run out.
const TEXT: usize = 0;
const OFFSET: usize = 1;

/// The bytes of the character that `text` starts with, if Unicode calls it white space; or else 0.
#[inline]
fn leading_space(text: &[u8]) -> usize {
    match text {
        [b'\t'..=b'\r' | b' ', ..] => 1,
        [0xC2, 0x85 | 0xA0, ..] => 2,
        [0xE1, 0x9A, 0x80, ..]
        | [0xE2, 0x80, 0x80..=0x8A | 0xA8 | 0xA9 | 0xAF, ..]
        | [0xE2, 0x81, 0x9F, ..]
        | [0xE3, 0x80, 0x80, ..] => 3,
        _ => 0,
    }
}

fn trailing_space(text: &[u8]) -> usize {
    let is_space = |&length: &usize| leading_space(&text[text.len() - length..]) == length;
    (1..=text.len().min(3)).find(is_space).unwrap_or(0)
}

pub fn trim<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let mut part = 0..text_argument(call, 0, "text")?.len();
    until_ended(call, move |call| {
        let text = text_argument(call, 0, "text")?;
        for rounds in 0..PIECE {
            match (leading_space(&text[part.clone()]), trailing_space(&text[part.clone()])) {
                (0, 0) => {
                    call.charge(rounds);
                    return give_part(call, call.slot(0), part.clone()).map(Some);
                }
                (0, length) => part.end -= length,
                (length, _) => part.start += length,
            }
        }
        Ok(None)
    })
}

pub fn iterate<'vm>(call: &mut Call<'vm>, next: &'static Native) -> Outcome<'vm> {
    text_argument(call, 0, "text")?;
    let state = [call.slot(0), 0.into()];
    let iterator = call.closure(next, &state)?;
    call.give(iterator)
}

fn offset(call: &Call) -> usize {
    call.state(OFFSET).get::<i32>().unwrap_or(0) as usize
}

/// Ends the call with the text from `start` to `end`. The next call goes on at `next`.
fn hand_out<'vm>(call: &mut Call<'vm>, start: usize, end: usize, next: usize) -> Outcome<'vm> {
    let read = next - offset(call);
    call.charge(read.min(PIECE) / 2);
    if start == next {
        call.set_state(TEXT, Value::NIL);
        call.set_state(OFFSET, 0);
        return call.give(Value::NIL);
    }
    call.set_state(OFFSET, next as i32);
    give_part(call, call.state(TEXT), start..end)
}

fn next_word<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (mut start, mut end) = (offset(call), offset(call));
    until_ended(call, move |call| {
        let text = text_of(call.state(TEXT)).unwrap_or_default();
        for _ in 0..PIECE {
            match leading_space(&text[end..]) {
                0 if end < text.len() => end += 1,
                length @ 1.. if start == end => (start, end) = (end + length, end + length),
                _ => return hand_out(call, start, end, end).map(Some),
            }
        }
        Ok(None)
    })
}

fn next_line<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (start, mut searched) = (offset(call), offset(call));
    until_ended(call, move |call| {
        let text = text_of(call.state(TEXT)).unwrap_or_default();
        let limit = text.len().min(searched + PIECE);
        if let Some(distance) = memchr::memchr(b'\n', &text[searched..limit]) {
            let feed = searched + distance;
            let end = feed - usize::from(text[start..feed].ends_with(b"\r"));
            return hand_out(call, start, end, feed + 1).map(Some);
        }
        searched = limit;
        (limit == text.len()).then(|| hand_out(call, start, limit, limit)).transpose()
    })
}
