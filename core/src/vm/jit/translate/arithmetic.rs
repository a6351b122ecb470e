//! Operators. Ints and Decs never mix, so the type of either operand proves that of the other.

use super::Translator;
use crate::bytecode::{Opcode, Operation, Operator, Slot};
use crate::heap::Value;
use crate::vm::jit::bridge;
use crate::vm::jit::form::{Expression, Primitive, Register, Word};
use crate::vm::jit::guess::{Guess, Subject};
use crate::vm::jit::known::{Example, Known, Type, boxed};

impl Translator<'_> {
    /// The type of number that the operands have, and the guess that this rests on if it is one.
    pub(super) fn number_type(&mut self, operands: &[&Known]) -> Option<(Type, Option<Guess>)> {
        if let Some(proved) = operands.iter().map(|known| known.proved).find(|it| it.is_number()) {
            self.note(if proved == Type::Int { "proved: Int" } else { "proved: Dec" });
            return Some((proved, None));
        }
        let likely = operands.iter().map(|known| known.likely()).find(|it| it.is_number());
        let guessed = likely.zip(self.guess(Subject::Instruction));
        self.note(match guessed {
            Some((Type::Int, _)) => "guessed: Int",
            Some(_) => "guessed: Dec",
            None => "the type is tested each time",
        });
        guessed.map(|(likely, guess)| (likely, Some(guess)))
    }

    #[inline(never)]
    pub(super) fn binary(&mut self, small: u8, left: Known, right: Known) -> Known {
        use Operator::*;
        let arguments = [u64::from(small).into(), left.bits(), right.bits()];
        let in_full = |this: &mut Self| this.ask(bridge::operate(), &arguments);
        let Operation { operator, is_swapped, .. } = Operation::from_small(small);
        let (left, right) = if is_swapped { (&right, &left) } else { (&left, &right) };
        if order_of(operator).is_some() || matches!(operator, Same | Different | SameOrUdf) {
            // `true` is the value after `false`.
            let truth = self.comparison(left, operator, right).widened() + Value::FALSE.bits();
            return Known::register(self.keep(truth), Type::Plain, Value::TRUE.into());
        }
        let (result, proved) = match self.number_type(&[left, right]) {
            Some((number, guess)) => {
                let result = match number {
                    Type::Int => self.on_ints(left, operator, right, guess),
                    _ => self.on_decs(left, operator, right, guess),
                };
                let result = result.unwrap_or_else(|| {
                    self.require(left, number, guess);
                    let result = in_full(self);
                    self.keep(result)
                });
                (result, number)
            }
            None => (self.on_any(left, operator, right, in_full), Type::Plain),
        };
        Known::register(result, proved, Example::None)
    }

    /// `None` leaves the operator to the runtime.
    fn on_ints(
        &mut self,
        left: &Known,
        operator: Operator,
        right: &Known,
        guess: Option<Guess>,
    ) -> Option<Register> {
        let constant = right.as_constant().and_then(Value::as_int);
        let primitive = match operator {
            Operator::Remainder => Primitive::Remainder,
            Operator::And => Primitive::And,
            Operator::Or => Primitive::Or,
            Operator::Xor => Primitive::Xor,
            Operator::ShiftLeft if matches!(constant, Some(0..32)) => Primitive::ShiftLeft,
            Operator::ShiftRight if matches!(constant, Some(0..32)) => Primitive::ShiftRight,
            _ => for_both_types(operator)?,
        };
        self.require(left, Type::Int, guess);
        self.require(right, Type::Int, guess);
        if matches!(operator, Operator::Divide | Operator::Remainder)
            && !matches!(constant, Some(1..))
        {
            // Wasm traps on a divisor of 0, and may on -1.
            let is_safe = (right.lower() + 1).binary(Primitive::AtLeastUnsigned, 2);
            self.leave_if(is_safe.equals(0), None);
        }
        Some(self.keep(left.lower().binary(primitive, right.lower())))
    }

    /// As in the interpreter, what is not a Dec reads as a NaN, so one test of the result will do.
    fn on_decs(
        &mut self,
        left: &Known,
        operator: Operator,
        right: &Known,
        guess: Option<Guess>,
    ) -> Option<Register> {
        let result = if operator == Operator::Power && right.as_constant() == Value::dec(0.5) {
            // Adding zero turns -0 into 0, which is its power.
            (left.dec() + 0.0).unary(Primitive::SquareRoot)
        } else {
            left.dec().binary(for_both_types(operator)?, right.dec())
        };
        if operator == Operator::Divide {
            self.leave_if(right.dec().equals(0.0), None);
        }
        let result = self.keep(result);
        self.leave_if(result.get().differs_from(result), guess);
        self.knowledge.learn(left.holder, Type::Dec);
        self.knowledge.learn(right.holder, Type::Dec);
        Some(result)
    }

    fn on_any(
        &mut self,
        left: &Known,
        operator: Operator,
        right: &Known,
        in_full: impl FnOnce(&mut Self) -> Expression,
    ) -> Register {
        let Some(primitive) = for_both_types(operator).filter(|&it| it != Primitive::Divide) else {
            let result = in_full(self);
            return self.keep(result);
        };
        self.quick_or_slow(
            |this, slow| {
                this.give_up_if(not_both_ints(left, right), slow);
                boxed(left.lower().binary(primitive, right.lower()))
            },
            |this| {
                let result = this.keep(left.dec().binary(primitive, right.dec()));
                this.leave_if(result.get().differs_from(result), None);
                boxed(result.get())
            },
        )
    }

    /// 1 if the comparison holds, and otherwise 0.
    #[inline(never)]
    pub(super) fn comparison(
        &mut self,
        left: &Known,
        operator: Operator,
        right: &Known,
    ) -> Expression {
        let Some(order) = order_of(operator) else {
            for known in [left, right] {
                match operator {
                    Operator::SameOrUdf => self.refuse_tuple(known),
                    _ => self.require(known, Type::Plain, None),
                }
            }
            let word = if (left.proved, right.proved) == (Type::Int, Type::Int) {
                Word::I32
            } else {
                Word::I64
            };
            let test = if operator == Operator::Different {
                Primitive::Different
            } else {
                Primitive::Equal
            };
            return left.as_word(word).binary(test, right.as_word(word));
        };
        if let Some((number, guess)) = self.number_type(&[left, right]) {
            self.require(left, number, guess);
            self.require(right, number, guess);
            return left.as_word(number.word()).binary(order, right.as_word(number.word()));
        }
        let holds = self.quick_or_slow(
            |this, slow| {
                this.give_up_if(not_both_ints(left, right), slow);
                left.lower().binary(order, right.lower())
            },
            |this| {
                this.leave_if(
                    left.dec().differs_from(left.dec()) | right.dec().differs_from(right.dec()),
                    None,
                );
                left.dec().binary(order, right.dec())
            },
        );
        holds.get()
    }

    #[inline(never)]
    pub(super) fn prefix(&mut self, opcode: Opcode, to: Slot, operand: &Known) {
        if opcode == Opcode::Fix {
            self.refuse_tuple(operand);
            let fixed =
                operand.bits().equals(Value::UDF.bits()).select(Value::NIL.bits(), operand.bits());
            return self.put(to, fixed, Type::Plain, operand.example.clone());
        }
        let is_not = opcode == Opcode::Not;
        let in_full = |this: &mut Self| {
            this.ask(bridge::prefix(), &[u64::from(is_not).into(), operand.bits()])
        };
        let result = match self.number_type(&[operand]) {
            Some((number, guess)) if number == Type::Int || !is_not => {
                self.require(operand, number, guess);
                match (number, is_not) {
                    (Type::Int, true) => operand.lower().binary(Primitive::Xor, -1),
                    (Type::Int, false) => Expression::from(0) - operand.lower(),
                    _ => operand.dec().unary(Primitive::Negate),
                }
            }
            _ if is_not => {
                let on_log = |this: &mut Self, slow| {
                    let truth = this.keep(operand.bits() - Value::FALSE.bits());
                    this.give_up_if(truth.get().binary(Primitive::AtLeastUnsigned, 2_u64), slow);
                    Expression::from(Value::TRUE.bits()) - truth
                };
                self.quick_or_slow(on_log, in_full).get()
            }
            _ => in_full(self),
        };
        self.put(to, result, Type::Plain, Example::None);
    }
}

/// An Int's upper half is all ones, so one test covers the two.
fn not_both_ints(left: &Known, right: &Known) -> Expression {
    (left.bits() & right.bits()).upper().differs_from(-1)
}

fn for_both_types(operator: Operator) -> Option<Primitive> {
    match operator {
        Operator::Add => Some(Primitive::Add),
        Operator::Subtract => Some(Primitive::Subtract),
        Operator::Multiply => Some(Primitive::Multiply),
        Operator::Divide => Some(Primitive::Divide),
        _ => None,
    }
}

fn order_of(operator: Operator) -> Option<Primitive> {
    match operator {
        Operator::Less => Some(Primitive::Less),
        Operator::LessOrEqual => Some(Primitive::AtMost),
        Operator::Greater => Some(Primitive::Greater),
        Operator::GreaterOrEqual => Some(Primitive::AtLeast),
        _ => None,
    }
}
