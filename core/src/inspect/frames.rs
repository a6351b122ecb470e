//! The calls in progress, and the variables that they hold.

use super::data::{Binding, CallFrame, Paged};
use super::{Inspector, Window, sorted_by};
use crate::Vm;
use crate::bytecode::{Local, Opcode, Site, Span};
use crate::heap::{Fiber, Gc, Next, Stack, Value, Variable};
use crate::vm::{Activation, activations};

/// A deep stack shows this many of its outermost calls, and of its innermost.
const OUTER_FRAMES: u32 = 4;
const INNER_FRAMES: u32 = 12;

/// One call of Ten code.
pub struct Frame<'stack> {
    pub depth: u32,
    pub fiber: Gc<Fiber>,
    pub activation: Activation<'stack>,
    /// Its slots, and those of any native functions between it and the next call.
    pub reach: &'stack [Value],
    /// Is it the innermost call, paused between two instructions?
    pub is_paused: bool,
}

/// A stack, which the VM has while its fiber runs.
fn with_stack<T>(vm: &Vm, fiber: Gc<Fiber>, read: impl FnOnce(&Stack) -> T) -> T {
    if fiber == vm.fiber { read(&vm.stack) } else { read(&fiber.stack.borrow()) }
}

/// `fiber`, and then the fibers that wait for it.
pub fn waiting_chain(fiber: Gc<Fiber>) -> impl Iterator<Item = Gc<Fiber>> {
    std::iter::successors(Some(fiber), |fiber| fiber.waiter.get())
}

/// Visits every call in `fiber` and its waiters, innermost first, with the number of calls in all.
pub fn for_every_frame(vm: &Vm, fiber: Gc<Fiber>, visit: &mut dyn FnMut(&Frame, u32)) {
    let count = |fiber| with_stack(vm, fiber, |stack| activations(stack).count() as u32);
    let total: u32 = waiting_chain(fiber).map(count).sum();
    let mut depth = total;
    for fiber in waiting_chain(fiber) {
        with_stack(vm, fiber, |stack| {
            let mut end = stack.top;
            for activation in activations(stack) {
                depth -= 1;
                let is_paused = depth + 1 == total && stack.next == Next::Instruction;
                let reach = &stack.values[activation.base..end];
                end = activation.base;
                visit(&Frame { depth, fiber, activation, reach, is_paused }, total);
            }
        });
    }
}

/// Visits the calls that are shown, innermost first, and returns how many it left out of the middle.
pub fn for_each_frame(vm: &Vm, fiber: Gc<Fiber>, visit: &mut dyn FnMut(&Frame)) -> u32 {
    let mut folded = 0;
    for_every_frame(vm, fiber, &mut |frame, total| match frame.depth < OUTER_FRAMES
        || total - frame.depth <= INNER_FRAMES
    {
        true => visit(frame),
        false => folded += 1,
    });
    folded
}

/// A variable's value, given what its storage holds.
pub fn through_cell(held: Value) -> Value {
    held.get::<Variable>().map_or(held, |cell| cell.value.get())
}

impl Frame<'_> {
    /// The whole of the step that the call is paused at, or else the operation in progress.
    pub fn site(&self) -> Site {
        let (code, position) = (self.activation.code(), self.activation.position);
        let step = (self.is_paused && position > 0)
            .then(|| code.place(position - 1))
            .filter(|place| code.units[place.position as usize] == Opcode::Step as u16);
        let span = step.unwrap_or_else(|| self.activation.place()).span;
        Site { source: code.site.source.clone(), span }
    }

    /// Each with its value or else its cell, in the order of the source.
    pub fn locals(&self) -> Vec<(&Local, Value)> {
        // Some variables have their slots from the start of their scope, long before their `def`.
        let here = self.site().span.start;
        let is_reached = |&(local, held): &(&Local, Value)| {
            local.name.start < here || !through_cell(held).is_udf()
        };
        let reached = self.activation.locals().filter(is_reached);
        sorted_by(reached.collect(), |(local, _)| (0, local.name.start.into()))
    }

    /// As `locals`, each with its name.
    pub fn variables(&self) -> Vec<(Span, Value)> {
        self.locals().into_iter().map(|(local, held)| (local.name, held)).collect()
    }
}

impl Inspector<'_> {
    /// Outermost first, and how many are folded away.
    pub(super) fn call_frames(&self, fiber: Gc<Fiber>, rows: Window) -> (Vec<CallFrame>, u32) {
        let mut frames = Vec::new();
        let folded = for_each_frame(self.vm, fiber, &mut |frame| {
            let (code, variables) = (frame.activation.code(), frame.variables());
            let variable = |number: usize| {
                let (name, held) = variables[number];
                self.declared(&Site { source: code.site.source.clone(), span: name }, held)
            };
            frames.push(CallFrame {
                depth: frame.depth,
                name: code.name.to_string(),
                closure: self.names.id(frame.activation.closure.header()),
                fiber: self.names.id(frame.fiber.header()),
                place: self.places.of_site(&frame.site()),
                variables: rows.page(variables.len(), variable),
            });
        });
        frames.reverse();
        (frames, folded)
    }

    /// The globals that are defined, each with its cell.
    pub(super) fn globals(&self, with_prelude: bool) -> Vec<(&[u8], Value)> {
        let globals = self.vm.globals.iter().filter(|(_, cell)| {
            !cell.value.get().is_udf() && (with_prelude || !self.names.is_built_in(cell.header()))
        });
        globals.map(|(name, &cell)| (&name[..], cell.into())).collect()
    }

    pub(super) fn global_bindings(&self, with_prelude: bool, rows: Window) -> Paged<Binding> {
        let globals = self.globals(with_prelude);
        rows.page(globals.len(), |number| {
            let (name, cell) = globals[number];
            self.binding(&String::from_utf8_lossy(name), cell)
        })
    }

    /// A variable whose name is written at `name`.
    pub(super) fn declared(&self, name: &Site, held: Value) -> Binding {
        let text = String::from_utf8_lossy(&name.source.text[name.span.range()]);
        Binding { place: Some(self.places.of_site(name)), ..self.binding(&text, held) }
    }

    pub(super) fn binding(&self, name: &str, held: Value) -> Binding {
        let cell = held.get::<Variable>().map(|cell| self.names.id(cell.header()));
        Binding {
            name: name.into(),
            value: self.names.value(through_cell(held)),
            place: None,
            cell,
        }
    }
}
