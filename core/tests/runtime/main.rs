//! Tests of the compiler and the VM that a Ten program cannot make for itself.

mod bytecode;
mod limits;

struct Silent;

impl ten::Host for Silent {
    fn write(&mut self, _: ten::Stream, _: &[u8]) {}
}
