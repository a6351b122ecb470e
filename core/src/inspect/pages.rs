//! What is in each cell of each page. It is read from the allocator, so a cell that a collection
//! has swept shows as free, and shows as used again when something new has taken it.

use rustc_hash::FxHashMap;

use super::data::{HeapPage, ObjectId, PageMap};
use super::{Inspector, Window, sorted_by};
use crate::heap::{Gc, Header, Kind, PAGE_BYTES, Record, cell_of, page_of};

const FREE: u8 = b'.';
const GARBAGE: u8 = b'g';
const BUILT_IN: u8 = b'b';

struct Page {
    address: usize,
    cell_bytes: usize,
    has_arrays: bool,
    cells: Vec<u8>,
    sought: Option<u32>,
}

impl Page {
    fn is_built_in(&self) -> bool {
        self.cells.iter().all(|&cell| cell == FREE || cell == BUILT_IN)
    }
}

impl Inspector<'_> {
    pub fn pages(&self, window: Window, sought: Option<ObjectId>) -> PageMap {
        let (mut pages, mut numbers) = (Vec::new(), FxHashMap::<usize, usize>::default());
        let (mut large_blocks, mut large_bytes) = (0, 0);
        // A cell in use is garbage until an object claims it. No record claims an array that it outgrew.
        self.vm.heap.for_each_allocation(|address, bytes, has_arrays| {
            let Some((cell, cells)) = cell_of(address, bytes) else {
                (large_blocks, large_bytes) = (large_blocks + 1, large_bytes + bytes);
                return;
            };
            let address = page_of(address);
            let number = *numbers.entry(address).or_insert_with(|| {
                let cells = vec![FREE; cells];
                pages.push(Page { address, cell_bytes: bytes, has_arrays, cells, sought: None });
                pages.len() - 1
            });
            pages[number].cells[cell] = GARBAGE;
        });

        self.vm.heap.for_each_object(|object| {
            let is_sought = sought.is_some_and(|id| self.names.id(object) == id);
            let mut claim = |address: usize, letter: u8| {
                let Some(page) = numbers.get(&page_of(address)).map(|&it| &mut pages[it]) else {
                    return;
                };
                let Some((cell, _)) = cell_of(address, page.cell_bytes) else { return };
                page.cells[cell] = letter;
                page.sought = is_sought.then_some(cell as u32).or(page.sought);
            };
            let letter = self.letter_of(object);
            claim(object.as_ptr().addr(), letter);
            if let Some(array) = object.to_value().get::<Record>().and_then(|it| it.array_address())
            {
                claim(array, if letter == b'r' { b'v' } else { letter });
            }
        });

        let built_in_pages = pages.iter().filter(|page| page.is_built_in()).count() as u32;
        let pages = sorted_by(pages, |page| (page.is_built_in().into(), page.cell_bytes as u64));
        let pages = window.page(pages.len(), |number| {
            let Page { address, cell_bytes, has_arrays, ref cells, sought } = pages[number];
            let cells = String::from_utf8_lossy(cells).into();
            HeapPage { address, cell_bytes, has_arrays, cells, sought }
        });
        PageMap { pages, built_in_pages, page_bytes: PAGE_BYTES, large_blocks, large_bytes }
    }

    fn letter_of(&self, object: Gc<Header>) -> u8 {
        match object.kind() {
            _ if !self.census().living.contains(object) => GARBAGE,
            _ if self.names.is_built_in(object) => BUILT_IN,
            Kind::Index => b'i',
            _ if object.to_value().as_record().is_some() => b'r',
            _ => b'o',
        }
    }
}
