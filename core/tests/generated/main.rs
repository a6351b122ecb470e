//! Generated programs must print what a plain tree-walking interpreter says that they print,
//! however they are compiled and however their run is sliced.
//!
//! `TEN_SEEDS=FIRST..END` tries other programs than the usual ones.

mod collector;
mod format;
mod generate;
mod reference;
mod value;

use std::fs;
use std::ops::Range;
use std::process::Command;

use ten::{Host, Options, Status, Stream, Unit, Vm};

const TRY: &str = "def try: [ closure ] do def run: fiber( closure ), cont( run, {} ) \
    for state( run ) = 'failed' &? show( '!', errval( run ), N )\n";

const END: &str = "<end of program>";

#[derive(Default)]
struct Recorder(Vec<u8>);

impl Host for Recorder {
    fn write(&mut self, _: Stream, bytes: &[u8]) {
        self.0.extend(bytes);
    }
}

fn seeds(usual: u64) -> Range<u64> {
    let Ok(range) = std::env::var("TEN_SEEDS") else { return 0..usual };
    let (first, end) = range.split_once("..").expect("TEN_SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

/// With `collects`, the host collects each time that the run pauses.
fn check(seeds: Range<u64>, unit: Unit, fuel: u64, collects: bool, adjust: fn(&mut Options)) {
    for seed in seeds {
        let program = generate::program(seed);
        let mut options = Options::default();
        adjust(&mut options);
        let mut vm = Vm::new(Recorder::default(), options).unwrap();
        vm.start("generated", format!("{TRY}{program}").as_bytes(), unit).unwrap();
        vm.pause_at_step(0);
        loop {
            match vm.run(fuel) {
                Status::Finished => break,
                Status::OutOfFuel | Status::AtStep if collects => vm.collect(),
                Status::OutOfFuel | Status::AtStep => {}
                other => panic!("seed {seed}: {other:?}\n{program}"),
            }
        }
        compare(seed, &program, &String::from_utf8_lossy(&vm.host::<Recorder>().unwrap().0));
    }
}

fn compare(seed: u64, program: &str, output: &str) {
    let expected = reference::run(program);
    let cases = program.lines().filter(|line| line.starts_with("try"));
    for ((got, expected), case) in output.lines().zip(expected.lines()).zip(cases) {
        assert_eq!(got, expected, "seed {seed}: {case}");
    }
    assert_eq!(output, expected, "seed {seed}");
}

#[test]
fn optimised() {
    check(seeds(1000), Unit::Script, u64::MAX, false, |_| {});
}

#[test]
fn not_optimised() {
    check(seeds(300), Unit::Script, u64::MAX, false, |options| options.optimize = false);
}

#[test]
fn as_a_replay_compiles_them() {
    check(seeds(200), Unit::Script, u64::MAX, false, |options| {
        (options.steps, options.optimize) = (true, false)
    });
}

#[test]
fn in_global_scope() {
    check(seeds(200), Unit::GlobalScript, u64::MAX, false, |_| {});
}

#[test]
fn in_slices_of_any_size() {
    for fuel in [0, 1, 2, 7, 100] {
        check(seeds(60), Unit::Script, fuel, false, |options| options.open_top_level = true);
    }
}

#[test]
fn collecting_at_every_allocation_and_pause() {
    check(seeds(25), Unit::Script, 0, true, |options| options.stress = true);
}

#[test]
fn collecting_at_every_step() {
    check(seeds(10), Unit::Script, u64::MAX, true, |options| {
        (options.steps, options.stress) = (true, true)
    });
}

#[test]
#[ignore = "needs the Wasm module: ./dev test wasm"]
fn on_wasm() {
    check_on_wasm(seeds(500), "--jit=hot");
}

#[test]
#[ignore = "needs the Wasm module: ./dev test wasm"]
fn compiled_to_wasm() {
    // One machine makes only so many modules.
    let seeds = seeds(100);
    for first in seeds.clone().step_by(25) {
        check_on_wasm(first..seeds.end.min(first + 25), "--jit=always");
    }
}

fn check_on_wasm(seeds: Range<u64>, jit: &str) {
    // Starting Node takes longer than any of the programs, so one script runs them all as modules.
    let folder = tempfile::tempdir().unwrap();
    let mut script = String::new();
    for seed in seeds.clone() {
        let module = format!("{TRY}{}", generate::program(seed));
        fs::write(folder.path().join(format!("seed{seed}.ten")), module).unwrap();
        script += &format!("import\"pro:seed{seed}\", show\"{END}\"\n");
    }
    fs::write(folder.path().join("main.ten"), script).unwrap();

    let run = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../dev"))
        .args(["wasm", jit])
        .arg(folder.path().join("main.ten"))
        .output()
        .unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    let output = String::from_utf8_lossy(&run.stdout);
    let mut outputs = output.split_terminator(END);
    for seed in seeds {
        compare(seed, &generate::program(seed), outputs.next().unwrap());
    }
}

#[test]
fn the_programs_both_succeed_and_fail() {
    let output: String = (0..100).map(|seed| reference::run(&generate::program(seed))).collect();
    let failures = output.lines().filter(|line| line.contains('!')).count();
    assert!((200..900).contains(&failures), "{failures} of 1200 cases fail");
}
