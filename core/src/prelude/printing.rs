//! Putting plain forms together: `show`, `warn`, `cat` and `join`, and the means for the others.
//!
//! A short text is made at once, in a buffer that is used again. Anything else becomes a [`Job`]
//! in the heap, which counts against the limit and pauses after each piece.

use std::cell::{Cell, RefCell};

use super::consumers::{fetch, single_item};
use super::copying::give_joined;
use super::pieces::PIECE;
use super::text_of;
use crate::{
    Call, Closure, Data, Failure, Form, Native, Outcome, Printer, Record, Str, Stream, Value,
};

pub static FUNCTIONS: [Native; 4] = [
    Native::new("show", 0, |call| print(call, 0, Purpose::Write(Stream::Output))).variadic(),
    Native::new("warn", 0, |call| print(call, 0, Purpose::Write(Stream::Error))).variadic(),
    Native::new("cat", 0, |call| print(call, 0, Purpose::Str)).variadic(),
    Native::new("join", 2, join),
];

/// What becomes of a text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Str,
    Sym,
    Failure,
    Write(Stream),
    /// It is kept, and `join` goes on with its next item.
    Join,
}

/// A text in the making. Its `Dat` is the call's last slot, and has one member: the printer of the
/// value that is under way, or `udf`.
struct Job {
    text: Vec<u8>,
    next_slot: usize,
    purpose: Purpose,
}

thread_local! {
    static BUFFER: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

/// Ends the call by putting the plain forms of the slots from `first` on to their purpose.
pub fn print<'vm>(call: &mut Call<'vm>, first: usize, purpose: Purpose) -> Outcome<'vm> {
    let (mut text, mut next_slot) = (BUFFER.take(), first);
    while next_slot < call.slots().len() {
        let value = call.slot(next_slot);
        if text.len() > PIECE || !is_short(value) {
            return print_long(call, Job { text, next_slot, purpose });
        }
        call.write(value, Form::Plain, &mut text)?;
        next_slot += 1;
    }
    call.charge(next_slot + text.len() / 4);
    let outcome = finish(call, &mut text, purpose);
    text.clear();
    BUFFER.set(text);
    outcome
}

#[cold]
fn print_long<'vm>(call: &mut Call<'vm>, job: Job) -> Outcome<'vm> {
    let rest = &call.slots()[job.next_slot..];
    // Texts can go straight into a Str, with no copy in between.
    let are_texts = rest.len() <= MOST_WAITING && rest.iter().all(|&slot| text_of(slot).is_some());
    if are_texts && job.purpose == Purpose::Str {
        return give_joined(call, job.text, job.next_slot);
    }
    let job = new_job(call, job)?;
    start(call, job)
}

#[inline]
fn is_short(value: Value) -> bool {
    text_of(value).map_or_else(|| value.get::<Record>().is_none(), |text| text.len() <= PIECE)
}

fn new_job<'vm>(call: &mut Call<'vm>, job: Job) -> Result<Data<'vm>, Failure> {
    let data = call.data("text in progress", job)?;
    call.push_member(data, Value::UDF)?;
    Ok(data)
}

fn job_of(data: Data<'_>) -> &RefCell<Job> {
    data.payload().expect("only `new_job` fills this slot")
}

fn start<'vm>(call: &mut Call<'vm>, job: Data<'vm>) -> Outcome<'vm> {
    call.push(job)?;
    print_piece(call)
}

fn print_piece<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let last = call.slots().len() - 1;
    let data: Data = call.argument(last, "job")?;
    let Job { text, next_slot, purpose } = &mut *job_of(data).borrow_mut();
    let start = text.len();
    while text.len() < start + PIECE {
        if let Some(printer) = Printer::from_value(data.member(0)) {
            if let Some([writer, instance]) = printer.wanted_writer() {
                // The writer may show something of its own, which comes after what is made so far.
                hand_over(call, text, *purpose, 1);
                call.weigh(data, text.len())?;
                return call.invoke(writer, &[instance], after_writer);
            }
            if call.print_more(printer, text)? {
                data.set_member(0, Value::UDF);
            }
            break;
        } else if *next_slot < last {
            let value = call.slot(*next_slot);
            *next_slot += 1;
            call.charge(4);
            if is_short(value) {
                call.write(value, Form::Plain, text)?;
            } else {
                let printer = call.printer(value, Form::Plain)?;
                printer.use_writers();
                data.set_member(0, printer);
            }
        } else if *purpose == Purpose::Join {
            call.charge((text.len() - start) / 4);
            call.weigh(data, text.len())?;
            return next_item(call);
        } else {
            call.weigh(data, 0)?;
            let mut text = std::mem::take(text);
            return match *purpose {
                Purpose::Str => give_joined(call, text, last + 1),
                purpose => finish(call, &mut text, purpose),
            };
        }
    }
    call.charge((text.len() - start) / 4);
    hand_over(call, text, *purpose, PIECE);
    call.weigh(data, text.len())?;
    call.pause(print_piece)
}

/// Gives the host a text that is meant for it, once that has at least `least` bytes.
fn hand_over(call: &mut Call, text: &mut Vec<u8>, purpose: Purpose, least: usize) {
    if let Purpose::Write(stream) = purpose
        && text.len() >= least
    {
        call.host().write(stream, text);
        text.clear();
    }
}

fn after_writer<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let written = call.returned_one().filter(|written| !written.is_udf());
    let written = written.ok_or_else(|| Failure::new("Writer must return one value to show"))?;
    let job: Data = call.argument(call.slots().len() - 1, "job")?;
    Printer::from_value(job.member(0)).expect("the printer waits for this").supply(written);
    print_piece(call)
}

#[inline]
fn finish<'vm>(call: &mut Call<'vm>, text: &mut Vec<u8>, purpose: Purpose) -> Outcome<'vm> {
    let result: Value = match purpose {
        Purpose::Str | Purpose::Join => call.str(text)?.into(),
        Purpose::Sym => call.sym(text)?.into(),
        Purpose::Failure => return Err(Failure::new(std::mem::take(text))),
        Purpose::Write(stream) => {
            if !text.is_empty() {
                call.host().write(stream, text);
            }
            call.charge(20);
            return call.give_all(&[]);
        }
    };
    call.give(result)
}

// The slots of `join`, after the iterator. Only a record's text can change, so other items wait in
// the slots, with the separators between them, and a short `join` is no more than a `cat`.
const SEPARATOR: usize = 1;
/// The text of the items that no longer wait; `udf` until there are any.
const JOB: usize = 2;
const WAITING: usize = 3;
const MOST_WAITING: usize = 128;

fn join<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    call.argument::<Closure>(0, "iter")?;
    call.argument::<Str>(SEPARATOR, "sep")?;
    call.push(Value::UDF)?;
    fetch(call, join_item)
}

fn join_item<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let job = call.slot(JOB).get::<Data>();
    let Some(item) = single_item(call)? else {
        let Some(job) = job else { return print(call, WAITING, Purpose::Str) };
        return print_waiting(call, job, Purpose::Str);
    };
    if job.is_some() || call.slots().len() > WAITING {
        call.push(call.slot(SEPARATOR))?;
    }
    call.push(item)?;
    if is_short(item) && call.slots().len() < WAITING + MOST_WAITING {
        return fetch(call, join_item);
    }
    let empty = Job { text: Vec::new(), next_slot: WAITING, purpose: Purpose::Join };
    let job = job.map_or_else(|| new_job(call, empty), Ok)?;
    call.set_slot(JOB, job);
    print_waiting(call, job, Purpose::Join)
}

fn print_waiting<'vm>(call: &mut Call<'vm>, data: Data<'vm>, purpose: Purpose) -> Outcome<'vm> {
    let mut job = job_of(data).borrow_mut();
    (job.next_slot, job.purpose) = (WAITING, purpose);
    drop(job);
    start(call, data)
}

fn next_item<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    call.truncate(WAITING);
    fetch(call, join_item)
}
