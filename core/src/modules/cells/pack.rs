//! Writing a value as cells, in prefix order.
//!
//! The tasks are a stack. Each is a value to write, or else `udf` on top of the position of a cell
//! whose children are then all written, and whose span is therefore known.

use rustc_hash::FxHashMap;

use super::format::{
    CELL, CHECKSUM_AT, Cell, Checksum, MAGIC, NONE, SHORT_STR, VERSION, flag, tag,
};
use super::{PIECE, push};
use crate::heap::{
    self, AnyRecord, Descriptor, Gc, Instance, OutOfMemory, Sorter, Symbol, fingerprint,
};
use crate::{Data, Failure, Pointer, Scope, Value, View};

/// Numbers, by the bits of a value or by a fingerprint. The heap has a map of the same type.
#[derive(Default)]
struct Numbers(FxHashMap<u64, heap::Value>);

impl Numbers {
    fn get(&self, bits: u64) -> Option<u32> {
        self.0.get(&bits).map(|number| number.lower() as u32)
    }

    fn insert(&mut self, bits: u64, number: usize) -> Result<u32, Failure> {
        self.0.try_reserve(1)?;
        self.0.insert(bits, heap::Value::int(number as i32));
        Ok(number as u32)
    }
}

#[derive(Default)]
pub struct Packer {
    symbols: Vec<u8>,
    types: Vec<Cell>,
    cells: Vec<Cell>,
    strings: Vec<u8>,
    /// A Sym's offset, an index's or a type's number, or the position of another object's cell.
    written: Numbers,
    indexes: usize,
    type_count: usize,
    /// For each list of keys that is written: its cell's position, its index, then its keys.
    shapes: Vec<u64>,
    /// Where in `shapes` to look, by fingerprint.
    shape_starts: Numbers,
    sorter: Sorter,
    /// The whole, once all that is left to do is its checksum.
    packed: Option<(Vec<u8>, Checksum)>,
}

impl Packer {
    /// Does one piece of the work, and returns the packed bytes after the last.
    pub fn advance<'vm>(
        &mut self,
        scope: &mut Scope<'vm>,
        tasks: Data<'vm>,
    ) -> Result<Option<&[u8]>, Failure> {
        let start = self.cells.len();
        for _ in 0..PIECE {
            let Some(task) = tasks.pop_member() else { break };
            // A wide record waits until its keys are in order.
            if let Some(record) =
                task.get::<crate::Record>().filter(|it| it.capacity() > Sorter::PIECE)
                && !scope.sort_keys(record, &mut self.sorter)?
            {
                scope.push_member(tasks, task)?;
                break;
            }
            if !task.is_udf() {
                self.value(scope, tasks, task)?;
            } else if let Some(position) = tasks.pop_member().and_then(Value::get::<i32>) {
                let span = self.cells.len() - position as usize;
                self.cells[position as usize].set_span(span);
            }
        }
        scope.charge((self.cells.len() - start) * 16);
        if self.packed.is_none() {
            // A Str's length is an Int, so every position and offset is one too.
            if self.length() > i32::MAX as u64 {
                return Err(OutOfMemory::Limit.into());
            }
            let tables = (self.written.0.capacity() + self.shape_starts.0.capacity()) * 2;
            scope.weigh(
                tasks,
                (self.length() as usize).saturating_add((tables + self.shapes.len()) * 8),
            )?;
            if tasks.member_count() > 0 {
                return Ok(None);
            }
            *self = Packer { packed: Some((self.join()?, Checksum::START)), ..Packer::default() };
        }
        let Some((packed, checksum)) = &mut self.packed else { return Ok(None) };
        if !checksum.advance(packed) {
            return Ok(None);
        }
        packed[CHECKSUM_AT..CELL].copy_from_slice(&checksum.sum.to_le_bytes());
        Ok(Some(packed))
    }

    fn length(&self) -> u64 {
        let cells = (1 + self.types.len() + self.cells.len()) as u64 * CELL as u64;
        cells + self.symbols.len().next_multiple_of(8) as u64 + self.strings.len() as u64
    }

    fn join(&self) -> Result<Vec<u8>, Failure> {
        let mut packed = Vec::new();
        packed.try_reserve_exact(self.length() as usize)?;
        let symbol_bytes = self.symbols.len().next_multiple_of(8);
        let cells = self.types.len() + self.cells.len();
        packed.extend_from_slice(&MAGIC);
        for word in [VERSION as usize, symbol_bytes, cells, self.strings.len(), 0] {
            packed.extend_from_slice(&(word as u32).to_le_bytes());
        }
        packed.extend_from_slice(&self.symbols);
        packed.resize(CELL + symbol_bytes, 0);
        self.types.iter().chain(&self.cells).for_each(|cell| packed.extend_from_slice(&cell.0));
        packed.extend_from_slice(&self.strings);
        Ok(packed)
    }

    fn value<'vm>(
        &mut self,
        scope: &mut Scope<'vm>,
        tasks: Data<'vm>,
        value: Value<'vm>,
    ) -> Result<(), Failure> {
        let view = value.view();
        let descriptor = value.0.as_descriptor();
        if matches!(view, View::Str(_) | View::Rec(_)) && descriptor.is_none() {
            if let Some(position) = self.written.get(value.0.bits()) {
                return push(&mut self.cells, Cell::new(tag::REFERENCE, 0, &[position]));
            }
            self.written.insert(value.0.bits(), self.cells.len())?;
        }
        let cell = match view {
            View::Nil => Cell::new(tag::NIL, 0, &[]),
            View::Log(truth) => Cell::number(tag::LOG, truth.into()),
            View::Int(number) => Cell::number(tag::INT, i64::from(number) as u64),
            View::Dec(number) => Cell::number(tag::DEC, number.to_bits()),
            View::Sym(symbol) => Cell::new(tag::SYM, 0, &[self.symbol(scope, symbol.0)?]),
            View::Str(text) => self.string(scope, text.bytes())?,
            View::Ptr(Pointer::NULL) => Cell::new(tag::NULL, 0, &[]),
            View::Rec(record) => match (descriptor, record.0) {
                (Some(descriptor), _) => {
                    Cell::new(tag::DESCRIPTOR, 0, &[self.declared_type(scope, descriptor)?])
                }
                (_, AnyRecord::Instance(instance)) => return self.instance(scope, tasks, instance),
                _ => return self.record(scope, tasks, record),
            },
            _ => return Err(refusal(value)),
        };
        push(&mut self.cells, cell)
    }

    /// The Sym's offset in the table, where it lies as its length and then its bytes.
    fn symbol(&mut self, scope: &mut Scope, symbol: Gc<Symbol>) -> Result<u32, Failure> {
        let bits = heap::Value::from(symbol).bits();
        if let Some(offset) = self.written.get(bits) {
            return Ok(offset);
        }
        let (offset, text) = (self.symbols.len(), symbol.bytes());
        append(scope, &mut self.symbols, &(text.len() as u32).to_le_bytes())?;
        append(scope, &mut self.symbols, text)?;
        self.written.insert(bits, offset)
    }

    fn string(&mut self, scope: &mut Scope, text: &[u8]) -> Result<Cell, Failure> {
        if text.len() > SHORT_STR {
            let slice = [self.strings.len() as u32, text.len() as u32];
            append(scope, &mut self.strings, text)?;
            return Ok(Cell::new(tag::STR, flag::STR_SLICE, &slice));
        }
        let mut cell = Cell::new(tag::STR, 0, &[text.len() as u32]);
        cell.0[9..9 + text.len()].copy_from_slice(text);
        Ok(cell)
    }

    /// Writes a cell, and leaves the task of closing it under those of its children.
    fn open<'vm>(
        &mut self,
        scope: &mut Scope<'vm>,
        tasks: Data<'vm>,
        cell: Cell,
    ) -> Result<(), Failure> {
        scope.push_member(tasks, self.cells.len() as i32)?;
        scope.push_member(tasks, Value::UDF)?;
        push(&mut self.cells, cell)
    }

    fn record<'vm>(
        &mut self,
        scope: &mut Scope<'vm>,
        tasks: Data<'vm>,
        record: crate::Record<'vm>,
    ) -> Result<(), Failure> {
        // The run is moved to the front, where a length can stand for its keys.
        let (mut fields, run) = (scope.fields(record)?, record.run().count());
        let negative =
            fields.partition_point(|(key, _)| key.get::<i32>().is_some_and(|key| key < 0));
        fields[..negative + run].rotate_left(negative);

        // Whether a record has left its siblings by itself can depend on the collector, so it is
        // the family that counts. As a Ptr, its number is unlike the bits of any object.
        let family = heap::Value::pointer(record.0.index().family_id() as u64);
        let index = family.unwrap_or(heap::Value::NIL);
        let index_number = match self.written.get(index.bits()) {
            Some(number) => number,
            None => {
                self.indexes += 1;
                self.written.insert(index.bits(), self.indexes - 1)?
            }
        };
        let head = [index, heap::Value::int(run as i32), heap::Value::int(fields.len() as i32)];
        let shape = head.into_iter().chain(fields[run..].iter().map(|(key, _)| key.0));
        let (position, own_position) = (self.shape(shape)?, self.cells.len() + 1);
        let is_first = position as usize == own_position;

        let flags = match record.0 {
            AnyRecord::Open(record) => u16::from(record.will_separate()) * flag::RECORD_MARKED,
            _ => flag::RECORD_LOCKED,
        };
        let children = fields.len() as u32 + u32::from(is_first);
        self.open(
            scope,
            tasks,
            Cell::parent(tag::RECORD, flags, &[children, position, index_number]),
        )?;
        fields.iter().rev().try_for_each(|&(_, value)| scope.push_member(tasks, value))?;
        if is_first {
            let words = [(fields.len() - run) as u32, run as u32];
            self.open(scope, tasks, Cell::parent(tag::KEYS, 0, &words))?;
            fields[run..].iter().rev().try_for_each(|&(key, _)| scope.push_member(tasks, key))?;
        }
        Ok(())
    }

    /// The position of the cell that lists these keys. A new list is to follow the next cell.
    fn shape(&mut self, shape: impl Iterator<Item = heap::Value> + Clone) -> Result<u32, Failure> {
        let print = fingerprint(shape.clone());
        if let Some(start) = self.shape_starts.get(print).map(|start| start as usize)
            && shape.clone().zip(&self.shapes[start + 1..]).all(|(new, &old)| new.bits() == old)
        {
            return Ok(self.shapes[start] as u32);
        }
        self.shape_starts.insert(print, self.shapes.len())?;
        let position = self.cells.len() as u32 + 1;
        for word in [position.into()].into_iter().chain(shape.map(heap::Value::bits)) {
            push(&mut self.shapes, word)?;
        }
        Ok(position)
    }

    fn instance<'vm>(
        &mut self,
        scope: &mut Scope<'vm>,
        tasks: Data<'vm>,
        instance: Gc<Instance>,
    ) -> Result<(), Failure> {
        let count = instance.table().fields.len() as u32;
        let words = [count, self.declared_type(scope, instance.descriptor())?];
        self.open(scope, tasks, Cell::parent(tag::INSTANCE, 0, &words))?;
        (0..count)
            .rev()
            .try_for_each(|number| scope.push_member(tasks, Value::from_raw(instance.at(number))))
    }

    /// The type's number. It is written if it is new, after any of its ancestors that are.
    fn declared_type(&mut self, scope: &mut Scope, descriptor: Descriptor) -> Result<u32, Failure> {
        let bits = |descriptor: Descriptor| heap::Value::from(descriptor).bits();
        let (mut unwritten, mut number) = (Vec::new(), NONE);
        for ancestor in descriptor.lineage() {
            if let Some(known) = self.written.get(bits(ancestor)) {
                number = known;
                break;
            }
            push(&mut unwritten, ancestor)?;
        }
        for descriptor in unwritten.into_iter().rev() {
            // Even a generative type can then be found again, if it is unpacked in this run.
            scope.vm.heap.register(descriptor)?;
            let fields = &descriptor.table().reference().fields;
            scope.charge(fields.len() * 16);
            let (name, uid) =
                (self.symbol(scope, descriptor.name())?, self.symbol(scope, descriptor.uid())?);
            let words = [fields.len() as u32, number, name, uid];
            let mut cell = Cell::parent(tag::TYPE, descriptor.flags().into(), &words);
            cell.set_span(1 + fields.len());
            push(&mut self.types, cell)?;
            for field in fields {
                let flags = (u16::from(field.is_mutable) * flag::FIELD_MUTABLE)
                    | (u16::from(field.is_private()) * flag::FIELD_PRIVATE);
                let words = [self.symbol(scope, field.name)?, field.kind as u32];
                push(&mut self.types, Cell::new(tag::FIELD, flags, &words))?;
            }
            number = self.written.insert(bits(descriptor), self.type_count)?;
            self.type_count += 1;
        }
        Ok(number)
    }
}

fn append(scope: &mut Scope, section: &mut Vec<u8>, bytes: &[u8]) -> Result<(), Failure> {
    scope.charge(bytes.len() / 16);
    scope.check_room(bytes.len())?;
    section.try_reserve(bytes.len())?;
    section.extend_from_slice(bytes);
    Ok(())
}

#[cold]
fn refusal(value: Value) -> Failure {
    let name = match value.0.as_object().map(|object| object.any()) {
        Some(heap::Any::Closure(closure)) => &closure.function.reference().code.name,
        Some(heap::Any::Native(native)) => crate::vm::api::definition_of(native).name(),
        Some(heap::Any::Fiber(_)) => return Failure::new("Cannot pack a fiber (Fib)"),
        _ => {
            return Failure::joined(&[
                b"Cannot pack a value of type ",
                value.base_type().as_bytes(),
            ]);
        }
    };
    Failure::joined(&[b"Cannot pack the closure `", name.as_bytes(), b"` (Cls)"])
}
