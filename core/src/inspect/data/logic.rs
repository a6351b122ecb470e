//! A Prolog query or database.

use super::{ObjectId, Paged};

plain_data! {
    /// A database has only `clauses`, and the `blocks` that go with them.
    pub struct LogicState {
        pub id: ObjectId,
        pub query: Option<LogicQuery>,
        /// The address of each of the program's clauses.
        pub clauses: Paged<u64>,
        /// Every clause and page that the rest refers to.
        pub blocks: Vec<CellBlock>,
    }

    pub struct LogicQuery {
        pub has_ended: bool,
        pub running_frame: u32,
        pub frame_count: u32,
        pub slot_count: u32,
        /// In order. The first and the running one are always here.
        pub frames: Vec<LogicFrame>,
        pub choices: Paged<LogicChoice>,
        /// The variable of each entry. It is empty for a slot that has gone since.
        pub trail: Paged<String>,
        /// The address of each page.
        pub pages: Paged<u64>,
        pub heap_cells: u64,
        /// At a port: the address of its goal, and the variables that were bound or undone.
        pub goal: Option<u64>,
        pub changed: Vec<String>,
    }

    pub struct LogicFrame {
        pub number: u32,
        /// Absent for the variables of a term that was built at run time.
        pub clause: Option<u64>,
        pub parent: u32,
        pub generation: u64,
        /// The number of its first slot.
        pub base: u32,
        pub slots: Paged<LogicSlot>,
    }

    pub struct LogicSlot {
        pub variable: String,
        /// The whole term, cut short if it is long.
        pub value: String,
        pub cell: LogicCell,
        pub context: u32,
    }

    pub struct LogicChoice {
        /// `clauses`, `branch`, `builtin`, `barrier`, `catcher` or `spent`.
        pub kind: &'static str,
        /// The first cell of its predicate's goals.
        pub functor: Option<LogicCell>,
        /// The address of what it tries next: a clause, or a goal.
        pub next: Option<u64>,
        pub generation: u64,
        /// The heights to go back to.
        pub frames: u32,
        pub slots: u32,
        pub trail: u32,
        pub heap: u64,
    }

    /// An array of cells.
    pub struct CellBlock {
        pub address: u64,
        /// `program`, `library`, `query` or `called` for a clause, or else `page`.
        pub kind: &'static str,
        /// The start of a clause as it was written, if it was.
        pub source: Option<String>,
        pub length: u32,
        /// For a page: the heap's height at its first cell, and its size.
        pub start: u64,
        pub capacity: u32,
        /// In order. Those that are missing are folded away.
        pub cells: Vec<LogicCell>,
    }

    pub struct LogicCell {
        pub address: u64,
        pub bytes: Vec<u8>,
        /// What its bytes refer to: a name, a string or a big integer.
        pub text: String,
    }
}
