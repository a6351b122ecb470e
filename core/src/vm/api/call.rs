//! One call of a native function.
//!
//! A native never waits for Ten code on the Rust stack. To call back, it returns, naming the
//! function that is to go on with the result; what it needs then, it keeps in its slots. So a
//! `yield`, a Stop or a collection can come between any two of its stretches.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::value::Brand;
use super::{Fiber, FromValue, NativeFn, Scope, Value, definition_of};
use crate::heap::{self, Gc, NativeClosure};
use crate::vm::failure::check_arguments;
use crate::vm::{Failure, Vm};

/// What a stretch of a native function returns.
pub type Outcome<'vm> = Result<Flow<'vm>, Failure>;

/// Shows that a native has said what happens next, by one of the methods of [`Call`] that
/// return an [`Outcome`]. If it calls several, the last one counts.
#[must_use]
pub struct Flow<'vm>(Brand<'vm>);

/// What a native has asked for. A value here may be the mark of a tuple.
#[derive(Clone, Copy)]
pub(in crate::vm) enum Exit {
    Return(heap::Value),
    /// The callee and its arguments are on the stack, above the native's `length` slots.
    Invoke {
        length: usize,
        then: NativeFn,
    },
    Pause {
        then: NativeFn,
        wants_input: bool,
    },
    /// As a pause, which is also a step of the run.
    #[cfg(feature = "logic")]
    Port {
        then: NativeFn,
    },
    Continue {
        fiber: Gc<heap::Fiber>,
        arguments: heap::Value,
    },
    Yield(heap::Value),
    EndRun {
        code: u8,
    },
}

/// A native function's view of its call. It is also a [`Scope`].
///
/// The call has *slots*, numbered from 0: first the arguments, then whatever it pushes. They last
/// until the function returns its results.
pub struct Call<'vm> {
    scope: Scope<'vm>,
    /// What the last callback returned.
    result: heap::Value,
    closure: Gc<NativeClosure>,
    /// The stack position of the closure, which the slots follow.
    base: usize,
    /// The stack position just past the last slot.
    end: usize,
    exit: Exit,
}

impl<'vm> Deref for Call<'vm> {
    type Target = Scope<'vm>;

    fn deref(&self) -> &Scope<'vm> {
        &self.scope
    }
}

impl DerefMut for Call<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.scope
    }
}

impl<'vm> Call<'vm> {
    #[inline(always)]
    pub(in crate::vm) fn new(
        vm: &'vm mut Vm,
        closure: Gc<NativeClosure>,
        base: usize,
        result: heap::Value,
    ) -> Call<'vm> {
        Call {
            closure,
            base,
            end: vm.stack.top,
            scope: Scope::new(vm),
            result,
            exit: Exit::Return(heap::Value::UDF),
        }
    }

    #[inline(always)]
    pub(in crate::vm) fn exit(&self, _: Flow<'vm>) -> Exit {
        self.exit
    }

    #[inline(always)]
    fn leave(&mut self, exit: Exit) -> Outcome<'vm> {
        self.exit = exit;
        Ok(Flow(PhantomData))
    }

    /// All the slots.
    #[inline(always)]
    pub fn slots(&self) -> &[Value<'vm>] {
        Value::wrap_all(&self.vm.stack.values[self.base + 1..self.end])
    }

    /// The value in a slot, or `udf` if there is no such slot, as for an argument left out.
    #[inline(always)]
    pub fn slot(&self, number: usize) -> Value<'vm> {
        self.slots().get(number).copied().unwrap_or(Value::UDF)
    }

    /// The value in a slot as a `T`, or else the failure that says what `name` should have been.
    #[inline(always)]
    pub fn argument<T: FromValue<'vm>>(&self, number: usize, name: &str) -> Result<T, Failure> {
        self.expect(self.slot(number), name)
    }

    /// Fails as any call with too many arguments does, if there are more slots than this.
    pub(crate) fn takes_at_most(&self, count: usize) -> Result<(), Failure> {
        if self.slots().len() <= count {
            return Ok(());
        }
        check_arguments(Value::unwrap_all(self.slots()), count, false, || {
            definition_of(self.closure).name
        })
    }

    /// Changes a slot.
    ///
    /// # Panics
    /// If there is no such slot.
    #[inline(always)]
    pub fn set_slot(&mut self, number: usize, value: impl Into<Value<'vm>>) {
        let value = value.into().0;
        let stack = &mut self.scope.vm.stack;
        stack.values[self.base + 1..self.end][number] = value;
    }

    /// Adds a slot.
    #[inline]
    pub fn push(&mut self, value: impl Into<Value<'vm>>) -> Result<(), Failure> {
        let value = value.into().0;
        // This overwrites any call that `invoke` has laid out.
        self.exit = Exit::Return(heap::Value::UDF);
        self.vm.stack.top = self.end;
        self.vm.push(value)?;
        self.end += 1;
        Ok(())
    }

    /// Drops the slots from `length` on.
    pub fn truncate(&mut self, length: usize) {
        self.exit = Exit::Return(heap::Value::UDF);
        self.end -= self.slots().len().saturating_sub(length);
        self.vm.stack.top = self.end;
    }

    /// One of the values that the closure keeps from call to call, or `udf` past the last.
    #[inline(always)]
    pub fn state(&self, number: usize) -> Value<'vm> {
        self.closure.values().get(number).map_or(Value::UDF, |state| Value::from_raw(state.get()))
    }

    /// Changes one of the values that the closure keeps.
    ///
    /// # Panics
    /// If the closure was made with fewer.
    #[inline(always)]
    pub fn set_state(&mut self, number: usize, value: impl Into<Value<'vm>>) {
        self.closure.set_value(number, value.into().0);
    }

    /// After [`invoke`](Call::invoke): all that the callee returned.
    #[inline(always)]
    pub fn returned(&self) -> &[Value<'vm>] {
        Value::wrap_all(self.vm.unpacked(&self.result))
    }

    /// After [`invoke`](Call::invoke): what the callee returned, if it is exactly one value.
    #[inline(always)]
    pub fn returned_one(&self) -> Option<Value<'vm>> {
        (self.result != heap::Value::TUPLE).then(|| Value::from_raw(self.result))
    }

    /// Returns one value, which may be `udf`.
    #[inline(always)]
    pub fn give(&mut self, value: impl Into<Value<'vm>>) -> Outcome<'vm> {
        self.leave(Exit::Return(value.into().0))
    }

    /// Returns any number of values.
    #[inline]
    pub fn give_all(&mut self, values: &[Value<'vm>]) -> Outcome<'vm> {
        let values = self.vm.pack(Value::unwrap_all(values))?;
        self.leave(Exit::Return(values))
    }

    /// Returns all that the last callback did.
    #[inline]
    pub fn give_returned(&mut self) -> Outcome<'vm> {
        self.leave(Exit::Return(self.result))
    }

    /// Calls `callee`, and goes on in `then` when it has returned. An error in it is not caught.
    #[inline(always)]
    pub fn invoke(
        &mut self,
        callee: impl Into<Value<'vm>>,
        arguments: &[Value<'vm>],
        then: NativeFn,
    ) -> Outcome<'vm> {
        self.invoke_raw(callee.into().0, Value::unwrap_all(arguments), then)
    }

    /// As [`invoke`](Call::invoke), with all that the last callback returned as the arguments.
    #[inline]
    pub fn invoke_with_returned(
        &mut self,
        callee: impl Into<Value<'vm>>,
        then: NativeFn,
    ) -> Outcome<'vm> {
        self.invoke_raw(callee.into().0, &[self.result], then)
    }

    #[inline(always)]
    fn invoke_raw(
        &mut self,
        callee: heap::Value,
        arguments: &[heap::Value],
        then: NativeFn,
    ) -> Outcome<'vm> {
        let (start, end) = (self.end, self.end + 1 + arguments.len());
        self.vm.reserve_slots(end)?;
        let stack = &mut self.vm.stack;
        stack.values[start] = callee;
        stack.values[start + 1..end].copy_from_slice(arguments);
        stack.top = end;
        let length = start - self.base;
        self.leave(Exit::Invoke { length, then })
    }

    /// Goes on in `then`, after giving the host a chance to stop. Long work does this between
    /// pieces, and [charges](Scope::charge) for each.
    pub fn pause(&mut self, then: NativeFn) -> Outcome<'vm> {
        self.vm.stack.top = self.end;
        self.leave(Exit::Pause { then, wants_input: false })
    }

    /// Makes the run return [`WantsInput`](crate::Status::WantsInput), and goes on in `then`.
    pub fn wait_for_input(&mut self, then: NativeFn) -> Outcome<'vm> {
        self.vm.stack.top = self.end;
        self.leave(Exit::Pause { then, wants_input: true })
    }

    /// As [`pause`](Call::pause), for a Prolog query that has come to a port.
    #[cfg(feature = "logic")]
    pub(crate) fn pause_at_port(&mut self, then: NativeFn) -> Outcome<'vm> {
        self.vm.stack.top = self.end;
        self.leave(Exit::Port { then })
    }

    /// Finishes the run, from whichever fiber, with an [exit code](Vm::exit_code).
    pub(crate) fn end_run(&mut self, code: u8) -> Outcome<'vm> {
        self.leave(Exit::EndRun { code })
    }

    /// Does as `cont`: runs `fiber`, and returns what it yields or returns.
    #[inline]
    pub fn continue_fiber(
        &mut self,
        fiber: Fiber<'vm>,
        arguments: impl IntoIterator<Item = Value<'vm>>,
    ) -> Outcome<'vm> {
        let tuple = &mut self.vm.tuple;
        tuple.clear();
        for argument in arguments {
            tuple.try_reserve(1)?;
            tuple.push(argument.0);
        }
        // One value is never a tuple.
        let count = tuple.len();
        let arguments = tuple.pop_if(|_| count == 1).unwrap_or(heap::Value::TUPLE);
        self.vm.fuel -= count as i64;
        self.leave(Exit::Continue { fiber: fiber.0, arguments })
    }

    /// Does as `yield` with the slots: pauses the fiber, and returns what it is continued with.
    #[inline]
    pub fn yield_slots(&mut self) -> Outcome<'vm> {
        let values = match *self.slots() {
            [only] => only.0,
            _ => {
                let Vm { stack, tuple, .. } = &mut *self.scope.vm;
                let slots = &stack.values[self.base + 1..self.end];
                tuple.clear();
                tuple.try_reserve(slots.len())?;
                tuple.extend_from_slice(slots);
                heap::Value::TUPLE
            }
        };
        self.leave(Exit::Yield(values))
    }
}
