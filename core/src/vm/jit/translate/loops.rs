//! The instructions of `each` and `fold`.

use super::Translator;
use super::flow::Layout;
use crate::bytecode::Slot;
use crate::bytecode::instruction::{FetchFromRun, LoopShape, LoopSource};
use crate::heap::{Value, tag};
use crate::vm::jit::bridge;
use crate::vm::jit::form::{Expression, Primitive};
use crate::vm::jit::known::{Known, Type, tagged};

impl Translator<'_> {
    /// Makes the counter, its last value and its step, as `vm::loops::new_range` does.
    #[inline(never)]
    pub(super) fn new_range(&mut self, range: Slot, count: usize) {
        let arguments = self.get_all(range, count);
        arguments.iter().for_each(|argument| self.require(argument, Type::Int, None));
        let (first, end) = (arguments[0].lower(), arguments[1].lower());
        let direction = self.keep(first.clone().binary(Primitive::Less, end.clone()).select(1, -1));
        let is_empty = self.keep(first.clone().equals(end.clone()));
        let (mut last, mut step) = (end.clone() - direction, direction.get());
        if let Some(given) = arguments.get(2) {
            let stride = self.keep(is_empty.get().select(1, given.lower() * direction));
            self.leave_if(stride.get().binary(Primitive::AtMost, 0), None);
            let span = (end - first.clone()) * direction - 1;
            step = given.lower();
            last = first.clone() + span.binary(Primitive::DivideUnsigned, stride) * step.clone();
        }
        self.put_number(range.plus(1), is_empty.get().select(first, last));
        self.put_number(range.plus(2), is_empty.get().select(0, step));
    }

    #[inline(never)]
    pub(super) fn next_in_range(&mut self, range: Slot, layout: &Layout, body: u32) {
        let [counter, last, step] = [0, 1, 2].map(|offset| self.get(range.plus(offset)).lower());
        self.when(counter.clone().differs_from(last), &|this| {
            this.use_fuel();
            this.put_number(range, counter.clone() + step.clone());
            this.go_to(layout, body);
        });
    }

    #[inline(never)]
    pub(super) fn fetch_from_run(&mut self, FetchFromRun { to, run }: FetchFromRun) {
        let (record, position) = (self.get(run), self.get(run.plus(1)));
        let (item, example) =
            self.get_key(&record, &Known { proved: Type::Int, ..position.clone() }, true);
        self.put(
            to,
            item.get().equals(Value::UDF.bits()).select(Value::NIL.bits(), item),
            Type::Plain,
            example,
        );
        self.put_number(run.plus(1), position.lower() + 1);
    }

    #[inline(never)]
    pub(super) fn next_item(&mut self, item: Slot, small: u8, layout: &Layout, body: u32) {
        let size = usize::from(LoopShape::from_small(small).item_size);
        let (value, below) = (self.get(item), self.get(Slot(item.0 - 1)));
        let mut goes_on: Expression = value.bits().differs_from(Value::NIL.bits());
        if size != 1 {
            goes_on = self
                .ask(bridge::take_item(), &[value.bits(), below.bits(), u64::from(small).into()])
                .lower();
        }
        self.when(goes_on, &|this| {
            if size == 1 {
                this.require(&value, Type::Plain, None);
                this.require(&below, Type::Plain, None);
            }
            this.use_fuel();
            if size != 1 {
                this.take_over(item, size, Type::Plain, &value.example);
            }
            this.go_to(layout, body);
        });
    }

    #[inline(never)]
    pub(super) fn check_loop(&mut self, source: Slot, shape: LoopShape) {
        let iterator = (shape.source == LoopSource::Iterator).then_some(source);
        for closure in
            iterator.into_iter().chain((shape.item_size == 0).then(|| shape.callee(source)))
        {
            let known = self.get(closure);
            self.leave_if(
                known.is_unlike(tagged(tag::CLOSURE)) & known.is_unlike(tagged(tag::NATIVE)),
                None,
            );
        }
        if shape.is_fold {
            let aggregate = self.get(shape.aggregate(source));
            self.require(&aggregate, Type::Plain, None);
        }
    }
}
