//! What the layout modules promise beyond the cases in `tests/conformance/layouts`.

mod arguments;
mod forged;
mod gcc;
mod inspector;
mod long_work;

use ten::{Host, Options, Stream, Unit, Vm};

#[derive(Default)]
struct Output(Vec<u8>);

impl Host for Output {
    fn write(&mut self, _: Stream, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }
}

/// A machine with every layout module as a global.
fn machine(adjust: impl FnOnce(&mut Options)) -> Vm {
    let mut options = Options::default();
    adjust(&mut options);
    let mut vm = Vm::new(Output::default(), options).unwrap();
    for name in ["record", "types", "class", "ftype", "cells"] {
        run(&mut vm, &format!("def {name}: require\"std:{name}\"")).unwrap();
    }
    vm
}

/// What the script shows, or the message that it fails with. Its variables stay as globals.
fn run(vm: &mut Vm, script: &str) -> Result<Vec<u8>, String> {
    let outcome = vm.execute("test", script.as_bytes(), Unit::GlobalScript);
    let output = std::mem::take(&mut vm.host::<Output>().unwrap().0);
    outcome.map(|()| output).map_err(|error| error.to_string())
}
