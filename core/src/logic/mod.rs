//! A Prolog machine on flat cells. It knows nothing of Ten; `modules/logic` joins the two.
//!
//! A term is a cell and a *context*. The cells of a clause are shared by all its uses, and each
//! use has a frame of slots for its variables. The context is the number of that frame.
//!
//! | Folder | Job |
//! | --- | --- |
//! | `terms` | Cells, atoms, and whole terms as arrays of cells |
//! | `text` | Tokens, operators, the reader and grammar rules |
//! | `store` | Clauses, predicates and the database |
//! | `machine` | Queries: frames, slots, choices, the trail and the heap |
//! | `builtins` | The predicates that are written in Rust. `library.pl` has the rest. |
//!
//! The machine runs a piece at a time. Nothing recurses on the host's stack without a small bound.

pub mod builtins;
mod consult;
pub mod machine;
pub mod store;
pub mod terms;
pub mod text;

pub use consult::{Consultation, new_database};
pub use machine::{Progress, Query};
pub use store::Database;

/// The one kind of hash table here, since each kind adds to the download. Nothing lists one.
type Table = rustc_hash::FxHashMap<u64, u64>;

/// How much work the machine does at a go: so many goals, or so many cells of one long goal.
pub const PIECE: usize = 4096;
