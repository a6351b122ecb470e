//! Field accesses.
//!
//! If the example is on an index that pins the key, the code tests for that very index. The slot
//! is then a constant, and every record on the index has it, so `p.x` is a compare and a load, and
//! `p.y` after it just a load. Otherwise the code does as the interpreter's shortcuts do.

use super::Translator;
use crate::bytecode::{Cache, OperandKind, Slot};
use crate::heap::layout::*;
use crate::heap::{Gc, Index, Value, tag};
use crate::vm::jit::bridge;
use crate::vm::jit::form::{Expression, Primitive, Register, Target};
use crate::vm::jit::guess::Subject;
use crate::vm::jit::known::{CheckedRecord, Example, Known, Type, tagged};

impl Translator<'_> {
    /// The address of the key's slot, if that is a constant distance into the record's array.
    fn pinned_place(&mut self, from: Slot, key: Value, cache: Cache) -> Option<(Register, usize)> {
        let record = self.get(from);
        let checked = self.knowledge.records.iter().find(|it| it.record == record.holder).copied();
        let (index, guess) = match checked {
            Some(CheckedRecord { index, guess, .. }) => (index, guess),
            None => (record.example.index()?, Some(self.guess(Subject::IndexOf(from.0))?)),
        };
        let others = self.findings.other_indexes(guess).to_vec();
        let pinned_slot =
            |index: Gc<Index>| index.slot_of(key).filter(|&slot| slot < index.pinned());
        let slot = pinned_slot(index)
            .filter(|&slot| others.iter().all(|&it| pinned_slot(it) == Some(slot)))?;
        let offset = slot as usize * size_of::<Value>();
        if let Some(checked) = checked {
            self.note("proved: the record's index, so the slot is known");
            return Some((checked.values, offset));
        }
        // The interpreter has found the key in another slot, so the guess would soon fail.
        if cache.0 != 0 && cache.0 as u16 != slot as u16 {
            return None;
        }
        self.note("guessed: the record's index, so the slot is known");
        self.require(&record, Type::Record, guess);
        let mut is_other =
            record.lower().load32(RECORD_INDEX).differs_from(self.address(index.header()));
        for other in others.into_iter().filter(|&other| other != index) {
            is_other = is_other
                & record.lower().load32(RECORD_INDEX).differs_from(self.address(other.header()));
        }
        self.leave_if(is_other, guess);
        let values = self.keep(record.lower().load32(RECORD_VALUES));
        self.knowledge.records.push(CheckedRecord { record: record.holder, index, guess, values });
        Some((values, offset))
    }

    /// The record's index. Jumps to `slow` unless it is an ordinary record.
    fn index_of(&mut self, record: &Known, slow: Target) -> Register {
        if record.proved != Type::Record {
            self.jump_if(record.is_unlike(tagged(tag::RECORD)), slow);
        }
        self.keep(record.lower().load32(RECORD_INDEX))
    }

    /// The address of the slot that the instruction's cache remembers.
    fn cached_place(&mut self, record: &Known, slow: Target) -> Register {
        self.note("the index is tested each time, against the last one met");
        let index = self.index_of(record, slow);
        let cache = self.ip(self.end - OperandKind::Cache.units() as u32).expose_provenance();
        let slot = self.keep(Expression::from(0).load64(cache) - index.get().load64(INDEX_STAMP));
        let limit = by_row(record, address_of_cached_slots()).widened();
        self.jump_if(slot.get().binary(Primitive::AtLeastUnsigned, limit), slow);
        self.keep(place_of(record, slot.get().lower()))
    }

    /// The address of the slot of a key in the record's run.
    fn place_in_run(&mut self, record: &Known, key: &Known, slow: Target) -> Register {
        if key.proved != Type::Int {
            self.jump_if(key.is_unlike(Value::int(0).bits()), slow);
        }
        let index = self.index_of(record, slow);
        let position = self.keep(key.lower() - index.get().load32(RUN_FIRST));
        self.jump_if(
            position.get().binary(Primitive::AtLeastUnsigned, index.get().load32(RUN_LENGTH)),
            slow,
        );
        let slot = self.keep(position.get() + index.get().load32(RUN_START));
        self.jump_if(
            slot.get().binary(Primitive::AtLeastUnsigned, by_row(record, address_of_capacities())),
            slow,
        );
        self.keep(place_of(record, slot.get()))
    }

    /// Where the present instruction ends, which is how the runtime finds its cache.
    fn end_address(&self) -> Expression {
        (self.ip(self.end).expose_provenance() as u64).into()
    }

    pub(super) fn get_field(&mut self, to: Slot, from: Slot, key: Value, cache: Cache) {
        let record = self.get(from);
        let value = match self.pinned_place(from, key, cache) {
            Some((values, offset)) => values.get().load64(offset),
            None => self
                .quick_or_slow(
                    |this, slow| this.cached_place(&record, slow).get().load64(0),
                    |this| {
                        this.ask(
                            bridge::get_field(),
                            vec![record.bits(), key.bits().into(), this.end_address()],
                        )
                    },
                )
                .get(),
        };
        self.put(to, value, Type::Any, record.example.field(key));
    }

    pub(super) fn get_key(&mut self, record: &Known, key: &Known) -> (Register, Example) {
        let value = self.quick_or_slow(
            |this, slow| this.place_in_run(record, key, slow).get().load64(0),
            |this| this.ask(bridge::get_field(), vec![record.bits(), key.bits(), 0_u64.into()]),
        );
        // The example's own key may be missing, as one past an array's end is.
        let keys = key.example.value().into_iter().chain([0, 1].map(Value::int));
        (
            value,
            keys.map(|key| record.example.field(key)).find(|it| !it.is_blank()).unwrap_or_default(),
        )
    }

    pub(super) fn write_field(
        &mut self,
        target: Slot,
        key: Value,
        from: Slot,
        cache: Cache,
        defines: bool,
    ) {
        let (record, value) = (self.get(target), self.get(from));
        if !defines && let Some((values, offset)) = self.pinned_place(target, key, cache) {
            self.require(&value, Type::Plain, None);
            self.leave_if(values.get().load64(offset).equals(Value::UDF.bits()), None);
            return self.store(values, offset, value.bits());
        }
        let find = |this: &mut Self, slow| this.cached_place(&record, slow);
        self.write(&record, &Known::constant(key), &value, defines, true, find);
    }

    pub(super) fn write_key(&mut self, record: &Known, key: &Known, value: &Known, defines: bool) {
        self.write(record, key, value, defines, false, |this, slow| {
            this.place_in_run(record, key, slow)
        });
    }

    /// Only changing a field that is already defined is done in line, since that changes no count.
    fn write(
        &mut self,
        record: &Known,
        key: &Known,
        value: &Known,
        defines: bool,
        has_cache: bool,
        find: impl FnOnce(&mut Self, Target) -> Register,
    ) {
        if !defines {
            self.require(value, Type::Plain, None);
        }
        let quick = |this: &mut Self, slow| {
            let place = find(this, slow);
            this.jump_if(place.get().load64(0).equals(Value::UDF.bits()), slow);
            if defines {
                let will_separate = record.lower().load32(RECORD_WILL_SEPARATE);
                this.jump_if(will_separate | value.is_like(Value::UDF.bits()), slow);
            }
            this.store(place, 0, value.bits());
            0_u64.into()
        };
        self.quick_or_slow(quick, |this| {
            let mut arguments = vec![record.bits(), key.bits(), value.bits()];
            if defines {
                arguments.extend([
                    this.get(Slot::THIS).bits(),
                    this.end_address(),
                    u64::from(has_cache).into(),
                ]);
                return this.ask(bridge::define_field(), arguments);
            }
            arguments.push(if has_cache { this.end_address() } else { 0_u64.into() });
            this.ask(bridge::set_field(), arguments)
        });
        if defines {
            self.knowledge.records.clear();
        }
    }
}

/// The entry for the record's row, in a table of `u32`s.
fn by_row(record: &Known, table: usize) -> Expression {
    (record.lower().load32(RECORD_ROW) << 2).load32(table)
}

fn place_of(record: &Known, slot: Expression) -> Expression {
    record.lower().load32(RECORD_VALUES) + (slot << size_of::<Value>().ilog2() as i32)
}
