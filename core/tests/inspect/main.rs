//! The inspector's answers, and replay.

#[path = "../generated/generate.rs"]
mod generate;

mod asking;
mod bytes;
mod checkpoints;
mod graph;
mod index;
#[cfg(feature = "logic")]
mod logic;
mod memory;
mod replay;
mod scale;
mod stories;
mod why;

use std::rc::Rc;

use ten::inspect::data::{HeapObject, Moment, ObjectBody, ObjectId, RecordBody};
use ten::inspect::time::{Playhead, Replay, Script, Tape};
use ten::inspect::{GraphQuery, Inspector, Window};
use ten::{Host, Input, Options, Stream, Vm};

const POINTS: &str = "def point: [ x, y ] { .x: x, .y: y }
def a: point( 1, 2 )
def b: point( 3, 4 )
def b.z: 5
def c: point( 6, 7 )
";

/// Has an object of each kind that a variable can lead to.
const MENAGERIE: &str = r#"def record: require"std:record", def types: require"std:types"
def count: 0
def bump: [] set count: count + 1
def open: { .name: "text of some length", .sym: 'sym', .dec: -1.5, .yes: true, .none: nil, .ptr: NULL }
def open.later: 1
def empty: {}
def locked: record.lock( open )
def pair: types.make{ .name: 'pair', .fields: { { 'left', .kind: 'i16' }, 'right' } }
def instance: types.constructor( pair )( 1, 2 )
def paused: fiber[] do def inner: { 1 }, yield( 1 ) for inner
cont( paused, {} )
def range: irange( 0, 3 )
def big: {}, each( irange( 0, 300 ), [ i ] def big@i: i ), def big.last: { .key: bump }
def keyed: { @{ .only: 'a key' }: 1 }
"#;

/// The host of an ordinary run that is being recorded.
struct Recorder {
    playhead: Playhead,
    output: Vec<u8>,
}

impl Host for Recorder {
    fn write(&mut self, _: Stream, bytes: &[u8]) {
        self.output.extend(bytes);
    }

    fn read_line(&mut self) -> Input {
        self.playhead.read_line()
    }

    fn clock(&mut self) -> f64 {
        self.playhead.clock()
    }

    fn seed(&mut self) -> u64 {
        self.playhead.seed()
    }
}

/// Its clock never gives the same reading more than twice.
fn script(source: &str) -> Script {
    let mut readings = 0;
    let tape = Tape::new(move || {
        readings += 1;
        f64::from(readings / 2)
    });
    let (name, source) = ("main.ten".into(), source.as_bytes().into());
    Script { name, source, options: Options::default(), tape, prepare: Rc::new(|_| Ok(())) }
}

fn start(script: &Script) -> Vm {
    let host = Recorder { playhead: script.tape.playhead(), output: Vec::new() };
    let mut vm = Vm::new(host, script.options.clone()).unwrap();
    script.start(&mut vm).unwrap();
    vm
}

fn run(source: &str) -> Vm {
    let mut vm = start(&script(source));
    vm.finish().unwrap();
    vm
}

fn look(vm: &Vm) -> Inspector<'_> {
    Inspector::new(vm).unwrap()
}

fn query(budget: u32, rows: u32) -> GraphQuery {
    GraphQuery { budget, rows, closures: true, prelude: false, unfold: Vec::new() }
}

/// The object in a top-level variable.
fn id_of(inspector: &Inspector, name: &str) -> ObjectId {
    let variables = inspector.graph(&query(0, 1000)).frames.remove(0).variables.items;
    variables.into_iter().find(|variable| variable.name == name).unwrap().value.id.unwrap()
}

fn object(inspector: &Inspector, name: &str) -> HeapObject {
    inspector.object(id_of(inspector, name), Window::first(100)).unwrap()
}

fn record(inspector: &Inspector, name: &str) -> RecordBody {
    match object(inspector, name).body {
        ObjectBody::Record(record) => record,
        other => panic!("{other:?}"),
    }
}

fn arrive(replay: &mut Replay, fuel: u64) -> Moment {
    loop {
        if let Some(moment) = replay.advance(fuel).unwrap() {
            return moment;
        }
    }
}

fn seek(replay: &mut Replay, step: u64) -> Moment {
    replay.seek(step);
    arrive(replay, 1000)
}
