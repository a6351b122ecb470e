//! The support that `each`, `fold` and `irange` need when the compiler has made a loop of them.

use super::failure::check_arguments;
use super::{Failure, Vm};
use crate::bytecode::instruction::LoopShape;
use crate::heap::Value;

/// The name of a closure that is written as an argument.
pub(super) const BODY_NAME: &str = "<anon>";

/// A range's counter, last value and step, which is 0 if it is empty. `None` for bad arguments.
#[inline(always)]
pub(super) fn new_range(start: Value, end: Value, step: Option<Value>) -> Option<[Value; 3]> {
    let (first, end) = start.as_ints(end)?;
    let direction = if first < end { 1 } else { -1 };
    let step = step.map_or(Some(direction), Value::as_int)?;
    if first == end {
        return Some([start, start, Value::int(0)]);
    }
    if step.signum() != direction {
        return None;
    }
    let span = end.abs_diff(first) - 1;
    let further = if step == direction { span } else { span / step.unsigned_abs() };
    Some([
        start,
        Value::int(first.wrapping_add((further as i32).wrapping_mul(step))),
        Value::int(step),
    ])
}

impl Vm {
    /// Takes an item that is not just one plain value, putting the body's parameters in `slots`.
    /// Returns `false` at the end.
    #[inline(never)]
    pub(super) fn take_item(
        &self,
        item: Value,
        aggregate: Value,
        slots: &mut [Value],
        shape: LoopShape,
    ) -> Result<bool, Failure> {
        let values = self.unpacked(&item);
        // What `pairs` gives.
        if let (&[key, value], [first, second]) = (values, &mut *slots)
            && key != Value::NIL
            && !key.is_udf()
            && !value.is_udf()
        {
            (*first, *second) = (key, value);
            return Ok(true);
        }
        if values.iter().all(|&value| value == Value::NIL) {
            return Ok(false);
        }
        if !shape.is_fold {
            check_arguments(values, slots.len(), false, || BODY_NAME)?;
        } else if let &[item] = values {
            check_arguments(&[aggregate, item], 2, false, || BODY_NAME)?;
        } else {
            return Err(Failure::new("Iterator returned tuple"));
        }
        slots.iter_mut().zip(values).for_each(|(slot, &value)| *slot = value);
        Ok(true)
    }

    /// Lays out a call of `native` from slot `first` of the running frame on, for arguments that
    /// it is sure to refuse. So the error is the native's own, word for word.
    #[cold]
    #[inline(never)]
    pub(super) fn refuse(&mut self, first: usize, native: Value, arguments: &[Value]) -> Failure {
        let start = self.stack.base + first;
        if let Err(failure) = self.reserve_slots(start + 1 + arguments.len()) {
            return self.halt(failure);
        }
        self.stack.values[start] = native;
        self.stack.values[start + 1..][..arguments.len()].copy_from_slice(arguments);
        let refusal = self.call_from_instruction(first, arguments.len(), false).err();
        refusal.expect("a native with a role refuses what its instruction does")
    }
}
