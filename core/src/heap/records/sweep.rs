//! What an index gives up in a collection: the keys that are about to be freed, and, if it is
//! large, the slots that no living record reaches.

use super::index::{Index, SMALL_INDEX};
use super::keys::Keys;
use super::run::Progression;
use crate::heap::Heap;
use crate::heap::memory::{OutOfMemory, Value};

impl Heap {
    /// Marking has just counted the index's `refs` and its `reach`.
    pub(in crate::heap) fn sweep_index(&mut self, index: &Index, is_alive: impl Fn(Value) -> bool) {
        let keys = &mut *index.keys.borrow_mut();
        if let Some(family) = &keys.family {
            family.sweep(self.collections, &is_alive);
        }
        // Otherwise a constructor would keep for good the keys of the largest record that it made.
        let needed = index.reach.get().max(index.pinned()).max(SMALL_INDEX + 1);
        if needed <= index.next_loc() / 4 && index.truncate(keys, needed, &is_alive).is_ok() {
            index.stamp.set(self.new_stamp());
        }
        for slot in index.counted_slots(u32::MAX) {
            let entry = keys.entries[index.entry_of(slot)];
            if entry.refs == 0 && !is_alive(entry.key) {
                index.evict(keys, slot, self.new_stamp());
            }
        }
        index.list_free_slots(keys);
    }
}

impl Index {
    /// Drops all but the first `slots` slots of a large index. On an error, it drops none.
    #[cold]
    fn truncate(
        &self,
        keys: &mut Keys,
        slots: u32,
        is_alive: impl Fn(Value) -> bool,
    ) -> Result<(), OutOfMemory> {
        let kept = self.entry_slots(slots).count();
        let mut dropped = keys.entries[kept..].iter().filter(|entry| is_alive(entry.key));
        dropped.try_for_each(|&entry| keys.remember(entry))?;

        keys.sorted.take();
        keys.map.retain(|_, slot| slot < slots);
        keys.entries.truncate(kept);
        keys.entries.shrink_to_fit();
        keys.free = Default::default();
        keys.loose_ints = keys.entries.iter().filter_map(|it| it.key.as_int()).count() as u32;
        keys.next_review = SMALL_INDEX / 2;
        match self.run() {
            run if run.start < slots => self.run.set_length(run.end.min(slots) - run.start),
            _ => self.run.set(0, Progression::EMPTY),
        }
        self.next_loc.set(slots);
        self.find_run_limit(keys);
        Ok(())
    }
}
