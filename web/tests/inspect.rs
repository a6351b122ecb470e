//! The inspector's bindings, and the wasm32 layout that they show, in a real browser.

#![cfg(target_arch = "wasm32")]

use js_sys::{Function, JSON};
use ten_web::machine::{Machine, Progress};
use ten_web::replay::Move;
use wasm_bindgen::JsValue;
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_browser);

const PLENTY: u32 = 10_000_000;

fn record(source: &str, input: &str) -> Machine {
    let files = JSON::parse(r#"{ "libraries": [] }"#).unwrap();
    let mut machine = Machine::new(files.into(), 16 << 20, 0, true, None).unwrap();
    machine.start_recording("main.ten", source.as_bytes(), input.as_bytes());
    assert_eq!(machine.run(PLENTY), Progress::Finished);
    machine
}

/// A JavaScript expression about `it`, as text.
fn ask(it: &JsValue, expression: &str) -> String {
    let function = Function::new_with_args("it", &format!("return String({expression})"));
    function.call1(&JsValue::NULL, it).unwrap().as_string().unwrap()
}

fn graph(machine: &Machine, most: u32) -> JsValue {
    let query = format!(
        r#"{{ "budget": {most}, "rows": {most}, "closures": true, "prelude": false, "unfold": [] }}"#
    );
    machine.graph(JSON::parse(&query).unwrap()).unwrap()
}

fn variable(machine: &Machine, number: usize, part: &str) -> String {
    let graph = graph(machine, 0);
    ask(&graph, &format!("it.frames[0].variables.items[{number}].value.{part}"))
}

#[wasm_bindgen_test]
fn objects_have_these_sizes_here_and_when_packed() {
    let machine =
        record("def r: { .a: 1, .b: 2 }, def s: \"12345\", def y: 'abc', def f: [] r", "");
    let bytes = |id: String| machine.bytes(id.parse().unwrap(), 0, 100);
    let sizes = |id| ask(&bytes(id), "[it.actual.blocks[0].bytes, it.packed.blocks[0].bytes]");
    let found = [0, 1, 2, 3].map(|number| sizes(variable(&machine, number, "id")));
    assert_eq!(found, ["20,24", "13,13", "15,15", "24,24"]);

    let record = bytes(variable(&machine, 0, "id"));
    assert_eq!(sizes(ask(&record, "it.actual.blocks[0].fields.items[1].value.id")), "144,200");
    let outline = "it.actual.blocks[0].fields.items.map((f) => `${f.name} ${f.offset}+${f.size}`)";
    assert_eq!(ask(&record, outline), "header 0+4,idx 4+8,vals 12+8");
    assert_eq!(ask(&record, "it.actual.name"), "32-bit, split pointers");
}

#[wasm_bindgen_test]
fn the_bytes_that_are_shown_are_those_in_memory() {
    let machine = record("def r: sep{ .a: 1.5, .b: 'sym' }, def f: [] r", "");
    let graph = graph(&machine, 10);
    let check = "it[0].actual.blocks.every(({ address, fields }) => fields.items.every(({ offset, bytes }) =>
        !bytes || `${bytes}` === `${new Uint8Array(it[1].buffer, address + offset, bytes.length)}`))";
    let ids = ask(&graph, "it.objects.map(({ id }) => id)");
    assert_eq!(ids.split(',').count(), 3);
    for id in ids.split(',') {
        let bytes = machine.bytes(id.parse().unwrap(), 0, 100);
        assert_eq!(ask(&js_sys::Array::of2(&bytes, &wasm_bindgen::memory()), check), "true");
    }
}

#[wasm_bindgen_test]
fn questions_are_about_the_replay_once_it_has_moved() {
    let mut machine = record("def line: input(), def time: clock(), set line: 0", "typed\n");
    let time = variable(&machine, 1, "text");
    machine.travel(2.0, Move::Into, "").unwrap();
    assert_eq!(ask(&machine.advance_replay(PLENTY).unwrap(), "[it.step, it.state]"), "3,paused");
    assert_eq!([0, 1].map(|number| variable(&machine, number, "text")), ["\"typed\"", &time]);
}
