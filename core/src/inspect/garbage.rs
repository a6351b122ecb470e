//! The records that nothing refers to any more: which to show, and which a collection has freed.

use super::census::is_programs_record;
use super::data::{Freed, ObjectId};
use super::dump::counted;
use super::{Inspector, sorted_by};
use crate::Vm;
use crate::heap::{Gc, Header};

/// A collection can name only records on a roll, which has at most this many.
const LONGEST_ROLL: usize = 1024;
const MOST_NAMED: usize = 4;

/// Some of the program's records, living or not, to be called again after a collection.
pub struct Roll {
    /// In rising order, each with its name.
    ids: Vec<ObjectId>,
    /// How many records there were, on the roll or not.
    records: u64,
    names: Vec<String>,
}

impl Inspector<'_> {
    /// Up to `count` records that are garbage: any of `preferred`, and then the newest.
    pub fn garbage(&self, preferred: &[ObjectId], count: usize) -> Vec<ObjectId> {
        let mut dead = Vec::new();
        let rank = |id: &ObjectId| {
            let place = preferred.iter().position(|it| it == id).unwrap_or(preferred.len());
            (place as i64, u64::MAX - id.0)
        };
        self.for_each_record(|record| {
            if !self.census().living.contains(record) {
                dead.push(self.names.id(record));
            }
            if dead.len() > count + LONGEST_ROLL {
                dead = sorted_by(std::mem::take(&mut dead), rank);
                dead.truncate(count);
            }
        });
        sorted_by(dead, rank).into_iter().take(count).collect()
    }

    fn for_each_record(&self, mut visit: impl FnMut(Gc<Header>)) {
        self.vm.heap.for_each_object(|object| {
            if is_programs_record(self.vm, &self.names, object) {
                visit(object);
            }
        });
    }

    pub(super) fn roll(&self) -> Roll {
        let (mut listed, mut records) = (Vec::new(), 0);
        self.for_each_record(|record| {
            records += 1;
            if listed.len() < LONGEST_ROLL {
                listed.push(record);
            }
        });
        let listed = sorted_by(listed, |&record| (0, self.names.id(record).0));
        let ids = listed.iter().map(|&record| self.names.id(record)).collect();
        Roll { ids, records, names: listed.iter().map(|&record| self.names.name(record)).collect() }
    }

    /// Names the records of `roll` that are gone. `is_new` tells which records were made since.
    pub(super) fn missing(
        &self,
        roll: &Roll,
        is_new: impl Fn(Gc<Header>) -> bool,
    ) -> Option<String> {
        let (mut is_here, mut left) = (vec![false; roll.ids.len()], 0);
        self.for_each_record(|record| {
            left += u64::from(!is_new(record));
            if let Ok(position) = roll.ids.binary_search(&self.names.id(record)) {
                is_here[position] = true;
            }
        });
        let gone = roll.names.iter().zip(is_here).filter(|(_, is_here)| !is_here);
        let mut names: Vec<_> = gone.map(|(name, _)| name.clone()).take(MOST_NAMED).collect();
        let more = roll.records.saturating_sub(left + names.len() as u64);
        if more > 0 && !names.is_empty() {
            names.push(counted(more, "more record"));
        }
        let last = names.pop()?;
        Some(if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) })
    }
}

/// Collects the heap, and says what that has freed.
pub fn collect(vm: &mut Vm) -> Freed {
    let (bytes, objects) = (vm.heap.bytes(), vm.heap.objects());
    let roll = Inspector::new(vm).map(|inspector| inspector.roll());
    vm.collect();
    Freed {
        bytes: bytes.saturating_sub(vm.heap.bytes()),
        objects: objects - vm.heap.objects(),
        records: roll.and_then(|roll| Inspector::new(vm)?.missing(&roll, |_| false)),
    }
}
