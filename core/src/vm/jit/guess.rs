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
    /// The call is always a plain one of a closure, or the key is always in the record's run.
    QuickWay,
    /// The call's one argument is not a tuple.
    PlainArgument,
    /// The running closure is the same whenever the code is entered, or those in its slots are.
    Closures { is_own: bool },
    /// The record in this slot is on one of the few indexes that the instruction has met.
    IndexOf(u16),
    /// This slot has one type on every turn of the loop that starts here.
    TypeInLoop(usize),
    /// The loop that starts here never changes this slot.
    ConstantInLoop(usize),
    /// The loop that starts here adds no field to any record.
    LayoutsInLoop,
}

impl Guess {
    pub fn new(function: Gc<Function>, position: u32, subject: Subject) -> Guess {
        Guess { function: function.as_ptr().addr(), position, subject }
    }
}

/// A field access tests for at most this many indexes.
const MOST_INDEXES: usize = 4;

/// What running the code, and translating it, have shown.
#[derive(Default)]
pub struct Findings {
    pub wrong: FxHashSet<Guess>,
    /// The indexes that each guess of `IndexOf` has met.
    pub indexes: FxHashMap<Guess, Vec<Gc<Index>>>,
}

impl Findings {
    /// Notes that `guess` has failed, in a call with these slots.
    pub fn note_failure(&mut self, guess: Guess, slots: &[Value]) {
        if let Subject::IndexOf(slot) = guess.subject
            && let Some(record) = slots[usize::from(slot)].get::<Record>()
        {
            return self.note_index(guess, record.index());
        }
        self.wrong.insert(guess);
    }

    pub fn note_index(&mut self, guess: Guess, index: Gc<Index>) {
        let indexes = self.indexes.entry(guess).or_default();
        if !indexes.contains(&index) {
            indexes.push(index);
        }
        if indexes.len() > MOST_INDEXES {
            self.indexes.remove(&guess);
            self.wrong.insert(guess);
        }
    }

    pub fn indexes_met(&self, guess: Option<Guess>) -> &[Gc<Index>] {
        guess.and_then(|guess| self.indexes.get(&guess)).map_or(&[], Vec::as_slice)
    }
}
