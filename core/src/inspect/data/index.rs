//! An index, and the map inside it.

use super::{ObjectId, Paged, SourcePlace};

plain_data! {
    pub struct IndexSummary {
        pub id: ObjectId,
        /// `index 2`, or for one of the prelude's, such as `index of cons`.
        pub name: String,
        /// From 1, in the order of making. The prelude's are 0.
        pub number: u32,
        /// The function that its constructor is in, unless that is the top level.
        pub maker: Option<String>,
        /// Its constructor. A separated index keeps that of the index that it left.
        pub place: Option<SourcePlace>,
        pub separation: Option<SeparationReason>,
        pub next_loc: u32,
        /// The slots below this belong to the constructor's keys, and are never recycled.
        pub pinned: u32,
        /// The index's own bytes, its map included.
        pub bytes: usize,
        /// The living records on it, their bytes, and the bytes of their empty slots.
        pub records: u32,
        pub record_bytes: usize,
        pub wasted_bytes: usize,
        /// The records on it that are garbage.
        pub dead_records: u32,
    }

    #[derive(Copy)]
    pub enum SeparationReason {
        /// `sep` had marked the record.
        Marked,
        /// The record would have been mostly empty slots.
        MostlyEmpty,
        /// Its Int keys had become dense enough to make a run.
        DenseInts,
    }

    /// An index's map as it lies in memory.
    pub struct IndexMap {
        pub summary: IndexSummary,
        pub step_limit: u32,
        pub step_target: u32,
        /// How many keys the map holds.
        pub count: u32,
        /// The keys `runFirst`, `runFirst + runStep`, ... have the `runLength` slots from
        /// `runStart`, and need no probe.
        pub run_start: u32,
        pub run_first: i32,
        pub run_step: u32,
        pub run_length: u32,
        /// Past 64 slots, the run's keys are not in the map at all.
        pub is_large: bool,
        /// `keys` and `locs`, side by side. Its `total` is the map's capacity.
        pub cells: Paged<MapCell>,
    }

    pub struct MapCell {
        pub position: u32,
        /// Absent for a gap.
        pub entry: Option<MapEntry>,
    }

    pub struct MapEntry {
        pub key: String,
        pub loc: u32,
        /// The position that the key hashes to, and how many steps on from there it lies.
        pub home: u32,
        pub distance: u32,
    }

    /// The course of one lookup.
    pub struct Lookup {
        /// The key as it was understood.
        pub key: String,
        /// The cells looked at, the key's home first.
        pub cells: Vec<MapCell>,
        pub slot: Option<u32>,
        pub ending: LookupEnding,
    }

    #[derive(Copy)]
    pub enum LookupEnding {
        /// The last cell holds the key.
        Hit,
        /// The last cell is empty.
        Gap,
        /// `stepLimit` steps were taken.
        Limit,
        /// The key is in the run, so its slot was worked out with no probe.
        Run,
    }
}
