//! What the emitter may rely on: facts about each node and each variable.
//!
//! Without optimisation the plan claims as little as it can, so the two builds check each other.

use super::resolve::{Binding, Names, NodeId, Origin, VariableId};
use super::{Global, Role, Settings};
use crate::bytecode::instruction::{LoopShape, LoopSource};
use crate::syntax::{Assignment, Kind, Node, Operator, Prefix, Tree};

/// The most that an expression might yield, from the least troublesome up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Yields {
    Value,
    MaybeUdf,
    MaybeTuple,
}

#[derive(Clone, Copy)]
pub struct NodeFacts {
    pub yields: Yields,
    /// Is there a `def` or `set` inside?
    pub assigns: bool,
    /// Is it free of calls, allocations, assignments and signals? Nothing then looks at the stack
    /// or changes a variable while it runs.
    pub is_quiet: bool,
    /// For a closure: is its body written into a loop?
    pub is_inlined: bool,
    /// For a closure: does its own body say `this`?
    uses_this: bool,
}

#[derive(Clone, Copy)]
pub struct VariableFacts {
    /// Is it kept in a cell? Only a variable that is both captured and `set` needs one: `def`
    /// makes a new cell, so for any other a closure can just copy the value.
    pub is_boxed: bool,
    pub may_be_udf: bool,
    /// A literal that it always equals.
    pub literal: Option<NodeId>,
    /// Is it a global that is a native function throughout this unit?
    pub is_native: bool,
    /// For such a global: what the function promises.
    pub role: Option<Role>,
}

pub struct Plan {
    pub nodes: Vec<NodeFacts>,
    pub variables: Vec<VariableFacts>,
    may_inline_closures: bool,
}

/// A call of `each` or `fold` that can become a loop.
pub struct InlineLoop<'tree> {
    pub shape: LoopShape,
    /// The iterator, or the call of `irange` or `rseq`.
    pub source: Node<'tree>,
    pub aggregate: Option<Node<'tree>>,
    /// The closure.
    pub body: Node<'tree>,
}

/// The arguments of a `Call` node, unless they end in an expansion.
pub fn written_arguments(call: Node) -> Option<Vec<Node>> {
    let argument = call.first();
    if argument.kind() != Kind::Tuple {
        return Some(vec![argument]);
    }
    argument.children().map(|entry| (entry.kind() != Kind::Spread).then_some(entry)).collect()
}

/// `node` without the parentheses around it.
pub fn unwrapped(mut node: Node) -> Node {
    while node.kind() == Kind::Tuple
        && let Some(only) = node.children().next()
        && only.subtree().end == node.subtree().end
        && only.kind() != Kind::Spread
    {
        node = only;
    }
    node
}

impl Plan {
    /// The role of the function that the first link of `chain` calls, and the arguments.
    pub fn role_call<'tree>(
        &self,
        names: &Names,
        chain: Node<'tree>,
    ) -> Option<(Role, Vec<Node<'tree>>)> {
        if chain.kind() != Kind::Chain {
            return None;
        }
        let [callee, call] = chain.parts();
        let role = self.variables[names.variable_of(callee)?].role?;
        Some((role, written_arguments(Some(call).filter(|call| call.kind() == Kind::Call)?)?))
    }

    pub fn inline_loop<'tree>(
        &self,
        names: &Names,
        chain: Node<'tree>,
    ) -> Option<InlineLoop<'tree>> {
        let (role, arguments) = self.role_call(names, chain)?;
        let (source, aggregate, body) = match (role, &arguments[..]) {
            (Role::Each, &[source, body]) => (source, None, body),
            (Role::Fold, &[source, aggregate, body]) => (source, Some(aggregate), body),
            _ => return None,
        };
        let is_fold = aggregate.is_some();
        let kind = match self.role_call(names, source).filter(|_| source.children().count() == 2) {
            Some((Role::IntRange, bounds)) if (2..=3).contains(&bounds.len()) => LoopSource::Range,
            Some((Role::Run, arguments)) if arguments.len() == 1 => LoopSource::Run,
            _ => LoopSource::Iterator,
        };
        let is_range = kind == LoopSource::Range;
        let largest = if is_range || is_fold { 1 } else { LoopShape::LARGEST_ITEM };
        let item_size = self
            .plain_parameters(names, body)
            .and_then(|count| u8::try_from(count.checked_sub(is_fold.into())?).ok())
            .filter(|&size| size <= largest)
            .unwrap_or(0);
        let shape = LoopShape { source: kind, is_fold, item_size };
        (is_range || item_size > 0).then_some(InlineLoop { shape, source, aggregate, body })
    }

    /// The number of parameters, if `node` is a closure that needs no frame of its own.
    fn plain_parameters(&self, names: &Names, node: Node) -> Option<usize> {
        if !self.may_inline_closures
            || node.kind() != Kind::Closure
            || self.nodes[node.id()].uses_this
        {
            return None;
        }
        let is_plain = |name| names.variable_of(name).is_some();
        node.first().children().all(is_plain).then(|| node.first().children().count())
    }
}

/// Stepping back runs a program again, so even then a range is a loop. Its body is still a call.
fn may_rely_on(role: Role, settings: Settings) -> bool {
    settings.optimize || settings.steps && matches!(role, Role::Each | Role::Fold | Role::IntRange)
}

pub fn plan(
    tree: &Tree,
    names: &Names,
    settings: Settings,
    globals: &dyn Fn(&[u8]) -> Global,
) -> Plan {
    let variables = names.variables.iter().map(|variable| {
        let mut facts = VariableFacts {
            is_boxed: false,
            may_be_udf: true,
            literal: None,
            is_native: false,
            role: None,
        };
        match variable.origin {
            Origin::Global if settings.is_global || variable.is_set => facts.is_boxed = true,
            Origin::Global => match globals(tree.node(variable.name).text()) {
                Global::Undefined => {}
                Global::Shared => facts.is_boxed = true,
                Global::Defined => facts.may_be_udf = false,
                Global::Native(role) => {
                    (facts.may_be_udf, facts.is_native) = (false, true);
                    facts.role = role.filter(|&role| may_rely_on(role, settings));
                }
            },
            Origin::Parameter => {
                let of_closure =
                    variable.scope.is_some_and(|scope| tree.node(scope).kind() == Kind::Closure);
                facts.may_be_udf = !(settings.optimize && of_closure && variable.definitions == 1);
            }
            Origin::Definite | Origin::Tentative => {}
        }
        facts
    });
    let unknown = NodeFacts {
        yields: Yields::MaybeTuple,
        assigns: true,
        is_quiet: false,
        is_inlined: false,
        uses_this: false,
    };
    let plan = Plan {
        nodes: vec![unknown; tree.cells.len()],
        variables: variables.collect(),
        may_inline_closures: settings.optimize,
    };
    let mut planner = Planner { tree, names, settings, plan };
    planner.learn(tree.root());
    planner.find_cells();
    planner.plan
}

struct Planner<'tree> {
    tree: &'tree Tree<'tree>,
    names: &'tree Names,
    settings: Settings,
    plan: Plan,
}

impl Planner<'_> {
    /// Works out a node's facts from its children's. Returns whether `this` in it is used.
    fn learn(&mut self, node: Node) -> bool {
        let mut uses_this = self.names.bindings[node.id()] == Binding::This;
        let mut assigns = matches!(node.kind(), Kind::Assign(_));
        let mut is_quiet = !matches!(
            node.kind(),
            Kind::Assign(_)
                | Kind::Call
                | Kind::Closure
                | Kind::Record
                | Kind::Signal
                | Kind::When
                | Kind::Do
                | Kind::Spread
                | Kind::Assert(_)
        );
        for child in node.children() {
            uses_this |= self.learn(child);
            assigns |= self.plan.nodes[child.id()].assigns;
            is_quiet &= self.plan.nodes[child.id()].is_quiet;
        }
        let yields = self.yields(node);
        is_quiet &= self.settings.optimize && !self.settings.steps && !self.settings.is_global;
        is_quiet &= node.kind() != Kind::Tuple || yields < Yields::MaybeTuple;
        self.plan.nodes[node.id()] =
            NodeFacts { yields, assigns, is_quiet, is_inlined: false, uses_this };

        if node.kind() == Kind::Assign(Assignment::Def) && self.settings.optimize {
            self.learn_from_definition(node);
        }
        if let Some(inline) = self.plan.inline_loop(self.names, node) {
            self.plan.nodes[inline.body.id()].is_inlined = inline.shape.item_size > 0;
        }
        uses_this && node.kind() != Kind::Closure
    }

    fn yields(&self, node: Node) -> Yields {
        let of = |node: Node| self.plan.nodes[node.id()].yields;
        let last = || node.children().last();
        match node.kind() {
            Kind::Name => match self.names.variable_of(node) {
                Some(variable) if self.plan.variables[variable].may_be_udf => Yields::MaybeUdf,
                _ => Yields::Value,
            },
            Kind::Udf | Kind::Assign(_) | Kind::Assert(_) => Yields::MaybeUdf,
            Kind::Tuple if unwrapped(node).id() != node.id() => of(node.first()),
            Kind::Tuple | Kind::Script => Yields::MaybeTuple,
            Kind::Chain => match last().map(Node::kind) {
                Some(Kind::Call) if self.is_construction(node) => Yields::Value,
                Some(Kind::Call) => Yields::MaybeTuple,
                _ => Yields::MaybeUdf,
            },
            // The operands before the last are yielded only if they are values.
            Kind::Do | Kind::Handler | Kind::Replace => last().map_or(Yields::MaybeTuple, of),
            Kind::If => node
                .children()
                .skip(1)
                .step_by(2)
                .chain(last())
                .map(of)
                .fold(Yields::Value, Ord::max),
            Kind::When => node.children().map(of).fold(Yields::Value, Ord::max),
            _ => Yields::Value,
        }
    }

    fn is_construction(&self, chain: Node) -> bool {
        chain.children().count() == 2
            && matches!(self.plan.role_call(self.names, chain), Some((Role::Constructor(_), _)))
    }

    /// A variable with just one `def`, which every use comes after, is what that `def` gave it.
    fn learn_from_definition(&mut self, definition: Node) {
        let [name, value] = definition.parts();
        let Some(id) = self.names.variable_of(name) else { return };
        let variable = &self.names.variables[id];
        if variable.origin != Origin::Definite || variable.definitions != 1 {
            return;
        }
        let value = unwrapped(value);
        let is_literal = match value.kind() {
            Kind::Prefix(Prefix::Negate) => {
                matches!(value.first().kind(), Kind::Int(_) | Kind::Dec(_))
            }
            kind => matches!(
                kind,
                Kind::Int(_) | Kind::Dec(_) | Kind::Sym(_) | Kind::Nil | Kind::Log(_)
            ),
        };
        self.plan.variables[id].may_be_udf = self.plan.nodes[value.id()].yields != Yields::Value;
        self.plan.variables[id].literal =
            (is_literal && !self.may_be_set(id)).then_some(value.id());
    }

    fn may_be_set(&self, id: VariableId) -> bool {
        let variable = &self.names.variables[id];
        variable.is_set || self.settings.open_top_level && variable.scope.is_none()
    }

    /// Gives a cell to each variable that may be `set` and is used from a closure inside its scope.
    fn find_cells(&mut self) {
        let mut closures: Vec<Node> = Vec::new();
        for id in 0..self.tree.cells.len() {
            let node = self.tree.node(id);
            while closures.pop_if(|closure| closure.subtree().end <= id).is_some() {}
            if node.kind() == Kind::Closure && !self.plan.nodes[id].is_inlined {
                closures.push(node);
            }
            let Some(used) = self.names.variable_of(node) else { continue };
            let variable = &self.names.variables[used];
            let is_captured = closures.last().is_some_and(|closure| variable.name < closure.id());
            if is_captured && variable.origin != Origin::Global && self.may_be_set(used) {
                self.plan.variables[used].is_boxed = true;
            }
        }
    }
}

/// Does `operator` give a Log that says how its operands compare?
pub fn is_comparison(operator: Operator) -> bool {
    use Operator::{Different, Greater, GreaterOrEqual, Less, LessOrEqual, Same, SameOrUdf};
    matches!(operator, Less | Greater | LessOrEqual | GreaterOrEqual | Same | Different | SameOrUdf)
}
