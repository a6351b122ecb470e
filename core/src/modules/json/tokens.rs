//! Reading the small parts of JSON, and saying where a fault is.

use super::{ESCAPES, plain_length, wide_length};
use crate::prelude::encode_character;
use crate::{Failure, Value};

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";
/// A number is converted at a go, so it must not be endless.
const LONGEST_NUMBER: usize = 1 << 20;

/// A place in a text, which each method is given again.
pub struct Cursor {
    pub offset: usize,
    line: usize,
    /// Where the line would have started if all its characters so far were of one byte.
    line_start: usize,
}

impl Cursor {
    pub fn new(text: &[u8]) -> Cursor {
        let offset = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        Cursor { offset, line: 1, line_start: offset }
    }

    #[cold]
    fn fault(&self, why: &str) -> Failure {
        let column = self.offset - self.line_start + 1;
        Failure::new(format!("Bad JSON at line {}, column {column}: {why}", self.line))
    }

    #[cold]
    pub fn expected(&self, text: &[u8], what: &str) -> Failure {
        let rest = &text[self.offset..];
        let found = match (rest.first(), wide_length(rest)) {
            _ if matches!(text, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) => {
                "UTF-16; save it as UTF-8".into()
            }
            (None, _) => "the end of the text".into(),
            (Some(b'\n' | b'\r'), _) => "the end of the line".into(),
            (Some(b' '..=b'~'), length) | (_, length @ Some(_)) => {
                format!("'{}'", String::from_utf8_lossy(&rest[..length.unwrap_or(1)]))
            }
            (Some(byte), None) => format!("the byte {byte}"),
        };
        self.fault(&format!("expected {what}, found {found}"))
    }

    /// Passes one byte of white space, if that is what comes next.
    #[inline]
    pub fn pass_space(&mut self, byte: u8) -> bool {
        if byte == b'\n' {
            (self.line, self.line_start) = (self.line + 1, self.offset + 1);
        }
        let is_space = matches!(byte, b' ' | b'\t' | b'\n' | b'\r');
        self.offset += usize::from(is_space);
        is_space
    }

    #[inline]
    fn take(&mut self, text: &[u8], choices: &[u8]) -> bool {
        let is_there = text.get(self.offset).is_some_and(|byte| choices.contains(byte));
        self.offset += usize::from(is_there);
        is_there
    }

    /// A number, `true`, `false` or `null`.
    pub fn scalar<'vm>(&mut self, text: &[u8]) -> Result<Value<'vm>, Failure> {
        let (length, value) = match &text[self.offset..] {
            [b'-' | b'0'..=b'9', ..] => return self.number(text),
            [b't', b'r', b'u', b'e', ..] => (4, true.into()),
            [b'f', b'a', b'l', b's', b'e', ..] => (5, false.into()),
            [b'n', b'u', b'l', b'l', ..] => (4, Value::NIL),
            _ => return Err(self.expected(text, "a value")),
        };
        self.offset += length;
        Ok(value)
    }

    fn number<'vm>(&mut self, text: &[u8]) -> Result<Value<'vm>, Failure> {
        let start = self.offset;
        let is_negative = self.take(text, b"-");
        let magnitude = if self.take(text, b"0") { 0 } else { self.digits(text)? };
        let whole_end = self.offset;
        if self.take(text, b".") {
            self.digits(text)?;
        }
        if self.take(text, b"eE") {
            self.take(text, b"+-");
            self.digits(text)?;
        }
        if self.offset == whole_end
            && let Ok(whole) = i32::try_from(if is_negative { -magnitude } else { magnitude })
        {
            return Ok(whole.into());
        }
        let number = str::from_utf8(&text[start..self.offset]).ok().and_then(|it| it.parse().ok());
        number.and_then(Value::dec).ok_or_else(|| self.expected(text, "a number"))
    }

    /// Passes one digit or more. Their value is exact as far as an Int could hold it.
    fn digits(&mut self, text: &[u8]) -> Result<i64, Failure> {
        let (mut count, mut value) = (0, 0_i64);
        while let Some(digit @ b'0'..=b'9') = text.get(self.offset + count) {
            value = (value * 10 + i64::from(digit - b'0')).min(1 << 32);
            count += 1;
            if count > LONGEST_NUMBER {
                return Err(self.fault("a number has at most 1048576 digits in a row"));
            }
        }
        self.offset += count;
        if count == 0 { Err(self.expected(text, "a digit")) } else { Ok(value) }
    }

    /// Reads on in a string, to about `limit`, and tells whether it passed the closing quote.
    pub fn string(
        &mut self,
        text: &[u8],
        limit: usize,
        read: &mut Vec<u8>,
    ) -> Result<bool, Failure> {
        while self.offset < limit {
            let rest = &text[self.offset..];
            let plain = plain_length(&rest[..rest.len().min(limit - self.offset)]);
            // There is room for the character after these as well.
            read.try_reserve(plain + 4)?;
            read.extend_from_slice(&rest[..plain]);
            self.offset += plain;
            match rest.get(plain) {
                Some(b'"') => {
                    self.offset += 1;
                    return Ok(true);
                }
                Some(b'\\') => self.escape(text, read)?,
                Some(0x80..) => {
                    let rest = &rest[plain..];
                    let length =
                        wide_length(rest).ok_or_else(|| self.fault("the text is not UTF-8"))?;
                    read.extend_from_slice(&rest[..length]);
                    self.offset += length;
                    self.line_start += length - 1;
                }
                Some(b' '..) => {}
                None | Some(b'\n' | b'\r') => return Err(self.expected(text, "the closing '\"'")),
                Some(_) => return Err(self.expected(text, "an escape such as \\t")),
            }
        }
        Ok(false)
    }

    fn escape(&mut self, text: &[u8], read: &mut Vec<u8>) -> Result<(), Failure> {
        let Some(mut code) = unit_at(text, self.offset) else {
            self.offset += 1;
            if self.take(text, b"u") {
                while self.take(text, b"0123456789abcdefABCDEF") {}
                return Err(self.expected(text, "a hexadecimal digit"));
            }
            let escape = ESCAPES.iter().find(|(_, letter)| text.get(self.offset) == Some(letter));
            read.push(escape.ok_or_else(|| self.expected(text, "one of \"\\/bfnrtu"))?.0);
            self.offset += 1;
            return Ok(());
        };
        self.offset += 6;
        // Half of a surrogate pair stays a character by itself, as `uchar` would make it.
        if let (0xD800..0xDC00, Some(low @ 0xDC00..0xE000)) = (code, unit_at(text, self.offset)) {
            code = 0x1_0000 + ((code - 0xD800) << 10) + (low - 0xDC00);
            self.offset += 6;
        }
        read.extend_from_slice(encode_character(code, &mut [0; 4]).unwrap_or_default());
        Ok(())
    }
}

/// The number in the escape `\uXXXX`, if there is one at `offset`.
fn unit_at(text: &[u8], offset: usize) -> Option<i32> {
    let digits = text.get(offset..offset + 6)?.strip_prefix(b"\\u")?;
    digits
        .iter()
        .try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)? as i32))
}
