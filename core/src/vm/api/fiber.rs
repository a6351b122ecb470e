//! Fibers, seen from outside.

use std::rc::Rc;

use super::value::handle;
use super::{Closure, Scope, Str, Sym, Value};
use crate::heap::{self, FiberState, Gc};
use crate::vm::Failure;

handle! {
    /// A call stack that can be paused.
    Fiber(Gc<heap::Fiber>), "Fib", heap::Value::get
}

/// Part of a failed fiber's trace.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TraceLine {
    /// The name that the text was compiled under.
    pub file: Rc<str>,
    /// From 1.
    pub line: u32,
    /// How many calls in a row were at this same place.
    pub repeats: u32,
    /// Is this the place of a compile error, and not of a call?
    pub is_compiler: bool,
}

impl<'vm> Fiber<'vm> {
    /// What the fiber is doing.
    pub fn state(self) -> FiberState {
        self.0.state.get()
    }

    /// The tag that it was made with.
    pub fn tag(self) -> Option<Sym<'vm>> {
        Value::from_raw(self.0.tag).get()
    }

    /// The message that it failed with.
    pub fn error(self) -> Option<Str<'vm>> {
        Value::from_raw(self.0.error.get()).get()
    }

    /// One line of where it failed, counting from the outermost call; `None` past the last.
    pub fn trace_line(self, number: usize) -> Option<TraceLine> {
        let fault = self.0.crash.borrow();
        let fault = fault.as_ref()?;
        let Some(entry) = fault.trace.get(number) else {
            let (file, line) = fault.compiler.clone().filter(|_| number == fault.trace.len())?;
            return Some(TraceLine { file, line, repeats: 1, is_compiler: true });
        };
        let source = &entry.code.site.source;
        let (file, line) = (source.name.clone(), source.line(entry.span.start));
        Some(TraceLine { file, line, repeats: entry.repeats, is_compiler: false })
    }

    /// The fiber that has continued this one, and waits for it.
    pub(crate) fn waiter(self) -> Option<Fiber<'vm>> {
        self.0.waiter.get().map(Fiber::from_raw)
    }

    /// A value that the library keeps with the fiber; `udf` at first.
    pub(crate) fn local(self) -> Value<'vm> {
        Value::from_raw(self.0.local.get())
    }

    pub(crate) fn set_local(self, value: impl Into<Value<'vm>>) {
        self.0.local.store(&*self.0, value.into().0);
    }
}

impl<'vm> Scope<'vm> {
    /// A stopped fiber that will run `entry`.
    pub fn fiber(
        &mut self,
        entry: Closure<'vm>,
        tag: Option<Sym<'vm>>,
    ) -> Result<Fiber<'vm>, Failure> {
        Ok(Fiber::from_raw(self.vm.heap.new_fiber(entry.0, Value::from(tag).0)?))
    }

    /// It may be a root fiber, which must never reach a program.
    pub(crate) fn running_fiber(&self) -> Fiber<'vm> {
        Fiber::from_raw(self.vm.fiber)
    }
}
