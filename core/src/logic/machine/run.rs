//! The machine's loop: run an instruction, call a predicate, or backtrack.

use std::rc::Rc;

use super::frames::Slots;
use super::{Alternative, Copier, Machine, Next, Outcome, Progress, Purpose, Thrown};
use crate::logic::PIECE;
use crate::logic::builtins::Kind;
use crate::logic::store::{Action, Clause, Definition, Instruction, Role, deep_key};
use crate::logic::terms::{Address, Cell, Flat, Term, atom};

/// A call of `callee` whose arguments are ready.
struct Call {
    is_last: bool,
    distance: u32,
    newest_context: u32,
}

impl Machine<'_> {
    /// Returns how much it has done.
    pub(super) fn piece(&mut self) -> usize {
        if self.watch.is_some() {
            return self.watched_piece();
        }
        self.advance(false)
    }

    /// Goes on to the end of this piece of work, or just by one move. The pieces are the same
    /// either way, so collections come at the same points.
    pub(super) fn advance(&mut self, is_one_move: bool) -> usize {
        if self.next == Next::Rest {
            return 0;
        }
        if self.job.is_some() {
            self.continue_job();
            return PIECE;
        }
        if !self.refuel() {
            return PIECE;
        }
        let fuel = self.fuel;
        self.pause_below = if is_one_move { i64::MAX } else { 0 };
        self.spend_fuel();
        (fuel - self.fuel) as usize
    }

    /// Begins a new piece, if the last is used up. Returns false if memory has run out.
    pub(super) fn refuel(&mut self) -> bool {
        if self.fuel >= 0 || self.next == Next::Rest {
            return true;
        }
        self.make_room().map_err(|thrown| self.throw(thrown)).is_ok()
    }

    #[inline(never)]
    fn spend_fuel(&mut self) {
        loop {
            let call = match self.next {
                Next::Proceed => self.step(),
                Next::Call => {
                    self.next = Next::Proceed;
                    Some(Call {
                        is_last: false,
                        distance: 0,
                        newest_context: self.newest_context(),
                    })
                }
                Next::Backtrack => {
                    self.backtrack();
                    None
                }
                Next::Rest => return,
            };
            if let Some(call) = call {
                self.call(call);
            }
            self.fuel -= 1;
            if self.fuel < self.pause_below {
                return;
            }
        }
    }

    /// Runs an instruction, up to the call if it has to make one.
    #[inline(always)]
    fn step(&mut self) -> Option<Call> {
        let (running, frame) = (self.at, self.frame);
        let Instruction { ref action, goal, distance } = *running;
        self.at = running.plus(1);
        let (predicate, is_last) = 'call: {
            match *action {
                Action::Call { predicate, is_last } => break 'call (predicate, is_last),
                Action::CallVariable { is_last } => self.call_variable(goal, is_last),
                Action::Unify => {
                    let first = goal.plus(1);
                    let second = first.plus(first.num_cells());
                    self.unify_or_fail(self.term(first, frame), self.term(second, frame));
                }
                Action::Evaluate { predicate } => {
                    let target = goal.plus(1);
                    match self.evaluate_quickly(target.plus(target.num_cells()), frame) {
                        Some(value) => self.unify_or_fail(self.term(target, frame), value.into()),
                        None => break 'call (predicate, false),
                    }
                }
                Action::Compare { predicate, ordering, is_wanted } => {
                    match self.compare_quickly(goal, frame) {
                        Some(found) if (found == ordering) == is_wanted => {}
                        Some(_) => self.fail(distance),
                        None => break 'call (predicate, false),
                    }
                }
                Action::Cut => self.cut(self.frames[frame as usize].generation),
                Action::Fail => self.fail(0),
                Action::Jump => self.at = running.plus(distance as usize),
                Action::Try => {
                    self.push_choice(Alternative::Branch, running.plus(distance as usize))
                }
                Action::Commit { back } => self.drop_choices(self.choice_of_try(running, back)),
                Action::CutCondition { back } => {
                    self.drop_choices(self.choice_of_try(running, back) + 1);
                }
                Action::SoftCommit { back } => self.soft_commit(running, back),
                Action::LiftBarrier => self.lift_barrier(),
                Action::Exit => {
                    self.leave_frame();
                    self.query.release_frames(self.query.frame + 1);
                }
                Action::Answer => self.answer(),
            }
            return None;
        };
        let newest_context = self.fetch_arguments(goal, frame);
        self.callee = self.database.predicates[predicate as usize].target;
        Some(Call { is_last, distance, newest_context })
    }

    /// Returns the newest frame that they refer to.
    #[inline(always)]
    fn fetch_arguments(&mut self, goal: Address<Cell>, context: u32) -> u32 {
        let query = &mut *self.query;
        query.arguments.resize(goal.arity() as usize, Term::EMPTY);
        let (mut address, mut newest) = (goal.plus(1), 0);
        let slots = Slots::new(&query.frames, &query.slots, context);
        for argument in &mut query.arguments {
            *argument = slots.term(address);
            newest = newest.max(argument.context);
            address = address.plus(address.num_cells());
        }
        newest
    }

    /// Makes a goal's arguments those of the call that is being made.
    pub fn take_arguments(&mut self, goal: Term) {
        match goal.is_compound() {
            true => _ = self.fetch_arguments(goal.address(), goal.context),
            false => self.arguments.clear(),
        }
    }

    #[inline(always)]
    fn leave_frame(&mut self) {
        let frame = &self.frames[self.frame as usize];
        (self.frame, self.at) = (frame.parent, frame.resume);
    }

    /// The goal has failed. A test in a condition has a `distance` to the other branch.
    #[inline(always)]
    fn fail(&mut self, distance: u32) {
        match distance {
            0 => self.next = Next::Backtrack,
            _ => self.at = self.at.plus(distance as usize - 1),
        }
    }

    #[inline(always)]
    fn unify_or_fail(&mut self, left: Term, right: Term) {
        if left.is_variable() && !right.is_variable() {
            self.bind(left, right);
        } else if !self.unify(left, right) {
            self.next = Next::Backtrack;
        }
    }

    #[inline(always)]
    fn call(&mut self, Call { is_last, distance, newest_context }: Call) {
        match self.database.predicates[self.callee as usize].definition {
            Definition::Clauses(_) => {
                if is_last {
                    self.leave_frame();
                }
                self.release_before_call(newest_context);
                self.first_clause(Purpose::Run);
            }
            Definition::Builtin(builtin) => {
                if is_last && builtin.kind == Kind::Calls {
                    self.leave_frame();
                }
                let outcome = (builtin.run)(self);
                self.conclude(outcome, distance);
            }
            Definition::Unknown => {
                let thrown = self.unknown_procedure();
                self.conclude(Err(thrown), 0);
            }
        }
    }

    #[inline(never)]
    fn call_variable(&mut self, goal: Address<Cell>, is_last: bool) {
        self.arguments = vec![self.term(goal, self.frame)];
        self.callee = self.database.resolve(Cell::compound(atom::CALL, 1));
        self.next = Next::Call;
        if is_last {
            self.leave_frame();
        }
    }

    /// Acts on what a built-in predicate has come to.
    #[inline]
    pub(super) fn conclude(&mut self, outcome: Outcome, distance: u32) {
        match outcome {
            Ok(true) => self.otherwise = distance,
            Ok(false) => self.fail(distance),
            Err(thrown) => self.throw(thrown),
        }
    }

    /// Starts on the clauses of `callee`, for `clause/2` or `retract/1`.
    pub fn read_clauses(&mut self, purpose: Purpose) {
        self.query.release_before_call(self.query.newest_context());
        self.first_clause(purpose);
    }

    /// It makes a choice only if a second clause may match.
    #[inline(always)]
    fn first_clause(&mut self, purpose: Purpose) {
        let (predicate, query) = (self.query.callee, &mut *self.query);
        let first = query.arguments.first();
        let (mut clauses, mut deep) = (self.database.clauses(predicate), 0);
        if clauses.wants_deep_key()
            && let Some(&first) = first.filter(|first| first.has_arguments())
        {
            let fetch = |address, context| query.term(address, context);
            deep = deep_key(first, &mut self.database.symbols, &fetch);
            clauses = self.database.clauses(predicate);
        }
        let mut cursor = clauses.search(first.map_or(0, |first| first.key()), deep);
        if !cursor.has_more() {
            return query.next = Next::Backtrack;
        }
        let (entry, generation) = (cursor.entry(), query.generation);
        clauses.advance(&mut cursor);
        if cursor.has_more() {
            query.push_retry(Alternative::Clauses { predicate, cursor, purpose });
            if clauses.is_dynamic {
                clauses.open();
            }
        }
        let clause = clauses.clause(entry);
        if clauses.is_dynamic {
            query.heap.hold_clause(clause, query.generation);
        }
        let clause = Address::of(&**clause);
        self.enter(clause, generation, purpose, entry);
    }

    /// Goes on to the next clause of the newest choice. The last one takes the choice away.
    #[inline(always)]
    pub(super) fn retry_clauses(&mut self) {
        let query = &mut *self.query;
        let Some(choice) = query.choices.last_mut() else { return };
        let Alternative::Clauses { predicate, ref mut cursor, purpose } = choice.alternative else {
            return;
        };
        let (clauses, entry) = (self.database.clauses(predicate), cursor.entry());
        clauses.advance(cursor);
        let (clause, generation) = (clauses.clause(entry), choice.generation - 1);
        if clauses.is_dynamic {
            query.heap.hold_clause(clause, query.generation);
        }
        let clause = Address::of(&**clause);
        query.callee = predicate;
        if !cursor.has_more() {
            self.pop_choice();
        }
        self.enter(clause, generation, purpose, entry);
    }

    #[inline(never)]
    fn enter(&mut self, clause: Address<Clause>, generation: u64, purpose: Purpose, entry: u32) {
        let frame = self.push_frame(Some(clause), clause.term.variables, generation);
        if !self.unify_head(clause.cell(clause.head.unwrap_or(0)), frame) {
            self.next = Next::Backtrack;
        } else if purpose == Purpose::Run {
            (self.frame, self.at) = (frame, clause.entry());
        } else {
            self.read_body(clause, frame, (purpose == Purpose::Retract).then_some(entry));
        }
    }

    #[inline(never)]
    fn read_body(&mut self, clause: Address<Clause>, frame: u32, entry_to_erase: Option<u32>) {
        let body = clause.body.map(|body| self.term(clause.cell(body), frame));
        let wanted = self.refresh(self.arguments[self.arguments.len() - 1]);
        if !self.unify(wanted, body.unwrap_or(Term::atom(atom::TRUE))) {
            return self.next = Next::Backtrack;
        }
        let Some(entry) = entry_to_erase else { return };
        let outcome = self.in_pieces(move |machine| {
            let has_unified = machine.continue_unifying()?;
            if has_unified == Some(true) {
                let freed = machine.database.clauses(machine.query.callee).erase(entry, &clause);
                machine.database.clause_bytes -= freed;
            }
            Ok(has_unified)
        });
        self.conclude(outcome, 0);
    }

    /// Runs a goal with control constructs, behind a barrier. `parts` fill its first slots.
    pub fn call_compiled(&mut self, goal: Flat, parts: &[Term]) -> Outcome {
        let clause = match self.database.compile(goal, Role::Called, None) {
            Ok(clause) => Rc::new(clause),
            Err(_) => return Err(self.type_error("callable", self.arguments[0])),
        };
        let query = &mut *self.query;
        query.release_before_call(query.newest_context());
        query.push_choice(Alternative::Barrier, query.at);
        query.heap.hold_clause(&clause, query.generation);
        let (address, first) = (Address::of(&*clause), query.slots.len());
        query.frame = query.push_frame(Some(address), clause.term.variables, query.generation);
        query.at = clause.entry();
        query.slots[first..][..parts.len()].copy_from_slice(parts);
        Ok(true)
    }

    #[inline(never)]
    fn lift_barrier(&mut self) {
        let generation = self.frames[self.frame as usize].generation;
        if self.choices.last().is_some_and(|choice| choice.generation == generation) {
            self.drop_choices(self.choices.len() - 1);
        }
    }

    /// The choice may have newer ones above it, so it is emptied rather than removed. The condition
    /// comes here again for each further solution.
    #[inline(never)]
    fn soft_commit(&mut self, running: Address<Instruction>, back: u32) {
        match self.choice_of_try(running, back) {
            newest if newest + 1 == self.choices.len() => self.drop_choices(newest),
            buried => self.choices[buried].alternative = Alternative::Spent,
        }
    }

    #[inline(never)]
    fn answer(&mut self) {
        let mut copier = Copier::default();
        let count = self.goal.term.variables;
        copier.flat.push(Cell::compound(atom::QUESTION, count));
        copier.queue((0..count).rev().map(|number| self.value_of(0, number)).collect());
        self.callee = u32::MAX;
        let outcome = self.finish_copy(copier, |machine, mut copied| {
            copied.flat.seal();
            machine.result = Some(Progress::Answer(copied.flat));
            machine.pause_below = i64::MAX;
            Ok(false)
        });
        self.conclude(outcome, 0);
    }

    /// Ends the query, and frees all but its first frame.
    #[inline(never)]
    pub fn end(&mut self, result: Option<Progress>) {
        self.drop_choices(0);
        let query = &mut *self.query;
        query.frames = vec![query.frames[0]];
        query.slots = vec![Term::EMPTY; query.goal.term.variables as usize];
        (query.choices, query.saved, query.trail, query.heap) = Default::default();
        (query.arguments, query.bags, query.job, query.unification) = Default::default();
        (query.frame, query.at, query.next) = (0, query.goal.entry(), Next::Rest);
        query.result = result;
    }

    /// Calls `work` until it says whether the goal has succeeded, with a pause after each call but
    /// the last. Nothing else happens to the query meanwhile.
    #[inline(always)]
    pub fn in_pieces(
        &mut self,
        mut work: impl FnMut(&mut Machine) -> Result<Option<bool>, Thrown> + 'static,
    ) -> Outcome {
        self.job = None;
        Ok(work(self)?.unwrap_or_else(|| self.set_aside(Box::new(work))))
    }

    pub(super) fn set_aside(&mut self, job: super::Job) -> bool {
        (self.job, self.otherwise, self.pause_below) = (Some(job), 0, i64::MAX);
        true
    }

    fn continue_job(&mut self) {
        let Some(mut job) = self.job.take() else { return };
        if self.next == Next::Backtrack {
            // Another part of the same unification has failed already.
            return self.unification = Default::default();
        }
        match job(self).transpose() {
            Some(outcome) => self.conclude(outcome, self.otherwise),
            None => self.job = Some(job),
        }
    }
}
