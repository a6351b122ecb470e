//! Sends each instruction to the function that translates it, and does the simplest itself.

use super::Translator;
use super::flow::Layout;
use crate::bytecode::instruction::*;
use crate::bytecode::{Decoded, Instruction, Literal, OperandKind, Operation, Slot, Units, decode};
use crate::heap::{Value, tag};
use crate::vm::jit::bridge;
use crate::vm::jit::graph::jump_of;
use crate::vm::jit::known::{Example, Known, Type, tagged};

/// A copy of one instruction's operands, with its constants linked and its cache as it is now.
struct Operands(Vec<u16>);

impl Operands {
    #[inline(never)]
    fn take(&mut self, kind: OperandKind) -> u64 {
        kind.load(self.0.drain(..kind.units()).as_slice())
    }

    fn of<I: Instruction>(&mut self) -> I {
        I::read(self)
    }
}

impl Units for Operands {
    fn one(&mut self) -> u16 {
        self.take(OperandKind::Count) as u16
    }

    fn two(&mut self) -> u32 {
        self.take(OperandKind::Number) as u32
    }

    fn four(&mut self) -> u64 {
        self.take(OperandKind::Literal)
    }
}

impl Translator<'_> {
    pub(super) fn instruction(&mut self, instruction: &Decoded, layout: &Layout) {
        use Opcode as Op;
        let (function, opcode, small) =
            (self.activation.function, instruction.opcode, instruction.small);
        let units = &function.units[instruction.position + 1..instruction.end()];
        let operands = &mut Operands(units.iter().map(|unit| unit.get()).collect());
        let (count, jump) = (usize::from(small), jump_of(&function.code, instruction).unwrap_or(0));
        let slot = |operands: &mut Operands| Slot(operands.one());
        let value = |this: &mut Self, operands: &mut Operands, number: usize| {
            this.operand(operands, opcode.operands()[number])
        };
        match opcode {
            Op::Move | Op::Load => {
                let (to, known) = (slot(operands), value(self, operands, 1));
                self.set(to, known);
            }
            Op::MoveTwo => {
                let to = slot(operands);
                for number in 0..2 {
                    let known = value(self, operands, 1);
                    self.set(to.plus(number), known);
                }
            }
            Op::SetSlot => {
                let (to, new) = (slot(operands), value(self, operands, 1));
                let old = self.get(to);
                self.require(&old, Type::Plain, None);
                self.require(&new, Type::Plain, None);
                self.set(
                    to,
                    Known {
                        proved: if new.proved == Type::Any { Type::Plain } else { new.proved },
                        ..new
                    },
                );
            }
            Op::LoadCapture => {
                let LoadCapture { to, capture } = operands.of();
                let known = self.capture(capture);
                self.set(to, known);
            }
            Op::LoadCapturedCell | Op::LoadCell => {
                let to = slot(operands);
                let cell = match opcode {
                    Op::LoadCell => value(self, operands, 1),
                    _ => self.capture(operands.two()),
                };
                self.load_cell(to, &cell);
            }
            Op::SetCapturedCell | Op::SetCell => {
                let cell = match opcode {
                    Op::SetCell => value(self, operands, 0),
                    _ => self.capture(operands.two()),
                };
                let new = value(self, operands, 1);
                self.set_cell(&cell, &new);
            }
            Op::NewCell => {
                let (to, known) = (slot(operands), value(self, operands, 1));
                self.new_cell(to, &known);
            }
            Op::LoadGlobalCell => {
                let (to, name) = (slot(operands), value(self, operands, 1));
                let cell = self.ask(bridge::global_cell(), &[name.bits()]);
                self.put(to, cell, Type::Plain, Example::None);
            }

            Op::Add
            | Op::AddConstant
            | Op::Subtract
            | Op::SubtractConstant
            | Op::Multiply
            | Op::MultiplyConstant
            | Op::Divide
            | Op::DivideConstant
            | Op::Remainder
            | Op::RemainderConstant
            | Op::And
            | Op::AndConstant
            | Op::Or
            | Op::Xor
            | Op::ShiftLeftConstant
            | Op::ShiftRightConstant
            | Op::Operate
            | Op::AddAndLoop
            | Op::AddConstantAndLoop
            | Op::SubtractConstantAndLoop => {
                let (to, left, right) =
                    (slot(operands), value(self, operands, 1), value(self, operands, 2));
                let result = self.binary(small, left, right);
                if opcode.operands().ends_with(&[OperandKind::Jump]) {
                    self.use_fuel();
                    self.set(to, result);
                    return self.go_to(layout, jump);
                }
                self.set(to, result);
            }
            Op::Negate | Op::Not | Op::Fix => {
                let (to, operand) = (slot(operands), value(self, operands, 1));
                self.prefix(opcode, to, &operand);
            }

            Op::Skip => self.go_to(layout, jump),
            Op::Loop | Op::MoveAndLoop => {
                self.use_fuel();
                if opcode == Op::MoveAndLoop {
                    let (to, known) = (slot(operands), value(self, operands, 1));
                    self.set(to, known);
                }
                self.go_to(layout, jump);
            }
            Op::JumpIfFalse | Op::JumpIfTrue => {
                let test = value(self, operands, 0);
                self.require(&test, Type::Plain, None);
                let is_taken = match opcode {
                    Op::JumpIfFalse => test.is_like(Value::NIL.bits()),
                    _ => test.is_unlike(Value::NIL.bits()),
                };
                self.when(is_taken, &|this| this.go_to(layout, jump));
            }
            Op::JumpIfDefined => {
                let test = value(self, operands, 0);
                self.when(test.is_unlike(Value::UDF.bits()), &|this| {
                    this.knowledge.learn(test.holder, Type::Plain);
                    this.go_to(layout, jump);
                });
                self.refuse_tuple(&test);
            }
            Op::JumpIfLess
            | Op::JumpIfAtMost
            | Op::JumpIfLessConstant
            | Op::JumpIfAtMostConstant
            | Op::JumpIfGreaterConstant
            | Op::JumpIfAtLeastConstant
            | Op::JumpIfSame
            | Op::JumpIfDifferent
            | Op::JumpIfSameConstant
            | Op::JumpIfDifferentConstant => {
                let (left, right) = (value(self, operands, 0), value(self, operands, 1));
                let operation = Operation::from_small(small);
                let (left, right) =
                    if operation.is_swapped { (right, left) } else { (left, right) };
                let holds = self.comparison(&left, operation.operator, &right);
                let is_taken = if operation.jumps_when { holds } else { holds.equals(0) };
                self.when(is_taken, &|this| this.go_to(layout, jump));
            }

            Op::NewRecord => {
                let NewRecord { to, first, index } = operands.of();
                self.new_record(to, first, count, index.object(), false);
            }
            Op::Construct => self.construct(operands.of(), count),
            Op::BuildRecord => self.build_record(operands.of(), count),
            Op::GetField => {
                let GetField { to, record, key, cache } = operands.of();
                self.get_field(to, record, key.value(), cache);
            }
            Op::SetField | Op::DefineField => {
                let SetField { record, from, key, cache } = operands.of();
                self.write_field(record, key.value(), from, cache, opcode == Op::DefineField);
            }
            Op::GetKey => {
                let (to, record, key) =
                    (slot(operands), value(self, operands, 1), value(self, operands, 2));
                // A program that goes on to test for `udf` expects keys to be missing.
                let next = decode(&function.code.units[instruction.end()..]).next();
                let may_miss =
                    next.is_some_and(|it| matches!(it.opcode, Op::JumpIfDefined | Op::Fix));
                let (found, example) = self.get_key(&record, &key, may_miss);
                self.put(to, found.get(), Type::Any, example);
            }
            Op::SetKey | Op::DefineKey => {
                let [record, key, new] = [0, 1, 2].map(|number| value(self, operands, number));
                self.write_key(&record, &key, &new, opcode == Op::DefineKey);
            }
            Op::CheckRecord | Op::NewRun => {
                let first = slot(operands);
                let record = self.get(first);
                let is_other =
                    record.is_unlike(tagged(tag::RECORD)) & record.is_unlike(tagged(tag::INLINE));
                self.leave_if(is_other, None);
                if opcode == Op::NewRun {
                    self.set(first.plus(1), Known::constant(Value::int(0)));
                }
            }

            Op::CheckSingle | Op::CheckEntry | Op::KeepTuple => {
                let known = value(self, operands, 0);
                self.refuse_tuple(&known);
            }
            Op::Assert => {
                let (left, right) = (value(self, operands, 0), value(self, operands, 1));
                self.leave_if(left.bits().differs_from(right.bits()), None);
            }
            Op::MakeTuple => {
                let MakeTuple { first, count: written } = operands.of();
                let values = self.get_all(first, usize::from(written) + count);
                let tuple = self.make_tuple(&values, small != 0);
                self.set(first, tuple);
            }
            Op::Unpack => self.unpack(slot(operands), operands.one().into(), None),
            Op::UnpackWithRest => {
                let UnpackWithRest { first, count, index } = operands.of();
                self.unpack(first, count.into(), Some(index.value()));
            }

            Op::NewClosure => {
                let NewClosure { to, function } = operands.of();
                self.new_closure(to, function.object());
            }
            Op::Call | Op::TailCall | Op::CallSlot | Op::CallCapture | Op::CallConstant => {
                let (first, unchecked) = (slot(operands), usize::from(operands.one()));
                let callee = match opcode {
                    Op::Call | Op::TailCall => self.get(first),
                    Op::CallCapture => self.capture(operands.two()),
                    _ => value(self, operands, 2),
                };
                self.call(first, callee, count, unchecked, opcode == Op::TailCall);
            }
            Op::PassArgument => {
                let PassArgument { to, from } = operands.of();
                let argument = self.get(from);
                self.require(&argument, Type::Plain, None);
                let argument = self.get(from);
                self.set(to, argument);
            }
            Op::Return | Op::ReturnConstant => {
                let result = value(self, operands, 0);
                self.return_with(result);
            }
            Op::ReturnNothing => {
                let nothing = self.make_tuple(&[], false);
                self.return_with(nothing);
            }

            Op::NewRange => self.new_range(slot(operands), count),
            Op::EnterRange => {
                let is_empty = self.get(slot(operands).plus(2)).lower().equals(0);
                self.when(is_empty, &|this| this.go_to(layout, jump));
            }
            Op::NextInRange => self.next_in_range(slot(operands), layout, jump),
            Op::FetchFromRun => self.fetch_from_run(operands.of()),
            Op::NextItem => self.next_item(slot(operands), small, layout, jump),
            Op::CheckLoop => self.check_loop(slot(operands), LoopShape::from_small(small)),
            Op::CheckAggregate => {
                let aggregate = self.get(LoopShape::from_small(small).aggregate(slot(operands)));
                self.require(&aggregate, Type::Plain, None);
            }

            // The others run once, or only in a replay, or only in functions too big to compile.
            _ => {
                self.note("left to the interpreter");
                self.leave();
            }
        }
    }

    /// The next operand's value, whether it is a slot or a literal.
    #[inline(never)]
    fn operand(&mut self, operands: &mut Operands, kind: OperandKind) -> Known {
        match kind {
            OperandKind::Slot => self.get(Slot(operands.one())),
            _ => Known::constant(Literal(operands.four()).value()),
        }
    }
}
