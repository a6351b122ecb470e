//! Constructors and field accesses in full: what the dispatch loop's caches miss, and the errors.

use super::failure::{TUPLE_ASSIGNED, absent};
use super::print::{Form, excerpt};
use super::registers::CacheSite;
use super::witness::Written;
use super::{Failure, Vm};
use crate::heap::{AnyRecord, ChangeError, Gc, Index, List, Record, Stored, Value};

pub(super) const NOT_A_TARGET: &str = "Record assignment to non-Rec value";

#[inline(always)]
pub(super) fn check_key(key: Value) -> Result<(), Failure> {
    if key.is_absent() {
        Err(absent(key, "Use of `udf` as record key", "Use of tuple as record key"))
    } else {
        Ok(())
    }
}

#[cold]
pub(super) fn bad_entry(value: Value) -> Failure {
    absent(value, "Passed `udf` to record constructor", "Passed tuple to record constructor")
}

/// The checks of an assignment to a field, in the order that the language gives.
#[inline(always)]
fn target(record: Value, key: Value, value: Value) -> Result<AnyRecord, Failure> {
    if value == Value::TUPLE {
        return Err(Failure::new(TUPLE_ASSIGNED));
    }
    let record = record.as_record().ok_or_else(|| Failure::new(NOT_A_TARGET))?;
    check_key(key)?;
    Ok(record)
}

/// Words why `record` would not let `key` become `value`.
#[cold]
#[inline(never)]
pub(crate) fn refusal(error: ChangeError, record: AnyRecord, key: Value, value: Value) -> Failure {
    let (mut key, mut owner) = (key, b"a locked record".to_vec());
    if let AnyRecord::Instance(instance) = record {
        owner = excerpt(instance.descriptor().name().into(), Form::Plain);
        let slot = record.index().slot_of(key).map_or(usize::MAX, |slot| slot as usize);
        key = instance.table().fields.get(slot).map_or(key, |field| field.name.into());
    }
    let key = excerpt(key, Form::Quoted);
    match error {
        ChangeError::Missing => Failure::new("Set of undefined record field"),
        ChangeError::CannotAdd => Failure::joined(&[b"Cannot add field ", &key, b" to ", &owner]),
        ChangeError::CannotRemove => {
            Failure::joined(&[b"Cannot remove field ", &key, b" from ", &owner])
        }
        ChangeError::Immutable => {
            Failure::joined(&[b"Field ", &key, b" of ", &owner, b" is immutable"])
        }
        ChangeError::Misfit(kind) => Failure::joined(&[
            &excerpt(value, Form::Quoted),
            b" does not fit the ",
            kind.name().as_bytes(),
            b" field ",
            &key,
            b" of ",
            &owner,
        ]),
        ChangeError::Memory(error) => error.into(),
    }
}

impl Vm {
    /// Finds the slot of `key`, and lets the instruction remember it.
    #[inline(always)]
    fn find(&self, record: AnyRecord, key: Value, site: CacheSite) -> Option<u32> {
        let slot = record.index().slot_of(key)?;
        if site.exists() {
            let cache = record.cache_for(slot);
            site.fill(cache);
            if let (AnyRecord::Open(record), Some(cache)) = (record, cache) {
                self.recent_fields.remember(&record, key, cache);
            }
        }
        Some(slot)
    }

    #[inline(never)]
    pub(super) fn get_field(
        &self,
        record: Value,
        key: Value,
        site: CacheSite,
    ) -> Result<Value, Failure> {
        let Some(record) = record.as_record() else {
            return Err(self.wrong_type("Attempt to get field from non-Rec type ", record));
        };
        check_key(key)?;
        Ok(self.find(record, key, site).map_or(Value::UDF, |slot| record.at(slot)))
    }

    #[inline(never)]
    pub(super) fn set_field(
        &self,
        record: Value,
        key: Value,
        value: Value,
        site: CacheSite,
    ) -> Result<(), Failure> {
        let record = target(record, key, value)?;
        if value.is_udf() {
            return Err(Failure::new("Field set to `udf`"));
        }
        record
            .set_slot(self.find(record, key, site), value)
            .map_err(|error| refusal(error, record, key, value))
    }

    #[inline(never)]
    pub(super) fn define_field(
        &mut self,
        record: Value,
        key: Value,
        value: Value,
        site: CacheSite,
    ) -> Result<(), Failure> {
        let bytes = self.heap.granted_bytes();
        let defined = target(record, key, value).and_then(|record| {
            let defined = record.define(&mut self.heap, key, value);
            defined.map(|()| record).map_err(|error| refusal(error, record, key, value))
        });
        self.occasion.definition.set(None);
        let record = defined?;
        // Growing or separating a big record takes time in proportion to the memory that it gets.
        self.charge((self.heap.granted_bytes() - bytes) / 16);
        if site.exists() {
            self.find(record, key, site);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn define_key(
        &mut self,
        record: Value,
        key: Value,
        value: Value,
    ) -> Result<(), Failure> {
        self.define_field(record, key, value, CacheSite::NONE)?;
        self.tell_of_write(Written::Field { record, key }, None);
        Ok(())
    }

    /// Makes a record from `entries`: keys and values in turn, and then perhaps a record to expand.
    #[inline(never)]
    pub(super) fn build_record(
        &mut self,
        index: Gc<Index>,
        entries: &[Value],
    ) -> Result<Gc<Record>, Failure> {
        let (pairs, expansion) = entries.as_chunks::<2>();
        for &[key, value] in pairs {
            if value == Value::TUPLE || value.is_udf() && expansion.is_empty() {
                return Err(bad_entry(value));
            }
            check_key(key)?;
        }
        let expansion = expansion.first().map(|&value| self.expansion(value)).transpose()?;
        let record = self.heap.new_record(index, &[])?;
        for &[key, value] in pairs {
            self.heap.define(record, key, value)?;
        }
        if let Some(source) = expansion {
            let mut left_out: Vec<u64> = pairs
                .iter()
                .filter(|[_, value]| value.is_udf())
                .map(|[key, _]| key.bits())
                .collect();
            crate::sort::by_rank(&mut left_out, |&bits| (0, bits));
            for (key, value) in source.fields()? {
                if record.get(key).is_udf() && left_out.binary_search(&key.bits()).is_err() {
                    self.heap.define(record, key, value)?;
                }
            }
        }
        self.charge(record.capacity() as usize * 4);
        Ok(record)
    }

    #[inline(never)]
    pub(super) fn build_record_from(
        &mut self,
        index: Gc<Index>,
        entries: Gc<List>,
    ) -> Result<Gc<Record>, Failure> {
        self.build_record(index, &entries.values().iter().map(Stored::get).collect::<Vec<_>>())
    }

    pub(super) fn expansion(&self, value: Value) -> Result<AnyRecord, Failure> {
        value
            .as_record()
            .ok_or_else(|| self.wrong_type("Record expansion attempted on non-Rec type ", value))
    }
}
