//! The process's streams and clock, as a machine's host.

use std::fmt::Display;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufWriter, ErrorKind, Stderr, Stdout, Write};
use std::time::{Duration, Instant};

use ten::picture::{Drawing, Picture};
use ten::{Host, Input, Stream};

use crate::editor::LineEditor;
use crate::input::{Line, LineReader};
use crate::outlet::Outlet;

const BUFFER_SIZE: usize = 32 << 10;

/// How long output may wait in the buffer while the program computes.
const LONGEST_WAIT: Duration = Duration::from_millis(30);

/// An unfinished line of output longer than this is not redrawn as the prompt of `input()`.
const LONGEST_PROMPT: usize = 1 << 10;

pub struct Console {
    output: BufWriter<Outlet<Stdout>>,
    errors: Outlet<Stderr>,
    started: Instant,
    last_flush: Instant,
    reader: LineReader,
    /// Takes the reader's place in a REPL on a terminal.
    pub editor: Option<LineEditor>,
    /// With an editor: the output since the last line feed, which the editor would wipe out.
    unfinished_line: Vec<u8>,
    /// Does standard output stop short of a line feed?
    pub is_within_line: bool,
    /// `None` if nobody will want it.
    pub picture: Option<Picture>,
}

impl Console {
    pub fn new(max_heap: usize) -> Console {
        let now = Instant::now();
        Console {
            output: BufWriter::with_capacity(BUFFER_SIZE, Outlet::new(io::stdout())),
            errors: Outlet::new(io::stderr()),
            started: now,
            last_flush: now,
            reader: LineReader::new(max_heap),
            editor: None,
            unfinished_line: Vec::new(),
            is_within_line: false,
            picture: None,
        }
    }

    pub fn flush(&mut self) {
        check(self.output.flush());
    }

    /// Keeps output coming during a long computation, at the cost of few system calls.
    pub fn flush_if_due(&mut self) {
        if !self.output.buffer().is_empty() && self.last_flush.elapsed() > LONGEST_WAIT {
            self.flush();
            self.last_flush = Instant::now();
        }
    }

    /// Writes whole lines of the command's own to standard error. If that fails it goes on, so
    /// that the exit code still tells what happened.
    pub fn complain(&mut self, text: &[u8]) {
        self.flush();
        if !std::mem::take(&mut self.unfinished_line).is_empty() {
            let _ = self.errors.write_all(b"\n");
        }
        let _ = self.errors.write_all(text);
    }

    /// Shows `prompt` and reads a line.
    pub fn ask(&mut self, prompt: &str) -> Line {
        let Some(editor) = &mut self.editor else {
            self.write(Stream::Output, prompt.as_bytes());
            self.flush();
            let unreadable = |error| fail(&format!("Cannot read the input: {}", describe(&error)));
            return self.reader.read().unwrap_or_else(unreadable);
        };
        check(self.output.flush());
        let shown = std::mem::take(&mut self.unfinished_line);
        editor.read(&(String::from_utf8_lossy(&shown) + prompt))
    }
}

impl Host for Console {
    fn write(&mut self, stream: Stream, bytes: &[u8]) {
        if self.editor.is_some() {
            let last_line = bytes.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
            if last_line.len() < bytes.len() || self.unfinished_line.len() > LONGEST_PROMPT {
                self.unfinished_line.clear();
            }
            self.unfinished_line.extend(last_line.iter().take(LONGEST_PROMPT));
        }
        match stream {
            Stream::Output => {
                self.is_within_line =
                    bytes.last().map_or(self.is_within_line, |&last| last != b'\n');
                check(self.output.write_all(bytes));
            }
            Stream::Error => {
                self.flush();
                check(self.errors.write_all(bytes));
            }
        }
    }

    fn draw(&mut self, drawing: Drawing) {
        if let Some(picture) = &mut self.picture {
            picture.draw(drawing);
        }
    }

    fn read_line(&mut self) -> Input {
        match self.ask("") {
            Line::Text(text) => Input::Line(text),
            Line::End => Input::End,
            Line::Interrupted => Input::Pending,
        }
    }

    fn clock(&mut self) -> f64 {
        processor_time().unwrap_or_else(|| self.started.elapsed()).as_secs_f64()
    }

    fn seed(&mut self) -> u64 {
        // The standard library keys each of these differently, from the system's randomness.
        RandomState::new().hash_one(())
    }
}

#[cfg(unix)]
fn processor_time() -> Option<Duration> {
    rustix::time::clock_gettime(rustix::time::ClockId::ProcessCPUTime).try_into().ok()
}

#[cfg(not(unix))]
fn processor_time() -> Option<Duration> {
    None
}

/// Ends the process if output could not be written; quietly if its reader has merely had enough.
pub fn check(written: io::Result<()>) {
    match written {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => std::process::exit(0),
        Err(error) => fail(&format!("Cannot write the output: {}", describe(&error))),
    }
}

/// Ends the process with an error that has no place in any program.
pub fn fail(message: &dyn Display) -> ! {
    let _ = writeln!(io::stderr(), "Error: {message}");
    std::process::exit(1)
}

/// The system's message, without the number that Rust adds to it.
pub fn describe(error: &io::Error) -> String {
    error.to_string().split(" (os error").next().unwrap_or_default().into()
}
