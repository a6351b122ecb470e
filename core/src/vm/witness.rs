//! Lets a replay see what its code does: each step, each write, each field access, and each wrap.
//!
//! Only code that is compiled with [`Options::steps`](super::Options::steps) has the instructions
//! that tell the witness, so an ordinary run pays nothing.

use super::Vm;
use crate::bytecode::Site;
use crate::heap::{AnyRecord, Function, Gc, Value};

pub(crate) trait Witness {
    /// A step begins, `start` bytes into the source of `function`. Returns whether to pause there.
    fn step(&mut self, vm: &Vm, function: Gc<Function>, start: u32) -> bool;

    /// A step begins at a port of the Prolog query that is running. Returns whether to pause there.
    #[cfg(feature = "logic")]
    fn port(&mut self, vm: &Vm) -> bool;

    /// The program has loaded a file that is not Ten, and so may be Prolog.
    #[cfg(feature = "logic")]
    fn data_file(&mut self, name: &str, contents: &[u8]);

    /// Where the present step starts in its source.
    #[cfg(feature = "logic")]
    fn step_start(&self) -> u32;

    /// Something has just been written, by an instruction or else by a native function.
    fn write(&mut self, vm: &Vm, written: Written, by: Option<CodePosition>);

    /// A field is about to be read or written. The instruction keeps the number that this returns,
    /// and gives it as `ticket` next time. The first time, the ticket is 0.
    fn access(&mut self, vm: &Vm, access: Access, at: CodePosition, ticket: u64) -> u64;

    /// An operation on Ints is about to wrap.
    fn wrap(&mut self, wrap: Wrap);
}

/// An operation whose true result is no Int.
#[derive(Clone, Copy)]
pub(crate) struct Wrap {
    pub left: i32,
    pub sign: &'static str,
    pub right: i32,
    pub result: i32,
}

/// A position in one instruction.
#[derive(Clone, Copy)]
pub(crate) struct CodePosition {
    pub function: Gc<Function>,
    pub position: u32,
}

#[derive(Clone, Copy)]
pub(crate) enum Written {
    Field {
        record: Value,
        key: Value,
    },
    /// The variable that is declared `name` bytes into the source. `held` is its value or its cell,
    /// and `base` is where the running frame starts.
    Variable {
        name: u32,
        held: Value,
        base: usize,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Access {
    pub record: AnyRecord,
    pub key: Value,
    pub is_write: bool,
    pub is_computed: bool,
    /// Will the instruction find its slot without searching the index?
    pub is_hit: bool,
}

impl CodePosition {
    /// In the instruction of `function` that ends at `end`.
    pub fn before(end: *const u16, function: Gc<Function>) -> CodePosition {
        CodePosition { function, position: function.position(end) - 1 }
    }

    pub fn site(self) -> Site {
        let code = &self.function.code;
        Site { source: code.site.source.clone(), span: code.place(self.position).span }
    }
}

impl Vm {
    /// Counts a step, and returns whether to pause at it.
    #[inline(always)]
    pub(super) fn begin_step(&mut self, tell: impl FnOnce(&mut dyn Witness, &Vm) -> bool) -> bool {
        self.occasion.step.update(|step| step + 1);
        let is_awaited = self.witness.as_ref().is_some_and(|it| tell(&mut *it.borrow_mut(), self));
        is_awaited || self.steps() >= self.pause_at_step
    }

    #[inline]
    pub(super) fn tell_of_write(&self, written: Written, by: Option<CodePosition>) {
        if let Some(witness) = &self.witness {
            witness.borrow_mut().write(self, written, by);
        }
    }
}
