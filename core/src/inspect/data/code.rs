//! Bytecode, and the stack that it works on.

use super::{ObjectId, Paged, ShownValue, SourcePlace};

plain_data! {
    pub struct FunctionSummary {
        pub id: ObjectId,
        pub name: String,
        pub place: SourcePlace,
        pub parameters: u32,
        pub has_rest: bool,
        /// The greatest height of its stack.
        pub slots: u32,
        pub instructions: u32,
        /// Has the compiled tier found any of it hot?
        pub is_hot: bool,
    }

    pub struct Listing {
        pub function: FunctionSummary,
        pub instructions: Paged<ListedInstruction>,
        /// The hot parts, in order. Absent if the machine has only the interpreter.
        pub hot_parts: Option<Vec<HotPart>>,
    }

    /// The function, or one of its loops, as the compiled tier has it.
    pub struct HotPart {
        /// 0, or the position of the loop's head.
        pub position: u32,
        /// The name of the function whose Wasm this is a part of, if it was inlined.
        pub inlined_in: Option<String>,
        /// Why it was left to the interpreter.
        pub refusal: Option<&'static str>,
    }

    pub struct ListedInstruction {
        /// In 16-bit units, as jumps count.
        pub position: u32,
        /// As they are in memory, with constants linked and caches filled.
        pub units: Vec<u16>,
        pub name: &'static str,
        /// Slots are written `s3`, and the targets of jumps `-> 12`.
        pub operands: String,
        /// What such an instruction does.
        pub summary: &'static str,
        /// What the compiled tier proved or guessed here, and its Wasm, a statement to a line.
        pub notes: Vec<&'static str>,
        pub wasm: Vec<String>,
        pub place: SourcePlace,
    }

    pub struct CallStack {
        /// Outermost first, and folded as a graph's frames are.
        pub frames: Vec<StackFrame>,
        pub folded_frames: u32,
    }

    pub struct StackFrame {
        pub depth: u32,
        pub function: FunctionSummary,
        /// The number in the listing of the instruction that is running, or is next.
        pub instruction: u32,
        pub place: SourcePlace,
        /// Where the frame starts in its fiber's stack.
        pub base: usize,
        pub slots: Paged<StackSlot>,
    }

    pub struct StackSlot {
        /// `this`, or a variable's name. Absent for an intermediate result.
        pub name: Option<String>,
        pub value: ShownValue,
    }
}
