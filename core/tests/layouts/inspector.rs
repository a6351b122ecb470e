//! What the inspector says of the new kinds of object, and of the compared layouts and the pages.

use ten::Vm;
use ten::inspect::data::{
    ByteField, Comparison, HeapObject, HeapPage, LookupTimes, ObjectBody, ObjectId,
};
use ten::inspect::{GraphQuery, Inspector, Journal, Window};

use crate::{machine, run};

fn ran(script: &str) -> Vm {
    let mut vm = machine(|_| {});
    Journal::attach(&mut vm);
    run(&mut vm, script).unwrap();
    vm
}

/// The object that the global `name` holds.
fn held(vm: &Vm, name: &str) -> HeapObject {
    let inspector = Inspector::new(vm).unwrap();
    let query =
        GraphQuery { budget: 0, rows: 200, closures: false, prelude: false, unfold: vec![] };
    let global = inspector.graph(&query).globals.items.into_iter().find(|it| it.name == name);
    inspector.object(global.unwrap().value.id.unwrap(), Window::ALL).unwrap()
}

fn rows(object: &HeapObject) -> Vec<String> {
    let ObjectBody::Other(body) = &object.body else { panic!("{} has no rows", object.name) };
    body.rows.items.iter().map(|row| format!("{}: {}", row.name, row.value.text)).collect()
}

/// The fields of the object's last block. Those of every block must cover it, in both layouts.
fn fields(vm: &Vm, object: &HeapObject) -> Vec<ByteField> {
    let bytes = Inspector::new(vm).unwrap().bytes(object.id, Window::ALL).unwrap();
    for block in bytes.actual.blocks.iter().chain(&bytes.packed.blocks) {
        let end = block.fields.items.iter().fold(0, |end, field| {
            assert_eq!(field.offset, end, "{} of {}", field.name, object.name);
            end + field.size
        });
        assert_eq!(end, block.bytes, "{}", object.name);
    }
    bytes.actual.blocks.last().unwrap().fields.items.clone()
}

fn places(fields: &[ByteField]) -> String {
    let place = |field: &ByteField| format!("{}+{}", field.name, field.size);
    fields.iter().map(place).collect::<Vec<_>>().join(" ")
}

fn compare(vm: &Vm, id: ObjectId) -> Comparison {
    Inspector::new(vm).unwrap().compare(id).unwrap()
}

/// With a clock that gains 5 ms at each reading, so that every round is one pass.
fn time_lookups(vm: &Vm, id: ObjectId, key: usize) -> Option<LookupTimes> {
    let now = std::cell::Cell::new(0.0);
    Inspector::new(vm).unwrap().time_lookups(id, key, &|| now.replace(now.get() + 5.0))
}

fn index_of(record: &HeapObject) -> ObjectId {
    let ObjectBody::Record(body) = &record.body else { panic!("{} is no record", record.name) };
    body.index
}

#[test]
fn an_instance_shows_its_packed_fields_and_its_descriptor_its_masks() {
    let vm = ran("def Mixed: types.make{ .name: 'Mixed', .sealed: true, .fields: {
            { 'a', .kind: 'u8' }, { 'b', .kind: 'f32' }, { 'c', .mutable: true }, { 'd', .kind: 'i16' }
        } }
        def mixed: types.constructor( Mixed )( 7, 4.75, nil, -2 )");
    let bytes = fields(&vm, &held(&vm, "mixed"));
    assert_eq!(
        places(&bytes),
        "header+4 stamp+4 descriptor+8 .a+1 padding+3 .b+4 .c+8 .d+2 padding+6"
    );
    assert_eq!(bytes[5].bytes.as_deref(), Some(&4.75_f32.to_ne_bytes()[..]));
    assert!(bytes[5].meaning.starts_with("4.75 as a raw f32"));

    let descriptor = held(&vm, "Mixed");
    assert_eq!(
        rows(&descriptor)[..8],
        [
            "descriptor: type Descriptor",
            ".name: 'Mixed'",
            ".parent: nil",
            ".size: 32",
            ".pm: 5 = 0101",
            ".mpm: 4 = 0100",
            ".fields: 4 fields",
            ".flags: generative, sealed",
        ]
    );
    let table = fields(&vm, &descriptor)[8].value.clone().unwrap().id.unwrap();
    let table = Inspector::new(&vm).unwrap().object(table, Window::ALL).unwrap();
    assert_eq!(fields(&vm, &table).len(), 4);
}

#[test]
fn a_class_shows_its_method_table() {
    let vm = ran("def Pet: class.define{ .name: 'Pet', .methods: { .eat: [ it ] 1, .nap: [ it ] 2 } }
        def Cat: class.define{ .name: 'Cat', .parent: Pet, .methods: { .eat: [ it ] 3, .purr: [ it ] 4 } }");
    let rows = rows(&held(&vm, "Cat"));
    assert_eq!((&*rows[0], &*rows[2]), ("descriptor: type CatClass", ".parent: type Pet"));
    assert_eq!(rows[11..], ["eat(): closure eat", "nap(): closure nap", "purr(): closure purr"]);
}

#[test]
fn a_buffer_is_divided_as_its_view_has_it() {
    let vm = ran("def Pair: ftype.struct{
            { 'tag', 'u8' }, { 'at', ftype.endian( 'big', ftype.array( 'i32', 2 ) ) }, { 'end', 'u8' }
        }
        def buffer: ftype.buffer( 24 )
        def view: ftype.view( Pair, buffer, 2 )
        ftype.put( view, 'at', 1, 258 )");
    let bytes = fields(&vm, &held(&vm, "buffer"));
    assert_eq!(places(&bytes), "bytes+2 .tag+1 padding+3 .at@0+4 .at@1+4 .end+1 padding+3 bytes+6");
    assert_eq!(
        (&*bytes[4].meaning, bytes[4].bytes.clone()),
        ("258 i32 big-endian", Some(vec![0, 0, 1, 2]))
    );
}

#[test]
fn a_spoilt_foreign_type_is_still_shown() {
    for spoil in [
        "def ( Pair.parts.members@1 ).offset: 2147483647",
        "def ( Pair.parts.members@1 ).offset: 0",
        "def ( Pair.parts.members@0 ).type: Pair",
        "def ( Pair.parts ).members: { 1, {}, { .type: { .bytes: 99 } } }",
    ] {
        let vm = ran(&format!(
            "def Pair: ftype.struct{{ {{ 'a', 'i32' }}, {{ 'b', 'i32' }} }}
            def view: ftype.new( Pair ), def buffer: view.buffer, {spoil}"
        ));
        assert!(!fields(&vm, &held(&vm, "buffer")).is_empty());
    }
}

#[test]
fn a_packed_str_shows_its_cells() {
    let vm = ran(
        r#"def r: { 7, .name: "longer than fourteen" }, def r.me: r, def packed: cells.pack( r )"#,
    );
    let packed = held(&vm, "packed");
    assert_eq!(
        rows(&packed),
        [
            "0 record: spans 7",
            "1 keys: run of 1",
            "2 Sym: 'me'",
            "3 Sym: 'name'",
            "4 Int: 7",
            "5 reference: to 0",
            "6 Str: \"longer than fourteen\"",
        ]
    );
    let names = places(&fields(&vm, &packed));
    assert!(names.ends_with("checksum+4 symbols+16 0 record+24 1 keys+24 2 Sym+24 3 Sym+24 4 Int+24 5 reference+24 6 Str+24 strings+20"), "{names}");
}

#[test]
fn the_compared_layouts_cost_what_a_program_pays_for_them() {
    let mut vm = ran("def point: [ x, y ] { .x: x, .y: y }
        def ( a, b, c ): ( point( 1, 0.5 ), point( 300, 1.5 ), point( 2, 2.5 ) )");
    let before = vm.heap_bytes();
    let Comparison { records, keys, counts, layouts, .. } = compare(&vm, index_of(&held(&vm, "a")));
    assert_eq!((records, keys, vm.heap_bytes()), (3, vec![".x".into(), ".y".into()], before));

    let script = "def { size: .size, index: .index }: require\"std:inspect\"
        def Point: types.make{ .name: 'P', .fields: { { 'y', .kind: 'f32' }, { 'x', .kind: 'u16' } } }
        def ( one, keys ): ( size( a ), size( index( a ) ) )
        show( 3 * one + keys, ' ', 3 * ( one + keys ), ' ', 3 * size( record.lock( a ) ) + keys, ' ' )
        show( size( cells.pack{ a, b, c } ), ' ', size( types.constructor( Point )( 0.5, 1 ) ), ' 40' )";
    let three = counts.iter().position(|&count| count == 3).unwrap();
    let total = |layout: usize| layouts[layout].bytes[three];
    let each = |layout: usize| total(layout) - layouts[layout].bytes[three - 1];
    let ours = [total(0), total(1), total(2), total(5), each(3), each(4)].map(|it| it.to_string());
    assert_eq!(ours.join(" ").into_bytes(), run(&mut vm, script).unwrap());

    for layout in &layouts {
        assert_eq!(layout.parts.iter().map(|part| part.bytes).sum::<usize>(), layout.bytes[0]);
    }
    let labels: Vec<_> = layouts[3].parts[2].tiles.iter().map(|tile| &*tile.label).collect();
    assert_eq!(labels, ["header", "stamp", "type", ".y f32", ".x u16", ""]);
    assert_eq!((&layouts[4].steps[..], &layouts[5].steps[..]), (&[2, 1][..], &[2, 4][..]));
}

#[test]
fn hidden_classes_branch_where_the_keys_differ() {
    let vm =
        ran("def point: [] { .x: 1 }, def ( a, b, c, d ): ( point(), point(), point(), point() )
        def a.y: 2, def b.y: 3, def b.z: 4, def c.z: 5");
    let subject = index_of(&held(&vm, "a"));
    let classes = compare(&vm, subject).layouts.remove(6);
    let tree: Vec<_> =
        classes.nodes.iter().map(|it| (it.parent, it.key.as_deref(), it.records)).collect();
    let [x, y, z] = [".x", ".y", ".z"].map(Some);
    assert_eq!(
        tree,
        [(None, None, 0), (Some(0), x, 1), (Some(1), y, 1), (Some(2), z, 1), (Some(1), z, 1)]
    );
    assert_eq!(classes.steps, [2, 1]);
    let times = time_lookups(&vm, subject, 1).unwrap();
    assert_eq!((times.records, times.nanoseconds), (1000, vec![5000.0; 8]));
}

#[test]
fn a_balanced_tree_has_the_middle_key_at_its_root() {
    let vm = ran("def r: { .f: 6, .b: 2, .a: 1, .d: 4, .c: 3, .e: 5 }");
    let tree = compare(&vm, held(&vm, "r").id).layouts.remove(7);
    let nodes: Vec<_> = (tree.nodes.iter())
        .map(|it| format!("{}{}", it.key.as_ref().unwrap(), if it.is_right { '>' } else { '<' }))
        .collect();
    assert_eq!(nodes.join(" "), ".d< .b< .f> .a< .c> .e<");
    assert_eq!(tree.steps, [2, 2, 3, 1, 3, 3]);
}

#[test]
fn the_cells_of_a_page_fill_and_are_swept_and_fill_again() {
    let mut vm = ran("def make: [ n ] { n, 1, 2, 3, 4, 5, 6 }, def kept: {}
        each( irange( 0, 10 ), [ n ] do def made: make( n ) for if n % 2 = 0: def kept@n: made else () )");
    let arrays = |vm: &Vm| {
        let map = Inspector::new(vm).unwrap().pages(Window::ALL, None);
        let page = map.pages.items.iter().find(|it| it.has_arrays && it.cell_bytes == 56).unwrap();
        assert_eq!(page.cells.len(), (map.page_bytes - 128) / 56);
        page.cells.clone()
    };
    let filled = arrays(&vm);
    assert!(filled.contains("vgvgvgvgvg."), "{filled}");
    ten::inspect::collect(&mut vm);
    let swept = arrays(&vm);
    assert_eq!(swept, filled.replace('g', "."));
    run(&mut vm, "def late: make( 0 )").unwrap();
    assert_eq!(arrays(&vm), swept.replacen('.', "v", 1));

    let map = Inspector::new(&vm).unwrap().pages(Window::ALL, Some(held(&vm, "late").id));
    let letter = |page: &HeapPage| page.cells.chars().nth(page.sought? as usize);
    assert_eq!(map.pages.items.iter().filter_map(letter).collect::<String>(), "rv");
}

#[test]
fn any_record_can_be_compared() {
    let vm = ran(r#"def ( empty, locked, array, wide ): ( {}, record.lock{ 1, .a: show }, {}, {} )
        def odd: { @empty: empty, @"text": "ééééééééééééééé", @nil: NULL, @2.5: 0.1, @(-1): -1, 'first' }
        def instance: types.constructor( types.make{ .name: 'T', .fields: { { 'a', .key: "k" } } } )( 1 )
        each( irange( 0, 5000 ), [ n ] do def array@( n * 2 ): n for def wide@( sym( cat( "k", n ) ) ): n )
        def many: explode( irange( 0, 10000 ) )"#);
    for name in ["empty", "locked", "array", "wide", "odd", "instance", "many"] {
        let record = held(&vm, name);
        for subject in [record.id, index_of(&record)] {
            let Comparison { keys, counts, layouts, .. } = compare(&vm, subject);
            assert!(layouts.len() == 8 && counts.len() >= 2, "{name}");
            for layout in layouts {
                assert_eq!((layout.bytes.len(), layout.steps.len()), (counts.len(), keys.len()));
                assert!(layout.bytes.is_sorted(), "{name}");
                assert!(!layout.parts.is_empty() || layout.bytes[0] == 0, "{name}");
            }
            // In a debug build, timing checks that every layout finds the same values.
            for key in [0, keys.len().max(1) - 1] {
                let times = time_lookups(&vm, subject, key);
                assert_eq!(times.map(|it| it.nanoseconds.len()), (!keys.is_empty()).then_some(8));
            }
        }
    }
    assert_eq!(compare(&vm, held(&vm, "wide").id).folded_keys, 3000);
    let many = compare(&vm, index_of(&held(&vm, "many")));
    assert_eq!((many.records, many.counts.last()), (10_000, Some(&4096)));
}
