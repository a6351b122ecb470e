//! From tokens to the tree, by recursive descent.
//!
//! A node is known only after its first child (`a + b` starts like `a`), so cells are written
//! children first and put into prefix order at the end. Nothing is ever inserted or read twice.
//!
//! An error never stops the parser. It fills the gap with an `Error` node or an empty name and
//! goes on at the next item of the list it is in.

mod atom;
mod expression;
mod pattern;

use super::lexer::tokenize;
use super::problem::{Expected, Problem, Scene};
use super::token::{List, Token, TokenKind};
use super::tree::Cell;
use super::{Diagnostic, Kind, Span, Tree};

/// How deeply expressions may nest unless a host says otherwise. It suits a stack of 1 MiB.
pub const MAX_NESTING: usize = 600;

/// Errors past this many are not reported.
const MAX_ERRORS: usize = 50;

/// What a text should hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// Any number of expressions, perhaps after a byte order mark and a `#!` line.
    Script,
    /// One expression; whatever follows it is ignored.
    Expression,
}

/// A tree, which means what the text says only if there are no errors.
#[derive(Debug)]
pub struct Parsed<'source> {
    pub tree: Tree<'source>,
    /// At most one for each line, in the order in which they were met.
    pub errors: Vec<Diagnostic>,
}

/// Reads `source`, refusing expressions nested more than `max_nesting` deep.
pub fn parse(source: &[u8], goal: Goal, max_nesting: usize) -> Parsed<'_> {
    let fits_spans = source.len() < u32::MAX as usize;
    let readable = if fits_spans { source } else { &[] };
    let mut parser = Parser {
        source: readable,
        tokens: tokenize(readable, goal),
        position: 0,
        cells: Vec::new(),
        errors: Vec::new(),
        quiet_before: 0,
        nesting: 0,
        max_nesting,
    };
    if !fits_spans {
        parser.errors.push(Diagnostic::error(Span::default(), "Source is larger than 4 GiB"));
    }
    match goal {
        Goal::Script => parser.script(),
        Goal::Expression => parser.expression(),
    }
    let Parser { cells, errors, tokens, .. } = parser;
    drop(tokens);
    Parsed { tree: Tree { source, cells: into_prefix_order(&cells) }, errors }
}

/// A subtree covers the same number of cells in both orders, and in prefix order it starts later
/// by one cell for each of its ancestors.
fn into_prefix_order(postfix: &[Cell]) -> Vec<Cell> {
    let mut prefix = postfix.to_vec();
    let mut ancestor_starts: Vec<usize> = Vec::new();
    for (index, &cell) in postfix.iter().enumerate().rev() {
        while ancestor_starts.pop_if(|start| *start > index).is_some() {}
        let start = index + 1 - cell.size as usize;
        prefix[start + ancestor_starts.len()] = cell;
        ancestor_starts.push(start);
    }
    prefix
}

struct Parser<'source> {
    source: &'source [u8],
    tokens: Vec<Token>,
    /// The next token; it never moves past `End`.
    position: usize,
    /// The nodes finished so far, each after its children.
    cells: Vec<Cell>,
    errors: Vec<Diagnostic>,
    /// Problems before this offset are likely to be echoes of the last one, and are dropped.
    quiet_before: usize,
    nesting: usize,
    max_nesting: usize,
}

/// Where a node starts, among the cells and in the source.
#[derive(Clone, Copy)]
struct Start {
    cell: u32,
    offset: u32,
}

impl Parser<'_> {
    fn script(&mut self) {
        self.skip_separator();
        while self.peek() != TokenKind::End {
            self.expression();
            while !matches!(self.peek(), TokenKind::Separator | TokenKind::End) {
                self.expected(Expected::Separator);
                self.skip_token();
            }
            self.skip_separator();
        }
        let span = Span { start: 0, end: self.source.len() as u32 };
        self.cells.push(Cell { kind: Kind::Script, size: self.cells.len() as u32 + 1, span });
    }

    /// Reads a list from its opener to its closer.
    #[inline(always)]
    fn list(&mut self, item: impl Fn(&mut Self)) {
        let opener = self.position;
        self.advance();
        let first_cell = self.cells.len();
        while self.next_item(opener, first_cell) {
            item(self);
            if !self.end_item(opener) {
                break;
            }
        }
    }

    /// Moves to the next item of a list, or else past the list's end.
    #[inline(never)]
    fn next_item(&mut self, opener: usize, first_cell: usize) -> bool {
        self.skip_separator();
        if self.at_list_end() {
            if self.token().partner == Some(opener as u32) {
                self.advance();
            } else {
                self.report(Problem::Unclosed(opener as u32));
            }
            return false;
        }
        if let [.., Cell { kind: Kind::Spread | Kind::Rest, .. }] = self.cells[first_cell..] {
            self.report(Problem::AfterEllipsis);
            self.cells.pop();
        }
        true
    }

    /// Skips whatever should not follow an item, and says whether the list goes on. One that has
    /// no closer ends at its first error, or it would take every later line for a bad item.
    #[inline(never)]
    fn end_item(&mut self, opener: usize) -> bool {
        let Token { kind, partner, .. } = self.tokens[opener];
        if kind == TokenKind::Open(List::Brackets) && partner.is_none() && !self.at_item_end() {
            // What is not a name was meant as the closure's body.
            self.report(Problem::Unclosed(opener as u32));
        }
        while !self.at_item_end() {
            self.expected(Expected::Separator);
            self.skip_token();
        }
        partner.is_some() || !self.is_quiet()
    }

    fn at_list_end(&self) -> bool {
        match self.peek() {
            TokenKind::Close(_) => self.token().partner.is_some(),
            kind => kind == TokenKind::End,
        }
    }

    fn at_item_end(&self) -> bool {
        self.peek() == TokenKind::Separator || self.at_list_end()
    }

    /// Reads `: expression`.
    fn value(&mut self, colon: Expected) {
        if self.colon(colon) {
            self.skip_separator();
            self.expression();
        } else {
            self.missing(Kind::Error);
        }
    }

    /// Moves past a colon, or failing that past the next colon or `=` in this item.
    #[inline(never)]
    fn colon(&mut self, colon: Expected) -> bool {
        if self.peek() != TokenKind::Colon {
            self.expected(colon);
        }
        while !self.at_item_end() {
            let kind = self.peek();
            self.skip_token();
            if matches!(kind, TokenKind::Colon | TokenKind::Operator(super::Operator::Same)) {
                return true;
            }
        }
        false
    }

    /// Reads something one level deeper, which bounds the recursion here and in later passes.
    #[inline(always)]
    fn nested(&mut self, read: impl FnOnce(&mut Self)) {
        if self.nesting >= self.max_nesting {
            self.give_up_on_nesting();
            return self.missing(Kind::Error);
        }
        self.nesting += 1;
        read(self);
        self.nesting -= 1;
    }

    #[cold]
    fn give_up_on_nesting(&mut self) {
        self.report(Problem::TooDeep(self.max_nesting as u32));
        self.position = self.tokens.len() - 1;
        self.quiet_before = usize::MAX;
    }

    fn token(&self) -> &Token {
        &self.tokens[self.position]
    }

    fn peek(&self) -> TokenKind {
        self.token().kind
    }

    fn text(&self) -> &[u8] {
        &self.source[self.token().span.range()]
    }

    fn advance(&mut self) {
        self.position += usize::from(self.peek() != TokenKind::End);
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let found = self.peek() == kind;
        if found {
            self.advance();
        }
        found
    }

    fn skip_separator(&mut self) {
        self.eat(TokenKind::Separator);
    }

    /// Skips a token, or the whole list that it opens.
    fn skip_token(&mut self) {
        self.position = self.position.max(self.token().partner.unwrap_or(0) as usize);
        self.advance();
    }

    fn start(&self) -> Start {
        Start { cell: self.cells.len() as u32, offset: self.token().span.start }
    }

    /// Makes a node of everything read since `start`.
    #[inline(never)]
    fn finish(&mut self, start: Start, kind: Kind) {
        let last_token = self.position.checked_sub(1).map(|last| self.tokens[last].span.end);
        let last_child = self.cells[start.cell as usize..].last().map(|cell| cell.span.end);
        let end = last_token.max(last_child).unwrap_or(0).max(start.offset);
        let size = self.cells.len() as u32 - start.cell + 1;
        self.cells.push(Cell { kind, size, span: Span { start: start.offset, end } });
    }

    /// Makes a node of the next token.
    #[inline(never)]
    fn leaf(&mut self, kind: Kind) {
        self.cells.push(Cell { kind, size: 1, span: self.token().span });
        self.advance();
    }

    /// Makes an empty node for something that is not there.
    #[cold]
    fn missing(&mut self, kind: Kind) {
        self.finish(self.start(), kind);
    }

    #[cold]
    fn expected(&mut self, expected: Expected) {
        self.report(Problem::Expected(expected));
    }

    #[cold]
    #[inline(never)]
    fn report(&mut self, problem: Problem) {
        if self.is_quiet() {
            return;
        }
        let scene = Scene { source: self.source, tokens: &self.tokens, position: self.position };
        let error = scene.describe(problem);
        let is_last = error.ended_early || self.errors.len() + 1 >= MAX_ERRORS;
        if self.errors.last() != Some(&error) {
            self.errors.push(error);
        }
        let offset = self.token().span.start as usize;
        let rest_of_line = self.source[offset..].iter().take_while(|&&byte| byte != b'\n').count();
        self.quiet_before = if is_last { usize::MAX } else { offset + rest_of_line + 1 };
    }

    fn is_quiet(&self) -> bool {
        (self.token().span.start as usize) < self.quiet_before
    }
}
