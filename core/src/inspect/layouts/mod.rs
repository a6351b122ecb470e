//! The objects of the layout modules: descriptors, instances, foreign buffers and packed cells.
//!
//! A descriptor is a record, but it is shown as rows, since its fields each mean something else.

mod buffer;
mod cells;
mod compare;
mod declared;

pub use cells::is_packed;
pub use declared::parent_to_show;

use super::data::{Binding, Paged, ShownValue};
use super::{Inspector, Window};
use crate::heap::bytes::{Array, Block, Content, MemoryField};
use crate::heap::{Any, AnyRecord, Gc, Header};

/// The record that `object` is, if it is shown as a row of slots.
pub fn as_row_of_slots(object: Gc<Header>) -> Option<AnyRecord> {
    let value = object.to_value();
    value.as_record().filter(|_| value.as_descriptor().is_none())
}

/// A row whose value is told in words.
fn told(name: String, text: String) -> Binding {
    Binding { name, value: ShownValue { r#type: "Raw", text, id: None }, place: None, cell: None }
}

/// A field of `size` bytes at the start of `memory`. One too long to show is only measured.
fn explained(name: &str, meaning: String, memory: &[u8], size: usize) -> MemoryField {
    let bytes = memory.get(..size).filter(|_| size <= 32).map(<[u8]>::to_vec);
    let field = MemoryField::at(name, "", memory.as_ptr().addr(), size, size);
    MemoryField { bytes, content: Content::Explained, tag_meaning: meaning, ..field }
}

impl Inspector<'_> {
    /// The rows of one of these objects.
    pub(super) fn layout_rows(&self, object: Any, window: Window) -> Option<Paged<Binding>> {
        let rows = match object {
            Any::Instance(instance) => self.descriptor_rows(instance),
            Any::Data(data) => self.buffer_rows(data)?,
            Any::Str(text) => return cells::rows(text.bytes(), window),
            _ => return None,
        };
        Some(window.page(rows.len(), |number| rows[number].clone()))
    }

    /// The object's blocks, with what the heap cannot know of their contents.
    pub(super) fn annotated_blocks(&self, object: Any) -> Vec<Block> {
        let mut blocks = object.blocks();
        match object {
            Any::Instance(instance) => blocks[0].array = Some(self.instance_fields(instance)),
            Any::Data(data) => blocks.extend(self.buffer_block(data)),
            Any::Str(text) if is_packed(text.bytes()) => {
                blocks[0].array = cells::fields(text.bytes());
            }
            _ => {}
        }
        blocks
    }
}

/// Fields that are all made at once.
fn array_of(fields: Vec<MemoryField>, size: usize) -> Array {
    Array { length: fields.len(), size, field: Box::new(move |number| fields[number].clone()) }
}
