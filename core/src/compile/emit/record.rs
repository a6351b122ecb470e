//! Constructors, and reading fields.

use super::{Emitter, Target};
use crate::bytecode::instruction::{
    BuildRecord, BuildRecordFromList, GetField, GetKey, NewList, NewRecord, StoreItem,
};
use crate::bytecode::{Cache, Constant, Slot, Span};
use crate::syntax::{Kind, Node};

/// A constructor with up to this many entries has them on the stack, and can pin their keys.
const LONGEST_ON_STACK: usize = 64;

#[derive(Clone)]
pub enum Key {
    Constant(Constant),
    Computed(Slot),
}

/// A key or a value of a constructor, yet to be evaluated.
enum Part<'tree> {
    Node(Node<'tree>),
    Ready(Key),
}

impl<'tree> Emitter<'tree> {
    /// Evaluates a `Field` or an `At`.
    pub(super) fn key(&mut self, key: Node<'tree>, may_change: bool) -> Key {
        match self.constant(key) {
            // Only a computed key is checked for being `udf`.
            None | Some(Constant::Udf | Constant::Global(_)) => {
                Key::Computed(self.operand(key.first(), may_change))
            }
            Some(constant) => Key::Constant(constant),
        }
    }

    pub(super) fn get(&mut self, record: Slot, key: Key, target: Target, floor: Slot, span: Span) {
        self.count_access(span);
        match key {
            Key::Computed(key) => {
                self.produce(target, floor, span, |to| GetKey { to, record, key })
            }
            Key::Constant(key) => {
                let key = self.literal(key);
                self.produce(target, floor, span, |to| GetField {
                    to,
                    record,
                    key,
                    cache: Cache(0),
                });
            }
        }
    }

    #[inline(never)]
    pub(super) fn record(&mut self, node: Node<'tree>, target: Target) {
        let (first, span) = (self.code.top(), node.span());
        let (parts, expands) = self.parts_of(node);
        let Some(keys) = self.pinned_keys(&parts).filter(|_| !expands) else {
            return self.build(parts, expands, target, span);
        };
        for value in parts.into_iter().skip(1).step_by(2) {
            self.push_part(value, span);
        }
        let count = keys.len() as u8;
        let index = self.code.literal(Constant::Index { span, keys });
        self.produce_with(count, target, first, span, |to| NewRecord { to, first, index });
    }

    /// A constructor's keys and values in turn, and whether an expansion follows them.
    #[inline(never)]
    fn parts_of(&mut self, record: Node<'tree>) -> (Vec<Part<'tree>>, bool) {
        let (mut parts, mut expands, mut numbers) = (Vec::new(), false, 0..);
        for entry in record.children() {
            match entry.kind() {
                Kind::Spread => {
                    expands = true;
                    parts.push(Part::Node(entry.first()));
                }
                Kind::Entry => {
                    let [key, value] = entry.parts();
                    self.name_closure(key, value);
                    parts.push(self.constant(key).map_or_else(
                        || Part::Node(key.first()),
                        |key| Part::Ready(Key::Constant(key)),
                    ));
                    parts.push(Part::Node(value));
                }
                _ => {
                    parts.extend(
                        numbers
                            .next()
                            .map(|number| Part::Ready(Key::Constant(Constant::Int(number)))),
                    );
                    parts.push(Part::Node(entry));
                }
            }
        }
        (parts, expands)
    }

    /// The keys, if they are few, all different, and each an Int or a Sym that is known now.
    fn pinned_keys(&self, parts: &[Part]) -> Option<Vec<Constant>> {
        let is_same = |left: &Constant, right: &Constant| match (left, right) {
            (Constant::Int(left), Constant::Int(right)) => left == right,
            (&Constant::Sym(left), &Constant::Sym(right)) => {
                self.code.output.text(left) == self.code.output.text(right)
            }
            _ => false,
        };
        let mut keys: Vec<Constant> = Vec::new();
        for part in parts.iter().step_by(2) {
            let Part::Ready(Key::Constant(key @ (Constant::Int(_) | Constant::Sym(_)))) = part
            else {
                return None;
            };
            if keys.len() == LONGEST_ON_STACK || keys.iter().any(|earlier| is_same(earlier, key)) {
                return None;
            }
            keys.push(key.clone());
        }
        Some(keys)
    }

    fn push_part(&mut self, part: Part<'tree>, span: Span) -> Slot {
        let slot = self.code.top();
        match part {
            Part::Node(node) => self.expression(node, Target::Slot(slot)),
            Part::Ready(Key::Constant(constant)) => {
                self.produce_constant(constant, Target::Slot(slot), span)
            }
            Part::Ready(Key::Computed(from)) => self.deliver(from, Target::Slot(slot), slot, span),
        }
        slot
    }

    /// Makes a record whose keys are found as it is made.
    #[inline(never)]
    fn build(&mut self, parts: Vec<Part<'tree>>, expands: bool, target: Target, span: Span) {
        let (first, pairs) = (self.code.top(), parts.len() / 2);
        let index = self.code.literal(Constant::Index { span, keys: Vec::new() });
        if pairs <= LONGEST_ON_STACK {
            for part in parts {
                self.push_part(part, span);
            }
            let pairs = pairs as u16;
            return self.produce_with(expands.into(), target, first, span, |to| BuildRecord {
                to,
                first,
                pairs,
                index,
            });
        }
        let (list, length) = (first, parts.len() as u32);
        self.produce(Target::Slot(list), list, span, |to| NewList { to, length });
        for (part, item) in parts.into_iter().zip(0..) {
            let from = self.push_part(part, span);
            self.code.emit(StoreItem { list, item, from }, span);
            self.code.set_top(from);
        }
        self.produce_with(expands.into(), target, list, span, |to| BuildRecordFromList {
            to,
            list,
            index,
        });
    }

    /// Pushes a copy of `source` that lacks `keys`, as `{ @key: udf, ...source }` would make it.
    pub(super) fn copy_without(&mut self, source: Slot, keys: Vec<Key>, span: Span) {
        let pairs = keys.into_iter().flat_map(|key| [key, Key::Constant(Constant::Udf)]);
        let parts = pairs.chain([Key::Computed(source)]).map(Part::Ready).collect();
        self.build(parts, true, Target::Slot(self.code.top()), span);
    }
}
