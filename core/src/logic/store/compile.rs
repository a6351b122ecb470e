//! From a term to a clause: control constructs become choices and jumps.
//!
//! ```text
//!   ( A ; B )          Try else, A, Jump end, else: B, end:
//!   ( If -> A ; B )    Try else, If, Commit, A, Jump end, else: B, end:
//!   \+ A               as ( A -> fail ; true )
//! ```
//!
//! A condition that only tests, and so binds nothing, needs no choice. Its tests jump to `else`.

use std::cmp::Ordering;
use std::rc::Rc;

use super::{Action, Clause, Database, Instruction, Refusal, Role, deep_key};
use crate::logic::terms::{Address, Cell, Flat, Term, View, atom, children};

struct Compiler<'a> {
    cells: &'a [Cell],
    database: &'a mut Database,
    role: Role,
    code: Vec<Instruction>,
    /// Last first.
    tasks: Vec<Task>,
    /// Each label's place in the code. Until the end, instructions hold labels, not distances.
    labels: Vec<u32>,
}

enum Task {
    Goal(usize, Setting),
    Emit(Action, usize, u32),
    Label(u32),
}

/// What surrounds a goal.
#[derive(Clone, Copy)]
struct Setting {
    /// Within a condition, the place of its `Try`, which is as far as a cut reaches.
    condition: Option<u32>,
    /// The label to go to if it fails.
    otherwise: u32,
    is_last: bool,
}

const NO_LABEL: u32 = u32::MAX;

impl Database {
    pub fn compile(
        &mut self,
        mut term: Flat,
        role: Role,
        source: Option<Rc<str>>,
    ) -> Result<Clause, (Flat, Refusal)> {
        let (head, body) = match role {
            Role::Query | Role::Called => (None, Some(0)),
            _ if term.cells[0].is(atom::NECK, 2) => (Some(1), Some(children(&term.cells, 0).1)),
            _ => (Some(0), None),
        };
        if let Some(head) = head {
            if !matches!(term.cells[head].view(), View::Atom(_) | View::Compound(..)) {
                return Err((term, Refusal::NotCallable(head)));
            }
            mark_first_occurrences(&mut term, head);
        }
        term.cells.shrink_to_fit();
        term.spans.shrink_to_fit();
        let (code, tasks, labels) = Default::default();
        let compiler = Compiler { cells: &term.cells, database: self, role, code, tasks, labels };
        let Some(code) = compiler.compile(body) else {
            return Err((term, Refusal::NotCallable(body.unwrap_or(0))));
        };
        let [head, body] = [head, body].map(|position| position.map(|position| position as u32));
        let mut clause = Clause { term, head, body, code, source, role, deep_key: 0 };
        if let Some(first) = clause.first_argument() {
            clause.deep_key = deep_key(Term::at(first, 0), &mut self.symbols, &Term::at);
        }
        Ok(clause)
    }
}

fn mark_first_occurrences(term: &mut Flat, head: usize) {
    let mut is_seen = vec![false; term.variables as usize];
    let end = head + term.cells[head].num_cells();
    for cell in &mut term.cells[head..end] {
        if cell.is_variable() && !std::mem::replace(&mut is_seen[cell.number() as usize], true) {
            cell.mark_first_occurrence();
        }
    }
}

impl Compiler<'_> {
    fn compile(mut self, body: Option<usize>) -> Option<Box<[Instruction]>> {
        // A query's frame has the answer, so no call may take its place.
        let is_last = self.role != Role::Query;
        let setting = Setting { condition: None, otherwise: NO_LABEL, is_last };
        self.tasks.extend(body.map(|body| Task::Goal(body, setting)));
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Goal(position, setting) => self.goal(position, setting)?,
                Task::Emit(action, position, label) => self.emit(action, position, label),
                Task::Label(label) => self.labels[label as usize] = self.code.len() as u32,
            }
        }
        self.emit(if is_last { Action::Exit } else { Action::Answer }, 0, NO_LABEL);
        for (place, instruction) in (0..).zip(&mut self.code) {
            let target = self.labels.get(instruction.distance as usize);
            instruction.distance = target.map_or(0, |target| target - place);
            if let Action::Commit { back }
            | Action::CutCondition { back }
            | Action::SoftCommit { back } = &mut instruction.action
            {
                *back = place - *back;
            }
        }
        Some(self.code.into())
    }

    fn emit(&mut self, action: Action, position: usize, label: u32) {
        let goal = Address::within(self.cells, position);
        let leaves = matches!(
            action,
            Action::Exit
                | Action::Call { is_last: true, .. }
                | Action::CallVariable { is_last: true }
        );
        if leaves && self.role == Role::Called {
            self.code.push(Instruction { action: Action::LiftBarrier, goal, distance: NO_LABEL });
        }
        self.code.push(Instruction { action, goal, distance: label });
    }

    fn new_label(&mut self) -> u32 {
        self.labels.push(0);
        self.labels.len() as u32 - 1
    }

    fn link(&mut self, goal: Cell) -> u32 {
        self.database.link(goal, self.role == Role::Library)
    }

    fn goal(&mut self, position: usize, setting: Setting) -> Option<()> {
        let (cell, is_last) = (self.cells[position], setting.is_last);
        let mut compare = |ordering, is_wanted| Action::Compare {
            predicate: self.link(cell),
            ordering,
            is_wanted,
        };
        let action = match cell.view() {
            View::Compound(atom::LESS, 2) => compare(Ordering::Less, true),
            View::Compound(atom::AT_LEAST, 2) => compare(Ordering::Less, false),
            View::Compound(atom::GREATER, 2) => compare(Ordering::Greater, true),
            View::Compound(atom::AT_MOST, 2) => compare(Ordering::Greater, false),
            View::Compound(atom::SAME, 2) => compare(Ordering::Equal, true),
            View::Compound(atom::DIFFERENT, 2) => compare(Ordering::Equal, false),
            View::Compound(atom::IS, 2) => Action::Evaluate { predicate: self.link(cell) },
            View::Compound(atom::EQUALS, 2) => Action::Unify,
            View::Compound(atom::COMMA, 2) => {
                let (first, second) = children(self.cells, position);
                self.tasks.push(Task::Goal(second, setting));
                self.tasks.push(Task::Goal(first, Setting { is_last: false, ..setting }));
                return Some(());
            }
            _ if cell.is_control() => {
                self.branch(position, setting);
                return Some(());
            }
            View::Atom(atom::TRUE) => return Some(()),
            View::Atom(atom::FAIL | atom::FALSE) => Action::Fail,
            View::Atom(atom::CUT) => {
                setting.condition.map_or(Action::Cut, |back| Action::CutCondition { back })
            }
            View::Variable => Action::CallVariable { is_last },
            View::Atom(_) | View::Compound(..) => {
                Action::Call { predicate: self.link(cell), is_last }
            }
            _ => return None,
        };
        self.emit(action, position, setting.otherwise);
        Some(())
    }

    fn branch(&mut self, position: usize, setting: Setting) {
        let cells = self.cells;
        let is_arrow =
            |at: usize| cells[at].is(atom::ARROW, 2) || cells[at].is(atom::SOFT_ARROW, 2);
        let fail = || Some(Task::Emit(Action::Fail, position, NO_LABEL));
        let (first, second) = children(cells, position);
        let (mut is_soft, mut condition) = (false, None);
        let mut split_arrow = |arrow: usize| {
            let (test, then) = children(cells, arrow);
            (is_soft, condition) = (cells[arrow].name() == atom::SOFT_ARROW, Some(test));
            Some(Task::Goal(then, setting))
        };
        let (then, otherwise) = if cells[position].name() == atom::NOT {
            condition = Some(first);
            (fail(), None)
        } else if is_arrow(position) {
            (split_arrow(position), fail())
        } else if is_arrow(first) {
            (split_arrow(first), Some(Task::Goal(second, setting)))
        } else {
            (Some(Task::Goal(first, setting)), Some(Task::Goal(second, setting)))
        };

        let (other_branch, end) = (self.new_label(), self.new_label());
        self.tasks.push(Task::Label(end));
        self.tasks.extend(otherwise);
        self.tasks.push(Task::Label(other_branch));
        self.tasks.push(Task::Emit(Action::Jump, position, end));
        self.tasks.extend(then);

        let mut inside = Setting { condition: None, otherwise: NO_LABEL, is_last: false };
        if condition.is_some_and(|condition| self.only_tests(condition)) {
            inside.otherwise = other_branch;
        } else {
            let back = self.code.len() as u32;
            inside.condition = Some(back);
            self.emit(Action::Try, position, other_branch);
            let commit =
                if is_soft { Action::SoftCommit { back } } else { Action::Commit { back } };
            self.tasks.extend(condition.map(|_| Task::Emit(commit, position, NO_LABEL)));
        }
        self.tasks.extend(condition.map(|condition| Task::Goal(condition, inside)));
    }

    fn only_tests(&self, mut position: usize) -> bool {
        while self.cells[position].is(atom::COMMA, 2) {
            let (first, second) = children(self.cells, position);
            if !self.database.is_test(self.cells[first]) {
                return false;
            }
            position = second;
        }
        self.database.is_test(self.cells[position])
    }
}
