//! Generated calls of the library, with Node's answers as their expected output.
//!
//! `TEN_SEED=7` generates others.

use std::path::Path;
use std::process::Command;

use crate::case::{Case, project};

/// The cases, written into a folder of this `name`.
pub fn cases(name: &str) -> Vec<Case> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let mut node = Command::new("node");
    node.arg(project().join("tests/judge/main.js")).arg(&folder).args(std::env::var("TEN_SEED"));
    assert!(node.status().expect("Node is needed").success());
    Case::in_folders_of(&folder)
}
