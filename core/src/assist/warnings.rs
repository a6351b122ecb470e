//! Code that compiles but is unlikely to do what was meant.
//!
//! A false warning teaches people to ignore the true ones, so each check stays silent unless the
//! text itself shows the mistake.

use super::analysis::{Analysis, Role, quote};
use super::facts::Type;
use super::library::{Advice, foreign_name_hint};
use super::shapes::{Operation, bare, links, operations, tests};
use crate::syntax::hints::{
    COMMENTS, NO_ESCAPES, curly_closer, foreign_word_hint, is_swallowing_bar, lone_bar_hint,
};
use crate::syntax::{Assignment, Diagnostic, Kind, Node, Operator, Prefix, Severity, Span};

const MAX_WARNINGS: usize = 100;

pub const MIXED_NUMBERS: &str =
    "Ten never converts by itself. Write `2.0` for `2`, or convert with `dec( n )` or `int( x )`.";
const METHODS: &str = "A method gets its record as an ordinary parameter: `[ self ] self.name`.";
pub const JOINING_TEXT: &str = "Join text with `cat( a, b )`.";
pub const NOT_NEEDS_LOG: &str = "`~` is \"not\" only for `true` and `false`, and flips an Int's \
    bits. To test anything else, write `x = nil`, or `x != udf` for a missing value.";
pub const STR_AS_KEY: &str =
    "Each Str is a different key, even with equal text. Use a Sym: `'text'` or `sym( text )`.";

/// The warnings for every line that has no error.
pub fn find(analysis: &Analysis) -> Vec<Diagnostic> {
    Checker::new(analysis, true).check_all(analysis.nodes())
}

/// The first warning that overlaps `span`, among those that hold even if the text is only a REPL
/// entry, which uses names and records from elsewhere.
pub fn find_at(analysis: &Analysis, span: Span) -> Option<Diagnostic> {
    let overlaps = |other: Span| other.start < span.end && span.start < other.end;
    let nodes = analysis.nodes().filter(|node| overlaps(node.span()));
    Checker::new(analysis, false).check_all(nodes).into_iter().find(|it| overlaps(it.span))
}

struct Checker<'tree> {
    analysis: &'tree Analysis<'tree>,
    is_whole_program: bool,
    defined_fields: Vec<&'tree [u8]>,
    /// Records may come from other code, with fields that this script never defines.
    has_foreign_records: bool,
    /// The last line seen to be in another language, where further warnings would be echoes.
    foreign_line: Option<u32>,
    warnings: Vec<Diagnostic>,
}

impl<'tree> Checker<'tree> {
    fn new(analysis: &'tree Analysis, is_whole_program: bool) -> Checker<'tree> {
        let reaches_other_code = |node: Node| {
            node.kind() == Kind::Name
                && matches!(node.text(), b"require" | b"import" | b"export" | b"script" | b"expr")
        };
        Checker {
            analysis,
            is_whole_program,
            defined_fields: analysis.defined_fields(),
            has_foreign_records: !is_whole_program || analysis.nodes().any(reaches_other_code),
            foreign_line: None,
            warnings: Vec::new(),
        }
    }

    fn check_all(mut self, mut nodes: impl Iterator<Item = Node<'tree>>) -> Vec<Diagnostic> {
        while let Some(node) = nodes.next().filter(|_| self.warnings.len() < MAX_WARNINGS) {
            self.check(node);
        }
        self.warnings
    }

    fn check(&mut self, node: Node) {
        if self.is_whole_program || !matches!(node.kind(), Kind::Assert(_)) {
            self.add_all(self.analysis.habit(node));
        }
        match node.kind() {
            Kind::Name if self.is_whole_program => self.name(node),
            Kind::Str(_) | Kind::Sym(_) => self.quoted(node),
            Kind::Prefix(prefix) => self.prefix(node, prefix),
            Kind::Binary => operations(node).for_each(|step| self.operation(node, step)),
            Kind::Chain => links(node).for_each(|(before, link)| self.link(before, link)),
            Kind::FieldPattern => {
                let [record, key] = node.parts();
                self.link(record, key);
            }
            Kind::At => self.key(node.first()),
            Kind::If => tests(node).for_each(|test| self.condition(test)),
            Kind::TuplePattern { has_target: true } if node.children().nth(1).is_none() => {
                let hint = format!("Write `def {}: [] body`.", self.analysis.code(node.first()));
                self.warn(node.span(), "This does not define a function", hint);
            }
            _ => {}
        }
    }

    fn name(&mut self, name: Node) {
        let analysis = self.analysis;
        let role = analysis.role(name);
        let is_use = role == Role::Destination(Assignment::Set)
            || (role == Role::Read && !self.analysis.is_tested_for_udf(name));
        if is_use && analysis.is_unknown(name) {
            if !self.is_covered(name.span()) {
                self.add(analysis.explain_unknown(name));
                if foreign_word_hint(name.text()).is_some() {
                    self.foreign_line = Some(analysis.line(name));
                }
            }
        } else if is_use && let Some(warning) = analysis.explain_unfinished(name) {
            self.add(warning);
        }
    }

    fn quoted(&mut self, literal: Node) {
        let Span { start, .. } = literal.span();
        let source = &self.analysis.tree.source[literal.span().range()];
        if is_swallowing_bar(source) {
            let line = self.analysis.lines.line(literal.span().end - 1);
            let message = format!("This opens a long quote, which runs on to line {line}");
            self.warn(Span { start, end: start + 2 }, message, lone_bar_hint(source[0]));
        } else if literal.text().len() + 1 == source.len()
            && let Some(warning) = curly_closer(source, start)
        {
            self.add(Diagnostic { severity: Severity::Warning, ..warning });
        } else if source.get(1) != Some(&b'|')
            && let Some((offset, name)) = foreign_escape(source)
        {
            let span = Span { start: start + offset, end: start + offset + 2 };
            let escape = quote(&self.analysis.tree.source[span.range()]);
            let message = format!("Ten has no escapes: `{escape}` is a backslash and a letter");
            self.warn(
                span,
                message,
                format!("Use the constant `{name}`: `show( \"text\", {name} )`."),
            );
        }
    }

    fn prefix(&mut self, node: Node, prefix: Prefix) {
        let operand = node.first();
        let fact = self.analysis.fact(operand);
        let sign = Span { end: node.span().start + 1, ..node.span() };
        match (prefix, fact.kind) {
            (Prefix::Fix, _) if fact.is_defined => {
                let hint = "It only turns `udf` into `nil`. Write `~test` for \"not\".";
                self.warn(sign, "`!` does not mean \"not\", and changes nothing here", hint);
            }
            (Prefix::Not, Some(kind)) if kind != Type::Log && kind != Type::Int => {
                self.warn(sign, format!("`~` fails on a {}", kind.name()), NOT_NEEDS_LOG);
            }
            (Prefix::Negate, _)
                if node.text().starts_with(b"--") && self.analysis.is_dropped(node) =>
            {
                let line = self.analysis.lines.line_span(sign.start);
                self.warn(sign.to(line), "`--` does not start a comment", COMMENTS);
            }
            _ => {}
        }
    }

    fn condition(&mut self, test: Node) {
        let test = bare(test);
        if test.kind() == Kind::Prefix(Prefix::Not)
            && self.analysis.type_of(test) == Some(Type::Int)
        {
            let hint = "Every Int counts as true, even 0. Write `n = 0`.";
            self.warn(test.span(), "`~` flips the bits of an Int, so this is always true", hint);
        } else if self.analysis.type_of(test) == Some(Type::Int)
            && self.analysis.fact(test).is_defined
        {
            let hint = "Only `false` and `nil` are false. Write `n ~= 0`.";
            self.warn(test.span(), "Every Int counts as true, even 0", hint);
        }
    }

    fn operation(&mut self, run: Node, step: Operation) {
        use Operator::*;
        let span = step.sign.span();
        let types = (self.analysis.type_of(step.left), self.analysis.type_of(step.right));
        match (step.operator, types) {
            (Same, _) if self.analysis.looks_like_assignment(run, step) => {
                let target = self.analysis.code(step.left);
                let is_new = step.left.kind() == Kind::Name && self.analysis.is_unknown(step.left);
                let keyword = if is_new { "def" } else { "set" };
                let hint = format!("To assign, write `{keyword} {target}: ...`.");
                let span = step.left.span().to(span);
                self.warn(span, "`=` compares and does not assign", hint);
            }
            (SameOrUdf, _) if !self.expects_udf(step) => {
                let hint = "It is `=` that also accepts `udf`. Write `~=` for \"not equal\".";
                let warning = Diagnostic::warning(span, "`!=` is true when its sides are the same");
                self.add(Advice::replace(hint, span, "~=".into()).on(warning));
            }
            (Same | Different, (Some(Type::Str), None | Some(Type::Str | Type::Sym)))
            | (Same | Different, (None | Some(Type::Sym), Some(Type::Str))) => {
                self.add(self.analysis.compared_str(step));
            }
            (_, (Some(Type::Int), Some(Type::Dec)) | (Some(Type::Dec), Some(Type::Int))) => {
                let message = match step.operator {
                    Same | Different | SameOrUdf => "An Int is never the same as a Dec",
                    _ => "This mixes an Int and a Dec, which fails",
                };
                self.warn(span, message, MIXED_NUMBERS);
            }
            (Add, (Some(Type::Str), _) | (_, Some(Type::Str))) => {
                self.warn(span, "`+` adds numbers, and fails on a Str", JOINING_TEXT);
            }
            _ => self.add_all(self.analysis.operation_habit(step)),
        }
    }

    /// Whether `!=` is used for what it is for: with `udf`, or to test a field that may be missing
    /// against a mark such as `true`.
    fn expects_udf(&self, step: Operation) -> bool {
        [(step.left, step.right), (step.right, step.left)].into_iter().any(|(side, other)| {
            let is_mark = matches!(other.kind(), Kind::Log(_) | Kind::Sym(_));
            bare(side).kind() == Kind::Udf || (is_mark && !self.analysis.fact(side).is_defined)
        })
    }

    fn link(&mut self, before: Node, link: Node) {
        let analysis = self.analysis;
        let key = (before.kind() == Kind::At).then(|| before.first());
        let span = before.span().to(link.span());
        let text = |node: Node| quote(node.text());
        match (key.map(|key| (key, key.kind())), link.kind()) {
            (Some((key, Kind::Dec(_))), Kind::Call)
                if key.text().ends_with(b".") && link.first().kind() == Kind::Name =>
            {
                let (number, field) = (text(key), text(link));
                let message =
                    format!("This reads the key `{number}0`, a Dec, and calls it with `{field}`");
                let int = number.trim_end_matches('.');
                let hint =
                    format!("A number takes the dot that touches it. Write `@({int}).{field}`.");
                self.warn(span, message, hint);
            }
            (Some((key, Kind::Name)), Kind::Field(_)) if analysis.key_has_field(key, link) => {
                let message = format!("The key here is `{}` alone", text(key));
                self.warn(span, message, key_grouping_hint(analysis, before, link));
            }
            (Some((key, Kind::Name)), Kind::Call) if analysis.type_of(key) == Some(Type::Cls) => {
                let message =
                    format!("The key here is the function `{}`, not its result", text(key));
                self.warn(span, message, key_grouping_hint(analysis, before, link));
            }
            (_, Kind::Call)
                if matches!(before.kind(), Kind::Int(_) | Kind::Dec(_) | Kind::Str(_))
                    && foreign_name_hint(link.text()).is_none() =>
            {
                let callee = analysis.code(before);
                let message = format!("This calls `{callee}`, which is not a function");
                self.warn(span, message, juxtaposition_hint(before, link));
            }
            (_, Kind::Field(_)) if before.kind() == Kind::Name && before.text() == b"this" => {
                self.warn(span, "`this` is the running function, not a record", METHODS);
            }
            (_, Kind::Field(_)) => self.add_all(self.missing_field(before, link)),
            (_, Kind::Call) => self
                .add_all(analysis.signature(before).and_then(|it| analysis.call_habit(it, link))),
            _ => {}
        }
    }

    /// The warning for a field that is expected to be there, and cannot be.
    fn missing_field(&self, record: Node, field: Node) -> Option<Diagnostic> {
        let (analysis, span) = (self.analysis, field.word_span());
        let (chain, fact) = (analysis.parent(field), analysis.fact(record));
        let is_last = field.subtree().end == chain.subtree().end;
        let is_undefined = record.kind() == Kind::Name && analysis.is_unknown(record);
        if is_undefined || (is_last && analysis.is_tested_for_udf(chain)) {
            return None;
        } else if let Some(module) = fact.module {
            return analysis.missing_member(module, Some(record), field);
        }
        let method = || analysis.may_search().then(|| analysis.advise_method(record, field))?;
        if let Some(kind) = fact.kind.filter(|kind| !matches!(kind, Type::Rec | Type::Nil)) {
            let message = format!("`{}` has no fields or methods", analysis.code(record));
            let advice = method().filter(|_| kind != Type::Log)?;
            return Some(advice.on(Diagnostic::warning(span, message)));
        }
        let is_whole =
            |constructor: Node| constructor.children().all(|it| it.kind() != Kind::Spread);
        let is_made_here =
            !self.has_foreign_records || analysis.origin(record).is_some_and(is_whole);
        (is_made_here && self.defined_fields.binary_search(&field.text()).is_err()).then_some(())?;
        let meant = analysis.meant_field(record, field, &self.defined_fields);
        let advice = meant.map(|meant| Advice::spelling(span, ".", meant)).or_else(method)?;
        let message = format!("Nothing defines a field `.{}`", quote(field.text()));
        Some(advice.on(Diagnostic::warning(span, message)))
    }

    fn key(&mut self, key: Node) {
        if self.analysis.type_of(key) == Some(Type::Str) {
            self.warn(key.span(), "A Str as a key finds only that very Str", STR_AS_KEY);
        }
    }

    fn warn(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.add(Diagnostic::warning(span, message).with_hint(hint));
    }

    fn add_all(&mut self, warning: Option<Diagnostic>) {
        warning.into_iter().for_each(|warning| self.add(warning));
    }

    fn add(&mut self, warning: Diagnostic) {
        if self.warnings.len() < MAX_WARNINGS && !self.is_covered(warning.span) {
            self.warnings.push(warning);
        }
    }

    /// Whether enough has already been said of this place or its line.
    fn is_covered(&self, span: Span) -> bool {
        let line = self.analysis.lines.line_span(span.start);
        let within = |outer: Span, offset| (outer.start..=outer.end).contains(&offset);
        self.foreign_line == Some(self.analysis.lines.line(span.start))
            || self.analysis.errors.iter().any(|error| within(line, error.span.start))
            || self.warnings.iter().any(|it| it.span.range().contains(&(span.start as usize)))
    }
}

/// For `table@key` followed by a link that was meant to be part of the key.
pub fn key_grouping_hint(analysis: &Analysis, at: Node, link: Node) -> String {
    let key = quote(&analysis.tree.source[at.first().span().to(link.span()).range()]);
    format!("Keys and calls apply from left to right. To use `{key}` as the key, write `@({key})`.")
}

/// For a value that is called only because something follows it.
pub fn juxtaposition_hint(callee: Node, call: Node) -> &'static str {
    let touches = callee.span().end == call.span().start;
    match (callee.kind(), call.text()) {
        (Kind::Int(0), [b'x' | b'X', ..]) if touches => {
            "Write a hexadecimal number as `hex\"FF\"`."
        }
        (Kind::Int(_) | Kind::Dec(_), [b'e' | b'E', ..]) if touches => {
            "Numbers have no exponent. Write `1000.0`, or `10.0^3.0`."
        }
        (Kind::Str(_), [b'"', ..]) if touches && callee.text().is_empty() => {
            "Quote several lines as `\"|text|\"`. A comment starts with a backquote."
        }
        (Kind::Str(_), _) if callee.text().ends_with(b"\\") => NO_ESCAPES,
        (_, word) => foreign_name_hint(word).unwrap_or(
            "Two expressions side by side are a call. Is a comma or an operator missing?",
        ),
    }
}

/// Where a short quote has `\n` or `\t`, and the constant to use instead. A quote with other
/// backslashes in it, such as a Windows path, is taken to mean them.
fn foreign_escape(quoted: &[u8]) -> Option<(u32, &'static str)> {
    let mut escapes = quoted.windows(2).zip(0..).filter(|(pair, _)| pair[0] == b'\\');
    let (first, offset) = escapes.clone().find(|(pair, _)| b"nt".contains(&pair[1]))?;
    let is_path = quoted.get(2..4) == Some(b":\\");
    let are_all_escapes = escapes.all(|(pair, _)| b"ntr".contains(&pair[1]));
    (are_all_escapes && !is_path).then_some((offset, if first[1] == b'n' { "N" } else { "T" }))
}
