//! Numbers, and the functions of `is/2`.

use std::cmp::Ordering;

use num_bigint::{BigInt, Sign};
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};

use crate::logic::terms::{Atom, Cell, View, atom};

/// The most bits of an integer. It keeps each single operation short enough to wait for.
const MOST_BITS: u64 = 1 << 20;
/// Likewise for the smaller operand of `gcd`, which takes a division for every bit or two.
const MOST_GCD_BITS: u64 = 1 << 15;

#[derive(Clone)]
pub enum Number {
    Integer(i64),
    /// It does not fit in 64 bits.
    Big(BigInt),
    Double(f64),
}

pub enum Fault {
    /// The name of an `evaluation_error`.
    Evaluation(&'static str),
    NotAnInteger(f64),
    TooLarge,
    Unknown,
}

const ZERO_DIVISOR: Fault = Fault::Evaluation("zero_divisor");
const UNDEFINED: Fault = Fault::Evaluation("undefined");
const OVERFLOW: Fault = Fault::Evaluation("float_overflow");

/// The result for two integers, if it is an integer of 64 bits.
#[inline(always)]
pub fn of_integers(function: Atom, left: i64, right: i64) -> Option<i64> {
    let floored = |remainder: i64| remainder != 0 && (remainder < 0) != (right < 0);
    match function {
        atom::PLUS => left.checked_add(right),
        atom::MINUS => left.checked_sub(right),
        atom::TIMES => left.checked_mul(right),
        atom::QUOTIENT => left.checked_div(right),
        atom::REM => left.checked_rem(right),
        atom::MOD => left.checked_rem(right).map(|rest| rest + i64::from(floored(rest)) * right),
        atom::DIV => Some(left.checked_div(right)? - i64::from(floored(left % right))),
        atom::SLASH => left.checked_div(right).filter(|_| left % right == 0),
        atom::MIN => Some(left.min(right)),
        atom::MAX => Some(left.max(right)),
        atom::AND => Some(left & right),
        atom::OR => Some(left | right),
        atom::XOR => Some(left ^ right),
        atom::RIGHT_SHIFT => left.checked_shr(right.try_into().ok()?),
        atom::LEFT_SHIFT => {
            left.checked_shl(right.try_into().ok()?).filter(|it| it >> right == left)
        }
        atom::POWER | atom::CARET => left.checked_pow(right.try_into().ok()?),
        _ => None,
    }
}

/// The result for two doubles, of the commonest functions. It may be infinite or NaN.
#[inline(always)]
pub fn of_doubles(function: Atom, left: f64, right: f64) -> Option<f64> {
    match function {
        atom::PLUS => Some(left + right),
        atom::MINUS => Some(left - right),
        atom::TIMES => Some(left * right),
        atom::SLASH => Some(left / right),
        _ => None,
    }
}

impl From<BigInt> for Number {
    fn from(value: BigInt) -> Number {
        value.to_i64().map_or(Number::Big(value), Number::Integer)
    }
}

impl Number {
    pub fn of(cell: Cell) -> Option<Number> {
        match cell.view() {
            View::Integer(value) => Some(Number::Integer(value)),
            View::Big(value) => Some(Number::Big(value.clone())),
            View::Double(value) => Some(Number::Double(value)),
            _ => None,
        }
    }

    pub fn bytes(&self) -> usize {
        if let Number::Big(big) = self { big.bits() as usize / 8 } else { 8 }
    }

    /// About how many goals' time an operation on it takes.
    pub fn effort(&self) -> usize {
        let words = self.bytes() / 8;
        words / 8 + words * words / 512
    }

    pub fn to_double(&self) -> f64 {
        match self {
            Number::Integer(value) => *value as f64,
            Number::Big(value) => value.to_f64().unwrap_or(f64::INFINITY),
            Number::Double(value) => *value,
        }
    }

    pub fn into_big(self) -> Result<BigInt, Fault> {
        match self {
            Number::Integer(value) => Ok(value.into()),
            Number::Big(value) => Ok(value),
            Number::Double(value) => Err(Fault::NotAnInteger(value)),
        }
    }

    /// By value. An integer is compared with a double as a double.
    pub fn compare(&self, other: &Number) -> Ordering {
        match (self, other) {
            (Number::Integer(left), Number::Integer(right)) => left.cmp(right),
            (Number::Big(left), Number::Big(right)) => left.cmp(right),
            (Number::Big(left), Number::Integer(_)) => left.sign().cmp(&Sign::NoSign),
            (Number::Integer(_), Number::Big(right)) => Sign::NoSign.cmp(&right.sign()),
            _ => self.to_double().partial_cmp(&other.to_double()).unwrap_or(Ordering::Equal),
        }
    }

    /// By value, and then a double before an integer and `-0.0` before `0.0`.
    pub fn standard_order(left: Cell, right: Cell) -> Ordering {
        let rank = |cell: Cell| cell.as_double().map_or(2, |it| u8::from(it.is_sign_positive()));
        let by_value =
            Number::of(left).zip(Number::of(right)).map(|(it, other)| it.compare(&other));
        by_value.unwrap_or(Ordering::Equal).then(rank(left).cmp(&rank(right)))
    }
}

/// Does `is/2` know a function of this name and arity?
pub fn is_function(function: Atom, name: &str, arity: u32) -> bool {
    let one = || Number::Integer(1);
    let result = match arity {
        0 => constant(name),
        1 => unary(function, name, one()),
        2 => binary(function, name, one(), one()),
        _ => Err(Fault::Unknown),
    };
    !matches!(result, Err(Fault::Unknown))
}

pub fn constant(name: &str) -> Result<Number, Fault> {
    Ok(match name {
        "pi" => Number::Double(std::f64::consts::PI),
        "e" => Number::Double(std::f64::consts::E),
        "inf" => Number::Double(f64::INFINITY),
        "epsilon" => Number::Double(f64::EPSILON),
        "max_integer" => Number::Integer(i64::MAX),
        "min_integer" => Number::Integer(i64::MIN),
        _ => return Err(Fault::Unknown),
    })
}

fn finite(value: f64) -> Result<Number, Fault> {
    match value {
        _ if value.is_nan() => Err(UNDEFINED),
        _ if value.is_infinite() => Err(OVERFLOW),
        _ => Ok(Number::Double(value)),
    }
}

fn bounded(value: BigInt) -> Result<Number, Fault> {
    if value.bits() > MOST_BITS { Err(Fault::TooLarge) } else { Ok(value.into()) }
}

pub fn unary(function: Atom, name: &str, operand: Number) -> Result<Number, Fault> {
    let (value, zero) = (operand.to_double(), Number::Integer(0));
    let is_double = matches!(operand, Number::Double(_));
    let rounded = |value| BigInt::from_f64(value).map(Number::from).ok_or(UNDEFINED);
    match function {
        atom::PLUS => Ok(operand),
        atom::MINUS if is_double => Ok(Number::Double(-value)),
        atom::ABS if is_double => Ok(Number::Double(value.abs())),
        atom::SIGN if is_double => finite(if value == 0.0 { 0.0 } else { value.signum() }),
        atom::ABS if value >= 0.0 => Ok(operand),
        atom::MINUS | atom::ABS => binary(atom::MINUS, "", zero, operand),
        atom::SIGN => Ok(Number::Integer(operand.compare(&zero) as i64)),
        atom::BACKSLASH => binary(atom::XOR, "", Number::Integer(-1), operand),
        atom::MSB if value <= 0.0 && !is_double => Err(UNDEFINED),
        atom::MSB => Ok(Number::Integer(operand.into_big()?.bits() as i64 - 1)),
        atom::INTEGER | atom::ROUND | atom::TRUNCATE | atom::FLOOR | atom::CEILING
            if !is_double =>
        {
            Ok(operand)
        }
        atom::INTEGER | atom::ROUND => rounded(libm::round(value)),
        atom::TRUNCATE => rounded(value),
        atom::FLOOR => rounded(libm::floor(value)),
        atom::CEILING => rounded(libm::ceil(value)),
        atom::FLOAT if is_double => Ok(operand),
        atom::FLOAT => finite(value),
        _ => finite(match name {
            "sqrt" => libm::sqrt(value),
            "sin" => libm::sin(value),
            "cos" => libm::cos(value),
            "tan" => libm::tan(value),
            "asin" => libm::asin(value),
            "acos" => libm::acos(value),
            "atan" => libm::atan(value),
            "exp" => libm::exp(value),
            "log" => libm::log(value),
            "log2" => libm::log2(value),
            "float_integer_part" => libm::trunc(value),
            "float_fractional_part" => value - libm::trunc(value),
            _ => return Err(Fault::Unknown),
        }),
    }
}

pub fn binary(function: Atom, name: &str, left: Number, right: Number) -> Result<Number, Fault> {
    if let (&Number::Integer(left), &Number::Integer(right)) = (&left, &right)
        && let Some(result) = of_integers(function, left, right)
    {
        return Ok(Number::Integer(result));
    }
    let (x, y) = (left.to_double(), right.to_double());
    let has_double = matches!(left, Number::Double(_)) || matches!(right, Number::Double(_));
    match function {
        atom::MIN | atom::MAX => {
            let wanted = if function == atom::MIN { Ordering::Less } else { Ordering::Greater };
            let takes_left = match left.compare(&right) {
                Ordering::Equal => matches!(left, Number::Double(_)),
                ordering => ordering == wanted,
            };
            Ok(if takes_left { left } else { right })
        }
        atom::SLASH if y == 0.0 => {
            Err(if x == 0.0 && has_double { UNDEFINED } else { ZERO_DIVISOR })
        }
        atom::POWER | atom::CARET if x == 0.0 && y < 0.0 => Err(ZERO_DIVISOR),
        atom::POWER | atom::CARET if has_double || y < 0.0 && x.abs() != 1.0 => {
            finite(libm::pow(x, y))
        }
        _ if has_double && let Some(result) = of_doubles(function, x, y) => finite(result),
        _ if matches!(name, "atan2" | "atan") => finite(libm::atan2(x, y)),
        _ if name == "log" => finite(libm::log(y) / libm::log(x)),
        _ => of_big_integers(function, left.into_big()?, right.into_big()?),
    }
}

fn of_big_integers(function: Atom, mut left: BigInt, mut right: BigInt) -> Result<Number, Fault> {
    let is_floored = |rest: &BigInt| !rest.is_zero() && rest.sign() != right.sign();
    // No count of bits beyond this can make a difference, other than by being too large.
    let count = right.magnitude().to_u64().unwrap_or(u64::MAX).min(MOST_BITS + 1);
    bounded(match function {
        atom::QUOTIENT | atom::REM | atom::MOD | atom::DIV if right.is_zero() => {
            return Err(ZERO_DIVISOR);
        }
        atom::PLUS => &left + &right,
        atom::MINUS => &left + &-right,
        atom::TIMES => &left * &right,
        atom::QUOTIENT => &left / &right,
        atom::REM => &left % &right,
        atom::MOD => match &left % &right {
            rest if is_floored(&rest) => &rest + &right,
            rest => rest,
        },
        atom::DIV => &(&left / &right) + &BigInt::from(-i64::from(is_floored(&(&left % &right)))),
        atom::SLASH if (&left % &right).is_zero() => &left / &right,
        atom::SLASH => {
            // Either may be too large for a double, though their ratio is not.
            let excess = left.bits().min(right.bits()).saturating_sub(128);
            let [x, y] = [left, right].map(|operand| Number::from(operand >> excess).to_double());
            return finite(x / y);
        }
        atom::AND => left & &right,
        atom::OR => left | &right,
        atom::XOR => left ^ &right,
        atom::LEFT_SHIFT | atom::RIGHT_SHIFT => {
            if (function == atom::LEFT_SHIFT) != right.is_negative() {
                left << count
            } else {
                left >> count
            }
        }
        atom::POWER | atom::CARET => {
            // Of 0, 1 and -1, any power is the first or the second.
            let count =
                if left.bits() <= 1 && count > 0 { 2 - u64::from(right.bit(0)) } else { count };
            if left.bits().saturating_sub(1) * count > MOST_BITS {
                return Err(Fault::TooLarge);
            }
            left.pow(count as u32)
        }
        atom::GCD if left.bits().min(right.bits()) > MOST_GCD_BITS => return Err(Fault::TooLarge),
        atom::GCD => {
            while !right.is_zero() {
                left = &left % &right;
                std::mem::swap(&mut left, &mut right);
            }
            left.abs()
        }
        _ => return Err(Fault::Unknown),
    })
}
