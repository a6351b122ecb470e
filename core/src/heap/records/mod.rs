//! Ten's one data structure: an array of values, and an index of keys that siblings share.
//!
//! Start with `record.rs`, `index.rs` and `map.rs`, which are all there is to a record of up to 64
//! slots. `run.rs`, `tally.rs` and `separate.rs` keep larger ones quick.

pub mod capacity;
mod family;
mod index;
mod keys;
mod locked;
mod map;
mod memo;
mod order;
mod record;
mod run;
mod separate;
mod shapes;
mod sweep;
mod tally;

pub(crate) use index::Separation;
pub use index::{Birthplace, FieldCache, Index, SMALL_INDEX};
pub(super) use keys::Entry;
pub use locked::Locked;
pub use map::Map;
pub use memo::Memo;
pub use order::{Sorter, compare_keys};
pub use record::Record;
pub use run::Progression;
pub use shapes::fingerprint;
pub use tally::Tally;

crate::heap::memory::object_kinds! {
    Record => Record,
    Index => Index,
    Locked => Locked,
}
