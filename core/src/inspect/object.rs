//! Describes one object.

use super::census::fields_of;
use super::data::{
    Binding, ClosureBody, FiberBody, HeapObject, ObjectBody, ObjectId, OtherBody, Paged,
    RecordBody, RecordSlot,
};
use super::index::SlotCounts;
use super::layouts::as_row_of_slots;
use super::{Inspector, Window};
use crate::bytecode::Site;
use crate::heap::{
    Any, AnyRecord, Fiber, FiberState, Gc, Header, Instance, Next, Record, Stored, Value,
};

/// What one of an object's values is called.
#[derive(Clone, Copy)]
pub enum Label {
    Name(&'static str),
    /// Followed by the row's position.
    Numbered(&'static str),
}

/// The values of an object that is neither a record nor an index.
pub fn rows_of(object: Any) -> Vec<(Label, Value)> {
    fn numbered(name: &'static str, values: impl Iterator<Item = Value>) -> Vec<(Label, Value)> {
        values.map(|value| (Label::Numbered(name), value)).collect()
    }
    match object {
        Any::Record(_) | Any::Locked(_) | Any::Instance(_) => Vec::new(),
        Any::Index(_) | Any::Symbol(_) | Any::Str(_) => Vec::new(),
        Any::FieldTable(table) => {
            vec![
                (Label::Name("listing"), table.listing),
                (Label::Name("protocol"), table.protocol.get()),
                (Label::Name("writer"), table.writer.get()),
            ]
        }
        Any::Closure(closure) => numbered("capture", closure.values().iter().map(Stored::get)),
        Any::Native(native) => numbered("state", native.values().iter().map(Stored::get)),
        Any::List(list) => numbered("item", list.values().iter().map(Stored::get)),
        Any::Function(function) => numbered("constant", function.constants.iter().copied()),
        Any::Data(data) => numbered("member", data.members.borrow().iter().copied()),
        Any::Variable(cell) => vec![(Label::Name("value"), cell.value.get())],
        Any::Fiber(fiber) => {
            let stack = fiber.stack.borrow();
            let entry = stack.live_values().first().filter(|_| stack.next == Next::Start);
            let entry = entry.copied().unwrap_or(Value::UDF);
            let rows = [("tag", fiber.tag), ("entry", entry), ("error", fiber.error.get())];
            let defined = rows.into_iter().filter(|(_, value)| !value.is_udf());
            defined.map(|(name, value)| (Label::Name(name), value)).collect()
        }
    }
}

impl Inspector<'_> {
    pub fn object(&self, id: ObjectId, rows: Window) -> Option<HeapObject> {
        self.describe_all(&[(self.find(id)?, rows)]).next()
    }

    /// One walk of the heap counts the `refs` of all the indexes among `objects`.
    pub(super) fn describe_all(
        &self,
        objects: &[(Gc<Header>, Window)],
    ) -> impl Iterator<Item = HeapObject> {
        let indexes = objects.iter().filter_map(|&(it, rows)| Some((it.to_value().get()?, rows)));
        let counts = self.count_slots(&indexes.collect::<Vec<_>>());
        objects.iter().map(move |&(object, rows)| self.describe(object, rows, &counts))
    }

    fn describe(&self, object: Gc<Header>, rows: Window, counts: &SlotCounts) -> HeapObject {
        let mut name = self.names.name(object);
        let (site, body): (Option<&Site>, _) = match (as_row_of_slots(object), object.any()) {
            (Some(record), _) => {
                let site = record.index().reference().birthplace.site.as_deref();
                (site, ObjectBody::Record(self.record_body(record, rows)))
            }
            (_, Any::Index(index)) => {
                let body = self.index_body(index, rows, counts);
                name.clone_from(&body.summary.name);
                (index.reference().birthplace.site.as_deref(), ObjectBody::Index(body))
            }
            (_, Any::Closure(closure)) => {
                let code = &closure.function.reference().code;
                let captures = rows.page(code.captures.len(), |number| {
                    let name = Site { span: code.captures[number].name, ..code.site.clone() };
                    self.declared(&name, closure.values()[number].get())
                });
                let function = Some(self.names.id(closure.function.header()));
                (Some(&code.site), ObjectBody::Closure(ClosureBody { function, captures }))
            }
            (_, native @ Any::Native(_)) => {
                let captures = self.rows(native, rows);
                (None, ObjectBody::Closure(ClosureBody { function: None, captures }))
            }
            (_, Any::Fiber(fiber)) => (None, ObjectBody::Fiber(self.fiber_body(fiber, rows))),
            (_, other) => (None, ObjectBody::Other(OtherBody { rows: self.rows(other, rows) })),
        };
        HeapObject {
            id: self.names.id(object),
            name,
            bytes: object.any().bytes(),
            is_living: self.census().living.contains(object),
            place: site.map(|site| self.places.of_site(site)),
            body,
        }
    }

    fn record_body(&self, record: AnyRecord, rows: Window) -> RecordBody {
        let index = record.index();
        let slot = |slot: usize| {
            let (key, value) = (index.key_of(slot as u32), record.at(slot as u32));
            RecordSlot {
                key: (!key.is_udf()).then(|| self.names.key(key)),
                value: (!value.is_udf()).then(|| self.names.value(value)),
            }
        };
        let descriptor = Value::from(record).get::<Instance>().map(|it| it.descriptor());
        RecordBody {
            index: self.names.id(index.header()),
            is_locked: matches!(record, AnyRecord::Locked(_)),
            descriptor: descriptor.map(|descriptor| self.names.value(descriptor.into())),
            will_separate: will_separate(record),
            fields: fields_of(record),
            slots: rows.page(record.capacity() as usize, slot),
        }
    }

    fn fiber_body(&self, fiber: Gc<Fiber>, rows: Window) -> FiberBody {
        let state = fiber.state.get();
        let (frames, folded_frames) =
            if state == FiberState::Stopped { self.call_frames(fiber, rows) } else { (vec![], 0) };
        let rows = self.rows(Any::Fiber(fiber), Window::ALL).items;
        FiberBody { state: state.name(), rows, frames, folded_frames }
    }

    fn rows(&self, object: Any, window: Window) -> Paged<Binding> {
        if let Some(rows) = self.layout_rows(object, window) {
            return rows;
        }
        let rows = rows_of(object);
        window.page(rows.len(), |number| match rows[number] {
            (Label::Name(name), value) => self.binding(name, value),
            (Label::Numbered(name), value) => self.binding(&format!("{name} {number}"), value),
        })
    }
}

pub fn will_separate(record: AnyRecord) -> bool {
    Value::from(record).get::<Record>().is_some_and(|record| record.will_separate())
}
