use ten::inspect::data::{Graph, ObjectBody, ObjectId};
use ten::inspect::{GraphQuery, Window};
use ten::{Status, Unit};

use crate::*;

fn names(graph: &Graph) -> Vec<&str> {
    graph.objects.iter().map(|object| &object.name[..]).collect()
}

/// The text form, without its sizes, which depend on the pointer layout.
fn picture(vm: &Vm) -> String {
    let text = look(vm).to_text();
    let lines = text.lines().filter(|line| !line.starts_with("The heap has")).map(|line| {
        line.split(", ").filter(|part| !part.ends_with(" bytes")).collect::<Vec<_>>().join(", ")
    });
    lines.filter(|line| !line.is_empty()).map(|line| line + "\n").collect()
}

#[test]
fn records_of_one_constructor_share_an_index() {
    let expected = "variables of main.ten
  point: closure point
  a: record 1
  b: record 2
  c: record 3
closure point from main.ten:1
record 1 on index 1, marked by sep
  [0] .x: 1
  [1] .y: 2
index 1 from main.ten:1, 3 records
  [0] .x refs 3
  [1] .y refs 3
  [2] .z refs 1
record 2 on index 1
  [0] .x: 3
  [1] .y: 4
  [2] .z: 5
record 3 on index 1
  [0] .x: 6
  [1] .y: 7
  [2] .z: (wasted)
Contaminated: index 1 wastes 8 bytes; too few yet for sep to pay.
  .z added at main.ten:4, defined by 1 of 3 records
";
    assert_eq!(picture(&run(&format!("{POINTS}sep( a )"))), expected);
}

#[test]
fn closures_show_their_captures_and_fibers_their_calls() {
    let vm = run(MENAGERIE);
    let inspector = look(&vm);
    let variables = inspector.graph(&query(0, 100)).frames.remove(0).variables.items;
    let count = variables.iter().find(|variable| variable.name == "count").unwrap();
    let ObjectBody::Closure(bump) = object(&inspector, "bump").body else { panic!() };
    assert_eq!(bump.captures.items[0].name, "count");
    assert!(count.cell.is_some() && bump.captures.items[0].cell == count.cell);

    let ObjectBody::Fiber(paused) = object(&inspector, "paused").body else { panic!() };
    assert_eq!((paused.state, paused.frames.len()), ("stopped", 1));
    assert_eq!(paused.frames[0].variables.items[0].name, "inner");
}

#[test]
fn closures_and_the_prelude_come_on_request() {
    let vm = run("def make: [ hidden ] [] hidden, def get: make{ 1 }, def say: show");
    let graph =
        |closures, prelude| look(&vm).graph(&GraphQuery { closures, prelude, ..query(100, 100) });
    assert_eq!((names(&graph(false, false)).len(), graph(false, false).folded_records), (0, 1));
    assert_eq!(
        names(&graph(true, false)),
        ["closure make", "closure <anon>", "record 1", "index 1"]
    );
    assert!(names(&graph(false, true)).contains(&"built-in show"));
    assert_eq!((graph(true, false).globals.total, graph(true, true).globals.total), (0, 68));
}

#[test]
fn variables_are_listed_as_they_are_written_and_once_they_are_reached() {
    let mut vm = start(&script(
        "def first: 1, def { second }: { 2 }, def none: udf, panic( 1 ), def { last }: {}",
    ));
    vm.finish().unwrap_err();
    let variables = look(&vm).graph(&query(0, 0)).frames.remove(0).variables.items;
    let names: Vec<_> = variables.iter().map(|variable| &variable.name[..]).collect();
    assert_eq!(names, ["first", "second", "none"]);
}

#[test]
fn what_is_past_the_budget_is_counted_and_can_be_unfolded() {
    let vm = run("def chain: fold( irange( 0, 10 ), nil, [ next, i ] { .next: next } )");
    let inspector = look(&vm);
    let graph = inspector.graph(&query(2, 8));
    assert_eq!(names(&graph), ["record 10", "index 1", "record 9"]);
    assert_eq!((graph.living_records, graph.folded_records), (10, 8));

    let ObjectBody::Record(last) = &graph.objects[2].body else { panic!() };
    let folded = last.slots.items[0].value.as_ref().unwrap().id.unwrap();
    let unfold = vec![(folded, Window::first(8)), (ObjectId(123_456_789), Window::ALL)];
    let graph = inspector.graph(&GraphQuery { unfold, ..query(2, 8) });
    assert_eq!(names(&graph)[3..], ["record 8", "record 7"]);
}

#[test]
fn a_deep_stack_is_folded_in_the_middle() {
    let mut vm =
        start(&script("def down: [ n ] if n = 0: 1 / n else 1 + this( n - 1 ), down( 999 )"));
    vm.finish().unwrap_err();
    let graph = look(&vm).graph(&query(10, 10));
    let depths: Vec<_> = graph.frames.iter().map(|frame| frame.depth).collect();
    assert_eq!(depths, (0..4).chain(989..=1000).collect::<Vec<_>>());
    assert_eq!(graph.folded_frames, 985);
    assert_eq!(graph.frames[15].variables.items[0].value.text, "0");
    assert_eq!(look(&vm).call_stack().folded_frames, 985);
}

#[test]
fn places_count_as_an_editor_does() {
    let source = format!("`{}\ndef r: {{ 1 }}", "é😀".repeat(200));
    let place = object(&look(&run(&source)), "r").place.unwrap();
    assert_eq!((place.from, place.to, place.line), (609, 614, 2));
}

#[test]
fn keys_and_texts_are_shown_as_source() {
    let vm = run(&format!(
        r#"def r: {{ @(-1): 1, @'a b': "{}", @1.5: 'it', @"k": "|a"b|", @{{}}: nil }}"#,
        "é".repeat(99)
    ));
    let slots = record(&look(&vm), "r").slots.items;
    let shown: Vec<_> = slots
        .into_iter()
        .map(|it| format!("{} {}", it.key.unwrap(), it.value.unwrap().text))
        .collect();
    let long = format!("@'a b' \"{}…\"", "é".repeat(40));
    assert_eq!(shown, ["@(-1) 1", &long, "@1.5 'it'", r#"@"k" "|a"b|""#, "@(record 1) nil"]);
}

#[test]
fn a_repl_entry_changes_what_is_shown() {
    let mut vm = run(POINTS);
    assert_eq!(look(&vm).graph(&query(9, 9)).living_records, 3);
    vm.keep_variables().unwrap();
    vm.execute("entry", b"set b: nil", Unit::GlobalExpression).unwrap();
    let graph = look(&vm).graph(&query(9, 9));
    assert_eq!((graph.living_records, graph.globals.total), (2, 4));
}

#[test]
fn the_stack_and_the_listing_agree_on_the_current_instruction() {
    let mut replay = Replay::new(script(POINTS));
    seek(&mut replay, 3);
    let inspector = replay.inspector().unwrap();
    let frames = inspector.call_stack().frames;
    let current = |depth: usize| {
        let window = Window { from: frames[depth].instruction, count: 1 };
        inspector.listing(frames[depth].function.id, window).unwrap().instructions.items[0].name
    };
    assert!(current(0).starts_with("Call"), "{}", current(0));
    assert_ne!(current(1), "Step");
    let slots: Vec<_> = frames[1]
        .slots
        .items
        .iter()
        .map(|it| (it.name.as_deref().unwrap(), &it.value.text[..]))
        .collect();
    assert_eq!(slots, [("this", "closure point"), ("x", "1"), ("y", "2")]);
    let functions = inspector.functions(Window::ALL).items;
    assert_eq!(functions.iter().map(|it| &it.name[..]).collect::<Vec<_>>(), ["main.ten", "point"]);
}

#[test]
fn looking_changes_nothing() {
    let source = format!(
        "{MENAGERIE} each( irange( 0, 40 ), [ i ] show( require\"std:inspect\".heap(), {{ i }} ) )"
    );
    let (mut plain, mut watched) = (run(&source), start(&script(&source)));
    while matches!(watched.run(37), Status::OutOfFuel) {
        let inspector = look(&watched);
        inspector.to_text();
        for object in inspector.graph(&query(20, 4)).objects {
            inspector.bytes(object.id, Window::first(4)).unwrap();
            inspector.lookup(object.id, ".never_made").unwrap();
        }
    }
    assert_eq!(
        watched.host::<Recorder>().unwrap().output,
        plain.host::<Recorder>().unwrap().output
    );
}
