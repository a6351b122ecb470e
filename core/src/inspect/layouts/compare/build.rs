//! Builds the six layouts. When more records are wanted than there are, the first ones come again.
//!
//! Only the records themselves are compared. So a value that is an object is replaced by a short
//! Str with its name, which costs every layout just the slot or the cell that holds it.

use super::picture::{self, part};
use super::sample::Sample;
use crate::heap::{self, Declaration, Field, Gc, Header, SMALL_INDEX, compare_keys};
use crate::inspect::data::ComparedLayout;
use crate::inspect::layouts::cells::Packed;
use crate::inspect::names::Names;
use crate::modules::cells::Packer;
use crate::modules::cells::format::{CELL, SHORT_STR};
use crate::{Failure, Index, Record, Scope, Value};

pub struct Builder<'all, 'vm> {
    scope: &'all mut Scope<'vm>,
    names: &'all Names,
    sample: &'all Sample,
    counts: &'all [u32],
    /// By column.
    keys: Vec<Value<'vm>>,
    /// The first layout, from which the others are made.
    records: Vec<Record<'vm>>,
}

/// A record in some layout, and its bytes.
type Made = Result<(heap::Value, usize), Failure>;

fn bytes_of(value: impl Into<heap::Value>) -> usize {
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

    pub fn all(mut self) -> Result<Vec<ComparedLayout>, Failure> {
        Ok(vec![
            self.shared()?,
            self.private()?,
            self.locked()?,
            self.declared()?,
            self.sorted()?,
            self.cells()?,
        ])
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
    fn measure(
        &mut self,
        once: usize,
        make: &mut dyn FnMut(&mut Self, Record<'vm>) -> Made,
    ) -> Result<(Gc<Header>, Vec<usize>), Failure> {
        let (mut first, mut total, mut totals) = (None, once, Vec::new());
        for number in 0..self.records.len() {
            let (made, bytes) = make(self, self.records[number])?;
            (first, total) = (first.or(made.as_object()), total + bytes);
            if self.counts.contains(&(number as u32 + 1)) {
                totals.push(total);
            }
        }
        Ok((first.ok_or_else(|| Failure::new("No record"))?, totals))
    }

    /// For each field that is shown, what `search` counts for its key.
    fn searches(&self, search: &dyn Fn(heap::Value) -> usize) -> Vec<usize> {
        self.sample.shown().map(|number| search(self.keys[number].0)).collect()
    }

    /// A key in the run takes no probe.
    fn probes(&self, index: Gc<heap::Index>) -> Vec<usize> {
        self.searches(&|key| match key.as_int().and_then(|number| index.slot_in_run(number)) {
            Some(_) => 0,
            None => index.map().probe(key).positions.len(),
        })
    }

    /// A layout whose records are `first` and its like, on an index that they may share.
    fn on_index(
        &self,
        (first, bytes): (Gc<Header>, Vec<usize>),
        is_shared: bool,
    ) -> ComparedLayout {
        let index = first.to_value().as_record().map_or(self.records[0].0.index(), |it| it.index());
        let mut parts = vec![picture::index(self.names, index, is_shared)];
        parts.extend(picture::object(self.names, first));
        ComparedLayout { bytes, steps: self.probes(index), parts }
    }

    fn shared(&mut self) -> Result<ComparedLayout, Failure> {
        let index = self.records[0].0.index();
        let measured = self.measure(bytes_of(index), &mut |_, record| {
            // A record that would be mostly empty slots has left for an index of its own.
            let own = Some(record.0.index()).filter(|&own| own != index).map_or(0, bytes_of);
            Ok((record.0.into(), bytes_of(record.0) + own))
        })?;
        Ok(self.on_index(measured, true))
    }

    fn private(&mut self) -> Result<ComparedLayout, Failure> {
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

    fn locked(&mut self) -> Result<ComparedLayout, Failure> {
        let index = self.records[0].0.index();
        let measured = self.measure(bytes_of(index), &mut |this, record| {
            let own = Some(record.0.index()).filter(|&own| own != index).map_or(0, bytes_of);
            let locked = this.scope.vm.heap.lock(record.0)?;
            Ok((locked.into(), bytes_of(locked) + own))
        })?;
        Ok(self.on_index(measured, true))
    }

    /// The widest fields go first, which leaves the least padding. An absent one holds `nil`.
    fn declared(&mut self) -> Result<ComparedLayout, Failure> {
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
        let mut layout = self.on_index(measured, true);
        layout.parts.insert(0, part("descriptor", once, true, Vec::new()));
        Ok(layout)
    }

    /// Each record is one array: its keys in key order, and then its values.
    fn sorted(&mut self) -> Result<ComparedLayout, Failure> {
        let (first, bytes) = self.measure(0, &mut |this, record| {
            let fields = record.0.fields()?;
            let item =
                |at: usize| fields.get(at).map_or_else(|| fields[at - fields.len()].1, |it| it.0);
            let list = this.scope.vm.heap.new_list(fields.len() * 2, item)?;
            Ok((list.into(), bytes_of(list)))
        })?;
        let items = first.to_value().get::<heap::List>().map_or(&[][..], |list| list.values());
        let keys = &items[..items.len() / 2];
        let steps = self.searches(&|key| {
            let (mut low, mut high, mut steps) = (0, keys.len(), 1);
            // Keys that are objects tie in the order, so among them the search goes one by one.
            while low < high && keys[(low + high) / 2].get() != key {
                match compare_keys(keys[(low + high) / 2].get(), key) {
                    std::cmp::Ordering::Less => low = (low + high) / 2 + 1,
                    std::cmp::Ordering::Greater => high = (low + high) / 2,
                    _ => {
                        return steps
                            + keys[low..high].iter().take_while(|it| it.get() != key).count();
                    }
                }
                steps += 1;
            }
            steps
        });
        Ok(ComparedLayout { bytes, steps, parts: picture::object(self.names, first) })
    }

    /// The records are packed together, as the run of one more.
    fn cells(&mut self) -> Result<ComparedLayout, Failure> {
        let (run, tasks) = (self.scope.record()?, self.scope.data("tasks", ())?);
        let mut layout = ComparedLayout { bytes: vec![], steps: vec![], parts: vec![] };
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
            if let Some(packed) = Packed::of(text.bytes()).filter(|_| number == 0) {
                let head = bytes_of(text.0) - (packed.count() - 2) * CELL;
                layout.parts = picture::cells(&packed, head);
            }
        }
        // A reader goes along the keys to the one that it wants, and then past as many values.
        let (fields, run) = (self.records[0].0.fields()?, self.records[0].run().count());
        layout.steps = self.searches(&|key| {
            let in_run =
                |key: heap::Value| key.as_int().map(|it| it as usize).filter(|&it| it < run);
            let listed = fields.iter().filter(|field| in_run(field.0).is_none());
            let before = listed.take_while(|field| field.0 != key).count();
            in_run(key).map_or(before + 1 + run + before + 1, |position| position + 1)
        });
        Ok(layout)
    }
}
