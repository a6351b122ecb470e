//! What the queries of one database share.

mod clause;
mod compile;
mod database;
mod key;
mod predicate;

pub use clause::{Action, Clause, Instruction, Role};
pub use database::{Database, Definition, Refusal};
pub use key::deep_key;
pub use predicate::{Clauses, Cursor};
