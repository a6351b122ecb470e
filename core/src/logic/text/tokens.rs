//! The tokens of ISO Prolog.

use num_bigint::BigInt;

use super::SyntaxError;
use crate::logic::terms::{Atom, Span, Symbols, atom};

/// Reading a number takes time with the square of its length.
const MOST_DIGITS: usize = 200_000;

#[derive(Clone, PartialEq)]
pub enum Kind {
    Name(Atom),
    /// A name with an opening bracket straight after it, which is part of the token.
    Functor(Atom),
    Variable(Atom),
    Integer(BigInt),
    Double(f64),
    /// Text in double quotes.
    String(String),
    /// Text in back quotes.
    Codes(String),
    /// One of `( ) [ ] { } , |`.
    Mark(char),
    FullStop,
    End,
}

#[derive(Clone)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
}

pub struct Lexer<'text> {
    pub text: &'text str,
    pub offset: usize,
}

pub fn is_symbolic(character: char) -> bool {
    if character.is_ascii() {
        return b"+-*/\\^<>=~:.?@#&$".contains(&(character as u8));
    }
    // Latin-1's signs, and the blocks from arrows to the supplemental mathematical operators.
    matches!(character, '¡'..='¿' | '×' | '÷' | '\u{2190}'..='\u{2BFF}')
}

pub fn is_alphanumeric(character: char) -> bool {
    match character {
        '\0'..='\x7F' => character.is_ascii_alphanumeric() || character == '_',
        _ => !is_symbolic(character) && !character.is_whitespace() && !character.is_control(),
    }
}

pub fn starts_variable(character: char) -> bool {
    character == '_' || character.is_uppercase()
}

impl<'text> Lexer<'text> {
    pub fn token(&mut self, symbols: &mut Symbols) -> Result<Token, SyntaxError> {
        self.skip_layout()?;
        let start = self.offset;
        let kind = self.kind(symbols).map_err(|problem| SyntaxError { offset: start, problem })?;
        Ok(Token { kind, span: Span { start: start as u32, end: self.offset as u32 } })
    }

    fn rest(&self) -> &'text str {
        &self.text[self.offset..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn next(&mut self) -> Option<char> {
        self.peek().inspect(|character| self.offset += character.len_utf8())
    }

    fn accept(&mut self, wanted: &str) -> bool {
        let is_there = self.rest().starts_with(wanted);
        self.offset += if is_there { wanted.len() } else { 0 };
        is_there
    }

    fn take_while(&mut self, is_wanted: &dyn Fn(char) -> bool) -> &'text str {
        let start = self.offset;
        while self.peek().is_some_and(is_wanted) {
            self.next();
        }
        &self.text[start..self.offset]
    }

    fn skip_layout(&mut self) -> Result<(), SyntaxError> {
        loop {
            self.take_while(&|character| character.is_whitespace() || character == '\u{FEFF}');
            let offset = self.offset;
            if self.accept("%") {
                self.take_while(&|character| character != '\n');
            } else if self.accept("/*") {
                while !self.accept("*/") {
                    self.next()
                        .ok_or(SyntaxError { offset, problem: "this comment has no end" })?;
                }
            } else {
                return Ok(());
            }
        }
    }

    fn kind(&mut self, symbols: &mut Symbols) -> Result<Kind, &'static str> {
        let Some(first) = self.peek() else { return Ok(Kind::End) };
        let mut intern = |text: &str| match text.len() {
            0..=atom::LONGEST => Ok(symbols.intern(text)),
            _ => Err("this name is too long"),
        };
        let name = match first {
            '0'..='9' => return self.number(),
            '"' => return self.quoted().map(Kind::String),
            '`' => return self.quoted().map(Kind::Codes),
            '\'' => intern(&self.quoted()?)?,
            _ if self.accept("!") => atom::CUT,
            _ if self.accept(";") => atom::SEMICOLON,
            _ if self.accept("[]") => atom::NIL,
            _ if self.accept("{}") => atom::CURLY,
            '(' | ')' | '[' | ']' | '{' | '}' | ',' | '|' => {
                self.next();
                return Ok(Kind::Mark(first));
            }
            _ if is_symbolic(first) => {
                let text = self.take_while(&is_symbolic);
                if text == "." && self.peek().is_none_or(|next| next.is_whitespace() || next == '%')
                {
                    return Ok(Kind::FullStop);
                }
                intern(text)?
            }
            _ if starts_variable(first) => {
                return intern(self.take_while(&is_alphanumeric)).map(Kind::Variable);
            }
            _ if is_alphanumeric(first) => intern(self.take_while(&is_alphanumeric))?,
            _ => return Err("this character can only stand in quotes"),
        };
        Ok(if self.accept("(") { Kind::Functor(name) } else { Kind::Name(name) })
    }

    /// Passes `prefix` if a digit follows it.
    fn accept_before_digit(&mut self, prefix: &str, radix: u32) -> bool {
        let next = self.rest().strip_prefix(prefix).and_then(|rest| rest.chars().next());
        next.is_some_and(|next| next.is_digit(radix)) && self.accept(prefix)
    }

    fn integer(&mut self, radix: u32) -> Result<Kind, &'static str> {
        let mut digits = Vec::new();
        loop {
            digits.extend_from_slice(self.take_while(&|next| next.is_digit(radix)).as_bytes());
            if !self.accept_before_digit("_", radix) {
                break;
            }
        }
        let value = (digits.len() <= MOST_DIGITS).then(|| BigInt::parse_bytes(&digits, radix));
        value.flatten().map(Kind::Integer).ok_or("this number is too long")
    }

    fn number(&mut self) -> Result<Kind, &'static str> {
        if self.accept("0'") {
            let character = match self.next() {
                Some('\\') => self.escape()?,
                Some('\'') if self.accept("'") => Some('\''),
                other => other,
            };
            let character = character.ok_or("a character must follow 0'")?;
            return Ok(Kind::Integer(i64::from(character as u32).into()));
        }
        for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
            if self.accept_before_digit(prefix, radix) {
                return self.integer(radix);
            }
        }
        let start = self.offset;
        let whole = self.take_while(&|next| next.is_ascii_digit());
        if let Ok(radix @ 2..=36) = whole.parse()
            && self.accept_before_digit("'", radix)
        {
            return self.integer(radix);
        }
        for marks in [&["."][..], &["e", "E", "e-", "E-", "e+", "E+"]] {
            if marks.iter().any(|mark| self.accept_before_digit(mark, 10)) {
                self.take_while(&|next| next.is_ascii_digit());
            }
        }
        if self.offset == start + whole.len() {
            self.offset = start;
            return self.integer(10);
        }
        match self.text[start..self.offset].parse() {
            Ok(1.0) if self.accept("Inf") => Ok(Kind::Double(f64::INFINITY)),
            Ok(value) if f64::is_finite(value) => Ok(Kind::Double(value)),
            _ => Err("this number is too large"),
        }
    }

    fn quoted(&mut self) -> Result<String, &'static str> {
        let (quote, mut text) = (self.next(), String::new());
        loop {
            let character = match self.next() {
                Some('\\') => self.escape()?,
                Some('\n') | None => return Err("this quote is not closed on its line"),
                same if same == quote && self.peek() != quote => return Ok(text),
                same if same == quote => self.next(),
                other => other,
            };
            if let Some(character) = character {
                text.push(character);
            }
        }
    }

    /// What follows a backslash. Before the end of a line it stands for nothing.
    fn escape(&mut self) -> Result<Option<char>, &'static str> {
        const UNKNOWN: &str = "there is a backslash here that starts no escape";
        if self.accept("\n") || self.accept("\r\n") {
            return Ok(None);
        }
        let (digits, radix) = if self.peek().is_some_and(|next| next.is_digit(8)) {
            (self.take_while(&|next| next.is_digit(8)), 8)
        } else if self.accept("x") {
            (self.take_while(&|next| next.is_ascii_hexdigit()), 16)
        } else {
            let letter = self.next().ok_or(UNKNOWN)?;
            if let 'u' | 'U' = letter {
                let digits = self.rest().get(..if letter == 'u' { 4 } else { 8 }).ok_or(UNKNOWN)?;
                self.offset += digits.len();
                return character_of(digits, 16).map(Some).ok_or(UNKNOWN);
            }
            let place = "abfnrtves\\'\"`".chars().position(|known| known == letter);
            let meanings = b"\x07\x08\x0C\n\r\t\x0B\x1B \\'\"`";
            return place.map(|place| Some(char::from(meanings[place]))).ok_or(UNKNOWN);
        };
        self.accept("\\");
        character_of(digits, radix).map(Some).ok_or(UNKNOWN)
    }
}

fn character_of(digits: &str, radix: u32) -> Option<char> {
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}
