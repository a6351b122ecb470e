//! Field accesses with a computed key, which is tried as a position in the record's run.

use super::records::{by_row, place_of};
use super::{Fallback, Translator};
use crate::bytecode::Slot;
use crate::heap::layout::*;
use crate::heap::{SMALL_INDEX, Value};
use crate::vm::jit::bridge;
use crate::vm::jit::form::{Micro, Primitive, Register};
use crate::vm::jit::guess::{Guess, Subject};
use crate::vm::jit::known::{Example, Known, MOST_CHOICES, MeasuredRun, Type};

impl Translator<'_> {
    fn measured_run(&self, record: &Known) -> Option<MeasuredRun> {
        self.knowledge.runs.iter().find(|run| run.record == record.holder).copied()
    }

    /// If the slot seems to hold an array, does once what each access would otherwise do.
    #[inline(never)]
    pub(super) fn measure_run(&mut self, slot: Slot) {
        let record = self.get(slot);
        let is_array = record.example.index().is_some_and(|index| !index.run().is_empty());
        if record.proved != Type::Record || !is_array || self.measured_run(&record).is_some() {
            return;
        }
        let index = self.keep(record.lower().load32(RECORD_INDEX));
        let [first, start, length] =
            [RUN_FIRST, RUN_START, RUN_LENGTH].map(|field| self.keep(index.get().load32(field)));
        let spare = self.keep(by_row(&record, address_of_capacities()) - start);
        let least = self.keep(spare.get().binary(Primitive::Less, length).select(spare, length));
        let length = self.keep(least.get().binary(Primitive::Less, 0).select(0, least));
        let values = self.keep(place_of(&record, start.get()));
        self.knowledge.runs.push(MeasuredRun { record: record.holder, first, length, values });
    }

    fn guess_in_run(&self, record: &Known, key: &Known) -> Option<Guess> {
        let is_array = |example: &Example| {
            example.index().is_some_and(|it| it.run().len() > 1 && it.run_keys().step == 1)
        };
        let is_likely = record.example.choices().iter().all(is_array) && key.likely() == Type::Int;
        self.guess(Subject::QuickWay).filter(|_| is_likely)
    }

    /// The address of the slot of a key in the record's run.
    #[inline(never)]
    fn place_in_run(&mut self, record: &Known, key: &Known, slow: Fallback) -> Register {
        if key.proved != Type::Int {
            self.give_up_if(key.is_unlike(Value::int(0).bits()), slow);
        }
        if let Some(run) = self.measured_run(record) {
            self.note("proved: the loop does not move this array, so it was measured beforehand");
            let position = self.keep(key.lower() - run.first);
            self.give_up_if(position.get().binary(Primitive::AtLeastUnsigned, run.length), slow);
            return self.keep(run.values.get() + position.get() * size_of::<Value>() as i32);
        }
        let index = self.index_of(record, slow);
        let position = self.keep(key.lower() - index.get().load32(RUN_FIRST));
        self.give_up_if(
            position.get().binary(Primitive::AtLeastUnsigned, index.get().load32(RUN_LENGTH)),
            slow,
        );
        let slot = self.keep(position.get() + index.get().load32(RUN_START));
        self.give_up_if(
            slot.get().binary(Primitive::AtLeastUnsigned, by_row(record, address_of_capacities())),
            slow,
        );
        self.keep(place_of(record, slot.get()))
    }

    #[inline(never)]
    pub(super) fn get_key(
        &mut self,
        record: &Known,
        key: &Known,
        may_miss: bool,
    ) -> (Register, Example) {
        let value = self.quick_if_guessed(
            self.guess_in_run(record, key).filter(|_| !may_miss),
            |this, slow| this.place_in_run(record, key, slow).get().load64(0),
            |this| this.ask(bridge::get_field(), &[record.bits(), key.bits(), 0_u64.into()]),
        );
        let own_keys = key.example.choices().iter().filter_map(Example::value);
        let is_position = key.example.value().is_none_or(|key| key.as_int().is_some());
        let positions = (0..MOST_CHOICES as i32).map(Value::int).filter(|_| is_position);
        let keys = own_keys.chain(positions.filter(|_| key.as_constant().is_none()));
        (value, Example::any_of(&mut keys.map(|key| record.example.field(key))))
    }

    #[inline(never)]
    pub(super) fn write_key(&mut self, record: &Known, key: &Known, value: &Known, defines: bool) {
        if !defines {
            self.require(value, Type::Plain, None);
            let quick = |this: &mut Self, slow| {
                let place = this.place_in_run(record, key, slow);
                this.replace(place, value, slow)
            };
            let slow = |this: &mut Self| this.write_in_full(record, key, value, false, false);
            self.quick_if_guessed(self.guess_in_run(record, key), quick, slow);
            return;
        }
        let quick = |this: &mut Self, slow| {
            this.define_in_run(record, key, value, slow);
            0_u64.into()
        };
        self.quick_or_slow(quick, |this| this.write_in_full(record, key, value, true, false));
        self.knowledge.forget_layouts();
    }

    /// Does as `Record::define_in_run`, but adds a field only to a record that has a tally.
    fn define_in_run(&mut self, record: &Known, key: &Known, value: &Known, slow: Fallback) {
        if key.proved != Type::Int {
            self.give_up_if(key.is_unlike(Value::int(0).bits()), slow);
        }
        let index = self.index_of(record, slow);
        let field = |offset| index.get().load32(offset);
        let will_separate = record.lower().load32(RECORD_WILL_SEPARATE);
        self.give_up_if(will_separate | value.is_like(Value::UDF.bits()), slow);
        let position = self.keep(key.lower() - field(RUN_FIRST));
        let (slot, capacity) =
            (position.get() + field(RUN_START), by_row(record, address_of_capacities()));
        let (slot, capacity) = (self.keep(slot), self.keep(capacity));
        self.give_up_if(slot.get().binary(Primitive::AtLeastUnsigned, capacity), slow);
        let place = self.keep(place_of(record, slot.get()));
        let is_past_end =
            self.keep(position.get().binary(Primitive::AtLeastUnsigned, field(RUN_LENGTH)));
        let is_new = is_past_end.get() | place.get().load64(0).equals(Value::UDF.bits());
        self.emit(&[is_new], Micro::If);
        let has_no_tally = (record.lower().load32(RECORD_ROW) & i32::from(TALLIED)).equals(0);
        let is_small = field(INDEX_NEXT_LOC).binary(Primitive::AtMost, SMALL_INDEX as i32);
        self.give_up_if(has_no_tally | is_small, slow);

        self.emit(&[is_past_end.get()], Micro::If);
        let is_full = position.get().binary(Primitive::AtLeastUnsigned, field(RUN_LIMIT));
        let is_apart =
            position.get().differs_from(field(RUN_WHOLE_LENGTH)) | field(RUN_STEP).differs_from(1);
        self.give_up_if(is_full | is_apart | slot.get().differs_from(field(INDEX_NEXT_LOC)), slow);
        self.store(index, RUN_LENGTH, position.get() + 1);
        self.store(index, RUN_WHOLE_LENGTH, position.get() + 1);
        self.store(index, INDEX_NEXT_LOC, slot.get() + 1);
        self.emit(&[], Micro::End);

        let tally = self.keep(place_of(record, capacity.get()));
        self.store(tally, TALLY_FIELDS, tally.get().load32(TALLY_FIELDS) + 1);
        self.emit(&[], Micro::End);
        self.store(place, 0, value.bits());
    }
}
