//! Formatting changes no program, however it was laid out, and a second time changes nothing.

use ten::syntax::format;
use ten::{Options, Unit, Vm, bytecode};

use crate::{Recorder, generate, seeds};

/// Puts blanks, comments and line breaks where spaces were, or takes the spaces out.
fn disarrange(line: &str, random: &mut fastrand::Rng, is_valid: impl Fn(&str) -> bool) -> String {
    let mut text = format!("{line}\n");
    for _ in 0..30 {
        let spaces: Vec<usize> = text.match_indices(' ').map(|(at, _)| at).collect();
        let Some(at) = random.choice(spaces) else { break };
        let blank = random.choice(["", "", "\t  ", "\n", "\r\n   ", " `a`", "  ` b\n", "`|c\n|`"]);
        let changed = format!("{}{}{}", &text[..at], blank.unwrap(), &text[at + 1..]);
        if is_valid(&changed) {
            text = changed;
        }
    }
    text
}

#[test]
fn keeps_the_bytecode_and_is_idempotent() {
    let vm = Vm::new(Recorder::default(), Options::default()).unwrap();
    let listing = |source: &[u8]| {
        let code =
            vm.bytecode("generated", source, Unit::Script).map_err(|error| error.to_string());
        code.map(|code| bytecode::listing(&code))
    };
    for seed in seeds(15) {
        let mut random = fastrand::Rng::with_seed(seed);
        for line in generate::program(seed).lines() {
            let source = disarrange(line, &mut random, |text| format(text.as_bytes()).is_ok());
            let formatted = format(source.as_bytes()).unwrap();
            assert_eq!(listing(&formatted), listing(source.as_bytes()), "seed {seed}: {source}");
            assert_eq!(format(&formatted).unwrap(), formatted, "seed {seed}: {source}");
        }
    }
}
