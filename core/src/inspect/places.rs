//! From spans of bytes to lines and UTF-16 offsets, in constant time however long the source is.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::data::SourcePlace;
use crate::bytecode::{Site, Source, Span};

const STRIDE: usize = 256;

#[derive(Clone, Copy, Default)]
struct Milestone {
    lines: u32,
    units: u32,
}

/// A source, and what comes before every `STRIDE`th byte of it.
type Milestones = (Rc<Source>, Vec<Milestone>);

/// By the address of the source.
#[derive(Default)]
pub struct Places(RefCell<FxHashMap<usize, Milestones>>);

impl Milestone {
    fn plus(self, bytes: &[u8]) -> Milestone {
        bytes.iter().fold(self, |Milestone { lines, units }, &byte| Milestone {
            lines: lines + u32::from(byte == b'\n'),
            // Only a character's first byte counts, and that of a four-byte one counts double.
            units: units + u32::from(byte & 0xC0 != 0x80) + u32::from(byte >= 0xF0),
        })
    }
}

impl Places {
    pub fn of_site(&self, site: &Site) -> SourcePlace {
        self.of(&site.source, site.span)
    }

    pub fn of(&self, source: &Rc<Source>, span: Span) -> SourcePlace {
        let mut tables = self.0.borrow_mut();
        let (_, table) = tables.entry(Rc::as_ptr(source).addr()).or_insert_with(|| {
            let mut table = vec![Milestone::default()];
            for chunk in source.text.chunks(STRIDE) {
                table.push(table[table.len() - 1].plus(chunk));
            }
            (source.clone(), table)
        });
        let before = |offset: u32| {
            let offset = source.text.len().min(offset as usize);
            table[offset / STRIDE].plus(&source.text[offset / STRIDE * STRIDE..offset])
        };
        let (start, end) = (before(span.start), before(span.end));
        let file = source.name.to_string();
        SourcePlace { file, from: start.units, to: end.units, line: start.lines + 1 }
    }
}
