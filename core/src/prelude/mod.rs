//! The globals that every program starts with.

use crate::{Error, Host, Options, Vm};

impl Vm {
    /// A machine whose globals are the prelude. It fails only if the heap is too small for that.
    pub fn new(host: impl Host, options: Options) -> Result<Vm, Error> {
        Ok(Vm::bare(Box::new(host), options)?)
    }
}
