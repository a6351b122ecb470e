//! Giving the unpacked records their fields, one field a step.
//!
//! A locked record is filled twice. First an open one gets its keys, and is locked; then, when all
//! objects exist, the locked one gets its values. A key may itself be a locked record that is not
//! made yet, so the records that are being filled form a stack.

use super::format::{flag, tag};
use super::unpack::{Unpacker, Work};
use super::{damaged, push};
use crate::heap::{AnyRecord, Instance};
use crate::{Failure, Index, Record, Value};

#[derive(Clone, Copy)]
pub struct Filling {
    position: usize,
    is_locking: bool,
    /// How many fields are done, of how many, and how many of all are the run.
    done: usize,
    count: usize,
    run: usize,
    /// The positions of the next key past the run, and of the next value.
    key: usize,
    value: usize,
}

impl Unpacker {
    /// Starts on the cell at `position`, if it has anything for this pass to do.
    pub(super) fn start_filling(
        &mut self,
        work: &mut Work,
        position: usize,
        is_locking: bool,
    ) -> Result<(), Failure> {
        let cell = work.cell(position)?;
        if is_locking {
            let Some(index) = work.made(position).get::<Index>() else { return Ok(()) };
            let open = work.scope.record_on(index, &[])?;
            work.set_made(position, open.into());
        }
        let (count, value) = (cell.children(), position + 1);
        let mut filling =
            Filling { position, is_locking, done: 0, count, run: count, key: 0, value };
        match cell.tag() {
            tag::INSTANCE => {}
            tag::RECORD => {
                let keys = work.cell(cell.word(1) as usize)?;
                (filling.key, filling.run) = (cell.word(1) as usize + 1, keys.word(1) as usize);
                if cell.word(1) as usize == value {
                    (filling.count, filling.value) = (count - 1, value + keys.span());
                }
            }
            _ => return Ok(()),
        }
        push(&mut self.fillings, filling)
    }

    /// Takes one step with the record on top of the stack.
    pub(super) fn fill_field(&mut self, work: &mut Work) -> Result<(), Failure> {
        let Some(filling) = self.fillings.last_mut() else { return Ok(()) };
        let Filling { position, is_locking, done, count, run, .. } = *filling;
        let record: Record = work.scope.expect(work.made(position), "record")?;
        if done == count {
            self.fillings.pop();
            if is_locking {
                let locked = work.scope.vm.heap.lock(record.0)?;
                work.set_made(position, Value::from_raw(locked.into()));
            } else if work.cell(position)?.flags() == flag::RECORD_MARKED {
                record.separate();
            }
            return Ok(());
        }
        let mut key = Value::from(done as i32);
        if done >= run {
            let source = follow(work, filling.key)?;
            key = work.made(source);
            if key.get::<Index>().is_some() {
                return self.start_filling(work, source, true);
            }
            let cell = work.cell(source)?;
            let is_locked = cell.tag() == tag::RECORD && cell.flags() == flag::RECORD_LOCKED;
            if is_locked && !matches!(key.0.as_record(), Some(AnyRecord::Locked(_))) {
                return Err(damaged("a locked record is its own key"));
            }
            filling.key += work.cell(filling.key)?.span();
        }
        let value = if is_locking { Value::NIL } else { work.made(follow(work, filling.value)?) };
        filling.value += work.cell(filling.value)?.span();
        filling.done += 1;
        work.scope.charge(8);
        match Value::from(record).0.get::<Instance>() {
            Some(instance) if instance.initialize(done, value.0) => Ok(()),
            Some(_) => Err(damaged("a value does not fit its field")),
            None => work.scope.define(record, key, value),
        }
    }
}

/// The position of the cell that holds the value at `position`.
fn follow(work: &Work, position: usize) -> Result<usize, Failure> {
    let cell = work.cell(position)?;
    match cell.tag() {
        tag::REFERENCE => Ok(cell.word(0) as usize),
        tag::KEYS => Err(damaged("a list of keys is used as a value")),
        _ => Ok(position),
    }
}
