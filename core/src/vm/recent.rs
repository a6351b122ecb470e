//! A second chance for a field access that meets several indexes.
//!
//! An instruction remembers one slot. This table, which they all share, remembers a few hundred
//! more, by index and key. Each is checked against the index's stamp as any cache is, so none ever
//! has to be taken out.

use std::cell::Cell;

use super::registers::CacheSite;
use crate::heap::{FieldCache, Record, Value};

const ENTRIES: usize = 256;

pub(super) struct RecentFields([Cell<(Value, FieldCache)>; ENTRIES]);

impl Default for RecentFields {
    fn default() -> RecentFields {
        RecentFields([const { Cell::new((Value::UDF, FieldCache(0))) }; ENTRIES])
    }
}

impl RecentFields {
    #[inline(always)]
    fn entry(&self, record: &Record, key: Value) -> &Cell<(Value, FieldCache)> {
        let both = record.index().as_ptr().addr() as u32 ^ (key.lower() as u32) << 3;
        &self.0[(both.wrapping_mul(0x9E37_79B9) >> (u32::BITS - ENTRIES.ilog2())) as usize]
    }

    #[inline(always)]
    pub fn remember(&self, record: &Record, key: Value, cache: FieldCache) {
        self.entry(record, key).set((key, cache));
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
        let (remembered, cache) = self.entry(&record, key).get();
        let result = (remembered == key).then(|| access(&record, cache))??;
        site.fill(Some(cache));
        Some(result)
    }
}
