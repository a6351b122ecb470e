//! Assignments, signals, operators, calls and keys.

use super::{Expected, Parser, TokenKind};
use crate::syntax::{Assignment, Kind, Operator, Prefix, Span};

impl Parser<'_> {
    pub(super) fn expression(&mut self) {
        self.nested(|parser| {
            let start = parser.start();
            let mut is_run = false;
            while parser.replacement_operand() {
                let TokenKind::Operator(operator) = parser.peek() else { break };
                if precedence(operator).is_some() || operator == Operator::Power {
                    break;
                }
                parser.leaf(Kind::Operator(operator));
                is_run = true;
            }
            if is_run {
                parser.finish(start, Kind::Replace);
            }
        });
    }

    /// Reads one operand of `&?`, `|?` or `!?`, and says whether another may follow. None can
    /// follow a form that ends in a whole expression.
    #[inline(always)]
    fn replacement_operand(&mut self) -> bool {
        match self.peek() {
            TokenKind::Def => self.assignment(Assignment::Def),
            TokenKind::Set => self.assignment(Assignment::Set),
            TokenKind::Sig => self.signal(),
            _ => {
                let start = self.start();
                self.binary(0);
                if self.peek() != TokenKind::Arrow {
                    return true;
                }
                let arrow = self.token().span;
                self.pass_operator();
                self.expression();
                self.finish(start, Kind::Assert(arrow));
            }
        }
        false
    }

    #[inline(never)]
    fn assignment(&mut self, assignment: Assignment) {
        let start = self.start();
        self.pass_operator();
        self.pattern();
        self.value(Expected::ColonAfterPattern);
        self.finish(start, Kind::Assign(assignment));
    }

    #[inline(never)]
    fn signal(&mut self) {
        let start = self.start();
        self.pass_operator();
        self.name(Expected::HandlerName);
        self.value(Expected::ColonAfterSignal);
        self.finish(start, Kind::Signal);
    }

    /// Reads operands joined by operators of precedence `loosest` or more.
    fn binary(&mut self, loosest: u8) {
        let start = self.start();
        self.prefix();
        while let Some((operator, level)) = self.binary_operator().filter(|it| it.1 >= loosest) {
            self.leaf(Kind::Operator(operator));
            self.skip_separator();
            self.binary(level + 1);
            if self.binary_operator().is_none_or(|(_, next)| next != level) {
                self.finish(start, Kind::Binary);
            }
        }
    }

    fn binary_operator(&self) -> Option<(Operator, u8)> {
        let TokenKind::Operator(operator) = self.peek() else { return None };
        Some((operator, precedence(operator)?))
    }

    fn prefix(&mut self) {
        let prefix = match self.peek() {
            TokenKind::Operator(Operator::Subtract) => Prefix::Negate,
            TokenKind::Tilde => Prefix::Not,
            TokenKind::Bang => Prefix::Fix,
            _ => return self.power(),
        };
        let start = self.start();
        self.pass_operator();
        self.nested(Self::prefix);
        self.finish(start, Kind::Prefix(prefix));
    }

    #[inline(always)]
    fn power(&mut self) {
        const POWER: TokenKind = TokenKind::Operator(Operator::Power);
        let start = self.start();
        self.chain(Expected::Expression);
        while self.peek() == POWER {
            self.leaf(Kind::Operator(Operator::Power));
            self.skip_separator();
            self.chain(Expected::PowerOperand);
            if self.peek() != POWER {
                self.finish(start, Kind::Binary);
            }
        }
    }

    fn chain(&mut self, expected: Expected) {
        let start = self.start();
        self.atom(expected);
        let atom_end = self.cells.len();
        loop {
            if self.peek().starts_key() {
                self.key();
            } else if self.peek().starts_atom() {
                let call = self.start();
                self.atom(expected);
                self.finish(call, Kind::Call);
            } else {
                break;
            }
        }
        if self.cells.len() > atom_end {
            self.finish(start, Kind::Chain);
        }
    }

    #[inline(never)]
    pub(super) fn key(&mut self) {
        let start = self.start();
        let kind = if self.eat(TokenKind::At) {
            self.skip_separator();
            self.atom(Expected::KeyAtom);
            Kind::At
        } else {
            Kind::Field(self.field_name())
        };
        self.finish(start, kind);
    }

    /// Reads `.name`, and gives the span of the name, which is empty if there is none.
    #[inline(never)]
    fn field_name(&mut self) -> Span {
        let Span { start, end } = self.token().span;
        if !self.eat(TokenKind::Dot) {
            self.expected(Expected::Key);
            return Span { start, end: start };
        }
        let is_keyword = self.peek() != TokenKind::Name && self.peek().is_keyword();
        self.skip_separator();
        let name = self.token().span;
        if self.peek() != TokenKind::Name {
            self.expected(Expected::FieldName);
            if !is_keyword {
                return Span { start: end, end };
            }
        }
        self.advance();
        name
    }

    /// Moves past a token after which the line may break.
    fn pass_operator(&mut self) {
        self.advance();
        self.skip_separator();
    }
}

/// How tightly an operator binds, for those between the prefix operators and `&?`, `|?`, `!?`.
fn precedence(operator: Operator) -> Option<u8> {
    use Operator::*;
    match operator {
        Multiply | Divide | Remainder => Some(4),
        Add | Subtract => Some(3),
        ShiftLeft | ShiftRight => Some(2),
        And | Xor | Or => Some(1),
        Less | Greater | LessOrEqual | GreaterOrEqual | Same | Different | SameOrUdf => Some(0),
        Power | AndThen | OrElse | UdfElse => None,
    }
}
