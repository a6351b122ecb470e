//! `unpack` on bytes that `pack` never wrote. The checksum is mended, or it would hide the rest.

use fastrand::Rng;
use ten::Vm;

use crate::{machine, run};

const SAMPLE: &str = r#"
def Shape: types.make{ .name: 'Shape', .uid: 'shape', .fields: { { 'sides', .kind: 'u8' } } }
def Tile: types.make{ .name: 'Tile', .parent: Shape, .fields: { 'next', { 'cost', .key: "k" } } }
def point: [ x, y ] { .x: x, .y: y }
def key: record.lock{ 1, @"text": 2.5 }
def root: { point( 1, 'a' ), record.lock( point( nil, true ) ), record.lock{ @key: key }, Tile, types.base }
def root.tile: types.constructor( Tile )( 4, root, "a text of more than fourteen bytes" )
def root@root: list( NULL, "and another of more than fourteen" )
show( cells.pack( root ) )
"#;

fn word(bytes: &[u8], offset: usize) -> usize {
    u32::from_le_bytes(bytes[offset..offset + 4].try_into().unwrap()) as usize
}

fn set_word(bytes: &mut [u8], offset: usize, word: u32) {
    bytes[offset..offset + 4].copy_from_slice(&word.to_le_bytes());
}

fn seal(bytes: &mut [u8]) {
    let step = |sum: u32, &byte: &u8| (sum ^ u32::from(byte)).wrapping_mul(16_777_619);
    set_word(bytes, 20, bytes[24..].iter().fold(2_166_136_261, step));
}

/// Unpacks, and then uses the value. A failure must be a verdict on the input, not lack of memory.
fn is_accepted(vm: &mut Vm, bytes: &[u8]) -> bool {
    vm.enter(|scope| scope.str(bytes).and_then(|text| scope.define_global("packed", text)))
        .unwrap();
    match run(vm, "def copy: cells.unpack( packed )") {
        Ok(_) => {
            run(vm, "cells.unpack( cells.pack( copy ) ), str( copy )").unwrap();
            true
        }
        Err(message) => {
            assert!(message.starts_with("Cannot unpack: "), "{message}");
            false
        }
    }
}

fn small_machine(stress: bool) -> Vm {
    machine(|options| (options.max_heap, options.stress) = (2 << 20, stress))
}

#[test]
fn any_change_to_one_byte_and_any_cut_is_refused() {
    let mut vm = small_machine(false);
    let sample = run(&mut vm, SAMPLE).unwrap();
    assert!(is_accepted(&mut vm, &sample));
    for position in 0..sample.len() {
        let mut changed = sample.clone();
        changed[position] ^= 1 << (position % 8);
        assert!(!is_accepted(&mut vm, &changed), "byte {position}");
        assert!(!is_accepted(&mut vm, &sample[..position]), "cut at {position}");
    }
}

#[test]
fn a_forged_length_in_any_word_takes_no_memory() {
    let mut vm = small_machine(false);
    let sample = run(&mut vm, SAMPLE).unwrap();
    for offset in (8..sample.len() - 4).step_by(4) {
        for length in [1 << 16, 1 << 24, i32::MAX as u32, u32::MAX - 1, u32::MAX] {
            let mut forged = sample.clone();
            set_word(&mut forged, offset, length);
            seal(&mut forged);
            let is_accepted = is_accepted(&mut vm, &forged);
            assert!(!is_accepted || offset >= 20, "the header's word at {offset} is not checked");
        }
    }
}

#[test]
fn rearranged_cells_are_refused_or_give_a_sound_value() {
    let sample = run(&mut small_machine(false), SAMPLE).unwrap();
    let (first, count) = (24 + word(&sample, 8), word(&sample, 12));
    let mut random = Rng::with_seed(7);
    for (stress, rounds) in [(false, 10_000), (true, 300)] {
        let mut accepted = 0;
        let mut vm = small_machine(stress);
        for round in 0..rounds {
            // Types that were unpacked stay loaded, so start afresh before they fill the heap.
            if round % 300 == 299 {
                vm = small_machine(stress);
            }
            let mut forged = sample.clone();
            for _ in 0..random.usize(1..4) {
                let [cell, other] = [(); 2].map(|()| first + 24 * random.usize(..count));
                match random.u32(0..4) {
                    0 => forged.copy_within(other..other + 24, cell),
                    1 => forged[cell + random.usize(..3)] = random.u8(..16),
                    2 => forged[random.usize(24..sample.len())] = random.u8(..),
                    _ => set_word(&mut forged, cell + 4 * random.usize(1..6), random.u32(..40)),
                }
            }
            seal(&mut forged);
            accepted += usize::from(is_accepted(&mut vm, &forged));
        }
        assert!(accepted > rounds / 20 && accepted < rounds / 2, "{accepted} of {rounds}");
    }
}

#[test]
fn a_loaded_type_must_match_unless_its_uid_was_generated() {
    let sample = run(&mut small_machine(false), SAMPLE).unwrap();
    let mut vm = small_machine(false);
    run(&mut vm, "types.make{ .name: 'Shape', .uid: 'shape', .fields: { 'sides' } }").unwrap();
    assert!(!is_accepted(&mut vm, &sample));
    assert_eq!(
        run(&mut vm, "cells.unpack( packed )").unwrap_err(),
        "Cannot unpack: the uid 'shape' belongs to a type that differs in its fields"
    );

    let mut vm = small_machine(false);
    run(&mut vm, &SAMPLE.replace("'next'", "'other'")).unwrap();
    assert!(is_accepted(&mut vm, &sample));
    run(&mut vm, "( copy.tile.next, types.is( copy.tile, Shape ), types.is( copy.tile, Tile ) ) => ( copy, true, false )").unwrap();
}

#[test]
fn a_failed_unpack_loads_no_type() {
    let mut forged = run(&mut small_machine(false), SAMPLE).unwrap();
    let last_cell = 24 + word(&forged, 8) + 24 * (word(&forged, 12) - 1);
    forged[last_cell] = 99;
    seal(&mut forged);
    let mut vm = small_machine(false);
    assert!(!is_accepted(&mut vm, &forged));
    run(&mut vm, "types.make{ .name: 'Other', .uid: 'shape', .fields: {} }").unwrap();
}
