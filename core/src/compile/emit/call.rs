//! Chains of calls and keys, tail calls, and the tail calls that become loops.

use super::builder::Builder;
use super::expression::LONGEST_TUPLE;
use super::{Emitter, Target};
use crate::bytecode::instruction::{
    Call, CallCapture, CallConstant, CallSlot, CheckEntry, Construct, PassArgument, TailCall,
};
use crate::bytecode::{Constant, Slot, Span, Storage};
use crate::compile::Role;
use crate::compile::plan::{Yields, unwrapped, written_arguments};
use crate::compile::resolve::Binding;
use crate::syntax::{Kind, Node};

/// Beyond this many nodes, an argument is assumed to read every variable.
const LARGEST_SEARCHED: usize = 100;

/// A callee that the calling instruction can load for itself.
enum Callee {
    Slot(Slot),
    Capture(u32),
    Constant(Constant),
}

/// The expressions to push for a call: the arguments, or else one that makes a tuple of them.
fn arguments_of(call: Node) -> Vec<Node> {
    written_arguments(call)
        .filter(|arguments| arguments.len() <= LONGEST_TUPLE)
        .unwrap_or_else(|| vec![call.first()])
}

impl<'tree> Emitter<'tree> {
    #[inline(never)]
    pub(super) fn chain(&mut self, node: Node<'tree>, target: Target) {
        let floor = self.code.top();
        // After the first link, the value so far is in `floor`.
        let mut atom = Some(node.first());
        for link in node.children().skip(1) {
            let is_last = link.subtree().end == node.subtree().end;
            let target = if is_last { target } else { Target::Slot(floor) };
            let span = node.span().to(link.span());
            match (link.kind(), atom.take()) {
                (Kind::Call, Some(_)) => self.first_call(node, target, span),
                (Kind::Call, None) => self.call(floor, &arguments_of(link), target, span),
                (_, atom) => {
                    let record =
                        atom.map_or(floor, |atom| self.operand(atom, self.facts(link).assigns));
                    let key = self.key(link, false);
                    self.get(record, key, target, floor, span);
                }
            }
        }
    }

    /// The call that a chain starts with, whose callee may be known.
    fn first_call(&mut self, chain: Node<'tree>, target: Target, span: Span) {
        let [callee, call] = chain.parts();
        if let Some(inline) = self.plan.inline_loop(self.names, chain) {
            return self.inline_loop(callee, inline, target, span);
        }
        let (floor, arguments) = (self.code.top(), arguments_of(call));
        let role =
            self.names.variable_of(callee).and_then(|variable| self.plan.variables[variable].role);
        if role == Some(Role::Constructor(arguments.len() as u8)) && arguments.len() > 1 {
            self.push_arguments(&arguments);
            let native = self.code.literal(Constant::Global(callee.span()));
            return self.produce_with(arguments.len() as u8, target, floor, span, |to| Construct {
                to,
                first: floor,
                native,
            });
        }
        if target == Target::Return && self.is_call_of_this(callee, &arguments) {
            self.reassign(Slot(1), &arguments, true, span);
            self.code.jump(Builder::START, span);
            return self.code.set_top(floor);
        }
        // A native is never called in place of its caller, so it needs no `TailCall`.
        let needs_tail_call = target == Target::Return && !self.is_native(callee);
        let is_quiet = self.facts(callee).is_quiet
            && arguments.iter().all(|&argument| self.facts(argument).is_quiet);
        match (is_quiet && !needs_tail_call).then(|| self.known_callee(unwrapped(callee))).flatten()
        {
            Some(known) => self.call_known(known, &arguments, target, span),
            None => {
                self.push(callee);
                self.call(floor, &arguments, target, span);
            }
        }
    }

    fn is_native(&self, callee: Node) -> bool {
        self.names
            .variable_of(callee)
            .is_some_and(|variable| self.plan.variables[variable].is_native)
    }

    fn known_callee(&mut self, callee: Node) -> Option<Callee> {
        if let Some(constant) = self.constant(callee) {
            return Some(Callee::Constant(constant));
        }
        if let Some(slot) = self.own_slot(callee, false) {
            return Some(Callee::Slot(slot));
        }
        let variable = self
            .names
            .variable_of(callee)
            .filter(|&variable| !self.plan.variables[variable].is_boxed)?;
        match self.storage(variable)? {
            Storage::Capture(capture) => Some(Callee::Capture(capture)),
            _ => None,
        }
    }

    /// Pushes the arguments, and returns how many at the end the call has to check.
    pub(super) fn push_arguments(&mut self, arguments: &[Node<'tree>]) -> u16 {
        for &argument in arguments {
            self.push(argument);
        }
        arguments
            .iter()
            .skip_while(|&&argument| self.facts(argument).yields == Yields::Value)
            .count() as u16
    }

    /// Calls what is in `callee`, the top slot.
    fn call(&mut self, callee: Slot, arguments: &[Node<'tree>], target: Target, span: Span) {
        let unchecked = self.push_arguments(arguments);
        if target == Target::Return {
            self.code.emit_with(arguments.len() as u8, TailCall { callee, unchecked }, span);
        } else {
            self.code.emit_with(arguments.len() as u8, Call { callee, unchecked }, span);
        }
        self.take_result(callee, target, span);
    }

    /// The arguments are quiet, so nothing can tell that the callee is loaded after them.
    #[inline(never)]
    fn call_known(&mut self, known: Callee, arguments: &[Node<'tree>], target: Target, span: Span) {
        let (callee, count) = (self.code.top(), arguments.len() as u8);
        self.code.hole = Some(callee);
        self.code.raise(1);
        let unchecked = self.push_arguments(arguments);
        match known {
            Callee::Slot(from) => {
                self.code.emit_with(count, CallSlot { callee, unchecked, from }, span)
            }
            Callee::Capture(capture) => {
                self.code.emit_with(count, CallCapture { callee, unchecked, capture }, span)
            }
            Callee::Constant(constant) => {
                let value = self.literal(constant);
                self.code.emit_with(count, CallConstant { callee, unchecked, value }, span);
            }
        }
        self.code.hole = None;
        self.take_result(callee, target, span);
    }

    pub(super) fn take_result(&mut self, callee: Slot, target: Target, span: Span) {
        self.code.set_top(callee.plus(1));
        self.deliver(callee, target, callee, span);
    }

    /// Is this a call of the running closure whose arguments are sure to fit its parameters?
    fn is_call_of_this(&self, callee: Node, arguments: &[Node]) -> bool {
        let may_spread =
            matches!(arguments, &[only] if self.facts(only).yields == Yields::MaybeTuple);
        self.settings.optimize
            && self.names.bindings[callee.id()] == Binding::This
            && self.code.output.rest.is_none()
            && arguments.len() == usize::from(self.code.output.arity)
            && !may_spread
    }

    /// Puts `values` in the slots from `first` on, all at once as far as anything can tell.
    /// Arguments may not be `udf`; a signal's payload may.
    #[inline(never)]
    pub(super) fn reassign(
        &mut self,
        first: Slot,
        values: &[Node<'tree>],
        are_arguments: bool,
        span: Span,
    ) {
        let floor = self.code.top();
        let allowed = if are_arguments { Yields::Value } else { Yields::MaybeUdf };
        let mut waiting = Vec::new();
        for (number, &value) in values.iter().enumerate() {
            let (to, later) = (first.plus(number), &values[number + 1..]);
            let needs_check = self.facts(value).yields > allowed;
            let may_change = later.iter().any(|&later| self.facts(later).assigns);
            if !needs_check && self.own_slot(unwrapped(value), may_change) == Some(to) {
                continue;
            }
            if !needs_check
                && to < floor
                && !later.iter().any(|&later| self.may_depend_on(later, to))
            {
                self.expression(value, Target::Slot(to));
            } else {
                waiting.push((number, value, self.push(value), needs_check));
            }
        }
        for &(_, value, slot, _) in &waiting {
            // With one value to check, `PassArgument` can tell a tuple for itself.
            let is_alone = are_arguments && waiting.iter().filter(|other| other.3).count() == 1;
            if self.facts(value).yields == Yields::MaybeTuple && !is_alone {
                self.code.emit(CheckEntry { value: slot }, span);
            }
        }
        for (number, _, from, needs_check) in waiting {
            if needs_check && are_arguments {
                self.code.emit_with(
                    number as u8 + 1,
                    PassArgument { to: first.plus(number), from },
                    span,
                );
            } else {
                self.code.copy(first.plus(number), from, span);
            }
        }
    }

    /// Could evaluating `node` touch what is in `slot`, or leave for a handler that does?
    fn may_depend_on(&self, node: Node, slot: Slot) -> bool {
        let home = Some((self.outer.len(), Storage::Slot(slot)));
        !self.settings.optimize
            || node.subtree().len() > LARGEST_SEARCHED
            || node.subtree().any(|id| match self.names.bindings[id] {
                Binding::Variable(variable) => {
                    self.homes[variable] == home || self.code.hoisted.get(&variable) == Some(&slot)
                }
                Binding::Handler(_) => true,
                Binding::This | Binding::None => false,
            })
    }
}
