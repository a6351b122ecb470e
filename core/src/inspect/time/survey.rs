//! Goes through a whole run, to count its steps and to find where its events are.

use serde::{Deserialize, Serialize};

use super::pass::Pass;
use crate::Vm;
use crate::heap::Kind;
use crate::inspect::data::{MomentState, Overview};

/// With a limit, the survey looks where it is after this much fuel.
const STRIDE: u64 = 64;

/// How far a run that has not ended has got. An ordinary run counts no steps, so a survey
/// then goes as far as it can without having done more than the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Reach {
    steps: u64,
    fuel: u64,
    records: u64,
    /// Bytes written and drawings made, together.
    output: u64,
}

pub(super) struct Survey {
    pub limit: Option<Reach>,
    pub overview: Overview,
    is_done: bool,
}

impl Reach {
    pub fn of(vm: &Vm, output: u64) -> Reach {
        let records = vm.heap.born()[Kind::Record as usize];
        Reach { steps: vm.steps(), fuel: vm.fuel_used(), records, output }
    }

    /// Only a run that was once a replay has counted its steps.
    pub(super) fn last_step(self) -> u64 {
        if self.steps > 0 { self.steps } else { u64::MAX }
    }

    /// The same work takes more fuel without optimisation, so fuel alone does not tell.
    pub(super) fn is_beyond(self, limit: Reach) -> bool {
        if limit.steps > 0 {
            return self.steps > limit.steps;
        }
        let made = [self.records.cmp(&limit.records), self.output.cmp(&limit.output)];
        made.iter().any(|it| it.is_gt())
            || made.iter().all(|it| it.is_eq()) && self.fuel > limit.fuel
    }
}

impl Survey {
    pub fn new(limit: Option<Reach>, pass: &Pass) -> Survey {
        let steps = pass.vm.steps().max(1);
        let overview = Overview { steps, is_complete: false, marks: vec![], events: vec![] };
        Survey { limit, overview, is_done: false }
    }

    /// Goes on for about `fuel`, and tells whether it could go further without more input.
    pub fn advance(&mut self, pass: &mut Pass, fuel: u64) -> bool {
        if self.is_done {
            return false;
        }
        let (stride, start) =
            (if self.limit.is_some() { STRIDE } else { fuel }, pass.vm.fuel_used());
        let last_step = self.limit.map_or(u64::MAX, Reach::last_step);
        let mut state = None;
        while state.is_none() && !self.is_done && pass.vm.fuel_used() - start <= fuel {
            state = pass.run_to(last_step, stride);
            self.is_done = self.limit.is_some_and(|limit| pass.reach().is_beyond(limit));
            if !self.is_done {
                self.overview.steps = pass.step(state.unwrap_or(MomentState::Paused)).max(1);
                self.overview.is_complete =
                    matches!(state, Some(MomentState::Finished | MomentState::Failed));
            }
        }
        (self.overview.marks, self.overview.events) = pass.events().overview();
        self.is_done |= self.overview.is_complete || state == Some(MomentState::Paused);
        !self.is_done && state.is_none()
    }
}
