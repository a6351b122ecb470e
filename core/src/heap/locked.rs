//! A locked record: its set of keys is final, so its values can lie in the object itself.
//!
//! ```text
//!   [ header | length | idx ---------> the index of the record that it was copied from
//!   | value | value | ... ]
//! ```
//!
//! Invariant: a slot that holds `udf` always will, and one that holds a value always will.

use std::cell::Cell;

use super::index::{FieldCache, Index};
use super::object::{Gc, HasValues, Header};
use super::value::Value;
use super::{AnyRecord, Heap, OutOfMemory};

#[repr(C, align(8))]
pub struct Locked {
    header: Header,
    pub(super) length: u32,
    pub index: Gc<Index>,
    /// Spelt out, so that the inspector may read every byte.
    padding: [u8; 8 - size_of::<usize>()],
}

// SAFETY: the type is aligned to eight, and is made only by `new_object_with_values`.
unsafe impl HasValues for Locked {
    fn length(&self) -> usize {
        self.length as usize
    }
}

impl Gc<Locked> {
    /// The value in `slot`, or `udf`.
    #[inline]
    pub fn at(self, slot: u32) -> Value {
        self.values().get(slot as usize).map_or(Value::UDF, Cell::get)
    }

    /// The slot that `cache` remembers. A site's cache serves open and locked siblings alike.
    #[inline(always)]
    pub(super) fn cached_slot<'uncollected>(
        self,
        cache: FieldCache,
    ) -> Option<&'uncollected Cell<Value>> {
        // Only 16 bits of a cache are its slot, so another stamp leaves more than those.
        let slot = u16::try_from(cache.0.wrapping_sub(self.index.stamp())).ok()?;
        self.values().get(usize::from(slot))
    }
}

impl Heap {
    /// A locked copy of `record`, with no slot past the last that it uses.
    pub fn lock(&mut self, record: AnyRecord) -> Result<Gc<Locked>, OutOfMemory> {
        let index = record.index();
        let last = (0..record.capacity()).rfind(|&slot| !record.public_at(slot).is_udf());
        let locked = self.new_object_with_values(
            last.map_or(0, |slot| slot as usize + 1),
            |header, length| Locked { header, length, index, padding: [0; _] },
            |slot| record.public_at(slot as u32),
        )?;
        for slot in index.counted_slots(locked.length).filter(|&slot| !locked.at(slot).is_udf()) {
            index.retain(slot);
        }
        Ok(locked)
    }
}
