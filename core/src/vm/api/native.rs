//! Functions written in Rust.

use std::ptr::NonNull;

use super::{Call, Closure, Outcome, Scope, Value};
use crate::compile::Role;
use crate::heap::{self, Gc, NativeClosure};
use crate::vm::Failure;

/// The body of a native function, or the part of it that comes after a callback.
pub type NativeFn = for<'vm> fn(&mut Call<'vm>) -> Outcome<'vm>;

/// Gives the result for the commonest arguments of a function of one, and `None` for the others.
pub(crate) type Shortcut = for<'vm> fn(Value<'vm>) -> Option<Value<'vm>>;

/// Rewrites a call, which is the callee and then the arguments, as one of another closure with no
/// more arguments. Returns how many those are.
pub(crate) type Forward = fn(Gc<NativeClosure>, &mut [heap::Value]) -> usize;

/// The definition of a native function, to keep in a `static`.
pub struct Native {
    pub(crate) name: &'static str,
    pub(crate) required: usize,
    pub(crate) is_variadic: bool,
    pub(crate) body: NativeFn,
    pub(crate) role: Option<Role>,
    shortcut: Option<Shortcut>,
    pub(crate) forward: Option<Forward>,
}

impl Native {
    /// A function of exactly `arity` arguments. As with any closure, a call with another number,
    /// or with `udf`, fails before `body` runs; `name` is what those errors call it.
    pub const fn new(name: &'static str, arity: usize, body: NativeFn) -> Native {
        Native {
            name,
            required: arity,
            is_variadic: false,
            body,
            role: None,
            shortcut: None,
            forward: None,
        }
    }

    /// A function that only chooses a closure to be called in its place. It gets no frame, and so
    /// costs little and keeps a tail call a tail call.
    pub(crate) const fn forwarding(name: &'static str, forward: Forward) -> Native {
        // No call has this many arguments, so none reaches the body.
        let native = Native::new(name, usize::MAX, |call| call.give(Value::UDF));
        Native { forward: Some(forward), ..native }
    }

    /// Lets the function take any number of further arguments.
    pub const fn variadic(self) -> Native {
        Native { is_variadic: true, ..self }
    }

    /// Lets the compiler do the function's work inline. It must fail, in its first stretch, on
    /// all the arguments that the prelude's function of that role fails on.
    pub(crate) const fn with_role(self, role: Role) -> Native {
        Native { role: Some(role), ..self }
    }

    /// Spares the function a [`Call`] wherever `shortcut`, which must agree with it, has a result.
    pub(crate) const fn with_shortcut(self, shortcut: Shortcut) -> Native {
        Native { shortcut: Some(shortcut), ..self }
    }

    #[inline(always)]
    pub(crate) fn try_shortcut(&self, argument: heap::Value) -> Option<heap::Value> {
        Some(self.shortcut?(Value::from_raw(argument))?.0)
    }

    #[cfg(any(target_family = "wasm", test))]
    pub(crate) fn has_shortcut(&self) -> bool {
        self.shortcut.is_some()
    }

    #[inline(always)]
    pub(crate) fn takes(&self, count: usize) -> bool {
        count == self.required || self.is_variadic && count > self.required
    }

    /// The name that the function was defined with.
    pub fn name(&self) -> &'static str {
        self.name
    }
}

#[inline(always)]
pub(crate) fn definition_of(closure: Gc<NativeClosure>) -> &'static Native {
    // SAFETY: `Scope::closure` makes every native closure, from a `&'static Native`.
    unsafe { closure.definition.cast().as_ref() }
}

impl<'vm> Scope<'vm> {
    /// A closure of `native`, which keeps `state` from call to call: see [`Call::state`].
    #[inline]
    pub fn closure(
        &mut self,
        native: &'static Native,
        state: &[Value<'vm>],
    ) -> Result<Closure<'vm>, Failure> {
        let closure =
            self.vm.heap.new_native(NonNull::from(native).cast(), state.len(), |position| {
                state[position].0
            })?;
        Ok(Closure::from_raw(closure.into()))
    }

    /// Defines a global with the name of `native`, as a closure of it with no state.
    pub fn define_native(&mut self, native: &'static Native) -> Result<(), Failure> {
        let closure = self.closure(native, &[])?;
        self.define_global(native.name, closure)
    }
}
