//! What the program can reach, and what each index has on it.
//!
//! The heap holds garbage until it is collected, and looking must not collect. So the census
//! traces from the same roots as the collector, with marks of its own.

use rustc_hash::FxHashMap;

use super::data::KindUsage;
use super::layouts::as_row_of_slots;
use super::names::{Names, kind_name};
use crate::Vm;
use crate::heap::{
    Any, AnyRecord, Descriptor, Function, Gc, Header, Index, KINDS, NativeClosure, Value,
};

/// No two objects start in one stretch of this many bytes.
const GRANULE: usize = 16;

/// A set of objects, as a bit for each granule.
#[derive(Default)]
pub struct ObjectSet(FxHashMap<usize, u64>);

pub struct Census {
    pub living: ObjectSet,
    pub kinds: Vec<KindUsage>,
    /// Every index, by address.
    pub indexes: FxHashMap<usize, IndexUsage>,
    /// The living ones.
    pub functions: Vec<Gc<Function>>,
    /// The living records, bar any that are built in.
    pub records: u32,
}

pub struct IndexUsage {
    pub index: Gc<Index>,
    /// These three are of the living records.
    pub records: u32,
    pub record_bytes: usize,
    pub wasted_bytes: usize,
    pub dead_records: u32,
    /// Is any of the living records the program's, and not built in?
    pub is_used: bool,
    /// The earliest native function that keeps the index for the records that it makes.
    pub keeper: Option<Gc<NativeClosure>>,
    /// The declared type whose fields the index finds.
    pub descriptor: Option<Descriptor>,
}

impl ObjectSet {
    fn bit(object: Gc<Header>) -> (usize, u64) {
        let granule = object.as_ptr().addr() / GRANULE;
        (granule / 64, 1 << (granule % 64))
    }

    /// Adds an object, and tells whether that is news.
    pub fn insert(&mut self, object: Gc<Header>) -> bool {
        let (word, bit) = ObjectSet::bit(object);
        let word = self.0.entry(word).or_default();
        std::mem::replace(word, *word | bit) & bit == 0
    }

    pub fn contains(&self, object: Gc<Header>) -> bool {
        let (word, bit) = ObjectSet::bit(object);
        self.0.get(&word).is_some_and(|word| word & bit != 0)
    }
}

/// The number of slots that hold a value.
pub fn fields_of(record: AnyRecord) -> u32 {
    (0..record.capacity()).filter(|&slot| !record.at(slot).is_udf()).count() as u32
}

/// Is it a record that the program made, and not the prelude's, a module's or a declaration's?
pub fn is_programs_record(vm: &Vm, names: &Names, object: Gc<Header>) -> bool {
    as_row_of_slots(object).is_some_and(|record| !vm.heap.is_kept_for_types(record.index()))
        && !names.is_built_in(object)
        && names.module(object).is_none()
        && !is_import_table(vm, object)
}

fn is_import_table(vm: &Vm, object: Gc<Header>) -> bool {
    let is_it = |member: &Value| member.as_object() == Some(object);
    vm.registry().is_some_and(|tables| tables.members.borrow().iter().any(is_it))
}

pub fn slot_bytes(slots: u32) -> usize {
    slots as usize * size_of::<Value>()
}

fn reachable(vm: &Vm) -> ObjectSet {
    let (mut seen, mut pending) = (ObjectSet::default(), Vec::new());
    let mut meet = |value: Value, pending: &mut Vec<Gc<Header>>| {
        pending.extend(value.as_object().filter(|&object| seen.insert(object)));
    };
    vm.for_each_root(|root| meet(root, &mut pending));
    while let Some(object) = pending.pop() {
        object.any().for_each_reference(&mut |value| meet(value, &mut pending));
    }
    seen
}

impl Census {
    pub fn take(vm: &Vm, names: &Names) -> Census {
        let unused = KindUsage { kind: "", objects: 0, bytes: 0, dead_objects: 0, dead_bytes: 0 };
        let mut census = Census {
            living: reachable(vm),
            kinds: vec![unused; KINDS],
            indexes: FxHashMap::default(),
            functions: Vec::new(),
            records: 0,
        };
        vm.heap.for_each_object(|object| census.count(vm, object, names));
        census.kinds.retain(|usage| !usage.kind.is_empty());
        census
    }

    pub fn usage(&self, index: Gc<Index>) -> &IndexUsage {
        &self.indexes[&index.as_ptr().addr()]
    }

    pub fn living_indexes(&self) -> impl Iterator<Item = &IndexUsage> {
        self.indexes.values().filter(|usage| self.living.contains(usage.index.header()))
    }

    fn count(&mut self, vm: &Vm, object: Gc<Header>, names: &Names) {
        let (is_living, bytes) = (self.living.contains(object), object.any().bytes());
        let kind = &mut self.kinds[object.kind() as usize];
        kind.kind = kind_name(object.kind());
        let (objects, total) = match is_living {
            true => (&mut kind.objects, &mut kind.bytes),
            false => (&mut kind.dead_objects, &mut kind.dead_bytes),
        };
        (*objects, *total) = (*objects + 1, total.saturating_add(bytes));

        if let Some(descriptor) = object.to_value().as_descriptor() {
            self.usage_mut(descriptor.table().index).descriptor = Some(descriptor);
        }
        match (object.to_value().as_record(), object.any()) {
            (Some(record), _) if is_living => {
                let is_programs = is_programs_record(vm, names, object);
                self.records += u32::from(is_programs);
                let usage = self.usage_mut(record.index());
                usage.is_used |= is_programs;
                usage.records += 1;
                usage.record_bytes += bytes;
                usage.wasted_bytes += slot_bytes(record.capacity() - fields_of(record));
            }
            (Some(record), _) => self.usage_mut(record.index()).dead_records += 1,
            (_, Any::Index(index)) => _ = self.usage_mut(index),
            (_, Any::Function(function)) if is_living => self.functions.push(function),
            (_, Any::Native(native)) if is_living => {
                for index in native.values().iter().filter_map(|value| value.get().get()) {
                    let keeper = self.usage_mut(index).keeper.get_or_insert(native);
                    if object.serial() < keeper.header().serial() {
                        *keeper = native;
                    }
                }
            }
            _ => {}
        }
    }

    fn usage_mut(&mut self, index: Gc<Index>) -> &mut IndexUsage {
        self.indexes.entry(index.as_ptr().addr()).or_insert(IndexUsage {
            index,
            records: 0,
            record_bytes: 0,
            wasted_bytes: 0,
            dead_records: 0,
            is_used: false,
            keeper: None,
            descriptor: None,
        })
    }
}
