//! Errors and warnings as text, the same on the command line and in the page.

mod excerpt;
mod plain;
mod trace;

use std::fmt;

use crate::Error;
use crate::assist::failure_hint;
use crate::syntax::{Diagnostic, Lines, Severity, Span};
use excerpt::excerpt;

/// Further compile errors are only counted.
const MAX_ERRORS: usize = 8;

/// A hint takes a second look at the whole source, which past this size would hold up the report.
const MAX_HINTED_SOURCE: usize = 1 << 20;

/// All that a person is told about an error.
///
/// ```text
/// Error: Wrong types (Int / Dec), expected (Dec / Dec) or (Int / Int)
///  --> main.ten:1:17
///   |
/// 1 | def half: [ n ] n / 2.0
///   |                 ^^^^^^^
/// Hint: Ten never converts by itself. ...
/// Trace, innermost call first:
///   main.ten:1:17 in half
///   main.ten:2:7
/// ```
#[derive(Debug, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Report {
    /// The error value, with anything that is not UTF-8 replaced.
    pub message: String,
    pub hint: Option<String>,
    /// What went wrong in plain words, the hint included, if that says more than the message.
    pub explanation: Option<String>,
    /// The place that the report underlines first.
    pub location: Option<Position>,
    #[serde(skip)]
    text: Vec<u8>,
}

/// A place in a file.
#[derive(Debug, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Position {
    pub file: String,
    pub span: Span,
    pub line: u32,
    pub column: u32,
}

impl Report {
    pub fn new(error: &Error) -> Report {
        let message = String::from_utf8_lossy(error.message()).into_owned();
        let text = [b"Error: ", error.message(), b"\n"].concat();
        let mut report = Report { message, hint: None, explanation: None, location: None, text };
        if let Some((source, errors)) = error.diagnostics() {
            let listing = Listing::new(&source.name, &source.text);
            report.point_at(&listing, errors[0].span, errors[0].hint.clone());
            for further in errors.iter().take(MAX_ERRORS).skip(1) {
                report.add(&format!("\n{}", listing.describe(further)));
            }
            if errors.len() > MAX_ERRORS {
                report.add(&format!("\n... and {} more\n", errors.len() - MAX_ERRORS));
            }
        } else if let Some(site) = trace::culprit(error.trace()) {
            let source = &site.source;
            let hint = (source.text.len() <= MAX_HINTED_SOURCE)
                .then(|| failure_hint(error.message(), &source.text, site.span));
            report.point_at(&Listing::new(&source.name, &source.text), site.span, hint.flatten());
        }
        report.explanation = plain::explanation(&report.message, report.hint.as_deref());
        report.add(&trace::describe(error.trace(), error.diagnostics().is_some()));
        report
    }

    /// The whole report, ending in a line feed. The message in it keeps its own bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.text.clone()
    }

    fn point_at(&mut self, listing: &Listing, span: Span, hint: Option<String>) {
        self.add(&listing.place(span, hint.as_deref()));
        let (line, column) = (listing.lines.line(span.start), listing.lines.column(span.start));
        self.location = Some(Position { file: listing.file.into(), span, line, column });
        self.hint = hint;
    }

    fn add(&mut self, text: &str) {
        self.text.extend(text.bytes());
    }
}

impl fmt::Display for Report {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&String::from_utf8_lossy(&self.text))
    }
}

/// A source text, ready to have places in it shown.
pub struct Listing<'source> {
    file: &'source str,
    source: &'source [u8],
    lines: Lines<'source>,
}

impl<'source> Listing<'source> {
    pub fn new(file: &'source str, source: &'source [u8]) -> Listing<'source> {
        Listing { file, source, lines: Lines::new(source) }
    }

    /// An error or a warning about this text, laid out as in a report.
    pub fn describe(&self, diagnostic: &Diagnostic) -> String {
        let label = match diagnostic.severity {
            Severity::Error => "Error",
            Severity::Warning => "Warning",
        };
        let place = self.place(diagnostic.span, diagnostic.hint.as_deref());
        format!("{label}: {}\n{place}", diagnostic.message)
    }

    fn place(&self, span: Span, hint: Option<&str>) -> String {
        let hint = hint.map(|hint| format!("Hint: {hint}\n")).unwrap_or_default();
        excerpt(self.file, self.source, &self.lines, span) + &hint
    }
}
