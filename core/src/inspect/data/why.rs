//! Answers to "why?": what keeps an object alive, what a name stands for, and how a field access fares.

use super::{Binding, ObjectId, SourcePlace};

plain_data! {
    /// The shortest way from a variable to an object.
    pub struct KeepingPath {
        /// Absent if no variable leads to the object, and only the machine itself holds it.
        pub variable: Option<String>,
        /// The function that the variable is in, unless that is the top level.
        pub call: Option<String>,
        pub links: Vec<PathLink>,
        /// How many references are left out of a long path, between the halves of `links`.
        pub folded: u32,
    }

    /// One reference, or several alike in a row.
    pub struct PathLink {
        /// A key as in the source, or words such as `its index`.
        pub label: String,
        pub is_field: bool,
        pub times: u32,
    }

    /// What a name in the source stands for at one step.
    pub struct VariableValue {
        pub binding: Binding,
        /// The start of the value as `show` prints it, if it is a record.
        pub contents: Option<String>,
        /// The function that the variable was found in, unless that is the top level.
        pub call: Option<String>,
    }

    /// One field access in the source, over all the times that it has run.
    pub struct FieldAccess {
        pub place: SourcePlace,
        pub is_write: bool,
        /// Is its key worked out each time? It then remembers no slot, and can hit only in an array.
        pub is_computed: bool,
        /// How often it found its slot at once, and how often it had to search the index.
        pub hits: u64,
        pub misses: u64,
        /// The misses at which the record was on another index than the one before.
        pub switches: u64,
        /// The misses at which the index had no such key.
        pub absences: u64,
        /// The first few indexes that it met, and how many there were in all.
        pub indexes: Vec<MetIndex>,
        pub index_count: u32,
        /// Were there more than could be counted?
        pub has_more_indexes: bool,
        /// Does it switch so often that remembering a slot does little good?
        pub thrashes: bool,
    }

    pub struct MetIndex {
        pub id: ObjectId,
        pub name: String,
    }

    /// What a collection has freed.
    pub struct Freed {
        pub bytes: usize,
        pub objects: u64,
        /// The program's records among them, as a phrase: `record 1, record 2 and 5 more records`.
        pub records: Option<String>,
    }
}
