//! The byte buffers under `std:ftype`, which is written in Ten and alone sees these functions.
//!
//! Every access is checked against the buffer's end here, whatever the Ten code has worked out.

use std::cell::RefCell;

use super::complaint;
use crate::heap::single;
use crate::prelude::{in_pieces, text_of};
use crate::{Call, Data, Failure, Native, Outcome, Str, Value};

/// How many bytes of a new buffer make one piece of work.
const PIECE: usize = 256 << 10;

/// The payload of a buffer. Its one member is a record of what its pointers refer to, by offset.
pub struct Buffer(pub Vec<u8>);

pub static FUNCTIONS: [Native; 10] = [
    Native::new("buffer", 1, new_buffer),
    Native::new("bufferLength", 1, |call| call.give(bytes(call)?.borrow().0.len() as i32)),
    Native::new("bufferLinks", 1, |call| {
        bytes(call)?;
        call.give(call.argument::<Data>(0, "buffer")?.member(0))
    }),
    Native::new("bufferBytes", 3, |call| {
        let buffer = bytes(call)?.borrow();
        let range = range(call, &buffer)?;
        let text = call.str(&buffer.0[range])?;
        call.give(text)
    }),
    Native::new("load", 7, load),
    Native::new("store", 8, |call| store(call, |number, call| number.encode(call.slot(7)))),
    Native::new("loadText", 7, |call| {
        let (number, bits) = read(call)?;
        let text = call.str({
            // Writing it as 128 bits would bring in code that nothing else needs.
            let whole = number.integer(bits);
            format!("{}{}", if whole < 0 { "-" } else { "" }, whole.unsigned_abs() as u64)
        })?;
        call.give(text)
    }),
    Native::new("storeText", 8, |call| {
        store(call, |number, call| number.fit(parse_integer(text_of(call.slot(7))?)?))
    }),
    Native::new("loadHalves", 7, |call| {
        let whole = read(call).map(|(number, bits)| number.integer(bits))?;
        call.give_all(&[((whole >> 32) as i32).into(), (whole as i32).into()])
    }),
    Native::new("storeHalves", 9, |call| store(call, encode_halves)),
];

fn bytes<'vm>(call: &Call<'vm>) -> Result<&'vm RefCell<Buffer>, Failure> {
    let buffer = call.slot(0).get().and_then(Data::payload);
    buffer.ok_or_else(|| call.wrong_type(call.slot(0), b"buffer", b"a buffer"))
}

/// The bytes that the second and third arguments name, as an offset and a size.
fn range(call: &Call, buffer: &Buffer) -> Result<std::ops::Range<usize>, Failure> {
    let (offset, size): (i32, i32) = (call.argument(1, "offset")?, call.argument(2, "size")?);
    if offset < 0 || size < 0 || offset as usize + size as usize > buffer.0.len() {
        let figures = [size.into(), offset.into(), (buffer.0.len() as i32).into()];
        return Err(complaint("% bytes at offset % lie outside a buffer of %", &figures));
    }
    Ok(offset as usize..offset as usize + size as usize)
}

/// From a count of zeros, or a Str to copy.
fn new_buffer<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let length = match call.slot(0).get::<Str>() {
        Some(text) => text.bytes().len(),
        None => usize::try_from(call.argument::<i32>(0, "contents")?)
            .map_err(|_| Failure::new("Negative buffer size"))?,
    };
    let (data, links) = (call.data("buffer", Buffer(Vec::new()))?, call.record()?);
    call.push_member(data, links)?;
    call.check_room(length)?;
    call.push(call.slot(0))?;
    call.set_slot(0, data);
    bytes(call)?.borrow_mut().0.try_reserve_exact(length)?;
    call.weigh(data, length)?;
    in_pieces(call, move |call| {
        let buffer = &mut bytes(call)?.borrow_mut().0;
        let end = length.min(buffer.len() + PIECE);
        match call.slot(1).get::<Str>() {
            Some(text) => buffer.extend_from_slice(&text.bytes()[buffer.len()..end]),
            None => buffer.resize(end, 0),
        }
        call.charge(end.min(PIECE) / 32);
        Ok((end == length).then(|| call.slot(0)))
    })
}

/// A number within a word of one to eight bytes: all of it, or a bit-field.
struct Number {
    is_big_endian: bool,
    /// Its lowest bit, and how many it has.
    shift: u32,
    width: u32,
    form: NumberForm,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum NumberForm {
    Signed,
    Unsigned,
    Float,
}

impl NumberForm {
    fn named(name: &[u8]) -> Option<NumberForm> {
        match name {
            b"signed" => Some(NumberForm::Signed),
            b"unsigned" => Some(NumberForm::Unsigned),
            b"float" => Some(NumberForm::Float),
            _ => None,
        }
    }
}

/// The number that takes up all of `bytes`, for the inspector.
pub fn whole_number(bytes: &[u8], form: &[u8], is_big_endian: bool) -> Option<crate::heap::Value> {
    let width = (1..=8).contains(&bytes.len()).then(|| bytes.len() as u32 * 8)?;
    let number = Number { is_big_endian, shift: 0, width, form: NumberForm::named(form)? };
    number.decode(number.word(bytes)).map(|value| value.0)
}

impl Number {
    /// From the arguments `buffer, offset, size, isBig, start, width, form`. As in C, bit-fields
    /// start at the end of the word that comes first in memory.
    fn of(call: &Call, size: usize) -> Result<Number, Failure> {
        let is_big_endian = call.argument(3, "isBig")?;
        let (start, width): (i32, i32) = (call.argument(4, "start")?, call.argument(5, "width")?);
        let form = NumberForm::named(call.argument::<crate::Sym>(6, "form")?.bytes());
        let form = form.ok_or_else(|| Failure::new("Unknown form of number"))?;
        let bits = size.min(9) as i32 * 8;
        if !(bits <= 64 && (1..=bits).contains(&width) && (0..=bits - width).contains(&start)) {
            return Err(Failure::new("A number must lie within eight bytes"));
        }
        let shift = if is_big_endian { bits - start - width } else { start } as u32;
        Ok(Number { is_big_endian, shift, width: width as u32, form })
    }

    fn mask(&self) -> u64 {
        u64::MAX >> (64 - self.width)
    }

    /// Where the byte at `position` of `size` belongs in the word.
    fn place(&self, position: usize, size: usize) -> usize {
        8 * if self.is_big_endian { size - 1 - position } else { position }
    }

    fn word(&self, bytes: &[u8]) -> u64 {
        let placed = |position| u64::from(bytes[position]) << self.place(position, bytes.len());
        (0..bytes.len()).map(placed).sum()
    }

    /// The integer that these bits stand for.
    fn integer(&self, bits: u64) -> i128 {
        let spare = 64 - self.width;
        match self.form {
            NumberForm::Signed => ((bits << spare) as i64 >> spare).into(),
            _ => bits.into(),
        }
    }

    /// The bits of an integer, which fits exactly if it reads back as itself.
    fn fit(&self, integer: i128) -> Option<u64> {
        Some(integer as u64 & self.mask()).filter(|&bits| self.integer(bits) == integer)
    }

    /// `None` for what Ten has no value for: a NaN, or a number beyond an Int.
    fn decode<'vm>(&self, bits: u64) -> Option<Value<'vm>> {
        match self.form {
            NumberForm::Float if self.width == 32 => Value::dec(f32::from_bits(bits as u32).into()),
            NumberForm::Float => Value::dec(f64::from_bits(bits)),
            _ => i32::try_from(self.integer(bits)).ok().map(Value::from),
        }
    }

    fn encode(&self, value: Value) -> Option<u64> {
        match self.form {
            NumberForm::Float if self.width == 32 => Some(single(value.get()?)?.to_bits().into()),
            NumberForm::Float => value.get().map(f64::to_bits),
            _ => self.fit(value.get::<i32>()?.into()),
        }
    }
}

/// Decimal digits, or hexadecimal ones after `0x`, with or without a `-` before them.
fn parse_integer(text: &[u8]) -> Option<i128> {
    const LONGEST: usize = 80;
    let (sign, rest) = text.strip_prefix(b"-").map_or((1, text), |rest| (-1, rest));
    let (base, digits) = rest.strip_prefix(b"0x").map_or((10, rest), |digits| (16, digits));
    let digits = Some(digits).filter(|digits| (1..LONGEST).contains(&digits.len()))?;
    let magnitude = digits.iter().try_fold(0_u64, |sum, &digit| {
        sum.checked_mul(base.into())?.checked_add(char::from(digit).to_digit(base)?.into())
    })?;
    Some(sign * i128::from(magnitude))
}

/// The last two arguments are the upper and the lower 32 of 64 bits.
fn encode_halves(number: &Number, call: &Call) -> Option<u64> {
    let (high, low): (i32, i32) = (call.slot(7).get()?, call.slot(8).get()?);
    let high =
        if number.form == NumberForm::Signed { high.into() } else { i128::from(high as u32) };
    number.fit(high << 32 | i128::from(low as u32))
}

/// The number that the arguments describe, and its bits.
fn read(call: &Call) -> Result<(Number, u64), Failure> {
    let buffer = bytes(call)?.borrow();
    let bytes = &buffer.0[range(call, &buffer)?];
    let number = Number::of(call, bytes.len())?;
    let bits = number.word(bytes) >> number.shift & number.mask();
    Ok((number, bits))
}

/// The number, or `udf` if it does not fit a Ten value.
fn load<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (number, bits) = read(call)?;
    call.give(number.decode(bits))
}

/// Stores what `encode` makes of the further arguments if that fits, and tells whether it did.
fn store<'vm>(call: &mut Call<'vm>, encode: fn(&Number, &Call) -> Option<u64>) -> Outcome<'vm> {
    let mut buffer = bytes(call)?.borrow_mut();
    let range = range(call, &buffer)?;
    let (number, bytes) = (Number::of(call, range.len())?, &mut buffer.0[range]);
    let Some(bits) = encode(&number, call) else { return call.give(false) };
    let word = number.word(bytes) & !(number.mask() << number.shift) | bits << number.shift;
    for position in 0..bytes.len() {
        bytes[position] = (word >> number.place(position, bytes.len())) as u8;
    }
    call.give(true)
}
