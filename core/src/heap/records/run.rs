//! A run: evenly spaced Int keys in neighbouring slots, so that a key's slot can be worked out.
//!
//! ```text
//!   slot    0     1    2    3    4    5
//!   key    .name  @10  @15  @20  @25  .size        first 10, step 5, start 1, length 4
//! ```
//!
//! A small index's run is always `@0`, `@1`, ... A large index's may begin anywhere and have any
//! step, which makes one layout serve arrays, queues, tapes and tables of multiples.
//!
//! Invariant: every key of a run is an Int, with no wrapping round.

use std::cell::Cell;
use std::ops::Range;

/// A large index's run may skip this many keys to take in a new one.
pub(super) const LONGEST_GAP: u32 = 3;

#[repr(C)]
pub struct Run {
    /// The lowest key, and its slot.
    pub(in crate::heap) first: Cell<i32>,
    pub(in crate::heap) start: Cell<u32>,
    /// `length` if the step is 1, and otherwise 0. With it an array access needs one comparison.
    pub(in crate::heap) quick_length: Cell<u32>,
    pub(in crate::heap) length: Cell<u32>,
    pub(in crate::heap) step: Cell<u32>,
    /// The length that the run can reach without meeting another key or another key's slot. It is
    /// 0 in a small index, where every key must go through the map.
    pub(in crate::heap) limit: Cell<u32>,
}

/// The keys `first`, `first + step` and so on, `length` in all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Progression {
    pub first: i32,
    pub step: u32,
    pub length: u32,
}

impl Progression {
    pub const EMPTY: Progression = Progression { first: 0, step: 1, length: 0 };

    #[inline(always)]
    pub fn key(self, position: u32) -> i32 {
        self.first.wrapping_add_unsigned(position.wrapping_mul(self.step))
    }

    /// How many steps `number` is from the first key, either way, unless it falls between two.
    #[inline(always)]
    pub(super) fn steps_to(self, number: i32) -> Option<i64> {
        let distance = number.abs_diff(self.first);
        let steps = match self.step {
            1 => distance,
            step => distance.is_multiple_of(step).then(|| distance / step)?,
        };
        Some(if number < self.first { -i64::from(steps) } else { steps.into() })
    }

    #[inline(always)]
    pub fn position(self, number: i32) -> Option<u32> {
        u32::try_from(self.steps_to(number)?).ok().filter(|&position| position < self.length)
    }

    /// Is `number` just outside one of the ends?
    pub(super) fn is_beside(self, number: i32) -> bool {
        let reach = i64::from(LONGEST_GAP) + 1;
        self.steps_to(number).is_some_and(|steps| {
            (-reach..0).contains(&steps) || (0..reach).contains(&(steps - i64::from(self.length)))
        })
    }

    /// The greatest length at which the last key is still an Int.
    pub(super) fn longest(self) -> u32 {
        (i32::MAX.abs_diff(self.first) / self.step).saturating_add(1)
    }
}

impl Run {
    pub(super) fn empty() -> Run {
        let (first, start, quick_length, length, limit) = Default::default();
        Run { first, start, quick_length, length, step: Cell::new(1), limit }
    }

    #[inline(always)]
    pub fn keys(&self) -> Progression {
        Progression { first: self.first.get(), step: self.step.get(), length: self.length.get() }
    }

    #[inline(always)]
    pub fn slots(&self) -> Range<u32> {
        self.start.get()..self.start.get() + self.length.get()
    }

    /// The slot of `number`, if it is in a run whose step is 1.
    #[inline(always)]
    pub(super) fn quick_slot(&self, number: i32) -> Option<u32> {
        let position = number.wrapping_sub(self.first.get()) as u32;
        (position < self.quick_length.get()).then(|| self.start.get() + position)
    }

    #[inline(always)]
    pub(super) fn slot(&self, number: i32) -> Option<u32> {
        Some(self.start.get() + self.keys().position(number)?)
    }

    /// The key of `slot`, which must be one of the run's.
    #[inline(always)]
    pub(super) fn key_of(&self, slot: u32) -> i32 {
        self.keys().key(slot - self.start.get())
    }

    /// The slot that `number` would get by lengthening the run, if the run can take it.
    #[inline(always)]
    pub(super) fn slot_past_end(&self, number: i32) -> Option<u32> {
        let position = Progression { length: self.limit.get(), ..self.keys() }.position(number)?;
        (position.checked_sub(self.length.get())? <= LONGEST_GAP)
            .then(|| self.start.get() + position)
    }

    pub(super) fn set(&self, start: u32, keys: Progression) {
        self.first.set(keys.first);
        self.start.set(start);
        self.step.set(keys.step);
        self.set_length(keys.length);
    }

    #[inline(always)]
    pub(super) fn set_length(&self, length: u32) {
        self.length.set(length);
        self.quick_length.set(if self.step.get() == 1 { length } else { 0 });
    }

    /// Keeps the run from growing over `number`, which has a slot elsewhere.
    pub(super) fn stop_before(&self, number: i32) {
        let before_limit = Progression { length: self.limit.get(), ..self.keys() };
        if let Some(position) = before_limit.position(number) {
            self.limit.set(position);
        }
    }
}
