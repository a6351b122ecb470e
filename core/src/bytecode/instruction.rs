//! The instruction set, listed once.
//!
//! Each row makes an opcode, a struct of the operands, and the code that writes and reads them.
//! A word in brackets says what the small operand beside the opcode means.
//!
//! Every expression fills exactly one slot. For a tuple that is a mark, and the values travel
//! beside the stack; since a tuple is always used or refused at once, one place serves them all.

use super::encoding::{Cache, Instruction, Jump, Literal, Operand, OperandKind, Slot, Units};

macro_rules! instructions {
    ($(
        $(#[doc = $doc:literal])+
        $name:ident $([$small:ident])? { $($operand:ident: $type:ty),* }
    )*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub enum Opcode {
            $($(#[doc = $doc])+ $name,)*
        }

        impl Opcode {
            pub const ALL: &[Opcode] = &[$(Opcode::$name),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Opcode::$name => stringify!($name),)*
                }
            }

            /// What the instruction does, in a sentence or two.
            pub fn summary(self) -> &'static str {
                match self {
                    $(Opcode::$name => concat!($($doc),+).trim_ascii_start(),)*
                }
            }

            /// What the small operand means; empty if there is none.
            pub fn small(self) -> &'static str {
                match self {
                    $(Opcode::$name => stringify!($($small)?),)*
                }
            }

            pub const fn operands(self) -> &'static [OperandKind] {
                match self {
                    $(Opcode::$name => &[$(<$type as Operand>::KIND),*],)*
                }
            }

            /// The length of the whole instruction.
            #[inline(always)]
            pub const fn units(self) -> usize {
                match self {
                    $(Opcode::$name => 1 $(+ <$type as Operand>::KIND.units())*,)*
                }
            }
        }

        $(
            $(#[doc = $doc])+
            #[derive(Clone, Copy, Debug)]
            pub struct $name {
                $(pub $operand: $type,)*
            }

            impl Instruction for $name {
                const OPCODE: Opcode = Opcode::$name;
                type Operands = ($($type,)*);

                #[inline(always)]
                #[allow(clippy::unused_unit, reason = "some instructions have no operands")]
                fn operands(self) -> Self::Operands {
                    ($(self.$operand,)*)
                }

                fn write(self, small: u8, units: &mut Vec<u16>) {
                    units.push(u16::from_le_bytes([Opcode::$name as u8, small]));
                    $(write_operand(self.$operand, units);)*
                }

                #[inline(always)]
                fn read(_units: &mut impl Units) -> Self {
                    $name { $($operand: Operand::read(_units),)* }
                }
            }
        )*
    };
}

fn write_operand<T: Operand>(operand: T, units: &mut Vec<u16>) {
    let start = units.len();
    units.resize(start + T::KIND.units(), 0);
    T::KIND.store(operand.bits(), &mut units[start..]);
}

instructions! {
    /// Copies a slot.
    Move { to: Slot, from: Slot }
    /// Copies two slots to two neighbouring ones.
    MoveTwo { to: Slot, first: Slot, second: Slot }
    /// Loads a constant.
    Load { to: Slot, value: Literal }
    /// Loads something that the running closure captured.
    LoadCapture { to: Slot, capture: u32 }
    /// Loads the value in a cell that the running closure captured.
    LoadCapturedCell { to: Slot, capture: u32 }
    /// Does `set` on a cell that the running closure captured.
    SetCapturedCell { capture: u32, from: Slot }
    /// Makes a new cell, for a variable that closures share.
    NewCell { to: Slot, from: Slot }
    /// Loads the value in a cell.
    LoadCell { to: Slot, cell: Slot }
    /// Does `set` on a cell.
    SetCell { cell: Slot, from: Slot }
    /// Does `set` on a slot, where either side might be `udf`.
    SetSlot { to: Slot, from: Slot }
    /// Fails if what `def` is given is a tuple.
    CheckSingle { value: Slot }
    /// Loads the current cell of a global.
    LoadGlobalCell { to: Slot, name: Literal }
    /// Points a global at a new cell.
    DefineGlobal { name: Literal, from: Slot }
    /// Makes a list, to hold what is too much for a frame.
    NewList { to: Slot, length: u32 }
    /// Loads an item of a list.
    LoadItem { to: Slot, list: Slot, item: u32 }
    /// Stores an item of a list.
    StoreItem { list: Slot, item: u32, from: Slot }

    /// Adds two numbers.
    Add [operation] { to: Slot, left: Slot, right: Slot }
    /// Adds a constant.
    AddConstant [operation] { to: Slot, left: Slot, right: Literal }
    /// Subtracts one number from another.
    Subtract [operation] { to: Slot, left: Slot, right: Slot }
    /// Subtracts a constant.
    SubtractConstant [operation] { to: Slot, left: Slot, right: Literal }
    /// Multiplies two numbers.
    Multiply [operation] { to: Slot, left: Slot, right: Slot }
    /// Multiplies by a constant.
    MultiplyConstant [operation] { to: Slot, left: Slot, right: Literal }
    /// Divides one number by another.
    Divide [operation] { to: Slot, left: Slot, right: Slot }
    /// Divides by a constant.
    DivideConstant [operation] { to: Slot, left: Slot, right: Literal }
    /// Takes the remainder of a division.
    Remainder [operation] { to: Slot, left: Slot, right: Slot }
    /// Takes the remainder of a division by a constant.
    RemainderConstant [operation] { to: Slot, left: Slot, right: Literal }
    /// Takes the `&` of two Ints or Logs.
    And [operation] { to: Slot, left: Slot, right: Slot }
    /// Takes the `&` with a constant.
    AndConstant [operation] { to: Slot, left: Slot, right: Literal }
    /// Takes the `|` of two Ints or Logs.
    Or [operation] { to: Slot, left: Slot, right: Slot }
    /// Takes the exclusive or of two Ints or Logs.
    Xor [operation] { to: Slot, left: Slot, right: Slot }
    /// Shifts an Int to the left by a constant.
    ShiftLeftConstant [operation] { to: Slot, left: Slot, right: Literal }
    /// Shifts an Int to the right by a constant.
    ShiftRightConstant [operation] { to: Slot, left: Slot, right: Literal }
    /// Applies any other binary operator.
    Operate [operation] { to: Slot, left: Slot, right: Slot }
    /// Applies prefix `-`.
    Negate { to: Slot, from: Slot }
    /// Applies prefix `~`.
    Not { to: Slot, from: Slot }
    /// Applies prefix `!`, which turns `udf` into `nil`.
    Fix { to: Slot, from: Slot }
    /// Puts a tuple's values in a list, to keep them while something else is evaluated.
    KeepTuple { value: Slot }
    /// Fails unless the two sides of `=>` match.
    Assert { left: Slot, right: Slot }

    /// Jumps forward.
    Skip { jump: Jump }
    /// Jumps back, and uses fuel.
    Loop { jump: Jump }
    /// Copies a slot and jumps back.
    MoveAndLoop { to: Slot, from: Slot, jump: Jump }
    /// Adds two numbers and jumps back.
    AddAndLoop [operation] { to: Slot, left: Slot, right: Slot, jump: Jump }
    /// Adds a constant and jumps back.
    AddConstantAndLoop [operation] { to: Slot, left: Slot, right: Literal, jump: Jump }
    /// Subtracts a constant and jumps back.
    SubtractConstantAndLoop [operation] { to: Slot, left: Slot, right: Literal, jump: Jump }
    /// Jumps if the value is `nil` or `false`.
    JumpIfFalse { test: Slot, jump: Jump }
    /// Jumps unless the value is `nil` or `false`.
    JumpIfTrue { test: Slot, jump: Jump }
    /// Jumps unless the value is `udf`.
    JumpIfDefined { test: Slot, jump: Jump }
    /// Jumps if one number is less than another.
    JumpIfLess [operation] { left: Slot, right: Slot, jump: Jump }
    /// Jumps if one number is at most another.
    JumpIfAtMost [operation] { left: Slot, right: Slot, jump: Jump }
    /// Jumps if a number is less than a constant.
    JumpIfLessConstant [operation] { left: Slot, right: Literal, jump: Jump }
    /// Jumps if a number is at most a constant.
    JumpIfAtMostConstant [operation] { left: Slot, right: Literal, jump: Jump }
    /// Jumps if a number is greater than a constant.
    JumpIfGreaterConstant [operation] { left: Slot, right: Literal, jump: Jump }
    /// Jumps if a number is at least a constant.
    JumpIfAtLeastConstant [operation] { left: Slot, right: Literal, jump: Jump }
    /// Jumps if two values are the same.
    JumpIfSame [operation] { left: Slot, right: Slot, jump: Jump }
    /// Jumps if two values differ.
    JumpIfDifferent [operation] { left: Slot, right: Slot, jump: Jump }
    /// Jumps if a value is the same as a constant.
    JumpIfSameConstant [operation] { left: Slot, right: Literal, jump: Jump }
    /// Jumps if a value differs from a constant.
    JumpIfDifferentConstant [operation] { left: Slot, right: Literal, jump: Jump }

    /// Makes a record on its constructor's index, from values that are already in slot order.
    NewRecord [count] { to: Slot, first: Slot, index: Literal }
    /// Makes a record from keys and values that alternate, and perhaps a record to expand.
    BuildRecord [expands] { to: Slot, first: Slot, pairs: u16, index: Literal }
    /// Does the same with the keys and values in a list.
    BuildRecordFromList [expands] { to: Slot, list: Slot, index: Literal }
    /// Reads a field whose key is a constant, and remembers its slot.
    GetField { to: Slot, record: Slot, key: Literal, cache: Cache }
    /// Does `set` on a field whose key is a constant, and remembers its slot.
    SetField { record: Slot, from: Slot, key: Literal, cache: Cache }
    /// Does `def` on a field whose key is a constant, and remembers its slot.
    DefineField { record: Slot, from: Slot, key: Literal, cache: Cache }
    /// Reads a field whose key is computed.
    GetKey { to: Slot, record: Slot, key: Slot }
    /// Does `set` on a field whose key is computed.
    SetKey { record: Slot, key: Slot, from: Slot }
    /// Does `def` on a field whose key is computed.
    DefineKey { record: Slot, key: Slot, from: Slot }
    /// Fails unless a pattern's source, or its target, is a record.
    CheckRecord [is_target] { value: Slot }

    /// Makes a tuple, perhaps ending with the run of a record. The result takes the first slot.
    MakeTuple [expands] { first: Slot, count: u16 }
    /// Fails if an entry of a tuple is itself a tuple.
    CheckEntry { value: Slot }
    /// Spreads a tuple over slots, for a pattern or a signal handler.
    Unpack [is_signal] { first: Slot, count: u16 }
    /// Does the same, and puts the surplus in a new record.
    UnpackWithRest [is_signal] { first: Slot, count: u16, index: Literal }

    /// Makes a closure, capturing what its function uses.
    NewClosure { to: Slot, function: Literal }
    /// Calls a slot with the slots above it, of which the last few might be `udf` or tuples.
    /// The result takes the callee's slot.
    Call [count] { callee: Slot, unchecked: u16 }
    /// Copies the callee from a slot, and calls it.
    CallSlot [count] { callee: Slot, unchecked: u16, from: Slot }
    /// Loads the callee from the captures, and calls it.
    CallCapture [count] { callee: Slot, unchecked: u16, capture: u32 }
    /// Loads a constant callee, and calls it.
    CallConstant [count] { callee: Slot, unchecked: u16, value: Literal }
    /// Calls in place of the running call. If that cannot be done it is an ordinary call, and the
    /// `Return` after it does the rest.
    TailCall [count] { callee: Slot, unchecked: u16 }
    /// Passes an argument that might be `udf`, in a tail call of `this` that has become a loop.
    PassArgument [number] { to: Slot, from: Slot }
    /// Returns a slot to the caller.
    Return { from: Slot }
    /// Returns a constant.
    ReturnConstant { value: Literal }
    /// Returns `()`.
    ReturnNothing {}
    /// Ends a script. The root fiber keeps the frame, so that its variables can be looked at.
    EndScript {}

    /// Does the work of a native that only builds a record, such as `cons`.
    Construct [count] { to: Slot, first: Slot, native: Literal }
    /// Turns the arguments of `irange` into a counter, its last value and its step.
    NewRange [count] { range: Slot, native: Literal }
    /// Turns the argument of `rseq` into a record and a position in it.
    NewRun { run: Slot, native: Literal }
    /// Checks the arguments of an `each` or `fold` that has become a loop.
    CheckLoop [shape] { source: Slot, native: Literal }
    /// Jumps if a range is empty.
    EnterRange { range: Slot, jump: Jump }
    /// Steps the counter and jumps back, unless it is at its last value.
    NextInRange { range: Slot, jump: Jump }
    /// Reads the next value of a record's run, or `nil` after the last.
    FetchFromRun { to: Slot, run: Slot }
    /// Takes what an iterator returned as the body's parameters and jumps back, unless it is the end.
    NextItem [shape] { item: Slot, jump: Jump }
    /// Checks what the body of a `fold` gave.
    CheckAggregate [shape] { source: Slot }

    /// Counts a step, and pauses if the host asked to see it. Only a replay has this.
    Step { start: u32 }
    /// Notes that a variable has just been written. Only a replay has this.
    NoteVariable { holder: Slot, name: u32 }
    /// Notes that the instruction before has written a field. Only a replay has this.
    NoteField [units] {}
    /// Counts the field access that comes next as a hit or a miss. Only a replay has this.
    CountAccess { ticket: Cache }
    /// Notes if the operation that comes next wraps an Int. Only a replay has this.
    NoteWrap [operation] { left: Slot, right: Slot }
    /// The same, for an operation with a constant.
    NoteWrapConstant [operation] { left: Slot, right: Literal }
    /// Goes on with the native function that was waiting for a result. Not compiled from source.
    ResumeNative {}
    /// Ends the fiber, whose entry closure has returned. Not compiled from source.
    EndFiber {}
}

/// The small operand of the instructions for an `each` or `fold` that has become a loop.
///
/// The loop's slots are its source, then the aggregate of a
/// `fold`, and then the closure to call, unless that has been written into the loop.
#[derive(Clone, Copy, Debug)]
pub struct LoopShape {
    pub source: LoopSource,
    pub is_fold: bool,
    /// How many values the inlined body takes from each item; 0 if it is not inlined.
    pub item_size: u8,
}

/// Where a loop's items come from. The number is the count of slots that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopSource {
    /// Any closure.
    Iterator = 1,
    /// `rseq`: a record and a position.
    Run = 2,
    /// `irange`: a counter, its last value and its step.
    Range = 3,
}

impl LoopShape {
    pub const LARGEST_ITEM: u8 = 15;

    pub fn to_small(self) -> u8 {
        self.item_size | u8::from(self.is_fold) << 4 | (self.source as u8) << 5
    }

    #[inline(always)]
    pub fn from_small(small: u8) -> LoopShape {
        LoopShape {
            item_size: small & 15,
            source: match small >> 5 {
                3 => LoopSource::Range,
                2 => LoopSource::Run,
                _ => LoopSource::Iterator,
            },
            is_fold: small & 1 << 4 != 0,
        }
    }

    /// The slot after the source.
    #[inline(always)]
    pub fn aggregate(self, source: Slot) -> Slot {
        source.plus(self.source as usize)
    }

    pub fn callee(self, source: Slot) -> Slot {
        self.aggregate(source).plus(self.is_fold.into())
    }
}
