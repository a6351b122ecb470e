//! Which `def` added each key to an index. A key keeps its `def` when its record separates.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::bytecode::Site;
use crate::heap::{Gc, Heap, Index, Kind, SMALL_INDEX};

/// The notes on dead indexes are dropped when there are notes on this many more than last time.
const LEAST_BETWEEN_SWEEPS: usize = 1 << 12;

#[derive(Clone)]
pub struct Addition {
    slot: u32,
    pub site: Site,
    /// The step that it was in. Only a replay counts steps.
    pub step: u64,
}

/// Only the slots of a small index are followed, so that filling a big table costs nothing.
#[derive(Default)]
pub struct Additions {
    /// By the serial number of the index.
    notes: FxHashMap<u32, SmallVec<[Addition; 1]>>,
    /// How many indexes the last sweep left.
    kept: usize,
}

impl Additions {
    pub fn get(&self, index: Gc<Index>, slot: u32) -> Option<&Addition> {
        self.notes.get(&index.header().serial())?.iter().find(|addition| addition.slot == slot)
    }

    /// `slot` has a new key. There is no `site` if a constructor or a native function gave it.
    pub fn note(&mut self, index: Gc<Index>, slot: u32, site: Option<Site>, step: u64) {
        let serial = index.header().serial();
        if let Some(notes) = self.notes.get_mut(&serial) {
            notes.retain(|addition| addition.slot != slot);
        }
        if let Some(site) = site {
            self.notes.entry(serial).or_default().push(Addition { slot, site, step });
        }
    }

    /// A record has left the index `from` for `to`, and taken its keys along.
    pub fn carry(&mut self, from: Gc<Index>, to: Gc<Index>) {
        let notes = self.notes.get(&from.header().serial()).into_iter().flatten();
        let carried = notes.filter_map(|addition| {
            let key = Some(from.key_of(addition.slot)).filter(|key| !key.is_udf())?;
            let slot = to.slot_of(key).filter(|&slot| slot < SMALL_INDEX)?;
            Some(Addition { slot, ..addition.clone() })
        });
        let carried: SmallVec<_> = carried.collect();
        if !carried.is_empty() {
            self.notes.insert(to.header().serial(), carried);
        }
    }

    /// For just after a collection.
    pub fn sweep(&mut self, heap: &Heap) {
        if self.notes.len() < 2 * self.kept + LEAST_BETWEEN_SWEEPS {
            return;
        }
        let mut living = FxHashSet::default();
        heap.for_each_object(|object| {
            if object.kind() == Kind::Index {
                living.insert(object.serial());
            }
        });
        self.notes.retain(|serial, _| living.contains(serial));
        self.kept = self.notes.len();
    }
}
