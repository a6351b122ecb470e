//! Something to tell a programmer about a place in a source text.

use super::Span;

/// Whether a diagnostic stops the program from running.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The text does not compile.
    Error,
    /// The text compiles, but is unlikely to do what was meant.
    Warning,
}

/// A compile error or a warning.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether this is an error or a warning.
    pub severity: Severity,
    /// The bytes to underline.
    pub span: Span,
    /// What is wrong, in one line.
    pub message: String,
    /// What to write instead.
    pub hint: Option<String>,
    /// Ways to carry out the hint, the likeliest first.
    pub fixes: Vec<Fix>,
    /// The input ended too early: more of it could mend the error, so a REPL should ask for more.
    pub ended_early: bool,
}

/// A change that an editor can make in one click.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Fix {
    /// What it does, with code between backquotes.
    pub title: String,
    /// In the order of the text, which they all refer to as it is now.
    pub edits: Vec<Edit>,
}

/// New text for a place in the source.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Edit {
    /// The bytes to replace, perhaps none.
    pub span: Span,
    /// What to put there.
    pub text: String,
}

impl Diagnostic {
    /// An error without a hint.
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        let (message, fixes) = (message.into(), Vec::new());
        Diagnostic {
            severity: Severity::Error,
            span,
            message,
            hint: None,
            fixes,
            ended_early: false,
        }
    }

    /// A warning without a hint.
    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
    }

    /// The same diagnostic with a hint.
    pub fn with_hint(self, hint: impl Into<String>) -> Diagnostic {
        Diagnostic { hint: Some(hint.into()), ..self }
    }
}
