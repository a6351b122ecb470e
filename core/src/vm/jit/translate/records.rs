//! Field accesses with a constant key.
//!
//! If the example is on an index that pins the key, the code tests for that very index. The slot
//! is then a constant, and every record on the index has it, so `p.x` is a compare and a load, and
//! `p.y` after it just a load. Otherwise the code does as the interpreter's shortcuts do.

use std::mem::offset_of;

use super::{Fallback, Translator, address_of};
use crate::bytecode::{Cache, OperandKind, Slot};
use crate::heap::layout::*;
use crate::heap::{Gc, Index, Instance, Kind, Value, tag};
use crate::vm::jit::bridge;
use crate::vm::jit::form::{Expression, Primitive, Register, Width};
use crate::vm::jit::guess::Subject;
use crate::vm::jit::known::{CheckedRecord, Example, Known, Type, tagged};
use crate::vm::recent::{Recent, RecentFields};

#[derive(Clone, Copy, PartialEq)]
enum Access {
    Get,
    Set,
    Define,
}

impl Translator<'_> {
    /// The address of the key's slot, if that is a constant distance into the record's array.
    #[inline(never)]
    fn pinned_place(&mut self, from: Slot, key: Value, cache: Cache) -> Option<(Register, usize)> {
        let record = self.get(from);
        let slot_in = |index: Gc<Index>| index.slot_of(key).filter(|&slot| slot < index.pinned());
        let agree =
            |indexes: &[Gc<Index>], slot| indexes.iter().all(|&it| slot_in(it) == Some(slot));
        if let Some(checked) = self.knowledge.records.iter().find(|it| it.record == record.holder) {
            let (values, slot) = (checked.values, slot_in(checked.index)?);
            agree(self.findings.indexes_met(checked.guess), slot).then_some(())?;
            self.note("proved: the record's index, so the slot is known");
            return Some((values, slot as usize * size_of::<Value>()));
        }
        let (index, subject) = (record.example.index()?, Subject::IndexOf(from.0));
        let slot = slot_in(index)?;
        for index in record.example.choices().iter().filter_map(Example::index) {
            self.findings.note_index(self.guess(subject)?, index);
        }
        let guess = Some(self.guess(subject)?);
        let indexes = self.findings.indexes_met(guess).to_vec();
        // If the interpreter has found the key in another slot, the guess would soon fail.
        if !agree(&indexes, slot) || cache.0 != 0 && cache.0 as u16 != slot as u16 {
            self.findings.wrong.extend(guess);
            return None;
        }
        self.note("guessed: the record's index, so the slot is known");
        self.require(&record, Type::Record, guess);
        let differences = indexes.iter().map(|index| {
            record.lower().load32(RECORD_INDEX).differs_from(self.address(index.header()))
        });
        let is_other = differences.reduce(|all, next| all & next)?;
        self.leave_if(is_other, guess);
        let values = self.keep(record.lower().load32(RECORD_VALUES));
        self.knowledge.records.push(CheckedRecord { record: record.holder, index, guess, values });
        Some((values, slot as usize * size_of::<Value>()))
    }

    /// The record's index. Jumps to `slow` unless it is an ordinary record.
    pub(super) fn index_of(&mut self, record: &Known, slow: Fallback) -> Register {
        if record.proved != Type::Record {
            self.give_up_if(record.is_unlike(tagged(tag::RECORD)), slow);
        }
        self.keep(record.lower().load32(RECORD_INDEX))
    }

    /// The address of the slot that a cache remembers: the instruction's own, or if that keeps
    /// changing, the one in the machine's table of recent fields.
    #[inline(never)]
    fn cached_place(&mut self, from: Slot, key: Value, access: Access, slow: Fallback) -> Register {
        let record = self.get(from);
        let own = self.ip(self.end - OperandKind::Cache.units() as u32).expose_provenance();
        let mut cache = Expression::from(0).load64(own);
        if access != Access::Define
            && record.example.value().and_then(Value::get::<Instance>).is_some()
        {
            return self.declared_place(&record, cache, access, slow);
        }
        let index = self.index_of(&record, slow);
        let is_varied =
            record.example.choices().iter().any(|it| it.index() != record.example.index());
        if access == Access::Define || !is_varied && self.guess(Subject::IndexOf(from.0)).is_some()
        {
            self.note("the index is tested each time, against the last one met");
        } else {
            self.note("it meets many indexes, so the slot is looked up in a table");
            let both = index.get().binary(Primitive::Xor, Recent::salt(key) as i32);
            let number = (both * Recent::MULTIPLIER as i32) >> Recent::SHIFT as i32;
            let table = address_of::<RecentFields>(&self.vm.recent_fields);
            let entry = self.keep(number * size_of::<Recent>() as i32 + table as i32);
            self.give_up_if(
                entry.get().load64(offset_of!(Recent, key)).differs_from(key.bits()),
                slow,
            );
            cache = entry.get().load64(offset_of!(Recent, cache));
        }
        let slot = self.keep(cache - index.get().load64(INDEX_STAMP));
        let limit = by_row(&record, address_of_cached_slots()).widened();
        self.give_up_if(slot.get().binary(Primitive::AtLeastUnsigned, limit), slow);
        self.keep(place_of(&record, slot.get().lower()))
    }

    /// The address of an instance's field, if `cache` is for its type and the field holds any value.
    fn declared_place(
        &mut self,
        instance: &Known,
        cache: Expression,
        access: Access,
        slow: Fallback,
    ) -> Register {
        self.note("the declared type is tested each time, against the last one met");
        self.give_up_if(instance.is_unlike(tagged(tag::INLINE)), slow);
        let kind = instance.lower().load(Width::Byte, 0);
        self.give_up_if(kind.differs_from(Kind::Instance as i32), slow);
        let cache = self.keep(cache);
        self.give_up_if(
            cache.get().upper().differs_from(instance.lower().load32(INSTANCE_STAMP)),
            slow,
        );
        let relevant = if access == Access::Get { 0xFF } else { 0xFFFF };
        let traits = cache.get().lower() & relevant;
        self.give_up_if(traits.differs_from(i32::from(MUTABLE_ANY_FIELD) & relevant), slow);
        self.keep(instance.lower() + (cache.get().lower() >> 16) + size_of::<Instance>() as i32)
    }

    /// Where the present instruction ends, which is how the runtime finds its cache.
    fn end_address(&self) -> Expression {
        (self.ip(self.end).expose_provenance() as u64).into()
    }

    #[inline(never)]
    pub(super) fn get_field(&mut self, to: Slot, from: Slot, key: Value, cache: Cache) {
        let record = self.get(from);
        let value = match self.pinned_place(from, key, cache) {
            Some((values, offset)) => values.get().load64(offset),
            None => self
                .quick_or_slow(
                    |this, slow| this.cached_place(from, key, Access::Get, slow).get().load64(0),
                    |this| {
                        this.ask(
                            bridge::get_field(),
                            &[record.bits(), key.bits().into(), this.end_address()],
                        )
                    },
                )
                .get(),
        };
        self.put(to, value, Type::Any, record.example.field(key));
    }

    #[inline(never)]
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
        let access = if defines { Access::Define } else { Access::Set };
        if !defines {
            self.require(&value, Type::Plain, None);
        }
        let quick = |this: &mut Self, slow| {
            let place = this.cached_place(target, key, access, slow);
            if defines {
                let will_separate = record.lower().load32(RECORD_WILL_SEPARATE);
                this.give_up_if(will_separate | value.is_like(Value::UDF.bits()), slow);
            }
            this.replace(place, &value, slow)
        };
        let key = Known::constant(key);
        self.quick_or_slow(quick, |this| this.write_in_full(&record, &key, &value, defines, true));
        if defines {
            self.knowledge.forget_layouts();
        }
    }

    /// Changes a field if it is already defined, since that changes no count.
    pub(super) fn replace(&mut self, place: Register, value: &Known, slow: Fallback) -> Expression {
        self.give_up_if(place.get().load64(0).equals(Value::UDF.bits()), slow);
        self.store(place, 0, value.bits());
        0_u64.into()
    }

    pub(super) fn write_in_full(
        &mut self,
        record: &Known,
        key: &Known,
        value: &Known,
        defines: bool,
        has_cache: bool,
    ) -> Expression {
        let [record, key, value] = [record, key, value].map(Known::bits);
        if defines {
            let (closure, has_cache) = (self.get(Slot::THIS).bits(), u64::from(has_cache).into());
            return self.ask(
                bridge::define_field(),
                &[record, key, value, closure, self.end_address(), has_cache],
            );
        }
        let end = if has_cache { self.end_address() } else { 0_u64.into() };
        self.ask(bridge::set_field(), &[record, key, value, end])
    }
}

/// The entry for the record's row, in a table of `u32`s.
pub fn by_row(record: &Known, table: usize) -> Expression {
    (record.lower().load32(RECORD_ROW) << 2).load32(table)
}

pub fn place_of(record: &Known, slot: Expression) -> Expression {
    record.lower().load32(RECORD_VALUES) + (slot << size_of::<Value>().ilog2() as i32)
}
