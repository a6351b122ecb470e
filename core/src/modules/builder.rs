//! Making a Str of any length in small steps, between which the host can stop the run.

use std::ops::Range;

use crate::prelude::{PIECE, give_joined, text_of, until_ended};
use crate::{Call, Data, Failure, Outcome};

/// Adds a little to the text, and tells whether it is complete.
type Step = Box<dyn for<'vm> FnMut(&mut Call<'vm>, &mut Builder) -> Result<bool, Failure>>;

#[derive(Default)]
pub struct Builder {
    pub text: Vec<u8>,
    /// The work done since the last pause, in bytes. A step adds what it reads without writing.
    pub effort: usize,
    /// A slot, and the part of its text that is to be added before the next step.
    waiting: (usize, Range<usize>),
    is_complete: bool,
}

/// Ends the call with the text that `step` builds. A step keeps its counters in what it captures,
/// and its values in the slots that the call has now.
#[inline(never)]
pub fn give_built<'vm>(call: &mut Call<'vm>, mut step: Step) -> Outcome<'vm> {
    let (mut builder, work_slot) = (Builder::default(), call.slots().len());
    until_ended(call, move |call| {
        let is_done = builder.advance(call, &mut step)?;
        // From the first pause on, this closure lies in the heap, and its text counts there.
        if let Some(work) = call.slot(work_slot).get::<Data>() {
            call.weigh(work, if is_done { 0 } else { builder.text.len() })?;
        }
        let text = is_done.then(|| std::mem::take(&mut builder.text));
        text.map(|text| give_joined(call, text, call.slots().len())).transpose()
    })
}

impl Builder {
    /// Makes sure of room for `length` more bytes, which count as work.
    #[inline]
    pub fn reserve(&mut self, length: usize) -> Result<(), Failure> {
        self.effort += length;
        Ok(self.text.try_reserve(length)?)
    }

    pub fn add(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.reserve(bytes.len())?;
        self.text.extend_from_slice(bytes);
        Ok(())
    }

    pub fn add_repeated(&mut self, bytes: &[u8], times: usize) -> Result<(), Failure> {
        (0..times).try_for_each(|_| self.add(bytes))
    }

    /// Adds the first `length` bytes of the text in `slot`, which may be any number of them. It
    /// must be the last thing that a step adds.
    pub fn add_slot(&mut self, slot: usize, length: usize) {
        self.waiting = (slot, 0..length);
    }

    /// Does a piece of the work, and tells whether it is all done.
    #[inline(never)]
    fn advance(&mut self, call: &mut Call, step: &mut Step) -> Result<bool, Failure> {
        self.effort = 0;
        while self.effort < PIECE {
            let (slot, part) = self.waiting.clone();
            if !part.is_empty() {
                let end = part.end.min(part.start + PIECE);
                self.add(&text_of(call.slot(slot)).unwrap_or_default()[part.start..end])?;
                self.waiting.1.start = end;
            } else if self.is_complete {
                call.charge(self.effort / 4);
                return Ok(true);
            } else {
                self.effort += 1;
                self.is_complete = step(call, self)?;
            }
        }
        Ok(false)
    }
}
