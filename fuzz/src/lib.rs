//! What the fuzz targets share.

use ten::{Host, Options, Status, Stream, Vm};

/// Keeps the start of a program's output.
#[derive(Default)]
pub struct Output(pub Vec<u8>);

impl Host for Output {
    fn write(&mut self, _: Stream, bytes: &[u8]) {
        if self.0.len() < 1 << 16 {
            self.0.extend(bytes);
        }
    }
}

/// A machine with limits so low that short inputs reach them.
pub fn small_machine(adjust: impl FnOnce(&mut Options)) -> Vm {
    let mut options = Options::default();
    options.max_heap = 2 << 20;
    options.max_depth = 300;
    options.max_nesting = 100;
    adjust(&mut options);
    Vm::new(Output::default(), options).expect("the prelude fits")
}

/// A small machine whose global `given` is a Str of these bytes.
pub fn machine_given(bytes: &[u8]) -> Vm {
    let mut vm = small_machine(|_| {});
    vm.enter(|scope| scope.str(bytes).and_then(|given| scope.define_global("given", given)))
        .expect("the input fits");
    vm
}

/// Runs some slices with a collection after each. `None` if that was not enough.
pub fn run_in_slices(vm: &mut Vm, slices: u32, fuel: u64) -> Option<Status> {
    (0..slices).find_map(|_| {
        let status = vm.run(fuel);
        vm.collect();
        matches!(status, Status::Finished | Status::Failed(_)).then_some(status)
    })
}
