//! `ten --format`.

use crate::{Folder, Run, script};

#[track_caller]
fn check(source: &str, expected: &str) {
    assert_eq!(script(&["--format"], source), Run::success(expected));
    assert_eq!(script(&["--format", "--check"], expected), Run::success(""));
}

#[test]
fn it_sets_the_spaces_within_a_line() {
    check("def p:{.x:1,@ 2 :-y, ... rest}", "def p: { .x: 1, @2: -y, ...rest }\n");
    check("show (f( ),{ },[ ]1-2, - 1 , a - - b)", "show( f(), {}, [] 1 - 2, -1, a - -b )\n");
    check("def(a,b ...):require \"x\" . y", "def ( a, b... ): require\"x\".y\n");
    check("r @ 0 .x, def r(@0 ...):f x 1", "r@0 .x, def r( @0 ... ): f x 1\n");
    check(
        "when go (n):~ a&?! b in sig go :[x](x)",
        "when go( n ): ~a &? !b in sig go: [ x ] ( x )\n",
    );
}

#[test]
fn it_indents_by_the_line_that_opened_a_list() {
    let expected = "\
def f: [ n ]
  if
    n = 0: {
      .a: 1 +
        2 +
        3
    }
  else do
    each( items, [ x ] do
      ` About the body.
      show( x )
      ` Still about the body.
    for nil )

  ` About the result.
  for
    n
";
    let flat: String = expected.lines().map(|line| line.trim_start().to_owned() + "\t\n").collect();
    let flat = flat.replace("` Still", " ` Still");
    check(&flat, expected);
}

#[test]
fn it_keeps_what_is_quoted_and_how_lines_end() {
    check("#!/bin/ten  \r\nf(\"|a  \r\n  b|\")  \r\n", "#!/bin/ten  \r\nf( \"|a  \r\n  b|\" )\r\n");
    check(
        "def a:\"open  \n`|  long\n  one |`def b:1`c`+2",
        "def a: \"open  \n`|  long\n  one |` def b: 1 `c` + 2\n",
    );
    check("f(\"open\r)\n` ends here\r1\n", "f( \"open\r )\n` ends here\r 1\n");
    check(
        "def a:1       ` lined\ndef bcd:22    ` up\n",
        "def a: 1      ` lined\ndef bcd: 22   ` up\n",
    );
}

#[test]
fn it_checks_and_rewrites_files_and_leaves_a_broken_one_alone() {
    let folder =
        Folder::with(&[("bad.ten", "f(1"), ("ugly.ten", "a\nf(1)\n"), ("good.ten", "a\n")]);
    let run = folder.run(&["--format", "--check", "good.ten", "ugly.ten"]);
    assert_eq!((run.code, &*run.errors), (1, "ugly.ten:2: not formatted\n"));

    let run = folder.run(&["--format", "bad.ten", "ugly.ten", "--write"]);
    assert!(run.code == 1 && run.errors.contains("bad.ten:1"), "{run:?}");
    let contents = |name| std::fs::read_to_string(folder.0.path().join(name)).unwrap();
    assert_eq!([contents("bad.ten"), contents("ugly.ten")], ["f(1", "a\nf( 1 )\n"]);

    assert_eq!(folder.run_with_input(&["--format", "-"], "f(1)"), Run::success("f( 1 )\n"));
    for wrong in [&["--format"][..], &["--check", "good.ten"], &["--format", "--write", "-"]] {
        assert_eq!(folder.run(wrong).code, 2, "{wrong:?}");
    }
}
