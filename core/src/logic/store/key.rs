//! Deep keys, which tell apart first arguments that start with the same cell, such as `s(1, 2)`
//! and `s(1, 3)`, or two strings.

use smallvec::{SmallVec, smallvec};

use crate::logic::terms::{Address, Cell, Symbols, Term};

/// A key is made from at most so many of a term's parts, in prefix order.
const PARTS: usize = 256;

/// A number that is the same for all terms that might unify, or 0 if those parts have a variable.
/// `fetch` gives the term at an address, in a context.
pub fn deep_key(
    root: Term,
    symbols: &mut Symbols,
    fetch: &dyn Fn(Address<Cell>, u32) -> Term,
) -> u64 {
    // The next part is last.
    let mut parts: SmallVec<[Term; 8]> = smallvec![root];
    let mut hash = 0_u64;
    for _ in 0..PARTS {
        let Some(part) = parts.pop() else { break };
        if part.is_variable() {
            return 0;
        }
        hash = (hash.rotate_left(23) ^ part.key()).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        if let Some((first, rest)) = part.split_string() {
            parts.push(Term::constant(rest));
            parts.push(Term::atom(symbols.character(first)));
        } else if part.is_compound() {
            let (start, mut address) = (parts.len(), part.address().plus(1));
            for _ in 0..PARTS.min(part.arity() as usize) {
                parts.push(fetch(address, part.context));
                address = address.plus(address.num_cells());
            }
            parts[start..].reverse();
        }
    }
    hash | 1
}
