//! What concerns the host or the heap: `input`, `sep`, `collect`, `clock`, `rand` and `_break`.

use super::dec;
use crate::{Call, Input, Native, Outcome, Record, Value};

pub static FUNCTIONS: [Native; 5] = [
    Native::new("input", 0, input),
    Native::new("sep", 1, sep).with_shortcut(|value| {
        value.get::<Record>().inspect(|record| record.separate()).map(Value::from)
    }),
    Native::new("collect", 0, collect),
    Native::new("rand", 0, rand),
    Native::new("_break", 1, breakpoint),
];

/// Its state is the latest reading.
pub static CLOCK: [Native; 1] = [Native::new("clock", 0, clock)];

/// The fuel for a question to the host, which may take a system call.
const HOST_CALL: usize = 100;

fn input<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let line = match call.host().read_line() {
        Input::Line(line) => call.str(line)?.into(),
        Input::End => Value::NIL,
        Input::Pending => return call.wait_for_input(input),
    };
    call.charge(HOST_CALL);
    call.give(line)
}

fn sep<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let record: Record = call.argument(0, "rec")?;
    record.separate();
    call.give(record)
}

fn collect<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    call.request_collection();
    call.give_all(&[])
}

fn breakpoint<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    call.argument::<i32>(0, "loc")?;
    call.give_all(&[])
}

fn clock<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let reading = call.host().clock();
    if call.state(0).get().is_some_and(|latest: f64| reading > latest) {
        call.set_state(0, dec(reading));
    }
    call.charge(HOST_CALL);
    call.give(call.state(0))
}

fn rand<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let bits = call.random_bits();
    call.give(dec((bits >> 11) as f64 / (1_u64 << 53) as f64))
}
