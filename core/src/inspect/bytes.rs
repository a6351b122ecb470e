//! An object's bytes with their meanings, as they are and as the packed layout would have them.

use super::data::{BitField, ByteBlock, ByteField, ByteLayout, ObjectBytes, ObjectId};
use super::names::kind_name;
use super::{Inspector, Window, sorted_by};
use crate::heap::bytes::{Block, Content, MemoryField};
use crate::heap::{PACKED, Value, tag};
use crate::vm::print::base_type;

const PACKED_LAYOUT: &str = "64-bit, packed pointers";
const ACTUAL_LAYOUT: &str = match (PACKED, usize::BITS) {
    (true, _) => PACKED_LAYOUT,
    (false, 64) => "64-bit, split pointers",
    (false, _) => "32-bit, split pointers",
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum PointerForm {
    Actual,
    Packed,
}

/// The lowest `width` bits of `value`.
fn bits(name: &'static str, width: u32, value: u64, meaning: impl Into<String>) -> BitField {
    let (value, digits) = (value & u64::MAX >> (64 - width), width.div_ceil(4) as usize);
    BitField { name, width, hex: format!("{value:0digits$X}"), meaning: meaning.into() }
}

fn unused(name: &str, meaning: &str, offset: usize, size: usize) -> ByteField {
    let (name, meaning) = (name.into(), meaning.into());
    ByteField {
        offset,
        size,
        name,
        bytes: None,
        meaning,
        bits: Vec::new(),
        value: None,
        slot: None,
    }
}

fn padding(from: usize, to: usize) -> Option<ByteField> {
    (from < to)
        .then(|| unused("padding", "unused, so that what follows is aligned", from, to - from))
}

/// Where each fixed field lies, in order, and where the last one's padding ends.
fn arrange(block: &Block, form: PointerForm) -> (Vec<(usize, &MemoryField)>, usize) {
    if form == PointerForm::Actual {
        let fields = block.fields.iter().map(|field| (field.address - block.address, field));
        return (sorted_by(fields.collect(), |&(offset, _)| (0, offset as u64)), block.fields_size);
    }
    // C's rule. Every field of a word or more is made of words.
    let (mut fields, mut end, mut widest) = (Vec::new(), 0_usize, 1);
    for field in &block.fields {
        let alignment = field.packed_size.min(8);
        fields.push((end.next_multiple_of(alignment), field));
        end = end.next_multiple_of(alignment) + field.packed_size;
        widest = widest.max(alignment);
    }
    (fields, end.next_multiple_of(widest))
}

/// The bytes of a field on a little-endian machine, were its addresses the same there.
fn packed_bytes(field: &MemoryField) -> Option<Vec<u8>> {
    let words = |words: &[u64]| Some(words.iter().flat_map(|word| word.to_le_bytes()).collect());
    match field.content {
        Content::Tagged(address, tag) => words(&[u64::from(tag) << 48 | address as u64]),
        Content::Pointer(address) => words(&[address as u64]),
        Content::Slice(address, length) => words(&[address as u64, length as u64]),
        Content::Number(number) => Some(number.to_le_bytes()[..field.packed_size].into()),
        _ => field.bytes.clone(),
    }
}

/// How a NaN box divides.
fn value_bits(value: Value, text: &str) -> Vec<BitField> {
    let (all, kind) = (value.bits(), base_type(value));
    let boxed = |what: &str| format!("a NaN, so no Dec: {what}");
    if value.as_dec().is_some() {
        let exponent = match (all >> 52 & 0x7FF) as i32 {
            0 => "zero, or next to it".into(),
            0x7FF => "infinity".into(),
            biased => format!("times 2^{}", biased - 1023),
        };
        vec![
            bits("sign", 1, all >> 63, if all >> 63 == 0 { "positive" } else { "negative" }),
            bits("exponent", 11, all >> 52, exponent),
            bits("fraction", 52, all, "the binary digits after the point"),
        ]
    } else if value.as_object().is_some() {
        let kind =
            if value.tag() == tag::OTHER { "an object, whose header says which" } else { kind };
        vec![bits("tag", 16, all >> 48, boxed(kind)), bits("address", 48, all, text)]
    } else if value.as_pointer().is_some() {
        vec![bits("tag", 16, all >> 48, boxed(kind)), bits("payload", 48, all, "the host's")]
    } else {
        vec![bits("tag", 32, all >> 32, boxed(kind)), bits("payload", 32, all, text)]
    }
}

/// How a cell of `std:cells` divides, in the order of memory.
fn cell_bits(field: &MemoryField) -> Vec<BitField> {
    let head = field.bytes.as_deref().and_then(<[u8]>::first_chunk);
    let head = head.map_or(0, |&head| u64::from_le_bytes(head));
    let part = |name, width, shift: u32| bits(name, width, head >> shift, "");
    let payload = BitField {
        name: "payload",
        width: 128,
        hex: String::new(),
        meaning: field.tag_meaning.clone(),
    };
    vec![
        part("tag", 8, 0),
        part("arity", 8, 8),
        part("flags", 16, 16),
        part("span", 32, 32),
        payload,
    ]
}

impl Inspector<'_> {
    /// `window` applies to each block that has an array.
    pub fn bytes(&self, id: ObjectId, window: Window) -> Option<ObjectBytes> {
        let object = self.find(id)?;
        let blocks = self.annotated_blocks(object.any());
        let layout = |name, form| {
            let blocks: Vec<_> =
                blocks.iter().map(|it| self.byte_block(it, form, window)).collect();
            ByteLayout { name, bytes: blocks.iter().map(|block| block.bytes).sum(), blocks }
        };
        Some(ObjectBytes {
            id,
            name: self.names.name(object),
            actual: layout(ACTUAL_LAYOUT, PointerForm::Actual),
            packed: layout(PACKED_LAYOUT, PointerForm::Packed),
        })
    }

    fn byte_block(&self, block: &Block, form: PointerForm, window: Window) -> ByteBlock {
        let (arranged, array_start) = arrange(block, form);
        let (mut fixed, mut end) = (Vec::new(), 0);
        for (offset, field) in arranged {
            let field = self.byte_field(field, offset, form);
            fixed.extend(padding(end, offset));
            end = offset + field.size;
            fixed.push(field);
        }
        fixed.extend(padding(end, array_start));

        let (name, address) =
            (block.name, (form == PointerForm::Actual).then_some(block.address as u64));
        let Some(array) = &block.array else {
            let fields = Window::ALL.page(fixed.len(), |number| fixed[number].clone());
            return ByteBlock { name, address, bytes: array_start, fields };
        };
        let item = |number: usize| {
            let field = (array.field)(number);
            let offset = field.address - block.address - block.fields_size + array_start;
            self.byte_field(&field, offset, form)
        };
        let bytes = array_start + array.size;
        let used =
            array.length.checked_sub(1).map(item).map_or(array_start, |it| it.offset + it.size);
        let total = fixed.len() + array.length + usize::from(used < bytes);
        let fields = window.page(total, |number| match number.checked_sub(fixed.len()) {
            None => fixed[number].clone(),
            Some(number) if number < array.length => item(number),
            Some(_) => unused("spare", "room to grow into", used, bytes - used),
        });
        ByteBlock { name, address, bytes, fields }
    }

    fn byte_field(&self, field: &MemoryField, offset: usize, form: PointerForm) -> ByteField {
        let (size, bytes) = match form {
            PointerForm::Actual => (field.size, field.bytes.clone()),
            PointerForm::Packed => (field.packed_size, packed_bytes(field)),
        };
        let value = match field.content {
            Content::Value(value) => Some(self.names.value(value)),
            _ => field.target.map(|target| self.names.value(target)),
        };
        let text = value.as_ref().map_or("", |value| &value.text);
        let (content, bits) = match field.content {
            Content::Header(header) => {
                let (kind, serial) = (kind_name(header.kind()), header.serial());
                let home = if header.is_large() { "in a block of its own" } else { "in a page" };
                let parts = vec![
                    bits("serial", 24, serial.into(), format!("number {serial} of its kind")),
                    bits("large", 1, header.is_large().into(), home),
                    bits("kind", 7, header.kind() as u64, kind),
                ];
                (format!("{kind}, serial number {serial}"), parts)
            }
            Content::Tagged(address, tag) => {
                let pointer = |width| bits("address", width, address as u64, field.note);
                let tag = |width| bits("tag", width, tag.into(), &field.tag_meaning);
                let parts = match form == PointerForm::Packed || PACKED {
                    true => vec![tag(16), pointer(48)],
                    false => vec![tag(usize::BITS), pointer(usize::BITS)],
                };
                let target = if text.is_empty() { field.note } else { text };
                (format!("{target}; {}", field.tag_meaning), parts)
            }
            Content::Value(value) => (text.into(), value_bits(value, text)),
            Content::Number(number) => (number.to_string(), Vec::new()),
            Content::Signed(number) => (number.to_string(), Vec::new()),
            Content::Slice(_, length) => {
                (format!("an address, and a length of {length}"), Vec::new())
            }
            Content::Text => {
                (String::from_utf8_lossy(bytes.as_deref().unwrap_or(&[])).into(), vec![])
            }
            Content::Explained => (field.tag_meaning.clone(), Vec::new()),
            Content::Cell => (field.tag_meaning.clone(), cell_bits(field)),
            Content::Pointer(_) | Content::Opaque => (text.into(), Vec::new()),
        };
        let meaning = match (field.content, &content[..], field.note) {
            (Content::Tagged(..), ..) | (_, _, "") => content,
            (_, "", note) => note.into(),
            (_, _, note) => format!("{content}: {note}"),
        };
        ByteField {
            offset,
            size,
            name: field.name.clone(),
            bytes,
            meaning,
            bits,
            value,
            slot: field.slot,
        }
    }
}
