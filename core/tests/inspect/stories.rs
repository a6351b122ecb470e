use ten::inspect::data::{Change, MomentState};

use crate::*;

/// The story of each step after the first.
fn check(source: &str, expected: &[&str]) {
    let (mut replay, mut stories) = (Replay::new(script(source)), Vec::new());
    for step in 2.. {
        let moment = seek(&mut replay, step);
        stories.push(moment.story);
        if moment.state != MomentState::Paused {
            break;
        }
    }
    assert_eq!(stories, expected);
}

#[test]
fn a_record_goes_through_its_life() {
    check(
        "def r: { .a: 1 }, def r.b: 'x', set r.a: 2, def r.b: udf, def r.c: r, sep( r ), def r.d: 1",
        &[
            "Made record 1 on index 1. `r` is now record 1.",
            "`.b` took slot 1 of the shared index 1; new records will have room for it. \
             The value array of record 1 grew from 1 slot to 2. `.b` of record 1 is now `'x'`.",
            "`.a` of record 1 went from `1` to `2`.",
            "Removed `.b` from record 1, leaving slot 1 empty.",
            "`.c` recycled slot 1 of index 1, as no record had `.b` any more. `.c` of record 1 is now record 1.",
            "`sep` marked record 1; its next `def` will give it an index of its own.",
            "Marked by `sep`, record 1 left index 1 for index 2, which has only its own keys. \
             `.d` took slot 2 of index 2. The value array of record 1 grew from 2 slots to 3. \
             The program has finished.",
        ],
    );
}

#[test]
fn calls_captures_output_and_failure() {
    check(
        "def counter: [ n ] [] set n: n + 1, def next: counter( 5 ), next(), if true: show( 'a`b', N ) else 0, 1 / 0",
        &[
            "`counter` is now a closure.",
            "Called `counter` with `n` as `5`.",
            "Returned from `counter`. `next` is now a closure.",
            "Called a closure.",
            "Returned from a closure. `n` went from `5` to `6`.",
            "Evaluated `true`.",
            "Showed `a'b`.",
            "It failed: `Division by zero`.",
        ],
    );
}

#[test]
fn what_a_step_frees_is_not_looked_at() {
    let mut script = script("def r: { .a: cat( 'old' ) }, def r{ .a, .b... }: { cat( 'new' ) }");
    script.options.stress = true;
    let mut replay = Replay::new(script);
    assert!(seek(&mut replay, 3).story.contains("`.a` of record 1 is now `\"new\"`."));
}

#[test]
fn changes_name_the_slots_and_the_variables() {
    let mut replay = Replay::new(script(POINTS));
    let change = |object, slot| Change { object: Some(object), slot, variable: None, depth: None };
    let changes = seek(&mut replay, 7).changes;
    let inspector = replay.inspector().unwrap();
    let (b, index) = (id_of(&inspector, "b"), record(&inspector, "b").index);
    assert_eq!(changes, [change(index, Some(2)), change(b, None), change(b, Some(2))]);

    let variable = Change { object: None, slot: None, variable: Some("b".into()), depth: Some(0) };
    assert_eq!(seek(&mut replay, 6).changes, [change(b, None), variable]);
}

#[test]
fn an_empty_program_has_only_an_end() {
    let moment = seek(&mut Replay::new(script("")), 5);
    assert_eq!((moment.step, moment.state), (1, MomentState::Finished));
}

#[test]
fn a_wrap_is_told_in_its_own_step() {
    let wrapped = |sum: &str, result: i32| {
        format!("`{sum}` does not fit in an Int, and wrapped round to `{result}`.")
    };
    check(
        "def n: 2147483647, 1 + n, n - 1, n * n, dec( n ) * 2.0, 3 ^ 21, -( -n - 1 ), -n",
        &[
            "`n` is now `2147483647`.",
            &wrapped("1 + 2147483647", i32::MIN),
            "Evaluated `n - 1`.",
            &wrapped("2147483647 * 2147483647", 1),
            "Evaluated `dec( n ) * 2.0`.",
            &wrapped("3 ^ 21", 1870418611),
            &wrapped("-2147483648 * -1", i32::MIN),
            "The program has finished.",
        ],
    );
}

#[test]
fn a_drawing_is_told() {
    let mut replay = Replay::new(script("require\"std:draw\".circle( 1, 2, 3 ), 0"));
    assert!(seek(&mut replay, 2).story.contains("Drew a circle."));
}
