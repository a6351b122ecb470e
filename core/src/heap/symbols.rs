//! The table that keeps Syms unique. It holds them weakly: an unused Sym is collected.

use super::object::Gc;
use super::text::Symbol;
use super::{OutOfMemory, filled};

/// 2^64 divided by the golden ratio, which spreads neighbouring numbers best.
pub const GOLDEN_MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
const SMALLEST: usize = 256;
/// In a table at most half full, chance does not make a probe this long.
const SUSPICIOUS_PROBE: usize = 128;

/// Invariant: the capacity is a power of two, and at least twice `count`.
pub struct SymbolTable {
    entries: Vec<Option<Gc<Symbol>>>,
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
    let mix =
        |state: u64, word: u32| (state.rotate_left(23) ^ u64::from(word)).wrapping_mul(multiplier);
    let (words, rest) = bytes.as_chunks::<4>();
    let state = words
        .iter()
        .fold(mix(1, bytes.len() as u32), |state, &word| mix(state, u32::from_le_bytes(word)));
    let last = rest.iter().fold(0, |word, &byte| word << 8 | u32::from(byte));
    (mix(state, last) >> 32) as u32
}

impl SymbolTable {
    pub fn new() -> SymbolTable {
        SymbolTable { entries: vec![None; SMALLEST], count: 0, multiplier: GOLDEN_MULTIPLIER }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.entries[..])
    }

    fn wrap(&self, position: usize) -> usize {
        position & (self.entries.len() - 1)
    }

    fn home(&self, symbol: Gc<Symbol>) -> usize {
        let is_usual = self.multiplier == GOLDEN_MULTIPLIER;
        self.wrap(
            if is_usual { symbol.hash } else { hash(symbol.bytes(), self.multiplier) } as usize
        )
    }

    pub fn find(&self, bytes: &[u8]) -> Option<Gc<Symbol>> {
        let home = hash(bytes, self.multiplier);
        let (mut position, is_usual) = (home as usize, self.multiplier == GOLDEN_MULTIPLIER);
        loop {
            let symbol = self.entries[self.wrap(position)]?;
            if (symbol.hash == home || !is_usual) && symbol.bytes() == bytes {
                return Some(symbol);
            }
            position = position.wrapping_add(1);
        }
    }

    pub fn insert(&mut self, symbol: Gc<Symbol>) -> Result<(), OutOfMemory> {
        if (self.count + 1) * 2 > self.entries.len() {
            self.rebuild(self.entries.len() * 2, self.multiplier)?;
        }
        self.count += 1;
        if self.place(symbol) > SUSPICIOUS_PROBE {
            // The table's order shows nowhere, so an address may serve as a secret.
            let noise = symbol.as_ptr().addr() as u64;
            self.rebuild(self.entries.len(), next_multiplier(self.multiplier, noise))?;
        }
        Ok(())
    }

    /// Returns the number of steps that it took.
    fn place(&mut self, symbol: Gc<Symbol>) -> usize {
        let home = self.home(symbol);
        let mut steps = 0;
        while self.entries[self.wrap(home + steps)].is_some() {
            steps += 1;
        }
        let position = self.wrap(home + steps);
        self.entries[position] = Some(symbol);
        steps
    }

    fn rebuild(&mut self, capacity: usize, multiplier: u64) -> Result<(), OutOfMemory> {
        let old = std::mem::replace(&mut self.entries, filled(None, capacity)?);
        self.multiplier = multiplier;
        for symbol in old.into_iter().flatten() {
            self.place(symbol);
        }
        Ok(())
    }

    /// Forgets the Syms that `is_alive` rejects.
    pub fn sweep(&mut self, is_alive: impl Fn(Gc<Symbol>) -> bool) {
        // Going round from a gap, each survivor after a hole in its cluster is placed again.
        let gap = self.entries.iter().position(Option::is_none).unwrap_or(0);
        let mut after_hole = false;
        for offset in 0..self.entries.len() {
            let position = self.wrap(gap + offset);
            match self.entries[position] {
                None => after_hole = false,
                Some(symbol) if !is_alive(symbol) => {
                    self.entries[position] = None;
                    self.count -= 1;
                    after_hole = true;
                }
                Some(symbol) if after_hole => {
                    self.entries[position] = None;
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
