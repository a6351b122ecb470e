//! Where the heap's bytes are: by kind, by constructor and by index, and over time.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::census::IndexUsage;
use super::data::{ConstructorUsage, HeapSample, MemoryReport, Paged};
use super::{Inspector, Window, sorted_by};
use crate::heap::{Any, Gc, Index};

/// The indexes that come from one constructor.
struct Family {
    earliest: Gc<Index>,
    indexes: u32,
    index_bytes: usize,
    records: u32,
    record_bytes: usize,
    wasted_bytes: usize,
}

/// Ranks the most bytes first, and the earlier of equals.
pub fn largest_first(bytes: usize, index: Gc<Index>) -> (i64, u64) {
    (-(bytes as i64), index.header().serial().into())
}

impl Inspector<'_> {
    /// `count` bounds the lists of constructors and indexes.
    pub fn memory(&self, count: u32) -> MemoryReport {
        let (heap, census, window) = (&self.vm.heap, self.census(), Window::first(count));
        let kinds =
            sorted_by(census.kinds.clone(), |kind| (-((kind.bytes + kind.dead_bytes) as i64), 0));
        let in_objects: usize = kinds.iter().map(|kind| kind.bytes + kind.dead_bytes).sum();
        let in_use = census.living_indexes().filter(|usage| usage.is_used).collect();
        let in_use = sorted_by(in_use, |usage: &&IndexUsage| {
            largest_first(usage.record_bytes + Any::Index(usage.index).bytes(), usage.index)
        });

        let (time, time_unit) = match self.vm.options.steps {
            true => (self.vm.steps(), "steps"),
            false => (self.vm.fuel_used(), "fuel"),
        };
        let mut history = self.journal.borrow().history.clone();
        history.push(HeapSample { time, bytes: heap.bytes(), bytes_after: None });
        MemoryReport {
            bytes: heap.bytes(),
            objects: heap.objects(),
            other_bytes: heap.bytes().saturating_sub(in_objects),
            collections: heap.collections(),
            kinds,
            constructors: self.constructors(&in_use, window),
            indexes: window.page(in_use.len(), |number| self.summary(in_use[number].index)),
            contamination: self.contamination(&in_use),
            history,
            time_unit,
        }
    }

    fn constructors(&self, in_use: &[&IndexUsage], window: Window) -> Paged<ConstructorUsage> {
        let mut families: FxHashMap<usize, Family> = FxHashMap::default();
        for &&IndexUsage { index, records, record_bytes, wasted_bytes, .. } in in_use {
            // Records that left a built-in index no longer say which, so they count as one family.
            let name = match &index.birthplace.site {
                Some(site) => Rc::as_ptr(site).addr(),
                None if index.birthplace.separation.is_some() => 0,
                None => index.as_ptr().addr(),
            };
            let family = families.entry(name).or_insert(Family {
                earliest: index,
                indexes: 0,
                index_bytes: 0,
                records: 0,
                record_bytes: 0,
                wasted_bytes: 0,
            });
            if index.header().serial() < family.earliest.header().serial() {
                family.earliest = index;
            }
            family.indexes += 1;
            family.index_bytes += Any::Index(index).bytes();
            family.records += records;
            family.record_bytes += record_bytes;
            family.wasted_bytes += wasted_bytes;
        }
        let families = sorted_by(families.values().collect(), |family| {
            largest_first(family.record_bytes + family.index_bytes, family.earliest)
        });
        window.page(families.len(), |number| {
            let &Family { earliest, indexes, index_bytes, records, record_bytes, wasted_bytes } =
                families[number];
            let index = self.summary(earliest);
            ConstructorUsage { index, indexes, index_bytes, records, record_bytes, wasted_bytes }
        })
    }
}
