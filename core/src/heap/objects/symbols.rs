//! The table that keeps Syms unique. It holds them weakly: an unused Sym is collected.

use super::text::Symbol;
use crate::heap::memory::{Gc, OutOfMemory, filled};

/// 2^64 divided by the golden ratio, which spreads neighbouring numbers best.
pub const GOLDEN_MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
/// A Sym with more bytes than this is made [a piece at a time](super::Interning).
pub const LONG_SYMBOL: usize = 1 << 20;
const GAP: u8 = 0;
const SMALLEST: usize = 256;
/// In a table at most half full, chance does not make a probe this long.
const SUSPICIOUS_PROBE: usize = 128;

/// Invariant: the capacity is a power of two, and at least twice `count`.
pub struct SymbolTable {
    entries: Vec<Option<Gc<Symbol>>>,
    /// For each entry, `GAP` or a little of its hash. Most of a search needs only these, and in a
    /// large table they stay in the processor's cache when the Syms do not.
    hints: Vec<u8>,
    count: usize,
    multiplier: u64,
}

/// The hash that a Sym carries. It depends on the text alone, so it is the same in every run.
pub fn content_hash(bytes: &[u8]) -> u32 {
    hash(bytes, GOLDEN_MULTIPLIER)
}

/// Another odd multiplier, for when keys were chosen to collide under this one.
pub fn next_multiplier(multiplier: u64, noise: u64) -> u64 {
    let mixed = (multiplier ^ noise).wrapping_mul(GOLDEN_MULTIPLIER);
    (mixed ^ mixed >> 29).wrapping_mul(GOLDEN_MULTIPLIER) | 1
}

fn hash(bytes: &[u8], multiplier: u64) -> u32 {
    let mut hasher = Hasher::new(bytes.len(), multiplier);
    let rest = hasher.add_words(bytes);
    hasher.finish(rest)
}

pub(super) struct Hasher {
    state: u64,
    multiplier: u64,
}

impl Hasher {
    #[inline]
    pub fn new(length: usize, multiplier: u64) -> Hasher {
        let mut hasher = Hasher { state: 1, multiplier };
        hasher.add(length as u32);
        hasher
    }

    #[inline]
    fn add(&mut self, word: u32) {
        self.state = (self.state.rotate_left(23) ^ u64::from(word)).wrapping_mul(self.multiplier);
    }

    /// Takes the bytes four at a time, and returns the few that are left.
    #[inline]
    pub fn add_words<'text>(&mut self, bytes: &'text [u8]) -> &'text [u8] {
        let (words, rest) = bytes.as_chunks::<4>();
        words.iter().for_each(|&word| self.add(u32::from_le_bytes(word)));
        rest
    }

    #[inline]
    pub fn finish(&mut self, rest: &[u8]) -> u32 {
        self.add(rest.iter().fold(0, |word, &byte| word << 8 | u32::from(byte)));
        (self.state >> 32) as u32
    }
}

/// A hash's top byte. The low bits choose the position, so they would tell neighbours apart less
/// well.
fn hint(hash: u32) -> u8 {
    ((hash >> 24) as u8).max(GAP + 1)
}

impl SymbolTable {
    pub fn new() -> SymbolTable {
        SymbolTable {
            entries: vec![None; SMALLEST],
            hints: vec![GAP; SMALLEST],
            count: 0,
            multiplier: GOLDEN_MULTIPLIER,
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + self.hints.len()
    }

    fn wrap(&self, position: usize) -> usize {
        position & (self.entries.len() - 1)
    }

    /// Few long Syms fit in a heap, so they cannot crowd the table, and keep their first hash.
    fn multiplier_for(&self, length: usize) -> u64 {
        if length > LONG_SYMBOL { GOLDEN_MULTIPLIER } else { self.multiplier }
    }

    fn hash_of(&self, symbol: Gc<Symbol>) -> u32 {
        match self.multiplier_for(symbol.bytes().len()) {
            GOLDEN_MULTIPLIER => symbol.hash,
            multiplier => hash(symbol.bytes(), multiplier),
        }
    }

    pub fn find(&self, bytes: &[u8]) -> Option<Gc<Symbol>> {
        let hash = hash(bytes, self.multiplier_for(bytes.len()));
        self.find_by(hash, |symbol| symbol.bytes() == bytes)
    }

    #[inline]
    pub(super) fn find_by(
        &self,
        hash: u32,
        is_it: impl Fn(Gc<Symbol>) -> bool,
    ) -> Option<Gc<Symbol>> {
        let mut position = self.wrap(hash as usize);
        while self.hints[position] != GAP {
            if self.hints[position] == hint(hash) && is_it(self.entries[position]?) {
                return self.entries[position];
            }
            position = self.wrap(position + 1);
        }
        None
    }

    pub fn insert(&mut self, symbol: Gc<Symbol>) -> Result<(), OutOfMemory> {
        if (self.count + 1) * 2 > self.entries.len() {
            self.rebuild(self.entries.len() * 2, self.multiplier)?;
        }
        self.count += 1;
        if self.place(symbol) > SUSPICIOUS_PROBE {
            // The Syms may have been chosen to collide. No program can predict an address, and none
            // can see this table's order, so an address may seed the new hash.
            let noise = symbol.as_ptr().addr() as u64;
            self.rebuild(self.entries.len(), next_multiplier(self.multiplier, noise))?;
        }
        Ok(())
    }

    /// Returns the number of steps that it took.
    fn place(&mut self, symbol: Gc<Symbol>) -> usize {
        let hash = self.hash_of(symbol);
        let (home, mut steps) = (self.wrap(hash as usize), 0);
        while self.hints[self.wrap(home + steps)] != GAP {
            steps += 1;
        }
        let position = self.wrap(home + steps);
        (self.entries[position], self.hints[position]) = (Some(symbol), hint(hash));
        steps
    }

    fn vacate(&mut self, position: usize) {
        (self.entries[position], self.hints[position]) = (None, GAP);
    }

    fn rebuild(&mut self, capacity: usize, multiplier: u64) -> Result<(), OutOfMemory> {
        let (entries, hints) = (filled(None, capacity)?, filled(GAP, capacity)?);
        let old = std::mem::replace(&mut self.entries, entries);
        (self.hints, self.multiplier) = (hints, multiplier);
        for symbol in old.into_iter().flatten() {
            self.place(symbol);
        }
        Ok(())
    }

    /// Forgets the Syms that `is_alive` rejects.
    pub fn sweep(&mut self, is_alive: impl Fn(Gc<Symbol>) -> bool) {
        // A search stops at a gap, so a Sym that lies after a new gap must be placed again.
        // Starting at an old gap means that no group of neighbours is entered half way.
        let gap = self.entries.iter().position(Option::is_none).unwrap_or(0);
        let mut after_hole = false;
        for offset in 0..self.entries.len() {
            let position = self.wrap(gap + offset);
            match self.entries[position] {
                None => after_hole = false,
                Some(symbol) if !is_alive(symbol) => {
                    self.vacate(position);
                    self.count -= 1;
                    after_hole = true;
                }
                Some(symbol) if after_hole => {
                    self.vacate(position);
                    self.place(symbol);
                }
                Some(_) => {}
            }
        }
        if self.entries.len() > SMALLEST && self.count * 16 < self.entries.len() {
            // If there is no memory for a smaller table, the present one still serves.
            let _ = self.rebuild(self.entries.len() / 2, self.multiplier);
        }
    }
}
