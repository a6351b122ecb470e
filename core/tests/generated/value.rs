//! The values of the reference interpreter, with their operators and their printing.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

pub type Shared<T> = Rc<RefCell<T>>;
/// The current cell of each variable; one that is missing holds `udf`.
pub type Variables = HashMap<usize, Shared<Value>>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Key {
    Int(i32),
    Sym(String),
}

pub struct Closure {
    pub node: usize,
    pub captured: Variables,
}

#[derive(Clone)]
pub enum Value {
    Udf,
    Nil,
    Log(bool),
    Int(i32),
    Dec(f64),
    Sym(String),
    Record(Shared<BTreeMap<Key, Value>>),
    Closure(Rc<Closure>),
    Builtin(String),
    /// The items still to come, last first.
    Iterator(Shared<Vec<Value>>),
    /// What `rseq` gives: a record, and the next key to read from it.
    Run(Shared<BTreeMap<Key, Value>>, Shared<i32>),
    Tuple(Vec<Value>),
}

impl Value {
    pub fn record(mut fields: BTreeMap<Key, Value>) -> Value {
        fields.retain(|_, value| !matches!(value, Value::Udf));
        Value::Record(Rc::new(RefCell::new(fields)))
    }

    pub fn of_all(mut values: Vec<Value>) -> Value {
        if values.len() == 1 { values.remove(0) } else { Value::Tuple(values) }
    }

    pub fn into_all(self) -> Vec<Value> {
        if let Value::Tuple(values) = self { values } else { vec![self] }
    }

    pub fn type_name(&self) -> &'static str {
        match self {
            Value::Udf => "Udf",
            Value::Nil => "Nil",
            Value::Log(_) => "Log",
            Value::Int(_) => "Int",
            Value::Dec(_) => "Dec",
            Value::Sym(_) => "Sym",
            Value::Record(_) => "Rec",
            Value::Closure(_) | Value::Builtin(_) | Value::Iterator(_) | Value::Run(..) => "Cls",
            Value::Tuple(_) => "Tup",
        }
    }

    pub fn is_same(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Udf, Value::Udf) | (Value::Nil, Value::Nil) => true,
            (Value::Log(left), Value::Log(right)) => left == right,
            (Value::Int(left), Value::Int(right)) => left == right,
            (Value::Dec(left), Value::Dec(right)) => left.to_bits() == right.to_bits(),
            (Value::Sym(left), Value::Sym(right)) => left == right,
            (Value::Record(left), Value::Record(right)) => Rc::ptr_eq(left, right),
            _ => false,
        }
    }

    pub fn operate(&self, sign: &str, other: &Value) -> Result<Value, String> {
        use Value::{Dec, Int, Log, Tuple, Udf};
        let order = |ordering: std::cmp::Ordering| {
            Log(if ordering.is_eq() {
                sign.ends_with('=')
            } else {
                ordering.is_lt() == sign.starts_with('<')
            })
        };
        let shift = |number: i32, count: i32, is_left: bool| {
            let places = count.unsigned_abs() % 32;
            Int(if is_left == (count >= 0) {
                (number as u32) << places
            } else {
                number as u32 >> places
            } as i32)
        };
        Ok(match (self, sign, other) {
            (Udf, "=" | "~=", _) | (_, "=" | "~=", Udf) => return Err("Comparison with Udf".into()),
            (Tuple(_), _, _) | (_, _, Tuple(_)) => return Err("Passed tuple to operator.".into()),
            (_, "=" | "!=", _) => Log(self.is_same(other)),
            (_, "~=", _) => Log(!self.is_same(other)),
            (Int(left), "<" | "<=" | ">" | ">=", Int(right)) => order(left.cmp(right)),
            (Dec(left), "<" | "<=" | ">" | ">=", Dec(right)) => {
                order(left.partial_cmp(right).unwrap())
            }
            (Int(left), "+", Int(right)) => Int(left.wrapping_add(*right)),
            (Int(left), "-", Int(right)) => Int(left.wrapping_sub(*right)),
            (Int(left), "*", Int(right)) => Int(left.wrapping_mul(*right)),
            (Int(left), "/", Int(right)) => Int(left.wrapping_div(*right)),
            (Int(left), "%", Int(right)) => Int(left.wrapping_rem(*right)),
            (Int(left), "&", Int(right)) => Int(left & right),
            (Int(left), "|", Int(right)) => Int(left | right),
            (Int(left), "\\", Int(right)) => Int(left ^ right),
            (Int(left), "<<" | ">>", Int(right)) => shift(*left, *right, sign == "<<"),
            (Dec(left), "+", Dec(right)) => Dec(left + right),
            (Dec(left), "-", Dec(right)) => Dec(left - right),
            (Dec(left), "*", Dec(right)) => Dec(left * right),
            _ => {
                let expected = match sign {
                    "<<" | ">>" => format!("(Int {sign} Int)"),
                    "&" | "|" | "\\" => format!("(Log {sign} Log) or (Int {sign} Int)"),
                    _ => format!("(Dec {sign} Dec) or (Int {sign} Int)"),
                };
                return Err(format!(
                    "Wrong types ({} {sign} {}), expected {expected}",
                    self.type_name(),
                    other.type_name()
                ));
            }
        })
    }

    pub fn print(&self, is_quoted: bool, open: &mut Vec<Value>, text: &mut String) {
        match self {
            Value::Nil => *text += "nil",
            Value::Log(truth) => *text += &truth.to_string(),
            Value::Int(number) => *text += &number.to_string(),
            Value::Dec(number) => *text += &format!("{number:?}"),
            Value::Sym(name) if is_quoted => *text += &format!("'{name}'"),
            Value::Sym(name) => *text += name,
            Value::Record(_) if open.iter().any(|outer| outer.is_same(self)) => *text += "{...}",
            Value::Record(fields) if fields.borrow().is_empty() => *text += "{}",
            Value::Record(fields) => {
                let mut rest = fields.borrow().clone();
                let run: Vec<_> =
                    (0..).map_while(|number| rest.remove(&Key::Int(number))).collect();
                let named = rest.into_iter().map(|(key, value)| match key {
                    Key::Int(number) => (format!("@{number}: "), value),
                    Key::Sym(name) => (format!(".{name}: "), value),
                });
                open.push(self.clone());
                for (number, (label, value)) in
                    run.into_iter().map(|value| (String::new(), value)).chain(named).enumerate()
                {
                    *text += if number == 0 { "{ " } else { ", " };
                    *text += &label;
                    value.print(true, open, text);
                }
                open.pop();
                *text += " }";
            }
            _ => *text += &format!("<{}>", self.type_name()),
        }
    }
}
