//! Line editing, history and completion, for a REPL on a terminal.

use std::collections::VecDeque;
use std::env;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{CompletionType, Config, Context, Editor};

use crate::input::Line;

const HISTORY_SIZE: usize = 1000;

pub struct LineEditor {
    editor: Editor<Names, FileHistory>,
    history_file: Option<PathBuf>,
    /// The lines still to hand out of several that were pasted or recalled at once.
    pending: VecDeque<String>,
}

impl LineEditor {
    /// `None` unless both input and output are a terminal.
    pub fn new() -> Option<LineEditor> {
        (io::stdin().is_terminal() && io::stdout().is_terminal()).then_some(())?;
        let config = Config::builder().max_history_size(HISTORY_SIZE).ok()?;
        let config = config.completion_type(CompletionType::List).build();
        let mut editor = Editor::with_config(config).ok()?;
        editor.set_helper(Some(Names::default()));
        let history_file = history_file();
        if let Some(file) = &history_file {
            // History is a convenience: the REPL works the same if it cannot be read or kept.
            let _ = editor.load_history(file);
        }
        Some(LineEditor { editor, history_file, pending: VecDeque::new() })
    }

    pub fn read(&mut self, prompt: &str) -> Line {
        if self.pending.is_empty() {
            match self.editor.readline(prompt) {
                Ok(text) => self.pending.extend(text.split('\n').map(String::from)),
                Err(ReadlineError::Interrupted) => return Line::Interrupted,
                Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                    return Line::Interrupted;
                }
                Err(_) => return Line::End,
            }
        }
        self.pending.pop_front().map_or(Line::End, |line| Line::Text(line.into_bytes()))
    }

    /// Drops the rest of what was pasted.
    pub fn discard_pending(&mut self) {
        self.pending.clear();
    }

    /// Adds a whole entry to the history, and the names that it defines to the completions.
    pub fn remember(&mut self, entry: &[u8], compiles: bool) {
        let entry = String::from_utf8_lossy(entry);
        let _ = self.editor.add_history_entry(entry.trim_end());
        if let Some(file) = &self.history_file {
            let _ = file.parent().map(std::fs::create_dir_all);
            let _ = self.editor.append_history(file);
        }
        if let Some(names) = self.editor.helper_mut().filter(|_| compiles) {
            names.earlier_entries += &entry;
        }
    }
}

fn history_file() -> Option<PathBuf> {
    if let Some(file) = env::var_os("TEN_HISTORY") {
        return (!file.is_empty()).then(|| file.into());
    }
    let state = env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|it| it.is_absolute());
    Some(state.or_else(|| Some(env::home_dir()?.join(".local/state")))?.join("ten/history"))
}

/// Completes a line as if it came at the end of a script made of the earlier entries.
#[derive(Default)]
struct Names {
    earlier_entries: String,
}

impl Completer for Names {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let script = self.earlier_entries.clone() + &line[..cursor];
        let Some(found) = ten::assist::completions(script.as_bytes(), script.len() as u32) else {
            return Ok((cursor, Vec::new()));
        };
        let typed = &script[found.from as usize..];
        let names = found.items.into_iter().filter(|it| it.code.is_none() && it.import.is_none());
        let names = names.map(|item| item.name);
        Ok((cursor - typed.len(), names.filter(|name| name.starts_with(typed)).collect()))
    }
}

impl rustyline::Helper for Names {}
impl rustyline::highlight::Highlighter for Names {}
impl rustyline::validate::Validator for Names {}
impl rustyline::hint::Hinter for Names {
    type Hint = String;
}
