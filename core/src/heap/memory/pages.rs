//! Small blocks of memory, cut from pages that each hold cells of one size.
//!
//! ```text
//!   page   [ marks | cell | cell | cell | ... ]      16 KiB, aligned to its size
//! ```
//!
//! The pages of one cell size are a *class*. It hands out the unmarked cells of its pages in
//! address order, so there is no free list, and nothing ever visits a dead cell. Invariant: a cell
//! is in use if the last collection marked it, or if its class has allocated past it since.

use std::alloc::{self, Layout};
use std::ptr::{self, NonNull};

use super::sanitizer;
use super::system::{OutOfMemory, allocate_block};

pub const PAGE_BYTES: usize = 16 * 1024;
/// Anything bigger is a large block.
pub const LARGEST_CELL: usize = 2048;
/// The smallest cell, and so the stretch of a page that needs one mark.
const GRANULE: usize = 16;
const FIRST_CELL: usize = size_of::<Page>();
/// Up to this size there is a class for every eight bytes, and from there one for every 128.
const FINE_LIMIT: usize = 512;
const CLASSES: usize = class_of(LARGEST_CELL) + 1;
/// Pages come from the system in chunks, since aligning each one would waste memory.
const PAGES_PER_CHUNK: usize = 64;
const CHUNK: Layout = match Layout::from_size_align(PAGES_PER_CHUNK * PAGE_BYTES, PAGE_BYTES) {
    Ok(layout) => layout,
    Err(_) => panic!("the page size is a power of two"),
};

/// Value arrays have no header, so they are kept apart from the objects that a walk must find.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Space {
    Objects,
    Arrays,
}

#[repr(C)]
struct Page {
    marks: [u64; PAGE_BYTES / GRANULE / 64],
}

/// The pages of one cell size in one space.
struct Class {
    /// The batch of neighbouring free cells that is being handed out, in the last page visited.
    next: *mut u8,
    end: *mut u8,
    pages: Vec<NonNull<Page>>,
    visited: usize,
}

/// The addresses of a class's `next` and `end`, for generated code that does the work of `take`.
#[cfg(any(target_family = "wasm", test))]
pub struct Batch {
    pub next: usize,
    pub end: usize,
    pub cell_bytes: usize,
}

pub struct Pages {
    classes: [[Class; CLASSES]; 2],
    empty: Vec<NonNull<Page>>,
    chunks: Vec<NonNull<u8>>,
}

const fn class_of(bytes: usize) -> usize {
    if bytes <= GRANULE {
        GRANULE / 8
    } else if bytes <= FINE_LIMIT {
        bytes.div_ceil(8)
    } else {
        FINE_LIMIT / 8 + (bytes - FINE_LIMIT).div_ceil(128)
    }
}

const fn cell_bytes(class: usize) -> usize {
    if class <= FINE_LIMIT / 8 { class * 8 } else { FINE_LIMIT + (class - FINE_LIMIT / 8) * 128 }
}

pub fn page_of(address: usize) -> usize {
    address & !(PAGE_BYTES - 1)
}

/// Which cell of its page a block is, and how many the page has. `None` for a large block.
pub fn cell_of(address: usize, bytes: usize) -> Option<(usize, usize)> {
    let cells_before = |offset: usize| (offset - FIRST_CELL) / bytes;
    (bytes <= LARGEST_CELL).then(|| (cells_before(address % PAGE_BYTES), cells_before(PAGE_BYTES)))
}

/// The word and the bit that hold the mark of `cell`.
fn mark_of(cell: *mut u8) -> (*mut u64, u64) {
    let granule = cell.addr() % PAGE_BYTES / GRANULE;
    let marks = cell.map_addr(page_of).cast::<u64>();
    (marks.wrapping_add(granule / 64), 1 << (granule % 64))
}

/// Marks a cell, and returns true if it was not marked before.
///
/// # Safety
/// `cell` must be a cell of a page.
#[inline(always)]
pub unsafe fn mark(cell: *mut u8) -> bool {
    let (word, bit) = mark_of(cell);
    // SAFETY: the word is in the head of the cell's page, to which no reference is held.
    unsafe {
        let before = *word;
        *word = before | bit;
        before & bit == 0
    }
}

/// # Safety
/// `cell` must be a cell of a page.
pub unsafe fn is_marked(cell: *mut u8) -> bool {
    let (word, bit) = mark_of(cell);
    // SAFETY: the word is in the head of the cell's page.
    unsafe { *word & bit != 0 }
}

/// The first cell of `page` and the end of its last.
fn cell_range(page: NonNull<Page>, bytes: usize) -> (*mut u8, *mut u8) {
    let first = page.as_ptr().cast::<u8>().wrapping_add(FIRST_CELL);
    (first, first.wrapping_add((PAGE_BYTES - FIRST_CELL) / bytes * bytes))
}

fn marked_cells(page: NonNull<Page>) -> usize {
    // SAFETY: a page's marks are initialised when it joins a class.
    unsafe { page.as_ref() }.marks.iter().map(|word| word.count_ones() as usize).sum()
}

fn forbid_unmarked(page: NonNull<Page>, bytes: usize) {
    let (first, end) = cell_range(page, bytes);
    for cell in (first.addr()..end.addr()).step_by(bytes).map(|address| first.with_addr(address)) {
        // SAFETY: `cell` steps through the cells of `page`.
        if !unsafe { is_marked(cell) } {
            sanitizer::forbid(cell, bytes);
        }
    }
}

impl Class {
    /// Moves on to the next batch of unmarked cells, if the class's pages have one.
    fn find_batch(&mut self, bytes: usize) -> bool {
        loop {
            if let Some(&page) = self.visited.checked_sub(1).map(|last| &self.pages[last]) {
                let (_, page_end) = cell_range(page, bytes);
                let skip = |mut cell: *mut u8, marked: bool| {
                    // SAFETY: `cell` steps through the cells of `page`.
                    while cell < page_end && unsafe { is_marked(cell) } == marked {
                        cell = cell.wrapping_add(bytes);
                    }
                    cell
                };
                self.next = skip(self.end, true);
                self.end = skip(self.next, false);
                if self.next < self.end {
                    return true;
                }
            }
            let Some(&page) = self.pages.get(self.visited) else { return false };
            self.visited += 1;
            let (first, end) = cell_range(page, bytes);
            let is_full = marked_cells(page) * bytes == end.addr() - first.addr();
            self.end = if is_full { end } else { first };
        }
    }
}

impl Pages {
    pub fn new() -> Pages {
        let class =
            |_| Class { next: ptr::null_mut(), end: ptr::null_mut(), pages: vec![], visited: 0 };
        Pages {
            classes: [std::array::from_fn(class), std::array::from_fn(class)],
            empty: Vec::new(),
            chunks: Vec::new(),
        }
    }

    /// The next cell of the current batch, unless the batch is used up.
    #[inline(always)]
    pub fn take(&mut self, space: Space, bytes: usize) -> Option<NonNull<u8>> {
        let number = class_of(bytes);
        let class = &mut self.classes[space as usize][number];
        if class.next == class.end {
            return None;
        }
        let cell = class.next;
        class.next = cell.wrapping_add(cell_bytes(number));
        sanitizer::allow(cell, cell_bytes(number));
        // SAFETY: a batch that is not empty lies in a page.
        Some(unsafe { NonNull::new_unchecked(cell) })
    }

    /// Gives the class of `bytes` a new batch, so that `take` succeeds. Returns the batch's size.
    pub fn refill(&mut self, space: Space, bytes: usize) -> Result<usize, OutOfMemory> {
        let number = class_of(bytes);
        if !self.classes[space as usize][number].find_batch(cell_bytes(number)) {
            self.classes[space as usize][number].pages.try_reserve(1)?;
            let page = self.empty_page()?;
            let class = &mut self.classes[space as usize][number];
            class.pages.push(page);
            class.visited = class.pages.len();
            (class.next, class.end) = cell_range(page, cell_bytes(number));
        }
        let class = &self.classes[space as usize][number];
        Ok(class.end.addr() - class.next.addr())
    }

    #[cfg(any(target_family = "wasm", test))]
    pub fn batch(&self, space: Space, bytes: usize) -> Batch {
        let Class { next, end, .. } = &self.classes[space as usize][class_of(bytes)];
        let [next, end] = [next, end].map(|place| ptr::from_ref(place).expose_provenance());
        Batch { next, end, cell_bytes: cell_bytes(class_of(bytes)) }
    }

    fn empty_page(&mut self) -> Result<NonNull<Page>, OutOfMemory> {
        if self.empty.is_empty() {
            // Room for every page, so that a sweep never has to allocate.
            self.empty.try_reserve((self.chunks.len() + 1) * PAGES_PER_CHUNK)?;
            self.chunks.try_reserve(1)?;
            let chunk = allocate_block(CHUNK)?;
            self.chunks.push(chunk);
            for page in (0..PAGES_PER_CHUNK).rev() {
                // SAFETY: the offset is inside the chunk.
                self.empty.push(unsafe { chunk.add(page * PAGE_BYTES) }.cast());
            }
        }
        let page = self.empty.pop().ok_or(OutOfMemory::Refused)?;
        // SAFETY: the page is ours and unused.
        unsafe { page.write(Page { marks: [0; _] }) };
        sanitizer::forbid(page.as_ptr().wrapping_add(1).cast(), PAGE_BYTES - FIRST_CELL);
        Ok(page)
    }

    /// The bytes that were counted with their batches but are not handed out yet.
    pub fn unused_batch_bytes(&self) -> usize {
        self.classes.as_flattened().iter().map(|class| class.end.addr() - class.next.addr()).sum()
    }

    /// Visits every cell in use, with its size.
    pub fn for_each_cell(&self, space: Space, mut visit: impl FnMut(NonNull<u8>, usize)) {
        for (number, class) in self.classes[space as usize].iter().enumerate() {
            let bytes = cell_bytes(number);
            for (position, &page) in class.pages.iter().enumerate() {
                let (mut cell, end) = cell_range(page, bytes);
                let allocated_to = match (position + 1).cmp(&class.visited) {
                    std::cmp::Ordering::Less => end,
                    std::cmp::Ordering::Equal => class.next,
                    std::cmp::Ordering::Greater => cell,
                };
                while cell < end {
                    // SAFETY: `cell` steps through the cells of `page`.
                    unsafe {
                        if cell < allocated_to || is_marked(cell) {
                            visit(NonNull::new_unchecked(cell), bytes);
                        }
                    }
                    cell = cell.wrapping_add(bytes);
                }
            }
        }
    }

    /// Starts a collection. Until `sweep`, nothing may be allocated.
    pub fn clear_marks(&mut self) {
        for page in self.classes.as_flattened().iter().flat_map(|class| &class.pages) {
            // SAFETY: the page is ours, and only its head is written.
            unsafe { page.write(Page { marks: [0; _] }) };
        }
    }

    /// Ends a collection in one space. Returns the number of cells left and their bytes.
    pub fn sweep(&mut self, space: Space) -> (usize, usize) {
        let (mut cells, mut bytes) = (0, 0);
        for (number, class) in self.classes[space as usize].iter_mut().enumerate() {
            class.pages.retain(|&page| {
                if sanitizer::IS_ON {
                    forbid_unmarked(page, cell_bytes(number));
                }
                let marked = marked_cells(page);
                cells += marked;
                bytes += marked * cell_bytes(number);
                if marked == 0 {
                    self.empty.push(page);
                }
                marked > 0
            });
            (class.next, class.end, class.visited) = (ptr::null_mut(), ptr::null_mut(), 0);
        }
        (cells, bytes)
    }

    /// Returns wholly empty chunks to the system, as long as `spare_bytes` of pages remain.
    pub fn release_chunks(&mut self, spare_bytes: usize) {
        let mut surplus = (self.empty.len() * PAGE_BYTES).saturating_sub(spare_bytes);
        if surplus < CHUNK.size() {
            return;
        }
        self.empty.sort_unstable();
        let empty = &self.empty;
        let mut released = Vec::new();
        self.chunks.retain(|chunk| {
            let last = chunk.addr().get() + CHUNK.size() - PAGE_BYTES;
            let is_empty = empty.binary_search(&chunk.cast()).is_ok_and(|first| {
                empty.get(first + PAGES_PER_CHUNK - 1).is_some_and(|page| page.addr().get() == last)
            });
            let release = is_empty && surplus >= CHUNK.size() && released.try_reserve(1).is_ok();
            if release {
                surplus -= CHUNK.size();
                released.push(*chunk);
            }
            !release
        });
        released.sort_unstable();
        self.empty.retain(|page| {
            let before = released.partition_point(|chunk| chunk.addr() <= page.addr());
            before == 0 || page.addr().get() - released[before - 1].addr().get() >= CHUNK.size()
        });
        for chunk in released {
            // SAFETY: the chunk has this layout, and none of its pages is known any longer.
            unsafe { alloc::dealloc(chunk.as_ptr(), CHUNK) };
        }
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        for chunk in &self.chunks {
            // SAFETY: the chunk has this layout, and the heap that used it is gone.
            unsafe { alloc::dealloc(chunk.as_ptr(), CHUNK) };
        }
    }
}
