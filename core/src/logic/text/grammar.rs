//! Grammar rules. Each part of a rule gets two more arguments: the input before it and after it.

use crate::logic::terms::{Cell, Flat, Span, Symbols, View, atom, children};

/// The position of a part that is neither a list nor a goal.
pub struct NotCallable(pub usize);

struct Translation<'a> {
    source: &'a Flat,
    symbols: &'a mut Symbols,
    result: Flat,
    /// What is still to be written, last first.
    tasks: Vec<Task>,
    /// Where the part that is being translated was written.
    span: Option<Span>,
}

enum Task {
    Part { position: usize, before: Cell, after: Cell },
    Same(Cell, Cell),
}

/// The clause for `Head --> Body`, or for `Head, Pushback --> Body`.
pub fn translate_rule(rule: &Flat, symbols: &mut Symbols) -> Result<Flat, NotCallable> {
    let mut translation = Translation::new(rule, symbols);
    let (mut head, body) = children(&rule.cells, 0);
    let (before, after) = (translation.new_variable(), translation.new_variable());
    let (mut pushback, mut rest) = (None, after);
    if rule.cells[head].is(atom::COMMA, 2) {
        let parts = children(&rule.cells, head);
        (head, pushback, rest) = (parts.0, Some(parts.1), translation.new_variable());
    }
    translation.emit(&[Cell::compound(atom::NECK, 2)]);
    translation.extend(head, before, after)?;
    if let Some(position) = pushback {
        translation.emit(&[Cell::compound(atom::COMMA, 2)]);
        translation.tasks.push(Task::Part { position, before: after, after: rest });
    }
    translation.finish(Task::Part { position: body, before, after: rest })
}

/// The goal for a rule's body. Its input and its rest are the first two variables that it adds.
pub fn translate_body(body: &Flat, symbols: &mut Symbols) -> Result<Flat, NotCallable> {
    let mut translation = Translation::new(body, symbols);
    let (before, after) = (translation.new_variable(), translation.new_variable());
    translation.finish(Task::Part { position: 0, before, after })
}

impl<'a> Translation<'a> {
    fn new(source: &'a Flat, symbols: &'a mut Symbols) -> Translation<'a> {
        let result = Flat { variables: source.variables, ..Flat::default() };
        let span = source.spans.first().copied();
        Translation { source, symbols, result, tasks: Vec::new(), span }
    }

    fn finish(mut self, first: Task) -> Result<Flat, NotCallable> {
        self.tasks.push(first);
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Part { position, before, after } => self.part(position, before, after)?,
                Task::Same(one, other) => self.emit(&[Cell::compound(atom::EQUALS, 2), one, other]),
            }
        }
        self.result.seal();
        Ok(self.result)
    }

    fn new_variable(&mut self) -> Cell {
        let added = self.result.variables - self.source.variables;
        self.result.new_variable(self.symbols.intern(&format!("_S{added}")))
    }

    fn emit(&mut self, cells: &[Cell]) {
        for &cell in cells {
            self.result.push(cell);
            self.result.spans.extend(self.span);
        }
    }

    fn copy(&mut self, start: usize, end: usize) {
        for position in start..end {
            self.result.push(self.source.cells[position]);
            self.result.spans.extend(self.source.spans.get(position).copied());
        }
    }

    fn copy_term(&mut self, position: usize) {
        self.copy(position, position + self.source.cells[position].num_cells());
    }

    fn extend(&mut self, position: usize, before: Cell, after: Cell) -> Result<(), NotCallable> {
        let cell = self.source.cells[position];
        if !cell.is_atom() && !cell.is_compound() {
            return Err(NotCallable(position));
        }
        self.span = self.source.spans.get(position).copied();
        self.emit(&[Cell::compound(cell.name(), cell.arity() + 2)]);
        self.copy(position + 1, position + cell.num_cells());
        self.emit(&[before, after]);
        Ok(())
    }

    fn part(&mut self, position: usize, before: Cell, after: Cell) -> Result<(), NotCallable> {
        let cells = &self.source.cells;
        let [both, equals] = [atom::COMMA, atom::EQUALS].map(|name| Cell::compound(name, 2));
        self.span = self.source.spans.get(position).copied();
        match cells[position].view() {
            View::Variable => {
                self.emit(&[Cell::compound(atom::PHRASE, 3), cells[position], before, after]);
            }
            View::Compound(atom::COMMA | atom::ARROW | atom::SOFT_ARROW, 2) => {
                let ((first, second), between) = (children(cells, position), self.new_variable());
                self.emit(&[cells[position]]);
                self.tasks.push(Task::Part { position: second, before: between, after });
                self.tasks.push(Task::Part { position: first, before, after: between });
            }
            View::Compound(atom::SEMICOLON | atom::BAR, 2) => {
                let (first, second) = children(cells, position);
                self.emit(&[Cell::compound(atom::SEMICOLON, 2)]);
                self.tasks.push(Task::Part { position: second, before, after });
                self.tasks.push(Task::Part { position: first, before, after });
            }
            View::Compound(atom::NOT, 1) => {
                let unused = self.new_variable();
                self.emit(&[both, cells[position]]);
                self.tasks.push(Task::Same(before, after));
                self.tasks.push(Task::Part { position: position + 1, before, after: unused });
            }
            View::Compound(atom::CURLY, 1) | View::Atom(atom::CUT) => {
                self.emit(&[both]);
                self.copy_term(position + cells[position].arity() as usize);
                self.emit(&[equals, before, after]);
            }
            View::Atom(atom::NIL | atom::CURLY) => self.emit(&[equals, before, after]),
            View::String(text) => {
                self.emit(&[equals, before]);
                for character in text.chars() {
                    let character = Cell::atom(self.symbols.character(character));
                    self.emit(&[Cell::LIST, character]);
                }
                self.emit(&[after]);
            }
            View::Compound(atom::DOT, 2) => {
                let mut tail = position;
                while cells[tail].is(atom::DOT, 2) {
                    tail = children(cells, tail).1;
                }
                if cells[tail] == Cell::NIL {
                    self.emit(&[equals, before]);
                    self.copy(position, tail);
                    self.emit(&[after]);
                } else {
                    self.emit(&[Cell::compound(atom::APPEND, 3)]);
                    self.copy_term(position);
                    self.emit(&[after, before]);
                }
            }
            _ => self.extend(position, before, after)?,
        }
        Ok(())
    }
}
