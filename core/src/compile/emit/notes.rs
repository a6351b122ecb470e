//! The instructions that only a replay has: marks for its steps, and notes of what it does.

use super::Emitter;
use super::operator::Right;
use crate::bytecode::instruction::{
    CountAccess, NoteField, NoteVariable, NoteWrap, NoteWrapConstant, Step,
};
use crate::bytecode::{Cache, Constant, Operation, Operator, Slot, Span};
use crate::compile::resolve::VariableId;
use crate::syntax::Node;

impl Emitter<'_> {
    /// A `std:` module has no steps and no counts, since a user has no source to see them in. What
    /// it writes may be the user's, so its writes are noted.
    fn is_stepped(&self) -> bool {
        self.settings.steps && !self.source.is_built_in()
    }

    pub(super) fn mark_step(&mut self, node: Node) {
        if self.is_stepped() {
            self.code.emit(Step { start: node.span().start }, node.span());
        }
    }

    /// The next instruction must be the field access.
    pub(super) fn count_access(&mut self, span: Span) {
        if self.is_stepped() {
            self.code.emit(CountAccess { ticket: Cache(0) }, span);
        }
    }

    /// The operation is about to be done.
    pub(super) fn note_wrap(&mut self, operation: Operation, left: Slot, right: Right, span: Span) {
        use Operator::*;
        let small = operation.to_small();
        if self.is_stepped()
            && matches!(operation.operator, Add | Subtract | Multiply | Divide | Power)
        {
            match right {
                Right::Slot(right) => self.code.emit_with(small, NoteWrap { left, right }, span),
                Right::Constant(right) => {
                    self.code.emit_with(small, NoteWrapConstant { left, right }, span)
                }
            };
        }
    }

    /// Negating wraps just when multiplying by -1 does.
    pub(super) fn note_negation(&mut self, operand: Slot, span: Span) {
        if self.is_stepped() {
            let factor = Right::Constant(self.literal(Constant::Int(-1)));
            self.note_wrap(Operation::new(Operator::Multiply), operand, factor, span);
        }
    }

    /// The last instruction must be the write to a field, and must start at `start`.
    pub(super) fn note_field(&mut self, start: u32, span: Span) {
        if self.settings.steps {
            let units = self.code.position() - start;
            self.code.emit_with(units as u8, NoteField {}, span);
        }
    }

    /// `variable` has just been written.
    pub(super) fn note_variable(&mut self, variable: VariableId, span: Span) {
        if self.settings.steps {
            let (floor, storage) = (self.code.top(), self.storage(variable));
            let holder = self.holder(variable, storage, span);
            self.code.emit(NoteVariable { holder, name: self.name_of(variable).start }, span);
            self.code.set_top(floor);
        }
    }
}
