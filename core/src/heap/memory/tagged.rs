//! A pointer with sixteen bits of its own, in two forms behind one type.
//!
//! ```text
//!   packed   [ tag 16 | address 48 ]           one word, on 64-bit targets
//!   split    [ address ] [ tag 16 | unused ]   on 32-bit targets, or with `no-pointer-tags`
//! ```

pub use form::Tagged;

/// Does this build keep a pointer and its tag in one word?
pub const PACKED: bool = cfg!(all(target_pointer_width = "64", not(feature = "no-pointer-tags")));

#[cfg(all(target_pointer_width = "64", not(feature = "no-pointer-tags")))]
mod form {
    /// Invariant: the address fits in 48 bits, which the allocator checks of all its memory.
    #[repr(transparent)]
    pub struct Tagged<T>(usize, std::marker::PhantomData<*mut T>);

    impl<T> Tagged<T> {
        pub fn new(pointer: *mut T, tag: u16) -> Self {
            Tagged(pointer.expose_provenance() | usize::from(tag) << 48, std::marker::PhantomData)
        }

        pub fn pointer(self) -> *mut T {
            std::ptr::with_exposed_provenance_mut(self.0 & ((1 << 48) - 1))
        }

        pub fn tag(self) -> u16 {
            (self.0 >> 48) as u16
        }
    }
}

#[cfg(not(all(target_pointer_width = "64", not(feature = "no-pointer-tags"))))]
mod form {
    #[repr(C)]
    pub struct Tagged<T> {
        pointer: *mut T,
        /// A whole word, so that there is no padding and the inspector may read every byte.
        tag: usize,
    }

    impl<T> Tagged<T> {
        pub fn new(pointer: *mut T, tag: u16) -> Self {
            Tagged { pointer, tag: tag.into() }
        }

        pub fn pointer(self) -> *mut T {
            self.pointer
        }

        pub fn tag(self) -> u16 {
            self.tag as u16
        }
    }
}

impl<T> Clone for Tagged<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Tagged<T> {}
