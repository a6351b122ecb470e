//! The objects that are not records: text, closures, fibers and the host's data.

mod closure;
mod data;
mod fiber;
mod interning;
mod symbols;
mod text;

pub use closure::{Closure, Function, List, NativeClosure, Variable};
pub use data::Data;
pub use fiber::{Continuation, Crash, Fiber, FiberState, Frame, Next, Stack, TraceEntry};
pub use interning::Interning;
pub use symbols::LONG_SYMBOL;
pub(super) use symbols::{GOLDEN_MULTIPLIER, SymbolTable, content_hash, next_multiplier};
pub use text::{Str, Symbol};

crate::heap::memory::object_kinds! {
    Symbol => Symbol,
    Str => Str,
    Function => Function,
    Closure => Closure,
    Native => NativeClosure,
    Variable => Variable,
    List => List,
    Fiber => Fiber,
    Data => Data,
}
