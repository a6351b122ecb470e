//! The byte buffers under `std:ftype`, which is written in Ten and alone sees these functions.
//!
//! Every access is checked against the buffer's end here, whatever the Ten code has worked out.

use std::cell::RefCell;

use super::complaint;
use crate::heap::single;
use crate::prelude::in_pieces;
use crate::{Call, Data, Failure, Native, Outcome, Str, Value};

/// How many bytes of a new buffer make one piece of work.
const PIECE: usize = 256 << 10;

/// The payload of a buffer. Its one member is a record of what its pointers refer to, by offset.
pub struct Buffer(pub Vec<u8>);

pub static FUNCTIONS: [Native; 6] = [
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
    Native::new("store", 8, store),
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

    /// `None` for what Ten has no value for: a NaN, or a number beyond an Int.
    fn decode<'vm>(&self, bits: u64) -> Option<Value<'vm>> {
        let spare = 64 - self.width;
        match self.form {
            NumberForm::Float if self.width == 32 => Value::dec(f32::from_bits(bits as u32).into()),
            NumberForm::Float => Value::dec(f64::from_bits(bits)),
            NumberForm::Signed => {
                i32::try_from((bits << spare) as i64 >> spare).ok().map(Value::from)
            }
            NumberForm::Unsigned => i32::try_from(bits).ok().map(Value::from),
        }
    }

    fn encode(&self, value: Value) -> Option<u64> {
        match self.form {
            NumberForm::Float if self.width == 32 => Some(single(value.get()?)?.to_bits().into()),
            NumberForm::Float => value.get().map(f64::to_bits),
            // An integer fits exactly if it reads back as itself.
            _ => Some(i64::from(value.get::<i32>()?) as u64 & self.mask())
                .filter(|&bits| self.decode(bits).is_some_and(|read| read.0 == value.0)),
        }
    }
}

/// The number, or `udf` if it does not fit a Ten value.
fn load<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let buffer = bytes(call)?.borrow();
    let bytes = &buffer.0[range(call, &buffer)?];
    let number = Number::of(call, bytes.len())?;
    call.give(number.decode(number.word(bytes) >> number.shift & number.mask()))
}

/// Stores the last argument if it fits, and tells whether it did.
fn store<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let mut buffer = bytes(call)?.borrow_mut();
    let range = range(call, &buffer)?;
    let (number, bytes) = (Number::of(call, range.len())?, &mut buffer.0[range]);
    let Some(bits) = number.encode(call.slot(7)) else { return call.give(false) };
    let word = number.word(bytes) & !(number.mask() << number.shift) | bits << number.shift;
    for position in 0..bytes.len() {
        bytes[position] = (word >> number.place(position, bytes.len())) as u8;
    }
    call.give(true)
}
