//! From terms to values. A record is put in its parent before it is filled, so the cells can be
//! taken in order, a piece at a time.

use super::SharedDatabase;
use crate::logic::PIECE;
use crate::logic::machine::number_text;
use crate::logic::terms::{Atom, Cell, Flat, View, atom, children};
use crate::prelude::in_pieces;
use crate::{Call, Data, Failure, Outcome, Record, Value};

// The slots. The members of the stack are the records that are being filled.
const QUERY: usize = 0;
const STACK: usize = 1;

struct Conversion {
    values: Flat,
    database: SharedDatabase,
    /// The next cell.
    position: usize,
    open: Vec<Container>,
    /// The next cell is the rest of a list that does not end in `[]`.
    is_improper: bool,
}

struct Container {
    kind: Kind,
    filled: usize,
    /// The position after its last cell.
    end: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Answer,
    List,
    /// A cell of a list that does not end in `[]`.
    Pair,
    Compound,
}

/// Ends the call with the record of an answer.
pub fn give<'vm>(
    call: &mut Call<'vm>,
    query: Data<'vm>,
    values: Flat,
    database: SharedDatabase,
) -> Outcome<'vm> {
    let names = (1..query.member_count()).map(|number| query.member(number));
    let index = call.index_for(names.filter(|name| !name.is_nil()))?;
    let (answer, stack) = (call.record_on(index, &[])?, call.data("Prolog answer", ())?);
    call.push_member(stack, answer)?;
    call.push(query)?;
    call.push(stack)?;
    let open = vec![Container { kind: Kind::Answer, filled: 0, end: usize::MAX }];
    let mut conversion = Conversion { values, database, position: 1, open, is_improper: false };
    in_pieces(call, move |call| {
        let stack: Data = call.argument(STACK, "stack")?;
        for _ in 0..PIECE {
            if conversion.position == conversion.values.cells.len() {
                return Ok(Some(stack.member(0)));
            }
            conversion.step(call, stack)?;
        }
        Ok(None)
    })
}

impl Conversion {
    fn step<'vm>(&mut self, call: &mut Call<'vm>, stack: Data<'vm>) -> Result<(), Failure> {
        while self.open.pop_if(|container| container.end == self.position).is_some() {
            stack.pop_member();
        }
        let parent: Record = call.expect(stack.member(stack.member_count() - 1), "record")?;
        let innermost = self.open.len() - 1;
        let Container { kind, filled, .. } = self.open[innermost];
        self.open[innermost].filled += 1;
        self.is_improper = kind == Kind::Pair && filled == 1;
        let mut cell = self.values.cells[self.position];
        call.charge(4);
        if kind == Kind::List {
            // Here is the rest of the list: a pair, whose first argument is the item, or the end.
            self.position += 1;
            if !cell.is_compound() {
                for (place, character) in cell.as_string().unwrap_or("").chars().enumerate() {
                    let item = call.sym(character.encode_utf8(&mut [0; 4]))?;
                    call.define_item(parent, filled + place, item.into())?;
                }
                return Ok(());
            }
            cell = self.values.cells[self.position];
        }
        if kind != Kind::Answer {
            let value = self.value(call, stack, cell)?;
            return call.define_item(parent, filled, value);
        }
        let name = call.argument::<Data>(QUERY, "query")?.member(filled + 1);
        if name.is_nil() || cell.is_variable() {
            self.position += cell.num_cells();
            return Ok(());
        }
        let value = self.value(call, stack, cell)?;
        call.define(parent, name, value)
    }

    fn symbol<'vm>(&self, call: &mut Call<'vm>, name: Atom) -> Result<Value<'vm>, Failure> {
        Ok(call.sym(self.database.borrow().symbols.text(name))?.into())
    }

    /// The length of the list that starts at the next cell, if it ends as a list should.
    fn list_length(&self) -> Option<usize> {
        let (cells, mut position, mut length) = (&self.values.cells, self.position, 0);
        while cells[position].is(atom::DOT, 2) && !self.is_improper {
            (position, length) = (children(cells, position).1, length + 1);
        }
        let is_proper = cells[position] == Cell::NIL || cells[position].as_string().is_some();
        is_proper.then_some(length)
    }

    /// The value for the next cell. If it is a record, it is still to be filled.
    fn value<'vm>(
        &mut self,
        call: &mut Call<'vm>,
        stack: Data<'vm>,
        cell: Cell,
    ) -> Result<Value<'vm>, Failure> {
        let end = self.position + cell.num_cells();
        let open = |this: &mut Self, call: &mut Call<'vm>, kind, record: Record<'vm>| {
            this.open.push(Container { kind, filled: 0, end });
            call.push_member(stack, record).map(|()| Value::from(record))
        };
        let value = match cell.view() {
            View::Variable => Value::NIL,
            View::String(text) => call.str(text)?.into(),
            View::Double(value) => Value::dec(value).unwrap_or(Value::NIL),
            View::Integer(value) if let Ok(small) = i32::try_from(value) => small.into(),
            View::Integer(_) | View::Big(_) => call.str(number_text(cell))?.into(),
            _ if let Some(length) = self.list_length() => {
                let array = call.array_for(length)?;
                return open(self, call, Kind::List, array);
            }
            View::Atom(name) => self.symbol(call, name)?,
            View::Compound(name, arity) => {
                let (tag, positions) =
                    (call.sym("tag")?.into(), (0..arity.min(63) as i32).map(Value::from));
                let index = call.index_for([tag].into_iter().chain(positions))?;
                let name = self.symbol(call, name)?;
                let record = call.record_on(index, &[name])?;
                let kind = if cell.is(atom::DOT, 2) { Kind::Pair } else { Kind::Compound };
                open(self, call, kind, record)?
            }
        };
        self.position += 1;
        Ok(value)
    }
}
