//! Reading cells back. Nothing in them is trusted.
//!
//! Every object is made before any is filled, so that a reference, even in a cycle, always finds
//! what it names. Nothing is made to a size that a cell merely claims: each thing allocated is
//! paid for by bytes of the input, which are counted only once.

use super::fill::Filling;
use super::format::{
    CELL, CHECKSUM_AT, Cell, Checksum, MAGIC, SHORT_STR, Sections, VERSION, flag, tag, word_at,
};
use super::{PIECE, damaged, push};
use crate::heap::{self, Descriptor, Gc, Symbol};
use crate::modules::complaint;
use crate::{Data, Failure, Pointer, Scope, Value};

/// The phases, in order. All but the first two go through cells.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Checksum,
    Symbols,
    Types,
    /// Checks each cell, and makes its value; a record is still empty, and a locked one not made.
    Make,
    /// Makes the locked records, which must know their keys from the start.
    Lock,
    Fill,
}

/// The objects in these lists are also members of the `Dat` that keeps the work alive. Its last
/// members are the cells' values, from `first_made` on; an index lies with its first record.
pub struct Unpacker {
    phase: Phase,
    /// The byte or the cell that the phase has reached.
    next: usize,
    sections: Sections,
    checksum: Checksum,
    /// With their offsets, which ascend.
    symbols: Vec<(u32, Gc<Symbol>)>,
    pub(super) types: Vec<Descriptor>,
    /// The types that were not loaded, to be registered if all goes well.
    pub(super) new_types: Vec<Descriptor>,
    pub(super) indexes: Vec<Gc<heap::Index>>,
    first_made: usize,
    /// How much of the string buffer has been used. Slices follow one another.
    string_bytes: usize,
    pub(super) fillings: Vec<Filling>,
}

/// What the phases work on, which is only lent to them for one piece.
pub(super) struct Work<'scope, 'vm> {
    pub scope: &'scope mut Scope<'vm>,
    pub cells: &'scope [[u8; CELL]],
    pub kept: Data<'vm>,
    first_made: usize,
}

impl<'vm> Work<'_, 'vm> {
    pub fn cell(&self, position: usize) -> Result<Cell, Failure> {
        self.cells
            .get(position)
            .map(|&bytes| Cell(bytes))
            .ok_or_else(|| damaged("a cell is missing"))
    }

    pub fn made(&self, position: usize) -> Value<'vm> {
        self.kept.member(self.first_made + position)
    }

    pub fn set_made(&self, position: usize, value: Value<'vm>) {
        self.kept.set_member(self.first_made + position, value);
    }

    pub fn keep(&mut self, value: heap::Value) -> Result<(), Failure> {
        self.scope.push_member(self.kept, Value::from_raw(value))
    }
}

impl Unpacker {
    pub fn new(packed: &[u8]) -> Result<Unpacker, Failure> {
        if packed.len() < CELL || !packed.starts_with(&MAGIC) {
            return Err(damaged("this is not a packed value"));
        }
        let version = word_at(packed, 4);
        if version != VERSION {
            let text = "Cannot unpack: the format is version %, and this Ten reads version 1";
            return Err(complaint(text, &[(version as i32).into()]));
        }
        Ok(Unpacker {
            phase: Phase::Checksum,
            next: 0,
            sections: Sections::of(packed)
                .ok_or_else(|| damaged("the length is not as the header says"))?,
            checksum: Checksum::START,
            symbols: Vec::new(),
            types: Vec::new(),
            new_types: Vec::new(),
            indexes: Vec::new(),
            first_made: 0,
            string_bytes: 0,
            fillings: Vec::new(),
        })
    }

    /// Does one piece of the work, and returns the value after the last.
    pub fn advance<'vm>(
        &mut self,
        scope: &mut Scope<'vm>,
        packed: &[u8],
        kept: Data<'vm>,
    ) -> Result<Option<Value<'vm>>, Failure> {
        let mut steps = 0;
        while steps < PIECE {
            let cells = packed[self.sections.cells.clone()].as_chunks().0;
            let work = &mut Work { scope, cells, kept, first_made: self.first_made };
            let (start, is_at_end) = (self.next, self.next == cells.len());
            work.scope.charge(4);
            match self.phase {
                Phase::Checksum if !self.checksum.advance(packed) => return Ok(None),
                Phase::Checksum if self.checksum.sum != word_at(packed, CHECKSUM_AT) => {
                    return Err(damaged("the checksum is wrong"));
                }
                Phase::Checksum => self.begin(Phase::Symbols),
                Phase::Symbols => self.read_symbol(work, &packed[self.sections.symbols.clone()])?,
                Phase::Types if work.cell(start)?.tag() == tag::TYPE => {
                    self.next += self.read_type(work, start)?;
                    steps += (self.next - start) * 4;
                }
                Phase::Types => {
                    if work.cell(start)?.span() != cells.len() - start {
                        return Err(damaged("the value does not span the cells"));
                    }
                    // From here on, positions count from the value's first cell.
                    self.sections.cells.start += start * CELL;
                    self.first_made = kept.member_count();
                    self.begin(Phase::Make);
                }
                _ if !self.fillings.is_empty() => self.fill_field(work)?,
                Phase::Make if is_at_end => self.begin(Phase::Lock),
                Phase::Lock if is_at_end => self.begin(Phase::Fill),
                Phase::Fill if is_at_end => {
                    for &descriptor in &self.new_types {
                        work.scope.vm.heap.register(descriptor)?;
                    }
                    return Ok(Some(work.made(0)));
                }
                Phase::Make => {
                    let value = self.make(work, start, &packed[self.sections.strings.clone()])?;
                    work.keep(value.0)?;
                    self.next += 1;
                }
                Phase::Lock | Phase::Fill => {
                    self.start_filling(work, start, self.phase == Phase::Lock)?;
                    self.next += 1;
                }
            }
            steps += 1;
        }
        Ok(None)
    }

    fn begin(&mut self, phase: Phase) {
        (self.phase, self.next) = (phase, 0);
    }

    fn read_symbol(&mut self, work: &mut Work, table: &[u8]) -> Result<(), Failure> {
        // Fewer than four bytes are padding. More read as the empty Sym, which does no harm.
        let Some(rest) = table.get(self.next + 4..) else {
            self.begin(Phase::Types);
            return Ok(());
        };
        let text = rest.get(..word_at(table, self.next) as usize);
        let symbol =
            work.scope.sym(text.ok_or_else(|| damaged("a symbol runs past the table"))?)?.0;
        work.keep(symbol.into())?;
        push(&mut self.symbols, (self.next as u32, symbol))?;
        self.next += 4 + symbol.bytes().len();
        Ok(())
    }

    pub(super) fn symbol(&self, offset: u32) -> Result<Gc<Symbol>, Failure> {
        let found = self.symbols.binary_search_by_key(&offset, |&(start, _)| start);
        found.map(|number| self.symbols[number].1).map_err(|_| damaged("no symbol is at an offset"))
    }

    pub(super) fn declared_type(&self, number: u32) -> Result<Descriptor, Failure> {
        self.types.get(number as usize).copied().ok_or_else(|| damaged("a type is missing"))
    }

    /// The cell's value. For a reference it is `udf`, and for a locked record its index.
    fn make<'vm>(
        &mut self,
        work: &mut Work<'_, 'vm>,
        position: usize,
        strings: &[u8],
    ) -> Result<Value<'vm>, Failure> {
        let cell = work.cell(position)?;
        check_children(work, position, cell)?;
        let value = match (cell.tag(), cell.flags()) {
            (tag::NIL, 0) => Some(Value::NIL),
            (tag::LOG, 0) => (cell.bits() < 2).then(|| (cell.bits() == 1).into()),
            (tag::INT, 0) => i32::try_from(cell.bits() as i64).ok().map(Value::from),
            (tag::DEC, 0) => Value::dec(f64::from_bits(cell.bits())),
            (tag::SYM, 0) => Some(Value::from_raw(self.symbol(cell.word(0))?.into())),
            (tag::NULL, 0) => Some(Pointer::NULL.into()),
            (tag::STR, 0) => {
                let text = cell.0[9..9 + SHORT_STR].get(..usize::from(cell.0[8]));
                text.map(|text| work.scope.str(text)).transpose()?.map(Value::from)
            }
            (tag::STR, flag::STR_SLICE) if cell.word(0) as usize == self.string_bytes => {
                let text = strings[self.string_bytes..].get(..cell.word(1) as usize);
                self.string_bytes += text.map_or(0, <[u8]>::len);
                text.map(|text| work.scope.str(text)).transpose()?.map(Value::from)
            }
            (tag::REFERENCE, 0) => {
                let target = cell.word(0) as usize;
                let is_object = |tag| matches!(tag, tag::STR | tag::RECORD | tag::INSTANCE);
                (target < position && is_object(work.cell(target)?.tag())).then_some(Value::UDF)
            }
            (tag::KEYS, 0) => {
                let owner = work.cell(position.wrapping_sub(1))?;
                let is_owned = owner.tag() == tag::RECORD && owner.word(1) as usize == position;
                (is_owned && owner.children() > 0).then_some(Value::UDF)
            }
            (tag::RECORD, 0..=flag::RECORD_MARKED) => self.make_record(work, position, cell)?,
            (tag::INSTANCE, 0) => {
                let descriptor = self.declared_type(cell.word(1))?;
                let table = descriptor.table();
                let fits = !table.is_meta && table.fields.len() == cell.children();
                let instance = fits.then(|| work.scope.vm.heap.new_instance(descriptor));
                instance.transpose()?.map(|instance| Value::from_raw(instance.into()))
            }
            (tag::DESCRIPTOR, 0) => Some(self.declared_type(cell.word(0))?.into()),
            _ => None,
        };
        value.ok_or_else(|| {
            complaint("Cannot unpack: cell % is not valid", &[(position as i32).into()])
        })
    }

    fn make_record<'vm>(
        &mut self,
        work: &mut Work<'_, 'vm>,
        position: usize,
        cell: Cell,
    ) -> Result<Option<Value<'vm>>, Failure> {
        let (keys_position, number) = (cell.word(1) as usize, cell.word(2) as usize);
        let keys = work.cell(keys_position)?;
        let children =
            u64::from(keys.word(0)) + u64::from(keys.word(1)) + u64::from(keys_position > position);
        let is_valid = keys.tag() == tag::KEYS
            && keys_position <= position + 1
            && children == cell.children() as u64
            && number <= self.indexes.len();
        if !is_valid {
            return Ok(None);
        }
        if number == self.indexes.len() {
            push(&mut self.indexes, work.scope.index(&[])?.0)?;
        }
        let index = crate::Index::from_raw(self.indexes[number]);
        Ok(Some(match cell.flags() {
            flag::RECORD_LOCKED => index.into(),
            _ => work.scope.record_on(index, &[])?.into(),
        }))
    }
}

/// Checks that the cell's children fill its span exactly. Each cell is the child of one other at
/// most, so all the checks together take one step a cell.
fn check_children(work: &Work, position: usize, cell: Cell) -> Result<(), Failure> {
    let (mut next, end) = (position + 1, position.saturating_add(cell.span()));
    let mut count = 0;
    while next < end && count < cell.children() {
        next = next.saturating_add(work.cell(next)?.span().max(1));
        count += 1;
    }
    if next == end && count == cell.children() && usize::from(cell.arity()) == count.min(255) {
        Ok(())
    } else {
        Err(damaged("a cell's span is not that of its children"))
    }
}
