//! Functions, the closures made from them, and the two containers that compiled code uses.

use std::cell::Cell;
use std::ptr::NonNull;
use std::rc::Rc;

use crate::bytecode::Code;
use crate::heap::Heap;
use crate::heap::memory::{Gc, HasValues, Header, OutOfMemory, Stored, Value};

/// Compiled code, made ready to run in one heap.
#[repr(C)]
pub struct Function {
    header: Header,
    /// The number of parameters, or `u32::MAX` if there is a rest parameter. A call with exactly
    /// this many arguments can then start without rearranging them.
    pub exact_arity: u16,
    /// Where a Wasm host has its compiled code in the function table, or 0. The heap never uses it.
    pub compiled: Cell<u16>,
    pub frame_size: u32,
    /// The instructions, with real values in place of constants' numbers. Caches change in here.
    pub units: Box<[Cell<u16>]>,
    /// Every value that `units` mentions, for the collector.
    pub constants: Box<[Value]>,
    pub code: Rc<Code>,
    /// The index of the records that take surplus arguments, or `udf` if there is no rest.
    pub rest_index: Value,
}

/// A function and, after it in memory, what it captured: a [`Variable`] for anything that is
/// ever `set`, and otherwise just the value.
#[repr(C, align(8))]
pub struct Closure {
    header: Header,
    pub(in crate::heap) length: u32,
    pub function: Gc<Function>,
}

/// A function written in Rust and, after it in memory, the values that it keeps between calls.
#[repr(C, align(8))]
pub struct NativeClosure {
    header: Header,
    pub(in crate::heap) length: u32,
    /// The VM's `Native`. It is untyped here, because the heap does not know the VM.
    pub definition: NonNull<()>,
}

/// The cell of a variable that a scope shares with its closures.
#[repr(C)]
pub struct Variable {
    header: Header,
    /// For a global: has a closure captured it, so that later units must share it too?
    pub is_captured: Cell<bool>,
    pub value: Stored,
}

/// Holds the variables or constructor entries that do not fit in a frame. No program sees one.
#[repr(C, align(8))]
pub struct List {
    header: Header,
    pub(in crate::heap) length: u32,
}

macro_rules! has_values {
    ($($type:ty),*) => {$(
        // SAFETY: the type is aligned to eight, and is made only by `new_object_with_values`.
        unsafe impl HasValues for $type {
            fn length(&self) -> usize {
                self.length as usize
            }
        }
    )*};
}

has_values!(Closure, NativeClosure, List);

impl Function {
    #[inline(always)]
    pub fn entry(&self) -> *mut u16 {
        self.units.as_ptr().cast::<u16>().cast_mut()
    }

    /// The position in the code that `ip` points to.
    pub fn position(&self, ip: *const u16) -> u32 {
        (ip.addr().wrapping_sub(self.entry().addr()) / size_of::<u16>()) as u32
    }

    pub(in crate::heap) fn outside_bytes(&self) -> usize {
        size_of_val(&*self.units) + size_of_val(&*self.constants) + self.code.bytes()
    }
}

impl Heap {
    pub fn new_function(
        &mut self,
        code: Rc<Code>,
        units: Vec<u16>,
        constants: Vec<Value>,
        rest_index: Value,
    ) -> Result<Gc<Function>, OutOfMemory> {
        let function = self.new_object(0, |header| Function {
            header,
            exact_arity: if rest_index.is_udf() { code.arity } else { u16::MAX },
            compiled: Cell::new(0),
            frame_size: code.frame_size,
            units: units.into_iter().map(Cell::new).collect(),
            constants: constants.into(),
            rest_index,
            code,
        })?;
        self.count(function.outside_bytes());
        Ok(function)
    }

    #[inline(always)]
    pub fn new_closure(
        &mut self,
        function: Gc<Function>,
        capture: impl FnMut(usize) -> Value,
    ) -> Result<Gc<Closure>, OutOfMemory> {
        let make = |header, length| Closure { header, length, function };
        self.new_object_with_values(function.code.captures.len(), make, capture)
    }

    #[inline]
    pub fn new_native(
        &mut self,
        definition: NonNull<()>,
        length: usize,
        state: impl FnMut(usize) -> Value,
    ) -> Result<Gc<NativeClosure>, OutOfMemory> {
        let make = |header, length| NativeClosure { header, length, definition };
        self.new_object_with_values(length, make, state)
    }

    #[inline(always)]
    pub fn new_variable(&mut self, value: Value) -> Result<Gc<Variable>, OutOfMemory> {
        let (is_captured, value) = (Cell::new(false), Stored::new(value));
        self.new_object(0, |header| Variable { header, is_captured, value })
    }

    pub fn new_list(
        &mut self,
        length: usize,
        item: impl FnMut(usize) -> Value,
    ) -> Result<Gc<List>, OutOfMemory> {
        self.new_object_with_values(length, |header, length| List { header, length }, item)
    }
}
