//! Help for whoever writes Ten: warnings, hints beside errors, and an editor's services.
//!
//! All of it starts from the real parser and resolver, and none of it changes what a program does.

mod analysis;
mod context;
mod editor;
mod facts;
mod failure;
mod habits;
mod library;
mod shapes;
mod spelling;
#[cfg(test)]
mod tests;
mod undefined;
mod warnings;

pub use editor::{
    Completion, CompletionKind, Completions, Entry, Hover, completions, definition, hover,
};
pub use failure::failure_hint;

use crate::syntax::{self, Diagnostic, Goal};
use analysis::Analysis;

/// The compile errors and warnings of a script, in the order of the text.
pub fn diagnostics(source: &[u8]) -> Vec<Diagnostic> {
    let analysis = Analysis::new(source);
    let mut diagnostics = warnings::find(&analysis);
    diagnostics.extend(syntax::check_encoding(source));
    diagnostics.extend(analysis.errors);
    crate::sort::by_rank(&mut diagnostics, |diagnostic| (diagnostic.span.start.into(), 0));
    diagnostics
}

/// What a REPL should do with the lines that it has read so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
pub enum EntryState {
    /// Only spaces and comments: prompt again.
    Blank,
    /// The start of an expression: read another line.
    Incomplete,
    /// An expression, or an error that no further line can mend: compile it.
    Complete,
}

/// Whether a complete REPL entry has more after its first expression, which will be dropped.
pub fn has_dropped_rest(entry: &[u8]) -> bool {
    let parsed = syntax::parse(entry, Goal::Expression, syntax::MAX_NESTING);
    parsed.errors.is_empty() && !syntax::is_blank(&entry[parsed.tree.root().span().end as usize..])
}

/// The state of a REPL entry, given with its last line feed.
pub fn entry_state(entry: &[u8]) -> EntryState {
    if syntax::is_blank(entry) {
        return EntryState::Blank;
    }
    match syntax::parse(entry, Goal::Expression, syntax::MAX_NESTING).errors.first() {
        Some(error) if error.ended_early => EntryState::Incomplete,
        _ => EntryState::Complete,
    }
}
