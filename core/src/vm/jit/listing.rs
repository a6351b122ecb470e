//! What the Bytecode view is told of a function's compiled code.

use super::form::Origin;
use super::translate::Refusal;
use super::{Compiled, Doorway, Jit, wasm};
use crate::heap::{Function, Gc};
use crate::vm::tier::CompiledCode;

/// A doorway whose code has a function in it, the number of the call that it is there, and the code.
type Part<'jit> = (Doorway, u32, &'jit Result<Compiled, Refusal>);

impl Jit {
    pub(super) fn parts_of(&self, function: Gc<Function>) -> impl Iterator<Item = Part<'_>> {
        self.doorways.values().filter_map(move |(doorway, history)| {
            let outcome = history.outcome.as_ref()?;
            if doorway.0 == function {
                return Some((*doorway, 0, outcome));
            }
            let inlined = &outcome.as_ref().ok()?.translation.inlined;
            Some((*doorway, inlined.iter().position(|&it| it == function)? as u32 + 1, outcome))
        })
    }

    /// The function's own code, or failing that one of the places where it was inlined.
    pub(super) fn listings_of(&self, function: Gc<Function>) -> Vec<CompiledCode> {
        let own: Vec<_> = self.parts_of(function).filter(|part| part.1 == 0).map(listing).collect();
        let first = |((owner, position), ..): &Part| (owner.header().serial(), *position);
        let inlined = self.parts_of(function).min_by_key(first).filter(|_| own.is_empty());
        inlined.map_or(own, |part| vec![listing(part)])
    }
}

fn listing(((owner, position), call, outcome): Part) -> CompiledCode {
    fn of_call<T>(call: u32, items: Vec<(Origin, T)>) -> Vec<(u32, T)> {
        let own = items.into_iter().filter(|(origin, _)| origin.call == call);
        own.map(|(origin, item)| (origin.position, item)).collect()
    }
    let translation = outcome.as_ref().ok().map(|compiled| &compiled.translation);
    CompiledCode {
        position: if call == 0 { position } else { 0 },
        inlined_in: (call != 0).then_some(owner),
        refusal: outcome.as_ref().err().copied(),
        notes: translation.map_or(Vec::new(), |it| of_call(call, it.notes.clone())),
        lines: translation.map_or(Vec::new(), |it| of_call(call, wasm::text(&it.routine))),
    }
}
