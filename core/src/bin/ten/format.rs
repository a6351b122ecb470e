//! `ten --format`: prints, rewrites or checks the layout of scripts.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use ten::report::Listing;
use ten::{Host, Stream, syntax};

use crate::console::{Console, describe};
use crate::script::{name_of, read};

#[derive(Clone, Copy, PartialEq)]
pub enum Action {
    Print,
    Write,
    Check,
}

/// A file that fails does not keep the others from their turn.
pub fn run(files: &[PathBuf], action: Action) -> ExitCode {
    let (mut console, mut code) = (Console::new(0), ExitCode::SUCCESS);
    for file in files {
        if let Err(complaint) = format_file(file, action, &mut console) {
            console.complain(complaint.as_bytes());
            code = ExitCode::FAILURE;
        }
    }
    console.flush();
    code
}

fn format_file(path: &Path, action: Action, console: &mut Console) -> Result<(), String> {
    let name = name_of(path);
    let error = |why: &str| format!("Error: {why}\n --> {name}\n");
    let source = read(path).map_err(|why| error(&why))?;
    if source.len() > ten::Options::default().max_source {
        return Err(error("The file is too large to be a script"));
    }
    let formatted = syntax::format(&source).map_err(|errors| {
        let listing = Listing::new(&name, &source);
        errors.iter().map(|error| listing.describe(error) + "\n").collect::<String>()
    })?;
    match action {
        Action::Print => console.write(Stream::Output, &formatted),
        _ if formatted == source => {}
        Action::Write => replace(path, &formatted).map_err(|why| error(&describe(&why)))?,
        Action::Check => {
            let same = source.iter().zip(&formatted).take_while(|(old, new)| old == new);
            let line = 1 + same.filter(|(byte, _)| **byte == b'\n').count();
            return Err(format!("{name}:{line}: not formatted\n"));
        }
    }
    Ok(())
}

/// Writes beside the file and then renames, so that a full disk cannot leave half a script.
fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let path = fs::canonicalize(path)?;
    let permissions = fs::metadata(&path)?.permissions();
    if permissions.readonly() {
        return Err(io::Error::other("The file is read-only"));
    }
    let draft = path.with_added_extension(format!("{}.tmp", std::process::id()));
    fs::write(&draft, contents)
        .and_then(|()| fs::set_permissions(&draft, permissions))
        .and_then(|()| fs::rename(&draft, &path))
        .inspect_err(|_| drop(fs::remove_file(&draft)))
}
