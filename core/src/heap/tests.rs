//! Records against a plain map, under random changes and collections.

use std::collections::HashMap;

use fastrand::Rng;

use super::*;

struct Pair {
    record: AnyRecord,
    model: HashMap<Value, Value>,
}

struct World {
    heap: Heap,
    rng: Rng,
    indexes: [Gc<Index>; 2],
    /// Keys that are objects, and so keep their identity only if they are kept.
    objects: Vec<Value>,
    pairs: Vec<Pair>,
}

impl World {
    fn new(seed: u64) -> World {
        let mut heap = Heap::new(usize::MAX);
        heap.stress();
        let pinned = [heap.symbol(b"k0").unwrap().into(), Value::int(0), Value::int(1)];
        let indexes =
            [&pinned[..], &[]].map(|keys| heap.new_index(keys, Birthplace::default()).unwrap());
        let objects = (0..4).map(|_| heap.new_str(b"key").unwrap().into()).collect();
        World { heap, rng: Rng::with_seed(seed), indexes, objects, pairs: Vec::new() }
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
        let Pair { record, model } = &mut self.pairs[pair];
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
            model.remove(&key)
        } else {
            model.insert(key, value)
        };
    }

    fn collect(&mut self) {
        let records = self.pairs.iter().map(|pair| pair.record.into());
        let roots: Vec<Value> =
            records.chain(self.indexes.map(Value::from)).chain(self.objects.clone()).collect();
        // SAFETY: the models hold only keys that their records define, and Ints.
        let mut collection = unsafe { self.heap.start_collection() };
        roots.into_iter().for_each(|root| collection.mark_from(root));
        self.heap.finish_collection(collection, 0).unwrap();
    }

    fn step(&mut self, variety: i32) {
        if self.pairs.len() < 2 || self.rng.u32(0..25) == 0 {
            let index = self.rng.choice(self.indexes).unwrap();
            let record = AnyRecord::Open(self.heap.new_record(index, &[]).unwrap());
            self.pairs.push(Pair { record, model: HashMap::new() });
        }
        let pair = self.rng.usize(0..self.pairs.len());
        let (key, value) = (self.key(variety), Value::int(self.rng.i32(..)));
        match self.rng.u32(0..100) {
            0..40 => self.define(pair, key, value),
            40..65 => self.define(pair, key, Value::UDF),
            65..80 => {
                let Pair { record, model } = &mut self.pairs[pair];
                let outcome = record.set_slot(record.index().slot_of(key), value);
                assert_eq!(outcome.is_ok(), model.get_mut(&key).map(|old| *old = value).is_some());
            }
            80..88 => {
                // A stretch of Int keys: upwards, downwards or with gaps; added or removed.
                let start =
                    if self.rng.bool() { self.rng.i32(0..2) } else { self.rng.i32(0..variety) };
                let (step, length) =
                    (self.rng.choice([1, 1, 1, 2, 5, -1]).unwrap(), self.rng.i32(0..variety));
                let value = if self.rng.u32(0..3) == 0 { Value::UDF } else { value };
                (0..length)
                    .for_each(|number| self.define(pair, Value::int(start + number * step), value));
            }
            88..91 => self.pairs[pair].record.mark_for_separation(),
            91..93 => {
                let Pair { record, model } = &self.pairs[pair];
                let record = AnyRecord::Locked(self.heap.lock(*record).unwrap());
                self.pairs.push(Pair { record, model: model.clone() });
            }
            93..97 => return drop(self.pairs.swap_remove(pair)),
            _ => self.collect(),
        }
        self.check(pair, key);
    }

    fn check(&self, pair: usize, key: Value) {
        let Pair { record, model } = &self.pairs[pair];
        self.heap.verify_index(record.index());
        let fields = record.fields().unwrap();
        assert!(fields.is_sorted_by(|left, right| compare_keys(left.0, right.0).is_le()));
        assert_eq!(fields.len(), model.len());
        assert!(
            fields.iter().all(|&(key, value)| model[&key] == value && record.get(key) == value)
        );
        for Pair { record, model } in &self.pairs {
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
    for seed in 0..120 {
        let mut world = World::new(seed);
        let variety = [4, 12, 40, 90, 300][seed as usize % 5];
        (0..400).for_each(|_| world.step(variety));
        world.collect();
    }
}

/// A record that got `keys` in that order.
fn filled_with(heap: &mut Heap, keys: impl Iterator<Item = i32>) -> Gc<Record> {
    let index = heap.new_index(&[], Birthplace::default()).unwrap();
    let record = heap.new_record(index, &[]).unwrap();
    keys.for_each(|key| heap.define(record, Value::int(key), Value::NIL).unwrap());
    record
}

#[test]
fn dense_int_keys_need_no_map_in_whatever_order_they_come() {
    let mut shuffled: Vec<i32> = (0..10_000).collect();
    Rng::with_seed(1).shuffle(&mut shuffled);
    let orders: [Vec<i32>; 4] =
        [(0..10_000).collect(), (1..10_000).collect(), (0..10_000).rev().collect(), shuffled];
    for keys in orders {
        let mut heap = Heap::new(usize::MAX);
        let record = filled_with(&mut heap, keys.into_iter());
        assert!(
            record.index().map().count() < 100,
            "{} keys are in the map",
            record.index().map().count()
        );
        assert!(record.capacity() < 11_000);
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
fn colliding_keys_do_not_blow_up_the_map() {
    let mut heap = Heap::new(usize::MAX);
    // Homes scale with the capacity, so keys at the very start of a big map collide in all smaller ones.
    let big = Map::new(20_000).unwrap();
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
