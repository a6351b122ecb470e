//! Prefix and binary operators, as values and as tests.

use super::builder::Label;
use super::{Emitter, Target};
use crate::bytecode::instruction::*;
use crate::bytecode::{Constant, Literal, Operation, Slot, Span};
use crate::compile::plan::{is_comparison, unwrapped};
use crate::syntax::{Kind, Node, Operator, Prefix};

/// The operands of one operator, ready for an instruction.
struct Operands {
    operation: Operation,
    left: Slot,
    right: Right,
    span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum Right {
    Slot(Slot),
    Constant(Literal),
}

pub fn operator_of(node: Node) -> Operator {
    match node.kind() {
        Kind::Operator(operator) => operator,
        kind => unreachable!("a {kind:?} stands between two operands"),
    }
}

/// Is `node` a comparison, and so sure to yield a Log?
pub fn compares(node: Node) -> bool {
    let node = unwrapped(node);
    node.kind() == Kind::Binary
        && node.children().nth(1).map(operator_of).is_some_and(is_comparison)
}

/// Is there an instruction for `operator` that has `constant` in it, on the given side?
fn takes_constant(operator: Operator, constant: &Constant, is_left: bool, is_test: bool) -> bool {
    use Operator::*;
    match (operator, constant) {
        (Add | Multiply | And, Constant::Int(_) | Constant::Dec(_)) => true,
        (Subtract | Divide | Remainder, Constant::Int(_) | Constant::Dec(_)) => !is_left,
        (ShiftLeft | ShiftRight, Constant::Int(0..32)) => !is_left,
        (Less | Greater | LessOrEqual | GreaterOrEqual, Constant::Int(_) | Constant::Dec(_)) => {
            is_test
        }
        (Same | Different, Constant::Udf | Constant::Global(_)) => false,
        (Same | Different | SameOrUdf, _) => is_test,
        _ => false,
    }
}

impl<'tree> Emitter<'tree> {
    #[inline(never)]
    pub(super) fn prefix(&mut self, node: Node<'tree>, prefix: Prefix, target: Target) {
        let (floor, span) = (self.code.top(), node.span());
        let from = self.operand(node.first(), false);
        match prefix {
            Prefix::Negate => {
                self.note_negation(from, span);
                self.produce(target, floor, span, |to| Negate { to, from })
            }
            Prefix::Not => self.produce(target, floor, span, |to| Not { to, from }),
            Prefix::Fix => self.produce(target, floor, span, |to| Fix { to, from }),
        }
    }

    #[inline(never)]
    pub(super) fn binary(&mut self, node: Node<'tree>, target: Target) {
        let floor = self.code.top();
        let operands = self.up_to_last_operator(node, false);
        self.operate(operands, target, floor);
    }

    /// Evaluates a run of operators, but for applying the last.
    fn up_to_last_operator(&mut self, node: Node<'tree>, is_test: bool) -> Operands {
        let floor = self.code.top();
        let mut first = Some(node.first());
        let mut rest = node.children().skip(1);
        while let (Some(sign), Some(right)) = (rest.next(), rest.next()) {
            let is_last = right.subtree().end == node.subtree().end;
            let mut operation = Operation::new(operator_of(sign));
            let constant = |node: Node, is_left: bool| {
                self.constant(node).filter(|constant| {
                    takes_constant(operation.operator, constant, is_left, is_test && is_last)
                })
            };
            let span = node.span().to(right.span());
            let (left, right) =
                match (first.and_then(|left| constant(left, true)), constant(right, false)) {
                    (_, Some(constant)) => {
                        let left = first.map_or(floor, |left| self.operand(left, false));
                        (left, Right::Constant(self.literal(constant)))
                    }
                    (Some(constant), None) => {
                        operation.is_swapped = true;
                        (self.operand(right, false), Right::Constant(self.literal(constant)))
                    }
                    (None, None) => {
                        let left = first
                            .map_or(floor, |left| self.operand(left, self.facts(right).assigns));
                        (left, Right::Slot(self.operand(right, false)))
                    }
                };
            let operands = Operands { operation, left, right, span };
            if is_last {
                return operands;
            }
            self.operate(operands, Target::Slot(floor), floor);
            first = None;
        }
        unreachable!("a run of operators has at least one")
    }

    #[inline(never)]
    fn operate(
        &mut self,
        Operands { operation, left, right, span }: Operands,
        target: Target,
        floor: Slot,
    ) {
        self.note_wrap(operation, left, right, span);
        macro_rules! produce {
            ($instruction:ident, $right:expr) => {
                self.produce_with(operation.to_small(), target, floor, span, |to| $instruction {
                    to,
                    left,
                    right: $right,
                })
            };
        }
        match (operation.operator, right) {
            (Operator::Add, Right::Slot(right)) => produce!(Add, right),
            (Operator::Subtract, Right::Slot(right)) => produce!(Subtract, right),
            (Operator::Multiply, Right::Slot(right)) => produce!(Multiply, right),
            (Operator::Divide, Right::Slot(right)) => produce!(Divide, right),
            (Operator::Remainder, Right::Slot(right)) => produce!(Remainder, right),
            (Operator::And, Right::Slot(right)) => produce!(And, right),
            (Operator::Or, Right::Slot(right)) => produce!(Or, right),
            (Operator::Xor, Right::Slot(right)) => produce!(Xor, right),
            (_, Right::Slot(right)) => produce!(Operate, right),
            (Operator::Add, Right::Constant(right)) => produce!(AddConstant, right),
            (Operator::Subtract, Right::Constant(right)) => produce!(SubtractConstant, right),
            (Operator::Multiply, Right::Constant(right)) => produce!(MultiplyConstant, right),
            (Operator::Divide, Right::Constant(right)) => produce!(DivideConstant, right),
            (Operator::Remainder, Right::Constant(right)) => produce!(RemainderConstant, right),
            (Operator::And, Right::Constant(right)) => produce!(AndConstant, right),
            (Operator::ShiftLeft, Right::Constant(right)) => produce!(ShiftLeftConstant, right),
            (Operator::ShiftRight, Right::Constant(right)) => produce!(ShiftRightConstant, right),
            (operator, Right::Constant(_)) => unreachable!("{operator:?} takes no constant"),
        }
    }

    /// Jumps to `label` if the comparison `node` gives `jumps_when`, without making the Log.
    #[inline(never)]
    pub(super) fn compare_and_jump(&mut self, node: Node<'tree>, jumps_when: bool, label: Label) {
        let floor = self.code.top();
        let Operands { operation, left, right, span } = self.up_to_last_operator(node, true);
        let mut operation = Operation { jumps_when, ..operation };
        macro_rules! jump {
            ($instruction:ident, $left:expr, $right:expr) => {
                self.code.branch(operation.to_small(), label, span, |jump| $instruction {
                    left: $left,
                    right: $right,
                    jump,
                })
            };
        }
        if matches!(operation.operator, Operator::Same | Operator::SameOrUdf | Operator::Different)
        {
            match ((operation.operator != Operator::Different) == jumps_when, right) {
                (true, Right::Slot(right)) => jump!(JumpIfSame, left, right),
                (false, Right::Slot(right)) => jump!(JumpIfDifferent, left, right),
                (true, Right::Constant(right)) => jump!(JumpIfSameConstant, left, right),
                (false, Right::Constant(right)) => jump!(JumpIfDifferentConstant, left, right),
            }
            return self.code.set_top(floor);
        }
        // There is no NaN, so "not less" is exactly "at least", and so on.
        let is_strict =
            matches!(operation.operator, Operator::Less | Operator::Greater) == jumps_when;
        let is_below =
            matches!(operation.operator, Operator::Less | Operator::LessOrEqual) == jumps_when;
        match (is_below != operation.is_swapped, is_strict, right) {
            (true, true, Right::Constant(right)) => jump!(JumpIfLessConstant, left, right),
            (true, false, Right::Constant(right)) => jump!(JumpIfAtMostConstant, left, right),
            (false, true, Right::Constant(right)) => jump!(JumpIfGreaterConstant, left, right),
            (false, false, Right::Constant(right)) => jump!(JumpIfAtLeastConstant, left, right),
            (is_below, _, Right::Slot(right)) => {
                operation.is_swapped = !is_below;
                let (lower, upper) = if is_below { (left, right) } else { (right, left) };
                if is_strict {
                    jump!(JumpIfLess, lower, upper)
                } else {
                    jump!(JumpIfAtMost, lower, upper)
                }
            }
        }
        self.code.set_top(floor);
    }
}
