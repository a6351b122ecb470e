//! The virtual machine, and the API through which hosts and native functions use it.
//!
//! It can stop anywhere. Neither Ten calls nor a native's callbacks nest on the Rust stack: all
//! that is in progress lies in the fibers' own stacks, so [`Vm::run`] can return at any call or
//! turn of a loop and pick up again later.

mod activation;
pub mod api;
mod aside;
mod dispatch;
mod error;
mod failure;
mod fibers;
mod fields;
mod host;
#[cfg(any(target_family = "wasm", test))]
pub mod jit;
mod link;
mod loops;
mod observer;
mod operators;
mod options;
pub mod print;
mod recent;
mod registers;
mod stack;
mod tier;
mod transfer;
mod tuples;
pub(crate) mod witness;

use std::any::Any;
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;

pub use activation::{Activation, activations};
pub(crate) use aside::Aside;
pub use error::{Error, Location};
pub use failure::Failure;
pub(crate) use fields::refusal;
pub use host::{Host, Input, InputBuffer, Stream};
pub(crate) use observer::{Observer, Occasion};
pub use options::Options;
pub(crate) use tier::CompiledCode;

use crate::bytecode::{Code, Source};
use crate::heap::{Closure, Fiber, Gc, Heap, Next, Stack, Value, Variable};
use crate::syntax::Goal;

/// One Ten world: a heap, its globals, and at most one run in progress.
pub struct Vm {
    /// The running fiber's stack.
    pub(crate) stack: Stack,
    /// Counts down at each call and each turn of a loop.
    fuel: i64,
    /// More fuel, which the interpreter is not to have before it has paused.
    fuel_held_back: i64,
    /// The part of the fuel used that was [charged](Vm::charge) for long work.
    fuel_charged: u64,
    /// All the fuel ever given, less what was left unused; modulo 2^64.
    fuel_given: u64,
    pub(crate) heap: Heap,
    /// The values of the tuple in transit, if there is one.
    pub(crate) tuple: Vec<Value>,
    /// The running fiber; after a run, its root.
    pub(crate) fiber: Gc<Fiber>,
    /// How the last run ended, once it has.
    outcome: Option<Status>,
    pub(crate) results: Vec<Value>,
    /// The state of the random generator.
    random: u64,
    pub(crate) globals: BTreeMap<Box<[u8]>, Gc<Variable>>,
    roots: api::Roots,
    recent_fields: Box<recent::RecentFields>,
    /// Made ahead of need, as they are wanted when there may be no memory left.
    tag_key: Value,
    out_of_memory: Value,
    pause_at_step: u64,
    tier: Option<Rc<dyn tier::Tier>>,
    occasion: Rc<Occasion>,
    observer: Option<Rc<dyn Any>>,
    pub(crate) witness: Option<Rc<RefCell<dyn witness::Witness>>>,
    /// Goes up whenever the host lets the machine change.
    pub(crate) turns: u64,
    pub(crate) options: Options,
    pub(crate) host: Box<dyn Host>,
    /// Loads the `std:` modules. It gets a closure only when a program first imports something.
    standard_loader: &'static api::Native,
}

/// Why [`Vm::run`] returned.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Status {
    /// The run is over; [`Scope::results`](api::Scope::results) has what it yielded.
    Finished,
    /// The run is over, with an error that no fiber contained.
    Failed(Error),
    /// The fuel is used up. Run again to go on.
    OutOfFuel,
    /// The host had no input yet. Run again when it has.
    WantsInput,
    /// The run is at the step that [`Vm::pause_at_step`] asked for.
    #[doc(hidden)]
    AtStep,
}

/// How a text is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// A script whose top-level variables are its own.
    Script,
    /// One expression, whose values are the result. What follows it is ignored.
    Expression,
    /// A script whose top-level variables are the globals.
    GlobalScript,
    /// One expression whose top-level variables are the globals: an entry of a REPL.
    GlobalExpression,
}

impl Unit {
    fn goal(self) -> Goal {
        match self {
            Unit::Script | Unit::GlobalScript => Goal::Script,
            Unit::Expression | Unit::GlobalExpression => Goal::Expression,
        }
    }

    fn is_global(self) -> bool {
        matches!(self, Unit::GlobalScript | Unit::GlobalExpression)
    }
}

/// Why the machine hands control back.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stop {
    Finished,
    OutOfFuel,
    WantsInput,
    AtStep,
}

impl Vm {
    /// A machine with no globals.
    pub(crate) fn bare(
        host: Box<dyn Host>,
        options: Options,
        standard_loader: &'static api::Native,
    ) -> Result<Vm, Failure> {
        let mut heap = Heap::new(options.max_heap);
        if options.stress {
            heap.stress();
        }
        Ok(Vm {
            stack: Stack::default(),
            fuel: 0,
            fuel_held_back: 0,
            fuel_charged: 0,
            fuel_given: 0,
            tier: None,
            turns: 0,
            tuple: Vec::new(),
            fiber: heap.new_fiber(Value::NIL, Value::UDF)?,
            outcome: Some(Status::Finished),
            results: Vec::new(),
            random: options.seed,
            globals: BTreeMap::new(),
            roots: api::Roots::default(),
            recent_fields: Default::default(),
            tag_key: heap.symbol(b"tag")?.into(),
            out_of_memory: heap.new_str(b"Out of memory")?.into(),
            pause_at_step: u64::MAX,
            occasion: Rc::default(),
            observer: None,
            witness: None,
            heap,
            options,
            host,
            standard_loader,
        })
    }

    /// Compiles `text` and gets ready to run it in a new root fiber. Any run in progress is
    /// abandoned. `name` is the file name that errors and traces show.
    pub fn start(&mut self, name: &str, text: &[u8], unit: Unit) -> Result<(), Error> {
        self.clear_run();
        let open_top_level = self.options.open_top_level;
        let closure = self.load(name, text, unit, open_top_level, &[])?;
        Ok(self.start_call(closure.into(), &[])?)
    }

    /// Runs until the program ends, wants input, or has used about `fuel`. A unit of fuel is one
    /// call or one turn of a loop, some nanoseconds; slower operations are charged more.
    ///
    /// # Panics
    /// If a native function or the host does. The run has then been [stopped](Vm::stop), and the
    /// machine is fit for another.
    pub fn run(&mut self, fuel: u64) -> Status {
        panic::catch_unwind(AssertUnwindSafe(|| self.run_on(fuel))).unwrap_or_else(|cause| {
            // The stack was left in the middle of a step, so none of it can be trusted.
            self.stack = Stack::default();
            self.stop();
            panic::resume_unwind(cause)
        })
    }

    fn run_on(&mut self, fuel: u64) -> Status {
        if let Some(outcome) = &self.outcome {
            return outcome.clone();
        }
        self.turns += 1;
        self.occasion.fuel_used.set(self.fuel_used());
        self.fuel = fuel.min(i64::MAX as u64) as i64;
        self.fuel_given = self.occasion.fuel_used.get().wrapping_add_signed(self.fuel);
        let outcome = loop {
            let ending = match self.tier.clone() {
                Some(tier) => tier.run(self),
                None => self.dispatch(),
            };
            match ending {
                Ok(Stop::Finished) => break Status::Finished,
                Ok(Stop::OutOfFuel) => return Status::OutOfFuel,
                Ok(Stop::WantsInput) => return Status::WantsInput,
                Ok(Stop::AtStep) => return Status::AtStep,
                Err(failure) => match self.fail_fiber(failure) {
                    Some(error) => break Status::Failed(error),
                    None if self.fuel < 0 => return Status::OutOfFuel,
                    None => {}
                },
            }
        };
        self.outcome.insert(outcome).clone()
    }

    /// Runs to the end, for a host whose input is never [`Input::Pending`].
    pub fn finish(&mut self) -> Result<(), Error> {
        loop {
            match self.run(u64::MAX) {
                Status::Finished => return Ok(()),
                Status::Failed(error) => return Err(error),
                Status::OutOfFuel | Status::AtStep => {}
                Status::WantsInput => {
                    self.stop();
                    return Err(
                        Failure::new("The program wants input, and the host has none").into()
                    );
                }
            }
        }
    }

    /// [`start`](Vm::start), then [`finish`](Vm::finish).
    pub fn execute(&mut self, name: &str, text: &[u8], unit: Unit) -> Result<(), Error> {
        self.start(name, text, unit)?;
        self.finish()
    }

    /// Ends the run in progress, if there is one, with the error `Stopped`. The fibers that were
    /// running or waiting fail; a script's variables stay as they are.
    pub fn stop(&mut self) {
        self.turns += 1;
        while self.outcome.is_none() {
            self.outcome = self.fail_fiber(Failure::new("Stopped")).map(Status::Failed);
        }
    }

    /// Makes the last script's top-level variables globals, so that a REPL can go on from them.
    /// Ends the run if it is still in progress.
    pub fn keep_variables(&mut self) -> Result<(), Error> {
        self.stop();
        let Some(unit) = activations(&self.stack).last().filter(|unit| unit.code().is_unit) else {
            return Ok(());
        };
        for (local, held) in unit.locals().filter(|(local, _)| local.is_outermost) {
            let cell = held.get::<Variable>().map_or_else(|| self.heap.new_variable(held), Ok);
            self.globals.insert(unit.code().text(local.name).into(), cell.map_err(Failure::from)?);
        }
        Ok(())
    }

    /// Frees all that the program can no longer reach.
    pub fn collect(&mut self) {
        // Being past the limit is for the program to hear of, at its own next collection.
        let _ = self.collect_garbage();
    }

    /// Turns [`Options::stress`] on from now.
    #[doc(hidden)]
    pub fn stress(&mut self) {
        self.heap.stress();
    }

    /// The bytes that the heap holds, garbage included until it is collected.
    pub fn heap_bytes(&self) -> usize {
        self.heap.bytes()
    }

    /// The host that the machine was made with, if it is a `T`.
    pub fn host<T: Host>(&mut self) -> Option<&mut T> {
        (&mut *self.host as &mut dyn Any).downcast_mut()
    }

    /// How many steps the run has begun. Only code compiled with [`Options::steps`] has any.
    #[doc(hidden)]
    pub fn steps(&self) -> u64 {
        self.occasion.step.get()
    }

    /// Makes `run` return [`Status::AtStep`] at each step from this one on, counting from 1.
    #[doc(hidden)]
    pub fn pause_at_step(&mut self, step: u64) {
        self.pause_at_step = step;
    }

    /// The bytecode of `text`, as [`start`](Vm::start) would compile it.
    #[doc(hidden)]
    pub fn bytecode(&self, name: &str, text: &[u8], unit: Unit) -> Result<Rc<Code>, Error> {
        let source = Rc::new(Source::new(name, text));
        Ok(self
            .compile(&source, unit, self.options.open_top_level, &|name| self.global_kind(name))?)
    }

    /// Lets go of all that the last run left, bar the globals.
    fn clear_run(&mut self) {
        self.stop();
        self.stack = Stack::default();
        self.results.clear();
        self.tuple.clear();
        if self.heap.is_collection_due() || self.heap.bytes() > self.heap.limit() / 2 {
            self.collect();
        }
    }

    /// Every caller has just cleared the last run, or holds a scope and so lets nothing collect.
    fn start_call(&mut self, callee: Value, arguments: &[Value]) -> Result<(), Failure> {
        self.stop();
        let root = self.heap.new_fiber(callee, Value::UDF)?;
        self.stack = Stack::default();
        self.results.clear();
        self.occasion.step.set(0);
        let arguments = self.pack(arguments)?;
        self.enter_fiber(root, arguments);
        self.outcome = None;
        Ok(())
    }

    pub(crate) fn fuel_used(&self) -> u64 {
        self.fuel_given.wrapping_sub_signed(self.fuel + self.fuel_held_back)
    }

    /// The one list of roots, from which the collector and the inspector both start.
    pub(crate) fn for_each_root(&self, mut visit: impl FnMut(Value)) {
        let fixed = [self.fiber.into(), self.tag_key, self.out_of_memory];
        let lists = [self.stack.live_values(), &self.tuple, &self.results, &fixed];
        lists.into_iter().flatten().for_each(|&value| visit(value));
        self.globals.values().for_each(|&cell| visit(cell.into()));
        self.roots.values().for_each(&mut visit);
        self.heap.for_each_root(visit);
    }

    /// `stack.top` must be up to date, and no value may be held anywhere but in the roots.
    #[cold]
    #[inline(never)]
    fn collect_garbage(&mut self) -> Result<(), Failure> {
        self.occasion.fuel_used.set(self.fuel_used());
        // SAFETY: `for_each_root` knows all the places where the VM keeps values. It collects only
        // between instructions and between native calls, and a host cannot collect while it holds
        // a value.
        let mut collection = unsafe { self.heap.start_collection() };
        self.for_each_root(|root| collection.mark_from(root));
        self.tier.iter().for_each(|tier| tier.forget(&|object| collection.has_marked(object)));
        let result = self.heap.finish_collection(collection, self.stack.bytes());
        self.charge(self.heap.bytes() / 32);
        Ok(result?)
    }

    /// Uses fuel for an operation that takes as long as `units` calls.
    #[inline]
    fn charge(&mut self, units: usize) {
        // Far from the least number, so that plain subtraction elsewhere cannot overflow.
        self.fuel = self.fuel.saturating_sub_unsigned(units as u64).max(i64::MIN / 2);
        self.fuel_charged = self.fuel_charged.wrapping_add(units as u64);
    }

    /// The running Ten closure. The top of the stack must be one.
    fn running_closure(&self) -> Gc<Closure> {
        debug_assert!(matches!(self.stack.next, Next::Instruction | Next::Nothing));
        self.stack.values[self.stack.base].get().expect("a Ten frame starts with its closure")
    }
}
