//! Jumps. A comparison and the jump that depends on it are one instruction, so no Log is made.

use super::{Executed, Interpreter, fail};
use crate::bytecode::instruction::*;
use crate::bytecode::{Instruction, Jump, Operator, Slot};
use crate::heap::Value;
use crate::vm::failure::bad_condition;
use crate::vm::operators::holds;
use crate::vm::registers::RightOperand;

impl Interpreter<'_> {
    #[inline(always)]
    pub(super) fn skip(&mut self) {
        let Skip { jump } = self.frame.fetch();
        self.frame.jump(jump);
    }

    #[inline(always)]
    pub(super) fn repeat(&mut self) -> Executed {
        let Loop { jump } = self.frame.fetch();
        self.jump_back(jump)
    }

    #[inline(always)]
    pub(super) fn copy_and_repeat(&mut self) -> Executed {
        let MoveAndLoop { to, from, jump } = self.frame.fetch();
        self.frame.set(to, self.frame.get(from));
        self.jump_back(jump)
    }

    #[inline(always)]
    pub(super) fn jump_on_truth<I>(&mut self, jumps_when: bool) -> Executed
    where
        I: Instruction<Operands = (Slot, Jump)>,
    {
        let (test, jump) = self.operands::<I>();
        let test = self.frame.get(test);
        if test.is_absent() {
            return fail(bad_condition(test));
        }
        self.frame.jump_if(test.is_false() != jumps_when, jump);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn jump_if_defined(&mut self) -> Executed {
        let JumpIfDefined { test, jump } = self.frame.fetch();
        let test = self.frame.get(test);
        if !test.is_absent() {
            self.frame.jump(jump);
        } else if test == Value::TUPLE {
            return fail(bad_condition(test));
        }
        Ok(())
    }

    /// The shortcut is for two Ints or two Decs. Whatever is not a Dec reads as a NaN, of which no
    /// comparison holds, so the types need checking only when the jump is not taken.
    #[inline(always)]
    pub(super) fn jump_on_order<I, R: RightOperand>(&mut self, order: Operator) -> Executed
    where
        I: Instruction<Operands = (Slot, R, Jump)>,
    {
        let (left, right, jump) = self.operands::<I>();
        let (left, right) = (self.frame.get(left), right.read(self.frame));
        if let Some((left, right)) = left.as_ints(right) {
            self.frame.jump_if(holds(left, order, right) == Some(true), jump);
        } else if holds(left.dec_or_nan(), order, right.dec_or_nan()) == Some(true) {
            self.frame.jump(jump);
        } else if left.dec_or_nan().is_nan() || right.dec_or_nan().is_nan() {
            self.frame.jump_if(self.vm.compare(self.frame.small::<I>(), left, right)?, jump);
        }
        Ok(())
    }

    /// Two values are the same if their bits are. Only `udf` and tuples need more thought.
    #[inline(always)]
    pub(super) fn jump_on_sameness<I, R: RightOperand>(&mut self, jumps_when: bool) -> Executed
    where
        I: Instruction<Operands = (Slot, R, Jump)>,
    {
        let (left, right, jump) = self.operands::<I>();
        let (left, right) = (self.frame.get(left), right.read(self.frame));
        if left.is_absent() || R::MAY_BE_ABSENT && right.is_absent() {
            self.frame.jump_if(self.vm.compare(self.frame.small::<I>(), left, right)?, jump);
        } else {
            self.frame.jump_if((left == right) == jumps_when, jump);
        }
        Ok(())
    }
}
