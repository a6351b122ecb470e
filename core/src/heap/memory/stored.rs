//! The one way to change what an object refers to.
//!
//! Today's collector stops the program, so a store needs no bookkeeping. One that worked in steps,
//! or by generations, would need a write barrier, and [`Stored::store`] is the place for it.
//!
//! The compiled tier writes its stores out in Wasm, so it would need the barrier too.
//!
//! Two things go around it, as they would around a barrier: the values that an object is made
//! with, and stacks (a fiber's, or a printer's tasks), which a collector must read afresh anyway.

use std::cell::Cell;

use super::object::Object;
use super::value::Value;

/// A place in an object that holds a value, or some other form of reference.
#[repr(transparent)]
pub struct Stored<T = Value>(Cell<T>);

impl<T: Copy> Stored<T> {
    pub fn new(content: T) -> Stored<T> {
        Stored(Cell::new(content))
    }

    #[inline(always)]
    pub fn get(&self) -> T {
        self.0.get()
    }

    /// Changes the content, and returns what it was. `_owner` is the object that has this place.
    #[inline(always)]
    pub fn store(&self, _owner: &impl Object, content: T) -> T {
        self.0.replace(content)
    }

    /// For a place in a Rust collection that an object owns.
    pub fn from_mut(place: &mut T) -> &Stored<T> {
        // SAFETY: a `Stored` is laid out as its content is, and the place is borrowed exclusively.
        unsafe { &*std::ptr::from_mut(place).cast() }
    }
}

impl Stored {
    /// Changes a field that is defined, and tells whether it was.
    #[inline(always)]
    pub fn store_if_defined(&self, owner: &impl Object, value: Value) -> bool {
        (!self.get().is_udf()).then(|| self.store(owner, value)).is_some()
    }
}
