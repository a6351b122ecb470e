//! The cell: 24 bytes, read as three words.
//!
//! ```text
//!              head                                value           name
//!              tag  arity  flags  num_cells        8               16          20
//!   Interned   5    0             1                                val_off
//!   Compound   5    n      GROUND 1 + arguments'                   val_off     n
//!   Var        15          FIRST  1                                val_off     var_nbr
//!   Ref        15          REF    1                                val_ctx     var_nbr
//!   Integer    3                  1                val_int
//!   Bigint     3           BLOB   1                val_bigint
//!   Double     4                  1                val_float
//!   String     6    2      STRING 1                chr_len, then up to 14 bytes and a zero
//!   Slice      6    2      both   1                val_strbuf      strbuf_off  strbuf_len
//! ```
//!
//! Invariant: a compound's arguments follow it, in order, and `num_cells` counts them all. The
//! arity byte stops at 255, so the whole arity is beside the name, where one test compares both.

use std::rc::Rc;

use num_bigint::BigInt;

use super::{Address, Atom, atom};
use crate::cell::{CELL, SHORT_STR};

pub mod tag {
    pub use crate::cell::{DEC as DOUBLE, INT as INTEGER, STR as STRING, SYM as INTERNED};
    /// A slot whose variable is not bound.
    pub const EMPTY: u8 = 0;
    pub const VAR: u8 = 15;
}

pub mod flag {
    /// The value is the address of a [`Blob`](super::Blob).
    pub const BLOB: u16 = crate::cell::STR_SLICE;
    /// The variable says which frame it belongs to.
    pub const REF: u16 = 2;
    /// The variable has not come up before in its clause's head.
    pub const FIRST: u16 = 4;
    /// The compound's cells have no variable, so it needs no context.
    pub const GROUND: u16 = 8;
    /// The text stands for the list of its characters.
    pub const STRING: u16 = 16;
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(C, align(8))]
pub struct Cell {
    head: u64,
    pub(super) value: u64,
    name: u64,
}

/// What is too large for a cell. Whoever owns the cell holds a count of its blob.
pub enum Blob {
    Big(BigInt),
    Text(Box<str>),
}

/// A cell, taken apart.
#[derive(Clone, Copy)]
pub enum View<'cell> {
    Variable,
    Atom(Atom),
    Compound(Atom, u32),
    Integer(i64),
    Big(&'cell BigInt),
    Double(f64),
    /// It is never empty, for that is the atom `[]`.
    String(&'cell str),
}

const fn head(tag: u8, arity: u8, flags: u16) -> u64 {
    tag as u64 | (arity as u64) << 8 | (flags as u64) << 16 | 1 << 32
}

const fn pair(low: u32, high: u32) -> u64 {
    low as u64 | (high as u64) << 32
}

impl Cell {
    pub const EMPTY: Cell = Cell { head: 0, value: 0, name: 0 };
    pub const NIL: Cell = Cell::atom(atom::NIL);
    pub const LIST: Cell = Cell::compound(atom::DOT, 2);

    pub const fn atom(name: Atom) -> Cell {
        Cell::compound(name, 0)
    }

    /// Until its term is [sealed](super::Flat::seal), it counts one cell for each argument.
    pub const fn compound(name: Atom, arity: u32) -> Cell {
        let arity_byte = if arity < 255 { arity as u8 } else { 255 };
        let head = head(tag::INTERNED, arity_byte, 0) + pair(0, arity);
        Cell { head, value: 0, name: pair(name.0, arity) }
    }

    pub const fn variable(name: Atom, number: u32) -> Cell {
        Cell { head: head(tag::VAR, 0, 0), value: 0, name: pair(name.0, number) }
    }

    pub const fn reference(context: u32, number: u32) -> Cell {
        Cell { head: head(tag::VAR, 0, flag::REF), value: 0, name: pair(context, number) }
    }

    pub const fn integer(value: i64) -> Cell {
        Cell { head: head(tag::INTEGER, 0, 0), value: value as u64, name: 0 }
    }

    pub const fn double(value: f64) -> Cell {
        Cell { head: head(tag::DOUBLE, 0, 0), value: value.to_bits(), name: 0 }
    }

    /// The cell of a string, if it fits in one.
    pub fn short_string(text: &str) -> Option<Cell> {
        if text.is_empty() || text.len() > SHORT_STR {
            return text.is_empty().then_some(Cell::NIL);
        }
        let mut words = [[0; 8]; 2];
        let bytes = words.as_flattened_mut();
        bytes[0] = text.len() as u8;
        bytes[1..=text.len()].copy_from_slice(text.as_bytes());
        let [value, name] = words.map(u64::from_ne_bytes);
        Some(Cell { head: head(tag::STRING, 2, flag::STRING), value, name })
    }

    /// The cell for all of a blob, which must last as long as the cell does.
    pub fn of_blob(blob: &Rc<Blob>) -> Cell {
        let (head, length) = match &**blob {
            Blob::Big(_) => (head(tag::INTEGER, 0, flag::BLOB), 0),
            Blob::Text(text) => (head(tag::STRING, 2, flag::STRING | flag::BLOB), text.len()),
        };
        let value = Rc::as_ptr(blob).expose_provenance() as u64;
        Cell { head, value, name: pair(0, length as u32) }
    }

    #[inline(always)]
    pub fn tag(self) -> u8 {
        self.head as u8
    }

    #[inline(always)]
    fn has(self, flag: u16) -> bool {
        self.head & u64::from(flag) << 16 != 0
    }

    #[inline(always)]
    pub fn num_cells(self) -> usize {
        (self.head >> 32) as usize
    }

    #[inline(always)]
    pub fn is_compound(self) -> bool {
        self.num_cells() > 1
    }

    #[inline(always)]
    pub fn is_variable(self) -> bool {
        self.tag() == tag::VAR
    }

    pub fn is_atom(self) -> bool {
        self.tag() == tag::INTERNED && !self.is_compound()
    }

    pub fn is_number(self) -> bool {
        matches!(self.tag(), tag::INTEGER | tag::DOUBLE)
    }

    /// Is it a compound, or a string, which stands for one?
    pub fn has_arguments(self) -> bool {
        self.is_compound() || self.tag() == tag::STRING
    }

    /// Is it an atom or a compound, of this name and arity?
    #[inline(always)]
    pub fn is(self, name: Atom, arity: u32) -> bool {
        self.tag() == tag::INTERNED && self.name == pair(name.0, arity)
    }

    /// Is it a control construct, whose arguments are goals?
    pub fn is_control(self) -> bool {
        use atom::{ARROW, BAR, COMMA, NOT, SEMICOLON, SOFT_ARROW};
        matches!(
            (self.name(), self.arity()),
            (COMMA | SEMICOLON | BAR | ARROW | SOFT_ARROW, 2) | (NOT, 1)
        )
    }

    /// Is it a compound with variables among its cells?
    #[inline(always)]
    pub fn needs_context(self) -> bool {
        self.is_compound() && !self.has(flag::GROUND)
    }

    #[inline(always)]
    pub fn is_first_occurrence(self) -> bool {
        self.has(flag::FIRST)
    }

    /// The name of an atom, a compound or a Var.
    #[inline(always)]
    pub fn name(self) -> Atom {
        Atom(self.name as u32)
    }

    /// The name and the arity of an atom or a compound, as one word.
    #[inline(always)]
    pub fn functor(self) -> u64 {
        self.name
    }

    /// How many arguments follow it.
    #[inline(always)]
    pub fn arity(self) -> u32 {
        if self.is_compound() { self.number() } else { 0 }
    }

    /// Which of its frame's slots a variable stands for.
    #[inline(always)]
    pub fn number(self) -> u32 {
        (self.name >> 32) as u32
    }

    #[inline(always)]
    pub fn as_integer(self) -> Option<i64> {
        (self.head == head(tag::INTEGER, 0, 0)).then_some(self.value as i64)
    }

    #[inline(always)]
    pub fn as_double(self) -> Option<f64> {
        (self.tag() == tag::DOUBLE).then(|| f64::from_bits(self.value))
    }

    #[inline(always)]
    pub fn blob(self) -> Option<Address<Blob>> {
        self.has(flag::BLOB).then(|| Address::from_bits(self.value))
    }

    /// Another count of its blob, if it has one.
    pub fn share_blob(self) -> Option<Rc<Blob>> {
        let pointer = std::ptr::with_exposed_provenance(self.blob()?.bits() as usize);
        // SAFETY: `of_blob` took the address from an `Rc`, which the cell's owner still holds.
        unsafe {
            Rc::increment_strong_count(pointer);
            Some(Rc::from_raw(pointer))
        }
    }

    /// The bytes of the blob that it uses.
    pub fn blob_bytes(self) -> usize {
        match self.view() {
            View::Big(big) => 64 + big.bits() as usize / 8,
            View::String(text) if self.has(flag::BLOB) => 64 + text.len(),
            _ => 0,
        }
    }

    pub fn bytes(&self) -> &[u8; CELL] {
        // SAFETY: a cell is three words, with no padding.
        unsafe { &*std::ptr::from_ref(self).cast() }
    }

    pub fn view(&self) -> View<'_> {
        match (self.tag(), self.blob().map(Address::get)) {
            (_, Some(Blob::Big(big))) => View::Big(big),
            (_, Some(Blob::Text(text))) => {
                View::String(&text[self.name as u32 as usize..][..self.number() as usize])
            }
            (tag::STRING, _) => {
                let text = &self.bytes()[9..][..usize::from(self.bytes()[8])];
                View::String(str::from_utf8(text).unwrap_or_default())
            }
            (tag::INTEGER, _) => View::Integer(self.value as i64),
            (tag::DOUBLE, _) => View::Double(f64::from_bits(self.value)),
            (tag::INTERNED, _) if self.is_compound() => View::Compound(self.name(), self.number()),
            (tag::INTERNED, _) => View::Atom(self.name()),
            _ => View::Variable,
        }
    }

    pub fn as_string(&self) -> Option<&str> {
        let View::String(text) = self.view() else { return None };
        Some(text)
    }

    /// A string's first character, and the cell for the rest of it.
    pub fn split_string(self) -> Option<(char, Cell)> {
        let text = self.as_string()?;
        let first = text.chars().next()?;
        let (skipped, rest) = (first.len_utf8() as u32, &text[first.len_utf8()..]);
        let slice = || Cell { name: pair(self.name as u32 + skipped, rest.len() as u32), ..self };
        Some((first, Cell::short_string(rest).unwrap_or_else(slice)))
    }

    /// Are two cells, neither a compound nor a variable, the same term?
    #[inline(always)]
    pub fn is_same_constant(self, other: Cell) -> bool {
        self == other || self.has(flag::BLOB) && self.has_same_blob(other)
    }

    #[cold]
    fn has_same_blob(self, other: Cell) -> bool {
        match (self.view(), other.view()) {
            (View::Big(one), View::Big(other)) => one == other,
            (View::String(one), View::String(other)) => one == other,
            _ => false,
        }
    }

    /// A number that is the same for all cells that might unify, and 0 for a variable.
    #[inline(always)]
    pub fn key(&self) -> u64 {
        let number = |bits: u64| bits.rotate_left(2) | 2;
        match self.tag() {
            tag::INTERNED => self.name << 2 | 1,
            tag::VAR => 0,
            tag::STRING => Cell::LIST.name << 2 | 1,
            _ if self.has(flag::BLOB) => number(self.hash_of_digits()),
            _ => number(self.value),
        }
    }

    #[cold]
    fn hash_of_digits(&self) -> u64 {
        let View::Big(big) = self.view() else { return 0 };
        big.iter_u64_digits().fold(0, |hash, digit| hash.rotate_left(7) ^ digit)
    }

    pub fn mark_first_occurrence(&mut self) {
        self.head |= u64::from(flag::FIRST) << 16;
    }

    pub(super) fn set_extent(&mut self, num_cells: usize, is_ground: bool) {
        let flags = if is_ground { flag::GROUND } else { 0 };
        self.head = pair(self.head as u16 as u32 | u32::from(flags) << 16, num_cells as u32);
    }
}

const _: () = assert!(size_of::<Cell>() == CELL);
