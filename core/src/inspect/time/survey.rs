//! Goes through a whole run, to count its steps and to find where its events are.

use super::Script;
use super::pass::Pass;
use crate::heap::Kind;
use crate::inspect::data::{MomentState, Overview};
use crate::{Error, Vm};

/// With a limit, the survey looks where it is after this much fuel.
const STRIDE: u64 = 64;

/// How far a run that has not ended has got. An ordinary run counts no steps, so a survey
/// then goes as far as it can without having done more than the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reach {
    steps: u64,
    fuel: u64,
    records: u64,
    bytes_written: u64,
}

pub struct Survey {
    script: Script,
    limit: Option<Reach>,
    /// Let go as soon as it is done with, since its heap is as large as the run's.
    pass: Option<Pass>,
    overview: Overview,
    is_done: bool,
}

impl Reach {
    pub fn of(vm: &Vm, bytes_written: u64) -> Reach {
        let records = vm.heap.born()[Kind::Record as usize];
        Reach { steps: vm.steps(), fuel: vm.fuel_used(), records, bytes_written }
    }

    /// The same work takes more fuel without optimisation, so fuel alone does not tell.
    fn is_beyond(self, limit: Reach) -> bool {
        if limit.steps > 0 {
            return self.steps > limit.steps;
        }
        let made = [self.records.cmp(&limit.records), self.bytes_written.cmp(&limit.bytes_written)];
        made.iter().any(|it| it.is_gt())
            || made.iter().all(|it| it.is_eq()) && self.fuel > limit.fuel
    }
}

impl Survey {
    pub fn new(script: Script, limit: Option<Reach>) -> Survey {
        let overview = Overview { steps: 1, is_complete: false, marks: vec![], events: vec![] };
        Survey { script, limit, pass: None, overview, is_done: false }
    }

    pub fn limit(&self) -> Option<Reach> {
        self.limit
    }

    /// Goes on for about `fuel`, and tells whether it could go further without more input.
    pub fn advance(&mut self, fuel: u64) -> Result<bool, Error> {
        if self.is_done {
            return Ok(false);
        }
        let mut pass = self.pass.take().map_or_else(|| Pass::start(&self.script, false), Ok)?;
        let (stride, start) =
            (if self.limit.is_some() { STRIDE } else { fuel }, pass.vm.fuel_used());
        let last_step =
            self.limit.map(|it| it.steps).filter(|&steps| steps > 0).unwrap_or(u64::MAX);
        let mut state = None;
        while state.is_none() && !self.is_done && pass.vm.fuel_used() - start <= fuel {
            state = pass.run_to(last_step, stride);
            let bytes_written = pass.player().bytes_written;
            self.is_done =
                self.limit.is_some_and(|limit| Reach::of(&pass.vm, bytes_written).is_beyond(limit));
            if !self.is_done {
                self.overview.steps = pass.step(state.unwrap_or(MomentState::Paused)).max(1);
                self.overview.is_complete =
                    matches!(state, Some(MomentState::Finished | MomentState::Failed));
            }
        }
        (self.overview.marks, self.overview.events) = pass.events().overview();
        self.is_done |= self.overview.is_complete || state == Some(MomentState::Paused);
        self.pass = (!self.is_done).then_some(pass);
        Ok(!self.is_done && state.is_none())
    }

    pub fn overview(&self) -> &Overview {
        &self.overview
    }
}
