//! Going past a limit gives an ordinary error that names it, and the next run works.

use std::process::Command;

use ten::{Options, Unit, Vm};

use crate::Silent;

const HEAP_HOGS: [&str; 9] = [
    "( [ list ] this( { list } ) )( nil )",
    "( [ text ] this( cat( text, text ) ) )( \"ab\" )",
    "( [ array, i ] do def array@i: i for this( array, i + 1 ) )( {}, 0 )",
    "( [ map, i ] do def map@( i * 7 + 7 ): i for this( map, i + 1 ) )( {}, 0 )",
    "( [ map, i ] do def map@( sym( i ) ): i for this( map, i + 1 ) )( {}, 0 )",
    "( [ inner ] this( [] inner ) )( nil )",
    "( [ inner ] this( fiber[] inner ) )( nil )",
    "( [ inner ] this( expr( { .inner: inner }, \"{ inner }\" ) ) )( nil )",
    "( [ inner ] do def own: sep{}, def own.inner: inner for this( own ) )( nil )",
];

/// The error of `script`, on a machine that is then shown to be fit for another run.
fn error_of(script: &str, adjust: impl FnOnce(&mut Options)) -> String {
    let mut options = Options::default();
    adjust(&mut options);
    let mut vm = Vm::new(Silent, options).unwrap();
    let error = vm.execute("limit", script.as_bytes(), Unit::Script).expect_err(script);
    vm.execute(
        "next",
        b"fold( irange( 0, 99999 ), 0, [ n, i ] { n }@0 + 1 ) => 99999",
        Unit::Script,
    )
    .unwrap();
    error.to_string()
}

#[test]
fn the_heap_limit_holds_for_every_kind_of_object() {
    for script in HEAP_HOGS {
        let error = error_of(script, |options| options.max_heap = 8 << 20);
        assert_eq!(error, "Out of memory: the heap limit of 8 MiB is reached", "{script}");
    }
}

#[test]
fn a_fiber_contains_a_full_heap() {
    for script in HEAP_HOGS {
        let script = format!(
            "def hog: fiber[] {script}, cont( hog, {{}} ), panic( cat( \"<\", errval( hog ), \">\" ) )"
        );
        let error = error_of(&script, |options| options.max_heap = 8 << 20);
        assert_eq!(error, "<Out of memory: the heap limit of 8 MiB is reached>", "{script}");
    }
}

#[test]
fn recursion_overflows_by_depth_or_by_size() {
    let variables: String = (0..200).map(|number| format!("def v{number}: n, ")).collect();
    let wide = format!("( [ n ] do {variables} for 1 + this( n ) )( 0 )");
    let through_natives = ["pipe( this, [ f ] f() )", "each( seq( this ), [ f ] f() )"];
    for script in ["1 + this()", &wide].into_iter().chain(through_natives) {
        assert_eq!(error_of(script, |options| options.max_depth = 1000), "Stack overflow");
    }
    for script in ["1 + this()", &wide] {
        assert_eq!(error_of(script, |options| options.max_heap = 8 << 20), "Stack overflow");
    }
}

#[test]
fn source_is_limited_in_size_nesting_and_width() {
    let error = error_of(&"1\n".repeat(1000), |options| options.max_source = 1024);
    assert_eq!(error, "The source is larger than the limit of 1 KiB");
    assert!(error_of(&"(".repeat(100_000), |_| {}).contains("600"));
    let parameters: String = (0..70_000).map(|number| format!("p{number},")).collect();
    for script in [format!("[ {parameters} ] p0"), format!("def ( {parameters} ): 1, p69999")] {
        assert!(error_of(&script, |_| {}).contains("65,000"));
    }
}

#[test]
fn the_deepest_nesting_compiles_in_a_mebibyte_of_stack() {
    let forms = [
        ("(1+", ")"),
        ("{.k:", "}"),
        ("{...", "}"),
        ("[]", ""),
        ("int(", ")"),
        ("do def a:1 for ", ""),
        ("if 1:", " else 0"),
        ("if ", ":1 else 0"),
        ("when h():1 in ", ""),
        ("set a:", ""),
        ("def (a,b):", ""),
        ("each(irange(0,1),[i]", ")"),
        ("-", ""),
    ];
    let compile_all = move || {
        let mut vm = Vm::new(Silent, Options::default()).unwrap();
        for (before, after) in forms {
            let mut compiles = |depth| {
                let script = before.repeat(depth) + "1" + &after.repeat(depth);
                vm.start("deep", script.as_bytes(), Unit::Script).is_ok()
            };
            let deepest = (0..700).step_by(10).filter(|&depth| compiles(depth)).max();
            assert!((290..=600).contains(&deepest.unwrap()), "{before}");
        }
    };
    // An unoptimised build has bigger frames than the release that the manual speaks of.
    let bytes = if cfg!(debug_assertions) { 2 << 20 } else { 1 << 20 };
    std::thread::Builder::new().stack_size(bytes).spawn(compile_all).unwrap().join().unwrap();
}

#[test]
#[cfg(target_os = "linux")]
fn a_refused_allocation_is_an_ordinary_error() {
    for script in HEAP_HOGS {
        let limited = r#"ulimit -v 250000 && printf '%s\n6 * 7\n' "$1" | "$0""#;
        let run = Command::new("sh")
            .args(["-c", limited, env!("CARGO_BIN_EXE_ten"), script])
            .output()
            .unwrap();
        let errors = String::from_utf8_lossy(&run.stderr);
        assert!(
            errors.contains("Error: Out of memory: the system refused an allocation"),
            "{script}: {errors}"
        );
        assert!(
            run.status.success() && String::from_utf8_lossy(&run.stdout).contains(": 42"),
            "{script}"
        );
    }
}

#[test]
fn signals_to_a_wide_handler_make_code_in_proportion_to_the_source() {
    let parameters: String = (0..2000).map(|number| format!("p{number},")).collect();
    let signals = "sig h: x, ".repeat(2000);
    let script = format!("when h( {parameters} ): 0 in do def x: clock(), {signals} for 0");
    let vm = Vm::new(Silent, Options::default()).unwrap();
    let code = vm.bytecode("wide", script.as_bytes(), Unit::Script).unwrap();
    assert!(code.units.len() < 2 * script.len());
}

#[test]
fn a_size_that_cannot_be_counted_is_refused_even_with_no_limit() {
    let mut options = Options::default();
    options.max_heap = usize::MAX;
    Vm::new(Silent, options).unwrap().enter(|scope| {
        let data = scope.data("heavy", ()).unwrap();
        assert!(scope.check_room(usize::MAX).is_err());
        assert!(scope.weigh(data, usize::MAX).is_err());
    });
}

#[test]
fn nesting_cannot_multiply_captures_without_bound() {
    let names: String = (0..6000).map(|number| format!("v{number},")).collect();
    let script = format!("[ {names} ] {} {{ {names} }}", "[] ".repeat(250));
    assert!(error_of(&script, |_| {}).starts_with("Too many captures"));
}
