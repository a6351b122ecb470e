//! From values to terms, for the variables that `solve` is given.

use super::{query_of, settle, utf8};
use crate::logic::PIECE;
use crate::logic::terms::{Cell, Flat, Symbols, atom};
use crate::prelude::in_pieces;
use crate::{Call, Data, Failure, Outcome, Record, Value, View};

// The slots, after the arguments. The members of the stack are the records that are being read.
const GIVEN: usize = 2;
const QUERY: usize = 3;
const STACK: usize = 4;
const RESULT: usize = 5;

#[derive(Default)]
struct Conversion {
    /// The number of the variable whose value is being read.
    variable: usize,
    term: Flat,
    open: Vec<Container>,
}

struct Container {
    is_list: bool,
    taken: usize,
    length: usize,
}

/// Binds the variables, and ends the call with `result`.
pub fn bind<'vm>(call: &mut Call<'vm>, query: Data<'vm>, result: Value<'vm>) -> Outcome<'vm> {
    let stack = call.data("values for Prolog", ())?;
    [query.into(), stack.into(), result].into_iter().try_for_each(|slot: Value| call.push(slot))?;
    let mut conversion = Conversion::default();
    in_pieces(call, move |call| {
        let (work, stack): (Data, Data) =
            (call.argument(QUERY, "query")?, call.argument(STACK, "stack")?);
        let given: Record = call.argument(GIVEN, "given")?;
        let query = &mut *query_of(work).borrow_mut();
        for effort in 0..PIECE {
            if conversion.variable + 1 == work.member_count() {
                settle(call, work, query.bytes(), effort)?;
                return Ok(Some(call.slot(RESULT)));
            }
            let name = work.member(conversion.variable + 1);
            let value = if name.is_nil() { Value::UDF } else { given.get(name) };
            if !value.is_udf() {
                conversion.step(call, stack, value, &mut query.database.borrow_mut().symbols)?;
            }
            if conversion.open.is_empty() {
                let mut term = std::mem::take(&mut conversion.term);
                term.seal();
                if !value.is_udf() {
                    query.give(conversion.variable as u32, term);
                }
                conversion.variable += 1;
            }
        }
        conversion.term.cells.try_reserve(PIECE * 2)?;
        settle(call, work, query.bytes() + conversion.term.bytes(), 0).map(|()| None)
    })
}

impl Conversion {
    /// Takes the next item of the innermost record, or `root` if none is open.
    fn step<'vm>(
        &mut self,
        call: &mut Call<'vm>,
        stack: Data<'vm>,
        root: Value<'vm>,
        symbols: &mut Symbols,
    ) -> Result<(), Failure> {
        let Some(container) = self.open.last_mut() else {
            return self.value(call, stack, root, symbols);
        };
        let is_finished = container.taken == container.length;
        if container.is_list {
            self.term.push(if is_finished { Cell::NIL } else { Cell::LIST });
        }
        if is_finished {
            self.open.pop();
            stack.pop_member();
            return Ok(());
        }
        let record: Record = call.expect(stack.member(stack.member_count() - 1), "record")?;
        container.taken += 1;
        let item = record.item(container.taken - 1);
        self.value(call, stack, item, symbols)
    }

    fn value<'vm>(
        &mut self,
        call: &mut Call<'vm>,
        stack: Data<'vm>,
        value: Value<'vm>,
        symbols: &mut Symbols,
    ) -> Result<(), Failure> {
        let mut intern = |bytes: &[u8]| match bytes.len() {
            0..=atom::LONGEST if !symbols.is_full() => Ok(symbols.intern(utf8(bytes, "given")?)),
            _ => Err(Failure::new("A Sym is too long to be an atom")),
        };
        let cell = match value.view() {
            View::Nil => self.term.new_variable(atom::ANONYMOUS),
            View::Log(log) => Cell::atom(if log { atom::TRUE } else { atom::FALSE }),
            View::Int(int) => Cell::integer(int.into()),
            View::Dec(dec) => Cell::double(dec),
            View::Sym(sym) => Cell::atom(intern(sym.bytes())?),
            View::Str(text) => {
                call.check_room(self.term.blob_bytes + text.bytes().len())?;
                self.term.new_string(utf8(text.bytes(), "given")?)
            }
            View::Rec(record) => {
                let (length, tag) = (record.run().count(), record.get(call.sym("tag")?));
                let name = tag.get::<crate::Sym>().map(|name| intern(name.bytes())).transpose()?;
                if record.count_fields(0..record.capacity()) != length + usize::from(name.is_some())
                {
                    return Err(no_term(value));
                }
                // On the way down a cycle, a record comes again at twice some depth.
                let depth = self.open.len();
                if depth > 0 && stack.member(depth / 2) == value {
                    return Err(Failure::new(
                        "A record that contains itself cannot be a Prolog term",
                    ));
                }
                call.push_member(stack, record)?;
                self.open.push(Container { is_list: name.is_none(), taken: 0, length });
                let Some(name) = name else { return Ok(()) };
                Cell::compound(name, length as u32)
            }
            _ => return Err(no_term(value)),
        };
        self.term.cells.push(cell);
        Ok(())
    }
}

fn no_term(value: Value) -> Failure {
    let advice = "% cannot be a Prolog term. Give a number, a Sym, a Str, an array, \
        or an array with a Sym for its .tag";
    super::super::complaint(advice, &[value])
}
