//! Source files as editors save them. The language itself reads only bytes and line feeds, so
//! whoever reads a script from a file passes it through `decode` first.

use std::borrow::Cow;
use std::fmt;

use super::lexer::tokenize;
use super::token::{Fault, TokenKind};
use super::{Diagnostic, Goal, Lines, Span};

/// Why a file cannot be read as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DecodeError {
    encoding: &'static str,
    line: usize,
}

impl fmt::Display for DecodeError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let DecodeError { encoding, line } = *self;
        let cause = if encoding == "UTF-8" { "in a legacy code page" } else { "damaged" };
        write!(formatter, "Line {line} is not valid {encoding}: the file may be {cause}. ")?;
        formatter.write_str("Save it again as UTF-8")
    }
}

impl std::error::Error for DecodeError {}

/// The script that a file holds: UTF-16 and UTF-32 become UTF-8, a byte order mark is dropped,
/// CR ends lines in a file without any LF, and the last line gets its line feed.
///
/// All other bytes stay as they are, CR LF included, for quoted text may hold any bytes.
pub fn decode(file: &[u8]) -> Result<Cow<'_, [u8]>, DecodeError> {
    let mut source = match wide_encoding(file) {
        Some(encoding) => Cow::Owned(encoding.decode(file)?.into_bytes()),
        None => Cow::Borrowed(file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file)),
    };
    if !source.contains(&b'\n') && source.contains(&b'\r') {
        source = source.iter().map(|&byte| if byte == b'\r' { b'\n' } else { byte }).collect();
    }
    if source.last().is_some_and(|&last| last != b'\n') {
        source.to_mut().push(b'\n');
    }
    Ok(source)
}

/// As `decode`, for an editor, which can hold nothing but Unicode.
pub fn decode_text(file: &[u8]) -> Result<String, DecodeError> {
    String::from_utf8(decode(file)?.into_owned()).map_err(|error| {
        let valid = &error.as_bytes()[..error.utf8_error().valid_up_to()];
        DecodeError { encoding: "UTF-8", line: last_line(valid) }
    })
}

/// A warning about the first quoted text that is not UTF-8. Such text is legal, but far more often
/// it means that the file was saved in a legacy code page, and which one cannot be known.
pub fn check_encoding(source: &[u8]) -> Option<Diagnostic> {
    str::from_utf8(source).err()?;
    let start = tokenize(source, Goal::Script).into_iter().find_map(|token| {
        let (TokenKind::Str(_) | TokenKind::Sym(_)) = token.kind else { return None };
        let error = str::from_utf8(&source[token.span.range()]).err()?;
        Some(token.span.start + error.valid_up_to() as u32)
    })?;
    let (line, byte) = (Lines::new(source).line(start), source[start as usize]);
    let message = format!("Line {line} is not valid UTF-8: byte 0x{byte:02X} is used as it is");
    Some(Diagnostic::warning(Span { start, end: start + 1 }, message).with_hint(LEGACY_CODE_PAGE))
}

pub(super) const LEGACY_CODE_PAGE: &str =
    "The file may be in a legacy code page, such as Windows-1252. Save it again as UTF-8.";

#[derive(Clone, Copy)]
struct WideEncoding {
    unit_size: usize,
    is_big_endian: bool,
}

fn wide_encoding(file: &[u8]) -> Option<WideEncoding> {
    let (unit_size, is_big_endian) = match file {
        [0xff, 0xfe, 0, 0, ..] => (4, false),
        [0, 0, 0xfe, 0xff, ..] => (4, true),
        [0xff, 0xfe, ..] => (2, false),
        [0xfe, 0xff, ..] => (2, true),
        // With no mark, go by the first character, which is ASCII in any script.
        [1..0x80, 0, ..] if has_stray_zero(file) => (2, false),
        [0, 1..0x80, ..] => (2, true),
        _ => return None,
    };
    Some(WideEncoding { unit_size, is_big_endian })
}

/// Whether a zero byte stands outside quotes and comments, as it does in no valid script.
fn has_stray_zero(file: &[u8]) -> bool {
    tokenize(file, Goal::Script).iter().any(|token| {
        token.kind == TokenKind::Invalid(Fault::Character) && file[token.span.start as usize] == 0
    })
}

impl WideEncoding {
    fn decode(self, file: &[u8]) -> Result<String, DecodeError> {
        let units = file.chunks_exact(self.unit_size).map(|unit| {
            let push = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
            if self.is_big_endian { unit.iter().fold(0, push) } else { unit.iter().rfold(0, push) }
        });
        let (encoding, characters): (_, &mut dyn Iterator<Item = Option<char>>) =
            match self.unit_size {
                2 => ("UTF-16", &mut char::decode_utf16(units.map(|it| it as u16)).map(Result::ok)),
                _ => ("UTF-32", &mut units.map(char::from_u32)),
            };
        let cut_unit = (!file.len().is_multiple_of(self.unit_size)).then_some(None);
        let mut text = String::new();
        for character in characters.chain(cut_unit) {
            match character {
                Some('\u{feff}') if text.is_empty() => {}
                Some(character) => text.push(character),
                None => return Err(DecodeError { encoding, line: last_line(text.as_bytes()) }),
            }
        }
        Ok(text)
    }
}

fn last_line(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte == b'\n').count() + 1
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "` 😀\nshow\"é上\n";

    fn wide(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    #[test]
    fn every_way_of_saving_gives_the_clean_script() {
        let marked = format!("\u{feff}{CLEAN}");
        let files = [
            marked.clone().into_bytes(),
            CLEAN.replace('\n', "\r").into_bytes(),
            CLEAN.trim_end().into(),
            wide(&marked, u16::to_le_bytes),
            wide(&marked.replace('\n', "\r"), u16::to_be_bytes),
            wide(CLEAN, u16::to_le_bytes),
            wide(CLEAN, u16::to_be_bytes),
            marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        ];
        for file in files {
            assert_eq!(decode_text(&file).as_deref(), Ok(CLEAN), "{file:?}");
        }
    }

    #[test]
    fn valid_scripts_keep_their_bytes() {
        for file in [&b""[..], b"\"|a\r\nb\rc|\"\r\n", b"\"\0\"\n", b"show\"caf\xe9\"\n"] {
            assert_eq!(decode(file).unwrap(), file);
        }
    }

    #[test]
    fn damage_and_code_pages_are_named() {
        let cut = decode(b"\xff\xfea\0\n\0b").unwrap_err().to_string();
        assert!(cut.starts_with("Line 2 is not valid UTF-16"), "{cut}");
        let legacy = decode_text(b"1\n\"caf\xe9\"").unwrap_err().to_string();
        assert!(legacy.contains("Line 2") && legacy.contains("legacy code page"), "{legacy}");
        assert_eq!(check_encoding(b"`\xe9\n\"caf\xe9\"").unwrap().span.range(), 7..8);
        assert_eq!(check_encoding(b"`caf\xe9\n1"), None);
    }
}
