//! Puts a new machine together from the VM, the prelude and the `std:` modules.

use crate::{Error, Host, Options, Vm, modules, prelude};

impl Vm {
    /// A machine whose globals are the prelude. It fails only if the heap is too small for that.
    pub fn new(host: impl Host, options: Options) -> Result<Vm, Error> {
        let mut vm = Vm::bare(Box::new(host), options, &modules::LOADER)?;
        vm.enter(|scope| {
            prelude::globals(scope)?
                .into_iter()
                .try_for_each(|(name, value)| scope.define_global(name, value))
        })?;
        Ok(vm)
    }
}
