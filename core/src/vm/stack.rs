//! Making room on the running stack.

use super::{Failure, Vm};
use crate::heap::{Frame, Value};

/// Frames and continuations count slots in 32 bits.
const MOST_BYTES: u64 = u32::MAX as u64 * size_of::<Value>() as u64;

/// The size of a stack that has to grow: double while it is small, and then by a half.
fn grown(size: usize) -> usize {
    if size < 1 << 20 { (size * 2).max(4) } else { size + size / 2 }
}

impl Vm {
    /// Sees to it that the stack has `end` slots.
    #[inline(always)]
    pub(super) fn reserve_slots(&mut self, end: usize) -> Result<(), Failure> {
        if end <= self.stack.values.len() { Ok(()) } else { self.grow_values(end) }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, value: Value) -> Result<(), Failure> {
        self.reserve_slots(self.stack.top + 1)?;
        self.stack.values[self.stack.top] = value;
        self.stack.top += 1;
        Ok(())
    }

    /// Records the running call, and moves `base` up to the next.
    #[inline(always)]
    pub(super) fn push_frame(&mut self, resume: *mut u16, distance: usize) -> Result<(), Failure> {
        if self.stack.frames.len() == self.stack.frames.capacity() {
            self.grow_frames()?;
        }
        self.stack.frames.push(Frame { resume, distance: distance as u32 });
        self.stack.base += distance;
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn grow_values(&mut self, end: usize) -> Result<(), Failure> {
        let size = self.stack.values.len();
        let extra = self.claim(end - size, grown(size) - size, size_of::<Value>())?;
        self.stack.values.try_reserve_exact(extra)?;
        self.stack.values.resize(size + extra, Value::UDF);
        Ok(())
    }

    /// The capacity of `frames` never passes the limit on depth, so a call needs just one check.
    #[cold]
    #[inline(never)]
    fn grow_frames(&mut self) -> Result<(), Failure> {
        let depth = self.stack.frames.len();
        let wanted = grown(depth).min(self.options.max_depth).saturating_sub(depth);
        if wanted == 0 {
            return Err(Failure::new("Stack overflow"));
        }
        let extra = self.claim(1, wanted, size_of::<Frame>())?;
        Ok(self.stack.frames.try_reserve_exact(extra)?)
    }

    /// Counts more items of the stack against the heap: `needed` at least, and `wanted` if
    /// possible. A stack that would fill most of the heap by itself has overflowed.
    fn claim(&mut self, needed: usize, wanted: usize, item_bytes: usize) -> Result<usize, Failure> {
        let most = (self.heap.limit() as u64 / 8 * 7).min(MOST_BYTES) as usize;
        let room = most.saturating_sub(self.stack.bytes()) / item_bytes;
        if room < needed {
            return Err(Failure::new("Stack overflow"));
        }
        let extra = wanted.clamp(needed, room);
        self.heap.admit(extra * item_bytes)?;
        self.heap.count(extra * item_bytes);
        Ok(extra)
    }
}
