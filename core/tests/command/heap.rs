use serde_json::{Value, json};

use crate::Folder;

const PROGRAM: &str = "def point: [ x ] { .x: x }
def a: point( 1 ), def a.text: \"|two
lines|\"
def b: point( 2 )
def paused: fiber[] yield(), cont( paused, {} )
def count: 0, def bump: [] set count: count + 1
show( 'no line feed' )";

/// Is everything in `old` also in `new`? Sizes depend on the build, so they only have to be there.
fn check_kept(old: &Value, new: &Value, path: &str) {
    match old {
        Value::Object(fields) => fields.iter().for_each(|(name, field)| {
            let kept = new.get(name).unwrap_or_else(|| panic!("{path}.{name} is gone"));
            check_kept(field, kept, &format!("{path}.{name}"));
        }),
        Value::Array(items) if path == ".kinds" => {
            let like =
                |old: &Value| new.as_array().unwrap().iter().find(|it| it["kind"] == old["kind"]);
            items.iter().for_each(|item| check_kept(item, like(item).unwrap(), ".kinds[]"));
        }
        Value::Array(items) => {
            assert_eq!(items.len(), new.as_array().unwrap().len(), "{path}");
            (0..items.len())
                .for_each(|at| check_kept(&old[at], &new[at], &format!("{path}[{at}]")));
        }
        Value::Number(_)
            if path.ends_with("ytes") || path.starts_with(".kinds") || path.ends_with(".fiber") =>
        {
            assert!(new.is_number(), "{path}");
        }
        _ => assert_eq!(old, new, "{path}"),
    }
}

fn heap_json(folder: &Folder, arguments: &[&str]) -> Value {
    serde_json::from_str(folder.run(arguments).output.lines().last().unwrap()).unwrap()
}

#[test]
fn the_json_keeps_all_of_its_first_version() {
    let folder = Folder::with(&[("main.ten", PROGRAM)]);
    let frozen = serde_json::from_str(include_str!("heap-version-1.json")).unwrap();
    check_kept(&frozen, &heap_json(&folder, &["--heap-json", "main.ten"]), "");
}

#[test]
fn the_json_cuts_nothing_short() {
    let program = "def text: join( irange( 0, 500 ), \"\" ), def all: {}
        each( irange( 0, 500 ), [ i ] def all@i: { i } )";
    let heap = heap_json(&Folder::with(&[("main.ten", program)]), &["--heap-json", "main.ten"]);
    assert_eq!(heap["objects"].as_array().unwrap().len(), 503);
    let text: String = (0..500).map(|number| number.to_string()).collect();
    assert_eq!(
        heap["frames"][0]["variables"]["items"][0]["value"]["text"],
        json!(format!("\"{text}\""))
    );
}

#[test]
fn the_text_follows_the_output_even_after_a_failure() {
    let run =
        Folder::with(&[("main.ten", &format!("{PROGRAM}, 1 / 0"))]).run(&["--heap", "main.ten"]);
    assert_eq!(run.code, 1);
    assert!(run.output.starts_with("no line feed\nvariables of main.ten\n"), "{}", run.output);
    assert!(run.output.contains("  [1] .text: \"|two\\nlines|\"\n"), "{}", run.output);
}

#[test]
fn after_a_repl_the_variables_are_globals() {
    let run = Folder::with(&[]).run_with_input(&["--heap"], "def r: { .x: 1 }\n");
    assert!(run.output.contains("globals\n  r: record 1\n"), "{}", run.output);
}
