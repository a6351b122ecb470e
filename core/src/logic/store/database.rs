//! The database: atoms, operators and predicates.
//!
//! A goal is linked to a predicate's number when its clause is compiled, which may be before there
//! is any such predicate. So a number has a *target*, the predicate that it means at present. The
//! user's `append/3` has the library's for its target, until the user defines it.
//!
//! Invariant: a static clause is never freed before the database is.

use std::rc::Rc;

use super::{Clause, Clauses, Role};
use crate::logic::Table;
use crate::logic::builtins::{self, Builtin, Kind};
use crate::logic::terms::{Cell, Flat, Symbols, tag};
use crate::logic::text::Syntax;

pub struct Database {
    pub symbols: Symbols,
    pub syntax: Syntax,
    pub predicates: Vec<Predicate>,
    /// From a functor to its number in the user's clauses, and in the library's.
    numbers: [Table; 2],
    /// What has been written, for the host to take, and the column that it ends in.
    pub output: String,
    pub column: usize,
    /// The bytes of the clauses and of their sources.
    pub clause_bytes: usize,
    /// Small queries are to collect after every few goals, which shows up a collector's faults.
    pub is_stressed: bool,
}

pub struct Predicate {
    /// An atom or a compound's first cell.
    pub functor: Cell,
    pub target: u32,
    pub is_library: bool,
    /// It is one of ISO Prolog's, which no program may redefine.
    pub is_protected: bool,
    pub definition: Definition,
}

pub enum Definition {
    Unknown,
    Builtin(&'static Builtin),
    Clauses(Clauses),
}

/// Why a term cannot be a clause.
pub enum Refusal {
    /// The position of its head or its body.
    NotCallable(usize),
    /// The functor of a predicate that may not change.
    Static(Cell),
}

impl Database {
    /// A database with only the predicates that are written in Rust.
    pub fn new() -> Database {
        let mut symbols = Symbols::new();
        let mut database = Database {
            syntax: Syntax::new(&mut symbols),
            symbols,
            predicates: Vec::new(),
            numbers: Default::default(),
            output: String::new(),
            column: 0,
            clause_bytes: 0,
            is_stressed: false,
        };
        for builtin in builtins::all() {
            let functor = Cell::compound(database.symbols.intern(builtin.name), builtin.arity);
            let number = database.link(functor, true);
            database.predicates[number as usize].definition = Definition::Builtin(builtin);
        }
        database
    }

    /// The number for a goal with this first cell, in a clause of the library's or of the user's.
    pub fn link(&mut self, goal: Cell, is_library: bool) -> u32 {
        if let Some(&number) = self.numbers[usize::from(is_library)].get(&goal.functor()) {
            return number as u32;
        }
        let number = self.new_predicate(goal, is_library);
        if let Some(&library) = self.numbers[1].get(&goal.functor()) {
            self.predicates[number as usize].target = library as u32;
        }
        self.numbers[usize::from(is_library)].insert(goal.functor(), number.into());
        number
    }

    fn new_predicate(&mut self, goal: Cell, is_library: bool) -> u32 {
        let (functor, target) = (Cell::compound(goal.name(), goal.arity()), self.predicates.len());
        let (target, definition) = (target as u32, Definition::Unknown);
        let is_protected = false;
        self.predicates.push(Predicate { functor, target, is_library, is_protected, definition });
        target
    }

    /// The predicate that a goal of the user's means at present.
    pub fn resolve(&mut self, goal: Cell) -> u32 {
        let number = self.link(goal, false);
        self.predicates[number as usize].target
    }

    fn builtin(&self, goal: Cell) -> Option<&'static Builtin> {
        let number =
            self.numbers[1].get(&goal.functor()).filter(|_| goal.tag() == tag::INTERNED)?;
        let Definition::Builtin(builtin) = self.predicates[*number as usize].definition else {
            return None;
        };
        Some(builtin)
    }

    /// Is this a goal that binds nothing, leaves no choice, and always will?
    pub fn is_test(&self, goal: Cell) -> bool {
        self.builtin(goal).is_some_and(|builtin| builtin.kind == Kind::Test)
    }

    pub fn is_protected(&mut self, goal: Cell) -> bool {
        let number = self.resolve(goal);
        goal.is_control() || self.predicates[number as usize].is_protected
    }

    /// Protects all that is defined so far.
    pub fn protect(&mut self) {
        for predicate in &mut self.predicates {
            predicate.is_protected = match predicate.definition {
                Definition::Unknown => false,
                Definition::Builtin(builtin) => !builtin.is_open,
                Definition::Clauses(_) => true,
            };
        }
    }

    #[inline(always)]
    pub fn clauses(&mut self, predicate: u32) -> &mut Clauses {
        match &mut self.predicates[predicate as usize].definition {
            Definition::Clauses(clauses) => clauses,
            _ => unreachable!("a predicate keeps its clauses for good"),
        }
    }

    /// The user's own clauses for such goals, if the user has defined any.
    pub fn own_clauses(&mut self, goal: Cell) -> Option<&mut Clauses> {
        let number = self.resolve(goal);
        match &mut self.predicates[number as usize] {
            Predicate { is_library: false, definition: Definition::Clauses(own), .. } => Some(own),
            _ => None,
        }
    }

    /// Gives such goals of the user's a new meaning. Calls that have begun keep the old one.
    pub fn redefine(&mut self, goal: Cell, definition: Definition) -> Result<(), Refusal> {
        if self.is_protected(goal) {
            return Err(Refusal::Static(goal));
        }
        let (linked, new) = (self.link(goal, false), self.new_predicate(goal, false));
        self.predicates[linked as usize].target = new;
        self.predicates[new as usize].definition = definition;
        Ok(())
    }

    /// Any clauses that the predicate has carry over.
    pub fn make_dynamic(&mut self, goal: Cell) -> Result<(), Refusal> {
        let mut dynamic = Clauses::default();
        dynamic.is_dynamic = true;
        let mut bytes = 0;
        match self.own_clauses(goal) {
            Some(clauses) if clauses.is_dynamic => return Ok(()),
            Some(clauses) => clauses.iter().for_each(|clause| {
                bytes += clause.bytes() + Clauses::BYTES_PER_ENTRY;
                dynamic.add(clause.clone(), false);
            }),
            None => {}
        }
        self.clause_bytes += bytes;
        self.redefine(goal, Definition::Clauses(dynamic))
    }

    /// The clauses for such goals, for a program to change.
    pub fn dynamic_clauses(&mut self, goal: Cell) -> Result<&mut Clauses, Refusal> {
        if self.own_clauses(goal).is_none() {
            self.make_dynamic(goal)?;
        }
        self.own_clauses(goal).filter(|clauses| clauses.is_dynamic).ok_or(Refusal::Static(goal))
    }

    /// Adds a clause: one of a text's if it has a `source`, and otherwise an asserted one.
    pub fn add(
        &mut self,
        term: Flat,
        role: Role,
        source: Option<Rc<str>>,
        is_first: bool,
    ) -> Result<(), (Flat, Refusal)> {
        let clause = self.compile(term, role, source)?;
        let bytes = clause.bytes() + Clauses::BYTES_PER_ENTRY;
        match self.home_of(&clause) {
            Ok(clauses) => clauses.add(Rc::new(clause), is_first),
            Err(refusal) => return Err((clause.term, refusal)),
        }
        self.clause_bytes += bytes;
        Ok(())
    }

    fn home_of(&mut self, clause: &Clause) -> Result<&mut Clauses, Refusal> {
        let head = *clause.cell(clause.head.unwrap_or(0));
        if clause.role == Role::Library {
            let number = self.link(head, true);
            if let unknown @ Definition::Unknown = &mut self.predicates[number as usize].definition
            {
                *unknown = Definition::Clauses(Clauses::default());
            }
            return Ok(self.clauses(number));
        }
        if clause.source.is_none() {
            return self.dynamic_clauses(head);
        }
        if self.own_clauses(head).is_none() {
            self.redefine(head, Definition::Clauses(Clauses::default()))?;
        }
        self.own_clauses(head).ok_or(Refusal::Static(head))
    }

    pub fn bytes(&self) -> usize {
        self.clause_bytes
            + self.symbols.bytes()
            + self.predicates.len() * (size_of::<Predicate>() + 32)
            + size_of_val(&self.syntax.operators[..])
    }
}
