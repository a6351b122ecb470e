//! A journey goes in stages. Each needs the replay to be somewhere before a certain step, and so is
//! a chance for the host to put a checkpoint in its place.
//!
//! A stage is plain data, with no pointer into the replay, so it can be carried from one state of
//! the replay to another. None depends on which checkpoint it gets, or on getting one at all.

use serde::{Deserialize, Serialize};

use super::Until;
use super::goal::{Calls, Goal, Watch};
use super::pass::Pass;
use super::story::Before;
use super::trail::{Location, WriteWatch};
use super::why::{Asker, Deed, Quest};
use crate::bytecode::Site;
use crate::inspect::data::{Moment, MomentState, SourcePlace};

/// A journey of more steps than this tells only what its last step did, and may skip the others.
const FAR: u64 = 20_000;
/// Bisection ends when it has come down to this many steps, as no checkpoints are closer.
const FINEST: u64 = 1000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Stage {
    /// Goes to the step `from`, to set out from there.
    Approach { from: u64, until: Until },
    /// Looks at each step after `search.clear`.
    Scan(Search),
    /// Looks for the last checkpoint before the goal, which is between these two steps.
    Bisect { search: Search, low: u64, high: u64 },
    /// Goes up to the step `end`, and notes the last write on the way.
    Sweep { location: Location, end: u64, deed: Deed, otherwise: Deed, from: u64 },
    /// Goes to `step`, and says this in place of its story.
    Explain { step: u64, deed: Deed, is_of_step: bool },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Search {
    goal: Goal,
    /// The goal is known not to be met at this step, or at any on the way to it.
    clear: u64,
    /// If a question is being answered: what the step that brings the goal about does.
    deed: Option<Deed>,
}

/// A stage under way.
pub struct Journey {
    stage: Stage,
    has_begun: bool,
    /// The state that a scan set out from, as long as it is near.
    before: Option<Before>,
    /// What the trail said of a sweep's location as the sweep began.
    earlier_writes_end: u64,
}

pub enum Outcome {
    Underway,
    /// It wants input, or has arrived.
    At(Moment),
    Next(Stage),
}

impl Stage {
    /// The stage that goes to `step`, and tells what the step before it did.
    pub fn seek(step: u64) -> Stage {
        Stage::Approach { from: step.saturating_sub(1), until: Until::NextStep }
    }

    /// The replay must be able to pause at this step. The nearer it is, the better.
    pub fn start(&self) -> u64 {
        match *self {
            Stage::Approach { from, .. } => from,
            Stage::Scan(Search { clear, .. }) => clear + 1,
            // The first look is at the last checkpoint of all.
            Stage::Bisect { high: u64::MAX, .. } => u64::MAX,
            Stage::Bisect { low, high, .. } => low.midpoint(high).max(1),
            Stage::Sweep { end, .. } => end - 1,
            Stage::Explain { step, .. } => step,
        }
    }

    /// Can the stage start from where `pass` is? A scan must see its first step begin.
    pub fn can_start_from(&self, pass: &Pass) -> bool {
        pass.can_reach(self.start())
            && (pass.vm.steps() < self.start() || !matches!(self, Stage::Scan(_)))
    }

    /// Looks for the step before `from` in which `goal` comes about.
    fn first(goal: Goal, deed: Deed, from: u64) -> Stage {
        Stage::Bisect { search: Search { goal, clear: 0, deed: Some(deed) }, low: 0, high: from }
    }

    /// What is done before the first step is shown at the first.
    fn explain(step: u64, deed: Deed) -> Stage {
        Stage::Explain { step: step.max(1), deed, is_of_step: step > 0 }
    }

    fn sweep(location: Location, end: u64, deed: Deed, otherwise: Deed, from: u64) -> Stage {
        match end {
            0 => Stage::first(Goal::Birth(location.owner), otherwise, from),
            _ => Stage::Sweep { location, end, deed, otherwise, from },
        }
    }
}

impl Journey {
    pub fn new(stage: Stage) -> Journey {
        Journey { stage, has_begun: false, before: None, earlier_writes_end: 0 }
    }

    /// Goes on for about `fuel`.
    pub fn advance(&mut self, pass: &mut Pass, fuel: u64) -> Outcome {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.set_watches(pass);
        }
        let last_step = match self.stage {
            Stage::Bisect { ref search, low, high } => {
                return Outcome::Next(bisect(search.clone(), low, self.stage.start(), high, pass));
            }
            Stage::Scan(_) => u64::MAX,
            Stage::Sweep { end, .. } => end,
            Stage::Approach { .. } | Stage::Explain { .. } => self.stage.start(),
        };
        let Some(state) = pass.run_to(last_step, fuel) else { return self.skip_if_far(pass) };
        if state == MomentState::WantsInput {
            return Outcome::At(pass.moment(state, self.before.as_ref()));
        }
        match self.stage.clone() {
            Stage::Approach { from, until } => self.depart(from, until, state, pass, fuel),
            Stage::Scan(search) => self.arrive(search, state, pass),
            Stage::Sweep { location, deed, otherwise, from, .. } => {
                Outcome::Next(match last_write(pass, &deed) {
                    Some(found) => found,
                    None => Stage::sweep(location, self.earlier_writes_end, deed, otherwise, from),
                })
            }
            Stage::Explain { deed, is_of_step, .. } => {
                Outcome::At(explained(pass.moment(state, None), deed, is_of_step))
            }
            Stage::Bisect { .. } => unreachable!("it takes no step"),
        }
    }

    fn set_watches(&mut self, pass: &mut Pass) {
        let mut trail = pass.trail.borrow_mut();
        trail.end_watches();
        match self.stage {
            Stage::Scan(ref search) => {
                trail.watch = Some(Watch::new(search.goal.clone(), search.clear));
            }
            Stage::Sweep { location, .. } => {
                self.earlier_writes_end = trail.writes_end(&pass.vm, location);
                trail.write_watch = Some(WriteWatch { location, step: None, writer: None });
            }
            _ => {}
        }
    }

    fn skip_if_far(&self, pass: &Pass) -> Outcome {
        match &self.stage {
            Stage::Scan(search)
                if self.before.is_some() && pass.vm.steps() - search.clear > FAR =>
            {
                let search = Search { clear: pass.vm.steps(), ..search.clone() };
                Outcome::Next(Stage::Bisect { low: search.clear, high: u64::MAX, search })
            }
            _ => Outcome::Underway,
        }
    }

    fn depart(
        &mut self,
        from: u64,
        until: Until,
        state: MomentState,
        pass: &mut Pass,
        fuel: u64,
    ) -> Outcome {
        let step = |outside, breakpoints| Goal::Step { outside, breakpoints };
        let goal = match until {
            Until::LastChange(_) | Until::Making(_) => {
                return Outcome::Next(inquire(&until, pass.step(state), pass));
            }
            // The last step is taken again, to see what it changes.
            _ if state != MomentState::Paused => {
                return Outcome::Next(Stage::seek(pass.step(state)));
            }
            Until::PreviousEvent(kinds) => {
                return Outcome::Next(Stage::seek(pass.events().latest(&kinds)));
            }
            Until::NextStep => Goal::NextStep,
            Until::Over(lines) => step(Some(Calls::under(&pass.vm, false)), lines),
            Until::Out(lines) => step(Some(Calls::under(&pass.vm, true)), lines),
            Until::Breakpoint(lines) => step(None, lines),
            Until::NextEvent(kinds) => Goal::Event(kinds),
        };
        let scan = Stage::Scan(Search { goal, clear: from, deed: None });
        *self = Journey { before: Some(Before::take(pass)), ..Journey::new(scan) };
        self.advance(pass, fuel)
    }

    fn arrive(&self, search: Search, state: MomentState, pass: &mut Pass) -> Outcome {
        let step = pass.step(state);
        // The story of a move to an event is to be of the step with the event.
        let longest_story = if matches!(search.goal, Goal::Event(_)) { 1 } else { FAR };
        match (search.deed, &self.before) {
            (Some(deed), _) => Outcome::Next(Stage::explain(step - 1, deed)),
            (None, Some(before)) if step - search.clear <= longest_story => {
                Outcome::At(pass.moment(state, Some(before)))
            }
            (None, _) => Outcome::Next(Stage::seek(step)),
        }
    }
}

/// `pass` is at the last checkpoint before the step `probe`, or nearer.
fn bisect(mut search: Search, mut low: u64, probe: u64, mut high: u64, pass: &Pass) -> Stage {
    let steps = pass.vm.steps();
    if steps > search.clear && search.goal.may_be_met(&pass.vm, &pass.trail.borrow(), search.clear)
    {
        high = steps;
    } else {
        (search.clear, low) = (search.clear.max(steps), probe);
    }
    if high.saturating_sub(low) > FINEST {
        Stage::Bisect { search, low, high }
    } else {
        Stage::Scan(search)
    }
}

/// Puts a question about the state that `pass` is in, at the step `from`.
fn inquire(question: &Until, from: u64, pass: &Pass) -> Stage {
    let asker = Asker { inspector: pass.inspector(), trail: &pass.trail.borrow() };
    let quest = match question {
        Until::LastChange(subject) => asker.last_change(subject),
        Until::Making(subject) => asker.making(subject),
        _ => None,
    };
    match quest {
        Some(Quest::Write { location, deed, otherwise }) => {
            let end = asker.trail.writes_end(&pass.vm, location);
            Stage::sweep(location, end, deed, otherwise, from)
        }
        Some(Quest::First(goal, deed)) => Stage::first(goal, deed, from),
        Some(Quest::Known(step, deed)) => Stage::explain(step, deed),
        None => {
            let deed = Deed { words: String::new(), place: None };
            Stage::Explain { step: from, deed, is_of_step: false }
        }
    }
}

/// The stage that shows the write which a sweep has found, if it has found one.
fn last_write(pass: &Pass, deed: &Deed) -> Option<Stage> {
    let WriteWatch { step, writer, .. } = pass.trail.borrow_mut().write_watch.take()?;
    let site = writer
        .map(|(code, position)| Site { span: code.place(position).span, ..code.site.clone() })
        .filter(|site| !site.source.is_built_in());
    let place = site.map(|site| pass.inspector().places.of_site(&site));
    Some(Stage::explain(step?, Deed { place, ..deed.clone() }))
}

fn explained(mut moment: Moment, Deed { words, place }: Deed, is_of_step: bool) -> Moment {
    let holds = |place: &SourcePlace| {
        let next = moment.next.as_ref();
        next.is_some_and(|it| it.file == place.file && it.from <= place.from && place.to <= it.to)
    };
    let elsewhere = place.filter(|place| is_of_step && !holds(place));
    moment.story = match &elsewhere {
        _ if words.is_empty() => "No step of the run has made or written that.".into(),
        _ if !is_of_step => format!("Before its first step, the program {words}."),
        Some(place) => format!("This step goes on to line {}, and {words}.", place.line),
        None => format!("This step {words}."),
    };
    moment.next = elsewhere.or(moment.next);
    moment
}
