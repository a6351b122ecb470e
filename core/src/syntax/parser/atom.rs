//! Literals, names, and the forms built around a list.

use super::{Expected, Parser, Problem, TokenKind};
use crate::syntax::token::{List, Quoting};
use crate::syntax::{Kind, Span};

impl Parser<'_> {
    pub(super) fn atom(&mut self, expected: Expected) {
        let TokenKind::Open(list) = self.peek() else { return self.literal(expected) };
        let (start, is_closed) = (self.start(), self.token().partner.is_some());
        let kind = match list {
            List::Parentheses => {
                self.list(Self::item);
                Kind::Tuple
            }
            List::Braces => {
                self.list(Self::record_item);
                Kind::Record
            }
            List::Brackets => {
                self.parameters();
                self.body(is_closed);
                Kind::Closure
            }
            List::Do => {
                self.list(Self::expression);
                self.body(is_closed);
                Kind::Do
            }
            List::If => {
                self.branches();
                Kind::If
            }
            List::When => {
                self.list(Self::handler);
                self.body(is_closed);
                Kind::When
            }
        };
        self.finish(start, kind);
    }

    /// Reads the expression after a list, unless the list never ended.
    fn body(&mut self, is_list_closed: bool) {
        if is_list_closed {
            self.skip_separator();
            self.expression();
        } else {
            self.missing(Kind::Error);
        }
    }

    #[inline(always)]
    fn item(&mut self) {
        let start = self.start();
        let is_spread = self.eat(TokenKind::Ellipsis);
        self.expression();
        if is_spread {
            self.finish(start, Kind::Spread);
        }
    }

    fn record_item(&mut self) {
        if !self.peek().starts_key() {
            return self.item();
        }
        let start = self.start();
        // A key can hold a record without passing through `expression`.
        self.nesting += 1;
        if self.nesting > self.max_nesting {
            self.give_up_on_nesting();
        }
        self.key();
        self.nesting -= 1;
        self.value(Expected::ColonAfterKey);
        self.finish(start, Kind::Entry);
    }

    /// Reads an `if` and every `else if` after it. The last of them extends as far as possible,
    /// so each is the whole of the `else` before it.
    #[inline(never)]
    fn branches(&mut self) {
        loop {
            let opener = self.position;
            self.advance();
            let first_cell = self.cells.len();
            let has_else = self.tokens[opener].partner.is_some();
            while self.next_item(opener, first_cell) {
                let is_first = self.cells.len() == first_cell;
                self.expression();
                if !has_else && !is_first && self.at_item_end() {
                    // That was no test, but what follows the `if`. Let it stand for the `else`.
                    return self.report(Problem::Unclosed(opener as u32));
                }
                self.value(Expected::ColonAfterCondition);
                if !self.end_item(opener) {
                    break;
                }
            }
            if !has_else {
                return self.missing(Kind::Error);
            }
            self.skip_separator();
            if self.peek() != TokenKind::Open(List::If) {
                return self.expression();
            }
        }
    }

    fn handler(&mut self) {
        let start = self.start();
        self.name(Expected::HandlerName);
        if self.peek() == TokenKind::Open(List::Parentheses) {
            self.parameters();
        } else {
            self.expected(Expected::HandlerParameters);
            self.missing(Kind::Parameters);
        }
        self.value(Expected::ColonAfterHandler);
        self.finish(start, Kind::Handler);
    }

    #[inline(never)]
    fn literal(&mut self, expected: Expected) {
        let kind = match self.peek() {
            TokenKind::Name => Kind::Name,
            TokenKind::Udf => Kind::Udf,
            TokenKind::Nil => Kind::Nil,
            TokenKind::True => Kind::Log(true),
            TokenKind::False => Kind::Log(false),
            TokenKind::Sym(quoting) => Kind::Sym(self.quoted(quoting)),
            TokenKind::Str(quoting) => Kind::Str(self.quoted(quoting)),
            TokenKind::Int => self.checked(int(self.text()).map(Kind::Int)),
            TokenKind::Dec => self.checked(dec(self.text()).map(Kind::Dec)),
            _ => {
                self.expected(expected);
                return self.missing(Kind::Error);
            }
        };
        self.leaf(kind);
    }

    fn quoted(&mut self, quoting: Quoting) -> Span {
        if quoting == Quoting::Unclosed {
            self.report(Problem::UnclosedQuote);
        }
        quoting.contents(self.token().span)
    }

    fn checked(&mut self, number: Result<Kind, Problem>) -> Kind {
        number.unwrap_or_else(|problem| {
            self.report(problem);
            Kind::Error
        })
    }
}

fn int(text: &[u8]) -> Result<i32, Problem> {
    let mut digits = text.iter().filter(|&&byte| byte != b'_').map(|byte| i32::from(byte - b'0'));
    let value = digits.try_fold(0_i32, |value, digit| value.checked_mul(10)?.checked_add(digit));
    value.ok_or(Problem::IntTooLarge)
}

fn dec(text: &[u8]) -> Result<f64, Problem> {
    let digits: String = text.iter().map(|&byte| char::from(byte)).filter(|&c| c != '_').collect();
    match digits.parse::<f64>() {
        Ok(0.0) if digits.contains(|c| matches!(c, '1'..='9')) => Err(Problem::DecTooSmall),
        Ok(value) if value.is_finite() => Ok(value),
        _ => Err(Problem::DecTooLarge),
    }
}
