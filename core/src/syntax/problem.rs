//! What the parser can find wrong, and the words for it.

use super::lexer::first_character;
use super::token::{Fault, Token, TokenKind};
use super::{Diagnostic, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Problem {
    /// Something else stands where this should.
    Expected(Expected),
    /// The list opened by the token at this position has no end.
    Unclosed(u32),
    UnclosedQuote,
    AfterEllipsis,
    IntTooLarge,
    DecTooLarge,
    DecTooSmall,
    ThisAsVariable,
    /// More levels of nesting than this limit.
    TooDeep(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    Expression,
    PowerOperand,
    Separator,
    FieldName,
    KeyAtom,
    Key,
    Parameter,
    Variable,
    Pattern,
    HandlerName,
    HandlerParameters,
    ColonAfterKey,
    ColonAfterCondition,
    ColonAfterPattern,
    ColonAfterSignal,
    ColonAfterHandler,
}

impl Expected {
    fn description(self) -> &'static str {
        match self {
            Expected::Expression => "an expression",
            Expected::PowerOperand => "an operand after '^'",
            Expected::Separator => "a comma or a new line",
            Expected::FieldName => "a field name after '.'",
            Expected::KeyAtom => "a key after '@'",
            Expected::Key => "a key such as '.name' or '@0'",
            Expected::Parameter => "a parameter name",
            Expected::Variable => "a variable name",
            Expected::Pattern => "a variable or a field to assign to",
            Expected::HandlerName => "the name of a signal handler",
            Expected::HandlerParameters => "the handler's parameters in parentheses",
            Expected::ColonAfterKey => "':' after the key",
            Expected::ColonAfterCondition => "':' after the condition",
            Expected::ColonAfterPattern => "':' before the value to assign",
            Expected::ColonAfterSignal => "':' after the signal's name",
            Expected::ColonAfterHandler => "':' after the handler's parameters",
        }
    }
}

/// The token at which a problem was noticed, and its surroundings.
#[derive(Clone, Copy)]
pub struct Scene<'parse> {
    pub source: &'parse [u8],
    pub tokens: &'parse [Token],
    pub position: usize,
}

impl<'parse> Scene<'parse> {
    /// The token `distance` places on, or the nearest that exists.
    pub fn token(self, distance: isize) -> Token {
        self.tokens[self.position.saturating_add_signed(distance).min(self.tokens.len() - 1)]
    }

    pub fn text(self, token: Token) -> &'parse [u8] {
        &self.source[token.span.range()]
    }

    /// The text of the token `distance` places on.
    pub fn word(self, distance: isize) -> &'parse [u8] {
        self.text(self.token(distance))
    }

    pub fn describe(self, problem: Problem) -> Diagnostic {
        if let Some(cause) = self.curly_quote(problem) {
            return cause;
        }
        let token = self.token(0);
        let error = |message: &str| Diagnostic::error(token.span, message);
        let mut diagnostic = match (problem, token.kind) {
            (Problem::Expected(_), TokenKind::Invalid(fault)) => self.fault(fault),
            (Problem::Expected(expected), _) => self.expected(expected),
            (Problem::Unclosed(opener), _) => self.unclosed(self.tokens[opener as usize]),
            (Problem::UnclosedQuote, _) => self.unclosed_quote(),
            (Problem::AfterEllipsis, _) => error("Nothing may follow the item with '...'"),
            (Problem::IntTooLarge, _) => error("Int literal is too large"),
            (Problem::DecTooLarge, _) => error("Dec literal is too large"),
            (Problem::DecTooSmall, _) => error("Dec literal is too small"),
            (Problem::ThisAsVariable, _) => error("'this' cannot be used as a variable name"),
            (Problem::TooDeep(limit), _) => {
                error(&format!("Expressions are nested too deeply: the limit is {limit}"))
            }
        };
        diagnostic.ended_early |= token.kind == TokenKind::End;
        Diagnostic { hint: self.hint(problem), ..diagnostic }
    }

    fn expected(self, expected: Expected) -> Diagnostic {
        let token = self.token(0);
        let found = match (token.kind, self.text(token)) {
            (TokenKind::End, _) => "the end of the input".into(),
            (TokenKind::Separator, b"\n") => "the end of the line".into(),
            (TokenKind::Str(_), _) => "a Str".into(),
            (TokenKind::Sym(_), _) => "a Sym".into(),
            (TokenKind::Close(list), _) if token.partner.is_none() => {
                let (opener, closer) = list.delimiters();
                if matches!(expected, Expected::Separator | Expected::Expression) {
                    let message = format!("This '{closer}' has no '{opener}' before it");
                    return Diagnostic::error(token.span, message);
                }
                format!("'{closer}'")
            }
            (_, text) => format!("'{}'", String::from_utf8_lossy(&text[..text.len().min(40)])),
        };
        let message = format!("Expected {}, but found {found}", expected.description());
        Diagnostic::error(self.gap(), message)
    }

    /// The current token; or, where that cannot be seen, the place just after the last that can.
    fn gap(self) -> Span {
        let token = self.token(0);
        if self.position == 0 || !matches!(self.text(token), b"" | b"\n") {
            return token.span;
        }
        let last = self.token(if self.token(-1).kind == TokenKind::Separator { -2 } else { -1 });
        Span { start: last.span.end, end: last.span.end }
    }

    fn unclosed(self, opener: Token) -> Diagnostic {
        let TokenKind::Open(list) = opener.kind else { unreachable!("only lists are unclosed") };
        let (open, close) = list.delimiters();
        Diagnostic::error(opener.span, format!("Missing '{close}' for this '{open}'"))
    }

    fn unclosed_quote(self) -> Diagnostic {
        let token = self.token(0);
        let text = self.text(token);
        let what = match text[0] {
            b'"' => "Str",
            b'\'' => "Sym",
            _ => "comment",
        };
        let is_long = text.get(1) == Some(&b'|');
        let opening = Span { end: token.span.start + 1 + u32::from(is_long), ..token.span };
        let long = if is_long { "long " } else { "" };
        let message = format!("The {long}{what} that opens here is never closed");
        Diagnostic { ended_early: true, ..Diagnostic::error(opening, message) }
    }

    fn fault(self, fault: Fault) -> Diagnostic {
        let token = self.token(0);
        let text = self.text(token);
        let message = match fault {
            Fault::UnclosedComment => return self.unclosed_quote(),
            Fault::TwoDots => "Incomplete ellipsis".into(),
            Fault::ExtraPoint => "Extra decimal point".into(),
            Fault::Character | Fault::ForeignComment => match first_character(text) {
                Some(c) if c.is_ascii_graphic() => format!("Unexpected character '{c}'"),
                Some(c) => format!("Unexpected character U+{:04X}", c as u32),
                None => format!("Unexpected byte 0x{:02X}", text[0]),
            },
        };
        Diagnostic::error(token.span, message)
    }
}
