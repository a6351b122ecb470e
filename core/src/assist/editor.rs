//! Completion, hover and go to definition. Offsets count bytes.

use super::analysis::{Analysis, Role, quote};
use super::facts::Type;
use super::library::{Access, Module, Signature};
use super::shapes::{bare, links};
use super::undefined::constructor_fields;
use crate::syntax::{Assignment, Edit, KEYWORDS, Kind, Node, Span};

/// The words that could stand at a place, the likeliest first. The editor narrows them down.
#[derive(Debug, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Completions {
    /// Where the word being typed starts.
    pub from: u32,
    pub items: Vec<Completion>,
}

#[derive(Debug, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Completion {
    pub name: String,
    pub kind: CompletionKind,
    /// `name( parameters )`, `name: Type`, or just the name.
    pub signature: String,
    pub entry: Option<Entry>,
    /// For a name that the script has no variable for: what to write in its place.
    pub code: Option<String>,
    /// The edit above the word that makes it mean something.
    pub import: Option<Edit>,
}

/// Where the manual describes something: a name of the prelude, a module, or a name in a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Entry {
    pub module: Option<&'static str>,
    pub name: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum CompletionKind {
    Variable,
    Parameter,
    Function,
    Constant,
    Field,
    Handler,
    Keyword,
    Module,
}

/// What a name means.
#[derive(Debug, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Hover {
    pub span: Span,
    pub name: String,
    pub signature: String,
    pub entry: Option<Entry>,
    /// For a name that the script defines, the comment above the definition.
    pub documentation: Option<String>,
}

impl Hover {
    fn new(span: Span, meaning: Completion, documentation: Option<String>) -> Hover {
        let Completion { name, signature, entry, .. } = meaning;
        Hover { span, name, signature, entry, documentation }
    }
}

/// The completions at `offset`; `None` in quotes and comments, and where a name is being invented.
pub fn completions(source: &[u8], offset: u32) -> Option<Completions> {
    // With a letter at the cursor, there is a word there even if the user has not begun one.
    let (before, after) = source.split_at_checked(offset as usize)?;
    let source = [before, b"Z", after].concat();
    let analysis = Analysis::new(&source);
    if let Some((_, text)) = module_id_at(&analysis, offset) {
        let describe = |it: Module| describe_module(format!("std:{}", it.name()).as_bytes(), it);
        return Some(Completions {
            from: text.start,
            items: Module::all().map(describe).collect(),
        });
    }
    let word = word_at(&analysis, offset + 1)?;
    let mut further = Vec::new();
    let mut items: Vec<Completion> = match (word.kind(), analysis.role(word)) {
        (Kind::Field(_), _) if let Some(module) = module_of(&analysis, word) => {
            module.members().map(describe_library).collect()
        }
        (Kind::Field(_), _) => fields(&analysis, word),
        (_, Role::Signal) => {
            analysis.visible_handlers(word).into_iter().map(|it| describe(&analysis, it)).collect()
        }
        (_, Role::Read | Role::Destination(Assignment::Set)) if !follows_digit(before, word) => {
            if analysis.role(word) == Role::Read {
                further = not_yet_required(&analysis, word);
            }
            let variables = analysis
                .visible_variables(word)
                .filter(|&it| !it.text().is_empty() && !analysis.is_defining(it, word));
            let keywords = KEYWORDS.iter().map(|&(keyword, _)| keyword).chain(["this"]);
            (variables.map(|it| describe(&analysis, it)))
                .chain(Signature::prelude().map(describe_library))
                .chain(keywords.map(|it| plain(it.as_bytes(), CompletionKind::Keyword)))
                .collect()
        }
        _ => return None,
    };
    let mut seen = std::collections::HashSet::new();
    items.retain(|item| seen.insert(item.name.clone()));
    // Two modules may have the same name for different things, and both are offered.
    items.extend(further.into_iter().filter(|item| !seen.contains(&item.name)));
    Some(Completions { from: word.word_span().start, items })
}

/// What the name at `offset` means.
pub fn hover(source: &[u8], offset: u32) -> Option<Hover> {
    let analysis = Analysis::new(source);
    if let Some((id, text)) = module_id_at(&analysis, offset) {
        let module = Module::named(id.text().strip_prefix(b"std:")?)?;
        return Some(Hover::new(text, describe_module(id.text(), module), None));
    }
    let word = word_at(&analysis, offset)?;
    let span = word.word_span();
    if let Some(module) = module_of(&analysis, word).filter(|_| word.kind() != Kind::Name) {
        return Some(Hover::new(span, describe_library(module.member(word.text())?), None));
    }
    if let Some(definition) = find_definition(&analysis, word) {
        let documentation = comment_above(&analysis, definition);
        return Some(Hover::new(span, describe(&analysis, definition), documentation));
    }
    let signature = Signature::in_prelude(word.text())?;
    let is_variable = word.kind() == Kind::Name && analysis.role(word) != Role::Signal;
    is_variable.then(|| Hover::new(span, describe_library(signature), None))
}

/// Where the variable, field or handler at `offset` is defined.
pub fn definition(source: &[u8], offset: u32) -> Option<Span> {
    let analysis = Analysis::new(source);
    find_definition(&analysis, word_at(&analysis, offset)?).map(Node::word_span)
}

/// The `Name` or `Field` that `offset` is in or touches.
fn word_at<'tree>(analysis: &'tree Analysis, offset: u32) -> Option<Node<'tree>> {
    analysis.nodes().find(|&node| {
        let Span { start, end } = node.word_span();
        matches!(node.kind(), Kind::Name | Kind::Field(_))
            && start < end
            && (start..=end).contains(&offset)
    })
}

/// Whether the word is only the tail of a number being typed, as in `12` or `1.`.
fn follows_digit(before_cursor: &[u8], word: Node) -> bool {
    let before_word = before_cursor.get(..word.span().start as usize).unwrap_or_default();
    matches!(before_word, [.., b'0'..=b'9'] | [.., b'0'..=b'9', b'.'])
}

/// The `Name` or `Field` that defines a word; for `this`, the closure's `Parameters`.
fn find_definition<'tree>(analysis: &'tree Analysis, word: Node<'tree>) -> Option<Node<'tree>> {
    let is_namesake = |other: &Node| other.text() == word.text();
    match (word.kind(), analysis.role(word)) {
        (Kind::Field(_), _) => field_definitions(analysis, word).into_iter().find(is_namesake),
        (_, Role::Handler) => Some(word),
        (_, Role::Signal) => analysis.visible_handlers(word).into_iter().find(is_namesake),
        _ if word.text() == b"this" => {
            analysis.ancestors(word).find(|it| it.kind() == Kind::Closure).map(Node::first)
        }
        _ => analysis.definition(word),
    }
}

/// The keys that may define a field: its own record's, if that is known, and then all others.
fn field_definitions<'tree>(analysis: &'tree Analysis, field: Node<'tree>) -> Vec<Node<'tree>> {
    let parent = analysis.parent(field);
    let record = links(parent).find(|(_, link)| link.id() == field.id());
    let origin = record.and_then(|(record, _)| analysis.origin(record));
    let is_definition =
        |&it: &Node| matches!(it.kind(), Kind::Field(_)) && analysis.is_written_key(it);
    (Some(field).filter(is_definition).into_iter())
        .chain(origin.into_iter().flat_map(constructor_fields))
        .chain(analysis.nodes().filter(is_definition))
        .collect()
}

fn fields(analysis: &Analysis, field: Node) -> Vec<Completion> {
    let definitions = field_definitions(analysis, field).into_iter();
    let others = definitions.filter(|it| it.id() != field.id() && !it.text().is_empty());
    let holder = analysis.parent(field).first();
    let is_module_name = holder.subtree().end == field.id()
        && holder.kind() == Kind::Name
        && analysis.is_unknown(holder);
    let Some(module) = Module::named(holder.text()).filter(|_| is_module_name) else {
        return others.map(|it| describe(analysis, it)).collect();
    };
    let import = analysis.imports_at(holder).module(module).and_then(|access| access.edit);
    module
        .members()
        .map(|it| Completion { import: import.clone(), ..describe_library(it) })
        .collect()
}

/// Describes what `find_definition` finds.
fn describe(analysis: &Analysis, definition: Node) -> Completion {
    let parent = analysis.parent(definition);
    let function = |name: &[u8], parameters: Node, kind| Completion {
        signature: function_signature(&quote(name), parameters),
        ..plain(name, kind)
    };
    let (kind, value) = match (definition.kind(), analysis.role(definition)) {
        (Kind::Parameters, _) => return function(b"this", definition, CompletionKind::Function),
        (Kind::Field(_), _) => {
            let owner = if parent.kind() == Kind::Entry { parent } else { analysis.parent(parent) };
            let is_whole = matches!(parent.kind(), Kind::Entry | Kind::FieldPattern);
            (CompletionKind::Field, is_whole.then(|| owner.parts::<2>()[1]))
        }
        (_, Role::Handler) => {
            return function(definition.text(), parent.parts::<2>()[1], CompletionKind::Handler);
        }
        (_, Role::Parameter) => (CompletionKind::Parameter, None),
        _ => (CompletionKind::Variable, analysis.assigned_value(definition)),
    };
    let fact = analysis.declaration(definition).map(|it| analysis.fact(it)).unwrap_or_default();
    if let Some(module) = fact.module {
        return describe_module(definition.text(), module);
    } else if let Some(member) = fact.member {
        return Completion {
            name: plain(definition.text(), kind).name,
            ..describe_library(member)
        };
    }
    let closure = value.and_then(|it| analysis.origin(bare(it)));
    if let Some(closure) = closure.filter(|it| it.kind() == Kind::Closure) {
        return function(definition.text(), closure.first(), CompletionKind::Function);
    }
    let mut completion = plain(definition.text(), kind);
    let described = analysis.declaration(definition).or(value).unwrap_or(definition);
    if let Some(kind) = analysis.type_of(described).filter(|&kind| kind != Type::Nil) {
        completion.signature = format!("{}: {}", completion.name, kind.name());
    }
    completion
}

/// `name( a, b... )`
pub fn function_signature(name: &str, parameters: Node) -> String {
    let names: Vec<String> = parameters.children().take(12).map(|it| quote(it.text())).collect();
    match (names.is_empty(), parameters.children().nth(names.len())) {
        (true, _) => format!("{name}()"),
        (_, None) => format!("{name}( {} )", names.join(", ")),
        (_, Some(_)) => format!("{name}( {}, … )", names.join(", ")),
    }
}

fn describe_library(signature: Signature) -> Completion {
    let kind =
        if signature.is_function() { CompletionKind::Function } else { CompletionKind::Constant };
    Completion {
        signature: signature.text().into(),
        entry: Some(Entry {
            module: signature.module.map(Module::name),
            name: Some(signature.name()),
        }),
        ..plain(signature.name().as_bytes(), kind)
    }
}

fn describe_module(name: &[u8], module: Module) -> Completion {
    let entry = Some(Entry { module: Some(module.name()), name: None });
    Completion { signature: module.require(), entry, ..plain(name, CompletionKind::Module) }
}

/// The everyday modules, and those of their members that the script has no variable for.
fn not_yet_required(analysis: &Analysis, word: Node) -> Vec<Completion> {
    let imports = analysis.imports_at(word);
    let mut items = Vec::new();
    for module in Module::everyday() {
        let whole =
            imports.module(module).map(|it| (describe_module(it.code.as_bytes(), module), it));
        let members = module.members().map(|it| (describe_library(it), imports.member(it)));
        for (item, Access { code, edit, .. }) in whole.into_iter().chain(members) {
            if edit.is_some() || code.contains('.') {
                items.push(Completion { code: Some(code), import: edit, ..item });
            }
        }
    }
    items
}

/// The module that a `Field` is read from, by a chain or by a pattern.
fn module_of(analysis: &Analysis, field: Node) -> Option<Module> {
    let parent = analysis.parent(field);
    let holder = match parent.kind() {
        Kind::Chain => links(parent).find(|(_, link)| link.id() == field.id())?.0,
        Kind::Entry if matches!(analysis.parent(parent).kind(), Kind::RecordPattern { .. }) => {
            analysis.ancestors(parent).nth(1)?.children().nth(1)?
        }
        _ => return None,
    };
    analysis.fact(holder).module
}

/// The `Str` that `offset` is in, if it is the argument of `require` or `import`.
fn module_id_at<'tree>(analysis: &'tree Analysis, offset: u32) -> Option<(Node<'tree>, Span)> {
    let (id, text) = analysis.nodes().find_map(|node| match node.kind() {
        Kind::Str(text) if (text.start..=text.end).contains(&offset) => Some((node, text)),
        _ => None,
    })?;
    let chain = analysis.ancestors(id).take(3).find(|it| it.kind() == Kind::Chain)?;
    matches!(analysis.prelude_signature(chain.first())?.name(), "require" | "import")
        .then_some((id, text))
}

fn plain(name: &[u8], kind: CompletionKind) -> Completion {
    let name = String::from_utf8_lossy(name).into_owned();
    let (entry, code, import) = Default::default();
    Completion { signature: name.clone(), name, kind, entry, code, import }
}

/// The comment lines directly above the `def`, entry or handler that starts a line.
fn comment_above(analysis: &Analysis, definition: Node) -> Option<String> {
    let owner = analysis.ancestors(definition).find(|it| {
        matches!(it.kind(), Kind::Assign(_) | Kind::Entry | Kind::Handler | Kind::Parameters)
    })?;
    let before = String::from_utf8_lossy(&analysis.tree.source[..owner.span().start as usize]);
    let (above, indent) = before.rsplit_once('\n')?;
    if owner.kind() == Kind::Parameters || !indent.trim().is_empty() {
        return None;
    }
    if let Some(inside) = above.trim_end_matches([' ', '\r']).strip_suffix("|`") {
        let lines: Vec<&str> = inside.rsplit_once("`|")?.1.trim().lines().map(str::trim).collect();
        return Some(lines.join("\n"));
    }
    let comments = above.rsplit('\n').map_while(|line| line.trim().strip_prefix('`'));
    let mut lines: Vec<&str> = comments.map(|line| line.trim_end_matches('`').trim()).collect();
    lines.reverse();
    (!lines.is_empty()).then(|| lines.join("\n"))
}
