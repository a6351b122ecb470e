//! A fiber: a call stack that can be set aside.
//!
//! ```text
//!   values   [ f | a | b | x ] [ g | n | t ]          each frame starts with its callee
//!                                ^ base      ^ top
//!   frames   [ the fiber's end ] [ in f, distance 4 ]
//! ```
//!
//! Invariant: every value below `top` is alive. Frames hold distances and not addresses, so
//! the values can move when they outgrow their room.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::bytecode::{Code, Span};
use crate::heap::Heap;
use crate::heap::memory::{Gc, Header, OutOfMemory, Stored, Value, filled};

/// What a fiber is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FiberState {
    /// New, or paused in `yield`.
    Stopped,
    /// Executing now.
    Running,
    /// Inside a `cont` of another fiber.
    Waiting,
    /// Its entry closure has returned.
    Finished,
    /// Ended by an error.
    Failed,
}

#[repr(C)]
pub struct Fiber {
    header: Header,
    pub state: Cell<FiberState>,
    /// A Sym, or `udf`.
    pub tag: Value,
    /// The fiber that continued this one, and waits for it.
    pub waiter: Stored<Option<Gc<Fiber>>>,
    /// A value that native functions keep with the fiber.
    pub local: Stored,
    /// The Str that the fiber failed with, or `udf`.
    pub error: Stored,
    pub crash: RefCell<Option<Box<Crash>>>,
    /// Empty while the fiber runs, as the VM has it then.
    pub stack: RefCell<Stack>,
}

/// Where a fiber failed.
pub struct Crash {
    /// Outermost first.
    pub trace: Vec<TraceEntry>,
    /// The file and line of the fault, if it was in text being compiled.
    pub compiler: Option<(Rc<str>, u32)>,
}

#[derive(Clone)]
pub struct TraceEntry {
    pub code: Rc<Code>,
    pub span: Span,
    /// Is it a closure whose body the compiler put straight into `code`?
    pub is_inlined: bool,
    /// How many calls in a row are at this same place.
    pub repeats: u32,
}

/// An activation record: a call that waits for the one above it.
#[derive(Clone, Copy)]
pub struct Frame {
    /// The instruction to go on with.
    pub resume: *mut u16,
    /// How far above this call's base the next one's is.
    pub distance: u32,
}

/// How a native function goes on once it has its result.
#[derive(Clone, Copy)]
pub struct Continuation {
    /// The VM's `NativeFn`. It is untyped here, because the heap does not know the VM.
    pub function: *const (),
    /// The number of slots in the native's frame. The result arrives just above them.
    pub length: u32,
}

/// What a stack does when it next runs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Next {
    /// Nothing yet: it holds only the entry closure.
    #[default]
    Start,
    /// Runs the instruction at `ip`.
    Instruction,
    /// Calls the value at `base` with the values above it.
    Call,
    /// Hands the value at `base` to the frame below.
    Return,
    /// Runs the continuation of the native function at `base`.
    Continuation,
    /// Nothing more: it stopped for good in the instruction before `ip`.
    Nothing,
}

pub struct Stack {
    pub values: Vec<Value>,
    pub frames: Vec<Frame>,
    /// One for each native function that waits, innermost last.
    pub continuations: Vec<Continuation>,
    pub base: usize,
    pub top: usize,
    pub ip: *mut u16,
    pub next: Next,
}

impl Default for Stack {
    fn default() -> Stack {
        let (values, frames, continuations) = Default::default();
        let ip = std::ptr::null_mut();
        Stack { values, frames, continuations, base: 0, top: 0, ip, next: Next::Start }
    }
}

impl Stack {
    pub fn live_values(&self) -> &[Value] {
        &self.values[..self.top]
    }

    pub fn bytes(&self) -> usize {
        self.values.capacity() * size_of::<Value>()
            + self.frames.capacity() * size_of::<Frame>()
            + self.continuations.capacity() * size_of::<Continuation>()
    }
}

impl Fiber {
    #[inline(always)]
    pub fn take_waiter(&self) -> Option<Gc<Fiber>> {
        self.waiter.store(self, None)
    }

    pub(in crate::heap) fn outside_bytes(&self) -> usize {
        let trace = self.crash.borrow().as_ref().map_or(0, |crash| size_of_val(&crash.trace[..]));
        self.stack.borrow().bytes() + trace
    }
}

impl Heap {
    pub fn new_fiber(&mut self, entry: Value, tag: Value) -> Result<Gc<Fiber>, OutOfMemory> {
        const FIRST_SIZE: usize = 16;
        let mut values = filled(Value::UDF, FIRST_SIZE)?;
        values[0] = entry;
        let mut stack = Stack { values, top: 1, ..Stack::default() };
        stack.frames.try_reserve_exact(4)?;
        self.count(stack.bytes());
        self.new_object(0, |header| Fiber {
            header,
            state: Cell::new(FiberState::Stopped),
            tag,
            waiter: Stored::new(None),
            local: Stored::new(Value::UDF),
            error: Stored::new(Value::UDF),
            crash: RefCell::new(None),
            stack: RefCell::new(stack),
        })
    }
}
