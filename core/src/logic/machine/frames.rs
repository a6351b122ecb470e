//! Frames and their slots. Both are known by number, so their arrays are free to move.

use super::Query;
use crate::logic::store::{Clause, Instruction};
use crate::logic::terms::{Address, Atom, Cell, Flat, Term, tag};

/// One use of a clause, or the variables of one term that was built at run time.
#[derive(Clone, Copy)]
pub struct Frame {
    /// `None` for a built term.
    pub clause: Option<Address<Clause>>,
    /// The frame and the instruction to go on with when the clause has succeeded.
    pub parent: u32,
    pub resume: Address<Instruction>,
    /// The number of its first slot. Its last is just before the next frame's first.
    pub base: u32,
    /// A cut in the clause drops the choices of later generations than this.
    pub generation: u64,
}

/// The slots, as one frame sees them.
pub(super) struct Slots<'a> {
    frames: &'a [Frame],
    slots: &'a [Term],
    context: u32,
    base: u32,
}

impl<'a> Slots<'a> {
    #[inline(always)]
    pub fn new(frames: &'a [Frame], slots: &'a [Term], context: u32) -> Slots<'a> {
        Slots { frames, slots, context, base: frames[context as usize].base }
    }

    #[inline(always)]
    pub fn term(&self, address: Address<Cell>) -> Term {
        match address.is_variable() {
            true => self.value_of(address.number()),
            false => Term::at(address, self.context),
        }
    }

    #[inline(always)]
    fn value_of(&self, mut variable: u32) -> Term {
        let (mut context, mut base) = (self.context, self.base);
        loop {
            let slot = &self.slots[(base + variable) as usize];
            match slot.tag() {
                tag::EMPTY => return Term::reference(context, variable),
                tag::VAR => (context, variable) = (slot.context, slot.number()),
                _ => return *slot,
            }
            base = self.frames[context as usize].base;
        }
    }
}

impl Query {
    /// Adds a frame of empty slots, and returns its number.
    #[inline(always)]
    pub fn push_frame(
        &mut self,
        clause: Option<Address<Clause>>,
        variables: u32,
        generation: u64,
    ) -> u32 {
        let (base, number) = (self.slots.len() as u32, self.frames.len() as u32);
        self.frames.push(Frame { clause, parent: self.frame, resume: self.at, base, generation });
        // A few at a time needs no call of `memset`, which would take longer than a small frame.
        let end = (base + variables) as usize;
        while self.slots.len() < end {
            self.slots.extend_from_slice(&[Term::EMPTY; 4]);
        }
        self.slots.truncate(end);
        number
    }

    /// Drops the frames from number `count` on, bar those that a choice or an older slot needs.
    #[inline(always)]
    pub(super) fn release_frames(&mut self, count: u32) {
        let count = count.max(self.chosen_frames).max(self.shared_frames) as usize;
        if let Some(first) = self.frames.get(count) {
            self.slots.truncate(first.base as usize);
            self.frames.truncate(count);
        }
    }

    /// Before a call: keeps the frames that its arguments and the goals after it need. A last call
    /// has nothing after it in its own frame, so the new frame takes that one's place.
    #[inline(always)]
    pub(super) fn release_before_call(&mut self, newest_context: u32) {
        self.release_frames(self.frame.max(newest_context) + 1);
    }

    /// The newest frame that an argument refers to.
    pub(super) fn newest_context(&self) -> u32 {
        self.arguments.iter().fold(0, |newest, argument| newest.max(argument.context))
    }

    /// The numbers of a frame's slots.
    pub fn slots_of(&self, frame: u32) -> std::ops::Range<usize> {
        let next = self.frames.get(frame as usize + 1);
        self.frames[frame as usize].base as usize..next.map_or(self.slots.len(), |it| it.base as _)
    }

    #[inline(always)]
    pub fn slot_number(&self, context: u32, variable: u32) -> usize {
        (self.frames[context as usize].base + variable) as usize
    }

    /// The term that starts at `address`, with any bound variable followed to its value.
    #[inline(always)]
    pub fn term(&self, address: Address<Cell>, context: u32) -> Term {
        match address.is_variable() {
            true => self.value_of(context, address.number()),
            false => Term::at(address, context),
        }
    }

    /// What a variable is bound to, or else a Ref to the last variable that it leads to.
    #[inline(always)]
    pub fn value_of(&self, context: u32, variable: u32) -> Term {
        Slots::new(&self.frames, &self.slots, context).value_of(variable)
    }

    /// A term as it is now, if it is a variable that may have been bound since it was fetched.
    #[inline(always)]
    pub fn refresh(&self, term: Term) -> Term {
        if term.is_variable() { self.value_of(term.context, term.number()) } else { term }
    }

    /// A compound's arguments, in order.
    pub fn arguments_of(&self, compound: Term) -> impl Iterator<Item = Term> {
        let mut next = compound.is_compound().then(|| compound.address().plus(1));
        (0..compound.arity()).map_while(move |_| {
            let address = next?;
            next = Some(address.plus(address.num_cells()));
            Some(self.term(address, compound.context))
        })
    }

    /// The first two arguments of a compound that has two or more.
    #[inline]
    pub fn pair_of(&self, compound: Term) -> (Term, Term) {
        let first = compound.address().plus(1);
        let second = first.plus(first.num_cells());
        (self.term(first, compound.context), self.term(second, compound.context))
    }

    /// Binds a variable that is unbound. If the value is a variable, it must be the older one.
    #[inline(always)]
    pub fn bind(&mut self, variable: Term, value: Term) {
        let slot = self.slot_number(variable.context, variable.number());
        self.slots[slot] = value;
        if (slot as u32) < self.chosen_slots {
            self.trail.push(slot as u32);
        }
        if value.context > variable.context {
            self.shared_frames = self.shared_frames.max(value.context + 1);
        }
    }

    /// Puts a sealed term on the heap, with a new frame for its variables if it has any.
    pub fn place(&mut self, term: Flat) -> Term {
        self.charge(term.cells.len() / 8);
        let context = if term.variables > 0 { self.push_frame(None, term.variables, 0) } else { 0 };
        let address = self.heap.add(term, self.generation);
        self.term(address, context)
    }

    /// A new compound, or an atom if there are no arguments.
    pub fn build(&mut self, name: Atom, arguments: &[Term]) -> Term {
        let mut builder = Builder::default();
        builder.flat.push(Cell::compound(name, arguments.len() as u32));
        arguments.iter().for_each(|&argument| builder.push(argument));
        self.finish(builder)
    }

    pub fn build_list(&mut self, items: &[Term]) -> Term {
        let mut builder = Builder::default();
        builder.flat.cells.reserve_exact(items.len() * 2 + 1);
        for &item in items {
            builder.flat.push(Cell::LIST);
            builder.push(item);
        }
        builder.flat.push(Cell::NIL);
        self.finish(builder)
    }

    fn finish(&mut self, Builder { mut flat, parts }: Builder) -> Term {
        flat.seal();
        let term = self.place(flat);
        let first = self.slots.len() - parts.len();
        self.slots[first..].copy_from_slice(&parts);
        term
    }
}

/// A term in the making. A part that is a compound or a variable is not copied: it goes in a slot
/// of the new term's frame, and a Var stands for it. An empty part is a new variable.
#[derive(Default)]
struct Builder {
    flat: Flat,
    parts: Vec<Term>,
}

impl Builder {
    fn push(&mut self, part: Term) {
        if part.is_compound() || matches!(part.tag(), tag::VAR | tag::EMPTY) {
            self.flat.push_anonymous();
            self.parts.push(part);
        } else {
            self.flat.push(part.cell);
        }
    }
}
