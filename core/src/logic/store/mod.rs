//! What the queries of one database share.

mod clause;
mod compile;
mod database;
mod predicate;

pub use clause::{Action, Clause, Instruction, Role};
pub use database::{Database, Definition, Refusal};
pub use predicate::{Clauses, Cursor};
