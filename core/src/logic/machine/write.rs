//! From terms to text.

use std::fmt::Write;

use super::Query;
use super::walk::Path;
use crate::logic::PIECE;
use crate::logic::store::Database;
use crate::logic::terms::{Atom, Cell, Term, View, atom};
use crate::logic::text::{Fixity, is_alphanumeric, is_symbolic, starts_variable};

#[derive(Clone, Copy, Default)]
pub struct Style {
    pub is_quoted: bool,
    /// Writes operators as other functors, and `'$VAR'(0)` as it is.
    pub is_canonical: bool,
    /// Gives a variable the name that it has in its clause, and the number of its frame.
    pub names_variables: bool,
}

pub struct Writer {
    pub text: String,
    style: Style,
    /// Last first.
    tasks: Vec<Task>,
    path: Path,
    /// The last token was a prefix operator, which must not look like a functor or a sign.
    follows_prefix: Option<Atom>,
}

enum Task {
    Term {
        term: Term,
        place: Place,
        depth: u32,
    },
    /// What follows an item of a list.
    Tail {
        term: Term,
        depth: u32,
    },
    Infix(Atom),
    Name(Atom),
    Mark(char),
}

#[derive(Clone, Copy)]
struct Place {
    highest_priority: u16,
    is_operand: bool,
}

pub struct Cyclic;

const ANYWHERE: Place = Place { highest_priority: 1200, is_operand: false };
const IN_SERIES: Place = Place { highest_priority: 999, is_operand: false };
/// About how many bytes an excerpt has at most.
const EXCERPT: usize = 160;

impl Query {
    /// The start of a term's text, for people to read.
    pub fn excerpt(&self, database: &Database, term: Term) -> String {
        let style = Style { is_quoted: true, is_canonical: false, names_variables: true };
        let mut writer = Writer::new(term, style);
        let is_whole = matches!(writer.advance(self, database, EXCERPT), Ok(true));
        let mut text = writer.text;
        if !is_whole || text.len() > EXCERPT {
            text.truncate(text.floor_char_boundary(EXCERPT));
            text += "...";
        }
        text
    }

    /// `X` for a variable of the query's, `X_3` for one of frame 3, and `_7` for slot 7 if it has
    /// no name.
    pub fn variable_name(&self, database: &Database, context: u32, number: u32) -> String {
        let clause = self.frames[context as usize].clause;
        match clause.map_or(atom::ANONYMOUS, |clause| clause.term.variable_name(number)) {
            atom::ANONYMOUS => format!("_{}", self.slot_number(context, number)),
            name if context == 0 => database.symbols.text(name).into(),
            name => format!("{}_{context}", database.symbols.text(name)),
        }
    }
}

impl Writer {
    pub fn new(term: Term, style: Style) -> Writer {
        let tasks = vec![Task::Term { term, place: ANYWHERE, depth: 0 }];
        Writer { text: String::new(), style, tasks, path: Path::default(), follows_prefix: None }
    }

    /// Writes about `bytes` more, and tells whether that was all.
    pub fn advance(
        &mut self,
        query: &Query,
        database: &Database,
        bytes: usize,
    ) -> Result<bool, Cyclic> {
        let limit = self.text.len() + bytes;
        for _ in 0..PIECE * 4 {
            let Some(task) = self.tasks.pop() else { break };
            match task {
                Task::Term { term, depth, .. } | Task::Tail { term, depth }
                    if term.is_compound() && self.path.repeats(term, depth) =>
                {
                    return Err(Cyclic);
                }
                Task::Term { term, place, depth } => self.term(query, database, term, place, depth),
                Task::Tail { term: Term { cell: Cell::NIL, .. }, .. } => self.token("]"),
                Task::Tail { term, depth } => {
                    if !self.item(query, ",", term, depth) {
                        self.token("|");
                        self.tasks.push(Task::Mark(']'));
                        self.tasks.push(Task::Term { term, place: IN_SERIES, depth });
                    }
                }
                Task::Infix(atom::COMMA) => self.token(","),
                Task::Infix(atom::BAR) => self.token("|"),
                Task::Infix(name) => self.infix(database.symbols.text(name)),
                Task::Name(name) => self.name(database.symbols.text(name)),
                Task::Mark(mark) => self.text.push(mark),
            }
            if self.text.len() > limit {
                break;
            }
        }
        Ok(self.tasks.is_empty())
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + size_of_val(&self.tasks[..])
    }

    /// Adds a space first if the token would otherwise run into the one before.
    fn token(&mut self, token: &str) {
        let follows_prefix = self.follows_prefix.take();
        if let (Some(last), Some(first)) = (self.text.chars().next_back(), token.chars().next())
            && (is_alphanumeric(last) && is_alphanumeric(first)
                || is_symbolic(last) && is_symbolic(first)
                || (last == '\'' || last.is_ascii_digit()) && first == '\''
                || follows_prefix.is_some() && matches!(first, '(' | '{')
                || follows_prefix == Some(atom::MINUS) && first.is_ascii_digit())
        {
            self.text.push(' ');
        }
        self.text += token;
    }

    fn name(&mut self, name: &str) {
        if !self.style.is_quoted || !needs_quotes(name) {
            return self.token(name);
        }
        self.token("'");
        for character in name.chars() {
            let escape = "\x07\x08\x0C\n\r\t\x0B\\'".chars().position(|it| it == character);
            match escape {
                Some(place) => self.text.extend(['\\', char::from(b"abfnrtv\\'"[place])]),
                None if character.is_control() => {
                    _ = write!(self.text, "\\{:o}\\", character as u32)
                }
                None => self.text.push(character),
            }
        }
        self.text.push('\'');
    }

    /// An operator that needs a space before it gets one after it too.
    fn infix(&mut self, name: &str) {
        let start = self.text.len();
        self.name(name);
        if self.text[start..].starts_with(' ') {
            self.text.push(' ');
        }
    }

    /// Writes `mark` and goes on to a list's first item, if the term is a list that has one.
    fn item(&mut self, query: &Query, mark: &str, list: Term, depth: u32) -> bool {
        if let Some((first, rest)) = list.split_string() {
            self.token(mark);
            self.name(first.encode_utf8(&mut [0; 4]));
            self.tasks.push(Task::Tail { term: Term::constant(rest), depth });
        } else if list.is(atom::DOT, 2) {
            let (first, rest) = query.pair_of(list);
            self.token(mark);
            self.tasks.push(Task::Tail { term: rest, depth: depth + 1 });
            self.tasks.push(Task::Term { term: first, place: IN_SERIES, depth: depth + 1 });
        }
        list.is(atom::DOT, 2) || list.as_string().is_some()
    }

    fn open(&mut self, opener: &str, closer: char) {
        self.token(opener);
        self.tasks.push(Task::Mark(closer));
    }

    fn term(&mut self, query: &Query, database: &Database, term: Term, place: Place, depth: u32) {
        match term.view() {
            View::Variable if self.style.names_variables => {
                self.token(&query.variable_name(database, term.context, term.number()));
            }
            View::Variable => {
                self.token(&format!("_{}", query.slot_number(term.context, term.number())));
            }
            View::Atom(name) => {
                if place.is_operand && database.syntax.is_operator(name) {
                    self.open("(", ')');
                }
                self.name(database.symbols.text(name));
            }
            _ if self.item(query, "[", term, depth) => {}
            View::Compound(..) => self.compound(query, database, term, place, depth + 1),
            _ => self.token(&number_text(term.cell)),
        }
    }

    fn compound(
        &mut self,
        query: &Query,
        database: &Database,
        term: Term,
        place: Place,
        depth: u32,
    ) {
        let (name, arguments): (_, Vec<_>) = (term.name(), query.arguments_of(term).collect());
        let is_canonical = self.style.is_canonical;
        let find = |fixity| database.syntax.find(name, fixity).filter(|_| !is_canonical);
        let operator = match arguments[..] {
            [inside] if name == atom::CURLY => {
                self.open("{", '}');
                return self.tasks.push(Task::Term { term: inside, place: ANYWHERE, depth });
            }
            [number] if name == atom::NUMBERED && !is_canonical => match number.as_integer() {
                Some(number @ 0..) => {
                    self.token(char::from(b'A' + (number % 26) as u8).encode_utf8(&mut [0]));
                    return self.text +=
                        &if number < 26 { "".into() } else { (number / 26).to_string() };
                }
                _ => None,
            },
            [_] => find(Fixity::Prefix).or(find(Fixity::Postfix)),
            [_, _] => find(Fixity::Infix),
            _ => None,
        };
        let Some(operator) = operator else {
            self.name(database.symbols.text(name));
            let mut mark = ')';
            for &term in arguments.iter().rev() {
                self.tasks.push(Task::Mark(std::mem::replace(&mut mark, ',')));
                self.tasks.push(Task::Term { term, place: IN_SERIES, depth });
            }
            return self.text.push('(');
        };
        if operator.priority > place.highest_priority {
            self.open("(", ')');
        }
        let operand = |term, highest_priority| Task::Term {
            term,
            place: Place { highest_priority, is_operand: true },
            depth,
        };
        if let [left, right] = arguments[..] {
            self.tasks.push(operand(right, operator.right()));
            self.tasks.push(Task::Infix(name));
            self.tasks.push(operand(left, operator.left()));
        } else if operator.pattern.starts_with('f') {
            self.name(database.symbols.text(name));
            self.follows_prefix = Some(name);
            self.tasks.push(operand(arguments[0], operator.right()));
        } else {
            self.tasks.push(Task::Name(name));
            self.tasks.push(operand(arguments[0], operator.left()));
        }
    }
}

fn needs_quotes(name: &str) -> bool {
    match name.chars().next() {
        _ if matches!(name, "[]" | "{}" | "!" | ";") => false,
        Some(first) if is_symbolic(first) => {
            name == "." || name.starts_with("/*") || !name.chars().all(is_symbolic)
        }
        Some(first) => {
            starts_variable(first) || first.is_ascii_digit() || !name.chars().all(is_alphanumeric)
        }
        None => true,
    }
}

/// A double has as few digits as will be read back as the same, and always a point.
pub fn number_text(number: Cell) -> String {
    let value = match number.view() {
        View::Integer(value) => return value.to_string(),
        View::Big(value) => return value.to_str_radix(10),
        View::Double(value) if value.is_finite() => value,
        View::Double(value) => return if value > 0.0 { "1.0Inf" } else { "-1.0Inf" }.into(),
        _ => return String::new(),
    };
    let is_plain = value == 0.0 || (1e-4..1e15).contains(&value.abs());
    let text = if is_plain { value.to_string() } else { format!("{value:e}") };
    let (digits, exponent) = text.split_once('e').unwrap_or((&text, ""));
    let point = if digits.contains('.') { "" } else { ".0" };
    let mark = if is_plain {
        ""
    } else if exponent.starts_with('-') {
        "e"
    } else {
        "e+"
    };
    [digits, point, mark, exponent].concat()
}
