//! What the inspector answers with: plain data that holds no pointer into the heap.
//!
//! With the `typescript` feature, each type is also declared in the Wasm package.

macro_rules! plain_data {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, serde::Serialize)]
        #[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
        #[serde(rename_all = "camelCase")]
        $item
    )*};
}

mod bytes;
mod code;
mod compare;
mod graph;
mod index;
mod logic;
mod memory;
mod pages;
mod time;
mod why;

pub use bytes::*;
pub use code::*;
pub use compare::*;
pub use graph::*;
pub use index::*;
pub use logic::*;
pub use memory::*;
pub use pages::*;
pub use time::*;
pub use why::*;

plain_data! {
    /// An object's identity. It is the same at every step, and whenever the program runs again.
    #[derive(Copy, Eq, Hash, PartialOrd, Ord, serde::Deserialize)]
    pub struct ObjectId(pub u64);

    /// A stretch of source. `from` and `to` count UTF-16 code units, and `line` counts from 1.
    #[derive(serde::Deserialize)]
    pub struct SourcePlace {
        pub file: String,
        pub from: u32,
        pub to: u32,
        pub line: u32,
    }

    /// A value in a variable, a slot or a key.
    pub struct ShownValue {
        /// `Int`, `Rec`, `Udf` and so on; `Cell`, `Code`, `List` or `Raw` for what programs never see;
        /// `Cells` for a Str that is a packed value.
        pub r#type: &'static str,
        /// A literal, cut short if it is long; or else the object's name, such as `record 3`.
        pub text: String,
        /// Present for whatever is in the heap, Syms and Strs included.
        pub id: Option<ObjectId>,
    }

    /// The items from position `from` on, of `total` in all. The rest are folded away.
    pub struct Paged<T> {
        pub from: u32,
        pub total: u32,
        pub items: Vec<T>,
    }
}
