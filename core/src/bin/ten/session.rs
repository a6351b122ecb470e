//! A machine joined to the process.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use ten::inspect::Journal;
use ten::picture::Picture;
use ten::report::Report;
use ten::{Error, Host, Status, Stream, Vm};

use crate::console::Console;
use crate::disk::{Disk, is_standard_input, library_directories};
use crate::options::Options;

/// Fuel for about a millisecond, after which output is flushed and Ctrl-C is noticed.
const SLICE: u64 = 100_000;

pub struct Session {
    pub vm: Vm,
    /// Raised by Ctrl-C, where that is caught.
    pub interrupted: Arc<AtomicBool>,
}

impl Session {
    pub fn new(options: &Options) -> Result<Session, Error> {
        let mut settings = ten::Options::default();
        settings.max_heap = options.max_heap;
        settings.stress = options.stress;
        settings.optimize = options.optimize;
        settings.arguments = options.arguments.clone();
        let mut console = Console::new(options.max_heap);
        console.picture = options.picture.is_some().then(Picture::default);
        let mut vm = Vm::new(console, settings)?;
        let (disk, libraries) = (Disk { max_heap: options.max_heap }, library_directories());
        match options.file.as_deref().filter(|path| !is_standard_input(path)) {
            Some(script) => vm.install_files_beside(disk, &script.to_string_lossy(), &libraries)?,
            None => vm.install_files(disk, "", &libraries)?,
        }
        if options.heap.is_some() {
            Journal::attach(&mut vm);
        }
        Ok(Session { vm, interrupted: Arc::default() })
    }

    pub fn console(&mut self) -> &mut Console {
        self.vm.host().expect("the machine was made with a console")
    }

    /// Carries out the run that has been started, until it ends or is interrupted.
    pub fn finish(&mut self) -> Result<(), Error> {
        loop {
            match self.vm.run(SLICE) {
                Status::Finished => return Ok(()),
                Status::Failed(error) => return Err(error),
                Status::OutOfFuel if !self.interrupted.load(Ordering::Relaxed) => {
                    self.console().flush_if_due();
                }
                // The console leaves `input()` unanswered only for Ctrl-C.
                _ => {
                    self.interrupted.store(true, Ordering::Relaxed);
                    self.vm.stop();
                }
            }
        }
    }

    pub fn print(&mut self, text: impl AsRef<[u8]>) {
        self.console().write(Stream::Output, text.as_ref());
    }

    pub fn complain(&mut self, text: impl AsRef<[u8]>) {
        self.console().complain(text.as_ref());
    }

    pub fn report(&mut self, error: &Error) {
        self.complain(Report::new(error).to_bytes());
        if error.message().starts_with(b"Out of memory: the heap limit") {
            self.complain("Hint: If the program needs more, raise the limit with `--max-heap`.\n");
        }
    }
}
