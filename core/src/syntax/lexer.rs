//! From bytes to tokens. Bad bytes become `Invalid` tokens, which are errors only if the parser
//! reaches them.

use super::token::{Fault, KEYWORDS, List, Quoting, Token, TokenKind};
use super::{Goal, Operator, Span};

/// The tokens of `source`, the last of them `End`.
pub fn tokenize(source: &[u8], goal: Goal) -> Vec<Token> {
    let mut lexer = Lexer { source, position: 0, tokens: Vec::new() };
    if goal == Goal::Script {
        lexer.skip_preamble();
    }
    while lexer.position < source.len() {
        let start = lexer.position;
        if let Some(kind) = lexer.token() {
            lexer.push(kind, start);
        }
    }
    lexer.push(TokenKind::End, source.len());
    pair(&mut lexer.tokens);
    lexer.tokens
}

/// Whether `source` holds nothing but blanks, comments and line feeds.
pub fn is_blank(source: &[u8]) -> bool {
    let tokens = tokenize(source, Goal::Expression);
    tokens.iter().all(|token| matches!(source[token.span.range()], [] | [b'\n']))
}

struct Lexer<'source> {
    source: &'source [u8],
    position: usize,
    tokens: Vec<Token>,
}

impl<'source> Lexer<'source> {
    fn skip_preamble(&mut self) {
        self.eat("\u{feff}".as_bytes());
        if self.eat(b"#!") {
            self.skip_while(|byte| byte != b'\n');
        }
    }

    /// Reads one token, or one blank or comment.
    fn token(&mut self) -> Option<TokenKind> {
        Some(match self.source[self.position] {
            b' ' | b'\t' | b'\r' | 0x0b | 0x0c => {
                self.position += 1;
                return None;
            }
            b',' | b'\n' => {
                self.position += 1;
                let previous = self.tokens.last().map(|token| token.kind);
                (previous != Some(TokenKind::Separator)).then_some(TokenKind::Separator)?
            }
            b'`' => {
                let is_long = self.rest().starts_with(b"`|");
                let is_unclosed = self.quoted(b'`') == Quoting::Unclosed;
                (is_long && is_unclosed).then_some(TokenKind::Invalid(Fault::UnclosedComment))?
            }
            b'\'' => TokenKind::Sym(self.quoted(b'\'')),
            b'"' => TokenKind::Str(self.quoted(b'"')),
            b'0'..=b'9' => self.number(),
            b'A'..=b'Z' | b'a'..=b'z' | b'_' => self.word(),
            _ => self.foreign_comment().unwrap_or_else(|| self.punctuation()),
        })
    }

    fn quoted(&mut self, quote: u8) -> Quoting {
        self.position += 1;
        if self.eat(b"|") {
            return if self.skip_past([b'|', quote]) { Quoting::Long } else { Quoting::Unclosed };
        }
        self.skip_while(|byte| byte != quote && byte != b'\n' && byte != b'\r');
        if self.eat(&[quote]) {
            Quoting::Short
        } else if self.rest().is_empty() {
            Quoting::Unclosed
        } else {
            Quoting::ToLineEnd
        }
    }

    fn number(&mut self) -> TokenKind {
        let is_digit = |byte: u8| byte.is_ascii_digit() || byte == b'_';
        self.skip_while(is_digit);
        if !self.eat(b".") {
            return TokenKind::Int;
        }
        self.skip_while(is_digit);
        if !self.eat(b".") {
            return TokenKind::Dec;
        }
        self.skip_while(|byte| is_digit(byte) || byte == b'.');
        TokenKind::Invalid(Fault::ExtraPoint)
    }

    fn word(&mut self) -> TokenKind {
        let start = self.position;
        self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let word = &self.source[start..self.position];
        let keyword = KEYWORDS.iter().find(|(text, _)| text.as_bytes() == word);
        keyword.map_or(TokenKind::Name, |&(_, kind)| kind)
    }

    /// Takes a `#`, `//` or `/* */` comment whole, so that its words cause no further errors.
    /// None of them can occur in a valid program.
    fn foreign_comment(&mut self) -> Option<TokenKind> {
        let follows_slash = self.tokens.last().is_some_and(|last| {
            last.kind == TokenKind::Operator(Operator::Divide)
                && last.span.end as usize == self.position
        });
        if self.eat(b"#") || (follows_slash && self.eat(b"/")) {
            self.skip_while(|byte| byte != b'\n');
        } else if follows_slash && self.eat(b"*") {
            self.skip_past(*b"*/");
        } else {
            return None;
        }
        Some(TokenKind::Invalid(Fault::ForeignComment))
    }

    fn punctuation(&mut self) -> TokenKind {
        use Operator::*;
        let operator = TokenKind::Operator;
        let (length, kind) = match self.rest() {
            [b'.', b'.', b'.', ..] => (3, TokenKind::Ellipsis),
            [b'.', b'.', ..] => (2, TokenKind::Invalid(Fault::TwoDots)),
            [b'=', b'>', ..] => (2, TokenKind::Arrow),
            [b'<', b'<', ..] => (2, operator(ShiftLeft)),
            [b'>', b'>', ..] => (2, operator(ShiftRight)),
            [b'<', b'=', ..] => (2, operator(LessOrEqual)),
            [b'>', b'=', ..] => (2, operator(GreaterOrEqual)),
            [b'~', b'=', ..] => (2, operator(Different)),
            [b'!', b'=', ..] => (2, operator(SameOrUdf)),
            [b'&', b'?', ..] => (2, operator(AndThen)),
            [b'|', b'?', ..] => (2, operator(OrElse)),
            [b'!', b'?', ..] => (2, operator(UdfElse)),
            [b'(', ..] => (1, TokenKind::Open(List::Parentheses)),
            [b')', ..] => (1, TokenKind::Close(List::Parentheses)),
            [b'[', ..] => (1, TokenKind::Open(List::Brackets)),
            [b']', ..] => (1, TokenKind::Close(List::Brackets)),
            [b'{', ..] => (1, TokenKind::Open(List::Braces)),
            [b'}', ..] => (1, TokenKind::Close(List::Braces)),
            [b':', ..] => (1, TokenKind::Colon),
            [b'@', ..] => (1, TokenKind::At),
            [b'.', ..] => (1, TokenKind::Dot),
            [b'~', ..] => (1, TokenKind::Tilde),
            [b'!', ..] => (1, TokenKind::Bang),
            [b'^', ..] => (1, operator(Power)),
            [b'*', ..] => (1, operator(Multiply)),
            [b'/', ..] => (1, operator(Divide)),
            [b'%', ..] => (1, operator(Remainder)),
            [b'+', ..] => (1, operator(Add)),
            [b'-', ..] => (1, operator(Subtract)),
            [b'&', ..] => (1, operator(And)),
            [b'\\', ..] => (1, operator(Xor)),
            [b'|', ..] => (1, operator(Or)),
            [b'<', ..] => (1, operator(Less)),
            [b'>', ..] => (1, operator(Greater)),
            [b'=', ..] => (1, operator(Same)),
            rest => {
                let length = first_character(rest).map_or(1, char::len_utf8);
                (length, TokenKind::Invalid(Fault::Character))
            }
        };
        self.position += length;
        kind
    }

    fn rest(&self) -> &'source [u8] {
        &self.source[self.position..]
    }

    fn eat(&mut self, text: &[u8]) -> bool {
        let found = self.rest().starts_with(text);
        self.position += if found { text.len() } else { 0 };
        found
    }

    fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        self.position += self.rest().iter().take_while(|&&byte| test(byte)).count();
    }

    /// Moves past the next `ending`, or to the end of the input if there is none.
    fn skip_past(&mut self, ending: [u8; 2]) -> bool {
        let found = self.rest().windows(2).position(|pair| pair == ending);
        self.position = found.map_or(self.source.len(), |offset| self.position + offset + 2);
        found.is_some()
    }

    fn push(&mut self, kind: TokenKind, start: usize) {
        let span = Span { start: start as u32, end: self.position as u32 };
        self.tokens.push(Token { kind, span, partner: None });
    }
}

/// The character that `bytes` start with, if they start with UTF-8.
pub fn first_character(bytes: &[u8]) -> Option<char> {
    bytes[..bytes.len().min(4)].utf8_chunks().next()?.valid().chars().next()
}

/// Gives each list's opener and closer their partners. With these the parser can look past a
/// pattern, and skip a broken list, in constant time.
///
/// A closer takes the innermost opener of its kind; any opened since are left without a partner.
fn pair(tokens: &mut [Token]) {
    let mut open: Vec<(List, usize)> = Vec::new();
    let mut open_count = [0_usize; List::COUNT];
    for index in 0..tokens.len() {
        let kind = tokens[index].kind;
        if index > 0 && tokens[index - 1].kind == TokenKind::Dot && kind.is_keyword() {
            continue;
        }
        match kind {
            TokenKind::Open(list) => {
                open.push((list, index));
                open_count[list as usize] += 1;
            }
            TokenKind::Close(list) if open_count[list as usize] > 0 => {
                while let Some((innermost, opener)) = open.pop() {
                    open_count[innermost as usize] -= 1;
                    if innermost == list {
                        tokens[opener].partner = Some(index as u32);
                        tokens[index].partner = Some(opener as u32);
                        break;
                    }
                }
            }
            _ => {}
        }
    }
}
