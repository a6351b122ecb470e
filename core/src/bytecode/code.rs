//! A compiled function, and the tables that lead from its instructions back to the source.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use super::{Slot, Span};

/// A text to compile, with the name that errors and traces give it.
#[derive(Debug)]
pub struct Source {
    pub name: Rc<str>,
    pub text: Box<[u8]>,
    /// Where the line feeds are, once a line has been asked for.
    line_feeds: OnceCell<Box<[u32]>>,
}

impl Source {
    pub fn new(name: &str, text: &[u8]) -> Source {
        Source { name: name.into(), text: text.into(), line_feeds: OnceCell::new() }
    }

    /// Is it one of the `std:` modules that are written in Ten? A user has no such file to look at.
    pub(crate) fn is_built_in(&self) -> bool {
        self.name.starts_with("std:")
    }

    /// The line that holds `offset`, from 1.
    pub fn line(&self, offset: u32) -> u32 {
        let find = || memchr::memchr_iter(b'\n', &self.text).map(|at| at as u32).collect();
        self.line_feeds.get_or_init(find).partition_point(|&feed| feed < offset) as u32 + 1
    }
}

/// A stretch of some source.
#[derive(Clone, Debug)]
pub struct Site {
    pub source: Rc<Source>,
    pub span: Span,
}

#[derive(Debug)]
pub struct Code {
    /// What argument errors call the function.
    pub name: Rc<str>,
    /// The closure expression, or the whole text.
    pub site: Site,
    /// Is this the top level of its source?
    pub is_unit: bool,
    /// The number of parameters, not counting a rest parameter.
    pub arity: u16,
    /// The rest parameter, if there is one.
    pub rest: Option<Span>,
    /// The greatest height of the stack.
    pub frame_size: u32,
    pub units: Vec<u16>,
    pub constants: Vec<Constant>,
    /// Where a new closure finds each thing that it captures.
    pub captures: Vec<Capture>,
    /// One for each instruction, in order.
    pub places: Vec<Place>,
    pub locals: Vec<Local>,
    /// Each comes after those that it contains.
    pub inlined: Vec<Inlined>,
}

/// What a literal operand stands for. Spans are those of names and quoted texts in the source.
#[derive(Clone, Debug)]
pub enum Constant {
    Udf,
    Nil,
    Log(bool),
    Int(i32),
    Dec(f64),
    Sym(Span),
    Str(Span),
    /// The index of the constructor at `span`, with the keys that it pins.
    Index {
        span: Span,
        keys: Vec<Constant>,
    },
    Function(Rc<Code>),
    /// The value that a global has as the unit is compiled.
    Global(Span),
    /// The cell through which the unit reads and sets a global.
    GlobalCell(Span),
}

/// Where a variable is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Slot(Slot),
    /// Among the running closure's captures.
    Capture(u32),
    /// In a list, when a function has too many variables for its frame.
    Item {
        list: Slot,
        item: u32,
    },
    /// In the globals, under the variable's name.
    Global,
}

#[derive(Clone, Copy, Debug)]
pub struct Capture {
    pub name: Span,
    /// As the function that makes the closure sees it.
    pub from: Storage,
}

#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub position: u32,
    pub span: Span,
    /// The number of slots that hold living values as the instruction starts.
    pub height: u16,
}

/// A variable of the function's own. Its storage holds either the value or a cell.
#[derive(Clone, Debug)]
pub struct Local {
    pub name: Span,
    pub storage: Storage,
    /// The positions at which it exists.
    pub range: Range<u32>,
    /// Does it belong to the function's outermost scope?
    pub is_outermost: bool,
}

/// The body of a closure that was written into a loop. Traces still show it as a call.
#[derive(Clone, Debug)]
pub struct Inlined {
    pub range: Range<u32>,
    /// The call of `each` or `fold`.
    pub call: Span,
}

impl Code {
    /// The names of the parameters, bar a rest parameter. They are the first of the locals.
    pub(crate) fn parameter_names(&self) -> impl Iterator<Item = &[u8]> {
        self.locals.iter().take(self.arity.into()).map(|local| self.text(local.name))
    }

    /// The source of `span`.
    pub fn text(&self, span: Span) -> &[u8] {
        &self.site.source.text[span.range()]
    }

    /// The place of the instruction that `position` is in.
    pub fn place(&self, position: u32) -> Place {
        self.places[self.places.partition_point(|place| place.position <= position) - 1]
    }

    /// Roughly the memory that the code keeps alive, its own share of the source included.
    pub fn bytes(&self) -> usize {
        size_of::<Code>()
            + size_of_val(&self.units[..])
            + size_of_val(&self.constants[..])
            + size_of_val(&self.captures[..])
            + size_of_val(&self.places[..])
            + size_of_val(&self.locals[..])
            + if self.is_unit { self.site.source.text.len() } else { 0 }
    }
}
