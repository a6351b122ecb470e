//! Going through terms without recursion, and without going round a cyclic one for ever.

use rustc_hash::FxHashSet;

use super::{Machine, Query};
use crate::logic::PIECE;
use crate::logic::terms::{Address, Cell, Term, atom};

/// Notices a cycle on the way down a term, as Brent's algorithm does. It remembers the ancestors
/// at depths 1, 2, 4, 8 and so on, and compares each compound with the deepest of them.
#[derive(Default)]
pub struct Path(Vec<(u64, u32)>);

impl Path {
    /// Is this compound, whose root has depth 0, known to be its own ancestor?
    #[inline]
    pub fn repeats(&mut self, compound: Term, depth: u32) -> bool {
        // Most terms are shallow, and need no list.
        let Some(level) = (depth / 16).checked_ilog2() else { return false };
        let place = (compound.address().bits(), compound.context);
        if !depth.is_power_of_two() {
            return self.0.get(level as usize) == Some(&place);
        }
        self.0.truncate(level as usize);
        self.0.push(place);
        false
    }
}

/// The arguments of a compound that are still to be visited.
#[derive(Clone, Copy)]
struct Rest {
    next: Address<Cell>,
    context: u32,
    count: u32,
}

impl Rest {
    fn of(compound: Term) -> Rest {
        Rest {
            next: compound.address().plus(1),
            context: compound.context,
            count: compound.arity(),
        }
    }

    #[inline(always)]
    fn take(&mut self) -> Argument {
        let address = self.next;
        (self.next, self.count) = (address.plus(address.num_cells()), self.count - 1);
        (address, self.context)
    }
}

/// Where an argument starts, and its context.
type Argument = (Address<Cell>, u32);

impl Query {
    #[inline(always)]
    pub(super) fn fetch(&self, [left, right]: [Argument; 2]) -> (Term, Term) {
        (self.term(left.0, left.1), self.term(right.0, right.1))
    }
}

/// Visits terms in prefix order.
#[derive(Default)]
pub struct Walk {
    /// The terms to start from, last first.
    pub roots: smallvec::SmallVec<[Term; 2]>,
    /// Each with the depth of its arguments, and whether those are goals.
    open: Vec<(Rest, u32, bool)>,
    path: Path,
}

pub struct Visit {
    pub term: Term,
    /// It has only control constructs around it.
    pub is_goal: bool,
    /// It is the value of a variable, and so lies apart from the compound around it.
    pub is_apart: bool,
    depth: u32,
}

impl Walk {
    pub fn of(root: Term) -> Walk {
        let mut walk = Walk::default();
        walk.roots.push(root);
        walk
    }

    #[inline]
    pub fn next(&mut self, query: &Query) -> Option<Visit> {
        let Some((rest, depth, is_goal)) = self.open.last_mut() else {
            return Some(Visit {
                term: self.roots.pop()?,
                is_goal: true,
                is_apart: false,
                depth: 0,
            });
        };
        let (address, context) = rest.take();
        let (term, is_apart) = (query.term(address, context), address.is_variable());
        let visit = Visit { term, is_goal: *is_goal, is_apart, depth: *depth };
        if rest.count == 0 {
            self.open.pop();
        }
        Some(visit)
    }

    /// Makes a compound's arguments come next. Returns false if the term proves to be cyclic.
    #[inline]
    pub fn descend(&mut self, Visit { term, is_goal, depth, .. }: &Visit) -> bool {
        let has_goals = *is_goal && (term.is_control() || term.is(atom::CURLY, 1));
        self.open.push((Rest::of(*term), depth + 1, has_goals));
        !self.path.repeats(*term, *depth)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.open[..])
    }
}

/// Visits two terms side by side.
///
/// A long visit remembers some of the pairs of compounds that it enters, and does not enter those
/// again. So it ends on cyclic terms, and does not take for ever on terms that share their parts.
#[derive(Default)]
pub struct Pairs {
    open: Vec<[Rest; 2]>,
    entered: usize,
    remembered: FxHashSet<[u64; 3]>,
}

/// One pair in so many is remembered.
const SAMPLE: usize = 64;

impl Pairs {
    #[inline(always)]
    pub fn next(&mut self) -> Option<[Argument; 2]> {
        let [left, right] = self.open.last_mut()?;
        let pair = [left.take(), right.take()];
        if left.count == 0 {
            self.open.pop();
        }
        Some(pair)
    }

    /// Makes the arguments of two compounds of one arity come next.
    #[inline]
    pub fn descend(&mut self, left: Term, right: Term) {
        if left.address() == right.address() && left.context == right.context {
            return;
        }
        self.entered += 1;
        if self.entered < PIECE || self.is_new(left, right) {
            self.open.push([Rest::of(left), Rest::of(right)]);
        }
    }

    #[inline(never)]
    fn is_new(&mut self, left: Term, right: Term) -> bool {
        let contexts = u64::from(left.context) << 32 | u64::from(right.context);
        let pair = [left.address().bits(), right.address().bits(), contexts];
        if self.remembered.contains(&pair) {
            self.entered -= 1;
            return false;
        }
        !self.entered.is_multiple_of(SAMPLE) || self.remembered.insert(pair)
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_empty()
    }

    #[inline]
    pub fn clear(&mut self) {
        if self.entered >= PIECE {
            *self = Pairs::default();
        }
        self.open.clear();
        self.entered = 0;
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.open[..]) + self.remembered.capacity() * 25
    }
}

impl Machine<'_> {
    /// The first item and the rest of a list that is not empty.
    #[inline]
    pub fn split(&mut self, list: Term) -> Option<(Term, Term)> {
        if list.is(atom::DOT, 2) {
            return Some(self.pair_of(list));
        }
        let (first, rest) = list.split_string()?;
        Some((Term::atom(self.database.symbols.character(first)), Term::constant(rest)))
    }

    /// A string as a compound on the heap, and any other term as it is.
    pub fn unfold(&mut self, term: Term) -> Term {
        let parts = if term.is_compound() { None } else { self.split(term) };
        parts.map_or(term, |(first, rest)| self.build(atom::DOT, &[first, rest]))
    }

    /// Visits a list's items, and returns what it ends in. For a cyclic one, that is a list.
    pub fn each_item(&mut self, mut list: Term, visit: &mut dyn FnMut(Term)) -> Term {
        let (mut path, mut depth) = (Path::default(), 0);
        while let Some((item, rest)) = self.split(list) {
            if list.is_compound() && path.repeats(list, depth) {
                break;
            }
            visit(item);
            (list, depth) = (rest, depth + 1);
        }
        self.charge(depth as usize / 8);
        list
    }
}
