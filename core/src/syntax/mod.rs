//! From source bytes to a tree. Nothing here knows about the heap.

mod diagnostic;
mod encoding;
mod format;
mod growing;
pub(crate) mod hints;
mod lexer;
mod lines;
mod parser;
mod problem;
#[cfg(test)]
pub(crate) mod tests;
mod token;
mod tree;

pub use diagnostic::{Diagnostic, Edit, Fix, Severity};
pub use encoding::{DecodeError, check_encoding, decode, decode_text};
pub use format::format;
pub use growing::GrowingText;
pub use lexer::is_blank;
pub use lines::Lines;
pub use parser::{Goal, MAX_NESTING, Parsed, parse};
pub(crate) use token::KEYWORDS;
pub use tree::{Assignment, Cell, Children, Kind, Node, Operator, Prefix, Span, Tree};
