//! The bytecode that is linked into the heap, and the stack that it works on.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::data::{
    CallStack, FunctionSummary, HotPart, ListedInstruction, Listing, ObjectId, Paged, StackFrame,
    StackSlot,
};
use super::frames::{Frame, for_each_frame};
use super::{Inspector, Window, sorted_by};
use crate::bytecode::{Line, Storage, disassemble};
use crate::heap::{Function, Gc};
use crate::vm::CompiledCode;

/// A frame shows this many of its slots, from the top.
const MOST_SLOTS: usize = 256;

impl Inspector<'_> {
    /// The living functions: by source in the order of loading, and in each as they are written.
    pub fn functions(&self, window: Window) -> Paged<FunctionSummary> {
        let functions = &self.census().functions;
        let source_of = |function: &Gc<Function>| Rc::as_ptr(&function.code.site.source).addr();
        let mut loaded: FxHashMap<usize, u64> = FxHashMap::default();
        for function in functions {
            let earliest = loaded.entry(source_of(function)).or_insert(u64::MAX);
            *earliest = u64::from(function.header().serial()).min(*earliest);
        }
        let functions = sorted_by(functions.iter().collect(), |function| {
            let start = if function.code.is_unit { 0 } else { function.code.site.span.start + 1 };
            (loaded[&source_of(function)] as i64, start.into())
        });
        window.page(functions.len(), |number| self.function_summary(*functions[number]))
    }

    pub fn listing(&self, id: ObjectId, window: Window) -> Option<Listing> {
        let function: Gc<Function> = self.find_as(id)?;
        let (code, total) = (&function.code, function.code.places.len());
        let range = window.range(total);
        let lines = disassemble(code).skip(range.start).take(range.len());
        let hot = self.vm.compiled_code(function);
        let parts = hot.as_deref().unwrap_or_default();
        let items = lines.map(|Line { position, opcode, operands, span }| {
            let units = &function.units[position as usize..][..opcode.units()];
            // Several parts may have the instruction. The outermost is the one that runs in the end.
            let has_it = |part: &&CompiledCode| part.lines.iter().any(|line| line.0 == position);
            let part = parts.iter().filter(has_it).min_by_key(|part| part.position);
            let notes = part.iter().flat_map(|part| &part.notes).filter(|note| note.0 == position);
            let wasm = part.iter().flat_map(|part| &part.lines).filter(|line| line.0 == position);
            ListedInstruction {
                notes: notes.map(|note| note.1).collect(),
                wasm: wasm.map(|line| line.1.clone()).collect(),
                position,
                units: units.iter().map(Cell::get).collect(),
                name: opcode.name(),
                operands,
                summary: opcode.summary(),
                place: self.places.of(&code.site.source, span),
            }
        });
        let instructions =
            Paged { from: range.start as u32, total: total as u32, items: items.collect() };
        let hot_parts = hot.map(|parts| {
            let parts = sorted_by(parts, |part| (part.position.into(), 0));
            parts
                .iter()
                .map(|part| HotPart {
                    position: part.position,
                    inlined_in: part.inlined_in.map(|it| it.code.name.to_string()),
                    refusal: part.refusal,
                })
                .collect()
        });
        Some(Listing { function: self.function_summary(function), instructions, hot_parts })
    }

    pub fn call_stack(&self) -> CallStack {
        let mut frames = Vec::new();
        let folded_frames =
            for_each_frame(self.vm, self.vm.fiber, &mut |it| frames.push(self.stack_frame(it)));
        frames.reverse();
        CallStack { frames, folded_frames }
    }

    fn stack_frame(&self, frame: &Frame) -> StackFrame {
        let (activation, code) = (frame.activation, frame.activation.code());
        let from = activation.slots.len().saturating_sub(MOST_SLOTS) as u32;
        let mut slots =
            Window { from, ..Window::ALL }.page(activation.slots.len(), |slot| StackSlot {
                name: (slot == 0).then(|| "this".into()),
                value: self.names.value(activation.slots[slot]),
            });
        for (local, _) in activation.locals() {
            if let Storage::Slot(slot) = local.storage
                && let Some(shown) = u32::from(slot.0).checked_sub(from)
            {
                let name = String::from_utf8_lossy(code.text(local.name));
                slots.items[shown as usize].name = Some(name.into());
            }
        }
        let begun = code.places.partition_point(|place| place.position <= activation.position);
        StackFrame {
            depth: frame.depth,
            function: self.function_summary(activation.closure.function),
            instruction: begun as u32 - 1,
            place: self.places.of_site(&frame.site()),
            base: activation.base,
            slots,
        }
    }

    fn function_summary(&self, function: Gc<Function>) -> FunctionSummary {
        let code = &function.code;
        FunctionSummary {
            id: self.names.id(function.header()),
            name: code.name.to_string(),
            place: self.places.of_site(&code.site),
            parameters: code.arity.into(),
            has_rest: code.rest.is_some(),
            slots: code.frame_size,
            instructions: code.places.len() as u32,
            is_hot: self.vm.is_hot(function),
        }
    }
}
