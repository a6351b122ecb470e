use ten::inspect::data::MemoryReport;

use crate::*;

fn crowd(special: &str) -> MemoryReport {
    let vm = run(&format!(
        "def point: [ x ] {{ .x: x, .y: x }}
        def special: point( 0 ), {special}
        def special.a: 1
        def special.b: 2
        def crowd: fold( irange( 0, 1000 ), nil, [ rest, i ] cons( point( i ), rest ) )"
    ));
    look(&vm).memory(10)
}

#[test]
fn contamination_names_its_lines_and_prices_sep_truly() {
    let (with, without) = (crowd(""), crowd("sep( special )"));
    let [found] = &with.contamination[..] else { panic!() };
    let keys: Vec<_> = found.keys.items.iter().map(|it| (&it.key[..], it.added_at.line)).collect();
    assert_eq!(keys, [(".a", 3), (".b", 4)]);
    assert_eq!((found.culprits, found.wasted_bytes, found.bytes_per_new_record), (1, 16_000, 16));
    assert_eq!(without.contamination, []);

    let points = |report: &MemoryReport| {
        let found = report.constructors.items.iter().find(|it| it.index.number == 1);
        found.map(|it| (it.records, it.indexes, it.record_bytes)).unwrap()
    };
    assert_eq!((points(&with).0, points(&with).1, points(&without).1), (1001, 1, 2));
    let own_index = without.indexes.items.iter().find(|it| it.separation.is_some()).unwrap();
    assert_eq!(found.sep_cost_bytes, own_index.bytes);
    assert_eq!(
        found.sep_saves_bytes as usize,
        points(&with).2 - points(&without).2 - own_index.bytes
    );
}

#[test]
fn the_librarys_modules_are_not_the_programs_records() {
    let vm =
        run(r#"def json: require"std:json", def array: require"std:array", def mine: { .x: 1 }"#);
    let (budget, rows, unfold) = (9, 9, Vec::new());
    let graph =
        look(&vm).graph(&GraphQuery { budget, rows, closures: false, prelude: false, unfold });
    assert_eq!((graph.living_records, graph.living_indexes, graph.folded_records), (1, 1, 0));
    assert_eq!(graph.objects[0].name, "module std:json");
    assert_eq!(look(&vm).memory(10).indexes.total, 1);
}

#[test]
fn a_key_that_most_records_use_is_no_contamination() {
    let vm = run("def all: {}
        each( irange( 0, 50 ), [ i ] do def r: { .x: i }, def all@i: r for i > 3 &? def r.y: i )");
    assert_eq!(look(&vm).memory(10).contamination, []);
}

#[test]
fn the_census_finds_what_the_collector_keeps() {
    let generated = (0..20).map(super::replay::generated);
    for source in generated.chain([MENAGERIE.into()]) {
        let mut vm = start(&script(&source));
        loop {
            let is_over = !matches!(vm.run(150), ten::Status::OutOfFuel);
            let before = look(&vm).memory(0);
            let in_objects: usize = before.kinds.iter().map(|it| it.bytes + it.dead_bytes).sum();
            assert_eq!(in_objects + before.other_bytes, before.bytes);
            let dead: u32 = before.kinds.iter().map(|it| it.dead_objects).sum();
            assert_eq!(ten::inspect::collect(&mut vm).objects, dead.into());
            assert!(look(&vm).memory(0).kinds.iter().all(|it| it.dead_objects == 0));
            if is_over {
                break;
            }
        }
    }
}

#[test]
fn history_keeps_its_collections_and_stays_short() {
    for (collections, least_kept) in [(20, 20), (5000, 200)] {
        let vm =
            run(&format!("each( irange( 0, {collections} ), [ i ] do {{ i }} for collect() )"));
        let report = look(&vm).memory(0);
        let kept = report.history.iter().filter(|it| it.bytes_after.is_some()).count();
        assert_eq!(report.collections, collections);
        assert!(kept >= least_kept && report.history.len() <= 512, "{kept}");
        assert!(report.history.is_sorted_by_key(|sample| sample.time));
        assert_eq!(report.history.last().unwrap().bytes, vm.heap_bytes());
    }
}
