//! The machine's one kind of pointer.

use std::ops::Deref;
use std::ptr::NonNull;

/// Where a cell, an instruction, a clause or a blob lies. None of them moves or changes.
///
/// Invariant: a query keeps an address only of what lies in one of these.
///
/// - A static clause, which lasts as long as the database that the query holds.
/// - The query's [heap](crate::logic::machine::Heap), or something that the heap holds. Those go
///   only on backtracking, with all that was made after them, or in a collection that finds no
///   address of them.
pub struct Address<T>(NonNull<T>);

impl<T> Address<T> {
    pub fn of(item: &T) -> Address<T> {
        Address(NonNull::from(item))
    }

    /// The address of one item, from which [`plus`](Address::plus) reaches the others.
    pub fn within(items: &[T], position: usize) -> Address<T> {
        assert!(position < items.len());
        Address(NonNull::from(items).cast::<T>()).plus(position)
    }

    /// A later item of the same array, or the end of the array, which is not to be read.
    #[inline(always)]
    pub fn plus(self, count: usize) -> Address<T> {
        // SAFETY: counts come from `num_cells` and from jumps, which stay within their array.
        Address(unsafe { self.0.add(count) })
    }

    /// An earlier item of the same array.
    #[inline(always)]
    pub fn minus(self, count: usize) -> Address<T> {
        // SAFETY: as for `plus`.
        Address(unsafe { self.0.sub(count) })
    }

    #[inline(always)]
    pub fn bits(self) -> u64 {
        self.0.as_ptr().expose_provenance() as u64
    }

    #[inline(always)]
    pub(super) fn from_bits(bits: u64) -> Address<T> {
        // SAFETY: the bits are those of an address, so they are not zero.
        Address(unsafe { NonNull::new_unchecked(std::ptr::with_exposed_provenance_mut(bits as _)) })
    }

    /// As `*self`, but the loan may outlast this copy of the address.
    #[inline(always)]
    pub fn get<'any>(self) -> &'any T {
        // SAFETY: see the type's invariant.
        unsafe { self.0.as_ref() }
    }
}

impl<T> Deref for Address<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.get()
    }
}

impl<T> Clone for Address<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Address<T> {}

impl<T> PartialEq for Address<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}
