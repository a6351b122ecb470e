//! Whole programs, under fuel and a heap limit. With and without optimisation, they must agree.

#![no_main]

use ten::report::Report;
use ten::{Status, Unit};
use ten_fuzz::{Output, run_in_slices, small_machine};

/// The output and then the error, if the program compiles and ends.
fn run(source: &[u8], optimize: bool) -> Option<Vec<u8>> {
    let is_stressed = optimize && source.len().is_multiple_of(8);
    let mut vm =
        small_machine(|options| (options.optimize, options.stress) = (optimize, is_stressed));
    vm.start("fuzz", source, Unit::Script).ok()?;
    let status = run_in_slices(&mut vm, 12, if optimize { 1500 } else { 4000 });
    let mut text = std::mem::take(&mut vm.host::<Output>()?.0);
    if let Some(Status::Failed(error)) = &status {
        assert!(Report::new(error).to_bytes().starts_with(b"Error: "));
        text.extend(error.message());
    }
    // However the run ended, the machine must be fit for another.
    let _ = vm.keep_variables();
    if vm.start("next", b"each( irange( 0, 3 ), [ i ] { i } )", Unit::GlobalScript).is_ok() {
        run_in_slices(&mut vm, 1, 100);
    }
    status.map(|_| text)
}

fn has(text: &[u8], word: &str) -> bool {
    text.windows(word.len()).any(|window| window == word.as_bytes())
}

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    let Some(optimised) = run(source, true) else { return };
    let Some(plain) = run(source, false) else { return };
    // These can tell how much memory, and how many frames, a build has used.
    let can_tell = has(source, "inspect") || has(source, "fiber");
    let met_limit = |text: &[u8]| has(text, "Out of memory") || has(text, "Stack overflow");
    if !can_tell && !met_limit(&optimised) && !met_limit(&plain) {
        assert_eq!(String::from_utf8_lossy(&optimised), String::from_utf8_lossy(&plain));
    }
});
