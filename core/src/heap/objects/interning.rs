//! Finding or making the Sym of a very long text, a piece at a time, so that a host can stop it.

use super::symbols::{GOLDEN_MULTIPLIER, Hasher};
use super::text::Symbol;
use crate::heap::Heap;
use crate::heap::memory::{Gc, OutOfMemory};

const PIECE: usize = 64 << 10;

/// First the text is hashed. Then it is compared with the Sym that has that hash, or else copied.
pub struct Interning {
    hasher: Hasher,
    hash: Option<u32>,
    /// How many bytes the present stage has dealt with.
    done: usize,
}

impl Interning {
    pub fn new(text: &[u8]) -> Interning {
        Interning { hasher: Hasher::new(text.len(), GOLDEN_MULTIPLIER), hash: None, done: 0 }
    }

    /// Does a piece, and tells whether `symbol` is now the result. Between pieces the caller must
    /// keep that alive, and show it to no program.
    pub fn advance(
        &mut self,
        heap: &mut Heap,
        text: &[u8],
        symbol: &mut Option<Gc<Symbol>>,
    ) -> Result<bool, OutOfMemory> {
        let range = self.done..text.len().min(self.done + PIECE);
        let (piece, is_last) = (&text[range.clone()], range.end == text.len());
        self.done = if is_last { 0 } else { range.end };
        let Some(hash) = self.hash else {
            let rest = self.hasher.add_words(piece);
            self.hash = is_last.then(|| self.hasher.finish(rest));
            return Ok(false);
        };
        let is_alike =
            |symbol: Gc<Symbol>| symbol.hash == hash && symbol.bytes().len() == text.len();
        let candidate = match symbol.or_else(|| heap.symbols.find_by(hash, is_alike)) {
            Some(candidate) => candidate,
            None => heap.new_symbol_draft(text.len(), hash)?,
        };
        *symbol = Some(candidate);
        if !is_alike(candidate) {
            candidate.extend(piece);
            if is_last {
                heap.symbols.insert(candidate)?;
            }
        } else if candidate.bytes()[range] != *piece {
            // Two such texts with one hash are too rare to be worth doing in pieces.
            *symbol = Some(heap.symbol(text)?);
            return Ok(true);
        }
        Ok(is_last)
    }
}
