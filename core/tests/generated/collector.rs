//! What a program prints must not depend on the collector.
//!
//! These programs make records whose keys are objects, drop them, and print what is left. Each is
//! run without collecting, and then collecting at random points and in other ways of running.

use fastrand::Rng;
use ten::{Options, Status, Unit, Vm};

use crate::{Recorder, seeds};

/// `chance()` stands for a call that may or may not collect.
const OPENING: &str = r#"def record: require"std:record"
def cells: require"std:cells"
def o: { "a", "b", "c", "d", { 1 }, { 2 }, "g", "h" }
def make: { [] {}, [] { .x: 1 }, [] record.merge( { .x: 1 }, { .y: 2 } ) }
def r: { make@0(), make@0(), make@1(), make@2() }
def fill: [ it, from, count, key, value ] each( irange( from, from + count ), [ i ]
  def it@( key( i ) ): if value: i else udf
)
def objects: [ it ] each( pairs( it ), [ key, value ]
  ( type( key ) = 'Str' |? type( key ) = 'Rec' ) &? show( key, "=", value, " " )
)
def checksum: [ text ] fold( bytes( text ), 0, [ sum, byte ] sum * 31 + byte )
"#;

const STATEMENTS: [&str; 24] = [
    "def ( %R )@( %O ): %N",
    "def ( %R )@( %O ): %N",
    "def ( %R )@( %O ): %N",
    "def ( %R )@( %O ): %N",
    "def ( %R )@( %O ): udf",
    "def ( %R )@( %O ): udf",
    "def ( %R )@( cat( %N ) ): 0",
    "def ( %R )@( sym( %N ) ): 1",
    "def %M@( %O ): 1",
    "def %M@( %O ): 1",
    "def %R: %M",
    "def %R: { ...%R }",
    "def %R: { @( %O ): 1, @( %O ): 2 }",
    "def %R: record.merge( { @( %O ): 1 }, { @( %O ): 2 } )",
    "def %R: record.merge( %R, %R )",
    "def %R: cells.unpack( cells.pack( %R ) )",
    "sep( %R )",
    "fill( %R, %N, %N, %K, true )",
    "fill( %R, 0, %N * 3, %K, false )",
    "fill( %M, %N, %N * 3, %K, true )",
    "fill( %R, 0, %N, [ i ] o@( i % 8 ), %N % 2 = 0 )",
    "objects( record.lock( %R ) )",
    "show( checksum( cells.pack( r ) ), N )",
    "each( rseq( r ), objects ), show( N )",
];

fn program(seed: u64) -> String {
    let (mut rng, mut text) = (Rng::with_seed(seed), OPENING.to_string());
    for _ in 0..60 {
        let mut pieces = rng.choice(STATEMENTS).unwrap().split('%');
        text += pieces.next().unwrap();
        for piece in pieces {
            text += &match &piece[..1] {
                "R" => format!("r@{}", rng.u32(0..4)),
                "M" => format!("( make@( {} )() )", rng.u32(0..3)),
                "O" => format!("o@{}", rng.u32(0..8)),
                "N" => rng.u32(0..120).to_string(),
                "K" => rng.choice(["sym", "[ i ] i", "[ i ] i * -7"]).unwrap().into(),
                other => format!("%{other}"),
            };
            text += &piece[1..];
        }
        text += "\nchance()\n";
    }
    text + "each( rseq( r ), objects ), show( checksum( cells.pack( r ) ) )\n"
}

/// The output when one `chance` in `odds` collects, and the host does too as often between slices.
fn output(program: &str, seed: u64, odds: u32, adjust: fn(&mut Options)) -> String {
    let (mut rng, mut options) = (Rng::with_seed(seed), Options::default());
    adjust(&mut options);
    let mut text = String::new();
    for piece in program.split("chance()") {
        text += piece;
        text += if rng.u32(0..odds) == 0 { "collect()" } else { "nil" };
    }
    let mut vm = Vm::new(Recorder::default(), options).unwrap();
    vm.start("generated", text.as_bytes(), Unit::Script).unwrap();
    loop {
        match vm.run(rng.u64(0..2000)) {
            Status::Finished => break,
            Status::OutOfFuel if rng.u32(0..odds) == 0 => vm.collect(),
            Status::OutOfFuel => {}
            other => panic!("seed {seed}: {other:?}\n{text}"),
        }
    }
    String::from_utf8_lossy(&vm.host::<Recorder>().unwrap().0).into()
}

#[test]
fn collecting_at_random_points_changes_no_output() {
    for seed in seeds(60) {
        let program = program(seed);
        let expected = output(&program, seed, u32::MAX, |_| {});
        let others = [
            output(&program, seed, 1, |_| {}),
            output(&program, seed, 4, |options| options.optimize = false),
            output(&program, seed, 10, |options| options.steps = true),
        ];
        for other in others {
            assert!(other == expected, "seed {seed}:\n{program}\n{expected}\n{other}");
        }
    }
}
