//! A stretch of time in which the host has the machine, and nothing is collected.

use std::marker::PhantomData;

use super::value::Brand;
use super::{Closure, FromValue, Str, Sym, Value};
use crate::heap::Interning;
use crate::vm::{Failure, Host, Options, Unit, Vm};

/// The means to make and change values. [`Vm::enter`] gives a host one, and a native function's
/// [`Call`](super::Call) is one. Whatever allocates fails if the heap is full.
pub struct Scope<'vm> {
    pub(crate) vm: &'vm mut Vm,
    brand: Brand<'vm>,
}

impl Vm {
    /// Lends the machine to `work`. Values cannot leave it, except as a [`Root`](super::Root):
    ///
    /// ```compile_fail
    /// # fn escape(vm: &mut ten::Vm) {
    /// let text = vm.enter(|scope| scope.str("gone at the next collection"));
    /// # }
    /// ```
    ///
    /// Nor can they pass from one machine to another:
    ///
    /// ```compile_fail
    /// # fn cross(one: &mut ten::Vm, other: &mut ten::Vm) {
    /// one.enter(|one| other.enter(|other| other.define_global("x", one.global("x")).is_ok()));
    /// # }
    /// ```
    pub fn enter<T>(&mut self, work: impl for<'vm> FnOnce(&mut Scope<'vm>) -> T) -> T {
        // A host that only ever builds values must not fill the heap with its garbage. During a
        // run the program's own allocations see to that, at the same points in every replay.
        if self.outcome.is_some() && self.heap.is_collection_due() {
            self.collect();
        }
        self.turns += 1;
        work(&mut Scope::new(self))
    }
}

impl<'vm> Scope<'vm> {
    #[inline(always)]
    pub(super) fn new(vm: &'vm mut Vm) -> Scope<'vm> {
        Scope { vm, brand: PhantomData }
    }

    /// A new Str.
    #[inline]
    pub fn str(&mut self, text: impl AsRef<[u8]>) -> Result<Str<'vm>, Failure> {
        self.vm.charge(text.as_ref().len() / 32);
        Ok(Str::from_raw(self.vm.heap.new_str(text.as_ref())?))
    }

    /// A new Str of these pieces, one after another.
    pub fn concat(&mut self, pieces: &[&[u8]]) -> Result<Str<'vm>, Failure> {
        let text = self.vm.heap.join_str(pieces)?;
        self.vm.charge(text.bytes().len() / 32);
        Ok(Str::from_raw(text))
    }

    /// An empty Str to [extend](Str::extend) to `length` bytes before any program sees it.
    pub(crate) fn draft(&mut self, length: usize) -> Result<Str<'vm>, Failure> {
        Ok(Str::from_raw(self.vm.heap.new_draft(length)?))
    }

    /// The Sym with these bytes.
    #[inline]
    pub fn sym(&mut self, text: impl AsRef<[u8]>) -> Result<Sym<'vm>, Failure> {
        self.vm.charge(text.as_ref().len() / 8);
        Ok(Sym::from_raw(self.vm.heap.symbol(text.as_ref())?))
    }

    /// Does a piece of the work of [`sym`](Scope::sym) for a long text. See [`Interning::advance`].
    pub(crate) fn intern_piece(
        &mut self,
        work: &mut Interning,
        text: &[u8],
        so_far: Option<Sym<'vm>>,
    ) -> Result<(Option<Sym<'vm>>, bool), Failure> {
        let mut symbol = so_far.map(|symbol| symbol.0);
        let is_done = work.advance(&mut self.vm.heap, text, &mut symbol)?;
        Ok((symbol.map(Sym::from_raw), is_done))
    }

    /// The value of a global, or `udf`.
    pub fn global(&self, name: &str) -> Value<'vm> {
        Value::from_raw(self.vm.global(name.as_bytes()))
    }

    /// Does `def` on a global. Texts that are already compiled do not see the change.
    pub fn define_global(
        &mut self,
        name: &str,
        value: impl Into<Value<'vm>>,
    ) -> Result<(), Failure> {
        self.vm.define_global(name.as_bytes(), value.into().0).map(drop)
    }

    /// What the last run yielded, if it finished.
    pub fn results(&self) -> &[Value<'vm>] {
        Value::wrap_all(&self.vm.results)
    }

    /// Compiles a text to a closure with no parameters. `upvalues` are variables for it alone;
    /// a unit in global scope has none.
    pub fn compile(
        &mut self,
        name: &str,
        text: &[u8],
        unit: Unit,
        upvalues: &[(&[u8], Value<'vm>)],
    ) -> Result<Closure<'vm>, Failure> {
        let upvalues: Vec<_> = upvalues.iter().map(|&(name, value)| (name, value.0)).collect();
        Ok(Closure::from_raw(self.vm.load(name, text, unit, false, &upvalues)?.into()))
    }

    /// Gets ready to call `callee` in a new root fiber, for [`Vm::run`] or [`Vm::finish`] to carry
    /// out. Fails if a run is in progress; a native function has [`Call::invoke`](super::Call::invoke).
    pub fn start_call(
        &mut self,
        callee: impl Into<Value<'vm>>,
        arguments: &[Value<'vm>],
    ) -> Result<(), Failure> {
        if self.vm.outcome.is_none() {
            return Err(Failure::new("A run is already in progress"));
        }
        self.vm.start_call(callee.into().0, Value::unwrap_all(arguments))
    }

    /// `value` as a `T`, or else the failure that says what `name` should have been.
    #[inline(always)]
    pub fn expect<T: FromValue<'vm>>(&self, value: Value<'vm>, name: &str) -> Result<T, Failure> {
        value.get().ok_or_else(|| self.wrong_type(value, name.as_bytes(), T::TYPE.as_bytes()))
    }

    /// The failure `Wrong type GOT for 'NAME', need TYPE`.
    #[cold]
    #[inline(never)]
    pub fn wrong_type(&self, value: Value<'vm>, name: &[u8], needed: &[u8]) -> Failure {
        Failure::joined(&[
            b"Wrong type ",
            &self.vm.type_name(value.0),
            b" for '",
            name,
            b"', need ",
            needed,
        ])
    }

    /// What follows the colon in the type of a record such as `Rec:Point`.
    pub fn type_tag(&self, value: Value<'vm>) -> Option<Value<'vm>> {
        self.vm.type_tag(value.0).map(Value::from_raw)
    }

    /// The machine's host.
    pub fn host(&mut self) -> &mut dyn Host {
        &mut *self.vm.host
    }

    /// The options that the machine was made with.
    pub fn options(&self) -> &Options {
        &self.vm.options
    }

    /// Uses fuel for work that takes as long as `units` calls, some nanoseconds each.
    #[inline]
    pub fn charge(&mut self, units: usize) {
        self.vm.charge(units);
    }

    /// Only a replay has one.
    #[cfg(feature = "logic")]
    pub(crate) fn witness(
        &self,
    ) -> Option<std::cell::RefMut<'_, dyn crate::vm::witness::Witness + 'static>> {
        self.vm.witness.as_ref().map(|witness| witness.borrow_mut())
    }

    /// Gives back the fuel that is left, so that the run returns to the host at its next pause.
    pub(crate) fn end_slice(&mut self) {
        (self.vm.fuel_given, self.vm.fuel) = (self.vm.fuel_used().wrapping_sub(1), -1);
        self.vm.fuel_held_back = 0;
    }

    /// Fails if the heap could not take `bytes` more. Ask before building something big in Rust.
    pub fn check_room(&mut self, bytes: usize) -> Result<(), Failure> {
        Ok(self.vm.heap.admit(bytes)?)
    }

    /// Asks for a collection, which happens as soon as the native function returns.
    pub fn request_collection(&mut self) {
        self.vm.heap.request_collection();
    }

    /// The bytes that the heap holds, garbage included until it is collected.
    pub fn heap_bytes(&self) -> usize {
        self.vm.heap.bytes()
    }

    /// The objects that the heap holds, garbage included until it is collected.
    pub fn heap_objects(&self) -> u64 {
        self.vm.heap.objects()
    }
}
