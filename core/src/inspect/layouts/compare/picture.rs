//! The memory of the first record in each layout, as rows of tiles.

use super::sample::SHOWN_FIELDS;
use crate::heap::bytes::Content;
use crate::heap::{Any, FieldKind, Gc, Header, Index, List, Str, Value};
use crate::inspect::data::{LayoutPart, Tile};
use crate::inspect::layouts::cells::Packed;
use crate::inspect::names::Names;
use crate::modules::cells::format::CELL;

pub fn part(name: &'static str, bytes: usize, is_shared: bool, tiles: Vec<Tile>) -> LayoutPart {
    LayoutPart { name, bytes, is_shared, tiles }
}

pub fn tile(role: &'static str, label: impl Into<String>, text: String, bytes: usize) -> Tile {
    Tile { role, label: label.into(), text, bytes }
}

/// A Str stands in for an object, and holds its name.
pub fn text(names: &Names, value: Value) -> String {
    value
        .get::<Str>()
        .map_or_else(|| names.text(value), |it| String::from_utf8_lossy(it.bytes()).into())
}

pub fn key(names: &Names, key: Value) -> String {
    if key.get::<Str>().is_some() { ["@", &text(names, key)].concat() } else { names.key(key) }
}

/// Ends `tiles` with one for whatever of `bytes` they leave out.
pub fn with_rest(mut tiles: Vec<Tile>, role: &'static str, bytes: usize) -> Vec<Tile> {
    let rest = bytes - tiles.iter().map(|tile| tile.bytes).sum::<usize>();
    tiles.extend((rest > 0).then(|| tile(role, "", String::new(), rest)));
    tiles
}

/// What a list has before its items.
pub fn list_head(list: Gc<List>) -> Vec<Tile> {
    let bytes = Any::List(list).bytes() - size_of_val(list.values());
    vec![tile("header", "header", String::new(), bytes)]
}

/// Its keys stand for all of it, so these tiles have no size.
pub fn index(names: &Names, index: Gc<Index>, is_shared: bool) -> LayoutPart {
    let slots = 0..index.next_loc().min(SHOWN_FIELDS as u32);
    let mut tiles: Vec<Tile> =
        slots.map(|slot| tile("key", "", key(names, index.key_of(slot)), 0)).collect();
    tiles.extend(
        (index.next_loc() as usize > SHOWN_FIELDS).then(|| tile("more", "", String::new(), 0)),
    );
    part("index", Any::Index(index).bytes(), is_shared, tiles)
}

/// A part for each of the object's blocks. Its fixed fields are read from the object itself.
pub fn object(names: &Names, object: Gc<Header>) -> Vec<LayoutPart> {
    let mut parts = Vec::new();
    for block in object.any().blocks() {
        let mut tiles = Vec::new();
        for field in &block.fields {
            tiles = with_rest(tiles, "padding", field.address - block.address);
            let is_pointer = matches!(field.content, Content::Pointer(_) | Content::Tagged(..));
            let role = if is_pointer { "pointer" } else { "header" };
            tiles.push(tile(role, &field.name, String::new(), field.size));
        }
        tiles = with_rest(tiles, "padding", block.fields_size);
        let bytes = block.fields_size + block.array.as_ref().map_or(0, |array| array.size);
        let is_cut = block.array.is_some() && contents(names, object, &mut tiles);
        parts.push(part(
            block.name,
            bytes,
            false,
            with_rest(tiles, if is_cut { "more" } else { "padding" }, bytes),
        ));
    }
    parts
}

/// Adds the first of the object's values, and tells whether there are more.
fn contents(names: &Names, object: Gc<Header>, tiles: &mut Vec<Tile>) -> bool {
    if let Any::List(list) = object.any() {
        let (keys, values) = list.values().split_at(list.values().len() / 2);
        let hidden = keys.len().saturating_sub(SHOWN_FIELDS);
        tiles.extend(
            keys.iter().take(SHOWN_FIELDS).map(|it| tile("key", "key", key(names, it.get()), 8)),
        );
        tiles.extend((hidden > 0).then(|| tile("more", "", String::new(), hidden * 8)));
        for (name, value) in keys.iter().zip(values).take(SHOWN_FIELDS) {
            tiles.push(tile("value", key(names, name.get()), text(names, value.get()), 8));
        }
        return hidden > 0;
    }
    let Some(record) = object.to_value().as_record() else { return false };
    let mut fields = &[][..];
    if let Any::Instance(instance) = object.any() {
        tiles.push(tile("pointer", "type", String::new(), 8));
        fields = &instance.table().reference().fields;
    }
    for slot in 0..record.capacity().min(SHOWN_FIELDS as u32) {
        let (name, value) = (key(names, record.index().key_of(slot)), record.at(slot));
        tiles.push(match fields.get(slot as usize).map_or(FieldKind::Any, |field| field.kind) {
            _ if value.is_udf() => tile("wasted", "", "udf".into(), 8),
            FieldKind::Any => tile("value", name, text(names, value), 8),
            raw => tile(
                "raw",
                [&name, " ", raw.name()].concat(),
                text(names, value),
                raw.bytes() as usize,
            ),
        });
    }
    record.capacity() as usize > SHOWN_FIELDS
}

/// `packed` is a run of one record: cells 0 and 1 are the run's, 2 the record's, and 3 its keys.
pub fn cells(packed: &Packed, head: usize) -> Vec<LayoutPart> {
    let row = |role, cells: std::ops::Range<usize>| {
        let tiles = cells.clone().take(SHOWN_FIELDS).map(|number| {
            let (kind, content) = packed.describe(number);
            // The text of a stand-in has its own quotes, if it needs any.
            let content =
                if kind == "Str" { content[1..content.len() - 1].into() } else { content };
            tile(role, if kind == "Str" { "value" } else { kind }, content, CELL)
        });
        with_rest(tiles.collect(), "more", cells.len() * CELL)
    };
    let first_value = 3 + packed.cell(3).span();
    let mut own = vec![tile("header", "record", packed.describe(2).1, CELL)];
    own.extend(row("value", first_value..packed.count()));
    vec![
        part("header and symbols", head, true, Vec::new()),
        part("key cells", (first_value - 3) * CELL, true, row("key", 3..first_value)),
        part("cells", (1 + packed.count() - first_value) * CELL, false, own),
    ]
}
