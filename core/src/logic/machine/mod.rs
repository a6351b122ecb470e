//! A query in progress.
//!
//! ```text
//!   frames    [ 0: the query | 1 | 2 | ... ]      each has a run of slots, and what follows it
//!   slots     [ X  Y | X  Y  Z | ...        ]      a cell and its context, or empty
//!   choices   [ 1 | 4 | 5 ]                        by generation, with the heights to go back to
//!   trail     [ 0 | 3 ]                            the slots to empty on the way back
//!   heap      [ page ] [ page ]                    the terms that were built at run time
//! ```
//!
//! Invariant: no frame that may still be read refers to one that has gone. Frames go from the top,
//! when nothing needs them: no choice, no older slot, no argument, and no goal still to run. Those
//! that are left behind by this rule wait for the [collector](collect).

mod arithmetic;
mod choices;
mod collect;
mod copy;
mod errors;
mod evaluate;
mod frames;
mod heap;
mod order;
mod run;
#[cfg(test)]
mod tests;
mod unify;
mod walk;
mod watch;
mod write;

use std::cell::RefCell;
use std::ops::{Deref, DerefMut};
use std::rc::Rc;

pub use arithmetic::Number;
pub use choices::{Alternative, Choice, Purpose};
pub use copy::{Copier, Scope};
pub use errors::{Outcome, Thrown};
pub use frames::Frame;
pub use heap::{Heap, Held};
pub use watch::{Binding, Event, Port, Watch};
pub use write::{Style, Writer, number_text};

use super::store::{Clause, Database, Instruction, Refusal, Role};
use super::terms::{Address, Flat, Term};

pub struct Query {
    pub database: Rc<RefCell<Database>>,
    /// The goal, as the clause of frame 0.
    pub goal: Rc<Clause>,
    pub frames: Vec<Frame>,
    pub slots: Vec<Term>,
    pub choices: Vec<Choice>,
    /// The arguments of the calls that have a choice, in the order of the choices.
    pub saved: Vec<Term>,
    /// The numbers of the slots that were bound while they were older than the newest choice.
    pub trail: Vec<u32>,
    pub heap: Heap,
    /// The generation of the last choice that was made.
    pub generation: u64,
    /// The running frame, and its next instruction. During a call, what is to follow the call.
    pub frame: u32,
    pub at: Address<Instruction>,
    /// The predicate that is being called, and its arguments.
    pub callee: u32,
    pub arguments: Vec<Term>,
    pub next: Next,
    /// It is there only if the query is to stop at each port.
    pub watch: Option<Box<Watch>>,
    /// How many slots and frames the newest choice needs.
    chosen_slots: u32,
    chosen_frames: u32,
    /// How many frames must stay because an older slot refers to the last of them.
    shared_frames: u32,
    /// The rest of a goal that takes more than one piece of work, and the `distance` of that goal.
    job: Option<Job>,
    otherwise: u32,
    unification: walk::Pairs,
    pub bags: Vec<Bag>,
    /// A term that is about to be thrown, and a copy of one that is about to be caught.
    ball: Term,
    pub(super) caught: Option<Flat>,
    /// What the query has come to, until the host takes it.
    result: Option<Progress>,
    /// What is left of this piece of work. The machine comes up for air below `pause_below`.
    fuel: i64,
    pause_below: i64,
    collect_at: usize,
}

/// What the machine does next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Next {
    /// The instruction `at`.
    Proceed,
    /// Calls `callee`.
    Call,
    Backtrack,
    /// Nothing, ever.
    Rest,
}

/// Why [`Query::run`] came back.
pub enum Progress {
    /// It has done a piece of work, or reached a port that is being watched.
    Paused,
    /// A compound whose arguments are the values of the goal's variables, by their numbers.
    Answer(Flat),
    NoMore,
    Halted,
    /// Nothing caught a ball. This says what it was.
    Error(String),
    OutOfMemory,
}

/// The results so far of one `findall`.
pub struct Bag {
    pub generation: u64,
    /// The bytes of the bags before it.
    pub below: usize,
    pub list: Flat,
}

/// Gives `None` until it has finished.
type Job = Box<dyn FnMut(&mut Machine) -> Result<Option<bool>, Thrown>>;

/// A query, while it has the database to itself.
pub struct Machine<'a> {
    pub query: &'a mut Query,
    pub database: &'a mut Database,
    /// The most bytes that the two may take.
    room: usize,
}

impl Deref for Machine<'_> {
    type Target = Query;

    #[inline(always)]
    fn deref(&self) -> &Query {
        self.query
    }
}

impl DerefMut for Machine<'_> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Query {
        self.query
    }
}

impl Query {
    /// `source` is the text that the goal's spans lie in.
    pub fn new(
        database: &Rc<RefCell<Database>>,
        goal: Flat,
        source: Rc<str>,
    ) -> Result<Query, (Flat, Refusal)> {
        let goal = Rc::new(database.borrow_mut().compile(goal, Role::Query, Some(source))?);
        let mut query = Query {
            database: database.clone(),
            frames: Vec::new(),
            slots: Vec::new(),
            choices: Vec::new(),
            saved: Vec::new(),
            trail: Vec::new(),
            heap: Heap::default(),
            generation: 0,
            frame: 0,
            at: goal.entry(),
            callee: 0,
            arguments: Vec::new(),
            next: Next::Proceed,
            watch: None,
            chosen_slots: 0,
            chosen_frames: 0,
            shared_frames: 0,
            job: None,
            otherwise: 0,
            unification: walk::Pairs::default(),
            bags: Vec::new(),
            ball: Term::NIL,
            caught: None,
            result: None,
            fuel: -1,
            pause_below: 0,
            collect_at: collect::FIRST_THRESHOLD,
            goal,
        };
        query.push_frame(Some(Address::of(&query.goal)), query.goal.term.variables, 0);
        Ok(query)
    }

    /// Binds one of the goal's variables to a sealed term, before the query has run.
    pub fn give(&mut self, variable: u32, value: Flat) {
        let value = self.place(value);
        self.bind(Term::reference(0, variable), value);
    }

    /// Does a piece of work, within `room` bytes for the query and its database together.
    /// Also tells how much it did, which is about the number of goals.
    pub fn run(&mut self, room: usize) -> (Progress, usize) {
        let database = self.database.clone();
        // Slots and frames have numbers of 32 bits.
        let room = (room as u64).min(16 << 30) as usize;
        let effort = Machine { query: self, database: &mut database.borrow_mut(), room }.piece();
        let otherwise = if self.next == Next::Rest { Progress::NoMore } else { Progress::Paused };
        (self.result.take().unwrap_or(otherwise), effort)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.frames[..])
            + size_of_val(&self.slots[..])
            + size_of_val(&self.choices[..])
            + size_of_val(&self.saved[..])
            + size_of_val(&self.trail[..])
            + self.heap.bytes()
            + self.bag_bytes()
            + self.watch.as_ref().map_or(0, |watch| watch.bytes())
    }

    /// Uses fuel for work that takes as long as so many goals.
    pub fn charge(&mut self, goals: usize) {
        self.fuel -= goals as i64;
    }

    pub(super) fn bag_bytes(&self) -> usize {
        self.bags.last().map_or(0, |bag| bag.below + size_of::<Bag>() + bag.list.bytes())
    }
}

/// The clauses that its cursors could see may now go.
impl Drop for Query {
    fn drop(&mut self) {
        let database = self.database.clone();
        if let Ok(mut database) = database.try_borrow_mut() {
            Machine { query: self, database: &mut database, room: 0 }.drop_choices(0);
        }
    }
}
