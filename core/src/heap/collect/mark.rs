//! The collector: mark what the roots reach, then let allocation run over the rest.
//!
//! Objects never move. The work still to do is kept in a vector, never on the host's stack.
//! Marking also counts each index's `refs` afresh, so a dead record needs no visit to be
//! forgotten, and an index keeps a key alive only while some record defines it.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use super::any::Any;
use crate::heap::memory::{Gc, Header, LARGEST_CELL, OutOfMemory, Space, Value, large, pages};
use crate::heap::records::{Index, Record, array_bytes};
use crate::heap::{Event, FIRST_THRESHOLD, Heap};

pub struct Tracer {
    /// Objects that are marked, but whose contents are not yet.
    pending: Vec<Gc<Header>>,
    /// Was there no room in `pending` for some object?
    has_overflowed: bool,
    may_grow: bool,
    /// Memory that the roots own.
    root_bytes: usize,
}

pub(in crate::heap) fn is_marked(object: Gc<Header>) -> bool {
    let block = object.as_ptr().cast();
    // SAFETY: the header says which kind of block the object is in.
    unsafe { if object.is_large() { large::is_marked(block) } else { pages::is_marked(block) } }
}

impl Tracer {
    pub fn count_bytes(&mut self, bytes: usize) {
        self.root_bytes += bytes;
    }

    /// Marks everything that `root` reaches.
    pub fn root(&mut self, root: Value) {
        self.value(root);
        self.drain();
    }

    #[inline(never)]
    fn drain(&mut self) {
        while let Some(object) = self.pending.pop() {
            self.contents(object);
        }
    }

    #[inline(always)]
    fn value(&mut self, value: Value) {
        if let Some(object) = value.as_object() {
            self.object(object);
        }
    }

    #[inline(always)]
    fn values(&mut self, values: &[Cell<Value>]) {
        values.iter().for_each(|value| self.value(value.get()));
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

    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, object: Gc<Header>) {
        if self.may_grow && self.pending.try_reserve(1).is_ok() {
            self.pending.push(object);
        } else {
            self.has_overflowed = true;
        }
    }

    #[inline(always)]
    fn contents(&mut self, object: Gc<Header>) {
        match object.any() {
            Any::Record(record) => self.record(&record),
            Any::Locked(_) | Any::Instance(_) | Any::FieldTable(_) => self.other_layout(object),
            Any::Symbol(_) | Any::Str(_) => {}
            Any::Variable(variable) => self.value(variable.value.get()),
            Any::Native(native) => self.values(native.values()),
            Any::List(list) => self.values(list.values()),
            Any::Closure(closure) => {
                self.object(closure.function.header());
                self.values(closure.values());
            }
            Any::Index(index) => {
                (0..index.pinned()).for_each(|slot| self.value(index.key_of(slot)));
            }
            Any::Function(function) => {
                function.constants.iter().for_each(|&value| self.value(value))
            }
            Any::Data(data) => data.members.borrow().iter().for_each(|&value| self.value(value)),
            Any::Fiber(fiber) => {
                let waiter = fiber.waiter.get().map_or(Value::UDF, Value::from);
                for value in [fiber.tag, fiber.local.get(), fiber.error.get(), waiter] {
                    self.value(value);
                }
                fiber.stack.borrow().live_values().iter().for_each(|&value| self.value(value));
            }
        }
    }

    #[inline(always)]
    fn record(&mut self, record: &Record) {
        let array = record.vals.get().pointer().cast();
        // SAFETY: an array's size says which kind of block it is in, and an empty one is in none.
        match array_bytes(record.row()) {
            0 => false,
            // SAFETY: as above.
            1..=LARGEST_CELL => unsafe { pages::mark(array) },
            // SAFETY: as above.
            _ => unsafe { large::mark(array) },
        };
        self.slots(record.index(), record.slots());
    }

    /// Out of line, so that the loop above stays small for the programs that have none of these.
    #[inline(never)]
    fn other_layout(&mut self, object: Gc<Header>) {
        match object.any() {
            Any::Locked(locked) => self.slots(locked.index, locked.values()),
            Any::Instance(instance) => instance.for_each_value(|value| self.value(value)),
            Any::FieldTable(table) => {
                let names = table.fields.iter().map(|field| field.name.into());
                let parts = [table.index.into(), table.listing, table.protocol.get()];
                names.chain(parts).for_each(|value| self.value(value));
            }
            _ => {}
        }
    }

    /// Marks a record's index, its values, and the keys that it defines.
    #[inline(always)]
    fn slots(&mut self, index: Gc<Index>, slots: &[Cell<Value>]) {
        self.object(index.header());
        self.values(slots);
        if index.next_loc() > index.pinned() {
            self.count_refs(&index, slots);
        }
    }

    fn count_refs(&mut self, index: &Index, slots: &[Cell<Value>]) {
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
    /// Frees all that `roots` does not mark. Fails, having done so, if what is left is past the
    /// heap's limit.
    ///
    /// # Safety
    /// No value or object that the roots do not reach may be used afterwards.
    pub unsafe fn collect(&mut self, roots: impl FnOnce(&mut Tracer)) -> Result<(), OutOfMemory> {
        let (bytes_before, died_before) = (self.bytes(), self.died);
        let before = self.is_stressed.then(|| self.blocks_in_use());

        self.pages.clear_marks();
        self.clear_refs();
        // A stressed heap now and then acts as if memory had run out.
        let may_grow = !self.is_stressed || !self.collections.is_multiple_of(16);
        let pending = Vec::with_capacity(8);
        let mut tracer = Tracer { pending, has_overflowed: false, may_grow, root_bytes: 0 };
        roots(&mut tracer);
        self.types.iter().flat_map(|types| types.roots()).for_each(|root| tracer.root(root));

        if tracer.has_overflowed {
            self.mark_without_memory(&mut tracer);
        }

        self.symbols.sweep(|symbol| is_marked(symbol.header()));
        self.shapes.retain(|_, index| index.as_object().is_some_and(is_marked));
        let outside_bytes = self.sweep_owners();
        if let Some(before) = &before {
            before.poison_unmarked();
        }
        let (small_objects, object_bytes) = self.pages.sweep(Space::Objects);
        let (_, array_bytes) = self.pages.sweep(Space::Arrays);
        let (large_objects, large_bytes) = self.large.sweep();

        self.died = self.born.iter().sum::<u64>() - (small_objects + large_objects) as u64;
        self.bytes =
            [object_bytes, array_bytes, large_bytes, self.symbols.bytes(), tracer.root_bytes]
                .into_iter()
                .fold(outside_bytes, usize::saturating_add);
        self.plan_next_collection();
        if let Some(before) = &before {
            self.verify(before);
        }
        let objects_freed = self.died - died_before;
        self.announce(Event::Collected { bytes_before, bytes_after: self.bytes, objects_freed });
        if self.bytes > self.limit { Err(OutOfMemory::Limit) } else { Ok(()) }
    }

    fn clear_refs(&self) {
        for owner in &self.owners {
            if let Any::Index(index) = owner.any() {
                index.keys.borrow_mut().entries.iter_mut().for_each(|entry| entry.refs = 0);
            }
        }
    }

    /// Finishes marking after some objects were marked but not visited, by visiting them all again.
    #[cold]
    fn mark_without_memory(&self, tracer: &mut Tracer) {
        let visit_all = |tracer: &mut Tracer| {
            self.clear_refs();
            self.for_each_object(|object| {
                if is_marked(object) {
                    tracer.pending.push(object);
                    tracer.drain();
                }
            });
        };
        while std::mem::take(&mut tracer.has_overflowed) {
            visit_all(tracer);
        }
        // A round that marks nothing new visits each record once, and so counts `refs` right.
        visit_all(tracer);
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
                self.sweep_keys(&index);
            }
            bytes = bytes.saturating_add(owner.any().outside_bytes());
            true
        });
        self.owners = owners;
        bytes
    }

    /// Takes out the keys that are about to be freed, and lists the slots that nobody uses.
    fn sweep_keys(&mut self, index: &Index) {
        let keys = &mut *index.keys.borrow_mut();
        for slot in index.counted_slots(u32::MAX) {
            let entry = keys.entries[index.entry_of(slot)];
            if entry.refs == 0 && entry.key.as_object().is_some_and(|key| !is_marked(key)) {
                index.evict(keys, slot, self.new_stamp());
            }
        }
        index.list_free_slots(keys);
    }

    /// The heap may double between collections, so marking costs a constant for each byte made.
    fn plan_next_collection(&mut self) {
        let doubled = self.bytes.saturating_mul(2).max(FIRST_THRESHOLD);
        // Near the limit there is still some way to go, or the collector would never rest.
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
            // The host's `Drop` must not leave a collection half done, nor may that of its panic.
            Any::Data(data) => std::mem::forget(panic::catch_unwind(AssertUnwindSafe(|| {
                data.as_ptr().drop_in_place();
            }))),
            _ => {}
        }
    }
}
