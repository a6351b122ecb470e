//! The heap for the `ten` command: a screenful of text, or all of it as data.

use std::fmt::Write;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::data::{
    Binding, CallFrame, HeapObject, IndexBody, ObjectBody, Paged, RecordBody, SeparationReason,
};
use super::{GraphQuery, Inspector, Window};
use crate::heap::{Gc, Header};

/// The version of the JSON form. Fields may be added under it, but none changed or removed.
const VERSION: u32 = 1;
const TEXT_OBJECTS: u32 = 200;
const TEXT_ROWS: u32 = 64;

/// Describes each object only as it is written, so that a huge heap is not held twice.
struct Objects<'vm>(&'vm Inspector<'vm>, Vec<(Gc<Header>, Window)>);

struct Dump<'vm>(Inspector<'vm>);

fn query(budget: u32, rows: u32) -> GraphQuery {
    GraphQuery { budget, rows, closures: true, prelude: false, unfold: Vec::new() }
}

impl Serialize for Objects<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.describe_all(&self.1))
    }
}

impl Serialize for Dump<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Dump(inspector) = self;
        let (frames, folded_frames) = inspector.call_frames(inspector.vm.fiber, Window::ALL);
        let (memory, objects) = (inspector.memory(0), inspector.choose(&query(u32::MAX, u32::MAX)));
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("version", &VERSION)?;
        map.serialize_entry("bytes", &memory.bytes)?;
        map.serialize_entry("kinds", &memory.kinds)?;
        map.serialize_entry("contamination", &memory.contamination)?;
        map.serialize_entry("frames", &frames)?;
        map.serialize_entry("foldedFrames", &folded_frames)?;
        map.serialize_entry("globals", &inspector.global_bindings(false, Window::ALL))?;
        map.serialize_entry("objects", &Objects(inspector, objects))?;
        map.end()
    }
}

impl<'vm> Inspector<'vm> {
    /// Every object that the variables lead to, with nothing cut short.
    pub fn dump(mut self) -> impl Serialize + 'vm {
        self.names.longest_text = usize::MAX;
        Dump(self)
    }

    /// The variables and the nearest objects, for a person to read.
    pub fn to_text(&self) -> String {
        let (graph, memory) = (self.graph(&query(TEXT_OBJECTS, TEXT_ROWS)), self.memory(0));
        let mut page = Printout::default();
        page.frames(0, &graph.frames, graph.folded_frames);
        if graph.globals.total > 0 {
            page.line(0, "globals");
            page.bindings(1, &graph.globals);
        }
        graph.objects.iter().for_each(|object| page.object(object, &graph.objects));
        page.line(0, "");
        if graph.folded_records > 0 {
            let records = counted(graph.folded_records, "more living record");
            page.line(0, &format!("Not shown: {records}."));
        }
        for found in &memory.contamination {
            let (name, wasted, saved) =
                (&found.index.name, found.wasted_bytes, found.sep_saves_bytes);
            let advice = match saved {
                1.. => format!("sep would save {saved}"),
                _ => "too few yet for sep to pay".into(),
            };
            page.line(0, &format!("Contaminated: {name} wastes {wasted} bytes; {advice}."));
            for key in &found.keys.items {
                let (place, records) = (&key.added_at, found.index.records);
                let users = format!("defined by {} of {records} records", key.records);
                page.line(
                    1,
                    &format!("{} added at {}:{}, {users}", key.key, place.file, place.line),
                );
            }
        }
        let (bytes, objects) = (memory.bytes, memory.objects);
        page.line(
            0,
            &format!(
                "The heap has {bytes} bytes in {objects} objects, with the prelude and garbage."
            ),
        );
        page.0
    }
}

/// `1 record`, `2 records`.
pub fn counted(count: impl Into<u64>, noun: &str) -> String {
    let count = count.into();
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

#[derive(Default)]
struct Printout(String);

impl Printout {
    fn line(&mut self, indent: usize, text: &str) {
        self.0.extend(std::iter::repeat_n("  ", indent));
        // A program's texts must not break a line, or command the terminal.
        for character in text.chars() {
            let _ = match character.is_control() {
                true => write!(self.0, "{}", character.escape_default()),
                false => self.0.write_char(character),
            };
        }
        self.0.push('\n');
    }

    fn rows<T>(&mut self, indent: usize, rows: &Paged<T>, show: impl Fn(usize, &T) -> String) {
        rows.items.iter().enumerate().for_each(|(at, row)| self.line(indent, &show(at, row)));
        let left = rows.total as usize - rows.items.len();
        if left > 0 {
            self.line(indent, &format!("... and {left} more"));
        }
    }

    fn bindings(&mut self, indent: usize, rows: &Paged<Binding>) {
        self.rows(indent, rows, |_, row| format!("{}: {}", row.name, row.value.text));
    }

    fn frames(&mut self, indent: usize, frames: &[CallFrame], folded: u32) {
        for (number, frame) in frames.iter().enumerate() {
            if number > 0 && frame.depth > frames[number - 1].depth + 1 {
                self.line(indent, &format!("... {}", counted(folded, "more call")));
            }
            self.line(indent, &format!("variables of {}", frame.name));
            self.bindings(indent + 1, &frame.variables);
        }
    }

    fn object(&mut self, object: &HeapObject, all: &[HeapObject]) {
        let place = object.place.as_ref().map(|it| format!(" from {}:{}", it.file, it.line));
        let (name, place, bytes) = (&object.name, place.unwrap_or_default(), object.bytes);
        self.line(0, "");
        match &object.body {
            ObjectBody::Record(RecordBody { index, will_separate, slots, .. }) => {
                let index = all.iter().find(|other| other.id == *index).map_or("", |it| &it.name);
                let mark = if *will_separate { ", marked by sep" } else { "" };
                self.line(0, &format!("{name} on {index}, {bytes} bytes{mark}"));
                self.rows(1, slots, |at, slot| {
                    let key = slot.key.as_ref().map_or(String::new(), |key| format!("{key}: "));
                    format!("[{at}] {key}{}", slot.value.as_ref().map_or("(wasted)", |it| &it.text))
                });
            }
            ObjectBody::Index(IndexBody { summary, slots }) => {
                let reason = summary.separation.map_or("", |reason| match reason {
                    SeparationReason::Marked => ", separated by sep",
                    SeparationReason::MostlyEmpty => ", separated as its record was mostly empty",
                    SeparationReason::DenseInts => ", separated to make a run of Int keys",
                });
                let records = counted(summary.records, "record");
                self.line(0, &format!("{name}{place}, {bytes} bytes, {records}{reason}"));
                self.rows(1, slots, |at, slot| {
                    format!("[{at}] {} refs {}", slot.key.as_deref().unwrap_or("(free)"), slot.refs)
                });
            }
            ObjectBody::Closure(body) => {
                self.line(0, &format!("{name}{place}, {bytes} bytes"));
                self.bindings(1, &body.captures);
            }
            ObjectBody::Fiber(body) => {
                self.line(0, &format!("{name}, {}, {bytes} bytes", body.state));
                body.rows
                    .iter()
                    .for_each(|it| self.line(1, &format!("{}: {}", it.name, it.value.text)));
                self.frames(1, &body.frames, body.folded_frames);
            }
            ObjectBody::Other(body) => {
                self.line(0, &format!("{name}, {bytes} bytes"));
                self.bindings(1, &body.rows);
            }
        }
    }
}
