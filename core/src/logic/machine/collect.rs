//! The collector, for what neither a last call nor backtracking frees: a long run that goes only
//! forwards, and builds terms that it soon forgets.
//!
//! It marks the slots that can still be read, and then slides their frames down, in order, so that
//! older stays lower. Cells never move. A page or a hold stays if anything points into it.

use std::ops::Range;

use super::heap::Held;
use super::{Machine, Next, Query, Thrown};
use crate::logic::PIECE;
use crate::logic::store::Instruction;
use crate::logic::terms::{Address, Cell, Term, tag};

/// The size at which the first collection is due.
pub(super) const FIRST_THRESHOLD: usize = 1 << 17;
/// A term of more cells is not searched for its variables. It keeps its whole frame.
const LARGE: usize = 64;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Use {
    None,
    SomeSlots,
    AllSlots,
}

struct Marks<'a> {
    query: &'a Query,
    frames: Vec<Use>,
    /// For each frame, how many of its last instructions may still run. If any may, its parent
    /// has some too.
    to_run: Vec<u32>,
    slots: Vec<bool>,
    /// Marked slots whose terms are still to be looked at.
    unread: Vec<u32>,
    /// The addresses of each page and hold, in order, with its place in `owners`.
    extents: Vec<(Range<u64>, usize)>,
    owners: Vec<bool>,
}

impl Machine<'_> {
    /// Begins a piece of work. Collects if that is due, and fails if there is still too little room
    /// to go on.
    pub(super) fn make_room(&mut self) -> Result<(), Thrown> {
        let is_tight = self.bytes() + self.database.bytes() > self.room;
        let is_stressed = self.database.is_stressed && self.size() < PIECE;
        self.fuel = if is_stressed { 6 } else { PIECE as i64 };
        if is_tight || is_stressed || self.size() > self.collect_at {
            self.collect();
            self.collect_at = self.size() * 2 + FIRST_THRESHOLD;
        }
        let callee = std::mem::replace(&mut self.callee, u32::MAX);
        // Without a margin, a query that is nearly full would do nothing but collect.
        self.need(if is_tight { self.bytes() / 4 } else { 0 })?;
        let Query { frames, slots, choices, saved, .. } = &mut *self.query;
        if !(has_spare(frames) && has_spare(slots) && has_spare(choices) && has_spare(saved)) {
            return Err(self.out_of_memory());
        }
        self.callee = callee;
        Ok(())
    }
}

/// Grows a large stack ahead of need, where a refusal can be an error, or shrinks it.
fn has_spare<T>(stack: &mut Vec<T>) -> bool {
    const SPARE: usize = PIECE * 16;
    if stack.capacity() > (stack.len() + SPARE) * 8 {
        stack.shrink_to((stack.len() + SPARE) * 2);
    }
    stack.len() < SPARE || stack.try_reserve(SPARE).is_ok()
}

impl Query {
    /// In units of about a slot, which are the same on every platform.
    fn size(&self) -> usize {
        let stacks = self.frames.len() + self.slots.len() + self.choices.len() + self.saved.len();
        stacks + self.trail.len() / 4 + self.heap.bytes() / 32
    }

    fn collect(&mut self) {
        if self.next != Next::Call {
            self.arguments.clear();
        }
        let mut marks = Marks::new(self);
        for (number, name) in (0..).zip(self.goal.term.variable_names()) {
            name.inspect(|_| marks.variable(0, number));
        }
        marks.running(self.frame, self.at);
        self.choices.iter().for_each(|choice| marks.running(choice.frame, choice.resume));
        self.saved.iter().chain(&self.arguments).for_each(|term| marks.term(term));
        marks.finish();
        let Marks { frames, to_run, slots, owners, .. } = marks;
        self.heap.keep_only(&owners);
        self.slide(&frames, &to_run, &slots);
    }

    fn slide(&mut self, uses: &[Use], to_run: &[u32], is_marked: &[bool]) {
        // For each frame and one more: its new number, and its new first slot.
        let mut places = Vec::with_capacity(uses.len() + 1);
        let mut next = (0, 0);
        for (frame, &frame_use) in (0..).zip(uses) {
            places.push(next);
            if frame_use != Use::None {
                next = (next.0 + 1, next.1 + self.slots_of(frame).len() as u32);
            }
        }
        places.push(next);
        let renumber = |term: &mut Term| {
            term.context = places[term.context as usize].0;
            if term.is_variable() {
                *term = Term::reference(term.context, term.number());
            }
        };
        self.slide_trail(&places, is_marked);

        for (number, _) in (0..).zip(uses).filter(|(_, it)| **it != Use::None) {
            let (new_number, base) = places[number as usize];
            for (to, from) in (base as usize..).zip(self.slots_of(number)) {
                self.slots[to] = if is_marked[from] { self.slots[from] } else { Term::EMPTY };
                renumber(&mut self.slots[to]);
            }
            let mut frame = self.frames[number as usize];
            frame.base = base;
            (frame.parent, frame.resume) = match to_run[number as usize] {
                0 => (0, self.goal.entry()),
                _ => (places[frame.parent as usize].0, frame.resume),
            };
            self.frames[new_number as usize] = frame;
        }
        self.frames.truncate(next.0 as usize);
        self.slots.truncate(next.1 as usize);
        self.saved.iter_mut().chain(&mut self.arguments).for_each(renumber);
        for choice in &mut self.choices {
            (choice.frames, choice.slots) = places[choice.frames as usize];
            choice.frame = places[choice.frame as usize].0;
            choice.shared_frames = places[choice.shared_frames as usize].0;
        }
        self.frame = places[self.frame as usize].0;
        self.shared_frames = places[self.shared_frames as usize].0;
        self.note_newest_choice();
    }

    /// Keeps the entries for marked slots that are older than the choice before the entry.
    fn slide_trail(&mut self, places: &[(u32, u32)], is_marked: &[bool]) {
        let mut kept = 0;
        for place in 0..self.choices.len() {
            let end = self.choices.get(place + 1).map_or(self.trail.len(), |it| it.trail as usize);
            let choice = &mut self.choices[place];
            for position in std::mem::replace(&mut choice.trail, kept) as usize..end {
                let slot = self.trail[position];
                if slot < choice.slots && is_marked[slot as usize] {
                    let frame = self.frames.partition_point(|frame| frame.base <= slot) - 1;
                    self.trail[kept as usize] = places[frame].1 + slot - self.frames[frame].base;
                    kept += 1;
                }
            }
        }
        self.trail.truncate(kept as usize);
    }
}

impl<'a> Marks<'a> {
    fn new(query: &'a Query) -> Marks<'a> {
        let (pages, holds) = (&query.heap.pages, &query.heap.holds);
        let point = |address: u64| address..address + 1;
        let span = |cells: &[Cell]| {
            let start = Address::within(cells, 0);
            start.bits()..start.plus(cells.len()).bits()
        };
        let mut extents: Vec<_> = pages.iter().map(|page| span(&page.cells)).zip(0..).collect();
        for (owner, hold) in (pages.len()..).zip(holds) {
            let blobs = match &hold.held {
                Held::Blob(blob) => std::slice::from_ref(blob),
                Held::Clause(clause) => {
                    extents.push((span(&clause.term.cells), owner));
                    &clause.term.blobs[..]
                }
            };
            extents.extend(blobs.iter().map(|blob| (point(Address::of(&**blob).bits()), owner)));
        }
        // Of several holds on one thing, the oldest lasts longest.
        crate::sort::by_rank(&mut extents, |(extent, _)| (0, extent.start));
        extents.dedup_by_key(|(extent, _)| extent.start);
        Marks {
            query,
            frames: vec![Use::None; query.frames.len()],
            to_run: vec![0; query.frames.len()],
            slots: vec![false; query.slots.len()],
            unread: Vec::new(),
            extents,
            owners: vec![false; pages.len() + holds.len()],
        }
    }

    /// Marks the variables of the goals from `at` on, and of those that follow in the callers.
    /// Jumps go only forwards, so no earlier goal runs again.
    fn running(&mut self, mut number: u32, mut at: Address<Instruction>) {
        loop {
            let frame = self.query.frames[number as usize];
            let code = frame.clause.map_or(&[][..], |clause| clause.get().code_from(at));
            let known = self.to_run[number as usize] as usize;
            self.to_run[number as usize] = code.len().max(known).max(1) as u32;
            self.frame(number, Use::SomeSlots);
            let new = &code[..code.len().saturating_sub(known)];
            for Instruction { goal, .. } in new.iter().filter(|it| it.action.runs_goal()) {
                match goal.is_variable() {
                    true => self.variable(number, goal.number()),
                    false => self.term(&Term::at(*goal, number)),
                }
            }
            if known > 0 || number == 0 {
                return;
            }
            (number, at) = (frame.parent, frame.resume);
        }
    }

    fn frame(&mut self, number: u32, new_use: Use) {
        let old_use = self.frames[number as usize];
        if old_use >= new_use {
            return;
        }
        self.frames[number as usize] = new_use;
        if let Some(clause) = self.query.frames[number as usize].clause {
            self.address(clause.cell(0).bits());
        }
        if new_use == Use::AllSlots {
            self.query.slots_of(number).for_each(|slot| self.slot(slot));
        }
    }

    fn slot(&mut self, number: usize) {
        let holds = &self.query.slots[number];
        let leads_on = holds.is_compound() || holds.tag() == tag::VAR || holds.blob().is_some();
        if !std::mem::replace(&mut self.slots[number], true) && leads_on {
            self.unread.push(number as u32);
        }
    }

    fn variable(&mut self, context: u32, number: u32) {
        self.frame(context, Use::SomeSlots);
        self.slot(self.query.slot_number(context, number));
    }

    fn term(&mut self, term: &Term) {
        if term.is_variable() {
            return self.variable(term.context, term.number());
        }
        if let Some(blob) = term.blob() {
            return self.address(blob.bits());
        }
        if !term.is_compound() {
            return;
        }
        self.address(term.address().bits());
        if term.needs_context() && term.num_cells() > LARGE {
            self.frame(term.context, Use::AllSlots);
        } else if term.needs_context() {
            for cell in (1..term.num_cells()).map(|position| term.address().plus(position)) {
                if cell.is_variable() {
                    self.variable(term.context, cell.number());
                }
            }
        }
    }

    fn address(&mut self, address: u64) {
        let after = self.extents.partition_point(|(extent, _)| extent.start <= address);
        if let Some((extent, owner)) = self.extents[..after].last()
            && extent.contains(&address)
        {
            self.owners[*owner] = true;
        }
    }

    fn finish(&mut self) {
        while let Some(slot) = self.unread.pop() {
            self.term(&self.query.slots[slot as usize]);
        }
        for (owner, page) in self.query.heap.pages.iter().enumerate() {
            if self.owners[owner] {
                let blobs = page.cells.iter().filter_map(|cell| cell.blob());
                blobs.for_each(|blob| self.address(blob.bits()));
            }
        }
    }
}
