//! A Prolog query's frames, choices, trail and pages, and the cells that they point into.
//!
//! An address is looked for among the clauses and pages and never followed, so a request may hold
//! any number.

use super::data::{
    CellBlock, LogicCell, LogicChoice, LogicFrame, LogicQuery, LogicSlot, LogicState, ObjectId,
    Paged,
};
use super::{Inspector, Window, sorted_by};
use crate::heap::{Data, Gc, NativeClosure, Value};
use crate::logic::machine::{Alternative, Choice, Held, Next};
use crate::logic::store::{Clause, Definition, Role};
use crate::logic::terms::{Address, Cell, View, position_in};
use crate::logic::{Consultation, Database, Query};
use crate::modules::logic::SharedDatabase;

/// How many items of each list are given.
const FRAMES: u32 = 6;
const SLOTS: u32 = 8;
const CHOICES: u32 = 4;
const TRAIL: u32 = 6;
const PAGES: u32 = 2;
const CLAUSES: u32 = 8;
/// How many cells are given from the start of a block and from one that was asked for, and how
/// many from one that is only pointed to.
const CELLS: usize = 24;
const NEAR_CELLS: usize = 3;
const LONGEST_TEXT: usize = 160;

/// Where each list starts. Left to itself, a stack shows its top.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "typescript", derive(serde::Deserialize, tsify::Tsify))]
pub struct LogicFolding {
    pub frames: Option<u32>,
    pub choices: Option<u32>,
    pub trail: Option<u32>,
    pub pages: Option<u32>,
    pub clauses: Option<u32>,
    /// The number of a slot, from which its frame is to be shown.
    pub slot: Option<u32>,
    /// The addresses of cells to unfold.
    pub cells: Vec<u64>,
}

struct Reader<'a> {
    database: &'a Database,
    query: Option<&'a Query>,
    /// Each with the positions of the cells that are wanted.
    blocks: Vec<(CellBlock, &'a [Cell], Vec<usize>)>,
}

/// The `Dat` that `value` is, or that it has as an iterator's state.
pub fn data_of(value: Value) -> Option<Gc<Data>> {
    let state = || value.get::<NativeClosure>()?.values().first()?.get().get();
    value.get().or_else(state)
}

fn payload<T: 'static>(data: &Data) -> Option<std::cell::Ref<'_, T>> {
    data.payload.downcast_ref::<std::cell::RefCell<T>>()?.try_borrow().ok()
}

/// The query in `data`: one of `solve`, or the directive that is running.
pub fn query_in(data: &Data) -> Option<std::cell::Ref<'_, Query>> {
    payload(data).or_else(|| {
        let consultation = payload::<Consultation>(data)?;
        std::cell::Ref::filter_map(consultation, |it| Some(&it.directive.as_ref()?.0)).ok()
    })
}

impl Inspector<'_> {
    /// `None` unless `id` is a Prolog database, a query, or a query's iterator.
    pub fn logic(&self, id: ObjectId, folding: &LogicFolding) -> Option<LogicState> {
        let data = data_of(self.find(id)?.to_value())?;
        let query = query_in(&data);
        let shared = match &query {
            Some(query) => query.database.clone(),
            None => payload::<SharedDatabase>(&data)?.clone(),
        };
        let (database, query) = (&*shared.borrow(), query.as_deref());
        let mut reader = Reader { database, query, blocks: Vec::new() };
        let listed: Vec<_> = clauses_of(database)
            .filter(|clause| query.is_none() && clause.role == Role::Program)
            .collect();
        let window = top(listed.len(), folding.clauses.or(Some(0)), CLAUSES);
        let clauses = window.page(listed.len(), |number| reader.clause(listed[number]));
        let query = query.map(|query| reader.query(query, folding));
        folding.cells.iter().for_each(|&address| reader.want(address, CELLS));
        Some(LogicState {
            id: self.names.id(data.header()),
            query,
            clauses,
            blocks: reader.finish(),
        })
    }
}

/// A window that starts at `from`, or else ends with the list.
fn top(total: usize, from: Option<u32>, count: u32) -> Window {
    let last = (total as u32).saturating_sub(count);
    Window { from: from.unwrap_or(last).min(last), count }
}

fn clauses_of(database: &Database) -> impl Iterator<Item = &Clause> {
    let defined = database.predicates.iter().filter_map(|predicate| match &predicate.definition {
        Definition::Clauses(clauses) => Some(clauses.iter()),
        _ => None,
    });
    defined.flatten().map(|clause| &**clause)
}

fn start_of(text: &str) -> String {
    let end = text.floor_char_boundary(LONGEST_TEXT);
    [&text[..end], if end < text.len() { "…" } else { "" }].concat()
}

impl<'a> Reader<'a> {
    fn query(&mut self, query: &'a Query, folding: &LogicFolding) -> LogicQuery {
        let (count, running) = (query.frames.len(), query.frame);
        let around = (running + FRAMES < count as u32).then(|| running.saturating_sub(FRAMES / 2));
        let window = top(count, folding.frames.or(around), FRAMES).range(count);
        let mut numbers: Vec<_> = window.chain([0, running as usize]).collect();
        numbers = sorted_by(numbers, |&number| (0, number as u64));
        numbers.dedup();
        numbers.retain(|&number| number < count);
        let frames = numbers.iter().map(|&it| self.frame(query, it as u32, folding.slot)).collect();

        let (choices, trail, pages) = (&query.choices, &query.trail, &query.heap.pages);
        let choices = top(choices.len(), folding.choices, CHOICES)
            .page(choices.len(), |number| self.choice(&choices[number]));
        let trail = top(trail.len(), folding.trail, TRAIL).page(trail.len(), |number| {
            let slot = trail[number];
            let frame = query.frames.partition_point(|frame| frame.base <= slot) - 1;
            match (slot as usize) < query.slots.len() {
                true => self.variable(query, frame as u32, slot - query.frames[frame].base),
                false => String::new(),
            }
        });
        let pages = top(pages.len(), folding.pages, PAGES).page(pages.len(), |number| {
            let address = pages[number].cells.as_ptr().addr() as u64;
            self.want(address, 0);
            address
        });

        let event = query.watch.as_ref().and_then(|watch| watch.event.as_ref());
        let goal = event.and_then(|event| {
            let site = event.site.as_ref()?;
            let clause = self.find_clause(&|clause| {
                clause.term.spans.first() == Some(&site.clause)
                    && clause
                        .source
                        .as_ref()
                        .is_some_and(|it| std::rc::Rc::ptr_eq(it, &site.source))
            })?;
            let position = clause.term.spans.iter().position(|&span| span == site.goal)?;
            Some(self.point_to(clause.cell(position as u32)))
        });
        let changed = event.iter().flat_map(|event| event.bound.iter().chain(&event.undone));
        LogicQuery {
            has_ended: query.next == Next::Rest,
            running_frame: running,
            frame_count: count as u32,
            slot_count: query.slots.len() as u32,
            frames,
            choices,
            trail,
            pages,
            heap_cells: query.heap.height,
            goal,
            changed: changed.map(|binding| start_of(&binding.variable)).collect(),
        }
    }

    fn variable(&self, query: &Query, frame: u32, number: u32) -> String {
        start_of(&query.variable_name(self.database, frame, number))
    }

    fn frame(&mut self, query: &'a Query, number: u32, first_slot: Option<u32>) -> LogicFrame {
        let (frame, slots) = (query.frames[number as usize], query.slots_of(number));
        let clause = frame.clause.map(|clause| self.clause(clause.get()));
        let from = first_slot.filter(|&it| slots.contains(&(it as usize))).unwrap_or(frame.base);
        let window = top(slots.len(), Some(from - frame.base), SLOTS);
        let slots: Paged<_> = window.page(slots.len(), |variable| {
            let term = &query.slots[slots.start + variable];
            if term.is_compound() {
                self.point_to(term.address());
            }
            LogicSlot {
                variable: self.variable(query, number, variable as u32),
                value: query.excerpt(self.database, query.value_of(number, variable as u32)),
                cell: self.cell(&term.cell),
                context: term.context,
            }
        });
        let (parent, generation, base) = (frame.parent, frame.generation, frame.base);
        LogicFrame { number, clause, parent, generation, base, slots }
    }

    fn choice(&mut self, choice: &Choice) -> LogicChoice {
        let predicate = |number: u32| &self.database.predicates[number as usize];
        let (kind, predicate) = match choice.alternative {
            Alternative::Clauses { predicate: number, .. } => ("clauses", Some(predicate(number))),
            Alternative::Builtin { predicate: number } => ("builtin", Some(predicate(number))),
            Alternative::Branch => ("branch", None),
            Alternative::Barrier => ("barrier", None),
            Alternative::Catcher => ("catcher", None),
            Alternative::Spent => ("spent", None),
        };
        let next = match (choice.alternative, predicate.map(|it| &it.definition)) {
            (Alternative::Clauses { cursor, .. }, Some(Definition::Clauses(clauses))) => {
                cursor.has_more().then(|| self.clause(clauses.clause(cursor.entry())))
            }
            (Alternative::Branch, _) => Some(self.point_to(choice.resume.goal)),
            _ => None,
        };
        let functor = predicate.map(|predicate| self.cell(&predicate.functor));
        let Choice { generation, frames, slots, trail, heap, .. } = *choice;
        LogicChoice { kind, functor, next, generation, frames, slots, trail, heap }
    }

    fn cell(&self, cell: &Cell) -> LogicCell {
        let text = match cell.view() {
            View::String(text) => start_of(text),
            View::Big(big) if big.bits() < 500 => big.to_string(),
            View::Atom(name) | View::Compound(name, _) => {
                start_of(self.database.symbols.text(name))
            }
            // An empty slot has no name, and a Ref has a frame's number in its place.
            _ if cell.is_variable() && *cell != Cell::reference(cell.name().0, cell.number()) => {
                start_of(self.database.symbols.text(cell.name()))
            }
            _ => String::new(),
        };
        LogicCell { address: Address::of(cell).bits(), bytes: cell.bytes().to_vec(), text }
    }

    /// Among those that the query holds, and then the database's.
    fn find_clause(&self, is_it: &dyn Fn(&Clause) -> bool) -> Option<&'a Clause> {
        let own = self.query.and_then(|query| {
            let held = query.heap.holds.iter().rev().filter_map(|hold| match &hold.held {
                Held::Clause(clause) => Some(&**clause),
                Held::Blob(_) => None,
            });
            [&*query.goal].into_iter().chain(held).find(|clause| is_it(clause))
        });
        own.or_else(|| clauses_of(self.database).find(|clause| is_it(clause)))
    }

    /// Adds the clause to the blocks, and returns its address.
    fn clause(&mut self, clause: &'a Clause) -> u64 {
        let kind = match clause.role {
            Role::Program => "program",
            Role::Library => "library",
            Role::Query => "query",
            Role::Called => "called",
        };
        let written = clause.source.as_ref().zip(clause.term.spans.first());
        let source = written.and_then(|(text, span)| text.get(span.start as _..span.end as _));
        self.add(&clause.term.cells, kind, source.map(start_of), 0, 0)
    }

    fn add(
        &mut self,
        all: &'a [Cell],
        kind: &'static str,
        source: Option<String>,
        start: u64,
        capacity: u32,
    ) -> u64 {
        let (address, length) = (all.as_ptr().addr() as u64, all.len() as u32);
        if self.blocks.iter().all(|(block, ..)| block.address != address) {
            let block = CellBlock { address, kind, source, length, start, capacity, cells: vec![] };
            self.blocks.push((block, all, (0..CELLS).collect()));
        }
        address
    }

    fn point_to(&mut self, cell: Address<Cell>) -> u64 {
        self.want(cell.bits(), NEAR_CELLS);
        cell.bits()
    }

    /// Asks for `count` cells from `address` on, and the block that they are in.
    fn want(&mut self, address: u64, count: usize) {
        let has_it = |cells: &[Cell]| position_in(cells, address).is_some();
        if !self.blocks.iter().any(|(_, cells, _)| has_it(cells)) {
            let pages = self.query.map_or(&[][..], |query| &query.heap.pages);
            if let Some(page) = pages.iter().find(|page| has_it(&page.cells)) {
                self.add(&page.cells, "page", None, page.start, page.cells.capacity() as u32);
            } else if let Some(clause) = self.find_clause(&|clause| has_it(&clause.term.cells)) {
                self.clause(clause);
            }
        }
        for (_, cells, wanted) in &mut self.blocks {
            wanted.extend(position_in(cells, address).map_or(0..0, |first| first..first + count));
        }
    }

    fn finish(mut self) -> Vec<CellBlock> {
        let blocks = std::mem::take(&mut self.blocks).into_iter();
        let fill = |(block, all, wanted): (CellBlock, &[Cell], Vec<usize>)| {
            let mut wanted = sorted_by(wanted, |&position| (0, position as u64));
            wanted.dedup();
            let cells = wanted.iter().filter_map(|&position| Some(self.cell(all.get(position)?)));
            CellBlock { cells: cells.collect(), ..block }
        };
        blocks.map(fill).collect()
    }
}
