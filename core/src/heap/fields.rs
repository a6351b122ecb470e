//! What can be done with anything that a program sees as a record, however it is laid out.

use super::index::Index;
use super::object::Gc;
use super::record::Record;
use super::value::Value;
use super::{Heap, OutOfMemory};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AnyRecord {
    Open(Gc<Record>),
}

/// Why a field could not be changed. The record is then as it was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChangeError {
    Missing,
    Memory(OutOfMemory),
}

impl From<OutOfMemory> for ChangeError {
    fn from(error: OutOfMemory) -> Self {
        ChangeError::Memory(error)
    }
}

impl Value {
    #[inline]
    pub fn as_record(self) -> Option<AnyRecord> {
        self.get().map(AnyRecord::Open)
    }
}

impl From<AnyRecord> for Value {
    fn from(record: AnyRecord) -> Value {
        match record {
            AnyRecord::Open(record) => record.into(),
        }
    }
}

impl AnyRecord {
    pub fn index(self) -> Gc<Index> {
        match self {
            AnyRecord::Open(record) => record.index(),
        }
    }

    /// The number of value slots.
    pub fn capacity(self) -> u32 {
        match self {
            AnyRecord::Open(record) => record.capacity(),
        }
    }

    /// The value in `slot`, or `udf`.
    #[inline]
    pub fn at(self, slot: u32) -> Value {
        match self {
            AnyRecord::Open(record) => record.at(slot),
        }
    }

    /// The field's value, or `udf`.
    #[inline]
    pub fn get(self, key: Value) -> Value {
        self.index().slot_of(key).map_or(Value::UDF, |slot| self.at(slot))
    }

    /// Replaces a field that exists, given its key's slot. `value` must not be `udf`.
    #[inline]
    pub fn set_slot(self, slot: Option<u32>, value: Value) -> Result<(), ChangeError> {
        let slot = slot.ok_or(ChangeError::Missing)?;
        match self {
            AnyRecord::Open(record) => {
                record.replace_at(slot, value).then_some(()).ok_or(ChangeError::Missing)
            }
        }
    }

    /// Adds or replaces a field, or with `udf` removes it. `key` must not be `udf`.
    #[inline]
    pub fn define(self, heap: &mut Heap, key: Value, value: Value) -> Result<(), ChangeError> {
        match self {
            AnyRecord::Open(record) => Ok(heap.define(record, key, value)?),
        }
    }

    pub fn mark_for_separation(self) {
        match self {
            AnyRecord::Open(record) => record.mark_for_separation(),
        }
    }

    /// The values at `@0`, `@1` and so on, up to the first missing key.
    #[inline]
    pub fn run(self) -> impl Iterator<Item = Value> {
        (0..i32::MAX)
            .map(move |number| self.get(Value::int(number)))
            .take_while(|value| !value.is_udf())
    }

    /// Every key with its value, in key order.
    pub fn fields(self) -> Result<Vec<(Value, Value)>, OutOfMemory> {
        let mut fields = Vec::new();
        let used = (0..self.capacity()).filter(|&slot| !self.at(slot).is_udf());
        fields.try_reserve_exact(used.count())?;
        self.index().for_each_key(self.capacity(), |key, slot| {
            if !self.at(slot).is_udf() {
                fields.push((key, self.at(slot)));
            }
        })?;
        Ok(fields)
    }
}

impl Heap {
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
    /// Only recycling needs this count, so it is kept up only for slots that can be recycled.
    /// For the others it is taken now, which spares every construction the work.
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
