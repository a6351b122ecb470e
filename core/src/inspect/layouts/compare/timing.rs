//! Times a lookup in each layout, by reading one field of every record in turn, over and over.

use std::hint::black_box;

use super::build::Built;
use crate::heap::Value;

/// A browser's clock may tick only once a millisecond, so a round has to last several.
const ROUND_MILLISECONDS: f64 = 4.0;
/// The layouts take turns, and each keeps its best round, as other work can only slow one down.
const ROUNDS: usize = 5;
/// Ends a round whose clock stands still.
const MOST_PASSES: u32 = 1 << 14;

/// For each layout, the nanoseconds that one lookup takes. `clock` gives milliseconds.
pub fn time(layouts: &mut [Built], key: Value, records: u32, clock: &dyn Fn() -> f64) -> Vec<f64> {
    debug_assert!({
        let sums: Vec<i64> = layouts.iter_mut().map(|built| (built.read_all)(key)).collect();
        sums.iter().all(|&sum| sum == sums[0])
    });
    let mut best = vec![f64::INFINITY; layouts.len()];
    let mut passes = vec![1; layouts.len()];
    for _ in 0..ROUNDS {
        for ((built, best), passes) in layouts.iter_mut().zip(&mut best).zip(&mut passes) {
            loop {
                let start = clock();
                for _ in 0..*passes {
                    black_box((built.read_all)(black_box(key)));
                }
                let elapsed = clock() - start;
                if elapsed >= ROUND_MILLISECONDS || *passes >= MOST_PASSES {
                    *best = best.min(elapsed * 1e6 / f64::from(*passes * records));
                    break;
                }
                *passes *= 2;
            }
        }
    }
    best
}
