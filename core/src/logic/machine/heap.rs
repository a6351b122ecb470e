//! The heap: pages for the terms that are built at run time.
//!
//! Invariant: a term lies whole within one page, and never moves. Pages are in order of height,
//! which counts the cells that have been given out.

use std::rc::Rc;

use crate::logic::store::Clause;
use crate::logic::terms::{Address, Blob, Cell, Flat};

/// A larger term gets a page of its own size.
const PAGE_CELLS: usize = 256;

#[derive(Default)]
pub struct Heap {
    pub pages: Vec<Page>,
    pub height: u64,
    /// Oldest first.
    pub holds: Vec<Hold>,
    /// The last page that was given back, so that a loop does not ask the system each time.
    spare: Vec<Cell>,
    bytes: usize,
}

pub struct Page {
    /// The height at its first cell.
    pub start: u64,
    /// Its capacity is the page's size.
    pub cells: Vec<Cell>,
}

/// Keeps alive something outside the pages that slots and frames may point into.
pub struct Hold {
    /// That of the last choice that had been made.
    generation: u64,
    bytes: usize,
    pub held: Held,
}

pub enum Held {
    /// A dynamic clause, which may be retracted while it is in use, or the clause of a `call/1`.
    Clause(Rc<Clause>),
    Blob(Rc<Blob>),
}

impl Page {
    fn bytes(&self) -> usize {
        self.cells.capacity() * size_of::<Cell>()
    }
}

impl Heap {
    /// Returns where the term's first cell now lies.
    pub(super) fn add(&mut self, term: Flat, generation: u64) -> Address<Cell> {
        self.hold_blobs(term.blobs, generation);
        let count = term.cells.len();
        let has_room = |page: &Page| {
            let used = page.cells.len();
            page.start + used as u64 == self.height && used + count <= page.cells.capacity()
        };
        let mut cells = term.cells;
        if !self.pages.last().is_some_and(has_room) {
            let mut page = Page { start: self.height, cells: Vec::new() };
            if count > PAGE_CELLS {
                page.cells = std::mem::take(&mut cells);
                page.cells.shrink_to_fit();
            } else {
                page.cells = std::mem::take(&mut self.spare);
                page.cells.reserve_exact(PAGE_CELLS);
            }
            self.bytes += page.bytes();
            self.pages.push(page);
        }
        self.height += count as u64;
        let last = self.pages.len() - 1;
        let page = &mut self.pages[last].cells;
        page.extend_from_slice(&cells);
        Address::within(page, page.len() - count)
    }

    fn hold(&mut self, bytes: usize, held: Held, generation: u64) {
        self.bytes += bytes;
        self.holds.push(Hold { generation, bytes, held });
    }

    pub(super) fn hold_blobs(&mut self, blobs: Vec<Rc<Blob>>, generation: u64) {
        for blob in blobs {
            self.hold(Cell::of_blob(&blob).blob_bytes(), Held::Blob(blob), generation);
        }
    }

    #[inline]
    pub(super) fn hold_clause(&mut self, clause: &Rc<Clause>, generation: u64) {
        let last = self.holds.last().map(|hold| &hold.held);
        if !matches!(last, Some(Held::Clause(last)) if Rc::ptr_eq(last, clause)) {
            self.hold(clause.term.bytes() + 256, Held::Clause(clause.clone()), generation);
        }
    }

    /// Gives back all that was added since the choice of this height and generation was made.
    #[inline(always)]
    pub(super) fn go_back(&mut self, height: u64, generation: u64) {
        if self.height != height || self.holds.last().is_some_and(|it| it.generation >= generation)
        {
            self.give_back(height, generation);
        }
    }

    #[inline(never)]
    fn give_back(&mut self, height: u64, generation: u64) {
        self.height = height;
        while let Some(mut page) = self.pages.pop_if(|page| page.start >= height) {
            self.bytes -= page.bytes();
            if page.cells.capacity() == PAGE_CELLS {
                page.cells.clear();
                self.spare = page.cells;
            }
        }
        if let Some(page) = self.pages.last_mut() {
            page.cells.truncate((height - page.start).min(u32::MAX.into()) as usize);
        }
        while let Some(hold) = self.holds.pop_if(|hold| hold.generation >= generation) {
            self.bytes -= hold.bytes;
        }
    }

    /// Frees some pages and holds. `is_live` has the pages first, and then the holds.
    pub(super) fn keep_only(&mut self, is_live: &[bool]) {
        let mut is_live = is_live.iter();
        self.pages.retain(|_| is_live.next() == Some(&true));
        self.holds.retain(|_| is_live.next() == Some(&true));
        let held = self.holds.iter().map(|hold| hold.bytes);
        self.bytes = self.pages.iter().map(Page::bytes).chain(held).sum();
    }

    /// It is the same on every platform, so collections come at the same points.
    pub fn bytes(&self) -> usize {
        self.bytes
    }
}
