//! Reading numbers from text. Each reader takes a byte at a time and keeps little, so that a
//! numeral of any length can be read in pieces.

use smallvec::SmallVec;

use super::pieces::PIECE;
use super::{dec, in_pieces, text_of};
use crate::{Call, Failure, Outcome, Value};

pub trait Reader: 'static {
    /// `None` if `byte` cannot come next. A letter is given in lower case.
    fn take(&mut self, byte: u8) -> Option<()>;

    /// The number, or `udf` if the text ended too soon.
    fn finish<'vm>(&mut self) -> Result<Value<'vm>, Failure>;
}

/// Ends the call with the number in the text that is its first argument, or with `udf`.
pub fn read<'vm>(call: &mut Call<'vm>, mut reader: impl Reader) -> Outcome<'vm> {
    let mut position = 0;
    in_pieces(call, move |call| {
        let rest = &text_of(call.slot(0)).unwrap_or_default()[position..];
        let piece = &rest[..rest.len().min(PIECE)];
        position += piece.len();
        call.charge(piece.len());
        if piece.iter().try_for_each(|byte| reader.take(byte.to_ascii_lowercase())).is_none() {
            return Ok(Some(Value::UDF));
        }
        (piece.len() == rest.len()).then(|| reader.finish()).transpose()
    })
}

fn digit(byte: u8, base: u32) -> Option<u32> {
    char::from(byte).to_digit(base)
}

/// What `hex`, `oct` and `bin` read.
pub struct Digits {
    base: u32,
    value: f64,
    /// After the point: the base to the power of the last digit's place.
    divisor: Option<f64>,
}

impl Digits {
    pub fn new(base: u32) -> Digits {
        Digits { base, value: 0.0, divisor: None }
    }
}

impl Reader for Digits {
    fn take(&mut self, byte: u8) -> Option<()> {
        let base = f64::from(self.base);
        match &mut self.divisor {
            None if byte == b'.' => self.divisor = Some(1.0),
            None => self.value = self.value * base + f64::from(digit(byte, self.base)?),
            Some(divisor) => {
                *divisor *= base;
                self.value += f64::from(digit(byte, self.base)?) / *divisor;
            }
        }
        Some(())
    }

    fn finish<'vm>(&mut self) -> Result<Value<'vm>, Failure> {
        if self.divisor.is_some() {
            return Ok(dec(self.value));
        }
        let whole = i32::try_from(self.value as i64);
        whole.map(Value::from).map_err(|_| Failure::new("Number is too large"))
    }
}

/// What has been read last.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Nothing,
    Space,
    Sign,
    /// A first digit of 0, which may start `0x`.
    Zero,
    /// `0x`, or a point with no digit before it: a digit must follow.
    Prefix,
    Digits,
    ExponentLetter,
    ExponentSign,
    Exponent,
    /// This many letters of `infinity`.
    Infinity(usize),
}

impl Stage {
    /// The stage after `byte`, if that is part of the space and the sign before a number.
    fn lead_in(self, byte: u8) -> Option<Stage> {
        match (self, byte) {
            (Stage::Nothing | Stage::Space, 9..=13 | b' ') => Some(Stage::Space),
            (Stage::Nothing | Stage::Space, b'+' | b'-') => Some(Stage::Sign),
            _ => None,
        }
    }

    fn is_before_number(self) -> bool {
        matches!(self, Stage::Nothing | Stage::Space | Stage::Sign)
    }
}

/// What `int` reads.
#[derive(Default)]
pub struct Whole {
    stage: Stage,
    is_negative: bool,
    base: u32,
    magnitude: u64,
}

impl Reader for Whole {
    fn take(&mut self, byte: u8) -> Option<()> {
        if let Some(stage) = self.stage.lead_in(byte) {
            (self.stage, self.is_negative) = (stage, byte == b'-');
        } else if self.stage.is_before_number() && byte == b'0' {
            (self.stage, self.base) = (Stage::Zero, 8);
        } else if self.stage == Stage::Zero && byte == b'x' {
            (self.stage, self.base) = (Stage::Prefix, 16);
        } else {
            let base = if self.stage.is_before_number() { 10 } else { self.base };
            let digit = digit(byte, base)?.into();
            self.magnitude = self.magnitude.saturating_mul(base.into()).saturating_add(digit);
            (self.stage, self.base) = (Stage::Digits, base);
        }
        Some(())
    }

    fn finish<'vm>(&mut self) -> Result<Value<'vm>, Failure> {
        let clamped = if self.is_negative {
            0_i64.saturating_sub_unsigned(self.magnitude)
        } else {
            0_i64.saturating_add_unsigned(self.magnitude)
        };
        let is_complete = matches!(self.stage, Stage::Nothing | Stage::Zero | Stage::Digits);
        Ok(is_complete.then_some(clamped as i32).into())
    }
}

/// What `dec` reads. The number is `digits` times the base to the power of `scale`, scaled again
/// by the exponent.
#[derive(Default)]
pub struct Real {
    stage: Stage,
    is_negative: bool,
    is_hex: bool,
    has_point: bool,
    /// From the first that is not 0, and only as many as can bear on the rounding.
    digits: SmallVec<[u8; 32]>,
    /// Was a digit left out that is not 0?
    is_inexact: bool,
    scale: i64,
    exponent: u32,
    is_exponent_negative: bool,
}

const INFINITY: &[u8] = b"infinity";

impl Reader for Real {
    fn take(&mut self, byte: u8) -> Option<()> {
        if let Some(stage) = self.stage.lead_in(byte) {
            (self.stage, self.is_negative) = (stage, byte == b'-');
            return Some(());
        }
        let (is_first, has_digit) =
            (self.stage.is_before_number(), matches!(self.stage, Stage::Zero | Stage::Digits));
        self.stage = match (self.stage, byte) {
            (Stage::Infinity(read), _) => {
                (INFINITY.get(read) == Some(&byte)).then_some(Stage::Infinity(read + 1))?
            }
            (Stage::ExponentLetter, b'+' | b'-') => {
                self.is_exponent_negative = byte == b'-';
                Stage::ExponentSign
            }
            (Stage::ExponentLetter | Stage::ExponentSign | Stage::Exponent, _) => {
                self.exponent = self.exponent.saturating_mul(10).saturating_add(digit(byte, 10)?);
                Stage::Exponent
            }
            (_, b'i') if is_first => Stage::Infinity(1),
            (_, b'0') if is_first => Stage::Zero,
            (Stage::Zero, b'x') => {
                self.is_hex = true;
                Stage::Prefix
            }
            (_, b'.') if !self.has_point => {
                self.has_point = true;
                if has_digit { Stage::Digits } else { Stage::Prefix }
            }
            _ if has_digit && byte == if self.is_hex { b'p' } else { b'e' } => {
                Stage::ExponentLetter
            }
            _ => {
                self.take_digit(byte)?;
                Stage::Digits
            }
        };
        Some(())
    }

    fn finish<'vm>(&mut self) -> Result<Value<'vm>, Failure> {
        let exponent = i64::from(self.exponent) * if self.is_exponent_negative { -1 } else { 1 };
        let magnitude = match self.stage {
            Stage::Infinity(3 | 8) => f64::INFINITY,
            Stage::Nothing | Stage::Zero | Stage::Digits | Stage::Exponent => {
                if self.digits.is_empty() {
                    0.0
                } else if self.is_hex {
                    self.round_hex(self.scale * 4 + exponent)
                } else {
                    self.round_decimal(self.scale + exponent)
                }
            }
            _ => return Ok(Value::UDF),
        };
        Ok(dec(if self.is_negative { -magnitude } else { magnitude }))
    }
}

impl Real {
    fn take_digit(&mut self, byte: u8) -> Option<()> {
        // Halfway between two doubles lies a number of at most 14 hex or 768 decimal digits.
        let (base, most_digits) = if self.is_hex { (16, 16) } else { (10, 768) };
        let digit = digit(byte, base)?;
        self.scale -= i64::from(self.has_point);
        if self.digits.len() == most_digits {
            self.scale += 1;
            self.is_inexact |= digit != 0;
        } else if digit != 0 || !self.digits.is_empty() {
            self.digits.push(byte);
        }
        Some(())
    }

    /// The double nearest to the digits times ten to this power.
    fn round_decimal(&mut self, power: i64) -> f64 {
        // One more digit stands for all that were left out, and so breaks a tie as they would.
        self.digits.push(b'0' + u8::from(self.is_inexact));
        let power = (power - 1).clamp(-9999, 9999);
        self.digits.extend_from_slice(if power < 0 { b"e-" } else { b"e+" });
        self.digits.extend([1000, 100, 10, 1].map(|unit| b'0' + (power.abs() / unit % 10) as u8));
        str::from_utf8(&self.digits).ok().and_then(|text| text.parse().ok()).unwrap_or(f64::NAN)
    }

    /// The double nearest to the digits times two to this power.
    fn round_hex(&self, power: i64) -> f64 {
        let digits = self.digits.iter().filter_map(|&byte| digit(byte, 16));
        let whole = digits.fold(0, |whole, digit| whole << 4 | u64::from(digit));
        let exponent = power + i64::from(whole.ilog2());
        if !(-1075..=1023).contains(&exponent) {
            return if exponent < 0 { 0.0 } else { f64::INFINITY };
        }
        // Of 64 bits a normal double keeps 53, and a subnormal one fewer.
        let bits = u128::from(whole << whole.leading_zeros() | u64::from(self.is_inexact));
        let dropped = 11 + (-1022 - exponent).max(0);
        let (kept, rest, half) = (bits >> dropped, bits % (1 << dropped), 1 << (dropped - 1));
        let rounded = kept as u64 + u64::from(rest > half || rest == half && kept % 2 == 1);
        // The leading one adds the last 1 to the stored exponent, and so does a carry.
        f64::from_bits((((exponent + 1022).max(0) as u64) << 52) + rounded)
    }
}
