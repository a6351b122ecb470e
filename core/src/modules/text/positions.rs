//! Between the positions of characters and the offsets of their bytes: `at` and `slice`.
//!
//! A long text is read through once, and the heap keeps a memo of where every 32nd character
//! starts. After that any position takes constant time, in whatever order they are asked for.

use super::{count_characters, skip_characters, text_argument};
use crate::heap::Memo;
use crate::modules::optional;
use crate::prelude::{PIECE, first_character, give_part};
use crate::{Call, Failure, NativeFn, Outcome, Value};

const STRIDE: usize = 32;
/// A text of up to this many bytes gets no memo, and is read afresh each time.
const SHORT: usize = 128;

pub struct Positions<'text> {
    bytes: &'text [u8],
    /// The number of characters.
    length: usize,
    /// The offsets of the characters 0, `STRIDE`, twice that, and so on, as far as they are kept.
    marks: &'text [u32],
}

impl Positions<'_> {
    /// Those of the call's first argument. `None` if it is not read through yet: pause, and ask again.
    pub fn of_argument<'call>(call: &'call mut Call) -> Result<Option<Positions<'call>>, Failure> {
        let bytes = text_argument(call, 0, "text")?;
        if bytes.len() <= SHORT {
            let (mut offset, mut length) =
                if bytes.is_ascii() { (SHORT, bytes.len()) } else { (0, 0) };
            while offset < bytes.len() {
                offset += first_character(&bytes[offset..])?.1;
                length += 1;
            }
            return Ok(Some(Positions { bytes, length, marks: &[0] }));
        }
        let text = call.slot(0).0;
        let memo = call.vm.heap.memo(text)?;
        if memo.bytes_read as usize == bytes.len() {
            return Ok(Some(Positions { bytes, length: memo.length as usize, marks: &memo.marks }));
        }
        read_piece(bytes, memo)?;
        Ok(None)
    }

    /// A position as one end of a range: from the end if it is negative, and never outside.
    pub fn bound(&self, position: i32) -> usize {
        match usize::try_from(position) {
            Ok(position) => position.min(self.length),
            Err(_) => self.length.saturating_sub(position.unsigned_abs() as usize),
        }
    }

    fn is_ascii(&self) -> bool {
        self.length == self.bytes.len()
    }

    /// `position` must be at most the length.
    pub fn offset(&self, position: usize) -> usize {
        if self.is_ascii() {
            return position;
        }
        let mark = (position / STRIDE).min(self.marks.len() - 1);
        let start = self.marks[mark] as usize;
        start + skip_characters(&self.bytes[start..], position - mark * STRIDE)
    }

    pub fn position(&self, offset: usize) -> usize {
        if self.is_ascii() {
            return offset;
        }
        let mark = self.marks.partition_point(|&start| start as usize <= offset) - 1;
        mark * STRIDE + count_characters(&self.bytes[self.marks[mark] as usize..offset])
    }
}

/// Adds the next piece of `text` to its memo.
fn read_piece(text: &[u8], memo: &mut Memo) -> Result<(), Failure> {
    let (mut offset, mut length) = (memo.bytes_read as usize, memo.length as usize);
    let end = text.len().min(offset + PIECE);
    memo.marks.truncate(length.div_ceil(STRIDE));
    memo.marks.try_reserve((end - offset) / STRIDE + 1)?;
    while offset < end {
        if length.is_multiple_of(STRIDE) {
            memo.marks.push(offset as u32);
            if text.get(offset..offset + STRIDE).is_some_and(<[u8]>::is_ascii) {
                (offset, length) = (offset + STRIDE, length + STRIDE);
                continue;
            }
        }
        offset += first_character(&text[offset..])?.1;
        length += 1;
    }
    (memo.bytes_read, memo.length) = (offset as u32, length as u32);
    if length == text.len() {
        // Each character is one byte, so positions are offsets.
        memo.marks = Vec::new();
    }
    Ok(())
}

/// Pauses for a piece of reading, and then starts the call again in `retry`.
pub fn read_on<'vm>(call: &mut Call<'vm>, retry: NativeFn) -> Outcome<'vm> {
    let length = text_argument(call, 0, "text")?.len();
    call.charge(length.min(PIECE));
    call.pause(retry)
}

pub fn at<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let text = text_argument(call, 0, "text")?;
    let position: i32 = call.argument(1, "position")?;
    let Some(positions) = Positions::of_argument(call)? else { return read_on(call, at) };
    let Some(position) = usize::try_from(position).ok().filter(|&it| it < positions.length) else {
        return call.give(Value::UDF);
    };
    let rest = &text[positions.offset(position)..];
    let character = call.sym(&rest[..first_character(rest)?.1])?;
    call.charge(4);
    call.give(character)
}

pub fn slice<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    text_argument(call, 0, "text")?;
    let (from, to) = (call.argument(1, "from")?, optional(call, 2, "to")?.unwrap_or(i32::MAX));
    let Some(positions) = Positions::of_argument(call)? else { return read_on(call, slice) };
    let [start, end] = [from, to].map(|position| positions.offset(positions.bound(position)));
    call.charge(4);
    give_part(call, call.slot(0), start..end.max(start))
}
