//! The one hook through which a faster way of running code can take turns with the interpreter.

use super::{Failure, Stop, Vm};
use crate::heap::{Function, Gc, Header};

pub(super) trait Tier {
    /// Does all that [`Vm::dispatch`] does.
    fn run(&self, vm: &mut Vm) -> Result<Stop, Failure>;

    /// A collection is about to free the objects for which `is_alive` is false.
    fn forget(&self, is_alive: &dyn Fn(Gc<Header>) -> bool);

    fn is_hot(&self, function: Gc<Function>) -> bool;

    fn compiled_code(&self, function: Gc<Function>) -> Vec<CompiledCode>;

    /// How much of [`Vm::plain_fuel`] compiled code has used.
    fn plain_fuel(&self) -> u64;
}

/// What became of a function, or of one of its loops, that was found to be hot.
pub struct CompiledCode {
    /// Where it starts.
    pub position: u32,
    /// The function whose code this is a part of, if it was inlined there.
    pub inlined_in: Option<Gc<Function>>,
    /// Why it was left to the interpreter, if it was.
    pub refusal: Option<&'static str>,
    /// What was proved or guessed, and the lines of Wasm, each by its instruction's position.
    pub notes: Vec<(u32, &'static str)>,
    pub lines: Vec<(u32, String)>,
}

impl Vm {
    pub(crate) fn is_hot(&self, function: Gc<Function>) -> bool {
        self.tier.as_ref().is_some_and(|tier| tier.is_hot(function))
    }

    /// `None` if the machine has only the interpreter.
    pub(crate) fn compiled_code(&self, function: Gc<Function>) -> Option<Vec<CompiledCode>> {
        Some(self.tier.as_ref()?.compiled_code(function))
    }

    /// The share of all the calls and turns of loops so far that ran as compiled code.
    #[doc(hidden)]
    pub fn compiled_share(&self) -> f64 {
        self.tier.as_ref().map_or(0, |tier| tier.plain_fuel()) as f64
            / self.plain_fuel().max(1) as f64
    }

    /// The fuel used by calls and by turns of loops, which is one unit for each.
    pub(super) fn plain_fuel(&self) -> u64 {
        self.fuel_used().wrapping_sub(self.fuel_charged)
    }

    /// As `dispatch`, with all the fuel but `sip` held back until it returns.
    #[cfg(any(target_family = "wasm", test))]
    pub(super) fn dispatch_for(&mut self, sip: i64) -> Result<Stop, Failure> {
        self.fuel_held_back = self.fuel.saturating_sub(sip).max(0);
        self.fuel -= self.fuel_held_back;
        let ending = self.dispatch();
        self.fuel += std::mem::take(&mut self.fuel_held_back);
        ending
    }
}
