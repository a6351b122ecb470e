//! The collector: mark what the roots reach, then let allocation run over the rest.
//!
//! Objects never move. The work still to do is kept in a vector, never on the host's stack. Each
//! index's `refs` are set to 0 and counted again from the living records, so a dead record never
//! has to be visited to take it out of the counts.

use std::panic::{self, AssertUnwindSafe};

use super::any::Any;
use super::references::Visitor;
use super::verify::BlocksInUse;
use crate::heap::memory::{
    Gc, Header, LARGEST_CELL, OutOfMemory, Space, Stored, Value, large, pages,
};
use crate::heap::records::{Index, Record};
use crate::heap::{Event, FIRST_THRESHOLD, Heap};

/// A collection that has started, and is marking.
pub struct Collection {
    /// Objects that are marked, but whose references are not yet followed.
    pending: Vec<Gc<Header>>,
    /// Was there no room in `pending` for some object?
    has_overflowed: bool,
    may_grow: bool,
    bytes_before: usize,
    /// For the checker, if the heap is stressed.
    blocks_before: Option<BlocksInUse>,
}

pub(super) fn is_marked(object: Gc<Header>) -> bool {
    let block = object.as_ptr().cast();
    // SAFETY: the header says which kind of block the object is in.
    unsafe { if object.is_large() { large::is_marked(block) } else { pages::is_marked(block) } }
}

impl Collection {
    /// An object for which this is false may yet survive, if marking ran out of memory.
    pub fn has_marked(&self, object: Gc<Header>) -> bool {
        is_marked(object)
    }

    /// Marks everything that `root` reaches.
    pub fn mark_from(&mut self, root: Value) {
        self.value(root);
        self.drain();
    }

    #[inline(never)]
    fn drain(&mut self) {
        while let Some(object) = self.pending.pop() {
            object.any().visit_references(self);
        }
    }

    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, object: Gc<Header>) {
        if self.may_grow && self.pending.try_reserve(1).is_ok() {
            self.pending.push(object);
        } else {
            self.has_overflowed = true;
        }
    }
}

impl Visitor for Collection {
    #[inline(always)]
    fn value(&mut self, value: Value) {
        if let Some(object) = value.as_object() {
            self.object(object);
        }
    }

    #[inline(always)]
    fn object(&mut self, object: Gc<Header>) {
        let block = object.as_ptr().cast();
        // SAFETY: the header says which kind of block the object is in.
        if unsafe { if object.is_large() { large::mark(block) } else { pages::mark(block) } } {
            if self.pending.len() < self.pending.capacity() {
                self.pending.push(object);
            } else {
                self.grow_and_push(object);
            }
        }
    }

    #[inline(always)]
    fn array_of(&mut self, record: &Record) {
        let array = record.vals.get().pointer().cast();
        // SAFETY: an array's size says which kind of block it is in, and an empty one is in none.
        unsafe {
            match record.array_bytes() {
                0 => false,
                1..=LARGEST_CELL => pages::mark(array),
                _ => large::mark(array),
            }
        };
    }

    /// Also counts the record in the index's `reach`, and in each key's `refs`.
    fn defined_keys(&mut self, index: &Index, slots: &[Stored]) {
        index.reach.update(|reach| reach.max(slots.len() as u32));
        let entries = &mut index.keys.borrow_mut().entries;
        for slot in index.counted_slots(slots.len() as u32) {
            if !slots[slot as usize].get().is_udf() {
                let entry = &mut entries[index.entry_of(slot)];
                entry.refs += 1;
                if entry.refs == 1 {
                    self.value(entry.key);
                }
            }
        }
    }
}

impl Heap {
    /// # Safety
    /// Until the collection is finished, the heap may only be read. After that, no value or object
    /// may be used that was not marked from a root. The roots must include the heap's own.
    pub unsafe fn start_collection(&mut self) -> Collection {
        let collection = Collection {
            pending: Vec::with_capacity(8),
            has_overflowed: false,
            // A stressed heap now and then acts as if memory had run out.
            may_grow: !self.is_stressed || !self.collections.is_multiple_of(16),
            bytes_before: self.bytes(),
            blocks_before: self.is_stressed.then(|| self.blocks_in_use()),
        };
        self.pages.clear_marks();
        self.clear_refs();
        collection
    }

    /// Frees all that is not marked. Fails, having done so, if what is left and the `root_bytes` that
    /// the roots own are past the heap's limit.
    pub fn finish_collection(
        &mut self,
        mut collection: Collection,
        root_bytes: usize,
    ) -> Result<(), OutOfMemory> {
        let (bytes_before, died_before) = (collection.bytes_before, self.died);
        if collection.has_overflowed {
            self.mark_without_memory(&mut collection);
        }

        self.symbols.sweep(|symbol| is_marked(symbol.header()));
        self.memos.retain(|object, _| object.as_object().is_some_and(is_marked));
        self.shapes.retain(|_, index| index.as_object().is_some_and(is_marked));
        let outside_bytes = self.sweep_owners();
        if let Some(before) = &collection.blocks_before {
            before.poison_unmarked();
        }
        let (small_objects, object_bytes) = self.pages.sweep(Space::Objects);
        let (_, array_bytes) = self.pages.sweep(Space::Arrays);
        let (large_objects, large_bytes) = self.large.sweep();

        self.died = self.born.iter().sum::<u64>() - (small_objects + large_objects) as u64;
        self.bytes = [object_bytes, array_bytes, large_bytes, self.symbols.bytes(), root_bytes]
            .into_iter()
            .fold(outside_bytes, usize::saturating_add);
        self.plan_next_collection();
        if let Some(before) = &collection.blocks_before {
            self.verify(before);
        }
        let objects_freed = self.died - died_before;
        self.announce(Event::Collected { bytes_before, bytes_after: self.bytes, objects_freed });
        if self.bytes > self.limit { Err(OutOfMemory::Limit) } else { Ok(()) }
    }

    fn clear_refs(&self) {
        for owner in &self.owners {
            if let Any::Index(index) = owner.any() {
                index.reach.set(0);
                index.keys.borrow_mut().entries.iter_mut().for_each(|entry| entry.refs = 0);
            }
        }
    }

    /// Finishes marking when `pending` could not grow. Some marked objects' references were then
    /// never followed, so this follows those of every marked object until nothing new turns up.
    #[cold]
    fn mark_without_memory(&self, collection: &mut Collection) {
        let visit_all = |collection: &mut Collection| {
            self.clear_refs();
            self.for_each_object(|object| {
                if is_marked(object) {
                    collection.pending.push(object);
                    collection.drain();
                }
            });
        };
        while std::mem::take(&mut collection.has_overflowed) {
            visit_all(collection);
        }
        // A round that marks nothing new visits each record once, and so counts `refs` right.
        visit_all(collection);
    }

    /// Drops the dead owners, and returns the bytes that the living ones own.
    fn sweep_owners(&mut self) -> usize {
        let mut owners = std::mem::take(&mut self.owners);
        let mut bytes: usize = 0;
        owners.retain(|&owner| {
            if !is_marked(owner) {
                // SAFETY: nothing living refers to the owner, and it leaves the list now.
                unsafe { drop_object(owner) };
                return false;
            }
            if let Any::Index(index) = owner.any() {
                self.sweep_index(&index, |key| key.as_object().is_none_or(is_marked));
            }
            bytes = bytes.saturating_add(owner.any().outside_bytes());
            true
        });
        self.owners = owners;
        bytes
    }

    /// The heap may double between collections, so marking costs a constant for each byte made.
    fn plan_next_collection(&mut self) {
        let doubled = self.bytes.saturating_mul(2).max(FIRST_THRESHOLD);
        // Even near the limit the heap may grow by an eighth, or every allocation would collect.
        self.threshold =
            doubled.min(self.limit).max(self.bytes.saturating_add(self.limit.min(doubled) / 8));
        self.pages.release_chunks((self.threshold - self.bytes).saturating_mul(2).max(8 << 20));
        self.is_due = self.is_stressed;
        self.collections += 1;
    }
}

/// # Safety
/// The object must not be used, or dropped, again.
pub(in crate::heap) unsafe fn drop_object(object: Gc<Header>) {
    // SAFETY: the caller gives up the object.
    unsafe {
        match object.any() {
            Any::Index(index) => index.as_ptr().drop_in_place(),
            Any::Function(function) => function.as_ptr().drop_in_place(),
            Any::Fiber(fiber) => fiber.as_ptr().drop_in_place(),
            Any::FieldTable(table) => table.as_ptr().drop_in_place(),
            // A panic in the host's `Drop` must not leave a collection half done. The panic's
            // payload is leaked, since dropping it could panic too.
            Any::Data(data) => std::mem::forget(panic::catch_unwind(AssertUnwindSafe(|| {
                data.as_ptr().drop_in_place();
            }))),
            _ => {}
        }
    }
}
