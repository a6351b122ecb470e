//! The `ten` command: runs a script, or the REPL.

mod console;
mod editor;
mod input;
mod options;
mod repl;
mod script;
mod session;

use std::process::ExitCode;

use console::Console;
use options::{Options, Request, USAGE};
use session::Session;
use ten::{Host, Stream};

const LANGUAGE_VERSION: &str = "0.6";
const WRONG_USAGE: u8 = 2;

fn main() -> ExitCode {
    let (stream, text, code) = match options::parse() {
        Ok(Request::Run(options)) => return run(&options),
        Ok(Request::Help) => (Stream::Output, USAGE.into(), ExitCode::SUCCESS),
        Ok(Request::Version) => {
            let version = env!("CARGO_PKG_VERSION");
            let text = format!("ten {version} (Ten language {LANGUAGE_VERSION})\n");
            (Stream::Output, text, ExitCode::SUCCESS)
        }
        Err(error) => {
            let text = format!("Error: {error}\nRun `ten --help` for the usage.\n");
            (Stream::Error, text, ExitCode::from(WRONG_USAGE))
        }
    };
    let mut console = Console::new(0);
    console.write(stream, text.as_bytes());
    console.flush();
    code
}

fn run(options: &Options) -> ExitCode {
    let mut session = match Session::new(options) {
        Ok(session) => session,
        Err(error) => console::fail(&error),
    };
    let code = match &options.file {
        Some(file) => script::run(&mut session, file, options),
        None => repl::run(&mut session),
    };
    session.console().flush();
    // The system takes the heap back faster than it can be freed object by object.
    std::mem::forget(session);
    code
}
