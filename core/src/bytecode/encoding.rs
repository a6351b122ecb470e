//! How an instruction lies in 16-bit units.
//!
//! ```text
//!   [ small operand 8 | opcode 8 ] [ operand ] [ operand ] ...
//! ```
//!
//! An operand takes one, two or four units, the low one first.

use super::Operator;
use super::instruction::Opcode;

/// A position in the running frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Slot(pub u16);

/// A distance in units from the end of the instruction. It is always the last operand.
#[derive(Clone, Copy, Debug)]
pub struct Jump(pub i32);

/// The number of a constant, which linking replaces with the bits of the value itself.
#[derive(Clone, Copy, Debug)]
pub struct Literal(pub u64);

/// Room for a field access to remember where it found its key. It is always the last operand.
#[derive(Clone, Copy, Debug)]
pub struct Cache(pub u64);

/// The small operand of an instruction that does the work of an operator. Fast paths ignore it;
/// it lets one slow path serve them all and word its errors as the source is written.
#[derive(Clone, Copy, Debug)]
pub struct Operation {
    pub operator: Operator,
    /// Are the operands the other way round than in the source?
    pub is_swapped: bool,
    /// For a jump: is it taken when the operator gives `true`, or when it gives `false`?
    pub jumps_when: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OperandKind {
    Slot,
    Count,
    Number,
    Jump,
    Literal,
    Cache,
}

/// Somewhere to read the units after an opcode from.
pub trait Units {
    fn one(&mut self) -> u16;
    fn two(&mut self) -> u32;
    fn four(&mut self) -> u64;
}

pub trait Operand: Copy {
    const KIND: OperandKind;
    fn bits(self) -> u64;
    fn read(units: &mut impl Units) -> Self;
}

pub trait Instruction: Copy {
    const OPCODE: Opcode;
    /// The types of its operands, as a tuple.
    type Operands;
    fn operands(self) -> Self::Operands;
    fn write(self, small: u8, units: &mut Vec<u16>);
    fn read(units: &mut impl Units) -> Self;
}

impl Slot {
    pub const THIS: Slot = Slot(0);

    /// The slot `count` further up. The compiler rejects a frame in which this could wrap.
    pub fn plus(self, count: usize) -> Slot {
        Slot(self.0.wrapping_add(count as u16))
    }
}

impl OperandKind {
    pub const fn units(self) -> usize {
        match self {
            OperandKind::Slot | OperandKind::Count => 1,
            OperandKind::Number | OperandKind::Jump => 2,
            OperandKind::Literal | OperandKind::Cache => 4,
        }
    }

    /// Puts `bits` in the operand that `units` starts with.
    pub fn store(self, bits: u64, units: &mut [u16]) {
        for (position, unit) in units[..self.units()].iter_mut().enumerate() {
            *unit = (bits >> (16 * position)) as u16;
        }
    }

    pub fn load(self, units: &[u16]) -> u64 {
        units[..self.units()].iter().rev().fold(0, |bits, &unit| bits << 16 | u64::from(unit))
    }
}

macro_rules! operands {
    ($($type:ty: $kind:ident, $read:ident, $make:expr, $bits:expr;)*) => {$(
        impl Operand for $type {
            const KIND: OperandKind = OperandKind::$kind;

            fn bits(self) -> u64 {
                $bits(self) as u64
            }

            #[inline(always)]
            fn read(units: &mut impl Units) -> Self {
                $make(units.$read())
            }
        }
    )*};
}

operands! {
    Slot: Slot, one, Slot, |Slot(slot)| slot;
    u16: Count, one, u16::from, u16::from;
    u32: Number, two, u32::from, u32::from;
    Jump: Jump, two, |bits| Jump(bits as i32), |Jump(distance)| distance;
    Literal: Literal, four, Literal, |Literal(bits)| bits;
    Cache: Cache, four, Cache, |Cache(bits)| bits;
}

const OPERATORS: [(Operator, &str); 21] = [
    (Operator::Power, "^"),
    (Operator::Multiply, "*"),
    (Operator::Divide, "/"),
    (Operator::Remainder, "%"),
    (Operator::Add, "+"),
    (Operator::Subtract, "-"),
    (Operator::ShiftLeft, "<<"),
    (Operator::ShiftRight, ">>"),
    (Operator::And, "&"),
    (Operator::Xor, "\\"),
    (Operator::Or, "|"),
    (Operator::Less, "<"),
    (Operator::Greater, ">"),
    (Operator::LessOrEqual, "<="),
    (Operator::GreaterOrEqual, ">="),
    (Operator::Same, "="),
    (Operator::Different, "~="),
    (Operator::SameOrUdf, "!="),
    (Operator::AndThen, "&?"),
    (Operator::OrElse, "|?"),
    (Operator::UdfElse, "!?"),
];

const _: () = {
    let mut position = 0;
    while position < OPERATORS.len() {
        assert!(OPERATORS[position].0 as usize == position);
        position += 1;
    }
};

impl Operation {
    pub fn new(operator: Operator) -> Operation {
        Operation { operator, is_swapped: false, jumps_when: false }
    }

    pub fn to_small(self) -> u8 {
        self.operator as u8 | u8::from(self.is_swapped) << 5 | u8::from(self.jumps_when) << 6
    }

    #[inline]
    pub fn from_small(small: u8) -> Operation {
        let (operator, _) = OPERATORS[usize::from(small & 31)];
        Operation { operator, is_swapped: small & 1 << 5 != 0, jumps_when: small & 1 << 6 != 0 }
    }

    /// The operator as it is written.
    pub fn spelling(self) -> &'static str {
        OPERATORS[self.operator as usize].1
    }
}

/// One instruction, as tools that treat them all alike see it.
pub struct Decoded {
    pub position: usize,
    pub opcode: Opcode,
    pub small: u8,
}

impl Decoded {
    /// Each operand's kind and position.
    pub fn operands(&self) -> impl Iterator<Item = (OperandKind, usize)> + use<> {
        self.opcode.operands().iter().scan(self.position + 1, |next, &kind| {
            Some((kind, std::mem::replace(next, *next + kind.units())))
        })
    }

    pub fn end(&self) -> usize {
        self.position + self.opcode.units()
    }
}

/// The instructions of compiled code, in order.
pub fn decode(units: &[u16]) -> impl Iterator<Item = Decoded> {
    let at = |position: usize| {
        let [opcode, small] = units.get(position)?.to_le_bytes();
        Some(Decoded { position, opcode: Opcode::ALL[usize::from(opcode)], small })
    };
    std::iter::successors(at(0), move |previous| at(previous.end()))
}
