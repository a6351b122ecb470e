//! What can be done with anything that a program sees as a record, however it is laid out.

use super::field_kind::FieldKind;
use super::instance::Instance;
use crate::heap::Heap;
use crate::heap::memory::{Gc, OutOfMemory, Value, tag};
use crate::heap::records::{FieldCache, Index, Locked, Progression, Record};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AnyRecord {
    Open(Gc<Record>),
    Locked(Gc<Locked>),
    Instance(Gc<Instance>),
}

/// Why a field could not be changed. The record is then as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChangeError {
    Missing,
    /// The record's keys are final, and this one is not among them.
    CannotAdd,
    CannotRemove,
    Immutable,
    /// A raw field cannot hold the value.
    Misfit(FieldKind),
    Memory(OutOfMemory),
}

impl From<OutOfMemory> for ChangeError {
    fn from(error: OutOfMemory) -> Self {
        ChangeError::Memory(error)
    }
}

impl Value {
    #[inline(always)]
    pub fn as_record(self) -> Option<AnyRecord> {
        match self.get() {
            Some(record) => Some(AnyRecord::Open(record)),
            None => self.as_inline_record(),
        }
    }

    #[inline(always)]
    fn as_inline_record(self) -> Option<AnyRecord> {
        (self.tag() == tag::INLINE).then(|| match self.get() {
            Some(instance) => AnyRecord::Instance(instance),
            // SAFETY: only two kinds of object have this tag.
            None => AnyRecord::Locked(unsafe { self.cast() }),
        })
    }

    /// The field that `cache` remembers, if this is a locked record or an instance that it fits.
    #[inline(always)]
    pub fn get_inline(self, cache: FieldCache) -> Option<Value> {
        match self.as_inline_record()? {
            AnyRecord::Instance(instance) => instance.get_cached(cache),
            AnyRecord::Locked(locked) => locked.cached_slot(cache).map(|slot| slot.get()),
            AnyRecord::Open(_) => None,
        }
    }

    /// Changes that field, if nothing stands in the way, and tells whether it did. `value` must
    /// be neither `udf` nor a tuple.
    #[inline(always)]
    pub fn replace_inline(self, cache: FieldCache, value: Value) -> bool {
        match self.as_inline_record() {
            Some(AnyRecord::Instance(instance)) => instance.replace_cached(cache, value),
            Some(AnyRecord::Locked(locked)) => {
                locked.cached_slot(cache).is_some_and(|slot| slot.store_if_defined(&*locked, value))
            }
            _ => false,
        }
    }
}

impl From<AnyRecord> for Value {
    fn from(record: AnyRecord) -> Value {
        match record {
            AnyRecord::Open(record) => record.into(),
            AnyRecord::Locked(locked) => locked.into(),
            AnyRecord::Instance(instance) => instance.into(),
        }
    }
}

impl AnyRecord {
    pub fn index(self) -> Gc<Index> {
        match self {
            AnyRecord::Open(record) => record.index(),
            AnyRecord::Locked(locked) => locked.index,
            AnyRecord::Instance(instance) => instance.table().index,
        }
    }

    /// The number of value slots. An instance counts each field as one, however it is packed.
    pub fn capacity(self) -> u32 {
        match self {
            AnyRecord::Open(record) => record.capacity(),
            AnyRecord::Locked(locked) => locked.values().len() as u32,
            AnyRecord::Instance(instance) => instance.table().fields.len() as u32,
        }
    }

    /// The value in `slot`, or `udf`.
    #[inline]
    pub fn at(self, slot: u32) -> Value {
        match self {
            AnyRecord::Open(record) => record.at(slot),
            AnyRecord::Locked(locked) => locked.at(slot),
            AnyRecord::Instance(instance) => instance.at(slot),
        }
    }

    /// As `at`, but `udf` for a private field, which no listing or copy may give away.
    #[inline]
    pub fn public_at(self, slot: u32) -> Value {
        if let AnyRecord::Instance(instance) = self
            && instance.table().fields.get(slot as usize).is_some_and(|field| field.is_private())
        {
            return Value::UDF;
        }
        self.at(slot)
    }

    /// What a field access should remember, to find `slot` again in records like this one.
    #[inline]
    pub fn cache_for(self, slot: u32) -> Option<FieldCache> {
        match self {
            AnyRecord::Instance(instance) => instance.cache_for(slot),
            _ => self.index().cache_for(slot),
        }
    }

    /// The field's value, or `udf`.
    #[inline(always)]
    pub fn get(self, key: Value) -> Value {
        self.index().slot_of(key).map_or(Value::UDF, |slot| self.at(slot))
    }

    /// As `get`, but `udf` for a private field.
    pub fn public_get(self, key: Value) -> Value {
        self.index().slot_of(key).map_or(Value::UDF, |slot| self.public_at(slot))
    }

    /// Replaces a field that exists, given its key's slot. `value` must not be `udf`.
    #[inline]
    pub fn set_slot(self, slot: Option<u32>, value: Value) -> Result<(), ChangeError> {
        let slot = slot.ok_or(ChangeError::Missing)?;
        let is_replaced = match self {
            AnyRecord::Open(record) => record.replace_at(slot, value),
            AnyRecord::Locked(locked) => locked
                .values()
                .get(slot as usize)
                .is_some_and(|slot| slot.store_if_defined(&*locked, value)),
            AnyRecord::Instance(instance) => return instance.set(slot, value),
        };
        is_replaced.then_some(()).ok_or(ChangeError::Missing)
    }

    /// Adds or replaces a field, or with `udf` removes it. `key` must not be `udf`.
    #[inline]
    pub fn define(self, heap: &mut Heap, key: Value, value: Value) -> Result<(), ChangeError> {
        match self {
            AnyRecord::Open(record) => Ok(heap.define(record, key, value)?),
            _ => self.define_existing(key, value),
        }
    }

    /// All that `def` can do to a record whose keys are final.
    #[inline(never)]
    fn define_existing(self, key: Value, value: Value) -> Result<(), ChangeError> {
        let slot = self.index().slot_of(key).filter(|&slot| !self.at(slot).is_udf());
        match (slot, value.is_udf()) {
            (Some(_), false) => self.set_slot(slot, value),
            (Some(_), true) => Err(ChangeError::CannotRemove),
            (None, false) => Err(ChangeError::CannotAdd),
            (None, true) => Ok(()),
        }
    }

    /// Does as `sep`. A locked record or an instance can add no key to its index, so it needs no
    /// mark.
    pub fn mark_for_separation(self) {
        if let AnyRecord::Open(record) = self {
            record.mark_for_separation();
        }
    }

    /// The values at `@0`, `@1` and so on, up to the first missing key.
    #[inline]
    pub fn run(self) -> impl Iterator<Item = Value> {
        (0..i32::MAX)
            .map(move |number| self.get(Value::int(number)))
            .take_while(|value| !value.is_udf())
    }

    /// Visits every key with its value, in key order, up to the first error.
    #[inline]
    pub fn for_each_field<E: From<OutOfMemory>>(
        self,
        mut visit: impl FnMut(Value, Value) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut outcome = Ok(());
        self.index().for_each_key(self.capacity(), |key, slot| {
            let value = self.public_at(slot);
            if !value.is_udf() && outcome.is_ok() {
                outcome = visit(key, value);
            }
        })?;
        outcome
    }

    /// See [`Record::list_keys`].
    #[inline]
    pub fn list_keys(
        self,
        mut visit: impl FnMut(Value),
    ) -> Result<(usize, Progression), OutOfMemory> {
        if let AnyRecord::Open(record) = self {
            return record.list_keys(visit);
        }
        self.for_each_field(|key, _| {
            visit(key);
            Ok::<_, OutOfMemory>(())
        })?;
        Ok((0, Progression::EMPTY))
    }

    /// The number of fields, private ones included.
    pub fn count(self) -> u32 {
        match self {
            AnyRecord::Open(record) => record.count(),
            _ => (0..self.capacity()).filter(|&slot| !self.at(slot).is_udf()).count() as u32,
        }
    }

    /// Every key with its value, in key order.
    pub fn fields(self) -> Result<Vec<(Value, Value)>, OutOfMemory> {
        let mut fields = Vec::new();
        fields.try_reserve_exact(self.count() as usize)?;
        self.for_each_field(|key, value| {
            fields.push((key, value));
            Ok::<_, OutOfMemory>(())
        })?;
        Ok(fields)
    }
}

impl Heap {
    /// A locked copy of `record`.
    pub fn lock(&mut self, record: AnyRecord) -> Result<Gc<Locked>, OutOfMemory> {
        self.new_locked(record.index(), record.capacity(), |slot| record.public_at(slot))
    }

    /// Visits every record on `index`, garbage included until it is collected.
    pub fn for_each_record_on(&self, index: Gc<Index>, mut visit: impl FnMut(AnyRecord)) {
        self.for_each_object(|object| {
            if let Some(record) =
                object.to_value().as_record().filter(|record| record.index() == index)
            {
                visit(record);
            }
        });
    }

    /// How many records define `slot` of `index`.
    ///
    /// Only recycling needs this count, so it is stored only for slots that can be recycled. For
    /// the others this walks the heap, so that making a record has no counts to update.
    pub fn refs(&self, index: Gc<Index>, slot: u32) -> u32 {
        if index.is_counted(slot) {
            return index
                .keys
                .borrow()
                .entries
                .get(index.entry_of(slot))
                .map_or(0, |entry| entry.refs);
        }
        let mut count = 0;
        self.for_each_record_on(index, |record| count += u32::from(!record.at(slot).is_udf()));
        count
    }
}
