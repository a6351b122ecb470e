//! The directives of `format/2`.

use super::output::{CANONICAL, PLAIN, QUOTED, column_after};
use crate::logic::PIECE;
use crate::logic::machine::{Machine, Number, Thrown, Writer, number_text};
use crate::logic::terms::{Term, tag};

/// The most that a directive's number may be: a column, a count or a precision.
const LARGEST: usize = 10_000;

pub struct Formatter {
    pub text: String,
    /// The length of the text at which this piece of work ends.
    limit: usize,
    /// What is left of the template and of the arguments.
    template: std::vec::IntoIter<char>,
    arguments: std::vec::IntoIter<Term>,
    /// It is there while an argument is being written.
    writer: Option<Writer>,
    /// The last column stop: its offset in the text, and its column.
    stop: (usize, usize),
    /// The places since then that `~t` has marked for padding, each with its character.
    fills: Vec<(usize, char)>,
}

fn complaint(machine: &mut Machine, problem: &str) -> Thrown {
    machine.error("format", &[problem], None)
}

impl Formatter {
    /// The template and the list are the machine's first two arguments.
    pub fn new(machine: &mut Machine, column: usize) -> Result<Formatter, Thrown> {
        let template = machine.text_or_empty(machine.arguments[0])?;
        Ok(Formatter {
            text: String::new(),
            limit: 0,
            template: template.chars().collect::<Vec<_>>().into_iter(),
            arguments: machine.items(machine.arguments[1])?.into_iter(),
            writer: None,
            stop: (0, column),
            fills: Vec::new(),
        })
    }

    /// Does a piece of the work, and tells whether that was all.
    pub fn advance(&mut self, machine: &mut Machine) -> Result<bool, Thrown> {
        self.limit = self.text.len() + PIECE * 16;
        while self.text.len() < self.limit {
            if let Some(writer) = &mut self.writer {
                if !machine.write_more(writer)? {
                    break;
                }
                self.text += &writer.text;
                self.writer = None;
            }
            match self.template.next() {
                Some('~') => self.directive(machine)?,
                Some(character) => self.text.push(character),
                None if self.arguments.len() == 0 => return Ok(true),
                None => return Err(complaint(machine, "too many arguments")),
            }
        }
        machine.need(self.text.len()).map(|()| false)
    }

    fn argument(&mut self, machine: &mut Machine) -> Result<Term, Thrown> {
        self.arguments.next().ok_or_else(|| complaint(machine, "not enough arguments"))
    }

    fn directive(&mut self, machine: &mut Machine) -> Result<(), Thrown> {
        let (mut number, mut letter) = (None, self.template.next());
        if letter == Some('*') {
            let count = self.argument(machine)?;
            number = Some(machine.natural(count)?.min(u32::MAX.into()) as usize);
            letter = self.template.next();
        } else if letter == Some('`') {
            number = self.template.next().map(|fill| fill as usize);
            letter = self.template.next();
        }
        while let Some(digit) = letter.and_then(|letter| letter.to_digit(10)) {
            number = Some(number.unwrap_or(0).saturating_mul(10).saturating_add(digit as usize));
            letter = self.template.next();
        }
        if letter != Some('t') && number > Some(LARGEST) {
            return Err(complaint(machine, "the number in a directive is too large"));
        }
        match letter.unwrap_or(' ') {
            '~' => self.text.push('~'),
            'n' => self.repeat('\n', number.unwrap_or(1)),
            'N' => {
                let (start, column) = self.line_stop();
                self.repeat('\n', column_after(column, &self.text[start..]).min(1));
            }
            't' => {
                let fill = number.and_then(|code| char::from_u32(code as u32));
                self.fills.push((self.text.len(), fill.unwrap_or(' ')));
            }
            '|' => self.pad(number),
            '+' => self.pad(Some(self.line_stop().1.saturating_add(number.unwrap_or(8)))),
            letter if "wpqkiascdDferR".contains(letter) => {
                let argument = self.argument(machine)?;
                self.show(machine, letter, number, argument)?;
            }
            letter => return Err(complaint(machine, &format!("there is no directive ~{letter}"))),
        }
        Ok(())
    }

    fn repeat(&mut self, character: char, count: usize) {
        (0..count).for_each(|_| self.text.push(character));
    }

    fn show(
        &mut self,
        machine: &mut Machine,
        letter: char,
        number: Option<usize>,
        mut argument: Term,
    ) -> Result<(), Thrown> {
        if "dDfe".contains(letter) && argument.is_compound() {
            (argument, self.limit) = (machine.evaluate_at_once(argument)?, 0);
        }
        match letter {
            'w' => self.writer = Some(Writer::new(argument, PLAIN)),
            'p' | 'q' => self.writer = Some(Writer::new(argument, QUOTED)),
            'k' => self.writer = Some(Writer::new(argument, CANONICAL)),
            'i' => {}
            'a' => self.text += &machine.text(argument)?,
            's' => self.text += &machine.text_or_empty(argument)?,
            'c' => self.repeat(machine.character(argument)?, number.unwrap_or(1)),
            'f' | 'e' => {
                let value = Number::of(argument.cell).map(|number| number.to_double());
                let value = value.ok_or_else(|| machine.type_error("number", argument))?;
                let places = number.unwrap_or(6);
                self.text += &match letter {
                    'e' => scientific(value, places),
                    _ if argument.tag() == tag::DOUBLE => format!("{value:.places$}"),
                    _ => {
                        with_point(number_text(argument.cell) + &"0".repeat(places), places, false)
                    }
                };
            }
            _ if argument.tag() != tag::INTEGER => {
                return Err(machine.type_error("integer", argument));
            }
            'r' | 'R' => match (number, Number::of(argument.cell).map(Number::into_big)) {
                (Some(radix @ 2..=36), Some(Ok(it))) => {
                    let digits = it.to_str_radix(radix as u32);
                    self.text += &if letter == 'R' { digits.to_ascii_uppercase() } else { digits };
                }
                _ => return Err(complaint(machine, "~r needs a radix from 2 to 36")),
            },
            _ => {
                let digits = number_text(argument.cell);
                self.text += &with_point(digits, number.unwrap_or(0), letter == 'D');
            }
        }
        Ok(())
    }

    /// The last column stop, or the start of the line if that is later.
    fn line_stop(&self) -> (usize, usize) {
        let newline = self.text.as_bytes()[self.stop.0..].iter().rposition(|&byte| byte == b'\n');
        newline.map_or(self.stop, |newline| (self.stop.0 + newline + 1, 0))
    }

    /// Pads the text since the last stop out to a column, evenly over its fills.
    fn pad(&mut self, wanted: Option<usize>) {
        let (start, column) = self.line_stop();
        let column = column_after(column, &self.text[start..]);
        let mut padding = wanted.unwrap_or(0).saturating_sub(column);
        let end = column + padding;
        let mut fills = std::mem::take(&mut self.fills);
        fills.retain(|(offset, _)| *offset >= start);
        if fills.is_empty() {
            fills.push((self.text.len(), ' '));
        }
        let share = padding / fills.len();
        while let Some((offset, fill)) = fills.pop() {
            let count = padding - share * fills.len();
            let rest = self.text.split_off(offset);
            self.repeat(fill, count);
            self.text += &rest;
            padding -= count;
        }
        self.stop = (self.text.len(), end);
    }
}

/// Puts a point before the last `places` digits of an integer, and perhaps commas between the rest.
fn with_point(integer: String, places: usize, has_commas: bool) -> String {
    let (sign, digits) = integer.split_at(usize::from(integer.starts_with('-')));
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + digits;
    let (mut text, whole) = (String::from(sign), digits.len() - places);
    for (position, digit) in digits.chars().enumerate() {
        if position == whole {
            text.push('.');
        } else if has_commas && (1..whole).contains(&position) && (whole - position) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// As C writes it, with a sign and two digits in the exponent.
fn scientific(value: f64, places: usize) -> String {
    let text = format!("{value:.places$e}");
    let Some((digits, exponent)) = text.split_once('e') else { return text };
    let (sign, exponent) = exponent.strip_prefix('-').map_or(("e+", exponent), |it| ("e-", it));
    [digits, sign, if exponent.len() < 2 { "0" } else { "" }, exponent].concat()
}
