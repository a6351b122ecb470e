//! What `std:logic` promises of memory, of Stop and of its values. SWI-Prolog judges its answers,
//! in `tests/judge/`.

#![cfg(feature = "logic")]

#[allow(dead_code)]
mod machine;

use machine::{buffers, machine, run, stressed};
use ten::{Status, Unit, Vm};

const PROLOGUE: &str = r#"
def logic: require"std:logic"
def db: logic.database"|
  count(0) :- !.
  count(N) :- M is N - 1, count(M).
  deep(N) :- M is N + 1, deep(M), true.
  shared(0, X, X) :- !.
  shared(N, X, Y) :- M is N - 1, shared(M, X + X, Y).
  nested(0, X, X) :- !.
  nested(N, X, Y) :- M is N - 1, nested(M, f(X, 1), Y).
  ring(N, Ring) :- findall(x, between(1, N, _), Ring, Ring).
|"
def ask: [ goal ] logic.solve( db, goal )()
"#;

fn prepared(max_heap: usize) -> Vm {
    let mut vm = machine(|options| options.max_heap = max_heap);
    assert_eq!(run(&mut vm, PROLOGUE), "");
    vm
}

fn script(clauses: &str, goal: &str) -> String {
    format!("logic.consult( db, \"|{clauses} |\" ), assert( ask\"|({goal}) |\", \"It failed\" )")
}

/// What the goal writes, followed by any error.
fn prove(vm: &mut Vm, clauses: &str, goal: &str) -> String {
    run(vm, &script(clauses, goal))
}

#[test]
fn last_calls_reuse_their_frames() {
    // This heap is too small for the collector to be of any help.
    let mut vm = prepared(1 << 20);
    assert_eq!(prove(&mut vm, "", "count(10000000)"), "");
}

#[test]
fn loops_that_only_go_forwards_take_constant_memory() {
    for step in [
        "( N mod 2 =:= 0 -> Next = State ; Next = other )",
        "( member(X, [1, 2]), X > 1 -> Next = X ; true )",
        "call(succ, N, Next)",
        "call((Next = s(N), true ; fail)), !",
        "catch(Next = s(N, _), _, true)",
        "Next = [N, f(N)]",
        "Next is N * 100000000000000000000",
        "copy_term(f(_, N), Next)",
        "findall(X, member(X, [N, \"a string that needs a buffer\"]), Next)",
        "retractall(note(_)), assertz(note(f(N, _))), note(Next)",
    ] {
        let clauses =
            format!("turn(N, State) :- N > 0, !, {step}, M is N - 1, turn(M, Next). turn(0, _).");
        assert_eq!(prove(&mut prepared(4 << 20), &clauses, "turn(100000, start)"), "", "{step}");
    }
}

#[test]
fn what_no_later_goal_mentions_is_freed() {
    let clauses =
        "queue(0, _) :- !. queue(N, [_|Front]-[N|Back]) :- M is N - 1, queue(M, Front-Back).
        list(0, []) :- !. list(N, [N|Rest]) :- M is N - 1, list(M, Rest).
        main :- queue(300000, [a|Back]-Back), list(300000, List), List = _, fail.
        main :- queue(300000, [a|Back]-Back), list(300000, _), write(done).";
    let without_last = clauses.replace("List = _, ", "");
    let goal = "main, list(300000, _), aggregate_all(count, between(1, 300000, _), N), write(N)";
    assert_eq!(prove(&mut prepared(8 << 20), &without_last, goal), "done300000");
    assert!(prove(&mut prepared(8 << 20), clauses, "main").contains("Out of memory"));
}

#[test]
fn collections_keep_choices_bindings_and_retracted_clauses() {
    let clauses = r#"
        :- dynamic(kept/1).
        kept(f("a string that needs a buffer", 100000000000000000000, _)).
        litter(0, _) :- !.
        litter(N, _) :- M is N - 1, copy_term(g(N, _), Term), litter(M, Term).
        main :-
            retract(kept(f(Text, Big, Late))), Pair = Early-Late, length(Open, 2),
            member(Early, [1, 2]), litter(30000, _), Open = [Early|_], between(3, 4, Late),
            catch((litter(30000, _), throw(Pair)), Ball, true), Open = [First, Big],
            format("~w ~w ~s ~w~n", [Ball, First, Text, Big]), Pair == 2-4."#;
    let line = |early, late| {
        format!("{early}-{late} {early} a string that needs a buffer 100000000000000000000\n")
    };
    let expected = [line(1, 3), line(1, 4), line(2, 3), line(2, 4)].concat();
    assert_eq!(prove(&mut prepared(1 << 30), clauses, "main"), expected);
}

#[test]
fn runaway_memory_is_an_ordinary_error() {
    let mut vm = prepared(16 << 20);
    for goal in [
        "deep(0)",
        "nested(-1, a, _)",
        "findall(x, repeat, _)",
        "length(_, 4000000000)",
        "functor(_, f, 100000000)",
        "shared(60, a, X), copy_term(X, _)",
        "shared(60, a, X), write(X)",
        "shared(60, a, _Answer)",
    ] {
        let message = "Error: Out of memory: the heap limit of 16 MiB is reached";
        assert_eq!(prove(&mut vm, "", goal), message, "{goal}");
    }
    let goal = "catch(deep(0), error(Kind, _), true), write(Kind), count(100000)";
    assert_eq!(prove(&mut vm, "", goal), "resource_error(memory)");
    assert!(prove(&mut vm, "", "repeat, assertz(more(x)), fail").contains("Out of memory"));
}

#[test]
fn cyclic_terms_end() {
    let mut vm = prepared(64 << 20);
    let goal = "\\+ \\+ (ring(7, A), ring(11, B), A = B, A == B, X = f(X, 1), Y = f(Y, 2), X \\= Y, \
        compare(_, X, Y), msort([A, B], _), \\+ is_list(A), \\+ acyclic_term(X))";
    assert_eq!(prove(&mut vm, "", goal), "");
    for goal in ["true", "write(X)", "assertz(p(X))", "_ is X", "throw(X)", "G = (G, a), G"] {
        let message = prove(&mut vm, "", &format!("X = X + 1, {goal}"));
        assert!(message.ends_with("a term contains itself"), "{goal}: {message}");
    }
    assert!(prove(&mut vm, "", "ring(3, X), length(X, _)").starts_with("Error: Prolog error"));
}

#[test]
fn long_and_deep_terms_need_no_host_stack() {
    let mut vm = prepared(1 << 30);
    let goal = "\\+ \\+ (numlist(1, 1000000, L), length(M, 1000000), M = L, copy_term(M, C), C == L, \
        write(C), nested(200000, a, D), assertz(tall(D)), tall(E), E = D, term_to_atom(D, A), \
        term_to_atom(F, A), F == D)";
    assert_eq!(prove(&mut vm, "", goal).len(), 6_888_897);
    let round_trip = r#"
        def ( long, deep ): ( {}, { 1 } )
        each( irange( 0, 1000000 ), [ n ] def long@n: n )
        each( irange( 0, 200000 ), [ n ] set deep: { deep } )
        def answer: logic.solve( db, "Copy = Long, Deep = [[Inner]]", { .Long: long, .Deep: deep } )()
        show( answer.Copy@999999, " ", type( answer.Inner@0@0 ) )"#;
    assert_eq!(run(&mut vm, round_trip), "999999 Rec");
}

/// Runs a script in slices, and returns how many it took, up to `most`.
fn slices(vm: &mut Vm, script: &str, most: usize) -> usize {
    vm.start("job", script.as_bytes(), Unit::GlobalScript).unwrap();
    let count = (0..most).take_while(|_| matches!(vm.run(50_000), Status::OutOfFuel)).count();
    vm.stop();
    count
}

#[test]
fn endless_work_can_be_stopped() {
    let mut vm = prepared(1 << 30);
    for (clauses, goal) in [
        ("", "repeat, fail"),
        (":- repeat, fail.", "true"),
        ("", "G = call(G), G"),
        ("", "ring(10007, A), ring(10009, B), A = B"),
        ("", "ring(10007, A), ring(10009, B), A \\= B"),
        ("same(X, X).", "ring(10007, A), ring(10009, B), same(A, B)"),
        ("", "ring(10007, A), ring(10009, B), sort([A, B], _)"),
        ("", "shared(60, 1, X), _ is X"),
        ("", "shared(60, _, X), ground(X)"),
        ("", "shared(60, 3 ** 20000 // 7 ** 5000, X), X > 0"),
    ] {
        assert_eq!(slices(&mut vm, &script(clauses, goal), 40), 40, "{goal}");
        assert_eq!(prove(&mut vm, "", "write(ok)"), "ok");
    }
    let message = prove(&mut vm, "", "_ is 7 ** (7 ** 20)");
    assert_eq!(message, "Error: Prolog error in is/2: an integer is too large");
}

#[test]
fn the_first_argument_finds_a_fact_at_once() {
    let mut vm = prepared(1 << 30);
    let fill = "forall(between(1, 100000, N), assertz(fact(N, 0)))";
    assert_eq!(prove(&mut vm, "", fill), "");
    // The first `fact` keeps a cursor open all the while. Each miss would be a unit of work.
    let churn = "fact(_, _), forall(between(1, 100000, N), \
        (retract(fact(N, V)), W is V + 1, asserta(fact(N, W)), fact(N, 1))), !, write(done)";
    assert!(slices(&mut vm, &script("", churn), 1000) < 1000);
    assert_eq!(buffers(&mut vm).output, b"done");
}

#[test]
fn a_compound_a_list_or_a_string_finds_its_fact_at_once() {
    let mut vm = prepared(1 << 30);
    let clauses = r#":- dynamic(seen/1).
        seen(s(_, none)). seen("12").
        key(N, s(N, x)). key(N, [a, b, N]). key(N, Chars) :- number_chars(N, Chars).
        visit(Key) :- ( seen(Key) -> write(Key) ; assertz(seen(Key)) )."#;
    let goal = r#"forall((between(1, 20000, N), key(N, Key)), visit(Key)),
        visit("19999"), visit(s(7, x)), visit(s(0, none)), retract(seen([a, b, 5])), visit([a, b, 5])"#;
    assert!(slices(&mut vm, &script(clauses, goal), 1000) < 1000);
    assert_eq!(buffers(&mut vm).output, b"[1,2][1,9,9,9,9]s(7,x)s(0,none)");
}

#[test]
fn a_syntax_error_adds_nothing() {
    let mut vm = prepared(1 << 30);
    let text = ":- op(700, xfx, is_in), write(ran).\nnew(a is_in b).\n  bad(é é).";
    let message = "Error: Prolog syntax error at line 3, column 9: expected an operator, a comma or ')', at `é).`";
    assert_eq!(prove(&mut vm, text, "true"), message);
    assert_eq!(prove(&mut vm, "", "\\+ current_op(_, _, is_in), \\+ current_predicate(new/1)"), "");
}

#[test]
fn directives_and_clauses_that_go_wrong_give_warnings() {
    let text =
        ":- initialization(last).\n:- fail.\n:- unknown.\natom(x).\np :- 1.\nlast :- write(end).";
    let expected = "Prolog warning at line 2: the directive failed
Prolog warning at line 3: there is no predicate unknown/0
Prolog warning at line 4: atom/1 is built in, so this clause is left out
Prolog warning at line 5: 1 is not a goal or a clause's head
end";
    assert_eq!(prove(&mut prepared(1 << 30), text, "true"), expected);
}

#[test]
fn interleaved_queries_keep_their_own_view() {
    let mut vm = stressed();
    let script = r#"
        logic.consult( db, ":- dynamic(n/1). n(1). n(f(2)). n(3)." )
        def first: logic.solve( db, "n(X)" )
        show( first().X )
        ask"retractall(n(_)), assertz(n(4))"
        def second: logic.solve( db, "n(X)" )
        show( first().X, second().X, first().X, first(), second(), second() )"#;
    assert_eq!(run(&mut vm, &[PROLOGUE, script].concat()), "1{ 2, .tag: 'f' }43nilnilnil");
}

#[test]
fn values_become_terms_and_back() {
    let mut vm = stressed();
    run(&mut vm, PROLOGUE);
    let through = |vm: &mut Vm, value: &str| {
        run(vm, &format!(r#"show( logic.solve( db, "write(X)", {{ .X: {value} }} )().X )"#))
    };
    let value = r#"{ 1, -2.5, 'a b', "é", {}, { .tag: 'f', { true } } }"#;
    let shown =
        r#"[1,-2.5,a b,[é],[],f([true])]{ 1, -2.5, 'a b', "é", {}, { { 'true' }, .tag: 'f' } }"#;
    assert_eq!(through(&mut vm, value), shown);
    for value in ["show", "{ .x: 1 }", "{ @1: 1 }", "{ 1, .tag: 2 }"] {
        assert!(through(&mut vm, value).contains("cannot be a Prolog term"), "{value}");
    }
    let cycle = "do def r: { 1, {} }, def (r@1)@0: r for r";
    assert!(through(&mut vm, cycle).contains("contains itself"));
    let shown = run(&mut vm, r#"show( ask"|A = [a| "bc"], B = [1, 2|x], C = _, D is 1 << 31 |" )"#);
    assert_eq!(shown.matches("'.'").count(), 2, "{shown}");
    assert!(shown.contains(".A: { 'a', 'b', 'c' }") && shown.contains(r#".D: "2147483648""#));
    assert!(!shown.contains(".C"), "{shown}");
}
