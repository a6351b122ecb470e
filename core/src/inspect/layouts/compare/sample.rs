//! The records to compare, and what their values allow.

use crate::heap::{AnyRecord, FieldKind, Index, Value, single};
use crate::inspect::Inspector;
use crate::inspect::names::Names;

/// Keys past this many are left out of a comparison, and records past this many are only counted.
const MOST_COLUMNS: usize = 2000;
const MOST_RECORDS: usize = 4096;
/// The first record's picture, and the searches in it, cover this many fields.
pub const SHOWN_FIELDS: usize = 8;

pub struct Sample {
    /// The first of the `total` records.
    pub records: Vec<AnyRecord>,
    pub total: u32,
    pub columns: Vec<Column>,
    pub folded_columns: u32,
}

/// A key that some of the records define.
pub struct Column {
    pub key: Value,
    pub slot: u32,
    /// How many records define it, and a bit for each `FieldKind` that all their values fit.
    defined: u32,
    kinds: u16,
}

/// The raw kinds, narrowest first. An Int never needs more than an `i32`.
const RAW: [FieldKind; 7] = {
    use FieldKind::*;
    [U8, I8, U16, I16, I32, F32, F64]
};

impl Column {
    fn meet(&mut self, value: Value) {
        self.defined += 1;
        let is_rounded = value.as_dec().is_some_and(|it| single(it).map(f64::from) != Some(it));
        for (bit, kind) in RAW.into_iter().enumerate() {
            if self.kinds >> bit & 1 == 1
                && (kind == FieldKind::F32 && is_rounded || !kind.fits(value))
            {
                self.kinds &= !(1 << bit);
            }
        }
    }
}

impl Sample {
    /// The narrowest kind that loses nothing. A raw field has no way to be absent.
    pub fn kind(&self, column: &Column) -> FieldKind {
        let narrowest = RAW.get(column.kinds.trailing_zeros() as usize);
        narrowest.copied().filter(|_| column.defined == self.total).unwrap_or(FieldKind::Any)
    }

    /// The numbers of the first columns that the first record defines.
    pub fn shown(&self) -> impl Iterator<Item = usize> {
        let is_defined = |&number: &usize| !self.records[0].at(self.columns[number].slot).is_udf();
        (0..self.columns.len()).filter(is_defined).take(SHOWN_FIELDS)
    }

    pub fn shown_keys(&self, names: &Names) -> Vec<String> {
        self.shown().map(|number| names.key(self.columns[number].key)).collect()
    }
}

impl Inspector<'_> {
    /// `None` unless `subject` is a record, or an index that has some.
    pub(super) fn sample(&self, subject: Value) -> Option<Sample> {
        let only = subject.as_record();
        let index = only.map_or_else(|| subject.get::<Index>(), |record| Some(record.index()))?;
        let is_used =
            |&slot: &u32| !only.map_or(index.key_of(slot), |record| record.at(slot)).is_udf();
        let mut slots = (0..index.next_loc()).filter(is_used);
        let column = |slot| Column { key: index.key_of(slot), slot, defined: 0, kinds: 0x7F };
        let columns = slots.by_ref().take(MOST_COLUMNS).map(column).collect();
        let mut sample =
            Sample { records: vec![], total: 0, columns, folded_columns: slots.count() as u32 };

        let mut add = |record: AnyRecord| {
            sample.total += 1;
            if sample.records.len() < MOST_RECORDS {
                sample.records.push(record);
            }
            let within =
                sample.columns.iter_mut().take_while(|column| column.slot < record.capacity());
            for column in within.filter(|column| !record.at(column.slot).is_udf()) {
                column.meet(record.at(column.slot));
            }
        };
        match only {
            Some(record) => add(record),
            None => self.vm.heap.for_each_record_on(index, |record| {
                let object = Value::from(record).as_object();
                if object.is_some_and(|object| self.census().living.contains(object)) {
                    add(record);
                }
            }),
        }
        sample.columns.retain(|column| column.defined > 0);
        (sample.total > 0).then_some(sample)
    }
}
