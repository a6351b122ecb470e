//! One function's code as it grows: instructions, labels, constants and the stack's height.

use std::collections::HashMap;
use std::rc::Rc;

use crate::bytecode::instruction::{Loop, Move, MoveTwo, Skip};
use crate::bytecode::{
    Code, Constant, Instruction, Jump, Literal, Opcode, OperandKind, Place, Site, Slot, Span,
};
use crate::compile::resolve::{NodeId, VariableId};

const TALLEST_FRAME: u32 = 65_100;
/// A result that is dropped or returned is written just above the top, without raising it.
const SPARE_SLOTS: u32 = 1;
/// Str literals up to this long are one object, if they are equal and in one closure.
const LONGEST_SHARED_STR: usize = 63;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Label(usize);

pub struct Builder {
    pub output: Code,
    height: u32,
    /// A slot that is left for a callee to be loaded into later; the one exception to "no holes".
    pub hole: Option<Slot>,
    /// The list for the variables that do not fit in the frame.
    pub list: Option<Slot>,
    /// How many `def` variables have been given storage.
    pub variables: u32,
    pub captured: HashMap<VariableId, u32>,
    /// The captures that have a copy in a slot for now.
    pub hoisted: HashMap<VariableId, Slot>,
    strs: HashMap<(Option<NodeId>, Box<[u8]>), Literal>,
    labels: Vec<Option<usize>>,
    /// The end of each instruction whose last operand is a jump, and where it leads.
    jumps: Vec<(usize, Label)>,
    /// The last instruction, if the next one may be fused with it, and its operands if it is a `Move`.
    last: Option<(Opcode, Option<Move>)>,
}

/// The instruction that has the operands of `opcode` and then a jump, and does its work and `Loop`'s.
fn and_loop(opcode: Opcode) -> Option<Opcode> {
    match opcode {
        Opcode::Move => Some(Opcode::MoveAndLoop),
        Opcode::Add => Some(Opcode::AddAndLoop),
        Opcode::AddConstant => Some(Opcode::AddConstantAndLoop),
        Opcode::SubtractConstant => Some(Opcode::SubtractConstantAndLoop),
        _ => None,
    }
}

impl Builder {
    /// Where a tail call of `this` jumps to.
    pub const START: Label = Label(0);

    pub fn new(name: Rc<str>, site: Site, is_unit: bool) -> Builder {
        let (units, constants, captures, places, locals, inlined) = Default::default();
        Builder {
            output: Code {
                name,
                site,
                is_unit,
                arity: 0,
                rest: None,
                frame_size: 1,
                units,
                constants,
                captures,
                places,
                locals,
                inlined,
            },
            height: 1,
            hole: None,
            list: None,
            variables: 0,
            captured: HashMap::new(),
            hoisted: HashMap::new(),
            strs: HashMap::new(),
            labels: vec![None],
            jumps: Vec::new(),
            last: None,
        }
    }

    /// `count` includes the rest parameter.
    pub fn set_parameters(&mut self, count: usize, rest: Option<Span>) {
        self.output.arity = (count - usize::from(rest.is_some())) as u16;
        self.output.rest = rest;
        self.raise(count);
    }

    /// The first free slot.
    pub fn top(&self) -> Slot {
        Slot(self.height as u16)
    }

    pub fn set_top(&mut self, top: Slot) {
        self.height = 0;
        self.raise(top.0.into());
    }

    pub fn raise(&mut self, count: usize) {
        self.height = self.height.saturating_add(count as u32);
        self.output.frame_size = self.output.frame_size.max(self.height);
    }

    pub fn is_too_tall(&self) -> bool {
        self.output.frame_size > TALLEST_FRAME
    }

    /// The position of the next instruction, which is then not fused with the last.
    pub fn position(&mut self) -> u32 {
        self.last = None;
        self.output.units.len() as u32
    }

    pub fn emit(&mut self, instruction: impl Instruction, span: Span) {
        self.emit_with(0, instruction, span);
    }

    pub fn emit_with<I: Instruction>(&mut self, small: u8, instruction: I, span: Span) {
        let (position, height) = (self.position(), self.hole.unwrap_or(self.top()).0);
        self.output.places.push(Place { position, span, height });
        instruction.write(small, &mut self.output.units);
        self.last = Some((I::OPCODE, None));
    }

    /// The start of the last instruction, which is to be rewritten to do the next one's work too.
    fn fuse(&mut self) -> usize {
        self.last = None;
        self.output.places.last().map_or(0, |place| place.position as usize)
    }

    pub fn copy(&mut self, to: Slot, from: Slot, span: Span) {
        match self.last {
            _ if to == from => {}
            Some((_, Some(last))) if to == last.to.plus(1) => {
                let start = self.fuse();
                self.output.units.truncate(start);
                MoveTwo { to: last.to, first: last.from, second: from }
                    .write(0, &mut self.output.units);
            }
            _ => {
                self.emit(Move { to, from }, span);
                self.last = Some((Opcode::Move, Some(Move { to, from })));
            }
        }
    }

    pub fn literal(&mut self, constant: Constant) -> Literal {
        self.output.constants.push(constant);
        Literal(self.output.constants.len() as u64 - 1)
    }

    pub fn str_literal(&mut self, span: Span, closure: Option<NodeId>) -> Literal {
        let text = self.output.text(span);
        if text.len() > LONGEST_SHARED_STR {
            return self.literal(Constant::Str(span));
        }
        let key = (closure, text.into());
        self.strs.get(&key).copied().unwrap_or_else(|| {
            let literal = self.literal(Constant::Str(span));
            self.strs.insert(key, literal);
            literal
        })
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(None);
        Label(self.labels.len() - 1)
    }

    pub fn place_label(&mut self, label: Label) {
        self.labels[label.0] = Some(self.position() as usize);
    }

    /// Emits an instruction that may jump to `label`.
    pub fn branch<I: Instruction>(
        &mut self,
        small: u8,
        label: Label,
        span: Span,
        make: impl FnOnce(Jump) -> I,
    ) {
        self.emit_with(small, make(Jump(0)), span);
        self.jumps.push((self.output.units.len(), label));
    }

    /// Jumps to `label`. Every way back uses fuel, so no loop can escape the host.
    pub fn jump(&mut self, label: Label, span: Span) {
        match (self.labels[label.0], self.last.and_then(|(opcode, _)| and_loop(opcode))) {
            (None, _) => self.branch(0, label, span, |jump| Skip { jump }),
            (Some(_), None) => self.branch(0, label, span, |jump| Loop { jump }),
            (Some(_), Some(fused)) => {
                let (start, units) = (self.fuse(), &mut self.output.units);
                let [_, small] = units[start].to_le_bytes();
                units[start] = u16::from_le_bytes([fused as u8, small]);
                units.resize(start + fused.units(), 0);
                self.jumps.push((self.output.units.len(), label));
            }
        }
    }

    pub fn finish(mut self) -> Rc<Code> {
        for (end, label) in self.jumps {
            let target = self.labels[label.0].expect("every label that is jumped to is placed");
            let operand = &mut self.output.units[end - OperandKind::Jump.units()..];
            OperandKind::Jump.store((target as i64 - end as i64) as u64, operand);
        }
        self.output.frame_size = self.output.frame_size.saturating_add(SPARE_SLOTS);
        self.output.constants.shrink_to_fit();
        self.output.places.shrink_to_fit();
        self.output.locals.shrink_to_fit();
        Rc::new(self.output)
    }
}
