//! How much memory an object takes.

use super::any::Any;
use crate::heap::memory::Value;
use crate::heap::records::{Entry, Index, Map};

impl Index {
    /// The bytes of the index that a record gets if it separates with `kept` keys and then defines
    /// `added` more, as long as no long probe makes the map grow early.
    pub fn bytes_when_separated(kept: usize, added: usize) -> usize {
        let mut entries = kept;
        while entries < kept + added {
            entries = (entries * 2).max(4);
        }
        let map = Map::capacity_for(kept + added) * (size_of::<Value>() + size_of::<u32>());
        size_of::<Index>() + map + entries * size_of::<Entry>()
    }
}

impl Any {
    /// The bytes of the object and of all that it alone owns.
    pub fn bytes(self) -> usize {
        let with_values = |object: usize, values: usize| object + values * size_of::<Value>();
        self.outside_bytes()
            + match self {
                Any::Record(record) => size_of_val(&*record) + record.array_bytes(),
                Any::Closure(closure) => {
                    with_values(size_of_val(&*closure), closure.values().len())
                }
                Any::Native(native) => with_values(size_of_val(&*native), native.values().len()),
                Any::List(list) => with_values(size_of_val(&*list), list.values().len()),
                Any::Str(text) => size_of_val(&*text) + text.bytes().len(),
                Any::Symbol(text) => size_of_val(&*text) + text.bytes().len(),
                Any::Index(index) => size_of_val(&*index),
                Any::Function(function) => size_of_val(&*function),
                Any::Variable(variable) => size_of_val(&*variable),
                Any::Fiber(fiber) => size_of_val(&*fiber),
                Any::Data(data) => size_of_val(&*data),
                Any::Locked(locked) => with_values(size_of_val(&*locked), locked.values().len()),
                Any::Instance(instance) => instance.bytes(),
                Any::FieldTable(table) => size_of_val(&*table),
            }
    }

    /// The part of `bytes` that the object holds in ordinary Rust allocations.
    pub(in crate::heap) fn outside_bytes(self) -> usize {
        match self {
            Any::Index(index) => index.outside_bytes(),
            Any::Function(function) => function.outside_bytes(),
            Any::Fiber(fiber) => fiber.outside_bytes(),
            Any::Data(data) => data.outside_bytes(),
            Any::FieldTable(table) => size_of_val(&*table.fields),
            _ => 0,
        }
    }
}
