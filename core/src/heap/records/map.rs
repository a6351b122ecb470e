//! The hash map inside an index: linear probing, with a limit on the steps.
//!
//! ```text
//!   keys   [ -- | .y | .x | .z | -- | -- | -- ]      .z hashes to 2, and lies one step on
//!   locs   [    |  1 |  0 |  2 |    |    |    ]      stepLimit 1, stepTarget 3
//! ```
//!
//! Invariant: no key lies more than `step_limit` steps after its home, and no gap lies between
//! the two. So a lookup may give up at the limit, however full the map is.
//!
//! When two keys want a place, the one further from home gets it (Robin Hood's rule). Lookups
//! are the same either way, but the longest probe stays short, so the map can fill further.
//!
//! A map of many keys first tries a *neighbourly* hash: an Int, or an object's serial number,
//! modulo the capacity. Keys that are used one after another then tend to lie side by side, where
//! the processor's cache has them. If they pile up instead, the map goes back to scattering them.

use std::cell::Cell;

use super::capacity;
use crate::heap::memory::{Kind, OutOfMemory, Value, filled};
use crate::heap::objects::{GOLDEN_MULTIPLIER, Symbol, content_hash, next_multiplier};

/// Up to this many keys, only a long probe or a full map makes it grow.
const FEW_KEYS: usize = 64;
/// Every scattering multiplier has this bit, and every neighbourly one is below it.
const SCATTERING: u64 = 1 << 63;
/// A neighbourly hash has failed when placing one key means passing this many.
const LONGEST_WALK: usize = 256;

/// The multiplier that makes [`Map::home`] the remainder after dividing by `capacity`.
fn neighbourly(capacity: usize) -> u64 {
    u64::MAX / capacity as u64 + 1
}

#[repr(C)]
pub struct Map {
    /// `udf` marks a gap.
    pub(in crate::heap) keys: Box<[Value]>,
    pub(in crate::heap) locs: Box<[u32]>,
    pub(in crate::heap) count: u32,
    pub(in crate::heap) step_limit: Cell<u32>,
    pub(in crate::heap) step_target: u32,
    /// Has a key left since `step_limit` was exact? It is then only an upper bound.
    pub(in crate::heap) is_limit_loose: Cell<bool>,
    pub(in crate::heap) multiplier: u64,
}

/// The course of one lookup.
pub struct Probe {
    /// The positions looked at, the key's home first.
    pub positions: Vec<usize>,
    pub slot: Option<u32>,
}

impl Map {
    /// A map that is likely to take `keys` keys without growing.
    pub fn new(keys: usize) -> Result<Map, OutOfMemory> {
        let capacity = Map::capacity_for(keys);
        Map::empty(
            capacity,
            if keys > FEW_KEYS { neighbourly(capacity) } else { GOLDEN_MULTIPLIER },
        )
    }

    pub(in crate::heap) fn capacity_for(keys: usize) -> usize {
        let mut size = capacity::map_after(0);
        while Map::is_too_full(keys, size) {
            size = capacity::map_after(size);
        }
        size
    }

    fn empty(capacity: usize, multiplier: u64) -> Result<Map, OutOfMemory> {
        Ok(Map {
            keys: filled(Value::UDF, capacity)?.into(),
            locs: filled(0, capacity)?.into(),
            count: 0,
            step_limit: Cell::new(0),
            is_limit_loose: Cell::new(false),
            step_target: usize::BITS - capacity.leading_zeros(),
            multiplier,
        })
    }

    pub fn is_neighbourly(&self) -> bool {
        self.multiplier < SCATTERING
    }

    fn is_too_full(keys: usize, capacity: usize) -> bool {
        keys > if keys <= FEW_KEYS { capacity } else { capacity / 4 * 3 }
    }

    pub fn keys(&self) -> &[Value] {
        &self.keys
    }

    pub fn locs(&self) -> &[u32] {
        &self.locs
    }

    pub fn count(&self) -> usize {
        self.count as usize
    }

    /// The longest probe in use. A removal may shorten it, but finding out means reading the whole
    /// map, so that is put off until this is called.
    pub fn step_limit(&self) -> u32 {
        if self.is_limit_loose.take() {
            let used = (0..self.keys.len()).filter(|&position| !self.keys[position].is_udf());
            self.step_limit.set(used.map(|position| self.distance(position)).max().unwrap_or(0));
        }
        self.step_limit.get()
    }

    pub fn step_target(&self) -> u32 {
        self.step_target
    }

    /// The bytes of the two arrays.
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.keys) + size_of_val(&*self.locs)
    }

    /// The bytes that the next insertion is expected to ask for.
    pub fn bytes_to_grow(&self) -> usize {
        if Map::is_too_full(self.count() + 1, self.keys.len()) { self.bytes() * 2 } else { 0 }
    }

    /// The position where the search for `key` starts.
    #[inline(always)]
    pub fn home(&self, key: Value) -> usize {
        self.home_of_fingerprint(match key.get::<Symbol>() {
            Some(symbol) if self.multiplier == GOLDEN_MULTIPLIER => symbol.hash.into(),
            _ => key.as_object().map_or(key.bits(), |object| {
                u64::from(object.serial()) | (object.kind() as u64) << 24
            }),
        })
    }

    #[inline(always)]
    fn home_of_fingerprint(&self, fingerprint: u64) -> usize {
        let hash = (fingerprint ^ fingerprint >> 32).wrapping_mul(self.multiplier) >> 32;
        // Scales the hash to the capacity, at less cost than a remainder.
        ((hash * self.keys.len() as u64) >> 32) as usize
    }

    #[inline(always)]
    fn after(&self, position: usize) -> usize {
        if position + 1 == self.keys.len() { 0 } else { position + 1 }
    }

    /// How far the key at `position` is from its home.
    pub fn distance(&self, position: usize) -> u32 {
        let home = self.home(self.keys[position]);
        (if position >= home { position - home } else { position + self.keys.len() - home }) as u32
    }

    #[inline(always)]
    fn search(&self, key: Value, home: usize, mut look: impl FnMut(usize)) -> Option<usize> {
        let (mut position, mut steps) = (home, 0);
        loop {
            look(position);
            let found = self.keys[position];
            if found.is_udf() {
                return None;
            }
            if found == key {
                return Some(position);
            }
            if steps == self.step_limit.get() {
                return None;
            }
            (position, steps) = (self.after(position), steps + 1);
        }
    }

    #[inline(always)]
    pub fn get(&self, key: Value) -> Option<u32> {
        self.search(key, self.home(key), |_| {}).map(|position| self.locs[position])
    }

    /// Looks `key` up exactly as `get` does, and tells how it went.
    pub fn probe(&self, key: Value) -> Probe {
        self.probe_from(key, self.home(key))
    }

    /// As `probe`, for a Sym that does not exist and that looking should not make. `serial` is the
    /// number that it would get.
    pub fn probe_new_symbol(&self, text: &[u8], serial: u32) -> Probe {
        let fingerprint = match self.multiplier {
            GOLDEN_MULTIPLIER => content_hash(text),
            _ => serial & 0xFF_FFFF | (Kind::Symbol as u32) << 24,
        };
        // No key is a tuple, so the search goes as a miss would.
        self.probe_from(Value::TUPLE, self.home_of_fingerprint(fingerprint.into()))
    }

    fn probe_from(&self, key: Value, home: usize) -> Probe {
        let mut positions = Vec::with_capacity(self.step_limit() as usize + 1);
        let found = self.search(key, home, |position| positions.push(position));
        Probe { positions, slot: found.map(|position| self.locs[position]) }
    }

    /// Adds a key that is not in the map. On an error, the map is unchanged.
    #[inline]
    pub fn insert(&mut self, key: Value, slot: u32) -> Result<(), OutOfMemory> {
        if Map::is_too_full(self.count() + 1, self.keys.len()) {
            self.grow()?;
        }
        if self.place(key, slot) > LONGEST_WALK && self.is_neighbourly() {
            let _ = self.rebuild(self.keys.len(), GOLDEN_MULTIPLIER);
        }
        // If there is no memory to shorten the probes with, long ones still give right answers.
        while self.step_limit.get() > self.step_target && self.shorten_probes().is_ok() {}
        Ok(())
    }

    #[cold]
    fn grow(&mut self) -> Result<(), OutOfMemory> {
        let capacity = capacity::map_after(self.keys.len());
        // The neighbourly hash gets its one try while the map is small and a failure is cheap.
        let is_due = self.count() > FEW_KEYS && self.keys.len() < 4 * FEW_KEYS;
        let multiplier =
            if is_due || self.is_neighbourly() { neighbourly(capacity) } else { self.multiplier };
        self.rebuild(capacity, multiplier)
    }

    #[cold]
    fn shorten_probes(&mut self) -> Result<(), OutOfMemory> {
        if self.is_neighbourly() {
            return self.rebuild(self.keys.len(), GOLDEN_MULTIPLIER);
        }
        if self.count() * 4 >= self.keys.len() {
            return self.grow();
        }
        // Long probes in a nearly empty map mean that keys have the same hash. More room would not
        // help, so the hash function changes.
        let noise = (0..self.keys.len()).fold(0, |noise: u64, position| {
            noise.rotate_left(7) ^ u64::from(self.locs[position]) ^ position as u64
        });
        self.rebuild(self.keys.len(), next_multiplier(self.multiplier, noise) | SCATTERING)?;
        if self.step_limit.get() > self.step_target {
            self.step_target = self.step_limit.get() * 2;
        }
        Ok(())
    }

    fn rebuild(&mut self, capacity: usize, multiplier: u64) -> Result<(), OutOfMemory> {
        let mut new = Map::empty(capacity, multiplier)?;
        for (&key, &slot) in self.keys.iter().zip(&self.locs).filter(|(key, _)| !key.is_udf()) {
            if new.place(key, slot) > LONGEST_WALK && new.is_neighbourly() {
                drop(new);
                return self.rebuild(capacity, GOLDEN_MULTIPLIER);
            }
        }
        *self = new;
        Ok(())
    }

    /// Returns how many places it looked at.
    #[inline]
    fn place(&mut self, mut key: Value, mut slot: u32) -> usize {
        let (mut position, mut steps, mut walk) = (self.home(key), 0, 0);
        while !key.is_udf() {
            let is_gap = self.keys[position].is_udf();
            let resident_steps = if is_gap { 0 } else { self.distance(position) };
            if is_gap || resident_steps < steps {
                self.step_limit.set(self.step_limit.get().max(steps));
                std::mem::swap(&mut key, &mut self.keys[position]);
                std::mem::swap(&mut slot, &mut self.locs[position]);
                steps = resident_steps;
            }
            (position, steps, walk) = (self.after(position), steps + 1, walk + 1);
        }
        self.count += 1;
        walk
    }

    /// Takes a key out, and moves the keys after it back so that no gap cuts them off.
    #[inline]
    pub fn remove(&mut self, key: Value) {
        if let Some(position) = self.search(key, self.home(key), |_| {}) {
            self.vacate(position);
        }
    }

    /// Takes out the keys that `is_kept` rejects, and shrinks if that leaves the map nearly empty.
    pub(super) fn retain(&mut self, is_kept: impl Fn(Value, u32) -> bool) {
        for position in 0..self.keys.len() {
            // A later key may move into the gap, and must be judged too.
            while !self.keys[position].is_udf()
                && !is_kept(self.keys[position], self.locs[position])
            {
                self.vacate(position);
            }
        }
        if Map::capacity_for(self.count()) * 4 <= self.keys.len() {
            // If there is no memory for a smaller map, the present one still serves.
            let _ = self.rebuild(Map::capacity_for(self.count() * 2), GOLDEN_MULTIPLIER);
            while self.step_limit.get() > self.step_target && self.shorten_probes().is_ok() {}
        }
    }

    #[inline]
    fn vacate(&mut self, mut gap: usize) {
        loop {
            (self.keys[gap], self.locs[gap]) = (Value::UDF, 0);
            let next = self.after(gap);
            if self.keys[next].is_udf() || self.distance(next) == 0 {
                break;
            }
            (self.keys[gap], self.locs[gap]) = (self.keys[next], self.locs[next]);
            gap = next;
        }
        self.count -= 1;
        self.is_limit_loose.set(true);
    }
}
