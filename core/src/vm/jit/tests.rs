//! Every stage but running, which needs a Wasm host: `web/tests/jit.test.js` does that.

use std::cell::Cell;
use std::rc::Rc;

use super::{WasmHost, WasmModule};
use crate::{Host, Options, Status, Stream, Unit, Vm};

struct Silent;

impl Host for Silent {
    fn write(&mut self, _: Stream, _: &[u8]) {}
}

/// Checks each module and counts it, but refuses to load any.
struct Validator(Rc<Cell<usize>>);

impl WasmHost for Validator {
    fn instantiate(&mut self, module: &WasmModule) -> Option<Vec<u16>> {
        wasmparser::validate(&module.bytes).unwrap();
        self.0.update(|count| count + 1);
        None
    }

    fn release(&mut self, _: u16) {
        panic!("nothing was loaded");
    }
}

fn start(source: &[u8]) -> (Vm, Rc<Cell<usize>>) {
    let (mut vm, modules) = (Vm::new(Silent, Options::default()).unwrap(), Rc::default());
    vm.compile_to_wasm(Validator(Rc::clone(&modules)), true);
    vm.start("test", source, Unit::Script).unwrap();
    (vm, modules)
}

#[test]
fn the_benchmarks_make_valid_modules() {
    for folder in ["speed", "mixed", "everyday"] {
        let folder = format!("{}/../tests/bench/{folder}", env!("CARGO_MANIFEST_DIR"));
        let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
        for path in paths.filter(|path| path.extension().is_some_and(|it| it == "ten")) {
            let (mut vm, modules) = start(&std::fs::read(&path).unwrap());
            assert!(matches!(vm.run(20_000), Status::OutOfFuel), "{path:?}");
            assert!(modules.get() > 0, "{path:?}");
        }
    }
}

#[test]
fn a_host_that_refuses_leaves_the_interpreter_to_it_and_is_not_asked_again() {
    let (mut vm, modules) = start(b"fold( irange( 0, 1000 ), 0, [ sum, n ] sum + n ) => 499500");
    assert!(matches!(vm.run(u64::MAX), Status::Finished));
    assert_eq!(modules.get(), 2, "the script, and its loop");
}
