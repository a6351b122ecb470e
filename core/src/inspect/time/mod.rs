//! Moving through a run in both directions.
//!
//! A run is determined by its source, its input and its clock readings. The last two go on a
//! [`Tape`], so any earlier state can be had by running again: going back to step 40 is going
//! forward from the start to step 40. Nothing is stored for each step, so there is no limit on them.
//!
//! A replay is compiled with a mark at each step and with no optimisation, so that every call has
//! a frame. Like any run it goes on fuel, and a long journey can be left at any time.

mod events;
mod pass;
mod story;
mod survey;
mod tape;
mod until;

pub(super) use events::EventLog;
pub use pass::{Channel, Script};
pub use survey::{Reach, Survey};
pub use tape::{Playhead, Tape};
pub use until::{Breakpoint, Until};

use super::Inspector;
use super::data::{Moment, MomentState};
use crate::picture::Picture;
use crate::{Error, Vm};
use pass::Pass;
use story::Before;
use until::Watch;

/// A run that can be brought to any step.
pub struct Replay {
    script: Script,
    pass: Option<Pass>,
    journey: Option<Journey>,
    /// Has the run begun afresh since its output was last taken?
    has_restarted: bool,
}

/// First to the step `from`, at full speed; and then on, step by step, `until` something holds.
struct Journey {
    from: u64,
    until: Until,
    /// Set on leaving `from`.
    watch: Option<Watch>,
    before: Option<Before>,
}

impl Replay {
    pub fn new(script: Script) -> Replay {
        Replay { script, pass: None, journey: None, has_restarted: false }
    }

    /// Sets out for `step`, or for the end if the run has no such step.
    pub fn seek(&mut self, step: u64) {
        self.travel(step.saturating_sub(1), Until::NextStep);
    }

    /// Sets out from the step `from`, which is 0 before the first.
    pub fn travel(&mut self, from: u64, until: Until) {
        let is_back = matches!(until, Until::PreviousEvent(_));
        let from = from.saturating_sub(is_back.into());
        self.pass.take_if(|pass| !pass.can_reach(from));
        self.journey = Some(Journey { from, until, watch: None, before: None });
    }

    /// Cuts the journey short: it ends at the very next step.
    pub fn halt(&mut self) {
        if let Some(journey) = &mut self.journey {
            (journey.until, journey.watch) = (Until::NextStep, Some(Watch::default()));
        }
    }

    /// Goes on with the journey for about `fuel`, and tells where it has ended, if it has. One that
    /// wants input can go on once the tape has some. Fails only if the script cannot be started.
    pub fn advance(&mut self, fuel: u64) -> Result<Option<Moment>, Error> {
        let Some(journey) = &mut self.journey else { return Ok(None) };
        let pass = match &mut self.pass {
            Some(pass) => pass,
            empty => {
                self.has_restarted = true;
                empty.insert(Pass::start(&self.script, true)?)
            }
        };
        if journey.watch.is_none() {
            match pass.run_to(journey.from, fuel) {
                None => return Ok(None),
                Some(MomentState::Paused) => journey.depart(pass),
                Some(state @ MomentState::WantsInput) => return Ok(Some(pass.moment(state, None))),
                // The last step is taken again, to see what it changes.
                Some(_) => return Ok(self.seek_instead(|pass| pass.vm.steps() + 1)),
            }
        }
        if let Until::PreviousEvent(kinds) = journey.until.clone() {
            return Ok(self.seek_instead(|pass| pass.events().latest(&kinds)));
        }
        let Some(state) = journey.scan(pass, fuel) else { return Ok(None) };
        let took_one_step = pass.step(state) == journey.from + 1;
        if state != MomentState::WantsInput
            && matches!(journey.until, Until::NextEvent(_))
            && !took_one_step
        {
            // The story is to be of the step with the event, and not of all those since `from`.
            return Ok(self.seek_instead(|pass| pass.step(state)));
        }
        let moment = pass.moment(state, journey.before.as_ref());
        if state != MomentState::WantsInput {
            self.journey = None;
        }
        Ok(Some(moment))
    }

    /// How many steps the replay has begun.
    pub fn steps(&self) -> u64 {
        self.pass.as_ref().map_or(0, |pass| pass.vm.steps())
    }

    /// `None` before the first journey.
    pub fn inspector(&self) -> Option<Inspector<'_>> {
        Inspector::new(&self.pass.as_ref()?.vm)
    }

    /// Collects the replay's heap, and returns the bytes and the objects that were freed. The run
    /// made no such collection, so the next journey starts afresh.
    pub fn collect(&mut self) -> Option<(usize, u64)> {
        self.pass.as_mut().map(Pass::collect)
    }

    /// Puts the replay's machine, as it stands, in the place of `vm`, whose host it takes over.
    /// Returns how many bytes it has written.
    pub fn replace(&mut self, vm: &mut Vm) -> Option<u64> {
        let mut pass = self.pass.take()?;
        let bytes_written = pass.player().bytes_written;
        self.journey = None;
        pass.vm.pause_at_step(u64::MAX);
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

    /// Changes the journey's goal. It has not ended yet.
    fn seek_instead(&mut self, step: impl FnOnce(&Pass) -> u64) -> Option<Moment> {
        self.seek(step(self.pass.as_ref()?));
        None
    }
}

impl Journey {
    fn depart(&mut self, pass: &mut Pass) {
        self.watch = Some(Watch::new(&pass.vm));
        self.before = Some(Before::take(pass));
    }

    /// Takes single steps. `None` if the fuel runs out first.
    fn scan(&mut self, pass: &mut Pass, fuel: u64) -> Option<MomentState> {
        let (watch, start) = (self.watch.as_mut()?, pass.effort());
        while let Some(left) = fuel.checked_sub(pass.effort() - start) {
            let state = pass.run_to(pass.vm.steps() + 1, left)?;
            if state != MomentState::Paused || watch.has_arrived(&self.until, self.from, pass) {
                return Some(state);
            }
        }
        None
    }
}
