//! The checks of a stressed heap. A panic here is a fault of the runtime, never of a program.

use std::collections::HashMap;
use std::ptr::NonNull;

use super::any::Any;
use crate::heap::Heap;
use crate::heap::memory::{Gc, LARGEST_CELL, Space, Value, pages};
use crate::heap::objects::Symbol;
use crate::heap::records::{Index, Progression, Record};

/// The blocks that were in use before a collection, by address, with their sizes.
pub(in crate::heap) struct BlocksInUse(Vec<(NonNull<u8>, usize)>);

impl BlocksInUse {
    /// Overwrites the cells that are being freed, so that a later use of one cannot pass unseen.
    pub(super) fn poison_unmarked(&self) {
        for &(block, bytes) in self.0.iter().filter(|(_, bytes)| *bytes <= LARGEST_CELL) {
            // SAFETY: a block of this size is a cell of a page, and if unmarked it is garbage.
            unsafe {
                if !pages::is_marked(block.as_ptr()) {
                    block.write_bytes(0xFA, bytes);
                }
            }
        }
    }

    fn has(&self, block: NonNull<u8>) -> bool {
        self.0.binary_search_by_key(&block, |&(start, _)| start).is_ok()
    }
}

pub fn verify_tally(record: &Record) {
    let Some(tally) = record.tally() else { return assert!(record.capacity() <= 112) };
    let defined = |slot: &u32| !record.at(*slot).is_udf();
    assert_eq!((0..record.capacity()).filter(defined).count() as u32, record.count());
    assert!(tally.solid().all(|slot| defined(&slot)), "the solid slots have a hole");
}

impl Heap {
    pub(super) fn blocks_in_use(&self) -> BlocksInUse {
        let mut blocks = Vec::new();
        for space in [Space::Objects, Space::Arrays] {
            self.for_each_block(space, |block, bytes| blocks.push((block, bytes)));
        }
        crate::sort::by_rank(&mut blocks, |&(block, _)| (0, block.addr().get() as u64));
        BlocksInUse(blocks)
    }

    /// Checks the heap as a collection has just left it.
    pub(super) fn verify(&self, before: &BlocksInUse) {
        // Marking through a stale pointer would bring a free cell into use.
        let after = self.blocks_in_use();
        assert!(after.0.iter().all(|&(block, _)| before.has(block)), "marked a free cell");
        let mut refs: HashMap<*mut Index, Vec<u32>> = HashMap::new();
        let mut objects = 0;
        self.for_each_object(|object| {
            objects += 1;
            object.any().for_each_reference(&mut |value| {
                let block = value.as_object().and_then(|it| NonNull::new(it.as_ptr().cast()));
                assert!(block.is_none_or(|block| after.has(block)), "a reference was freed");
            });
            // A large Sym may be a draft, which is not in the table yet.
            if let Any::Symbol(symbol) = object.any()
                && !object.is_large()
            {
                assert!(self.symbols.find(symbol.bytes()) == Some(symbol), "a Sym is not unique");
            }
            if let Any::Instance(instance) = object.any() {
                assert_eq!(instance.stamp, instance.table().stamp, "an instance has another type");
            }
            let Some(record) = object.to_value().as_record() else { return };
            if let Any::Record(record) = object.any() {
                verify_tally(&record);
            }
            let index = record.index();
            let counts =
                refs.entry(index.as_ptr()).or_insert_with(|| vec![0; index.next_loc() as usize]);
            for slot in (0..record.capacity()).filter(|&slot| !record.at(slot).is_udf()) {
                assert!(record.at(slot) != Value::TUPLE, "a record holds a tuple");
                assert!(!index.key_of(slot).is_udf(), "a record uses a slot that has no key");
                counts[slot as usize] += 1;
            }
        });
        assert_eq!(objects, self.objects(), "the count of objects is wrong");
        for owner in &self.owners {
            if let Any::Index(index) = owner.any() {
                self.verify_index(index);
                for slot in index.counted_slots(u32::MAX) {
                    let counted =
                        refs.get(&index.as_ptr()).map_or(0, |counts| counts[slot as usize]);
                    assert_eq!(self.refs(index, slot), counted, "refs is wrong");
                }
            }
        }
    }

    /// Checks that an index's map, entries and run agree.
    pub fn verify_index(&self, index: Gc<Index>) {
        let keys = index.keys.borrow();
        let map = &keys.map;
        assert!(index.run().end <= index.next_loc() && index.pinned() <= index.next_loc());
        let (run, limit) = (index.run_keys(), index.run.limit.get());
        assert!(index.is_large() || (run.first, run.step, limit) == (0, 1, 0));
        assert!(
            limit == 0 || index.run().end == index.next_loc(),
            "the run could grow over a slot"
        );
        assert_eq!(keys.entries.len() + index.bare_run().len(), index.next_loc() as usize);
        assert!(map.step_limit() <= map.step_target(), "the map should have grown");

        let (mut count, mut loose_ints) = (0, 0);
        for slot in index.entry_slots(u32::MAX) {
            let key = keys.entries[index.entry_of(slot)].key;
            assert_eq!(key, index.key_of(slot), "the run and the entries differ");
            if key.is_udf() {
                continue;
            }
            assert_eq!(map.get(key), Some(slot), "the map cannot find a key");
            assert_eq!(index.slot_of(key), Some(slot), "the run hides a key");
            if let Some(symbol) = key.get::<Symbol>() {
                assert!(self.symbols.find(symbol.bytes()) == Some(symbol), "a key was freed");
            }
            let position =
                key.as_int().and_then(|it| Progression { length: limit, ..run }.position(it));
            assert_eq!(position, None, "the run could grow over a key");
            count += 1;
            loose_ints += u32::from(key.as_int().is_some());
        }
        assert_eq!(map.keys().iter().filter(|key| !key.is_udf()).count(), count);
        assert_eq!((map.count(), keys.loose_ints), (count, loose_ints));
    }
}
