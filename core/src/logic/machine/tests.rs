//! The layouts that the manual promises, and the ports of a watched query.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Alternative, Binding, Progress, Query};
use crate::logic::text::Reader;
use crate::logic::{Consultation, Database, new_database};

fn start(program: &str, goal: &str) -> Query {
    let database = Rc::new(RefCell::new(new_database()));
    let mut consultation = Consultation::new(database.clone(), program.into());
    while let Progress::Paused = consultation.run(usize::MAX).0 {}
    let term = {
        let Database { symbols, syntax, .. } = &mut *database.borrow_mut();
        Reader::new(goal, 0, symbols, syntax).and_then(Reader::whole).ok().unwrap()
    };
    Query::new(&database, term, goal.into()).ok().unwrap()
}

fn first_answer(mut query: Query) -> Query {
    loop {
        match query.run(usize::MAX).0 {
            Progress::Paused => {}
            Progress::Answer(_) => return query,
            _ => panic!("it has no answer"),
        }
    }
}

fn ports(program: &str, goal: &str) -> String {
    let (mut query, mut lines) = (start(program, goal), Vec::new());
    query.watch = Some(Box::default());
    let list = |mark: &str, bindings: &[Binding]| -> String {
        bindings.iter().map(|it| format!(" {mark}{}={}", it.variable, it.value)).collect()
    };
    loop {
        match (query.run(usize::MAX).0, &query.watch.as_ref().unwrap().event) {
            (Progress::Paused, Some(event)) => {
                let changes = list("+", &event.bound) + &list("-", &event.undone);
                lines.push(format!("{} {:?} {}{changes}", event.depth, event.port, event.goal));
            }
            (Progress::Paused, None) => {}
            (Progress::Answer(_), _) => lines.push("answer".into()),
            _ => return lines.join(" | "),
        }
    }
}

#[test]
fn a_clause_that_is_alone_in_matching_leaves_no_choice() {
    let program = "p(a). p(b). p(f(1)). p(1).";
    assert!(first_answer(start(program, "p(a), p(f(_)), call((p(b), p(1)))")).choices.is_empty());
    assert_eq!(first_answer(start(program, "p(_)")).choices.len(), 1);
}

#[test]
fn calls_leave_barriers_and_catchers_while_choices_remain() {
    let query = first_answer(start("p(1). p(2).", "catch((p(_), true), _, true)"));
    let alternatives: Vec<_> = query.choices.iter().map(|choice| choice.alternative).collect();
    use Alternative::{Barrier, Catcher, Clauses};
    assert!(matches!(alternatives[..], [Catcher, Barrier, Clauses { .. }]));
}

#[test]
fn a_last_call_takes_its_callers_frame() {
    let program = "count(0, _). count(N, X) :- N > 0, M is N - 1, count(M, X).";
    assert_eq!(first_answer(start(program, "count(1000, X)")).frames.len(), 1);
}

#[test]
fn only_slots_older_than_the_newest_choice_are_trailed() {
    let query = first_answer(start("p(X) :- Y = 1, X = Y. p(_).", "A = 1, p(B)"));
    assert_eq!(query.trail, [1]);
}

#[test]
fn backtracking_gives_pages_back() {
    assert_eq!(first_answer(start("", "length(L, 1000)")).heap.pages.len(), 1);
    assert!(first_answer(start("", "length(L, 1000), fail ; true")).heap.pages.is_empty());
}

#[test]
fn watching_changes_no_layout() {
    let program = "loop(0, _). loop(N, _) :- N > 0, M is N - 1, copy_term(f(_), T), loop(M, T).";
    let layout = |is_watched: bool| {
        let mut query = start(program, "member(X, [1, 2]), loop(30000, X)");
        query.watch = is_watched.then(Box::default);
        let query = first_answer(query);
        (query.frames.len(), query.slots.len(), query.trail.clone(), query.heap.pages.len())
    };
    assert_eq!(layout(true), layout(false));
}

#[test]
fn ports_follow_backtracking() {
    let expected = "1 Call q(A) | 1 Match q(A) +X_1=A | 2 Call p(A) | 2 Match p(1) +A=1 | \
        2 Exit p(1) | 2 Call 1>1 | 2 Fail 1>1 | 2 Redo p(A) -A=1 | 2 Match p(2) +A=2 | \
        2 Exit p(2) | 2 Call 2>1 | 2 Exit 2>1 | 2 Call ! | 2 Exit ! | 1 Exit q(2) | answer";
    assert_eq!(ports("p(1). p(2). q(X) :- p(X), X > 1, !.", "q(A)"), expected);
}

#[test]
fn ports_follow_branches_and_balls() {
    let expected = "1 Call catch(s(A),up,true) | 2 Call s(A) | 2 Match s(A) +X_2=A | \
        3 Call A=1 | 3 Exit 1=1 +A=1 | 2 Exit s(1) | 1 Exit catch(s(1),up,true) | answer | \
        3 Redo A=1;throw(up) -A=1 | 3 Call throw(up) | 3 Throw throw(up) | \
        2 Call true | 2 Exit true | 1 Exit catch(s(A),up,true) | answer";
    assert_eq!(ports("s(X) :- ( X = 1 ; throw(up) ).", "catch(s(A), up, true)"), expected);
}

#[test]
fn ports_follow_tests_and_built_in_choices() {
    let expected = "1 Call 1>2 | 1 Fail 1>2 | 1 Call between(1,2,B) | \
        1 Exit between(1,2,1) +B=1 | answer | 1 Redo between(1,2,B) -B=1 | \
        1 Exit between(1,2,2) +B=2 | answer";
    assert_eq!(ports("", "1 > 2 -> true ; between(1, 2, B)"), expected);
}
