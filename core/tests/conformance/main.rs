//! Runs whole programs through the `ten` command and compares what they print.
//!
//! `./dev test` runs this in both pointer layouts, the ignored tests included.
//! `TEN_CASES=text` keeps only the cases whose path contains `text`.

mod case;
mod judged;
mod manual;
mod wasm;

use case::{Case, check, project};

const TEN: &str = env!("CARGO_BIN_EXE_ten");

fn conformance_cases() -> Vec<Case> {
    Case::in_folders_of(&project().join("tests/conformance"))
}

fn benchmarks() -> Vec<Case> {
    Case::in_folders_of(&project().join("tests/bench"))
}

#[test]
fn cases_pass() {
    check(&[TEN], &conformance_cases());
}

#[test]
fn cases_pass_without_the_optimiser() {
    check(&[TEN, "--no-optimize"], &conformance_cases());
}

#[test]
fn cases_pass_when_every_allocation_collects() {
    let list = std::fs::read_to_string(project().join("tests/conformance/large.txt")).unwrap();
    let mut cases = conformance_cases();
    for name in list.lines().filter(|line| !line.starts_with('#')) {
        let before = cases.len();
        cases.retain(|case| !case.name.starts_with(name));
        assert!(cases.len() < before, "large.txt names {name}, which is no case");
    }
    check(&[TEN, "--stress"], &cases);
}

#[test]
#[ignore = "takes a minute in a debug build: ./dev test native"]
fn benchmarks_print_their_results() {
    check(&[TEN], &benchmarks());
}

#[test]
fn the_library_agrees_with_node() {
    check(&[TEN], &judged::cases("native-judged"));
}

#[test]
fn logic_agrees_with_swi_prolog() {
    let cases = judged::prolog_cases("native-prolog");
    check(&[TEN], &cases);
    check(&[TEN, "--stress"], &cases);
}

#[test]
fn examples_in_the_manual_print_what_it_says() {
    check(&[TEN], &manual::examples());
}
