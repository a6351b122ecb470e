//! Compiled code, as plain data. Nothing here knows how it is made or run.
//!
//! The machine has one stack, and a call's frame is a stretch of it:
//!
//! ```text
//!   slot   0      1 ..         then, coming and going in stack order
//!        [ this | parameters | variables and intermediate results ]
//! ```
//!
//! The compiler knows the height of the stack at every instruction. So an instruction names the
//! slots that it pops and pushes, and no stack pointer has to move at run time. It also means that
//! a variable can stand wherever the top of the stack can: `set x: a + b` is one instruction.

mod code;
mod disassemble;
mod encoding;
pub mod instruction;

pub use crate::syntax::{Operator, Prefix, Span};
pub use code::{Capture, Code, Constant, Inlined, Local, Place, Site, Source, Storage};
pub use disassemble::{Line, disassemble, listing};
pub use encoding::{
    Cache, Decoded, Instruction, Jump, Literal, Operand, OperandKind, Operation, Slot, Units,
    decode,
};
pub use instruction::Opcode;
