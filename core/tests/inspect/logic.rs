//! Watching a Prolog query: its ports as steps, and its memory.

use ten::inspect::LogicFolding;
use ten::inspect::data::{LogicState, MomentState};
use ten::inspect::time::{Breakpoint, Until};

use crate::*;

const FAMILY: &str = "
parent(ann, bob). parent(bob, cid).
ancestor(X, Y) :- parent(X, Y).
ancestor(X, Y) :- parent(X, Z), ancestor(Z, Y).
";

/// It ends by taking the first answer of `answers`.
fn program(clauses: &str, goal: &str) -> String {
    format!(
        "def logic: require\"std:logic\"
         def db: logic.database\"|{clauses}|\"
         def answers: logic.solve( db, \"|{goal}|\" )
         answers()\n"
    )
}

fn marked(source: &str, moment: &Moment) -> String {
    let units: Vec<u16> = source.encode_utf16().collect();
    let place = moment.next.as_ref().unwrap();
    String::from_utf16(&units[place.from as usize..place.to as usize]).unwrap()
}

fn ports(source: &str) -> Vec<Moment> {
    let mut replay = Replay::new(script(source));
    let moments = (1..).map(|step| seek(&mut replay, step));
    moments
        .take_while(|it| it.state == MomentState::Paused)
        .filter(|it| it.query.is_some())
        .collect()
}

fn state(vm: &Vm, variable: &str, folding: &LogicFolding) -> LogicState {
    look(vm).logic(id_of(&look(vm), variable), folding).unwrap()
}

#[test]
fn each_port_is_a_step_that_marks_its_goal_and_tells_its_bindings() {
    let source = program("% é🙂\np(1). p(2).\nq(X) :- p(X), X > 1.", "q(N)");
    let told: Vec<_> =
        ports(&source).iter().map(|it| marked(&source, it) + " | " + &it.story).collect();
    assert_eq!(
        told,
        [
            "q(N) | Call: `q(N)`.",
            "q(X) | Match: `q(N)`. Bound `X_1 = N`.",
            "p(X) | Call: `p(N)`.",
            "p(1) | Match: `p(1)`. Bound `N = 1`.",
            "p(X) | Exit: `p(1)`.",
            "X > 1 | Call: `1>1`.",
            "X > 1 | Fail: `1>1`.",
            "p(X) | Redo: `p(N)`. Undid `N = 1`.",
            "p(2) | Match: `p(2)`. Bound `N = 2`.",
            "p(X) | Exit: `p(2)`.",
            "X > 1 | Call: `2>1`.",
            "X > 1 | Exit: `2>1`.",
            "q(N) | Exit: `q(2)`.",
        ]
    );
}

#[test]
fn going_back_shows_the_same_ports() {
    let source = program(FAMILY, "ancestor(ann, cid)");
    let mut replay = Replay::new(script(&source));
    for moment in ports(&source).into_iter().rev() {
        assert_eq!(seek(&mut replay, moment.step), moment);
    }
}

#[test]
fn a_goal_is_marked_where_it_was_asked_or_else_at_the_call_of_ten() {
    let source = r#"def logic: require"std:logic", def db: logic.database"p. :- p."
        def first: logic.solve( db, "p, p" )
        def second: logic.solve( db, "p, p" )
        second(), first(), logic.solve( db, cat( "tr", "ue", ", \+ fail" ) )()"#;
    let calls = ports(source).into_iter().filter(|it| it.story.contains("Call: "));
    let places: Vec<_> =
        calls.map(|it| (it.next.as_ref().unwrap().line, marked(source, &it))).collect();
    let lines: Vec<_> = places.iter().map(|(line, _)| *line).collect();
    assert_eq!(lines, [1, 3, 3, 2, 2, 4]);
    assert!(places[..5].iter().all(|(_, goal)| goal == "p"));
    assert!(places[5].1.ends_with(")()"), "{places:?}");
}

#[test]
fn over_out_and_breakpoints_know_of_goals() {
    let source = program(FAMILY, "ancestor(ann, cid), true");
    let all = ports(&source);
    let mut replay = Replay::new(script(&source));
    let mut go = |from: u64, until| {
        replay.travel(from, until);
        arrive(&mut replay, 1000)
    };
    let is_exit = |it: &&Moment| it.story.starts_with("Exit: `ancestor(bob,cid)");
    let inner = all.iter().find(|it| it.story.starts_with("Call: `ancestor(bob")).unwrap();
    let exit = all.iter().find(is_exit).unwrap().step;
    assert_eq!(go(inner.step, Until::Over(vec![])).step, exit);
    assert_eq!(go(inner.step + 1, Until::Out(vec![])).step, exit);
    assert_eq!(go(all[0].step - 1, Until::Over(vec![])).state, MomentState::Finished);

    let start = source.find("ancestor(X, Y) :- parent(X, Z)").unwrap() as u32;
    let line = Breakpoint { file: "main.ten".into(), bytes: start..start + 47 };
    let stop = go(1, Until::Breakpoint(vec![line]));
    assert_eq!(stop.next.unwrap().from, start);
}

#[test]
fn frames_share_a_clause_and_slots_point_into_its_cells() {
    let clauses = "app([], L, L). app([H|T], L, [H|R]) :- app(T, L, R).";
    let vm = run(&program(clauses, "app(A, [c], [a,b,c]), T =.. [f, 1], (X = 1 ; X = 2)"));
    let LogicState { query, blocks, .. } = state(&vm, "answers", &LogicFolding::default());
    let query = query.unwrap();
    let block = |address| blocks.iter().find(|it| it.cells.iter().any(|it| it.address == address));
    let clause = query.frames[1].clause.unwrap();
    assert_eq!(query.frames[2].clause, Some(clause));
    assert_eq!(
        block(clause).unwrap().source.as_ref().unwrap(),
        "app([H|T], L, [H|R]) :- app(T, L, R)"
    );

    let [list, built, number] = &query.frames[0].slots.items[..] else { panic!("{query:?}") };
    let original = |bytes: &[u8]| u64::from_ne_bytes(bytes[8..16].try_into().unwrap());
    assert_eq!((&*list.variable, &*list.value, list.context), ("A", "[a,b]", 1));
    assert_eq!(original(&list.cell.bytes), clause + 2 * 24);
    let page = block(original(&built.cell.bytes)).unwrap();
    assert_eq!(
        (page.kind, page.length, page.capacity, &*page.cells[0].text),
        ("page", 2, 256, "f")
    );
    assert_eq!(original(&number.cell.bytes), 1);

    let kinds: Vec<_> = query.choices.items.iter().map(|choice| choice.kind).collect();
    assert_eq!(kinds, ["clauses", "branch"]);
    assert_eq!(query.choices.items[0].next, Some(clause));
    assert_eq!(query.trail.items.last().unwrap(), "X");
}

#[test]
fn a_database_lists_its_own_clauses_and_other_objects_are_nothing() {
    let vm = run(&program(FAMILY, "true"));
    let database = state(&vm, "db", &LogicFolding::default());
    assert_eq!((database.query, database.clauses.total), (None, 4));
    let names: Vec<_> = database.blocks[0].cells.iter().map(|cell| &*cell.text).collect();
    assert_eq!(names, ["parent", "ann", "bob"]);
    assert_eq!(look(&vm).logic(id_of(&look(&vm), "logic"), &LogicFolding::default()), None);
}

#[test]
fn a_huge_query_is_folded_and_any_part_unfolds() {
    let clauses = "down(0) :- !. down(N) :- M is N - 1, (down(M) ; true), N > 0.";
    let vm = run(&program(clauses, "length(L, 50000), down(100000)"));
    let folded = state(&vm, "answers", &LogicFolding::default());
    assert!(format!("{folded:?}").len() < 40_000);
    let query = folded.query.unwrap();
    assert!(query.frame_count > 100_000 && query.choices.total == 100_000);

    let page = folded.blocks.iter().find(|block| block.kind == "page").unwrap();
    let far = page.address + 24 * 70_000;
    let (cells, last) = (vec![0, 7, far, u64::MAX], Some(u32::MAX));
    let (frames, choices) = (Some(5000), Some(0));
    let folding = LogicFolding {
        frames,
        choices,
        trail: last,
        pages: last,
        clauses: last,
        slot: last,
        cells,
    };
    let LogicState { query, blocks, .. } = state(&vm, "answers", &folding);
    assert!(query.unwrap().frames.iter().any(|frame| frame.number == 5000));
    assert!(blocks.iter().flat_map(|block| &block.cells).any(|cell| cell.address == far));
}

/// Control constructs, changes to the database, cyclic terms, blobs and errors.
#[test]
fn every_step_can_be_read_and_the_replay_shows_what_the_run_did() {
    let clauses = r#":- dynamic seen/1.
        note(X) :- assertz((seen(Y) :- Y = f(X, "a string that is too long for a cell"))).
        pick(X) :- member(X, [1, 2, 3]), \+ X = 1, (X > 2 -> ! ; true).
        risky(X) :- catch((pick(X), X > 2, throw(big(X))), big(Y), (write(Y), nl, X = Y))."#;
    let goals = [
        "pick(X), note(X), retract((seen(Y) :- B)), call(B), write(Y-_), fail",
        "risky(X), findall(A-B, append(A, B, [X, _]), All), print(All), copy_term(All, C)",
        "X = f(X, Y), Y is 7 ** 80, G = (pick(Z), Z > 2 ; true), G, length(L, 3), write(L)",
        "bagof(X-Y, (pick(X), between(1, X, Y)), L), maplist(write, L), atom_length(_, _)",
    ];
    for goal in goals {
        let source = program(clauses, goal);
        let mut vm = start(&script(&source));
        let has_failed = vm.finish().is_err();
        let (mut replay, mut output, mut read) = (Replay::new(script(&source)), Vec::new(), 0);
        for step in 1.. {
            let moment = seek(&mut replay, step);
            output.extend(replay.take_output().1.into_iter().flat_map(|(_, bytes)| bytes));
            if let Some(id) = moment.query {
                let state = replay.inspector().unwrap().logic(id, &LogicFolding::default());
                read += usize::from(!state.unwrap().query.unwrap().frames.is_empty());
            }
            if moment.state != MomentState::Paused {
                assert_eq!(moment.state == MomentState::Failed, has_failed, "{goal}");
                break;
            }
        }
        assert!(read > 10 && !output.is_empty(), "{goal}");
        assert_eq!(output, vm.host::<Recorder>().unwrap().output, "{goal}");
    }
}
