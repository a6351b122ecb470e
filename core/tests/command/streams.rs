use std::io::{self, Read};
use std::process::Stdio;

use crate::{Folder, Run};

#[test]
fn lines_of_input_end_in_any_way() {
    let folder = Folder::with(&[("main.ten", "show( join( input, \"/\" ), input() )")]);
    let run = folder.run_with_input(&["main.ten"], "a\r\nb\rc\n\nd");
    assert_eq!(run, Run::success("a/b/c//dnil"));
}

#[test]
fn a_pipe_gets_bytes_as_they_are() {
    let folder =
        Folder::with(&[("main.ten", "show( bsub( \"é\", 1 ), N ), warn( bsub( \"é\", -1 ) )")]);
    let run = folder.command(&["main.ten"]).output().unwrap();
    assert_eq!((&*run.stdout, &*run.stderr), (&b"\xc3\n"[..], &b"\xa9"[..]));
}

#[test]
fn output_and_errors_keep_their_order() {
    let folder = Folder::with(&[("main.ten", "show 1, warn 2, show 3, panic 4")]);
    let (mut reader, writer) = io::pipe().unwrap();
    folder
        .command(&["main.ten"])
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .status()
        .unwrap();
    assert!(io::read_to_string(&mut reader).unwrap().starts_with("123Error: 4\n"));
}

#[test]
fn output_appears_while_the_program_computes_or_waits() {
    for source in ["show 1, ( [] this() )()", "show 1, input()"] {
        let folder = Folder::with(&[("main.ten", source)]);
        let mut command = folder.command(&["main.ten"]);
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut first = [0];
        child.stdout.as_mut().unwrap().read_exact(&mut first).unwrap();
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(&first, b"1");
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = Folder::with(&[("main.ten", "show( 1, N ), each( [] 1, show )")]);
    for arguments in [&["main.ten"][..], &["--help"], &["--bytecode", "main.ten"], &[]] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        assert_eq!(Run::of(folder.command(arguments).stdout(writer)), Run::success(""));
    }
}

#[test]
fn a_closed_pipe_for_errors_ends_an_endless_program() {
    let folder = Folder::with(&[("main.ten", "each( [] 1, warn )"), ("fails.ten", "1 / 0")]);
    for (file, code) in [("main.ten", 0), ("fails.ten", 1)] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        assert_eq!(Run::of(folder.command(&[file]).stderr(writer)).code, code);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn lost_output_is_an_error() {
    let folder = Folder::with(&[("main.ten", "show 1")]);
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let run = Run::of(folder.command(&["main.ten"]).stdout(full));
    run.assert_failed("Cannot write the output: No space left on device");
}

#[cfg(unix)]
#[test]
fn an_endless_line_of_input_meets_the_heap_limit() {
    let folder = Folder::with(&[("main.ten", "input()")]);
    let zeros = std::fs::File::open("/dev/zero").unwrap();
    let run = Run::of(folder.command(&["--max-heap", "4M", "main.ten"]).stdin(zeros));
    run.assert_failed("Cannot read the input: A line is longer than a quarter of the heap limit");
}
