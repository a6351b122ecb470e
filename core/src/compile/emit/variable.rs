//! Scopes, and reading, defining and setting variables wherever they are kept.

use super::{Emitter, FRAME_VARIABLES, Target};
use crate::bytecode::instruction::{
    DefineGlobal, LoadCapture, LoadCapturedCell, LoadCell, LoadGlobalCell, LoadItem, NewCell,
    SetCapturedCell, SetCell, SetSlot, StoreItem,
};
use crate::bytecode::{Capture, Constant, Local, Slot, Span, Storage};
use crate::compile::resolve::{Binding, NodeId, Origin, VariableId, destination_of};
use crate::syntax::{Diagnostic, Node};

/// A source may have this many captures, and one more for each of its bytes.
const FREE_CAPTURES: usize = 1_000_000;

/// An open scope: where its variables start in the function's table of locals.
pub struct Scope(usize);

/// The end of the range of a variable whose scope is still open.
const STILL_OPEN: u32 = u32::MAX;

impl<'tree> Emitter<'tree> {
    pub(super) fn open_scope(&mut self, node: Option<NodeId>, span: Span) -> Scope {
        let scope = Scope(self.code.output.locals.len());
        for variable in self.tentative.remove(&node).unwrap_or_default() {
            let value = self.push_constant(Constant::Udf, span);
            if !self.adopt(variable, value, span) {
                self.code.set_top(value);
            }
        }
        scope
    }

    /// Opens the scope of a closure or a handler, whose parameters are already in their slots.
    pub(super) fn open_parameter_scope(
        &mut self,
        node: Node,
        parameters: impl Iterator<Item = (Node<'tree>, Slot)>,
    ) -> Scope {
        let scope = Scope(self.code.output.locals.len());
        for (parameter, slot) in parameters {
            self.adopt(self.variable(destination_of(parameter)), slot, parameter.span());
        }
        self.open_scope(Some(node.id()), node.span());
        scope
    }

    pub(super) fn close_scope(&mut self, Scope(first): Scope) {
        if first == self.code.output.locals.len() {
            return;
        }
        let end = self.code.output.units.len() as u32;
        for local in self.code.output.locals[first..]
            .iter_mut()
            .filter(|local| local.range.end == STILL_OPEN)
        {
            local.range.end = end;
        }
    }

    pub(super) fn variable(&self, name: Node) -> VariableId {
        self.names.variable_of(name).expect("a tree without errors binds this name to a variable")
    }

    pub(super) fn name_of(&self, variable: VariableId) -> Span {
        self.tree.node(self.names.variables[variable].name).span()
    }

    /// Is this the `def` that brings `variable` into being?
    pub(super) fn is_new(&self, variable: VariableId) -> bool {
        self.names.variables[variable].origin == Origin::Definite && self.homes[variable].is_none()
    }

    /// Brings `variable` into being with the value in `slot`. Returns whether it stays there.
    pub(super) fn adopt(&mut self, variable: VariableId, slot: Slot, span: Span) -> bool {
        if self.plan.variables[variable].is_boxed {
            self.code.emit(NewCell { to: slot, from: slot }, span);
        }
        let declaration = &self.names.variables[variable];
        let mut storage = Storage::Slot(slot);
        if declaration.origin != Origin::Parameter {
            let item = self.code.variables;
            self.code.variables += 1;
            if let Some(list) = self.code.list.filter(|_| item >= FRAME_VARIABLES) {
                self.code.emit(StoreItem { list, item, from: slot }, span);
                storage = Storage::Item { list, item };
            }
        }
        self.homes[variable] = Some((self.outer.len(), storage));
        let is_outermost = declaration.scope.is_none();
        let range = self.code.position()..STILL_OPEN;
        let name = self.name_of(variable);
        self.code.output.locals.push(Local { name, storage, range, is_outermost });
        self.note_variable(variable, span);
        storage == Storage::Slot(slot)
    }

    /// Where the function being written finds `variable`, which it captures if it must.
    /// `None` for a global in local scope, whose cell is a constant.
    pub(super) fn storage(&mut self, variable: VariableId) -> Option<Storage> {
        let is_global = self.names.variables[variable].origin == Origin::Global;
        let home = (is_global && self.settings.is_global).then_some((0, Storage::Global));
        let (depth, mut storage) = self.homes[variable].or(home)?;
        if depth == self.outer.len() {
            return Some(storage);
        }
        if let Some(&capture) = self.code.captured.get(&variable) {
            return Some(Storage::Capture(capture));
        }
        let name = self.name_of(variable);
        // Every closure on the way captures it too, so nesting multiplies what a name costs.
        if self.captures > FREE_CAPTURES + self.source.text.len() {
            let message =
                "Too many captures: so many variables cannot pass through so many nested closures";
            self.error.get_or_insert_with(|| Diagnostic::error(name, message));
            return Some(Storage::Capture(0));
        }
        for function in self.outer[depth + 1..].iter_mut().chain([&mut self.code]) {
            let captures = &mut function.output.captures;
            storage = Storage::Capture(*function.captured.entry(variable).or_insert_with(|| {
                self.captures += 1;
                captures.push(Capture { name, from: storage });
                captures.len() as u32 - 1
            }));
        }
        Some(storage)
    }

    /// The slot that holds the value of `node`, if it is a variable that has one.
    pub(super) fn own_slot(&self, node: Node, may_change: bool) -> Option<Slot> {
        let id = match self.names.bindings[node.id()] {
            Binding::This => return Some(Slot::THIS),
            Binding::Variable(id) if !self.plan.variables[id].is_boxed => id,
            _ => return None,
        };
        if let Some(&slot) = self.code.hoisted.get(&id) {
            return Some(slot);
        }
        let variable = &self.names.variables[id];
        let is_fixed =
            !variable.is_set && variable.definitions == 1 && variable.origin != Origin::Tentative;
        match self.homes[id]? {
            (depth, Storage::Slot(slot))
                if depth == self.outer.len() && (is_fixed || !may_change) =>
            {
                Some(slot)
            }
            _ => None,
        }
    }

    #[inline(never)]
    pub(super) fn read(&mut self, name: Node<'tree>, target: Target) {
        let (floor, span) = (self.code.top(), name.span());
        if let Some(slot) = self.own_slot(name, false) {
            return self.deliver(slot, target, floor, span);
        }
        let variable = self.variable(name);
        match (self.storage(variable), self.plan.variables[variable].is_boxed) {
            (Some(Storage::Capture(capture)), false) => {
                self.produce(target, floor, span, |to| LoadCapture { to, capture })
            }
            (Some(Storage::Capture(capture)), true) => {
                self.produce(target, floor, span, |to| LoadCapturedCell { to, capture })
            }
            (Some(Storage::Item { list, item }), false) => {
                self.produce(target, floor, span, |to| LoadItem { to, list, item })
            }
            (storage, _) => {
                let cell = self.holder(variable, storage, span);
                self.produce(target, floor, span, |to| LoadCell { to, cell });
            }
        }
    }

    /// A slot with what `storage` holds, which for a boxed variable is its cell.
    pub(super) fn holder(
        &mut self,
        variable: VariableId,
        storage: Option<Storage>,
        span: Span,
    ) -> Slot {
        let (to, name) = (self.code.top(), self.name_of(variable));
        match storage {
            Some(Storage::Slot(slot)) => return slot,
            None => return self.push_constant(Constant::GlobalCell(name), span),
            Some(Storage::Capture(capture)) => self.code.emit(LoadCapture { to, capture }, span),
            Some(Storage::Item { list, item }) => self.code.emit(LoadItem { to, list, item }, span),
            Some(Storage::Global) => {
                let name = self.code.literal(Constant::Sym(name));
                self.code.emit(LoadGlobalCell { to, name }, span);
            }
        }
        self.code.raise(1);
        to
    }

    /// `def` of a variable that exists, with a value that is known not to be a tuple.
    pub(super) fn redefine(&mut self, variable: VariableId, mut from: Slot, span: Span) {
        let floor = self.code.top();
        let is_boxed = self.plan.variables[variable].is_boxed;
        match self.storage(variable) {
            Some(Storage::Slot(to)) if is_boxed => self.code.emit(NewCell { to, from }, span),
            Some(Storage::Slot(to)) => self.code.copy(to, from, span),
            Some(Storage::Item { list, item }) => {
                if is_boxed {
                    self.produce(Target::Slot(floor), floor, span, |to| NewCell { to, from });
                    from = floor;
                }
                self.code.emit(StoreItem { list, item, from }, span);
            }
            Some(Storage::Global) => {
                let name = self.code.literal(Constant::Sym(self.name_of(variable)));
                self.code.emit(DefineGlobal { name, from }, span);
            }
            Some(Storage::Capture(_)) | None => unreachable!("`def` is of the current scope"),
        }
        self.code.set_top(floor);
    }

    /// `set` of a variable, with all its checks.
    pub(super) fn set(&mut self, variable: VariableId, from: Slot, span: Span) {
        let floor = self.code.top();
        match (self.storage(variable), self.plan.variables[variable].is_boxed) {
            (Some(Storage::Capture(capture)), _) => {
                self.code.emit(SetCapturedCell { capture, from }, span)
            }
            (storage, true) => {
                let cell = self.holder(variable, storage, span);
                self.code.emit(SetCell { cell, from }, span);
            }
            (storage, false) => {
                let to = self.holder(variable, storage, span);
                self.code.emit(SetSlot { to, from }, span);
                if let Some(Storage::Item { list, item }) = storage {
                    self.code.emit(StoreItem { list, item, from }, span);
                }
            }
        }
        self.code.set_top(floor);
    }
}
