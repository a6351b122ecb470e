//! Generated cases, with the answers of Node or of SWI-Prolog as their expected output.
//!
//! `TEN_SEED=7` generates others.

use std::path::Path;
use std::process::Command;

use crate::case::{Case, project};

/// Calls of the library, written into a folder of this `name`.
pub fn cases(name: &str) -> Vec<Case> {
    generate("main.js", name)
}

pub fn prolog_cases(name: &str) -> Vec<Case> {
    generate("logic.js", name)
}

fn generate(script: &str, name: &str) -> Vec<Case> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let mut node = Command::new("node");
    node.arg(project().join("tests/judge").join(script))
        .arg(&folder)
        .args(std::env::var("TEN_SEED"));
    assert!(node.status().expect("Node is needed").success());
    Case::in_folders_of(&folder)
}
