//! Copying a term out of its frames, into one array of cells.

use super::walk::Walk;
use super::{Machine, Outcome, Thrown};
use crate::logic::terms::{Cell, Flat, Term, atom};
use crate::logic::{PIECE, Table};

#[derive(Default)]
pub struct Copier {
    /// The copy goes after any cells that are here already.
    pub flat: Flat,
    scope: Scope,
    walk: Walk,
    parts: Vec<Term>,
    /// From the age of a variable to the number of its copy, once there are many.
    numbers: Table,
}

/// How much of a term to copy.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Scope {
    #[default]
    All,
    /// The control constructs and their goals. A large argument stays where it is, as a part.
    Goals,
    /// Nothing: only the parts are wanted.
    Variables,
}

pub struct Copied {
    /// It is not sealed yet.
    pub flat: Flat,
    /// What each new Var stands for in the original.
    pub parts: Vec<Term>,
}

/// Up to so many variables are looked up one by one.
const FEW: usize = 16;
/// The most cells of an argument that is copied with its goal.
const SMALL: usize = 32;

impl Copier {
    pub fn new(term: Term, scope: Scope) -> Copier {
        Copier { walk: Walk::of(term), scope, ..Copier::default() }
    }

    /// Sets the terms to copy, last first.
    pub fn queue(&mut self, terms: Vec<Term>) {
        self.walk.roots = terms.into();
    }

    /// Does a piece of the work, and tells whether that was all.
    fn advance(&mut self, machine: &mut Machine) -> Result<bool, Thrown> {
        for done in 0..PIECE * 4 {
            let Some(visit) = self.walk.next(machine) else {
                machine.charge(done / 4);
                return Ok(true);
            };
            let term = visit.term;
            let stays = self.scope == Scope::Goals
                && term.is_compound()
                && !visit.is_goal
                && (visit.is_apart || term.num_cells() > SMALL);
            let cell = match self.scope {
                _ if term.is_variable() => self.variable(term),
                _ if stays => self.new_part(term),
                Scope::Variables if !term.needs_context() => continue,
                _ if term.is_compound() && !self.walk.descend(&visit) => {
                    return Err(machine.cyclic_term());
                }
                _ => term.first_cell(),
            };
            if self.scope != Scope::Variables {
                self.flat.push(cell);
            }
        }
        machine.need(self.flat.bytes() + self.walk.bytes() + self.parts.len() * 64)?;
        machine.reserve(&mut self.flat.cells, PIECE * 4)?;
        Ok(false)
    }

    fn new_part(&mut self, term: Term) -> Cell {
        self.parts.push(term);
        self.flat.new_variable(atom::ANONYMOUS)
    }

    fn variable(&mut self, variable: Term) -> Cell {
        let first = self.flat.variables - self.parts.len() as u32;
        let is_it = |part: &Term| part.is_variable() && part.age() == variable.age();
        let next = self.parts.len();
        let place = match self.parts.iter().take(FEW).position(is_it) {
            Some(place) => place,
            None if next < FEW => next,
            None => *self.numbers.entry(variable.age()).or_insert(next as u64) as usize,
        };
        match place == next {
            true => self.new_part(variable),
            false => Cell::variable(atom::ANONYMOUS, first + place as u32),
        }
    }
}

impl Machine<'_> {
    /// Copies a term, and goes on in `then`.
    pub fn copy(
        &mut self,
        term: Term,
        scope: Scope,
        then: fn(&mut Machine, Copied) -> Outcome,
    ) -> Outcome {
        self.finish_copy(Copier::new(term, scope), then)
    }

    pub fn finish_copy(
        &mut self,
        mut copier: Copier,
        then: fn(&mut Machine, Copied) -> Outcome,
    ) -> Outcome {
        self.in_pieces(move |machine| {
            if !copier.advance(machine)? {
                return Ok(None);
            }
            let (flat, parts) =
                (std::mem::take(&mut copier.flat), std::mem::take(&mut copier.parts));
            then(machine, Copied { flat, parts }).map(Some)
        })
    }
}
