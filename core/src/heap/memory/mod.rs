//! Raw memory, and the two things that every other part of the heap is made of: values and
//! pointers to objects. Nothing here knows what any kind of object contains.

pub(super) mod large;
mod object;
pub(super) mod pages;
mod sanitizer;
mod stored;
mod system;
mod tagged;
mod value;

pub(super) use large::LargeBlocks;
pub(super) use object::object_kinds;
pub use object::{Gc, HasValues, Header, KINDS, Kind, Object};
pub(super) use pages::{LARGEST_CELL, Pages, Space};
pub use pages::{PAGE_BYTES, cell_of, page_of};
pub use stored::Stored;
pub(crate) use system::OutOfMemory;
pub use system::probe_system;
pub(super) use system::{HEADROOM, filled};
pub use tagged::PACKED;
pub(super) use tagged::Tagged;
pub use value::{Value, tag};
