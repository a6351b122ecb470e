//! The operators. The shortcut is for two Ints or two Decs; [`Vm::operate`](crate::Vm) has the rest.

use std::hint::cold_path;

use super::{Executed, Interpreter};
use crate::bytecode::instruction::Operate;
use crate::bytecode::{Instruction, Jump, Operator, Prefix, Slot};
use crate::heap::Value;
use crate::vm::registers::RightOperand;

impl Interpreter<'_> {
    #[inline(always)]
    pub(super) fn binary<I, R: RightOperand>(&mut self, operator: Operator) -> Executed
    where
        I: Instruction<Operands = (Slot, Slot, R)>,
    {
        let (to, left, right) = self.operands::<I>();
        self.calculate::<I>(to, self.frame.get(left), operator, right.read(self.frame))
    }

    /// Most loops end by adding to a counter, so one instruction does both.
    #[inline(always)]
    pub(super) fn binary_and_loop<I, R: RightOperand>(&mut self, operator: Operator) -> Executed
    where
        I: Instruction<Operands = (Slot, Slot, R, Jump)>,
    {
        let (to, left, right, jump) = self.operands::<I>();
        self.calculate::<I>(to, self.frame.get(left), operator, right.read(self.frame))?;
        self.jump_back(jump)
    }

    /// Any value that is not a Dec reads as a NaN, and Ten has no NaN. So the operands need no
    /// test to see that they are Decs: one test of the result covers both.
    #[inline(always)]
    fn calculate<I: Instruction>(
        &mut self,
        to: Slot,
        left: Value,
        operator: Operator,
        right: Value,
    ) -> Executed {
        let quick = match left.as_ints(right) {
            Some((left, right)) => on_ints(left, operator, right).map(Value::int),
            None => on_decs(left.dec_or_nan(), operator, right.dec_or_nan()).and_then(Value::dec),
        };
        if let Some(result) = quick {
            self.frame.set(to, result);
        } else {
            cold_path();
            self.frame.set(to, self.vm.operate(self.frame.small::<I>(), left, right)?);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn any_binary(&mut self) -> Executed {
        let Operate { to, left, right } = self.frame.fetch();
        let (left, right) = (self.frame.get(left), self.frame.get(right));
        self.frame.set(to, self.vm.operate(self.frame.small::<Operate>(), left, right)?);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn prefix<I>(&mut self, prefix: Prefix) -> Executed
    where
        I: Instruction<Operands = (Slot, Slot)>,
    {
        let (to, from) = self.operands::<I>();
        self.frame.set(to, self.vm.prefix(prefix, self.frame.get(from))?);
        Ok(())
    }
}

/// `operator` is a constant wherever this is inlined, so only one arm is left in the loop.
#[inline(always)]
fn on_ints(left: i32, operator: Operator, right: i32) -> Option<i32> {
    Some(match operator {
        Operator::Add => left.wrapping_add(right),
        Operator::Subtract => left.wrapping_sub(right),
        Operator::Multiply => left.wrapping_mul(right),
        // A positive divisor rules out both zero and the one division that overflows.
        Operator::Divide if right > 0 => left / right,
        Operator::Remainder if right > 0 => left % right,
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Xor => left ^ right,
        // The compiler gives the shift instructions only counts from 0 to 31.
        Operator::ShiftLeft => left.wrapping_shl(right as u32),
        Operator::ShiftRight => (left as u32).wrapping_shr(right as u32) as i32,
        _ => return None,
    })
}

#[inline(always)]
fn on_decs(left: f64, operator: Operator, right: f64) -> Option<f64> {
    Some(match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide if right != 0.0 => left / right,
        _ => return None,
    })
}
