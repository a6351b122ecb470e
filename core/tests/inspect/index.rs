use ten::inspect::data::{IndexBody, LookupEnding, SeparationReason};

use crate::*;

fn index(inspector: &Inspector, name: &str) -> IndexBody {
    match inspector.object(record(inspector, name).index, Window::first(100)).unwrap().body {
        ObjectBody::Index(index) => index,
        other => panic!("{other:?}"),
    }
}

#[test]
fn refs_count_garbage_until_it_is_collected() {
    let mut vm = run(&format!("{POINTS}set b: nil"));
    let refs = |vm: &Vm| {
        let slots = index(&look(vm), "a").slots.items;
        slots.iter().map(|slot| (slot.refs, slot.living_refs)).collect::<Vec<_>>()
    };
    assert_eq!(refs(&vm), [(3, 2), (3, 2), (1, 0)]);
    assert_eq!(
        ten::inspect::collect(&mut vm).objects,
        2,
        "the record, and the machine's first fiber"
    );
    assert_eq!(refs(&vm), [(2, 2), (2, 2), (0, 0)]);
}

#[test]
fn an_index_says_where_it_came_from() {
    let vm = run(&format!(
        "{POINTS}sep( a ), def a.w: 1, def cell: cons( 1, 2 )
        each( irange( 0, 100 ), [ i ] def b@( sym( str( i ) ) ): i ), def c.far: 1"
    ));
    let inspector = look(&vm);
    let origin = |name| {
        let it = index(&inspector, name).summary;
        (it.name, it.maker.unwrap(), it.place.map(|place| place.line), it.separation)
    };
    let point = || "point".to_string();
    assert_eq!(origin("b"), ("index 1".into(), point(), Some(1), None));
    assert_eq!(origin("a"), ("index 2".into(), point(), Some(1), Some(SeparationReason::Marked)));
    assert_eq!(
        origin("c"),
        ("index 3".into(), point(), Some(1), Some(SeparationReason::MostlyEmpty))
    );
    assert_eq!(origin("cell"), ("index of cons".into(), "cons".into(), None, None));
    let numbers: Vec<_> = inspector.indexes(Window::ALL).items.iter().map(|it| it.number).collect();
    assert_eq!(numbers, [1, 2, 3, 0]);
}

#[test]
fn every_lookup_walks_the_cells_of_the_map() {
    let vm = run("def r: {}, each( irange( 0, 60 ), [ i ] def r@( sym( cat( 'k', i ) ) ): i )");
    let inspector = look(&vm);
    let id = record(&inspector, "r").index;
    let map = inspector.index_map(id, Window::ALL).unwrap();
    assert!(map.count == 60 && map.step_limit > 0 && map.step_limit <= map.step_target);

    let mut endings = Vec::new();
    for number in 0..400 {
        let lookup = inspector.lookup(id, &format!(".k{number}")).unwrap().unwrap();
        for (steps, cell) in (0..).zip(&lookup.cells) {
            assert_eq!(cell.position, (lookup.cells[0].position + steps) % map.cells.total);
            assert_eq!(cell, &map.cells.items[cell.position as usize]);
        }
        let (steps, last) = (lookup.cells.len() as u32 - 1, &lookup.cells.last().unwrap().entry);
        assert_eq!(lookup.slot, (number < 60).then_some(number));
        match lookup.ending {
            LookupEnding::Hit => {
                assert_eq!(last.as_ref().map(|it| (it.distance, it.loc)), Some((steps, number)))
            }
            LookupEnding::Gap => assert_eq!(*last, None),
            _ => assert_eq!(steps, map.step_limit),
        }
        endings.push(lookup.ending);
    }
    assert!(endings.contains(&LookupEnding::Gap) && endings.contains(&LookupEnding::Limit));
}

#[test]
fn a_missing_sym_is_probed_as_it_would_be_if_it_existed() {
    let course = |extra: &str| {
        let vm = run(&format!("def r: {{ .a: 1, .b: 2, .c: 3, .d: 4, .e: 5 }} {extra}"));
        let inspector = look(&vm);
        inspector.lookup(record(&inspector, "r").index, "absent").unwrap()
    };
    assert_eq!(course(""), course(", def other: 'absent'"));
}

#[test]
fn keys_can_be_typed_in_any_usual_way() {
    let vm = run(
        "def k: {}, def r: { 0, .x: 1, @(-3): 2, @1.5: 3, @nil: 4, @'a b': 5, @k: 6, @\"s\": 7 }",
    );
    let inspector = look(&vm);
    let lookup = |text| inspector.lookup(record(&inspector, "r").index, text).map(Option::unwrap);
    let spellings: [&[&str]; 8] = [
        &["0", "@0"],
        &[".x", "x", "'x'", " @'x' "],
        &["-3", "@(-3)"],
        &["1.5", "@1.50"],
        &["nil"],
        &["'a b'", "'|a b|'"],
        &["record 1", "@(record 1)"],
        &["\"s\""],
    ];
    for (slot, texts) in (0..).zip(spellings) {
        texts.iter().for_each(|text| assert_eq!(lookup(text).unwrap().slot, Some(slot), "{text}"));
    }
    assert_eq!(lookup("0").unwrap().ending, LookupEnding::Run);
    for text in ["", ".", "udf", "\"other\"", "99999999999", "1.2.3", "a b", "'"] {
        assert!(lookup(text).is_err(), "{text}");
    }
}
