use crate::{Folder, Run, script};

const CLEAN: &str =
    "#!/usr/bin/env ten\n` Grüße\ndef word: \"é😀\"\nshow( clen( word ) )\nshow\"é\n";

fn ways_to_save(text: &str) -> Vec<Vec<u8>> {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.into(),
    ]
}

#[test]
fn scripts_and_modules_run_however_they_were_saved() {
    let folder = Folder::with(&[("main.ten", "require\"pro:saved\"")]);
    for file in ways_to_save(CLEAN) {
        folder.write("saved.ten", &file);
        assert_eq!(folder.run(&["saved.ten"]), Run::success("2é"), "{file:?}");
        assert_eq!(folder.run(&["main.ten"]), Run::success("2é"), "{file:?}");
    }
}

#[test]
fn reports_are_the_same_however_the_script_was_saved() {
    let source = "` é\n1 => 2 ` why\n";
    let folder = Folder::with(&[]);
    for file in ways_to_save(source) {
        folder.write("main.ten", &file);
        assert_eq!(folder.run(&["main.ten"]), script(&[], source), "{file:?}");
    }
}

#[test]
fn a_long_quote_keeps_its_carriage_returns() {
    assert_eq!(script(&[], "show\"|a\r\nb|\"\r\n"), Run::success("a\r\nb"));
}

#[test]
fn a_legacy_code_page_is_named_wherever_it_matters() {
    let folder = Folder::with(&[]);
    let run = |bytes: &[u8]| {
        folder.write("main.ten", bytes);
        folder.run(&["main.ten"])
    };
    assert_eq!(run(b"` caf\xe9\nshow 1\n"), Run::success("1"));
    for (file, code) in
        [(&b"show\"caf\xe9\""[..], 0), (b"clen\"caf\xe9\"", 1), (b"show\x93a\x94", 1)]
    {
        let run = run(file);
        assert!(run.code == code && run.errors.contains("legacy code page"), "{run:?}");
    }
}

#[test]
fn the_deepest_nesting_fits_the_stack() {
    let depth = ten::Options::default().max_nesting - 10;
    for (open, close) in [("{ .a: ", " }"), ("[] ", ""), ("if 1: ", " else 0")] {
        let source = format!("{}1{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(script(&["--warnings"], &source).code, 0, "{open}");
    }
}

#[test]
fn an_empty_file_does_nothing() {
    assert_eq!(script(&[], ""), Run::success(""));
}

#[cfg(unix)]
#[test]
fn a_file_that_cannot_be_read_is_reported() {
    let folder = Folder::with(&[("folder/file", "")]);
    folder.run(&["missing.ten"]).assert_failed("No such file or directory");
    folder.run(&["folder"]).assert_failed("Is a directory");
    let endless = folder.run(&["/dev/zero"]);
    assert!(endless.code == 1 && endless.errors.contains("32 MiB"), "{endless:?}");
}
