//! Descriptors and instances: their masks, their methods, and their packed fields.

use super::{array_of, explained, told};
use crate::heap::bytes::{Array, Content, MemoryField};
use crate::heap::{self, Descriptor, FieldKind, Gc, Instance, Str, Value, flag};
use crate::inspect::Inspector;
use crate::inspect::data::Binding;
use crate::inspect::dump::counted;

/// The fields of a descriptor that are not plain values to a reader, by their numbers.
const MASKS: [usize; 2] = [3, 4];
const FIELDS: usize = 5;
const FLAGS: usize = 6;

/// A mask's binary digits, one for each slot, with slot 0 last.
fn mask_digits(mask: Value, slots: u32) -> String {
    let digit = |slot: u32| if mask.lower() >> slot & 1 == 1 { '1' } else { '0' };
    match mask.get::<Str>() {
        Some(digits) => String::from_utf8_lossy(digits.bytes()).into(),
        None => (0..slots).rev().map(digit).collect(),
    }
}

/// The parent, unless it is only there for a module's own purposes.
pub fn parent_to_show(descriptor: Descriptor) -> Option<Descriptor> {
    let is_foreign = descriptor.instance().descriptor().uid().bytes() == b"std:ftype/Type";
    descriptor.parent().filter(|parent| !is_foreign && parent.uid().bytes() != b"std:class/Object")
}

fn flag_words(flags: u8) -> String {
    let kind = if flags & flag::GENERATIVE != 0 { "generative" } else { "unique" };
    let word = |flag, word| if flags & flag != 0 { word } else { "" };
    [kind, word(flag::OPAQUE, ", opaque"), word(flag::SEALED, ", sealed")].concat()
}

impl Inspector<'_> {
    /// A private field that holds a closure is one of a class's methods.
    pub(in crate::inspect) fn field_name(&self, field: &heap::Field, value: Value) -> String {
        let name = self.names.key(field.name.into());
        match field.is_private() {
            true if crate::vm::print::base_type(value) == "Cls" => [&name[1..], "()"].concat(),
            true => ["#", &name[1..]].concat(),
            false => name,
        }
    }

    /// What a mask or the flags say, if field `number` of `instance` is one of those.
    fn in_words(&self, instance: Gc<Instance>, number: usize) -> Option<String> {
        let (descriptor, value) =
            (Value::from(instance).as_descriptor()?, instance.at(number as u32));
        if MASKS.contains(&number) {
            let digits = mask_digits(value, descriptor.table().size() / 8);
            let number = value.as_int().map(|_| self.names.text(value) + " = ");
            return Some(number.unwrap_or_default() + &digits);
        }
        (number == FLAGS).then(|| flag_words(descriptor.flags()))
    }

    /// Row 0 is the descriptor's own descriptor, and the others are its fields in order.
    pub(super) fn descriptor_rows(&self, instance: Gc<Instance>) -> Vec<Binding> {
        let mut rows = vec![self.binding("descriptor", instance.descriptor().into())];
        for (number, field) in instance.table().fields.iter().enumerate() {
            let value = instance.at(number as u32);
            let name = self.field_name(field, value);
            rows.push(
                match (self.in_words(instance, number), Value::from(instance).as_descriptor()) {
                    (Some(words), _) => told(name, words),
                    (_, Some(descriptor)) if number == FIELDS => {
                        told(name, counted(descriptor.table().fields.len() as u64, "field"))
                    }
                    _ => self.binding(&name, value),
                },
            );
        }
        rows
    }

    /// The descriptor slot, the fields, and the padding between and after them.
    pub(super) fn instance_fields(&self, instance: Gc<Instance>) -> Array {
        let (memory, table) = (instance.snapshot(), instance.table());
        let is_descriptor = table.is_meta;
        let at = |name: &str, meaning: String, offset: u32, size: u32| MemoryField {
            address: instance.address() + offset as usize,
            ..explained(name, meaning, &memory[offset as usize..], size as usize)
        };
        let boxed =
            |field: MemoryField, value| MemoryField { content: Content::Value(value), ..field };
        let padding = |from: u32, to: u32| {
            (from < to).then(|| at("padding", "unused, for alignment".into(), from, to - from))
        };

        let first = boxed(at("descriptor", String::new(), 0, 8), instance.descriptor().into());
        let (mut fields, mut end) =
            (vec![MemoryField { slot: is_descriptor.then_some(0), ..first }], 8);
        for (number, declared) in table.fields.iter().enumerate() {
            fields.extend(padding(end, declared.offset));
            end = declared.end();
            let value = match Value::from(instance).as_descriptor().map(Descriptor::table) {
                Some(table) if number == FIELDS => table.into(),
                _ => instance.at(number as u32),
            };
            let (name, kind) = (self.field_name(declared, value), declared.kind);
            let field = |meaning| at(&name, meaning, declared.offset, kind.bytes());
            let field = match self.in_words(instance, number) {
                Some(words) if number == FLAGS => field(words),
                Some(words) if number == MASKS[0] => {
                    field(words + ": slots with a value, from the right")
                }
                Some(words) => field(words + ": those that are mutable too"),
                None if kind == FieldKind::Any => boxed(field(String::new()), value),
                None => {
                    let number = self.names.text(value);
                    field(
                        [&number, " as a raw ", kind.name(), ", which the collector skips"]
                            .concat(),
                    )
                }
            };
            fields.push(MemoryField {
                slot: Some(number as u32 + u32::from(is_descriptor)),
                ..field
            });
        }
        fields.extend(padding(end, table.size()));
        array_of(fields, memory.len())
    }
}
