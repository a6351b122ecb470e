//! Looking for one text in another, in linear time and a piece at a time.

use std::cmp::Ordering;
use std::task::Poll;

use super::positions::{Positions, read_on};
use super::text_argument;
use crate::modules::optional;
use crate::prelude::{PIECE, find_bytes, in_pieces};
use crate::{Call, Outcome, Value};

/// The base of the rolling hash. Any large odd number would do.
const BASE: u64 = 0x0000_0100_0000_01B3;

#[derive(Default)]
pub struct Search {
    /// No match starts before this offset.
    pub start: usize,
    /// The rest is for a part too long to look for at a go. Its hash is compared with that of as
    /// many bytes of the text, which rolls along a byte at a time.
    hashed: usize,
    part_hash: u64,
    text_hash: u64,
    /// What the first of those bytes is multiplied by.
    weight: u64,
    /// How many bytes are known to match at `start`.
    matched: usize,
}

impl Search {
    pub fn from(start: usize) -> Search {
        Search { start, ..Search::default() }
    }

    /// Does a piece of the search. Its result is the offset of the first match, if there is one.
    #[inline(never)]
    pub fn advance(&mut self, text: &[u8], part: &[u8]) -> Poll<Option<usize>> {
        let rest = &text[self.start..];
        if rest.len() < part.len() {
            return Poll::Ready(None);
        }
        if part.len() > PIECE {
            return self.roll(text, part);
        }
        let window = &rest[..rest.len().min(PIECE + part.len())];
        match find_bytes(window, part) {
            None if window.len() < rest.len() => self.start += PIECE,
            found => return Poll::Ready(found.map(|offset| self.start + offset)),
        }
        Poll::Pending
    }

    fn roll(&mut self, text: &[u8], part: &[u8]) -> Poll<Option<usize>> {
        let extend = |hash: u64, byte: u8| hash.wrapping_mul(BASE).wrapping_add(byte.into());
        for _ in 0..PIECE {
            let rest = &text[self.start..];
            if self.hashed < part.len() {
                self.part_hash = extend(self.part_hash, part[self.hashed]);
                self.text_hash = extend(self.text_hash, rest[self.hashed]);
                self.weight = self.weight.wrapping_mul(BASE).max(1);
                self.hashed += 1;
            } else if self.matched == part.len() {
                return Poll::Ready(Some(self.start));
            } else if self.text_hash == self.part_hash && rest[self.matched] == part[self.matched] {
                self.matched += 1;
            } else if let Some(&next) = rest.get(part.len()) {
                let leaving = self.weight.wrapping_mul(rest[0].into());
                self.text_hash = extend(self.text_hash.wrapping_sub(leaving), next);
                (self.start, self.matched) = (self.start + 1, 0);
            } else {
                return Poll::Ready(None);
            }
        }
        Poll::Pending
    }
}

/// Compares a piece of two texts that are alike up to `offset`, which it moves on. `None` if
/// their order is still open.
pub fn compare_piece(left: &[u8], right: &[u8], offset: &mut usize) -> Option<Ordering> {
    let [left, right] = [left, right].map(|text| &text[*offset..text.len().min(*offset + PIECE)]);
    *offset += left.len().min(right.len());
    Some(left.cmp(right)).filter(|order| order.is_ne() || left.len() < PIECE)
}

pub fn find<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    text_argument(call, 0, "text")?;
    text_argument(call, 1, "part")?;
    let from = optional(call, 2, "from")?.unwrap_or(0);
    let Some(positions) = Positions::of_argument(call)? else { return read_on(call, find) };
    let start = positions.offset(positions.bound(from));
    search(call, start, |call, found| {
        let positions = Positions::of_argument(call).ok().flatten();
        positions.zip(found).map(|(positions, offset)| positions.position(offset) as i32).into()
    })
}

pub fn contains<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    search(call, 0, |_, found| found.is_some().into())
}

/// Looks for the second argument in the first, and ends the call with what `answer` makes of that.
#[inline(never)]
fn search<'vm>(
    call: &mut Call<'vm>,
    start: usize,
    answer: for<'any> fn(&mut Call<'any>, Option<usize>) -> Value<'any>,
) -> Outcome<'vm> {
    let mut search = Search::from(start);
    in_pieces(call, move |call| {
        let (text, part) = (text_argument(call, 0, "text")?, text_argument(call, 1, "part")?);
        let Poll::Ready(found) = search.advance(text, part) else { return Ok(None) };
        call.charge((found.unwrap_or(text.len()) - search.start + part.len()).min(PIECE) / 4);
        Ok(Some(answer(call, found)))
    })
}

#[derive(Clone, Copy)]
pub enum Place {
    Start,
    End,
    Whole,
}

/// Is the second argument at this place in the first?
#[inline(never)]
pub fn matches<'vm>(call: &mut Call<'vm>, place: Place) -> Outcome<'vm> {
    let mut offset = 0;
    in_pieces(call, move |call| {
        let names = if matches!(place, Place::Whole) { ["a", "b"] } else { ["text", "part"] };
        let (text, part) = (text_argument(call, 0, names[0])?, text_argument(call, 1, names[1])?);
        let candidate = match (place, text.len().checked_sub(part.len())) {
            (Place::Start, Some(_)) | (Place::Whole, Some(0)) => &text[..part.len()],
            (Place::End, Some(spare)) => &text[spare..],
            _ => return Ok(Some(false.into())),
        };
        call.charge(part.len().min(PIECE) / 16);
        Ok(compare_piece(candidate, part, &mut offset).map(|order| order.is_eq().into()))
    })
}
