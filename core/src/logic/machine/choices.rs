//! Choices, and the two ways in which they go: backtracking and the cut.

use super::{Machine, Next, Query};
use crate::logic::store::{Cursor, Instruction};
use crate::logic::terms::{Address, Term};

/// A state to come back to.
#[derive(Clone, Copy)]
pub struct Choice {
    pub alternative: Alternative,
    /// Higher for a newer choice.
    pub generation: u64,
    /// Where to go on: the other branch, or what follows the call.
    pub frame: u32,
    pub resume: Address<Instruction>,
    /// The heights of the stacks and of the heap when it was made.
    pub frames: u32,
    pub slots: u32,
    pub trail: u32,
    pub saved: u32,
    pub heap: u64,
    pub(super) shared_frames: u32,
}

#[derive(Clone, Copy)]
pub enum Alternative {
    /// The other side of a `;`.
    Branch,
    /// More clauses that may match.
    Clauses { predicate: u32, cursor: Cursor, purpose: Purpose },
    /// Calls a built-in predicate again.
    Builtin { predicate: u32 },
    /// It has nothing to try. It marks how far a cut within `call/1` reaches.
    Barrier,
    /// It has nothing to try either, but a ball that is thrown goes to its `resume`.
    Catcher,
    /// It was the other side of a `*->`, whose condition has succeeded.
    Spent,
}

/// What is to be done with a clause whose head matches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Run,
    /// For `clause/2` and `retract/1`, whose last argument is to match the body.
    Read,
    Retract,
}

/// A cut tidies no more of the trail than this. The collector sees to the rest.
const SHORT_TRAIL: usize = 32;

impl Query {
    #[inline(always)]
    pub fn push_choice(&mut self, alternative: Alternative, resume: Address<Instruction>) {
        self.generation += 1;
        (self.chosen_frames, self.chosen_slots) = (self.frames.len() as _, self.slots.len() as _);
        self.choices.push(Choice {
            alternative,
            generation: self.generation,
            frame: self.frame,
            resume,
            frames: self.chosen_frames,
            slots: self.chosen_slots,
            trail: self.trail.len() as u32,
            saved: self.saved.len() as u32,
            heap: self.heap.height,
            shared_frames: self.shared_frames,
        });
    }

    /// Makes a choice to come back to the call that is being made, with its arguments.
    #[inline(always)]
    pub fn push_retry(&mut self, alternative: Alternative) {
        self.push_choice(alternative, self.at);
        self.saved.extend_from_slice(&self.arguments);
    }

    /// Undoes all that has happened since the newest choice was made.
    #[inline(always)]
    pub fn restore(&mut self) {
        let Some(choice) = self.choices.last() else { return };
        for &slot in &self.trail[choice.trail as usize..] {
            // A cut can leave entries for slots that have gone since.
            if let Some(slot) = self.slots.get_mut(slot as usize) {
                *slot = Term::EMPTY;
            }
        }
        self.trail.truncate(choice.trail as usize);
        self.slots.truncate(choice.slots as usize);
        self.frames.truncate(choice.frames as usize);
        self.heap.go_back(choice.heap, choice.generation);
        (self.frame, self.at) = (choice.frame, choice.resume);
        self.shared_frames = choice.shared_frames;
    }

    #[inline(always)]
    pub(super) fn note_newest_choice(&mut self) {
        let newest = self.choices.last();
        (self.chosen_frames, self.chosen_slots) = newest.map_or((0, 0), |it| (it.frames, it.slots));
    }

    /// Which choice the `Try` so far before the running instruction made.
    #[inline(always)]
    pub(super) fn choice_of_try(&self, running: Address<Instruction>, back: u32) -> usize {
        let attempt = running.minus(back as usize);
        let other_branch = attempt.plus(attempt.distance as usize);
        let is_it = |choice: &Choice| {
            choice.resume == other_branch
                && choice.frame == self.frame
                && matches!(choice.alternative, Alternative::Branch | Alternative::Spent)
        };
        self.choices.iter().rposition(is_it).expect("a condition cannot cut its own choice")
    }
}

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn backtrack(&mut self) {
        self.restore();
        let query = &mut *self.query;
        let Some(choice) = query.choices.last() else { return self.end(None) };
        query.next = Next::Proceed;
        if let Alternative::Clauses { .. } | Alternative::Builtin { .. } = choice.alternative {
            query.arguments.clear();
            query.arguments.extend_from_slice(&query.saved[choice.saved as usize..]);
        }
        match choice.alternative {
            Alternative::Clauses { .. } => return self.retry_clauses(),
            Alternative::Builtin { predicate } => {
                (query.callee, query.next) = (predicate, Next::Call)
            }
            Alternative::Branch => {}
            _ => query.next = Next::Backtrack,
        }
        self.pop_choice();
    }

    #[inline(always)]
    pub fn pop_choice(&mut self) {
        let query = &mut *self.query;
        let Some(choice) = query.choices.last() else { return };
        query.saved.truncate(choice.saved as usize);
        if let Alternative::Clauses { predicate, cursor, .. } = &choice.alternative {
            let clauses = self.database.clauses(*predicate);
            if clauses.is_dynamic {
                self.database.clause_bytes -= clauses.close(cursor);
            }
        }
        query.choices.truncate(query.choices.len() - 1);
        query.note_newest_choice();
    }

    /// Drops the choices that are newer than `generation`.
    #[inline(always)]
    pub(super) fn cut(&mut self, generation: u64) {
        let newer = self.choices.iter().rev().take_while(|it| it.generation > generation).count();
        self.drop_choices(self.choices.len() - newer);
    }

    /// Keeps the oldest `count` choices, and the trail's entries that they need.
    pub fn drop_choices(&mut self, count: usize) {
        let Some(oldest) = self.choices.get(count) else { return };
        let start = oldest.trail as usize;
        while self.choices.len() > count {
            self.pop_choice();
        }
        let Query { trail, chosen_slots, .. } = &mut *self.query;
        if trail.len() - start <= SHORT_TRAIL {
            let mut kept = start;
            for position in start..trail.len() {
                trail[kept] = trail[position];
                kept += usize::from(trail[kept] < *chosen_slots);
            }
            trail.truncate(kept);
        }
    }
}
