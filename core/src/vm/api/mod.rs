//! The embedding API: what a host, and every native function, may do with a machine.
//!
//! A [`Value`] carries the lifetime `'vm` of the [`Scope`] that it came from, and nothing is
//! collected while a scope exists. So the compiler refuses any use of a value that might have
//! been freed, or that belongs to another machine. To keep a value longer, make a [`Root`].

mod array;
mod call;
mod data;
mod fiber;
mod native;
mod random;
mod record;
#[cfg(doctest)]
mod refusals;
mod root;
mod scope;
mod text;
mod value;

pub(super) use call::Exit;
pub use call::{Call, Flow, Outcome};
pub use data::Data;
pub use fiber::{Fiber, TraceLine};
pub(crate) use native::{Forward, definition_of};
pub use native::{Native, NativeFn};
pub use record::{Index, Record};
pub use root::Root;
pub(super) use root::Roots;
pub use scope::Scope;
pub use text::Printer;
pub use value::{Closure, FromValue, Pointer, Str, Sym, Value, View};
