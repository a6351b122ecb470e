//! Terms as data, apart from any query.

mod address;
pub mod atom;
mod cell;
mod flat;
mod term;

pub use address::Address;
pub use atom::{Atom, Symbols};
pub use cell::{Blob, Cell, View, tag};
pub use flat::{Flat, Span, children, position_in};
pub use term::Term;
