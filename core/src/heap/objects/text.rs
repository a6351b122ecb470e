//! Strs and Syms: a length, then the bytes, in one block.

use std::cell::Cell;

use crate::heap::Heap;
use crate::heap::memory::{Gc, Header, LARGEST_CELL, Object, OutOfMemory, large};

#[repr(C)]
pub struct Str {
    header: Header,
    /// It changes only in a draft, which no program has seen yet.
    pub(in crate::heap) length: Cell<u32>,
}

/// Invariant: no two Syms have the same bytes, so comparing addresses compares texts.
#[repr(C)]
pub struct Symbol {
    header: Header,
    /// As in a Str, it changes only in a draft, which is not yet in the table.
    pub(in crate::heap) length: Cell<u32>,
    pub hash: u32,
}

fn bytes_after<'uncollected, T>(object: Gc<T>, length: u32) -> &'uncollected [u8] {
    // SAFETY: `new_text` put this many bytes after the object, and they never change.
    unsafe { std::slice::from_raw_parts(object.as_ptr().add(1).cast(), length as usize) }
}

fn extend<T: Object>(draft: Gc<T>, length: &Cell<u32>, bytes: &[u8]) {
    assert!(draft.header().is_large(), "only a draft grows");
    let (block, used) = (draft.as_ptr().cast::<u8>(), size_of::<T>() + length.get() as usize);
    // SAFETY: the header says that the block is large. The bytes that are written are within
    // it, as is checked first, and past any that have been lent out.
    unsafe {
        assert!(bytes.len() <= large::size(block) - used, "the draft is full");
        block.add(used).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
    }
    length.set(length.get() + bytes.len() as u32);
}

impl Gc<Str> {
    pub fn bytes<'uncollected>(self) -> &'uncollected [u8] {
        bytes_after(self, self.length.get())
    }

    /// Adds to a [draft](Heap::new_draft), which must have room left.
    pub fn extend(self, bytes: &[u8]) {
        extend(self, &self.length, bytes);
    }
}

impl Gc<Symbol> {
    pub fn bytes<'uncollected>(self) -> &'uncollected [u8] {
        bytes_after(self, self.length.get())
    }

    pub(super) fn extend(self, bytes: &[u8]) {
        extend(self, &self.length, bytes);
    }
}

impl Heap {
    #[inline]
    pub fn new_str(&mut self, bytes: &[u8]) -> Result<Gc<Str>, OutOfMemory> {
        self.join_str(&[bytes])
    }

    #[inline(always)]
    pub fn join_str(&mut self, pieces: &[&[u8]]) -> Result<Gc<Str>, OutOfMemory> {
        self.new_text(pieces, |header, length| Str { header, length: length.into() })
    }

    /// An empty Str with room for `length` bytes, so that a long one can be filled in pieces.
    pub fn new_draft(&mut self, length: usize) -> Result<Gc<Str>, OutOfMemory> {
        i32::try_from(length).map_err(|_| OutOfMemory::Limit)?;
        self.new_object(length.max(LARGEST_CELL), |header| Str { header, length: 0.into() })
    }

    pub(super) fn new_symbol_draft(
        &mut self,
        length: usize,
        hash: u32,
    ) -> Result<Gc<Symbol>, OutOfMemory> {
        self.new_object(length.max(LARGEST_CELL), |header| Symbol {
            header,
            length: 0.into(),
            hash,
        })
    }

    /// The one Sym with these bytes.
    pub fn symbol(&mut self, bytes: &[u8]) -> Result<Gc<Symbol>, OutOfMemory> {
        if let Some(symbol) = self.symbols.find(bytes) {
            return Ok(symbol);
        }
        let hash = super::symbols::content_hash(bytes);
        let symbol = self.new_text(&[bytes], |header, length| Symbol {
            header,
            length: length.into(),
            hash,
        })?;
        self.symbols.insert(symbol)?;
        Ok(symbol)
    }

    /// The Sym with these bytes, if it exists. One that does not is no record's key.
    pub fn existing_symbol(&self, bytes: &[u8]) -> Option<Gc<Symbol>> {
        self.symbols.find(bytes)
    }

    #[inline(always)]
    fn new_text<T: Object>(
        &mut self,
        pieces: &[&[u8]],
        make: impl FnOnce(Header, u32) -> T,
    ) -> Result<Gc<T>, OutOfMemory> {
        let total = pieces.iter().map(|piece| piece.len()).fold(0, usize::saturating_add);
        // A length must be an Int, for `blen` to return it.
        let length = i32::try_from(total).map_err(|_| OutOfMemory::Limit)? as u32;
        let object = self.new_object(total, |header| make(header, length))?;
        let mut end = object.as_ptr().wrapping_add(1).cast::<u8>();
        for piece in pieces {
            // SAFETY: the object is new, and was made with room for all the pieces after it.
            unsafe { end.copy_from_nonoverlapping(piece.as_ptr(), piece.len()) };
            end = end.wrapping_add(piece.len());
        }
        Ok(object)
    }
}
