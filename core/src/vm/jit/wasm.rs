//! The last stage, and the only one that knows Wasm: routines as a module, and as text.

use wasm_encoder::{
    BlockType, CodeSection, EntityType, ExportKind, ExportSection, Function, FunctionSection,
    ImportSection, InstructionSink, MemArg, MemoryType, Module, RefType, TableType, TypeSection,
    ValType,
};

use super::form::{Callee, Micro, Origin, Primitive, Routine, Target, Width, Word};
use super::locals::Locals;

/// A module for the host to instantiate. From `ten` it imports `memory`, `table`, and each of
/// `imports` under its place in that table. It exports its routines as `0`, `1` and so on.
pub struct WasmModule {
    /// In the binary format.
    pub bytes: Vec<u8>,
    /// Places in the table.
    pub imports: Vec<usize>,
    /// How many.
    pub exports: usize,
}

/// `routines` pairs each with the number of the routine that it calls `Itself`.
pub fn module(routines: &[(&Routine, usize)]) -> WasmModule {
    let (mut imports, mut import_section) = (Vec::new(), ImportSection::new());
    let mut most_parameters = 0;
    for (routine, _) in routines {
        most_parameters = most_parameters.max(routine.parameters);
        for micro in routine.code.iter().chain(routine.exits.iter().flat_map(|exit| &exit.code)) {
            let Micro::Call(callee, count) = *micro else { continue };
            most_parameters = most_parameters.max(count);
            if let Callee::Runtime(_, place) = callee
                && !imports.contains(&place)
            {
                imports.push(place);
                import_section.import(
                    "ten",
                    &place.to_string(),
                    EntityType::Function(count as u32),
                );
            }
        }
    }
    let (minimum, maximum, shared) = (0, None, false);
    let memory = MemoryType { minimum, maximum, shared, memory64: false, page_size_log2: None };
    let table =
        TableType { minimum, maximum, shared, table64: false, element_type: RefType::FUNCREF };
    import_section.import("ten", "memory", memory).import("ten", "table", table);

    // A type's number is its number of parameters.
    let mut types = TypeSection::new();
    for count in 0..=most_parameters {
        types.ty().function(vec![ValType::I64; count], [ValType::I64]);
    }
    let (mut functions, mut exports) = (FunctionSection::new(), ExportSection::new());
    let mut code = CodeSection::new();
    for (number, &(routine, itself)) in routines.iter().enumerate() {
        functions.function(routine.parameters as u32);
        exports.export(&number.to_string(), ExportKind::Func, (imports.len() + number) as u32);
        code.function(&function(routine, imports.len() + itself, &imports));
    }
    let mut module = Module::new();
    module.section(&types).section(&import_section).section(&functions);
    module.section(&exports).section(&code);
    WasmModule { bytes: module.finish(), imports, exports: routines.len() }
}

/// The exits are blocks around the whole body, the first outermost, each followed by its code.
fn function(routine: &Routine, itself: usize, imports: &[usize]) -> Function {
    let locals = Locals::new(routine);
    let mut function =
        Function::new(locals.words[routine.parameters..].iter().map(|word| match word {
            Word::I32 => (1, ValType::I32),
            Word::I64 => (1, ValType::I64),
            Word::F64 => (1, ValType::F64),
        }));
    let (sink, exits) = (function.instructions(), routine.exits.len());
    let mut encoder = Encoder { sink, locals, open: Vec::new(), exits, itself, imports };
    for _ in &routine.exits {
        encoder.sink.block(BlockType::Empty);
    }
    encoder.encode(&routine.code);
    encoder.sink.unreachable();
    for (number, exit) in routine.exits.iter().enumerate().rev() {
        encoder.sink.end();
        encoder.encode(&exit.code);
        if let Some(then) = exit.then.filter(|&then| then + 1 < number) {
            encoder.sink.br((number - 1 - then) as u32);
        }
    }
    encoder.sink.end();
    function
}

struct Encoder<'function> {
    sink: InstructionSink<'function>,
    locals: Locals,
    /// The blocks that are open, innermost last.
    open: Vec<Option<Target>>,
    exits: usize,
    itself: usize,
    imports: &'function [usize],
}

/// More than any engine's frame for a function with these locals.
fn frame_bytes(locals: &Locals) -> u64 {
    200 + 8 * locals.words.len() as u64
}

impl Encoder<'_> {
    fn encode(&mut self, code: &[Micro]) {
        use {Width::*, Word::*};
        let at = |offset: u32| MemArg {
            offset: offset.into(),
            align: 0,
            target: Default::default(),
            ordering: None,
        };
        for &micro in code {
            match micro {
                Micro::Block(target) | Micro::Loop(target) => self.open.push(Some(target)),
                Micro::If => self.open.push(None),
                Micro::End => drop(self.open.pop()),
                _ => {}
            }
            let depth =
                |target| self.open.iter().rev().take_while(|&&it| it != Some(target)).count();
            let sink = &mut self.sink;
            match micro {
                Micro::Constant(I32, bits) => sink.i32_const(bits as i32),
                Micro::Constant(I64, bits) => sink.i64_const(bits as i64),
                Micro::Constant(F64, bits) => sink.f64_const(f64::from_bits(bits).into()),
                Micro::PlusFrameBytes { constant, unit } => {
                    sink.i64_const((constant + unit * frame_bytes(&self.locals)) as i64)
                }
                Micro::Get(register) => sink.local_get(self.locals.of(register)),
                Micro::Set(register) => sink.local_set(self.locals.of(register)),
                Micro::Load(Byte, offset) => sink.i32_load8_u(at(offset)),
                Micro::Load(Short, offset) => sink.i32_load16_u(at(offset)),
                Micro::Load(Whole(I32), offset) => sink.i32_load(at(offset)),
                Micro::Load(Whole(I64), offset) => sink.i64_load(at(offset)),
                Micro::Load(Whole(F64), offset) => sink.f64_load(at(offset)),
                Micro::Store(Byte, offset) => sink.i32_store8(at(offset)),
                Micro::Store(Short, offset) => sink.i32_store16(at(offset)),
                Micro::Store(Whole(I32), offset) => sink.i32_store(at(offset)),
                Micro::Store(Whole(I64), offset) => sink.i64_store(at(offset)),
                Micro::Store(Whole(F64), offset) => sink.f64_store(at(offset)),
                Micro::Apply(primitive, word) => apply(sink, primitive, word),
                Micro::Call(Callee::Runtime(_, place), _) => {
                    sink.call(self.imports.iter().take_while(|&&it| it != place).count() as u32)
                }
                Micro::Call(Callee::Itself, _) => sink.call(self.itself as u32),
                Micro::Call(Callee::InTable, count) => sink.call_indirect(0, count as u32),
                Micro::Block(_) => sink.block(BlockType::Empty),
                Micro::Loop(_) => sink.loop_(BlockType::Empty),
                Micro::If => sink.if_(BlockType::Empty),
                Micro::End => sink.end(),
                Micro::Jump(target) => sink.br(depth(target) as u32),
                Micro::JumpIf(target) => sink.br_if(depth(target) as u32),
                Micro::LeaveIf(exit) => {
                    sink.br_if((self.open.len() + self.exits - 1 - exit) as u32)
                }
                Micro::Return => sink.return_(),
                Micro::Origin(_) => sink,
            };
        }
    }
}

/// Each row is a primitive, its number of operands, and its instruction for each word.
macro_rules! primitives {
    ($($primitive:ident $operands:literal: $($word:pat => $method:ident),+;)*) => {
        fn apply<'sink, 'bytes>(
            sink: &'sink mut InstructionSink<'bytes>,
            primitive: Primitive,
            word: Word,
        ) -> &'sink mut InstructionSink<'bytes> {
            use Word::*;
            match (primitive, word) {
                $($((Primitive::$primitive, $word) => sink.$method(),)+)*
                _ => sink.unreachable(),
            }
        }

        fn name_and_operands(primitive: Primitive, word: Word) -> (&'static str, usize) {
            use Word::*;
            match (primitive, word) {
                $($((Primitive::$primitive, $word) => (stringify!($method), $operands),)+)*
                _ => ("unreachable", 0),
            }
        }
    };
}

primitives! {
    Add 2: I32 => i32_add, I64 => i64_add, F64 => f64_add;
    Subtract 2: I32 => i32_sub, I64 => i64_sub, F64 => f64_sub;
    Multiply 2: I32 => i32_mul, F64 => f64_mul;
    Divide 2: I32 => i32_div_s, F64 => f64_div;
    DivideUnsigned 2: I32 => i32_div_u;
    Remainder 2: I32 => i32_rem_s;
    And 2: I32 => i32_and, I64 => i64_and;
    Or 2: I32 => i32_or, I64 => i64_or;
    Xor 2: I32 => i32_xor;
    ShiftLeft 2: I32 => i32_shl;
    ShiftRight 2: I32 => i32_shr_u, I64 => i64_shr_u;
    Equal 2: I32 => i32_eq, I64 => i64_eq, F64 => f64_eq;
    Different 2: I32 => i32_ne, I64 => i64_ne, F64 => f64_ne;
    Less 2: I32 => i32_lt_s, I64 => i64_lt_s, F64 => f64_lt;
    AtMost 2: I32 => i32_le_s, I64 => i64_le_s, F64 => f64_le;
    Greater 2: I32 => i32_gt_s, F64 => f64_gt;
    AtLeast 2: I32 => i32_ge_s, F64 => f64_ge;
    AtLeastUnsigned 2: I32 => i32_ge_u, I64 => i64_ge_u;
    Negate 1: F64 => f64_neg;
    SquareRoot 1: F64 => f64_sqrt;
    Magnitude 1: F64 => f64_abs;
    Floor 1: F64 => f64_floor;
    Ceiling 1: F64 => f64_ceil;
    Lower 1: I64 => i32_wrap_i64;
    Widen 1: I32 => i64_extend_i32_u;
    Bits 1: F64 => i64_reinterpret_f64;
    FromBits 1: I64 => f64_reinterpret_i64;
    ToFloat 1: I32 => f64_convert_i32_s;
    Truncate 1: F64 => i32_trunc_f64_s;
    Select 3: _ => select;
}

/// The routine in Wasm's folded text, a statement to a line, each with the position of the bytecode
/// that it came from. The exits are left out.
pub fn text(routine: &Routine) -> Vec<(Origin, String)> {
    let locals = Locals::new(routine);
    let (mut lines, mut operands, mut origin) =
        (Vec::new(), Vec::<String>::new(), Origin::default());
    let word = |word| ["i32", "i64", "f64"][word as usize];
    let access = |verb, width, sign, offset| {
        let name = match width {
            Width::Byte => format!("i32.{verb}8{sign}"),
            Width::Short => format!("i32.{verb}16{sign}"),
            Width::Whole(whole) => format!("{}.{verb}", word(whole)),
        };
        if offset == 0 { name } else { format!("{name} offset={offset}") }
    };
    for &micro in &routine.code {
        let (name, count, is_statement) = match micro {
            Micro::Origin(next) => {
                origin = next;
                continue;
            }
            Micro::Constant(Word::I32, bits) => match bits as i32 {
                small @ -0xFF..=0xFFF_FFFF => (format!("i32.const {small}"), 0, false),
                large => (format!("i32.const {large:#X}"), 0, false),
            },
            Micro::Constant(Word::I64, bits @ ..0x1000_0000) => {
                (format!("i64.const {bits}"), 0, false)
            }
            Micro::Constant(Word::I64, bits) => (format!("i64.const {bits:#X}"), 0, false),
            Micro::Constant(Word::F64, bits) => {
                (format!("f64.const {:?}", f64::from_bits(bits)), 0, false)
            }
            Micro::PlusFrameBytes { constant, unit } => {
                (format!("i64.const {:#X}", constant + unit * frame_bytes(&locals)), 0, false)
            }
            Micro::Get(register) => (format!("local.get {}", locals.of(register)), 0, false),
            Micro::Set(register) => (format!("local.set {}", locals.of(register)), 1, true),
            Micro::Load(width, offset) => (access("load", width, "_u", offset), 1, false),
            Micro::Store(width, offset) => (access("store", width, "", offset), 2, true),
            Micro::Apply(primitive, word) => {
                let (name, count) = name_and_operands(primitive, word);
                (name.replacen('_', ".", 1), count, false)
            }
            Micro::Call(Callee::Runtime(name, _), count) => (format!("call ${name}"), count, false),
            Micro::Call(Callee::Itself, count) => ("call $this".into(), count, false),
            Micro::Call(Callee::InTable, count) => ("call_indirect".into(), count + 1, false),
            Micro::Block(Target(number)) => (format!("block $b{number}"), 0, true),
            Micro::Loop(Target(number)) => (format!("loop $b{number}"), 0, true),
            Micro::If => ("if".into(), 1, true),
            Micro::End => ("end".into(), 0, true),
            Micro::Jump(Target(number)) => (format!("br $b{number}"), 0, true),
            Micro::JumpIf(Target(number)) => (format!("br_if $b{number}"), 1, true),
            Micro::LeaveIf(_) => ("br_if $interpreter".into(), 1, true),
            Micro::Return => ("return".into(), 1, true),
        };
        let taken = operands.split_off(operands.len().saturating_sub(count)).concat();
        match is_statement {
            true => lines.push((origin, name + &taken)),
            false => operands.push(format!(" ({name}{taken})")),
        }
    }
    lines
}
