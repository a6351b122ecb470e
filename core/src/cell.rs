//! What the cells of `std:cells` and those of `std:logic` have in common.
//!
//! ```text
//!   [ tag 1 | arity 1 | flags 2 | cells spanned 4 | payload 16 ]
//! ```
//!
//! Saved values hold these numbers, so none may change.

pub const CELL: usize = 24;
/// The most bytes of a text that fit in its cell, between their count and a closing zero.
pub const SHORT_STR: usize = 14;

pub const INT: u8 = 3;
pub const DEC: u8 = 4;
pub const SYM: u8 = 5;
pub const STR: u8 = 6;

/// The flag of a text that is too long for its cell.
pub const STR_SLICE: u16 = 1;
