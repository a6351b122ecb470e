use super::*;
use crate::syntax::Severity;

/// Each diagnostic as `underlined text: message hint`.
fn describe(source: &str) -> Vec<String> {
    let describe = |it: Diagnostic| {
        format!("{}: {} {}", &source[it.span.range()], it.message, it.hint.unwrap_or_default())
    };
    diagnostics(source.as_bytes()).into_iter().map(describe).collect()
}

#[test]
fn surprises_get_one_warning_at_the_right_place() {
    let cases = [
        ("def f: [ n ] f( n )", "f", "calls itself as `this`"),
        ("def f: [ n ] each( n, [ i ] f( i ) )", "f", "`def f: this`"),
        ("def f: [ n ] self( n )", "self", "`this`"),
        ("def r: { .get: [] r }", "r", "`def r: nil`"),
        ("def a: [] b()\ndef b: [] 1", "b", "before its `def` on line 2"),
        ("def total: 1\nshow( totl )", "totl", "Did you mean `total`?"),
        ("shwo( 1 )", "shwo", "Did you mean `show`?"),
        ("show( True )", "True", "Did you mean `true`?"),
        ("set n: 1", "n", "`def n: ...`"),
        ("do def a: 1 for ()\nshow( a )", "a", "of line 1 exists only"),
        ("def n: 0\ndef f: [] def n: n + 1", "n", "use `set`"),
        ("def p: { .name: 1 }\nshow( p.nmae )", "nmae", "Did you mean `.name`?"),
        ("def p: { .count: 1 }\ndef f: [ r ] set r.cuont: 2", "cuont", "`.count`"),
        ("def f: [ a, b ] if a != b: 1 else 2", "!=", "`~=`"),
        ("def f: [ r ] r.n != 0", "!=", "`~=`"),
        ("def done: false\nset done: true\nif !done: 1 else 2", "!", "`~test`"),
        ("def even: [ n ] n % 2 = 0\nshow( !even( 3 ) )", "!", "`~test`"),
        ("show( ~nil )", "~", "only for `true` and `false`"),
        ("def n: 3\nif ~n: 1 else 2", "~n", "always true"),
        ("def n: 0\nset n: n + 1\nshow( n / 2.0 )", "/", "`dec( n )`"),
        ("show( rand() * 6 )", "*", "Int and a Dec"),
        ("show( 1 = 1.0 )", "=", "never the same"),
        ("show( input() = \"yes\" )", "=", "bcmp( a, '=', b )"),
        ("def f: [ s ] \"a\" + s", "+", "`cat( a, b )`"),
        ("def r: { @\"a\": 1 }", "\"a\"", "Use a Sym"),
        ("def t: {}, def h: { .size: 1 }\nshow( t@h.size )", "@h.size", "`@(h.size)`"),
        ("def f: [ t, h ] t@h.size + h.size", "@h.size", "`@(h.size)`"),
        ("def t: {}\nshow( t@sym( 1 ) )", "@sym( 1 )", "`@(sym( 1 ))`"),
        ("def r: {}\nshow( r@0.x )", "@0.x", "`@(0).x`"),
        ("show( \"|\" )\nshow( \"|\" )", "\"|", "`\"|||\"`"),
        ("show( \"done\\n\" )", "\\n", "`N`"),
        ("-- a few words", "-- a few words", "backquote"),
        ("def n: 0\nwhile n < 3 do set n: 1 for ()", "while", "no loop keyword"),
        ("def f: [ n ] return n", "return", "no `return`"),
        ("x = 1", "x =", "`def x: ...`"),
        ("def x: 0\nif true: x = 1 else ()", "x =", "`set x: ...`"),
        ("def x: 0\neach( seq( 1 ), [ i ] x = i )", "x =", "`set x: ...`"),
        ("def x: 0\ndef f: [] x = x + 1", "x =", "`set x: ...`"),
        ("def t: {}\neach( input, [ line ] def t@line: 1 )", "line", "Use a Sym"),
        ("fold( irange( 0, 9 ), 0.0, [ sum, i ] sum + i * 0.5 )", "*", "Int and a Dec"),
        ("def n: 1\nshow( n > 0 and n < 9 )", "and", "`a &? b`"),
        ("function add( a, b )", "function", "[ a, b ] body"),
        ("def f: [] this.x", "this.x", "[ self ]"),
        ("def f: []\n def y: 1\n show( y )", "y", "body is one expression"),
        ("show( sin( 1.0 ) )", "sin", "`def { sin: .sin }: require\"std:math\"`"),
        ("def total: 1\nshow( count )", "count", "`def count: ...`"),
        ("def counts: 1\nshow( count )", "count", "Did you mean `counts`?"),
        ("show( Math.pow( 2, 3 ) )", "Math", "`x ^ y`"),
        ("def m: require\"std:math\"\nshow( m.sqrt( 2 ) + 1 )", "+", "Int and a Dec"),
        ("def m: require\"std:draw\"\nm.left( 9 )", "left", "`turn( -90 )`"),
        ("def m: require\"std:net\"", "\"std:net\"", "`math`, `array`"),
        ("def n: 1\nshow( f\"{n}\" )", "f", "`format("),
        ("def n: 1\nshow( \"${n}\" )", "\"${n}\"", "`format("),
        ("def n: 1\nshow( `${n}` )", "( `${n}` )", "starts a comment"),
        ("def n: 7\nif n % 2: 1 else 2", "n % 2", "even 0"),
        ("show( 1 / 3 )", "1 / 3", "`1.0 / 3.0`"),
        ("show( 2 ^ 40 )", "2 ^ 40", "wraps"),
        ("show( log( 2.0 ) )", "log( 2.0 )", "`ln`"),
        ("show( keys{} )", "keys{}", "iterator"),
        ("def r: {}\nshow( r = {} )", "=", "`equal( a, b )`"),
        ("show \"a\", N", "N", "parentheses"),
        ("def N: 9\nshow( 1, N )", "N", "hides the prelude's"),
        ("def f: [ n ] { show( n ), n }", "{", "not a block"),
        ("each( [ n ] n, seq( 1 ) )", "[ n ]", "the function last"),
        ("each( seq( 1 ), [ n ]\n  show( n )\n  show( 2 ) )", "show( 2 )", "third argument"),
        ("try{ 1 }", "try", "A fiber catches"),
        ("show( 1e3 )", "1e3", "no exponent"),
        ("show( \"a\" 1 )", "\"a\" 1", "comma"),
    ];
    for (source, place, words) in cases {
        let found = describe(source);
        let [only] = &found[..] else { panic!("{source}: {found:#?}") };
        assert!(
            only.starts_with(&format!("{place}: ")) && only.contains(words),
            "{source}: {only}"
        );
        assert_eq!(diagnostics(source.as_bytes())[0].severity, Severity::Warning);
    }
}

#[test]
fn what_only_resembles_a_mistake_gets_no_warning() {
    let cases = [
        "def show: [ v ] show( \"<\", v, \">\" )",
        "def odd: nil\ndef even: [ n ] odd( n )\nset odd: [ n ] even( n )",
        "def n: 1, def n: n + 1",
        "def f: [ self ] self.name",
        "show( debug !? false, debug != udf, !debug )",
        "def export.f: 1",
        "fold( irange( 0, 9 ), 0.0, [ sum, i ] sum * 0.5 )",
        "rand() < 0.5 &? def heads: true\nshow( !heads )",
        "def f: [ seen, k ] if seen@k != udf: 1, seen@k != true: 2, !seen@k: 3 else 4",
        "def f: [ nodes, i ] nodes@i.next",
        "def f: [ table, name ] table@name( 1 )",
        "def p: { .name: 1 }\nshow( p.names !? 0 )",
        "def p: { .item: 1 }\ndef p.items: 2\nshow( p.items )",
        "def m: require\"pro:m\"\ndef p: { .item: 1 }\nshow( m.items )",
        "def x: 1\nset x: 2.0\nshow( x * 1.5 )",
        "show( dec( 1 ) * 2.0, ~5, ~true, 1 - -1 )",
        "show( input() = nil, sym( input() ) = 'yes' )",
        "show( \"C:\\new\\temp\", \"a\\b\", \"|\"quoted\" text|\", \"|||\" )",
        "def f: [ a, b ] a = b\nif f( 1, 2 ) = true: 1 else 2\ndef a: 1\na = 1 &? show( a )",
        "def a: 1\na = 1 => true",
        "when h( x ): !x in sig h: udf",
        "def m: require\"std:math\"\ndef m.tau: 6.28\nshow( m.tau, m.cbrt !? 0 )",
        "def math: { ...require\"std:math\" }\nmath.abs( 1 )",
        "def stack: { .push: [ x ] x }\nstack.push( 1 )",
        "def shapes: require\"pro:shapes\"\ndef f: [ s ] s.length",
        "def f: []\n  show( 1 )\ndef g: []\ndo 1 for 2",
        "def N: 9\nshow( \"N is \", N, 7 / 2, \"${HOME}\", \"“quoted”\", 'it’s' )",
        "def n: int( \"7\" )\nif !n: 1 else 2",
    ];
    for source in cases {
        assert_eq!(describe(source), [""; 0], "{source}");
    }
}

/// The source after the first fix of its first diagnostic.
fn fixed(source: &str) -> String {
    let found = diagnostics(source.as_bytes());
    let fix = found.first().and_then(|it| it.fixes.first()).unwrap_or_else(|| panic!("{source}"));
    let mut text = source.to_owned();
    fix.edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
    text
}

struct Silent;

impl crate::Host for Silent {
    fn write(&mut self, _: crate::Stream, _: &[u8]) {}
}

#[test]
fn one_fix_makes_a_newcomers_line_work() {
    let cases = [
        "sqrt( 4 ) => 2.0",
        "sorted{ 2, 1 }@0 => 1",
        "len{ 7 } => 1",
        "len( \"é\" ) => 1",
        "filter( { 1, 2 }, [ n ] n > 1 )() => 2",
        "Math.floor( 2.5 ) => 2",
        "math.floor( 2.5 ) => 2",
        "Math.PI > 3.0 => true",
        "Math.random() < 1.0 => true",
        "JSON.stringify{ 1 } => \"[1]\"",
        "toUpperCase( \"a\" ) => \"A\"",
        "def s: \"ab\"\ns.toUpperCase() => \"AB\"",
        "def s: \"ab\"\ns.replace( \"a\", \"c\" ) => \"cb\"",
        "def s: \"ab\"\ns.length => 2",
        "def a: {}\na.append( 5 )\na@0 => 5",
        "def sort: 1\nsorted{ 2, 1 }@0 => sort",
        "def ( sort, array ): ( 1, 1 )\nsorted{ 2, 1 }@0 => sort * array",
        "def m: require\"std:math\"\ndef f: [ m ] abs( m )\nf( -1 ) => 1",
        "def m: require\"std:math\"\nm.sqr( 4 ) => 2.0",
        "def { sqrt }: require\"std:math\"\nsqrt( 4 ) => 2.0",
        "import math\nmath.abs( -1 ) => 1",
        "from math import gcd\ngcd( 4, 6 ) => 2",
        "require\"std:text\"\ntext.trim( \" a\" ) => \"a\"",
        "def t: require\"std:string\"",
        "def add: ( a, b ) => a + b\nadd( 1, 2 ) => 3",
        "def a: []\ndef a@0: 1",
        "1 != 2 => true",
        "sqr( 4 ) => 2.0",
        "shufle{ 1 }@0 => 1",
        "cat( \"a\", 1 ) = \"a1\" => true",
        "sym( 1 ) ~= \"1\" => false",
        "require\"std:draw\".fill( red )",
        "cat( \"hi” ) => \"hi\"",
        "\u{feff}#!/bin/ten\n`| a\n\nb |`\nabs( -1 ) => 1",
    ];
    for source in cases {
        let mended = fixed(&format!("{source}\n"));
        assert_eq!(describe(&mended), [""; 0], "{mended}");
        let mut vm = crate::Vm::new(Silent, crate::Options::default()).unwrap();
        let outcome = vm.execute("test", mended.as_bytes(), crate::Unit::Script);
        assert!(outcome.is_ok(), "{mended}: {outcome:?}");
    }
}

#[test]
fn an_import_joins_those_that_are_there() {
    let cases = [
        "def { e: .e§, abs: .abs§ }: require\"std:math\"\nabs( e )",
        "def m: require\"std:math\"\n§m.§abs( 1 )",
        "def m: require\"std:math\"\n§def { trim: .trim }: require\"std:text\"\n§trim'a'",
        "` Title\n\n§def { abs: .abs }: require\"std:math\"\n§` Note\nabs( 1 )",
    ];
    for marked in cases {
        let [before, added, after] = marked.split('§').collect::<Vec<_>>()[..] else { panic!() };
        assert_eq!(fixed(&[before, after].concat()), [before, added, after].concat());
    }
}

#[test]
fn a_curly_closing_quote_is_named_wherever_its_echo_comes() {
    let cases = [
        "show( \"hi” )\n",
        "show( \"a”, \"b\" )\n",
        "each( seq( 1 ), [ n ]\n  show( \"a”, n )\n)\n",
        "if true: show( \"a” ) else ()\n",
        "def r: { .a: \"a” }\nshow( r )\n",
    ];
    for source in cases {
        let errors = syntax::parse(source.as_bytes(), Goal::Script, syntax::MAX_NESTING).errors;
        assert_eq!(&source[errors[0].span.range()], "”", "{source}");
    }
}

#[test]
fn completion_and_hover_know_the_modules() {
    let found = |marked: &str, name: &str| {
        let (source, offset) = cursor(marked);
        completions(&source, offset).unwrap().items.into_iter().find(|it| it.name == name)
    };
    for marked in ["def m: require\"std:math\"\nm.§", "def { root: .s§ }: require\"std:math\""] {
        assert_eq!(found(marked, "sqrt").unwrap().signature, "sqrt( x ) -> Dec");
        assert!(found(marked, "root").is_none());
    }
    assert!(found("require\"§\"", "std:ftype").is_some());
    assert!(found("sq§", "sqrt").unwrap().import.unwrap().text.contains("std:math"));
    assert!(found("math.§", "sqrt").unwrap().import.unwrap().text.starts_with("def math:"));
    assert_eq!(found("def m: require\"std:math\"\nsq§", "sqrt").unwrap().code.unwrap(), "m.sqrt");

    let cases = [
        ("def { up: .upper }: require\"std:text\"\nu§p", Some("upper")),
        ("def t: require\"std:text\"\nt.up§per", Some("upper")),
        ("def t: require\"std:text\"\n§t", None),
        ("require\"std:te§xt\"", None),
    ];
    for (marked, name) in cases {
        let (source, offset) = cursor(marked);
        assert_eq!(
            hover(&source, offset).unwrap().entry,
            Some(Entry { module: Some("text"), name })
        );
    }
}

#[test]
fn the_catalogue_has_every_module_and_member_and_the_manual_a_row_for_each() {
    let manual = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/modules");
    assert_eq!(library::Module::all().count(), manual.read_dir().unwrap().count());
    let mut vm = crate::Vm::new(Silent, crate::Options::default()).unwrap();
    for module in library::Module::all() {
        let page = std::fs::read_to_string(manual.join(format!("{}.md", module.name()))).unwrap();
        let mut names: Vec<&str> = module.members().map(|it| it.name()).collect();
        let rows: Vec<_> = page.lines().filter_map(|line| line.split(" | ").next()).collect();
        for name in &names {
            let is_its =
                |row: &&str| row.contains(&format!("`{name}(")) || *row == format!("| `{name}`");
            assert!(rows.iter().any(is_its), "{name}");
        }
        names.sort_unstable();
        let real =
            format!("join( keys( {} ), \" \" ) => \"{}\"", module.require(), names.join(" "));
        vm.execute("test", real.as_bytes(), crate::Unit::Script).unwrap();
    }
}

#[test]
fn errors_and_warnings_come_together_in_order() {
    let found = describe("shwo( 1 )\ndef a = nope\nsig missing: 1\n");
    let places: Vec<&str> = found.iter().map(|it| it.split_once(':').unwrap().0).collect();
    assert_eq!(places, ["shwo", "=", "missing"]);
}

/// The source without its `§`, and where that was.
fn cursor(marked: &str) -> (Vec<u8>, u32) {
    (marked.replace('§', "").into_bytes(), marked.find('§').unwrap() as u32)
}

/// The signatures of the completions that the script itself defines.
fn own_completions(marked: &str) -> Option<Vec<String>> {
    let (source, offset) = cursor(marked);
    let items = completions(&source, offset)?.items.into_iter();
    let own = items.filter(|it| it.entry.is_none() && it.kind != CompletionKind::Keyword);
    Some(own.map(|it| it.signature).collect())
}

#[test]
fn completions_are_the_names_in_scope() {
    let source =
        "def a: 1\ndef g: [ hidden ] 1\ndef f: [ p, a ] do def q: {} for show( §\ndef z: 1";
    assert_eq!(own_completions(source).unwrap(), ["q: Rec", "a", "p", "g( hidden )"]);
    let source = "def o: { .z: 1 }, def p: { .x: 1.0, .move: [ by ] 1 }\np.§";
    assert_eq!(own_completions(source).unwrap(), ["x: Dec", "move( by )", "z: Int"]);
    assert_eq!(own_completions("when a(): 1, b( x ): 2 in sig §").unwrap(), ["b( x )", "a()"]);
    for source in ["\"a§\"", "` a§", "def na§", "[ a§ ] 1", "12§", "1.§"] {
        assert_eq!(own_completions(source), None, "{source}");
    }
    let is_of_prelude = |it: &&Completion| it.entry.is_some_and(|entry| entry.module.is_none());
    let all = completions(b"1 + sh", 6).unwrap();
    assert_eq!((all.from, all.items.iter().filter(is_of_prelude).count()), (4, 68));
}

#[test]
fn hover_gives_the_signature_and_the_comment() {
    let (source, offset) = cursor("1\n` Adds.\n` Twice.\ndef add: [ a, b... ] a\nad§d( 1 )");
    let found = hover(&source, offset).unwrap();
    assert_eq!(found.signature, "add( a, b... )");
    assert_eq!(found.documentation.as_deref(), Some("Adds.\nTwice."));
    assert_eq!(hover(b"clen", 2).unwrap().signature, "clen( str: Str ) -> Int");
    assert!(hover(b"[ clen ] clen", 10).unwrap().entry.is_none());
    assert!(hover(b"r.clen", 3).is_none());
}

#[test]
fn definitions_are_found_for_variables_fields_and_handlers() {
    let cases = [
        "def n: 1, def ¤n: 2, set n: 3, §n",
        "def ¤n: 1, def n: §n + 1",
        "def n: 1, [ ¤n ] [] §n",
        "def o: { .x: 1 }, def p: { .¤x: 2 }, p.§x",
        "when ¤h(): 1 in sig §h: ()",
        "def f: ¤[ n ] §this( n )",
    ];
    for marked in cases {
        let (source, offset) = cursor(&marked.replace('¤', ""));
        let start = definition(&source, offset).map(|span| span.start as usize);
        assert_eq!(start, marked.find('¤'), "{marked}");
    }
    assert_eq!(definition(b"show", 1), None);
}

#[test]
fn the_signatures_are_those_of_the_prelude() {
    let vm = crate::Vm::new(Silent, crate::Options::default()).unwrap();
    let mut names: Vec<&[u8]> =
        library::Signature::prelude().map(|it| it.name().as_bytes()).collect();
    names.sort_unstable();
    assert_eq!(names, vm.globals.keys().map(|name| &**name).collect::<Vec<_>>());
}

#[test]
fn a_repl_entry_is_blank_incomplete_or_complete() {
    assert_eq!(entry_state(b"  ` note\n"), EntryState::Blank);
    assert_eq!(entry_state(b"`| note\n"), EntryState::Incomplete);
    assert_eq!(entry_state(b"def f: [ x ]\n"), EntryState::Incomplete);
    assert_eq!(entry_state(b"1, (\n"), EntryState::Complete);
    assert_eq!(entry_state(b", 1\n"), EntryState::Complete);
}

#[test]
fn no_text_and_no_offset_upsets_a_service() {
    for text in syntax::tests::random_texts().take(3000) {
        let source = text.as_bytes();
        for diagnostic in diagnostics(source) {
            assert!(text.get(diagnostic.span.range()).is_some(), "{text}");
        }
        for offset in (0..source.len() as u32 + 2).step_by(3) {
            assert!(completions(source, offset).is_none_or(|found| found.from <= offset), "{text}");
            let spans = [hover(source, offset).map(|it| it.span), definition(source, offset)];
            assert!(spans.iter().flatten().all(|span| text.get(span.range()).is_some()), "{text}");
        }
    }
}

#[test]
fn any_message_at_any_place_gives_a_hint_or_none() {
    let messages = [
        "Wrong types (Udf + Int), expected",
        "Wrong type (~ Udf)",
        "Wrong type Int for 'str', need Str",
        "Attempt to call non-Cls type Udf",
        "Attempt to get field from non-Rec type Udf",
        "Passed `udf` for argument 1 to 'f'",
        "Too few arguments to `f`",
        "Comparison with Udf",
        "Conditional expression passed Udf",
        "Passed `udf` to record constructor",
        "Use of `udf` as record key",
        "Record expansion attempted on non-Rec type Udf",
        "Set to udf",
        "Mutation of undefined variable",
        "Set of undefined record field",
        "Record assignment to non-Rec value",
    ];
    let source = b"def (a, b...): {}, set {c: .k}: { .k: a@b.c, ...z }, def a(): (), def a{}: a \
        when h(): -a.x(1)@k in if ~a = 2 &? this.b: [] def r@(k): 1 else a a.b => sig h: ()";
    let parsed = syntax::parse(source, Goal::Script, syntax::MAX_NESTING);
    assert_eq!(parsed.errors, []);
    let analysis = Analysis::new(source);
    for node in analysis.nodes() {
        for message in messages {
            let hint = failure_hint(message.as_bytes(), source, analysis.extent(node));
            assert!(hint.is_none_or(|hint| hint.ends_with(['.', '?'])), "{message}");
        }
    }
}
