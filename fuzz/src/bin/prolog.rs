//! Any bytes as a Prolog text. If it is one term, what `writeq` makes of it must be read back as
//! the same. If it ends as a program does, it is also consulted, directives and all.

#![no_main]

use std::cell::RefCell;

use ten::{Status, Unit, Vm};
use ten_fuzz::{run_in_slices, small_machine};

const CHECKER: &str = r#"
def logic: require"std:logic"
def checker: logic.database"|
  differs(Chars, Written) :-
      atom_chars(Text, Chars), catch(term_to_atom(Term, Text), error(_, _), fail),
      \+ sub_atom(Text, _, _, _, 'VAR'), term_to_atom(Term, Written),
      \+ catch((term_to_atom(Again, Written), Again =@= Term), error(syntax_error(_), _), fail).
|"
def check: [ text ] do
  def attempt: fiber[] logic.solve( checker, "differs(Text, Written)", { .Text: text } )()
  def ( found... ): cont( attempt, {} )
for assert( ( found@0 !? nil ) = nil, found )
"#;

thread_local! {
    /// A new database takes far longer than a check, so a machine serves until it is half full.
    static MACHINE: RefCell<Option<Vm>> = const { RefCell::new(None) };
}

fn run(vm: &mut Vm, script: &str) {
    vm.start("fuzz", script.as_bytes(), Unit::GlobalScript).expect("the script compiles");
    match run_in_slices(vm, 20, 100_000) {
        Some(Status::Failed(error)) => {
            assert!(error.to_string().starts_with("Out of memory"), "{error}");
        }
        _ => vm.stop(),
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut vm = MACHINE.take().unwrap_or_else(|| {
        let mut vm = small_machine(|_| {});
        run(&mut vm, CHECKER);
        vm
    });
    vm.enter(|scope| scope.str(input).and_then(|given| scope.define_global("given", given)))
        .expect("the input fits");
    run(&mut vm, "check( given )");
    if input.ends_with(b".\n") {
        run(&mut vm, "cont( fiber( logic.database ), { given } )");
    }
    MACHINE.set((vm.heap_bytes() < 1 << 20).then_some(vm));
});
