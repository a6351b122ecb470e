//! The predicates that are written in Rust. Each finds its arguments in the machine.

mod atoms;
mod clauses;
mod control;
mod format;
mod output;
mod terms;

use super::machine::{Machine, Outcome, Thrown};
use super::terms::{Term, View};

pub struct Builtin {
    pub name: &'static str,
    pub arity: u32,
    pub kind: Kind,
    /// It is not one of ISO Prolog's, so a program may define its own.
    pub is_open: bool,
    pub run: fn(&mut Machine) -> Outcome,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Plain,
    /// It binds nothing and leaves no choice.
    Test,
    /// It calls a goal in its own place, so it can be a last call.
    Calls,
}

pub fn all() -> impl Iterator<Item = &'static Builtin> {
    [control::ALL, terms::ALL, atoms::ALL, clauses::ALL, output::ALL].into_iter().flatten()
}

const fn fixed(name: &'static str, arity: u32, run: fn(&mut Machine) -> Outcome) -> Builtin {
    Builtin { name, arity, kind: Kind::Plain, is_open: false, run }
}

const fn open(name: &'static str, arity: u32, run: fn(&mut Machine) -> Outcome) -> Builtin {
    Builtin { is_open: true, ..fixed(name, arity, run) }
}

const fn test(name: &'static str, arity: u32, run: fn(&mut Machine) -> Outcome) -> Builtin {
    Builtin { kind: Kind::Test, ..fixed(name, arity, run) }
}

/// Reading arguments, each with the error for a wrong one.
impl Machine<'_> {
    /// Unifies one of the arguments with a result.
    fn give(&mut self, position: usize, result: Term) -> bool {
        self.unify(self.refresh(self.arguments[position]), self.refresh(result))
    }

    fn integer(&mut self, term: Term) -> Result<i64, Thrown> {
        match term.view() {
            View::Integer(value) => Ok(value),
            View::Big(_) => Err(self.error("representation_error", &["int64_t"], None)),
            _ => Err(self.type_error("integer", term)),
        }
    }

    fn natural(&mut self, term: Term) -> Result<u64, Thrown> {
        self.integer(term)?.try_into().map_err(|_| self.domain_error("not_less_than_zero", term))
    }

    fn name(&mut self, term: Term) -> Result<&str, Thrown> {
        match term.is_atom() {
            true => Ok(self.database.symbols.text(term.name())),
            false => Err(self.type_error("atom", term)),
        }
    }

    fn callable(&mut self, term: Term) -> Result<Term, Thrown> {
        match term.is_atom() || term.has_arguments() {
            true => Ok(self.unfold(term)),
            false => Err(self.type_error("callable", term)),
        }
    }

    fn items(&mut self, list: Term) -> Result<Vec<Term>, Thrown> {
        // A string takes far less room than its items do.
        self.need(list.blob_bytes().saturating_mul(size_of::<Term>() * 2))?;
        let mut items = Vec::new();
        match self.each_item(list, &mut |item| items.push(item)) {
            end if end.cell == Term::NIL.cell => Ok(items),
            end => Err(self.type_error("list", if end.is_variable() { end } else { list })),
        }
    }
}
