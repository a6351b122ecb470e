//! `ten FILE` and `ten -`.

use std::borrow::Cow;
use std::path::Path;
use std::process::ExitCode;

use signal_hook::consts::SIGINT;
use signal_hook::flag;
use ten::report::Listing;
use ten::syntax::{self, Diagnostic, Severity};
use ten::{Error, Unit};

use crate::console::fail;
use crate::disk::{is_standard_input, read_start};
use crate::options::Options;
use crate::session::Session;

pub fn run(session: &mut Session, path: &Path, options: &Options) -> ExitCode {
    let name = name_of(path);
    let source = read(path).unwrap_or_else(|why| fail(&format!("{why}\n --> {name}")));
    let outcome = if options.bytecode {
        print_bytecode(session, &name, &source)
    } else {
        session.vm.start(&name, &source, Unit::Script)
    };
    let mut last_word = None;
    if outcome.is_ok() && options.warnings {
        let mut warnings = ten::assist::diagnostics(&source);
        warnings.retain(|diagnostic| diagnostic.severity == Severity::Warning);
        session.complain(describe_all(&name, &source, &warnings));
    } else if outcome.is_ok() {
        // Said unasked, as the output may be garbled; and last, as a report must come first.
        last_word = syntax::check_encoding(&source).map(|it| describe_all(&name, &source, &[it]));
    }
    drop(source);
    if options.picture.is_some() {
        // Ctrl-C is the only end of an endless drawing, which is still to be saved. A second one
        // ends the process, which may be waiting for input.
        let _ = flag::register_conditional_default(SIGINT, session.interrupted.clone());
        let _ = flag::register(SIGINT, session.interrupted.clone());
    }
    let outcome = outcome.and_then(|()| session.finish());
    if let Err(error) = &outcome {
        session.report(error);
    }
    session.complain(last_word.unwrap_or_default());
    if outcome.is_ok() { session.vm.exit_code().unwrap_or(0).into() } else { ExitCode::FAILURE }
}

/// What messages call the script at `path`.
pub fn name_of(path: &Path) -> Cow<'_, str> {
    if is_standard_input(path) { "<stdin>".into() } else { path.to_string_lossy() }
}

pub fn read(path: &Path) -> Result<Vec<u8>, String> {
    let limit = ten::Options::default().max_source;
    let bytes = read_start(path, limit + 1)?;
    if bytes.len() > limit {
        // The compiler words the error.
        return Ok(bytes);
    }
    Ok(syntax::decode(&bytes).map_err(|error| error.to_string())?.into_owned())
}

fn print_bytecode(session: &mut Session, name: &str, source: &[u8]) -> Result<(), Error> {
    let code = session.vm.bytecode(name, source, Unit::Script)?;
    session.print(ten::bytecode::listing(&code));
    Ok(())
}

fn describe_all(name: &str, source: &[u8], diagnostics: &[Diagnostic]) -> String {
    let listing = Listing::new(name, source);
    diagnostics.iter().map(|diagnostic| listing.describe(diagnostic) + "\n").collect()
}
