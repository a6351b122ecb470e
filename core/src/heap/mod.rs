//! Values, the objects that they refer to, and the collector that frees them.
//!
//! Allocation never collects. It only notes that a collection is due, and the VM, which knows
//! where all the values are, runs one at its next safe point. So code that holds a [`Gc`] or a
//! [`Value`] in a Rust variable has nothing to protect.
//!
//! Each folder may use only the folders above it, and the [`Heap`] and its [`Event`]s:
//!
//! ```text
//!   memory     pages, large blocks, headers, tagged pointers, values
//!   objects    text, symbols, closures, fibers, host data
//!   records    records, their indexes, the order of keys, separation, locking
//!   declared   descriptors and instances of declared types
//!   collect    what refers to what, marking, sweeping, the checker
//! ```

pub mod bytes;
mod collect;
mod declared;
mod event;
#[cfg(any(target_family = "wasm", test))]
pub mod layout;
mod memory;
mod objects;
mod records;
#[cfg(test)]
mod tests;

use std::ptr::NonNull;

use rustc_hash::FxHashMap;

pub use collect::*;
pub use declared::*;
pub use event::*;
pub use memory::*;
pub use objects::*;
pub use records::*;

/// No collection is due before the heap has this many bytes.
const FIRST_THRESHOLD: usize = 1 << 20;

pub struct Heap {
    pages: Pages,
    large: LargeBlocks,
    symbols: SymbolTable,
    /// Indexes by the fingerprint of their keys, held weakly.
    shapes: FxHashMap<u64, Value>,
    /// Held weakly too, by the objects that they are about.
    memos: FxHashMap<Value, Memo>,
    types: Option<Types>,
    /// The objects that own memory outside the heap, and so must be dropped when they die.
    owners: Vec<Gc<Header>>,
    /// The bytes that survived the last collection, plus all that were granted since. Cells are
    /// granted a batch at a time, so this is a little more than is in use.
    bytes: usize,
    /// A collection is due when `bytes` passes this.
    threshold: usize,
    limit: usize,
    /// The system is known to have room for the heap to grow to this size.
    assured: usize,
    is_due: bool,
    /// Keeps a collection always due, and checks the heap after each.
    is_stressed: bool,
    /// How many objects of each kind have been made.
    born: [u64; KINDS],
    died: u64,
    collections: u64,
    last_stamp: u64,
    event_hook: Option<EventHook>,
}

impl Heap {
    pub fn new(limit: usize) -> Heap {
        let symbols = SymbolTable::new();
        Heap {
            bytes: symbols.bytes(),
            pages: Pages::new(),
            large: LargeBlocks::default(),
            symbols,
            shapes: FxHashMap::default(),
            memos: FxHashMap::default(),
            types: None,
            owners: Vec::new(),
            threshold: FIRST_THRESHOLD.min(limit),
            limit,
            assured: HEADROOM,
            is_due: false,
            is_stressed: false,
            born: [0; KINDS],
            died: 0,
            collections: 0,
            last_stamp: 0,
            event_hook: None,
        }
    }

    /// From now on, collects at every chance and checks every invariant.
    pub fn stress(&mut self) {
        self.is_stressed = true;
        self.is_due = true;
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    /// The bytes in use, garbage included until it is collected.
    pub fn bytes(&self) -> usize {
        self.bytes - self.pages.unused_batch_bytes()
    }

    /// A quicker and rougher `bytes`, which only ever grows between collections.
    #[inline]
    pub fn granted_bytes(&self) -> usize {
        self.bytes
    }

    /// The number of objects, garbage included until it is collected.
    pub fn objects(&self) -> u64 {
        self.born.iter().sum::<u64>() - self.died
    }

    /// For each kind, the number of objects ever made. Its low bits are the newest one's serial.
    pub fn born(&self) -> [u64; KINDS] {
        self.born
    }

    pub fn collections(&self) -> u64 {
        self.collections
    }

    #[inline(always)]
    pub fn is_collection_due(&self) -> bool {
        self.is_due
    }

    pub fn request_collection(&mut self) {
        self.is_due = true;
    }

    /// Fails unless the heap may grow by `bytes`.
    ///
    /// The limit is on living data, which only a collection can measure. Between collections the
    /// heap may reach one and a half times the limit, so that garbage does not cause a refusal.
    pub fn admit(&mut self, bytes: usize) -> Result<(), OutOfMemory> {
        let ceiling = self.limit.saturating_add(self.limit / 2);
        let total = self.bytes.checked_add(bytes);
        let Some(total) = total.filter(|&total| bytes <= self.limit && total <= ceiling) else {
            self.is_due = true;
            return Err(OutOfMemory::Limit);
        };
        if total > self.assured {
            probe_system(bytes).inspect_err(|_| self.is_due = true)?;
            self.assured = total.saturating_add(HEADROOM / 4);
        }
        Ok(())
    }

    /// Adds newly granted memory to the total, and notes if a collection is now due.
    pub fn count(&mut self, bytes: usize) {
        self.bytes = self.bytes.saturating_add(bytes);
        self.is_due |= self.bytes > self.threshold;
        self.announce(Event::Grew);
    }

    /// Visits every object, garbage included until it is collected.
    pub fn for_each_object(&self, mut visit: impl FnMut(Gc<Header>)) {
        self.for_each_block(Space::Objects, |block, _| {
            // SAFETY: every block in use in this space holds an object.
            visit(unsafe { Gc::from_raw(block.as_ptr().cast()) });
        });
    }

    /// Visits every cell and large block in use: its address, its bytes, and whether it is an array.
    pub fn for_each_allocation(&self, mut visit: impl FnMut(usize, usize, bool)) {
        for space in [Space::Objects, Space::Arrays] {
            self.for_each_block(space, |block, bytes| {
                visit(block.addr().get(), bytes, space == Space::Arrays);
            });
        }
    }

    fn for_each_block(&self, space: Space, mut visit: impl FnMut(NonNull<u8>, usize)) {
        self.pages.for_each_cell(space, &mut visit);
        self.large.for_each_block(space, &mut visit);
    }

    #[inline(always)]
    fn allocate(&mut self, space: Space, bytes: usize) -> Result<NonNull<u8>, OutOfMemory> {
        if bytes <= LARGEST_CELL
            && let Some(cell) = self.pages.take(space, bytes)
        {
            return Ok(cell);
        }
        self.allocate_slowly(space, bytes)
    }

    #[cold]
    #[inline(never)]
    fn allocate_slowly(&mut self, space: Space, bytes: usize) -> Result<NonNull<u8>, OutOfMemory> {
        self.admit(bytes)?;
        let granted = if bytes > LARGEST_CELL {
            self.large.allocate(space, bytes).map(|block| (block, bytes))
        } else {
            self.pages.refill(space, bytes).and_then(|batch| {
                Ok((self.pages.take(space, bytes).ok_or(OutOfMemory::Refused)?, batch))
            })
        };
        let (block, bytes) = granted.inspect_err(|_| self.is_due = true)?;
        self.count(bytes);
        Ok(block)
    }

    /// Makes an object with `extra` bytes after it, which the caller must fill at once.
    #[inline(always)]
    fn new_object<T: Object>(
        &mut self,
        extra: usize,
        make: impl FnOnce(Header) -> T,
    ) -> Result<Gc<T>, OutOfMemory> {
        let is_owner = std::mem::needs_drop::<T>();
        if is_owner {
            self.owners.try_reserve(1)?;
        }
        let bytes = size_of::<T>().saturating_add(extra);
        let block = self.allocate(Space::Objects, bytes)?.cast::<T>();
        self.born[T::KIND as usize] += 1;
        let serial = self.born[T::KIND as usize];
        // SAFETY: the block is new, big enough, and aligned to eight bytes, which suits any object.
        let object = unsafe {
            block.write(make(Header::new(T::KIND, bytes > LARGEST_CELL, serial)));
            Gc::from_raw(block.as_ptr())
        };
        if is_owner {
            self.owners.push(object.header());
        }
        Ok(object)
    }

    /// Makes an object that is followed by `length` values.
    #[inline(always)]
    fn new_object_with_values<T: HasValues>(
        &mut self,
        length: usize,
        make: impl FnOnce(Header, u32) -> T,
        mut value: impl FnMut(usize) -> Value,
    ) -> Result<Gc<T>, OutOfMemory> {
        let stored_length = u32::try_from(length).map_err(|_| OutOfMemory::Limit)?;
        let extra = length.saturating_mul(size_of::<Value>());
        let object = self.new_object(extra, |header| make(header, stored_length))?;
        for position in 0..length {
            // SAFETY: the object was made with room for `length` values.
            unsafe { object.first_value().add(position).write(value(position)) };
        }
        Ok(object)
    }
}

impl Drop for Heap {
    fn drop(&mut self) {
        for &owner in &self.owners {
            // SAFETY: each owner is listed once, and the heap is never used again.
            unsafe { drop_object(owner) };
        }
    }
}
