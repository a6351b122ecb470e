use crate::{Folder, Run};

#[test]
fn pro_modules_are_found_beside_the_script_and_loaded_once() {
    let folder = Folder::with(&[
        ("app/main.ten", "show( (require\"pro:parts/a\").text, require\"pro:parts/b\" )"),
        ("app/parts/a.ten", "require\"pro:b\"\ndef export.text: require\"pro:notes\""),
        ("app/parts/b.ten", "show\"b \""),
        ("app/parts/notes.txt", "x\r\n"),
    ]);
    assert_eq!(folder.run(&["app/main.ten"]), Run::success("b x\r\n{}"));
}

#[cfg(unix)]
#[test]
fn a_linked_script_finds_modules_beside_the_link_and_then_beside_the_real_file() {
    let folder = Folder::with(&[
        ("app/main.ten", "show( require\"pro:both\", require\"pro:real\" ), require\"pro:near\""),
        ("app/both.ten", "panic 0"),
        ("app/real.txt", "real "),
        ("bin/both.txt", "link "),
        ("bin/near.ten", "show( !import\"pro:real\" )"),
    ]);
    std::os::unix::fs::symlink("../app/main.ten", folder.0.path().join("bin/tool")).unwrap();
    assert_eq!(folder.run(&["bin/tool"]), Run::success("link real nil"));
}

#[test]
fn a_module_finds_modules_in_its_own_subfolders() {
    let folder = Folder::with(&[
        ("main.ten", "require\"pro:my app/a\""),
        ("my app/a.ten", "show( require\"pro:parts/é\" )"),
        ("my app/parts/é.txt", "found"),
    ]);
    assert_eq!(folder.run(&["main.ten"]), Run::success("found"));
}

#[cfg(windows)]
#[test]
fn a_module_path_does_not_leave_its_folder_by_a_backslash_or_a_drive() {
    for id in [r"pro:..\secret", "pro:C:secret", r"lib:..\app"] {
        let folder =
            Folder::with(&[("app/main.ten", &format!("require\"{id}\"")), ("secret.txt", "")]);
        folder.run(&["app/main.ten"]).assert_failed("Invalid module path");
    }
}

#[test]
fn the_repl_finds_modules_in_the_working_directory() {
    let folder = Folder::with(&[("m.ten", "def export.n: 7")]);
    assert_eq!(
        folder.run_with_input(&[], "require\"pro:m\"\n"),
        Run::success("$ : { .n: 7 }\n$ \n")
    );
}

#[test]
fn a_folder_is_not_a_module() {
    let folder = Folder::with(&[("main.ten", "require\"pro:m\""), ("m.ten/file", "")]);
    folder.run(&["main.ten"]).assert_failed("Import failed for 'pro:m'");
}

#[test]
fn an_error_in_a_module_shows_its_line_and_the_way_there() {
    let folder = Folder::with(&[("main.ten", "\nrequire\"pro:m\""), ("m.ten", "def x = 1")]);
    let errors = folder.run(&["main.ten"]).errors;
    assert!(!errors.contains(r"\\?\"), "{errors}");
    assert!(errors.contains("m.ten:1:7") && errors.ends_with("  main.ten:2:1\n"), "{errors}");
}

#[test]
fn lib_modules_take_the_highest_version_in_the_first_directory_that_has_one() {
    let folder = Folder::with(&[
        ("first/json/1-2-9/json.txt", "1.2.9"),
        ("first/json/1-10-0/json.txt", "1.10.0"),
        ("first/json/1-10-0/_secret.txt", "secret"),
        ("first/json/1-10-0/tools/open.ten", "def export.text: 'open'"),
        ("first/json/9-x/json.txt", "not a version"),
        ("second/json/2-0-0/json.txt", "2.0.0"),
    ]);
    let import = |id: &str| {
        folder.write("main.ten", format!("show( !import\"lib:{id}\" )").as_bytes());
        let libraries = std::env::join_paths(["missing", "", "first", "second"]).unwrap();
        Run::of(folder.command(&["main.ten"]).env("TEN_LIBRARY_PATH", libraries))
    };
    let cases = [
        ("json", "1.10.0"),
        ("json#1.2", "1.2.9"),
        ("json#2", "2.0.0"),
        ("json#3", "nil"),
        ("json/tools/open", "{ .text: 'open' }"),
        ("json/_secret", "nil"),
    ];
    for (id, expected) in cases {
        assert_eq!(import(id), Run::success(expected), "{id}");
    }
    import("json#1.").assert_failed("Invalid version component");
}
