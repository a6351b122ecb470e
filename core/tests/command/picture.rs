use std::fs;

use crate::{Folder, Run};

const SUN: &str = "require\"std:draw\".circle( 1, 2, 3 ), show( 'drawn' )";

#[test]
fn the_picture_is_saved_even_if_the_script_fails() {
    let folder = Folder::with(&[("sun.ten", SUN), ("fails.ten", &format!("{SUN}, 1 / 0"))]);
    assert_eq!(folder.run(&["sun.ten"]), Run::success("drawn"));
    assert_eq!(folder.run(&["--picture", "a.svg", "sun.ten"]), Run::success("drawn"));
    folder.run(&["fails.ten", "--picture", "b.svg"]).assert_failed("Division by zero");
    for name in ["a.svg", "b.svg"] {
        let svg = fs::read_to_string(folder.0.path().join(name)).unwrap();
        assert!(svg.starts_with("<svg ") && svg.contains(r#"<circle cx="1" cy="2" r="3""#));
    }
}

#[test]
fn a_picture_that_cannot_be_saved_harms_no_file() {
    let folder = Folder::with(&[("sun.ten", SUN), ("blank.ten", "1"), ("old.svg", "old")]);
    let read = |name| fs::read_to_string(folder.0.path().join(name)).unwrap();
    assert_eq!((folder.run(&["--picture", "sun.ten"]).code, &*read("sun.ten")), (2, SUN));
    let blank = folder.run(&["--picture", "old.svg", "blank.ten"]);
    assert!(blank.errors.starts_with("Warning: Nothing was drawn"));
    assert_eq!(read("old.svg"), "old");
    let lost = folder.run(&["--picture", "nowhere/a.svg", "sun.ten"]);
    assert!(lost.code == 1 && lost.errors.starts_with("Error: Cannot write nowhere/a.svg: "));
}
