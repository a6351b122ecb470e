//! Constructors and field accesses.
//!
//! There are two shortcuts, and neither searches the index. An instruction with a constant key
//! remembers the slot that it found last time, which is right for every record on the same index.
//! One with a computed key tries it as a position in the record's run, as an array would.

use std::hint::cold_path;

use super::{Executed, Interpreter, fail};
use crate::bytecode::instruction::*;
use crate::heap::{FieldCache, Gc, NativeClosure, Record, Value};
use crate::vm::Failure;
use crate::vm::fields::{NOT_A_TARGET, bad_entry};
use crate::vm::registers::{CacheSite, promised};

impl Interpreter<'_> {
    /// The keys are constants whose slots the index has pinned, so only the values are copied.
    #[inline(always)]
    pub(super) fn new_record(&mut self) -> Executed {
        let NewRecord { to, first, index } = self.frame.fetch();
        self.collect_if_due()?;
        let values = self.slots(first, self.frame.small::<NewRecord>().into());
        if let Some(&value) = values.iter().find(|value| value.is_absent()) {
            return fail(bad_entry(value));
        }
        self.frame.set(to, self.vm.heap.new_record(index.object(), values)?.into());
        Ok(())
    }

    #[inline(always)]
    pub(super) fn build_record(&mut self) -> Executed {
        let BuildRecord { to, first, pairs, index } = self.frame.fetch();
        self.collect_if_due()?;
        let count = usize::from(pairs) * 2 + usize::from(self.frame.small::<BuildRecord>());
        let entries = self.slots(first, count);
        self.frame.set(to, self.vm.build_record(index.object(), entries)?.into());
        Ok(())
    }

    #[inline(always)]
    pub(super) fn build_record_from_list(&mut self) -> Executed {
        let BuildRecordFromList { to, list, index } = self.frame.fetch();
        self.collect_if_due()?;
        let entries = promised(self.frame.get(list));
        self.frame.set(to, self.vm.build_record_from(index.object(), entries)?.into());
        Ok(())
    }

    /// The native keeps the index of its records as its first value.
    #[inline(always)]
    pub(super) fn construct(&mut self) -> Executed {
        let Construct { to, first, native } = self.frame.fetch();
        self.collect_if_due()?;
        let values = self.slots(first, self.frame.small::<Construct>().into());
        if values.iter().any(|value| value.is_absent()) {
            return self.refuse(first, native.value(), values.to_vec());
        }
        let index = promised(native.object::<NativeClosure>().values()[0].get());
        let record = self.vm.heap.new_record(index, values)?;
        record.mark_for_separation();
        self.frame.set(to, record.into());
        Ok(())
    }

    #[inline(always)]
    pub(super) fn get_field(&mut self) -> Executed {
        let GetField { to, record, key, cache } = self.frame.fetch();
        let (record, cache) = (self.frame.get(record), FieldCache(cache.0));
        let remembered = record.get::<Record>().and_then(|record| record.get_cached(cache));
        if let Some(value) = remembered.or_else(|| record.get_inline(cache)) {
            self.frame.set(to, value);
        } else {
            cold_path();
            let (key, site) = (key.value(), self.frame.cache_site());
            let recent = self.vm.recent_fields.try_with(record, key, site, Record::get_cached);
            self.frame.set(to, recent.map_or_else(|| self.vm.get_field(record, key, site), Ok)?);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn set_field(&mut self) -> Executed {
        let SetField { record, from, key, cache } = self.frame.fetch();
        let (record, value) = (self.frame.get(record), self.frame.get(from));
        let is_done = !value.is_absent()
            && match record.get::<Record>() {
                Some(record) => record.replace_cached(FieldCache(cache.0), value),
                None => record.replace_inline(FieldCache(cache.0), value),
            };
        if !is_done {
            cold_path();
            let (key, site) = (key.value(), self.frame.cache_site());
            let replace = |record: &Record, cache| {
                (!value.is_absent() && record.replace_cached(cache, value)).then_some(())
            };
            if self.vm.recent_fields.try_with(record, key, site, replace).is_none() {
                self.vm.set_field(record, key, value, site)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn define_field(&mut self) -> Executed {
        let DefineField { record, from, key, cache } = self.frame.fetch();
        let (record, value) = (self.frame.get(record), self.frame.get(from));
        match storable(record, value) {
            Some(record) if record.define_cached(FieldCache(cache.0), value) => Ok(()),
            _ => self.define_in_full(record, key.value(), value, self.frame.cache_site()),
        }
    }

    #[inline(always)]
    pub(super) fn get_key(&mut self) -> Executed {
        let GetKey { to, record, key } = self.frame.fetch();
        self.frame.set(to, self.value_at(self.frame.get(record), self.frame.get(key))?);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn value_at(&self, record: Value, key: Value) -> Result<Value, Failure> {
        match key.as_int().and_then(|key| record.get::<Record>()?.get_in_run(key)) {
            Some(value) => Ok(value),
            None => {
                cold_path();
                self.vm.get_field(record, key, CacheSite::NONE)
            }
        }
    }

    #[inline(always)]
    pub(super) fn set_key(&mut self) -> Executed {
        let SetKey { record, key, from } = self.frame.fetch();
        let [record, key, value] = [record, key, from].map(|slot| self.frame.get(slot));
        if let Some(position) = key.as_int()
            && storable(record, value).is_some_and(|record| record.replace_in_run(position, value))
        {
            return Ok(());
        }
        cold_path();
        Ok(self.vm.set_field(record, key, value, CacheSite::NONE)?)
    }

    #[inline(always)]
    pub(super) fn define_key(&mut self) -> Executed {
        let DefineKey { record, key, from } = self.frame.fetch();
        let [record, key, value] = [record, key, from].map(|slot| self.frame.get(slot));
        if let Some(position) = key.as_int()
            && storable(record, value).is_some_and(|record| record.define_in_run(position, value))
        {
            return Ok(());
        }
        cold_path();
        if value.is_udf()
            && let (Some(record), Some(position)) = (record.get(), key.as_int())
            && self.vm.heap.remove_int(record, position)
        {
            return Ok(());
        }
        self.define_in_full(record, key, value, CacheSite::NONE)
    }

    /// A `def` that may add a key to the index, grow the record, or separate it.
    #[inline(always)]
    fn define_in_full(
        &mut self,
        record: Value,
        key: Value,
        value: Value,
        site: CacheSite,
    ) -> Executed {
        cold_path();
        self.collect_if_due()?;
        self.vm.occasion.definition.set(Some(self.frame.whereabouts()));
        Ok(self.vm.define_field(record, key, value, site)?)
    }

    #[inline(always)]
    pub(super) fn check_record(&mut self) -> Executed {
        let CheckRecord { value } = self.frame.fetch();
        match (self.frame.get(value).as_record(), self.frame.small::<CheckRecord>() != 0) {
            (Some(_), _) => Ok(()),
            (None, true) => fail(Failure::new(NOT_A_TARGET)),
            (None, false) => fail(Failure::new("Record assignment from non-Rec value")),
        }
    }
}

/// The record, if it is an ordinary one and `value` is something that a field can hold.
#[inline(always)]
fn storable(record: Value, value: Value) -> Option<Gc<Record>> {
    if value.is_absent() { None } else { record.get() }
}
