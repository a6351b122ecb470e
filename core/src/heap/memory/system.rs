//! Getting memory from the system, in ways that report a refusal instead of ending the process.

use std::alloc::{self, Layout};
use std::ptr::NonNull;

/// The memory that a big heap leaves to the rest of the process.
pub const HEADROOM: usize = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OutOfMemory {
    /// The host's limit on the heap is reached.
    Limit,
    /// The system has no more to give.
    Refused,
}

impl From<std::collections::TryReserveError> for OutOfMemory {
    fn from(_: std::collections::TryReserveError) -> Self {
        OutOfMemory::Refused
    }
}

/// Does every address in the block fit in the 48 bits that values and packed pointers have?
pub(super) fn is_addressable(block: NonNull<u8>, layout: Layout) -> bool {
    (block.addr().get() as u64 + layout.size() as u64) >> 48 == 0
}

/// Gets memory from the system, at an address that fits in a value.
pub(super) fn allocate_block(layout: Layout) -> Result<NonNull<u8>, OutOfMemory> {
    // SAFETY: no caller asks for zero bytes.
    let block = NonNull::new(unsafe { alloc::alloc(layout) }).ok_or(OutOfMemory::Refused)?;
    if !is_addressable(block, layout) {
        // SAFETY: the block was just allocated with this layout.
        unsafe { alloc::dealloc(block.as_ptr(), layout) };
        return Err(OutOfMemory::Refused);
    }
    Ok(block)
}

/// Fails unless the system could give `bytes`, and some more.
///
/// Rust ends the process if one of its own small allocations is refused. By asking for spare room
/// first, the heap meets the refusal earlier, where it can become an ordinary error.
#[cold]
pub fn probe_system(bytes: usize) -> Result<(), OutOfMemory> {
    // Wasm never gets back memory that it has asked for.
    if cfg!(not(target_family = "wasm")) {
        let mut untouched = Vec::<u8>::new();
        untouched.try_reserve_exact(bytes.saturating_add(HEADROOM))?;
        std::hint::black_box(&untouched);
    }
    Ok(())
}

/// A vector of `length` copies of `item`, or an error in place of an abort.
pub fn filled<T: Clone>(item: T, length: usize) -> Result<Vec<T>, OutOfMemory> {
    let mut items = Vec::new();
    items.try_reserve_exact(length)?;
    items.resize(length, item);
    Ok(items)
}
