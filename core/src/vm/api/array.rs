//! What the library needs of records beyond a host's needs: arrays, and records made in bulk.

use std::ops::Range;

use super::{Index, Record, Scope, Value};
use crate::heap::{AnyRecord, SMALL_INDEX};
use crate::vm::Failure;
use crate::vm::witness::Written;

/// An array of up to this many items gets no memo, and is counted afresh each time.
const SHORT: usize = 32;
/// How many items are counted at a go.
const PIECE: usize = 16 << 10;

impl<'vm> Record<'vm> {
    /// The value at an Int key, or `udf`.
    #[inline]
    pub(crate) fn item(self, position: usize) -> Value<'vm> {
        self.get(position as i32)
    }

    /// The key and the value in a slot, if the record defines it. It may be a private field.
    pub(crate) fn field_in_slot(self, slot: usize) -> Option<(Value<'vm>, Value<'vm>)> {
        let value = Some(self.in_slot(slot)).filter(|value| !value.is_udf())?;
        Some((Value::from_raw(self.0.index().key_of(slot as u32)), value))
    }

    /// How many of these slots hold a field that a program can list.
    pub(crate) fn count_fields(self, slots: Range<usize>) -> usize {
        slots.filter(|&slot| !self.0.public_at(slot as u32).is_udf()).count()
    }

    /// The first of these positions that has no item, or else their end.
    #[inline(never)]
    fn first_gap(self, positions: Range<usize>) -> usize {
        positions.clone().find(|&position| self.item(position).is_udf()).unwrap_or(positions.end)
    }
}

impl<'vm> Scope<'vm> {
    /// The length of the record's run. Of a long one, only the items that have come since the last
    /// call are counted. `None` if there are very many: pause, and ask again.
    pub(crate) fn run_length(&mut self, record: Record<'vm>) -> Result<Option<usize>, Failure> {
        if record.item(SHORT).is_udf() {
            return Ok(Some(record.first_gap(0..SHORT)));
        }
        let memo = self.vm.heap.memo(record.0.into())?;
        let known = memo.length as usize;
        let length = record.first_gap(known..known + PIECE);
        memo.length = length as u32;
        self.charge(length - known);
        Ok((length < known + PIECE).then_some(length))
    }

    /// The index that the library's records with these keys share. The keys must all differ.
    pub(crate) fn index_for(
        &mut self,
        keys: impl Iterator<Item = Value<'vm>> + Clone,
    ) -> Result<Index<'vm>, Failure> {
        Ok(Index::from_raw(self.vm.heap.index_for_shape(keys.map(|key| key.0))?))
    }

    /// An empty record with at least so many slots.
    pub(crate) fn record_with_room(
        &mut self,
        index: Index<'vm>,
        slots: usize,
    ) -> Result<Record<'vm>, Failure> {
        let record = self.vm.heap.new_record_with_room(index.0, slots)?;
        self.charge(slots / 4);
        Ok(Record::from_raw(AnyRecord::Open(record)))
    }

    /// An empty record that is to hold an array of this length.
    pub(crate) fn array_for(&mut self, length: usize) -> Result<Record<'vm>, Failure> {
        let index =
            self.index_for((0..length.min(SMALL_INDEX as usize) as i32).map(Value::from))?;
        self.record_with_room(index, length)
    }

    /// As [`define`](Scope::define) with an Int key, but quicker.
    #[inline]
    pub(crate) fn define_item(
        &mut self,
        record: Record<'vm>,
        position: usize,
        value: Value<'vm>,
    ) -> Result<(), Failure> {
        match record.0 {
            AnyRecord::Open(open)
                if !value.is_udf() && open.define_in_run(position as i32, value.0) =>
            {
                let key = Value::from(position as i32).0;
                self.vm.tell_of_write(Written::Field { record: open.into(), key }, None);
                Ok(())
            }
            _ => self.define(record, position as i32, value),
        }
    }
}
