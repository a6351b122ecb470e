//! A clause: its cells, which all its uses share, and the order in which its goals are to run.

use std::cmp::Ordering;
use std::rc::Rc;

use crate::logic::terms::{Address, Cell, Flat, Span, position_in};

pub struct Clause {
    /// `Head :- Body`, or a fact, or the goal of a query or of `call/1`.
    pub term: Flat,
    /// The positions of the head and of the body among the cells.
    pub head: Option<u32>,
    pub body: Option<u32>,
    /// It is never empty, and no path runs off its end.
    pub code: Box<[Instruction]>,
    /// The whole text that the term's spans lie in.
    pub source: Option<Rc<str>>,
    pub role: Role,
    /// The [deep key](super::deep_key) of its first argument.
    pub deep_key: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A clause of the user's.
    Program,
    /// A clause of `library.pl`. Its goals mean the library's predicates, whatever the user defines.
    Library,
    Query,
    /// A goal with control constructs, made for one `call/1`.
    Called,
}

/// The goals stay in their cells. Instructions only replace the control constructs around them.
#[derive(Clone, Copy)]
pub struct Instruction {
    pub action: Action,
    pub goal: Address<Cell>,
    /// For a `Try` or a `Jump`, how far ahead its target is. For a test in a condition, how far
    /// ahead to go on if it fails; 0 is to backtrack.
    pub distance: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Action {
    /// Calls the predicate with this number.
    Call {
        predicate: u32,
        is_last: bool,
    },
    /// Calls the goal that a variable is bound to.
    CallVariable {
        is_last: bool,
    },
    Unify,
    /// `is/2`. It calls the predicate only if the arithmetic is not quick.
    Evaluate {
        predicate: u32,
    },
    /// Likewise an arithmetic comparison, which wants this ordering or any but this.
    Compare {
        predicate: u32,
        ordering: Ordering,
        is_wanted: bool,
    },
    Cut,
    Fail,
    Jump,
    /// Makes a choice that leads to the other branch.
    Try,
    /// A condition has succeeded: drops the choice of the `Try` so far back, and all newer ones.
    Commit {
        back: u32,
    },
    /// A cut within a condition: drops only the newer ones.
    CutCondition {
        back: u32,
    },
    /// For `*->`: drops only that choice.
    SoftCommit {
        back: u32,
    },
    /// Drops the barrier of `call/1`, if it is the newest choice.
    LiftBarrier,
    Exit,
    Answer,
}

impl Action {
    /// Does it run the instruction's goal? For the others, that is the construct that they are of.
    pub fn runs_goal(self) -> bool {
        use Action::{Call, CallVariable, Compare, Evaluate, Unify};
        matches!(self, Call { .. } | CallVariable { .. } | Unify | Evaluate { .. } | Compare { .. })
    }
}

impl Clause {
    pub fn cell(&self, position: u32) -> Address<Cell> {
        Address::within(&self.term.cells, position as usize)
    }

    pub fn entry(&self) -> Address<Instruction> {
        Address::within(&self.code, 0)
    }

    /// The instructions from `at` on, which is one of its own or their end.
    pub fn code_from(&self, at: Address<Instruction>) -> &[Instruction] {
        let done = at.bits().wrapping_sub(self.entry().bits()) as usize / size_of::<Instruction>();
        self.code.get(done..).unwrap_or(&self.code)
    }

    pub fn first_argument(&self) -> Option<Address<Cell>> {
        let head = self.cell(self.head?);
        head.is_compound().then(|| head.plus(1))
    }

    /// Where in the source the term at `address` was written.
    pub fn span_of(&self, address: Address<Cell>) -> Option<Span> {
        self.term.spans.get(position_in(&self.term.cells, address.bits())?).copied()
    }

    pub fn bytes(&self) -> usize {
        size_of::<Clause>() + self.term.bytes() + size_of_val(&*self.code)
    }
}
