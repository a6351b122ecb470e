//! Why a name or a field is `udf`. Warnings ask before a run, and hints after a failure.

use super::analysis::{Analysis, quote};
use super::facts::Type;
use super::habits::{INTERPOLATION, SEVERAL_STEPS};
use super::library::{Advice, Signature, foreign_name_hint};
use super::shapes::bare;
use super::spelling::nearest;
use crate::modules::draw::parse_colour;
use crate::syntax::{Assignment, Diagnostic, Kind, Node};

/// Fields that the prelude defines, or looks for.
const PRELUDE_FIELDS: [&[u8]; 6] = [b"car", b"cdr", b"tag", b"unit", b"file", b"line"];

impl Analysis<'_> {
    /// Whether a `Name` means a global that neither the prelude nor a module's loader defines.
    pub fn is_unknown(&self, name: Node) -> bool {
        self.declaration(name).is_none()
            && !matches!(name.text(), b"" | b"this" | b"export")
            && Signature::in_prelude(name.text()).is_none()
    }

    /// What is wrong with a `Name` that `is_unknown`.
    pub fn explain_unknown(&self, name: Node) -> Diagnostic {
        let text = quote(name.text());
        let warning = |message: String| Diagnostic::warning(name.span(), message);
        let undefined = warning(format!("`{text}` is not defined"));
        if !self.may_search() {
            return undefined;
        }
        let namesakes: Vec<Node> = self.variables().filter(|it| it.text() == name.text()).collect();
        let surrounds = |variable: &&Node| self.is_in_scope(**variable, name);
        if let Some(&variable) = namesakes.iter().rfind(surrounds) {
            return if variable.id() < name.id() {
                warning(format!("`{text}` is not defined inside its own `def`"))
                    .with_hint(self.recursion_hint(name, variable))
            } else {
                let line = self.line(variable);
                warning(format!("`{text}` is used before its `def` on line {line}")).with_hint(
                    format!(
                        "A name means only what is defined above it. Move the `def` up, or declare \
                     `def {text}: nil` first and write `set {text}:` on line {line}."
                    ),
                )
            };
        }
        let advice = match namesakes.iter().rfind(|it| it.id() < name.id()) {
            Some(&variable) => Advice::plain(self.scope_hint(variable)),
            None => self.advise_unknown(name),
        };
        advice.on(undefined)
    }

    /// For a variable that is used outside its scope.
    fn scope_hint(&self, variable: Node) -> String {
        let (text, line) = (quote(variable.text()), self.line(variable));
        let hint =
            format!("The `{text}` of line {line} exists only inside its own function or block.");
        let is_whole_body = self.parent(self.parent(variable)).kind() == Kind::Closure
            && self.assigned_value(variable).is_some();
        if is_whole_body { format!("{hint} {SEVERAL_STEPS}") } else { hint }
    }

    /// For a name that the script defines nowhere.
    fn advise_unknown(&self, name: Node) -> Advice {
        let link = self.next_link(name);
        let is_prefix = link.is_some_and(|it| {
            it.span().start == name.span().end && matches!(it.text(), [b'"' | b'\'', ..])
        });
        if is_prefix && name.text() == b"f" {
            return Advice::plain(INTERPOLATION);
        }
        let mut callees = self.ancestors(name).take(3).filter_map(|it| self.called_signature(it));
        if parse_colour(name.text()).is_some() && callees.any(|it| it.text().contains("colour")) {
            let code = format!("\"{}\"", quote(name.text()));
            return Advice::replace(
                format!("A colour goes in quotes: `{code}`."),
                name.span(),
                code,
            );
        }
        // A word that is neither called nor a module, such as `count`, is more likely a variable.
        let library = self.advise_name(name);
        let (library, last_resort) = if link.is_some() { (library, None) } else { (None, library) };
        let in_scope = self.visible_variables(name).map(Node::text);
        let built_in = Signature::prelude().map(|signature| signature.name().as_bytes());
        let words = ["this", "true", "false", "nil", "udf"].map(str::as_bytes);
        let spelling = |meant| Advice::spelling(name.span(), "", meant);
        let define = format!("Define it first, with `def {}: ...`.", quote(name.text()));
        library
            .or_else(|| foreign_name_hint(name.text()).map(Advice::plain))
            .or_else(|| nearest(name.text(), in_scope).map(spelling))
            .or_else(|| last_resort.map(|advice| advice.or_else(&define)))
            .or_else(|| link.and_then(|_| self.advise_near_name(name, true)))
            .or_else(|| nearest(name.text(), built_in.chain(words)).map(spelling))
            .or_else(|| link.and_then(|_| self.advise_near_name(name, false)))
            .unwrap_or_else(|| Advice::plain(&define))
    }

    /// For a `Name` inside a closure that is part of the `def` of `variable`.
    fn recursion_hint(&self, name: Node, variable: Node) -> String {
        let text = quote(name.text());
        let innermost = self.ancestors(name).find(|it| it.kind() == Kind::Closure).map(Node::id);
        let value = self.assigned_value(variable).map(bare);
        match value.filter(|value| value.kind() == Kind::Closure) {
            Some(closure) if Some(closure.id()) == innermost => {
                "A function calls itself as `this`, not by its name.".into()
            }
            Some(_) => format!(
                "A function calls itself as `this`, but here that is an inner function. Write \
                 `def {text}: this` at the start of the outer one, in a `do`."
            ),
            None => format!("Declare it first: `def {text}: nil`, then `set {text}: ...`."),
        }
    }

    /// What is wrong with a `Name` that is read by the very `def` which first declares it.
    pub fn explain_unfinished(&self, name: Node) -> Option<Diagnostic> {
        let declaration = self.declaration(name)?;
        self.is_defining(declaration, name).then_some(())?;
        let text = quote(name.text());
        let message = format!("`{text}` is the new variable here, which is still `udf`");
        let hint = format!("To change an outer `{text}`, use `set`. Or choose another name.");
        Some(Diagnostic::warning(name.span(), message).with_hint(hint))
    }

    /// The names of the fields that the script may define: keys that it writes, and its Syms.
    pub fn defined_fields(&self) -> Vec<&[u8]> {
        let defining = self.nodes().filter(|&node| match node.kind() {
            Kind::Field(_) => self.is_written_key(node),
            kind => matches!(kind, Kind::Sym(_)),
        });
        let mut fields: Vec<&[u8]> = defining.map(Node::text).collect();
        fields.sort_unstable();
        fields.dedup();
        fields
    }

    /// Whether a key is that of a constructor's entry, or is a destination of `def`.
    pub fn is_written_key(&self, key: Node) -> bool {
        let parent = self.parent(key);
        let assignment = self.ancestors(key).take(3).find_map(|it| match it.kind() {
            Kind::Assign(assignment) => Some(assignment),
            _ => None,
        });
        match parent.kind() {
            Kind::Chain => false,
            Kind::Entry if parent.first().id() != key.id() => false,
            Kind::Entry if self.parent(parent).kind() == Kind::Record => true,
            _ => assignment == Some(Assignment::Def),
        }
    }

    /// The field that `record.field` was meant to be, if nothing in `defined` has its name.
    pub fn meant_field<'tree>(
        &'tree self,
        record: Node,
        field: Node,
        defined: &[&'tree [u8]],
    ) -> Option<&'tree [u8]> {
        let name = field.text();
        if defined.binary_search(&name).is_ok() || PRELUDE_FIELDS.contains(&name) {
            return None;
        }
        self.may_search().then_some(())?;
        let own = self.origin(record).into_iter().flat_map(constructor_fields).map(Node::text);
        nearest(name, own.chain(defined.iter().copied()))
    }

    /// For `table@key.field`, whether the script treats `key` as a record with that field.
    pub fn key_has_field(&self, key: Node, field: Node) -> bool {
        let Some(variable) = self.declaration(key) else { return false };
        match (self.type_of(key), self.origin(key)) {
            (Some(Type::Rec), Some(record)) if self.may_search() => {
                constructor_fields(record).any(|it| it.text() == field.text())
            }
            (Some(Type::Rec) | None, _) => self.reads_field(variable, field.text()),
            _ => false,
        }
    }
}

/// The `Field` keys that a record constructor writes.
pub fn constructor_fields(record: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let entries = record.children().filter(|item| item.kind() == Kind::Entry);
    entries.map(Node::first).filter(|key| matches!(key.kind(), Kind::Field(_)))
}
