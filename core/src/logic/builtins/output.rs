//! Writing. The text goes into the database, from where the host takes it.

use super::format::Formatter;
use super::{Builtin, fixed, open};
use crate::logic::PIECE;
use crate::logic::machine::{Machine, Outcome, Style, Thrown, Writer};

pub const PLAIN: Style = Style { is_quoted: false, is_canonical: false, names_variables: false };
pub const QUOTED: Style = Style { is_quoted: true, ..PLAIN };
pub const CANONICAL: Style = Style { is_canonical: true, ..QUOTED };

pub const ALL: &[Builtin] = &[
    fixed("write", 1, |machine| write(machine, PLAIN)),
    fixed("writeq", 1, |machine| write(machine, QUOTED)),
    open("print", 1, |machine| write(machine, QUOTED)),
    fixed("write_canonical", 1, |machine| write(machine, CANONICAL)),
    fixed("nl", 0, |machine| machine.emit("\n")),
    fixed("$format", 2, |machine| format(machine, |machine, text| machine.emit(text))),
    fixed("$format", 3, |machine| {
        format(machine, |machine, text| {
            let atom = machine.new_atom(text)?;
            Ok(machine.give(2, atom))
        })
    }),
];

impl Machine<'_> {
    fn emit(&mut self, text: &str) -> Outcome {
        self.database.column = column_after(self.database.column, text);
        self.database.output += text;
        self.charge(text.len() / 16);
        Ok(true)
    }

    /// Does a piece of a writer's work, and tells whether that was all.
    pub(super) fn write_more(&mut self, writer: &mut Writer) -> Result<bool, Thrown> {
        let is_done = writer.advance(self, self.database, PIECE * 16);
        let is_done = is_done.map_err(|_| self.cyclic_term())?;
        if !is_done {
            self.need(writer.bytes())?;
        }
        Ok(is_done)
    }
}

/// The column that `text` ends in, if it starts in `column`.
pub fn column_after(column: usize, text: &str) -> usize {
    let last_line = text.chars().rev().take_while(|&character| character != '\n').count();
    if text.as_bytes().contains(&b'\n') { last_line } else { column.saturating_add(last_line) }
}

fn write(machine: &mut Machine, style: Style) -> Outcome {
    let mut writer = Writer::new(machine.arguments[0], style);
    machine.in_pieces(move |machine| match machine.write_more(&mut writer)? {
        true => machine.emit(&writer.text).map(Some),
        false => Ok(None),
    })
}

fn format(machine: &mut Machine, then: fn(&mut Machine, &str) -> Outcome) -> Outcome {
    let column = if machine.arguments.len() == 2 { machine.database.column } else { 0 };
    let mut formatter = Formatter::new(machine, column)?;
    machine.in_pieces(move |machine| match formatter.advance(machine)? {
        true => then(machine, &formatter.text).map(Some),
        false => Ok(None),
    })
}
