//! How one field of `format` is written: `[[fill]<>^][+][0][width][,][.precision][xbe]`.

use std::io::Write;

use super::{boundary, count_characters, skip_characters};
use crate::modules::builder::Builder;
use crate::modules::math::as_number;
use crate::prelude::text_of;
use crate::{Call, Failure, Form, Value};

/// The largest width or precision.
const LARGEST: usize = 10_000;
/// A character takes at most four bytes, so a text longer than this fills any width.
const WIDEST: usize = LARGEST * 4;

#[derive(Default)]
pub struct Spec<'template> {
    fill: &'template [u8],
    align: Option<u8>,
    has_plus: bool,
    has_zero: bool,
    width: usize,
    has_commas: bool,
    precision: Option<usize>,
    notation: Option<u8>,
}

/// An offset in the spec, and what is wrong there.
type Fault = (usize, &'static str);

struct Cursor<'template> {
    spec: &'template [u8],
    offset: usize,
}

impl Cursor<'_> {
    fn take(&mut self, choices: &[u8]) -> Option<u8> {
        let byte = *self.spec.get(self.offset).filter(|byte| choices.contains(byte))?;
        self.offset += 1;
        Some(byte)
    }

    fn number(&mut self) -> Result<Option<usize>, Fault> {
        let (start, mut number) = (self.offset, 0);
        while let Some(digit) = self.take(b"0123456789") {
            number = number * 10 + usize::from(digit - b'0');
            if number > LARGEST {
                return Err((start, "a width or a precision is at most 10000"));
            }
        }
        Ok((self.offset > start).then_some(number))
    }
}

impl<'template> Spec<'template> {
    pub fn read(text: &'template [u8]) -> Result<Spec<'template>, Fault> {
        let (mut spec, mut cursor) = (Spec::default(), Cursor { spec: text, offset: 0 });
        let (first, rest) = text.split_at(boundary(text, 1));
        if matches!(rest, [b'<' | b'>' | b'^', ..]) {
            (spec.fill, cursor.offset) = (first, first.len());
        }
        spec.align = cursor.take(b"<>^");
        spec.has_plus = cursor.take(b"+").is_some();
        spec.has_zero = cursor.take(b"0").is_some();
        spec.width = cursor.number()?.unwrap_or(0);
        spec.has_commas = cursor.take(b",").is_some();
        if cursor.take(b".").is_some() {
            spec.precision = Some(cursor.number()?.ok_or((cursor.offset, "expected a precision"))?);
        }
        spec.notation = cursor.take(b"xbe");
        match text[cursor.offset..] {
            [] => Ok(spec),
            [b'f' | b'd' | b's'] => {
                Err((cursor.offset, "leave out this letter; '{:.2}' gives two decimals"))
            }
            _ => Err((cursor.offset, "expected [[fill]<>^][+][0][width][,][.precision][xbe]")),
        }
    }

    /// Why `value` cannot be written in this way, if it cannot.
    pub fn objection(&self, value: Value) -> Option<&'static str> {
        let is_for_ints = matches!(self.notation, Some(b'x' | b'b'));
        let is_for_numbers = self.has_plus || self.has_commas || self.notation.is_some();
        match () {
            _ if is_for_ints && value.get::<i32>().is_none() => Some("'x' and 'b' need an Int"),
            _ if is_for_ints && (self.has_commas || self.precision.is_some()) => {
                Some("'x' and 'b' take no ',' and no precision")
            }
            _ if is_for_numbers && as_number(value).is_none() => {
                Some("'+', ',' and 'e' need an Int or a Dec")
            }
            _ => None,
        }
    }

    /// Writes the value in `slot`, which is no record.
    pub fn write(&self, call: &mut Call, slot: usize, built: &mut Builder) -> Result<(), Failure> {
        let (value, mut plain) = (call.slot(slot), Vec::new());
        if text_of(value).is_none() {
            call.write(value, Form::Plain, &mut plain)?;
        }
        if let Some(number) = as_number(value) {
            return self.pad(&self.numeral(number, plain), b'>', built);
        }
        let text = text_of(value).unwrap_or(&plain);
        let start = &text[..text.len().min(WIDEST)];
        match self.precision {
            Some(length) => self.pad(&start[..skip_characters(start, length)], b'<', built),
            None if start.len() == text.len() => self.pad(text, b'<', built),
            None => {
                built.add_slot(slot, text.len());
                Ok(())
            }
        }
    }

    fn pad(&self, text: &[u8], usual_align: u8, built: &mut Builder) -> Result<(), Failure> {
        let spare = self.width.saturating_sub(count_characters(text));
        let before = match self.align.unwrap_or(usual_align) {
            b'<' => 0,
            b'^' => spare / 2,
            _ => spare,
        };
        let fill = match self.fill {
            [] if self.has_zero => b"0",
            [] => b" ",
            given => given,
        };
        built.add_repeated(fill, before)?;
        built.add(text)?;
        built.add_repeated(fill, spare - before)
    }

    /// The number with its sign, its commas and any leading zeros.
    fn numeral(&self, number: f64, plain: Vec<u8>) -> Vec<u8> {
        let digits = self.unsigned(number.abs(), plain);
        let sign = match number.is_sign_negative() {
            true => Some(b'-'),
            false => self.has_plus.then_some(b'+'),
        };
        let is_whole = |byte: &&u8| !matches!(byte, b'.' | b'e') || self.notation == Some(b'x');
        let (whole, fraction) = digits.split_at(digits.iter().take_while(is_whole).count());
        let least = if self.has_zero && self.align.is_none() { self.width } else { 0 };

        // It is written backwards, as commas are counted from the point.
        let mut numeral: Vec<u8> = fraction.iter().rev().copied().collect();
        let mut count = 0;
        while count < whole.len() || numeral.len() + usize::from(sign.is_some()) < least {
            if self.has_commas && number.is_finite() && count > 0 && count % 3 == 0 {
                numeral.push(b',');
            }
            count += 1;
            numeral.push(whole.len().checked_sub(count).map_or(b'0', |offset| whole[offset]));
        }
        numeral.extend(sign);
        numeral.reverse();
        numeral
    }

    fn unsigned(&self, magnitude: f64, mut plain: Vec<u8>) -> Vec<u8> {
        let mut digits = Vec::new();
        // Writing to a vector cannot fail.
        let _ = match (self.notation, self.precision) {
            (Some(b'x'), _) => write!(digits, "{:x}", magnitude as u32),
            (Some(b'b'), _) => write!(digits, "{:b}", magnitude as u32),
            (Some(_), places) if magnitude.is_finite() => {
                let places = places.unwrap_or(6);
                let written = format!("{magnitude:.places$e}");
                let (mantissa, exponent) = written.split_once('e').unwrap_or_default();
                let (sign, exponent) =
                    exponent.strip_prefix('-').map_or(('+', exponent), |it| ('-', it));
                write!(digits, "{mantissa}e{sign}{exponent:0>2}")
            }
            (None, Some(places)) => write!(digits, "{magnitude:.places$}"),
            _ => {
                plain.retain(|&byte| byte != b'-');
                return plain;
            }
        };
        digits
    }
}
