//! Reading a stack that is not running: its calls, their places and their variables.

use std::rc::Rc;

use super::transfer::is_stub;
use crate::bytecode::{Code, Local, Place, Storage};
use crate::heap::{Closure, Gc, List, Next, Stack, TraceEntry, Value};

/// One call of Ten code that is in progress.
#[derive(Clone, Copy)]
pub struct Activation<'stack> {
    pub closure: Gc<Closure>,
    /// A position in the instruction that is running, or is about to.
    pub position: u32,
    /// Where the frame starts in the stack.
    pub base: usize,
    /// The frame's living slots.
    pub slots: &'stack [Value],
}

/// The calls of Ten code in `stack`, innermost first.
pub fn activations(stack: &Stack) -> impl Iterator<Item = Activation<'_>> {
    let innermost = match stack.next {
        Next::Instruction => Some(stack.ip),
        Next::Nothing => Some(stack.ip.wrapping_sub(1)),
        _ => None,
    };
    let callers = stack.frames.iter().rev().scan(stack.base, |base, frame| {
        let end = std::mem::replace(base, *base - frame.distance as usize);
        Some(((!is_stub(frame.resume)).then(|| frame.resume.wrapping_sub(1)), *base, end))
    });
    [(innermost, stack.base, stack.top)].into_iter().chain(callers).filter_map(|(ip, base, end)| {
        let (ip, slots) = (ip?, &stack.values[base..end]);
        let closure = slots.first()?.get::<Closure>()?;
        Some(Activation { closure, position: closure.function.position(ip), base, slots })
    })
}

impl<'stack> Activation<'stack> {
    pub fn code(&self) -> &'stack Rc<Code> {
        &self.closure.function.reference().code
    }

    pub fn place(&self) -> Place {
        self.code().place(self.position)
    }

    /// The variables that exist now, outer scopes first, each with its value or else its cell.
    pub fn locals(&self) -> impl Iterator<Item = (&'stack Local, Value)> + use<'stack> {
        let Activation { position, slots, .. } = *self;
        let existing =
            self.code().locals.iter().filter(move |local| local.range.contains(&position));
        existing.filter_map(move |local| {
            let held = match local.storage {
                Storage::Slot(slot) => *slots.get(usize::from(slot.0))?,
                Storage::Item { list, item } => slots
                    .get(usize::from(list.0))?
                    .get::<List>()?
                    .values()
                    .get(item as usize)?
                    .get(),
                Storage::Capture(_) | Storage::Global => return None,
            };
            Some((local, held))
        })
    }
}

/// The places of all the calls in `stack`, outermost first. If memory is too short for all of
/// them, the outer ones are missing.
pub(super) fn trace(stack: &Stack) -> Vec<TraceEntry> {
    let mut entries: Vec<TraceEntry> = Vec::new();
    for activation in activations(stack) {
        let (code, mut span) = (activation.code(), activation.place().span);
        let around =
            code.inlined.iter().filter(|inlined| inlined.range.contains(&activation.position));
        for call in around.map(|inlined| Some(inlined.call)).chain([None]) {
            let is_inlined = call.is_some();
            match entries.last_mut() {
                Some(last)
                    if Rc::ptr_eq(&last.code, code)
                        && (last.span, last.is_inlined) == (span, is_inlined) =>
                {
                    last.repeats += 1
                }
                _ => {
                    if entries.try_reserve(1).is_ok() {
                        entries.push(TraceEntry {
                            code: code.clone(),
                            span,
                            is_inlined,
                            repeats: 1,
                        });
                    }
                }
            }
            span = call.unwrap_or(span);
        }
    }
    entries.reverse();
    entries
}
