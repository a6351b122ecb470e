//! `do`, `if`, the operators that skip, and signals.

use super::builder::Label;
use super::expression::LONGEST_TUPLE;
use super::operator::{compares, operator_of};
use super::{Emitter, Target};
use crate::bytecode::Slot;
use crate::bytecode::instruction::{JumpIfDefined, JumpIfFalse, JumpIfTrue};
use crate::compile::plan::{Yields, unwrapped};
use crate::compile::resolve::Binding;
use crate::syntax::{Kind, Node, Operator, Prefix};

/// The children of `node` but for the last, and then the last.
fn split_last(node: Node) -> (Vec<Node>, Node) {
    let mut children: Vec<Node> = node.children().collect();
    let last = children.pop().expect("the node's kind promises a child");
    (children, last)
}

impl<'tree> Emitter<'tree> {
    #[inline(never)]
    pub(super) fn block(&mut self, node: Node<'tree>, target: Target) {
        let floor = self.code.top();
        let scope = self.open_scope(Some(node.id()), node.span());
        let (items, result) = split_last(node);
        items.into_iter().for_each(|item| self.step(item, Target::Discard));
        if self.constant(result).is_some()
            || result.subtree().len() == 1 && result.kind() == Kind::Tuple
        {
            // `for ()` and `for nil` are not worth a pause.
            self.expression(result, target);
        } else {
            self.step(result, target);
        }
        self.close_scope(scope);
        self.settle(target, floor);
    }

    #[inline(never)]
    pub(super) fn conditional(&mut self, node: Node<'tree>, target: Target) {
        let (floor, end) = (self.code.top(), self.code.label());
        let (clauses, otherwise) = split_last(node);
        let is_nothing = self.constant(otherwise).is_some() || otherwise.subtree().len() == 1;
        let skips_otherwise = target == Target::Discard && is_nothing;
        let clauses = clauses.as_chunks().0;
        for (number, &[test, branch]) in clauses.iter().enumerate() {
            let next = self.code.label();
            self.mark_step(test);
            self.test(test, false, next);
            self.step(branch, target);
            if !(skips_otherwise && number + 1 == clauses.len()) {
                self.leave_branch(target, end, branch);
            }
            self.code.set_top(floor);
            self.code.place_label(next);
        }
        if !skips_otherwise {
            self.step(otherwise, target);
        }
        self.code.place_label(end);
    }

    fn leave_branch(&mut self, target: Target, end: Label, branch: Node) {
        if target != Target::Return {
            self.code.jump(end, branch.span());
        }
    }

    /// Jumps to `label` if the truth of `node` is `jumps_when`.
    pub(super) fn test(&mut self, node: Node<'tree>, jumps_when: bool, label: Label) {
        let node = unwrapped(node);
        let is_logical = || {
            node.children().skip(1).step_by(2).all(|sign| operator_of(sign) != Operator::UdfElse)
        };
        match node.kind() {
            Kind::Binary if compares(node) => self.compare_and_jump(node, jumps_when, label),
            Kind::Prefix(Prefix::Not) if compares(node.first()) => {
                self.test(node.first(), !jumps_when, label)
            }
            Kind::Replace if is_logical() => self.test_logical(node, jumps_when, label),
            _ => {
                let floor = self.code.top();
                let test = self.operand(node, false);
                self.jump_on_truth(test, jumps_when, label, node);
                self.code.set_top(floor);
            }
        }
    }

    fn jump_on_truth(&mut self, test: Slot, jumps_when: bool, label: Label, node: Node) {
        if jumps_when {
            self.code.branch(0, label, node.span(), |jump| JumpIfTrue { test, jump });
        } else {
            self.code.branch(0, label, node.span(), |jump| JumpIfFalse { test, jump });
        }
    }

    /// The operators group to the right, so any operand that decides, decides for the whole run.
    #[inline(never)]
    fn test_logical(&mut self, node: Node<'tree>, jumps_when: bool, label: Label) {
        let past = self.code.label();
        let (pairs, last) = split_last(node);
        for &[operand, sign] in pairs.as_chunks().0 {
            let decides_when = operator_of(sign) == Operator::OrElse;
            self.test(operand, decides_when, if decides_when == jumps_when { label } else { past });
        }
        self.test(last, jumps_when, label);
        self.code.place_label(past);
    }

    #[inline(never)]
    pub(super) fn replace(&mut self, node: Node<'tree>, target: Target) {
        let (floor, span) = (self.code.top(), node.span());
        // An operand that decides is in `floor` when it jumps here.
        let (decided, end) = (self.code.label(), self.code.label());
        let (pairs, last) = split_last(node);
        for &[operand, sign] in pairs.as_chunks().0 {
            let operator = operator_of(sign);
            if target == Target::Discard && operator != Operator::UdfElse {
                self.test(operand, operator == Operator::OrElse, decided);
                continue;
            }
            let test = self.push(operand);
            if operator == Operator::UdfElse {
                self.code.branch(0, decided, operand.span(), |jump| JumpIfDefined { test, jump });
            } else {
                self.jump_on_truth(test, operator == Operator::OrElse, decided, operand);
            }
            self.code.set_top(floor);
        }
        if matches!(unwrapped(last).kind(), Kind::Assign(_)) {
            self.mark_step(last);
        }
        self.expression(last, target);
        if target == Target::Discard || target == Target::Slot(floor) {
            self.code.place_label(decided);
        } else {
            self.leave_branch(target, end, node);
            self.code.place_label(decided);
            self.code.set_top(floor.plus(1));
            self.deliver(floor, target, floor, span);
        }
        self.code.place_label(end);
    }

    /// Each handler's parameters start where the stack's top is as the `when` begins, so a signal
    /// abandons unfinished work simply by moving its payload down to there.
    #[inline(never)]
    pub(super) fn when(&mut self, node: Node<'tree>, target: Target) {
        let (floor, end) = (self.code.top(), self.code.label());
        let (handlers, body) = split_last(node);
        for handler in &handlers {
            let [_, parameters] = handler.parts();
            let parameters = parameters.children().collect();
            self.handlers.insert(handler.id(), (self.code.label(), floor, parameters));
        }
        self.step(body, target);
        for handler in handlers {
            self.leave_branch(target, end, node);
            let [_, parameters, body] = handler.parts();
            let count = parameters.children().count();
            self.code.place_label(self.handlers[&handler.id()].0);
            self.code.set_top(floor);
            self.code.raise(count);
            let slots = (0..count).map(|number| floor.plus(number));
            let scope = self.open_parameter_scope(handler, parameters.children().zip(slots));
            self.step(body, target);
            self.close_scope(scope);
            self.settle(target, floor);
        }
        self.code.place_label(end);
    }

    #[inline(never)]
    pub(super) fn signal(&mut self, node: Node<'tree>, target: Target) {
        let ([name, payload], span, floor) = (node.parts(), node.span(), self.code.top());
        let Binding::Handler(handler) = self.names.bindings[name.id()] else {
            unreachable!("a tree without errors has a handler for each signal");
        };
        let (start, first, parameters) = self.handlers[&handler].clone();

        let is_single = parameters.len() == 1 && self.facts(payload).yields < Yields::MaybeTuple;
        let entries = if is_single {
            Some(vec![payload])
        } else {
            self.written_entries(payload, parameters.len())
        };
        match entries.filter(|_| parameters.iter().all(|parameter| parameter.kind() != Kind::Rest))
        {
            Some(entries) => self.reassign(first, &entries, false, span),
            // A move for each parameter would make the code grow faster than the source.
            None if parameters.len() > LONGEST_TUPLE => {
                let from = self.push(payload);
                self.code.copy(first, from, span);
                self.spread(payload, first, &parameters, true, span);
            }
            None => {
                self.unpack(payload, &parameters, true, span);
                (0..parameters.len()).for_each(|number| {
                    self.code.copy(first.plus(number), floor.plus(number), span)
                });
            }
        }
        self.code.jump(start, span);
        self.settle(target, floor);
    }
}
