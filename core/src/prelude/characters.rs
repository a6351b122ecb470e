//! Text as UTF-8: `clen`, `csub`, `ccmp`, `ucode`, `uchar` and `chars`.
//!
//! Ten accepts overlong forms and surrogates, so Rust's own decoder will not do.

use super::pieces::{PIECE, until_ended};
use super::text::{
    POSITION, comparison, give_end, text_and_position, text_iterator, too_short, verdict,
};
use super::{in_pieces, int};
use crate::{Call, Failure, Native, Outcome, Str, Sym, Value};

pub static FUNCTIONS: [Native; 6] = [
    Native::new("clen", 1, clen),
    Native::new("csub", 2, csub),
    Native::new("ccmp", 3, ccmp),
    Native::new("ucode", 1, ucode),
    Native::new("uchar", 1, uchar),
    Native::new("chars", 1, |call| text_iterator(call, &CHARS)),
];

static CHARS: Native = Native::new("chars", 0, next_character);

const LONGEST: usize = 4;

fn not_utf8() -> Failure {
    Failure::new("Format is not UTF-8")
}

fn is_continuation(byte: u8) -> bool {
    byte >> 6 == 0b10
}

/// The code and the length of the character that `text` starts with.
#[inline]
pub fn first_character(text: &[u8]) -> Result<(u32, usize), Failure> {
    let &lead = text.first().ok_or_else(not_utf8)?;
    let length = lead.leading_ones() as usize;
    match text.get(1..length) {
        _ if length == 0 => Ok((lead.into(), 1)),
        Some(rest @ ([_] | [_, _] | [_, _, _])) if rest.iter().copied().all(is_continuation) => {
            let high = u32::from(lead & 0x7F >> length);
            Ok((rest.iter().fold(high, |code, byte| code << 6 | u32::from(byte & 0x3F)), length))
        }
        _ => Err(not_utf8()),
    }
}

/// The length of the character that `text` ends with.
fn last_length(text: &[u8]) -> Result<usize, Failure> {
    let lead = text.iter().rev().take(LONGEST).position(|&byte| !is_continuation(byte));
    let length = lead.ok_or_else(not_utf8)? + 1;
    let (_, needed) = first_character(&text[text.len() - length..])?;
    if needed == length { Ok(length) } else { Err(not_utf8()) }
}

fn clen<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (mut position, mut characters) = (0, 0);
    in_pieces(call, move |call| {
        let text = call.argument::<Str>(0, "str")?.bytes();
        let end = text.len().min(position + PIECE);
        call.charge((end - position) / 2);
        if text[position..end].is_ascii() {
            (characters, position) = (characters + end - position, end);
        }
        while position < end {
            position += first_character(&text[position..])?.1;
            characters += 1;
        }
        Ok((position == text.len()).then(|| int(characters)))
    })
}

fn csub<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    call.argument::<Str>(0, "str")?;
    let wanted: i32 = call.argument(1, "n")?;
    let (mut missing, mut length) = (wanted.unsigned_abs() as usize, 0);
    until_ended(call, move |call| {
        let whole: Str = call.argument(0, "str")?;
        let (text, characters) = (whole.bytes(), missing.min(PIECE));
        call.charge(characters);
        for _ in 0..characters {
            length += match wanted {
                _ if length == text.len() => return Err(too_short()),
                ..0 => last_length(&text[..text.len() - length])?,
                0.. => first_character(&text[length..])?.1,
            };
        }
        missing -= characters;
        (missing == 0).then(|| give_end(call, whole, length, wanted < 0)).transpose()
    })
}

fn ccmp<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (mut left_read, mut right_read) = (0, 0);
    in_pieces(call, move |call| {
        let (left, operator, right) = comparison(call)?;
        call.charge(left.len().min(PIECE) / 2);
        for _ in 0..PIECE {
            let (left, right) = (&left[left_read..], &right[right_read..]);
            if left.is_empty() || right.is_empty() {
                return Ok(Some(verdict(left.len().cmp(&right.len()), operator)));
            }
            let ((left_code, left_length), (right_code, right_length)) =
                (first_character(left)?, first_character(right)?);
            if left_code != right_code {
                return Ok(Some(verdict(left_code.cmp(&right_code), operator)));
            }
            left_read += left_length;
            right_read += right_length;
        }
        Ok(None)
    })
}

fn ucode<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let text = call.argument::<Sym>(0, "chr")?.bytes();
    if text.len() > LONGEST {
        return call.give(Value::UDF);
    }
    call.give(first_character(text)?.0 as i32)
}

/// The bytes of the character with this code, if there is one, written into `bytes`.
pub fn encode_character(code: i32, bytes: &mut [u8; LONGEST]) -> Option<&[u8]> {
    let (length, lead_mark) = match code {
        0..0x80 => (1, 0),
        0x80..0x800 => (2, 0xC0),
        0x800..0x1_0000 => (3, 0xE0),
        0x1_0000..0x11_0000 => (4, 0xF0),
        _ => return None,
    };
    *bytes = [18, 12, 6, 0].map(|shift| 0x80 | (code >> shift) as u8 & 0x3F);
    bytes[LONGEST - length] = lead_mark | (code >> (6 * (length - 1))) as u8;
    Some(&bytes[LONGEST - length..])
}

fn uchar<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (code, mut bytes) = (call.argument(0, "code")?, [0; LONGEST]);
    let character = encode_character(code, &mut bytes).map(|bytes| call.sym(bytes)).transpose()?;
    call.give(character)
}

fn next_character<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (text, position) = text_and_position(call);
    let Some(rest @ [_, ..]) = text.get(position..) else { return call.give(Value::NIL) };
    let (_, length) = first_character(rest)?;
    let character = call.sym(&rest[..length])?;
    call.set_state(POSITION, int(position + length));
    call.give(character)
}
