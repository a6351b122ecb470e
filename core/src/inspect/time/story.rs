//! What a step changed, found by comparing what lay near the variables before it and after it.
//!
//! The values of the earlier state may have been collected since. They are compared as bits, and
//! only those that are no objects are ever shown.

use rustc_hash::FxHashMap;

use super::pass::Pass;
use crate::bytecode::{Capture, Code, Opcode, Site, Span, decode};
use crate::heap::{AnyRecord, Closure, Gc, Header, Kind, Stored, Value, Variable};
use crate::inspect::data::{Change, ObjectId};
use crate::inspect::dump::counted;
use crate::inspect::frames::{Frame, for_each_frame, through_cell};
use crate::inspect::garbage::Roll;
use crate::inspect::names::Counts;
use crate::inspect::object::will_separate;
use crate::inspect::{GraphQuery, Inspector};
use crate::picture::{Drawing, Picture};
use crate::vm::witness::Wrap;

/// So many objects are compared, and so many slots in all.
const NEAREST_OBJECTS: u32 = 2000;
const MOST_SLOTS: usize = 1 << 22;
const MOST_CHANGES: usize = 256;
const MOST_SENTENCES: usize = 5;

/// The state that a journey set out from.
pub(super) struct Before {
    /// The step that was next.
    pub site: Option<Site>,
    /// Innermost first.
    calls: Vec<CallCopy>,
    records: FxHashMap<ObjectId, RecordCopy>,
    roll: Roll,
    born: Counts,
    bytes_written: u64,
    drawings: u64,
    /// Is it to be compared with a state at the same step, in which every call is still the same?
    is_within_step: bool,
}

struct CallCopy {
    fiber: ObjectId,
    depth: u32,
    closure: ObjectId,
    name: String,
    /// Has it yet to take its first step?
    is_new: bool,
    variables: Vec<VariableCopy>,
}

struct VariableCopy {
    /// Where its name is written.
    start: u32,
    name: String,
    value: Value,
    /// Its row among the closure's captures, if it is not the call's own.
    capture: Option<u32>,
}

struct RecordCopy {
    index: ObjectId,
    will_separate: bool,
    slots: Vec<Value>,
}

struct Story<'pass> {
    inspector: &'pass Inspector<'pass>,
    changes: Vec<Change>,
    sentences: Vec<String>,
}

/// The start of `text` on one line, between backquotes.
pub fn code(text: &[u8], limit: usize) -> String {
    let start = String::from_utf8_lossy(&text[..text.len().min(4 * limit)]);
    let words = start.split_whitespace().collect::<Vec<_>>().join(" ").replace('`', "'");
    let is_cut = words.chars().count() > limit || text.len() > 4 * limit;
    format!("`{}{}`", words.chars().take(limit).collect::<String>(), if is_cut { "…" } else { "" })
}

/// A literal as code, or an object by its name.
pub fn value_text(inspector: &Inspector, value: Value) -> String {
    let text = inspector.names.text(value);
    match value.as_object().map(|object| object.kind()) {
        None | Some(Kind::Str | Kind::Symbol) => code(text.as_bytes(), 32),
        Some(Kind::Closure | Kind::Native) => "a closure".into(),
        Some(_) => text,
    }
}

fn nearest_records(inspector: &Inspector) -> Vec<(Gc<Header>, AnyRecord)> {
    let (budget, rows, unfold) = (NEAREST_OBJECTS, u32::MAX, Vec::new());
    let chosen =
        inspector.choose(&GraphQuery { budget, rows, closures: true, prelude: false, unfold });
    chosen
        .iter()
        .filter_map(|&(object, _)| Some((object, object.to_value().as_record()?)))
        .collect()
}

fn calls(inspector: &Inspector) -> Vec<CallCopy> {
    let mut calls = Vec::new();
    for_each_frame(inspector.vm, inspector.vm.fiber, &mut |frame| {
        calls.push(CallCopy::of(frame, inspector))
    });
    calls
}

/// The captures that can change.
fn shared_variables(closure: Gc<Closure>) -> Vec<VariableCopy> {
    let code = &closure.function.code;
    let captures = (0..).zip(code.captures.iter().zip(closure.values()));
    let cells = captures.filter(|(_, (_, held))| held.get().get::<Variable>().is_some());
    let copy = |(row, (capture, held)): (u32, (&Capture, &Stored))| VariableCopy {
        capture: Some(row),
        ..VariableCopy::new(code, capture.name, held.get())
    };
    cells.map(copy).collect()
}

impl CallCopy {
    fn of(frame: &Frame, inspector: &Inspector) -> CallCopy {
        let (activation, code) = (frame.activation, frame.activation.code());
        let own =
            frame.variables().into_iter().map(|(name, held)| VariableCopy::new(code, name, held));
        let first_step = decode(&code.units).find(|it| it.opcode == Opcode::Step);
        CallCopy {
            fiber: inspector.names.id(frame.fiber.header()),
            depth: frame.depth,
            closure: inspector.names.id(activation.closure.header()),
            name: match &*code.name {
                "<anon>" => "a closure".into(),
                name => self::code(name.as_bytes(), 48),
            },
            is_new: frame.is_paused
                && first_step.is_some_and(|step| step.end() == activation.position as usize),
            variables: own.chain(shared_variables(activation.closure)).collect(),
        }
    }

    /// Is this the same call as `earlier`, further on?
    fn continues(&self, earlier: &CallCopy) -> bool {
        !self.is_new
            && (self.fiber, self.depth, self.closure)
                == (earlier.fiber, earlier.depth, earlier.closure)
    }
}

impl Before {
    pub fn take(pass: &mut Pass) -> Before {
        pass.events().listen();
        pass.player().recent.clear();
        pass.trail.borrow_mut().first_wrap = None;
        let drawings = pass.player().picture.count();
        let (bytes_written, inspector) = (pass.player().bytes_written, pass.inspector());
        let mut site = None;
        for_each_frame(&pass.vm, pass.vm.fiber, &mut |frame| {
            site.get_or_insert_with(|| frame.site());
        });
        let (mut records, mut room) = (FxHashMap::default(), MOST_SLOTS);
        for (object, record) in nearest_records(&inspector) {
            let Some(left) = room.checked_sub(record.capacity() as usize) else { continue };
            room = left;
            let slots = (0..record.capacity()).map(|slot| record.at(slot)).collect();
            let (index, will_separate) =
                (inspector.names.id(record.index().header()), will_separate(record));
            records.insert(inspector.names.id(object), RecordCopy { index, will_separate, slots });
        }
        let (calls, roll, born) = (calls(&inspector), inspector.roll(), pass.vm.heap.born());
        Before { site, calls, records, roll, born, bytes_written, drawings, is_within_step: false }
    }

    pub fn within_step(self) -> Before {
        Before { is_within_step: true, ..self }
    }
}

/// A sentence about the drawings after the first `count`, if there are any to see.
fn drawn_since(picture: &Picture, count: u64) -> Option<String> {
    let (mut last, mut number) = (None, 0_u64);
    picture.changes_since(count, |drawing| {
        last = Some(match drawing {
            Drawing::Line { .. } => "Drew a line.",
            Drawing::Rect { .. } => "Drew a rectangle.",
            Drawing::Circle { .. } => "Drew a circle.",
            Drawing::Polygon { .. } => "Drew a polygon.",
            Drawing::Text { .. } => "Drew some text.",
            Drawing::Pixel { .. } => "Drew a pixel.",
            Drawing::Clear { .. } | Drawing::Frame => "Cleared the picture.",
        });
        number += u64::from(!matches!(drawing, Drawing::Clear { .. }));
    });
    last.map(|one| if number > 1 { format!("Drew {number} shapes.") } else { one.into() })
}

/// What has changed since `before`: things to highlight, and sentences.
pub(super) fn tell(before: &Before, pass: &mut Pass) -> (Vec<Change>, Vec<String>) {
    let player = pass.player();
    let (written, mut shown) = (player.bytes_written - before.bytes_written, player.recent.clone());
    let drawn = drawn_since(&player.picture, before.drawings);
    let inspector = pass.inspector();
    let mut story = Story { inspector: &inspector, changes: Vec::new(), sentences: Vec::new() };
    if before.calls.is_empty() {
        return Default::default();
    }
    let (mut calls, records) = (calls(&inspector), nearest_records(&inspector));
    calls.iter_mut().for_each(|call| call.is_new &= !before.is_within_step);

    if let Some(Wrap { left, sign, right, result }) = pass.trail.borrow().first_wrap {
        story.say(|| {
            format!(
                "`{left} {sign} {right}` does not fit in an Int, and wrapped round to `{result}`."
            )
        });
    }
    story.new_records(before, &records);
    // Collections, which highlight nothing, are the least of what a step does.
    let accounts = pass.events().accounts().to_vec();
    let (of_layout, of_collections): (Vec<_>, Vec<_>) =
        accounts.iter().partition(|(change, _)| change.is_some());
    for (change, sentence) in of_layout {
        story.note(change.clone(), || sentence.clone());
    }
    for &(object, record) in &records {
        if let Some(copy) = before.records.get(&inspector.names.id(object)) {
            story.fields(object, record, copy);
        }
    }
    if written > 0 && !before.is_within_step {
        if written > shown.len() as u64 {
            shown.extend("…".bytes());
        }
        let is_blank = shown.trim_ascii().is_empty();
        story.say(|| {
            format!("Showed {}.", if is_blank { "blank space".into() } else { code(&shown, 49) })
        });
    }
    if let Some(drawn) = drawn {
        story.say(|| drawn);
    }
    // Which of the two came first is not known, so a step that shows something tells only that.
    if written == 0 {
        story.returns(&before.calls, &calls);
    }
    story.variables(&before.calls, &calls);
    let is_new = |record| inspector.names.is_newer(record, &before.born);
    let mut gone = of_collections.first().and_then(|_| inspector.missing(&before.roll, is_new));
    for (_, sentence) in of_collections {
        story.say(|| match gone.take() {
            Some(records) => format!("{}, including {records}.", sentence.trim_end_matches('.')),
            None => sentence.clone(),
        });
    }
    story.finish(&calls)
}

impl Story<'_> {
    /// Sentences past the first few are only counted.
    fn say(&mut self, sentence: impl FnOnce() -> String) {
        let is_told = self.sentences.len() <= MOST_SENTENCES;
        if self.sentences.len() < MOST_CHANGES {
            self.sentences.push(if is_told { sentence() } else { String::new() });
        }
    }

    fn highlight(&mut self, change: Option<Change>) {
        let is_wanted =
            |it: &Change| self.changes.len() < MOST_CHANGES && !self.changes.contains(it);
        let change = change.filter(is_wanted);
        self.changes.extend(change);
    }

    fn note(&mut self, change: Option<Change>, sentence: impl FnOnce() -> String) {
        self.highlight(change);
        self.say(sentence);
    }

    fn change(&self, object: Gc<Header>, slot: Option<u32>) -> Option<Change> {
        let object = Some(self.inspector.names.id(object));
        Some(Change { object, slot, variable: None, depth: None })
    }

    /// Says that what `subject` names was `old` and is `new`.
    fn assignment(inspector: &Inspector, subject: &str, old: Value, new: Value) -> String {
        let new = value_text(inspector, new);
        if old.is_udf() || old.as_object().is_some() {
            return format!("{subject} is now {new}.");
        }
        format!("{subject} went from {} to {new}.", value_text(inspector, old))
    }

    fn new_records(&mut self, before: &Before, records: &[(Gc<Header>, AnyRecord)]) {
        let names = &self.inspector.names;
        let new: Vec<_> =
            records.iter().filter(|(it, _)| names.is_newer(*it, &before.born)).collect();
        new.iter().for_each(|(object, _)| self.highlight(self.change(*object, None)));
        let kind = Kind::Record as usize;
        let made = (self.inspector.vm.heap.born()[kind] - before.born[kind]).max(new.len() as u64);
        match (made, &new[..]) {
            (0, _) => {}
            (1, [(object, record)]) => self.say(|| {
                format!("Made {} on {}.", names.name(*object), names.name(record.index().header()))
            }),
            _ => self.say(|| format!("Made {}.", counted(made, "record"))),
        }
    }

    fn fields(&mut self, object: Gc<Header>, record: AnyRecord, copy: &RecordCopy) {
        let (inspector, names) = (self.inspector, &self.inspector.names);
        if names.id(record.index().header()) != copy.index {
            // It has separated, and its slots are no longer those of the copy.
            return self.highlight(self.change(object, None));
        }
        if will_separate(record) && !copy.will_separate {
            self.note(self.change(object, None), || {
                format!(
                    "`sep` marked {}; its next `def` will give it an index of its own.",
                    names.name(object)
                )
            });
        }
        for slot in 0..record.capacity() {
            let (old, new) = (copy.slots.get(slot as usize).copied(), record.at(slot));
            let old = old.unwrap_or(Value::UDF);
            if old != new {
                self.note(self.change(object, Some(slot)), || {
                    let key = code(names.key(record.index().key_of(slot)).as_bytes(), 48);
                    let name = names.name(object);
                    match new.is_udf() {
                        true => format!("Removed {key} from {name}, leaving slot {slot} empty."),
                        false => {
                            Story::assignment(inspector, &format!("{key} of {name}"), old, new)
                        }
                    }
                });
            }
        }
    }

    fn returns(&mut self, before: &[CallCopy], after: &[CallCopy]) {
        let (Some(was), Some(now)) = (before.first(), after.first()) else { return };
        if was.fiber != now.fiber {
            let fiber = self.inspector.vm.fiber;
            self.say(|| match fiber.waiter.get() {
                Some(_) => {
                    format!("Control passed to {}.", self.inspector.names.name(fiber.header()))
                }
                None => "Control came back from the fiber.".into(),
            });
        } else if now.depth < was.depth {
            self.say(|| format!("Returned from {}.", was.name));
        }
    }

    fn variables(&mut self, before: &[CallCopy], after: &[CallCopy]) {
        let inspector = self.inspector;
        let continued = after.iter().filter_map(|call| {
            Some((before.iter().find(|earlier| call.continues(earlier))?, &call.variables))
        });
        // The call that took the step may be over, but what it shared with others is still there.
        let sharer =
            before.first().filter(|call| call.variables.iter().any(|it| it.capture.is_some()));
        let closure = sharer.and_then(|call| inspector.find_as(call.closure));
        let shared = closure.map(shared_variables).unwrap_or_default();
        let mut told: Vec<(&str, Value)> = Vec::new();
        for (earlier, variables) in continued.chain(before.first().map(|call| (call, &shared))) {
            let olds: FxHashMap<_, _> =
                earlier.variables.iter().map(|it| (it.start, it.value)).collect();
            for variable in variables {
                let old = olds.get(&variable.start).copied().unwrap_or(Value::UDF);
                if old == variable.value {
                    continue;
                }
                self.highlight(Some(variable.change(earlier)));
                // A shared variable is in several calls, and is worth one sentence.
                if told.len() < MOST_CHANGES && !told.contains(&(&variable.name, variable.value)) {
                    told.push((&variable.name, variable.value));
                    let name = code(variable.name.as_bytes(), 48);
                    self.say(|| Story::assignment(inspector, &name, old, variable.value));
                }
            }
        }
    }

    fn finish(mut self, after: &[CallCopy]) -> (Vec<Change>, Vec<String>) {
        if self.sentences.len() > MOST_SENTENCES + 1 {
            let more = self.sentences.len() - MOST_SENTENCES;
            let more =
                if more + MOST_SENTENCES < MOST_CHANGES { more.to_string() } else { "many".into() };
            self.sentences.truncate(MOST_SENTENCES);
            self.sentences.push(format!("There were {more} more changes."));
        }
        if let Some(call) = after.first().filter(|call| call.is_new) {
            let parameters =
                call.variables.iter().filter(|it| it.capture.is_none() && !it.value.is_udf());
            parameters.clone().for_each(|parameter| self.highlight(Some(parameter.change(call))));
            let given = parameters.take(4).map(|VariableCopy { name, value, .. }| {
                format!("{} as {}", code(name.as_bytes(), 48), value_text(self.inspector, *value))
            });
            let given = given.collect::<Vec<_>>().join(", ");
            let with = if given.is_empty() { "" } else { " with " };
            self.sentences.push(format!("Called {}{with}{given}.", call.name));
        }
        (self.changes, self.sentences)
    }
}

impl VariableCopy {
    fn new(code: &Code, name: Span, held: Value) -> VariableCopy {
        let text = String::from_utf8_lossy(code.text(name)).into();
        VariableCopy { start: name.start, name: text, value: through_cell(held), capture: None }
    }

    fn change(&self, call: &CallCopy) -> Change {
        match self.capture {
            slot @ Some(_) => {
                Change { object: Some(call.closure), slot, variable: None, depth: None }
            }
            None => Change {
                object: None,
                slot: None,
                variable: Some(self.name.clone()),
                depth: Some(call.depth),
            },
        }
    }
}
