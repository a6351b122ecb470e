//! A whole term that owns its cells, and belongs to no query.

use std::rc::Rc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{Atom, Blob, Cell, atom};

/// Some bytes of a source text.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

/// Cells are pushed in prefix order, and [`seal`](Flat::seal) then gives each compound its size.
#[derive(Clone, Default)]
pub struct Flat {
    pub cells: Vec<Cell>,
    /// Where each cell's term was written. It is empty unless the term was read from a text.
    pub spans: Vec<Span>,
    /// Its Vars are numbered from 0 up to this.
    pub variables: u32,
    pub blobs: Vec<Rc<Blob>>,
    pub blob_bytes: usize,
}

impl Flat {
    #[inline]
    pub fn push(&mut self, cell: Cell) {
        if cell.blob().is_some() {
            self.keep_blob(cell);
        }
        self.cells.push(cell);
    }

    #[cold]
    fn keep_blob(&mut self, cell: Cell) {
        self.blobs.extend(cell.share_blob());
        self.blob_bytes += cell.blob_bytes();
    }

    /// A Var with the next number. Like the next two, it is for the caller to put among the cells.
    pub fn new_variable(&mut self, name: Atom) -> Cell {
        self.variables += 1;
        Cell::variable(name, self.variables - 1)
    }

    pub fn new_string(&mut self, text: &str) -> Cell {
        Cell::short_string(text).unwrap_or_else(|| self.new_blob(Blob::Text(text.into())))
    }

    pub fn new_integer(&mut self, value: BigInt) -> Cell {
        value.to_i64().map_or_else(|| self.new_blob(Blob::Big(value)), Cell::integer)
    }

    fn new_blob(&mut self, blob: Blob) -> Cell {
        let blob = Rc::new(blob);
        let cell = Cell::of_blob(&blob);
        self.keep_blob(cell);
        cell
    }

    pub fn push_anonymous(&mut self) {
        let variable = self.new_variable(atom::ANONYMOUS);
        self.cells.push(variable);
    }

    /// Works backwards, so that the arguments of each compound are already measured.
    pub fn seal(&mut self) {
        let cells = &mut self.cells[..];
        for position in (0..cells.len()).rev() {
            let (mut end, mut is_ground) = (position + 1, true);
            for _ in 0..cells[position].arity() {
                is_ground &= !cells[end].is_variable() && !cells[end].needs_context();
                end += cells[end].num_cells();
            }
            if end > position + 1 {
                cells[position].set_extent(end - position, is_ground);
            }
        }
    }

    /// The name that a variable was written with.
    pub fn variable_name(&self, number: u32) -> Atom {
        let is_it = |cell: &&Cell| cell.is_variable() && cell.number() == number;
        self.cells.iter().find(is_it).map_or(atom::ANONYMOUS, |cell| cell.name())
    }

    /// The names of all its variables, by number. An anonymous one has none.
    pub fn variable_names(&self) -> Vec<Option<Atom>> {
        let mut names = vec![None; self.variables as usize];
        for cell in self.cells.iter().filter(|cell| cell.is_variable()) {
            names[cell.number() as usize] = Some(cell.name()).filter(|&it| it != atom::ANONYMOUS);
        }
        names
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.spans[..]) + self.blob_bytes
    }
}

/// The positions of the first two arguments of the compound at `position`.
pub fn children(cells: &[Cell], position: usize) -> (usize, usize) {
    (position + 1, position + 1 + cells[position + 1].num_cells())
}

/// Which of these cells is at `address`, if any is. The address is never followed.
pub fn position_in(cells: &[Cell], address: u64) -> Option<usize> {
    let position = address.checked_sub(cells.as_ptr().addr() as u64)? / size_of::<Cell>() as u64;
    (position < cells.len() as u64).then_some(position as usize)
}
