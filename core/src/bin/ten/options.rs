//! What the arguments ask for.

use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

use lexopt::prelude::*;

use crate::disk::is_standard_input;
use crate::format::Action;
use crate::picture::svg_path;

pub const USAGE: &str = "\
Usage: ten [OPTIONS] [FILE [ARG]...]
       ten --format [--write | --check] FILE...

Runs a Ten script, or with no FILE starts the REPL. If FILE is -, the script is read from
standard input. The ARGs are `args` of `std:system`; put -- before any that look like options.

Options:
      --warnings       Point out likely mistakes before running FILE
      --bytecode       Print FILE's bytecode instead of running it
      --picture OUT    Save what the program draws as the SVG file OUT
      --heap           Print the heap when the program has ended
      --heap-json      The same, as one line of JSON
      --max-heap SIZE  Limit the heap, as in 512K, 64M or 2G [default: 1G]
      --stress         Collect at every allocation and check the heap (very slow)
      --no-optimize    Compile to the plainest bytecode
      --format         Print each FILE with its spacing and indentation set
      --write          With --format, change the files themselves
      --check          With --format, name the files that would change, and fail
  -v, --version        Print the version
  -h, --help           Print this help

Environment:
  TEN_LIBRARY_PATH  Where `lib:` modules are, as a list of folders like PATH
  TEN_HISTORY       The REPL's history file; if empty, none is kept
";

pub enum Request {
    Help,
    Version,
    Run(Options),
    Format(Vec<PathBuf>, Action),
}

pub struct Options {
    /// `None` starts the REPL.
    pub file: Option<PathBuf>,
    /// For the script.
    pub arguments: Vec<Vec<u8>>,
    pub warnings: bool,
    pub bytecode: bool,
    pub picture: Option<PathBuf>,
    pub heap: Option<HeapFormat>,
    pub max_heap: usize,
    pub stress: bool,
    pub optimize: bool,
}

#[derive(Clone, Copy)]
pub enum HeapFormat {
    Text,
    Json,
}

/// Reads the process's arguments.
pub fn parse() -> Result<Request, lexopt::Error> {
    let mut options = Options {
        file: None,
        arguments: Vec::new(),
        warnings: false,
        bytecode: false,
        picture: None,
        heap: None,
        max_heap: 1 << 30,
        stress: false,
        optimize: true,
    };
    let (mut formats, mut actions, mut words) = (false, Vec::new(), Vec::<OsString>::new());
    let mut arguments = lexopt::Parser::from_env();
    while let Some(argument) = next_argument(&mut arguments)? {
        match argument {
            Short('h') | Long("help") => return Ok(Request::Help),
            Short('v') | Long("version") => return Ok(Request::Version),
            Long("warnings") => options.warnings = true,
            Long("bytecode") => options.bytecode = true,
            Long("picture") => options.picture = Some(svg_path(arguments.value()?.into())?),
            Long("heap") => options.heap = Some(HeapFormat::Text),
            Long("heap-json") => options.heap = Some(HeapFormat::Json),
            Long("max-heap") => options.max_heap = arguments.value()?.parse_with(size)?,
            Long("stress") => options.stress = true,
            Long("no-optimize") => options.optimize = false,
            Long("format") => formats = true,
            Long("write") => actions.push(Action::Write),
            Long("check") => actions.push(Action::Check),
            Value(word) => words.push(word),
            _ if !words.is_empty() && !formats => {
                let error = argument.unexpected();
                return Err(format!("{error}. To pass it to the script, put -- before it.").into());
            }
            _ => return Err(argument.unexpected()),
        }
    }
    if formats {
        return format_request(words.into_iter().map(PathBuf::from).collect(), &actions);
    }
    if !actions.is_empty() {
        return Err(
            "--write and --check need --format. To pass one to a script, put -- before it.".into(),
        );
    }
    let mut words = words.into_iter();
    options.file = words.next().map(PathBuf::from);
    options.arguments = words.map(OsString::into_encoded_bytes).collect();
    if options.file.is_none() && (options.bytecode || options.warnings) {
        return Err("--bytecode and --warnings need a FILE".into());
    }
    if options.bytecode && options.heap.is_some() {
        return Err("--bytecode does not run the program, so there is no heap to print".into());
    }
    Ok(Request::Run(options))
}

fn format_request(files: Vec<PathBuf>, actions: &[Action]) -> Result<Request, lexopt::Error> {
    let action = actions.first().copied().unwrap_or(Action::Print);
    if files.is_empty() {
        Err("--format needs a FILE, or - for standard input".into())
    } else if actions.iter().any(|&other| other != action) {
        Err("--write and --check cannot be used together".into())
    } else if action == Action::Write && files.iter().any(|file| is_standard_input(file)) {
        Err("--write cannot change standard input".into())
    } else {
        Ok(Request::Format(files, action))
    }
}

/// A negative number is a value, since no option is a digit.
fn next_argument(arguments: &mut lexopt::Parser) -> Result<Option<lexopt::Arg<'_>>, lexopt::Error> {
    let is_negative = |text: &OsStr| matches!(text.as_encoded_bytes(), [b'-', b'0'..=b'9', ..]);
    match arguments.try_raw_args().and_then(|mut raw| raw.next_if(is_negative)) {
        Some(number) => Ok(Some(Value(number))),
        None => arguments.next(),
    }
}

/// A number of bytes, perhaps with a unit. The units are powers of 1024, however they are spelt.
fn size(text: &str) -> Result<usize, &'static str> {
    const EXPECTED: &str = "--max-heap needs a size such as 512K, 64M or 2G";
    let (digits, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let unit: usize = match unit.trim_start().to_ascii_lowercase().as_str() {
        "" | "b" => 1,
        "k" | "kb" | "kib" => 1 << 10,
        "m" | "mb" | "mib" => 1 << 20,
        "g" | "gb" | "gib" => 1 << 30,
        _ => return Err(EXPECTED),
    };
    let bytes = digits.parse::<usize>().ok().and_then(|count| count.checked_mul(unit));
    bytes.filter(|&bytes| bytes > 0).ok_or(EXPECTED)
}
