//! Guesses, named so that a wrong one is not made again.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::heap::{Function, Gc, Index, Record, Value};

/// Something that the translator assumes until it learns otherwise.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Guess {
    /// The function's address. Should another come to have it, that one only loses a guess.
    function: usize,
    position: u32,
    subject: Subject,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    /// The instruction always meets what its example suggests.
    Instruction,
    /// The record in this slot is on one of the few indexes that the instruction has met.
    IndexOf(u16),
    /// This slot has one type on every turn of the loop that starts here.
    TypeInLoop(usize),
    /// The loop that starts here never changes this slot.
    ConstantInLoop(usize),
}

impl Guess {
    pub fn new(function: Gc<Function>, position: u32, subject: Subject) -> Guess {
        Guess { function: function.as_ptr().addr(), position, subject }
    }
}

/// A field access tests for at most this many indexes, besides its example's.
const MOST_INDEXES: usize = 3;

/// What running the code, and translating it, have shown.
#[derive(Default)]
pub struct Findings {
    pub wrong: FxHashSet<Guess>,
    /// The indexes that a guess of `IndexOf` did not expect, but should from now on.
    pub indexes: FxHashMap<Guess, Vec<Gc<Index>>>,
}

impl Findings {
    /// Notes that `guess` has failed, in a call with these slots.
    pub fn note_failure(&mut self, guess: Guess, slots: &[Value]) {
        if let Subject::IndexOf(slot) = guess.subject
            && let Some(record) = slots[usize::from(slot)].get::<Record>()
        {
            let indexes = self.indexes.entry(guess).or_default();
            if !indexes.contains(&record.index()) {
                indexes.push(record.index());
            }
            if indexes.len() <= MOST_INDEXES {
                return;
            }
        }
        self.wrong.insert(guess);
    }

    pub fn other_indexes(&self, guess: Option<Guess>) -> &[Gc<Index>] {
        guess.and_then(|guess| self.indexes.get(&guess)).map_or(&[], Vec::as_slice)
    }
}
