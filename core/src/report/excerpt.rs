//! One line of source with a place underlined.
//!
//! ```text
//!  --> main.ten:3:10
//!   |
//! 3 | def x: 1 + 2.0
//!   |          ^
//! ```

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use crate::syntax::{Lines, Span};

/// The most characters shown before, inside and after the place, so that one huge line stays short.
const MAX_BEFORE: usize = 70;
const MAX_INSIDE: usize = 70;
const MAX_AFTER: usize = 50;

const TAB: &str = "    ";
const CUT: &str = "...";

/// The excerpt for `span`. Of a span over several lines, the first is shown.
pub fn excerpt(file: &str, source: &[u8], lines: &Lines, span: Span) -> String {
    let line = lines.line_span(span.start);
    let start = span.start.clamp(line.start, line.end);
    let end = span.end.clamp(start, line.end);
    let text = |start, end| String::from_utf8_lossy(&source[Span { start, end }.range()]);

    let before = visible(&keep_end(text(line.start, start).trim_start_matches('\u{feff}')));
    let (inside, is_cut) = keep_start(&text(start, end), MAX_INSIDE);
    let after = if is_cut { String::new() } else { keep_start(&text(end, line.end), MAX_AFTER).0 };
    let (inside, after) = (visible(&inside), visible(&after));

    let number = lines.line(start).to_string();
    let margin = " ".repeat(number.len());
    let indent = " ".repeat(before.width());
    let underline = "^".repeat(inside.width().max(1));
    let mut excerpt = format!("{margin}--> {}:{number}:{}\n", visible(file), lines.column(start));
    let _ = writeln!(
        excerpt,
        "{margin} |\n{}",
        format!("{number} | {before}{inside}{after}").trim_end()
    );
    excerpt + &format!("{margin} | {indent}{underline}\n")
}

fn keep_start(text: &str, most: usize) -> (String, bool) {
    match text.char_indices().nth(most) {
        Some((cut, _)) => (format!("{}{CUT}", &text[..cut]), true),
        None => (text.into(), false),
    }
}

fn keep_end(text: &str) -> String {
    match text.char_indices().nth_back(MAX_BEFORE) {
        Some((cut, dropped)) => format!("{CUT}{}", &text[cut + dropped.len_utf8()..]),
        None => text.into(),
    }
}

/// Text that is safe for a terminal and has a known width: no tabs, no control characters, and
/// nothing that reverses the direction of the line.
pub fn visible(text: &str) -> String {
    let is_hidden = |character: char| {
        character.is_control()
            || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    text.replace('\t', TAB).replace(is_hidden, "\u{fffd}")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn underline(source: &str, place: &str) -> String {
        let start = source.find(place).unwrap() as u32;
        let span = Span { start, end: start + place.len() as u32 };
        excerpt("a.ten", source.as_bytes(), &Lines::new(source.as_bytes()), span)
    }

    #[test]
    fn the_underline_follows_tabs_and_wide_characters() {
        let expected = " --> a.ten:2:10\n  |\n2 |     f( \"字😀\" oops )\n  |               ^^^^\n";
        assert_eq!(underline("1\r\n\tf( \"字😀\" oops )\r\n", "oops"), expected);
    }

    #[test]
    fn a_huge_line_is_clipped_around_the_place() {
        let text = underline(&format!("{0}oops{0}", "1 + ".repeat(10_000)), "oops");
        let [_, _, line, marks] = text.lines().collect::<Vec<_>>()[..] else { panic!("{text}") };
        assert!(line.len() < 150 && line.starts_with("1 | ...") && line.ends_with("..."), "{line}");
        assert_eq!(line.find("oops"), marks.find("^^^^"));
    }

    #[test]
    fn control_characters_never_reach_the_terminal() {
        assert!(underline("\"\x1b[2J\" oops", "oops").contains("\"\u{fffd}[2J\" oops"));
    }

    #[test]
    fn only_the_first_line_of_a_place_is_shown() {
        assert!(underline("f( a\nb )", "( a\nb )").ends_with("1 | f( a\n  |  ^^^\n"));
    }
}
