//! Making tuples and taking them apart. The shortcut is for pairs, which most tuples are.

use super::{Executed, Interpreter, fail};
use crate::bytecode::instruction::*;
use crate::heap::Value;
use crate::vm::Failure;
use crate::vm::failure::{NESTED_TUPLE, TUPLE_ASSIGNED};

impl Interpreter<'_> {
    #[inline(always)]
    pub(super) fn make_tuple(&mut self) -> Executed {
        let MakeTuple { first, count } = self.frame.fetch();
        let expands = self.frame.small::<MakeTuple>() != 0;
        let expansion = expands.then(|| self.frame.get_above(first, count.into()));
        let tuple = match (&*self.slots(first, count.into()), expansion) {
            (&[one, other], None) if !one.is_absent() && !other.is_absent() => {
                self.vm.pair(one, other)
            }
            (written, _) => self.vm.make_tuple(written, expansion)?,
        };
        self.frame.set(first, tuple);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn unpack(&mut self) -> Executed {
        let Unpack { first, count } = self.frame.fetch();
        let source = self.frame.get(first);
        if let (Value::TUPLE, 2, &[one, other]) = (source, count, &self.vm.tuple[..]) {
            self.frame.set(first, one);
            self.frame.set_above(first, 1, other);
            return Ok(());
        }
        let is_signal = self.frame.small::<Unpack>() != 0;
        Ok(self.vm.unpack(source, self.slots(first, count.into()), None, is_signal)?)
    }

    #[inline(always)]
    pub(super) fn unpack_with_rest(&mut self) -> Executed {
        let UnpackWithRest { first, count, index } = self.frame.fetch();
        self.collect_if_due()?;
        let (source, is_signal) =
            (self.frame.get(first), self.frame.small::<UnpackWithRest>() != 0);
        let slots = self.slots(first, usize::from(count) + 1);
        Ok(self.vm.unpack(source, slots, Some(index.object()), is_signal)?)
    }

    #[inline(always)]
    pub(super) fn check_single(&mut self) -> Executed {
        let CheckSingle { value } = self.frame.fetch();
        refuse_tuple(self.frame.get(value), TUPLE_ASSIGNED)
    }

    #[inline(always)]
    pub(super) fn check_entry(&mut self) -> Executed {
        let CheckEntry { value } = self.frame.fetch();
        refuse_tuple(self.frame.get(value), NESTED_TUPLE)
    }

    #[inline(always)]
    pub(super) fn keep_tuple(&mut self) -> Executed {
        let KeepTuple { value } = self.frame.fetch();
        if self.frame.get(value) == Value::TUPLE {
            self.collect_if_due()?;
            self.frame.set(value, self.vm.keep_tuple()?);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn assert(&mut self) -> Executed {
        let Assert { left, right } = self.frame.fetch();
        // The message quotes the line, which is found from the saved position.
        self.frame.save(&mut self.vm.stack);
        Ok(self.vm.assert(self.frame.get(left), self.frame.get(right))?)
    }
}

#[inline(always)]
pub(super) fn refuse_tuple(value: Value, message: &str) -> Executed {
    if value == Value::TUPLE { fail(Failure::new(message)) } else { Ok(()) }
}
