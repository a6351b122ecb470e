//! What the translator knows of each slot, at one point in the code.
//!
//! There are two grades of knowledge. A [`Type`] is *proved*: by a constant, by the operation that
//! made the value, or by a test in the compiled code. An [`Example`] is only what the slot held when
//! the function was found to be hot. It suggests which tests to make, and is never trusted.

use std::rc::Rc;

use super::form::{Expression, Primitive, Register, Word};
use super::guess::Guess;
use crate::heap::{Closure, Function, Gc, Index, Record, Value, Variable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Any,
    /// Neither `udf` nor a tuple.
    Plain,
    Int,
    Dec,
    /// An ordinary record: not locked, and not of a declared type.
    Record,
    Closure(Gc<Function>),
}

impl Type {
    #[inline(never)]
    pub fn of(value: Value) -> Type {
        match value {
            _ if value.as_int().is_some() => Type::Int,
            _ if value.as_dec().is_some() => Type::Dec,
            _ if value.get::<Record>().is_some() => Type::Record,
            _ if value.is_absent() => Type::Any,
            _ => value.get::<Closure>().map_or(Type::Plain, |it| Type::Closure(it.function)),
        }
    }

    /// The narrowest type that covers both.
    pub fn or(self, other: Type) -> Type {
        match (self, other) {
            _ if self == other => self,
            (Type::Any, _) | (_, Type::Any) => Type::Any,
            _ => Type::Plain,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Type::Int | Type::Dec)
    }

    pub fn is_vague(self) -> bool {
        matches!(self, Type::Any | Type::Plain)
    }

    /// Numbers are kept bare, and everything else as the 64 bits of its value.
    pub fn word(self) -> Word {
        match self {
            Type::Int => Word::I32,
            Type::Dec => Word::F64,
            _ => Word::I64,
        }
    }
}

/// How many items of an array are taken as examples.
pub const MOST_CHOICES: usize = 12;

#[derive(Clone, Default)]
pub enum Example {
    #[default]
    None,
    Value(Value),
    /// An object or a tuple that the code is going to make: a record's index or a closure's
    /// function, and what it will hold.
    Object(Value, Rc<[Example]>),
    /// Any of these, such as some items of an array. There are at least two.
    Several(Rc<[Example]>),
}

impl Example {
    #[inline(never)]
    pub fn any_of(examples: &mut dyn Iterator<Item = Example>) -> Example {
        let mut all = Vec::new();
        examples.for_each(|example| all.extend_from_slice(example.choices()));
        all.retain(|example| !example.is_blank());
        all.truncate(MOST_CHOICES);
        if all.len() > 1 { Example::Several(all.into()) } else { all.pop().unwrap_or_default() }
    }

    pub fn choices(&self) -> &[Example] {
        if let Example::Several(all) = self { all } else { std::slice::from_ref(self) }
    }

    pub fn value(&self) -> Option<Value> {
        if let Example::Value(value) = self.choices()[0] { Some(value) } else { None }
    }

    #[inline(never)]
    pub fn index(&self) -> Option<Gc<Index>> {
        match &self.choices()[0] {
            Example::Object(index, _) => index.get(),
            _ => Some(self.value()?.get::<Record>()?.index()),
        }
    }

    #[inline(never)]
    pub fn function(&self) -> Option<Gc<Function>> {
        match self {
            Example::Object(function, _) => function.get(),
            Example::Several(all) => {
                all[0].function().filter(|&first| all.iter().all(|it| it.function() == Some(first)))
            }
            _ => Some(self.value()?.get::<Closure>()?.function),
        }
    }

    #[inline(never)]
    pub fn field(&self, key: Value) -> Example {
        match (self, self.value().and_then(Value::as_record)) {
            _ if key.is_absent() => Example::None,
            (Example::Several(all), _) => Example::any_of(&mut all.iter().map(|it| it.field(key))),
            (_, Some(record)) => record.get(key).into(),
            _ => (self.index().and_then(|index| index.slot_of(key)))
                .map_or(Example::None, |slot| self.part(slot as usize)),
        }
    }

    /// A closure's capture, a tuple's value, or with 0 a cell's value.
    #[inline(never)]
    pub fn part(&self, number: usize) -> Example {
        let held = match self {
            Example::Object(_, parts) => return parts.get(number).cloned().unwrap_or_default(),
            Example::Several(all) => return all[0].part(number),
            Example::Value(value) => match value.get::<Closure>() {
                Some(closure) => closure.values().get(number).map(|capture| capture.get()),
                None => value.get::<Variable>().map(|cell| cell.value.get()),
            },
            Example::None => None,
        };
        held.map_or(Example::None, Example::from)
    }

    /// Does it say nothing of what else the slot may hold? A `nil` usually stands in for something.
    pub fn is_blank(&self) -> bool {
        matches!(self, Example::None | Example::Value(Value::NIL))
    }
}

impl From<Value> for Example {
    fn from(value: Value) -> Example {
        if value.is_absent() { Example::None } else { Example::Value(value) }
    }
}

/// Where compiled code has a value. Two slots with the same holder have the same value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holder {
    Constant(Value),
    /// An `I32` is an Int's number, an `F64` a Dec's, and an `I64` any value's bits.
    Register(Register),
}

#[derive(Clone)]
pub struct Known {
    pub holder: Holder,
    pub proved: Type,
    pub example: Example,
    /// Does the slot on the fiber's stack still have this value, so that it need not be written back?
    pub is_on_stack: bool,
}

impl Known {
    #[inline(never)]
    pub fn constant(value: Value) -> Known {
        let (holder, example) = (Holder::Constant(value), value.into());
        Known { holder, proved: Type::of(value), example, is_on_stack: false }
    }

    pub fn register(register: Register, proved: Type, example: Example) -> Known {
        Known { holder: Holder::Register(register), proved, example, is_on_stack: false }
    }

    pub fn as_constant(&self) -> Option<Value> {
        if let Holder::Constant(value) = self.holder { Some(value) } else { None }
    }

    /// The best example that there is. A proved number is one of its kind.
    #[inline(never)]
    pub fn best_example(&self) -> Example {
        match (self.proved, &self.example) {
            (Type::Int, Example::None) => Value::int(0).into(),
            (Type::Dec, Example::None) => Value::dec(1.0).map_or(Example::None, Example::from),
            (_, example) => example.clone(),
        }
    }

    /// The type that the example suggests.
    #[inline(never)]
    pub fn likely(&self) -> Type {
        let types = self.example.choices().iter().map(|example| match example.index() {
            Some(_) => Type::Record,
            None => example.value().map_or(Type::Any, Type::of),
        });
        types.reduce(Type::or).unwrap_or(Type::Any)
    }

    /// The value's 64 bits, as the interpreter has them.
    #[inline(never)]
    pub fn bits(&self) -> Expression {
        match self.holder {
            Holder::Constant(value) => value.bits().into(),
            Holder::Register(register) => boxed(register.get()),
        }
    }

    /// The value as a `word`. An `I32` is an Int's number or an object's address.
    #[inline(never)]
    pub fn as_word(&self, word: Word) -> Expression {
        match (self.holder, word) {
            (Holder::Register(register), _) if register.word == word => register.get(),
            (Holder::Constant(value), Word::I32) => value.lower().into(),
            (Holder::Constant(value), Word::F64) => value.dec_or_nan().into(),
            (_, Word::I32) => self.bits().lower(),
            (_, Word::F64) => self.bits().unary(Primitive::FromBits),
            (_, Word::I64) => self.bits(),
        }
    }

    pub fn lower(&self) -> Expression {
        self.as_word(Word::I32)
    }

    /// What is not a Dec reads as a NaN.
    pub fn dec(&self) -> Expression {
        self.as_word(Word::F64)
    }

    /// Does the upper half differ from that of `bits`? That half tells a value's type.
    #[inline(never)]
    pub fn is_unlike(&self, bits: u64) -> Expression {
        self.bits().upper().differs_from((bits >> 32) as i32)
    }

    #[inline(never)]
    pub fn is_like(&self, bits: u64) -> Expression {
        self.bits().upper().equals((bits >> 32) as i32)
    }
}

/// The bits of a value with this tag, less its address.
pub fn tagged(tag: u16) -> u64 {
    u64::from(tag) << 48
}

/// The bits of the value for a bare number.
pub fn boxed(number: Expression) -> Expression {
    match number.word {
        Word::I32 => number.widened() | Value::int(0).bits(),
        Word::F64 => number.unary(Primitive::Bits),
        Word::I64 => number,
    }
}

/// A record whose index has been tested, and whose array's address is at hand. It holds until
/// something may have added a field.
#[derive(Clone, Copy, PartialEq)]
pub struct CheckedRecord {
    pub record: Holder,
    /// It is on this index, or on one of the others that the guess allows.
    pub index: Gc<Index>,
    pub guess: Option<Guess>,
    pub values: Register,
}

/// The part of a record's run that it has slots for: the first key, how many, and their address.
/// It is worked out before a loop, and likewise holds until something may have added a field.
#[derive(Clone, Copy, PartialEq)]
pub struct MeasuredRun {
    pub record: Holder,
    pub first: Register,
    pub length: Register,
    pub values: Register,
}

#[derive(Clone, Default)]
pub struct Knowledge {
    /// From the base of the routine's own frame, on through those of the calls inlined into it.
    /// `None` is a slot that nothing will read before it is written.
    pub slots: Vec<Option<Known>>,
    pub records: Vec<CheckedRecord>,
    pub runs: Vec<MeasuredRun>,
    /// The slots and the frames for which the stack has been seen to have room.
    pub room: (usize, usize),
}

impl Knowledge {
    /// Something may have added a field to any record.
    pub fn forget_layouts(&mut self) {
        self.records.clear();
        self.runs.clear();
    }

    /// Notes what a test has shown, for every slot that has the same value.
    #[inline(never)]
    pub fn learn(&mut self, holder: Holder, proved: Type) {
        for known in self.slots.iter_mut().flatten() {
            if known.holder == holder
                && known.proved.is_vague()
                && known.proved.or(proved) != proved
            {
                known.proved = proved;
            }
        }
    }
}
