//! A replay's changes of layout: at which steps they come, and on request what they were.

use std::cell::RefMut;

use crate::Vm;
use crate::heap::{Event, Gc, Heap, Index, Separation, Value};
use crate::inspect::Journal;
use crate::inspect::data::{Change, EventCount, EventKind, EventMark};
use crate::inspect::dump::counted;
use crate::inspect::names::{Counts, Names};

use super::story::code;

/// At this many marks, they are thinned out.
const MOST_MARKS: usize = 1024;
const MOST_ACCOUNTS: usize = 32;
const EVENT_KINDS: usize = EventKind::ALL.len();

pub struct EventLog {
    built_in: Counts,
    counts: [Option<EventCount>; EVENT_KINDS],
    marks: Vec<EventMark>,
    /// Marks of one kind are more than this many steps apart.
    spacing: u64,
    last_marks: [u64; EVENT_KINDS],
    /// The first events since [`listen`](EventLog::listen).
    accounts: Option<Vec<(Option<Change>, String)>>,
    last_was_growth: bool,
}

/// The tables that natives keep for themselves are not worth a pause.
fn is_of_program(index: Gc<Index>) -> bool {
    index.birthplace.site.is_some() || index.birthplace.separation.is_some()
}

fn kind_of(event: Event) -> Option<EventKind> {
    let (kind, index) = match event {
        Event::KeyAdded { index, .. } => (EventKind::KeyAdded, index),
        Event::SlotRecycled { index, .. } => (EventKind::SlotRecycled, index),
        Event::MapGrown { index, .. } => (EventKind::MapGrown, index),
        Event::RecordGrown { record, .. } => (EventKind::RecordGrown, record.index()),
        Event::Separated { record, .. } => (EventKind::Separation, record.index()),
        Event::Collected { .. } => return Some(EventKind::Collection),
        Event::Grew => return None,
    };
    is_of_program(index).then_some(kind)
}

/// What to highlight, and what to say.
fn account(event: Event, names: &Names) -> (Option<Change>, String) {
    let name = |object: Value| names.text(object);
    let key = |key: Value| code(names.key(key).as_bytes(), 48);
    let (object, slot, text) = match event {
        Event::KeyAdded { index, slot, key: added } => {
            let (added, name) = (key(added), name(index.into()));
            let text = match index.birthplace.separation.is_some() || index.is_large() {
                true => format!("{added} took slot {slot} of {name}."),
                false => format!(
                    "{added} took slot {slot} of the shared {name}; new records will have room for it."
                ),
            };
            (index.header(), Some(slot), text)
        }
        Event::SlotRecycled { index, slot, old_key, key: added } => {
            let old = if old_key.is_udf() { "its old key".into() } else { key(old_key) };
            let (added, name) = (key(added), name(index.into()));
            let text =
                format!("{added} recycled slot {slot} of {name}, as no record had {old} any more.");
            (index.header(), Some(slot), text)
        }
        Event::MapGrown { index, from, to } => {
            let text = format!("The map of {} grew from {from} cells to {to}.", name(index.into()));
            (index.header(), None, text)
        }
        Event::RecordGrown { record, from, to } => {
            let (name, from) = (name(record.into()), counted(from, "slot"));
            (record.header(), None, format!("The value array of {name} grew from {from} to {to}."))
        }
        Event::Separated { record, from, reason } => {
            let why = match reason {
                Separation::Marked => "Marked by `sep`",
                Separation::MostlyEmpty => "Rather than be mostly empty slots",
                Separation::DenseInts => "To make a run of its Int keys",
            };
            let [record_name, old, new] =
                [record.into(), from.into(), record.index().into()].map(name);
            let text =
                format!("{why}, {record_name} left {old} for {new}, which has only its own keys.");
            (record.index().header(), None, text)
        }
        Event::Collected { bytes_before, bytes_after, objects_freed } => {
            let bytes = bytes_before.saturating_sub(bytes_after);
            let objects = counted(objects_freed, "object");
            return (None, format!("A collection freed {objects} and {bytes} bytes."));
        }
        Event::Grew => return (None, String::new()),
    };
    (Some(Change { object: Some(names.id(object)), slot, variable: None, depth: None }), text)
}

impl EventLog {
    pub fn of(vm: &Vm) -> RefMut<'_, EventLog> {
        let journal = Journal::of(vm).expect("a script starts with a journal");
        RefMut::map(journal.borrow_mut(), |it| it.events.as_mut().expect("a replay logs events"))
    }

    pub fn new(built_in: Counts) -> EventLog {
        let (counts, marks, spacing, last_marks, accounts) = Default::default();
        EventLog { built_in, counts, marks, spacing, last_marks, accounts, last_was_growth: false }
    }

    pub fn take(&mut self, event: Event, heap: &Heap, step: u64) {
        let Some(kind) = kind_of(event) else { return };
        let first = EventCount { kind, count: 0, first_step: step, last_step: step };
        let count = self.counts[kind as usize].get_or_insert(first);
        (count.count, count.last_step) = (count.count + 1, step);

        self.mark(EventMark { step, kind });
        if self.marks.len() >= MOST_MARKS {
            self.spacing = step / (MOST_MARKS / 2 / EVENT_KINDS) as u64;
            self.last_marks = Default::default();
            std::mem::take(&mut self.marks).into_iter().for_each(|mark| self.mark(mark));
        }
        if let Some(accounts) = self.accounts.as_mut().filter(|it| it.len() < MOST_ACCOUNTS) {
            // A record grows before it takes a new key, but the key is the reason, so it is told first.
            let is_reason = self.last_was_growth
                && matches!(kind, EventKind::KeyAdded | EventKind::SlotRecycled);
            let position = accounts.len().saturating_sub(is_reason.into());
            accounts.insert(position, account(event, &Names::without_twins(heap, self.built_in)));
            self.last_was_growth = kind == EventKind::RecordGrown;
        }
    }

    fn mark(&mut self, mark: EventMark) {
        let last = &mut self.last_marks[mark.kind as usize];
        if *last == 0 || mark.step > *last + self.spacing {
            *last = mark.step;
            self.marks.push(mark);
        }
    }

    /// The step at which the last event of these kinds was first seen, or 0.
    pub fn latest(&self, kinds: &[EventKind]) -> u64 {
        let counts = kinds.iter().filter_map(|&kind| self.counts[kind as usize]);
        counts.map(|count| count.last_step).max().unwrap_or(0)
    }

    pub fn overview(&self) -> (Vec<EventMark>, Vec<EventCount>) {
        (self.marks.clone(), self.counts.into_iter().flatten().collect())
    }

    /// Starts keeping accounts of events afresh.
    pub fn listen(&mut self) {
        self.accounts = Some(Vec::new());
    }

    pub fn accounts(&self) -> &[(Option<Change>, String)] {
        self.accounts.as_deref().unwrap_or_default()
    }
}
