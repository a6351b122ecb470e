//! The heap's pages, cell by cell.

use super::Paged;

plain_data! {
    pub struct PageMap {
        /// Those that hold anything of the program's first, and then by the size of their cells.
        pub pages: Paged<HeapPage>,
        /// How many of them hold nothing but what is built in.
        pub built_in_pages: u32,
        pub page_bytes: usize,
        /// What is too big for a page, and has a block of its own.
        pub large_blocks: u32,
        pub large_bytes: usize,
    }

    pub struct HeapPage {
        pub address: usize,
        pub cell_bytes: usize,
        /// A page has either objects or records' arrays of values.
        pub has_arrays: bool,
        /// A letter for each cell, in the order of their addresses: `r` a record, `v` its values,
        /// `i` an index, `o` another object, `b` built in, `g` garbage, and `.` free.
        pub cells: String,
        /// The cell of the object that was asked about, or that of its values.
        pub sought: Option<u32>,
    }
}
