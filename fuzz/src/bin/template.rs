//! Any bytes as the template of `text.format`, with each kind of value. A refusal names a position.

#![no_main]

use ten::{Status, Unit};
use ten_fuzz::{machine_given, run_in_slices};

const PROGRAM: &str = r#"
def text: require"std:text"
def values: { 0, -1234567, -2147483647 - 1, -0.0, 999.9995, dec"1e300", dec"-inf", "né", { 1 }, nil }
each( irange( 0, 10 ), [ first ] each( irange( 0, 3 ), [ count ] do
  def ( attempt, arguments ): ( fiber( text.format ), { given } )
  each( irange( 0, count ), [ n ] def arguments@( n + 1 ): values@( ( first + n ) % 10 ) )
  cont( attempt, arguments )
  def message: errval( attempt ) !? "Bad format at position"
for assert( text.startsWith( message, "Bad format at position" ), message ) ) )
"#;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut vm = machine_given(input);
    vm.start("fuzz", PROGRAM.as_bytes(), Unit::Script).expect("the program compiles");
    if let Some(Status::Failed(error)) = run_in_slices(&mut vm, 50, 100_000) {
        panic!("{error}");
    }
});
