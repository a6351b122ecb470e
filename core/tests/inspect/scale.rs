//! However large the heap, an answer is small.

use crate::*;

#[test]
fn a_million_records_are_counted_and_folded() {
    let vm = run("def all: fold( irange( 0, 1_000_000 ), nil, [ next, i ] { .next: next } )");
    let inspector = look(&vm);
    let graph = inspector.graph(&query(10, 8));
    assert_eq!((graph.objects.len(), graph.folded_records), (11, 999_990));
    assert_eq!(inspector.memory(5).indexes.items[0].records, 1_000_000);
    assert!(inspector.to_text().contains("Not shown: 999800 more living records."));
}

#[test]
fn a_million_fields_are_paged() {
    let vm = run("def r: {}, each( irange( 0, 1_000_000 ), [ i ] def r@i: i * 2 )");
    let inspector = look(&vm);
    let (id, window) = (id_of(&inspector, "r"), Window { from: 999_999, count: 2 });
    let ObjectBody::Record(body) = inspector.object(id, window).unwrap().body else { panic!() };
    let values: Vec<_> =
        body.slots.items.iter().map(|it| it.value.as_ref().map(|it| &it.text[..])).collect();
    assert_eq!((body.fields, &values[..]), (1_000_000, &[Some("1999998"), None][..]));
    let array = inspector.bytes(id, window).unwrap().actual.blocks.remove(1);
    assert_eq!((array.fields.items.len(), array.fields.items[0].offset), (2, 7_999_992));
    assert_eq!(inspector.lookup(body.index, "765432").unwrap().unwrap().slot, Some(765_432));
    let past = inspector.object(id, Window { from: u32::MAX, count: u32::MAX }).unwrap();
    assert!(matches!(past.body, ObjectBody::Record(body) if body.slots.items.is_empty()));
}

#[test]
fn records_whose_serial_numbers_meet_are_told_apart() {
    let vm = run("def first: { 1 }, each( irange( 1, 1 << 24 ), [ i ] {} ), def twin: { 2, 3 }");
    let inspector = look(&vm);
    assert_ne!(id_of(&inspector, "first"), id_of(&inspector, "twin"));
    assert_eq!(["first", "twin"].map(|name| record(&inspector, name).fields), [1, 2]);
}
