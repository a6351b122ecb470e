//! `format`: copying a template, with a value for each of its fields.

use super::spec::Spec;
use super::{count_characters, text_argument};
use crate::modules::builder::{Builder, give_built};
use crate::prelude::PIECE;
use crate::{Call, Failure, Outcome, Record};

/// No spec that means anything is longer than this.
const LONGEST_SPEC: usize = 64;

pub fn format<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    text_argument(call, 0, "template")?;
    let record_slot = |call: &Call| call.slots().iter().position(|it| it.get::<Record>().is_some());
    // A record's plain form may be of any length, so `str` makes it first.
    if let Some(slot) = record_slot(call) {
        return call.invoke(call.state(0), &[call.slot(slot)], |call| {
            let slot = call.slots().iter().position(|it| it.get::<Record>().is_some());
            call.set_slot(slot.unwrap_or(0), call.returned_one());
            format(call)
        });
    }
    let mut reader = Reader { offset: 0, characters: 0, used: 0, given: call.slots().len() - 1 };
    give_built(call, Box::new(move |call, built| reader.step(call, built)))
}

struct Reader {
    /// How much of the template is read, in bytes and in characters.
    offset: usize,
    characters: usize,
    /// How many of the values have been written, and how many there are.
    used: usize,
    given: usize,
}

impl Reader {
    /// Writes some plain text or one field, and tells whether the template had already ended.
    fn step(&mut self, call: &mut Call, built: &mut Builder) -> Result<bool, Failure> {
        let rest = &text_argument(call, 0, "template")?[self.offset..];
        let length = match rest {
            [] if self.used < self.given => return Err(self.fault("more values than fields")),
            [] => return Ok(true),
            [b'{', b'{', ..] | [b'}', b'}', ..] => built.add(&rest[..1]).map(|()| 2)?,
            [b'}', ..] => return Err(self.fault("'}' closes no field; write '}}' for a brace")),
            [b'{', ..] => self.field(call, built, rest)?,
            _ => {
                let window = &rest[..rest.len().min(PIECE)];
                let length = memchr::memchr2(b'{', b'}', window).unwrap_or(window.len());
                built.add(&rest[..length]).map(|()| length)?
            }
        };
        self.pass(&rest[..length]);
        Ok(false)
    }

    /// Writes the field that `rest` starts with, and returns its length.
    fn field(
        &mut self,
        call: &mut Call,
        built: &mut Builder,
        rest: &[u8],
    ) -> Result<usize, Failure> {
        let Some(end) = rest.iter().take(LONGEST_SPEC).position(|&byte| byte == b'}') else {
            return Err(self.fault("'{' is not closed; write '{{' for a brace"));
        };
        let spec = match &rest[1..end] {
            [] => Spec::default(),
            [b':', spec @ ..] => Spec::read(spec).map_err(|(offset, why)| {
                self.pass(&rest[..2 + offset]);
                self.fault(why)
            })?,
            _ => {
                self.pass(b"{");
                return Err(self.fault("expected ':' or '}'; fields take the values in order"));
            }
        };
        if self.used == self.given {
            return Err(self.fault("no value is left for this field"));
        }
        self.used += 1;
        if let Some(why) = spec.objection(call.slot(self.used)) {
            return Err(self.fault(why));
        }
        spec.write(call, self.used, built)?;
        Ok(end + 1)
    }

    fn pass(&mut self, read: &[u8]) {
        self.offset += read.len();
        self.characters += count_characters(read);
    }

    #[cold]
    fn fault(&self, why: &str) -> Failure {
        Failure::new(format!("Bad format at position {}: {why}", self.characters))
    }
}
