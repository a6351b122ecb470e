//! The standard order of terms, and sorting by it.

use std::cmp::Ordering;

use super::walk::Pairs;
use super::{Machine, Number, Outcome, Thrown};
use crate::logic::PIECE;
use crate::logic::terms::{Term, tag};

/// A merge sort that can pause anywhere, even within one comparison.
struct Sort {
    keys: Vec<Term>,
    keeps_duplicates: bool,
    /// Positions among the keys, in sorted runs that each end with [`END`].
    from: Vec<u32>,
    to: Vec<u32>,
    /// How far the two runs that are being merged have been taken.
    left: usize,
    right: usize,
    pairs: Pairs,
}

const END: u32 = u32::MAX;

impl Machine<'_> {
    /// Compares the first two arguments from `first` on, and goes on in `then`.
    pub fn compare_arguments(
        &mut self,
        first: usize,
        then: fn(&mut Machine, Ordering) -> Outcome,
    ) -> Outcome {
        let mut pairs = Pairs::default();
        let ordering =
            self.compare_pair(self.arguments[first], self.arguments[first + 1], &mut pairs);
        if pairs.is_empty() {
            return then(self, ordering);
        }
        self.in_pieces(move |machine| {
            let mut effort = PIECE * 4;
            let ordering = machine.continue_comparing(&mut pairs, &mut effort)?;
            machine.charge(PIECE - effort / 4);
            ordering.map(|ordering| then(machine, ordering)).transpose()
        })
    }

    /// Leaves the arguments of two compounds in `pairs`, and calls the two equal so far.
    fn compare_pair(&mut self, mut left: Term, mut right: Term, pairs: &mut Pairs) -> Ordering {
        if let (Some(left), Some(right)) = (left.as_integer(), right.as_integer()) {
            return left.cmp(&right);
        }
        let class = |term: Term| match term.tag() {
            tag::VAR => 0,
            tag::INTEGER | tag::DOUBLE => 1,
            _ => 2 + u8::from(term.has_arguments()),
        };
        match (class(left), class(right)) {
            (0, 0) => left.age().cmp(&right.age()),
            (1, 1) => Number::standard_order(left.cell, right.cell),
            (3, 3) if !left.is_compound() && !right.is_compound() => {
                left.as_string().cmp(&right.as_string())
            }
            (2, 2) | (3, 3) => {
                if left.tag() == tag::STRING || right.tag() == tag::STRING {
                    (left, right) = (self.unfold(left), self.unfold(right));
                }
                if left.functor() != right.functor() {
                    let rank = |term: Term| (term.arity(), self.database.symbols.text(term.name()));
                    return rank(left).cmp(&rank(right));
                }
                if left.is_compound() {
                    pairs.descend(left, right);
                }
                Ordering::Equal
            }
            (left, right) => left.cmp(&right),
        }
    }

    fn continue_comparing(
        &mut self,
        pairs: &mut Pairs,
        effort: &mut usize,
    ) -> Result<Option<Ordering>, Thrown> {
        while *effort > 0 || pairs.is_empty() {
            *effort = effort.saturating_sub(1);
            let pair = pairs.next().map(|pair| self.fetch(pair));
            let ordering = pair.map(|(left, right)| self.compare_pair(left, right, pairs));
            if ordering != Some(Ordering::Equal) {
                pairs.clear();
                return Ok(Some(ordering.unwrap_or(Ordering::Equal)));
            }
        }
        self.need(pairs.bytes())?;
        Ok(None)
    }

    /// Unifies the second argument with the list of `items`, in the order of their `keys`.
    pub fn sort(&mut self, items: Vec<Term>, keys: Vec<Term>, keeps_duplicates: bool) -> Outcome {
        let from = (0..keys.len() as u32).flat_map(|position| [position, END]).collect();
        let (to, pairs) = Default::default();
        let mut sort = Sort { keys, keeps_duplicates, from, to, left: 0, right: 2, pairs };
        self.in_pieces(move |machine| {
            if !sort.advance(machine)? {
                return Ok(None);
            }
            let sorted: Vec<_> =
                sort.from.iter().map_while(|&at| items.get(at as usize)).copied().collect();
            let list = machine.build_list(&sorted);
            Ok(Some(machine.unify(machine.arguments[1], list)))
        })
    }
}

impl Sort {
    /// Does a piece of the work, and tells whether `from` is now one run.
    fn advance(&mut self, machine: &mut Machine) -> Result<bool, Thrown> {
        let mut effort = PIECE * 4;
        while effort > 0 {
            let item = |position: usize| self.from.get(position).copied().unwrap_or(END);
            let (left, right) = (item(self.left), item(self.right));
            if self.to.is_empty() && self.right >= self.from.len() {
                machine.charge(PIECE - effort / 4);
                return Ok(true);
            }
            let mut ordering = if right == END { Ordering::Less } else { Ordering::Greater };
            if left != END && right != END {
                if self.pairs.is_empty() {
                    let (left, right) = (self.keys[left as usize], self.keys[right as usize]);
                    ordering = machine.compare_pair(left, right, &mut self.pairs);
                }
                if !self.pairs.is_empty() {
                    match machine.continue_comparing(&mut self.pairs, &mut effort)? {
                        Some(found) => ordering = found,
                        None => break,
                    }
                }
            }
            effort = effort.saturating_sub(1);
            match ordering {
                _ if left == END && right == END => self.next_runs(),
                Ordering::Equal if !self.keeps_duplicates => self.right += 1,
                Ordering::Greater => {
                    self.to.push(right);
                    self.right += 1;
                }
                _ => {
                    self.to.push(left);
                    self.left += 1;
                }
            }
        }
        Ok(false)
    }

    fn next_runs(&mut self) {
        self.to.push(END);
        self.left = self.right + 1;
        if self.left >= self.from.len() {
            std::mem::swap(&mut self.from, &mut self.to);
            self.to.clear();
            self.left = 0;
        }
        let length = self.from[self.left..].iter().take_while(|&&item| item != END).count();
        self.right = self.left + length + 1;
    }
}
