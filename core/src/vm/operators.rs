//! The operators in full. The dispatch loop does the common cases itself, and comes here for the
//! rest, errors included.

use super::{Failure, Vm};
use crate::bytecode::{Operation, Operator, Prefix};
use crate::heap::Value;

const TUPLE_OPERAND: &str = "Passed tuple to operator.";

impl Vm {
    /// Applies the operator that an instruction's small operand names.
    #[inline(never)]
    pub(super) fn operate(&self, small: u8, left: Value, right: Value) -> Result<Value, Failure> {
        let operation = Operation::from_small(small);
        let (left, right) = if operation.is_swapped { (right, left) } else { (left, right) };
        let operator = operation.operator;
        if let Some((left, right)) = left.as_ints(right) {
            return on_ints(operator, left, right);
        }
        let is_strict = matches!(operator, Operator::Same | Operator::Different);
        if is_strict && (left.is_udf() || right.is_udf()) {
            return Err(Failure::new("Comparison with Udf"));
        }
        if left == Value::TUPLE || right == Value::TUPLE {
            return Err(Failure::new(TUPLE_OPERAND));
        }
        if is_strict || operator == Operator::SameOrUdf {
            return Ok(Value::log((left == right) != (operator == Operator::Different)));
        }
        let result = match (left.as_dec().zip(right.as_dec()), left.as_log().zip(right.as_log())) {
            (Some((left, right)), _) => on_decs(operator, left, right),
            (_, Some((left, right))) => on_logs(operator, left, right).map(Ok),
            _ => None,
        };
        result.unwrap_or_else(|| Err(self.wrong_types(operation, left, right)))
    }

    /// Is the jump with this small operand taken?
    #[cold]
    #[inline(never)]
    pub(super) fn compare(&self, small: u8, left: Value, right: Value) -> Result<bool, Failure> {
        Ok(self.operate(small, left, right)? == Value::log(Operation::from_small(small).jumps_when))
    }

    #[cold]
    fn wrong_types(&self, operation: Operation, left: Value, right: Value) -> Failure {
        let sign = operation.spelling();
        let expected = match operation.operator {
            Operator::ShiftLeft | Operator::ShiftRight => format!("(Int {sign} Int)"),
            Operator::And | Operator::Xor | Operator::Or => {
                format!("(Log {sign} Log) or (Int {sign} Int)")
            }
            _ => format!("(Dec {sign} Dec) or (Int {sign} Int)"),
        };
        let (left, right) = (self.type_name(left), self.type_name(right));
        Failure::joined(&[
            b"Wrong types (",
            &left,
            b" ",
            sign.as_bytes(),
            b" ",
            &right,
            b"), expected ",
            expected.as_bytes(),
        ])
    }

    #[inline(always)]
    pub(super) fn prefix(&self, prefix: Prefix, operand: Value) -> Result<Value, Failure> {
        let result = match (prefix, operand.as_int()) {
            (Prefix::Negate, Some(number)) => Some(Value::int(number.wrapping_neg())),
            (Prefix::Negate, None) => Value::dec(-operand.dec_or_nan()),
            (Prefix::Not, Some(number)) => Some(Value::int(!number)),
            (Prefix::Not, None) => operand.as_log().map(|truth| Value::log(!truth)),
            (Prefix::Fix, _) if operand.is_udf() => Some(Value::NIL),
            (Prefix::Fix, _) => (operand != Value::TUPLE).then_some(operand),
        };
        result.ok_or_else(|| self.wrong_operand(prefix, operand))
    }

    #[cold]
    #[inline(never)]
    fn wrong_operand(&self, prefix: Prefix, operand: Value) -> Failure {
        let name = self.type_name(operand);
        match prefix {
            _ if operand == Value::TUPLE => Failure::new(TUPLE_OPERAND),
            Prefix::Negate => {
                Failure::joined(&[b"Wrong type (- ", &name, b"), expected (- Int) or (- Dec)"])
            }
            _ => Failure::joined(&[b"Wrong type (~ ", &name, b"), expected (~ Log) or (~ Int)"]),
        }
    }
}

/// The answer to `left order right`, or `None` if `order` is not one of `<`, `>`, `<=` and `>=`.
#[inline(always)]
pub(super) fn holds<T: PartialOrd>(left: T, order: Operator, right: T) -> Option<bool> {
    Some(match order {
        Operator::Less => left < right,
        Operator::Greater => left > right,
        Operator::LessOrEqual => left <= right,
        Operator::GreaterOrEqual => left >= right,
        _ => return None,
    })
}

fn on_ints(operator: Operator, left: i32, right: i32) -> Result<Value, Failure> {
    Ok(Value::int(match operator {
        Operator::Add => left.wrapping_add(right),
        Operator::Subtract => left.wrapping_sub(right),
        Operator::Multiply => left.wrapping_mul(right),
        Operator::Divide | Operator::Remainder if right == 0 => {
            return Err(Failure::new("Division by zero"));
        }
        Operator::Divide => left.wrapping_div(right),
        Operator::Remainder => left.wrapping_rem(right),
        Operator::Power if left == 0 && right <= 0 => return Err(zero_power(right == 0)),
        Operator::Power if right < 0 => (left == 1).into(),
        Operator::Power => left.wrapping_pow(right as u32),
        // A negative count shifts the other way, and both ways fill with zeros.
        Operator::ShiftLeft | Operator::ShiftRight
            if (operator == Operator::ShiftLeft) == (right >= 0) =>
        {
            left.wrapping_shl(right.unsigned_abs())
        }
        Operator::ShiftLeft | Operator::ShiftRight => {
            (left as u32).wrapping_shr(right.unsigned_abs()) as i32
        }
        Operator::And => left & right,
        Operator::Xor => left ^ right,
        Operator::Or => left | right,
        Operator::Different => return Ok(Value::log(left != right)),
        _ => return Ok(Value::log(holds(left, operator, right).unwrap_or(left == right))),
    }))
}

fn on_decs(operator: Operator, left: f64, right: f64) -> Option<Result<Value, Failure>> {
    let fail = |message: &str| Some(Err(Failure::new(message)));
    let result = match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide | Operator::Remainder if right == 0.0 => return fail("Division by zero"),
        Operator::Divide => left / right,
        Operator::Remainder if left.is_infinite() => return fail("fmod() function returned NaN"),
        Operator::Remainder => left % right,
        // This is how Ten writes a square root, and `sqrt` is both exact and quick.
        Operator::Power if right == 0.5 && left > 0.0 => left.sqrt(),
        Operator::Power if left == 0.0 && right <= 0.0 => {
            return Some(Err(zero_power(right == 0.0)));
        }
        Operator::Power if left < 0.0 && right.trunc() != right => {
            return fail("Exponent of negative number must be whole number");
        }
        Operator::Power => libm::pow(left, right),
        _ => return holds(left, operator, right).map(Value::log).map(Ok),
    };
    Value::dec(result).map_or_else(|| fail("Result is NaN"), |value| Some(Ok(value)))
}

fn on_logs(operator: Operator, left: bool, right: bool) -> Option<Value> {
    Some(Value::log(match operator {
        Operator::And => left & right,
        Operator::Xor => left ^ right,
        Operator::Or => left | right,
        _ => return None,
    }))
}

fn zero_power(is_zero: bool) -> Failure {
    Failure::new(if is_zero { "Zero with zero exponent" } else { "Zero with negative exponent" })
}
