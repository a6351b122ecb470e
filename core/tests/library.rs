//! What the library promises beyond the cases in `tests/conformance/library`.

use ten::{Host, Options, Status, Stream, Unit, Vm};

const MODULES: [&str; 7] = ["math", "text", "array", "iter", "json", "record", "system"];

/// Its seeds count up from 41.
#[derive(Default)]
struct Counting(u64);

impl Host for Counting {
    fn write(&mut self, _: Stream, _: &[u8]) {}

    fn seed(&mut self) -> u64 {
        self.0 += 1;
        40 + self.0
    }
}

/// A machine with every module of the library as a global.
fn machine(adjust: impl FnOnce(&mut Options)) -> Vm {
    let mut options = Options::default();
    adjust(&mut options);
    let mut vm = Vm::new(Counting::default(), options).unwrap();
    for name in MODULES {
        run(&mut vm, &format!("def {name}: require\"std:{name}\"")).unwrap();
    }
    vm
}

/// The script's variables stay as globals.
fn run(vm: &mut Vm, script: &str) -> Result<(), String> {
    vm.execute("test", script.as_bytes(), Unit::GlobalScript).map_err(|error| error.to_string())
}

/// How often a script hands control back, on so much fuel at a time. Each of its first pauses collects.
fn pauses(vm: &mut Vm, script: &str, fuel: u64) -> usize {
    vm.start("job", script.as_bytes(), Unit::Script).unwrap();
    for pauses in 0.. {
        match vm.run(fuel) {
            Status::OutOfFuel if pauses < 12 => vm.collect(),
            Status::OutOfFuel => {}
            Status::Finished => return pauses,
            outcome => panic!("{script}: {outcome:?}"),
        }
    }
    unreachable!()
}

#[test]
fn long_work_pauses_and_outlives_collections() {
    let mut vm = machine(|_| {});
    let data = r#"
        def ( long, same ): ( text.repeat( "é", 300000 ), text.repeat( "é", 300000 ) )
        def ( blank, quote ): ( text.repeat( " ", 600000 ), uchar( 34 ) )
        def ( numbers, twin ): ( array.filled( 300000, 7 ), array.filled( 300000, 7 ) )
        def deep: cat( text.repeat( "[", 100000 ), text.repeat( "]", 100000 ) )
        def ( nested, wide ): ( json.parse( deep ), {} )
        each( irange( 0, 20000 ), [ n ] def wide@( sym( -n ) ): n )
        def ( quoted, listed ): ( cat( quote, long, quote ), json.write( twin ) )"#;
    run(&mut vm, data).unwrap();
    for job in [
        "text.at( long, 299999 ) => 'é'",
        "text.find( blank, 'x' ) => udf",
        "text.contains( blank, 'x' ) => false",
        "text.contains( long, bsub( long, 40000 ) ) & text.contains( long, same ) => true",
        "text.equal( long, same ) => true",
        "text.replace( blank, ' ', '' ) => \"\"",
        "text.replace( 'x', 'x', long ) => long",
        "text.repeat( 'é', 300000 ) => long",
        "text.reverse( long ) => long",
        "text.lower( long ) => long",
        "text.trim( blank ) => \"\"",
        "text.words( blank )() => nil",
        "text.words( long )() => long",
        "text.lines( long )() => long",
        "text.format( long ) => long",
        "text.format( '{:9}', long ) => long",
        "blen( text.format( '{}', twin ) ) => 900002",
        "array.length( numbers ) => 300000",
        "array.filled( 300000, 1 )@299999 => 1",
        "array.slice( numbers, 1 )@299998 => 7",
        "array.sort{ long, same }@0 => long",
        "record.count( record.lock( numbers ) ) => 300000",
        "record.copy( numbers )@299999 => 7",
        "record.equal( numbers, twin ) => true",
        "record.equal( long, same ) => true",
        "json.parse( cat( blank, 1 ) ) => 1",
        "json.parse( quoted ) => long",
        "json.parse( listed )@299999 => 7",
        "json.write( long ) => quoted",
        "json.write( twin ) => listed",
        "json.write( nested ) => deep",
        "record.equal( json.parse( json.write( wide ) ), wide ) => true",
    ] {
        let pauses = pauses(&mut vm, job, 15_000);
        assert!(pauses >= 8, "{job} paused {pauses} times");
    }
}

#[test]
fn loops_over_positions_and_lengths_use_linear_fuel() {
    let mut vm = machine(|_| {});
    for body in [
        "text.at( line, i ) = text.at( other, n - 1 - i )",
        "text.slice( line, -i, 3 - i )",
        "text.find( line, 'é', i )",
        "array.length( array.push( a, i ) )",
        "array.push( a, array.pop( array.push( a, 1, 2 ) ) )",
    ] {
        let [small, large] = [3000, 30000].map(|n| {
            let data = format!("def ( n, a ): ( {n}, {{}} ), def line: text.repeat( 'aé', n )");
            let script =
                format!("{data}, def other: cat( line ), each( irange( 0, n ), [ i ] {body} )");
            pauses(&mut vm, &script, 500)
        });
        assert!(large < small * 13, "{body}: {small} and then {large}");
    }
}

#[test]
fn big_results_count_against_the_heap() {
    let mut vm = machine(|options| options.max_heap = 8 << 20);
    for job in [
        "text.repeat( 'abc', math.maxInt )",
        "text.replace( text.repeat( 'a', 100000 ), 'a', text.repeat( 'b', 100000 ) )",
        "array.filled( math.maxInt, 0 )",
        "array.of[] 1",
        "json.parse( text.repeat( '[', 3000000 ) )",
        "json.write( fold( irange( 0, 60 ), 1, [ part, _ ] { part, part } ) )",
        "json.write( fold( irange( 0, 20000 ), 1, [ part, _ ] { part } ), 4 )",
    ] {
        let message = run(&mut vm, job).unwrap_err();
        assert_eq!(message, "Out of memory: the heap limit of 8 MiB is reached", "{job}");
        run(&mut vm, "json.parse( json.write( 1 ) ) => 1").unwrap();
    }
}

#[test]
fn what_was_counted_of_a_dead_object_is_forgotten() {
    // Each new text and array lies where an earlier one of another length did.
    let script = "each( irange( 0, 300 ), [ n ] do
        collect()
        def ( length, wide ): ( 100 + n % 7, n % 5 )
        array.length( array.filled( length, 0 ) ) => length
    for text.find( cat( text.repeat( 'é', wide ), text.repeat( 'a', 200 - 2 * wide ), '!' ), '!' ) => 200 - wide )";
    run(&mut machine(|_| {}), script).unwrap();
}

/// Calls every function with arguments from a pool, to which it adds what they return.
const SHUFFLE: &str = r#"
def cycle: { 1 }
def cycle.self: cycle
def pool: {
  false, nil, 0, 1, 2, -1, 70, math.maxInt, math.minInt, 2.5, dec"inf", 'x', "", "{}", "{:é^+09,.3e}", "a b"
  bsub( "é", 1 ), text.repeat( "é", 99 ), "|[{"a":1}]|", NULL, {}, { 2, 1 }, { { 1 }, { 'x' } }, cycle
  record.lock{ 3, 1, .x: 1 }, require"std:types".base, [ x... ] x@0, chars"abc", fiber[] 1
}
def size: array.length( pool )
def pick: [] pool@( math.random( 0, size * 2 ) ) !? pool@( math.random( 0, size ) )
def ( finished, failed ): ( 0, 0 )
each( irange( 0, rounds ), [ _ ] each( seq( math, text, array, iter, json, record ), [ module ]
  each( pairs( module ), [ name, function ] type( function ) = 'Cls' &? name ~= 'seed' &? do
    def arguments: { pick() }
    each( irange( 1, math.random( 1, 4 ) ), [ n ] def arguments@n: pick() )
    ` A closure from the pool may be an endless iterator.
    type( arguments@0 ) = 'Cls' &? set arguments@0: limit( arguments@0, 5 )
    def fib: fiber( function )
    def ( results... ): cont( fib, arguments )
    def pool@( size + math.random( 0, size ) ): results@0 !? pick()
  for if state( fib ) = 'failed': set failed: failed + 1 else set finished: finished + 1 )
) )
assert( finished > rounds &? failed > rounds, "both outcomes are common" )
"#;

#[test]
fn any_arguments_give_a_result_or_an_error() {
    for (stress, rounds) in [(false, 1500), (true, 5)] {
        let mut vm = machine(|options| {
            (options.max_heap, options.max_depth, options.stress) = (16 << 20, 1000, stress);
        });
        run(&mut vm, &format!("def rounds: {rounds}{SHUFFLE}")).unwrap();
    }
}

#[test]
fn the_host_picks_a_seed_only_when_none_is_given() {
    let script = "def draw: [ n... ] do math.seed( ...n ) for rand()
        def first: rand()
        draw( 7 ) => first
        draw() => draw( 41 )
        draw() => draw( 42 )
        draw( 41 ) = draw( 42 ) => false";
    run(&mut machine(|options| options.seed = 7), script).unwrap();
}

#[test]
fn exit_finishes_every_fiber_and_leaves_the_machine_fit() {
    let mut vm = machine(|options| {
        (options.stress, options.arguments) = (true, vec![b"3".into(), b"\xFF".into()]);
    });
    let script =
        "def inner: fiber[] array.sort( { 2, 1 }, [ a, b ] system.exit( int( system.args@0 ) ) )
        def outer: fiber[] cont( inner, {} )
        cont( outer, {} )
        panic'not reached'";
    run(&mut vm, script).unwrap();
    assert_eq!(vm.exit_code(), Some(3));
    assert!(vm.enter(|scope| scope.results().is_empty()));
    let after = "( state( inner ), state( outer ), blen( system.args@1 ) ) => ( 'finished', 'finished', 1 )";
    run(&mut vm, after).unwrap();
    assert_eq!(vm.exit_code(), None);
}
