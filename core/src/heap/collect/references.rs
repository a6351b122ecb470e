//! What an object keeps alive, for those who must follow references without marking anything.

use std::cell::Cell;

use super::any::Any;
use crate::heap::Heap;
use crate::heap::declared::AnyRecord;
use crate::heap::memory::Value;

impl Heap {
    /// Visits what the heap keeps alive by itself.
    pub fn for_each_root(&self, visit: impl FnMut(Value)) {
        self.types.iter().flat_map(|types| types.roots()).for_each(visit);
    }
}

impl Any {
    /// Visits the values that the collector would go on to from this object.
    pub fn for_each_reference(self, visit: &mut dyn FnMut(Value)) {
        let mut all = |values: &[Cell<Value>]| values.iter().for_each(|value| visit(value.get()));
        match self {
            Any::Record(record) => AnyRecord::Open(record).for_each_reference(visit),
            Any::Locked(locked) => AnyRecord::Locked(locked).for_each_reference(visit),
            Any::Instance(instance) => instance.for_each_value(visit),
            Any::FieldTable(table) => {
                let names = table.fields.iter().map(|field| field.name.into());
                names
                    .chain([table.index.into(), table.listing, table.protocol.get()])
                    .for_each(visit);
            }
            Any::Symbol(_) | Any::Str(_) => {}
            Any::Variable(variable) => visit(variable.value.get()),
            Any::Native(native) => all(native.values()),
            Any::List(list) => all(list.values()),
            Any::Closure(closure) => {
                all(closure.values());
                visit(closure.function.into());
            }
            Any::Index(index) => (0..index.pinned()).for_each(|slot| visit(index.key_of(slot))),
            Any::Function(function) => function.constants.iter().copied().for_each(visit),
            Any::Data(data) => data.members.borrow().iter().copied().for_each(visit),
            Any::Fiber(fiber) => {
                fiber.waiter.get().into_iter().for_each(|waiter| visit(waiter.into()));
                let (own, stack) =
                    ([fiber.tag, fiber.local.get(), fiber.error.get()], &fiber.stack);
                own.iter().chain(stack.borrow().live_values()).copied().for_each(visit);
            }
        }
    }
}

impl AnyRecord {
    /// Its index, its values, and the keys that the index keeps only while a record defines them.
    fn for_each_reference(self, visit: &mut dyn FnMut(Value)) {
        let index = self.index();
        visit(index.into());
        (0..self.capacity()).for_each(|slot| visit(self.at(slot)));
        let defined = index.counted_slots(self.capacity()).filter(|&slot| !self.at(slot).is_udf());
        defined.for_each(|slot| visit(index.key_of(slot)));
    }
}
