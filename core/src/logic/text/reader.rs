//! The parser: operator precedence, with a stack of its own in place of recursion.
//!
//! An operator is met after its left operand, so cells come out in postfix order. They are turned
//! into prefix order once the term is whole.

use super::tokens::{Kind, Lexer, Token};
use super::{Fixity, Quotes, Syntax, SyntaxError};
use crate::logic::Table;
use crate::logic::terms::{Atom, Cell, Flat, Span, Symbols, atom};

pub struct Reader<'a> {
    lexer: Lexer<'a>,
    symbols: &'a mut Symbols,
    syntax: &'a Syntax,
    /// The next token, and where the one before it ended.
    token: Token,
    passed: u32,
    term: Flat,
    /// From a variable's name to its number.
    variables: Table,
    waiting: Vec<Waiting>,
    place: Place,
}

/// What the term that is being read must fit.
#[derive(Clone, Copy)]
struct Place {
    highest_priority: u16,
    /// Among arguments or items, a comma or a bar is not an operator.
    is_in_series: bool,
}

/// A term that waits for one of its parts.
struct Waiting {
    part: Part,
    start: u32,
    place: Place,
}

#[derive(Clone, Copy)]
enum Part {
    Operand { name: Atom, arity: u32, priority: u16 },
    Argument { name: Atom, count: u32 },
    Item { count: u32 },
    Tail { count: u32 },
    Bracketed,
    Braced,
}

/// A term that has been read.
#[derive(Clone, Copy)]
struct Done {
    start: u32,
    priority: u16,
}

/// `None` means that another part is wanted.
type Step = Result<Option<Done>, SyntaxError>;

const ANYWHERE: Place = Place { highest_priority: 1200, is_in_series: false };
const IN_SERIES: Place = Place { highest_priority: 1200, is_in_series: true };

impl<'a> Reader<'a> {
    pub fn new(
        text: &'a str,
        offset: usize,
        symbols: &'a mut Symbols,
        syntax: &'a Syntax,
    ) -> Result<Reader<'a>, SyntaxError> {
        let mut lexer = Lexer { text, offset };
        let token = lexer.token(symbols)?;
        let (term, variables, waiting) = Default::default();
        let (passed, place) = (offset as u32, ANYWHERE);
        Ok(Reader { lexer, symbols, syntax, token, passed, term, variables, waiting, place })
    }

    /// The next clause and the offset after its full stop, or `None` at the end of the text.
    pub fn clause(mut self) -> Result<Option<(Flat, usize)>, SyntaxError> {
        if self.token.kind == Kind::End {
            return Ok(None);
        }
        self.read()?;
        match self.token.kind {
            Kind::FullStop => Ok(Some((self.term, self.lexer.offset))),
            Kind::End => Err(SyntaxError {
                offset: self.passed as usize,
                problem: "the clause needs a full stop",
            }),
            _ => Err(self.error("expected an operator, a comma or a full stop")),
        }
    }

    /// The one term that the text is, with or without a full stop.
    pub fn whole(mut self) -> Result<Flat, SyntaxError> {
        self.read()?;
        if self.token.kind == Kind::FullStop {
            self.advance()?;
        }
        match self.token.kind {
            Kind::End => Ok(self.term),
            _ => Err(self.error("expected an operator, a comma or the end")),
        }
    }

    /// The number that a text is, with nothing around it but a minus sign.
    pub fn number(text: &str, symbols: &mut Symbols) -> Option<Flat> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        let mut lexer = Lexer { text: digits, offset: 0 };
        if !digits.starts_with(|first: char| first.is_ascii_digit()) {
            return None;
        }
        let (mut term, kind) = (Flat::default(), lexer.token(symbols).ok()?.kind);
        let cell = number_cell(kind, digits.len() < text.len(), &mut term);
        term.cells.push(cell);
        (lexer.offset == digits.len()).then_some(term)
    }

    /// About the most bytes that reading a text as one term can take.
    pub fn bytes_needed(text: &str) -> usize {
        text.len().saturating_mul(64)
    }

    fn read(&mut self) -> Result<(), SyntaxError> {
        let mut last = None;
        loop {
            last = match last {
                None => self.operand()?,
                Some(done) => match self.operator(done) {
                    Some(step) => step?,
                    None => match self.waiting.pop() {
                        Some(waiting) => self.continue_with(waiting)?,
                        None => break,
                    },
                },
            };
        }
        self.put_in_prefix_order();
        Ok(())
    }

    fn error(&self, problem: &'static str) -> SyntaxError {
        SyntaxError { offset: self.token.span.start as usize, problem }
    }

    fn advance(&mut self) -> Result<Kind, SyntaxError> {
        self.passed = self.token.span.end;
        Ok(std::mem::replace(&mut self.token, self.lexer.token(self.symbols)?).kind)
    }

    fn accept(&mut self, mark: char) -> Result<bool, SyntaxError> {
        let is_there = matches!(self.token.kind, Kind::Mark(next) if next == mark);
        Ok(is_there && self.advance().map(|_| true)?)
    }

    fn expect(&mut self, mark: char, problem: &'static str) -> Result<(), SyntaxError> {
        if self.accept(mark)? { Ok(()) } else { Err(self.error(problem)) }
    }

    fn emit(&mut self, cell: Cell, start: u32) -> Step {
        self.term.cells.push(cell);
        self.term.spans.push(Span { start, end: self.passed });
        Ok(Some(Done { start, priority: 0 }))
    }

    fn wait(&mut self, part: Part, start: u32, place: Place) -> Step {
        self.waiting.push(Waiting { part, start, place: self.place });
        self.place = place;
        Ok(None)
    }

    fn operand(&mut self) -> Step {
        let start = self.token.span.start;
        if let Kind::Mark(')' | ']' | '}' | ',' | '|') | Kind::FullStop | Kind::End =
            self.token.kind
        {
            return Err(self.error("expected a term"));
        }
        let cell = match self.advance()? {
            Kind::Name(name) => return self.after_name(name, start),
            Kind::Functor(name) => {
                return self.wait(Part::Argument { name, count: 1 }, start, IN_SERIES);
            }
            Kind::Variable(atom::ANONYMOUS) => self.term.new_variable(atom::ANONYMOUS),
            Kind::Variable(name) => {
                let next = u64::from(self.term.variables);
                let number = *self.variables.entry(name.0.into()).or_insert(next);
                self.term.variables += u32::from(number == next);
                Cell::variable(name, number as u32)
            }
            number @ (Kind::Integer(_) | Kind::Double(_)) => {
                number_cell(number, false, &mut self.term)
            }
            Kind::String(text) => match self.syntax.double_quotes {
                Quotes::Codes => return self.codes(&text, start),
                Quotes::Atom if text.len() <= atom::LONGEST => {
                    Cell::atom(self.symbols.intern(&text))
                }
                _ => self.term.new_string(&text),
            },
            Kind::Codes(text) => return self.codes(&text, start),
            Kind::Mark('[') if self.accept(']')? => Cell::NIL,
            Kind::Mark('{') if self.accept('}')? => Cell::atom(atom::CURLY),
            Kind::Mark('[') => return self.wait(Part::Item { count: 1 }, start, IN_SERIES),
            Kind::Mark('{') => return self.wait(Part::Braced, start, ANYWHERE),
            _ => return self.wait(Part::Bracketed, start, ANYWHERE),
        };
        self.emit(cell, start)
    }

    /// A name is the sign of a number, a prefix operator or an atom, by what follows it.
    fn after_name(&mut self, name: Atom, start: u32) -> Step {
        let is_sign = name == atom::MINUS && self.token.span.start == start + 1;
        let has = |name, fixity| self.syntax.find(name, fixity).is_some();
        let operand_follows = match self.token.kind {
            Kind::Integer(_) | Kind::Double(_) if is_sign => {
                let cell = number_cell(self.advance()?, true, &mut self.term);
                return self.emit(cell, start);
            }
            Kind::Mark(mark) => matches!(mark, '(' | '[' | '{'),
            Kind::FullStop | Kind::End => false,
            Kind::Name(next) => has(next, Fixity::Prefix) || !has(next, Fixity::Infix),
            _ => true,
        };
        match self.syntax.find(name, Fixity::Prefix) {
            Some(operator) if operand_follows => {
                let limit = self.place.highest_priority;
                let priority = operator.priority.min(limit);
                let place = Place { highest_priority: operator.right().min(limit), ..self.place };
                self.wait(Part::Operand { name, arity: 1, priority }, start, place)
            }
            _ => self.emit(Cell::atom(name), start),
        }
    }

    fn codes(&mut self, text: &str, start: u32) -> Step {
        for character in text.chars() {
            self.emit(Cell::integer(character as i64), start)?;
        }
        self.emit(Cell::NIL, start)?;
        self.close_list(text.chars().count() as u32, start)
    }

    fn close_list(&mut self, count: u32, start: u32) -> Step {
        for _ in 0..count {
            self.emit(Cell::LIST, start)?;
        }
        Ok(Some(Done { start, priority: 0 }))
    }

    /// Takes an infix or postfix operator, if one comes next and fits.
    fn operator(&mut self, left: Done) -> Option<Step> {
        let name = match self.token.kind {
            Kind::Name(name) | Kind::Functor(name) if !matches!(name, atom::COMMA | atom::BAR) => {
                name
            }
            Kind::Mark(',') if !self.place.is_in_series => atom::COMMA,
            Kind::Mark('|') if !self.place.is_in_series => atom::BAR,
            _ => return None,
        };
        let [infix, postfix] = [Fixity::Infix, Fixity::Postfix].map(|fixity| {
            self.syntax.find(name, fixity).filter(|operator| {
                operator.priority <= self.place.highest_priority && left.priority <= operator.left()
            })
        });
        let operator = infix.or(postfix)?;
        let Span { end, .. } = self.token.span;
        if let Kind::Functor(_) = self.token.kind {
            // As in `1-(2)`, the bracket belongs to the operand.
            self.token = Token { kind: Kind::Mark('('), span: Span { start: end - 1, end } };
        } else if let Err(error) = self.advance() {
            return Some(Err(error));
        }
        let is_at_end = matches!(
            self.token.kind,
            Kind::Mark(')' | ']' | '}' | ',' | '|') | Kind::FullStop | Kind::End
        );
        Some(match postfix {
            Some(postfix) if infix.is_none() || is_at_end => self
                .emit(Cell::compound(name, 1), left.start)
                .map(|_| Some(Done { start: left.start, priority: postfix.priority })),
            _ => {
                let part = Part::Operand { name, arity: 2, priority: operator.priority };
                let place = Place { highest_priority: operator.right(), ..self.place };
                self.wait(part, left.start, place)
            }
        })
    }

    /// Gives a waiting term the part that has just been read.
    fn continue_with(&mut self, Waiting { part, start, place }: Waiting) -> Step {
        self.place = place;
        match part {
            Part::Operand { name, arity, priority } => {
                self.emit(Cell::compound(name, arity), start)?;
                Ok(Some(Done { start, priority }))
            }
            Part::Argument { name, count } if self.accept(',')? => {
                self.wait(Part::Argument { name, count: count + 1 }, start, IN_SERIES)
            }
            Part::Argument { name, count } => {
                self.expect(')', "expected an operator, a comma or ')'")?;
                self.emit(Cell::compound(name, count), start)
            }
            Part::Item { count } if self.accept(',')? => {
                self.wait(Part::Item { count: count + 1 }, start, IN_SERIES)
            }
            Part::Item { count } if self.accept('|')? => {
                self.wait(Part::Tail { count }, start, IN_SERIES)
            }
            Part::Item { count } => {
                self.expect(']', "expected an operator, a comma, '|' or ']'")?;
                self.emit(Cell::NIL, self.passed - 1)?;
                self.close_list(count, start)
            }
            Part::Tail { count } => {
                self.expect(']', "expected an operator or ']'")?;
                self.close_list(count, start)
            }
            Part::Bracketed => {
                self.expect(')', "expected an operator or ')'")?;
                Ok(Some(Done { start, priority: 0 }))
            }
            Part::Braced => {
                self.expect('}', "expected an operator or '}'")?;
                self.emit(Cell::compound(atom::CURLY, 1), start)
            }
        }
    }

    /// Read backwards, postfix order has each compound just before its arguments. Holding it back
    /// until they have passed gives prefix order, backwards.
    fn put_in_prefix_order(&mut self) {
        let (cells, spans) = (self.term.cells.clone(), self.term.spans.clone());
        let (mut held_back, mut free) = (Vec::new(), cells.len());
        for position in (0..cells.len()).rev() {
            held_back.push((position, cells[position].arity()));
            while let Some((ready, _)) = held_back.pop_if(|(_, awaited)| *awaited == 0) {
                free -= 1;
                (self.term.cells[free], self.term.spans[free]) = (cells[ready], spans[ready]);
                if let Some((_, awaited)) = held_back.last_mut() {
                    *awaited -= 1;
                }
            }
        }
        self.term.seal();
    }
}

fn number_cell(number: Kind, is_negative: bool, owner: &mut Flat) -> Cell {
    match number {
        Kind::Integer(value) => owner.new_integer(if is_negative { -value } else { value }),
        Kind::Double(value) => Cell::double(if is_negative { -value } else { value }),
        _ => unreachable!("the token is a number"),
    }
}
