//! What the dispatch loop keeps in machine registers: the instruction pointer and the frame's base.
//!
//! Nothing here is checked in a release build. That is sound because the only code that ever runs
//! is our own compiler's, linked by [`link`](super::link), and these hold of it:
//!
//! 1. Every instruction is whole, every jump lands on one, and the last one does not fall through.
//! 2. Every slot named is below the function's `frame_size`, and a call makes that much room.
//! 3. A slot is read only while it holds a living value.
//! 4. A literal is the kind of value that its instruction takes, and lives as long as the function.
//! 5. Slot 0 holds the running closure, and every capture named is one of its own.
//!
//! Debug builds check 2, 4 and 5, and a stressed heap shows up a breach of 3.

use std::ptr;

use crate::bytecode::{Instruction, Jump, Literal, Opcode, OperandKind, Slot, Units};
use crate::heap::{Closure, FieldCache, Frame, Function, Gc, Object, Stack, Value};

#[derive(Clone, Copy)]
pub struct Registers {
    ip: *mut u16,
    base: *mut Value,
    #[cfg(debug_assertions)]
    end: *mut Value,
}

/// Where in a unit its low byte is.
const LOW_BYTE: usize = cfg!(target_endian = "big") as usize;

/// The cache of the instruction that is running, if it has one.
#[derive(Clone, Copy)]
pub struct CacheSite(*mut u16);

impl CacheSite {
    pub const NONE: CacheSite = CacheSite(ptr::null_mut());

    /// # Safety
    /// `end` must be just past an instruction that ends with a cache.
    #[inline(always)]
    pub unsafe fn before(end: *mut u16) -> CacheSite {
        CacheSite(end.wrapping_sub(OperandKind::Cache.units()))
    }

    #[cfg(any(target_family = "wasm", test))]
    pub fn read(self) -> Option<FieldCache> {
        // SAFETY: as in `fill`.
        let read = || unsafe { self.0.cast::<u64>().read_unaligned() };
        self.exists().then(|| FieldCache(in_unit_order(read())))
    }

    pub fn exists(self) -> bool {
        !self.0.is_null()
    }

    #[inline(always)]
    pub fn fill(self, cache: Option<FieldCache>) {
        if let Some(FieldCache(bits)) = cache.filter(|_| self.exists()) {
            // SAFETY: `cache_site` gave the four units of an operand, and code is made of cells.
            unsafe { self.0.cast::<u64>().write_unaligned(in_unit_order(bits)) };
        }
    }
}

/// Operands have their low unit first, which on a little-endian machine is how it reads them.
#[inline(always)]
fn in_unit_order(bits: u64) -> u64 {
    if cfg!(target_endian = "little") {
        return bits;
    }
    (0..4).fold(0, |reversed, unit| reversed << 16 | bits >> (16 * unit) & 0xFFFF)
}

impl Units for Registers {
    #[inline(always)]
    fn one(&mut self) -> u16 {
        // SAFETY: rule 1.
        unsafe { self.advance(1).read() }
    }

    #[inline(always)]
    fn two(&mut self) -> u32 {
        // SAFETY: rule 1.
        let bits = unsafe { self.advance(2).cast::<u32>().read_unaligned() };
        if cfg!(target_endian = "little") { bits } else { bits.rotate_left(16) }
    }

    #[inline(always)]
    fn four(&mut self) -> u64 {
        // SAFETY: rule 1.
        in_unit_order(unsafe { self.advance(4).cast::<u64>().read_unaligned() })
    }
}

impl Literal {
    #[inline(always)]
    pub(super) fn value(self) -> Value {
        // SAFETY: rule 4.
        unsafe { Value::from_bits(self.0) }
    }

    #[inline(always)]
    pub(super) fn object<T: Object>(self) -> Gc<T> {
        promised(self.value())
    }
}

/// An operator's right operand: a slot, or a literal in the instruction itself.
pub trait RightOperand: Copy {
    /// Can it be `udf` or a tuple? The compiler never makes such a literal an operand.
    const MAY_BE_ABSENT: bool;

    fn read(self, frame: Registers) -> Value;
}

impl RightOperand for Slot {
    const MAY_BE_ABSENT: bool = true;

    #[inline(always)]
    fn read(self, frame: Registers) -> Value {
        frame.get(self)
    }
}

impl RightOperand for Literal {
    const MAY_BE_ABSENT: bool = false;

    #[inline(always)]
    fn read(self, _: Registers) -> Value {
        self.value()
    }
}

/// The object in a value that the compiler has promised to be a `T`.
#[inline(always)]
pub fn promised<T: Object>(value: Value) -> Gc<T> {
    debug_assert!(value.get::<T>().is_some());
    // SAFETY: rules 3 to 5.
    unsafe { value.cast() }
}

impl Registers {
    /// # Safety
    /// Ten code must be next to run on `stack`. The registers are good until the stack's values
    /// move, or another stack takes its place.
    #[inline(always)]
    pub unsafe fn load(stack: &mut Stack) -> Registers {
        let values = stack.values.as_mut_ptr();
        Registers {
            ip: stack.ip,
            base: values.wrapping_add(stack.base),
            #[cfg(debug_assertions)]
            end: values.wrapping_add(stack.values.len()),
        }
    }

    #[inline(always)]
    pub fn save(self, stack: &mut Stack) {
        stack.ip = self.ip;
        stack.base = (self.base.addr() - stack.values.as_ptr().addr()) / size_of::<Value>();
    }

    #[inline(always)]
    fn advance(&mut self, units: usize) -> *mut u16 {
        let here = self.ip;
        self.ip = here.wrapping_add(units);
        here
    }

    /// The opcode of the next instruction.
    #[inline(always)]
    pub fn opcode(self) -> Opcode {
        // SAFETY: by rule 1, `ip` is at an instruction, whose low byte is an opcode.
        unsafe { self.ip.cast::<Opcode>().add(LOW_BYTE).read() }
    }

    /// The small operand of the `I` that has just been fetched. It is read only where it is used.
    #[inline(always)]
    pub fn small<I: Instruction>(self) -> u8 {
        // SAFETY: that is the start of the instruction.
        unsafe { self.ip.sub(I::OPCODE.units()).cast::<u8>().add(1 - LOW_BYTE).read() }
    }

    /// The operands of the next instruction, which must be an `I`. Moves past it.
    #[inline(always)]
    pub fn fetch<I: Instruction>(&mut self) -> I {
        debug_assert_eq!(self.opcode(), I::OPCODE);
        self.advance(1);
        I::read(self)
    }

    /// The instruction that has just been fetched must end with a cache.
    #[inline(always)]
    pub fn cache_site(self) -> CacheSite {
        // SAFETY: only the field instructions ask, and each of them ends with a cache.
        unsafe { CacheSite::before(self.ip) }
    }

    #[inline(always)]
    pub fn jump(&mut self, Jump(distance): Jump) {
        self.ip = self.ip.wrapping_offset(distance as isize);
    }

    #[inline(always)]
    pub fn jump_if(&mut self, condition: bool, jump: Jump) {
        if condition {
            self.jump(jump);
            // Keeps this a branch, which the processor can guess and run ahead of. The compiler
            // would make it a conditional move, and the next fetch would wait for the comparison.
            std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
        }
    }

    #[inline(always)]
    fn address(self, slot: usize, count: usize) -> *mut Value {
        #[cfg(debug_assertions)]
        assert!(self.base.wrapping_add(slot + count) <= self.end, "a slot is past the stack's end");
        let _ = count;
        // SAFETY: rule 2.
        unsafe { self.base.add(slot) }
    }

    #[inline(always)]
    pub fn get(self, slot: Slot) -> Value {
        self.get_above(slot, 0)
    }

    #[inline(always)]
    pub fn set(self, slot: Slot, value: Value) {
        self.set_above(slot, 0, value);
    }

    #[inline(always)]
    pub fn get_above(self, slot: Slot, offset: usize) -> Value {
        // SAFETY: rules 2 and 3.
        unsafe { self.address(usize::from(slot.0) + offset, 1).read() }
    }

    #[inline(always)]
    pub fn set_above(self, slot: Slot, offset: usize, value: Value) {
        // SAFETY: rule 2.
        unsafe { self.address(usize::from(slot.0) + offset, 1).write(value) };
    }

    /// # Safety
    /// The slots must be the instruction's own operands. While they are borrowed, nothing else
    /// may read, write or move the stack's values.
    #[inline(always)]
    pub unsafe fn slots<'instruction>(
        self,
        first: Slot,
        count: usize,
    ) -> &'instruction mut [Value] {
        // SAFETY: rule 2, and the caller's promise.
        unsafe { std::slice::from_raw_parts_mut(self.address(first.0.into(), count), count) }
    }

    #[inline(always)]
    pub fn closure(self) -> Gc<Closure> {
        promised(self.get(Slot::THIS))
    }

    /// The running closure, and the end of the instruction that has just been fetched.
    #[inline(always)]
    pub fn whereabouts(self) -> (Gc<Closure>, *const u16) {
        (self.closure(), self.ip)
    }

    #[inline(always)]
    pub fn capture(self, number: u32) -> Value {
        debug_assert!((number as usize) < self.closure().values().len());
        // SAFETY: rule 5.
        unsafe { self.closure().first_value().add(number as usize).read() }
    }

    /// Are the last `unchecked` of the `count` arguments above `callee` all plain values?
    #[inline(always)]
    pub fn arguments_are_plain(self, callee: Slot, count: usize, unchecked: u16) -> bool {
        let mut left = usize::from(unchecked);
        while left > 0 {
            left -= 1;
            if self.get_above(callee, count - left).is_absent() {
                return false;
            }
        }
        true
    }

    /// Does a frame of `function` fit on the stack, starting at `slot`?
    #[inline(always)]
    fn fits(self, stack: &Stack, slot: Slot, function: &Function) -> bool {
        // The frame's own end is not worked out, since on 32 bits that address could wrap round.
        let room = stack.values.as_ptr_range().end.addr() - self.address(slot.0.into(), 1).addr();
        function.frame_size as usize <= room / size_of::<Value>()
    }

    /// Starts `function`, whose closure and arguments are at `callee`, if the stack has room.
    #[inline(always)]
    pub fn call(&mut self, stack: &mut Stack, callee: Slot, function: &Function) -> bool {
        if !self.fits(stack, callee, function) || stack.frames.len() == stack.frames.capacity() {
            return false;
        }
        stack.frames.push(Frame { resume: self.ip, distance: callee.0.into() });
        self.base = self.base.wrapping_add(callee.0.into());
        self.ip = function.entry();
        true
    }

    /// As `call`, but in place of the running function. That must not be its fiber's entry
    /// closure, which a trace always shows.
    #[inline(always)]
    pub fn tail_call(
        &mut self,
        stack: &Stack,
        callee: Slot,
        count: usize,
        function: &Function,
    ) -> bool {
        if !self.fits(stack, Slot::THIS, function) || stack.frames.len() == 1 {
            return false;
        }
        for offset in 0..=count {
            // SAFETY: rule 2. Volatile, or this short loop becomes a call of `memmove`.
            unsafe { self.address(offset, 1).write_volatile(self.get_above(callee, offset)) };
        }
        self.ip = function.entry();
        true
    }

    /// Leaves `result` where the callee was, and goes back to the caller.
    #[inline(always)]
    pub fn return_with(&mut self, stack: &mut Stack, result: Value) {
        self.set(Slot::THIS, result);
        debug_assert!(!stack.frames.is_empty());
        // SAFETY: every call records a frame, and a fiber's first one leads to `EndFiber`.
        let frame = unsafe { stack.frames.pop().unwrap_unchecked() };
        self.base = self.base.wrapping_sub(frame.distance as usize);
        self.ip = frame.resume;
    }
}
