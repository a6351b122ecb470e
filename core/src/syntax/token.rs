//! The words of the language.

use super::{Operator, Span};

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// A bracket, `do`, `if` or `when` and the token that ends its list are each other's partners.
    pub partner: Option<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Int,
    Dec,
    Sym(Quoting),
    Str(Quoting),
    Udf,
    Nil,
    True,
    False,
    Def,
    Set,
    Sig,
    Open(List),
    Close(List),
    /// A run of commas and line feeds; the span is the first of them.
    Separator,
    Colon,
    At,
    Dot,
    Ellipsis,
    Tilde,
    Bang,
    Arrow,
    Operator(Operator),
    Invalid(Fault),
    End,
}

/// The six kinds of list, by what surrounds them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum List {
    Parentheses,
    Brackets,
    Braces,
    Do,
    If,
    When,
}

impl List {
    pub const COUNT: usize = 6;

    /// The text that opens the list and the text that closes it.
    pub fn delimiters(self) -> (&'static str, &'static str) {
        match self {
            List::Parentheses => ("(", ")"),
            List::Brackets => ("[", "]"),
            List::Braces => ("{", "}"),
            List::Do => ("do", "for"),
            List::If => ("if", "else"),
            List::When => ("when", "in"),
        }
    }
}

/// How a piece of quoted text is delimited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    /// `"text"`
    Short,
    /// `"text` and then the end of the line.
    ToLineEnd,
    /// `"|text|"`
    Long,
    /// The input ends inside it.
    Unclosed,
}

impl Quoting {
    /// The text between the quotes of a token that covers `span`.
    pub fn contents(self, span: Span) -> Span {
        let (before, after) = match self {
            Quoting::Short => (1, 1),
            Quoting::ToLineEnd | Quoting::Unclosed => (1, 0),
            Quoting::Long => (2, 2),
        };
        Span { start: span.start + before, end: span.end - after }
    }
}

/// Why some bytes are no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Character,
    TwoDots,
    ExtraPoint,
    UnclosedComment,
    /// A comment in the style of another language: `#` onwards, or what follows the first `/`.
    ForeignComment,
}

/// The words that cannot be names.
pub const KEYWORDS: [(&str, TokenKind); 13] = [
    ("def", TokenKind::Def),
    ("set", TokenKind::Set),
    ("sig", TokenKind::Sig),
    ("do", TokenKind::Open(List::Do)),
    ("for", TokenKind::Close(List::Do)),
    ("if", TokenKind::Open(List::If)),
    ("else", TokenKind::Close(List::If)),
    ("when", TokenKind::Open(List::When)),
    ("in", TokenKind::Close(List::When)),
    ("udf", TokenKind::Udf),
    ("nil", TokenKind::Nil),
    ("true", TokenKind::True),
    ("false", TokenKind::False),
];

impl TokenKind {
    pub fn is_keyword(self) -> bool {
        KEYWORDS.iter().any(|&(_, keyword)| keyword == self)
    }

    pub fn starts_atom(self) -> bool {
        use TokenKind::*;
        matches!(self, Name | Int | Dec | Sym(_) | Str(_) | Udf | Nil | True | False | Open(_))
    }

    /// Can an expression end with this token? After `]`, `for`, `else` or `in`, a body must follow.
    pub fn ends_value(self) -> bool {
        match self {
            TokenKind::Close(list) => matches!(list, List::Parentheses | List::Braces),
            TokenKind::Open(_) => false,
            _ => self.starts_atom(),
        }
    }

    pub fn starts_key(self) -> bool {
        matches!(self, TokenKind::Dot | TokenKind::At)
    }
}
