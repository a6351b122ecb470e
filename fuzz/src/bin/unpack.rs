//! Any bytes given to `unpack`. What it accepts must pack and unpack again.

#![no_main]

use ten::{Status, Unit};
use ten_fuzz::{run_in_slices, small_machine};

const PROGRAM: &[u8] = br#"
def cells: require"std:cells"
def attempt: fiber( cells.unpack )
def ( values... ): cont( attempt, { packed } )
state( attempt ) = 'finished' &? do
  collect()
  def again: cells.pack( values@0 )
for blen( cells.pack( cells.unpack( again ) ) ) => blen( again )
"#;

libfuzzer_sys::fuzz_target!(|packed: &[u8]| {
    let mut vm = small_machine(|_| {});
    vm.enter(|scope| scope.str(packed).and_then(|packed| scope.define_global("packed", packed)))
        .expect("the input fits");
    vm.start("fuzz", PROGRAM, Unit::Script).expect("the program compiles");
    if let Some(Status::Failed(error)) = run_in_slices(&mut vm, 20, 20_000) {
        assert!(error.message().starts_with(b"Out of memory"), "{error}");
    }
});
