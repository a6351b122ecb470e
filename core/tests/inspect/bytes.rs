use std::collections::BTreeMap;

use ten::inspect::data::{ByteLayout, ObjectBytes};

use crate::*;

const IS_PACKED: bool = cfg!(all(target_pointer_width = "64", not(feature = "no-pointer-tags")));

/// Every object that can be come to by following pointers in the Bytes view.
fn all_objects(inspector: &Inspector) -> Vec<ObjectBytes> {
    let graph = inspector.graph(&GraphQuery { prelude: true, ..query(1000, 1000) });
    let mut pending: Vec<_> = graph.objects.iter().map(|object| object.id).collect();
    // The first of each kind, since some kinds are behind fields that are not read.
    pending.extend(
        (32..64).map(ObjectId).filter(|&id| inspector.object(id, Window::first(0)).is_some()),
    );
    let mut found = BTreeMap::new();
    while let Some(id) = pending.pop() {
        found.entry(id).or_insert_with(|| {
            let bytes = inspector.bytes(id, Window::ALL).unwrap();
            let fields = bytes.actual.blocks.iter().flat_map(|block| &block.fields.items);
            pending.extend(fields.filter_map(|field| field.value.as_ref()?.id));
            bytes
        });
    }
    found.into_values().collect()
}

fn outline(layout: &ByteLayout) -> String {
    let fields = layout.blocks.iter().flat_map(|block| &block.fields.items);
    fields.map(|it| format!("{} {}+{}", it.name, it.offset, it.size)).collect::<Vec<_>>().join(", ")
}

#[test]
fn fields_cover_each_block_and_the_packed_layout_is_the_native_one() {
    let vm = run(MENAGERIE);
    let inspector = look(&vm);
    let mut kinds = Vec::new();
    for object in all_objects(&inspector) {
        for block in object.actual.blocks.iter().chain(&object.packed.blocks) {
            let mut end = 0;
            for field in &block.fields.items {
                assert_eq!(field.offset, end, "{} of {}", field.name, object.name);
                assert!(field.bytes.as_ref().is_none_or(|bytes| bytes.len() == field.size));
                // Only a declared type's or a buffer's padding is initialised, and so may be read.
                assert!(!field.meaning.starts_with("unused, so that") || field.bytes.is_none());
                let bits: u32 = field.bits.iter().map(|bits| bits.width).sum();
                assert!(bits == 0 || bits as usize == 8 * field.size);
                end += field.size;
            }
            assert_eq!(end, block.bytes, "{}", object.name);
        }
        let kind = object.actual.blocks[0].fields.items[0].bits[2].meaning.clone();
        if !["function", "fiber", "data", "field table"].contains(&&kind[..]) {
            assert_eq!(
                object.actual.bytes,
                inspector.object(object.id, Window::first(0)).unwrap().bytes
            );
        }
        // Only an open record has a tagged pointer.
        if IS_PACKED || kind != "record" && cfg!(target_pointer_width = "64") {
            for (actual, packed) in object.actual.blocks.iter().zip(&object.packed.blocks) {
                assert_eq!(actual.fields, packed.fields, "{}", object.name);
            }
        }
        kinds.push(kind);
    }
    for kind in inspector.memory(0).kinds.iter().map(|it| it.kind) {
        assert!(kinds.iter().any(|seen| seen == kind), "no {kind} was checked");
    }
}

#[test]
fn a_record_has_these_fields_in_each_layout() {
    let vm = run("def r: sep{ .a: 7, .b: 1.5 }");
    let inspector = look(&vm);
    let ObjectBytes { actual, packed, .. } =
        inspector.bytes(id_of(&inspector, "r"), Window::ALL).unwrap();
    let in_packed = "header 0+4, padding 4+4, idx 8+8, vals 16+8, slot 0 0+8, slot 1 8+8";
    let in_split = "header 0+4, padding 4+4, idx 8+16, vals 24+16, slot 0 0+8, slot 1 8+8";
    assert_eq!((&outline(&packed)[..], packed.bytes), (in_packed, 40));
    assert_eq!(outline(&actual), if IS_PACKED { in_packed } else { in_split });

    let word = |layout: &ByteLayout, block: usize, field: usize| {
        let bytes = layout.blocks[block].fields.items[field].bytes.as_ref().unwrap();
        u64::from_le_bytes(bytes[..8].try_into().unwrap())
    };
    let index = inspector.bytes(record(&inspector, "r").index, Window::ALL).unwrap();
    assert_eq!(word(&packed, 0, 2), 1 << 48 | index.actual.blocks[0].address.unwrap());
    assert_eq!(word(&packed, 0, 3), 2 << 48 | actual.blocks[1].address.unwrap());
    assert_eq!(
        (word(&actual, 1, 0), word(&actual, 1, 1)),
        (0xFFFF_FFFF_0000_0007, 1.5_f64.to_bits())
    );
    let decoded = actual.blocks[1].fields.items.iter().flat_map(|field| &field.bits);
    let decoded: Vec<_> = decoded.map(|bits| &bits.hex[..]).collect();
    assert_eq!(decoded, ["FFFFFFFF", "00000007", "0", "3FF", "8000000000000"]);
}

#[test]
fn other_objects_have_these_packed_sizes() {
    let vm = run("def r: { .a: 1 }, def s: \"12345\", def y: 'abc', def f: [] r");
    let inspector = look(&vm);
    let size = |id| inspector.bytes(id, Window::first(0)).unwrap().packed.blocks[0].bytes;
    assert_eq!(["s", "y", "f"].map(|name| size(id_of(&inspector, name))), [13, 15, 24]);
    assert_eq!(size(record(&inspector, "r").index), 200);
}
