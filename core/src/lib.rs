//! The Ten language.

#[doc(hidden)]
pub mod syntax;
