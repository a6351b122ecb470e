//! Pins the instructions for the code that programs spend their time in, so that an optimisation
//! cannot be lost unnoticed. That they give the right results is for the other tests.

use ten::bytecode::{Constant, disassemble};
use ten::{Options, Unit, Vm};

use crate::Silent;

/// Checks the opcodes of the last closure at the top level of `script`.
#[track_caller]
fn check(script: &str, expected: &str) {
    let vm = Vm::new(Silent, Options::default()).unwrap();
    let unit = vm.bytecode("test", script.as_bytes(), Unit::Script).unwrap();
    let Some(Constant::Function(code)) =
        unit.constants.iter().rfind(|constant| matches!(constant, Constant::Function(_)))
    else {
        panic!("the script has no closure");
    };
    let opcodes: Vec<_> = disassemble(code).map(|line| line.opcode.name()).collect();
    assert_eq!(opcodes.join(" "), expected);
}

#[test]
fn variables_and_constants_are_operands() {
    check("[ a, b ] a * b + 1", "Multiply AddConstant Return");
    check(
        "def limit: 10, [ a ] if a < limit: a else nil",
        "JumpIfAtLeastConstant Return ReturnConstant",
    );
    check("[ r ] r.w * r.h", "GetField GetField Multiply Return");
}

#[test]
fn a_tail_call_of_this_is_a_loop() {
    check(
        "[ n, sum ] if n = 0: sum else this( n - 1, sum + n )",
        "JumpIfDifferentConstant Return SubtractConstant Add MoveAndLoop",
    );
    check(
        "def end: clock(), [ n ] if n > end: n else this( n + 1 )",
        "LoadCapture JumpIfAtMost Return AddConstantAndLoop",
    );
}

#[test]
fn each_and_fold_are_loops() {
    check(
        "[ n ] fold( irange( 0, n ), 0, [ sum, i ] sum + i )",
        "Load Move NewRange Load EnterRange Add NextInRange Return",
    );
    check(
        "[ r ] each( rseq( r ), [ x ] set x.n: 0 )",
        "Move NewRun Skip Load SetField FetchFromRun NextItem ReturnNothing",
    );
}

#[test]
fn an_each_that_is_set_is_an_ordinary_call() {
    check(
        "set each: fold, [ s ] each( s, [ x ] x )",
        "Load LoadCell Move NewClosure TailCall Return",
    );
}

#[test]
fn only_a_variable_that_is_captured_and_set_gets_a_cell() {
    check("[ n ] [] n", "NewClosure Return");
    check("[ n ] do set n: n + 1 for n", "AddConstant Return");
    check("[ n ] [] set n: 1", "NewCell NewClosure Return");
}
