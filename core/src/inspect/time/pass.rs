//! One going-through of a script from its start, on a machine of its own.

use std::cell::{RefCell, RefMut};
use std::rc::Rc;

use super::story::{self, Before};
use super::trail::Trail;
use super::{EventLog, Playhead, Reach, Tape};
use crate::inspect::data::{Freed, Moment, MomentState};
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
    /// What the host has yet to take.
    output: Vec<(Channel, Vec<u8>)>,
    pub bytes_written: u64,
    /// The start of what has been written since this was last cleared.
    pub recent: Vec<u8>,
    pub picture: Picture,
    /// The input on the tape is the run's, so an entry at a step gets none.
    is_cut_off: bool,
}

pub(super) struct Pass {
    pub vm: Vm,
    pub trail: Rc<RefCell<Trail>>,
    /// `None` between two steps.
    state: Option<MomentState>,
    error: Option<Error>,
    /// Has something been done to it that the run did not do?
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
        match self.output.last_mut() {
            Some((last, held)) if *last == channel => held.extend_from_slice(bytes),
            _ => self.output.push((channel, bytes.into())),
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
        if self.is_cut_off {
            return Input::End;
        }
        while let Some(typed) = self.playhead.next_echo() {
            self.keep(Channel::Echo, &typed);
        }
        self.playhead.read_line()
    }

    fn clock(&mut self) -> f64 {
        self.playhead.clock()
    }

    fn seed(&mut self) -> u64 {
        self.playhead.seed()
    }
}

impl Pass {
    /// It is then paused at step 0.
    pub fn start(script: &Script) -> Result<Pass, Error> {
        let (playhead, output) = (script.tape.playhead(), Vec::new());
        let (recent, picture) = Default::default();
        let player =
            Player { playhead, output, bytes_written: 0, recent, picture, is_cut_off: false };
        let options = Options { steps: true, optimize: false, ..script.options.clone() };
        let mut vm = Vm::new(player, options)?;
        script.start(&mut vm)?;
        let trail = Rc::new(RefCell::new(Trail::new()));
        vm.witness = Some(trail.clone());
        Ok(Pass { vm, trail, state: Some(MomentState::Paused), error: None, is_disturbed: false })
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

    pub fn inspector(&self) -> Inspector<'_> {
        Inspector::new(&self.vm).expect("a script starts with a journal")
    }

    pub fn events(&self) -> RefMut<'_, EventLog> {
        EventLog::of(&self.vm)
    }

    pub fn player(&mut self) -> &mut Player {
        self.vm.host().expect("a pass is made with a player")
    }

    pub fn take_output(&mut self) -> Vec<(Channel, Vec<u8>)> {
        std::mem::take(&mut self.player().output)
    }

    /// `None` between two steps.
    pub fn state(&self) -> Option<MomentState> {
        self.state
    }

    pub fn reach(&mut self) -> Reach {
        let output = self.player().bytes_written + self.player().picture.count();
        Reach::of(&self.vm, output)
    }

    /// From here on, what its machine does is no part of the run.
    pub fn disturb(&mut self) {
        self.is_disturbed = true;
        self.player().is_cut_off = true;
        self.vm.witness = None;
        self.vm.pause_at_step(u64::MAX);
    }

    pub fn collect(&mut self) -> Freed {
        self.disturb();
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
        #[cfg(not(feature = "logic"))]
        let query = None;
        #[cfg(feature = "logic")]
        let query = self.trail.borrow_mut().texts.port(&self.vm).map(|port| {
            next = port.site.map(|site| inspector.places.of_site(&site)).or(next.take());
            story.extend(super::ports::story(&self.vm));
            inspector.names.id(port.query.header())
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
            query,
        }
    }
}
