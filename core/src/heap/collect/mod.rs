//! The collector, and what it must know of every kind of object: its size and its references.

mod any;
mod mark;
mod references;
mod size;
mod verify;

pub use any::Any;
pub(super) use mark::drop_object;
#[cfg(test)]
pub(super) use verify::verify_tally;
