//! What can be known of a value without running the program.
//!
//! Invariant: a fact holds on every run that gets as far as yielding the value. So `x + 1` is an
//! Int whatever `x` is, for anything else fails. A warning built on facts is therefore no guess.

use super::analysis::{Analysis, Role};
use super::library::{Module, Signature};
use super::shapes::{bare, branches, links, only_child, operations};
use crate::syntax::{Kind, Node, Operator, Prefix};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    Nil,
    Log,
    Int,
    Dec,
    Sym,
    Str,
    Rec,
    Cls,
}

impl Type {
    const ALL: [Type; 8] =
        [Type::Nil, Type::Log, Type::Int, Type::Dec, Type::Sym, Type::Str, Type::Rec, Type::Cls];

    pub fn name(self) -> &'static str {
        ["Nil", "Log", "Int", "Dec", "Sym", "Str", "Rec", "Cls"][self as usize]
    }

    pub fn named(name: &str) -> Option<Type> {
        Type::ALL.into_iter().find(|it| it.name() == name)
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Fact {
    /// The value's type, unless it is `udf`.
    pub kind: Option<Type>,
    /// It is never `udf`.
    pub is_defined: bool,
    /// The `Record` or `Closure` node that made it.
    pub origin: Option<u32>,
    /// The `std:` module that it is.
    pub module: Option<Module>,
    /// The member of one that it is.
    pub member: Option<Signature>,
}

impl Fact {
    const DEFINED: Fact =
        Fact { kind: None, is_defined: true, origin: None, module: None, member: None };

    fn of(kind: Type) -> Fact {
        Fact { kind: Some(kind), ..Fact::DEFINED }
    }

    /// What holds of a value that is one or the other.
    fn either(self, other: Fact) -> Fact {
        Fact {
            kind: self.kind.filter(|_| self.kind == other.kind),
            is_defined: self.is_defined && other.is_defined,
            origin: self.origin.filter(|_| self.origin == other.origin),
            module: self.module.filter(|_| self.module == other.module),
            member: self.member.filter(|_| self.member == other.member),
        }
    }

    /// The fact about the field that `key` reads from this value.
    fn at(self, key: Node) -> Fact {
        let module = self.module.filter(|_| matches!(key.kind(), Kind::Field(_)));
        let Some(member) = module.and_then(|it| it.member(key.text())) else {
            return Fact::default();
        };
        let fact =
            if member.is_function() { Fact::of(Type::Cls) } else { Fact::from_signature(member) };
        Fact { member: Some(member), ..fact }
    }

    fn from_signature(signature: Signature) -> Fact {
        match signature.result().strip_suffix(" or udf") {
            Some(result) => Fact { kind: Type::named(result), ..Fact::default() },
            None => Type::named(signature.result()).map(Fact::of).unwrap_or_default(),
        }
    }
}

impl Analysis<'_> {
    /// For a link of a chain or an operator of a run, the fact about the value up to and including
    /// that step. For a variable's declaration, what all its values have in common.
    pub fn fact(&self, node: Node) -> Fact {
        self.facts[node.id()].get()
    }

    pub fn type_of(&self, node: Node) -> Option<Type> {
        self.fact(node).kind
    }

    /// The constructor or closure expression that made the node's value.
    pub fn origin(&self, node: Node) -> Option<Node<'_>> {
        self.fact(node).origin.map(|id| self.tree.node(id as usize))
    }

    /// The first round knows nothing of variables that are assigned more than once. The second
    /// knows what the first found all their values to have in common.
    pub(super) fn infer_facts(&self) {
        self.infer_all();
        for writes in self.writes.chunk_by(|a, b| a.variable == b.variable) {
            let facts = writes.iter().map(|it| self.written(self.tree.node(it.name as usize)));
            self.facts[writes[0].variable as usize]
                .set(facts.reduce(Fact::either).unwrap_or_default());
        }
        self.infer_all();
    }

    /// Visits each node after its children, in the order of the text.
    fn infer_all(&self) {
        let mut unfinished: Vec<Node> = Vec::new();
        for id in 0..=self.tree.cells.len() {
            while let Some(node) = unfinished.pop_if(|node| node.subtree().end <= id) {
                if let Some(fact) = self.infer(node) {
                    self.facts[node.id()].set(fact);
                }
            }
            unfinished.push(self.tree.node(id));
        }
    }

    /// The fact about an expression. Other nodes get theirs from the expression that they are in.
    fn infer(&self, node: Node) -> Option<Fact> {
        let made_here = |kind| Fact { origin: Some(node.id() as u32), ..Fact::of(kind) };
        Some(match node.kind() {
            Kind::Nil => Fact::of(Type::Nil),
            Kind::Log(_) => Fact::of(Type::Log),
            Kind::Int(_) => Fact::of(Type::Int),
            Kind::Dec(_) => Fact::of(Type::Dec),
            Kind::Sym(_) => Fact::of(Type::Sym),
            Kind::Str(_) => Fact::of(Type::Str),
            Kind::Record => made_here(Type::Rec),
            Kind::Closure => made_here(Type::Cls),
            Kind::Name if self.role(node) == Role::Read => self.read(node),
            Kind::Tuple => self.fact(only_child(node)?),
            Kind::Do => self.fact(node.children().last()?),
            Kind::If => branches(node).map(|it| self.fact(it)).reduce(Fact::either)?,
            Kind::Prefix(Prefix::Fix) => {
                Some(self.fact(node.first())).filter(|it| it.is_defined).unwrap_or(Fact::DEFINED)
            }
            Kind::Prefix(_) => Fact { kind: self.type_of(node.first()), ..Fact::DEFINED },
            Kind::Replace => {
                node.children().step_by(2).map(|it| self.fact(it)).reduce(Fact::either)?
            }
            Kind::Binary => self.infer_run(node),
            Kind::Chain => self.infer_chain(node),
            Kind::Assign(_) => {
                let pattern = node.first();
                let entries = pattern.children().filter(|it| it.kind() == Kind::Entry);
                for name in entries.map(Node::first).chain([pattern]) {
                    if self.writes_to(name).len() == 1 {
                        self.facts[name.id()].set(self.written(name));
                    }
                }
                return None;
            }
            _ => return None,
        })
    }

    fn read(&self, name: Node) -> Fact {
        match (self.declaration(name), self.prelude_signature(name)) {
            (Some(declaration), _) if self.is_tentative(name) => {
                Fact { is_defined: false, ..self.fact(declaration) }
            }
            (Some(declaration), _) => self.fact(declaration),
            (None, Some(signature)) if signature.is_function() => Fact::of(Type::Cls),
            (None, Some(signature)) => Fact::from_signature(signature),
            (None, None) => Fact::default(),
        }
    }

    /// The fact about what a parameter or a destination receives.
    fn written(&self, name: Node) -> Fact {
        let parent = self.parent(name);
        match (parent.kind(), self.assigned_value(name)) {
            (_, Some(value)) => self.fact(value),
            (Kind::Rest, _) => Fact::of(Type::Rec),
            (Kind::Entry, _) => {
                let source = self.parent(self.parent(parent)).children().nth(1);
                let key = parent.children().nth(1);
                source.zip(key).map(|(source, key)| self.fact(source).at(key)).unwrap_or_default()
            }
            (Kind::Parameters, _) if self.parent(parent).kind() == Kind::Closure => {
                Fact { kind: self.item_type(name), ..Fact::DEFINED }
            }
            _ => Fact::default(),
        }
    }

    /// The type of the parameter through which `each` or `fold` hands over a known iterator's items.
    fn item_type(&self, parameter: Node) -> Option<Type> {
        let parameters = self.parent(parameter);
        let caller = *["each", "fold"].get(parameter.id() - parameters.id() - 1)?;
        let iterator = self.iterator_for(self.parent(parameters), caller)?;
        let source = self.called_signature(iterator).or(self.prelude_signature(iterator))?;
        match (source.name(), iterator.kind()) {
            ("irange" | "bytes", Kind::Chain) if source.module.is_none() => Some(Type::Int),
            ("drange", Kind::Chain) => Some(Type::Dec),
            ("chars", Kind::Chain) => Some(Type::Sym),
            ("split" | "words" | "lines", Kind::Chain) | ("input", Kind::Name) => Some(Type::Str),
            _ => None,
        }
    }

    fn infer_run(&self, run: Node) -> Fact {
        use Operator::*;
        let mut result = Fact::default();
        for step in operations(run) {
            let kind = match step.operator {
                Less | Greater | LessOrEqual | GreaterOrEqual | Same | Different | SameOrUdf => {
                    Some(Type::Log)
                }
                _ => match (self.type_of(step.left), self.type_of(step.right)) {
                    (Some(left), Some(right)) if left != right => None,
                    (left, right) => left.or(right),
                },
            };
            result = Fact { kind, ..Fact::DEFINED };
            self.facts[step.sign.id()].set(result);
        }
        result
    }

    fn infer_chain(&self, chain: Node) -> Fact {
        let mut result = Fact::default();
        for (before, link) in links(chain) {
            result = match (link.kind(), self.signature(before), self.origin(before)) {
                (Kind::Call, Some(signature), _) if signature.name() == "require" => {
                    let id =
                        Some(bare(link.first())).filter(|it| matches!(it.kind(), Kind::Str(_)));
                    let module = id.and_then(|id| Module::named(id.text().strip_prefix(b"std:")?));
                    module.map(|_| Fact { module, ..Fact::of(Type::Rec) }).unwrap_or_default()
                }
                (Kind::Call, Some(signature), _) => Fact::from_signature(signature),
                (Kind::Field(_), ..) => self.fact(before).at(link),
                (Kind::Call, _, Some(closure)) if closure.kind() == Kind::Closure => {
                    let [_, body] = closure.parts();
                    self.fact(body)
                }
                _ => Fact::default(),
            };
            self.facts[link.id()].set(result);
        }
        result
    }
}
