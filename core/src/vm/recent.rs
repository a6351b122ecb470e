//! A second chance for a field access that meets several indexes.
//!
//! An instruction remembers one slot. This table, which they all share, remembers a thousand
//! more, by index and key. Each is checked against the index's stamp as any cache is, so none ever
//! has to be taken out.

use std::cell::Cell;

use super::registers::CacheSite;
use crate::heap::{FieldCache, Record, Value};

const ENTRIES: usize = 1024;

#[derive(Clone, Copy)]
pub(super) struct Recent {
    pub key: Value,
    pub cache: FieldCache,
}

/// An entry's number is the top bits of `(index's address ^ salt) * MULTIPLIER`.
impl Recent {
    pub const MULTIPLIER: u32 = 0x9E37_79B9;
    pub const SHIFT: u32 = u32::BITS - ENTRIES.ilog2();

    #[inline(always)]
    pub fn salt(key: Value) -> u32 {
        (key.lower() as u32) << 3
    }
}

#[repr(transparent)]
pub(super) struct RecentFields([Cell<Recent>; ENTRIES]);

impl Default for RecentFields {
    fn default() -> RecentFields {
        RecentFields(
            [const { Cell::new(Recent { key: Value::UDF, cache: FieldCache(0) }) }; ENTRIES],
        )
    }
}

impl RecentFields {
    #[inline(always)]
    fn entry(&self, record: &Record, key: Value) -> &Cell<Recent> {
        let both = record.index().as_ptr().addr() as u32 ^ Recent::salt(key);
        &self.0[(both.wrapping_mul(Recent::MULTIPLIER) >> Recent::SHIFT) as usize]
    }

    #[inline(always)]
    pub fn remember(&self, record: &Record, key: Value, cache: FieldCache) {
        self.entry(record, key).set(Recent { key, cache });
    }

    /// Tries `access` with the cache for this record and key. If that works, `site` gets the cache.
    #[inline(always)]
    pub fn try_with<T>(
        &self,
        record: Value,
        key: Value,
        site: CacheSite,
        access: impl FnOnce(&Record, FieldCache) -> Option<T>,
    ) -> Option<T> {
        let record = record.get::<Record>()?;
        let Recent { key: remembered, cache } = self.entry(&record, key).get();
        let result = (remembered == key).then(|| access(&record, cache))??;
        site.fill(Some(cache));
        Some(result)
    }
}
