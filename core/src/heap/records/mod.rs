//! Ten's one data structure: an array of values, and an index of keys that siblings share.
//!
//! Start with `record.rs` and `index.rs`.

pub mod capacity;
mod index;
mod locked;
mod map;
mod memo;
mod order;
mod record;
mod separate;
mod shapes;

pub(super) use index::Entry;
pub(crate) use index::Separation;
pub use index::{Birthplace, FieldCache, Index, SMALL_INDEX};
pub use locked::Locked;
pub use map::Map;
pub use memo::Memo;
pub use order::{Sorter, compare_keys};
pub use record::Record;
pub(super) use record::array_bytes;
pub use shapes::fingerprint;

crate::heap::memory::object_kinds! {
    Record => Record,
    Index => Index,
    Locked => Locked,
}
