//! The instructions of an `each` or a `fold` that the compiler has turned into a loop.
//!
//! The loop keeps in slots what the iterator would have kept in its closure. The shortcuts assume
//! good arguments; bad ones go to the real `each`, `fold`, `irange` or `rseq` for their error.

use std::hint::cold_path;

use super::tuples::refuse_tuple;
use super::{Executed, Interpreter, fail};
use crate::bytecode::Slot;
use crate::bytecode::instruction::*;
use crate::heap::{Value, tag};
use crate::vm::failure::udf_argument;
use crate::vm::loops::{BODY_NAME, new_range};

impl Interpreter<'_> {
    #[inline(always)]
    pub(super) fn new_range(&mut self) -> Executed {
        let NewRange { range, native } = self.frame.fetch();
        let count = usize::from(self.frame.small::<NewRange>());
        let step = (count == 3).then(|| self.frame.get_above(range, 2));
        let Some(state) = new_range(self.frame.get(range), self.frame.get_above(range, 1), step)
        else {
            return self.refuse(range, native.value(), self.slots(range, count).to_vec());
        };
        self.slots(range, 3).copy_from_slice(&state);
        Ok(())
    }

    /// An empty range has a step of 0.
    #[inline(always)]
    pub(super) fn enter_range(&mut self) {
        let EnterRange { range, jump } = self.frame.fetch();
        self.frame.jump_if(self.frame.get_above(range, 2).lower() == 0, jump);
    }

    /// `NewRange` made all three slots Ints, and nothing else writes them.
    #[inline(always)]
    pub(super) fn next_in_range(&mut self) -> Executed {
        let NextInRange { range, jump } = self.frame.fetch();
        let [counter, last, step] =
            [0, 1, 2].map(|offset| self.frame.get_above(range, offset).lower());
        if counter == last {
            return Ok(());
        }
        self.frame.set(range, Value::int(counter.wrapping_add(step)));
        self.jump_back(jump)
    }

    #[inline(always)]
    pub(super) fn new_run(&mut self) -> Executed {
        let NewRun { run, native } = self.frame.fetch();
        if self.frame.get(run).as_record().is_none() {
            return self.refuse(run, native.value(), vec![self.frame.get(run)]);
        }
        self.frame.set_above(run, 1, Value::int(0));
        Ok(())
    }

    #[inline(always)]
    pub(super) fn fetch_from_run(&mut self) -> Executed {
        let FetchFromRun { to, run } = self.frame.fetch();
        let position = self.frame.get_above(run, 1).lower();
        let item = self.value_at(self.frame.get(run), Value::int(position))?;
        self.frame.set(to, if item.is_udf() { Value::NIL } else { item });
        self.frame.set_above(run, 1, Value::int(position.wrapping_add(1)));
        Ok(())
    }

    #[inline(always)]
    pub(super) fn check_loop(&mut self) -> Executed {
        let CheckLoop { source, native } = self.frame.fetch();
        let (frame, native) = (self.frame, native.value());
        let shape = LoopShape::from_small(frame.small::<CheckLoop>());
        // An inlined iterator or body has no closure to check, so the native stands in for it.
        let iterator =
            if shape.source == LoopSource::Iterator { frame.get(source) } else { native };
        let body = if shape.item_size > 0 { native } else { frame.get(shape.callee(source)) };
        let aggregate = shape.is_fold.then(|| frame.get(shape.aggregate(source)));
        if is_closure(iterator) && is_closure(body) && !aggregate.is_some_and(Value::is_absent) {
            return Ok(());
        }
        let arguments = [Some(iterator), aggregate, Some(body)].into_iter().flatten();
        self.refuse(source, native, arguments.collect())
    }

    /// The shortcut is for a body that takes one item, given one plain value.
    #[inline(always)]
    pub(super) fn next_item(&mut self) -> Executed {
        let NextItem { item, jump } = self.frame.fetch();
        let shape = LoopShape::from_small(self.frame.small::<NextItem>());
        // Below the item lies the aggregate, or else the source, which is never `udf`.
        let (value, below) = (self.frame.get(item), self.frame.get(Slot(item.0 - 1)));
        if value == Value::NIL {
            return Ok(());
        }
        if shape.item_size != 1 || value.is_absent() || below.is_udf() {
            cold_path();
            let parameters = self.slots(item, shape.item_size.into());
            if !self.vm.take_item(value, below, parameters, shape)? {
                return Ok(());
            }
        }
        self.jump_back(jump)
    }

    #[inline(always)]
    pub(super) fn check_aggregate(&mut self) -> Executed {
        let CheckAggregate { source } = self.frame.fetch();
        let shape = LoopShape::from_small(self.frame.small::<CheckAggregate>());
        let aggregate = self.frame.get(shape.aggregate(source));
        refuse_tuple(aggregate, "Aggregator returned tuple")?;
        // A `udf` is an error only if the body is to get it. Other loops find that out when they
        // fetch the next item or call the body, but an inlined body over a range does neither.
        if aggregate.is_udf()
            && shape.source == LoopSource::Range
            && shape.item_size > 0
            && self.frame.get(source) != self.frame.get_above(source, 1)
        {
            return fail(udf_argument(1, BODY_NAME));
        }
        Ok(())
    }
}

#[inline(always)]
fn is_closure(value: Value) -> bool {
    matches!(value.tag(), tag::CLOSURE | tag::NATIVE)
}
