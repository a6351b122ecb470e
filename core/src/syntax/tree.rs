//! The syntax tree: one flat array of cells in prefix order.
//!
//! ```text
//!   f( 1 ) + 2     Binary:8  Chain:5  Name:1  Call:3  Tuple:2  Int:1  Operator:1  Int:1
//! ```
//!
//! Invariant: a cell's `size` counts its whole subtree. Its first child is therefore the next
//! cell, and its next sibling lies `size` cells on.
//!
//! Runs of operators, calls, keys and `else if` are one node with many children, so the depth of
//! the tree is the depth of the nesting that a reader sees, however long an expression is.

use std::ops::Range;

/// A range of bytes in a source text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset just past the last byte.
    pub end: u32,
}

impl Span {
    /// The span as a range to slice the source with.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// The span from the start of this one to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end }
    }
}

/// What a node is. Each comment lists the node's children; a *key* is a `Field` or an `At`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Any number of expressions.
    Script,
    Udf,
    Nil,
    Log(bool),
    Int(i32),
    Dec(f64),
    /// No children; the span is the text between the quotes.
    Sym(Span),
    /// No children; the span is the text between the quotes.
    Str(Span),
    /// A variable, parameter or handler name, or `this`.
    Name,
    /// Anything in parentheses, even one expression: expressions, the last perhaps a `Spread`.
    Tuple,
    /// `Entry` nodes and bare expressions, the last perhaps a `Spread`.
    Record,
    /// A key and its value; in a `RecordPattern`, a destination and its source key.
    Entry,
    /// `...e`: the expression.
    Spread,
    /// `.name`: no children; the span is the name.
    Field(Span),
    /// `@atom`: the atom.
    At,
    /// An argument in a `Chain`: the atom.
    Call,
    /// An atom, then one or more keys and `Call` nodes.
    Chain,
    /// The operand.
    Prefix(Prefix),
    /// Operands of one precedence with an `Operator` between neighbours, grouped to the left.
    Binary,
    /// Operands with `&?`, `|?` or `!?` as `Operator` between neighbours, grouped to the right.
    Replace,
    /// No children.
    Operator(Operator),
    /// The two sides; the span is the `=>`.
    Assert(Span),
    /// `Parameters`, then the body.
    Closure,
    /// `Name` nodes, the last perhaps inside a `Rest`.
    Parameters,
    /// `name...` or `key...`: the `Name` or key.
    Rest,
    /// The dropped expressions, then the one after `for`.
    Do,
    /// Test, branch, test, branch and so on, then the expression after the last `else`.
    If,
    /// `Handler` nodes, then the expression after `in`.
    When,
    /// `Name`, `Parameters`, then the body.
    Handler,
    /// The handler's `Name`, then the payload.
    Signal,
    /// A `Name` or one of the three patterns, then the value.
    Assign(Assignment),
    /// `r.k`: the target atom, then the key.
    FieldPattern,
    /// `( a, b... )` or `r( .a, .b... )`: the target atom if there is one, then the destinations
    /// (keys with a target, `Name` nodes without), the last perhaps inside a `Rest`.
    TuplePattern {
        has_target: bool,
    },
    /// As `TuplePattern`, in braces; an item with a source key is an `Entry`.
    RecordPattern {
        has_target: bool,
    },
    /// Stands for an expression that could not be read. Only in trees that come with errors.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Assignment {
    Def,
    Set,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prefix {
    /// `-`
    Negate,
    /// `~`
    Not,
    /// `!`
    Fix,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Power,
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    And,
    Xor,
    Or,
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    /// `=`
    Same,
    /// `~=`
    Different,
    /// `!=`
    SameOrUdf,
    /// `&?`
    AndThen,
    /// `|?`
    OrElse,
    /// `!?`
    UdfElse,
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub kind: Kind,
    pub size: u32,
    pub span: Span,
}

/// A parsed text. The first cell is the root.
#[derive(Debug)]
pub struct Tree<'source> {
    pub source: &'source [u8],
    pub cells: Vec<Cell>,
}

impl Tree<'_> {
    pub fn root(&self) -> Node<'_> {
        self.node(0)
    }

    pub fn node(&self, id: usize) -> Node<'_> {
        Node { tree: self, id }
    }
}

/// A place in a tree.
#[derive(Clone, Copy)]
pub struct Node<'tree> {
    tree: &'tree Tree<'tree>,
    id: usize,
}

impl<'tree> Node<'tree> {
    /// The node's position in the array, by which later passes keep facts about it.
    pub fn id(self) -> usize {
        self.id
    }

    /// The positions of the node and of everything inside it.
    pub fn subtree(self) -> Range<usize> {
        self.id..self.id + self.tree.cells[self.id].size as usize
    }

    pub fn kind(self) -> Kind {
        self.tree.cells[self.id].kind
    }

    pub fn span(self) -> Span {
        self.tree.cells[self.id].span
    }

    /// The contents of a `Sym` or `Str`, the name of a `Field`, or else the node's source.
    pub fn text(self) -> &'tree [u8] {
        let span = match self.kind() {
            Kind::Sym(span) | Kind::Str(span) | Kind::Field(span) => span,
            _ => self.span(),
        };
        &self.tree.source[span.range()]
    }

    /// The span of a `Field` without its dot, or else the node's own.
    pub fn word_span(self) -> Span {
        if let Kind::Field(name) = self.kind() { name } else { self.span() }
    }

    pub fn children(self) -> Children<'tree> {
        Children { tree: self.tree, next: self.id + 1, end: self.subtree().end }
    }

    /// The first `COUNT` children, which the node's kind must promise.
    pub fn parts<const COUNT: usize>(self) -> [Node<'tree>; COUNT] {
        let mut children = self.children();
        std::array::from_fn(|_| children.next().expect("the node's kind promises this child"))
    }

    /// The first child, which the node's kind must promise.
    pub fn first(self) -> Node<'tree> {
        let [first] = self.parts();
        first
    }
}

#[derive(Clone)]
pub struct Children<'tree> {
    tree: &'tree Tree<'tree>,
    next: usize,
    end: usize,
}

impl<'tree> Iterator for Children<'tree> {
    type Item = Node<'tree>;

    fn next(&mut self) -> Option<Node<'tree>> {
        let node = (self.next < self.end).then(|| self.tree.node(self.next))?;
        self.next = node.subtree().end;
        Some(node)
    }
}
