//! The stored format, which `docs/modules/cells.md` defines. Every number is little-endian.
//!
//! ```text
//!   [ header 24 | symbol table | cell 24 | cell 24 | ... | string buffer ]
//!
//!   cell   [ tag 1 | arity 1 | flags 2 | span 4 | payload 16 ]
//! ```
//!
//! Invariant: a cell's children follow it, in order, and its span counts them, theirs and itself.
//! So adding a cell's span to its position gives its next sibling.

use std::ops::Range;

pub use crate::cell::{CELL, SHORT_STR};

pub const MAGIC: [u8; 4] = *b"TenC";
pub const VERSION: u32 = 1;
/// A word that names no cell and no type.
pub const NONE: u32 = u32::MAX;

pub mod tag {
    pub use crate::cell::{DEC, INT, STR, SYM};
    pub const NIL: u8 = 1;
    pub const LOG: u8 = 2;
    pub const NULL: u8 = 7;
    pub const RECORD: u8 = 8;
    pub const KEYS: u8 = 9;
    pub const REFERENCE: u8 = 10;
    pub const INSTANCE: u8 = 11;
    pub const DESCRIPTOR: u8 = 12;
    pub const TYPE: u8 = 13;
    pub const FIELD: u8 = 14;
}

/// Flags, by the tag that they belong to. A type's are those of its descriptor.
pub mod flag {
    pub use crate::cell::STR_SLICE;
    pub const RECORD_LOCKED: u16 = 1;
    pub const RECORD_MARKED: u16 = 2;
    pub const FIELD_MUTABLE: u16 = 1;
    pub const FIELD_PRIVATE: u16 = 2;
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Cell(pub [u8; CELL]);

impl Cell {
    /// A cell that spans itself alone, with `words` at the start of its payload.
    pub fn new(tag: u8, flags: u16, words: &[u32]) -> Cell {
        let mut cell = Cell([0; CELL]);
        cell.0[0] = tag;
        cell.0[2..4].copy_from_slice(&flags.to_le_bytes());
        cell.set_span(1);
        for (place, word) in cell.0[8..].as_chunks_mut().0.iter_mut().zip(words) {
            *place = word.to_le_bytes();
        }
        cell
    }

    /// A cell whose first word counts its children. The arity byte stops at 255.
    pub fn parent(tag: u8, flags: u16, words: &[u32]) -> Cell {
        let mut cell = Cell::new(tag, flags, words);
        cell.0[1] = words[0].min(255) as u8;
        cell
    }

    pub fn number(tag: u8, bits: u64) -> Cell {
        Cell::new(tag, 0, &[bits as u32, (bits >> 32) as u32])
    }

    pub fn tag(self) -> u8 {
        self.0[0]
    }

    pub fn arity(self) -> u8 {
        self.0[1]
    }

    pub fn flags(self) -> u16 {
        u16::from_le_bytes([self.0[2], self.0[3]])
    }

    pub fn span(self) -> usize {
        word_at(&self.0, 4) as usize
    }

    pub fn set_span(&mut self, span: usize) {
        self.0[4..8].copy_from_slice(&(span as u32).to_le_bytes());
    }

    /// One of the payload's four words.
    pub fn word(self, number: usize) -> u32 {
        word_at(&self.0, 8 + number * 4)
    }

    pub fn bits(self) -> u64 {
        u64::from(self.word(1)) << 32 | u64::from(self.word(0))
    }

    pub fn children(self) -> usize {
        let is_parent = matches!(self.tag(), tag::RECORD | tag::KEYS | tag::INSTANCE | tag::TYPE);
        if is_parent { self.word(0) as usize } else { 0 }
    }
}

/// The word at `offset`, or [`NONE`] if the bytes end too soon.
pub fn word_at(bytes: &[u8], offset: usize) -> u32 {
    let word = bytes.get(offset..).and_then(|rest| rest.first_chunk());
    word.map_or(NONE, |&word| u32::from_le_bytes(word))
}

/// Where the parts of a packed value lie.
#[derive(Clone)]
pub struct Sections {
    pub symbols: Range<usize>,
    pub cells: Range<usize>,
    pub strings: Range<usize>,
}

impl Sections {
    /// Where the header says that they lie, if that accounts for exactly the bytes that there are.
    pub fn of(bytes: &[u8]) -> Option<Sections> {
        let [symbols, cells, strings] = [8, 12, 16].map(|offset| u64::from(word_at(bytes, offset)));
        let cells_start = CELL as u64 + symbols;
        let cells_end = cells_start + cells * CELL as u64;
        (cells_end + strings == bytes.len() as u64).then_some(Sections {
            symbols: CELL..cells_start as usize,
            cells: cells_start as usize..cells_end as usize,
            strings: cells_end as usize..bytes.len(),
        })
    }
}

/// The header's last word is the checksum of all that follows it.
pub const CHECKSUM_AT: usize = 20;

/// 32-bit FNV-1a, under which a change to any one byte shows.
pub struct Checksum {
    pub sum: u32,
    done: usize,
}

impl Checksum {
    pub const START: Checksum = Checksum { sum: 0x811C_9DC5, done: CELL };

    /// Takes in a further piece of `packed`, and tells whether that was the last.
    pub fn advance(&mut self, packed: &[u8]) -> bool {
        let end = packed.len().min(self.done + (64 << 10));
        for &byte in packed.get(self.done..end).unwrap_or_default() {
            self.sum = (self.sum ^ u32::from(byte)).wrapping_mul(0x0100_0193);
        }
        self.done = end;
        end == packed.len()
    }
}
