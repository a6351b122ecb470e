//! The one list of what each kind of object refers to. The collector, the checker and the
//! inspector all follow it, so a new reference needs adding only here.

use super::any::Any;
use crate::heap::Heap;
use crate::heap::memory::{Gc, Header, Stored, Value};
use crate::heap::records::{Index, Record};

/// One who follows references. Any closure that takes a value is one. The collector also overrides
/// the other methods, to be quicker and to keep its counts.
pub trait Visitor {
    fn value(&mut self, value: Value);

    fn object(&mut self, object: Gc<Header>) {
        self.value(object.to_value());
    }

    /// The array of a record's values, which is a block of memory but not an object.
    fn array_of(&mut self, _: &Record) {}

    /// The keys that a record with these `slots` defines. Unless they are pinned, the index does not
    /// keep them alive by itself.
    fn defined_keys(&mut self, index: &Index, slots: &[Stored]) {
        for slot in index.counted_slots(slots.len() as u32) {
            if !slots[slot as usize].get().is_udf() {
                self.value(index.key_of(slot));
            }
        }
    }
}

impl<F: FnMut(Value) + ?Sized> Visitor for F {
    fn value(&mut self, value: Value) {
        self(value);
    }
}

impl Heap {
    /// Visits what the heap keeps alive by itself. This is part of the VM's list of roots.
    pub fn for_each_root(&self, visit: impl FnMut(Value)) {
        self.types.iter().flat_map(|types| types.roots()).chain(self.kept_shapes()).for_each(visit);
    }
}

impl Any {
    /// Visits the values that the collector would go on to from this object.
    pub fn for_each_reference(self, visit: &mut dyn FnMut(Value)) {
        self.visit_references(visit);
    }

    #[inline(always)]
    pub(super) fn visit_references<V: Visitor + ?Sized>(self, visitor: &mut V) {
        match self {
            Any::Record(record) => {
                visitor.array_of(&record);
                visit_fields(visitor, record.index(), record.slots());
            }
            Any::Locked(locked) => {
                out_of_line(|| visit_fields(visitor, locked.index, locked.values()));
            }
            Any::Instance(instance) => {
                out_of_line(|| instance.for_each_value(|value| visitor.value(value)));
            }
            Any::FieldTable(table) => out_of_line(|| {
                let names = table.fields.iter().map(|field| field.name.into());
                let parts =
                    [table.index.into(), table.listing, table.protocol.get(), table.writer.get()];
                names.chain(parts).for_each(|value| visitor.value(value));
            }),
            Any::Symbol(_) | Any::Str(_) => {}
            Any::Variable(variable) => visitor.value(variable.value.get()),
            Any::Native(native) => visit_all(visitor, native.values()),
            Any::List(list) => visit_all(visitor, list.values()),
            Any::Closure(closure) => {
                visitor.object(closure.function.header());
                visit_all(visitor, closure.values());
            }
            Any::Index(index) => {
                (0..index.pinned()).for_each(|slot| visitor.value(index.key_of(slot)));
            }
            Any::Function(function) => {
                function.constants.iter().for_each(|&value| visitor.value(value));
            }
            Any::Data(data) => data.members.borrow().iter().for_each(|&value| visitor.value(value)),
            Any::Fiber(fiber) => {
                let waiter = fiber.waiter.get().map_or(Value::UDF, Value::from);
                let own = [waiter, fiber.tag, fiber.local.get(), fiber.error.get()];
                own.into_iter().for_each(|value| visitor.value(value));
                fiber.stack.borrow().live_values().iter().for_each(|&value| visitor.value(value));
            }
        }
    }
}

#[inline(always)]
fn visit_all<V: Visitor + ?Sized>(visitor: &mut V, values: &[Stored]) {
    values.iter().for_each(|value| visitor.value(value.get()));
}

#[inline(always)]
fn visit_fields<V: Visitor + ?Sized>(visitor: &mut V, index: Gc<Index>, slots: &[Stored]) {
    visitor.object(index.header());
    visit_all(visitor, slots);
    if index.next_loc() > index.pinned() {
        visitor.defined_keys(&index, slots);
    }
}

/// Keeps the rarer kinds' code out of the collector's inner loop, which is quicker for being small.
#[inline(never)]
fn out_of_line(work: impl FnOnce()) {
    work();
}
