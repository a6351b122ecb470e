//! A descriptor: the record that says how a declared type is laid out.
//!
//! ```text
//!   instance          descriptor                               base
//!   [ * | 1 | 2 ]     [ * | name parent size pm mpm ... ]      [ * | name parent ... ]
//!     '---------------^ '--------------------------------------^ '--^  its own descriptor
//! ```
//!
//! Invariant: a descriptor is an instance of the base or of an extension of it, so its first
//! eight fields are the base's. They are immutable, and only `declare.rs` writes them.

use super::field_kind::FieldKind;
use super::instance::Instance;
use crate::heap::memory::{Gc, Header, Stored, Value};
use crate::heap::objects::{Str, Symbol};
use crate::heap::records::Index;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Descriptor(Gc<Instance>);

/// What a descriptor's `.fields` slot holds: the fields as the runtime uses them.
#[repr(C)]
pub struct FieldTable {
    pub(in crate::heap) header: Header,
    pub(in crate::heap) stamp: u32,
    /// The same fields as a record, which is what a program gets. Changing it changes no type.
    pub listing: Value,
    /// A closure, or `nil`.
    pub protocol: Stored,
    /// The closure that says how an instance is shown, or `nil` to leave that to the parent.
    pub writer: Stored,
    /// Gives each field's key its position in `fields`.
    pub index: Gc<Index>,
    /// The parent's come first, at the offsets that they have in the parent.
    pub fields: Box<[Field]>,
    /// Are the type's instances descriptors?
    pub is_meta: bool,
}

#[derive(Clone, Copy)]
pub struct Field {
    pub name: Gc<Symbol>,
    /// The name again, or for a private field some object that only its owner has.
    pub key: Value,
    pub kind: FieldKind,
    pub is_mutable: bool,
    /// From the start of the descriptor slot. [`Heap::declare`](crate::heap::Heap::declare) sets it.
    pub offset: u32,
}

/// The bits of a descriptor's `.flags`.
pub mod flag {
    pub const GENERATIVE: u8 = 1;
    pub const OPAQUE: u8 = 2;
    pub const SEALED: u8 = 4;
}

impl Field {
    /// An immutable field that takes any value.
    pub fn named(name: Gc<Symbol>) -> Field {
        Field { name, key: name.into(), kind: FieldKind::Any, is_mutable: false, offset: 0 }
    }

    pub fn is_private(&self) -> bool {
        self.key != self.name.into()
    }

    /// Were the two declared alike? Private keys are made anew by each declaration.
    pub fn is_like(&self, other: &Field) -> bool {
        let traits = |field: &Field| (field.kind, field.is_mutable, field.is_private());
        self.name == other.name && traits(self) == traits(other)
    }

    pub fn end(&self) -> u32 {
        self.offset + self.kind.bytes()
    }
}

impl FieldTable {
    /// The bytes of an instance's slots.
    #[inline]
    pub fn size(&self) -> u32 {
        self.fields.last().map_or(8, |field| (field.offset / 8 + 1) * 8)
    }
}

impl Value {
    pub fn as_descriptor(self) -> Option<Descriptor> {
        self.get::<Instance>().filter(|instance| instance.table().is_meta).map(Descriptor)
    }
}

impl From<Descriptor> for Value {
    fn from(descriptor: Descriptor) -> Value {
        descriptor.0.into()
    }
}

impl Descriptor {
    /// The base's fields, which lie in slots 1 to 8.
    pub const FIELDS: [&str; 8] = ["name", "parent", "size", "pm", "mpm", "fields", "flags", "uid"];
    pub(super) const TABLE_SLOT: u32 = 6;

    /// # Safety
    /// The instance must be a descriptor.
    #[inline(always)]
    pub(super) unsafe fn from_instance(instance: Gc<Instance>) -> Descriptor {
        Descriptor(instance)
    }

    pub fn instance(self) -> Gc<Instance> {
        self.0
    }

    #[inline(always)]
    fn slot<const SLOT: u32>(self) -> Value {
        const { assert!(SLOT <= 8) };
        // SAFETY: every descriptor has values in slots 0 to 8.
        unsafe { self.0.slot(SLOT) }
    }

    pub fn name(self) -> Gc<Symbol> {
        // SAFETY: `declare` put a Sym there.
        unsafe { self.slot::<1>().cast() }
    }

    pub fn parent(self) -> Option<Descriptor> {
        self.slot::<2>().get().map(Descriptor)
    }

    #[inline(always)]
    pub fn table(self) -> Gc<FieldTable> {
        // SAFETY: `declare` put a table there.
        unsafe { self.slot::<{ Descriptor::TABLE_SLOT }>().cast() }
    }

    pub fn flags(self) -> u8 {
        self.slot::<7>().lower() as u8
    }

    pub fn uid(self) -> Gc<Symbol> {
        // SAFETY: `declare` put a Sym there.
        unsafe { self.slot::<8>().cast() }
    }

    /// This descriptor, its parent, and so on.
    pub fn lineage(self) -> impl Iterator<Item = Descriptor> {
        std::iter::successors(Some(self), |descriptor| descriptor.parent())
    }

    /// Visits the number of each bit of `.pm`: an Int, or if that is too narrow a Str of digits.
    #[inline]
    pub(super) fn for_each_value_slot(self, mut visit: impl FnMut(u32)) {
        let mask = self.slot::<4>();
        let digits = mask.get::<Str>().map_or(&[][..], |digits| digits.bytes());
        for (slot, _) in (0..).zip(digits.iter().rev()).filter(|(_, digit)| **digit == b'1') {
            visit(slot);
        }
        let mut bits = mask.as_int().unwrap_or(0);
        while bits != 0 {
            visit(bits.trailing_zeros());
            bits &= bits - 1;
        }
    }
}
