//! An object's memory, field by field.

use super::{ObjectId, Paged, ShownValue};

plain_data! {
    pub struct ObjectBytes {
        pub id: ObjectId,
        pub name: String,
        /// As it is in this build's memory.
        pub actual: ByteLayout,
        /// As a 64-bit build with packed pointers would lay it out. This one is computed.
        pub packed: ByteLayout,
    }

    pub struct ByteLayout {
        /// Such as `32-bit, split pointers`.
        pub name: &'static str,
        /// Of all its blocks.
        pub bytes: usize,
        /// The object itself, and then the arrays that it owns.
        pub blocks: Vec<ByteBlock>,
    }

    pub struct ByteBlock {
        pub name: &'static str,
        /// Absent in a computed layout.
        pub address: Option<u64>,
        pub bytes: usize,
        /// They cover the block with no gap.
        pub fields: Paged<ByteField>,
    }

    pub struct ByteField {
        pub offset: usize,
        pub size: usize,
        pub name: String,
        /// In the order of memory. Absent for padding and whatever else may be uninitialised.
        pub bytes: Option<Vec<u8>>,
        /// What the bytes say, in words.
        pub meaning: String,
        /// How a header, a tagged pointer or a NaN-boxed value divides, highest bits first.
        pub bits: Vec<BitField>,
        /// The value that it holds, or the object that it points to.
        pub value: Option<ShownValue>,
        /// The slot or the row that it is about.
        pub slot: Option<u32>,
    }

    pub struct BitField {
        pub name: &'static str,
        pub width: u32,
        pub hex: String,
        pub meaning: String,
    }
}
