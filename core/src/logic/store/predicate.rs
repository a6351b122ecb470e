//! The clauses of one predicate, indexed by their first argument.
//!
//! Each clause is in a linked list of all the clauses, and in the *chain* of those with its key.
//! A call with a key merges that chain with the chain of key 0, whose clauses take anything. A
//! clause that may take a compound is in a third list: the chain of its [deep key](super::deep_key).
//!
//! Most predicates are static and short. For those, a call just compares its key with all of theirs.
//!
//! Invariant: a call sees the clauses that there were when it began. So an erased clause stays in
//! its lists for as long as an open cursor can see it, and no longer.

use std::rc::Rc;

use super::Clause;
use crate::logic::Table;

const NONE: u32 = u32::MAX;
const ALIVE: u64 = u64::MAX;
/// Up to so many clauses, looking at each is quicker than finding a chain.
const FEW: usize = 12;

const ALL: usize = 0;
const CHAIN: usize = 1;
const DEEP_CHAIN: usize = 2;

#[derive(Default)]
pub struct Clauses {
    pub is_dynamic: bool,
    entries: Vec<Entry>,
    /// While the predicate is static and short, the key of each entry.
    keys: Vec<u64>,
    /// The entries that are free to use again.
    free: Vec<u32>,
    all: Ends,
    /// From a key to the ends of its chain, and likewise from a deep key.
    chains: [Table; 2],
    /// Of the clauses for a compound, how many have no deep key, and how many have one.
    compounds: [usize; 2],
    /// Goes up with each change.
    clock: u64,
    /// Oldest first.
    readers: Vec<Readers>,
}

struct Entry {
    clause: Option<Rc<Clause>>,
    key: u64,
    born: u64,
    died: u64,
    /// Lower for a clause that is tried sooner.
    rank: i64,
    next: [u32; 3],
    previous: [u32; 3],
}

/// The open cursors of one time, and the erased clauses that no older cursor sees.
struct Readers {
    time: u64,
    count: usize,
    erased: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Ends {
    first: u32,
    last: u32,
}

/// How far a call has got through the clauses. It always rests on some that may match.
#[derive(Clone, Copy)]
pub enum Cursor {
    /// A bit for each entry of a short predicate that is still to be tried.
    Few(u32),
    Listed(Position),
}

#[derive(Clone, Copy)]
pub struct Position {
    key: u64,
    time: u64,
    /// The next entry, and the next in the other chain, which comes later.
    next: u32,
    other: u32,
    list: u8,
}

impl Default for Ends {
    fn default() -> Ends {
        Ends { first: NONE, last: NONE }
    }
}

impl Cursor {
    #[inline(always)]
    pub fn has_more(&self) -> bool {
        match self {
            Cursor::Few(bits) => *bits != 0,
            Cursor::Listed(position) => position.next != NONE,
        }
    }

    /// The entry of the next clause to try.
    #[inline(always)]
    pub fn entry(&self) -> u32 {
        match self {
            Cursor::Few(bits) => bits.trailing_zeros(),
            Cursor::Listed(position) => position.next,
        }
    }
}

#[inline(always)]
fn may_match(one: u64, other: u64) -> bool {
    one == other || one == 0 || other == 0
}

/// The lists that a clause is in, each with its key there.
fn lists_of(clause: &Clause) -> impl Iterator<Item = (usize, u64)> + use<> {
    let first = clause.first_argument();
    let is_deep = first.is_some_and(|first| first.has_arguments() || first.is_variable());
    let key = first.map_or(0, |first| first.key());
    [(ALL, 0), (CHAIN, key), (DEEP_CHAIN, clause.deep_key)]
        .into_iter()
        .take(2 + usize::from(is_deep))
}

impl Clauses {
    pub const BYTES_PER_ENTRY: usize = size_of::<Entry>() + 64;

    #[inline(always)]
    pub fn clause(&self, entry: u32) -> &Rc<Clause> {
        self.entries[entry as usize].clause.as_ref().expect("a cursor keeps its clauses")
    }

    /// Would a compound's deep key narrow the search enough to be worth working out?
    #[inline(always)]
    pub fn wants_deep_key(&self) -> bool {
        let [without, with] = self.compounds;
        with > FEW && with > without * 4
    }

    /// A cursor on the clauses that may match a first argument with these keys.
    #[inline(always)]
    pub fn search(&self, key: u64, deep_key: u64) -> Cursor {
        if self.keys.is_empty() {
            return Cursor::Listed(self.search_lists(key, deep_key));
        }
        if key == 0 {
            return Cursor::Few((1 << self.keys.len()) - 1);
        }
        let mut bits = 0;
        for &own in self.keys.iter().rev().take(FEW) {
            bits = bits << 1 | u32::from(may_match(own, key));
        }
        Cursor::Few(bits)
    }

    #[inline(never)]
    fn search_lists(&self, key: u64, deep_key: u64) -> Position {
        let (list, chain) = match deep_key {
            0 if key == 0 || self.entries.len() <= FEW => (ALL, 0),
            0 => (CHAIN, key),
            _ => (DEEP_CHAIN, deep_key),
        };
        let mut position =
            Position { key, time: self.clock, next: NONE, other: NONE, list: list as u8 };
        if list != ALL {
            position.other = self.first_match(&position, self.ends(list, 0).first);
        }
        self.settle(&mut position, self.ends(list, chain).first);
        position
    }

    #[inline(always)]
    pub fn advance(&self, cursor: &mut Cursor) {
        match cursor {
            Cursor::Few(bits) => *bits &= *bits - 1,
            Cursor::Listed(position) => *position = self.position_after(*position),
        }
    }

    #[inline(never)]
    fn position_after(&self, mut position: Position) -> Position {
        let next = self.entries[position.next as usize].next[usize::from(position.list)];
        self.settle(&mut position, next);
        position
    }

    /// Moves to the first match from `entry` on, or to the other chain if its turn has come.
    #[inline(always)]
    fn settle(&self, position: &mut Position, entry: u32) {
        position.next = self.first_match(position, entry);
        let rank = |entry: u32| self.entries.get(entry as usize).map_or(i64::MAX, |it| it.rank);
        if position.other != NONE && rank(position.other) < rank(position.next) {
            std::mem::swap(&mut position.next, &mut position.other);
        }
    }

    #[inline(always)]
    fn first_match(&self, position: &Position, mut number: u32) -> u32 {
        while let Some(entry) = self.entries.get(number as usize) {
            if may_match(entry.key, position.key)
                && (entry.born..entry.died).contains(&position.time)
            {
                break;
            }
            number = entry.next[usize::from(position.list)];
        }
        number
    }

    /// Keeps what a new cursor on a dynamic predicate sees, until it is closed.
    pub fn open(&mut self) {
        match self.readers.last_mut() {
            Some(readers) if readers.time == self.clock => readers.count += 1,
            _ => self.readers.push(Readers { time: self.clock, count: 1, erased: Vec::new() }),
        }
    }

    /// Returns the bytes that this frees.
    pub fn close(&mut self, cursor: &Cursor) -> usize {
        let Cursor::Listed(position) = cursor else { return 0 };
        let place = self.first_readers_since(position.time);
        self.readers[place].count -= 1;
        if self.readers[place].count > 0 {
            return 0;
        }
        self.readers.remove(place).erased.into_iter().map(|entry| self.dispose(entry)).sum()
    }

    fn first_readers_since(&self, time: u64) -> usize {
        self.readers.partition_point(|readers| readers.time < time)
    }

    pub fn add(&mut self, clause: Rc<Clause>, is_first: bool) {
        let key = clause.first_argument().map_or(0, |first| first.key());
        let lists = lists_of(&clause);
        self.count(&clause, 1);
        self.clock += 1;
        let (born, next, previous) = (self.clock, [NONE; 3], [NONE; 3]);
        let rank = if is_first { -(born as i64) } else { born as i64 };
        let entry = Entry { clause: Some(clause), key, born, died: ALIVE, rank, next, previous };
        let number = self.free.pop().unwrap_or(self.entries.len() as u32);
        match self.entries.get_mut(number as usize) {
            Some(free) => *free = entry,
            None => self.entries.push(entry),
        }
        if self.is_dynamic || self.entries.len() > FEW {
            self.keys = Vec::new();
        } else {
            self.keys.push(key);
        }
        for (list, key) in lists {
            let mut ends = self.ends(list, key);
            let (before, after) = if is_first { (NONE, ends.first) } else { (ends.last, NONE) };
            self.join(list, &mut ends, before, number);
            self.join(list, &mut ends, number, after);
            self.set_ends(list, key, ends);
        }
    }

    /// Erases `clause`, unless it has already left this entry. Returns the bytes that this frees.
    pub fn erase(&mut self, number: u32, clause: &Clause) -> usize {
        let entry = &mut self.entries[number as usize];
        if entry.died != ALIVE
            || !entry.clause.as_deref().is_some_and(|it| std::ptr::eq(it, clause))
        {
            return 0;
        }
        self.clock += 1;
        entry.died = self.clock;
        self.dispose(number)
    }

    /// Leaves an erased clause to the oldest cursors that see it, or else unlinks it.
    fn dispose(&mut self, number: u32) -> usize {
        let Entry { born, died, next, previous, .. } = self.entries[number as usize];
        let place = self.first_readers_since(born);
        if let Some(readers) = self.readers.get_mut(place).filter(|readers| readers.time < died) {
            readers.erased.push(number);
            return 0;
        }
        let Some(clause) = self.entries[number as usize].clause.take() else { return 0 };
        self.count(&clause, -1);
        for (list, key) in lists_of(&clause) {
            let mut ends = self.ends(list, key);
            self.join(list, &mut ends, previous[list], next[list]);
            self.set_ends(list, key, ends);
        }
        self.free.push(number);
        clause.bytes() + Clauses::BYTES_PER_ENTRY
    }

    fn count(&mut self, clause: &Clause, change: isize) {
        if clause.first_argument().is_some_and(|first| first.has_arguments()) {
            let count = &mut self.compounds[usize::from(clause.deep_key != 0)];
            *count = count.wrapping_add_signed(change);
        }
    }

    /// Makes `after` follow `before`. Either may be the end of the list.
    fn join(&mut self, list: usize, ends: &mut Ends, before: u32, after: u32) {
        *self.entries.get_mut(before as usize).map_or(&mut ends.first, |it| &mut it.next[list]) =
            after;
        *self.entries.get_mut(after as usize).map_or(&mut ends.last, |it| &mut it.previous[list]) =
            before;
    }

    fn ends(&self, list: usize, key: u64) -> Ends {
        if list == ALL {
            return self.all;
        }
        let unpack = |&both: &u64| Ends { first: both as u32, last: (both >> 32) as u32 };
        self.chains[list - CHAIN].get(&key).map(unpack).unwrap_or_default()
    }

    fn set_ends(&mut self, list: usize, key: u64, ends: Ends) {
        if list == ALL {
            self.all = ends;
        } else if ends.first == NONE {
            self.chains[list - CHAIN].remove(&key);
        } else {
            self.chains[list - CHAIN]
                .insert(key, u64::from(ends.first) | u64::from(ends.last) << 32);
        }
    }

    /// The clauses that there are now, in order.
    pub fn iter(&self) -> impl Iterator<Item = &Rc<Clause>> {
        let mut cursor = self.search(0, 0);
        std::iter::from_fn(move || {
            let clause = cursor.has_more().then(|| self.clause(cursor.entry()))?;
            self.advance(&mut cursor);
            Some(clause)
        })
    }
}
