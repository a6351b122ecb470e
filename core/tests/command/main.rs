//! The `ten` command, run as its users run it.

#![cfg(feature = "cli")]

mod files;
mod flags;
mod format;
mod heap;
mod modules;
mod picture;
mod repl;
mod reports;
mod streams;
#[cfg(unix)]
mod terminal;

use std::fs::{self, File};
use std::process::Command;

use tempfile::TempDir;

/// A working directory for one test.
struct Folder(TempDir);

#[derive(Debug, PartialEq)]
struct Run {
    code: i32,
    output: String,
    errors: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text.as_bytes()));
        folder
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ten"));
        command.args(arguments).current_dir(self.0.path());
        command.env_remove("TEN_LIBRARY_PATH").env("TEN_HISTORY", "history");
        command
    }

    fn run(&self, arguments: &[&str]) -> Run {
        Run::of(&mut self.command(arguments))
    }

    fn run_with_input(&self, arguments: &[&str], input: &str) -> Run {
        self.write("input", input.as_bytes());
        Run::of(self.command(arguments).stdin(File::open(self.0.path().join("input")).unwrap()))
    }
}

impl Run {
    fn of(command: &mut Command) -> Run {
        let finished = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let code = finished.status.code().expect("no signal ends the command");
        Run { code, output: text(&finished.stdout), errors: text(&finished.stderr) }
    }

    fn success(output: &str) -> Run {
        Run { code: 0, output: output.into(), errors: String::new() }
    }

    #[track_caller]
    fn assert_failed(&self, message: &str) {
        let first_line = self.errors.lines().next().unwrap_or_default();
        assert_eq!((self.code, first_line), (1, &*format!("Error: {message}")), "{self:#?}");
    }
}

/// Runs `source` as `main.ten`.
fn script(flags: &[&str], source: &str) -> Run {
    Folder::with(&[("main.ten", source)]).run(&[flags, &["main.ten"]].concat())
}
