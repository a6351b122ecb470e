//! What a program can change about how it is read: the operators, and what double quotes mean.

use crate::logic::terms::{Atom, Cell, Symbols, atom};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

#[derive(Clone, Copy)]
pub struct Operator {
    pub name: Atom,
    pub priority: u16,
    /// Such as `xfy`. A `y` is an operand that may have the operator's own priority.
    pub pattern: &'static str,
}

#[derive(Clone, Copy)]
pub enum Quotes {
    Chars,
    Codes,
    Atom,
}

#[derive(Clone)]
pub struct Syntax {
    /// In order of name and then of fixity.
    pub operators: Vec<Operator>,
    pub double_quotes: Quotes,
}

const STANDARD: [(u16, &str, &str); 17] = [
    (1200, "xfx", ":- -->"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous initialization multifile public table meta_predicate"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", "\\+"),
    (800, "xfx", ":="),
    (700, "xfx", "= \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >= =@= \\=@="),
    (600, "xfy", ":"),
    (500, "yfx", "+ - /\\ \\/"),
    (400, "yfx", "* / // mod rem div xor << >>"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
    (1, "fx", "$"),
];

impl Operator {
    fn fixity(self) -> Fixity {
        match self.pattern.as_bytes() {
            [_, _, _] => Fixity::Infix,
            [b'f', _] => Fixity::Prefix,
            _ => Fixity::Postfix,
        }
    }

    /// The highest priority of its left operand.
    pub fn left(self) -> u16 {
        self.priority - u16::from(self.pattern.starts_with('x'))
    }

    pub fn right(self) -> u16 {
        self.priority - u16::from(self.pattern.ends_with('x'))
    }

    /// The pattern of this name, if there is one.
    pub fn pattern(name: &str) -> Option<&'static str> {
        ["xfx", "xfy", "yfx", "fy", "fx", "xf", "yf"].into_iter().find(|&pattern| pattern == name)
    }

    /// Is this a name whose syntax no program may change?
    pub fn is_reserved(name: Atom) -> bool {
        matches!(name, atom::COMMA | atom::BAR | atom::NIL | atom::CURLY)
    }
}

impl Syntax {
    pub fn new(symbols: &mut Symbols) -> Syntax {
        let mut syntax = Syntax { operators: Vec::new(), double_quotes: Quotes::Chars };
        for (priority, pattern, names) in STANDARD {
            for name in names.split(' ') {
                syntax.declare(Operator { name: symbols.intern(name), priority, pattern });
            }
        }
        syntax
    }

    fn search(&self, name: Atom, fixity: Fixity) -> Result<usize, usize> {
        let rank = |operator: &Operator| (operator.name.0, operator.fixity() as u8);
        self.operators.binary_search_by_key(&(name.0, fixity as u8), rank)
    }

    pub fn find(&self, name: Atom, fixity: Fixity) -> Option<Operator> {
        Some(self.operators[self.search(name, fixity).ok()?])
    }

    pub fn is_operator(&self, name: Atom) -> bool {
        [Fixity::Prefix, Fixity::Infix, Fixity::Postfix]
            .into_iter()
            .any(|fixity| self.search(name, fixity).is_ok())
    }

    /// A priority of 0 removes the operator.
    pub fn declare(&mut self, operator: Operator) {
        let found = self.search(operator.name, operator.fixity());
        let place = found.unwrap_or_else(|place| place);
        if found.is_ok() {
            self.operators.remove(place);
        }
        if operator.priority > 0 {
            self.operators.insert(place, operator);
        }
    }

    /// Tells whether there is such a meaning.
    pub fn set_double_quotes(&mut self, meaning: &str) -> bool {
        self.double_quotes = match meaning {
            "chars" | "string" => Quotes::Chars,
            "codes" => Quotes::Codes,
            "atom" => Quotes::Atom,
            _ => return false,
        };
        true
    }

    /// Does to the syntax what a directive with these cells will do when it runs, so that a whole
    /// text can be read before any of it has an effect.
    pub fn foresee(&mut self, cells: &[Cell], symbols: &Symbols) {
        let text = |cell: Cell| if cell.is_atom() { symbols.text(cell.name()) } else { "" };
        for position in 0..cells.len() {
            match cells[position..][..cells[position].num_cells()] {
                [goal, flag, meaning] if goal.is(atom::SET_FLAG, 2) => {
                    _ = text(flag) == "double_quotes" && self.set_double_quotes(text(meaning));
                }
                [goal, priority, pattern, ref names @ ..] if goal.is(atom::OP, 3) => {
                    if let Some(priority @ 0..=1200) = priority.as_integer()
                        && let Some(pattern) = Operator::pattern(text(pattern))
                    {
                        let atoms = names.iter().filter(|cell| cell.is_atom());
                        for name in atoms.map(|cell| cell.name()) {
                            if !Operator::is_reserved(name) {
                                self.declare(Operator { name, priority: priority as u16, pattern });
                            }
                        }
                    }
                }
                _ => {}
            }
        }
    }
}
