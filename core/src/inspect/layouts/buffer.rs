//! A buffer of `std:ftype`, divided as the widest living view of it would have it.
//!
//! The types are records of Ten's that a program can reach and spoil, so nothing in them is trusted.

use super::{array_of, explained, told};
use crate::heap::bytes::{Block, MemoryField};
use crate::heap::{Data, Gc, Instance, Symbol, Value};
use crate::inspect::Inspector;
use crate::inspect::data::Binding;
use crate::modules::buffer::{Buffer, whole_number};

/// After this many parts have been looked at, the rest of the buffer is shown as one.
const MOST_PARTS: usize = 512;

/// A stretch of the buffer that has a foreign type.
struct Part {
    name: String,
    r#type: Value,
    offset: usize,
    is_big_endian: bool,
}

fn contents(data: Gc<Data>) -> Option<&'static std::cell::RefCell<Buffer>> {
    data.reference().payload.downcast_ref()
}

fn is_symbol(value: Value, text: &str) -> bool {
    value.get::<Symbol>().is_some_and(|symbol| symbol.bytes() == text.as_bytes())
}

impl Inspector<'_> {
    fn member(&self, record: Value, name: &str) -> Value {
        let key = self.vm.heap.existing_symbol(name.as_bytes());
        record.as_record().zip(key).map_or(Value::UDF, |(record, key)| record.get(key.into()))
    }

    fn count(&self, record: Value, name: &str) -> usize {
        self.member(record, name).as_int().unwrap_or(0).max(0) as usize
    }

    fn widest_view(&self, data: Gc<Data>) -> Option<Part> {
        let (mut widest, mut width) = (None, 0);
        self.vm.heap.for_each_object(|object| {
            let view = object.to_value();
            if let Some(instance) = view.get::<Instance>()
                && instance.at(0) == data.into()
                && self.count(instance.descriptor().into(), "bytes") > width
            {
                let (r#type, offset) = (instance.descriptor().into(), self.count(view, "offset"));
                let is_big_endian = is_symbol(self.member(view, "order"), "big");
                width = self.count(r#type, "bytes");
                widest = Some(Part { name: String::new(), r#type, offset, is_big_endian });
            }
        });
        widest
    }

    /// Puts the members of a struct or the elements of an array on `pending`, the first on top.
    fn divide(&self, part: &Part, pending: &mut Vec<Part>) -> bool {
        let (form, parts) = (self.member(part.r#type, "form"), self.member(part.r#type, "parts"));
        let start = pending.len();
        let mut add = |step: &str, r#type, distance: usize| {
            let order = self.member(r#type, "order");
            let is_big_endian =
                is_symbol(order, "big") || part.is_big_endian && order == Value::NIL;
            let (name, offset) =
                ([&part.name, step].concat(), part.offset.saturating_add(distance));
            pending.push(Part { name, r#type, offset, is_big_endian });
        };
        if is_symbol(form, "array") {
            let element = self.member(parts, "element");
            for number in 0..self.count(parts, "length").min(MOST_PARTS) {
                let distance = number.saturating_mul(self.count(element, "bytes"));
                add(&self.names.key(Value::int(number as i32)), element, distance);
            }
        } else if let Some(members) = self.member(parts, "members").as_record()
            && is_symbol(form, "struct")
        {
            for member in members.run().take(MOST_PARTS) {
                let step = self.names.key(self.member(member, "name"));
                add(&step, self.member(member, "type"), self.count(member, "offset"));
            }
        }
        pending[start..].reverse();
        pending.len() > start
    }

    /// Fields that cover `bytes`. A union or a word of bit-fields is one.
    fn buffer_fields(&self, data: Gc<Data>, bytes: &[u8]) -> Vec<MemoryField> {
        let (mut fields, mut end) = (Vec::new(), 0);
        let mut pending = Vec::from_iter(self.widest_view(data));
        let viewed = pending.first().map_or(0..0, |view| {
            view.offset..view.offset.saturating_add(self.count(view.r#type, "bytes"))
        });
        let gap = |fields: &mut Vec<MemoryField>, from: usize, to: usize, is_padding: bool| {
            let (name, meaning) = if is_padding { ("padding", "unused") } else { ("bytes", "") };
            let name = if from < viewed.start { "bytes" } else { name };
            fields.extend(
                (from < to).then(|| explained(name, meaning.into(), &bytes[from..], to - from)),
            );
        };
        for _ in 0..MOST_PARTS {
            let Some(part) = pending.pop() else { break };
            let size = self.count(part.r#type, "bytes");
            let own = bytes.get(part.offset..).and_then(|rest| rest.get(..size));
            let Some(own) = own.filter(|_| size > 0 && part.offset >= end) else { continue };
            if self.divide(&part, &mut pending) {
                continue;
            }
            gap(&mut fields, end, part.offset, true);
            end = part.offset + size;
            let form =
                self.member(part.r#type, "form").get::<Symbol>().map_or(&[][..], |it| it.bytes());
            let number =
                whole_number(own, form, part.is_big_endian).map(|it| self.names.text(it) + " ");
            let r#type = self.names.text(self.member(part.r#type, "name"));
            let order = if part.is_big_endian && size > 1 { " big-endian" } else { "" };
            let meaning = [&number.unwrap_or_default(), r#type.trim_matches('\''), order].concat();
            fields.push(explained(
                if part.name.is_empty() { "all" } else { &part.name },
                meaning,
                own,
                size,
            ));
        }
        let padded = if pending.is_empty() { viewed.end.clamp(end, bytes.len()) } else { end };
        gap(&mut fields, end, padded, true);
        gap(&mut fields, padded, bytes.len(), false);
        fields
    }

    pub(super) fn buffer_block(&self, data: Gc<Data>) -> Option<Block> {
        let bytes = &contents(data)?.try_borrow().ok()?.0;
        let mut fields = self.buffer_fields(data, bytes);
        (0..).zip(&mut fields).for_each(|(row, field)| field.slot = Some(row));
        Some(Block::of_array("contents", bytes, array_of(fields, bytes.len())))
    }

    pub(super) fn buffer_rows(&self, data: Gc<Data>) -> Option<Vec<Binding>> {
        let bytes = &contents(data)?.try_borrow().ok()?.0;
        let row = |field: MemoryField| match field.name.as_str() {
            "padding" | "bytes" => {
                told(field.name, crate::inspect::dump::counted(field.size as u64, "byte"))
            }
            _ => told(field.name, field.tag_meaning),
        };
        let mut rows: Vec<Binding> = self.buffer_fields(data, bytes).into_iter().map(row).collect();
        let links = data.members.borrow().first().and_then(|links| links.as_record());
        let links = links.filter(|links| links.capacity() > 0);
        rows.extend(links.map(|links| self.binding("pointers", links.into())));
        Some(rows)
    }
}
