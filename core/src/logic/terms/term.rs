//! A cell and its context: what a slot holds, and what the machine passes about.

use std::ops::Deref;

use super::{Address, Atom, Cell};

/// A constant is here whole. A compound is a copy of its first cell, whose unused word has the
/// address of the original. A variable is a Ref.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Term {
    pub cell: Cell,
    /// The frame that has its variables' slots, or 0 if it has no variables.
    pub context: u32,
}

impl Term {
    pub const EMPTY: Term = Term::constant(Cell::EMPTY);
    pub const NIL: Term = Term::constant(Cell::NIL);

    #[inline(always)]
    pub const fn constant(cell: Cell) -> Term {
        Term { cell, context: 0 }
    }

    pub const fn atom(name: Atom) -> Term {
        Term::constant(Cell::atom(name))
    }

    #[inline(always)]
    pub const fn integer(value: i64) -> Term {
        Term::constant(Cell::integer(value))
    }

    #[inline(always)]
    pub const fn reference(context: u32, number: u32) -> Term {
        Term { cell: Cell::reference(context, number), context }
    }

    /// The term that starts at `address`, which is not a Var.
    #[inline(always)]
    pub fn at(address: Address<Cell>, context: u32) -> Term {
        let mut cell = *address;
        if cell.is_compound() {
            cell.value = address.bits();
        }
        Term { cell, context: if cell.needs_context() { context } else { 0 } }
    }

    /// Where a compound's cells lie.
    #[inline(always)]
    pub fn address(&self) -> Address<Cell> {
        assert!(self.is_compound());
        Address::from_bits(self.cell.value)
    }

    /// The first cell, as it is in an array of cells.
    #[inline(always)]
    pub fn first_cell(&self) -> Cell {
        if self.is_compound() { *self.address() } else { self.cell }
    }

    /// Where a variable's slot is, as a number that is lower for an older one.
    #[inline(always)]
    pub fn age(&self) -> u64 {
        u64::from(self.context) << 32 | u64::from(self.number())
    }
}

impl Deref for Term {
    type Target = Cell;

    #[inline(always)]
    fn deref(&self) -> &Cell {
        &self.cell
    }
}
