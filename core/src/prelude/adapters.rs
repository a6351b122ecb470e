//! Adapters and pipelines: `skip`, `limit`, `pump`, `rpump`, `pipe` and `rpipe`.

use super::consumers::{fetch, single_value};
use super::sources::{iterator, reserve};
use super::{Values, count, int};
use crate::{Call, Closure, Failure, Native, Outcome, Record, Value};

pub static FUNCTIONS: [Native; 6] = [
    Native::new("skip", 2, skip),
    Native::new("limit", 2, limit),
    Native::new("pump", 1, pump).variadic(),
    Native::new("rpump", 2, rpump),
    Native::new("pipe", 1, |call| Pipeline::<false, false>::send(call, call.slot(0), 0)).variadic(),
    Native::new("rpipe", 2, rpipe),
];

static LIMIT: Native = Native::new("limit", 0, next_within_limit);
static PUMP: Native = Native::new("pump", 0, Pipeline::<true, false>::next);
static RPUMP: Native = Native::new("pump", 0, Pipeline::<true, true>::next);

fn skip<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    call.argument::<Closure>(0, "iter")?;
    match call.argument::<i32>(1, "num")? {
        ..0 => Err(Failure::new("Negative iteration skip")),
        0 => call.give(call.slot(0)),
        remaining => {
            call.set_slot(1, remaining - 1);
            fetch(call, skip)
        }
    }
}

fn limit<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (source, most): (Closure, i32) = (call.argument(0, "iter")?, call.argument(1, "lim")?);
    if most < 0 {
        return Err(Failure::new("Negative iteration limit"));
    }
    iterator(call, &LIMIT, &[source.into(), most.into()])
}

fn next_within_limit<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let Some(remaining) = count(call.state(1)).checked_sub(1) else { return call.give(Value::NIL) };
    call.set_state(1, int(remaining));
    call.invoke(call.state(0), &[], |call| call.give_returned())
}

fn pump<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    call.argument::<Closure>(0, "iter")?;
    let mut state = Values::new();
    reserve(&mut state, call.slots().len())?;
    state.extend_from_slice(call.slots());
    iterator(call, &PUMP, &state)
}

fn rpump<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (source, stages): (Closure, Record) =
        (call.argument(0, "iter")?, call.argument(1, "pipeline")?);
    iterator(call, &RPUMP, &[source.into(), stages.into()])
}

fn rpipe<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    call.argument::<Record>(1, "pipeline")?;
    Pipeline::<false, true>::send(call, call.slot(0), 0)
}

/// The four kinds of pipeline. The stages, or the record of them, come after the first value: of
/// a pipe's slots, or of a pump's state. A pump's first is its source, and `nil` once it is done.
struct Pipeline<const IS_PUMP: bool, const IN_RECORD: bool>;

// The slots of a pipeline at work.
const STAGE_NUMBER: usize = 0;
const SOURCE: usize = 1;

impl<const IS_PUMP: bool, const IN_RECORD: bool> Pipeline<IS_PUMP, IN_RECORD> {
    /// `udf` past the last.
    fn stage<'vm>(call: &Call<'vm>, number: usize) -> Value<'vm> {
        let held = |position| if IS_PUMP { call.state(position) } else { call.slot(position) };
        if IN_RECORD {
            held(1).get::<Record>().map_or(Value::UDF, |stages| stages.get(int(number)))
        } else {
            held(1 + number)
        }
    }

    /// Sends `value` through the stages from `number` on.
    fn send<'vm>(call: &mut Call<'vm>, value: Value<'vm>, number: usize) -> Outcome<'vm> {
        let stage = Self::stage(call, number);
        if value.is_udf() || stage.is_udf() {
            return Self::deliver(call, value);
        }
        if stage.get::<Closure>().is_none() {
            return Err(Failure::new(format!("Value {number} in pipeline is not a closure")));
        }
        call.set_slot(STAGE_NUMBER, int(number));
        call.invoke(stage, &[value], |call| {
            let number = count(call.slot(STAGE_NUMBER));
            match call.returned_one() {
                Some(result) => Self::send(call, result, number + 1),
                None => Err(Failure::new(format!("Closure {number} in pipeline returned tuple"))),
            }
        })
    }

    fn deliver<'vm>(call: &mut Call<'vm>, value: Value<'vm>) -> Outcome<'vm> {
        if IS_PUMP && value.is_udf() {
            return Self::draw(call);
        }
        if IS_PUMP && value.is_nil() {
            call.set_state(0, Value::NIL);
        }
        call.give(value)
    }

    /// One call of a pump.
    fn next<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
        let source = call.state(0);
        if source.is_nil() {
            return call.give(Value::NIL);
        }
        call.push(int(0))?;
        // A stage may call this same pump to its end, so the call needs its own copy.
        call.push(source)?;
        Self::draw(call)
    }

    fn draw<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
        call.invoke(call.slot(SOURCE), &[], |call| match single_value(call)? {
            Value::NIL => Self::deliver(call, Value::NIL),
            item => Self::send(call, item, 0),
        })
    }
}
