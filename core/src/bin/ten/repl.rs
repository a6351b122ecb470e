//! `ten` with no file: read an entry, run it, print its result, and again.

use std::io::{self, IsTerminal};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::SIGINT;
use ten::assist::{self, EntryState};
use ten::syntax::GrowingText;
use ten::{Error, Failure, Form, Scope, Stream, Unit, Value};

use crate::editor::LineEditor;
use crate::input::Line;
use crate::session::Session;

const NAME: &str = "<REPL>";

pub fn run(session: &mut Session) -> ExitCode {
    session.console().editor = LineEditor::new();
    catch_interrupts(&session.interrupted);
    let (mut entry, mut growing) = (Vec::new(), GrowingText::default());
    while session.vm.exit_code().is_none() {
        if entry.is_empty() {
            growing = GrowingText::default();
        }
        match session.console().ask(if entry.is_empty() { "$ " } else { "? " }) {
            Line::Text(line) => entry.extend(line.into_iter().chain(*b"\n")),
            Line::Interrupted => entry.clear(),
            Line::End => break,
        }
        if entry.is_empty() || !growing.is_worth_parsing(&entry) {
            continue;
        }
        match assist::entry_state(&entry) {
            EntryState::Blank => entry.clear(),
            EntryState::Incomplete => {}
            EntryState::Complete => evaluate(session, &std::mem::take(&mut entry)),
        }
    }
    if !entry.is_empty() {
        evaluate(session, &entry);
    }
    if session.console().editor.is_none() {
        session.print("\n");
    }
    session.vm.exit_code().unwrap_or(0).into()
}

/// Makes Ctrl-C raise `flag`. Where no terminal lets the user type Ctrl-D, a second Ctrl-C that
/// finds the flag still raised ends the process.
fn catch_interrupts(flag: &Arc<AtomicBool>) {
    // If the system refuses, Ctrl-C keeps its usual meaning.
    if !io::stdin().is_terminal() {
        let _ = signal_hook::flag::register_conditional_default(SIGINT, flag.clone());
    }
    let _ = signal_hook::flag::register(SIGINT, flag.clone());
}

fn evaluate(session: &mut Session, entry: &[u8]) {
    session.interrupted.store(false, Ordering::Relaxed);
    let started = session.vm.start(NAME, entry, Unit::GlobalExpression);
    if let Some(editor) = &mut session.console().editor {
        editor.remember(entry, started.is_ok());
        if assist::has_dropped_rest(entry) {
            session
                .complain("Note: an entry is one expression. The rest of the line is dropped.\n");
        }
    }
    let outcome = started.and_then(|()| session.finish()).and_then(|()| print_results(session));
    if session.interrupted.swap(false, Ordering::Relaxed) {
        if let Some(editor) = &mut session.console().editor {
            editor.discard_pending();
        }
        // The terminal has echoed `^C`, wherever the cursor was.
        session.complain("\n");
    }
    if let Err(error) = outcome {
        session.report(&error);
    }
}

fn print_results(session: &mut Session) -> Result<(), Error> {
    if session.vm.exit_code().is_some() {
        return Ok(());
    }
    let interrupted = &session.interrupted;
    Ok(session.vm.enter(|scope| {
        let results = scope.results().to_vec();
        let (open, close) = match results.len() {
            0 => (": (", ")\n"),
            1 => (": ", "\n"),
            _ => (": ( ", " )\n"),
        };
        scope.host().write(Stream::Output, open.as_bytes());
        for (position, &value) in results.iter().enumerate() {
            scope.host().write(Stream::Output, if position > 0 { b", " } else { b"" });
            print_value(scope, value, interrupted)?;
        }
        scope.host().write(Stream::Output, close.as_bytes());
        Ok::<(), Failure>(())
    })?)
}

/// Prints piece by piece, for a record that shares its parts can have an almost endless text.
fn print_value<'vm>(
    scope: &mut Scope<'vm>,
    value: Value<'vm>,
    interrupted: &AtomicBool,
) -> Result<(), Failure> {
    let printer = scope.printer(value, Form::Quoted)?;
    let mut piece = Vec::new();
    while !interrupted.load(Ordering::Relaxed) {
        piece.clear();
        let is_done = scope.print_more(printer, &mut piece)?;
        scope.host().write(Stream::Output, &piece);
        if is_done {
            return Ok(());
        }
    }
    Err(Failure::new("Stopped"))
}
