//! The prelude and the `std:` modules, and the way to them from what a newcomer writes.

mod advice;
mod catalogue;
mod foreign;
mod imports;

pub use advice::Advice;
pub use foreign::foreign_name_hint;
pub use imports::Access;

use catalogue::{EVERYDAY_MODULES, MODULES, PRELUDE};

/// A `std:` module.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Module(u8);

/// A name of the prelude, or a member of a module.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Signature {
    pub module: Option<Module>,
    number: u8,
}

impl Module {
    pub fn all() -> impl Iterator<Item = Module> {
        (0..MODULES.len() as u8).map(Module)
    }

    pub fn everyday() -> impl Iterator<Item = Module> {
        Module::all().take(EVERYDAY_MODULES)
    }

    pub fn named(name: &[u8]) -> Option<Module> {
        Module::all().find(|module| module.name().as_bytes() == name)
    }

    pub fn name(self) -> &'static str {
        MODULES[usize::from(self.0)].0
    }

    pub fn members(self) -> impl Iterator<Item = Signature> {
        let count = MODULES[usize::from(self.0)].1.len() as u8;
        (0..count).map(move |number| Signature { module: Some(self), number })
    }

    pub fn member(self, name: &[u8]) -> Option<Signature> {
        self.members().find(|member| member.has_name(name))
    }

    /// The expression that gives the module.
    pub fn require(self) -> String {
        format!("require\"std:{}\"", self.name())
    }
}

impl Signature {
    pub fn prelude() -> impl Iterator<Item = Signature> {
        (0..PRELUDE.len() as u8).map(|number| Signature { module: None, number })
    }

    pub fn in_prelude(name: &[u8]) -> Option<Signature> {
        Signature::prelude().find(|signature| signature.has_name(name))
    }

    /// The one that `show` or `math.sqrt` means.
    pub fn at(path: &str) -> Option<Signature> {
        match path.split_once('.') {
            Some((module, name)) => Module::named(module.as_bytes())?.member(name.as_bytes()),
            None => Signature::in_prelude(path.as_bytes()),
        }
    }

    /// `name( parameters ) -> result`, or `name: Type`.
    pub fn text(self) -> &'static str {
        let all = self.module.map_or(&PRELUDE[..], |Module(it)| MODULES[usize::from(it)].1);
        all[usize::from(self.number)]
    }

    fn has_name(self, name: &[u8]) -> bool {
        matches!(self.text().as_bytes().strip_prefix(name), Some([b'(' | b':', ..]))
    }

    pub fn name(self) -> &'static str {
        self.text().split(['(', ':']).next().unwrap_or_default()
    }

    pub fn is_function(self) -> bool {
        self.text().contains('(')
    }

    /// The text between a function's parentheses.
    fn parameters(self) -> &'static str {
        self.text().split(['(', ')']).nth(1).unwrap_or_default().trim()
    }

    /// Whether a function goes through the iterator that is its first argument.
    pub fn takes_iterator(self) -> bool {
        ["iter:", "items"].iter().any(|start| self.parameters().starts_with(start))
    }

    /// What a function returns, or the type of a constant.
    pub fn result(self) -> &'static str {
        let before = if self.is_function() { "-> " } else { ": " };
        self.text().split_once(before).map_or("", |(_, result)| result)
    }
}
