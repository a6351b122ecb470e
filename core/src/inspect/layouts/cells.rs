//! A Str that `std:cells` has packed, cell by cell. It may be forged, so every read is checked.

use super::{explained, told};
use crate::heap::bytes::{Array, MemoryField};
use crate::heap::{FieldKind, Value};
use crate::inspect::Window;
use crate::inspect::data::{Binding, Paged};
use crate::modules::cells::format::{CELL, Cell, MAGIC, SHORT_STR, Sections, flag, tag, word_at};
use crate::vm::print::{Form, excerpt};

const HEADER: [&str; 6] = ["magic", "version", "symbol bytes", "cells", "string bytes", "checksum"];

pub fn is_packed(bytes: &[u8]) -> bool {
    Packed::of(bytes).is_some()
}

pub struct Packed<'text> {
    bytes: &'text [u8],
    sections: Sections,
}

impl<'text> Packed<'text> {
    pub fn of(bytes: &'text [u8]) -> Option<Packed<'text>> {
        let sections = Sections::of(bytes).filter(|_| bytes.starts_with(&MAGIC))?;
        Some(Packed { bytes, sections })
    }

    pub fn count(&self) -> usize {
        self.sections.cells.len() / CELL
    }

    /// `number` must be below `count`.
    pub fn cell(&self, number: usize) -> Cell {
        Cell(self.bytes[self.sections.cells.clone()].as_chunks().0[number])
    }

    /// The start of some text that lies in `section`.
    fn text(section: &[u8], offset: usize, length: u32) -> String {
        let rest = section.get(offset..).unwrap_or_default();
        String::from_utf8_lossy(&rest[..rest.len().min(length.min(40) as usize)]).into()
    }

    fn symbol(&self, offset: u32) -> String {
        let table = &self.bytes[self.sections.symbols.clone()];
        Packed::text(table, (offset as usize).saturating_add(4), word_at(table, offset as usize))
    }

    /// What kind of cell it is, and what it holds.
    pub fn describe(&self, number: usize) -> (&'static str, String) {
        let cell = self.cell(number);
        let plain = |value| String::from_utf8_lossy(&excerpt(value, Form::Plain)).into_owned();
        let span = || ["spans ", &cell.span().to_string()].concat();
        let word = |before: &str, number| [before, &cell.word(number).to_string()].concat();
        match cell.tag() {
            tag::NIL => ("Nil", "nil".into()),
            tag::LOG => ("Log", plain(Value::log(cell.bits() != 0))),
            tag::INT => ("Int", plain(Value::int(cell.word(0) as i32))),
            tag::DEC => {
                ("Dec", Value::dec(f64::from_bits(cell.bits())).map(plain).unwrap_or_default())
            }
            tag::SYM => ("Sym", ["'", &self.symbol(cell.word(0)), "'"].concat()),
            tag::STR => {
                let strings = &self.bytes[self.sections.strings.clone()];
                let text = match cell.flags() {
                    flag::STR_SLICE => Packed::text(strings, cell.word(0) as usize, cell.word(1)),
                    _ => Packed::text(&cell.0[..9 + SHORT_STR], 9, cell.0[8].into()),
                };
                ("Str", ["\"", &text, "\""].concat())
            }
            tag::NULL => ("Ptr", "NULL".into()),
            tag::RECORD => ("record", span()),
            tag::KEYS if cell.word(1) > 0 => ("keys", word("run of ", 1)),
            tag::KEYS => ("keys", span()),
            tag::REFERENCE => ("reference", word("to ", 0)),
            tag::INSTANCE => ("instance", span()),
            tag::DESCRIPTOR => ("descriptor", word("type ", 0)),
            tag::TYPE => ("type", self.symbol(cell.word(2))),
            tag::FIELD => {
                let kind = FieldKind::ALL.get(cell.word(1) as usize).map_or("", |kind| kind.name());
                ("field", [&self.symbol(cell.word(0)), " ", kind].concat())
            }
            _ => ("unknown", String::new()),
        }
    }

    /// How many cells hold types. Positions count from the one after them.
    fn type_cells(&self) -> usize {
        (0..self.count()).take_while(|&number| self.cell(number).tag() >= tag::TYPE).count()
    }

    /// The cell's position and kind, such as `3 record`, and what it holds.
    fn label(&self, number: usize, type_cells: usize) -> (String, String) {
        let (kind, content) = self.describe(number);
        let position = number.checked_sub(type_cells).map(|position| position.to_string() + " ");
        (position.unwrap_or_default() + kind, content)
    }
}

pub fn rows(bytes: &[u8], window: Window) -> Option<Paged<Binding>> {
    let packed = Packed::of(bytes)?;
    let type_cells = packed.type_cells();
    Some(window.page(packed.count(), |number| {
        let (name, content) = packed.label(number, type_cells);
        told(name, content)
    }))
}

/// The header's words, the symbol table, each cell, and the string buffer.
pub fn fields(bytes: &'static [u8]) -> Option<Array> {
    let packed = Packed::of(bytes)?;
    let Sections { symbols, cells, strings } = packed.sections.clone();
    let (first_cell, type_cells) =
        (HEADER.len() + usize::from(!symbols.is_empty()), packed.type_cells());
    let length = first_cell + packed.count() + usize::from(!strings.is_empty());
    let field = move |number: usize| match (HEADER.get(number), number.checked_sub(first_cell)) {
        (Some(name), _) => {
            let meaning =
                if number == 0 { "TenC".into() } else { word_at(bytes, number * 4).to_string() };
            explained(name, meaning, &bytes[number * 4..], 4)
        }
        (None, None) => {
            let meaning = "each Sym once: its length, then its text".into();
            explained("symbols", meaning, &bytes[symbols.start..], symbols.len())
        }
        (None, Some(number)) if number < packed.count() => {
            let (name, content) = packed.label(number, type_cells);
            let field = explained(&name, content, &bytes[cells.start + number * CELL..], CELL);
            let content = crate::heap::bytes::Content::Cell;
            MemoryField { slot: Some(number as u32), content, ..field }
        }
        _ => {
            let meaning = Packed::text(bytes, strings.start, u32::MAX);
            explained("strings", meaning, &bytes[strings.start..], strings.len())
        }
    };
    Some(Array { length, size: bytes.len(), field: Box::new(field) })
}
