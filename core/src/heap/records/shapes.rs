//! Indexes that are found by their keys, for records that no constructor in the source makes.

use super::index::{Birthplace, Index, SMALL_INDEX};
use crate::heap::Heap;
use crate::heap::memory::{Gc, OutOfMemory, Value};
use crate::heap::objects::GOLDEN_MULTIPLIER;

/// A number that two different lists of keys are most unlikely to share.
pub fn fingerprint(keys: impl Iterator<Item = Value>) -> u64 {
    keys.fold(1, |state: u64, key| {
        let mixed = (state ^ key.bits()).wrapping_mul(GOLDEN_MULTIPLIER);
        mixed ^ mixed >> 32
    })
}

impl Heap {
    /// The index for records with these keys, in any order. They must be distinct and not `udf`.
    /// The table holds it weakly. Should two fingerprints meet, records share an index that they need not,
    /// which changes nothing but their size.
    pub fn index_for_shape(
        &mut self,
        keys: impl Iterator<Item = Value> + Clone,
    ) -> Result<Gc<Index>, OutOfMemory> {
        // A sum is the same in any order. Each key is mixed twice, or neighbours' sums would meet.
        let mixed = keys.clone().map(|key| fingerprint([key, key].into_iter()));
        let shape = mixed.fold(0, u64::wrapping_add);
        if let Some(index) = self.shapes.get(&shape).and_then(|index| index.get()) {
            return Ok(index);
        }
        let pinned: Vec<Value> = keys.take(SMALL_INDEX as usize).collect();
        let index = self.new_index(&pinned, Birthplace::default())?;
        self.shapes.try_reserve(1)?;
        self.shapes.insert(shape, index.into());
        Ok(index)
    }
}
