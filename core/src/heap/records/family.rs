//! The order of keys that are objects: the order in which an index first got them.
//!
//! What a program prints must not depend on when the collector runs, but two things here do. One
//! is whether a key loses its slot, since a dead record counts until it is collected. The other,
//! through the slots, is whether a record separates by itself. Neither may change the order.
//!
//! Invariant: an object key gets its *arrival* number once, and keeps it for as long as the object
//! lives. The numbers belong to a *family*: an index that a constructor or `sep` made, and all the
//! indexes that have split from it by themselves.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::index::Index;
use super::keys::{Entry, Keys};
use super::map::Map;
use crate::heap::Heap;
use crate::heap::memory::{OutOfMemory, Value};
use crate::heap::objects::Symbol;

pub struct Family {
    pub(in crate::heap) last_arrival: Cell<u32>,
    /// Has it ever had more than one index?
    has_split: Cell<bool>,
    /// From key to arrival, keeping no key alive. An index's entries have arrivals too, so until
    /// the family splits this needs only the keys that have lost their slots.
    remembered: RefCell<Map>,
    /// The last collection to sweep `remembered`, which is done once however many share it.
    swept_at: Cell<u64>,
}

impl Value {
    /// Is this a key with no order of its own: any object but a Sym?
    pub fn is_ordered_by_arrival(self) -> bool {
        self.as_object().is_some() && self.get::<Symbol>().is_none()
    }
}

impl Family {
    /// A family in which new keys come after `last_arrival`.
    pub(super) fn new(last_arrival: u32) -> Result<Rc<Family>, OutOfMemory> {
        Ok(Rc::new(Family {
            last_arrival: Cell::new(last_arrival),
            has_split: Cell::new(false),
            remembered: RefCell::new(Map::new(0)?),
            swept_at: Cell::new(u64::MAX),
        }))
    }

    pub(super) fn arrival_of(&self, key: Value) -> Result<u32, OutOfMemory> {
        let mut remembered = self.remembered.borrow_mut();
        if let Some(arrival) = remembered.get(key) {
            return Ok(arrival);
        }
        let arrival = self.last_arrival.get().saturating_add(1);
        if self.has_split.get() {
            remembered.insert(key, arrival)?;
        }
        self.last_arrival.set(arrival);
        Ok(arrival)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Family>() + self.remembered.borrow().bytes()
    }

    /// Forgets the keys that this collection is about to free.
    pub(super) fn sweep(&self, collection: u64, is_alive: impl Fn(Value) -> bool) {
        if self.swept_at.replace(collection) != collection {
            self.remembered.borrow_mut().retain(|key, _| is_alive(key));
        }
    }
}

impl Keys {
    /// Most indexes never meet an object key or split, so the family is made on demand.
    pub(in crate::heap) fn family(&mut self) -> Result<&Rc<Family>, OutOfMemory> {
        let family = self.family.take().map_or_else(|| Family::new(0), Ok)?;
        Ok(self.family.insert(family))
    }

    /// Sees to it that the family will know a key's arrival without this entry.
    pub(super) fn remember(&self, entry: Entry) -> Result<(), OutOfMemory> {
        match self.family.as_ref().filter(|_| entry.key.is_ordered_by_arrival()) {
            Some(family) if family.remembered.borrow().get(entry.key).is_none() => {
                family.remembered.borrow_mut().insert(entry.key, entry.arrival)
            }
            _ => Ok(()),
        }
    }

    /// The family, made ready for one more index.
    pub(super) fn split_family(&mut self) -> Result<Rc<Family>, OutOfMemory> {
        let family = self.family()?.clone();
        if !family.has_split.get() {
            self.entries.iter().try_for_each(|&entry| self.remember(entry))?;
            family.has_split.set(true);
        }
        Ok(family)
    }
}

impl Index {
    /// A number that is the same for the indexes of one family, until a key is next defined.
    pub fn family_id(&self) -> usize {
        let keys = self.keys.borrow();
        keys.family.as_ref().map_or(std::ptr::from_ref(self).addr(), |it| Rc::as_ptr(it).addr())
    }

    /// Could a program tell, if this index were replaced by a new one with the same pinned keys?
    pub(super) fn has_history(&self) -> bool {
        let keys = self.keys.borrow();
        keys.family.as_ref().is_some_and(|family| {
            Rc::strong_count(family) > 1
                || family.remembered.borrow().count() > 0
                || keys.entries.iter().any(|entry| entry.key.is_ordered_by_arrival())
        })
    }
}

impl Heap {
    /// If the index's family has run out of numbers, numbers its keys afresh, in the same order.
    pub(super) fn keep_arrivals_in_range(&self, index: &Index) {
        let family = index.keys.borrow().family.clone();
        let Some(family) = family.filter(|it| it.last_arrival.get() == u32::MAX) else { return };
        let for_each_arrival = |visit: &mut dyn FnMut(&mut u32)| {
            for index in self.owners.iter().filter_map(|owner| owner.to_value().get::<Index>()) {
                if index.family_id() == Rc::as_ptr(&family).addr() {
                    let entries = &mut index.keys.borrow_mut().entries;
                    entries.iter_mut().for_each(|entry| visit(&mut entry.arrival));
                }
            }
            family.remembered.borrow_mut().locs.iter_mut().for_each(visit);
        };
        // Other keys, and the map's gaps, have 0 and keep it.
        let mut in_use = vec![0];
        for_each_arrival(&mut |arrival| in_use.push(*arrival));
        in_use.sort_unstable();
        in_use.dedup();
        for_each_arrival(&mut |arrival| {
            *arrival = in_use.partition_point(|earlier| earlier < arrival) as u32;
        });
        family.last_arrival.set(in_use.len() as u32 - 1);
    }
}
