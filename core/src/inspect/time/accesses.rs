//! Counts how each field access in the source fares: its hits, its misses and the indexes it meets.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Vm;
use crate::bytecode::Site;
use crate::inspect::data::{FieldAccess, MetIndex, ObjectId, Paged};
use crate::inspect::names::Names;
use crate::inspect::{Inspector, Journal, Window, sorted_by};
use crate::vm::witness::{Access, CodePosition};

/// A program that compiles new source without end must not fill memory with counts.
const MOST_TALLIES: usize = 1 << 14;
/// An access tells apart this many indexes, and names the first few.
const MOST_INDEXES: usize = 4096;
const NAMED_INDEXES: usize = 4;
/// An access thrashes if it has changed index this many times, and at one run in three or more.
const LEAST_SWITCHES: u64 = 4;

/// Which accesses to tell of.
#[derive(Clone, Debug)]
pub enum Accesses {
    All,
    /// Those that have met this index.
    Meeting(ObjectId),
    /// The innermost around this byte of a file.
    At {
        file: String,
        offset: u32,
    },
}

#[derive(Default)]
pub struct Tallies {
    tallies: Vec<Tally>,
    /// By file, span and whether it writes, so that source which is compiled twice counts once.
    tickets: FxHashMap<(Rc<str>, u32, u32, bool), u64>,
}

struct Tally {
    site: Site,
    is_write: bool,
    is_computed: bool,
    hits: u64,
    misses: u64,
    switches: u64,
    absences: u64,
    /// These are serial numbers.
    last_index: Option<u32>,
    indexes: FxHashSet<u32>,
    has_more_indexes: bool,
    named: Vec<MetIndex>,
}

impl Tallies {
    /// A ticket is a position among the tallies, from 1.
    pub fn count(&mut self, vm: &Vm, access: Access, at: CodePosition, ticket: u64) -> u64 {
        let ticket = if ticket == 0 { self.issue_ticket(access, at.site()) } else { ticket };
        if let Some(tally) = self.tallies.get_mut(ticket as usize - 1) {
            tally.count(vm, access);
        }
        ticket
    }

    #[cold]
    fn issue_ticket(&mut self, access: Access, site: Site) -> u64 {
        let Access { is_write, is_computed, .. } = access;
        if self.tallies.len() == MOST_TALLIES {
            return MOST_TALLIES as u64 + 1;
        }
        let name = (site.source.name.clone(), site.span.start, site.span.end, is_write);
        *self.tickets.entry(name).or_insert_with(|| {
            self.tallies.push(Tally {
                site,
                is_write,
                is_computed,
                hits: 0,
                misses: 0,
                switches: 0,
                absences: 0,
                last_index: None,
                indexes: FxHashSet::default(),
                has_more_indexes: false,
                named: Vec::new(),
            });
            self.tallies.len() as u64
        })
    }

    /// Any that thrash come first, and then those with the most misses.
    pub fn report(
        &self,
        inspector: &Inspector,
        which: &Accesses,
        window: Window,
    ) -> Paged<FieldAccess> {
        let tallies = self.tallies.iter();
        let chosen: Vec<_> = match which {
            Accesses::All => tallies.collect(),
            Accesses::Meeting(index) => {
                let serial = inspector.names.serial(*index);
                tallies.filter(|tally| tally.indexes.contains(&serial)).collect()
            }
            Accesses::At { file, offset } => {
                let around = tallies.filter(|Tally { site, .. }| {
                    *site.source.name == **file && (site.span.start..site.span.end).contains(offset)
                });
                around.min_by_key(|tally| tally.site.span.range().len()).into_iter().collect()
            }
        };
        let chosen = sorted_by(chosen, |it| (-i64::from(it.thrashes()), u64::MAX - it.misses));
        window.page(chosen.len(), |number| chosen[number].describe(inspector))
    }
}

impl Tally {
    fn count(&mut self, vm: &Vm, Access { record, key, is_hit, .. }: Access) {
        let index = record.index();
        let serial = index.header().serial();
        let last_index = self.last_index.replace(serial);
        if is_hit {
            self.hits += 1;
        } else {
            self.misses += 1;
            self.switches += u64::from(last_index.is_some_and(|last| last != serial));
            self.absences += u64::from(key.is_absent() || index.slot_of(key).is_none());
        }
        if last_index == Some(serial) || self.has_more_indexes || self.indexes.contains(&serial) {
            return;
        }
        self.has_more_indexes = self.indexes.len() == MOST_INDEXES;
        if !self.has_more_indexes {
            self.indexes.insert(serial);
        }
        if let Some(journal) = Journal::of(vm).filter(|_| self.named.len() < NAMED_INDEXES) {
            let names = Names::without_twins(&vm.heap, journal.borrow().built_in);
            let (id, name) = (names.id(index.header()), names.name(index.header()));
            self.named.push(MetIndex { id, name });
        }
    }

    fn thrashes(&self) -> bool {
        !self.is_computed
            && self.switches >= LEAST_SWITCHES
            && self.switches * 3 >= self.hits + self.misses
    }

    fn describe(&self, inspector: &Inspector) -> FieldAccess {
        FieldAccess {
            place: inspector.places.of_site(&self.site),
            is_write: self.is_write,
            is_computed: self.is_computed,
            hits: self.hits,
            misses: self.misses,
            switches: self.switches,
            absences: self.absences,
            indexes: self.named.clone(),
            index_count: self.indexes.len() as u32,
            has_more_indexes: self.has_more_indexes,
            thrashes: self.thrashes(),
        }
    }
}
