//! Any bytes given to `json.parse`, with `serde_json` as the judge. What is read must be written,
//! and then read and written the same.

#![no_main]

use ten::{Status, Unit};
use ten_fuzz::{Output, machine_given, run_in_slices};

const PROGRAM: &[u8] = br#"
def ( json, record ): ( require"std:json", require"std:record" )
def value: json.parse( given )
def written: json.write( value )
collect()
assert( record.equal( json.parse( json.write( value, 1 ) ), value ), "The copy differs" )
json.write( json.parse( written ) ) => written
show( written )
"#;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut vm = machine_given(input);
    vm.start("fuzz", PROGRAM, Unit::Script).expect("the program compiles");
    let judged = serde_json::from_slice::<serde_json::Value>(input);
    match run_in_slices(&mut vm, 50, 20_000) {
        Some(Status::Failed(error)) => {
            let causes = ["Bad JSON at line", "Cannot write an infinity", "Out of memory"];
            let cause = causes.iter().position(|cause| error.to_string().starts_with(cause));
            assert!(cause.is_some_and(|cause| cause == 2 || judged.is_err()), "{error}");
        }
        Some(_) => {
            // The judge's whole values have no surrogates, huge numbers or deep nests, but its grammar does.
            let text = input.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(input);
            let text = str::from_utf8(text).expect("what is accepted is UTF-8");
            serde_json::from_str::<serde::de::IgnoredAny>(text).expect("what is accepted is JSON");
            let written = &vm.host::<Output>().expect("this is the host").0;
            if let Ok(judged) = judged {
                assert!(are_alike(&judged, &serde_json::from_slice(written).expect("it is JSON")));
            }
        }
        None => {}
    }
});

/// Ten has no whole numbers beyond 32 bits, so numbers are compared as doubles.
fn are_alike(a: &serde_json::Value, b: &serde_json::Value) -> bool {
    use serde_json::Value::{Array, Number, Object};
    match (a, b) {
        (Number(a), Number(b)) => a.as_f64() == b.as_f64(),
        (Array(a), Array(b)) => a.len() == b.len() && a.iter().zip(b).all(|(a, b)| are_alike(a, b)),
        (Object(a), Object(b)) => {
            a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(a, b)| are_alike(a, b))
        }
        _ => a == b,
    }
}
