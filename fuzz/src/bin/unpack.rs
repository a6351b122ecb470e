//! Any bytes given to `unpack`. What it accepts must pack, and then unpack and pack the same.

#![no_main]

use ten::{Status, Unit};
use ten_fuzz::{machine_given, run_in_slices};

const PROGRAM: &[u8] = br#"
def cells: require"std:cells"
def attempt: fiber( cells.unpack )
def ( values... ): cont( attempt, { given } )
state( attempt ) = 'finished' &? do
  collect()
  def again: cells.pack( values@0 )
for assert( bcmp( cells.pack( cells.unpack( again ) ), '=', again ), "The copy differs" )
"#;

/// The bytes in the header, and in each cell.
const CELL: usize = 24;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut packed = input.to_vec();
    // The checksum's first byte decides, so that some headers arrive damaged.
    if packed.len() >= CELL && packed[20] != 0 {
        mend_header(&mut packed);
    }
    check(&packed);
});

/// Makes the lengths and the checksum fit. Otherwise they would turn away nearly every mutation.
fn mend_header(packed: &mut [u8]) {
    let (header, body) = packed.split_at_mut(CELL);
    let words = header.as_chunks_mut().0;
    let symbols = body.len().min(u32::from_le_bytes(words[2]) as usize);
    let cells = ((body.len() - symbols) / CELL).min(u32::from_le_bytes(words[3]) as usize);
    let strings = body.len() - symbols - cells * CELL;
    let checksum = body
        .iter()
        .fold(0x811C_9DC5, |sum: u32, &byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    let mended = [symbols as u32, cells as u32, strings as u32, checksum];
    words[2..].copy_from_slice(&mended.map(u32::to_le_bytes));
}

fn check(packed: &[u8]) {
    let mut vm = machine_given(packed);
    vm.start("fuzz", PROGRAM, Unit::Script).expect("the program compiles");
    if let Some(Status::Failed(error)) = run_in_slices(&mut vm, 20, 20_000) {
        assert!(error.message().starts_with(b"Out of memory"), "{error}");
    }
}
