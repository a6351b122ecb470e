//! What stands between `def` or `set` and the colon, and parameter lists.

use super::{Expected, Parser, Problem, TokenKind};
use crate::syntax::Kind;
use crate::syntax::token::List;

const PARENTHESIS: TokenKind = TokenKind::Open(List::Parentheses);
const BRACE: TokenKind = TokenKind::Open(List::Braces);

impl Parser<'_> {
    #[inline(never)]
    pub(super) fn pattern(&mut self) {
        let start = self.start();
        let has_target = self.at_target();
        if has_target {
            self.refuse_this();
            self.atom(Expected::Pattern);
        }
        let kind = match self.peek() {
            PARENTHESIS => {
                self.list(|parser| parser.pattern_item(has_target, false));
                Kind::TuplePattern { has_target }
            }
            BRACE => {
                self.list(|parser| parser.pattern_item(has_target, true));
                Kind::RecordPattern { has_target }
            }
            _ if has_target => {
                self.key();
                Kind::FieldPattern
            }
            _ => return self.variable(Expected::Pattern),
        };
        self.finish(start, kind);
    }

    /// Whether the pattern starts with a record to assign into, rather than with variables.
    fn at_target(&self) -> bool {
        let selects = |position: usize| {
            let kind = self.tokens[position].kind;
            kind.starts_key() || kind == PARENTHESIS || kind == BRACE
        };
        match (self.peek(), self.token().partner) {
            (PARENTHESIS | BRACE, Some(closer)) => selects(closer as usize + 1),
            // Unfinished text: read it in whichever way lets it go on, as a REPL needs.
            (PARENTHESIS | BRACE, None) => {
                let mut kinds = self.tokens[self.position + 1..].iter().map(|token| token.kind);
                let other = kinds.find(|it| !matches!(it, TokenKind::Name | TokenKind::Separator));
                !matches!(other, Some(TokenKind::Colon | TokenKind::Ellipsis))
            }
            (TokenKind::Open(_), closer) => closer.is_some(),
            (kind, _) => kind.starts_atom() && selects(self.position + 1),
        }
    }

    fn pattern_item(&mut self, has_target: bool, may_have_source: bool) {
        let start = self.start();
        if has_target {
            self.key();
        } else {
            self.variable(Expected::Variable);
        }
        if self.eat(TokenKind::Ellipsis) {
            self.finish(start, Kind::Rest);
        } else if may_have_source && self.eat(TokenKind::Colon) {
            self.skip_separator();
            self.key();
            self.finish(start, Kind::Entry);
        }
    }

    #[inline(never)]
    pub(super) fn parameters(&mut self) {
        let start = self.start();
        self.list(|parser| {
            let start = parser.start();
            parser.variable(Expected::Parameter);
            if parser.eat(TokenKind::Ellipsis) {
                parser.finish(start, Kind::Rest);
            }
        });
        self.finish(start, Kind::Parameters);
    }

    fn variable(&mut self, expected: Expected) {
        self.refuse_this();
        self.name(expected);
    }

    pub(super) fn name(&mut self, expected: Expected) {
        if self.peek() == TokenKind::Name {
            self.leaf(Kind::Name);
        } else {
            self.expected(expected);
            self.missing(Kind::Name);
        }
    }

    fn refuse_this(&mut self) {
        if self.text() == b"this" {
            self.report(Problem::ThisAsVariable);
        }
    }
}
