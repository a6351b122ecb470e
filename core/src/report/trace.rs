//! The calls that led to an error, in at most a screenful.

use super::excerpt::visible;
use crate::Location;
use crate::bytecode::Site;
use crate::syntax::Lines;

/// How many lines of a long trace are kept at each end.
const KEPT_AT_EACH_END: usize = 6;

/// The place to underline: the innermost that is not inside a built-in module.
pub fn culprit(trace: &[Location]) -> Option<Site> {
    let own = trace.iter().rfind(|call| !call.site().source.is_built_in());
    own.or(trace.last()).map(Location::site)
}

/// The trace's lines, or nothing if they would only repeat the underlined place.
pub fn describe(trace: &[Location], is_compile_error: bool) -> String {
    if count_calls(trace) <= u64::from(!is_compile_error) {
        return String::new();
    }
    let lines = |calls: &[Location]| calls.iter().rev().map(line).collect::<String>();
    let body = if trace.len() <= 2 * KEPT_AT_EACH_END + 1 {
        lines(trace)
    } else {
        let (outer, rest) = trace.split_at(KEPT_AT_EACH_END);
        let (middle, inner) = rest.split_at(rest.len() - KEPT_AT_EACH_END);
        format!("{}  ... {} more calls ...\n{}", lines(inner), count_calls(middle), lines(outer))
    };
    format!("Trace, innermost call first:\n{body}")
}

fn count_calls(calls: &[Location]) -> u64 {
    calls.iter().map(|call| u64::from(call.repeats())).sum()
}

fn line(call: &Location) -> String {
    let Site { source, span } = call.site();
    let lines = Lines::new(&source.text);
    let (line, column) = (lines.line(span.start), lines.column(span.start));
    let function = call.function().map(|name| format!(" in {name}")).unwrap_or_default();
    let repeats = match call.repeats() {
        1 => String::new(),
        count => format!(" ({count} times)"),
    };
    format!("  {}:{line}:{column}{function}{repeats}\n", visible(call.file()))
}
