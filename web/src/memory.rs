//! Lets JavaScript copy an instance's whole state, and put the copy back: a replay's checkpoint.
//!
//! Between two calls, all of that state is in linear memory and in the table of JavaScript values.
//! But neither can shrink, so an earlier state must never ask for either to grow and then assume
//! that the new part follows its own. This file sees to that.

use std::alloc::{GlobalAlloc, Layout};
use std::arch::wasm32;
use std::cell::{Cell, UnsafeCell};
use std::ptr;

use dlmalloc::Dlmalloc;
use wasm_bindgen::prelude::*;

const PAGE: usize = 1 << 16;
/// More JavaScript values than Rust ever holds at once. Most are the names of fields.
const HANDLES: u32 = 2048;

/// The standard library's own allocator, but for where it gets its pages.
#[global_allocator]
static ALLOCATOR: Allocator = Allocator(UnsafeCell::new(Dlmalloc::new_with_allocator(Pages)));
/// How many pages the allocator has had, with those below its first. It is 0 until it asks for some.
static PAGES_IN_USE: Counter = Counter(Cell::new(0));

struct Allocator(UnsafeCell<Dlmalloc<Pages>>);
struct Counter(Cell<usize>);
struct Pages;

// SAFETY: the module is built without threads.
unsafe impl Sync for Allocator {}
// SAFETY: as above.
unsafe impl Sync for Counter {}

unsafe extern "C" {
    /// The linker's name for where the data starts. Below it is the stack, empty between calls.
    static __global_base: u8;
}

/// Call this before the first copy is made. It grows the table once and for all.
#[wasm_bindgen(js_name = prepareForCopies)]
pub fn prepare_for_copies() {
    drop((0..HANDLES).map(|_| js_sys::Object::new()).collect::<Vec<_>>());
}

/// Where the part of memory that holds the state starts, and where it ends.
#[wasm_bindgen(js_name = memoryInUse)]
pub fn memory_in_use() -> Vec<f64> {
    vec![(&raw const __global_base).addr() as f64, PAGES_IN_USE.0.get() as f64 * PAGE as f64]
}

// SAFETY: each page is given out once in any one state, and none is taken back.
unsafe impl dlmalloc::Allocator for Pages {
    /// Takes the pages that a later state has left behind, before it grows the memory.
    fn alloc(&self, bytes: usize) -> (*mut u8, usize, u32) {
        let (size, pages) = (wasm32::memory_size::<0>(), bytes.div_ceil(PAGE));
        let first = Some(PAGES_IN_USE.0.get()).filter(|&pages| pages > 0).unwrap_or(size);
        let missing = (first + pages).saturating_sub(size);
        // The very last page is left out, since the address of its end would be 0.
        if first + pages > usize::MAX / PAGE
            || missing > 0 && wasm32::memory_grow::<0>(missing) == usize::MAX
        {
            return (ptr::null_mut(), 0, 0);
        }
        PAGES_IN_USE.0.set(first + pages);
        (ptr::with_exposed_provenance_mut(first * PAGE), pages * PAGE, 0)
    }

    fn remap(&self, _: *mut u8, _: usize, _: usize, _: bool) -> *mut u8 {
        ptr::null_mut()
    }

    fn free_part(&self, _: *mut u8, _: usize, _: usize) -> bool {
        false
    }

    fn free(&self, _: *mut u8, _: usize) -> bool {
        false
    }

    fn can_release_part(&self, _: u32) -> bool {
        false
    }

    fn allocates_zeros(&self) -> bool {
        false
    }

    fn page_size(&self) -> usize {
        PAGE
    }
}

// SAFETY: each method passes its caller's promises on to `Dlmalloc`. There is one thread and
// `Dlmalloc` calls none of these, so no two references to it exist at once.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: see above.
        unsafe { (*self.0.get()).malloc(layout.size(), layout.align()) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: see above.
        unsafe { (*self.0.get()).free(block, layout.size(), layout.align()) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: see above.
        unsafe { (*self.0.get()).realloc(block, layout.size(), layout.align(), size) }
    }
}
