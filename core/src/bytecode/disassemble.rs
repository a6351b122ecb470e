//! Code as text.

use std::fmt::Write;

use super::encoding::Decoded;
use super::instruction::LoopShape;
use super::{Code, Constant, Opcode, OperandKind, Operation, Span, decode};
use crate::syntax::Lines;

/// Quoted text in a listing is cut after this many bytes.
const LONGEST_TEXT: usize = 40;

/// One instruction, ready to show.
pub struct Line {
    pub position: u32,
    pub opcode: Opcode,
    /// Slots are written `s3`, and the targets of jumps `-> 12`.
    pub operands: String,
    pub span: Span,
}

/// The instructions of one function.
pub fn disassemble(code: &Code) -> impl Iterator<Item = Line> {
    decode(&code.units).zip(&code.places).map(|(instruction, place)| Line {
        position: place.position,
        opcode: instruction.opcode,
        operands: operands(code, &instruction),
        span: place.span,
    })
}

/// A function and all the functions inside it, each instruction with its position and line.
pub fn listing(code: &Code) -> String {
    let lines = Lines::new(&code.site.source.text);
    let mut text = String::new();
    let mut pending = vec![code];
    while let Some(code) = pending.pop() {
        let gap = if text.is_empty() { "" } else { "\n" };
        let rest = if code.rest.is_some() { " and a rest" } else { "" };
        let line = lines.line(code.site.span.start);
        let Code { name, arity, frame_size, .. } = code;
        let _ = writeln!(
            text,
            "{gap}{name}, line {line}: parameters {arity}{rest}, slots {frame_size}"
        );
        for (number, capture) in code.captures.iter().enumerate() {
            let _ = writeln!(text, "  capture {number}: {}", excerpt(code, capture.name));
        }
        for Line { position, opcode, operands, span } in disassemble(code) {
            let line = lines.line(span.start);
            let row = format!("{position:>6}  [{line:>3}]  {:<24}{operands}", opcode.name());
            let _ = writeln!(text, "{}", row.trim_end());
        }
        pending.extend(code.constants.iter().rev().filter_map(|constant| match constant {
            Constant::Function(inner) => Some(&**inner),
            _ => None,
        }));
    }
    text
}

fn operands(code: &Code, instruction: &Decoded) -> String {
    let mut parts: Vec<String> = (instruction.operands())
        .filter_map(|(kind, position)| {
            let bits = kind.load(&code.units[position..]);
            match kind {
                OperandKind::Slot => Some(format!("s{bits}")),
                OperandKind::Count | OperandKind::Number => Some(bits.to_string()),
                OperandKind::Jump => {
                    Some(format!("-> {}", instruction.end() as i64 + i64::from(bits as i32)))
                }
                OperandKind::Literal => Some(constant(code, &code.constants[bits as usize])),
                OperandKind::Cache => None,
            }
        })
        .collect();
    let small = instruction.small;
    match instruction.opcode.small() {
        "" => {}
        "operation" if instruction.opcode != Opcode::Operate => {}
        "operation" => parts.push(Operation::from_small(small).spelling().into()),
        "shape" => {
            parts.push(if LoopShape::from_small(small).is_fold { "fold" } else { "each" }.into())
        }
        name @ ("count" | "number") => parts.push(format!("{name} {small}")),
        flag => parts.extend((small != 0).then(|| flag.replace('_', " "))),
    }
    parts.join(", ")
}

fn constant(code: &Code, value: &Constant) -> String {
    match value {
        Constant::Udf => "udf".into(),
        Constant::Nil => "nil".into(),
        Constant::Log(truth) => truth.to_string(),
        Constant::Int(number) => number.to_string(),
        Constant::Dec(number) => format!("{number:?}"),
        Constant::Sym(span) => format!("'{}'", excerpt(code, *span)),
        Constant::Str(span) => format!("\"{}\"", excerpt(code, *span)),
        Constant::Function(function) => format!("function {}", function.name),
        Constant::Global(name) => excerpt(code, *name),
        Constant::GlobalCell(name) => format!("cell of {}", excerpt(code, *name)),
        Constant::Index { keys, .. } => {
            let keys: Vec<String> = keys.iter().map(|key| constant(code, key)).collect();
            format!("index [{}]", keys.join(" "))
        }
    }
}

fn excerpt(code: &Code, span: Span) -> String {
    let text = code.text(span);
    let shown = String::from_utf8_lossy(&text[..text.len().min(LONGEST_TEXT)]);
    let more = if text.len() > LONGEST_TEXT { "..." } else { "" };
    shown.replace(char::is_control, " ") + more
}
