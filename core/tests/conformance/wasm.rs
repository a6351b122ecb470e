//! The Wasm build, through `./dev wasm`.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use crate::case::{check, project, write_script};
use crate::{TEN, benchmarks, conformance_cases, judged};

const WASM: &[&str] = &[concat!(env!("CARGO_MANIFEST_DIR"), "/../dev"), "wasm"];

fn start(command: &[&str], script: &Path) -> Child {
    Command::new(command[0])
        .args(&command[1..])
        .arg(script)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn expect_output(child: &mut Child, expected: &str) {
    let mut bytes = vec![0; expected.len()];
    child.stdout.as_mut().unwrap().read_exact(&mut bytes).unwrap();
    assert_eq!(bytes, expected.as_bytes());
}

#[test]
#[ignore = "needs the Wasm module: ./dev test wasm"]
fn cases_pass() {
    check(WASM, &conformance_cases());
}

#[test]
#[ignore = "needs the Wasm module: ./dev test wasm"]
fn the_library_agrees_with_node() {
    check(WASM, &judged::cases("wasm-judged"));
}

#[test]
#[ignore = "needs the Wasm module: ./dev test wasm"]
fn logic_agrees_with_swi_prolog() {
    check(WASM, &judged::prolog_cases("wasm-prolog"));
}

#[test]
#[ignore = "needs the Wasm module: ./dev test wasm"]
fn benchmarks_print_their_results() {
    for jit in ["--jit=never", "--jit=hot", "--jit=always"] {
        check(&[WASM, &[jit]].concat(), &benchmarks());
    }
}

#[test]
#[ignore = "needs the Wasm module: ./dev test wasm"]
fn failures_are_reported_as_the_command_reports_them() {
    for script in [
        write_script("wasm-failure", "show( 1 ), warn( 2 )\ndef f: [ n ] 1 / n\nf( 0 ) + 1"),
        write_script("wasm-syntax", "def é: 1"),
        project().join("missing.ten"),
        project().join("docs"),
    ] {
        let [native, wasm] =
            [&[TEN], WASM].map(|command| start(command, &script).wait_with_output().unwrap());
        assert_eq!(wasm.status.code(), Some(1));
        assert_eq!(wasm, native);
    }
}

#[test]
#[ignore = "needs the Wasm module: ./dev test wasm"]
fn a_prompt_shows_before_its_answer_is_read() {
    let source = r#"show( "name? " ), show( "hello ", input() )"#;
    let mut child = start(WASM, &write_script("wasm-prompt", source));
    expect_output(&mut child, "name? ");
    child.stdin.as_mut().unwrap().write_all(b"Ada\n").unwrap();
    expect_output(&mut child, "hello Ada");
    assert!(child.wait().unwrap().success());
}

#[test]
#[ignore = "needs the Wasm module: ./dev test wasm"]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = start(WASM, &write_script("wasm-endless", "each( [] 'y', show )"));
    expect_output(&mut child, "yyyy");
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}
