//! Is step-limited linear probing any good? An index beside `hashbrown` and a sorted array.
//!
//! All three map 8-byte keys to slots. The keys are scattered Ints, which get no help from a run,
//! and they are looked up in a random order. `./dev bench index` runs this.

use std::hint::black_box;
use std::time::Instant;

use hashbrown::HashMap;
use ten::{Failure, Host, Options, Scope, Stream, Value, Vm};

const SIZES: [u32; 10] = [4, 16, 64, 256, 1_000, 4_000, 16_000, 64_000, 250_000, 1_000_000];
const LOOKUPS: u32 = 1_000_000;
const RUNS: usize = 7;

struct Silent;

impl Host for Silent {
    fn write(&mut self, _: Stream, _: &[u8]) {}
}

fn main() -> Result<(), ten::Error> {
    println!(
        "Nanoseconds for a lookup, and bytes for a key, as index / hashbrown / sorted array:\n"
    );
    println!("| Keys | Hit | Miss | Bytes | Bytes of the whole index | Load | `stepLimit` |");
    println!("| ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    for size in SIZES {
        let row = Vm::new(Silent, Options::default())?.enter(|scope| row(scope, size).ok());
        println!("{}", row.expect("the keys fit in the heap"));
    }
    Ok(())
}

fn row(scope: &mut Scope, size: u32) -> Result<String, Failure> {
    let record = scope.record()?;
    let mut table = HashMap::new();
    let mut sorted = Vec::new();
    for slot in 0..size {
        scope.define(record, key(slot), true)?;
        table.insert(Value::from(key(slot)), slot);
        sorted.push((i64::from(key(slot)), slot));
    }
    sorted.sort_unstable();
    let (sorted_keys, sorted_slots): (Vec<i64>, Vec<u32>) = sorted.into_iter().unzip();
    let index = record.index();

    // The keys from number `size` on are in none of the three.
    let [hit, miss] = [(0, size, LOOKUPS), (size, LOOKUPS, 0)].map(|(first, count, hits)| {
        let keys: Vec<i32> = (0..LOOKUPS).map(|turn| key(first + mix(!turn) % count)).collect();
        let runs: [[f64; 3]; RUNS] = std::array::from_fn(|_| {
            [
                time(&keys, hits, |key| index.slot(key).map(|slot| slot as u32)),
                time(&keys, hits, |key| table.get(&Value::from(key)).copied()),
                time(&keys, hits, |key| {
                    Some(sorted_slots[sorted_keys.binary_search(&key.into()).ok()?])
                }),
            ]
        });
        cell([0, 1, 2].map(|contender| median(runs.map(|run| run[contender]))))
    });

    let (map_bytes, capacity, step_limit) = index.map_figures();
    let per_key = |bytes: usize| bytes as f64 / f64::from(size);
    let sorted_bytes = size_of_val(&*sorted_keys) + size_of_val(&*sorted_slots);
    let bytes = cell([map_bytes, table.allocation_size(), sorted_bytes].map(per_key));
    let whole = per_key(Value::from(index).size());
    let load = 100 * size as usize / capacity;
    Ok(format!("| {size} | {hit} | {miss} | {bytes} | {whole:.1} | {load}% | {step_limit} |"))
}

/// The nanoseconds that `find` takes for each key. It must find `hits` of them.
#[inline(never)]
fn time(keys: &[i32], hits: u32, find: impl Fn(i32) -> Option<u32>) -> f64 {
    let start = Instant::now();
    let found = keys.iter().filter(|&&key| black_box(find(key)).is_some()).count();
    let elapsed = start.elapsed();
    assert_eq!(found, hits as usize);
    elapsed.as_secs_f64() * 1e9 / keys.len() as f64
}

/// A different key for each number.
fn key(number: u32) -> i32 {
    mix(number + 1).cast_signed()
}

/// Scrambles the bits. Every step can be undone, so no two numbers give the same result.
fn mix(number: u32) -> u32 {
    let round = |bits: u32| (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d);
    round(round(round(number))).rotate_left(13)
}

fn median(mut figures: [f64; RUNS]) -> f64 {
    figures.sort_by(f64::total_cmp);
    figures[RUNS / 2]
}

fn cell(figures: [f64; 3]) -> String {
    figures.map(|figure| format!("{figure:.1}")).join(" / ")
}
