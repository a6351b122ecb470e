//! Where the bytes are.

use super::{IndexSummary, ObjectId, Paged, SourcePlace};

plain_data! {
    pub struct MemoryReport {
        /// As the heap counts them, garbage included.
        pub bytes: usize,
        pub objects: u64,
        /// The part of `bytes` that is in no object: rounding to cell sizes, value arrays that
        /// were outgrown, the running stack and the table of Syms.
        pub other_bytes: usize,
        pub collections: u64,
        /// Largest first, as are the next three.
        pub kinds: Vec<KindUsage>,
        pub constructors: Paged<ConstructorUsage>,
        /// Those that have a living record.
        pub indexes: Paged<IndexSummary>,
        pub contamination: Vec<Contamination>,
        /// The heap's size from the start of the run until now, thinned out if it is long.
        pub history: Vec<HeapSample>,
        /// What a sample's time counts: `steps` in a replay, and otherwise `fuel`.
        pub time_unit: &'static str,
    }

    pub struct KindUsage {
        /// `record`, `index`, `closure` and so on.
        pub kind: &'static str,
        /// What the program can reach.
        pub objects: u32,
        pub bytes: usize,
        /// What the next collection will free.
        pub dead_objects: u32,
        pub dead_bytes: usize,
    }

    /// The living records of one constructor, those that have separated included.
    pub struct ConstructorUsage {
        /// The earliest of its indexes.
        pub index: IndexSummary,
        pub indexes: u32,
        pub index_bytes: usize,
        pub records: u32,
        pub record_bytes: usize,
        pub wasted_bytes: usize,
    }

    /// An index on which many records have empty slots for keys that a few have added.
    pub struct Contamination {
        pub index: IndexSummary,
        pub keys: Paged<RareKey>,
        /// The living records that define any of those keys, and the first of them.
        pub culprits: u32,
        pub culprit: Option<ObjectId>,
        /// The bytes of the empty slots that are there because of those keys.
        pub wasted_bytes: usize,
        /// What each new record pays for them.
        pub bytes_per_new_record: usize,
        /// What the culprits' own indexes would take, had `sep` been called on them first.
        pub sep_cost_bytes: usize,
        /// What that would save in all. With few records it is negative.
        pub sep_saves_bytes: i64,
    }

    pub struct RareKey {
        pub key: String,
        pub slot: u32,
        /// The living records that define it.
        pub records: u32,
        /// The `def` that added it to the index.
        pub added_at: SourcePlace,
    }

    #[derive(Copy)]
    pub struct HeapSample {
        pub time: u64,
        pub bytes: usize,
        /// For a collection: what it left of `bytes`.
        pub bytes_after: Option<usize>,
    }
}
