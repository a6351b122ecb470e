//! Records against a plain map, under random changes and collections.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use fastrand::Rng;

use super::*;

struct Pair {
    record: AnyRecord,
    model: HashMap<Value, Value>,
    /// The object keys that its family has ever had, in the order of their first coming.
    arrivals: Rc<RefCell<Vec<Value>>>,
}

struct World {
    heap: Heap,
    rng: Rng,
    indexes: [Gc<Index>; 2],
    /// Keys that are objects, and so keep their identity only if they are kept.
    objects: Vec<Value>,
    arrivals: [Rc<RefCell<Vec<Value>>>; 2],
    pairs: Vec<Pair>,
    /// The layouts that records have had, and the passages between them.
    seen: BTreeSet<String>,
}

fn layout_of(record: AnyRecord) -> &'static str {
    let (index, run) = (record.index(), record.index().run_keys());
    match (index.is_large(), run.length, run.first, run.step) {
        (false, ..) => "small",
        (_, 0..32, ..) if index.map().is_neighbourly() => "neighbourly map",
        (_, 0..32, ..) => "scattered map",
        (.., 0, 1) => "array",
        (.., 1) => "shifted run",
        _ => "strided run",
    }
}

impl World {
    fn new(seed: u64) -> World {
        let mut heap = Heap::new(usize::MAX);
        heap.stress();
        let pinned = [heap.symbol(b"k0").unwrap().into(), Value::int(0), Value::int(1)];
        let indexes =
            [&pinned[..], &[]].map(|keys| heap.new_index(keys, Birthplace::default()).unwrap());
        let objects = (0..12).map(|_| heap.new_str(b"key").unwrap().into()).collect();
        // The first family is about to run out of numbers for its object keys.
        indexes[0].keys.borrow_mut().family().unwrap().last_arrival.set(u32::MAX - 3);
        let (arrivals, pairs, seen) = Default::default();
        World { heap, rng: Rng::with_seed(seed), indexes, objects, arrivals, pairs, seen }
    }

    fn key(&mut self, variety: i32) -> Value {
        let number = self.rng.i32(0..variety);
        match self.rng.u32(0..12) {
            0..=5 => Value::int(number),
            6 => Value::int(-number),
            7 => Value::dec(f64::from(number - 2)).unwrap(),
            8 => *self.rng.choice(&self.objects).unwrap(),
            _ => self.heap.symbol(format!("k{number}").as_bytes()).unwrap().into(),
        }
    }

    fn define(&mut self, pair: usize, key: Value, value: Value) {
        let Pair { record, model, arrivals } = &mut self.pairs[pair];
        let (index, layout) = (record.index(), layout_of(*record));
        if Value::from(*record).get::<Record>().is_some_and(|open| open.will_separate()) {
            let own =
                arrivals.borrow().iter().copied().filter(|key| model.contains_key(key)).collect();
            *arrivals = Rc::new(RefCell::new(own));
        }
        // As the VM does it: the shortcut if it applies, and otherwise the whole.
        let open = Value::from(*record).get::<Record>().filter(|_| !value.is_udf());
        if !open.zip(key.as_int()).is_some_and(|(open, number)| open.define_in_run(number, value)) {
            let refusal = match (*record, model.contains_key(&key), value.is_udf()) {
                (AnyRecord::Locked(_), false, false) => Some(ChangeError::CannotAdd),
                (AnyRecord::Locked(_), true, true) => Some(ChangeError::CannotRemove),
                _ => None,
            };
            assert_eq!(record.define(&mut self.heap, key, value).err(), refusal);
            if refusal.is_some() {
                return;
            }
        }
        if value.is_udf() {
            model.remove(&key);
        } else {
            model.insert(key, value);
            if key.is_ordered_by_arrival() && !arrivals.borrow().contains(&key) {
                arrivals.borrow_mut().push(key);
            }
        }
        if record.index() != index || layout_of(*record) != layout {
            self.seen.insert(format!("{layout} to {}", layout_of(*record)));
        }
        if record.index() != index {
            let change = if value.is_udf() { "removing" } else { "adding" };
            let reason = record.index().birthplace.separation.unwrap();
            self.seen.insert(format!("{reason:?} on {change}"));
        }
    }

    fn collect(&mut self) {
        let records = self.pairs.iter().map(|pair| pair.record.into());
        let roots: Vec<Value> =
            records.chain(self.indexes.map(Value::from)).chain(self.objects.clone()).collect();
        let slots_before = self.indexes.map(|index| index.next_loc());
        // SAFETY: the models hold only keys that their records define, and Ints.
        let mut collection = unsafe { self.heap.start_collection() };
        roots.into_iter().for_each(|root| collection.mark_from(root));
        self.heap.finish_collection(collection, 0).unwrap();
        if self.indexes.map(|index| index.next_loc()) != slots_before {
            self.seen.insert("truncated".into());
        }
    }

    fn step(&mut self, variety: i32) {
        if self.pairs.len() < 2 || self.rng.u32(0..25) == 0 {
            let maker = self.rng.usize(0..2);
            let record = AnyRecord::Open(self.heap.new_record(self.indexes[maker], &[]).unwrap());
            let arrivals = self.arrivals[maker].clone();
            self.pairs.push(Pair { record, model: HashMap::new(), arrivals });
        }
        let pair = self.rng.usize(0..self.pairs.len());
        let (key, value) = (self.key(variety), Value::int(self.rng.i32(..)));
        match self.rng.u32(0..100) {
            0..36 => self.define(pair, key, value),
            36..58 => self.define(pair, key, Value::UDF),
            58..61 => {
                // Nearly all the fields go: the lowest, the highest, or any.
                let mut fields = self.pairs[pair].record.fields().unwrap();
                match self.rng.u32(0..3) {
                    0 => fields.reverse(),
                    1 => self.rng.shuffle(&mut fields),
                    _ => {}
                }
                let kept = self.rng.usize(0..=fields.len() / 6);
                fields[kept..].iter().for_each(|&(key, _)| self.define(pair, key, Value::UDF));
            }
            61..63 => (0..variety).for_each(|_| {
                let key = if variety % 200 == 0 {
                    Value::int(self.rng.i32(..))
                } else {
                    self.key(variety)
                };
                self.define(pair, key, value);
            }),
            63..76 => {
                let Pair { record, model, .. } = &mut self.pairs[pair];
                let outcome = record.set_slot(record.index().slot_of(key), value);
                assert_eq!(outcome.is_ok(), model.get_mut(&key).map(|old| *old = value).is_some());
            }
            76..88 => {
                // Evenly spaced keys, anywhere among the Ints: added, removed, or a sliding window.
                let near = self.rng.i32(-variety..variety);
                let ends = [i32::MAX - near.abs(), i32::MIN + near.abs()];
                let start = self.rng.choice([0, 0, 0, 1, near, near, ends[0], ends[1]]).unwrap();
                let step = self.rng.choice([1, 1, 1, 1, 2, 5, 97, 1 << 24, -1, -1, -7]).unwrap();
                let key = |number: i32| Value::int(start.wrapping_add(number.wrapping_mul(step)));
                let (length, kind) = (self.rng.i32(0..variety), self.rng.u32(0..5));
                for number in 0..if kind == 1 { length * 6 } else { length } {
                    self.define(pair, key(number), if kind == 0 { Value::UDF } else { value });
                    match kind {
                        1 => self.define(pair, key(number - length), Value::UDF),
                        2 => self.define(pair, key(-number), value),
                        _ => {}
                    }
                }
            }
            88..91 => self.pairs[pair].record.mark_for_separation(),
            91..93 => {
                let Pair { record, model, arrivals } = &self.pairs[pair];
                let record = AnyRecord::Locked(self.heap.lock(*record).unwrap());
                self.pairs.push(Pair { record, model: model.clone(), arrivals: arrivals.clone() });
            }
            93..97 => return drop(self.pairs.swap_remove(pair)),
            _ => {
                self.collect();
                // The key may have been freed.
                return self.check(pair, Value::int(0));
            }
        }
        self.check(pair, key);
    }

    fn check(&self, pair: usize, key: Value) {
        let Pair { record, model, arrivals } = &self.pairs[pair];
        self.heap.verify_index(record.index());
        let fields = record.fields().unwrap();
        assert!(fields.is_sorted_by(|left, right| compare_keys(left.0, right.0).is_le()));
        assert_eq!((fields.len(), record.count() as usize), (model.len(), model.len()));
        let keys: Vec<Value> = fields.iter().map(|&(key, _)| key).collect();
        let objects = keys.iter().filter(|key| key.is_ordered_by_arrival());
        assert!(objects.eq(arrivals.borrow().iter().filter(|key| model.contains_key(key))));
        let mut listed = Vec::new();
        let (before, stretch) = record.list_keys(|key| listed.push(key)).unwrap();
        listed.splice(before..before, (0..stretch.length).map(|at| Value::int(stretch.key(at))));
        assert_eq!(listed, keys);
        if let AnyRecord::Open(open) = record {
            verify_tally(open);
            assert!(open.capacity() as usize <= (8 * model.len() + 8).max(112));
        }
        assert!(
            fields.iter().all(|&(key, value)| model[&key] == value && record.get(key) == value)
        );
        for Pair { record, model, .. } in &self.pairs {
            assert_eq!(record.get(key), model.get(&key).copied().unwrap_or(Value::UDF));
        }
        if let Some(slot) = record.index().slot_of(key) {
            let mut defining = 0;
            self.heap.for_each_record_on(record.index(), |sibling| {
                defining += u32::from(!sibling.get(key).is_udf())
            });
            assert_eq!(self.heap.refs(record.index(), slot), defining);
        }
    }
}

#[test]
fn records_behave_as_plain_maps() {
    let mut seen = BTreeSet::new();
    for seed in 0..120 {
        let mut world = World::new(seed);
        let variety = [4, 12, 40, 90, 200, 300][seed as usize % 6];
        (0..250).for_each(|_| world.step(variety));
        world.collect();
        seen.append(&mut world.seen);
    }
    let runs = ["array", "shifted run", "strided run"];
    let layouts = ["small", "scattered map", "neighbourly map", runs[0], runs[1], runs[2]];
    let passages = layouts.iter().flat_map(|from| layouts.map(|to| format!("{from} to {to}")));
    let reasons =
        ["MostlyEmpty on adding", "MostlyEmpty on removing", "DenseInts on adding", "truncated"];
    let missed: Vec<_> =
        passages.chain(reasons.map(String::from)).filter(|it| !seen.contains(it)).collect();
    // A small index has too few keys for its map to become neighbourly in one move.
    assert_eq!(missed, ["small to neighbourly map"], "these never came about");
}

/// A record that got `keys` in that order.
fn filled_with(heap: &mut Heap, keys: impl Iterator<Item = i32>) -> Gc<Record> {
    let index = heap.new_index(&[], Birthplace::default()).unwrap();
    let record = heap.new_record(index, &[]).unwrap();
    keys.for_each(|key| heap.define(record, Value::int(key), Value::NIL).unwrap());
    record
}

#[test]
fn evenly_spaced_int_keys_need_no_map_in_whatever_order_they_come() {
    let mut shuffled: Vec<i32> = (0..10_000).collect();
    Rng::with_seed(1).shuffle(&mut shuffled);
    let orders: [(Vec<i32>, u32); 8] = [
        ((0..10_000).collect(), 11_000),
        ((1..10_000).collect(), 11_000),
        ((0..10_000).rev().collect(), 11_000),
        ((0..10_000).map(|number| number * 97).collect(), 11_000),
        (shuffled.iter().map(|number| number * 1024 - 5).collect(), 18_000),
        (shuffled, 15_000),
        ((0..10_000).map(|number| -number).collect(), 18_000),
        ((0..5_000).flat_map(|number| [number, -number - 1]).collect(), 18_000),
    ];
    for (keys, most_slots) in orders {
        let mut heap = Heap::new(usize::MAX);
        let record = filled_with(&mut heap, keys.into_iter());
        assert!(
            record.index().map().count() < 100,
            "{} keys are in the map",
            record.index().map().count()
        );
        assert!(record.capacity() < most_slots, "{} slots", record.capacity());
    }
}

#[test]
fn a_queue_takes_room_for_what_it_holds() {
    let mut heap = Heap::new(usize::MAX);
    let queue = filled_with(&mut heap, 0..10);
    let long = filled_with(&mut heap, 0..1000);
    for (record, length) in [(queue, 10), (long, 1000)] {
        for head in 0..100_000 {
            heap.define(record, Value::int(head + length), Value::NIL).unwrap();
            heap.define(record, Value::int(head), Value::UDF).unwrap();
        }
        assert!(record.capacity() as i32 <= length * 5);
    }
}

#[test]
fn a_record_that_empties_gives_back_its_memory_and_so_does_its_first_index() {
    let mut heap = Heap::new(usize::MAX);
    let mut rng = Rng::with_seed(1);
    let scattered: Vec<i32> = (0..30_000).map(|number| number * 1000 + rng.i32(0..1000)).collect();
    for keys in [(0..30_000).collect(), scattered] {
        let index = heap.new_index(&[], Birthplace::default()).unwrap();
        let record = heap.new_record(index, &[]).unwrap();
        for (keys, value) in [(&keys[..], Value::NIL), (&keys[1..], Value::UDF)] {
            keys.iter().for_each(|&key| heap.define(record, Value::int(key), value).unwrap());
        }
        // SAFETY: nothing else is used afterwards.
        let mut collection = unsafe { heap.start_collection() };
        [index.into(), record.into()].into_iter().for_each(|root| collection.mark_from(root));
        heap.finish_collection(collection, 0).unwrap();
        assert!(record.count() == 1 && record.capacity() <= 56);
        assert!(heap.bytes() < 16_000, "{} bytes are left", heap.bytes());
    }
}

#[test]
fn the_keys_of_an_array_are_not_listed() {
    let mut heap = Heap::new(usize::MAX);
    let array = filled_with(&mut heap, (0..10_000).chain([-50, 1_000_000]));
    (0..10).for_each(|key| heap.define(array, Value::int(key), Value::UDF).unwrap());
    let mut listed = Vec::new();
    let stretch = array.list_keys(|key| listed.push(key)).unwrap();
    assert_eq!(stretch, (1, Progression { first: 10, step: 1, length: 9_990 }));
    assert_eq!(listed, [-50, 1_000_000].map(Value::int));
}

#[test]
fn colliding_keys_do_not_blow_up_the_map() {
    let mut heap = Heap::new(usize::MAX);
    // Homes scale with the capacity, so keys at the very start of a big map collide in all smaller ones.
    let mut big = Map::new(0).unwrap();
    let mut rng = Rng::with_seed(1);
    (0..16_000).for_each(|slot| big.insert(Value::dec(rng.f64()).unwrap(), slot).unwrap());
    big.multiplier = GOLDEN_MULTIPLIER;
    let colliding = (i32::MIN..0).filter(|&key| big.home(Value::int(key)) == 0).take(300);
    let index = filled_with(&mut heap, colliding).index();
    assert!(index.map().keys().len() <= 300 * 12);
    assert!(index.map().step_limit() <= 16);
}

#[test]
fn objects_have_the_sizes_that_the_manual_gives() {
    let expected = match (size_of::<usize>(), PACKED) {
        (8, true) => 24,
        (8, false) => 40,
        _ => 20,
    };
    assert_eq!(size_of::<Record>(), expected);
    assert_eq!((size_of::<Value>(), size_of::<Header>()), (8, 4));
    assert_eq!((size_of::<Str>(), size_of::<Symbol>(), size_of::<Variable>()), (8, 12, 16));
    assert_eq!(size_of::<Closure>(), 16);
}

#[test]
fn capacities_follow_the_table() {
    let rows: Vec<u32> = (0..24).map(capacity::of_row).collect();
    let bands = [
        0, 1, 2, 3, 4, 5, 6, 7, 14, 21, 28, 35, 42, 49, 56, 112, 168, 224, 280, 336, 392, 448, 896,
        1344,
    ];
    assert_eq!(rows, bands);
    assert_eq!([0, 7, 10069, 24007].map(capacity::map_after), [7, 13, 24007, 48014]);
}
