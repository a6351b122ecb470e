//! Records, and the indexes that they share.

use super::value::handle;
use super::{Scope, Value};
use crate::heap::{self, AnyRecord, Birthplace, Gc, SMALL_INDEX};
use crate::vm::Failure;
use crate::vm::fields::check_key;

/// The cost of visiting a field, which may include sorting its key.
pub(super) const FUEL_PER_SLOT: usize = 8;

handle! {
    /// A record: a mutable map from any value but `udf` to any value but `udf`.
    Record(AnyRecord), "Rec", heap::Value::as_record
}

handle! {
    /// The keys that sibling records share. It plays the part of a constructor in the source.
    Index(Gc<heap::Index>), "Idx", heap::Value::get
}

impl<'vm> Record<'vm> {
    /// The field's value, or `udf`.
    #[inline]
    pub fn get(self, key: impl Into<Value<'vm>>) -> Value<'vm> {
        Value::from_raw(self.0.get(key.into().0))
    }

    /// The value in a [slot](Index::slot) of the record's index, or `udf`. It takes no lookup.
    #[inline]
    pub fn in_slot(self, slot: usize) -> Value<'vm> {
        u32::try_from(slot).map_or(Value::UDF, |slot| Value::from_raw(self.0.at(slot)))
    }

    /// The values at `@0`, `@1` and so on, up to the first missing key.
    #[inline]
    pub fn run(self) -> impl Iterator<Item = Value<'vm>> {
        self.0.run().map(Value::from_raw)
    }

    /// Does as `sep`: the record gets an index of its own at its next definition.
    #[inline]
    pub fn separate(self) {
        self.0.mark_for_separation();
    }

    /// The index that the record is on now.
    pub fn index(self) -> Index<'vm> {
        Index::from_raw(self.0.index())
    }

    /// The number of value slots that the record has.
    pub fn capacity(self) -> usize {
        self.0.capacity() as usize
    }

    /// At most how many keys must be sorted to list the record's fields.
    pub(crate) fn keys_to_sort(self) -> usize {
        self.capacity().min(self.0.index().map().count())
    }
}

impl<'vm> Index<'vm> {
    /// The slot that the index gives `key`, if it has one.
    pub fn slot(self, key: impl Into<Value<'vm>>) -> Option<usize> {
        self.0.slot_of(key.into().0).map(|slot| slot as usize)
    }

    /// The bytes, the capacity and the step limit of the index's map, for the benchmark.
    #[doc(hidden)]
    pub fn map_figures(self) -> (usize, usize, u32) {
        let map = self.0.map();
        (map.bytes(), map.keys().len(), map.step_limit())
    }
}

impl<'vm> Scope<'vm> {
    /// A new empty record, on an index of its own. To make many alike, use [`record_on`](Scope::record_on).
    pub fn record(&mut self) -> Result<Record<'vm>, Failure> {
        let index = self.index(&[])?;
        self.record_on(index, &[])
    }

    /// A new index whose first slots belong to `keys` for good: up to 64, all different.
    pub fn index(&mut self, keys: &[Value<'vm>]) -> Result<Index<'vm>, Failure> {
        if keys.len() > SMALL_INDEX as usize
            || (0..keys.len()).any(|later| keys[..later].contains(&keys[later]))
        {
            return Err(Failure::new("An index takes up to 64 keys, all different"));
        }
        keys.iter().try_for_each(|key| check_key(key.0))?;
        Ok(Index::from_raw(self.vm.heap.new_index(Value::unwrap_all(keys), Birthplace::default())?))
    }

    /// A new record with `values` under the keys that `index` was made with, in order. A `udf`
    /// leaves its key out.
    #[inline]
    pub fn record_on(
        &mut self,
        index: Index<'vm>,
        values: &[Value<'vm>],
    ) -> Result<Record<'vm>, Failure> {
        if values.len() > index.0.pinned() as usize {
            return Err(Failure::new("More values than the index has keys"));
        }
        Ok(Record::from_raw(AnyRecord::Open(
            self.vm.heap.new_record(index.0, Value::unwrap_all(values))?,
        )))
    }

    /// Adds or replaces a field, or with `udf` removes it, as `def` does.
    #[inline]
    pub fn define(
        &mut self,
        record: Record<'vm>,
        key: impl Into<Value<'vm>>,
        value: impl Into<Value<'vm>>,
    ) -> Result<(), Failure> {
        self.vm.define_key(record.0.into(), key.into().0, value.into().0)
    }

    /// Every key of a record with its value, in key order.
    pub fn fields(
        &mut self,
        record: Record<'vm>,
    ) -> Result<Vec<(Value<'vm>, Value<'vm>)>, Failure> {
        self.vm.charge(record.capacity().saturating_mul(FUEL_PER_SLOT));
        Ok(record
            .0
            .fields()?
            .into_iter()
            .map(|(key, value)| (Value::from_raw(key), Value::from_raw(value)))
            .collect())
    }

    /// As [`fields`](Scope::fields), without making a list. It stops at the first failure.
    pub fn for_each_field(
        &mut self,
        record: Record<'vm>,
        mut visit: impl FnMut(Value<'vm>, Value<'vm>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        self.vm.charge(record.capacity().saturating_mul(FUEL_PER_SLOT));
        record.0.for_each_field(|key, value| visit(Value::from_raw(key), Value::from_raw(value)))
    }

    /// Visits the record's keys in order, but for a stretch that it returns, with the number of keys
    /// that come before it. It stops at the first failure.
    #[inline]
    pub(crate) fn list_keys(
        &mut self,
        record: Record<'vm>,
        mut visit: impl FnMut(Value<'vm>) -> Result<(), Failure>,
    ) -> Result<(usize, heap::Progression), Failure> {
        let mut outcome = Ok(());
        let (before, stretch) = record.0.list_keys(|key| {
            if outcome.is_ok()
                && let Err(failure) = visit(Value::from_raw(key))
            {
                outcome = Err(failure);
            }
        })?;
        let slots = if stretch.length > 0 { record.keys_to_sort() } else { record.capacity() };
        self.vm.charge(slots.saturating_mul(FUEL_PER_SLOT));
        outcome.map(|()| (before, stretch))
    }

    /// Does a piece of the sorting that listing a record's fields needs, and tells whether it is
    /// all done.
    pub(crate) fn sort_keys(
        &mut self,
        record: Record<'vm>,
        sorter: &mut heap::Sorter,
    ) -> Result<bool, Failure> {
        self.vm.charge(heap::Sorter::PIECE * FUEL_PER_SLOT);
        Ok(sorter.advance(&record.0.index(), record.0.capacity())?)
    }

    /// How many records on `index` define `key`, garbage included until it is collected.
    pub fn refs(&mut self, index: Index<'vm>, key: impl Into<Value<'vm>>) -> usize {
        self.vm.charge(self.vm.heap.objects() as usize);
        index.0.slot_of(key.into().0).map_or(0, |slot| self.vm.heap.refs(index.0, slot) as usize)
    }
}
