//! Builds the layouts. When more records are wanted than there are, the first ones come again.
//!
//! Only the records themselves are compared. So a value that is an object is replaced by a short
//! Str with its name, which costs every layout just the slot or the cell that holds it.

use super::picture::{self, part};
use super::reading::{self, PackedKey};
use super::sample::Sample;
use crate::heap::{self, Declaration, Field, FieldCache, Gc, List, SMALL_INDEX};
use crate::inspect::data::ComparedLayout;
use crate::inspect::layouts::cells::Packed;
use crate::inspect::names::Names;
use crate::modules::cells::Packer;
use crate::modules::cells::format::{CELL, SHORT_STR, tag};
use crate::{Failure, Index, Record, Scope, Value};

/// Among the packed cells: the run that holds the records has two, and then come the first record's.
const FIRST_RECORD: usize = 2;
const FIRST_KEY: usize = 4;

pub struct Builder<'all, 'vm> {
    scope: &'all mut Scope<'vm>,
    pub(super) names: &'all Names,
    pub(super) sample: &'all Sample,
    counts: &'all [u32],
    /// By column.
    pub(super) keys: Vec<Value<'vm>>,
    /// The first layout, from which the others are made.
    records: Vec<Record<'vm>>,
}

pub struct Built {
    pub layout: ComparedLayout,
    pub read_all: ReadAll,
}

/// Reads one key in every record, and adds up the Ints that it finds. It holds values of the scope
/// that built it, and must not outlive that.
type ReadAll = Box<dyn FnMut(heap::Value) -> i64>;

/// A record in some layout, and its bytes.
type Made<T> = Result<(T, usize), Failure>;

pub fn each_of<T: Copy + 'static>(
    records: Vec<T>,
    mut read: impl FnMut(T, heap::Value) -> heap::Value + 'static,
) -> ReadAll {
    Box::new(move |key| {
        records.iter().map(|&record| i64::from(read(record, key).as_int().unwrap_or(0))).sum()
    })
}

pub fn item(list: Gc<List>, position: usize) -> heap::Value {
    list.values()[position].get()
}

pub fn bytes_of(value: impl Into<heap::Value>) -> usize {
    Value::from_raw(value.into()).size()
}

impl<'all, 'vm> Builder<'all, 'vm> {
    pub fn new(
        scope: &'all mut Scope<'vm>,
        names: &'all Names,
        sample: &'all Sample,
        counts: &'all [u32],
    ) -> Result<Self, Failure> {
        let mut builder = Builder { scope, names, sample, counts, keys: vec![], records: vec![] };
        for column in &sample.columns {
            let key = match column.key.get::<heap::Symbol>() {
                Some(symbol) => builder.scope.sym(symbol.bytes())?.into(),
                None => builder.stand_in(column.key)?,
            };
            builder.keys.push(key);
        }
        let index = builder.index_of(&builder.keys.clone())?;
        for source in sample.records.iter().cycle().take(counts[counts.len() - 1] as usize) {
            let record = builder.scope.record_on(index, &[])?;
            for (number, column) in sample.columns.iter().enumerate() {
                let value = builder.stand_in(source.at(column.slot))?;
                builder.scope.define(record, builder.keys[number], value)?;
            }
            builder.records.push(record);
        }
        Ok(builder)
    }

    pub fn all(&mut self) -> Result<Vec<Built>, Failure> {
        Ok(vec![
            self.shared()?,
            self.private()?,
            self.locked()?,
            self.declared()?,
            self.sorted()?,
            self.cells()?,
            self.hidden_classes()?,
            self.balanced_tree()?,
        ])
    }

    pub(super) fn list(&mut self, items: &[heap::Value]) -> Result<Gc<List>, Failure> {
        Ok(self.scope.vm.heap.new_list(items.len(), |at| items[at])?)
    }

    fn stand_in(&mut self, value: heap::Value) -> Result<Value<'vm>, Failure> {
        if value.as_object().is_none() {
            return Ok(Value::from_raw(value));
        }
        let mut text = self.names.text(value);
        if text.len() > SHORT_STR {
            text.truncate(text.floor_char_boundary(SHORT_STR - '…'.len_utf8()));
            text.push('…');
        }
        Ok(self.scope.str(text)?.into())
    }

    /// An index such as a constructor with these keys has.
    fn index_of(&mut self, keys: &[Value<'vm>]) -> Result<Index<'vm>, Failure> {
        self.scope.index(&keys[..keys.len().min(SMALL_INDEX as usize)])
    }

    /// Makes each record anew, and adds up the bytes.
    pub(super) fn measure<T>(
        &mut self,
        once: usize,
        make: &mut dyn FnMut(&mut Self, Record<'vm>) -> Made<T>,
    ) -> Result<(Vec<T>, Vec<usize>), Failure> {
        let (mut all, mut total, mut totals) = (Vec::new(), once, Vec::new());
        for number in 0..self.records.len() {
            let (made, bytes) = make(self, self.records[number])?;
            all.push(made);
            total += bytes;
            if self.counts.contains(&(number as u32 + 1)) {
                totals.push(total);
            }
        }
        Ok((all, totals))
    }

    /// For each field that is shown, what `search` counts for its key.
    pub(super) fn searches(&self, search: &dyn Fn(heap::Value) -> usize) -> Vec<usize> {
        self.sample.shown().map(|number| search(self.keys[number].0)).collect()
    }

    /// A key in the run takes no probe.
    fn probes(&self, index: Gc<heap::Index>) -> Vec<usize> {
        self.searches(&|key| match key.as_int().and_then(|number| index.slot_in_run(number)) {
            Some(_) => 0,
            None => index.map().probe(key).positions.len(),
        })
    }

    /// A layout of records on an index that they may share.
    fn on_index(&self, (records, bytes): (Vec<heap::Value>, Vec<usize>), is_shared: bool) -> Built {
        let index = records[0].as_record().map_or(self.records[0].0.index(), |it| it.index());
        let mut parts = vec![picture::index(self.names, index, is_shared)];
        parts.extend(records[0].as_object().iter().flat_map(|&it| picture::object(self.names, it)));
        let steps = self.probes(index);
        let mut cache = FieldCache(0);
        Built {
            layout: ComparedLayout { bytes, steps, parts, ..ComparedLayout::EMPTY },
            read_all: each_of(records, move |record, key| {
                reading::on_index(record, key, &mut cache)
            }),
        }
    }

    fn shared(&mut self) -> Result<Built, Failure> {
        let index = self.records[0].0.index();
        let measured = self.measure(bytes_of(index), &mut |_, record| {
            // A record that would be mostly empty slots has left for an index of its own.
            let own = Some(record.0.index()).filter(|&own| own != index).map_or(0, bytes_of);
            Ok((record.0.into(), bytes_of(record.0) + own))
        })?;
        Ok(self.on_index(measured, true))
    }

    fn private(&mut self) -> Result<Built, Failure> {
        let measured = self.measure(0, &mut |this, source| {
            let mut keys = this.keys.clone();
            keys.retain(|&key| !source.get(key).is_udf());
            let index = this.index_of(&keys)?;
            let record = this.scope.record_on(index, &[])?;
            keys.iter().try_for_each(|&key| this.scope.define(record, key, source.get(key)))?;
            Ok((record.0.into(), bytes_of(record.0) + bytes_of(record.0.index())))
        })?;
        Ok(self.on_index(measured, false))
    }

    fn locked(&mut self) -> Result<Built, Failure> {
        let index = self.records[0].0.index();
        let measured = self.measure(bytes_of(index), &mut |this, record| {
            let own = Some(record.0.index()).filter(|&own| own != index).map_or(0, bytes_of);
            let locked = this.scope.vm.heap.lock(record.0)?;
            Ok((locked.into(), bytes_of(locked) + own))
        })?;
        Ok(self.on_index(measured, true))
    }

    /// The widest fields go first, which leaves the least padding. An absent one holds `nil`.
    fn declared(&mut self) -> Result<Built, Failure> {
        let mut fields = Vec::new();
        for bytes in [8, 4, 2, 1] {
            for (column, &key) in self.sample.columns.iter().zip(&self.keys) {
                let kind = self.sample.kind(column);
                if kind.bytes() == bytes {
                    let name = key.0.get().map_or_else(|| self.scope.vm.heap.symbol(b"key"), Ok)?;
                    fields.push(Field { key: key.0, kind, is_mutable: true, ..Field::named(name) });
                }
            }
        }
        let name = self.scope.sym("Compared")?.0;
        let declaration =
            Declaration { name, uid: None, parent: None, fields, flags: 0, meta: None };
        let descriptor = self.scope.vm.heap.declare(&declaration)?;
        let table = descriptor.table();
        let entries = table.listing.as_record().into_iter().flat_map(|listing| listing.run());
        let owned = [descriptor.into(), table.into(), table.listing].into_iter().chain(entries);
        let once: usize = owned.map(bytes_of).sum();
        let measured = self.measure(once + bytes_of(table.index), &mut |this, record| {
            let instance = this.scope.vm.heap.new_instance(descriptor)?;
            for (number, field) in table.fields.iter().enumerate() {
                let value = Some(record.0.get(field.key)).filter(|value| !value.is_udf());
                instance.initialize(number, value.unwrap_or(heap::Value::NIL));
            }
            Ok((instance.into(), bytes_of(instance)))
        })?;
        let mut built = self.on_index(measured, true);
        built.layout.parts.insert(0, part("descriptor", once, true, Vec::new()));
        Ok(built)
    }

    /// Each record is one array: its keys in key order, and then its values.
    fn sorted(&mut self) -> Result<Built, Failure> {
        let (lists, bytes) = self.measure(0, &mut |this, record| {
            let fields = record.0.fields()?;
            let item =
                |at: usize| fields.get(at).map_or_else(|| fields[at - fields.len()].1, |it| it.0);
            let list = this.scope.vm.heap.new_list(fields.len() * 2, item)?;
            Ok((list, bytes_of(list)))
        })?;
        let steps = self.searches(&|key| {
            let mut compared = 0;
            reading::in_sorted(lists[0], key, &mut compared);
            compared
        });
        let parts = picture::object(self.names, lists[0].header());
        Ok(Built {
            layout: ComparedLayout { bytes, steps, parts, ..ComparedLayout::EMPTY },
            read_all: each_of(lists, |list, key| reading::in_sorted(list, key, &mut 0)),
        })
    }

    /// The records are packed together, as the run of one more.
    fn cells(&mut self) -> Result<Built, Failure> {
        let (run, tasks) = (self.scope.record()?, self.scope.data("tasks", ())?);
        let mut layout = ComparedLayout::EMPTY;
        let mut all = Vec::new();
        for (number, &record) in (0..).zip(&self.records) {
            self.scope.define(run, number, record)?;
            if !self.counts.contains(&(number as u32 + 1)) {
                continue;
            }
            self.scope.push_member(tasks, run)?;
            let mut packer = Packer::default();
            let text = loop {
                if let Some(packed) = packer.advance(self.scope, tasks)? {
                    break self.scope.str(packed)?;
                }
            };
            layout.bytes.push(bytes_of(text.0));
            all = text.bytes().to_vec();
            if let Some(packed) = Packed::of(text.bytes()).filter(|_| number == 0) {
                let head = bytes_of(text.0) - (packed.count() - 2) * CELL;
                layout.parts = picture::cells(&packed, head);
            }
        }
        // A reader goes along the keys to the one that it wants, and then past as many values.
        let (fields, run) = (self.records[0].0.fields()?, self.records[0].run().count());
        let packed_key = move |key: heap::Value| {
            let number = key.as_int().and_then(|number| usize::try_from(number).ok());
            let is_listed = |key: heap::Value| key.as_int().is_none_or(|it| it as usize >= run);
            let mut listed = fields.iter().filter(|field| is_listed(field.0));
            let cell = listed.position(|field| field.0 == key).map(|at| FIRST_KEY + at);
            PackedKey { number, cell }
        };
        layout.steps = self.searches(&|key| match packed_key(key) {
            PackedKey { cell: Some(cell), .. } => 2 * (cell - FIRST_KEY + 1) + run,
            PackedKey { number, .. } => number.unwrap_or(0) + 1,
        });
        let read_all = Box::new(move |key| {
            let Some(packed) = Packed::of(&all) else { return 0 };
            let (key, mut record, mut sum) = (packed_key(key), FIRST_RECORD, 0);
            while record < packed.count() {
                let value = reading::in_cells(&packed, record, key).map(|it| packed.cell(it));
                let number = value.filter(|cell| cell.tag() == tag::INT);
                sum += number.map_or(0, |cell| i64::from(cell.word(0) as i32));
                record += packed.cell(record).span();
            }
            sum
        });
        Ok(Built { layout, read_all })
    }
}
