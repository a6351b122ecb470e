//! REPL entries and hovers at a paused step, and the counts of field accesses.

use ten::Form;
use ten::inspect::data::{FieldAccess, MomentState};
use ten::inspect::time::{Accesses, Until};

use crate::replay::{breakpoint, generated};
use crate::*;

const NESTED: &str = "def total: 0, def unused: { .x: 1 }
def scale: [ items, factor ] do
  def label: 'outer'
  each( rseq( items ), [ item ]
    set total: total + item * factor )
for total
def descend: [ n ] if n = 0: scale( { 1, 2 }, 10 ) + 0 else this( n - 1 ) + 0
show( descend( 2 ) )
";

fn pause_on(source: &str, line: usize) -> (Replay, u64) {
    let mut replay = Replay::new(script(source));
    replay.travel(0, Until::Breakpoint(breakpoint(source, line)));
    let step = arrive(&mut replay, 100).step;
    (replay, step)
}

/// The result or the error, and the story.
fn ask(replay: &mut Replay, entry: &str, depth: Option<u32>) -> (String, String) {
    assert!(replay.start_entry(entry, depth));
    let is_done = (0..100).any(|_| replay.advance_entry(50));
    let answer = replay.finish_entry().unwrap();
    let result = match answer.error {
        _ if !is_done => b"stopped".into(),
        Some(error) => error.message().into(),
        None => replay.machine().unwrap().enter(|scope| {
            scope.results().first().map_or(vec![], |&it| scope.excerpt(it, Form::Quoted, 200))
        }),
    };
    (String::from_utf8(result).unwrap(), answer.moment.story)
}

#[test]
fn an_entry_sees_all_that_is_in_scope_in_the_chosen_call() {
    let (mut replay, _) = pause_on(NESTED, 5);
    let mut result = |entry, depth| ask(&mut replay, entry, depth).0;
    assert_eq!(
        result("{ item, factor, label, items@1, unused.x }", None),
        "{ 1, 10, 'outer', 2, 1 }"
    );
    assert_eq!(result("!n", None), "nil");
    assert_eq!([1, 2, 3].map(|depth| result("n", Some(depth))), ["2", "1", "0"]);
    assert_eq!(result("!item", Some(0)), "nil");
    assert_eq!(result("!input()", None), "nil");
}

#[test]
fn what_an_entry_changes_is_shown_and_then_undone() {
    let (mut replay, step) = pause_on(NESTED, 5);
    let graph = |replay: &Replay| replay.inspector().unwrap().graph(&query(100, 100));
    let before = graph(&replay);
    assert_eq!(ask(&mut replay, "item + 1", None).1, "The run is still paused here.");
    assert_eq!(graph(&replay), before);

    let mut story =
        |entry| ask(&mut replay, entry, None).1.replace(" The next move undoes this.", "");
    assert_eq!(story("set item: 7"), "`item` went from `1` to `7`.");
    assert_eq!(story("set unused.x: item"), "`.x` of record 1 went from `1` to `7`.");
    assert_eq!(
        story("def more: scale( { 3 }, 1 )"),
        "Made 1 record. `total` went from `0` to `3`. `more` is now `3`."
    );
    assert_eq!(ask(&mut replay, "do collect() for more + item", None).0, "10");
    assert_eq!(ask(&mut replay, "1 / 0", None).0, "Division by zero");
    assert_eq!(ask(&mut replay, "( [] this() )()", None).0, "stopped");
    assert_eq!(ask(&mut replay, "item", None).0, "7");

    assert_eq!(seek(&mut replay, step).step, step);
    assert_eq!(graph(&replay), before);
    assert_eq!(seek(&mut replay, u64::MAX).state, MomentState::Finished);
    assert_eq!(replay.take_output().1[0].1, b"30");
}

#[test]
fn entries_and_hovers_agree_with_the_frames_of_generated_programs() {
    for seed in 0..6 {
        let source = generated(seed);
        let mut script = script(&source);
        script.options.stress = seed == 0;
        script.tape.supply("line\n".repeat(20).as_bytes(), false);
        let mut replay = Replay::new(script);
        for step in (12..if seed == 0 { 50 } else { 200 }).step_by(13) {
            seek(&mut replay, step);
            for frame in replay.inspector().unwrap().graph(&query(0, 100)).frames {
                let mut named = std::collections::HashSet::new();
                for variable in frame.variables.items.into_iter().rev() {
                    // Of two with one name, the later is in scope.
                    if !named.insert(variable.name.clone()) {
                        continue;
                    }
                    let (depth, at) = (Some(frame.depth), variable.place.clone().unwrap().from);
                    let hover = replay.inspector().unwrap().variable_at("main.ten", at, depth);
                    assert_eq!(hover.unwrap().binding, variable, "seed {seed}, step {step}");
                    if variable.value.id.is_none() {
                        let result = ask(&mut replay, &variable.name, depth).0;
                        assert_eq!(result, variable.value.text, "seed {seed}, step {step}");
                    }
                }
            }
        }
    }
}

#[test]
fn a_hover_goes_by_scope_and_not_by_spelling() {
    let source =
        "def x: 1\ndef f: [ x ] do\n  show( x )\nfor x\ndef g: [ x ] x\nf( { .y: x + 1 } )";
    let (replay, _) = pause_on(source, 3);
    let hover = |after: &str| {
        let offset = source.find(after).unwrap() + after.len();
        let found = replay.inspector().unwrap().variable_at("main.ten", offset as u32, None)?;
        Some(found.contents.unwrap_or(found.binding.value.text))
    };
    assert_eq!(hover("show( ").unwrap(), "{ .y: 2 }");
    assert_eq!(hover(".y: ").unwrap(), "1");
    assert_eq!(hover("g: [ x ] "), None);
    assert_eq!(hover("sho"), None);
}

fn accesses(source: &str, which: impl Fn(&Inspector) -> Accesses) -> Vec<(String, FieldAccess)> {
    let mut replay = Replay::new(script(source));
    seek(&mut replay, u64::MAX);
    let found = replay.accesses(&which(&replay.inspector().unwrap()), Window::ALL).unwrap();
    let text = |it: &FieldAccess| source[it.place.from as usize..it.place.to as usize].into();
    found.items.into_iter().map(|access| (text(&access), access)).collect()
}

#[test]
fn the_access_that_thrashes_comes_first() {
    let source = "def point: [ x ] { .x: x }
        def ( shared, private ): ( {}, {} )
        each( irange( 0, 10 ), [ i ] do
          def shared@i: point( i ), def own: sep( point( i ) ), def own.y: 0, def private@i: own
        for () )
        each( rseq( shared ), [ a ] a.x + ( a.none !? 0 ) ), each( rseq( private ), [ b ] b.x )
        def first: private@0";
    let all = accesses(source, |_| Accesses::All);
    let counts = |text: &str| {
        let (_, it) = all.iter().find(|(its_text, _)| its_text == text).unwrap();
        (it.hits, it.misses, it.switches, it.absences, it.index_count, it.thrashes)
    };
    assert_eq!(counts("a.x"), (9, 1, 0, 0, 1, false));
    assert_eq!(counts("a.none"), (0, 10, 0, 10, 1, false));
    assert_eq!(counts("b.x"), (0, 10, 9, 0, 10, true));
    assert_eq!(counts("private@0"), (0, 1, 0, 0, 1, false));
    assert_eq!(all[0].0, "b.x");

    let texts =
        |found: Vec<(String, _)>| found.into_iter().map(|(text, _)| text).collect::<Vec<_>>();
    assert_eq!(texts(accesses(source, |it| Accesses::Meeting(record(it, "first").index))), ["b.x"]);
    let offset = source.find(".none").unwrap() as u32;
    assert_eq!(
        texts(accesses(source, |_| Accesses::At { file: "main.ten".into(), offset })),
        ["a.none"]
    );
}

#[test]
fn hits_and_misses_agree_with_a_model_of_the_cache() {
    for seed in 0..20 {
        let mut random = fastrand::Rng::with_seed(seed);
        let order: Vec<_> = (0..60).map(|_| random.usize(0..1 + seed as usize % 4)).collect();
        let reads: String = order.iter().map(|it| format!("read( all@{it} ), ")).collect();
        let source = format!(
            "def read: [ r ] r.k, def all: {{ {{ .k: 1 }}, {{ .j: 1, .k: 1 }}, {{ .k: 2 }}, {{ .k: 3 }} }}, {reads} nil"
        );
        let (_, access) =
            accesses(&source, |_| Accesses::All).into_iter().find(|it| it.0 == "r.k").unwrap();
        let switches = order.windows(2).filter(|pair| pair[0] != pair[1]).count() as u64;
        let indexes = order.iter().collect::<std::collections::HashSet<_>>().len() as u32;
        assert_eq!(
            (access.hits, access.misses, access.index_count),
            (59 - switches, switches + 1, indexes)
        );
    }
}
