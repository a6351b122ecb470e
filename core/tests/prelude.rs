//! What the conformance cases cannot show of the prelude: that long work can be stopped, is right
//! across its pieces and respects the heap's limit, and that no argument harms it.

mod machine;

use machine::{buffers, machine, run, stressed};
use ten::{Status, Unit, Value, Vm};

const HUGE_VALUES: &str = r#"
    def repeat: [ text, doublings ] fold( irange( 0, doublings ), text, [ s, _ ] cat( s, s ) )
    def shared: fold( irange( 0, 60 ), {}, [ r, _ ] { r, r } )
    def ( zeros, accents ): ( repeat( "0", 22 ), repeat( "é", 21 ) )
    def longId: cat( "none:", zeros )
    def array: {}, each( irange( 0, 100000 ), [ i ] def array@i: i )
    def hollow: { ...array }, each( keys( array ), [ i ] def hollow@i: udf )
    def scattered: {}, each( irange( 0, 40000 ), [ i ] def scattered@( dec( i * 7919 % 40009 ) ): i )
    def deep: fiber[] ([ n ] if n = 0: panic'' else this( n - 1 ) + 1)( 100000 ), cont( deep, {} )
"#;

fn with_huge_values(max_heap: usize) -> Vm {
    let mut vm = machine(|options| options.max_heap = max_heap);
    assert_eq!(run(&mut vm, HUGE_VALUES), "");
    vm
}

#[test]
fn long_work_hands_control_back_many_times() {
    let mut vm = with_huge_values(1 << 30);
    for work in [
        "show( shared )",
        "warn( zeros )",
        "show{ zeros }",
        "cat( array )",
        "cat( fold( irange( 0, 60 ), hollow, [ r, _ ] { r, r } ) )",
        "str( shared )",
        "sym( shared )",
        "type{ .tag: shared }",
        "panic( shared )",
        "assert( false, shared )",
        "join( seq( shared ), \"\" )",
        "join( rand, \"\" )",
        "skip( rand, 2000000000 )",
        "explode( rand )",
        "pump( rand, log, sym, str, hex )()",
        "clen( accents )",
        "csub( accents, -2000000 )",
        "ccmp( accents, '<', accents )",
        "bcmp( zeros, '<', zeros )",
        "split( zeros, \"01\" )()",
        "split( zeros, zeros )()",
        "sym( zeros )",
        "import( longId )",
        "int( zeros )",
        "dec( zeros )",
        "bin( zeros )",
        "trace( deep )",
        "cat( zeros, zeros )",
        "bsub( zeros, -4000000 )",
        "pairs( scattered )",
    ] {
        vm.start("test.ten", work.as_bytes(), Unit::Expression).unwrap();
        for slice in 0..15 {
            let status = vm.run(1000);
            assert!(matches!(status, Status::OutOfFuel), "{work}: {status:?} in slice {slice}");
        }
    }
    assert!(buffers(&mut vm).longest_write < 100_000);
}

#[test]
fn a_long_sym_is_unique_however_it_was_made() {
    let mut vm = with_huge_values(1 << 30);
    let source = "def ( a, b ): ( sym( zeros ), sym( cat( bsub( zeros, blen( zeros ) - 1 ), '1' ) ) ), collect()
        loader( 'none', [ name ] blen( name ) )
        show( a = sym( cat( zeros ) ), a = b, expr( {}, cat( \"'\", zeros, \"'\" ) )() = a )
        show( bcmp( str( a ), '=', zeros ), import( longId ) = blen( zeros ) )";
    assert_eq!(run(&mut vm, source), "truefalsetruetruetrue");
}

#[test]
fn text_in_the_making_counts_against_the_heap() {
    let mut vm = with_huge_values(24 << 20);
    for work in
        ["cat( shared )", "type{ .tag: shared }", "join( [] 'abc', zeros )", "repeat( zeros, 9 )"]
    {
        assert_eq!(run(&mut vm, work), "Error: Out of memory: the heap limit of 24 MiB is reached");
        assert_eq!(run(&mut vm, "show( blen( cat( array ) ) )"), "688892");
    }
}

#[test]
fn results_are_right_across_the_ends_of_pieces() {
    let script = r#"
        def repeat: [ text, count ] join( limit( [] text, count ), "" )
        each( irange( 16378, 16390 ), [ n ] do
          def ( run, mixed ): ( repeat( "a", n ), cat( repeat( "a", n ), "€€€€", repeat( "é", n ) ) )
          ( clen( mixed ), blen( csub( mixed, n + 1 ) ), blen( csub( mixed, -n - 1 ) ) ) => ( 2 * n + 4, n + 3, 2 * n + 3 )
          ( bcmp( run, '=', cat( run ) ), bcmp( run, '<', mixed ), ccmp( mixed, '>', cat( run, "€€é" ) ) ) => ( true, true, true )
          join( split( cat( run, "<=>", run, "<=><=" ), "<=>" ), "," ) => cat( run, ",", run, ",<=" )
          join( split( cat( "b", run, "b", run, "ab" ), cat( run, "b" ) ), "," ) => "b,a,"
          str{ cat( run, N ), sym( run ) } => cat( '{ "|', run, N, '||", |', "'", run, "' }" )
          join( seq( 1, { 2 }, run, 3.0 ), run ) => cat( 1, run, "{ 2 }", run, run, run, 3.0 )
          ( int( cat( repeat( " ", n ), "-0x1f" ) ), dec( cat( repeat( "0", n ), "12.5" ) ) ) => ( -31, 12.5 )
        for () )
        join( irange( 0, 1000 ), "," ) => fold( irange( 1, 1000 ), "0", [ s, i ] cat( s, ",", i ) )
    "#;
    assert_eq!(run(&mut machine(|_| ()), script), "");
}

#[test]
fn long_texts_and_long_sorts_survive_collections_between_their_pieces() {
    let mut vm = stressed();
    let text: String = (0..150_000).map(|number| format!("{number} ")).collect();
    let mut keys: Vec<i32> = (0..20_000).map(|number| number * 7919 % 20_011 - 30_000).collect();
    vm.enter(|scope| {
        let (text, record) = (scope.str(&text)?, scope.record()?);
        keys.iter().try_for_each(|&key| scope.define(record, key, 1))?;
        scope.define_global("text", text)?;
        scope.define_global("record", record)
    })
    .unwrap();
    keys.sort_unstable();
    let entries: Vec<_> = keys.iter().map(|key| format!("@{key}: 1")).collect();
    for (expression, expected) in [
        ("cat( 1, text, '', N, text )", format!("1{text}\n{text}")),
        ("cat( text, 1 )", format!("{text}1")),
        ("bsub( text, 700001 )", text[..700_001].into()),
        ("csub( text, -700001 )", text[text.len() - 700_001..].into()),
        ("skip( split( text, \" 99 \" ), 1 )()", text.split_once(" 99 ").unwrap().1.into()),
        ("record", format!("{{ {} }}", entries.join(", "))),
        ("do def record.late: 1 for skip( keys( record ), 2 )()", keys[2].to_string()),
    ] {
        assert!(run(&mut vm, &format!("show( {expression} )")) == expected, "{expression}");
    }
}

#[test]
fn no_arguments_harm_any_function() {
    let script = r#"
        def cyclic: { .tag: 1 }, set cyclic.tag: cyclic
        def failed: fiber( panic ), cont( failed, { 1 } )
        def samples: {
          false, 0, -1, 3, -2147483647 - 1, 0.5, dec"-inf", '', '<', "", "a:é", bsub( "é", 1 ), bsub( "é", -1 ), NULL
          {}, cyclic, { str, 1 }, cons( 1, 2 ), [] nil, [ x... ] (), failed, fiber( yield )
        }
        def use: [ result ] if type( result ) = 'Cls': skip( result, 3 ) else str( result )
        def attempt: [ f, arguments... ] do
          def result: fiber[] do def ( all... ): f( ...arguments ) for each( vals( all ), use )
        for cont( result, {} )
    "#;
    let mut vm = machine(|_| ());
    buffers(&mut vm).input.end();
    assert_eq!(run(&mut vm, script), "");
    let names =
        include_str!("../../docs/prelude.md").lines().filter_map(|line| line.strip_prefix("### "));
    let names: Vec<_> = names.map(|name| name.trim_matches('`')).collect();
    assert_eq!(names.len(), 68);
    for name in names {
        assert!(vm.enter(|scope| !scope.global(name).is_udf()), "{name}");
        let script = format!(
            "each( rseq( samples ), [ a ] do attempt( {name}, a ) for
               each( rseq( samples ), [ b ] do attempt( {name}, a, b ) for
                 each( rseq( samples ), [ c ] attempt( {name}, a, b, c ) ) ) )"
        );
        assert!(!run(&mut vm, &script).contains("Error"), "{name}");
    }
}

fn read_dec(vm: &mut Vm, text: &str) -> Option<u64> {
    vm.enter(|scope| {
        scope.str(text).and_then(|text| scope.start_call(scope.global("dec"), &[text.into()]))
    })
    .unwrap();
    vm.finish().unwrap();
    vm.enter(|scope| scope.results()[0].get().map(f64::to_bits))
}

#[test]
fn dec_agrees_with_rust_on_every_short_text() {
    const BYTES: &[u8] = b"07.e-+inf";
    let mut vm = machine(|_| ());
    for length in 1..=5 {
        for number in 0..BYTES.len().pow(length) {
            let byte = |place| char::from(BYTES[number / BYTES.len().pow(place) % BYTES.len()]);
            let text: String = (0..length).map(byte).collect();
            assert_eq!(read_dec(&mut vm, &text), text.parse().ok().map(f64::to_bits), "{text}");
        }
    }
}

#[test]
fn dec_rounds_to_the_nearest_double() {
    let mut vm = machine(|_| ());
    let zeros = "0".repeat(1000);
    for step in 0..2000_u64 {
        // Spread over all the exponents, and then over the subnormals.
        let bits = step.wrapping_mul(0x9E37_79B9_7F4A_7C15) % f64::MAX.to_bits();
        let bits = if step % 4 == 0 { bits >> (12 + step % 52) } else { bits };
        let (exponent, fraction) = ((bits >> 52) as i64, bits % (1 << 52));
        let hex = |tail: &str| {
            format!("0x{}.{fraction:013x}{tail}p{}", exponent.min(1), exponent.max(1) - 1023)
        };
        for (text, expected) in [
            (format!("{:.1100}", f64::from_bits(bits)), bits),
            (format!("{:E}", f64::from_bits(bits)), bits),
            (hex("7ffff"), bits),
            (hex("8"), bits + bits % 2),
            (hex(&format!("8{zeros}1")), bits + 1),
        ] {
            assert_eq!(read_dec(&mut vm, &text), Some(expected), "{text}");
        }
    }
    for (text, expected) in [
        (format!("9007199254740993.{zeros}"), 9007199254740992.0),
        (format!("9007199254740993.{zeros}1"), 9007199254740994.0),
        (format!("1{zeros}e-1000"), 1.0),
        (format!("-.{zeros}5e1001"), -5.0),
        (format!("1e1{zeros}"), f64::INFINITY),
        ("0x1.fffffffffffff8p1023".into(), f64::INFINITY),
        ("-0x1p-99999999999".into(), -0.0),
    ] {
        assert_eq!(read_dec(&mut vm, &text), Some(f64::to_bits(expected)), "{text}");
    }
}

#[test]
fn rand_keeps_its_sequence_for_ever() {
    let first = |seed| {
        let mut vm = machine(|options| options.seed = seed);
        vm.execute("test.ten", b"( rand(), rand() )", Unit::Expression).unwrap();
        vm.enter(|scope| {
            scope.results().iter().copied().filter_map(Value::get).collect::<Vec<f64>>()
        })
    };
    // SplitMix64's first outputs from seed 0.
    let outputs = [0xE220_A839_7B1D_CDAF_u64, 0x6E78_9E6A_A1B9_65F4];
    assert_eq!(first(0), outputs.map(|bits| (bits >> 11) as f64 / 2_f64.powi(53)));
    assert_ne!(first(1 << 40), first(0));
}

#[test]
fn the_clock_never_goes_back_whatever_the_host_says() {
    let mut vm = stressed();
    buffers(&mut vm).readings = vec![-1.0, 2.0, f64::NAN, 1.0, 2.5];
    assert_eq!(run(&mut vm, "show( join( limit( clock, 5 ), \" \" ) )"), "0.0 2.0 2.0 2.0 2.5");
}
