use crate::script;

#[test]
fn a_report_has_the_place_a_hint_and_the_trace() {
    let run = script(&[], "def area: [ r ]\n  r.widht * 2\nshow( 1 )\nshow( area{ .width: 1 } )\n");
    let expected = "\
Error: Wrong types (Udf * Int), expected (Dec * Dec) or (Int * Int)
 --> main.ten:2:3
  |
2 |   r.widht * 2
  |   ^^^^^^^^^^^
Hint: `r.widht` is `udf`: the record has no such field. Did you mean `.width`?
Trace, innermost call first:
  main.ten:2:3 in area
  main.ten:4:7
";
    assert_eq!((run.code, &*run.output, &*run.errors), (1, "1", expected));
}

#[test]
fn nothing_runs_if_any_line_is_broken_and_each_is_reported() {
    let run = script(&[], &format!("show( 1 )\n{}", "def a = 1\n".repeat(20)));
    assert_eq!((run.code, &*run.output, run.errors.matches("Error: ").count()), (1, "", 8));
    assert!(run.errors.ends_with("... and 12 more\n"));
}

#[test]
fn an_overflow_fits_a_screen() {
    let direct = "def f: [ n ] 1 + this( n )\nf( 1 )";
    let mutual = "def g: nil\ndef f: [] 1 + g()\nset g: [] 1 + f()\nf()";
    for (source, words) in [(direct, " times)"), (mutual, " more calls ...")] {
        let run = script(&[], source);
        run.assert_failed("Stack overflow");
        assert!(run.errors.lines().count() <= 24 && run.errors.contains(words), "{}", run.errors);
    }
}

#[test]
fn a_failure_in_another_fiber_prints_nothing() {
    assert_eq!(script(&[], "cont( fiber[] 1 / 0, {} )"), crate::Run::success(""));
}

#[test]
fn failures_come_with_hints() {
    let cases = [
        ("def f: [ n ] f( n )\nf( 1 )", "calls itself as `this`"),
        ("def f: [ n ] 1 + self( n )\nf( 1 )", "calls itself as `this`"),
        ("def a: [] b()\ndef b: [] 1\na()", "`b` is used before its `def` on line 2"),
        ("def total: 1\nshow( 1, totl )", "`totl` is not defined. Did you mean `total`?"),
        ("def r: {}\ndef a: r.x\n1 + a", "`a` is `udf`. On line 2, `r.x` is `udf`"),
        ("def n: 0\ndef f: [] set n: 1\nshow( f() )", "`f()` gave `udf`, as `def` and `set`"),
        ("nil &? def a: 1\n-a", "`def` on line 1 may not have run"),
        ("def r: {}\nshow( r.a = r.b )", "`r.a` or `r.b` is `udf`"),
        ("def r: {}\nr.a = udf", "`x != udf`"),
        ("def r: {}\nif r.on: 1 else 2", "write `!r.on`"),
        ("def r: {}\nr.on &? 1", "write `!r.on`"),
        ("def r: {}\n{ .a: 1, .b: r.b }", "`r.b` is `udf`"),
        ("def r: {}\nr@(r.k)", "`r.k` is `udf`"),
        ("def r: {}\ndef r@key: 1", "`key` is not defined"),
        ("{ ...rest }", "`rest` is not defined"),
        ("def r.x: 1", "`r` is not defined"),
        ("set n: 1", "`def n: ...`"),
        ("def r: {}\nset r.x: 1", "`def` adds one"),
        ("def r: { .count: 1 }\nset r.conut: 1", "`.count`"),
        ("def f: [ a, b ] a * b\nf( 1, 2.0 )", "`dec( n )`"),
        ("def f: [ a, b ] a + b\nf( \"a\", 1 )", "`cat( a, b )`"),
        ("\"a\" < \"b\"", "bcmp"),
        ("def n: 2\n1 < n < 3", "`&?`"),
        ("def f: [ a ] ~a\nf( nil )", "only for `true` and `false`"),
        ("def f: [ t, h ] t@h.size\nf( {}, { .size: 1 } )", "`@(h.size)`"),
        ("def r: { { .x: 1 } }\nr@0.x", "`@(0).x`"),
        ("def r: { .a: 1 }\nshow r.a", "put it in parentheses"),
        ("def r: { .a: 1 }\nshow( r@\"a\" )", "Use a Sym"),
        ("def a: { 1 }\nshow( a.length )", "`length( a )`"),
        ("def a: 1\nshow( a \"x\" )", "comma"),
        ("def f: [ a, b ] a\nf( 1 )", "`f( a, b )`, and was given 1"),
        ("irange( 3 )", "irange( start: Int, end: Int, [step] )"),
        ("each( pairs{ 1 }, [ v ] v )", "`[ key, value ]`"),
        ("each( { 1 }, show )", "`vals( r )`"),
        ("clen'a'", "Double quotes"),
        ("def a: ( 1, 2 )", "`def ( a, b ): ...`"),
        ("def { a }: { .a: 1 }\nshow( a )", "`{ a: .a }`"),
        ("def f: [ n ] n\nf -1", "`f( -1 )`"),
        ("def f: [ n ] n > 0 and n < 9\nf( 1 )", "`a &? b`"),
        ("def r: { .get: [] this.x }\nr.get()", "`[ self ] self.name`"),
        ("require\"pro:m.ten\"", "Leave out the extension"),
        ("x = 1", "`def x: ...`"),
        ("def n: 0\nwhile n < 3", "no loop keyword"),
        ("def f: [] return 1\nf()", "no `return`"),
        ("def f: [ s ] s.length\nf( \"a\" )", "`clen( s )`"),
        ("def w: split( \"a\", \" \" )\nw@0", "is an iterator"),
        ("input( \"Name? \" )", "Show the question first"),
        ("int( \"a\" ) < 5", "not such a number"),
        ("def type: 1\ntype( 2 )", "hides the prelude's"),
        ("def f: [ n ] { def m: n, m }\nf( 1 )", "not a block"),
        ("def t: require\"std:text\"\n( [ t ] t.upper( t ) )( 'a' )", "hides the module"),
        ("require\"std:array\".sort( { 1, 2 }, [ a, b ] a - b )", "`[ a, b ] a < b`"),
        ("print( 1 )", "`show( value, N )`"),
    ];
    let mut faults = Vec::new();
    for flags in [&[][..], &["--no-optimize"]] {
        for (source, words) in cases {
            let errors = script(flags, source).errors;
            if !errors.lines().any(|line| line.starts_with("Hint: ") && line.contains(words)) {
                faults.push(format!("{flags:?} {source}\n{errors}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn no_hint_is_better_than_a_wrong_one() {
    let cases = [
        "1 / 0",
        "panic\"Set to udf\"",
        "each( [] udf, show )",
        "def r: { .source: [] udf }\neach( r.source, [ item ] item )",
    ];
    for source in cases {
        let run = script(&[], source);
        assert!(run.code == 1 && !run.errors.contains("Hint"), "{}", run.errors);
    }
}
