//! The answers to "why?", against what a replay shows when it is watched at every step.

use std::collections::{BTreeMap, HashSet};

use ten::inspect::data::{Graph, MomentState, ShownValue};
use ten::inspect::time::{Subject, Until};

use crate::checkpoints::Host;
use crate::replay::generated;
use crate::*;

/// What can be asked about at one step, by a name that lasts from step to step, with its value.
type Places = BTreeMap<String, (Subject, Option<ShownValue>)>;

fn places(graph: &Graph) -> Places {
    let mut places = Places::new();
    for frame in &graph.frames {
        for variable in &frame.variables.items {
            let (name, depth, at) = (variable.name.clone(), frame.depth, &variable.place);
            let lasting = format!("{:?} {depth} {:?}", frame.fiber, at.as_ref().unwrap().from);
            let same_name = |it: &Subject| matches!(it, Subject::Variable { name: n, depth: d } if (n, *d) == (&name, depth));
            // A name means the last of its variables in a call.
            places.retain(|_, (subject, _)| !same_name(subject));
            places
                .insert(lasting, (Subject::Variable { name, depth }, Some(variable.value.clone())));
        }
    }
    for HeapObject { id, body, .. } in &graph.objects {
        let ObjectBody::Record(record) = body else { continue };
        for (slot, field) in (0..).zip(&record.slots.items).filter(|(_, it)| it.value.is_some()) {
            let subject = Subject::Slot { id: *id, slot };
            places.insert(format!("{id:?} {:?}", field.key), (subject, field.value.clone()));
        }
    }
    places
}

/// The graph at each step, the first at position 1.
fn every_step(script: &Script) -> Vec<Graph> {
    let (mut replay, mut graphs) = (Replay::new(script.clone()), Vec::new());
    loop {
        let moment = seek(&mut replay, graphs.len().max(1) as u64);
        graphs.push(replay.inspector().unwrap().graph(&query(1000, 100)));
        if moment.state != MomentState::Paused {
            return graphs;
        }
    }
}

#[test]
fn the_answers_agree_with_a_plain_replay_of_generated_programs() {
    let (mut asked, mut changed) = (0, 0);
    for seed in 0..12 {
        let script = script(&generated(seed));
        script.tape.supply("line\n".repeat(20).as_bytes(), false);
        let graphs = every_step(&script);
        let history: Vec<_> = graphs.iter().map(places).collect();
        let mut random = fastrand::Rng::with_seed(seed);
        let spacing = random.usize(5..60);
        let mut host = Host::new(&script, (1..graphs.len() as u64 - 1).step_by(spacing));
        for _ in 0..25 {
            let from = random.usize(2..graphs.len());
            let Some((place, (subject, value))) = random.choice(&history[from]) else { continue };
            let context = format!("seed {seed}, step {from}, {subject:?}");
            let moment = host.travel(from as u64, Until::LastChange(subject.clone()));
            let step = moment.step as usize;
            assert!(step < from, "{context}: {moment:?}");
            // It has had its value ever since, whenever it was in sight.
            let at = |step: usize| history[step].get(place).map(|(_, value)| value);
            assert!((step + 1..from).all(|it| at(it).is_none_or(|it| it == value)), "{context}");
            // A step that leaves it as it was must at least assign, call or construct.
            let next = moment.next.unwrap();
            let source = &script.source[next.from as usize..next.to as usize];
            let is_change = at(step) != Some(value);
            assert!(
                is_change || source.iter().any(|it| b":({".contains(it)) || source.len() == 1,
                "{context}"
            );
            (asked, changed) = (asked + 1, changed + u32::from(is_change));

            let Some(id) = value.as_ref().and_then(|value| value.id) else { continue };
            let made = host.travel(from as u64, Until::Making(Subject::Object { id }));
            let exists =
                |replay: &Replay| replay.inspector().unwrap().object(id, Window::ALL).is_some();
            assert_eq!(exists(&host.replay), made.story.starts_with("Before"), "{context}");
            host.travel(made.step, Until::NextStep);
            assert!(exists(&host.replay), "{context}");
        }
    }
    assert!(asked > 250 && changed > asked * 3 / 4, "{changed} of {asked}");
}

#[test]
fn a_path_is_the_shortest_in_the_graph_of_generated_programs() {
    for seed in 0..8 {
        let script = script(&generated(seed));
        script.tape.supply("line\n".repeat(20).as_bytes(), false);
        let mut replay = Replay::new(script);
        for step in (10..200).step_by(17) {
            seek(&mut replay, step);
            let inspector = replay.inspector().unwrap();
            let graph = inspector.graph(&query(1000, 100));
            let variables = graph.frames.iter().flat_map(|frame| &frame.variables.items);
            let mut level: HashSet<_> = variables.filter_map(|it| it.value.id).collect();
            let mut seen = level.clone();
            for distance in 0..4 {
                let objects = graph.objects.iter().filter(|object| level.contains(&object.id));
                let mut next = HashSet::new();
                for object in objects {
                    let path = inspector.keeping_path(object.id).unwrap();
                    let length: u32 = path.links.iter().map(|link| link.times).sum();
                    assert!(path.variable.is_some() && length <= distance, "seed {seed}: {path:?}");
                    if let ObjectBody::Record(record) = &object.body {
                        let values = record.slots.items.iter().filter_map(|it| it.value.as_ref());
                        next.extend(values.filter_map(|it| it.id).filter(|&id| seen.insert(id)));
                    }
                }
                level = next;
            }
        }
    }
}

/// The object at the end of a path such as `a .next .next`.
fn find(inspector: &Inspector, path: &str) -> Subject {
    let mut words = path.split(' ');
    let name = words.next().unwrap();
    words.fold(Subject::Variable { name: name.into(), depth: 0 }, |holder, key| {
        let id = held_by(inspector, &holder);
        let ObjectBody::Record(record) = inspector.object(id, Window::ALL).unwrap().body else {
            panic!("{path}")
        };
        match inspector.lookup(record.index, key.trim_start_matches("key")).unwrap().unwrap().slot {
            Some(slot) if key.starts_with("key") => Subject::Slot { id: record.index, slot },
            slot => Subject::Slot { id, slot: slot.unwrap() },
        }
    })
}

fn held_by(inspector: &Inspector, subject: &Subject) -> ObjectId {
    match *subject {
        Subject::Variable { ref name, .. } => id_of(inspector, name),
        Subject::Slot { id, slot } => match inspector.object(id, Window::ALL).unwrap().body {
            ObjectBody::Record(it) => {
                it.slots.items[slot as usize].value.clone().unwrap().id.unwrap()
            }
            other => panic!("{other:?}"),
        },
        Subject::Object { id } => id,
    }
}

/// The line and the story of the last change to a path, as seen from the end.
fn last_change(source: &str, path: &str) -> (u32, String) {
    let mut replay = Replay::new(script(source));
    let end = seek(&mut replay, u64::MAX).step;
    let subject = find(&replay.inspector().unwrap(), path);
    replay.travel(end, Until::LastChange(subject));
    let moment = arrive(&mut replay, 100);
    (moment.next.unwrap().line, moment.story)
}

fn check_changes(source: &str, expected: &[(&str, u32, &str)]) {
    for &(path, line, story) in expected {
        assert_eq!(last_change(source, path), (line, story.into()), "{path}");
    }
}

#[test]
fn a_write_is_found_whoever_made_it() {
    let source = r#"def a: { .x: 1, .y: 2, .z: 3 }, def count: 0
def poke: [ alias ] set alias.x: 5
def bump: [] set count: count + 1
def twice: [ n ] n * 2
poke( a ), bump()
set a.y: 2
def four: twice( 2 )
def types: require"std:types", def pair: types.make{ .name: 'pair', .fields: { { 'left', .mutable: true } } }
def p: types.constructor( pair )( 1 )
set p.left: 8
sep( a ), def a.w: 0
def array: require"std:array", def row: { 3, 1, 2 }
array.sort( row )
array.push( row, 9 )"#;
    check_changes(
        source,
        &[
            ("a .x", 2, "This step writes `5` to `.x` of record 1."),
            ("a .y", 6, "This step writes `2` to `.y` of record 1."),
            ("a .z", 1, "This step makes record 1, with `3` in `.z`."),
            ("count", 3, "This step gives `count` its value, `1`."),
            ("four", 7, "This step goes on to line 7, and gives `four` its value, `4`."),
            ("a key.w", 11, "This step adds the key `.w`."),
        ],
    );
    let lines = ["p .left", "row @0", "row @3"].map(|path| last_change(source, path).0);
    assert_eq!(lines, [10, 13, 14]);
}

#[test]
fn a_key_keeps_its_line_through_sep() {
    let source =
        "def make: [] { .x: 1 }\ndef a: make()\ndef a.y: 2\ndef a.x: udf\nsep( a )\ndef a.z: 3
        def big: {}\neach( irange( 0, 200 ), [ i ] def big@i: i )";
    let vm = run(source);
    let index = look(&vm).object(record(&look(&vm), "a").index, Window::ALL).unwrap();
    let ObjectBody::Index(index) = index.body else { panic!() };
    let lines =
        index.slots.items.into_iter().map(|it| (it.key.unwrap(), it.added_at.unwrap().line));
    assert_eq!(lines.collect::<Vec<_>>(), [(".y".into(), 3), (".z".into(), 6)]);
    check_changes(
        source,
        &[
            ("a key.y", 3, "This step adds the key `.y`."),
            ("big key@150", 8, "This step gives `@150` slot 150 of index 2."),
        ],
    );
}

#[test]
fn a_path_names_each_reference_on_the_way() {
    let vm = run("def list: fold( irange( 0, 50 ), { .end: {} }, [ rest, i ] { .next: rest } )
        def getter: ( [ hidden ] [] hidden )( { { 1 } } )
        def lost: { .id: 0 }, def short: { .to: list.next.next }, set lost: nil");
    let inspector = look(&vm);
    let path = |number: u64| {
        let path = inspector.keeping_path(ObjectId(number * 32 + 1))?;
        let links = path.links.iter().map(|link| format!(" {} ×{}", link.label, link.times));
        Some(path.variable.unwrap() + &links.collect::<String>())
    };
    assert_eq!(path(1).unwrap(), "short .to ×1 .next ×48 .end ×1");
    assert_eq!(path(52).unwrap(), "list");
    assert_eq!(path(53).unwrap(), "getter its capture `hidden` ×1 @0 ×1");
    assert_eq!(path(55), None);
}

#[test]
fn garbage_stays_until_a_collection_names_it() {
    let source = "def a: { .b: { 1 } }, def kept: {}, set a: nil, { 2 }, collect(), show( 1 )";
    let mut replay = Replay::new(script(source));
    let record = |number: u64| ObjectId(number * 32 + 1);
    seek(&mut replay, 5);
    let inspector = replay.inspector().unwrap();
    assert_eq!(inspector.garbage(&[], 9), [4, 2, 1].map(record));
    assert_eq!(inspector.garbage(&[record(1), record(3)], 2), [1, 4].map(record));
    let graph =
        inspector.graph(&GraphQuery { unfold: vec![(record(2), Window::ALL)], ..query(9, 9) });
    let faded = graph.objects.iter().filter(|object| !object.is_living).map(|object| object.id);
    assert_eq!(faded.collect::<Vec<_>>(), [2, 1].map(record));

    let names = "record 1, record 2 and record 4";
    assert_eq!(replay.collect().unwrap().records.unwrap(), names);
    assert!(seek(&mut replay, 6).story.ends_with(&format!("bytes, including {names}.")));
    assert_eq!(replay.inspector().unwrap().garbage(&[], 9), []);
}
