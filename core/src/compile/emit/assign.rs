//! `def` and `set`, with every form of pattern.

use super::record::Key;
use super::{Emitter, Target};
use crate::bytecode::instruction::{
    CheckRecord, CheckSingle, DefineField, DefineKey, SetField, SetKey, Unpack, UnpackWithRest,
};
use crate::bytecode::{Cache, Constant, Slot, Span};
use crate::compile::plan::{Yields, unwrapped};
use crate::compile::resolve::destination_of;
use crate::syntax::{Assignment, Kind, Node};

/// Where one item of a pattern stores, with its record and key already evaluated.
enum Destination<'tree> {
    Variable(Node<'tree>),
    Field(Slot, Key, Span),
}

impl<'tree> Emitter<'tree> {
    /// Afterwards the stack is as it was, plus any variables that have just come into being.
    #[inline(never)]
    pub(super) fn assign(&mut self, node: Node<'tree>, assignment: Assignment) {
        let [pattern, value] = node.parts();
        match pattern.kind() {
            Kind::Name => self.assign_variable(pattern, value, assignment, node.span()),
            Kind::FieldPattern => self.assign_field(pattern, value, assignment, node.span()),
            Kind::TuplePattern { has_target } => self.assign_tuple(node, assignment, has_target),
            Kind::RecordPattern { has_target } => self.assign_record(node, assignment, has_target),
            kind => unreachable!("a tree without errors has no {kind:?} for a pattern"),
        }
    }

    /// A closure that is directly the value of a variable or a `.name` field takes that name.
    pub(super) fn name_closure(&mut self, destination: Node<'tree>, value: Node) {
        if value.kind() == Kind::Closure
            && matches!(destination.kind(), Kind::Name | Kind::Field(_))
        {
            self.closure_names.insert(value.id(), destination.text());
        }
    }

    fn assign_variable(
        &mut self,
        name: Node<'tree>,
        value: Node<'tree>,
        assignment: Assignment,
        span: Span,
    ) {
        self.name_closure(name, value);
        let (variable, floor) = (self.variable(name), self.code.top());
        let yields = self.facts(value).yields;
        let needs_no_check = match assignment {
            Assignment::Def => yields < Yields::MaybeTuple,
            Assignment::Set => yields == Yields::Value && !self.plan.variables[variable].may_be_udf,
        };
        if let Some(slot) = self.own_slot(name, false).filter(|_| needs_no_check) {
            self.expression(value, Target::Slot(slot));
            return self.note_variable(variable, span);
        }
        let is_new = assignment == Assignment::Def && self.is_new(variable);
        let from = if is_new { self.push(value) } else { self.operand(value, false) };
        if assignment == Assignment::Def && !needs_no_check {
            self.code.emit(CheckSingle { value: from }, span);
        }
        if !is_new {
            self.store(Destination::Variable(name), from, assignment, span);
        } else if self.adopt(variable, from, span) {
            return;
        }
        self.code.set_top(floor);
    }

    fn assign_field(
        &mut self,
        pattern: Node<'tree>,
        value: Node<'tree>,
        assignment: Assignment,
        span: Span,
    ) {
        let [record, key] = pattern.parts();
        self.name_closure(key, value);
        let floor = self.code.top();
        let may_change = self.facts(value).assigns;
        let record = self.operand(record, may_change || self.facts(key).assigns);
        let key = self.key(key, may_change);
        let from = self.operand(value, false);
        self.store(Destination::Field(record, key, pattern.span()), from, assignment, span);
        self.code.set_top(floor);
    }

    fn store(&mut self, destination: Destination, from: Slot, assignment: Assignment, span: Span) {
        match destination {
            Destination::Variable(name) => {
                let variable = self.variable(name);
                match assignment {
                    Assignment::Def => self.redefine(variable, from, span),
                    Assignment::Set => self.set(variable, from, span),
                }
                self.note_variable(variable, span);
            }
            Destination::Field(record, key, field_span) => {
                self.count_access(field_span);
                let start = self.code.output.units.len() as u32;
                self.store_field(record, key, from, assignment, span);
                self.note_field(start, span);
            }
        }
    }

    fn store_field(&mut self, record: Slot, key: Key, from: Slot, how: Assignment, span: Span) {
        match (key, how) {
            (Key::Computed(key), Assignment::Def) => {
                self.code.emit(DefineKey { record, key, from }, span)
            }
            (Key::Computed(key), Assignment::Set) => {
                self.code.emit(SetKey { record, key, from }, span)
            }
            (Key::Constant(key), _) => {
                let (key, cache) = (self.literal(key), Cache(0));
                match how {
                    Assignment::Def => {
                        self.code.emit(DefineField { record, from, key, cache }, span)
                    }
                    Assignment::Set => self.code.emit(SetField { record, from, key, cache }, span),
                }
            }
        }
    }

    /// Evaluates a pattern's target record, if it has one, and returns it with the items.
    fn target_and_items(
        &mut self,
        pattern: Node<'tree>,
        has_target: bool,
    ) -> (Option<Slot>, Vec<Node<'tree>>) {
        let mut children = pattern.children();
        let target =
            has_target.then(|| children.next()).flatten().map(|target| self.operand(target, true));
        (target, children.collect())
    }

    fn destination(&mut self, item: Node<'tree>, target: Option<Slot>) -> Destination<'tree> {
        match target {
            Some(record) => {
                Destination::Field(record, self.key(destination_of(item), true), item.span())
            }
            None => Destination::Variable(destination_of(item)),
        }
    }

    fn check_target(&mut self, target: Option<Slot>, span: Span) {
        if let Some(value) = target {
            self.code.emit_with(true.into(), CheckRecord { value }, span);
        }
    }

    #[inline(never)]
    fn assign_tuple(&mut self, node: Node<'tree>, assignment: Assignment, has_target: bool) {
        let ([pattern, value], span, floor) = (node.parts(), node.span(), self.code.top());
        let (target, items) = self.target_and_items(pattern, has_target);
        let destinations: Vec<_> =
            items.iter().map(|&item| self.destination(item, target)).collect();
        let first = self.code.top();
        self.unpack(value, &items, false, span);
        self.check_target(target, span);

        let mut any_stays = false;
        for (number, destination) in destinations.into_iter().enumerate() {
            match destination {
                Destination::Variable(name) if self.is_new(self.variable(name)) => {
                    any_stays |= self.adopt(self.variable(name), first.plus(number), span);
                }
                _ => self.store(destination, first.plus(number), assignment, span),
            }
        }
        if !any_stays {
            self.code.set_top(floor);
        }
    }

    /// Evaluates `value` and pushes one value for each of `items`, the last perhaps a rest.
    pub(super) fn unpack(
        &mut self,
        value: Node<'tree>,
        items: &[Node<'tree>],
        is_signal: bool,
        span: Span,
    ) {
        let rest = items.last().filter(|last| last.kind() == Kind::Rest);
        if let Some(entries) = self.written_entries(value, items.len()).filter(|_| rest.is_none()) {
            return self.push_entries(&entries, unwrapped(value).span());
        }
        let first = self.push(value);
        self.spread(value, first, items, is_signal, span);
    }

    /// Spreads what `value` has yielded, which is in `first`, over a slot for each of `items`.
    pub(super) fn spread(
        &mut self,
        value: Node,
        first: Slot,
        items: &[Node],
        is_signal: bool,
        span: Span,
    ) {
        let rest = items.last().filter(|last| last.kind() == Kind::Rest);
        let count = (items.len() - usize::from(rest.is_some())) as u16;
        if let Some(rest) = rest {
            let index = self.code.literal(Constant::Index { span: rest.span(), keys: Vec::new() });
            self.code.emit_with(is_signal.into(), UnpackWithRest { first, count, index }, span);
        } else if count != 1 || self.facts(value).yields == Yields::MaybeTuple {
            self.code.emit_with(is_signal.into(), Unpack { first, count }, span);
        }
        self.code.set_top(first);
        self.code.raise(items.len());
    }

    #[inline(never)]
    fn assign_record(&mut self, node: Node<'tree>, assignment: Assignment, has_target: bool) {
        let ([pattern, value], span, floor) = (node.parts(), node.span(), self.code.top());
        let (target, items) = self.target_and_items(pattern, has_target);
        let mut numbers = 0..;
        let mut evaluated = Vec::new();
        for &item in &items {
            let destination = self.destination(item, target);
            let source_key = match item.kind() {
                Kind::Rest => None,
                Kind::Entry => item.children().nth(1).map(|key| self.key(key, true)),
                _ => numbers.next().map(|number| Key::Constant(Constant::Int(number))),
            };
            evaluated.push((destination, source_key));
        }
        let source = self.push(value);
        self.code.emit_with(false.into(), CheckRecord { value: source }, span);
        self.check_target(target, span);

        let mut keys_read = Vec::new();
        for ((destination, source_key), item) in evaluated.into_iter().zip(items) {
            let from = self.code.top();
            if let Some(key) = source_key {
                self.get(source, key.clone(), Target::Slot(from), from, item.span());
                keys_read.push(key);
            } else {
                self.copy_without(source, std::mem::take(&mut keys_read), item.span());
            }
            self.store(destination, from, assignment, span);
            self.code.set_top(from);
        }
        self.code.set_top(floor);
    }
}
