//! The bindings, in a real browser.

#![cfg(target_arch = "wasm32")]

use js_sys::{Array, JSON, Uint8Array};
use ten_web::assist;
use ten_web::machine::{Machine, Progress};
use wasm_bindgen::JsValue;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

const PLENTY: u32 = 10_000_000;

fn start(source: impl AsRef<[u8]>) -> Machine {
    let files = js_sys::eval(
        r#"({
            find: (path) => path === "seven.ten" ? path : undefined,
            read: () => new TextEncoder().encode("def export.n: 7"),
            libraries: [],
        })"#,
    );
    let mut machine = Machine::new(files.unwrap().into(), 16 << 20, 0, true, None).unwrap();
    machine.start_script("main.ten", source.as_ref(), false);
    machine
}

fn text(bytes: JsValue) -> String {
    String::from_utf8(Uint8Array::from(bytes).to_vec()).unwrap()
}

/// Each piece of output, as `stream:text`.
fn output(machine: &mut Machine) -> Vec<String> {
    let describe =
        |piece: Array| format!("{}:{}", piece.get(0).as_string().unwrap(), text(piece.get(1)));
    Array::from(&machine.take_output()).iter().map(|piece| describe(piece.into())).collect()
}

fn evaluate(machine: &mut Machine, entry: &str) -> String {
    machine.start_entry(entry);
    assert_eq!(machine.run(PLENTY), Progress::Finished);
    machine.result(100)
}

fn json(value: &JsValue) -> String {
    JSON::stringify(value).unwrap().into()
}

#[wasm_bindgen_test]
fn output_comes_in_order_and_in_few_pieces() {
    let mut machine = start("show( 1 ), show( 2 ), warn( 3 ), show( 4 )");
    assert_eq!(machine.run(PLENTY), Progress::Finished);
    assert_eq!(output(&mut machine), ["stdout:12", "stderr:3", "stdout:4"]);
    assert!(output(&mut machine).is_empty());
}

#[wasm_bindgen_test]
fn input_may_be_split_anywhere() {
    let input = "é\r\n\nb\rlast".as_bytes();
    for size in 1..=input.len() {
        let mut machine = start(r#"each( input, [ line ] show( "<", line, ">" ) )"#);
        for piece in input.chunks(size) {
            assert_eq!(machine.run(PLENTY), Progress::WantsInput);
            machine.supply_input(piece);
        }
        machine.end_input();
        assert_eq!(machine.run(PLENTY), Progress::Finished);
        assert_eq!(output(&mut machine), ["stdout:<é><><b><last>"]);
    }
}

#[wasm_bindgen_test]
fn a_stopped_script_leaves_its_variables() {
    let mut machine =
        start("def n: 1, def get: [] n, when again(): sig again: () in sig again: ()");
    assert_eq!(machine.run(1000), Progress::OutOfFuel);
    machine.stop();
    machine.keep_variables().unwrap();
    assert_eq!(evaluate(&mut machine, "set n: 2"), "udf");
    assert_eq!(evaluate(&mut machine, r#"( get(), "two" )"#), r#"( 2, "two" )"#);
    assert_eq!(evaluate(&mut machine, "()"), "()");
}

#[wasm_bindgen_test]
fn a_failure_has_its_place_and_its_report() {
    for (source, message) in [("\n1 / 0", "Division by zero"), ("\n$", "$")] {
        let mut machine = start(source);
        assert_eq!(machine.run(PLENTY), Progress::Failed);
        let report = machine.report().unwrap();
        assert!(json(&report.get(0)).contains(r#""file":"main.ten""#));
        assert!(json(&report.get(0)).contains(r#""line":2"#));
        assert!(text(report.get(1)).lines().next().unwrap().contains(message));
        assert_eq!(evaluate(&mut machine, "1 + 1"), "2");
    }
}

#[wasm_bindgen_test]
fn modules_come_from_javascript() {
    let both = r#"( require"pro:seven", import"pro:eight" )"#;
    assert_eq!(evaluate(&mut start(""), both), "( { .n: 7 }, udf )");
}

#[wasm_bindgen_test]
fn a_script_is_decoded_as_a_file() {
    let utf16: Vec<u8> = "\u{feff}show\"é".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut machine = start(&utf16);
    assert_eq!(machine.run(PLENTY), Progress::Finished);
    assert_eq!(output(&mut machine), ["stdout:é"]);
    assert!(assist::decode_file(b"caf\xe9").is_err());
}

#[wasm_bindgen_test]
fn the_editor_gets_plain_data() {
    assert_eq!(json(&assist::diagnostics("show\"unclosed")), "[]");
    assert!(json(&assist::diagnostics("'é' $")).contains(r#""span":{"start":5,"end":6}"#));
    assert_eq!(json(&assist::definition("def a: 1, a", 10)), r#"{"start":4,"end":5}"#);
    assert!(assist::definition("1", 0).is_undefined());
    assert!(json(&assist::completions("fol", 3)).contains(r#""name":"fold""#));
    assert!(json(&assist::hover("show", 1)).contains(r#""entry":{"name":"show"}"#));
    assert_eq!(assist::entry_state("f(\n"), "incomplete");
}
