//! How a field is found in the layouts that the runtime itself has, and in a sorted array.

use std::cmp::Ordering;

use crate::heap::{FieldCache, Gc, List, Record, Value, compare_keys};
use crate::inspect::layouts::cells::Packed;
use crate::modules::cells::format::tag;

/// As the `GetField` instruction does it: the remembered slot if the index is the same, else a probe.
pub fn on_index(record: Value, key: Value, cache: &mut FieldCache) -> Value {
    let remembered = record.get::<Record>().and_then(|record| record.get_cached(*cache));
    remembered.or_else(|| record.get_inline(*cache)).unwrap_or_else(|| {
        let Some(record) = record.as_record() else { return Value::UDF };
        let Some(slot) = record.index().slot_of(key) else { return Value::UDF };
        *cache = record.cache_for(slot).unwrap_or(*cache);
        record.at(slot)
    })
}

/// `list` has keys in key order, and then their values. Counts the keys that it compares.
pub fn in_sorted(list: Gc<List>, key: Value, compared: &mut usize) -> Value {
    let (keys, values) = list.values().split_at(list.values().len() / 2);
    let (mut low, mut high) = (0, keys.len());
    while low < high {
        let middle = (low + high) / 2;
        *compared += 1;
        if keys[middle].get() == key {
            return values[middle].get();
        }
        match compare_keys(keys[middle].get(), key) {
            Ordering::Less => low = middle + 1,
            Ordering::Greater => high = middle,
            // Keys that are objects tie in the order, so among them the search goes one by one.
            Ordering::Equal => {
                let found =
                    (low..high).inspect(|_| *compared += 1).find(|&at| keys[at].get() == key);
                return found.map_or(Value::UDF, |at| values[at].get());
            }
        }
    }
    Value::UDF
}

/// A key as packed cells have it.
#[derive(Clone, Copy)]
pub struct PackedKey {
    /// Its place in a record's run, if the run is that long.
    pub number: Option<usize>,
    /// The first cell that lists it.
    pub cell: Option<usize>,
}

/// The cell of the field in the record that starts at the cell `record`.
pub fn in_cells(packed: &Packed, record: usize, key: PackedKey) -> Option<usize> {
    let at = packed.cell(record).word(1) as usize;
    let keys = packed.cell(at);
    let run = keys.word(1) as usize;
    let position = key.number.filter(|&number| number < run).or_else(|| {
        let wanted = key.cell.map(|first| (first, packed.cell(first)));
        let is_key = |cell: usize| {
            let cell = packed.cell(cell);
            match wanted {
                Some((first, _)) if cell.tag() == tag::REFERENCE => cell.word(0) as usize == first,
                Some((_, wanted)) => cell.0 == wanted.0,
                None => cell.tag() == tag::INT && Some(cell.word(0) as usize) == key.number,
            }
        };
        (at + 1..at + keys.span()).position(is_key).map(|listed| run + listed)
    })?;
    let first = if at == record + 1 { at + keys.span() } else { record + 1 };
    Some((0..position).fold(first, |cell, _| cell + packed.cell(cell).span()))
}
