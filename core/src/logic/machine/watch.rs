//! The watched mode: the machine stops at each *port*, where a goal is entered or left.
//!
//! The watch moves the machine one move at a time and looks at it in between. It keeps its own
//! record of the goals that are open, since the machine forgets a goal as soon as it can. So an
//! ordinary run pays nothing, and a watched one has the same frames, slots, choices and heap.

use std::collections::VecDeque;
use std::rc::Rc;

use super::walk::Walk;
use super::{Alternative, Machine, Next};
use crate::logic::PIECE;
use crate::logic::store::{Action, Clause, Instruction, Role};
use crate::logic::terms::{Address, Cell, Span, Term, tag};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Port {
    /// The goal is about to run.
    Call,
    /// A clause's head has unified with it. The site is that head.
    Match,
    Exit,
    /// Backtracking has come back to it, for another clause or another branch.
    Redo,
    Fail,
    /// A ball from it has reached a catcher.
    Throw,
}

pub struct Event {
    pub port: Port,
    pub goal: String,
    /// 1 for a goal of the query.
    pub depth: u32,
    pub site: Option<Site>,
    pub bound: Vec<Binding>,
    /// With the values that they had.
    pub undone: Vec<Binding>,
    /// At an exit: a last call took the goal's frame, so `goal` is as it was when it was called.
    pub is_frame_gone: bool,
}

/// Where a goal was written. An asserted clause has no sites.
#[derive(Clone)]
pub struct Site {
    pub source: Rc<str>,
    pub clause: Span,
    pub goal: Span,
}

pub struct Binding {
    pub variable: String,
    pub value: String,
}

#[derive(Default)]
pub struct Watch {
    /// The port that the last [`run`](super::Query::run) stopped at, if it stopped at one.
    pub event: Option<Event>,
    /// For the host: where in its own source it made the query.
    pub made_at: u32,
    queue: VecDeque<Event>,
    stage: Stage,
    /// A stack, in which a goal comes after its parent.
    goals: Vec<Goal>,
    current: Option<usize>,
    /// For each of the machine's choices.
    choices: Vec<ChoiceNote>,
    /// The next move runs the current goal, whose unbound variables these are.
    attempt: Option<Vec<(Term, String)>>,
    /// The instruction that the next move runs.
    running: Option<Address<Instruction>>,
    /// The call that is coming is of the current goal, not of a new one.
    is_same_goal: bool,
    undone: Vec<Binding>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Stage {
    #[default]
    Look,
    Undo,
    Move,
}

struct Goal {
    parent: Option<usize>,
    /// As it was called. A goal of the library's has none, and no ports.
    text: Option<String>,
    site: Option<Site>,
    depth: u32,
    /// How many of its ancestors exit when it does.
    last_calls: u32,
    /// It is `call/N` that called it, not an instruction.
    is_indirect: bool,
    has_matched: bool,
}

struct ChoiceNote {
    goal: Option<usize>,
    goals: usize,
}

/// Of a longer run of last calls, only the first so many and the latest have exits. So a watched
/// loop takes constant memory too.
const MOST_LAST_CALLS: u32 = 64;
const MOST_BINDINGS: usize = 16;

impl Watch {
    pub(super) fn bytes(&self) -> usize {
        (self.goals.len() + self.queue.len()) * 200 + size_of_val(&self.choices[..])
    }

    fn open(&mut self, text: Option<String>, site: Option<Site>, is_last: bool) {
        let above = self.current.map(|parent| &self.goals[parent]);
        let depth = above.map_or(0, |it| it.depth) + u32::from(text.is_some());
        let site = site.or_else(|| above?.site.clone());
        let (parent, last_calls) = match above {
            Some(above) if is_last && above.last_calls == MOST_LAST_CALLS => {
                (above.parent, MOST_LAST_CALLS)
            }
            Some(above) if is_last => (self.current, above.last_calls + 1),
            _ => (self.current, 0),
        };
        let chosen = self.choices.last().map_or(0, |choice| choice.goals);
        self.goals.truncate(parent.map_or(0, |parent| parent + 1).max(chosen));
        self.current = Some(self.goals.len());
        let (is_indirect, has_matched) = (self.running.is_none(), false);
        self.goals.push(Goal { parent, text, site, depth, last_calls, is_indirect, has_matched });
        self.report(Port::Call);
    }

    /// Reports a port of the current goal, for the caller to add to.
    fn report(&mut self, port: Port) -> Option<&mut Event> {
        let Goal { text, site, depth, .. } = &self.goals[self.current?];
        let (goal, site, bound) = (text.clone()?, site.clone(), Vec::new());
        let undone = std::mem::take(&mut self.undone);
        let event = Event { port, goal, depth: *depth, site, bound, undone, is_frame_gone: false };
        self.queue.push_back(event);
        self.queue.back_mut()
    }

    fn leave(&mut self) {
        self.current = self.current.and_then(|goal| self.goals[goal].parent);
    }
}

fn site(clause: &Clause, goal: Address<Cell>) -> Option<Site> {
    let (source, goal) = (clause.source.clone()?, clause.span_of(goal)?);
    (clause.role != Role::Library).then(|| Site { source, clause: clause.term.spans[0], goal })
}

impl Machine<'_> {
    pub(super) fn watched_piece(&mut self) -> usize {
        let mut effort = 0;
        while effort < PIECE && self.result.is_none() {
            let Some(mut watch) = self.watch.take() else { break };
            watch.event = watch.queue.pop_front();
            let is_stopping = watch.event.is_some() || self.next == Next::Rest;
            let stage = watch.stage;
            match stage {
                _ if is_stopping => {}
                Stage::Look if self.fuel < 0 => {}
                Stage::Look => self.look_ahead(&mut watch),
                Stage::Undo => self.undo(&mut watch),
                Stage::Move => {}
            }
            self.watch = Some(watch);
            if is_stopping {
                break;
            }
            let had_caught = self.caught.is_some();
            let has_moved = match stage {
                Stage::Look => !self.refuel(),
                Stage::Undo => false,
                Stage::Move => {
                    effort += self.advance(true);
                    self.job.is_none()
                }
            };
            if has_moved && let Some(mut watch) = self.watch.take() {
                self.look_back(&mut watch, self.caught.is_some() && !had_caught);
                self.watch = Some(watch);
            }
        }
        effort
    }

    fn show(&self, term: Term) -> String {
        self.excerpt(self.database, term)
    }

    /// The goal that `callee` and `arguments` make.
    fn show_call(&self) -> String {
        let name =
            self.show(Term::atom(self.database.predicates[self.callee as usize].functor.name()));
        let shown =
            self.arguments.iter().take(MOST_BINDINGS).map(|&it| self.show(self.refresh(it)));
        let arguments = shown.collect::<Vec<_>>().join(",");
        if arguments.is_empty() { name } else { format!("{name}({arguments})") }
    }

    /// The first few unbound variables of some terms, with their names.
    fn unbound(&self, terms: &[Term]) -> Vec<(Term, String)> {
        let (mut walk, mut found) = (Walk::default(), Vec::<(Term, String)>::new());
        walk.roots.extend(terms.iter().rev().map(|&term| self.refresh(term)));
        for _ in 0..MOST_BINDINGS * 16 {
            let Some(visit) = walk.next(self).filter(|_| found.len() < MOST_BINDINGS) else {
                break;
            };
            let term = visit.term;
            if term.needs_context() {
                walk.descend(&visit);
            } else if term.is_variable() && found.iter().all(|(it, _)| it.age() != term.age()) {
                found.push((term, self.show(term)));
            }
        }
        found
    }

    fn binding(&self, frame: u32, number: u32) -> Option<Binding> {
        (self.slots[self.slot_number(frame, number)].tag() != tag::EMPTY).then(|| Binding {
            variable: self.variable_name(self.database, frame, number),
            value: self.show(self.value_of(frame, number)),
        })
    }

    /// Reports the ports that come before the next move.
    fn look_ahead(&self, watch: &mut Watch) {
        (watch.stage, watch.running) = (Stage::Move, None);
        match self.next {
            Next::Proceed => self.before_instruction(watch),
            Next::Call => {
                if !std::mem::take(&mut watch.is_same_goal) {
                    watch.open(Some(self.show_call()), None, true);
                }
                watch.attempt = Some(self.unbound(&self.arguments));
            }
            Next::Backtrack => {
                // The goals fail that are not around the one that the choice belongs to.
                let mut survivor = watch.choices.last().and_then(|choice| choice.goal);
                while watch.current != survivor {
                    if survivor > watch.current {
                        survivor = survivor.and_then(|goal| watch.goals[goal].parent);
                    } else {
                        watch.report(Port::Fail);
                        watch.leave();
                    }
                }
                watch.stage = Stage::Undo;
            }
            Next::Rest => {}
        }
    }

    fn before_instruction(&self, watch: &mut Watch) {
        let frame = self.frames[self.frame as usize];
        let Some(clause) = frame.clause else { return };
        let is_last = match self.at.action {
            Action::Call { is_last, .. } | Action::CallVariable { is_last } => is_last,
            Action::Unify | Action::Evaluate { .. } | Action::Compare { .. } => false,
            Action::Cut | Action::CutCondition { .. } => false,
            // The others are what `\+` and `->` end in.
            Action::Fail if self.at.goal.is_atom() => false,
            Action::Exit => {
                let head =
                    clause.head.map(|head| self.show(self.term(clause.cell(head), self.frame)));
                return self.exit(watch, head, Vec::new(), frame.parent, frame.resume);
            }
            _ => return,
        };
        let goal = self.term(self.at.goal, self.frame);
        let text = (clause.role != Role::Library).then(|| self.show(goal));
        watch.running = Some(self.at);
        watch.is_same_goal = self.at.goal.is_variable();
        watch.attempt = Some(self.unbound(&[goal]));
        watch.open(text, site(&clause, self.at.goal), is_last);
    }

    /// Reports the exit of the current goal, and of those that it was the last call of. The
    /// outermost is just before `resume`.
    fn exit(
        &self,
        watch: &mut Watch,
        mut text: Option<String>,
        mut bound: Vec<Binding>,
        frame: u32,
        resume: Address<Instruction>,
    ) {
        while let Some(goal) = watch.current {
            let is_outermost = watch.goals[goal].last_calls == 0;
            if let Some(event) = watch.report(Port::Exit) {
                if is_outermost {
                    text = Some(self.show(self.term(resume.minus(1).goal, frame)));
                }
                (event.is_frame_gone, event.bound) = (text.is_none(), std::mem::take(&mut bound));
                text.take().into_iter().for_each(|text| event.goal = text);
            }
            text = None;
            watch.leave();
            if is_outermost {
                break;
            }
        }
    }

    /// Goes back to the newest choice ahead of the machine, which then finds nothing left to undo.
    fn undo(&mut self, watch: &mut Watch) {
        watch.stage = Stage::Move;
        let Some(&choice) = self.choices.last() else { return };
        for &slot in self.trail[choice.trail as usize..].iter().filter(|&&it| it < choice.slots) {
            if watch.undone.len() < MOST_BINDINGS {
                let frame = self.frames.partition_point(|frame| frame.base <= slot) - 1;
                watch.undone.extend(self.binding(frame as u32, slot - self.frames[frame].base));
            }
        }
        self.restore();
        watch.current = watch.choices.last().and_then(|choice| choice.goal);
        let arguments = &self.saved[choice.saved as usize..];
        match (choice.alternative, watch.current) {
            (Alternative::Branch, _) => self.redo_branch(watch),
            (Alternative::Clauses { .. }, Some(goal)) => {
                watch.attempt = Some(self.unbound(arguments));
                // A head that did not unify is no news.
                if std::mem::take(&mut watch.goals[goal].has_matched) {
                    watch.report(Port::Redo);
                } else {
                    watch.undone.clear();
                }
            }
            (Alternative::Builtin { .. }, _) => {
                watch.is_same_goal = true;
                watch.report(Port::Redo);
            }
            _ => {}
        }
    }

    /// The goal is the whole construct, and the site is where the machine goes on.
    fn redo_branch(&self, watch: &mut Watch) {
        let clause = self.frames[self.frame as usize].clause;
        let Some(clause) = clause.filter(|clause| clause.role != Role::Library) else { return };
        // Each first branch ends with a jump, whose goal is the construct.
        let construct = self.at.minus(1).goal;
        let above = watch.current.map(|goal| &watch.goals[goal]);
        watch.queue.push_back(Event {
            port: Port::Redo,
            goal: self.show(self.term(construct, self.frame)),
            depth: above.map_or(0, |goal| goal.depth) + 1,
            site: site(&clause, construct).or_else(|| above?.site.clone()),
            bound: Vec::new(),
            undone: std::mem::take(&mut watch.undone),
            is_frame_gone: false,
        });
    }

    /// Reports the ports that the last move has reached.
    fn look_back(&self, watch: &mut Watch, has_caught: bool) {
        watch.stage = if self.job.is_some() { Stage::Move } else { Stage::Look };
        let attempt = watch.attempt.take();
        if has_caught {
            while watch.current.is_some() && watch.report(Port::Throw).is_none() {
                watch.leave();
            }
            watch.current = watch.choices.get(self.choices.len()).and_then(|choice| choice.goal);
            watch.is_same_goal = false;
        }
        watch.choices.truncate(self.choices.len());
        if watch.choices.len() < self.choices.len() {
            watch.choices.push(ChoiceNote { goal: watch.current, goals: watch.goals.len() });
        }
        if let (Some(variables), Some(goal)) = (attempt, watch.current)
            && self.next == Next::Proceed
            && !has_caught
        {
            self.after_attempt(watch, goal, variables);
        }
    }

    fn after_attempt(&self, watch: &mut Watch, goal: usize, variables: Vec<(Term, String)>) {
        let mut bound = Vec::new();
        for (term, variable) in variables {
            let value = self.refresh(term);
            if !value.is_variable() || value.age() != term.age() {
                bound.push(Binding { variable, value: self.show(value) });
            }
        }
        watch.goals[goal].has_matched = true;
        let entered = self.frames[self.frame as usize].clause.filter(|it| it.entry() == self.at);
        if let Some(clause) = entered {
            if let Some(head) = clause.head.map(|head| clause.cell(head))
                && (clause.role != Role::Library || !bound.is_empty())
                && let Some(event) = watch.report(Port::Match)
            {
                if clause.role != Role::Library {
                    let own = 0..clause.term.variables.min(MOST_BINDINGS as u32);
                    bound.extend(own.filter_map(|number| self.binding(self.frame, number)));
                    event.site = site(&clause, head);
                }
                (event.goal, event.bound) = (self.show(self.term(head, self.frame)), bound);
            }
        } else if watch.running.is_some_and(|running| running.plus(1) != self.at) {
            // A test has sent the machine to the other branch.
            watch.report(Port::Fail);
            watch.leave();
        } else {
            // A built-in predicate leaves its caller's frame alone, even as the last goal.
            let is_indirect = watch.goals[goal].is_indirect;
            watch.goals[goal].last_calls *= u32::from(is_indirect);
            self.exit(watch, is_indirect.then(|| self.show_call()), bound, self.frame, self.at);
        }
    }
}
