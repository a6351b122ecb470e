//! The reasons to end a journey.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::pass::Pass;
use crate::Vm;
use crate::inspect::data::EventKind;
use crate::inspect::frames::waiting_chain;
use crate::vm::activations;

/// Where to pause. Every journey also ends with the run.
#[derive(Clone, Debug)]
pub enum Until {
    NextStep,
    /// The next step that is not inside a call that this one makes; or a breakpoint.
    Over(Vec<Breakpoint>),
    /// The next step outside the running call; or a breakpoint.
    Out(Vec<Breakpoint>),
    Breakpoint(Vec<Breakpoint>),
    /// The step after the next event of one of these kinds.
    NextEvent(Vec<EventKind>),
    /// The step after the last such event, or else the first step.
    PreviousEvent(Vec<EventKind>),
}

/// A line, as the bytes of its file. A run pauses as it comes to the line, and not at each step on it.
#[derive(Clone, Debug)]
pub struct Breakpoint {
    pub file: String,
    pub bytes: Range<u32>,
}

/// What a journey remembers from step to step.
#[derive(Default)]
pub(super) struct Watch {
    /// Where it set out: the running fiber, the depth there, and the fibers that were waiting.
    /// Fibers go by their serial numbers.
    fiber: Option<u32>,
    depth: usize,
    waiters: FxHashSet<u32>,
    last: Option<Spot>,
}

/// A step in a call.
#[derive(Clone, Copy)]
struct Spot {
    fiber: u32,
    depth: usize,
    /// The address of its source, and where in that it starts.
    source: usize,
    start: u32,
}

/// The step that `vm` is paused at, and the name of its file.
fn spot(vm: &Vm) -> Option<(Spot, &str)> {
    let activation = activations(&vm.stack).next()?;
    let code = activation.code();
    let spot = Spot {
        fiber: vm.fiber.header().serial(),
        depth: vm.stack.frames.len(),
        source: std::rc::Rc::as_ptr(&code.site.source).addr(),
        start: code.place(activation.position.checked_sub(1)?).span.start,
    };
    Some((spot, &code.site.source.name))
}

impl Watch {
    pub fn new(vm: &Vm) -> Watch {
        let mut fibers = waiting_chain(vm.fiber).map(|fiber| fiber.header().serial());
        let (fiber, depth) = (fibers.next(), vm.stack.frames.len());
        Watch { fiber, depth, waiters: fibers.collect(), last: spot(vm).map(|(spot, _)| spot) }
    }

    /// `pass` must be paused, at the step after the one that this was last asked about.
    pub fn has_arrived(&mut self, until: &Until, from: u64, pass: &Pass) -> bool {
        let vm = &pass.vm;
        let is_within = |depth: usize| match vm.fiber.header().serial() {
            fiber if Some(fiber) == self.fiber => vm.stack.frames.len() > depth,
            fiber => !self.waiters.contains(&fiber),
        };
        match until {
            Until::NextStep | Until::PreviousEvent(_) => true,
            Until::Over(breakpoints) => !is_within(self.depth) || self.meets(breakpoints, vm),
            Until::Out(breakpoints) => {
                !is_within(self.depth.saturating_sub(1)) || self.meets(breakpoints, vm)
            }
            Until::Breakpoint(breakpoints) => self.meets(breakpoints, vm),
            Until::NextEvent(kinds) => pass.events().latest(kinds) > from,
        }
    }

    fn meets(&mut self, breakpoints: &[Breakpoint], vm: &Vm) -> bool {
        let Some((spot, file)) = spot(vm) else { return false };
        let last = self.last.replace(spot);
        let goes_along = |line: &Range<u32>| {
            last.is_some_and(|last| {
                (last.fiber, last.depth, last.source) == (spot.fiber, spot.depth, spot.source)
                    && (line.start..spot.start).contains(&last.start)
            })
        };
        breakpoints.iter().any(|breakpoint| {
            breakpoint.bytes.contains(&spot.start)
                && breakpoint.file == file
                && !goes_along(&breakpoint.bytes)
        })
    }
}
