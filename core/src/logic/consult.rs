//! Adding a text to a database.
//!
//! The whole text is read first, so that a syntax error adds nothing. Then its clauses are added
//! and its directives are run, in order.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use super::store::{Database, Refusal, Role};
use super::terms::{Flat, atom};
use super::text::{Reader, Syntax, SyntaxError, grammar};
use super::{PIECE, Progress, Query};

pub fn new_database() -> Database {
    let mut database = Database::new();
    for (text, is_protected) in
        [(include_str!("iso.pl"), true), (include_str!("library.pl"), false)]
    {
        let mut offset = 0;
        while let Some((term, end)) = read(text, offset, &mut database, None).ok().expect(SOUND) {
            database
                .add(Flat { spans: Vec::new(), ..term }, Role::Library, None, false)
                .ok()
                .expect(SOUND);
            offset = end;
        }
        if is_protected {
            database.protect();
        }
    }
    database
}

const SOUND: &str = "the library is sound";

fn read(
    text: &str,
    offset: usize,
    database: &mut Database,
    syntax: Option<&Syntax>,
) -> Result<Option<(Flat, usize)>, SyntaxError> {
    Reader::new(text, offset, &mut database.symbols, syntax.unwrap_or(&database.syntax))?.clause()
}

pub struct Consultation {
    database: Rc<RefCell<Database>>,
    text: Rc<str>,
    /// While the text is being read: how far, and the syntax that its directives will have made.
    reading: Option<(usize, Syntax)>,
    terms: VecDeque<Flat>,
    term_bytes: usize,
    /// The directive that is running, and its offset.
    pub directive: Option<(Query, u32)>,
    /// An offset and its line, from which later lines are counted.
    line: (usize, usize),
    /// For the host to take.
    pub warnings: String,
}

impl Consultation {
    pub fn new(database: Rc<RefCell<Database>>, text: Rc<str>) -> Consultation {
        let reading = Some((0, database.borrow().syntax.clone()));
        let (terms, directive, warnings) = Default::default();
        let (term_bytes, line) = (0, (0, 1));
        Consultation { database, text, reading, terms, term_bytes, directive, line, warnings }
    }

    pub fn bytes(&self) -> usize {
        self.term_bytes + self.directive.as_ref().map_or(0, |(query, _)| query.bytes())
    }

    /// Does a piece of the work, as [`Query::run`] does. It ends with [`Progress::NoMore`].
    pub fn run(&mut self, room: usize) -> (Progress, usize) {
        if let Some((query, offset)) = &mut self.directive {
            let (offset, (progress, effort)) =
                (*offset, query.run(room.saturating_sub(self.term_bytes)));
            match progress {
                Progress::Paused | Progress::OutOfMemory => return (progress, effort),
                Progress::Halted => self.terms.clear(),
                Progress::Answer(_) => {}
                Progress::NoMore => self.warn(offset, "the directive failed"),
                Progress::Error(message) => self.warn(offset, &message),
            }
            self.directive = None;
            return (Progress::Paused, effort);
        }
        let mut effort = 0;
        while effort < PIECE && self.directive.is_none() {
            if self.term_bytes + self.database.borrow().bytes() > room {
                return (Progress::OutOfMemory, effort);
            }
            if self.reading.is_some() {
                match self.read_clause() {
                    Ok(bytes) => effort += 1 + bytes,
                    Err(error) => return (Progress::Error(error.message(&self.text)), effort),
                }
            } else if let Some(term) = self.terms.pop_front() {
                self.term_bytes -= term.bytes() + size_of::<Flat>();
                effort += 8 + term.cells.len();
                self.take(term);
            } else {
                return (Progress::NoMore, effort);
            }
        }
        (Progress::Paused, effort)
    }

    /// Returns how many bytes it has read.
    fn read_clause(&mut self) -> Result<usize, SyntaxError> {
        let Some((offset, syntax)) = &mut self.reading else { return Ok(0) };
        let database = &mut *self.database.borrow_mut();
        let clause = read(&self.text, *offset, database, Some(syntax))?;
        let Some((term, end)) = clause.filter(|(term, _)| !term.cells[0].is(atom::END_OF_FILE, 0))
        else {
            database.clause_bytes += self.text.len();
            self.reading = None;
            return Ok(0);
        };
        if is_directive(&term) {
            syntax.foresee(&term.cells, &database.symbols);
        }
        self.term_bytes += term.bytes() + size_of::<Flat>();
        self.terms.push_back(term);
        Ok(end - std::mem::replace(offset, end))
    }

    fn take(&mut self, mut term: Flat) {
        let (offset, source) = (term.spans[0].start, self.text.clone());
        let refusal = if is_directive(&term) {
            term.cells.remove(0);
            term.spans.remove(0);
            if term.cells[0].is(atom::INITIALIZATION, 1)
                || term.cells[0].is(atom::INITIALIZATION, 2)
            {
                // Its goal becomes a directive at the end of the text.
                term.cells.truncate(1 + term.cells[1].num_cells());
                term.cells[0] = super::terms::Cell::compound(atom::NECK, 1);
                self.term_bytes += term.bytes() + size_of::<Flat>();
                return self.terms.push_back(term);
            }
            Query::new(&self.database, term, source)
                .map(|query| self.directive = Some((query, offset)))
        } else {
            let database = &mut *self.database.borrow_mut();
            match term.cells[0].is(atom::GRAMMAR, 2) {
                true => grammar::translate_rule(&term, &mut database.symbols)
                    .map_err(|part| (term, Refusal::NotCallable(part.0))),
                false => Ok(term),
            }
            .and_then(|clause| database.add(clause, Role::Program, Some(source), false))
        };
        if let Err((term, refusal)) = refusal {
            let message = refusal.message(&term, &self.text, &self.database.borrow());
            self.warn(offset, &message);
        }
    }

    fn warn(&mut self, offset: u32, message: &str) {
        let offset = offset as usize;
        let (start, line) = if self.line.0 <= offset { self.line } else { (0, 1) };
        let passed = self.text[start..offset].bytes().filter(|&byte| byte == b'\n').count();
        self.line = (offset, line + passed);
        let message = message.strip_prefix("Prolog error: ").unwrap_or(message);
        self.warnings += &format!("Prolog warning at line {}: {message}\n", self.line.1);
    }
}

fn is_directive(term: &Flat) -> bool {
    term.cells[0].is(atom::NECK, 1) || term.cells[0].is(atom::QUESTION, 1)
}

impl Refusal {
    /// Says why a term that was read from `text` is no clause or goal.
    pub fn message(&self, term: &Flat, text: &str, database: &Database) -> String {
        match *self {
            Refusal::Static(functor) => {
                let (name, arity) = (database.symbols.text(functor.name()), functor.arity());
                format!("{name}/{arity} is built in, so this clause is left out")
            }
            Refusal::NotCallable(position) => {
                let span = term.spans[position];
                let written = &text[span.start as usize..span.end as usize];
                let written = &written[..written.floor_char_boundary(160)];
                format!("{written} is not a goal or a clause's head")
            }
        }
    }
}
