//! The Ten language.

mod syntax;
