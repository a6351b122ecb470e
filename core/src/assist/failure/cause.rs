//! Follows a `udf` back to the name, field or call that gave it.

use super::{Failure, sentences};
use crate::assist::analysis::quote;
use crate::assist::facts::Type;
use crate::assist::shapes::bare;
use crate::assist::warnings::{STR_AS_KEY, key_grouping_hint};
use crate::syntax::{Kind, Node, Prefix};

/// How many variables to follow back in search of where a `udf` came from.
const MAX_STEPS_BACK: usize = 2;

const POSITIONAL_PATTERN: &str =
    " The pattern `{ a, b }` takes `@0` and `@1`; for a named field, write `{ a: .a }`.";

impl<'tree> Failure<'tree> {
    /// Explains whichever of several expressions was `udf`, or names those that can have been.
    pub(super) fn one_undefined(&self, candidates: &[Node<'tree>]) -> Option<String> {
        let possible = || candidates.iter().filter(|&&it| !self.analysis.fact(it).is_defined);
        let sure: Vec<&Node> =
            possible().take(8).filter(|&&it| self.is_surely_undefined(it)).collect();
        match (&sure[..], &possible().take(3).collect::<Vec<_>>()[..]) {
            (&[&only], _) | (_, &[&only]) => self.undefined(only),
            (_, &[&first, &second]) => {
                let (first, second) = (self.analysis.code(first), self.analysis.code(second));
                Some(format!("`{first}` or `{second}` is `udf`."))
            }
            _ => None,
        }
    }

    /// Whether the text alone gives a reason for the expression to be `udf`.
    pub(super) fn is_surely_undefined(&self, node: Node<'tree>) -> bool {
        let node = bare(node);
        match self.last_link(node) {
            Some((record, key)) => self.missing_key(record, key).is_some(),
            None => node.kind() == Kind::Name && self.analysis.is_unknown(node),
        }
    }

    /// Says that an expression was `udf`, and why if that can be found.
    pub(super) fn undefined(&self, node: Node<'tree>) -> Option<String> {
        let is_possible = !self.analysis.fact(node).is_defined && node.kind() != Kind::Spread;
        (is_possible && node.kind() != Kind::Udf)
            .then(|| self.trace_undefined(node, MAX_STEPS_BACK))
    }

    fn trace_undefined(&self, node: Node<'tree>, steps_back: usize) -> String {
        let (analysis, node) = (self.analysis, bare(node));
        let code = analysis.code(node);
        if node.kind() == Kind::Name {
            return self.undefined_variable(node, steps_back);
        }
        let Some((before, link)) = self.last_link(node) else {
            return format!("`{code}` is `udf`.");
        };
        if link.kind() == Kind::Call {
            let body = analysis.origin(before).and_then(|closure| closure.children().nth(1));
            let assigns = body.is_some_and(|body| matches!(body.kind(), Kind::Assign(_)));
            let reason = match analysis.signature(before).map(|it| it.name()) {
                Some("int" | "dec" | "hex" | "oct" | "bin") => {
                    ", as it does for anything that is not such a number"
                }
                Some("find" | "indexOf") => ", as it does when it finds nothing",
                Some("at" | "pop" | "remove") => ", as it does when there is no such item",
                _ if assigns => ", as `def` and `set` always do",
                _ => "",
            };
            return format!("`{code}` gave `udf`{reason}.");
        }
        if let Some(module) = analysis.fact(before).module
            && let Some(warning) = analysis.missing_member(module, Some(before), link)
        {
            return sentences(warning);
        }
        let advice = self.missing_key(before, link).or_else(|| self.absent_key(link));
        let advice = advice.map(|it| format!(" {it}")).unwrap_or_default();
        format!("`{code}` is `udf`: the record has no such field.{advice}")
    }

    fn undefined_variable(&self, name: Node<'tree>, steps_back: usize) -> String {
        let analysis = self.analysis;
        if analysis.is_unknown(name) {
            // A habit, such as `x => x + 1`, may be why it is not defined.
            let habit = analysis.ancestors(name).take(8).find_map(|it| analysis.habit(it));
            return sentences(habit.unwrap_or_else(|| analysis.explain_unknown(name)));
        } else if let Some(explanation) = analysis.explain_unfinished(name) {
            return sentences(explanation);
        }
        let fact = format!("`{}` is `udf`", analysis.code(name));
        let Some(definition) = analysis.definition(name) else { return fact + "." };
        let line = analysis.line(definition);
        let Some(value) = analysis.assigned_value(definition) else {
            let assignment =
                analysis.ancestors(definition).find(|it| matches!(it.kind(), Kind::Assign(_)));
            if let Some(warning) = assignment.and_then(|it| analysis.habit(it)) {
                return format!("{fact}. See line {line}: {}", sentences(warning));
            }
            let is_positional =
                matches!(analysis.parent(definition).kind(), Kind::RecordPattern { .. });
            let advice = if is_positional { POSITIONAL_PATTERN } else { "" };
            return format!("{fact}: line {line} gave it no value.{advice}");
        };
        if analysis.is_tentative(name) {
            format!("{fact}. Its `def` on line {line} may not have run.")
        } else if steps_back > 0 && value.kind() != Kind::Udf {
            format!("{fact}. On line {line}, {}", self.trace_undefined(value, steps_back - 1))
        } else {
            format!("{fact}, from line {line}.")
        }
    }

    /// What the text shows to be wrong with a key.
    pub(super) fn missing_key(&self, record: Node<'tree>, key: Node<'tree>) -> Option<String> {
        let analysis = self.analysis;
        match key.kind() {
            Kind::At => {
                (analysis.type_of(key.first()) == Some(Type::Str)).then(|| STR_AS_KEY.into())
            }
            Kind::Field(_)
                if record.kind() == Kind::At && analysis.key_has_field(record.first(), key) =>
            {
                Some(key_grouping_hint(analysis, record, key))
            }
            Kind::Field(_) => match analysis.meant_field(record, key, &analysis.defined_fields()) {
                Some(meant) => Some(format!("Did you mean `.{}`?", quote(meant))),
                None => analysis.advise_method(record, key).map(|advice| advice.hint),
            },
            _ => None,
        }
    }

    /// What may help with a computed key that was not there.
    fn absent_key(&self, key: Node<'tree>) -> Option<String> {
        let atom = bare(key.children().next().filter(|_| key.kind() == Kind::At)?);
        Some(match self.analysis.type_of(atom) {
            _ if atom.kind() == Kind::Prefix(Prefix::Negate) => {
                "The last item is `a@(length( a ) - 1)`, with `length` of `std:array`.".into()
            }
            Some(Type::Int) => "An array's keys go from 0 to its length less one.".into(),
            Some(Type::Dec) => {
                "A Dec is not the same key as an Int: convert with `int( x )`.".into()
            }
            _ => format!("For a default, write `( {} !? 0 )`.", self.analysis.code(key)),
        })
    }
}
