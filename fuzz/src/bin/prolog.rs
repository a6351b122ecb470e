//! Any bytes as a Prolog text. It is consulted, directives and all. If it is one term, what
//! `writeq` makes of it must be read back as the same.

#![no_main]

use ten::{Status, Unit};
use ten_fuzz::{machine_given, run_in_slices};

const PROGRAM: &str = r#"
def logic: require"std:logic"
def checker: logic.database"|
  differs(Chars, Written) :-
      atom_chars(Text, Chars), catch(term_to_atom(Term, Text), error(_, _), fail),
      \+ sub_atom(Text, _, _, _, 'VAR'), term_to_atom(Term, Written),
      \+ catch((term_to_atom(Again, Written), Again =@= Term), error(syntax_error(_), _), fail).
|"
def attempt: fiber[] logic.solve( checker, "differs(Text, Written)", { .Text: given } )()
def ( found... ): cont( attempt, {} )
assert( !( found@0 !? nil ), found )
cont( fiber( logic.database ), { given } )
"#;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut vm = machine_given(input);
    vm.start("fuzz", PROGRAM.as_bytes(), Unit::Script).expect("the program compiles");
    if let Some(Status::Failed(error)) = run_in_slices(&mut vm, 20, 100_000) {
        assert!(error.to_string().starts_with("Out of memory"), "{error}");
    }
});
