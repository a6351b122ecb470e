//! Sends each kind of expression to its emitter, and delivers results to their targets.

use super::{Emitter, Target};
use crate::bytecode::instruction::{
    Assert, CheckEntry, KeepTuple, Load, MakeTuple, Return, ReturnConstant, ReturnNothing,
};
use crate::bytecode::{Constant, Instruction, Literal, Slot, Span};
use crate::compile::plan::{Yields, unwrapped};
use crate::compile::resolve::Origin;
use crate::syntax::{Kind, Node, Prefix};

/// The most entries that a tuple may be written with.
pub const LONGEST_TUPLE: usize = 32;

impl<'tree> Emitter<'tree> {
    /// Evaluates `node` for `target`. Afterwards the stack is as it was, plus the target's slot.
    pub(super) fn expression(&mut self, node: Node<'tree>, target: Target) {
        let node = unwrapped(node);
        if let Some(constant) = self.constant(node) {
            return self.produce_constant(constant, target, node.span());
        }
        match node.kind() {
            Kind::Name => self.read(node, target),
            Kind::Tuple => self.tuple(node, target),
            Kind::Record => self.record(node, target),
            Kind::Chain => self.chain(node, target),
            Kind::Prefix(prefix) => self.prefix(node, prefix, target),
            Kind::Binary => self.binary(node, target),
            Kind::Replace => self.replace(node, target),
            Kind::Assert(operator) => self.assert(node, operator, target),
            Kind::Closure => self.closure(node, target),
            Kind::Do => self.block(node, target),
            Kind::If => self.conditional(node, target),
            Kind::When => self.when(node, target),
            Kind::Signal => self.signal(node, target),
            Kind::Assign(assignment) => {
                self.assign(node, assignment);
                self.produce_constant(Constant::Udf, target, node.span());
            }
            kind => unreachable!("a tree without errors has no {kind:?} for an expression"),
        }
    }

    /// As `expression`, at a place where a person following the program would pause.
    pub(super) fn step(&mut self, node: Node<'tree>, target: Target) {
        // These have steps of their own from their very start.
        if !matches!(unwrapped(node).kind(), Kind::Do | Kind::If | Kind::When) {
            self.mark_step(node);
        }
        self.expression(node, target);
    }

    /// Evaluates `node` into a new slot.
    pub(super) fn push(&mut self, node: Node<'tree>) -> Slot {
        let slot = self.code.top();
        self.expression(node, Target::Slot(slot));
        slot
    }

    /// A slot with `node`'s value: a variable's own if possible, and otherwise a new one.
    /// `may_change` says that an assignment might come between now and the use of the slot.
    pub(super) fn operand(&mut self, node: Node<'tree>, may_change: bool) -> Slot {
        self.own_slot(unwrapped(node), may_change).unwrap_or_else(|| self.push(node))
    }

    /// What `node` always is, if that is known and evaluating it does nothing else.
    pub(super) fn constant(&self, node: Node) -> Option<Constant> {
        let node = unwrapped(node);
        Some(match node.kind() {
            Kind::Udf => Constant::Udf,
            Kind::Nil => Constant::Nil,
            Kind::Log(truth) => Constant::Log(truth),
            Kind::Int(number) => Constant::Int(number),
            Kind::Dec(number) => Constant::Dec(number),
            Kind::Sym(span) | Kind::Field(span) => Constant::Sym(span),
            Kind::Str(span) => Constant::Str(span),
            Kind::At => return self.constant(node.first()),
            Kind::Prefix(Prefix::Negate) => match node.first().kind() {
                Kind::Int(number) => Constant::Int(-number),
                Kind::Dec(number) => Constant::Dec(-number),
                _ => return None,
            },
            Kind::Name => {
                let id = self.names.variable_of(node)?;
                let facts = self.plan.variables[id];
                if self.names.variables[id].origin == Origin::Global && !facts.is_boxed {
                    return Some(Constant::Global(node.span()));
                }
                return self.constant(self.tree.node(facts.literal?));
            }
            _ => return None,
        })
    }

    pub(super) fn literal(&mut self, constant: Constant) -> Literal {
        match constant {
            Constant::Str(span) => self.code.str_literal(span, self.closure),
            _ => self.code.literal(constant),
        }
    }

    pub(super) fn push_constant(&mut self, constant: Constant, span: Span) -> Slot {
        let slot = self.code.top();
        self.produce_constant(constant, Target::Slot(slot), span);
        slot
    }

    pub(super) fn produce_constant(&mut self, constant: Constant, target: Target, span: Span) {
        if target == Target::Discard {
            return;
        }
        let value = self.literal(constant);
        if target == Target::Return {
            self.code.emit(ReturnConstant { value }, span);
        } else {
            self.produce(target, self.code.top(), span, |to| Load { to, value });
        }
    }

    /// Ends an expression with an instruction that writes its result. `floor` is where the top of
    /// the stack was when the expression began.
    pub(super) fn produce<I: Instruction>(
        &mut self,
        target: Target,
        floor: Slot,
        span: Span,
        make: impl FnOnce(Slot) -> I,
    ) {
        self.produce_with(0, target, floor, span, make);
    }

    pub(super) fn produce_with<I: Instruction>(
        &mut self,
        small: u8,
        target: Target,
        floor: Slot,
        span: Span,
        make: impl FnOnce(Slot) -> I,
    ) {
        let to = if let Target::Slot(slot) = target { slot } else { floor };
        self.code.emit_with(small, make(to), span);
        self.deliver(to, target, floor, span);
    }

    /// Ends an expression whose result is in `from`.
    pub(super) fn deliver(&mut self, from: Slot, target: Target, floor: Slot, span: Span) {
        match target {
            Target::Slot(to) => self.code.copy(to, from, span),
            Target::Return => self.code.emit(Return { from }, span),
            Target::Discard => {}
        }
        self.settle(target, floor);
    }

    /// Pops all that an expression pushed, but for its result.
    pub(super) fn settle(&mut self, target: Target, floor: Slot) {
        self.code.set_top(floor);
        if target == Target::Slot(floor) {
            self.code.raise(1);
        }
    }

    #[inline(never)]
    fn tuple(&mut self, node: Node<'tree>, target: Target) {
        let first = self.code.top();
        if node.children().next().is_none() {
            return self.nothing(target, node.span());
        }
        let (mut count, mut expands) = (0, false);
        for entry in node.children() {
            expands = entry.kind() == Kind::Spread;
            if expands {
                self.push(entry.first());
            } else if count > LONGEST_TUPLE {
                // The tuple is going to fail, but only once all of it has been evaluated.
                self.expression(entry, Target::Discard);
            } else {
                self.push(entry);
                count += 1;
            }
        }
        self.code.emit_with(expands.into(), MakeTuple { first, count: count as u16 }, node.span());
        self.deliver(first, target, first, node.span());
    }

    /// Yields `()`.
    pub(super) fn nothing(&mut self, target: Target, span: Span) {
        match target {
            Target::Discard => {}
            Target::Return => self.code.emit(ReturnNothing {}, span),
            Target::Slot(_) => {
                self.produce(target, self.code.top(), span, |first| MakeTuple { first, count: 0 })
            }
        }
    }

    /// The entries of `node`, if it is a tuple written with exactly `count` of them, other than one.
    pub(super) fn written_entries(
        &self,
        node: Node<'tree>,
        count: usize,
    ) -> Option<Vec<Node<'tree>>> {
        let node = unwrapped(node);
        let is_plain =
            node.kind() == Kind::Tuple && node.children().all(|entry| entry.kind() != Kind::Spread);
        (is_plain && count <= LONGEST_TUPLE && node.children().count() == count)
            .then(|| node.children().collect())
    }

    /// Pushes the entries of a tuple without making it.
    pub(super) fn push_entries(&mut self, entries: &[Node<'tree>], span: Span) {
        let slots: Vec<Slot> = entries.iter().map(|&entry| self.push(entry)).collect();
        for (&entry, value) in entries.iter().zip(slots) {
            if self.facts(entry).yields == Yields::MaybeTuple {
                self.code.emit(CheckEntry { value }, span);
            }
        }
    }

    #[inline(never)]
    fn assert(&mut self, node: Node<'tree>, operator: Span, target: Target) {
        let [left, right] = node.parts().map(|side| {
            let value = self.push(side);
            if self.facts(side).yields == Yields::MaybeTuple {
                self.code.emit(KeepTuple { value }, side.span());
            }
            value
        });
        self.code.emit(Assert { left, right }, operator);
        self.code.set_top(left);
        self.produce_constant(Constant::Udf, target, node.span());
    }
}
