//! Evaluating arithmetic. A quick way takes shallow expressions of small numbers, and leaves all
//! else, every error included, to the general way.

use std::cmp::Ordering;

use super::arithmetic::{self, Fault};
use super::walk::Walk;
use super::{Machine, Number, Outcome, Query, Thrown};
use crate::logic::PIECE;
use crate::logic::terms::{Address, Cell, Flat, Term, View, atom};

/// The most functions that the quick way applies, and so the deepest that it recurses.
const QUICK_FUNCTIONS: u32 = 48;

#[derive(Clone, Copy)]
pub(super) enum Small {
    Integer(i64),
    Double(f64),
}

impl Small {
    #[inline(always)]
    fn to_double(self) -> f64 {
        match self {
            Small::Integer(value) => value as f64,
            Small::Double(value) => value,
        }
    }
}

impl From<Small> for Term {
    #[inline(always)]
    fn from(number: Small) -> Term {
        match number {
            Small::Integer(value) => Term::integer(value),
            Small::Double(value) => Term::constant(Cell::double(value)),
        }
    }
}

impl Query {
    #[inline(always)]
    pub(super) fn evaluate_quickly(&self, address: Address<Cell>, context: u32) -> Option<Small> {
        self.quick_operand(address, context, &mut { QUICK_FUNCTIONS })
    }

    /// Compares the two arguments of the goal at `address`.
    #[inline(always)]
    pub(super) fn compare_quickly(&self, goal: Address<Cell>, context: u32) -> Option<Ordering> {
        let first = goal.plus(1);
        let left = self.evaluate_quickly(first, context)?;
        match (left, self.evaluate_quickly(first.plus(first.num_cells()), context)?) {
            (Small::Integer(left), Small::Integer(right)) => Some(left.cmp(&right)),
            (left, right) => left.to_double().partial_cmp(&right.to_double()),
        }
    }

    #[inline(always)]
    fn quick_operand(&self, address: Address<Cell>, context: u32, left: &mut u32) -> Option<Small> {
        let term = self.term(address, context);
        match term.as_integer() {
            Some(value) => Some(Small::Integer(value)),
            None if term.is_compound() => self.quick_function(term.address(), term.context, left),
            None => term.as_double().map(Small::Double),
        }
    }

    fn quick_function(
        &self,
        address: Address<Cell>,
        context: u32,
        left: &mut u32,
    ) -> Option<Small> {
        *left = left.checked_sub(1)?;
        let (function, first) = (address.name(), address.plus(1));
        let operand = self.quick_operand(first, context, left)?;
        if address.arity() != 2 {
            return match (function, address.arity(), operand) {
                (atom::MINUS, 1, Small::Integer(value)) => value.checked_neg().map(Small::Integer),
                (atom::ABS, 1, Small::Integer(value)) => value.checked_abs().map(Small::Integer),
                _ => None,
            };
        }
        match (operand, self.quick_operand(first.plus(first.num_cells()), context, left)?) {
            (Small::Integer(x), Small::Integer(y)) => {
                arithmetic::of_integers(function, x, y).map(Small::Integer)
            }
            (x, y) => arithmetic::of_doubles(function, x.to_double(), y.to_double())
                .filter(|result| result.is_finite())
                .map(Small::Double),
        }
    }

    pub fn term_of_number(&mut self, number: Number) -> Term {
        let big = match number {
            Number::Integer(value) => return Term::integer(value),
            Number::Double(value) => return Term::constant(Cell::double(value)),
            Number::Big(big) => big,
        };
        let mut owner = Flat::default();
        let cell = owner.new_integer(big);
        self.heap.hold_blobs(owner.blobs, self.generation);
        Term::constant(cell)
    }
}

#[derive(Default)]
struct Evaluation {
    walk: Walk,
    values: Vec<Number>,
    /// The bytes of the values.
    bytes: usize,
    /// The functions that wait for operands, each with how many values there will then be.
    waiting: Vec<(Cell, usize)>,
}

impl Machine<'_> {
    /// Evaluates the arguments from `first` on, and goes on in `then` with their values.
    pub fn evaluate(
        &mut self,
        first: usize,
        then: fn(&mut Machine, &mut Vec<Number>) -> Outcome,
    ) -> Outcome {
        let mut evaluation = Evaluation::default();
        evaluation.walk.roots.extend(self.arguments[first..].iter().rev().copied());
        self.in_pieces(move |machine| match evaluation.advance(machine)? {
            true => then(machine, &mut evaluation.values).map(Some),
            false => Ok(None),
        })
    }

    /// The value of an expression, or the expression itself if that takes over a piece of work.
    pub fn evaluate_at_once(&mut self, expression: Term) -> Result<Term, Thrown> {
        let mut evaluation = Evaluation::default();
        evaluation.walk.roots.push(expression);
        let is_done = evaluation.advance(self)?;
        let value = evaluation.values.pop().filter(|_| is_done);
        Ok(value.map_or(expression, |value| self.term_of_number(value)))
    }

    fn fault(&mut self, fault: Fault, function: Cell) -> Thrown {
        match fault {
            Fault::Evaluation(what) => self.error("evaluation_error", &[what], None),
            Fault::NotAnInteger(value) => {
                self.type_error("integer", Term::constant(Cell::double(value)))
            }
            Fault::TooLarge => self.error("resource_error", &["integer_size"], None),
            Fault::Unknown => {
                let indicator = self.indicator(function);
                self.type_error("evaluable", indicator)
            }
        }
    }
}

impl Evaluation {
    /// Does a piece of the work, and tells whether that was all.
    fn advance(&mut self, machine: &mut Machine) -> Result<bool, Thrown> {
        let mut effort = 0;
        while effort < PIECE {
            let count = self.values.len();
            if let Some((function, _)) = self.waiting.pop_if(|(_, wanted)| *wanted == count) {
                effort += self.values.iter().rev().take(2).map(Number::effort).sum::<usize>();
                let result = self.apply(function, machine.database.symbols.text(function.name()));
                let result = result.map_err(|fault| machine.fault(fault, function))?;
                effort += 1 + result.effort();
                self.push(result);
                continue;
            }
            let Some(visit) = self.walk.next(machine) else {
                machine.charge(effort);
                return Ok(true);
            };
            effort += 1;
            let term = visit.term;
            match term.view() {
                View::Variable => return Err(machine.instantiation_error()),
                View::String(_) | View::Compound(atom::DOT, 2) => {
                    self.push(Number::Integer(machine.code_in_list(term)?));
                }
                View::Atom(function) | View::Compound(function, _) => {
                    let name = machine.database.symbols.text(function);
                    if !arithmetic::is_function(function, name, term.arity()) {
                        return Err(machine.fault(Fault::Unknown, term.cell));
                    }
                    if term.is_compound() && !self.walk.descend(&visit) {
                        return Err(machine.cyclic_term());
                    }
                    self.waiting.push((term.cell, count + term.arity() as usize));
                }
                _ => Number::of(term.cell).into_iter().for_each(|number| self.push(number)),
            }
        }
        machine.need(size_of_val(&self.waiting[..]) * 2 + self.bytes)?;
        Ok(false)
    }

    fn push(&mut self, value: Number) {
        self.bytes += value.bytes();
        self.values.push(value);
    }

    fn apply(&mut self, function: Cell, name: &str) -> Result<Number, Fault> {
        let mut pop =
            || self.values.pop().inspect(|value| self.bytes -= value.bytes()).ok_or(Fault::Unknown);
        match function.arity() {
            0 => arithmetic::constant(name),
            1 => arithmetic::unary(function.name(), name, pop()?),
            _ => {
                let right = pop()?;
                arithmetic::binary(function.name(), name, pop()?, right)
            }
        }
    }
}
