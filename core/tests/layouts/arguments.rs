//! No argument makes a function of the layout modules panic, or leaves the heap unsound.

use crate::{machine, run};

/// Calls every function with arguments from a pool, to which it adds what they return.
const SHUFFLE: &str = r#"
def Meta: types.make{ .name: 'Meta', .parent: types.base, .fields: { 'extra' } }
def Point: types.make{ .name: 'Point', .fields: { 'x', { 'y', .kind: 'u8', .mutable: true } } }
def Thing: class.define{ .name: 'Thing', .private: { 'x' }, .methods: { .x: [ self ] self } }
def Pair: ftype.struct{ { 'x', 'i64' }, { 'y', ftype.pointer'u8' } }
def pool: {
  false, true, 0, 1, -1, 8, 2147483647, -2147483647 - 1, 2.5, 'x', 'y', 'u8', 'big', '*', "", "text"
  NULL, {}, { 'x' }, { { 'x', 'u8' } }, { { 'x', 'signed', 8 } }, record.lock{ 'y', .x: 1 }, [ x... ] x
  types.base, Meta, Point, types.constructor( Point )( 1, 2 ), Thing, Thing.new( 1 ), Pair, ftype.new( Pair )
  ftype.buffer( 16 ), cells.pack( Point ), { .name: 'T', .fields: {} }, { .name: 'C' }
}
def size: fold( rseq( pool ), 0, [ n, _ ] n + 1 )
def pick: [] pool@( int( rand() * dec( size * 2 ) ) ) !? pool@( int( rand() * dec( size ) ) )
def keyNames: { 'name', 'fields', 'parent', 'protocol', 'uid', 'meta', 'extras', 'methods', 'public', 'init' }
def spec: [] { @( keyNames@( int( rand() * 10.0 ) ) ): pick(), .name: 'S', ...pool@( size - 2 + int( rand() * 2.0 ) ) }
def ( finished, failed ): ( 0, 0 )
each( irange( 0, rounds ), [ _ ] each( seq( record, types, class, ftype, cells ), [ module ]
  each( vals( module ), [ function ] type( function ) = 'Cls' &? do
    def arguments: { if rand() < 0.2: spec() else pick() }
    each( irange( 1, 1 + int( rand() * rand() * 4.0 ) ), [ n ] def arguments@n: pick() )
    def fib: fiber( function )
    def ( results... ): cont( fib, arguments )
    def pool@( size + int( rand() * dec( size ) ) ): results@0 !? pick()
  for if state( fib ) = 'failed': set failed: failed + 1 else set finished: finished + 1 )
) )
assert( finished > rounds &? failed > rounds, "both outcomes are common" )
"#;

#[test]
fn any_arguments_give_a_result_or_an_error() {
    for (stress, rounds) in [(false, 2000), (true, 10)] {
        let mut vm = machine(|options| (options.max_heap, options.stress) = (64 << 20, stress));
        run(&mut vm, &format!("def rounds: {rounds}{SHUFFLE}")).unwrap();
    }
}
