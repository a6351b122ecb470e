//! `std:inspect`: where a record lives.

use crate::{Call, Failure, Index, Native, Outcome, Record, Scope, Value};

/// Their state is the index of the records that `heap` returns.
static FUNCTIONS: [Native; 6] = [
    Native::new("index", 1, |call| call.give(record(call)?.index())),
    Native::new("slot", 2, |call| call.give(record(call)?.index().slot(call.slot(1)).map(int))),
    Native::new("refs", 2, refs),
    Native::new("capacity", 1, |call| call.give(int(record(call)?.capacity()))),
    Native::new("size", 1, |call| call.give(int(call.slot(0).size()))),
    Native::new("heap", 0, heap),
];

pub fn load<'vm>(scope: &mut Scope<'vm>) -> Result<Record<'vm>, Failure> {
    let keys = [scope.sym("bytes")?.into(), scope.sym("objects")?.into()];
    let totals = scope.index(&keys)?;
    super::exports(scope, &FUNCTIONS, &[totals.into()])
}

fn record<'vm>(call: &Call<'vm>) -> Result<Record<'vm>, Failure> {
    call.argument(0, "rec")
}

/// The figure, or the largest Int if it is larger.
fn int<'vm>(figure: impl TryInto<i32>) -> Value<'vm> {
    figure.try_into().unwrap_or(i32::MAX).into()
}

fn refs<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (index, key) = (record(call)?.index(), call.slot(1));
    let records = call.refs(index, key);
    call.give(int(records))
}

fn heap<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let index: Index = call.expect(call.state(0), "index")?;
    let figures = [int(call.heap_bytes()), int(call.heap_objects())];
    let totals = call.record_on(index, &figures)?;
    call.give(totals)
}
