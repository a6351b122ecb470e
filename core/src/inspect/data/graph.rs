//! Variables, and the objects that they lead to.

use super::{IndexSummary, ObjectId, Paged, ShownValue, SourcePlace};

plain_data! {
    pub struct Graph {
        /// Outermost first. The middle of a deep stack is folded, which shows as a gap in `depth`.
        pub frames: Vec<CallFrame>,
        pub folded_frames: u32,
        /// What REPL entries have defined, and on request the prelude.
        pub globals: Paged<Binding>,
        /// Nearest to the variables first. Each record's index is here too. A value may refer to
        /// an object that is not: it is folded away, and can be asked for by its id.
        pub objects: Vec<HeapObject>,
        /// The records and indexes that the program can reach, shown or not.
        pub living_records: u32,
        pub living_indexes: u32,
        /// How many of those records are not in `objects`.
        pub folded_records: u32,
    }

    /// A call of Ten code that is in progress.
    pub struct CallFrame {
        /// From 0, the outermost, on through the fibers that wait to the one that runs.
        pub depth: u32,
        /// The function's name, or the file's.
        pub name: String,
        pub closure: ObjectId,
        pub fiber: ObjectId,
        /// What it is running, or is about to.
        pub place: SourcePlace,
        pub variables: Paged<Binding>,
    }

    /// A variable, a capture, or any other named value that an object holds.
    pub struct Binding {
        pub name: String,
        pub value: ShownValue,
        /// Where the name is declared.
        pub place: Option<SourcePlace>,
        /// The cell that holds the value, if a scope shares the variable with its closures.
        pub cell: Option<ObjectId>,
    }

    pub struct HeapObject {
        pub id: ObjectId,
        /// Such as `record 3`, `index 1` or `closure point`.
        pub name: String,
        /// Its own bytes and those that it alone owns: a record's value array, but not its index.
        pub bytes: usize,
        /// False for garbage that has not been collected yet.
        pub is_living: bool,
        /// The constructor or the closure expression that made it.
        pub place: Option<SourcePlace>,
        pub body: ObjectBody,
    }

    #[serde(tag = "kind")]
    pub enum ObjectBody {
        Record(RecordBody),
        Index(IndexBody),
        Closure(ClosureBody),
        Fiber(FiberBody),
        Other(OtherBody),
    }

    pub struct RecordBody {
        pub index: ObjectId,
        pub is_locked: bool,
        /// For an instance of a declared type, which reaches its index through this.
        pub descriptor: Option<ShownValue>,
        /// Has `sep` marked it, so that its next `def` separates it?
        #[serde(rename = "isMarked")]
        pub will_separate: bool,
        /// How many slots hold a value. The others are wasted.
        pub fields: u32,
        /// Its `total` is the record's capacity.
        pub slots: Paged<RecordSlot>,
    }

    pub struct RecordSlot {
        /// As in the source: `.x`, `@0`. Absent if the index has given the slot to no key.
        pub key: Option<String>,
        /// Absent if the slot holds `udf`, and so is wasted.
        pub value: Option<ShownValue>,
    }

    pub struct IndexBody {
        pub summary: IndexSummary,
        /// By slot. Its `total` is `nextLoc`.
        pub slots: Paged<IndexSlot>,
    }

    pub struct IndexSlot {
        /// As in the source. Absent if the key has been collected.
        pub key: Option<String>,
        /// The object that the key is, unless that is a Sym.
        pub key_object: Option<ObjectId>,
        /// How many records define it, garbage included until it is collected.
        pub refs: u32,
        /// How many of those the program can reach.
        pub living_refs: u32,
        /// The `def` that added it, if the constructor did not.
        pub added_at: Option<SourcePlace>,
        /// For the index of a declared type.
        pub declared: Option<DeclaredField>,
    }

    pub struct DeclaredField {
        /// `any`, `i32` and so on.
        pub kind: &'static str,
        /// In bytes, from the start of the descriptor slot.
        pub offset: u32,
        pub is_mutable: bool,
    }

    pub struct ClosureBody {
        /// Absent for a closure written in Rust, whose captures are its state.
        pub function: Option<ObjectId>,
        pub captures: Paged<Binding>,
    }

    pub struct FiberBody {
        pub state: &'static str,
        /// Its tag, error or entry closure, as far as it has them.
        pub rows: Vec<Binding>,
        /// The calls of a stopped fiber. Those of the others are the graph's own frames.
        pub frames: Vec<CallFrame>,
        pub folded_frames: u32,
    }

    /// Any other kind of object, as labelled rows.
    pub struct OtherBody {
        pub rows: Paged<Binding>,
    }
}
