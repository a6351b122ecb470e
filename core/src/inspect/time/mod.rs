//! Moving through a run in both directions.
//!
//! A run is determined by its source and by what it takes from outside. That goes on a [`Tape`],
//! so any earlier state can be had by running again: going back to step 40 is going forward to
//! step 40 from some earlier state. Nothing is stored for each step, so there is no limit on them.
//!
//! The earlier state is the start, unless the host keeps checkpoints. A checkpoint is a copy of a
//! whole [`Replay`], made by whatever means the host has; see [`Replay::detour`].
//!
//! A replay is compiled with a mark at each step and with no optimisation, so that every call has
//! a frame. Like any run it goes on fuel, and a long journey can be left at any time.

mod accesses;
mod births;
mod entry;
mod events;
mod goal;
mod journey;
mod pass;
#[cfg(feature = "logic")]
mod ports;
mod story;
mod survey;
mod tape;
mod trail;
mod until;
mod why;

pub use accesses::Accesses;
pub use entry::Answer;
pub(super) use events::EventLog;
pub use pass::{Channel, Script};
pub use survey::Reach;
pub use tape::{Playhead, Tape};
pub use until::{Breakpoint, Subject, Until};

use super::data::{FieldAccess, Freed, Moment, MomentState, Overview, Paged};
use super::{Inspector, Window};
use crate::picture::Picture;
use crate::{Error, Failure, Vm};
use entry::Entry;
use journey::{Journey, Outcome, Stage};
use pass::Pass;
use survey::Survey;

/// A run that can be brought to any step.
pub struct Replay {
    script: Script,
    pass: Option<Pass>,
    task: Task,
    /// Has the run begun afresh since its output was last taken?
    has_restarted: bool,
}

#[derive(Default)]
enum Task {
    #[default]
    None,
    /// A stage of a journey that has not begun.
    Due(Stage),
    Journey(Box<Journey>),
    Survey(Survey),
    Entry(Box<Entry>),
}

/// A point in a journey at which the host may put a checkpoint in the replay's place.
pub struct Detour {
    /// The checkpoint must have begun fewer steps than this, and the more the better.
    pub before: u64,
    /// The steps that the replay itself has begun, unless it is of no use as it is.
    pub present: Option<u64>,
    /// The rest of the journey, for [`Replay::resume`].
    pub rest: Vec<u8>,
}

impl Replay {
    pub fn new(script: Script) -> Replay {
        Replay { script, pass: None, task: Task::None, has_restarted: false }
    }

    /// Sets out for `step`, or for the end if the run has no such step.
    pub fn seek(&mut self, step: u64) {
        self.task = Task::Due(Stage::seek(step));
    }

    /// Sets out from the step `from`, which is 0 before the first.
    pub fn travel(&mut self, from: u64, until: Until) {
        let is_back = matches!(until, Until::PreviousEvent(_));
        self.task = Task::Due(Stage::Approach { from: from.saturating_sub(is_back.into()), until });
    }

    /// Cuts the journey short: it ends at the first step that it can tell the story of.
    pub fn halt(&mut self) {
        if matches!(self.task, Task::Due(_) | Task::Journey(_)) {
            let is_paused = self.pass.as_ref().is_none_or(|pass| pass.can_reach(self.steps()));
            self.seek(self.steps() + if is_paused { 1 } else { 2 });
        }
    }

    /// A host that keeps checkpoints calls this before each [`advance`](Replay::advance). If there
    /// is a detour, it may restore a checkpoint, and then calls [`resume`](Replay::resume).
    pub fn detour(&self) -> Option<Detour> {
        let Task::Due(stage) = &self.task else { return None };
        let present = self.pass.as_ref().filter(|pass| stage.can_start_from(pass));
        let rest = postcard::to_allocvec(stage).expect("a stage is plain data");
        Some(Detour { before: stage.start(), present: present.map(|pass| pass.vm.steps()), rest })
    }

    /// Takes up the rest of a journey from the state that the replay is in now.
    pub fn resume(&mut self, rest: &[u8]) -> Result<(), Error> {
        let stage = postcard::from_bytes(rest).map_err(|_| Failure::new("That is no journey"))?;
        self.task = Task::Due(stage);
        Ok(())
    }

    /// Goes on with the journey for about `fuel`, and tells where it has ended, if it has. One that
    /// wants input can go on once the tape has some. Fails only if the script cannot be started.
    pub fn advance(&mut self, fuel: u64) -> Result<Option<Moment>, Error> {
        if let Task::Due(stage) = &self.task {
            self.pass.take_if(|pass| !stage.can_start_from(pass));
            self.task = Task::Journey(Box::new(Journey::new(stage.clone())));
            self.start_if_needed()?;
        }
        let (Task::Journey(journey), Some(pass)) = (&mut self.task, &mut self.pass) else {
            return Ok(None);
        };
        match journey.advance(pass, fuel) {
            Outcome::Underway => {}
            Outcome::Next(stage) => self.task = Task::Due(stage),
            Outcome::At(moment) => {
                if moment.state != MomentState::WantsInput {
                    self.task = Task::None;
                }
                return Ok(Some(moment));
            }
        }
        Ok(None)
    }

    /// Goes on through the run for about `fuel`, to count its steps and to find its events. Tells
    /// whether it could go further without more input.
    pub fn survey(&mut self, limit: Option<Reach>, fuel: u64) -> Result<bool, Error> {
        if !matches!(&self.task, Task::Survey(survey) if survey.limit == limit) {
            if !self.can_survey(limit) {
                self.pass = None;
            }
            let pass = self.start_if_needed()?;
            pass.trail.borrow_mut().end_watches();
            self.task = Task::Survey(Survey::new(limit, pass));
        }
        let (Task::Survey(survey), Some(pass)) = (&mut self.task, &mut self.pass) else {
            return Ok(false);
        };
        Ok(survey.advance(pass, fuel))
    }

    /// Could a survey go on from here, or would it have to start afresh?
    pub fn can_survey(&mut self, limit: Option<Reach>) -> bool {
        self.pass.as_mut().is_some_and(|pass| {
            pass.can_reach(limit.map_or(u64::MAX, Reach::last_step))
                && !limit.is_some_and(|limit| pass.reach().is_beyond(limit))
        })
    }

    /// What the survey under way has found.
    pub fn overview(&self) -> Option<&Overview> {
        if let Task::Survey(survey) = &self.task { Some(&survey.overview) } else { None }
    }

    /// Starts a REPL entry inside the call at `depth`, or else the innermost. Tells whether there
    /// is a step to evaluate it at.
    pub fn start_entry(&mut self, text: &str, depth: Option<u32>) -> bool {
        self.finish_entry();
        let Some(pass) = self.pass.as_mut().filter(|it| it.state().is_some()) else { return false };
        self.task = Task::Entry(Box::new(Entry::start(pass, text, depth)));
        true
    }

    /// Goes on with the entry for about `fuel`, and tells whether it has ended.
    pub fn advance_entry(&mut self, fuel: u64) -> bool {
        let (Task::Entry(entry), Some(pass)) = (&mut self.task, &mut self.pass) else {
            return true;
        };
        entry.advance(&mut pass.vm, fuel)
    }

    /// Ends the entry, even if it is still running, and shows the step again.
    pub fn finish_entry(&mut self) -> Option<Answer> {
        match std::mem::take(&mut self.task) {
            Task::Entry(entry) => Some(entry.finish(self.pass.as_mut()?)),
            _ => None,
        }
    }

    /// The replay's machine, for the results of an entry. `None` before the first journey.
    pub fn machine(&mut self) -> Option<&mut Vm> {
        Some(&mut self.pass.as_mut()?.vm)
    }

    /// How many steps the replay has begun.
    pub fn steps(&self) -> u64 {
        self.pass.as_ref().map_or(0, |pass| pass.vm.steps())
    }

    /// `None` before the first journey.
    pub fn inspector(&self) -> Option<Inspector<'_>> {
        Inspector::new(&self.pass.as_ref()?.vm)
    }

    /// How the field accesses have fared so far.
    pub fn accesses(&self, which: &Accesses, window: Window) -> Option<Paged<FieldAccess>> {
        let pass = self.pass.as_ref()?;
        Some(pass.trail.borrow().tallies.report(&pass.inspector(), which, window))
    }

    /// Collects the replay's heap. The run made no such collection, so the next journey undoes it.
    pub fn collect(&mut self) -> Option<Freed> {
        self.pass.as_mut().map(Pass::collect)
    }

    /// Puts the replay's machine, as it stands, in the place of `vm`, whose host it takes over.
    /// Returns how many bytes it has written.
    pub fn replace(&mut self, vm: &mut Vm) -> Option<u64> {
        self.finish_entry();
        let mut pass = self.pass.take()?;
        let bytes_written = pass.player().bytes_written;
        pass.disturb();
        std::mem::swap(vm, &mut pass.vm);
        std::mem::swap(&mut vm.host, &mut pass.vm.host);
        Some(bytes_written)
    }

    /// What has been written since the last call, and whether all before it is to be forgotten.
    pub fn take_output(&mut self) -> (bool, Vec<(Channel, Vec<u8>)>) {
        let output = self.pass.as_mut().map(Pass::take_output).unwrap_or_default();
        (std::mem::take(&mut self.has_restarted), output)
    }

    /// What has been drawn so far. `None` before the first journey.
    pub fn picture(&mut self) -> Option<&mut Picture> {
        Some(&mut self.pass.as_mut()?.player().picture)
    }

    fn start_if_needed(&mut self) -> Result<&mut Pass, Error> {
        self.has_restarted |= self.pass.is_none();
        let pass = self.pass.take().map_or_else(|| Pass::start(&self.script), Ok)?;
        Ok(self.pass.insert(pass))
    }
}
