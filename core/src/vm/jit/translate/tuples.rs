//! Tuples. As in the interpreter, their values travel beside the stack, in the machine's own list.

use super::{Translator, address_of};
use crate::bytecode::Slot;
use crate::heap::Value;
use crate::vm::jit::bridge::{self, SHORT_TUPLE};
use crate::vm::jit::form::Expression;
use crate::vm::jit::known::{Example, Known, Type};

impl Translator<'_> {
    pub(super) fn refuse_tuple(&mut self, known: &Known) {
        if known.proved == Type::Any {
            self.leave_if(known.bits().equals(Value::TUPLE.bits()), None);
        }
    }

    /// Where the machine has the address of the tuple's values, and their number.
    fn tuple_places(&self) -> [usize; 2] {
        bridge::vector_offsets().map(|offset| address_of(&self.vm.tuple) + offset)
    }

    #[inline(never)]
    pub(super) fn make_tuple(&mut self, values: &[Known], expands: bool) -> Known {
        if expands || values.len() == 1 || values.len() > SHORT_TUPLE {
            self.hand_over(values);
            let arguments = [(values.len() - usize::from(expands)) as u64, expands.into()];
            let result = self.ask(bridge::make_tuple(), &arguments.map(Expression::from));
            return Known::register(self.keep(result), Type::Any, Example::None);
        }
        values.iter().for_each(|value| self.refuse_tuple(value));
        let [start, length] = self.tuple_places();
        for (number, value) in values.iter().enumerate() {
            self.store(
                Expression::from(0).load32(start),
                number * size_of::<Value>(),
                value.bits(),
            );
        }
        self.store(0, length, (values.len() as i32).into());
        let examples = values.iter().map(|value| value.example.clone()).collect();
        Known { example: Example::Object(Value::TUPLE, examples), ..Known::constant(Value::TUPLE) }
    }

    /// With `rest`, one more slot takes the surplus, in a record on that index.
    #[inline(never)]
    pub(super) fn unpack(&mut self, first: Slot, count: usize, rest: Option<Value>) {
        let source = self.get(first);
        if rest.is_none() && count != 1 {
            let [start, length] = self.tuple_places().map(|at| Expression::from(0).load32(at));
            self.leave_if(source.bits().differs_from(Value::TUPLE.bits()), None);
            self.leave_if(length.differs_from(count as i32), None);
            for number in 0..count {
                let value = start.clone().load64(number * size_of::<Value>());
                self.put(first.plus(number), value, Type::Any, source.example.part(number));
            }
            return;
        }
        let count = count + usize::from(rest.is_some());
        if count > self.bridge.values.len() {
            return self.leave();
        }
        if rest.is_some() {
            self.leave_if_collection_is_due();
        }
        let rest = rest.unwrap_or(Value::UDF).bits().into();
        _ = self.ask(bridge::unpack(), &[source.bits(), (count as u64).into(), rest]);
        self.take_over(first, count, Type::Any, &Example::None);
    }
}
