//! Declared types: descriptors, and instances whose fields are packed as a descriptor says.
//!
//! A program sees an instance as one more record, so [`AnyRecord`], which covers every layout of
//! record, is here too.

mod any_record;
mod declare;
mod descriptor;
mod field_kind;
mod instance;

pub use any_record::{AnyRecord, ChangeError};
pub(crate) use declare::DeclareError;
pub(super) use declare::Types;
pub use declare::{Declaration, MOST_FIELDS};
pub(crate) use descriptor::Descriptor;
pub use descriptor::{Field, FieldTable, flag};
pub use field_kind::{FieldKind, single};
pub use instance::Instance;
#[cfg(any(target_family = "wasm", test))]
pub(super) use instance::MUTABLE;

crate::heap::memory::object_kinds! {
    Instance => Instance,
    FieldTable => FieldTable,
}
