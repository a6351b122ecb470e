//! Fibers: `fiber`, `cont`, `yield`, `state`, `errval` and `trace`.

use super::{in_pieces, int};
use crate::{Call, Failure, Fiber, Index, Native, Outcome, Record, Value};

pub static FUNCTIONS: [Native; 5] = [
    Native::new("fiber", 1, fiber).variadic(),
    Native::new("cont", 2, cont),
    Native::new("yield", 0, |call| call.yield_slots()).variadic(),
    Native::new("state", 1, state),
    Native::new("errval", 1, |call| call.give(call.argument::<Fiber>(0, "fib")?.error())),
];

/// Its state is the index of all the entries, once it has made one.
pub static TRACE: Native = Native::new("trace", 1, trace);

const ENTRIES_AT_A_TIME: usize = 1000;

fn fiber<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let entry = call.argument(0, "cls")?;
    let tag = match call.slot(1) {
        Value::UDF => None,
        given => Some(given.get().ok_or_else(|| Failure::new("Fiber tag has non-Sym type"))?),
    };
    let fiber = call.fiber(entry, tag)?;
    call.charge(20);
    call.give(fiber)
}

fn cont<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (fiber, arguments): (Fiber, Record) = (call.argument(0, "fib")?, call.argument(1, "args")?);
    call.continue_fiber(fiber, arguments.run())
}

fn state<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let fiber: Fiber = call.argument(0, "fib")?;
    let name = call.sym(fiber.state().name())?;
    call.give(name)
}

fn entry_index<'vm>(call: &mut Call<'vm>) -> Result<Index<'vm>, Failure> {
    if let Some(index) = call.state(0).get() {
        return Ok(index);
    }
    let keys = [call.sym("unit")?.into(), call.sym("file")?.into(), call.sym("line")?.into()];
    let index = call.index(&keys)?;
    call.set_state(0, index);
    Ok(index)
}

fn trace<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    if call.argument::<Fiber>(0, "fib")?.trace_line(0).is_none() {
        return call.give(Value::UDF);
    }
    let entries = call.record()?;
    call.push(entries)?;
    // One line of the trace stands for a row of calls at one place, and each of them gets an entry.
    let (mut lines_done, mut repeats_done, mut entries_done) = (0, 0, 0);
    in_pieces(call, move |call| {
        let (fiber, entries): (Fiber, Record) =
            (call.argument(0, "fib")?, call.argument(1, "entries")?);
        let index = entry_index(call)?;
        for _ in 0..ENTRIES_AT_A_TIME {
            let Some(line) = fiber.trace_line(lines_done) else { return Ok(Some(entries.into())) };
            let unit = if line.is_compiler { Some(call.sym("compiler")?) } else { fiber.tag() };
            let fields = [unit.into(), call.sym(&*line.file)?.into(), int(line.line as usize)];
            let entry = call.record_on(index, &fields)?;
            call.define(entries, int(entries_done), entry)?;
            call.charge(10);
            entries_done += 1;
            repeats_done += 1;
            if repeats_done == line.repeats {
                (lines_done, repeats_done) = (lines_done + 1, 0);
            }
        }
        Ok(None)
    })
}
