//! Calls and returns in their full generality: natives, rest parameters, tuples and errors.
//!
//! The dispatch loop handles a plain call of a Ten closure itself, and leaves the rest here. Each
//! step reads the stack's [`Next`] and writes the one after, so the machine can stop between any two.

use super::api::{Call, Exit, Forward, NativeFn, definition_of};
use super::failure::{NESTED_TUPLE, check_arguments};
use super::registers::promised;
use super::{Failure, Stop, Vm};
use crate::bytecode::Opcode;
use crate::heap::{Closure, Continuation, Gc, NativeClosure, Next, Value};

/// What frames resume with when the caller is not Ten code, so that a return needs no test.
static STUBS: [u16; 2] = [Opcode::ResumeNative as u16, Opcode::EndFiber as u16];

fn resume_native() -> *mut u16 {
    // The instructions have no cache, so nothing is written through these pointers.
    (&raw const STUBS[0]).cast_mut()
}

pub(super) fn end_fiber() -> *mut u16 {
    (&raw const STUBS[1]).cast_mut()
}

pub(super) fn is_stub(ip: *mut u16) -> bool {
    ip == resume_native() || ip == end_fiber()
}

/// `None` means that Ten code is to run next.
pub(super) type Transfer = Result<Option<Stop>, Failure>;

impl Vm {
    /// Goes on until Ten code is to run, or the machine is to stop.
    #[inline(never)]
    pub(super) fn transfer(&mut self) -> Transfer {
        loop {
            let stop = match self.stack.next {
                Next::Instruction => return Ok(None),
                Next::Call => self.call(false)?,
                Next::Return => self.return_to_caller(),
                Next::Continuation => self.continue_native()?,
                Next::Start | Next::Nothing => Some(Stop::Finished),
            };
            if stop.is_some() {
                return Ok(stop);
            }
        }
    }

    /// Makes the call that the instruction before `stack.ip` asks for.
    #[inline(never)]
    pub(super) fn call_from_instruction(
        &mut self,
        callee: usize,
        count: usize,
        is_tail: bool,
    ) -> Transfer {
        // A trace always shows the entry closure, so its frame is never given up.
        let is_tail = is_tail && self.stack.frames.len() > 1;
        self.push_frame(self.stack.ip, callee).map_err(|failure| self.halt(failure))?;
        self.stack.top = self.stack.base + 1 + count;
        self.stack.next = Next::Call;
        self.call(is_tail)?.map_or_else(|| self.transfer(), |stop| Ok(Some(stop)))
    }

    /// As `call_from_instruction`, for a native that takes these arguments. Most natives just
    /// return, so the caller's frame is recorded only if this one turns out to do something else.
    #[inline(never)]
    pub(super) fn call_native(
        &mut self,
        native: Gc<NativeClosure>,
        callee: usize,
        count: usize,
    ) -> Transfer {
        let base = self.stack.base + callee;
        match self.try_native(native, base, count) {
            Ok(value) => self.stack.values[base] = value,
            Err(exit) => return self.after_native(callee, exit),
        }
        Ok(None)
    }

    /// Runs the first stretch of the native at `base`. Gives its result if it has just returned and
    /// there is nothing else to see to, and otherwise what [`Vm::after_native`] needs.
    #[inline(always)]
    pub(super) fn try_native(
        &mut self,
        native: Gc<NativeClosure>,
        base: usize,
        count: usize,
    ) -> Result<Value, Result<Exit, Failure>> {
        self.stack.top = base + 1 + count;
        let mut call = Call::new(self, native, base, Value::UDF);
        let exit = (definition_of(native).body)(&mut call).map(|flow| call.exit(flow));
        if let Ok(Exit::Return(value)) = exit
            && (self.fuel > 0 || self.fuel + self.fuel_held_back > 0)
            && !self.heap.is_collection_due()
        {
            self.fuel -= 1;
            return Ok(value);
        }
        Err(exit)
    }

    #[inline(never)]
    pub(super) fn after_native(&mut self, callee: usize, exit: Result<Exit, Failure>) -> Transfer {
        self.push_frame(self.stack.ip, callee).map_err(|failure| self.halt(failure))?;
        self.stack.next = Next::Call;
        match self.follow(exit?)? {
            None if self.stack.next == Next::Return => match self.return_to_caller() {
                None if self.stack.next != Next::Instruction => self.transfer(),
                stop => Ok(stop),
            },
            None => self.transfer(),
            stop => Ok(stop),
        }
    }

    /// Calls the value at `base` with those above it. The caller's frame is already recorded.
    #[inline]
    fn call(&mut self, is_tail: bool) -> Transfer {
        let base = self.stack.base;
        if self.stack.values[base + 1..self.stack.top].contains(&Value::TUPLE) {
            self.spread_argument()?;
        }
        let callee = self.stack.values[base];
        if let Some(native) = callee.get::<NativeClosure>() {
            let definition = definition_of(native);
            if let Some(forward) = definition.forward {
                return self.call_forwarded(native, forward, is_tail);
            }
            let arguments = &self.stack.values[base + 1..self.stack.top];
            check_arguments(arguments, definition.required, definition.is_variadic, || {
                definition.name
            })?;
            return self.run_native(native, definition.body, Value::UDF);
        }
        match callee.get::<Closure>() {
            Some(closure) => self.enter_closure(closure, is_tail),
            None => Err(self.wrong_type("Attempt to call non-Cls type ", callee)),
        }
    }

    #[inline(never)]
    fn call_forwarded(
        &mut self,
        native: Gc<NativeClosure>,
        forward: Forward,
        is_tail: bool,
    ) -> Transfer {
        let base = self.stack.base;
        self.stack.top = base + 1 + forward(native, &mut self.stack.values[base..self.stack.top]);
        match self.stack.values[base].get() {
            Some(closure) => self.enter_closure(closure, is_tail),
            // It may forward again, and without end, so it uses fuel.
            None => self.safe_point(),
        }
    }

    /// A tuple that is the only argument supplies the arguments.
    #[inline(never)]
    fn spread_argument(&mut self) -> Result<(), Failure> {
        let first = self.stack.base + 1;
        if self.stack.top > first + 1 {
            return Err(Failure::new(NESTED_TUPLE));
        }
        let end = first + self.tuple.len();
        self.reserve_slots(end)?;
        self.stack.values[first..end].copy_from_slice(&self.tuple);
        self.stack.top = end;
        Ok(())
    }

    fn enter_closure(&mut self, closure: Gc<Closure>, is_tail: bool) -> Transfer {
        let function = closure.function;
        let (first, arity) = (self.stack.base + 1, usize::from(function.code.arity));
        let arguments = &self.stack.values[first..self.stack.top];
        check_arguments(arguments, arity, !function.rest_index.is_udf(), || {
            &function.reference().code.name
        })?;
        self.reserve_slots(self.stack.base + function.frame_size as usize)?;
        // As an instruction does, a call collects before it allocates.
        self.collect_if_due()?;
        if let Some(index) = function.rest_index.get() {
            let surplus = &self.stack.values[first + arity..self.stack.top];
            self.stack.values[first + arity] = self.heap.new_run(index, surplus)?.into();
            self.stack.top = first + arity + 1;
        }
        if let Some(caller) = is_tail.then(|| self.stack.frames.pop()).flatten() {
            let (frame, distance) = (self.stack.base..self.stack.top, caller.distance as usize);
            self.stack.values.copy_within(frame, self.stack.base - distance);
            self.stack.base -= distance;
            self.stack.top -= distance;
        }
        self.stack.ip = function.entry();
        self.stack.next = Next::Instruction;
        Ok(self.use_fuel())
    }

    /// Uses a unit of fuel, and collects if that is due. `top` and `next` must be up to date.
    #[inline(always)]
    fn safe_point(&mut self) -> Transfer {
        self.collect_if_due()?;
        Ok(self.use_fuel())
    }

    #[inline(always)]
    fn collect_if_due(&mut self) -> Result<(), Failure> {
        if self.heap.is_collection_due() { self.collect_garbage() } else { Ok(()) }
    }

    #[inline(always)]
    fn use_fuel(&mut self) -> Option<Stop> {
        self.fuel -= 1;
        (self.fuel < 0).then_some(Stop::OutOfFuel)
    }

    #[inline(always)]
    fn return_to_caller(&mut self) -> Option<Stop> {
        let frame = self.stack.frames.pop().expect("a fiber's first frame ends it");
        self.stack.base -= frame.distance as usize;
        if frame.resume == end_fiber() {
            return self.finish_fiber();
        }
        self.stack.ip = frame.resume;
        self.stack.next =
            if frame.resume == resume_native() { Next::Continuation } else { Next::Instruction };
        None
    }

    #[inline(always)]
    fn continue_native(&mut self) -> Transfer {
        let Continuation { function, length } =
            self.stack.continuations.pop().expect("a waiting native has a continuation");
        self.stack.top = self.stack.base + length as usize;
        // SAFETY: `wait` is the only maker of continuations, and it puts a `NativeFn` there.
        let function = unsafe { std::mem::transmute::<*const (), NativeFn>(function) };
        let native = promised(self.stack.values[self.stack.base]);
        self.run_native(native, function, self.stack.values[self.stack.top])
    }

    /// Runs one stretch of a native function, whose frame is at `base`.
    #[inline(always)]
    fn run_native(&mut self, native: Gc<NativeClosure>, body: NativeFn, result: Value) -> Transfer {
        let base = self.stack.base;
        let mut call = Call::new(self, native, base, result);
        let exit = body(&mut call).map(|flow| call.exit(flow))?;
        self.follow(exit)
    }

    /// Does what the native at `base` has asked for.
    #[inline(always)]
    fn follow(&mut self, exit: Exit) -> Transfer {
        match exit {
            Exit::Return(value) => self.set_result(value),
            Exit::Invoke { length, then } => {
                self.wait(then, length)?;
                self.push_frame(resume_native(), length)?;
                self.stack.next = Next::Call;
            }
            Exit::Pause { then, wants_input } => {
                self.pause_native(then)?;
                if wants_input {
                    return Ok(Some(Stop::WantsInput));
                }
            }
            #[cfg(feature = "logic")]
            Exit::Port { then } => return self.pause_at_port(then),
            Exit::Continue { fiber, arguments } => self.continue_fiber(fiber, arguments)?,
            Exit::EndRun { code } => return Ok(Some(self.end_run(code))),
            Exit::Yield(values) => {
                if let Some(stop) = self.yield_fiber(values) {
                    return Ok(Some(stop));
                }
            }
        }
        self.safe_point()
    }

    #[inline(always)]
    fn pause_native(&mut self, then: NativeFn) -> Result<(), Failure> {
        self.wait(then, self.stack.top - self.stack.base)?;
        self.push(Value::UDF)?;
        self.stack.next = Next::Continuation;
        Ok(())
    }

    /// The safe point comes first, so that a run collects in the same way whether it stops or not.
    #[cfg(feature = "logic")]
    #[cold]
    #[inline(never)]
    fn pause_at_port(&mut self, then: NativeFn) -> Transfer {
        self.pause_native(then)?;
        let stop = self.safe_point()?;
        Ok(self.begin_step(|witness, vm| witness.port(vm)).then_some(Stop::AtStep).or(stop))
    }

    /// Ends the native call at `base` with `value`, which may be the mark of a tuple.
    #[inline(always)]
    pub(super) fn set_result(&mut self, value: Value) {
        self.stack.values[self.stack.base] = value;
        self.stack.top = self.stack.base + 1;
        self.stack.next = Next::Return;
    }

    #[inline(always)]
    fn wait(&mut self, then: NativeFn, length: usize) -> Result<(), Failure> {
        self.stack.continuations.try_reserve(1)?;
        self.stack
            .continuations
            .push(Continuation { function: then as *const (), length: length as u32 });
        Ok(())
    }

    /// Sets `top` for a Ten frame, from the instruction that `ip` is in.
    pub(super) fn measure_frame(&mut self, ip: *mut u16) {
        let function = self.running_closure().function;
        self.stack.top =
            self.stack.base + usize::from(function.code.place(function.position(ip)).height);
    }

    /// Leaves the stack readable, stopped for good in the instruction before `stack.ip`.
    #[cold]
    pub(super) fn stop_in_instruction(&mut self) {
        self.stack.next = Next::Nothing;
        self.measure_frame(self.stack.ip.wrapping_sub(1));
    }

    #[cold]
    #[inline(never)]
    pub(super) fn halt(&mut self, failure: Failure) -> Failure {
        self.stop_in_instruction();
        failure
    }
}
