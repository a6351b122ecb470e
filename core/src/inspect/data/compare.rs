//! The same records in eight layouts.

plain_data! {
    pub struct Comparison {
        /// How many records there are to compare.
        pub records: u32,
        /// The first fields of the first record, as in the source.
        pub keys: Vec<String>,
        /// How many keys of a very wide record were left out.
        pub folded_keys: u32,
        /// The numbers of records that were built and measured, ascending.
        pub counts: Vec<u32>,
        /// A shared index, private indexes, locked, declared, sorted arrays, cells, hidden classes
        /// and balanced trees.
        pub layouts: Vec<ComparedLayout>,
    }

    pub struct ComparedLayout {
        /// For each of `counts`, with all that the records share.
        pub bytes: Vec<usize>,
        /// For each of `keys`: the probes, comparisons, cells, classes or nodes that it takes to find.
        pub steps: Vec<usize>,
        /// The memory of the first record, and what it shares.
        pub parts: Vec<LayoutPart>,
        /// The tree of transitions between hidden classes, or the first record's balanced tree.
        /// Parents come before their children.
        pub nodes: Vec<PictureNode>,
        pub folded_nodes: u32,
    }

    pub struct PictureNode {
        /// Its position among the nodes. The root has none.
        pub parent: Option<u32>,
        /// The key of a node, or the one that a class adds. The empty class has none.
        pub key: Option<String>,
        /// For a node of a balanced tree: which child it is, and its value.
        pub is_right: bool,
        pub value: String,
        /// For a class: how many of the compared records have it.
        pub records: u32,
    }

    pub struct LookupTimes {
        /// How many records were read in turn.
        pub records: u32,
        /// For each layout, what one lookup took.
        pub nanoseconds: Vec<f64>,
    }

    pub struct LayoutPart {
        pub name: &'static str,
        pub bytes: usize,
        pub is_shared: bool,
        pub tiles: Vec<Tile>,
    }

    pub struct Tile {
        /// `header`, `pointer`, `key`, `value`, `raw`, `wasted`, `padding`, or `more` for the rest.
        pub role: &'static str,
        pub label: String,
        pub text: String,
        /// 0 in a part that is not drawn to scale.
        pub bytes: usize,
    }
}

impl ComparedLayout {
    pub const EMPTY: ComparedLayout = ComparedLayout {
        bytes: vec![],
        steps: vec![],
        parts: vec![],
        nodes: vec![],
        folded_nodes: 0,
    };
}
