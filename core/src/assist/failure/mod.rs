//! Hints for run-time errors, worked out afterwards from the message and the failing place, so
//! that a run pays nothing for them.

mod cause;

use super::analysis::{Analysis, quote};
use super::editor::function_signature;
use super::facts::Type;
use super::habits::{INTERPOLATION, ITERATOR_TO_ARRAY, SEVERAL_STEPS};
use super::library::Signature;
use super::shapes::{Operation, arguments, links, operations};
use super::warnings::{
    self, JOINING_TEXT, MIXED_NUMBERS, NOT_NEEDS_LOG, juxtaposition_hint, key_grouping_hint,
};
use crate::syntax::{Diagnostic, Kind, Node, Operator, Span};

/// What may help with the error `message`, raised by the code at `span` of `source`.
pub fn failure_hint(message: &[u8], source: &[u8], span: Span) -> Option<String> {
    let message = String::from_utf8_lossy(&message[..message.len().min(256)]);
    // These strike at whatever code happens to be running.
    if message == "Stopped" || message.starts_with("Out of memory") {
        return None;
    }
    let analysis = Analysis::new(source);
    let is_here = |node: &Node| node.kind() != Kind::Script && analysis.extent(*node) == span;
    let failure =
        Failure { analysis: &analysis, sites: analysis.nodes().filter(is_here).collect() };
    let general = || general_hint(&message).map(String::from);
    // Steps that were taken for arguments or for a record's items fail in ways that hide the cause.
    let is_effect = ["Nested tuple", "Passed tuple to record", "Passed `udf` to record"];
    let steps = is_effect.iter().any(|it| message.starts_with(it)).then(|| failure.warning(span));
    let module = message.starts_with("No module type").then(|| failure.warning(span));
    (steps.flatten().filter(|it| it.ends_with(SEVERAL_STEPS)).or(module.flatten()))
        .or_else(|| failure.explain(&message))
        .or_else(general)
        .or_else(|| failure.warning(span))
}

struct Failure<'tree> {
    analysis: &'tree Analysis<'tree>,
    /// The nodes that cover just the failing place, outermost first.
    sites: Vec<Node<'tree>>,
}

impl<'tree> Failure<'tree> {
    fn explain(&self, message: &str) -> Option<String> {
        let after = |start: &str| message.strip_prefix(start);
        if let Some(types) = after("Wrong types (") {
            return self.wrong_operands(types.split_once(')')?.0);
        } else if let Some(kind) = after("Attempt to call non-Cls type ") {
            return self.not_callable(kind);
        } else if let Some(kind) = after("Attempt to get field from non-Rec type ") {
            return self.not_a_record(kind);
        } else if let Some(rest) = after("Passed `udf` for argument ") {
            return self.undefined_argument(rest.split_once(' ')?.0.parse().ok()?);
        } else if let Some(name) =
            after("Too few arguments to ").or(after("Too many arguments to "))
        {
            return self.wrong_count(name.trim_matches('`'));
        } else if let Some(rest) = after("Wrong type (") {
            let operand = self.site(|kind| matches!(kind, Kind::Prefix(_)))?.first();
            let is_undefined = rest.get(2..)?.starts_with("Udf)");
            let not = rest.starts_with('~').then(|| NOT_NEEDS_LOG.into());
            return if is_undefined { self.undefined(operand) } else { not };
        } else if let Some(rest) = after("Wrong type ") {
            return self.wrong_argument(rest.split_once(' ')?.0, rest.rsplit_once(' ')?.1);
        }
        match message {
            "Comparison with Udf" => self.undefined_comparison(),
            "Conditional expression passed Udf" => self.undefined_condition(),
            "Passed `udf` to record constructor" => self.undefined_entry(),
            "Use of `udf` as record key" => self.undefined(self.key()?.children().next()?),
            "Record expansion attempted on non-Rec type Udf" => self.undefined_expansion(),
            "Set to udf" | "Field set to `udf`" => self.undefined(self.assignment()?[1]),
            "Mutation of undefined variable" => self.undefined_destination(),
            "Set of undefined record field" => self.missing_destination(),
            "Record assignment to non-Rec value" => {
                let target = self.assignment()?[0].children().next()?;
                self.is_surely_undefined(target).then(|| self.undefined(target))?
            }
            _ => None,
        }
    }

    fn wrong_operands(&self, types: &str) -> Option<String> {
        use Operator::*;
        let step = self.operation()?;
        let hint = match (types.split(' ').next()?, step.operator, types.rsplit(' ').next()?) {
            ("Udf", ..) => return self.undefined(step.left),
            (.., "Udf") => return self.undefined(step.right),
            ("Int", _, "Dec") | ("Dec", _, "Int") => MIXED_NUMBERS,
            ("Str" | "Sym", Add, _) | (_, Add, "Str" | "Sym") => JOINING_TEXT,
            ("Str", Less | Greater | LessOrEqual | GreaterOrEqual, "Str") => {
                "Compare text with `bcmp( a, '<', b )`."
            }
            ("Sym", Less | Greater | LessOrEqual | GreaterOrEqual, "Sym") => {
                "Compare Syms with `bcmp( str( a ), '<', str( b ) )`, or characters by `ucode`."
            }
            ("Str", Remainder, _) if matches!(step.left.kind(), Kind::Str(_)) => INTERPOLATION,
            ("Str" | "Sym", Multiply, "Int") if step.left.children().next().is_none() => {
                "Repeat text with `repeat( text, n )` of `std:text`, or make it a number with \
                 `int( text )`."
            }
            ("Rec", Add, "Rec") => "`concat( a, b )` of `std:array` makes one array of two.",
            ("Rec", Multiply, "Int") => "`filled( n, val )` of `std:array` repeats a value.",
            ("Str", _, "Int" | "Dec") | ("Int" | "Dec", _, "Str") => {
                "Turn text into a number with `int( text )` or `dec( text )`."
            }
            ("Cls", Subtract, _) => "`f -1` subtracts. To call `f`, write `f( -1 )`.",
            ("Cls", ..) | (.., "Cls") => "To use a function's result, call it: `f()`.",
            (_, And | Or, _) | ("Log", Less | Greater | LessOrEqual | GreaterOrEqual, _) => {
                "Join tests with `&?` and `|?`, as in `a < b &? b < c`. Comparisons do not chain, \
                 and `&` and `|` bind more tightly than they do."
            }
            _ => return None,
        };
        Some(hint.into())
    }

    fn undefined_comparison(&self) -> Option<String> {
        const TESTING: &str = "To test for `udf`, write `x != udf`: `!=` is `=` that accepts it.";
        let step = self.operation()?;
        let sides = [step.left, step.right];
        if sides.iter().any(|side| side.kind() == Kind::Udf) {
            return Some(TESTING.into());
        }
        if self.analysis.looks_like_assignment(self.analysis.parent(step.sign), step) {
            return self.warning(step.sign.span());
        }
        self.one_undefined(&sides)
    }

    fn undefined_condition(&self) -> Option<String> {
        let test = *self.sites.first()?;
        let cause = self.undefined(test)?;
        if self.is_surely_undefined(test) {
            return Some(cause);
        }
        let code = self.analysis.code(test);
        Some(format!("{cause} To count `udf` as false, write `!{code}`."))
    }

    fn not_callable(&self, kind: &str) -> Option<String> {
        let (callee, call) = self.link(|kind| kind == Kind::Call)?;
        let has_parentheses = call.first().kind() == Kind::Tuple;
        self.warning(Span { end: call.span().start + 1, ..call.span() }).or_else(|| match kind {
            "Udf" => self.undefined(callee),
            _ if call.first().kind() == Kind::Closure && kind == "Rec" => {
                Some("Read a record's field with `r@key`, not with square brackets.".into())
            }
            _ if has_parentheses
                && let Some(variable) = self.analysis.definition(callee)
                && Signature::in_prelude(callee.text()).is_some() =>
            {
                let (name, line) = (self.analysis.code(callee), self.analysis.line(variable));
                Some(format!("The `{name}` of line {line} hides the prelude's. Rename it."))
            }
            _ if has_parentheses => {
                Some(format!("`{}` is not a function.", self.analysis.code(callee)))
            }
            _ => Some(juxtaposition_hint(callee, call).into()),
        })
    }

    fn not_a_record(&self, kind: &str) -> Option<String> {
        let (record, key) = self.link(|kind| matches!(kind, Kind::Field(_) | Kind::At))?;
        if record.text() == b"this" && kind == "Cls" {
            return self.warning(record.span());
        }
        let code = self.analysis.code(record);
        let cause = match (kind, record.kind()) {
            ("Udf", _) => self.undefined(record)?,
            ("Nil", _) => format!("`{code}` is `nil`."),
            _ if matches!(key.kind(), Kind::Field(_))
                && let Some(advice) =
                    self.analysis.advise_method_of(record, key, Type::named(kind)) =>
            {
                return Some(advice.hint);
            }
            ("Str" | "Sym", _) => format!(
                "`{code}` is a {kind}. `at( text, position )` of `std:text` gives one character, \
                 and `chars( text )` goes through them."
            ),
            ("Cls", _) if self.is_iterator(record) => {
                format!("`{code}` is an iterator. {ITERATOR_TO_ARRAY}")
            }
            _ => format!("`{code}` is not a record."),
        };
        let is_bare_name = record.children().next().is_some_and(|it| it.kind() == Kind::Name);
        Some(match record.kind() {
            Kind::At if is_bare_name && self.may_be_record(record.first()) => {
                format!("{cause} {}", key_grouping_hint(self.analysis, record, key))
            }
            Kind::Call if is_bare_name => {
                let argument =
                    quote(&self.analysis.tree.source[record.span().to(key.span()).range()]);
                format!(
                    "The call comes before the key. To pass `{argument}`, put it in parentheses."
                )
            }
            _ => cause,
        })
    }

    /// Whether a closure came from the library, by this expression or by the variable's `def`.
    fn is_iterator(&self, node: Node<'tree>) -> bool {
        let analysis = self.analysis;
        let value = analysis.definition(node).and_then(|it| analysis.assigned_value(it));
        let call = self.last_link(value.unwrap_or(node));
        call.is_some_and(|(callee, _)| analysis.signature(callee).is_some())
    }

    fn may_be_record(&self, node: Node) -> bool {
        self.analysis.type_of(node).is_none_or(|kind| kind == Type::Rec)
    }

    fn undefined_argument(&self, number: usize) -> Option<String> {
        let (callee, call) = self.link(|kind| kind == Kind::Call)?;
        let argument = *arguments(call).get(number.checked_sub(1)?)?;
        // The call that failed may be one that a prelude function made of its callback.
        let has_callback =
            self.analysis.signature(callee).is_some_and(|it| it.text().contains(": Cls"));
        let is_to_blame = !has_callback || self.is_surely_undefined(argument);
        is_to_blame.then(|| self.undefined(argument))?
    }

    fn wrong_count(&self, name: &str) -> Option<String> {
        let (callee, call) = self.link(|kind| kind == Kind::Call)?;
        let known = self.analysis.signature(callee);
        let signature = match known {
            Some(signature) if signature.name() == name => signature.text().into(),
            Some(signature) => return callback_hint(signature.name()).map(String::from),
            None => {
                let closure =
                    self.analysis.origin(callee).filter(|it| it.kind() == Kind::Closure)?;
                function_signature(&self.analysis.code(callee), closure.first())
            }
        };
        let count = arguments(call).len();
        let is_count_known = arguments(call).iter().all(|it| it.kind() != Kind::Spread)
            && (count != 1 || self.analysis.fact(call.first()).is_defined);
        let given = if is_count_known { format!(", and was given {count}") } else { String::new() };
        let remedy = known.map_or("", count_remedy);
        Some(format!("The function is `{signature}`{given}.{remedy}"))
    }

    fn wrong_argument(&self, given: &str, needed: &str) -> Option<String> {
        let (callee, _) = self.link(|kind| kind == Kind::Call)?;
        let function = self.analysis.signature(callee)?;
        let signature = function.text();
        // The failure may be that of a callback, which is another function.
        let is_own = signature.contains(&format!(": {needed}")) || !signature.contains(": Cls");
        let remedy = match (given, needed) {
            _ if !is_own => return None,
            ("Int", "Str") if ["hex", "bin"].contains(&function.name()) => {
                " It reads digits. To write them, use `format( \"{:x} {:b}\", n, n )` of `std:text`."
            }
            ("Str", "Cls") if function.name() == "join" => " The separator comes last.",
            ("Rec", _) if ["min", "max"].contains(&function.name()) => count_remedy(function),
            ("Int" | "Dec", "Log") if function.name() == "sort" => {
                " `before` gives `true` or `false`: write `[ a, b ] a < b`."
            }
            ("Str", "Rec") if function.name() == "length" => " `clen( text )` counts characters.",
            ("Str", "Rec") if function.takes_iterator() => {
                " To go through text, use `chars( text )`."
            }
            ("Cls", "Rec") => " `of( iterator )` of `std:array` makes an array of an iterator.",
            ("Sym", "Str") => " Double quotes make a Str, and `str( x )` converts.",
            ("Str", "Sym") => " Single quotes make a Sym, and `sym( x )` converts.",
            (_, "Str") => " Convert with `str( x )`.",
            ("Dec" | "Str", "Int") => " Convert with `int( x )`.",
            ("Int" | "Str", "Dec") => " Convert with `dec( x )`.",
            ("Rec", "Cls") => {
                " To go through an array, use `rseq( a )`; for any record, `vals( r )`, `keys( r )` \
                 or `pairs( r )`."
            }
            ("Str", "Cls") => " To go through text, use `chars( text )`.",
            _ => "",
        };
        Some(format!("The function is `{signature}`.{remedy}"))
    }

    fn undefined_entry(&self) -> Option<String> {
        let site = *self.sites.first()?;
        let value = |item: Node<'tree>| match item.kind() {
            Kind::Entry => item.parts::<2>()[1],
            _ => item,
        };
        match site.kind() {
            Kind::Record => self.one_undefined(&site.children().map(value).collect::<Vec<_>>()),
            _ => self.undefined(value(site)),
        }
    }

    fn undefined_expansion(&self) -> Option<String> {
        let last = self.sites.iter().filter_map(|site| site.children().last());
        let spread = self.sites.iter().copied().chain(last).find(|it| it.kind() == Kind::Spread)?;
        self.undefined(spread.first())
    }

    fn undefined_destination(&self) -> Option<String> {
        let name = self.site(|kind| kind == Kind::Name).or_else(|| Some(self.assignment()?[0]))?;
        (name.kind() == Kind::Name).then_some(())?;
        if self.analysis.is_unknown(name) {
            return Some(sentences(self.analysis.explain_unknown(name)));
        }
        Some(format!("`{}` is `udf`, so it needs `def`, not `set`.", self.analysis.code(name)))
    }

    fn missing_destination(&self) -> Option<String> {
        let meant =
            self.assignment().filter(|it| it[0].kind() == Kind::FieldPattern).and_then(|it| {
                let [record, key] = it[0].parts();
                self.missing_key(record, key)
            });
        Some(meant.unwrap_or_else(|| "`set` changes a field that exists; `def` adds one.".into()))
    }

    fn warning(&self, span: Span) -> Option<String> {
        warnings::find_at(self.analysis, span).map(sentences)
    }

    fn site(&self, is_wanted: impl Fn(Kind) -> bool) -> Option<Node<'tree>> {
        self.sites.iter().copied().find(|site| is_wanted(site.kind()))
    }

    fn operation(&self) -> Option<Operation<'tree>> {
        let sign = self.site(|kind| matches!(kind, Kind::Operator(_)))?;
        operations(self.analysis.parent(sign)).find(|step| step.sign.id() == sign.id())
    }

    /// The failing link of a chain, and what it applies to.
    fn link(&self, is_wanted: fn(Kind) -> bool) -> Option<(Node<'tree>, Node<'tree>)> {
        self.last_link(self.site(is_wanted)?)
    }

    /// For a chain or one of its links, that last step and what it applies to.
    fn last_link(&self, node: Node<'tree>) -> Option<(Node<'tree>, Node<'tree>)> {
        let chain = self.analysis.parent(node);
        match (node.kind(), chain.kind()) {
            (Kind::Chain, _) => links(node).last(),
            (_, Kind::Chain) => links(chain).find(|(_, link)| link.id() == node.id()),
            _ => None,
        }
    }

    fn key(&self) -> Option<Node<'tree>> {
        let of_entry = || Some(self.site(|kind| kind == Kind::Entry)?.first());
        let of_pattern = || self.assignment()?[0].children().nth(1);
        let key = self.site(|kind| kind == Kind::At).or_else(of_entry).or_else(of_pattern)?;
        (key.kind() == Kind::At).then_some(key)
    }

    /// The pattern and the value of the failing assignment.
    fn assignment(&self) -> Option<[Node<'tree>; 2]> {
        let site = *self.sites.first()?;
        let mut outward = std::iter::once(site).chain(self.analysis.ancestors(site).take(2));
        outward.find(|it| matches!(it.kind(), Kind::Assign(_))).map(Node::parts)
    }
}

/// A warning's message and hint as one hint.
fn sentences(warning: Diagnostic) -> String {
    format!("{}. {}", warning.message, warning.hint.unwrap_or_default()).trim_end().into()
}

/// For a function that takes other arguments in other languages.
fn count_remedy(function: Signature) -> &'static str {
    match function.name() {
        "input" => " Show the question first: `show( \"Name? \" )`.",
        "irange" => " To count from 0, write `irange( 0, n )`.",
        "rand" => " `random( from, to )` of `std:math` gives an Int.",
        "random" => " `rand()` gives a Dec from 0 to 1.",
        "split" => " `words( text )` of `std:text` splits at white space.",
        "round" => " To show decimals, use `format( \"{:.2}\", x )` of `std:text`.",
        "min" | "max" => " For an array, write `max( ...a )`.",
        "fill" | "stroke" | "clear" => " Make a colour of three numbers with `rgb( r, g, b )`.",
        _ => "",
    }
}

fn callback_hint(caller: &str) -> Option<&'static str> {
    Some(match caller {
        "each" => {
            "`each` calls its function with the values of one item: `[ item ]`, or `[ key, value ]` \
             for `pairs`, `enumerate` and `zip`."
        }
        "sort" => "`sort` calls its function with two items. To sort by a key, use `sortBy`.",
        "fold" => "`fold` calls its function with two values: `[ total, item ]`.",
        _ => return None,
    })
}

fn general_hint(message: &str) -> Option<&'static str> {
    Some(match message {
        "Stack overflow" => {
            "Does the recursion ever stop? A call that is the last thing a function does uses no \
             stack, so a loop can run for ever that way."
        }
        "Tuple assignment without tuple pattern" => {
            "A variable holds one value. Take several with `def ( a, b ): ...`, or keep them in a \
             record: `{ a, b }`. Some functions, such as `show` and `each`, give none."
        }
        "Nested tuple" | "Passed tuple to operator." | "Passed tuple to record constructor" => {
            "Something here gave several values, or none, where one is needed. `show` and `each` \
             give none; take several apart with `def ( a, b ): ...`."
        }
        "Aggregator returned tuple" => "`fold`'s function must give one value: the new total.",
        "Iterator returned tuple" => "Only `each` takes items of several values, as `pairs` gives.",
        _ if message.starts_with("Import failed for 'pro:") => {
            "`pro:name` is the file `name.ten` beside the script. Leave out the extension."
        }
        _ if message.starts_with("No module type specified") => {
            "Write `\"pro:name\"` for the file `name.ten`, or `\"std:name\"` for a built-in module."
        }
        "Tuple exceeds max size" => "A tuple holds 32 values. Pass more in a record.",
        _ => return None,
    })
}
