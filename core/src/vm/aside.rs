//! Setting a paused run aside, so that the machine can run something else among its objects.

use super::api::{self, Root};
use super::{Status, Vm};
use crate::heap::{Fiber, FiberState, Gc, Value};

/// A run that has been set aside. Its stack is in its fiber meanwhile.
pub(crate) struct Aside {
    fiber: Gc<Fiber>,
    state: FiberState,
    outcome: Option<Status>,
    steps: u64,
    _fiber_root: Root,
}

impl Vm {
    /// Leaves the machine as if it had finished, and ready for [`start`](Vm::start).
    pub(crate) fn set_aside(&mut self) -> Aside {
        let fiber = self.fiber;
        std::mem::swap(&mut self.stack, &mut fiber.stack.borrow_mut());
        Aside {
            fiber,
            // So that nothing can continue it.
            state: fiber.state.replace(FiberState::Waiting),
            outcome: self.outcome.replace(Status::Finished),
            steps: self.steps(),
            _fiber_root: self.keep_alive(fiber.into()),
        }
    }

    /// Stops whatever has run since, and brings back the run. The results of the other stay.
    pub(crate) fn take_back(&mut self, aside: Aside) {
        self.stop();
        self.stack = aside.fiber.stack.take();
        aside.fiber.state.set(aside.state);
        (self.fiber, self.outcome) = (aside.fiber, aside.outcome);
        self.occasion.step.set(aside.steps);
    }

    pub(crate) fn keep_alive(&mut self, value: Value) -> Root {
        self.enter(|scope| scope.root(api::Value::from_raw(value)))
    }
}
