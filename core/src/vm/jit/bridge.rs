//! The way between compiled code and the machine: in, out, and the runtime's functions that it calls.
//!
//! Compiled calls nest on the host's stack and keep their slots in registers, so the fiber's own
//! stack is out of date while they run. Nothing reads it then: the collector runs only in the
//! interpreter. To get back there, the innermost call writes its slots to the stack and returns
//! [`LEFT`]. Each caller that sees this does the same, so that in the end the stack is just as if
//! the interpreter had been running all along.
//!
//! Like the dispatch loop, this trusts the code that our own compiler makes. Every argument of the
//! `extern` functions below is what its type says, and `bridge` is the one that the code was
//! compiled for, in the middle of [`Bridge::enter`].

use super::Doorway;
use super::form::Callee;
use super::guess::Guess;
use crate::bytecode::Prefix;
use crate::bytecode::instruction::LoopShape;
use crate::heap::layout::Space;
use crate::heap::{Closure, Frame, Gc, NativeClosure, Next, Record, Symbol, Value};
use crate::vm::api::{Exit, definition_of};
use crate::vm::registers::{CacheSite, promised};
use crate::vm::{Failure, Vm};

/// No value has these bits. From a compiled function they mean that it has left for the
/// interpreter, and from a function of the runtime that its caller must.
pub const LEFT: u64 = Value::TUPLE.bits() + 1;

/// The most slots that a routine and the calls inlined into it may have.
pub const MOST_SLOTS: usize = 1000;

/// While compiled code runs, the machine has room for a tuple of this many values.
pub const SHORT_TUPLE: usize = 8;

/// More than a call through [`Bridge::call`] adds to the host's stack.
const OWN_FRAME_BYTES: u64 = 1000;

/// What a call may still use, as three counts in one word, so that one subtraction takes from all
/// of them and one test shows whether any has run out.
///
/// ```text
///   [ bytes of the host's stack 21 | frames of the fiber's stack 21 | its slots 21 ]
/// ```
pub mod room {
    pub const SLOT: u64 = 1;
    pub const FRAME: u64 = 1 << 21;
    pub const HOST_BYTE: u64 = 1 << 42;
    /// A count is at most this, so the bit above it is set only by going below zero.
    pub const MOST: u64 = (1 << 20) - 1;
    pub const OVERDRAWN: u64 = (MOST + 1) * (SLOT + FRAME + HOST_BYTE);
    /// Well inside the half a megabyte that some browsers give a worker.
    pub const HOST_BYTES: u64 = 160 << 10;
}

/// How to rebuild the interpreter's frames from one place in compiled code.
pub struct Departure {
    /// The slots to write, counted from the routine's base.
    pub slots: Vec<(usize, Saved)>,
    /// The inlined calls that are in progress, outermost first.
    pub frames: Vec<Frame>,
    /// The innermost of them, or else the routine itself: its base, and its instruction.
    pub base: usize,
    pub ip: *mut u16,
    /// If the instruction is a call that has been started, the frame that waits for it.
    pub call: Option<Frame>,
    pub is_tail_call: bool,
    /// The guess that was wrong, if that is why the code leaves.
    pub guess: Option<Guess>,
    /// Where the code that it is in starts.
    pub doorway: Doorway,
}

pub enum Saved {
    Constant(Value),
    /// The next of the bridge's `values` has it, or for an Int just its number.
    Bits,
    Int,
}

/// How a run of compiled code has ended.
#[derive(Default)]
pub struct Ending {
    /// The slot of a native that did something other than return, and what that was.
    pub native: Option<(usize, Result<Exit, Failure>)>,
    pub wrong_guess: Option<(Guess, Doorway)>,
}

pub struct Bridge {
    vm: *mut Vm,
    /// Carries whatever is too much for arguments, in both directions.
    pub values: [Value; MOST_SLOTS],
    /// The frames in the room of a fiber's first call, which a tail call must not replace.
    pub first_frames: u64,
    /// Set by code that is about to call `leave`.
    pub leaving: *const Departure,
    /// The room, the base and the number of frames on entering, from which any call's follow.
    origin: (u64, usize, usize),
    /// For the place in the table of each whole function's code, that of its stub.
    stubs: Vec<u16>,
    /// What the last native asked for, if that is for the interpreter to do.
    unfinished: Option<Result<Exit, Failure>>,
    /// Where the innermost call left from.
    departure: Option<&'static Departure>,
}

/// Calls a routine that takes its room and the address of its slots: a loop's, or a stub.
///
/// # Safety
/// `place` must be where such a routine is in the table, and the slots must be as it expects.
unsafe fn run(place: u16, room: u64, slots: *const Value) -> u64 {
    type Entry = unsafe extern "C" fn(u64, u64) -> u64;
    let slots = slots.expose_provenance() as u64;
    // SAFETY: in Wasm a function pointer is a place in the table.
    unsafe { std::mem::transmute::<usize, Entry>(place.into())(room, slots) }
}

#[inline(always)]
fn copy(values: &[Value], places: &mut [Value]) {
    for (place, value) in places.iter_mut().zip(values) {
        // SAFETY: a reference is valid. Volatile, or this short loop becomes a slow bulk copy.
        *place = unsafe { std::ptr::read_volatile(value) };
    }
}

/// Where a `Vec` has its pointer and its length. Rust does not say, so this looks inside one.
pub fn vector_offsets() -> [usize; 2] {
    let mut vector = Vec::with_capacity(2);
    vector.push(Value::UDF);
    // SAFETY: it is three initialised words: those two, and the capacity.
    let words: [usize; 3] = unsafe { std::mem::transmute_copy(&vector) };
    let offset_of = |word| words.iter().take_while(|&&it| it != word).count() * size_of::<usize>();
    [vector.as_ptr().addr(), vector.len()].map(offset_of)
}

impl Bridge {
    pub fn new() -> Box<Bridge> {
        Box::new(Bridge {
            vm: std::ptr::null_mut(),
            values: [Value::UDF; MOST_SLOTS],
            first_frames: 0,
            leaving: std::ptr::null(),
            origin: (0, 0, 0),
            stubs: Vec::new(),
            unfinished: None,
            departure: None,
        })
    }

    pub fn set_stub(&mut self, body: u16, stub: u16) {
        self.stubs.resize(self.stubs.len().max(usize::from(body) + 1), 0);
        self.stubs[usize::from(body)] = stub;
    }

    /// Runs compiled code until it returns or leaves.
    ///
    /// # Safety
    /// `entry` must be the place in the table of code that was compiled for this bridge, for `vm`
    /// at its present address, and for the instruction that is next.
    pub unsafe fn enter(&mut self, vm: &mut Vm, entry: u16) -> Ending {
        let stack = &mut vm.stack;
        let frames = room::MOST.min((stack.frames.capacity() - stack.frames.len()) as u64);
        let slots = room::MOST.min((stack.values.len() - stack.base) as u64);
        let room = slots * room::SLOT + frames * room::FRAME + room::HOST_BYTES * room::HOST_BYTE;
        self.first_frames = if stack.frames.len() == 1 { frames * room::FRAME } else { u64::MAX };
        self.origin = (room, stack.base, stack.frames.len());
        vm.tuple.reserve(SHORT_TUPLE.saturating_sub(vm.tuple.len()));
        let slots = stack.values[stack.base..].as_ptr();
        // Compiled code reaches both through addresses of its own.
        self.vm = std::hint::black_box(vm);
        std::hint::black_box(std::ptr::from_mut(self).expose_provenance());
        // SAFETY: the caller promises it.
        let result = unsafe { run(entry, room, slots) };

        let stack = &mut vm.stack;
        let Some(departure) = self.departure.take() else {
            // SAFETY: the code returned a living value, and nothing has been collected since.
            vm.set_result(unsafe { Value::from_bits(result) });
            return Ending::default();
        };
        stack.next = Next::Instruction;
        let native = departure.call.zip(self.unfinished.take()).map(|(call, exit)| {
            stack.ip = call.resume;
            (call.distance as usize, exit)
        });
        Ending { native, wrong_guess: departure.guess.map(|guess| (guess, departure.doorway)) }
    }

    fn vm<'call>(&self) -> &'call mut Vm {
        // SAFETY: `enter` has lent the machine to the compiled code, which is waiting for us.
        unsafe { &mut *self.vm }
    }

    /// The base of the call that has this room, and the number of frames below it.
    fn position(&self, room: u64) -> (usize, usize) {
        let (used, base, frames) = (self.origin.0 - room, self.origin.1, self.origin.2);
        (base + (used & room::MOST) as usize, frames + ((used / room::FRAME) & room::MOST) as usize)
    }

    /// Does what the interpreter would, if the callee is a native that just returns or has compiled
    /// code. Otherwise it has changed nothing, but for putting the call's slots on the stack.
    #[inline(always)]
    fn call(&mut self, room_if_nested: u64, room: u64, count: usize) -> Option<u64> {
        match self.values[0].get::<NativeClosure>() {
            Some(native)
                if definition_of(native).takes(count)
                    && (count != 1
                        || !self.values[1].is_absent()
                            && !definition_of(native).has_shortcut()) =>
            {
                self.call_native(native, room_if_nested, count)
            }
            _ => self.call_in_general(room_if_nested, room, count),
        }
    }

    #[inline(always)]
    fn call_native(&mut self, native: Gc<NativeClosure>, room: u64, count: usize) -> Option<u64> {
        let (vm, base) = (self.vm(), self.position(room).0);
        copy(&self.values[..=count], &mut vm.stack.values[base..]);
        let result = vm.try_native(native, base, count);
        result.map(Value::bits).map_err(|exit| self.unfinished = Some(exit)).ok()
    }

    #[inline(never)]
    fn call_in_general(&mut self, room_if_nested: u64, room: u64, mut count: usize) -> Option<u64> {
        let (vm, native) = (self.vm(), self.values[0].get::<NativeClosure>());
        let has_room =
            |slots: usize| room_if_nested.wrapping_sub(slots as u64) & room::OVERDRAWN == 0;
        copy(&self.values[..=count], &mut vm.stack.values[self.position(room_if_nested).0..]);
        if count == 1 && self.values[1].is_absent() {
            count = vm.tuple.len();
            let can_spread = self.values[1] == Value::TUPLE && count < MOST_SLOTS - 1;
            (can_spread && has_room(1 + count) && !vm.tuple.contains(&Value::UDF)).then_some(())?;
            copy(&vm.tuple, &mut self.values[1..]);
        } else if count == 1
            && let Some(result) =
                native.and_then(|it| definition_of(it).try_shortcut(self.values[1]))
        {
            return Some(result.bits());
        }
        if let Some(native) = native {
            if definition_of(native).takes(count) {
                return self.call_native(native, room_if_nested, count);
            }
            count = definition_of(native).forward?(native, &mut self.values[..=count]);
        }

        let function = self.values[0].get::<Closure>()?.function;
        let stub = *self.stubs.get(usize::from(function.compiled.get())).filter(|&&it| it != 0)?;
        let (arity, rest) = (usize::from(function.code.arity), function.rest_index.get());
        let room = room.wrapping_sub(OWN_FRAME_BYTES * room::HOST_BYTE);
        let is_ready = (count == arity || count > arity && rest.is_some())
            && has_room(function.frame_size as usize)
            && room & room::OVERDRAWN == 0
            && vm.fuel > 0
            && !vm.heap.is_collection_due();
        is_ready.then_some(())?;
        if let Some(index) = rest {
            self.values[1 + arity] =
                vm.heap.new_run(index, &self.values[1 + arity..=count]).ok()?.into();
        }
        vm.fuel -= 1;
        // SAFETY: this is the stub of the function's compiled code, and it has its arguments.
        Some(unsafe { run(stub, room, self.values.as_ptr()) })
    }

    fn leave(&mut self, departure: &'static Departure, room: u64) -> u64 {
        let (stack, (base, depth)) = (&mut self.vm().stack, self.position(room));
        let is_innermost = self.departure.is_none();
        // A tail call that has started has taken over the frame.
        let is_replaced = departure.is_tail_call && !is_innermost;
        let mut saved = self.values.iter().copied();
        for (slot, how) in &departure.slots {
            if is_replaced && *slot >= departure.base {
                break;
            }
            stack.values[base + slot] = match how {
                Saved::Constant(value) => *value,
                Saved::Bits => saved.next().unwrap_or(Value::UDF),
                Saved::Int => Value::int(saved.next().map_or(0, Value::lower)),
            };
        }
        let waiting = departure.call.filter(|_| !is_innermost && !is_replaced);
        if is_innermost {
            self.departure = Some(departure);
            (stack.base, stack.ip) = (base + departure.base, departure.ip);
            // The room has shown that there is capacity. The callers fill these in as they leave.
            let blank = Frame { resume: departure.ip, distance: 0 };
            stack.frames.resize(depth + departure.frames.len(), blank);
        }
        let frames = departure.frames.iter().copied().chain(waiting);
        stack.frames[depth..].iter_mut().zip(frames).for_each(|(place, frame)| *place = frame);
        LEFT
    }
}

/// Every argument comes as 64 bits.
trait Argument {
    fn from_bits(bits: u64) -> Self;
}

impl Argument for u64 {
    fn from_bits(bits: u64) -> u64 {
        bits
    }
}

impl Argument for usize {
    fn from_bits(bits: u64) -> usize {
        bits as usize
    }
}

impl Argument for Value {
    fn from_bits(bits: u64) -> Value {
        // SAFETY: compiled code passes only living values.
        unsafe { Value::from_bits(bits) }
    }
}

/// Defines functions for compiled code to call, with the bridge's address as a last argument. Each
/// gives bits, or `None` to have the interpreter do the instruction again. That words any error.
macro_rules! runtime {
    ($(
        $(#[doc = $doc:literal])*
        fn $name:ident($bridge:pat $(, $parameter:ident: $type:ty)*) $body:block
    )*) => {$(
        $(#[doc = $doc])*
        pub fn $name() -> Callee {
            #[inline(always)]
            fn work($bridge: &mut Bridge $(, $parameter: $type)*) -> Option<u64> $body

            extern "C" fn entry($($parameter: u64,)* bridge: u64) -> u64 {
                // SAFETY: compiled code passes its own bridge, which `enter` has lent to it.
                let bridge = unsafe { &mut *std::ptr::with_exposed_provenance_mut(bridge as usize) };
                work(bridge $(, Argument::from_bits($parameter))*).unwrap_or(LEFT)
            }
            Callee::Runtime(stringify!($name), entry as *const () as usize)
        }
    )*};
}

/// The cache of the instruction that ends at `end`. With 0, there is none.
fn cache_before(end: usize) -> CacheSite {
    match end {
        0 => CacheSite::NONE,
        // SAFETY: compiled code passes the end of one of its own function's field accesses.
        _ => unsafe { CacheSite::before(std::ptr::with_exposed_provenance_mut(end)) },
    }
}

runtime! {
    fn leave(bridge, room: u64) {
        // SAFETY: a departure is kept as long as its code is, and `enter` lets go of it at once.
        Some(bridge.leave(unsafe { &*bridge.leaving }, room))
    }

    /// Any call but a plain one of a compiled function. `values` has the callee and its arguments.
    /// `room` is the callee's, which only for a tail call differs from `room_if_nested`.
    fn call(bridge, room_if_nested: u64, room: u64, count: usize) {
        bridge.call(room_if_nested, room, count)
    }

    fn shortcut(_, native: Value, argument: Value) {
        definition_of(promised(native)).try_shortcut(argument).map(Value::bits)
    }

    fn operate(bridge, small: u64, left: Value, right: Value) {
        bridge.vm().operate(small as u8, left, right).ok().map(Value::bits)
    }

    fn prefix(bridge, is_not: u64, operand: Value) {
        let prefix = if is_not == 0 { Prefix::Negate } else { Prefix::Not };
        bridge.vm().prefix(prefix, operand).ok().map(Value::bits)
    }

    fn global_cell(bridge, name: Value) {
        let cell = bridge.vm().global_cell(promised::<Symbol>(name).bytes());
        cell.ok().map(|cell| Value::from(cell).bits())
    }

    /// For when the batch of free cells is used up.
    fn allocate(bridge, is_array: u64, bytes: usize) {
        let space = if is_array == 0 { Space::Objects } else { Space::Arrays };
        bridge.vm().heap.allocate_from_new_batch(space, bytes).map(|cell| cell as u64)
    }

    fn new_record(bridge, index: Value, count: usize, will_separate: u64) {
        let record = bridge.vm().heap.new_record(promised(index), &bridge.values[..count]).ok()?;
        if will_separate != 0 {
            record.mark_for_separation();
        }
        Some(Value::from(record).bits())
    }

    fn build_record(bridge, index: Value, count: usize) {
        let record = bridge.vm().build_record(promised(index), &bridge.values[..count]);
        record.ok().map(|record| Value::from(record).bits())
    }

    fn get_field(bridge, record: Value, key: Value, cache_end: usize) {
        let site = cache_before(cache_end);
        let vm = bridge.vm();
        let remembered = site.read().and_then(|cache| {
            let recent = vm.recent_fields.try_with(record, key, site, Record::get_cached);
            recent.or_else(|| record.get_inline(cache))
        });
        remembered.or_else(|| vm.get_field(record, key, site).ok()).map(Value::bits)
    }

    /// The value is neither `udf` nor a tuple.
    fn set_field(bridge, record: Value, key: Value, value: Value, cache_end: usize) {
        let site = cache_before(cache_end);
        let replace = |record: &Record, cache| record.replace_cached(cache, value).then_some(());
        let is_done = site.read().is_some_and(|cache| {
            bridge.vm().recent_fields.try_with(record, key, site, replace).is_some()
                || record.replace_inline(cache, value)
        });
        (is_done || bridge.vm().set_field(record, key, value, site).is_ok()).then_some(0)
    }

    fn define_field(bridge, record: Value, key: Value, value: Value, closure: Value, end: usize, has_cache: u64) {
        let (vm, site) = (bridge.vm(), cache_before(if has_cache == 0 { 0 } else { end }));
        let is_done = record.get::<Record>().is_some_and(|open| match (site.read(), key.as_int()) {
            (None, Some(position)) if value.is_udf() => vm.heap.remove_int(open, position),
            _ if value.is_absent() => false,
            (Some(cache), _) => open.define_cached(cache, value),
            (None, position) => position.is_some_and(|position| open.define_in_run(position, value)),
        });
        if is_done || vm.heap.is_collection_due() {
            return is_done.then_some(0);
        }
        vm.occasion.definition.set(Some((promised(closure), std::ptr::with_exposed_provenance(end))));
        vm.define_field(record, key, value, site).ok().map(|()| 0)
    }

    fn make_tuple(bridge, count: usize, expands: u64) {
        let expansion = (expands != 0).then(|| bridge.values[count]);
        bridge.vm().make_tuple(&bridge.values[..count], expansion).ok().map(Value::bits)
    }

    /// Fills `count` of the `values`. The last takes the surplus, if `rest` is an index.
    fn unpack(bridge, source: Value, count: usize, rest: Value) {
        let vm = bridge.vm();
        vm.unpack(source, &mut bridge.values[..count], rest.get(), false).ok().map(|()| 0)
    }

    /// Puts a loop body's parameters in `values`. Gives 0 at the end of the items.
    fn take_item(bridge, item: Value, aggregate: Value, small: u64) {
        let (vm, shape) = (bridge.vm(), LoopShape::from_small(small as u8));
        let parameters = &mut bridge.values[..shape.item_size.into()];
        vm.take_item(item, aggregate, parameters, shape).ok().map(u64::from)
    }
}
