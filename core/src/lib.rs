//! The Ten language: a small runtime that a host can stop at any moment.
//!
//! ```
//! use ten::{Host, Options, Stream, Unit, Vm};
//!
//! struct Silent;
//!
//! impl Host for Silent {
//!     fn write(&mut self, _: Stream, _: &[u8]) {}
//! }
//!
//! let mut vm = Vm::new(Silent, Options::default())?;
//! vm.execute("sum", b"{ .x: 3, .y: 4 }.x + 1", Unit::Expression)?;
//! assert_eq!(vm.enter(|scope| scope.results()[0].get::<i32>()), Some(4));
//! # Ok::<(), ten::Error>(())
//! ```
//!
//! Start at [`Vm`] to run programs, [`Scope`] to work with values, and [`Native`] to add functions.
//! The library does no I/O: that is the [`Host`]'s.

#![warn(missing_docs)]
// The heap's types carry no lifetime, so none may show in a public signature or implementation.
#![deny(unnameable_types)]

// The hidden modules serve the `ten` command and the playground, and may change in any release.
#[doc(hidden)]
pub mod assist;
#[doc(hidden)]
pub mod bytecode;
mod cell;
mod compile;
mod heap;
#[doc(hidden)]
pub mod inspect;
#[cfg(feature = "logic")]
mod logic;
mod modules;
pub mod picture;
mod prelude;
#[doc(hidden)]
pub mod report;
mod sort;
#[doc(hidden)]
pub mod syntax;
mod vm;
mod world;

pub use heap::FiberState;
pub use prelude::Files;
pub use vm::api::{
    Call, Closure, Data, Fiber, Flow, FromValue, Index, Native, NativeFn, Outcome, Pointer,
    Printer, Record, Root, Scope, Str, Sym, TraceLine, Value, View,
};
#[cfg(any(target_family = "wasm", test))]
#[doc(hidden)]
pub use vm::jit;
pub use vm::print::Form;
pub use vm::{
    Error, Failure, Host, Input, InputBuffer, Location, Options, Status, Stream, Unit, Vm,
};

/// Has the samples in the embedding guide compiled by the tests.
#[cfg(doctest)]
#[doc = include_str!("../../docs/embedding.md")]
struct Guide;
