//! Writes the instructions for a tree.
//!
//! Invariant: the stack has no holes. Every slot below `top` holds a living value, which is what
//! lets the collector and the inspector read a frame from its height alone. A variable takes its
//! slot when its value is on top of the stack, and a result takes its slot as it is written.

mod assign;
mod builder;
mod call;
mod control;
mod expression;
mod hoist;
mod loops;
mod notes;
mod operator;
mod record;
mod variable;

use std::collections::HashMap;
use std::rc::Rc;

use super::Settings;
use super::plan::{NodeFacts, Plan};
use super::resolve::{Names, NodeId, Origin, VariableId};
use crate::bytecode::instruction::{EndScript, NewClosure, NewList};
use crate::bytecode::{Code, Constant, Site, Slot, Source, Span, Storage};
use crate::syntax::{Diagnostic, Kind, Node, Tree};
use builder::{Builder, Label};

/// A function keeps this many of its `def` variables in its frame, and any others in a list.
const FRAME_VARIABLES: u32 = 4096;

/// What is to become of an expression's result.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    /// Either the top of the stack, or a slot below it that only the last instruction may write.
    Slot(Slot),
    Discard,
    Return,
}

struct Emitter<'tree> {
    source: &'tree Rc<Source>,
    tree: &'tree Tree<'tree>,
    names: &'tree Names,
    plan: &'tree Plan,
    settings: Settings,
    /// The function being written.
    code: Builder,
    /// The functions around it, outermost first.
    outer: Vec<Builder>,
    /// For each variable that exists now: the depth of its function, and its storage there.
    homes: Vec<Option<(usize, Storage)>>,
    /// For each scope, the variables that must start as `udf`.
    tentative: HashMap<Option<NodeId>, Vec<VariableId>>,
    /// For each handler, its start, the slot of its first parameter, and all its parameters.
    handlers: HashMap<NodeId, (Label, Slot, Rc<[Node<'tree>]>)>,
    /// The closures that are named by where they stand.
    closure_names: HashMap<NodeId, &'tree [u8]>,
    /// The closure whose text is being written, even if it is inlined.
    closure: Option<NodeId>,
    /// How many captures all the functions have so far.
    captures: usize,
    error: Option<Diagnostic>,
}

pub fn emit(
    source: &Rc<Source>,
    tree: &Tree,
    names: &Names,
    plan: &Plan,
    settings: Settings,
) -> Result<Rc<Code>, Diagnostic> {
    let mut tentative: HashMap<_, Vec<_>> = HashMap::new();
    for (id, variable) in names.variables.iter().enumerate() {
        if variable.origin == Origin::Tentative {
            tentative.entry(variable.scope).or_default().push(id);
        }
    }
    let root = tree.root();
    let site = Site { source: source.clone(), span: root.span() };
    let mut emitter = Emitter {
        source,
        tree,
        names,
        plan,
        settings,
        code: Builder::new(source.name.clone(), site, true),
        outer: Vec::new(),
        homes: vec![None; names.variables.len()],
        tentative,
        handlers: HashMap::new(),
        closure_names: HashMap::new(),
        closure: None,
        captures: 0,
        error: None,
    };
    emitter.unit(root);
    emitter.check_frame(root.span());
    emitter.error.map_or_else(|| Ok(emitter.code.finish()), Err)
}

impl<'tree> Emitter<'tree> {
    fn facts(&self, node: Node) -> NodeFacts {
        self.plan.nodes[node.id()]
    }

    fn unit(&mut self, root: Node<'tree>) {
        self.reserve_list(root);
        self.code.place_label(Builder::START);
        let scope = self.open_scope(None, root.span());
        if root.kind() == Kind::Script {
            root.children().for_each(|item| self.step(item, Target::Discard));
            self.code.emit(EndScript {}, Span { start: root.span().end, ..root.span() });
        } else {
            self.step(root, Target::Return);
        }
        self.close_scope(scope);
    }

    /// Compiles a closure expression to a function of its own.
    #[inline(never)]
    fn closure(&mut self, node: Node<'tree>, target: Target) {
        let [parameters, body] = node.parts();
        let name = self.closure_names.remove(&node.id()).unwrap_or(b"<anon>");
        self.begin_function(name, node);
        let outer_closure = self.closure.replace(node.id());

        let count = parameters.children().count();
        self.code.set_parameters(
            count,
            parameters.children().last().filter(|last| last.kind() == Kind::Rest).map(Node::span),
        );
        self.reserve_list(node);
        if self.may_loop(body) {
            // They last as long as the function.
            let _ = self.hoist(body);
        }
        self.code.place_label(Builder::START);
        let scope = self.open_parameter_scope(
            node,
            parameters.children().zip((0..count).map(|number| Slot(1).plus(number))),
        );
        self.step(body, Target::Return);
        self.close_scope(scope);

        self.closure = outer_closure;
        self.end_function(node, target);
    }

    #[inline(never)]
    fn begin_function(&mut self, name: &[u8], node: Node) {
        let site = Site { source: self.source.clone(), span: node.span() };
        let inner = Builder::new(String::from_utf8_lossy(name).into(), site, false);
        self.outer.push(std::mem::replace(&mut self.code, inner));
    }

    #[inline(never)]
    fn end_function(&mut self, node: Node, target: Target) {
        self.check_frame(node.span());
        let outer = self.outer.pop().expect("a closure is inside a function");
        let function = std::mem::replace(&mut self.code, outer).finish();
        let function = self.code.literal(Constant::Function(function));
        let floor = self.code.top();
        self.produce(target, floor, node.span(), |to| NewClosure { to, function });
    }

    /// Makes the list for the variables that will not fit in the frame, if there are any.
    fn reserve_list(&mut self, function: Node) {
        if function.subtree().len() <= FRAME_VARIABLES as usize {
            return;
        }
        let (mut id, mut count) = (function.id() + 1, 0_u32);
        while id < function.subtree().end {
            let node = self.tree.node(id);
            let declared =
                self.names.variable_of(node).map(|variable| &self.names.variables[variable]);
            count += u32::from(declared.is_some_and(|variable| {
                variable.name == id
                    && matches!(variable.origin, Origin::Definite | Origin::Tentative)
            }));
            id = if node.kind() == Kind::Closure && !self.facts(node).is_inlined {
                node.subtree().end
            } else {
                id + 1
            };
        }
        if count > FRAME_VARIABLES {
            let to = self.code.top();
            self.code.emit(NewList { to, length: count }, function.span());
            self.code.raise(1);
            self.code.list = Some(to);
        }
    }

    fn check_frame(&mut self, span: Span) {
        if self.code.is_too_tall() && self.error.is_none() {
            let message = "Too many values at once: a function can hold up to 65,000 parameters and unfinished results";
            self.error = Some(Diagnostic::error(span, message));
        }
    }
}
