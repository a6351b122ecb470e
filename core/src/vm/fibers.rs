//! Switching between fibers, and how they end.
//!
//! Invariant: the running fiber's stack is in the VM. A fiber that waits or is stopped has a
//! native call on top of its own, and what it is next given becomes that call's result.

use super::activation::trace;
use super::failure::Cause;
use super::transfer::end_fiber;
use super::{Error, Failure, Stop, Vm};
use crate::heap::{Crash, Fiber, FiberState, Frame, Gc, Next, Stack, Value};

impl Vm {
    /// Exchanges the VM's stack with the one that the running fiber holds.
    #[inline(always)]
    fn swap_stack(&mut self) {
        std::mem::swap(&mut self.stack, &mut self.fiber.stack.borrow_mut());
    }

    /// Runs `fiber`, giving it `values`. The VM must hold no stack of its own.
    #[inline(always)]
    pub(super) fn enter_fiber(&mut self, fiber: Gc<Fiber>, values: Value) {
        self.fiber = fiber;
        self.swap_stack();
        fiber.state.set(FiberState::Running);
        if self.stack.next != Next::Start {
            return self.set_result(values);
        }
        // A new stack has room for these.
        self.stack.frames.push(Frame { resume: end_fiber(), distance: 0 });
        self.stack.values[1] = values;
        (self.stack.top, self.stack.next) = (2, Next::Call);
    }

    /// Sets the running fiber aside in `state`, in the native call at its `base`.
    #[inline(always)]
    fn leave_fiber(&mut self, state: FiberState) {
        self.set_result(Value::UDF);
        self.fiber.state.set(state);
        self.swap_stack();
    }

    #[inline]
    pub(super) fn continue_fiber(
        &mut self,
        fiber: Gc<Fiber>,
        arguments: Value,
    ) -> Result<(), Failure> {
        if fiber.state.get() != FiberState::Stopped {
            return Err(Failure::new(format!("Continued {} fiber", fiber.state.get().name())));
        }
        fiber.waiter.store(&*fiber, Some(self.fiber));
        self.leave_fiber(FiberState::Waiting);
        self.enter_fiber(fiber, arguments);
        Ok(())
    }

    #[inline]
    pub(super) fn yield_fiber(&mut self, values: Value) -> Option<Stop> {
        let Some(waiter) = self.fiber.take_waiter() else { return Some(self.finish_run(values)) };
        self.leave_fiber(FiberState::Stopped);
        self.enter_fiber(waiter, values);
        None
    }

    /// The entry closure has returned, and its result is the stack's first value.
    #[inline(never)]
    pub(super) fn finish_fiber(&mut self) -> Option<Stop> {
        let result = std::mem::take(&mut self.stack).values[0];
        let Some(waiter) = self.fiber.take_waiter() else { return Some(self.finish_run(result)) };
        self.fiber.state.set(FiberState::Finished);
        self.enter_fiber(waiter, result);
        None
    }

    /// Finishes the running fiber and all that wait for it. The root's stack stays, and as
    /// no program can see that fiber, it keeps the code where another would keep its error.
    #[cold]
    pub(super) fn end_run(&mut self, code: u8) -> Stop {
        while let Some(waiter) = self.fiber.take_waiter() {
            self.stack = Stack::default();
            self.fiber.state.set(FiberState::Finished);
            self.enter_fiber(waiter, Value::UDF);
        }
        self.fiber.error.store(&*self.fiber, Value::int(code.into()));
        self.tuple.clear();
        self.finish_run(Value::TUPLE)
    }

    /// What the last run gave to `exit` of `std:system`, if that is how it finished.
    pub fn exit_code(&self) -> Option<u8> {
        self.fiber.error.get().as_int().map(|code| code as u8)
    }

    pub(super) fn finish_run(&mut self, result: Value) -> Stop {
        self.results = self.unpacked(&result).to_vec();
        self.fiber.state.set(FiberState::Finished);
        Stop::Finished
    }

    /// Ends the running fiber. If it is the root, its stack stays, and the run has this error.
    #[cold]
    pub(super) fn fail_fiber(&mut self, failure: Failure) -> Option<Error> {
        let (fiber, limit) = (self.fiber, Some(self.heap.limit()));
        let trace = trace(&self.stack);
        self.charge(self.stack.frames.len() + 100);
        self.tuple.clear();
        fiber.state.set(FiberState::Failed);
        let Some(waiter) = fiber.take_waiter() else {
            return Some(Error::new(failure, limit, trace));
        };

        self.stack = Stack::default();
        let compiler = match &*failure.0 {
            Cause::Compile(source, errors) => {
                Some((source.name.clone(), source.line(errors[0].span.start)))
            }
            _ => None,
        };
        self.heap.count(size_of_val(&trace[..]));
        fiber.crash.replace(Some(Box::new(Crash { trace, compiler })));
        self.enter_fiber(waiter, Value::TUPLE);

        let message = failure.message(limit);
        let mut error = self.heap.new_str(&message);
        if error.is_err() {
            // The failed fiber's data may be what filled the heap. The tuple keeps the fiber alive.
            self.tuple.push(fiber.into());
            self.collect();
            self.tuple.clear();
            error = self.heap.new_str(&message);
        }
        fiber.error.store(&*fiber, error.map_or(self.out_of_memory, Value::from));
        None
    }
}

impl FiberState {
    /// The word that `state` gives.
    pub fn name(self) -> &'static str {
        match self {
            FiberState::Stopped => "stopped",
            FiberState::Running => "running",
            FiberState::Waiting => "waiting",
            FiberState::Finished => "finished",
            FiberState::Failed => "failed",
        }
    }
}
