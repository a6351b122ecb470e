//! The same records in six layouts.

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
        /// A shared index, private indexes, locked, declared, sorted arrays, and cells.
        pub layouts: Vec<ComparedLayout>,
    }

    pub struct ComparedLayout {
        /// For each of `counts`, with all that the records share.
        pub bytes: Vec<usize>,
        /// For each of `keys`: the probes, comparisons or cells that it takes to find.
        pub steps: Vec<usize>,
        /// The memory of the first record, and what it shares.
        pub parts: Vec<LayoutPart>,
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
