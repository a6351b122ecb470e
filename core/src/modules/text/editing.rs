//! New texts from old: `replace`, `repeat`, `reverse`, `upper` and `lower`.

use std::task::Poll;

use super::{boundary, text_argument};
use crate::modules::builder::give_built;
use crate::prelude::Search;
use crate::prelude::{PIECE, first_character};
use crate::{Call, Failure, Outcome};

/// The small form of `Σ` depends on the letters around it, past any combining marks. This many
/// bytes hold the 30 marks that Unicode's stream-safe format allows, and the letter.
const CASE_CONTEXT: usize = 128;

pub fn replace<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (mut search, mut copied) = (Search::default(), 0);
    give_built(
        call,
        Box::new(move |call, built| {
            let (text, old) = (text_argument(call, 0, "text")?, text_argument(call, 1, "old")?);
            let new = text_argument(call, 2, "new")?;
            let found = match search.start <= text.len() {
                true => search.advance(text, old),
                false => Poll::Ready(None),
            };
            let end = match found {
                Poll::Ready(Some(offset)) => offset,
                Poll::Ready(None) => text.len().min(copied + PIECE),
                Poll::Pending => search.start,
            };
            built.add(&text[copied..end])?;
            built.effort += old.len();
            copied = end;
            match found {
                Poll::Ready(Some(_)) => {
                    built.add_slot(2, new.len());
                    copied += old.len();
                    // An empty text is found once between each two characters, and at both ends.
                    let is_stuck = old.is_empty();
                    search = Search::from(if is_stuck {
                        boundary(text, end + 1).max(end + 1)
                    } else {
                        copied
                    });
                }
                Poll::Ready(None) => search.start = usize::MAX,
                Poll::Pending => {}
            }
            Ok(found == Poll::Ready(None) && copied == text.len())
        }),
    )
}

pub fn repeat<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let unit = text_argument(call, 0, "text")?.len();
    let times = usize::try_from(call.argument::<i32>(1, "n")?);
    let length = unit.saturating_mul(times.map_err(|_| Failure::new("Negative repeat count"))?);
    call.check_room(length)?;
    give_built(
        call,
        Box::new(move |_, built| {
            let made = built.text.len();
            if made == 0 {
                built.text.try_reserve_exact(length)?;
                built.add_slot(0, unit.min(length));
                return Ok(length <= unit);
            }
            // What is made so far is copied, so a short text doubles at each step.
            let start = made % unit;
            let more = (made - start).min(length - made).min(PIECE);
            built.reserve(more)?;
            built.text.extend_from_within(start..start + more);
            Ok(made + more == length)
        }),
    )
}

pub fn reverse<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    give_built(
        call,
        Box::new(|call, built| {
            let (text, made) = (text_argument(call, 0, "text")?, built.text.len());
            let end = text.len() - made;
            let start = if end > PIECE { boundary(text, end - PIECE) } else { 0 };
            // Each character is turned round, and then the whole piece, which rights them again.
            built.add(&text[start..end])?;
            let (piece, mut offset) = (&mut built.text[made..], 0);
            while offset < piece.len() {
                let (_, length) = first_character(&piece[offset..])?;
                piece[offset..offset + length].reverse();
                offset += length;
            }
            piece.reverse();
            Ok(start == 0)
        }),
    )
}

#[inline(never)]
pub fn change_case<'vm>(call: &mut Call<'vm>, change: fn(&str) -> String) -> Outcome<'vm> {
    let changed = move |text: &[u8]| {
        let mut result = Vec::new();
        for chunk in text.utf8_chunks() {
            result.extend_from_slice(change(chunk.valid()).as_bytes());
            result.extend_from_slice(chunk.invalid());
        }
        result
    };
    let mut start: usize = 0;
    give_built(
        call,
        Box::new(move |call, built| {
            let text = text_argument(call, 0, "text")?;
            let end = boundary(text, start + PIECE);
            let before = if start == 0 { 0 } else { boundary(text, start - CASE_CONTEXT) };
            let after = boundary(text, end + CASE_CONTEXT);
            let all = changed(&text[before..after]);
            let [head, tail] = [before..start, end..after].map(|part| changed(&text[part]).len());
            built.add(&all[head..all.len() - tail])?;
            start = end;
            Ok(end == text.len())
        }),
    )
}
