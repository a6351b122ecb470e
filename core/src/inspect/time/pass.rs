//! One going-through of a script from its start, on a machine of its own.

use std::cell::RefMut;
use std::rc::Rc;

use super::story::{self, Before};
use super::{EventLog, Playhead, Tape};
use crate::inspect::data::{Moment, MomentState};
use crate::inspect::frames::for_each_frame;
use crate::inspect::{Inspector, Journal};
use crate::picture::{Drawing, Picture};
use crate::{Error, Host, Input, Options, Status, Stream, Unit, Vm};

/// The story of a step quotes at most this many bytes of its output.
const QUOTED_OUTPUT: usize = 48;

/// All that it takes to run a program again.
#[derive(Clone)]
pub struct Script {
    pub name: Rc<str>,
    pub source: Rc<[u8]>,
    pub options: Options,
    pub tape: Tape,
    /// Does to a new machine whatever the host did before starting the script.
    pub prepare: Rc<Preparation>,
}

type Preparation = dyn Fn(&mut Vm) -> Result<(), Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channel {
    Written(Stream),
    /// What a person typed.
    Echo,
}

pub(super) struct Player {
    playhead: Playhead,
    /// `None` if nobody will want it.
    output: Option<Vec<(Channel, Vec<u8>)>>,
    pub bytes_written: u64,
    /// The start of what has been written since this was last cleared.
    pub recent: Vec<u8>,
    pub picture: Picture,
}

pub(super) struct Pass {
    pub vm: Vm,
    /// `None` between two steps.
    state: Option<MomentState>,
    error: Option<Error>,
    /// Has it been collected at a point where the run was not?
    is_disturbed: bool,
}

impl Script {
    /// Gets a new machine ready to run the script, with a journal. The run that is to be replayed
    /// starts in this way too, so that its objects have the same names.
    pub fn start(&self, vm: &mut Vm) -> Result<(), Error> {
        (self.prepare)(vm)?;
        Journal::attach(vm);
        vm.start(&self.name, &self.source, Unit::Script)
    }
}

impl Player {
    fn keep(&mut self, channel: Channel, bytes: &[u8]) {
        let Some(output) = &mut self.output else { return };
        match output.last_mut() {
            Some((last, held)) if *last == channel => held.extend_from_slice(bytes),
            _ => output.push((channel, bytes.into())),
        }
    }
}

impl Host for Player {
    fn write(&mut self, stream: Stream, bytes: &[u8]) {
        self.bytes_written += bytes.len() as u64;
        self.recent.extend(bytes.iter().take(QUOTED_OUTPUT.saturating_sub(self.recent.len())));
        self.keep(Channel::Written(stream), bytes);
    }

    fn draw(&mut self, drawing: Drawing) {
        self.picture.draw(drawing);
    }

    fn read_line(&mut self) -> Input {
        while let Some(typed) = self.playhead.next_echo() {
            self.keep(Channel::Echo, &typed);
        }
        self.playhead.read_line()
    }

    fn clock(&mut self) -> f64 {
        self.playhead.clock()
    }
}

impl Pass {
    /// It is then paused at step 0.
    pub fn start(script: &Script, keeps_output: bool) -> Result<Pass, Error> {
        let (playhead, output) = (script.tape.playhead(), keeps_output.then(Vec::new));
        let (recent, picture) = Default::default();
        let player = Player { playhead, output, bytes_written: 0, recent, picture };
        let options = Options { steps: true, optimize: false, ..script.options.clone() };
        let mut vm = Vm::new(player, options)?;
        script.start(&mut vm)?;
        Ok(Pass { vm, state: Some(MomentState::Paused), error: None, is_disturbed: false })
    }

    /// Can it be paused at `step` without starting again?
    pub fn can_reach(&self, step: u64) -> bool {
        let is_there = self.vm.steps() == step && self.state == Some(MomentState::Paused);
        !self.is_disturbed && (is_there || self.vm.steps() < step)
    }

    /// `None` if the fuel runs out before it pauses at `step`, ends, or wants input.
    pub fn run_to(&mut self, step: u64, fuel: u64) -> Option<MomentState> {
        if self.vm.steps() < step {
            self.vm.pause_at_step(step);
            self.state = match self.vm.run(fuel) {
                Status::OutOfFuel => None,
                Status::AtStep => Some(MomentState::Paused),
                Status::WantsInput => Some(MomentState::WantsInput),
                Status::Finished => Some(MomentState::Finished),
                Status::Failed(error) => {
                    self.error = Some(error);
                    Some(MomentState::Failed)
                }
            };
        }
        self.state
    }

    /// The step to show for `state`. The end counts as one more than the last.
    pub fn step(&self, state: MomentState) -> u64 {
        self.vm.steps() + u64::from(matches!(state, MomentState::Finished | MomentState::Failed))
    }

    /// The work done so far, in units of fuel. A pause costs as much as a few calls.
    pub fn effort(&self) -> u64 {
        self.vm.fuel_used() + 4 * self.vm.steps()
    }

    pub fn inspector(&self) -> Inspector<'_> {
        Inspector::new(&self.vm).expect("a script starts with a journal")
    }

    pub fn events(&self) -> RefMut<'_, EventLog> {
        let journal = Journal::of(&self.vm).expect("a script starts with a journal");
        RefMut::map(journal.borrow_mut(), |it| it.events.as_mut().expect("a replay logs events"))
    }

    pub fn player(&mut self) -> &mut Player {
        self.vm.host().expect("a pass is made with a player")
    }

    pub fn take_output(&mut self) -> Vec<(Channel, Vec<u8>)> {
        self.player().output.as_mut().map(std::mem::take).unwrap_or_default()
    }

    pub fn collect(&mut self) -> (usize, u64) {
        self.is_disturbed = true;
        crate::inspect::collect(&mut self.vm)
    }

    /// Where the pass is, and what has changed since `before`.
    pub fn moment(&mut self, state: MomentState, before: Option<&Before>) -> Moment {
        let (changes, mut story) = before.map(|it| story::tell(it, self)).unwrap_or_default();
        let inspector = self.inspector();
        let mut next = None;
        for_each_frame(&self.vm, self.vm.fiber, &mut |frame| {
            next.get_or_insert_with(|| inspector.places.of_site(&frame.site()));
        });
        story.extend(match (state, &self.error) {
            (MomentState::WantsInput, _) => Some("Waiting for a line of input.".into()),
            (MomentState::Finished, _) => Some("The program has finished.".into()),
            (_, Some(error)) => Some(format!("It failed: {}.", story::code(error.message(), 120))),
            _ if self.vm.steps() == 1 => Some("The program is about to start.".into()),
            _ => None,
        });
        let previous = before.and_then(|before| before.site.as_ref());
        if let Some(site) = previous.filter(|_| story.is_empty()) {
            let source = &site.source.text[site.span.range()];
            story.push(format!("Evaluated {}.", story::code(source, 48)));
        }
        Moment {
            step: self.step(state),
            state,
            next: next.filter(|_| state != MomentState::Finished),
            previous: previous.map(|site| inspector.places.of_site(site)),
            changes,
            story: story.join(" "),
        }
    }
}
