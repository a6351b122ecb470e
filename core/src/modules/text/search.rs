//! Finding and comparing texts, a piece at a time.

use std::cmp::Ordering;
use std::task::Poll;

use super::positions::{Positions, read_on};
use super::text_argument;
use crate::modules::optional;
use crate::prelude::{PIECE, Search, in_pieces};
use crate::{Call, Outcome, Value};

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
