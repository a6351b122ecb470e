//! Closures, calls and returns.
//!
//! The caller leaves the callee in a slot, with the arguments above it. Those slots become the
//! start of the new frame, so nothing is copied, and the result comes back in the callee's slot.

use std::hint::cold_path;

use super::tuples::refuse_tuple;
use super::{Executed, Interpreter, Interruption, fail};
use crate::bytecode::instruction::*;
use crate::bytecode::{Instruction, Slot, Storage};
use crate::heap::{Closure, Function, Gc, List, NativeClosure, Next, Value};
use crate::vm::api::definition_of;
use crate::vm::failure::{NESTED_TUPLE, udf_argument};
use crate::vm::registers::{Registers, promised};
use crate::vm::{Failure, Vm};

impl Interpreter<'_> {
    #[inline(always)]
    pub(super) fn new_closure(&mut self) -> Executed {
        let NewClosure { to, function } = self.frame.fetch();
        self.collect_if_due()?;
        self.frame.set(to, self.vm.new_closure(self.frame, function.object())?.into());
        Ok(())
    }

    #[inline(always)]
    pub(super) fn call_in_place(&mut self) -> Executed {
        let Call { callee, unchecked } = self.frame.fetch();
        self.call::<Call>(callee, self.frame.get(callee), unchecked)
    }

    #[inline(always)]
    pub(super) fn call_slot(&mut self) -> Executed {
        let CallSlot { callee, unchecked, from } = self.frame.fetch();
        self.call::<CallSlot>(callee, self.frame.get(from), unchecked)
    }

    #[inline(always)]
    pub(super) fn call_capture(&mut self) -> Executed {
        let CallCapture { callee, unchecked, capture } = self.frame.fetch();
        self.call::<CallCapture>(callee, self.frame.capture(capture), unchecked)
    }

    #[inline(always)]
    pub(super) fn call_constant(&mut self) -> Executed {
        let CallConstant { callee, unchecked, value } = self.frame.fetch();
        self.call::<CallConstant>(callee, value.value(), unchecked)
    }

    #[inline(always)]
    pub(super) fn tail_call(&mut self) -> Executed {
        let TailCall { callee, unchecked } = self.frame.fetch();
        self.call::<TailCall>(callee, self.frame.get(callee), unchecked)
    }

    /// Puts `callee` in `slot` and calls it. Both shortcuts assume that no argument is `udf` or a
    /// tuple. One is for a Ten closure with just that many parameters, on a stack with room. The
    /// other is for a native that can answer one argument without a frame, as `int` can.
    #[inline(always)]
    fn call<I: Instruction>(&mut self, slot: Slot, callee: Value, unchecked: u16) -> Executed {
        let (count, is_tail) =
            (usize::from(self.frame.small::<I>()), I::OPCODE == Opcode::TailCall);
        self.frame.set(slot, callee);
        let is_plain = self.frame.arguments_are_plain(slot, count, unchecked);
        if is_plain && self.enter(slot, callee, count, is_tail) {
            return self.use_fuel();
        }
        let native = callee.get::<NativeClosure>().filter(|_| is_plain);
        if count == 1
            && let Some(native) = native
            && let Some(result) = definition_of(native).try_shortcut(self.frame.get_above(slot, 1))
        {
            self.frame.set(slot, result);
            return Ok(());
        }
        cold_path();
        match native.filter(|&native| definition_of(native).takes(count)) {
            Some(native) => self.transfer(|vm| vm.call_native(native, slot.0.into(), count)),
            None => {
                let mut count = count;
                if let Some(native) = native
                    && let Some(forward) = definition_of(native).forward
                {
                    count = forward(native, self.slots(slot, count + 1));
                    if self.enter(slot, self.frame.get(slot), count, is_tail) {
                        return self.use_fuel();
                    }
                }
                self.transfer(|vm| vm.call_from_instruction(slot.0.into(), count, is_tail))
            }
        }
    }

    /// Starts `callee`, if it is a Ten closure with `count` parameters and the stack has room.
    #[inline(always)]
    fn enter(&mut self, slot: Slot, callee: Value, count: usize, is_tail: bool) -> bool {
        let Some(closure) = callee.get::<Closure>() else { return false };
        closure.function.exact_arity as usize == count
            && match is_tail {
                true => self.frame.tail_call(&self.vm.stack, slot, count, &closure.function),
                false => self.frame.call(&mut self.vm.stack, slot, &closure.function),
            }
    }

    #[inline(always)]
    pub(super) fn pass_argument(&mut self) -> Executed {
        let PassArgument { to, from } = self.frame.fetch();
        let argument = self.frame.get(from);
        if argument.is_absent() {
            refuse_tuple(argument, NESTED_TUPLE)?;
            let number = self.frame.small::<PassArgument>().into();
            return fail(udf_argument(number, &self.frame.closure().function.code.name));
        }
        self.frame.set(to, argument);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn return_slot(&mut self) {
        let Return { from } = self.frame.fetch();
        self.frame.return_with(&mut self.vm.stack, self.frame.get(from));
    }

    #[inline(always)]
    pub(super) fn return_constant(&mut self) {
        let ReturnConstant { value } = self.frame.fetch();
        self.frame.return_with(&mut self.vm.stack, value.value());
    }

    #[inline(always)]
    pub(super) fn return_nothing(&mut self) {
        self.vm.tuple.clear();
        self.frame.return_with(&mut self.vm.stack, Value::TUPLE);
    }

    #[inline(always)]
    pub(super) fn end_script(&mut self) -> Executed {
        let EndScript {} = self.frame.fetch();
        let is_whole_run = self.vm.stack.frames.len() == 1 && self.vm.fiber.waiter.get().is_none();
        if !is_whole_run {
            self.return_nothing();
            return Ok(());
        }
        self.vm.tuple.clear();
        self.frame.save(&mut self.vm.stack);
        self.vm.stop_in_instruction();
        Err(Interruption::Stopped(self.vm.finish_run(Value::TUPLE)))
    }

    #[inline(always)]
    pub(super) fn resume_native(&mut self) -> Executed {
        self.vm.stack.next = Next::Continuation;
        self.transfer(Vm::transfer)
    }

    #[inline(always)]
    pub(super) fn end_fiber(&mut self) -> Executed {
        self.transfer(|vm| vm.finish_fiber().map_or_else(|| vm.transfer(), |stop| Ok(Some(stop))))
    }
}

impl Vm {
    /// Makes a closure of `function`, taking each of its captures from `frame`.
    #[inline(never)]
    fn new_closure(
        &mut self,
        frame: Registers,
        function: Gc<Function>,
    ) -> Result<Gc<Closure>, Failure> {
        let code = &function.code;
        let closure =
            self.heap.new_closure(function, |number| match code.captures[number].from {
                Storage::Slot(slot) => frame.get(slot),
                Storage::Capture(outer) => frame.capture(outer),
                Storage::Item { list, item } => {
                    promised::<List>(frame.get(list)).values()[item as usize].get()
                }
                Storage::Global => Value::UDF,
            })?;
        for (capture, place) in code.captures.iter().zip(closure.values()) {
            if capture.from == Storage::Global {
                let cell = self.global_cell(code.text(capture.name))?;
                cell.is_captured.set(true);
                place.store(&*closure, cell.into());
            }
        }
        Ok(closure)
    }
}
