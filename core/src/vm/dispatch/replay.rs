//! The instructions that only a replay has. They change nothing, and tell the witness what the
//! instructions around them do. Their work is out of line, to keep the loop small for other runs.

use std::hint::cold_path;

use super::{Executed, Interpreter, Interruption};
use crate::bytecode::instruction::*;
use crate::bytecode::{Cache, Instruction, Jump, Operation, Operator, Slot};
use crate::heap::{FieldCache, Record, Value};
use crate::vm::registers::{Registers, RightOperand};
use crate::vm::witness::{Access, CodePosition, Wrap, Written};
use crate::vm::{Stop, Vm};

impl Interpreter<'_> {
    #[inline(always)]
    pub(super) fn step(&mut self) -> Executed {
        let Step { start } = self.frame.fetch();
        if self.vm.begin_ten_step(self.frame, start) {
            cold_path();
            return Err(Interruption::Paused(Stop::AtStep));
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn note_variable(&mut self) {
        let NoteVariable { holder, name } = self.frame.fetch();
        self.vm.note_variable(self.frame, holder, name);
    }

    #[inline(always)]
    pub(super) fn note_field(&mut self) {
        let NoteField {} = self.frame.fetch();
        self.vm.note_field(self.frame);
    }

    #[inline(always)]
    pub(super) fn note_wrap<I, R: RightOperand>(&mut self)
    where
        I: Instruction<Operands = (Slot, R)>,
    {
        let (left, right) = self.operands::<I>();
        if let Some((left, right)) = self.frame.get(left).as_ints(right.read(self.frame)) {
            self.vm.note_wrap(self.frame.small::<I>(), left, right);
        }
    }

    #[inline(always)]
    pub(super) fn count_access(&mut self) {
        let CountAccess { ticket } = self.frame.fetch();
        self.vm.count_access(self.frame, ticket);
    }
}

impl Vm {
    /// Returns whether to pause.
    #[inline(never)]
    fn begin_ten_step(&mut self, frame: Registers, start: u32) -> bool {
        self.begin_step(|witness, vm| witness.step(vm, frame.closure().function, start))
    }

    #[inline(never)]
    fn note_variable(&mut self, frame: Registers, holder: Slot, name: u32) {
        frame.save(&mut self.stack);
        let written = Written::Variable { name, held: frame.get(holder), base: self.stack.base };
        self.tell_of_write(written, Some(just_fetched(frame)));
    }

    /// A write leaves its operands in their slots, so they can be read again.
    #[inline(never)]
    fn note_field(&self, frame: Registers) {
        let mut write = frame;
        let units = usize::from(frame.small::<NoteField>()) + Opcode::NoteField.units();
        write.jump(Jump(-(units as i32)));
        let (record, key, _) = field_operands(write);
        self.tell_of_write(Written::Field { record, key }, Some(just_fetched(frame)));
    }

    #[inline(never)]
    fn note_wrap(&self, small: u8, left: i32, right: i32) {
        let operation = Operation::from_small(small);
        let (left, right) = if operation.is_swapped { (right, left) } else { (left, right) };
        let (result, has_wrapped) = match operation.operator {
            Operator::Add => left.overflowing_add(right),
            Operator::Subtract => left.overflowing_sub(right),
            Operator::Multiply => left.overflowing_mul(right),
            Operator::Divide if right != 0 => left.overflowing_div(right),
            Operator::Power if right > 0 => left.overflowing_pow(right as u32),
            _ => return,
        };
        if has_wrapped && let Some(witness) = &self.witness {
            witness.borrow_mut().wrap(Wrap { left, sign: operation.spelling(), right, result });
        }
    }

    /// Tries the next instruction's shortcut, without taking it.
    #[inline(never)]
    fn count_access(&self, frame: Registers, Cache(ticket): Cache) {
        let (value, key, cache) = field_operands(frame);
        let (Some(witness), Some(record)) = (&self.witness, value.as_record()) else { return };
        let open = value.get::<Record>();
        let is_found = match cache {
            Some(cache) => open.and_then(|it| it.get_cached(cache)).or(value.get_inline(cache)),
            None => key.as_int().and_then(|position| open?.get_in_run(position)),
        };
        let opcode = frame.opcode();
        let is_hit = match opcode {
            Opcode::DefineField | Opcode::DefineKey => open.is_some_and(|open| {
                let is_append = cache.is_none() && lengthens_run(&open, key);
                !open.will_separate() && (is_found.is_some() || is_append)
            }),
            _ => is_found.is_some(),
        };
        let is_write = !matches!(opcode, Opcode::GetField | Opcode::GetKey);
        let access = Access { record, key, is_write, is_computed: cache.is_none(), is_hit };
        let ticket = witness.borrow_mut().access(self, access, just_fetched(frame), ticket);
        frame.cache_site().fill(Some(FieldCache(ticket)));
    }
}

/// Is `key` the next position of a long array that has room for it?
fn lengthens_run(record: &Record, key: Value) -> bool {
    let (index, last) = (record.index(), key.as_int().map(|position| position.wrapping_sub(1)));
    index.is_large()
        && index.next_loc() < record.capacity()
        && last.and_then(|last| index.slot_in_run(last)) == Some(index.next_loc() - 1)
}

fn just_fetched(frame: Registers) -> CodePosition {
    let (closure, end) = frame.whereabouts();
    CodePosition::before(end, closure.function)
}

/// The record, the key and the cache of the next instruction, which must be a field access.
fn field_operands(mut frame: Registers) -> (Value, Value, Option<FieldCache>) {
    let (record, key, cache) = match frame.opcode() {
        Opcode::GetField => {
            let GetField { record, key, cache, .. } = frame.fetch();
            (record, key.value(), Some(cache))
        }
        Opcode::SetField => {
            let SetField { record, key, cache, .. } = frame.fetch();
            (record, key.value(), Some(cache))
        }
        Opcode::DefineField => {
            let DefineField { record, key, cache, .. } = frame.fetch();
            (record, key.value(), Some(cache))
        }
        Opcode::GetKey => {
            let GetKey { record, key, .. } = frame.fetch();
            (record, frame.get(key), None)
        }
        Opcode::SetKey => {
            let SetKey { record, key, .. } = frame.fetch();
            (record, frame.get(key), None)
        }
        Opcode::DefineKey => {
            let DefineKey { record, key, .. } = frame.fetch();
            (record, frame.get(key), None)
        }
        other => unreachable!("the compiler puts no note beside {other:?}"),
    };
    (frame.get(record), key, cache.map(|Cache(bits)| FieldCache(bits)))
}
