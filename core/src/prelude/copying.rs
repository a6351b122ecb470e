//! Returning a new Str. Even copying one can take long, so a long one is filled a piece at a time.

use std::ops::Range;

use super::pieces::PIECE;
use super::{in_pieces, text_of};
use crate::{Call, Outcome, Str, Value};

const MOST_AT_ONCE: usize = 16 * PIECE;

/// Ends the call with a new Str of part of `whole`, which must be a text.
#[inline]
pub fn give_part<'vm>(call: &mut Call<'vm>, whole: Value<'vm>, part: Range<usize>) -> Outcome<'vm> {
    if part.len() <= MOST_AT_ONCE {
        let text = call.str(&text_of(whole).unwrap_or_default()[part])?;
        return call.give(text);
    }
    call.push(whole)?;
    give_long(call, Vec::new(), call.slots().len() - 1, part)
}

/// Ends the call with a new Str of `head` and then the slots from `first` on, which must be texts.
pub fn give_joined<'vm>(call: &mut Call<'vm>, head: Vec<u8>, first: usize) -> Outcome<'vm> {
    let mut pieces = vec![&head[..]];
    for &slot in &call.slots()[first..] {
        pieces.extend(text_of(slot));
    }
    let length = pieces.iter().map(|piece| piece.len()).fold(0, usize::saturating_add);
    if length <= MOST_AT_ONCE {
        let text = call.concat(&pieces)?;
        return call.give(text);
    }
    give_long(call, head, first, 0..length)
}

/// Copies a `part` of `head` and the slots from `slot` on. It starts at 0, unless `head` is empty.
#[cold]
fn give_long<'vm>(
    call: &mut Call<'vm>,
    mut head: Vec<u8>,
    mut slot: usize,
    part: Range<usize>,
) -> Outcome<'vm> {
    let (draft_slot, length, mut offset) = (call.slots().len(), part.len(), part.start);
    let draft = call.draft(length)?;
    call.push(draft)?;
    in_pieces(call, move |call| {
        let draft: Str = call.argument(draft_slot, "draft")?;
        let filled = draft.bytes().len();
        let most = MOST_AT_ONCE.min(length - filled);
        if filled < head.len() {
            draft.extend(&head[filled..head.len().min(filled + most)]);
        } else if filled < length {
            let rest = &text_of(call.slot(slot)).unwrap_or_default()[offset..];
            draft.extend(&rest[..rest.len().min(most)]);
            (slot, offset) = if rest.len() <= most { (slot + 1, 0) } else { (slot, offset + most) };
        } else {
            // The step itself lasts until it is collected.
            head = Vec::new();
            return Ok(Some(draft.into()));
        }
        Ok(None)
    })
}
