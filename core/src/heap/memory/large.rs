//! Blocks that are too big for a page. Each is an allocation of its own, behind a short head.

use std::alloc::{self, Layout};
use std::ptr::NonNull;

use super::pages::Space;
use super::system::{OutOfMemory, allocate_block, is_addressable};

#[repr(C, align(8))]
struct BlockHead {
    bytes: usize,
    /// Where the block is in `LargeBlocks`, so that it can be found again when it moves.
    position: usize,
    space: Space,
    is_marked: bool,
}

#[derive(Default)]
pub struct LargeBlocks(Vec<NonNull<BlockHead>>);

fn layout(bytes: usize) -> Result<Layout, OutOfMemory> {
    let total = bytes.checked_add(size_of::<BlockHead>()).ok_or(OutOfMemory::Refused)?;
    Layout::from_size_align(total, align_of::<BlockHead>()).map_err(|_| OutOfMemory::Refused)
}

fn head_of(block: *mut u8) -> *mut BlockHead {
    block.cast::<BlockHead>().wrapping_sub(1)
}

/// Marks a block, and returns true if it was not marked before.
///
/// # Safety
/// `block` must be a living large block.
pub unsafe fn mark(block: *mut u8) -> bool {
    // SAFETY: a large block follows its head.
    !std::mem::replace(unsafe { &mut (*head_of(block)).is_marked }, true)
}

/// # Safety
/// `block` must be a living large block.
pub unsafe fn is_marked(block: *mut u8) -> bool {
    // SAFETY: a large block follows its head.
    unsafe { (*head_of(block)).is_marked }
}

/// # Safety
/// `block` must be a living large block.
pub unsafe fn size(block: *mut u8) -> usize {
    // SAFETY: a large block follows its head.
    unsafe { (*head_of(block)).bytes }
}

impl LargeBlocks {
    pub fn allocate(&mut self, space: Space, bytes: usize) -> Result<NonNull<u8>, OutOfMemory> {
        self.0.try_reserve(1)?;
        let head = allocate_block(layout(bytes)?)?.cast::<BlockHead>();
        let position = self.0.len();
        self.0.push(head);
        // SAFETY: the allocation has room for a head and then the block.
        unsafe {
            head.write(BlockHead { bytes, position, space, is_marked: false });
            Ok(head.add(1).cast())
        }
    }

    /// Resizes a block, which the system can often do without copying it.
    ///
    /// # Safety
    /// `block` must be one of ours, and is not to be used again if this succeeds.
    pub unsafe fn resize(
        &mut self,
        block: *mut u8,
        bytes: usize,
    ) -> Result<NonNull<u8>, OutOfMemory> {
        let (old, new_layout) = (head_of(block), layout(bytes)?);
        // SAFETY: the head is the start of an allocation whose layout its `bytes` gives.
        unsafe {
            let moved = alloc::realloc(old.cast(), layout((*old).bytes)?, new_layout.size());
            let mut head = NonNull::new(moved.cast::<BlockHead>()).ok_or(OutOfMemory::Refused)?;
            if !is_addressable(head.cast(), new_layout) {
                // The old block is gone, so there is no sound state to fail back to.
                std::process::abort();
            }
            head.as_mut().bytes = bytes;
            self.0[head.as_ref().position] = head;
            Ok(head.add(1).cast())
        }
    }

    pub fn for_each_block(&self, space: Space, mut visit: impl FnMut(NonNull<u8>, usize)) {
        for head in &self.0 {
            // SAFETY: every listed head is alive, and is followed by its block.
            let (block, head) = unsafe { (head.add(1).cast(), head.as_ref()) };
            if head.space == space {
                visit(block, head.bytes);
            }
        }
    }

    /// Frees the unmarked blocks and unmarks the rest. Returns the objects and the bytes left.
    pub fn sweep(&mut self) -> (usize, usize) {
        let (mut kept, mut objects, mut bytes) = (0, 0, 0);
        self.0.retain_mut(|pointer| {
            // SAFETY: every listed head is alive, and nothing else refers to it.
            let head = unsafe { pointer.as_mut() };
            if !std::mem::take(&mut head.is_marked) {
                if let Ok(layout) = layout(head.bytes) {
                    // SAFETY: that is the block's layout, and nothing living refers to the block.
                    unsafe { alloc::dealloc(pointer.as_ptr().cast(), layout) };
                }
                return false;
            }
            head.position = kept;
            kept += 1;
            objects += usize::from(head.space == Space::Objects);
            bytes += head.bytes;
            true
        });
        (objects, bytes)
    }
}

impl Drop for LargeBlocks {
    fn drop(&mut self) {
        // Outside a collection nothing is marked.
        self.sweep();
    }
}
