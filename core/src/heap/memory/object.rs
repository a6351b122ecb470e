//! What all objects have in common: a header, and a pointer type.
//!
//! ```text
//!   header   [ serial number 24 | large 1 | kind 7 ]
//! ```
//!
//! The collector's mark is not here but in a bitmap at the head of the object's page.

use std::ops::Deref;
use std::ptr::NonNull;

use super::stored::Stored;
use super::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Kind {
    Record = 1,
    Index,
    Symbol,
    Str,
    Function,
    Closure,
    Native,
    Variable,
    List,
    Fiber,
    Data,
    Locked,
    Instance,
    FieldTable,
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Header(u32);

/// More than the number of any `Kind`.
pub const KINDS: usize = 32;

const LARGE: u32 = 0x80;

impl Header {
    pub const SERIAL_SHIFT: u32 = 8;

    pub(in crate::heap) fn new(kind: Kind, is_large: bool, serial: u64) -> Header {
        Header(
            (serial as u32) << Header::SERIAL_SHIFT
                | if is_large { LARGE } else { 0 }
                | kind as u32,
        )
    }

    pub fn kind(self) -> Kind {
        // SAFETY: `new` is the only way to make a header, and it puts a `Kind` in these bits.
        unsafe { std::mem::transmute::<u8, Kind>((self.0 & (LARGE - 1)) as u8) }
    }

    /// Does the object have an allocation of its own, outside the pages?
    pub fn is_large(self) -> bool {
        self.0 & LARGE != 0
    }

    /// The object's place among those of its kind, in the order of allocation and modulo 2^24.
    /// Unlike an address it is the same in every run, so it is what a key is hashed by and what
    /// the inspector calls it. Each kind counts for itself, so that a record has the same number
    /// whether or not the compiler has optimised closures away.
    pub fn serial(self) -> u32 {
        self.0 >> Header::SERIAL_SHIFT
    }
}

/// A type that lives in the heap.
///
/// # Safety
/// It must be `repr(C)`, start with a [`Header`], and be the only type with its `KIND`.
pub unsafe trait Object {
    const KIND: Kind;
}

/// An object that is followed in memory by a fixed number of values.
///
/// # Safety
/// The type's size must be a multiple of eight, and `length` values must follow every instance.
pub unsafe trait HasValues: Object {
    fn length(&self) -> usize;
}

/// A pointer to an object.
///
/// Invariant: the object is alive. Allocation never collects, so the only way to break this is
/// [`Heap::start_collection`](crate::heap::Heap::start_collection), which is `unsafe` for that reason.
#[repr(transparent)]
pub struct Gc<T>(NonNull<T>);

impl<T> Gc<T> {
    /// # Safety
    /// `pointer` must point to a living, initialised `T` in a heap.
    pub(in crate::heap) unsafe fn from_raw(pointer: *mut T) -> Gc<T> {
        // SAFETY: no object is at address 0.
        Gc(unsafe { NonNull::new_unchecked(pointer) })
    }

    pub fn as_ptr(self) -> *mut T {
        self.0.as_ptr()
    }

    /// Borrows the object for as long as the caller lets no collection happen.
    pub fn reference<'uncollected>(self) -> &'uncollected T {
        // SAFETY: the object is alive, by the invariant, and is only changed through cells.
        unsafe { self.0.as_ref() }
    }
}

impl<T: Object> Gc<T> {
    pub fn header(self) -> Gc<Header> {
        Gc(self.0.cast())
    }
}

impl<T: HasValues> Gc<T> {
    /// The address of the first value after the object.
    pub fn first_value(self) -> *mut Value {
        self.as_ptr().wrapping_add(1).cast()
    }

    pub fn values<'uncollected>(self) -> &'uncollected [Stored] {
        // SAFETY: `HasValues` promises this many values there, and they are shared only as cells.
        unsafe { std::slice::from_raw_parts(self.first_value().cast(), self.length()) }
    }

    #[inline(always)]
    pub fn set_value(self, position: usize, value: Value) {
        self.values()[position].store(&*self, value);
    }
}

impl<T> Deref for Gc<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.reference()
    }
}

impl<T> Clone for Gc<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Gc<T> {}

impl<T> PartialEq for Gc<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Gc<T> {}

/// Gives each of these types its [`Kind`].
macro_rules! object_kinds {
    ($($kind:ident => $type:ty,)*) => {$(
        // SAFETY: each type is `repr(C)` with the header first, and no kind is given out twice.
        unsafe impl $crate::heap::memory::Object for $type {
            const KIND: $crate::heap::memory::Kind = $crate::heap::memory::Kind::$kind;
        }
    )*};
}

pub(in crate::heap) use object_kinds;
