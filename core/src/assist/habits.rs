//! Habits from other languages that happen to be valid Ten, and mean something else.

use super::analysis::{Analysis, quote};
use super::facts::Type;
use super::library::{Advice, Module, Signature};
use super::shapes::{Operation, arguments, bare};
use crate::syntax::{Diagnostic, Kind, Node, Operator, Span};

pub const INTERPOLATION: &str = "Join values with `cat( \"Hello, \", name )`, or use \
    `format( \"Hello, {}\", name )` of `std:text`.";
pub const SEVERAL_STEPS: &str =
    "A function's body is one expression: for several, write `do steps for result`.";
pub const ITERATOR_TO_ARRAY: &str = "`of( iterator )` of `std:array` makes an array of its items.";

fn warn(span: Span, message: impl Into<String>, hint: impl Into<String>) -> Option<Diagnostic> {
    Some(Diagnostic::warning(span, message).with_hint(hint))
}

impl Analysis<'_> {
    /// The warning for a node, if it shows a habit.
    pub fn habit(&self, node: Node) -> Option<Diagnostic> {
        match node.kind() {
            Kind::Chain => self.python_import(node),
            Kind::Closure => self.empty_list(node).or_else(|| self.body_in_braces(node)),
            Kind::Assert(arrow) => self.arrow_function(node, arrow),
            Kind::Str(_) | Kind::Sym(_) => self.placeholder(node),
            Kind::Tuple if node.children().next().is_none() && has_placeholder(node.text()) => {
                warn(node.span(), "A backquote starts a comment, not a text", INTERPOLATION)
            }
            Kind::Name if node.text() == b"N" && self.parent(node).kind() == Kind::Script => {
                let hint = "Several arguments need parentheses: `show( \"text\", N )`.";
                warn(node.span(), "This `N` is not passed to anything", hint)
            }
            Kind::Assign(_) => self.module_pattern(node),
            _ => None,
        }
    }

    fn python_import(&self, chain: Node) -> Option<Diagnostic> {
        let advice = self.advise_import(chain)?;
        Some(advice.on(Diagnostic::warning(chain.span(), "Ten gets a module with `require`")))
    }

    /// `def list: []`, which takes the next line for its body.
    fn empty_list(&self, closure: Node) -> Option<Diagnostic> {
        let [parameters, body] = closure.parts();
        let assignment = self.parent(closure);
        let is_suspect = parameters.children().next().is_none()
            && matches!(assignment.kind(), Kind::Assign(_))
            && self.line(body) > self.line(parameters)
            && body.kind() != Kind::Do
            && self.indentation(body) <= self.indentation(assignment);
        let advice = || Advice::replace("An empty array is `{}`.", parameters.span(), "{}".into());
        let message = "`[]` starts a function, whose body is the next line";
        is_suspect.then(|| advice().on(Diagnostic::warning(parameters.span(), message)))
    }

    fn indentation(&self, node: Node) -> usize {
        let line = &self.tree.source[self.lines.line_span(node.span().start).range()];
        line.len() - line.trim_ascii_start().len()
    }

    /// A record whose items are steps: one of them gives no value, so it cannot be made.
    fn body_in_braces(&self, closure: Node) -> Option<Diagnostic> {
        let record = closure.children().nth(1).filter(|it| it.kind() == Kind::Record)?;
        let is_step = |item: Node| {
            matches!(item.kind(), Kind::Assign(_))
                || self.called_signature(item).is_some_and(|it| it.result() == "()")
        };
        record.children().any(is_step).then_some(())?;
        let brace = Span { end: record.span().start + 1, ..record.span() };
        warn(brace, "Braces make a record, not a block", SEVERAL_STEPS)
    }

    fn arrow_function(&self, assertion: Node, arrow: Span) -> Option<Diagnostic> {
        let left = bare(assertion.first());
        let names = if left.kind() == Kind::Tuple { left.children().collect() } else { vec![left] };
        let are_parameters = names.iter().all(|&it| it.kind() == Kind::Name && self.is_unknown(it))
            && assertion.parts::<2>()[1].kind() != Kind::Udf
            && !self.is_dropped(assertion);
        are_parameters.then_some(())?;
        let names: Vec<_> = names.iter().map(|it| String::from_utf8_lossy(it.text())).collect();
        let code = if names.is_empty() { "[]".into() } else { format!("[ {} ]", names.join(", ")) };
        let hint = format!("Write a function as `{} body`.", quote(code.as_bytes()));
        let advice = Advice::replace(hint, assertion.span().to(arrow), code);
        let message = "`=>` asserts that its sides are equal, and makes no function";
        Some(advice.on(Diagnostic::warning(assertion.span(), message)))
    }

    /// `"${name}"`, where there is such a variable.
    fn placeholder(&self, literal: Node) -> Option<Diagnostic> {
        let text = literal.text();
        let after = &text[text.windows(2).position(|pair| pair == b"${")? + 2..];
        let name = after.split(|byte| b"}.".contains(byte)).next()?;
        (self.may_search() && self.visible_variables(literal).any(|it| it.text() == name))
            .then_some(())?;
        warn(literal.span(), "Ten puts no values into quoted text", INTERPOLATION)
    }

    /// `def { sqrt }: require"std:math"`, or a pattern that names what the module lacks.
    fn module_pattern(&self, assignment: Node) -> Option<Diagnostic> {
        let [pattern, value] = assignment.parts();
        let module = self.fact(value).module?;
        (pattern.kind() == Kind::RecordPattern { has_target: false }).then_some(())?;
        if pattern.children().any(|item| item.kind() == Kind::Name) {
            let item = |item: Node| match (item.kind(), String::from_utf8_lossy(item.text())) {
                (Kind::Name, name) => format!("{name}: .{name}"),
                (_, text) => text.into(),
            };
            let code =
                format!("{{ {} }}", pattern.children().map(item).collect::<Vec<_>>().join(", "));
            let hint = format!("Give each name its field: `{}`.", quote(code.as_bytes()));
            let message = "This pattern takes `@0`, `@1` and so on, which a module does not have";
            let advice = Advice::replace(hint, pattern.span(), code);
            return Some(advice.on(Diagnostic::warning(pattern.span(), message)));
        }
        let mut keys = pattern.children().filter_map(|item| item.children().nth(1));
        keys.find_map(|key| self.missing_member(module, None, key))
    }

    /// The warning for a key that names nothing in `module`.
    pub fn missing_member(
        &self,
        module: Module,
        holder: Option<Node>,
        key: Node,
    ) -> Option<Diagnostic> {
        let Kind::Field(name) = key.kind() else { return None };
        let is_missing = module.member(key.text()).is_none()
            && self.may_search()
            && !self.defined_fields().contains(&key.text());
        let message = format!("`std:{}` has no `{}`", module.name(), quote(key.text()));
        let advice = is_missing.then(|| self.advise_missing_member(module, holder, key))?;
        Some(advice.on(Diagnostic::warning(name, message)))
    }

    /// The warning for a call of one of the library's functions.
    pub fn call_habit(&self, function: Signature, call: Node) -> Option<Diagnostic> {
        let given = arguments(call);
        let (first, last) = (*given.first()?, *given.last()?);
        let is_callback =
            |it: &Node| it.kind() == Kind::Closure && it.first().children().count() > 0;
        match function.text().split('(').next()? {
            _ if function.takes_iterator() && is_callback(&first) => {
                let hint = format!("The function is `{}`.", function.text());
                warn(first.first().span(), "The items come first, and the function last", hint)
            }
            "each" if given.len() > 2 && is_callback(&given[1]) => {
                warn(given[2].span(), "This is a third argument of `each`", SEVERAL_STEPS)
            }
            "require" => self.require_habit(call, first),
            "log" if matches!(self.type_of(first), Some(Type::Dec | Type::Int)) => {
                let hint = "The logarithms are `ln`, `log2` and `log10` of `std:math`.";
                warn(self.extent(call), "`log` converts to a Log, which is `true` or `false`", hint)
            }
            "show" if last.text() == b"N" && self.type_of(last) == Some(Type::Int) => {
                let label = given.iter().nth_back(1)?;
                let is_labelled = matches!(label.kind(), Kind::Str(_) | Kind::Sym(_))
                    && matches!(label.text(), [.., b' ' | b'=' | b':']);
                let hint = "The script's own `N` hides the prelude's. Give it another name.";
                warn(last.span(), "`N` is a number here, not a new line", hint)
                    .filter(|_| !is_labelled)
            }
            "show" => {
                let is_iterator = |it: &&Node| {
                    let maker = self.called_signature(self.sole_value(**it).unwrap_or(**it));
                    maker.is_some_and(|it| it.result() == "Cls" && !it.text().contains("code"))
                };
                let iterator = given.iter().find(is_iterator)?;
                warn(
                    iterator.span(),
                    "This is an iterator, which shows as `<Cls>`",
                    ITERATOR_TO_ARRAY,
                )
            }
            _ => None,
        }
    }

    /// The expression that a `Name` was defined as, if nothing else ever gives it a value.
    fn sole_value(&self, name: Node) -> Option<Node<'_>> {
        let declaration = self.declaration(name)?;
        self.assigned_value(declaration).filter(|_| self.writes_to(declaration).len() == 1)
    }

    /// The warning for `=` or `~=` with a Str on one side. A Str that is written out can be a Sym.
    pub fn compared_str(&self, step: Operation) -> Diagnostic {
        let sign = quote(step.sign.text());
        let has_sym = [step.left, step.right].iter().any(|&it| self.type_of(it) == Some(Type::Sym));
        let (message, hint): (String, String) = match has_sym {
            true => (
                "A Sym is never the same as a Str".into(),
                "Single quotes make a Sym: `'a'`.".into(),
            ),
            false => (
                format!("`{sign}` asks whether Strs are one object, whatever their text"),
                format!(
                    "Write `bcmp( a, '{sign}', b )`, or compare Syms: `sym( a ) {sign} 'text'`."
                ),
            ),
        };
        let (left, text) = (self.extent(step.left), step.right.text());
        let is_plain = matches!(step.right.kind(), Kind::Str(_))
            && !text.iter().any(|byte| b"'|\r\n".contains(byte));
        let source = String::from_utf8_lossy(&self.tree.source[left.range()]);
        let subject = if has_sym { source.into() } else { format!("sym( {source} )") };
        let code = format!("{subject} {sign} '{}'", String::from_utf8_lossy(text));
        let advice = match is_plain {
            true => Advice::replace(hint, left.to(step.right.span()), code),
            false => Advice::plain(hint),
        };
        advice.on(Diagnostic::warning(step.sign.span(), message))
    }

    fn require_habit(&self, call: Node, id: Node) -> Option<Diagnostic> {
        let chain = self.parent(call);
        if let Some(module) = self.fact(chain).module.filter(|_| self.parent(chain).id() == 0) {
            let line = format!("def {}: {}", module.name(), module.require());
            let advice = Advice::replace(format!("Keep it: `{line}`."), chain.span(), line);
            let message = "`require` gives the module, and defines no names";
            return Some(advice.on(Diagnostic::warning(chain.span(), message)));
        }
        matches!(id.kind(), Kind::Str(_)).then_some(())?;
        let message = format!("There is no module `{}`", quote(id.text()));
        Some(self.advise_module(id)?.on(Diagnostic::warning(id.span(), message)))
    }

    /// The warning for an operation whose result is plain from its text, and a surprise.
    pub fn operation_habit(&self, step: Operation) -> Option<Diagnostic> {
        use Operator::*;
        let span = step.left.span().to(step.right.span());
        match (step.left.kind(), step.operator, step.right.kind()) {
            (Kind::Record, Same | Different, _) | (_, Same | Different, Kind::Record) => {
                let hint = "`equal( a, b )` of `std:record` compares what they hold.";
                warn(step.sign.span(), "A new record is never the same as another", hint)
            }
            (Kind::Int(left @ 1..), Divide, Kind::Int(right)) if left < right => {
                let advice = format!("{left}.0 / {right}.0");
                let hint = format!("For a fraction, write `{advice}`.");
                warn(span, "Dividing Ints drops the remainder, so this is 0", hint)
            }
            (Kind::Int(left), operator, Kind::Int(right)) => {
                let exact = match operator {
                    Add => left.checked_add(right),
                    Multiply => left.checked_mul(right),
                    Power => left.checked_pow(right.unsigned_abs()),
                    _ => return None,
                };
                let hint =
                    "An Int is at most 2147483647. For larger numbers use Decs, such as `2.0`.";
                warn(span, "This is too large for an Int, so it wraps", hint)
                    .filter(|_| exact.is_none())
            }
            _ => None,
        }
    }
}

fn has_placeholder(text: &[u8]) -> bool {
    text.windows(2).any(|pair| pair == b"${")
}
