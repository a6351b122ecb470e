//! What a journey that goes forward is looking for.
//!
//! Each goal can be tested in two ways: exactly, at each step; and roughly, for a whole stretch of
//! steps at once. The rough test may say "perhaps" in error, but never "no".

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::births::{Birth, Births};
use super::trail::{Trail, tag_of};
use super::{Breakpoint, EventLog};
use crate::Vm;
use crate::heap::{Gc, Index};
use crate::inspect::data::EventKind;
use crate::inspect::frames::waiting_chain;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Goal {
    NextStep,
    /// A step that is outside some calls, or that comes to one of these lines.
    Step {
        outside: Option<Calls>,
        breakpoints: Vec<Breakpoint>,
    },
    /// Each of the others is met at the step after the thing has happened.
    Event(Vec<EventKind>),
    Birth(Birth),
    /// The index has this key, by its tag, in this slot.
    Key {
        index: Birth,
        slot: u32,
        key: u64,
    },
}

/// All that a fiber runs below some depth, in any other fibers that it starts too.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Calls {
    /// Fibers go by their serial numbers.
    fiber: u32,
    depth: usize,
    waiters: FxHashSet<u32>,
}

/// A step in a call.
#[derive(Clone, Copy)]
pub struct Spot {
    pub fiber: u32,
    pub depth: usize,
    /// The address of its source, and where in that it starts.
    pub source: usize,
    pub start: u32,
}

/// Tests each step after `after`.
pub struct Watch {
    goal: Goal,
    after: u64,
    /// A key's index, once it has been made. It lives at least until the goal is met.
    index: Option<Gc<Index>>,
}

impl Calls {
    /// The calls that the running one makes; with `and_itself`, that one as well.
    pub fn under(vm: &Vm, and_itself: bool) -> Calls {
        let mut fibers = waiting_chain(vm.fiber).map(|fiber| fiber.header().serial());
        let depth = vm.stack.frames.len();
        #[cfg(feature = "logic")]
        let depth = depth + super::ports::depth(vm);
        let depth = depth.saturating_sub(and_itself.into());
        Calls { fiber: fibers.next().unwrap_or_default(), depth, waiters: fibers.collect() }
    }

    fn include(&self, spot: Spot) -> bool {
        match spot.fiber == self.fiber {
            true => spot.depth > self.depth,
            false => !self.waiters.contains(&spot.fiber),
        }
    }

    /// No step outside them was later than this.
    fn last_step_outside(&self, trail: &Trail) -> u64 {
        let in_root = |depth| trail.last_step_within(depth, true);
        let in_others = |depth| trail.last_step_within(depth, false);
        match self.waiters.len() {
            0 => in_root(self.depth),
            1 => in_root(usize::MAX).max(in_others(self.depth)),
            _ => in_root(usize::MAX).max(in_others(usize::MAX)),
        }
    }
}

impl Goal {
    /// Might the goal have been met between the start of step `after` and where `vm` is now?
    pub fn may_be_met(&self, vm: &Vm, trail: &Trail, after: u64) -> bool {
        match self {
            Goal::NextStep => true,
            Goal::Step { outside, breakpoints } => {
                outside.as_ref().is_some_and(|calls| calls.last_step_outside(trail) > after)
                    || breakpoints.iter().any(|line| trail.last_step_in(&line.bytes) > after)
            }
            _ => Watch::new(self.clone(), after).has_happened(vm, &trail.births),
        }
    }
}

impl Watch {
    pub fn new(goal: Goal, after: u64) -> Watch {
        Watch { goal, after, index: None }
    }

    /// `spot` is the step that is beginning, in `file`, and `last` the one before it.
    pub fn is_met(
        &mut self,
        vm: &Vm,
        births: &Births,
        spot: Spot,
        last: Option<Spot>,
        file: &str,
    ) -> bool {
        let comes_to = |Breakpoint { file: its_file, bytes }: &Breakpoint| {
            let goes_along = |last: Spot| {
                (last.fiber, last.depth, last.source) == (spot.fiber, spot.depth, spot.source)
                    && (bytes.start..spot.start).contains(&last.start)
            };
            bytes.contains(&spot.start) && its_file == file && !last.is_some_and(goes_along)
        };
        vm.steps() > self.after
            && match &self.goal {
                Goal::Step { outside, breakpoints } => {
                    outside.as_ref().is_some_and(|calls| !calls.include(spot))
                        || breakpoints.iter().any(comes_to)
                }
                _ => self.has_happened(vm, births),
            }
    }

    /// For the goals that stay met.
    fn has_happened(&mut self, vm: &Vm, births: &Births) -> bool {
        match self.goal {
            Goal::NextStep | Goal::Step { .. } => true,
            Goal::Event(ref kinds) => EventLog::of(vm).latest(kinds) > self.after,
            Goal::Birth(birth) => birth.has_happened(&vm.heap),
            Goal::Key { index, slot, key } => {
                if self.index.is_none() && index.has_happened(&vm.heap) {
                    vm.heap.for_each_object(|object| {
                        if index.may_be(object) && births.of(object, &vm.heap) == index {
                            self.index = object.to_value().get();
                        }
                    });
                }
                self.index.is_some_and(|it| slot < it.next_loc() && tag_of(it.key_of(slot)) == key)
            }
        }
    }
}
