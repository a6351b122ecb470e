//! Our own programs get no warnings, and are formatted.

use std::fs;
use std::path::{Path, PathBuf};

fn scripts(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { scripts(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "ten")).collect()
}

/// Is this about one of the natives that the loader gives `std:ftype` as variables?
fn is_buffer_native(message: &str) -> bool {
    let name = message.strip_suffix(" is not defined").unwrap_or(message).trim_matches('`');
    include_str!("../src/modules/buffer.rs").contains(&format!("Native::new(\"{name}\""))
}

#[test]
fn benchmarks_and_examples_get_no_warnings() {
    let package = Path::new(env!("CARGO_MANIFEST_DIR"));
    let scripts = [
        scripts(&package.join("../tests/bench")),
        scripts(&package.join("../www/src/features/examples")),
    ]
    .concat();
    assert!(!scripts.is_empty());
    for script in scripts {
        let mut diagnostics = ten::assist::diagnostics(&fs::read(&script).unwrap());
        if script.ends_with("ftype.ten") {
            diagnostics.retain(|warning| !is_buffer_native(&warning.message));
        }
        assert_eq!(diagnostics, [], "{script:?}");
    }
}

/// The conformance cases are left out, since many of them are about odd spacing or bad syntax.
#[test]
fn our_own_programs_are_formatted() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folders = [
        "core/src",
        "fuzz",
        "lessons",
        "tests/bench",
        "tests/lessons",
        "tests/pictures",
        "tests/seeking",
        "www/src",
    ];
    let mut scripts: Vec<_> = folders.iter().flat_map(|it| scripts(&project.join(it))).collect();
    scripts.retain(|script| {
        let source = fs::read(script).unwrap();
        ten::syntax::format(&source) != Ok(source)
    });
    assert!(scripts.is_empty(), "run `ten --format --write` on {scripts:#?}");
}
