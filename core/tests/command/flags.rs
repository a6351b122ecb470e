use crate::{Folder, Run, script};

#[test]
fn version_and_help_go_to_standard_output() {
    let folder = Folder::with(&[]);
    let version = format!("ten {} (Ten language 0.6)\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(folder.run(&["-v"]), Run::success(&version));
    assert_eq!(folder.run(&["--version"]), Run::success(&version));
    let help = folder.run(&["--help"]);
    assert!(help.output.starts_with("Usage: ten"));
    assert_eq!(folder.run(&["-h"]), Run::success(&help.output));
}

#[test]
fn wrong_usage_says_what_is_wrong() {
    let cases: [(&[&str], &str); 7] = [
        (&["--nope"], "--nope"),
        (&["a.ten", "--mine"], "'--mine'. To pass it to the script, put -- before it"),
        (&["--max-heap"], "--max-heap"),
        (&["--max-heap", "lots", "a.ten"], "512K"),
        (&["--max-heap=99999999999999G", "a.ten"], "512K"),
        (&["--bytecode"], "FILE"),
        (&["--bytecode", "--heap", "a.ten"], "does not run"),
    ];
    for (arguments, words) in cases {
        let run = Folder::with(&[]).run(arguments);
        assert!(run.code == 2 && run.output.is_empty() && run.errors.contains(words), "{run:?}");
    }
}

#[test]
fn a_file_may_start_with_a_dash() {
    assert_eq!(Folder::with(&[("-v", "show 1")]).run(&["--", "-v"]), Run::success("1"));
}

#[test]
fn a_dash_reads_the_script_from_standard_input() {
    let folder = Folder::with(&[("m.ten", "def export.n: 7"), ("-", "panic 0")]);
    let source = "show( (require\"pro:m\").n, input() )";
    assert_eq!(folder.run_with_input(&["-"], source), Run::success("7nil"));
    assert_eq!(folder.run_with_input(&["-"], ""), Run::success(""));
    assert!(folder.run_with_input(&["-", "--bytecode"], "[ n ] n * 2").output.contains("Multiply"));
    let run = folder.run_with_input(&["-"], "\u{feff}\r\n1 / 0");
    run.assert_failed("Division by zero");
    assert!(run.errors.contains("<stdin>:2:1"), "{run:?}");
}

#[test]
fn warnings_come_only_when_asked_for() {
    let source = "def n: 1\nshow( n != 2 )\n";
    assert_eq!(script(&[], source), Run::success("false"));
    let run = script(&["--warnings"], source);
    assert_eq!((run.code, &*run.output), (0, "false"));
    assert!(run.errors.starts_with("Warning: `!=`") && run.errors.contains("main.ten:2:9"));
}

#[test]
fn bytecode_is_printed_and_not_run() {
    let source = "def twice: [ n ] n * 2\neach( irange( 0, 2 ), [ i ] panic( twice( i ) ) )";
    let run = script(&["--bytecode"], source);
    assert!(run.code == 0 && run.output.contains("twice") && run.output.contains("Multiply"));
    assert_ne!(script(&["--bytecode", "--no-optimize"], source).output, run.output);
    script(&["--bytecode"], "(").assert_failed("Missing ')' for this '('");
}

#[test]
fn stress_and_no_optimize_change_no_result() {
    let source = "show( fold( irange( 0, 3 ), nil, [ rest, i ] { i, rest } ) )";
    for flag in ["--stress", "--no-optimize"] {
        assert_eq!(script(&[flag], source), Run::success("{ 2, { 1, { 0, nil } } }"));
    }
}

#[test]
fn the_heap_limit_is_named_with_its_flag() {
    let source = "fold( irange( 0, 300000 ), nil, [ rest, i ] { i, rest } )";
    assert_eq!(script(&["--max-heap", "64m"], source), Run::success(""));
    let run = script(&["--max-heap", "2M"], source);
    run.assert_failed("Out of memory: the heap limit of 2 MiB is reached");
    assert!(run.errors.contains("--max-heap"));
}

#[test]
fn a_script_reads_its_arguments_and_chooses_the_exit_code() {
    let source = r#"def system: require"std:system", show( system.args ), system.exit( 3 ), 1 / 0"#;
    let run = Folder::with(&[("main.ten", source)]).run(&["main.ten", "é", "-2"]);
    assert_eq!(run, Run { code: 3, ..Run::success(r#"{ "é", "-2" }"#) });

    let entries = "1\nrequire\"std:system\".exit( 4 )\n2\n";
    let run = Folder::with(&[]).run_with_input(&[], entries);
    assert_eq!(run, Run { code: 4, ..Run::success("$ : 1\n$ \n") });
}

#[test]
fn a_script_that_asks_for_a_seed_differs_from_run_to_run() {
    let draw = || script(&[], r#"require"std:math".seed(), show( rand(), rand() )"#).output;
    assert_ne!(draw(), draw());
}
