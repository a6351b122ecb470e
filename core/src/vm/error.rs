//! An error as the host sees it: the message, and the places in the source that led to it.

use std::fmt;
use std::rc::Rc;

use super::failure::{Cause, Failure};
use crate::bytecode::{Site, Source};
use crate::heap::TraceEntry;
use crate::syntax::Diagnostic;

/// Why a text did not compile, or why a run failed.
#[derive(Clone)]
pub struct Error(Rc<Details>);

struct Details {
    message: Vec<u8>,
    compile: Option<(Rc<Source>, Vec<Diagnostic>)>,
    trace: Vec<Location>,
}

/// One call of Ten code that was in progress.
#[derive(Clone)]
pub struct Location(TraceEntry);

impl Error {
    pub(super) fn new(
        mut failure: Failure,
        heap_limit: Option<usize>,
        trace: Vec<TraceEntry>,
    ) -> Error {
        let message = match &mut *failure.0 {
            // It may be as large as the heap, so there may be no room for a copy.
            Cause::Message(message) => std::mem::take(message),
            _ => failure.message(heap_limit).into_owned(),
        };
        let compile = match *failure.0 {
            Cause::Compile(source, errors) => Some((source, errors)),
            _ => None,
        };
        Error(Rc::new(Details {
            message,
            compile,
            trace: trace.into_iter().map(Location).collect(),
        }))
    }

    /// The error value that a program would see. It is usually but not always UTF-8.
    pub fn message(&self) -> &[u8] {
        &self.0.message
    }

    /// The calls that were in progress, outermost first.
    pub fn trace(&self) -> &[Location] {
        &self.0.trace
    }

    /// Did compiling fail only because the text ended too soon? A REPL then asks for more.
    pub fn is_incomplete(&self) -> bool {
        self.0.trace.is_empty()
            && self.diagnostics().is_some_and(|(_, errors)| errors[0].ended_early)
    }

    /// For a compile error: the text, and at least one fault in it, in order.
    #[doc(hidden)]
    pub fn diagnostics(&self) -> Option<(&Rc<Source>, &[Diagnostic])> {
        self.0.compile.as_ref().map(|(source, errors)| (source, &errors[..]))
    }
}

impl Location {
    /// The name that the text was compiled under.
    pub fn file(&self) -> &str {
        &self.0.code.site.source.name
    }

    /// The line of the call or operation in progress, from 1.
    pub fn line(&self) -> u32 {
        self.0.code.site.source.line(self.0.span.start)
    }

    /// The name of the function; `None` at the top level of a file.
    pub fn function(&self) -> Option<&str> {
        if self.0.is_inlined {
            return Some("<anon>");
        }
        (!self.0.code.is_unit).then_some(&self.0.code.name)
    }

    /// How many calls in a row were at this same place.
    pub fn repeats(&self) -> u32 {
        self.0.repeats
    }

    /// The call or operation in progress. In a run of operators, calls or keys, the span reaches
    /// from the start of the run to the end of the part that was at work.
    #[doc(hidden)]
    pub fn site(&self) -> Site {
        Site { source: self.0.code.site.source.clone(), span: self.0.span }
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Error {
        Error::new(failure, None, Vec::new())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&String::from_utf8_lossy(self.message()))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Error({:?})", self.to_string())
    }
}

impl std::error::Error for Error {}
