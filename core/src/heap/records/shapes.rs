//! Indexes that are found by their keys, for records that no constructor in the source makes.

use super::index::{Birthplace, Index, SMALL_INDEX};
use crate::heap::Heap;
use crate::heap::memory::{Gc, OutOfMemory, Value};
use crate::heap::objects::{GOLDEN_MULTIPLIER, Symbol};

/// A number that two different lists of keys are most unlikely to share.
pub fn fingerprint(keys: impl Iterator<Item = Value>) -> u64 {
    mix(keys.map(Value::bits))
}

fn mix(words: impl Iterator<Item = u64>) -> u64 {
    words.fold(1, |state: u64, word| {
        let mixed = (state ^ word).wrapping_mul(GOLDEN_MULTIPLIER);
        mixed ^ mixed >> 32
    })
}

/// A number for a key that is the same in every run. A Sym may be freed and made again elsewhere.
fn key_print(key: Value) -> u64 {
    let pack = |bytes: &[u8]| bytes.iter().fold(1, |word, &byte| word << 8 | u64::from(byte));
    let text = key.get::<Symbol>().map(|symbol| mix(symbol.bytes().chunks(7).map(pack)));
    // The second round keeps the sums of neighbouring Ints apart.
    mix([text.unwrap_or(key.bits()), 0].into_iter())
}

impl Heap {
    /// The index for records with these keys, in any order. They must be distinct and not `udf`.
    ///
    /// Whether the table still has an index depends on the collector, so a program must not be able
    /// to tell. It could from the order of object keys. Keys among which there is an object
    /// therefore get an index of their own, and one that gains such a key later is
    /// [kept](Heap::kept_shapes).
    pub fn index_for_shape(
        &mut self,
        keys: impl Iterator<Item = Value> + Clone,
    ) -> Result<Gc<Index>, OutOfMemory> {
        let is_shared = !keys.clone().any(Value::is_ordered_by_arrival);
        // If two shapes have one sum, their records share an index, which only makes them bigger.
        let shape = keys.clone().map(key_print).fold(0, u64::wrapping_add);
        if let Some(index) = self.shapes.get(&shape).and_then(|it| it.get()).filter(|_| is_shared) {
            return Ok(index);
        }
        let pinned: Vec<Value> = keys.take(SMALL_INDEX as usize).collect();
        let index = self.new_index(&pinned, Birthplace::default())?;
        if is_shared {
            self.shapes.try_reserve(1)?;
            self.shapes.insert(shape, index.into());
        }
        Ok(index)
    }

    /// The indexes of the table that must outlive their records. It holds the others weakly.
    pub(in crate::heap) fn kept_shapes(&self) -> impl Iterator<Item = Value> {
        let has_history = |index: &Value| index.get::<Index>().is_some_and(|it| it.has_history());
        self.shapes.values().copied().filter(has_history)
    }
}
