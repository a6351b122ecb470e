//! Turning values into text, all at once or a piece at a time.

use std::cell::RefCell;

use super::record::FUEL_PER_SLOT;
use super::{Data, Scope, Value};
use crate::vm::Failure;
use crate::vm::print::{self, Form, Progress};

/// About how many bytes a printer writes at a go.
const PIECE: usize = 16 * 1024;

/// A value that is part of the way through being printed. It lives in the heap, so a native can
/// keep it in a slot across a [pause](super::Call::pause).
#[derive(Clone, Copy)]
pub struct Printer<'vm>(Data<'vm>);

impl<'vm> Printer<'vm> {
    /// The printer that `value` is, if it is one.
    pub fn from_value(value: Value<'vm>) -> Option<Printer<'vm>> {
        value.get::<Data>().filter(|data| data.payload::<Progress>().is_some()).map(Printer)
    }

    /// Makes it stop wherever a declared type has a writer, for the caller to call.
    pub(crate) fn use_writers(self) {
        self.progress().borrow_mut().uses_writers = true;
    }

    /// The writer that it has stopped for, and the instance to call that with.
    pub(crate) fn wanted_writer(self) -> Option<[Value<'vm>; 2]> {
        let task = |from_last: usize| self.0.member(self.0.member_count() - 2 * from_last);
        self.progress().borrow().wants_writer.then(|| [task(1), task(2)])
    }

    /// Lets it go on, with what the writer gave.
    pub(crate) fn supply(self, written: Value<'vm>) {
        self.0.set_member(self.0.member_count() - 2, written);
        self.progress().borrow_mut().wants_writer = false;
    }

    fn progress(self) -> &'vm RefCell<Progress> {
        self.0.payload().expect("a printer is made with its progress")
    }
}

impl<'vm> From<Printer<'vm>> for Value<'vm> {
    fn from(printer: Printer<'vm>) -> Value<'vm> {
        printer.0.into()
    }
}

impl<'vm> Scope<'vm> {
    /// Adds all of a value's text to `text`. For a record that can take long, since one that
    /// shares its parts may have a huge text; it fails once that outgrows the heap's limit.
    #[inline]
    pub fn write(
        &mut self,
        value: Value<'vm>,
        form: Form,
        text: &mut Vec<u8>,
    ) -> Result<(), Failure> {
        if value.0.as_record().is_none() {
            return Ok(print::write_simple(value.0, form, text)?);
        }
        let (mut progress, mut tasks) =
            (Progress::default(), print::first_tasks(value.0, form).into());
        while !progress.advance(&mut tasks, text.len() + PIECE, text)? {
            self.check_room(text.len())?;
        }
        Ok(())
    }

    /// About the first `limit` bytes of a value's text, with `...` after them if there is more.
    pub fn excerpt(&self, value: Value<'vm>, form: Form, limit: usize) -> Vec<u8> {
        let mut text = Vec::new();
        print::write_start(value.0, form, limit, &mut text);
        text
    }

    /// Starts printing a value.
    pub fn printer(&mut self, value: Value<'vm>, form: Form) -> Result<Printer<'vm>, Failure> {
        let data = self.data("printer", Progress::default())?;
        data.0.members.borrow_mut().extend(print::first_tasks(value.0, form));
        Ok(Printer(data))
    }

    /// Adds the next piece of the text to `text`, and charges for it. Returns whether that was all.
    pub fn print_more(
        &mut self,
        Printer(data): Printer<'vm>,
        text: &mut Vec<u8>,
    ) -> Result<bool, Failure> {
        let Some(progress) = data.payload::<Progress>() else { return Ok(true) };
        let (start, mut tasks) = (text.len(), data.0.members.borrow_mut());
        let (mut progress, capacity) = (progress.borrow_mut(), tasks.capacity());
        let is_done = progress.advance(&mut tasks, start + PIECE, text)?;
        let growth = tasks.capacity() - capacity;
        self.vm.heap.count(growth * size_of::<Value>());
        self.weigh(data, progress.bytes())?;
        self.charge((text.len() - start) * 2 + progress.slots_seen * FUEL_PER_SLOT);
        Ok(is_done)
    }
}
