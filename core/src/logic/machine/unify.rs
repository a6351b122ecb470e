//! Unification.
//!
//! The order in which pairs are unified makes no difference. So a long unification sets the rest of
//! its pairs aside and says that it has succeeded so far. They are finished before the next goal.

use super::{Machine, Thrown};
use crate::logic::PIECE;
use crate::logic::terms::{Address, Cell, Term, tag};

/// The quick ways recurse only so far into a head, and into other terms, and only into compounds of
/// so many arguments.
const HEAD_DEPTH: u32 = 8;
const QUICK_DEPTH: u32 = 4;
const QUICK_ARITY: u32 = 6;

impl Machine<'_> {
    /// Neither term may be a variable that has been bound.
    #[inline(never)]
    pub fn unify(&mut self, left: Term, right: Term) -> bool {
        if !self.unify_pair(left, right, QUICK_DEPTH) {
            self.unification.clear();
            return false;
        }
        self.unification.is_empty() || self.job.is_some() || self.unify_arguments()
    }

    #[inline(never)]
    fn unify_arguments(&mut self) -> bool {
        self.unify_some()
            .unwrap_or_else(|| self.set_aside(Box::new(|machine| machine.continue_unifying())))
    }

    /// Does a piece of what has been set aside, if anything has.
    pub fn continue_unifying(&mut self) -> Result<Option<bool>, Thrown> {
        let has_unified = self.unify_some();
        if has_unified.is_none() {
            self.need(self.unification.bytes())?;
        }
        Ok(has_unified)
    }

    fn unify_some(&mut self) -> Option<bool> {
        for done in 0..PIECE * 4 {
            let pair = self.unification.next().map(|pair| self.fetch(pair));
            if pair.is_none_or(|(left, right)| !self.unify_pair(left, right, 0)) {
                self.unification.clear();
                self.charge(done / 4);
                return Some(pair.is_none());
            }
        }
        None
    }

    /// Leaves what lies deeper than `depth` for later.
    #[inline(always)]
    fn unify_pair(&mut self, left: Term, right: Term, depth: u32) -> bool {
        match (left.is_variable(), right.is_variable()) {
            (true, true) if left.age() == right.age() => {}
            (true, true) if left.age() < right.age() => self.bind(right, left),
            (true, _) => self.bind(left, right),
            (_, true) => self.bind(right, left),
            _ if left.is_compound() && right.is_compound() => {
                if left.functor() != right.functor() {
                    return false;
                }
                if depth > 0 && left.arity() <= QUICK_ARITY {
                    let (first, second) = (left.address(), right.address());
                    return self.unify_each(first, left.context, second, right.context, depth - 1);
                }
                self.unification.descend(left, right);
            }
            _ if left.is_compound() || right.is_compound() => {
                return (left.tag() == tag::STRING || right.tag() == tag::STRING)
                    && self.unify_with_string(left, right);
            }
            _ => return left.is_same_constant(right.cell),
        }
        true
    }

    fn unify_each(
        &mut self,
        left: Address<Cell>,
        left_context: u32,
        right: Address<Cell>,
        right_context: u32,
        depth: u32,
    ) -> bool {
        let end = left.plus(left.num_cells());
        let (mut left, mut right) = (left.plus(1), right.plus(1));
        while left != end {
            if !self.unify_pair(
                self.term(left, left_context),
                self.term(right, right_context),
                depth,
            ) {
                return false;
            }
            (left, right) = (left.plus(left.num_cells()), right.plus(right.num_cells()));
        }
        true
    }

    #[inline(never)]
    fn unify_with_string(&mut self, left: Term, right: Term) -> bool {
        let (left, right) = (self.unfold(left), self.unfold(right));
        self.unify_pair(left, right, 0)
    }

    /// Unifies the arguments of the call with those of a head, whose frame is new.
    #[inline(always)]
    pub(super) fn unify_head(&mut self, head: Address<Cell>, frame: u32) -> bool {
        let (base, mut pattern) = (self.slot_number(frame, 0), head.plus(1));
        for position in 0..head.arity() as usize {
            let query = &mut *self.query;
            let argument = &query.arguments[position];
            if pattern.is_first_occurrence() {
                query.slots[base + pattern.number() as usize] = *argument;
            } else {
                let argument = query.refresh(*argument);
                if !self.match_pattern(pattern, argument, frame, HEAD_DEPTH) {
                    return false;
                }
            }
            pattern = pattern.plus(pattern.num_cells());
        }
        true
    }

    #[inline(always)]
    fn match_pattern(
        &mut self,
        pattern: Address<Cell>,
        term: Term,
        frame: u32,
        depth: u32,
    ) -> bool {
        if pattern.is_variable() {
            let value = self.value_of(frame, pattern.number());
            if term.is_variable() && !value.is_variable() {
                self.bind(term, value);
                return true;
            }
            self.unify(value, term)
        } else if term.is_variable() {
            self.bind(term, Term::at(pattern, frame));
            true
        } else if pattern.is_compound() && term.is_compound() {
            pattern.functor() == term.functor()
                && self.match_arguments(pattern, term.address(), term.context, frame, depth)
        } else if pattern.is_compound() || term.is_compound() {
            self.match_string(pattern, term, frame)
        } else {
            pattern.is_same_constant(term.cell)
        }
    }

    fn match_arguments(
        &mut self,
        pattern: Address<Cell>,
        compound: Address<Cell>,
        context: u32,
        frame: u32,
        depth: u32,
    ) -> bool {
        if depth == 0 {
            return self.unify(Term::at(pattern, frame), Term::at(compound, context));
        }
        let base = self.slot_number(frame, 0);
        let (end, mut pattern) = (pattern.plus(pattern.num_cells()), pattern.plus(1));
        let mut argument = compound.plus(1);
        while pattern != end {
            let term = self.term(argument, context);
            if pattern.is_first_occurrence() {
                self.slots[base + pattern.number() as usize] = term;
            } else if !self.match_pattern(pattern, term, frame, depth - 1) {
                return false;
            }
            pattern = pattern.plus(pattern.num_cells());
            argument = argument.plus(argument.num_cells());
        }
        true
    }

    /// One of the two is a compound, so the other has to be a string. Taking a character from it
    /// needs nothing of the heap.
    #[inline(never)]
    fn match_string(&mut self, pattern: Address<Cell>, term: Term, frame: u32) -> bool {
        let (Some(ours), Some(theirs)) = (self.split(Term::at(pattern, frame)), self.split(term))
        else {
            return false;
        };
        self.unify(ours.0, theirs.0) && self.unify(self.refresh(ours.1), self.refresh(theirs.1))
    }
}
