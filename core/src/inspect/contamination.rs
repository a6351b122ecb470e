//! Finds the indexes on which many records pay for the keys of a few, and prices `sep`.
//!
//! A key is *rare* if a `def` added it to a shared index and at most half of the living records
//! there define it. A *culprit* is a record that defines one.

use rustc_hash::FxHashMap;

use super::census::{IndexUsage, fields_of, slot_bytes};
use super::data::{Contamination, Paged, RareKey};
use super::memory::largest_first;
use super::{Inspector, Window, sorted_by};
use crate::heap::{AnyRecord, Gc, Header, Index, SMALL_INDEX, capacity};

/// Only the most wasteful indexes are examined.
const MOST_SUSPECTS: usize = 16;

struct Suspect {
    index: Gc<Index>,
    /// By slot.
    is_rare: Vec<bool>,
    /// The capacity that a new record would get, were there no rare keys.
    clean_capacity: u32,
    finding: Contamination,
    culprit: Option<Gc<Header>>,
}

fn capacity_for(slots: u32) -> u32 {
    capacity::row_for(slots).map_or(slots, capacity::of_row)
}

impl Inspector<'_> {
    /// The worst first.
    pub(super) fn contamination(&self, in_use: &[&IndexUsage]) -> Vec<Contamination> {
        let wasteful = in_use.iter().filter(|usage| {
            let mut slots = usage.index.pinned()..usage.index.next_loc().min(SMALL_INDEX);
            usage.records > 1
                && usage.wasted_bytes > 0
                && slots.any(|slot| self.journal.borrow().addition(usage.index, slot).is_some())
        });
        let wasteful =
            sorted_by(wasteful.collect(), |usage| largest_first(usage.wasted_bytes, usage.index));
        let windows: Vec<_> =
            wasteful.iter().take(MOST_SUSPECTS).map(|usage| (usage.index, Window::ALL)).collect();
        if windows.is_empty() {
            return Vec::new();
        }

        let counts = self.count_slots(&windows);
        let mut suspects = FxHashMap::default();
        for (index, _) in windows {
            let address = index.as_ptr().addr();
            let living: Vec<u32> = counts[&address].1.iter().map(|count| count.living).collect();
            suspects.insert(address, self.suspect(index, &living));
        }
        self.vm.heap.for_each_object(|object| {
            if let Some(record) = object.to_value().as_record()
                && let Some(suspect) = suspects.get_mut(&record.index().as_ptr().addr())
                && self.census().living.contains(object)
            {
                suspect.weigh(record, object);
            }
        });

        let guilty = suspects
            .into_values()
            .filter(|suspect| suspect.finding.wasted_bytes > 0 && suspect.finding.keys.total > 0);
        let guilty =
            sorted_by(guilty.collect(), |it| largest_first(it.finding.wasted_bytes, it.index));
        let verdict = |Suspect { finding, culprit, .. }| Contamination {
            culprit: culprit.map(|culprit| self.names.id(culprit)),
            sep_saves_bytes: finding.wasted_bytes as i64 - finding.sep_cost_bytes as i64,
            ..finding
        };
        guilty.into_iter().map(verdict).collect()
    }

    /// `living` says, by slot, how many living records define it.
    fn suspect(&self, index: Gc<Index>, living: &[u32]) -> Suspect {
        let summary = self.summary(index);
        let (mut is_rare, mut keys) = (Vec::new(), Vec::new());
        for (slot, &records) in (0..).zip(living) {
            // The journal does not follow the later slots, which no constructor pins either.
            let site = self.journal.borrow().addition(index, slot);
            is_rare.push((site.is_some() || slot >= SMALL_INDEX) && records <= summary.records / 2);
            if let Some(site) = site.filter(|_| is_rare[slot as usize]) {
                let key = index.key_of(slot);
                let key = if key.is_udf() { "a collected key".into() } else { self.names.key(key) };
                keys.push(RareKey { key, slot, records, added_at: self.places.of_site(&site) });
            }
        }
        let clean_capacity =
            capacity_for(is_rare.iter().filter(|&&is_rare| !is_rare).count() as u32);
        let new_capacity = capacity_for(if index.is_large() { 0 } else { index.next_loc() });
        let finding = Contamination {
            index: summary,
            keys: Paged { from: 0, total: keys.len() as u32, items: keys },
            culprits: 0,
            culprit: None,
            wasted_bytes: 0,
            bytes_per_new_record: slot_bytes(new_capacity.saturating_sub(clean_capacity)),
            sep_cost_bytes: 0,
            sep_saves_bytes: 0,
        };
        Suspect { index, is_rare, clean_capacity, finding, culprit: None }
    }
}

impl Suspect {
    /// Adds what one living record wastes, and what separating it would cost.
    fn weigh(&mut self, record: AnyRecord, object: Gc<Header>) {
        let slots = (0..record.capacity()).zip(&self.is_rare);
        let rare = slots.filter(|&(slot, &is_rare)| is_rare && !record.at(slot).is_udf()).count();
        let mut needed = self.clean_capacity;
        if rare > 0 {
            let fields = fields_of(record);
            needed = capacity_for(fields);
            self.finding.culprits += 1;
            self.finding.sep_cost_bytes +=
                Index::bytes_when_separated(fields as usize - rare, rare);
            if self.culprit.is_none_or(|first| object.serial() < first.serial()) {
                self.culprit = Some(object);
            }
        }
        self.finding.wasted_bytes += slot_bytes(record.capacity().saturating_sub(needed));
    }
}
