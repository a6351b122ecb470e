//! An instance of a declared type: a descriptor, and then the fields, in slots of eight bytes.
//!
//! ```text
//!   [ header | stamp ][ descriptor ][ a f32 | b i32 ][ c ][ d ]
//!                        slot 0         slot 1        2    3       .size 32, .pm 1101
//! ```
//!
//! The stamp is the type's own number. It fills what would be padding, and lets a field access
//! check its cache without following the descriptor.
//!
//! Invariant: the object has the size, and each field the kind, that its descriptor gives.

use super::any_record::ChangeError;
use super::descriptor::{Descriptor, Field, FieldTable};
use super::field_kind::FieldKind;
use crate::heap::Heap;
use crate::heap::memory::{Gc, Header, OutOfMemory, Stored, Value};
use crate::heap::records::FieldCache;

#[repr(C, align(8))]
pub struct Instance {
    pub(in crate::heap) header: Header,
    pub(in crate::heap) stamp: u32,
}

/// Types' stamps count down from `u32::MAX`, and indexes' count up from 0, so a field cache for one
/// is never mistaken for the other. Types that come after the stamps have run out all get this one,
/// and their fields are never cached.
pub(super) const LAST_STAMP: u32 = 1 << 31;

pub(in crate::heap) const MUTABLE: u16 = 1 << 8;

/// A site's cache for a declared field: `[ stamp 32 | offset 16 | mutable 8 | kind 8 ]`.
impl FieldCache {
    #[inline(always)]
    fn is_for(self, instance: Gc<Instance>) -> bool {
        (self.0 >> 32) as u32 == instance.stamp
    }

    #[inline(always)]
    fn offset(self) -> u32 {
        self.0 as u32 >> 16
    }

    /// # Safety
    /// The cache must be for some instance.
    #[inline(always)]
    unsafe fn kind(self) -> FieldKind {
        // SAFETY: `cache_for` put a `FieldKind` in these bits.
        unsafe { std::mem::transmute::<u8, FieldKind>(self.0 as u8) }
    }
}

impl Gc<Instance> {
    /// The address of the byte that is `offset` past the start of the descriptor slot.
    #[inline(always)]
    pub(in crate::heap) fn place(self, offset: u32) -> *mut u8 {
        self.as_ptr().wrapping_add(1).cast::<u8>().wrapping_add(offset as usize)
    }

    /// # Safety
    /// The slot must be one that `.pm` has a bit for.
    #[inline(always)]
    pub(in crate::heap) unsafe fn slot(self, slot: u32) -> Value {
        // SAFETY: such a slot is inside the object, and holds a value.
        unsafe { self.place(slot * 8).cast::<Value>().read() }
    }

    #[inline(always)]
    pub fn descriptor(self) -> Descriptor {
        // SAFETY: slot 0 of every instance holds a descriptor.
        unsafe { Descriptor::from_instance(self.slot(0).cast()) }
    }

    #[inline(always)]
    pub fn table(self) -> Gc<FieldTable> {
        self.descriptor().table()
    }

    /// A number that only this instance's type has, unless there have been 2^31 types.
    #[inline(always)]
    pub fn type_number(self) -> Option<i32> {
        (self.stamp != LAST_STAMP).then_some(self.stamp as i32)
    }

    /// The value of the field with this number, or `udf` past the last.
    pub fn at(self, number: u32) -> Value {
        self.table().fields.get(number as usize).map_or(Value::UDF, |field| {
            // SAFETY: the field is one of this instance's type.
            let value = unsafe { field.kind.read(self.place(field.offset)) };
            value.get::<FieldTable>().map_or(value, |table| table.listing)
        })
    }

    /// Changes a field as a program may. `value` must not be `udf`.
    pub(in crate::heap) fn set(self, number: u32, value: Value) -> Result<(), ChangeError> {
        let table = self.table();
        let field = table.fields.get(number as usize).ok_or(ChangeError::Missing)?;
        if !field.is_mutable {
            return Err(ChangeError::Immutable);
        }
        self.store(field, value).then_some(()).ok_or(ChangeError::Misfit(field.kind))
    }

    /// Gives a field of a new instance its value, even an immutable one, if that fits. `value` must
    /// not be `udf`. A descriptor's own eight fields are refused, since unsafe code relies on them.
    pub fn initialize(self, number: usize, value: Value) -> bool {
        let table = self.table();
        let is_fixed = table.is_meta && number < Descriptor::FIELDS.len();
        !is_fixed && table.fields.get(number).is_some_and(|field| self.store(field, value))
    }

    /// # Safety
    /// The instance must have a field of this kind at `offset`.
    #[inline(always)]
    unsafe fn write(self, kind: FieldKind, offset: u32, value: Value) -> bool {
        let place = self.place(offset);
        // SAFETY: the caller promises the field.
        unsafe {
            if kind == FieldKind::Any {
                (*place.cast::<Stored>()).store(&*self, value);
            }
            kind.write_raw(place, value)
        }
    }

    fn store(self, field: &Field, value: Value) -> bool {
        // SAFETY: both callers take the field from this instance's table.
        unsafe { self.write(field.kind, field.offset, value) }
    }

    pub(in crate::heap) fn cache_for(self, number: u32) -> Option<FieldCache> {
        let table = self.table();
        let field = table.fields.get(number as usize)?;
        let offset = u16::try_from(field.offset).ok()?;
        // A program sees `.fields` as a record, and not as the table that the slot holds.
        let is_table = table.is_meta && field.offset == Descriptor::TABLE_SLOT * 8;
        let access = u64::from((u16::from(field.is_mutable) * MUTABLE) | field.kind as u16);
        (self.stamp != LAST_STAMP && !is_table)
            .then_some(FieldCache(u64::from(self.stamp) << 32 | u64::from(offset) << 16 | access))
    }

    #[inline(always)]
    pub(in crate::heap) fn get_cached(self, cache: FieldCache) -> Option<Value> {
        // SAFETY: the stamp shows that the cache was made from a field of this type.
        cache.is_for(self).then(|| unsafe { cache.kind().read(self.place(cache.offset())) })
    }

    #[inline(always)]
    pub(in crate::heap) fn replace_cached(self, cache: FieldCache, value: Value) -> bool {
        if !cache.is_for(self) {
            return false;
        }
        // SAFETY: the stamp shows that the cache was made from a field of this type.
        unsafe {
            // The commonest case takes one test, and no choice among the kinds.
            if cache.0 as u16 == MUTABLE | FieldKind::Any as u16 {
                return self.write(FieldKind::Any, cache.offset(), value);
            }
            cache.0 as u16 & MUTABLE != 0 && self.write(cache.kind(), cache.offset(), value)
        }
    }

    /// Visits the slots that the descriptor's `.pm` says hold values.
    #[inline]
    pub(in crate::heap) fn for_each_value(self, mut visit: impl FnMut(Value)) {
        // SAFETY: the slot's bit is set in `.pm`.
        self.descriptor().for_each_value_slot(|slot| visit(unsafe { self.slot(slot) }));
    }

    /// The address of the descriptor slot.
    pub fn address(self) -> usize {
        self.place(0).addr()
    }

    /// A copy of all the slots.
    pub fn snapshot(self) -> Vec<u8> {
        // SAFETY: the object has this many bytes there. All were zeroed at first, padding too.
        unsafe { std::slice::from_raw_parts(self.place(0), self.table().size() as usize) }.to_vec()
    }

    pub(in crate::heap) fn bytes(self) -> usize {
        size_of::<Instance>() + self.table().size() as usize
    }
}

impl Heap {
    /// An instance whose fields are all zero, to be initialised. `descriptor` must not describe
    /// descriptors, which only [`Heap::declare`] makes.
    #[inline]
    pub fn new_instance(&mut self, descriptor: Descriptor) -> Result<Gc<Instance>, OutOfMemory> {
        assert!(!descriptor.table().is_meta, "a descriptor cannot start out blank");
        self.blank_instance(descriptor.table(), descriptor.into())
    }

    /// All its fields are zero bits, which are valid in every kind of field: as a value they are
    /// 0.0.
    #[inline]
    pub(super) fn blank_instance(
        &mut self,
        table: Gc<FieldTable>,
        descriptor: Value,
    ) -> Result<Gc<Instance>, OutOfMemory> {
        let size = table.size() as usize;
        let instance = self.new_object(size, |header| Instance { header, stamp: table.stamp })?;
        // SAFETY: the object was made with room for `size` bytes, which is at least one slot.
        unsafe {
            instance.place(0).write_bytes(0, size);
            instance.place(0).cast::<Value>().write(descriptor);
        }
        Ok(instance)
    }
}
