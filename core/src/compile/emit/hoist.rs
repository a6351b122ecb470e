//! Copies the captures that a loop reads into slots, once, before the loop starts.
//!
//! A capture without a cell never changes, and an instruction can name a slot but not a capture.

use super::{Emitter, Target};
use crate::compile::plan::unwrapped;
use crate::compile::resolve::{Binding, VariableId};
use crate::syntax::{Kind, Node};

/// A short loop pays for each copy and may use few of them.
const MOST_HOISTED: usize = 8;
/// A loop with more nodes than this is not searched, so that nested loops compile in linear time.
const LARGEST_LOOP: usize = 1000;

/// The variables that have been given slots for the length of one loop.
#[must_use]
pub struct Hoisted(Vec<VariableId>);

impl<'tree> Emitter<'tree> {
    /// Pushes the captures that `body` reads.
    #[inline(never)]
    pub(super) fn hoist(&mut self, body: Node<'tree>) -> Hoisted {
        let mut hoisted = Vec::new();
        let is_worthwhile = self.settings.optimize && body.subtree().len() <= LARGEST_LOOP;
        let mut id = body.id();
        while is_worthwhile && id < body.subtree().end && hoisted.len() < MOST_HOISTED {
            let node = self.tree.node(id);
            let is_function = node.kind() == Kind::Closure && !self.facts(node).is_inlined;
            id = if is_function { node.subtree().end } else { id + 1 };
            // A call loads its callee for itself.
            let is_callee = id < body.subtree().end && self.tree.node(id).kind() == Kind::Call;
            if let Some(variable) = self.plain_capture(node).filter(|_| !is_callee) {
                let slot = self.code.top();
                self.read(node, Target::Slot(slot));
                self.code.hoisted.insert(variable, slot);
                hoisted.push(variable);
            }
        }
        Hoisted(hoisted)
    }

    /// The caller pops the slots.
    pub(super) fn unhoist(&mut self, Hoisted(variables): Hoisted) {
        for variable in variables {
            self.code.hoisted.remove(&variable);
        }
    }

    /// The variable that `node` names, if reading it would take a `LoadCapture`.
    fn plain_capture(&self, node: Node) -> Option<VariableId> {
        let variable = self.names.variable_of(node)?;
        let (facts, (depth, _)) = (self.plan.variables[variable], self.homes[variable]?);
        let is_loaded = !facts.is_boxed && facts.literal.is_none();
        (is_loaded && depth < self.outer.len() && !self.code.hoisted.contains_key(&variable))
            .then_some(variable)
    }

    /// Does `node`, a function's body, end in a call of `this` on some path?
    pub(super) fn may_loop(&self, node: Node) -> bool {
        let node = unwrapped(node);
        match node.kind() {
            Kind::Chain => self.names.bindings[node.first().id()] == Binding::This,
            Kind::If | Kind::When => node.children().any(|part| self.may_loop(part)),
            Kind::Do | Kind::Replace | Kind::Handler => {
                node.children().last().is_some_and(|last| self.may_loop(last))
            }
            _ => false,
        }
    }
}
