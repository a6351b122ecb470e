//! Big jobs hand control back as they go, count against the heap, and survive collections.

use ten::{Status, Unit};

use crate::{machine, run};

const DATA: &str = "
def chain: explode( irange( 0, 20000 ) )
def wide: {}
each( irange( 0, 40000 ), [ n ] def wide@( dec( n ) ): { n } )
def ( packedChain, packedWide ): ( cells.pack( chain ), cells.pack( record.lock( wide ) ) )
";

#[test]
fn long_work_pauses_and_outlives_collections() {
    let mut vm = machine(|_| {});
    run(&mut vm, DATA).unwrap();
    for job in [
        "cells.pack( chain ) => packedChain",
        "cells.unpack( packedChain ).cdr.car => 1",
        "cells.unpack( packedWide )@39999.0@0 => 39999",
        "record.merge( wide, { 1 } )@39999.0@0 => 39999",
        "ftype.get( ftype.new( ftype.array( 'u8', 8000000 ) ), 7999999 ) => 0",
    ] {
        vm.start("job", job.as_bytes(), Unit::Script).unwrap();
        let mut pauses = 0;
        let outcome = loop {
            match vm.run(50_000) {
                Status::OutOfFuel => vm.collect(),
                outcome => break outcome,
            }
            pauses += 1;
        };
        assert!(matches!(outcome, Status::Finished), "{job}: {outcome:?}");
        assert!(pauses >= 5, "{job} paused {pauses} times");
    }
}

#[test]
fn big_results_count_against_the_heap() {
    let mut vm = machine(|options| options.max_heap = 8 << 20);
    run(&mut vm, "def array: {}, each( irange( 0, 400000 ), [ n ] def array@n: n )").unwrap();
    for job in [
        "cells.pack( array )",
        "ftype.buffer( 2147483647 )",
        "explode[] ftype.buffer( 100000 )",
        "explode[] record.lock( array )",
        "explode[] types.make{ .name: 'T', .fields: { 'a', 'b' } }",
    ] {
        let message = run(&mut vm, job).unwrap_err();
        assert_eq!(message, "Out of memory: the heap limit of 8 MiB is reached", "{job}");
        run(&mut vm, "cells.unpack( cells.pack( 1 ) ) => 1").unwrap();
    }
}

#[test]
fn unused_types_and_merged_shapes_are_collected() {
    let mut vm = machine(|options| options.max_heap = 4 << 20);
    let script = "each( irange( 0, 50000 ), [ n ] do
        types.constructor( types.make{ .name: 'T', .fields: { 'a' } } )( n )
    for record.merge( { @n: 1 }, { .x: 1 } ) )";
    run(&mut vm, script).unwrap();
}
