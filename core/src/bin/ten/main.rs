//! The `ten` command: runs a script, or the REPL.

mod console;
mod disk;
mod editor;
mod format;
mod heap;
mod input;
mod options;
mod outlet;
mod picture;
mod repl;
mod script;
mod session;

use std::process::ExitCode;

use console::Console;
use options::{Options, Request, USAGE};
use session::Session;
use ten::{Host, Stream};

const VERSION: &str = concat!("ten ", env!("CARGO_PKG_VERSION"), " (Ten language 0.6)\n");
const WRONG_USAGE: u8 = 2;

/// What Linux and macOS give a main thread. Windows gives 1 MiB, which the compiler alone may need.
const STACK_SIZE: usize = 8 << 20;

fn main() -> ExitCode {
    if !cfg!(windows) {
        return obey();
    }
    let thread = std::thread::Builder::new().stack_size(STACK_SIZE).spawn(obey);
    let outcome = thread.unwrap_or_else(|error| console::fail(&error)).join();
    outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Does what the arguments ask.
fn obey() -> ExitCode {
    match options::parse() {
        Ok(Request::Run(options)) => run(&options),
        Ok(Request::Format(files, action)) => format::run(&files, action),
        Ok(Request::Help) => print(USAGE),
        Ok(Request::Version) => print(VERSION),
        Err(error) => {
            let text = format!("Error: {error}\nRun `ten --help` for the usage.\n");
            Console::new(0).complain(text.as_bytes());
            ExitCode::from(WRONG_USAGE)
        }
    }
}

fn print(text: &str) -> ExitCode {
    let mut console = Console::new(0);
    console.write(Stream::Output, text.as_bytes());
    console.flush();
    ExitCode::SUCCESS
}

fn run(options: &Options) -> ExitCode {
    let mut session = match Session::new(options) {
        Ok(session) => session,
        Err(error) => console::fail(&error),
    };
    let mut code = match &options.file {
        Some(file) => script::run(&mut session, file, options),
        None => repl::run(&mut session),
    };
    if options.picture.as_ref().is_some_and(|path| !picture::save(session.console(), path)) {
        code = ExitCode::FAILURE;
    }
    if let Some(format) = options.heap {
        heap::print(&mut session, format);
    }
    session.console().flush();
    // The system takes the heap back faster than it can be freed object by object.
    std::mem::forget(session);
    code
}
