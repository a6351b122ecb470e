//! Any bytes as source: decoding, compiling in every mode, and all that the editor asks of them.

#![no_main]

use ten::report::Report;
use ten::{Unit, assist, bytecode, syntax};

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    let _ = syntax::decode(source);
    let variant = source.len();
    let vm = ten_fuzz::small_machine(|options| {
        options.optimize = variant % 3 != 1;
        options.steps = variant % 5 == 1;
    });
    for unit in [Unit::Script, Unit::GlobalExpression] {
        match vm.bytecode("fuzz", source, unit) {
            Ok(code) => assert!(!bytecode::listing(&code).is_empty()),
            Err(error) => assert!(Report::new(&error).to_bytes().starts_with(b"Error: ")),
        }
    }
    for diagnostic in assist::diagnostics(source) {
        assert!(source.get(diagnostic.span.range()).is_some());
    }
    if let Ok(formatted) = syntax::format(source) {
        assert_eq!(syntax::format(&formatted), Ok(formatted));
    }
    let offset = (variant * 2 / 3) as u32;
    let _ = (assist::completions(source, offset), assist::hover(source, offset));
    let _ = (assist::definition(source, offset), assist::entry_state(source));
});
