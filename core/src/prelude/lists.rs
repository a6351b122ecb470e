//! Lists: `cons`, `list`, `explode` and `items`. All their cells share one index.

use super::consumers::{fetch, single_item};
use super::sources::iterator;
use crate::compile::Role;
use crate::{Call, Closure, Failure, Index, Native, Outcome, Record, Scope, Value};

pub static FUNCTIONS: [Native; 4] = [
    Native::new("cons", 2, cons).with_role(Role::Constructor(2)),
    Native::new("list", 0, list).variadic(),
    Native::new("explode", 1, explode),
    Native::new("items", 1, items),
];

static ITEMS: Native = Native::new("items", 0, next_item);

// The state of these functions, and of the iterator, which alone has the last.
const INDEX: usize = 0;
const CAR_KEY: usize = 1;
const CDR_KEY: usize = 2;
const REST_OF_LIST: usize = 3;

pub fn state<'vm>(scope: &mut Scope<'vm>) -> Result<[Value<'vm>; 3], Failure> {
    let [car, cdr] = [scope.sym("car")?.into(), scope.sym("cdr")?.into()];
    Ok([scope.index(&[car, cdr])?.into(), car, cdr])
}

/// A cell that has yet to be marked as by `sep`.
#[inline]
fn new_cell<'vm>(
    call: &mut Call<'vm>,
    car: Value<'vm>,
    cdr: Value<'vm>,
) -> Result<Record<'vm>, Failure> {
    let index: Index = call.expect(call.state(INDEX), "index")?;
    call.record_on(index, &[car, cdr])
}

fn cons<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let cell = new_cell(call, call.slot(0), call.slot(1))?;
    cell.separate();
    call.give(cell)
}

fn list<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let mut first = None;
    for number in (0..call.slots().len()).rev() {
        let cell = new_cell(call, call.slot(number), first.unwrap_or(Value::NIL))?;
        cell.separate();
        call.charge(2);
        first = Some(cell.into());
    }
    call.give(first)
}

// The slots of `explode`, after the iterator.
const FIRST_CELL: usize = 1;
const LAST_CELL: usize = 2;

fn explode<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    call.argument::<Closure>(0, "iter")?;
    call.push(Value::NIL)?;
    call.push(Value::NIL)?;
    fetch(call, append)
}

fn append<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let cell = single_item(call)?.map(|item| new_cell(call, item, Value::NIL)).transpose()?;
    let rest = cell.map_or(Value::NIL, Value::from);
    if let Some(last) = call.slot(LAST_CELL).get::<Record>() {
        // The mark comes second, or this definition would move the cell off the shared index.
        let key = call.state(CDR_KEY);
        call.define(last, key, rest)?;
        last.separate();
    } else {
        call.set_slot(FIRST_CELL, rest);
    }
    call.set_slot(LAST_CELL, rest);
    if cell.is_some() { fetch(call, append) } else { call.give(call.slot(FIRST_CELL)) }
}

fn items<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let list = call.slot(0);
    if !list.is_nil() {
        call.argument::<Record>(0, "list")?;
    }
    iterator(call, &ITEMS, &[call.state(INDEX), call.state(CAR_KEY), call.state(CDR_KEY), list])
}

fn next_item<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let Some(cell) = call.state(REST_OF_LIST).get::<Record>() else { return call.give(Value::NIL) };
    let (car, cdr) = if call.state(INDEX) == cell.index().into() {
        (cell.in_slot(0), cell.in_slot(1))
    } else {
        (cell.get(call.state(CAR_KEY)), cell.get(call.state(CDR_KEY)))
    };
    if !cdr.is_nil() && cdr.get::<Record>().is_none() {
        return Err(Failure::new("Iteration over malformed list"));
    }
    call.set_state(REST_OF_LIST, cdr);
    call.give(car)
}
