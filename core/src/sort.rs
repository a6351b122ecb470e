//! One sort for all the lists that are not on a hot path.
//!
//! Rust compiles its sort anew for each type of item and each closure, and a copy is up to 10 kB
//! of Wasm. `sort_by_cached_key` sorts only keys and positions, so one type of key needs one copy.

/// Puts the least pair of numbers first. Items of one rank keep their order.
pub fn by_rank<T>(items: &mut [T], rank: impl Fn(&T) -> (i64, u64)) {
    items.sort_by_cached_key(rank);
}
