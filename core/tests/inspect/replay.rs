use ten::inspect::data::{EventKind, Graph, MomentState};
use ten::inspect::time::{Breakpoint, Channel, Reach, Until};

use crate::*;

const CALLS: &str = "def twice: [ n ] do
  def sum: n + n
for sum
def a: twice( 1 ), def b: twice( 2 )
def f: fiber[] do yield( twice( 3 ) ) for twice( 4 )
cont( f, {} )
cont( f, {} )
";

/// A generated program that also depends on its input, the clock and `rand`.
pub fn generated(seed: u64) -> String {
    let opening = "def try: [ closure ] do def run: fiber( closure ), cont( run, {} )
        for show( state( run ), input(), clock(), rand(), N )\n";
    opening.to_string() + &generate::program(seed)
}

/// A replay, with all that it has written.
struct Viewer(Replay, Vec<u8>);

impl Viewer {
    fn seek(&mut self, step: u64, fuel: u64) -> (Moment, Graph, Vec<u8>) {
        self.0.seek(step);
        let moment = arrive(&mut self.0, fuel);
        let (has_restarted, pieces) = self.0.take_output();
        if has_restarted {
            self.1.clear();
        }
        self.1.extend(pieces.into_iter().flat_map(|(_, bytes)| bytes));
        (moment, self.0.inspector().unwrap().graph(&query(100, 100)), self.1.clone())
    }
}

fn surveyed(script: &Script, limit: Option<Reach>) -> ten::inspect::data::Overview {
    let mut replay = Replay::new(script.clone());
    while replay.survey(limit, 500).unwrap() {}
    replay.overview().unwrap().clone()
}

/// The step and the line at which each of a row of journeys ends.
fn stops(source: &str, from: u64, until: &Until) -> Vec<(u64, u32)> {
    let (mut replay, mut stops, mut from) = (Replay::new(script(source)), Vec::new(), from);
    loop {
        replay.travel(from, until.clone());
        let moment = arrive(&mut replay, 3);
        let Some(next) = moment.next.filter(|_| moment.step != from) else { return stops };
        stops.push((moment.step, next.line));
        from = moment.step;
    }
}

fn lines(stops: Vec<(u64, u32)>) -> Vec<u32> {
    stops.into_iter().map(|(_, line)| line).collect()
}

pub fn breakpoint(source: &str, line: usize) -> Vec<Breakpoint> {
    let end = |line| source.split_inclusive('\n').take(line).map(str::len).sum::<usize>() as u32;
    vec![Breakpoint { file: "main.ten".into(), bytes: end(line - 1)..end(line) }]
}

#[test]
fn a_replay_ends_as_the_run_did_and_each_step_is_the_same_from_any_direction() {
    for seed in 0..30 {
        let script = script(&generated(seed));
        script.tape.supply("line\n".repeat(20).as_bytes(), false);
        let mut original = start(&script);
        original.finish().unwrap();

        let end = surveyed(&script, None).steps;
        let mut viewer = Viewer(Replay::new(script), Vec::new());
        let forward: Vec<_> = (1..=end).map(|step| viewer.seek(step, u64::MAX)).collect();
        let (moment, graph, output) = forward.last().unwrap();
        assert_eq!((moment.step, moment.state), (end, MomentState::Finished), "seed {seed}");
        assert_eq!(output, &original.host::<Recorder>().unwrap().output, "seed {seed}");
        // Closures may have been optimised away, but records and indexes keep even their names.
        let data = |graph: &Graph| {
            let is_data =
                |it: &&HeapObject| matches!(it.body, ObjectBody::Record(_) | ObjectBody::Index(_));
            graph.objects.iter().filter(is_data).cloned().collect::<Vec<_>>()
        };
        assert_eq!(data(graph), data(&look(&original).graph(&query(100, 100))), "seed {seed}");

        let mut random = fastrand::Rng::with_seed(seed);
        for _ in 0..12 {
            let (step, fuel) = (random.u64(1..=end + 2), random.u64(0..50));
            assert_eq!(viewer.seek(step, fuel), forward[step.min(end) as usize - 1], "seed {seed}");
        }
    }
}

#[test]
fn a_replay_that_is_ahead_records_for_the_run() {
    let script = script("show( clock(), ' ' ), show( input() ), show( clock(), clock() )");
    let mut replay = Replay::new(script.clone());
    let waiting = seek(&mut replay, 3);
    assert_eq!((waiting.step, waiting.state), (2, MomentState::WantsInput));
    script.tape.supply(b"typed\n", true);
    assert_eq!(arrive(&mut replay, 10).step, 3);
    seek(&mut replay, 4);

    let mut original = start(&script);
    original.finish().unwrap();
    let [(_, before), (Channel::Echo, echo), (_, after)] = &replay.take_output().1[..] else {
        panic!()
    };
    assert_eq!(echo, b"typed\n");
    assert_eq!(original.host::<Recorder>().unwrap().output, [&before[..], after].concat());
}

#[test]
fn a_replay_gets_the_seeds_of_its_run_and_ends_where_that_exits() {
    let script = script(
        r#"def ( math, system ): ( require"std:math", require"std:system" )
        math.seed( 5 ), def given: rand()
        math.seed(), show( rand() = given )
        math.seed(), show( rand() = given, rand() )
        cont( fiber( system.exit ), {} ), show( "not reached" )"#,
    );
    script.tape.pick_seed(5);
    let mut original = start(&script);
    original.finish().unwrap();
    let output = &original.host::<Recorder>().unwrap().output;
    assert!(output.starts_with(b"truefalse0."));
    let (moment, _, replayed) = Viewer(Replay::new(script), Vec::new()).seek(1000, 50);
    assert_eq!((moment.state, &replayed), (MomentState::Finished, output));
}

#[test]
fn over_and_out_leave_calls_and_fibers_alone() {
    assert_eq!(lines(stops(CALLS, 1, &Until::Over(vec![]))), [4, 4, 5, 6, 7]);
    assert_eq!(lines(stops(CALLS, 3, &Until::Out(vec![]))), [4]);
    // From inside the fiber, a yield leads back to the program.
    assert_eq!(lines(stops(CALLS, 10, &Until::Over(vec![]))), [7]);
    assert_eq!(lines(stops(CALLS, 1, &Until::Over(breakpoint(CALLS, 3))))[..3], [4, 3, 4]);
}

#[test]
fn a_breakpoint_pauses_each_time_that_its_line_is_come_to() {
    assert_eq!(stops(CALLS, 0, &Until::Breakpoint(breakpoint(CALLS, 1))), [(1, 1)]);
    assert_eq!(lines(stops(CALLS, 0, &Until::Breakpoint(breakpoint(CALLS, 2)))), [2; 4]);
    let source = "show( 1 ), show( 2 )\neach( irange( 0, 3 ), [ i ] i )";
    assert_eq!(stops(source, 0, &Until::Breakpoint(breakpoint(source, 1))).len(), 1);
    assert_eq!(stops(source, 0, &Until::Breakpoint(breakpoint(source, 2))).len(), 4);
}

#[test]
fn events_are_found_in_both_directions() {
    let source = "def r: { .a: 1 }\ndef r.b: 2\ndef r.b: udf\ndef r.c: 3\nsep( r )\ndef r.a: 4
        each( irange( 0, 9 ), [ i ] def r@i: i )\ncollect()\nshow( 1 )";
    let overview = surveyed(&script(source), None);
    assert_eq!(overview.events.iter().map(|it| it.kind).collect::<Vec<_>>(), EventKind::ALL);
    for kind in EventKind::ALL {
        let steps = |from, until| stops(source, from, &until).into_iter().map(|(step, _)| step);
        let marked: Vec<_> =
            overview.marks.iter().filter(|it| it.kind == kind).map(|it| it.step).collect();
        assert_eq!(steps(0, Until::NextEvent(vec![kind])).collect::<Vec<_>>(), marked);
        let back = steps(overview.steps, Until::PreviousEvent(vec![kind]));
        assert_eq!(back.rev().collect::<Vec<_>>(), [&[1], &marked[..]].concat());
    }
}

#[test]
fn many_events_are_counted_but_thinned() {
    let overview = surveyed(
        &script("each( irange( 0, 20_000 ), [ i ] do def r: sep{ 1 } for def r.x: 1 )"),
        None,
    );
    let separations = overview.events.iter().find(|it| it.kind == EventKind::Separation).unwrap();
    assert_eq!(separations.count, 20_000);
    assert!((100..1024).contains(&overview.marks.len()));
}

#[test]
fn an_endless_journey_can_be_halted_and_an_endless_run_surveyed_so_far() {
    let script = script("when again(): do show( 'x' ) for sig again: () in sig again: ()");
    let mut replay = Replay::new(script.clone());
    replay.seek(u64::MAX);
    assert!((0..10).all(|_| replay.advance(1000).unwrap().is_none()));
    replay.halt();
    assert_eq!(arrive(&mut replay, 1000).state, MomentState::Paused);

    let mut original = start(&script);
    original.run(5000);
    let written = original.host::<Recorder>().unwrap().output.len() as u64;
    let overview = surveyed(&script, Some(Reach::of(&original, written)));
    assert!(
        !overview.is_complete && (2 * written - 100..=2 * written + 2).contains(&overview.steps)
    );
}

#[test]
fn collecting_a_replay_is_undone_by_moving() {
    let mut replay = Replay::new(script("{ 1 }, { 2 }, show( 1 )"));
    seek(&mut replay, 2);
    assert_eq!(replay.collect().unwrap().objects, 2);
    seek(&mut replay, 3);
    assert_eq!(replay.inspector().unwrap().memory(0).collections, 0);
}

#[test]
fn steps_stay_in_the_program_while_a_built_in_module_runs() {
    let source = "def class: require\"std:class\"\ndef ftype: require\"std:ftype\"\nshow( 1 )\n";
    assert_eq!(surveyed(&script(source), None).steps, 4);
}
