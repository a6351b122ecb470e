//! From source bytes to a tree. Nothing here knows about the heap.

mod tree;

pub use tree::{Assignment, Children, Kind, Node, Operator, Prefix, Span, Tree};
