//! The interpreter's loop: fetch an instruction, do it, and go round again.
//!
//! The `match` below is the table of contents. Each group of instructions has a file beside this
//! one, with a small function for each. All are inlined into the loop, so that the instruction
//! pointer and the frame's base never leave the processor's registers.
//!
//! Those functions are shortcuts. Each does the common case, such as adding two Ints, and says
//! what it assumes. Anything else goes to a method of [`Vm`] that defines the instruction in full,
//! errors included. So a shortcut can be removed without changing what any program does.

mod arithmetic;
mod calls;
mod jumps;
mod loops;
mod records;
mod replay;
mod tuples;
mod variables;

use std::hint::cold_path;

use super::registers::Registers;
use super::transfer::Transfer;
use super::{Failure, Stop, Vm};
use crate::bytecode::instruction::*;
use crate::bytecode::{Instruction, Jump, Operator, Prefix, Slot};
use crate::heap::{Next, OutOfMemory, Value};

/// The machine, while the running frame's position is held in registers and not in its stack.
struct Interpreter<'vm> {
    vm: &'vm mut Vm,
    frame: Registers,
}

/// Why the loop cannot go on to the next instruction.
enum Interruption {
    /// The instruction that was just fetched has failed.
    Failed(Failure),
    /// The host gets control, and the next instruction is still to run.
    Paused(Stop),
    /// Code outside the loop has failed or stopped, and has already put the stack in order.
    Unwound(Failure),
    Stopped(Stop),
}

type Executed = Result<(), Interruption>;

impl From<Failure> for Interruption {
    #[inline(always)]
    fn from(failure: Failure) -> Interruption {
        cold_path();
        Interruption::Failed(failure)
    }
}

impl From<OutOfMemory> for Interruption {
    #[inline(always)]
    fn from(error: OutOfMemory) -> Interruption {
        Failure::from(error).into()
    }
}

#[inline(always)]
fn fail(failure: Failure) -> Executed {
    Err(failure.into())
}

impl Vm {
    /// Runs until the machine is to stop, or the running fiber fails.
    #[inline(never)]
    pub(super) fn dispatch(&mut self) -> Result<Stop, Failure> {
        if let Some(stop) = self.transfer()? {
            return Ok(stop);
        }
        // SAFETY: `transfer` has just said that Ten code is next.
        let frame = unsafe { Registers::load(&mut self.stack) };
        let mut interpreter = Interpreter { vm: self, frame };
        let Err(interruption) = interpreter.run();
        let frame = interpreter.frame;
        match interruption {
            Interruption::Failed(failure) => {
                frame.save(&mut self.stack);
                Err(self.halt(failure))
            }
            Interruption::Paused(stop) => {
                frame.save(&mut self.stack);
                self.stack.next = Next::Instruction;
                self.measure_frame(self.stack.ip);
                Ok(stop)
            }
            Interruption::Unwound(failure) => Err(failure),
            Interruption::Stopped(stop) => Ok(stop),
        }
    }

    #[cold]
    #[inline(never)]
    fn collect_in_instruction(&mut self) -> Result<(), Failure> {
        self.measure_frame(self.stack.ip.wrapping_sub(1));
        self.collect_garbage()
    }
}

impl Interpreter<'_> {
    #[inline(always)]
    #[rustfmt::skip]
    fn run(&mut self) -> Result<std::convert::Infallible, Interruption> {
        use Opcode as Op;
        loop {
            match self.frame.opcode() {
                // variables.rs
                Op::Move => self.copy(),
                Op::MoveTwo => self.copy_two(),
                Op::Load => self.load(),
                Op::LoadCapture => self.load_capture(),
                Op::LoadCapturedCell => self.load_captured_cell(),
                Op::SetCapturedCell => self.set_captured_cell()?,
                Op::NewCell => self.new_cell()?,
                Op::LoadCell => self.load_cell(),
                Op::SetCell => self.set_cell()?,
                Op::SetSlot => self.set_slot()?,
                Op::LoadGlobalCell => self.load_global_cell()?,
                Op::DefineGlobal => self.define_global()?,
                Op::NewList => self.new_list()?,
                Op::LoadItem => self.load_item(),
                Op::StoreItem => self.store_item(),

                // arithmetic.rs
                Op::Add => self.binary::<Add, _>(Operator::Add)?,
                Op::AddConstant => self.binary::<AddConstant, _>(Operator::Add)?,
                Op::Subtract => self.binary::<Subtract, _>(Operator::Subtract)?,
                Op::SubtractConstant => self.binary::<SubtractConstant, _>(Operator::Subtract)?,
                Op::Multiply => self.binary::<Multiply, _>(Operator::Multiply)?,
                Op::MultiplyConstant => self.binary::<MultiplyConstant, _>(Operator::Multiply)?,
                Op::Divide => self.binary::<Divide, _>(Operator::Divide)?,
                Op::DivideConstant => self.binary::<DivideConstant, _>(Operator::Divide)?,
                Op::Remainder => self.binary::<Remainder, _>(Operator::Remainder)?,
                Op::RemainderConstant => self.binary::<RemainderConstant, _>(Operator::Remainder)?,
                Op::And => self.binary::<And, _>(Operator::And)?,
                Op::AndConstant => self.binary::<AndConstant, _>(Operator::And)?,
                Op::Or => self.binary::<Or, _>(Operator::Or)?,
                Op::Xor => self.binary::<Xor, _>(Operator::Xor)?,
                Op::ShiftLeftConstant => self.binary::<ShiftLeftConstant, _>(Operator::ShiftLeft)?,
                Op::ShiftRightConstant => self.binary::<ShiftRightConstant, _>(Operator::ShiftRight)?,
                Op::AddAndLoop => self.binary_and_loop::<AddAndLoop, _>(Operator::Add)?,
                Op::AddConstantAndLoop => self.binary_and_loop::<AddConstantAndLoop, _>(Operator::Add)?,
                Op::SubtractConstantAndLoop => self.binary_and_loop::<SubtractConstantAndLoop, _>(Operator::Subtract)?,
                Op::Operate => self.any_binary()?,
                Op::Negate => self.prefix::<Negate>(Prefix::Negate)?,
                Op::Not => self.prefix::<Not>(Prefix::Not)?,
                Op::Fix => self.prefix::<Fix>(Prefix::Fix)?,

                // jumps.rs
                Op::Skip => self.skip(),
                Op::Loop => self.repeat()?,
                Op::MoveAndLoop => self.copy_and_repeat()?,
                Op::JumpIfFalse => self.jump_on_truth::<JumpIfFalse>(false)?,
                Op::JumpIfTrue => self.jump_on_truth::<JumpIfTrue>(true)?,
                Op::JumpIfDefined => self.jump_if_defined()?,
                Op::JumpIfLess => self.jump_on_order::<JumpIfLess, _>(Operator::Less)?,
                Op::JumpIfAtMost => self.jump_on_order::<JumpIfAtMost, _>(Operator::LessOrEqual)?,
                Op::JumpIfLessConstant => self.jump_on_order::<JumpIfLessConstant, _>(Operator::Less)?,
                Op::JumpIfAtMostConstant => self.jump_on_order::<JumpIfAtMostConstant, _>(Operator::LessOrEqual)?,
                Op::JumpIfGreaterConstant => self.jump_on_order::<JumpIfGreaterConstant, _>(Operator::Greater)?,
                Op::JumpIfAtLeastConstant => self.jump_on_order::<JumpIfAtLeastConstant, _>(Operator::GreaterOrEqual)?,
                Op::JumpIfSame => self.jump_on_sameness::<JumpIfSame, _>(true)?,
                Op::JumpIfDifferent => self.jump_on_sameness::<JumpIfDifferent, _>(false)?,
                Op::JumpIfSameConstant => self.jump_on_sameness::<JumpIfSameConstant, _>(true)?,
                Op::JumpIfDifferentConstant => self.jump_on_sameness::<JumpIfDifferentConstant, _>(false)?,

                // records.rs
                Op::NewRecord => self.new_record()?,
                Op::BuildRecord => self.build_record()?,
                Op::BuildRecordFromList => self.build_record_from_list()?,
                Op::Construct => self.construct()?,
                Op::GetField => self.get_field()?,
                Op::SetField => self.set_field()?,
                Op::DefineField => self.define_field()?,
                Op::GetKey => self.get_key()?,
                Op::SetKey => self.set_key()?,
                Op::DefineKey => self.define_key()?,
                Op::CheckRecord => self.check_record()?,

                // tuples.rs
                Op::MakeTuple => self.make_tuple()?,
                Op::Unpack => self.unpack()?,
                Op::UnpackWithRest => self.unpack_with_rest()?,
                Op::CheckSingle => self.check_single()?,
                Op::CheckEntry => self.check_entry()?,
                Op::KeepTuple => self.keep_tuple()?,
                Op::Assert => self.assert()?,

                // calls.rs
                Op::NewClosure => self.new_closure()?,
                Op::Call => self.call_in_place()?,
                Op::CallSlot => self.call_slot()?,
                Op::CallCapture => self.call_capture()?,
                Op::CallConstant => self.call_constant()?,
                Op::TailCall => self.tail_call()?,
                Op::PassArgument => self.pass_argument()?,
                Op::Return => self.return_slot(),
                Op::ReturnConstant => self.return_constant(),
                Op::ReturnNothing => self.return_nothing(),
                Op::EndScript => self.end_script()?,
                Op::ResumeNative => self.resume_native()?,
                Op::EndFiber => self.end_fiber()?,

                // loops.rs
                Op::NewRange => self.new_range()?,
                Op::NewRun => self.new_run()?,
                Op::CheckLoop => self.check_loop()?,
                Op::EnterRange => self.enter_range(),
                Op::NextInRange => self.next_in_range()?,
                Op::FetchFromRun => self.fetch_from_run()?,
                Op::NextItem => self.next_item()?,
                Op::CheckAggregate => self.check_aggregate()?,

                // replay.rs
                Op::Step => self.step()?,
                Op::NoteVariable => self.note_variable(),
                Op::NoteField => self.note_field(),
                Op::NoteWrap => self.note_wrap::<NoteWrap, _>(),
                Op::NoteWrapConstant => self.note_wrap::<NoteWrapConstant, _>(),
                Op::CountAccess => self.count_access(),
            }
        }
    }

    /// Every call and every jump back does this, so no program runs long without it.
    #[inline(always)]
    fn use_fuel(&mut self) -> Executed {
        self.vm.fuel -= 1;
        if self.vm.fuel < 0 {
            cold_path();
            return Err(Interruption::Paused(Stop::OutOfFuel));
        }
        Ok(())
    }

    #[inline(always)]
    fn jump_back(&mut self, jump: Jump) -> Executed {
        self.frame.jump(jump);
        self.use_fuel()
    }

    /// An instruction that allocates does this first, while its operands are still in slots,
    /// where the collector finds them.
    #[inline(always)]
    fn collect_if_due(&mut self) -> Executed {
        if self.vm.heap.is_collection_due() {
            cold_path();
            self.frame.save(&mut self.vm.stack);
            self.vm.collect_in_instruction()?;
        }
        Ok(())
    }

    /// Runs `work`, which may change the frame, the stack or the fiber, and picks up where it ends.
    #[inline(always)]
    fn transfer(&mut self, work: impl FnOnce(&mut Vm) -> Transfer) -> Executed {
        self.frame.save(&mut self.vm.stack);
        if let Some(stop) = work(self.vm).map_err(Interruption::Unwound)? {
            return Err(Interruption::Stopped(stop));
        }
        // SAFETY: a transfer that does not stop leaves Ten code next.
        self.frame = unsafe { Registers::load(&mut self.vm.stack) };
        Ok(())
    }

    /// For an instruction that stands in for `native` and has met bad arguments: calls the real
    /// function, so that the error is worded in one place.
    #[inline(always)]
    fn refuse(&mut self, first: Slot, native: Value, arguments: Vec<Value>) -> Executed {
        cold_path();
        self.frame.save(&mut self.vm.stack);
        Err(Interruption::Unwound(self.vm.refuse(first.0.into(), native, &arguments)))
    }

    /// Neighbouring slots that are the running instruction's own operands.
    #[inline(always)]
    fn slots<'instruction>(&self, first: Slot, count: usize) -> &'instruction mut [Value] {
        // SAFETY: each instruction drops them before it ends, and passes them only to methods that
        // leave the stack's values alone.
        unsafe { self.frame.slots(first, count) }
    }

    /// The next instruction's operands in order, for a function that serves several instructions.
    #[inline(always)]
    fn operands<I: Instruction>(&mut self) -> I::Operands {
        self.frame.fetch::<I>().operands()
    }
}
