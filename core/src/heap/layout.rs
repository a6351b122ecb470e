//! Where things lie in memory, for generated code that reads and makes objects itself.
//!
//! Every offset is taken from the Rust types, so that a change of layout cannot leave one behind.
//! They assume the split form of tagged pointers, which is the one that Wasm has.

use std::mem::offset_of;
use std::ptr;

use super::records::{Tally, capacity};
use super::{Closure, FieldKind, Function, Heap, Index, Instance, Kind, Record, Value, Variable};

pub use super::memory::pages::{Batch, LARGEST_CELL, Space};

pub const SERIAL_SHIFT: u32 = super::Header::SERIAL_SHIFT;

/// In a tagged pointer, the tag follows the pointer.
const TAG: usize = size_of::<usize>();

pub const RECORD_INDEX: usize = offset_of!(Record, idx);
pub const RECORD_WILL_SEPARATE: usize = RECORD_INDEX + TAG;
pub const RECORD_VALUES: usize = offset_of!(Record, vals);
pub const RECORD_ROW: usize = RECORD_VALUES + TAG;
/// What a record with no slots has for the address of its array.
pub const EMPTY_ARRAY: usize = align_of::<Value>();

pub const INDEX_STAMP: usize = offset_of!(Index, stamp);
pub const INDEX_NEXT_LOC: usize = offset_of!(Index, next_loc);
pub const RUN_FIRST: usize = offset_of!(Index, run.first);
pub const RUN_START: usize = offset_of!(Index, run.start);
pub const RUN_LENGTH: usize = offset_of!(Index, run.quick_length);
pub const RUN_WHOLE_LENGTH: usize = offset_of!(Index, run.length);
pub const RUN_STEP: usize = offset_of!(Index, run.step);
pub const RUN_LIMIT: usize = offset_of!(Index, run.limit);
pub const TALLIED: u8 = capacity::TALLIED;
pub const TALLY_FIELDS: usize = offset_of!(Tally, fields);

pub const INSTANCE_STAMP: usize = offset_of!(Instance, stamp);
/// How a cache ends if its field is mutable and holds any value.
pub const MUTABLE_ANY_FIELD: u16 = super::declared::MUTABLE | FieldKind::Any as u16;

pub const CLOSURE_LENGTH: usize = offset_of!(Closure, length);
pub const CLOSURE_FUNCTION: usize = offset_of!(Closure, function);
pub const FUNCTION_ARITY: usize = offset_of!(Function, exact_arity);
pub const FUNCTION_COMPILED: usize = offset_of!(Function, compiled);
pub const FUNCTION_FRAME_SIZE: usize = offset_of!(Function, frame_size);
pub const CELL_IS_CAPTURED: usize = offset_of!(Variable, is_captured);
pub const CELL_VALUE: usize = offset_of!(Variable, value);

/// Of the table of each row's capacity.
pub fn address_of_capacities() -> usize {
    capacity::table().as_ptr().expose_provenance()
}

/// Of the table of the slots in each row that a field cache can name.
pub fn address_of_cached_slots() -> usize {
    Record::cached_slots().as_ptr().expose_provenance()
}

impl Heap {
    pub fn address_of_is_due(&self) -> usize {
        ptr::from_ref(&self.is_due).expose_provenance()
    }

    /// Of the count that gives each new object of this kind its serial number.
    pub fn address_of_born(&self, kind: Kind) -> usize {
        ptr::from_ref(&self.born[kind as usize]).expose_provenance()
    }

    pub fn batch(&self, space: Space, bytes: usize) -> Batch {
        self.pages.batch(space, bytes)
    }

    /// For when the batch of free cells is used up.
    pub fn allocate_from_new_batch(&mut self, space: Space, bytes: usize) -> Option<usize> {
        Some(self.allocate_slowly(space, bytes).ok()?.as_ptr().expose_provenance())
    }
}

impl Index {
    /// The row and the capacity that a new record gets, while the index is small.
    pub fn room_of_new_record(&self) -> (u8, usize) {
        let row = capacity::row_for(self.next_loc()).unwrap_or(0);
        (row, capacity::of_row(row) as usize)
    }
}
