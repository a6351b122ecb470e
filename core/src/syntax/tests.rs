use super::{Goal, Kind, Lines, MAX_NESTING, Node, parse};

fn outline(node: Node) -> String {
    let children: Vec<String> = node.children().map(outline).collect();
    let label = format!("{:?}", node.kind());
    let label = label.split(['(', ' ']).next().unwrap();
    match node.kind() {
        Kind::Error => "?".into(),
        Kind::Field(_) => format!(".{}", String::from_utf8_lossy(node.text())),
        Kind::Tuple | Kind::Record | Kind::Parameters if children.is_empty() => {
            format!("{label}()")
        }
        _ if children.is_empty() => String::from_utf8_lossy(node.text()).into(),
        _ => format!("{label}({})", children.join(" ")),
    }
}

#[track_caller]
fn check(source: &str, expected: &str) {
    let parsed = parse(source.as_bytes(), Goal::Expression, MAX_NESTING);
    assert_eq!(parsed.errors, []);
    assert_eq!(outline(parsed.tree.root()), expected);
}

fn errors(source: &str) -> Vec<(u32, String)> {
    let lines = Lines::new(source.as_bytes());
    let errors = parse(source.as_bytes(), Goal::Script, MAX_NESTING).errors;
    errors.into_iter().map(|error| (lines.line(error.span.start), error.message)).collect()
}

#[test]
fn operators_group_as_defined() {
    check("1 + 2 * 3 - 4", "Binary(1 + Binary(2 * 3) - 4)");
    check("1 * 2 + 3 < 4", "Binary(Binary(Binary(1 * 2) + 3) < 4)");
    check("a < b & c < d", "Binary(a < Binary(b & c) < d)");
    check("-2^3^2", "Prefix(Binary(2 ^ 3 ^ 2))");
    check("a &? b |? c => d", "Replace(a &? b |? Assert(c d))");
    check("ok &? set n: 1", "Replace(ok &? Assign(n 1))");
    check("2 *\n do for 3 + 4", "Binary(2 * Do(Binary(3 + 4)))");
}

#[test]
fn calls_and_keys_form_one_chain() {
    check("f r.a@0 .b()", "Chain(f Call(r) .a At(0) .b Call(Tuple()))");
    check("r@0.x", "Chain(r At(0.) Call(x))");
    check("fiber[] 1/0", "Chain(fiber Call(Closure(Parameters() Binary(1 / 0))))");
}

#[test]
fn lists_take_their_shapes() {
    check("{ 1, .a: 2\n @b: 3, ...r }", "Record(1 Entry(.a 2) Entry(At(b) 3) Spread(r))");
    check("if a: 1 else\n if b: 2, c: 3 else 4", "If(a 1 b 2 c 3 4)");
    check("when h(a, b...): a in sig h: 1", "When(Handler(h Parameters(a Rest(b)) a) Signal(h 1))");
}

#[test]
fn patterns_are_told_from_targets() {
    check("def (a, b...): v", "Assign(TuplePattern(a Rest(b)) v)");
    check("def (r.a).b: v", "Assign(FieldPattern(Tuple(Chain(r .a)) .b) v)");
    check("def { a, b: .y }: v", "Assign(RecordPattern(a Entry(b .y)) v)");
    check("set r{ .a: @0, .b... }: v", "Assign(RecordPattern(r Entry(.a At(0)) Rest(.b)) v)");
}

#[test]
fn quotes_have_short_and_long_forms() {
    check("\"|say \"hi\"|\"", "say \"hi\"");
    check("'|||'", "|");
    check("`|a\nb|` \"open\n", "open");
}

#[test]
fn what_follows_an_expression_is_ignored() {
    for source in ["4, 5", "4 )", "4 $", "4\n\"|"] {
        check(source, "4");
    }
}

#[test]
fn each_broken_line_gets_one_error() {
    let found = errors("def a: 1 + * 2\nshow( a )\ndef b = 2\nif a: 1\nshow( 99999999999 b )\n");
    let lines: Vec<u32> = found.iter().map(|error| error.0).collect();
    assert_eq!(lines, [1, 3, 5]);
    assert_eq!(errors("if a: 1\nshow( a )\nb\n"), [(1, "Missing 'else' for this 'if'".into())]);
    assert_eq!(errors("[ a\nf( 1 )\nb\n"), [(1, "Missing ']' for this '['".into())]);
    assert_eq!(errors("a\nf( 1\nb\n"), [(2, "Missing ')' for this '('".into())]);
}

#[test]
fn unfinished_input_is_told_from_wrong_input() {
    let ends_early = |source: &str| {
        parse(source.as_bytes(), Goal::Expression, MAX_NESTING).errors[0].ended_early
    };
    for source in ["f(\n", "1 +\n", "[]\n", "if a: b\n", "\"|a\n", "def { a: .x\n", "def (r.a\n"] {
        assert!(ends_early(source), "{source}");
    }
    for source in ["f( }\n", "1 + *\n", "a &?\n", "def x\n", "( 1 + )\n"] {
        assert!(!ends_early(source), "{source}");
    }
}

#[test]
fn nesting_is_bounded_and_fits_a_small_stack() {
    let forms = [
        ("f(", ")"),
        ("{.a:", "}"),
        ("{@", ":1}"),
        ("[]", ""),
        ("-", ""),
        ("a=>", ""),
        ("def a:", ""),
        ("def r{@(", ")}:1"),
        ("if a:", " else 1"),
        ("when h():", " in 1"),
        ("1&?1<1&1<<1+1*1^r@{.a:", "}"),
    ];
    let test = move || {
        for (open, close) in forms {
            let nest = |depth| format!("{}1{}", open.repeat(depth), close.repeat(depth));
            assert_eq!(errors(&nest(MAX_NESTING - 1)), [], "{open}");
            let message = "Expressions are nested too deeply: the limit is 600";
            assert_eq!(errors(&nest(20_000)), [(1, message.into())], "{open}");
        }
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn long_runs_are_flat() {
    for step in ["1 + ", "a &? ", "if a: 1 else ", "f ", "2^"] {
        assert_eq!(errors(&(step.repeat(100_000) + "1")), []);
    }
}

/// Checks a node against what `Kind` promises.
fn check_shape(node: Node) {
    let kinds: Vec<Kind> = node.children().map(Node::kind).collect();
    let is_key = |kind: &Kind| matches!(kind, Kind::Field(_) | Kind::At);
    let fits = match (node.kind(), &kinds[..]) {
        (Kind::Closure, [Kind::Parameters, _])
        | (Kind::Handler, [Kind::Name, Kind::Parameters, _])
        | (Kind::Signal, [Kind::Name, _])
        | (Kind::Assign(_) | Kind::Assert(_) | Kind::Entry, [_, _])
        | (Kind::At | Kind::Call | Kind::Spread | Kind::Rest | Kind::Prefix(_), [_])
        | (Kind::Do, [_, ..]) => true,
        (Kind::FieldPattern, [_, key]) => is_key(key),
        (Kind::Chain, [_, links @ ..]) => links.iter().all(|it| is_key(it) || *it == Kind::Call),
        (Kind::When, [handlers @ .., _]) => handlers.iter().all(|it| *it == Kind::Handler),
        (Kind::If | Kind::Binary | Kind::Replace, all) => all.len() % 2 == 1,
        (Kind::Parameters, all) => all.iter().all(|it| matches!(it, Kind::Name | Kind::Rest)),
        (Kind::TuplePattern { has_target } | Kind::RecordPattern { has_target }, all) => {
            all.len() >= usize::from(has_target)
        }
        (Kind::Script | Kind::Tuple | Kind::Record, _) => true,
        (Kind::Closure | Kind::Handler | Kind::Signal | Kind::Assign(_) | Kind::Do, _) => false,
        (_, all) => all.is_empty(),
    };
    assert!(fits, "{:?} has {kinds:?}", node.kind());
    assert!(!kinds.iter().rev().skip(1).any(|it| matches!(it, Kind::Rest | Kind::Spread)));
    for child in node.children() {
        assert!(node.span().start <= child.span().start && child.span().end <= node.span().end);
        assert!(child.text().len() <= child.span().range().len());
        check_shape(child);
    }
}

/// Short texts of tokens in random order, the same in every run.
pub fn random_texts() -> impl Iterator<Item = String> {
    let words: Vec<&str> = "( ) [ ] { } : , \n . @ ... def set sig do for if else when in a this \
        1 2. + - ^ &? => = \"s\" ' \"| $ é // #"
        .split(' ')
        .collect();
    let mut state = 1_u64;
    let mut random = move |bound: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % bound
    };
    (0..).map(move |round| {
        let text: Vec<&str> = (0..random(24)).map(|_| words[random(words.len())]).collect();
        text.join(if round % 3 == 0 { "" } else { " " })
    })
}

#[test]
fn any_text_gives_a_tree_of_the_promised_shape() {
    for (round, text) in random_texts().take(50_000).enumerate() {
        let goal = if round % 4 == 0 { Goal::Expression } else { Goal::Script };
        let parsed = parse(text.as_bytes(), goal, if round % 5 == 0 { 3 } else { MAX_NESTING });
        assert_eq!(parsed.tree.root().subtree().end, parsed.tree.cells.len(), "{text}");
        check_shape(parsed.tree.root());
        let has_gap = parsed.tree.cells.iter().any(|cell| cell.kind == Kind::Error);
        assert!(!has_gap || !parsed.errors.is_empty(), "{text}");
    }
}

#[test]
fn lines_count_characters_and_utf16_units() {
    let source = "a\r\n😀字 b";
    let lines = Lines::new(source.as_bytes());
    let offset = source.find('b').unwrap() as u32;
    assert_eq!((lines.line(offset), lines.column(offset)), (2, 4));
    assert_eq!(lines.to_utf16(offset), 7);
    assert_eq!(lines.offset_of_utf16(7), offset);
    assert_eq!(lines.line_span(0).range(), 0..1);
}

#[test]
fn errors_come_with_hints() {
    let cases = [
        ("if a == b: 1 else 2", "single `=`"),
        ("a && b", "`&?`"),
        ("a || b", "`|?`"),
        ("a !== b", "`~=`"),
        ("n += 1", "set n: n + 1"),
        ("if a: 1\nshow( a )\n", "needs an `else`"),
        ("f( if a: 1 )", "needs an `else`"),
        ("if a: 1 else: 2", "no colon"),
        ("if a then 1 else 2", "`if test: value else other`"),
        ("do show( 1 )\n", "`for ()`"),
        ("set world.player.x: 1", "`set (world.player).x: ...`"),
        ("def grid@i@j: 1", "`def (grid@i)@j: ...`"),
        ("def x = 1", "`def x: 1`"),
        ("x: 1", "`def x: 1`"),
        ("def add( a, b ): a + b", "[ a, b ] body"),
        ("def f(): 1\nfunction g( a ): 2", "[ a, b ] body"),
        ("show( \"|\", 1 )\n", "`\"|||\"`"),
        ("a\nf( \"|\" )\n{ \"|\" }\n", "line 2, column 4"),
        ("// it's a note, if you like\n", "backquote"),
        ("a /* note */", "backquote"),
        ("a # note", "backquote"),
        ("while a < 3: a", "no loop keyword"),
        ("for i in range( 3 ): i", "no loop keyword"),
        ("show( “a” )", "curly quote"),
        ("show(\u{a0}1 )", "non-breaking space"),
        ("show( 1 );", "no semicolons"),
        ("def a: [ 1, 2 ]", "`{ 1, 2, 3 }`"),
        ("show( a[ i ] )", "`array@i`"),
        ("{ a: 1 }", "starts with a dot"),
        ("r.in", "`@'in'`"),
        ("def in: 1", "is a keyword"),
        ("r.0", "`r@0`"),
        ("2^-1", "`2^(-1)`"),
        ("a\n+ b", "after an operator"),
        ("a &?\nb", "cannot break"),
        ("show( \"a \\\"b\" )\n", "no escapes"),
        ("show( \"a )\n", "not closed"),
    ];
    for (source, expected) in cases {
        let errors = parse(source.as_bytes(), Goal::Script, MAX_NESTING).errors;
        let hint = errors.last().and_then(|error| error.hint.as_deref()).unwrap_or_default();
        assert!(hint.contains(expected), "{source}: {errors:?}");
    }
}
