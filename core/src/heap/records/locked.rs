//! A locked record: its set of keys is final, so its values can lie in the object itself.
//!
//! ```text
//!   [ header | length | idx ---------> the index of the record that it was copied from
//!   | value | value | ... ]
//! ```
//!
//! Invariant: a slot that holds `udf` always will, and one that holds a value always will.

use super::index::{FieldCache, Index};
use crate::heap::Heap;
use crate::heap::memory::{Gc, HasValues, Header, OutOfMemory, Stored, Value};

#[repr(C, align(8))]
pub struct Locked {
    header: Header,
    pub(in crate::heap) length: u32,
    pub index: Gc<Index>,
    /// An explicit field is initialised, unlike implicit padding, so the inspector may read it.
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
        self.values().get(slot as usize).map_or(Value::UDF, Stored::get)
    }

    /// The slot that `cache` remembers. A site's cache serves open and locked siblings alike.
    #[inline(always)]
    pub(in crate::heap) fn cached_slot<'uncollected>(
        self,
        cache: FieldCache,
    ) -> Option<&'uncollected Stored> {
        // If the cache is for another stamp, the difference does not fit in the 16 bits of a slot.
        let slot = u16::try_from(cache.0.wrapping_sub(self.index.stamp())).ok()?;
        self.values().get(usize::from(slot))
    }
}

impl Heap {
    /// A locked record with `value_at` each of `slots` slots, cut off after the last value.
    pub(in crate::heap) fn new_locked(
        &mut self,
        index: Gc<Index>,
        slots: u32,
        value_at: impl Fn(u32) -> Value,
    ) -> Result<Gc<Locked>, OutOfMemory> {
        let last = (0..slots).rfind(|&slot| !value_at(slot).is_udf());
        let locked = self.new_object_with_values(
            last.map_or(0, |slot| slot as usize + 1),
            |header, length| Locked { header, length, index, padding: [0; _] },
            |slot| value_at(slot as u32),
        )?;
        for slot in index.counted_slots(locked.length).filter(|&slot| !locked.at(slot).is_udf()) {
            index.retain(slot);
        }
        Ok(locked)
    }
}
