//! Turns "who wrote this?" and "who made this?" into things that a journey can look for.

use serde::{Deserialize, Serialize};

use super::Subject;
use super::goal::Goal;
use super::story::{code, value_text};
use super::trail::{Location, Trail, tag_of};
use crate::bytecode::Site;
use crate::heap::{Any, Gc, Header, Index, Value, Variable};
use crate::inspect::Inspector;
use crate::inspect::data::SourcePlace;
use crate::inspect::frames::{for_every_frame, through_cell};
use crate::inspect::scope::{Home, Visible, variables_of};
use crate::vm::witness::Written;

/// What the step that is being looked for does.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Deed {
    /// Follows "This step".
    pub words: String,
    /// The source that does it. A step goes on past a return, so this may lie outside the step's own.
    pub place: Option<SourcePlace>,
}

/// How to find the step.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Quest {
    /// The last write. If there has been none, the value has been there since its owner was made.
    Write {
        location: Location,
        deed: Deed,
        otherwise: Deed,
    },
    /// The step in which the goal comes about.
    First(Goal, Deed),
    Known(u64, Deed),
}

pub struct Asker<'ask> {
    pub inspector: Inspector<'ask>,
    pub trail: &'ask Trail,
}

impl Asker<'_> {
    /// `None` if there is no such thing at this step.
    pub fn last_change(&self, subject: &Subject) -> Option<Quest> {
        let (object, slot) = match *subject {
            Subject::Variable { ref name, depth } => {
                return self.write_of_variable(&self.variable(name, depth)?);
            }
            Subject::Object { .. } => return self.making(subject),
            Subject::Slot { id, slot } => (self.inspector.find(id)?, slot),
        };
        match object.any() {
            Any::Index(index) => self.addition(index, slot),
            Any::Closure(closure) => {
                let (code, number) = (closure.function.code.clone(), slot as usize);
                let name = Site { span: code.captures.get(number)?.name, ..code.site.clone() };
                let (held, home) =
                    (closure.values()[number].get(), Home::Capture { closure, number });
                self.write_of_variable(&Visible { name, held, home, code })
            }
            _ => self.write_of_field(object, slot),
        }
    }

    pub fn making(&self, subject: &Subject) -> Option<Quest> {
        let object = match *subject {
            Subject::Variable { ref name, depth } => {
                through_cell(self.variable(name, depth)?.held).as_object()?
            }
            Subject::Object { id } | Subject::Slot { id, .. } => self.inspector.find(id)?,
        };
        Some(self.first_making(object, ""))
    }

    fn variable(&self, name: &str, depth: u32) -> Option<Visible> {
        let mut found = None;
        for_every_frame(self.inspector.vm, self.inspector.vm.fiber, &mut |frame, _| {
            if frame.depth == depth {
                found = variables_of(frame).into_iter().rfind(|it| it.text() == name.as_bytes());
            }
        });
        found
    }

    fn write_of_variable(&self, variable: &Visible) -> Option<Quest> {
        let Visible { held, home, .. } = *variable;
        let (name, value) = (code(variable.text(), 48), self.text(through_cell(held)));
        let (fiber, base) = match home {
            Home::Frame { fiber, base, .. } => (fiber.into(), base),
            Home::Capture { .. } if held.get::<Variable>().is_some() => (Value::UDF, 0),
            Home::Capture { closure, .. } => {
                let detail = format!(", which captures {name} as {value}");
                return Some(self.first_making(closure.header(), &detail));
            }
        };
        let written = Written::Variable { name: variable.name.span.start, held, base };
        let deed = Deed { words: format!("gives {name} its value, {value}"), place: None };
        let location = self.trail.locate(self.inspector.vm, written, fiber)?;
        Some(Quest::Write { location, otherwise: deed.clone(), deed })
    }

    fn write_of_field(&self, object: Gc<Header>, slot: u32) -> Option<Quest> {
        let record = object.to_value().as_record()?;
        let key = (slot < record.index().next_loc()).then(|| record.index().key_of(slot));
        let key = key.filter(|key| !key.is_udf())?;
        let written = Written::Field { record: record.into(), key };
        let location = self.trail.locate(self.inspector.vm, written, Value::UDF)?;
        let (key, name) = (self.key(key), self.inspector.names.name(object));
        let (words, detail) = match record.at(slot) {
            Value::UDF => (format!("removes {key} from {name}"), format!(", without {key}")),
            value => {
                let value = self.text(value);
                (format!("writes {value} to {key} of {name}"), format!(", with {value} in {key}"))
            }
        };
        let (deed, otherwise) = (Deed { words, place: None }, self.deed_of_making(object, &detail));
        Some(Quest::Write { location, deed, otherwise })
    }

    fn addition(&self, index: Gc<Index>, slot: u32) -> Option<Quest> {
        let Inspector { vm, journal, names, places, .. } = &self.inspector;
        let key = (slot < index.next_loc()).then(|| index.key_of(slot))?;
        let shown = (!key.is_udf()).then(|| self.key(key))?;
        if let Some(addition) = journal.borrow().additions.get(index, slot) {
            let place = Some(places.of_site(&addition.site));
            let deed = Deed { words: format!("adds the key {shown}"), place };
            return Some(Quest::Known(addition.step, deed));
        }
        let birth = self.trail.births.of(index.header(), &vm.heap);
        let words = format!("gives {shown} slot {slot} of {}", names.name(index.header()));
        let goal = Goal::Key { index: birth, slot, key: tag_of(key) };
        Some(Quest::First(goal, Deed { words, place: None }))
    }

    fn first_making(&self, object: Gc<Header>, detail: &str) -> Quest {
        let birth = self.trail.births.of(object, &self.inspector.vm.heap);
        Quest::First(Goal::Birth(birth), self.deed_of_making(object, detail))
    }

    fn deed_of_making(&self, object: Gc<Header>, detail: &str) -> Deed {
        let site = match object.any() {
            Any::Record(record) => record.index().reference().birthplace.site.as_deref(),
            Any::Closure(closure) => Some(&closure.function.reference().code.site),
            _ => None,
        };
        let site = site.filter(|site| !site.source.is_built_in());
        Deed {
            words: format!("makes {}{detail}", self.text(object.to_value())),
            place: site.map(|site| self.inspector.places.of_site(site)),
        }
    }

    fn text(&self, value: Value) -> String {
        value_text(&self.inspector, value)
    }

    fn key(&self, key: Value) -> String {
        code(self.inspector.names.key(key).as_bytes(), 48)
    }
}
