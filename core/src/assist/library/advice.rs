//! From a name, a method or an import that does not exist to what the library has instead.

use super::foreign::{equivalents, foreign_name_hint, module_for};
use super::imports::Access;
use super::{Module, Signature};
use crate::assist::analysis::{Analysis, quote};
use crate::assist::facts::Type;
use crate::assist::shapes::{arguments, bare};
use crate::assist::spelling::nearest;
use crate::syntax::{Diagnostic, Edit, Fix, Kind, Node, Span};

/// A hint, and the edits that carry it out.
pub struct Advice {
    pub hint: String,
    fixes: Vec<Fix>,
}

/// Some code that stands for one of the library's names.
#[derive(Clone, Copy)]
struct Usage<'tree> {
    /// Its last `Name` or `Field`.
    word: Node<'tree>,
    /// Where the code starts: at the word, or at the module or the receiver before it.
    start: u32,
    /// For a method, the atom or link that it is read from, and its type.
    receiver: Option<(Node<'tree>, Option<Type>)>,
    /// Was it written `module.name`?
    is_qualified: bool,
}

impl Advice {
    pub fn plain(hint: impl Into<String>) -> Advice {
        Advice { hint: hint.into(), fixes: Vec::new() }
    }

    /// The advice to write `code` in place of `span`.
    pub fn replace(hint: impl Into<String>, span: Span, code: String) -> Advice {
        let title = format!("Write `{}`", quote(code.as_bytes()));
        Advice {
            hint: hint.into(),
            fixes: vec![Fix { title, edits: vec![Edit { span, text: code }] }],
        }
    }

    /// For the word at `span`, which looks like a slip for `meant`. A field has a `dot`.
    pub fn spelling(span: Span, dot: &str, meant: &[u8]) -> Advice {
        let hint = format!("Did you mean `{dot}{}`?", quote(meant));
        Advice::replace(hint, span, String::from_utf8_lossy(meant).into())
    }

    /// Adds another way out.
    pub fn or_else(self, alternative: &str) -> Advice {
        Advice { hint: format!("{} Or is it yours? {alternative}", self.hint), ..self }
    }

    pub fn on(self, warning: Diagnostic) -> Diagnostic {
        Diagnostic { fixes: self.fixes, ..warning.with_hint(self.hint) }
    }
}

impl Analysis<'_> {
    /// For an undefined `Name`: `sqrt`, `sorted`, or the `Math` of `Math.floor`.
    pub fn advise_name(&self, name: Node) -> Option<Advice> {
        let start = name.span().start;
        let usage = Usage { word: name, start, receiver: None, is_qualified: false };
        if name.text() == b"random" && self.next_link(name).is_some_and(|it| self.is_empty_call(it))
        {
            return self.advise_usage(usage, Signature::at("rand").into_iter().collect());
        }
        let Some(field) = self.next_link(name).filter(|it| matches!(it.kind(), Kind::Field(_)))
        else {
            return self.advise_usage(usage, equivalents(name.text()));
        };
        let is_namespace = matches!(name.text(), b"time" | b"Date" | b"performance" | b"Number");
        match module_for(name.text()) {
            Some(module) => self.advise_member(module, name, field).or_else(|| {
                let access = self.imports_at(name).module(module)?;
                let hint = format!("Ten's is `std:{}`. {}", module.name(), listing(module));
                Some(Advice { hint, fixes: vec![fix(module, name.span(), access)] })
            }),
            None if is_namespace => {
                self.advise_usage(Usage { word: field, ..usage }, meanings(field))
            }
            None => None,
        }
    }

    /// For a called `Name` that is a slip for a function of the library's; with `is_cut_short`, only
    /// for one that lacks its last letters.
    pub fn advise_near_name(&self, name: Node, is_cut_short: bool) -> Option<Advice> {
        let members = Module::everyday().flat_map(Module::members).map(|it| it.name().as_bytes());
        let meant = nearest(
            name.text(),
            members.filter(|it| !is_cut_short || it.starts_with(name.text())),
        )?;
        let usage =
            Usage { word: name, start: name.span().start, receiver: None, is_qualified: false };
        self.advise_usage(usage, equivalents(meant))
    }

    /// For `holder.field`, where `holder` is or is meant to be `module`.
    pub fn advise_member(&self, module: Module, holder: Node, field: Node) -> Option<Advice> {
        let start = self.extent(holder).start;
        let usage = Usage { word: field, start, receiver: None, is_qualified: true };
        let has_arguments = self.next_link(field).is_some_and(|it| !self.is_empty_call(it));
        let candidates = match (field.text(), module.member(field.text())) {
            (b"random", _) if !has_arguments => Signature::at("rand").into_iter().collect(),
            (b"log", _) => Signature::at("math.ln").into_iter().collect(),
            (_, Some(member)) => vec![member],
            _ => meanings(field),
        };
        let own = candidates.iter().copied().find(|it| it.module == Some(module));
        self.advise_usage(usage, own.map_or(candidates, |own| vec![own]))
            .or_else(|| foreign_name_hint(field.text()).map(Advice::plain))
    }

    /// For a `field` that `module` lacks, read from `holder` or else by a pattern.
    pub fn advise_missing_member(
        &self,
        module: Module,
        holder: Option<Node>,
        field: Node,
    ) -> Advice {
        let elsewhere = match holder {
            Some(holder) => self.advise_member(module, holder, field),
            None => meanings(field).first().map(|&it| Advice::plain(whereabouts(it, false))),
        };
        let names = module.members().map(|member| member.name().as_bytes());
        elsewhere
            .or_else(|| foreign_name_hint(field.text()).map(Advice::plain))
            .or_else(|| {
                Some(Advice::spelling(field.word_span(), ".", nearest(field.text(), names)?))
            })
            .unwrap_or_else(|| Advice::plain(listing(module)))
    }

    /// For `receiver.field`, where that is a method or a property of another language.
    pub fn advise_method(&self, receiver: Node, field: Node) -> Option<Advice> {
        self.advise_method_of(receiver, field, self.type_of(receiver))
    }

    /// The same, for a receiver whose type a failure has shown.
    pub fn advise_method_of(
        &self,
        receiver: Node,
        field: Node,
        kind: Option<Type>,
    ) -> Option<Advice> {
        let call = self.next_link(field).filter(|it| it.kind() == Kind::Call);
        let is_hidden_module = |it: Node| {
            it.text() == receiver.text()
                && self.fact(it).module.is_some_and(|it| it.member(field.text()).is_some())
        };
        if let Some(own) = self.definition(receiver)
            && self
                .visible_variables(receiver)
                .skip_while(|it| it.text() != own.text())
                .skip(1)
                .any(is_hidden_module)
        {
            let (name, line) = (quote(own.text()), self.line(own));
            return Some(Advice::plain(format!(
                "The `{name}` of line {line} hides the module. Rename one of them."
            )));
        }
        let is_text = matches!(kind, Some(Type::Str | Type::Sym));
        let candidates = match (field.text(), call) {
            (b"length" | b"len", _) => meanings(field),
            (b"size", _) if kind.is_some() => meanings(field),
            (_, None) => return None,
            (b"join", _) => return Some(Advice::plain("Write `join( rseq( array ), \", \" )`.")),
            (b"forEach", _) => {
                let code = self.code(receiver);
                return Some(Advice::plain(format!(
                    "Write `each( rseq( {code} ), [ item ] ... )`."
                )));
            }
            (b"includes", _) if !is_text => {
                let hint = "`indexOf( a, item )` of `std:array` is `udf` if the item is not there, \
                            and `contains( text, part )` of `std:text` searches text.";
                return Some(Advice::plain(hint));
            }
            (b"split", Some(call)) if self.is_empty_call(call) => equivalents(b"words"),
            _ => meanings(field),
        };
        let start = self.extent(receiver).start;
        let usage =
            Usage { word: field, start, receiver: Some((receiver, kind)), is_qualified: false };
        let takes_receiver = |it: &Signature| {
            it.is_function() && it.module.is_none_or(|module| module.name() != "draw")
        };
        self.advise_usage(usage, candidates.into_iter().filter(takes_receiver).collect())
            .or_else(|| foreign_name_hint(field.text()).map(Advice::plain))
    }

    /// For a `Chain` that is Python's `import math` or `from math import sqrt`.
    pub fn advise_import(&self, chain: Node) -> Option<Advice> {
        let is_word = |it: &Node| it.kind() == Kind::Name || it.text().iter().all(is_name_byte);
        chain.children().take(5).all(|it| is_word(&it)).then_some(())?;
        let (module, member) = match chain.children().take(5).map(Node::text).collect::<Vec<_>>()[..]
        {
            [b"import", module] | [b"import", module, b"as", _] => (module, None),
            [b"from", module, b"import", member] => (module, Some(member)),
            _ => return None,
        };
        self.is_unknown(chain.parts::<2>()[1].first()).then_some(())?;
        let Some(module) = module_for(module) else {
            let name = quote(module);
            let hint =
                format!("For a file `{name}.ten`, write `def {name}: require\"pro:{name}\"`.");
            return Some(Advice::plain(format!("{hint} {}", modules_listing())));
        };
        let pattern = match member.and_then(|name| module.member(name)).map(Signature::name) {
            Some(name) => format!("{{ {name}: .{name} }}"),
            None => module.name().into(),
        };
        let line = format!("def {pattern}: {}", module.require());
        Some(Advice::replace(format!("Write `{line}`."), chain.span(), line))
    }

    /// For the `Str` that is given to `require`, if it names no module that can exist.
    pub fn advise_module(&self, id: Node) -> Option<Advice> {
        let name = match id.text().strip_prefix(b"std:") {
            Some(name) if Module::named(name).is_none() => name,
            None if !id.text().contains(&b':') => id.text(),
            _ => return None,
        };
        let names = Module::all().map(|module| module.name().as_bytes());
        let Some(module) = module_for(name).or_else(|| Module::named(nearest(name, names)?)) else {
            let hint = "Write `\"pro:name\"` for the file `name.ten`.";
            return Some(Advice::plain(format!("{hint} {}", modules_listing())));
        };
        let code = format!("\"std:{}\"", module.name());
        Some(Advice::replace(format!("Did you mean `{code}`?"), id.span(), code))
    }

    fn advise_usage(&self, usage: Usage, mut candidates: Vec<Signature>) -> Option<Advice> {
        let call = self.next_link(usage.word).filter(|it| it.kind() == Kind::Call);
        let first_argument = || self.type_of(*arguments(call?).first()?);
        if let Some(kind) = usage.receiver.map_or_else(first_argument, |(_, kind)| kind)
            && let Some(&fitting) = candidates.iter().find(|it| is_made_for(**it, kind))
        {
            candidates = vec![fitting];
        }
        let imports = self.imports_at(usage.word);
        let (mut sentences, mut fixes) = (Vec::new(), Vec::new());
        for candidate in candidates {
            let qualified = imports.qualified(candidate).filter(|_| usage.is_qualified);
            let mut access = qualified.unwrap_or_else(|| imports.member(candidate));
            let mut span = Span { start: usage.start, end: usage.word.span().end };
            let mut sentence = whereabouts(candidate, !sentences.is_empty());
            if let Some((receiver, _)) = usage.receiver {
                span.end = call.map_or(span.end, |call| call.span().end);
                access.code = format!("{}( {} )", access.code, self.as_arguments(receiver, call));
            }
            let written = quote(access.code.as_bytes());
            let is_plain = usage.receiver.is_none() && access.code == candidate.name();
            match &access.line {
                _ if !sentences.is_empty() => {}
                Some(line) if is_plain => sentence += &format!(" Get it with `{line}`."),
                Some(line) => sentence += &format!(" Write `{written}`, after `{line}`."),
                None if is_plain => {}
                None => sentence += &format!(" Write `{written}`."),
            }
            sentences.push(sentence);
            fixes.push(match candidate.module {
                Some(module) => fix(module, span, access),
                None => Advice::replace("", span, access.code).fixes.remove(0),
            });
        }
        (!sentences.is_empty()).then(|| Advice { hint: sentences.join(" "), fixes })
    }

    /// The source of a method's receiver and then of its arguments.
    fn as_arguments(&self, receiver: Node, call: Option<Node>) -> String {
        let source = |span: Span| String::from_utf8_lossy(&self.tree.source[span.range()]);
        let receiver = source(self.extent(receiver));
        match call.map(arguments).unwrap_or_default()[..] {
            [] => receiver.into(),
            [only] => format!("{receiver}, {}", source(only.span())),
            [first, .., last] => format!("{receiver}, {}", source(first.span().to(last.span()))),
        }
    }

    fn is_empty_call(&self, link: Node) -> bool {
        link.kind() == Kind::Call
            && bare(link.first()).kind() == Kind::Tuple
            && arguments(link).is_empty()
    }
}

/// As `equivalents`, for a field, which may also have the name of something in the prelude.
fn meanings(field: Node) -> Vec<Signature> {
    let found = equivalents(field.text());
    if found.is_empty() { Signature::in_prelude(field.text()).into_iter().collect() } else { found }
}

/// Whether a function is the one to choose among namesakes when its first argument is a `kind`.
fn is_made_for(function: Signature, kind: Type) -> bool {
    let first = function.parameters().split(',').next().unwrap_or_default();
    match kind {
        Type::Str | Type::Sym => first == "text" || first.ends_with(": Str"),
        Type::Rec => first == "items" || first.ends_with(": Rec"),
        Type::Cls => first == "items",
        _ => false,
    }
}

fn whereabouts(signature: Signature, is_further: bool) -> String {
    let place = signature.module.map(|module| format!(" in `std:{}`", module.name()));
    let lead = if is_further { "There is also" } else { "Ten has" };
    format!("{lead} `{}`{}.", signature.text(), place.unwrap_or_default())
}

fn fix(module: Module, span: Span, access: Access) -> Fix {
    let code = quote(access.code.as_bytes());
    let title = match access.edit {
        Some(_) => format!("Require `std:{}` for `{code}`", module.name()),
        None => format!("Write `{code}`"),
    };
    Fix {
        title,
        edits: access.edit.into_iter().chain([Edit { span, text: access.code }]).collect(),
    }
}

fn listing(module: Module) -> String {
    format!("It has {}.", in_backquotes(module.members().map(Signature::name)))
}

fn modules_listing() -> String {
    format!("The `std:` modules are {}.", in_backquotes(Module::all().map(Module::name)))
}

fn in_backquotes(names: impl Iterator<Item = &'static str>) -> String {
    names.map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

fn is_name_byte(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}
