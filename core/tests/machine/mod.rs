//! A machine whose host is a few buffers.

use ten::{Host, Input, InputBuffer, Options, Stream, Unit, Vm};

#[derive(Default)]
pub struct Buffers {
    pub output: Vec<u8>,
    pub longest_write: usize,
    pub input: InputBuffer,
    pub readings: Vec<f64>,
}

impl Host for Buffers {
    fn write(&mut self, _: Stream, bytes: &[u8]) {
        self.longest_write = self.longest_write.max(bytes.len());
        self.output.extend_from_slice(bytes);
    }

    fn read_line(&mut self) -> Input {
        self.input.read_line()
    }

    fn clock(&mut self) -> f64 {
        self.readings.remove(0)
    }
}

pub fn machine(adjust: impl FnOnce(&mut Options)) -> Vm {
    let mut options = Options::default();
    adjust(&mut options);
    Vm::new(Buffers::default(), options).unwrap()
}

/// A machine that collects at every chance, and so finds out any value that is not kept properly.
pub fn stressed() -> Vm {
    machine(|options| options.stress = true)
}

pub fn buffers(vm: &mut Vm) -> &mut Buffers {
    vm.host().unwrap()
}

/// Runs a script in global scope, and returns its output followed by its error, if any.
pub fn run(vm: &mut Vm, script: &str) -> String {
    let error = vm.execute("test.ten", script.as_bytes(), Unit::GlobalScript).err();
    let output = String::from_utf8_lossy(&std::mem::take(&mut buffers(vm).output)).into_owned();
    output + &error.map(|error| format!("Error: {error}")).unwrap_or_default()
}
