//! Ordinary programs get no warnings.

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
