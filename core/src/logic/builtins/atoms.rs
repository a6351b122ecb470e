//! Between atoms, numbers and lists of characters.

use super::{Builtin, fixed, open};
use crate::logic::machine::{Machine, Outcome, Thrown, number_text};
use crate::logic::terms::{Cell, Flat, Term, View, atom};
use crate::logic::text::Reader;

pub const ALL: &[Builtin] = &[
    fixed("atom_length", 2, atom_length),
    fixed("atom_chars", 2, |machine| convert(machine, Machine::new_atom, Machine::new_chars)),
    fixed("atom_codes", 2, |machine| convert(machine, Machine::new_atom, Machine::new_codes)),
    fixed("number_chars", 2, |machine| convert(machine, Machine::new_number, Machine::new_chars)),
    fixed("number_codes", 2, |machine| convert(machine, Machine::new_number, Machine::new_codes)),
    fixed("char_code", 2, char_code),
    open("upcase_atom", 2, |machine| change_case(machine, str::to_uppercase)),
    open("downcase_atom", 2, |machine| change_case(machine, str::to_lowercase)),
    fixed("$letter", 1, |machine| Ok(machine.character(machine.arguments[0])?.is_alphabetic())),
    fixed("$join", 2, join),
    fixed("$slice", 4, slice),
    fixed("$occurrences", 3, occurrences),
    fixed("$read", 2, read),
];

type Maker<'a> = fn(&mut Machine<'a>, &str) -> Result<Term, Thrown>;

impl Machine<'_> {
    /// The text of an atom, a number, or a list of characters or of codes.
    pub(super) fn text(&mut self, term: Term) -> Result<String, Thrown> {
        let text = match term.view() {
            View::Atom(name) => self.database.symbols.text(name).into(),
            View::String(_) | View::Compound(atom::DOT, 2) => self.text_of_list(term)?,
            View::Variable | View::Compound(..) => return Err(self.type_error("text", term)),
            _ => number_text(term.cell),
        };
        self.charge(text.len() / 16);
        Ok(text)
    }

    /// Here `[]` is the empty text, not an atom.
    pub(super) fn text_or_empty(&mut self, term: Term) -> Result<String, Thrown> {
        if term.cell == Cell::NIL { Ok(String::new()) } else { self.text(term) }
    }

    pub(super) fn text_of_list(&mut self, list: Term) -> Result<String, Thrown> {
        match list.as_string() {
            Some(text) => Ok(text.into()),
            None => self.items(list)?.into_iter().map(|item| self.character(item)).collect(),
        }
    }

    /// The character that a term is, or is the code of.
    pub(super) fn character(&mut self, term: Term) -> Result<char, Thrown> {
        let character = match term.view() {
            View::Integer(code) => u32::try_from(code).ok().and_then(char::from_u32),
            View::Atom(name) => self.database.symbols.text(name).parse().ok(),
            _ => None,
        };
        let wanted = if term.is_atom() { "character" } else { "character_code" };
        character.ok_or_else(|| self.type_error(wanted, term))
    }

    /// In arithmetic, a list of one character stands for its code.
    pub fn code_in_list(&mut self, list: Term) -> Result<i64, Thrown> {
        match self.split(list) {
            Some((first, rest)) if rest.cell == Cell::NIL => {
                first.as_integer().map_or_else(|| Ok(self.character(first)? as i64), Ok)
            }
            _ => Err(self.type_error("[]", list)),
        }
    }

    pub(super) fn new_atom(&mut self, text: &str) -> Result<Term, Thrown> {
        self.need(if text.len() > atom::LONGEST { usize::MAX } else { text.len() })?;
        Ok(self.atom(text))
    }

    fn new_number(&mut self, text: &str) -> Result<Term, Thrown> {
        let text = text.trim_start();
        let text = text.strip_prefix('+').filter(|rest| !rest.starts_with('-')).unwrap_or(text);
        let database = &mut *self.database;
        match Reader::number(text, &mut database.symbols) {
            Some(number) => Ok(self.place(number)),
            None => Err(self.error("syntax_error", &["illegal_number"], None)),
        }
    }

    fn new_chars(&mut self, text: &str) -> Result<Term, Thrown> {
        self.new_list(text, |machine, it| Cell::atom(machine.database.symbols.character(it)))
    }

    fn new_codes(&mut self, text: &str) -> Result<Term, Thrown> {
        self.new_list(text, |_, character| Cell::integer(character as i64))
    }

    fn new_list(
        &mut self,
        text: &str,
        item: fn(&mut Machine, char) -> Cell,
    ) -> Result<Term, Thrown> {
        self.need(text.len().saturating_mul(2 * size_of::<Cell>()))?;
        let mut list = Flat::default();
        self.reserve(&mut list.cells, text.len() * 2 + 1)?;
        for character in text.chars() {
            list.cells.extend_from_slice(&[Cell::LIST, item(self, character)]);
        }
        list.push(Cell::NIL);
        list.seal();
        Ok(self.place(list))
    }

    fn give_atom(&mut self, position: usize, text: &str) -> Outcome {
        let atom = self.new_atom(text)?;
        Ok(self.give(position, atom))
    }
}

/// Makes whichever of a constant and its list is missing.
fn convert<'a>(machine: &mut Machine<'a>, constant: Maker<'a>, list: Maker<'a>) -> Outcome {
    if machine.arguments[0].is_variable() {
        let text = machine.text_of_list(machine.arguments[1])?;
        let constant = constant(machine, &text)?;
        return Ok(machine.give(0, constant));
    }
    let text = machine.text(machine.arguments[0])?;
    // Double quotes mean characters, even where a program has codes in mind.
    if let Some(given) = machine.arguments[1].as_string() {
        return Ok(given == text);
    }
    let list = list(machine, &text)?;
    Ok(machine.give(1, list))
}

fn atom_length(machine: &mut Machine) -> Outcome {
    let length = machine.text_or_empty(machine.arguments[0])?.chars().count();
    if !machine.arguments[1].is_variable() {
        machine.integer(machine.arguments[1])?;
    }
    Ok(machine.give(1, Term::integer(length as i64)))
}

fn char_code(machine: &mut Machine) -> Outcome {
    let (character, code) = (machine.arguments[0], machine.arguments[1]);
    if character.is_variable() {
        machine.integer(code)?;
        let character = machine.character(code)?;
        return machine.give_atom(0, character.encode_utf8(&mut [0; 4]));
    }
    if !character.is_atom() {
        return Err(machine.type_error("character", character));
    }
    let code = machine.character(character)? as i64;
    Ok(machine.give(1, Term::integer(code)))
}

fn change_case(machine: &mut Machine, change: fn(&str) -> String) -> Outcome {
    let text = change(&machine.text(machine.arguments[0])?);
    machine.give_atom(1, &text)
}

fn join(machine: &mut Machine) -> Outcome {
    let mut whole = String::new();
    for part in machine.items(machine.arguments[0])? {
        whole += &machine.text(part)?;
        machine.need(whole.len())?;
    }
    machine.give_atom(1, &whole)
}

/// `'$slice'(Atom, Before, Length, Part)`.
fn slice(machine: &mut Machine) -> Outcome {
    let text = machine.text(machine.arguments[0])?;
    let before = machine.natural(machine.arguments[1])? as usize;
    let length = machine.natural(machine.arguments[2])? as usize;
    machine.give_atom(3, &text.chars().skip(before).take(length).collect::<String>())
}

/// Gives the list of the places, in characters, at which a part of an atom starts.
fn occurrences(machine: &mut Machine) -> Outcome {
    let (text, part) = (machine.text(machine.arguments[0])?, machine.text(machine.arguments[1])?);
    let (mut places, mut offset, mut place) = (Vec::new(), 0, 0);
    machine.in_pieces(move |machine| {
        let mut effort = 0;
        while effort < crate::logic::PIECE * 16 {
            let rest = &text[offset..];
            let common = rest.bytes().zip(part.bytes()).take_while(|(x, y)| x == y).count();
            places.extend((common == part.len()).then_some(Term::integer(place)));
            let Some(first) = rest.chars().next() else {
                let list = machine.build_list(&places);
                return Ok(Some(machine.give(2, list)));
            };
            (offset, place, effort) = (offset + first.len_utf8(), place + 1, effort + 1 + common);
        }
        machine.need(size_of_val(&places[..]) * 3).map(|()| None)
    })
}

fn read(machine: &mut Machine) -> Outcome {
    let text = machine.text(machine.arguments[0])?;
    machine.need(Reader::bytes_needed(&text))?;
    let database = &mut *machine.database;
    match Reader::new(&text, 0, &mut database.symbols, &database.syntax).and_then(Reader::whole) {
        Ok(term) => {
            let term = machine.place(term);
            Ok(machine.give(1, term))
        }
        Err(error) => Err(machine.error("syntax_error", &[error.problem], None)),
    }
}
