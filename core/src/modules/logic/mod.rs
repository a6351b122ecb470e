//! `std:logic`: the Prolog machine of `crate::logic`, as `Dat`s and native functions.
//!
//! A database is a `Dat` of its own. A query's `Dat` has that one as its first member, and is the
//! state of the iterator. Each is weighed after every piece of work.

mod answers;
mod given;

use std::cell::RefCell;
use std::rc::Rc;

use super::text::text_argument;
use super::{exports, optional};
use crate::heap::OutOfMemory;
use crate::logic::machine::Watch;
use crate::logic::text::Reader;
use crate::logic::{Consultation, Database, Progress, Query, new_database};
use crate::{Call, Data, Failure, Native, NativeFn, Outcome, Record, Scope, Stream, Value};

/// The payload of a database's `Dat`.
pub type SharedDatabase = Rc<RefCell<Database>>;

/// A goal takes about as long as so many of Ten's calls.
const FUEL_PER_GOAL: usize = 4;
/// And a port, whose goal and bindings are written out.
const FUEL_PER_PORT: usize = 200;

static FUNCTIONS: [Native; 3] = [
    Native::new("database", 0, database).variadic(),
    Native::new("consult", 2, consult),
    Native::new("solve", 2, solve).variadic(),
];

static ITERATOR: Native = Native::new("Prolog answers", 0, next_answer);

pub fn load<'vm>(scope: &mut Scope<'vm>) -> Result<Record<'vm>, Failure> {
    exports(scope, &FUNCTIONS, &[])
}

fn database<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    call.takes_at_most(1)?;
    let text = if call.slots().is_empty() { "" } else { source(call, 0, "text")? };
    let database: SharedDatabase = Rc::new(RefCell::new(new_database()));
    database.borrow_mut().is_stressed = call.options().stress;
    call.charge(100_000);
    let data = call.data("Prolog database", database)?;
    start_consulting(call, data, text, data.into())
}

fn consult<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (data, text) = (database_argument(call)?, source(call, 1, "text")?);
    start_consulting(call, data, text, Value::UDF)
}

fn database_argument<'vm>(call: &Call<'vm>) -> Result<Data<'vm>, Failure> {
    let data = call.slot(0).get::<Data>().filter(|data| data.payload::<SharedDatabase>().is_some());
    data.ok_or_else(|| call.wrong_type(call.slot(0), b"database", b"a Prolog database"))
}

fn shared(database: Data) -> SharedDatabase {
    database.payload::<SharedDatabase>().expect("it is a database").borrow().clone()
}

fn utf8<'text>(bytes: &'text [u8], name: &str) -> Result<&'text str, Failure> {
    str::from_utf8(bytes)
        .map_err(|_| Failure::joined(&[b"Prolog needs UTF-8, and '", name.as_bytes(), b"' is not"]))
}

fn source<'vm>(call: &mut Call<'vm>, slot: usize, name: &str) -> Result<&'vm str, Failure> {
    let text = text_argument(call, slot, name)?;
    if text.len() > call.options().max_source.min(128 << 20) {
        return Err(Failure::new("The Prolog text is larger than the limit for a source"));
    }
    call.charge(text.len() / 16);
    utf8(text, name)
}

/// The slots become the work, and the result if there is one.
fn start_consulting<'vm>(
    call: &mut Call<'vm>,
    database: Data<'vm>,
    text: &str,
    result: Value<'vm>,
) -> Outcome<'vm> {
    let work =
        call.data("Prolog text being read", Consultation::new(shared(database), text.into()))?;
    call.push_member(work, database)?;
    call.truncate(0);
    call.push(work)?;
    call.push(result)?;
    go_on_consulting(call)
}

fn go_on_consulting<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let work: Data = call.argument(0, "work")?;
    let consultation = &mut *work.payload::<Consultation>().expect("it is the work").borrow_mut();
    let (progress, effort) = consultation.run(room(call, work)?);
    let settled = settle(call, work, consultation.bytes(), effort);
    if !consultation.warnings.is_empty() {
        call.host().write(Stream::Error, std::mem::take(&mut consultation.warnings).as_bytes());
    }
    settled?;
    match failure_of(progress)? {
        Progress::Paused => match &mut consultation.directive {
            Some((query, _)) => {
                watch(call, query);
                pause(call, query, go_on_consulting)
            }
            None => call.pause(go_on_consulting),
        },
        _ if call.slot(1).is_udf() => call.give_all(&[]),
        _ => call.give(call.slot(1)),
    }
}

fn solve<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (data, text) = (database_argument(call)?, source(call, 1, "goal")?);
    let given = optional::<Record>(call, 2, "given")?;
    call.check_room(Reader::bytes_needed(text))?;
    call.charge(100 + text.len() * FUEL_PER_GOAL);
    let database = shared(data);
    let goal = {
        let Database { symbols, syntax, .. } = &mut *database.borrow_mut();
        Reader::new(text, 0, symbols, syntax).and_then(Reader::whole)
    };
    let goal = goal.map_err(|error| Failure::new(error.message(text)))?;
    let mut query = Query::new(&database, goal, text.into()).map_err(|(goal, refusal)| {
        Failure::new(
            "Prolog error: ".to_owned() + &refusal.message(&goal, text, &database.borrow()),
        )
    })?;

    watch(call, &mut query);

    // The further members are the variables' names by number, with `nil` for one without a name.
    let names = query.goal.term.variable_names();
    let work = call.data("Prolog query", query)?;
    call.push_member(work, data)?;
    for name in names {
        let name = name.map(|name| call.sym(database.borrow().symbols.text(name))).transpose()?;
        call.push_member(work, name.map_or(Value::NIL, Value::from))?;
    }
    settle(call, work, Reader::bytes_needed(text), 0)?;
    let iterator = call.closure(&ITERATOR, &[work.into()])?;
    match given {
        Some(_) => given::bind(call, work, iterator.into()),
        None => call.give(iterator),
    }
}

fn query_of(work: Data<'_>) -> &RefCell<Query> {
    work.payload().expect("`solve` made it")
}

fn next_answer<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let work: Data = call.expect(call.state(0), "query")?;
    let query = &mut *query_of(work).borrow_mut();
    let (progress, effort) = query.run(room(call, work)?);
    settle(call, work, query.bytes(), effort)?;
    match failure_of(progress)? {
        Progress::Paused => pause(call, query, next_answer),
        Progress::Answer(values) => answers::give(call, work, values, query.database.clone()),
        _ => call.give(Value::NIL),
    }
}

/// In a run that has steps, makes a new query stop at each of its ports.
fn watch(call: &Call, query: &mut Query) {
    if call.options().steps && query.watch.is_none() {
        let watch: &mut Watch = query.watch.insert(Box::default());
        watch.made_at = call.witness().map_or(0, |witness| witness.step_start());
    }
}

/// Between two pieces of a query's work. If it has come to a port, that is a step.
fn pause<'vm>(call: &mut Call<'vm>, query: &Query, then: NativeFn) -> Outcome<'vm> {
    if query.watch.as_ref().is_none_or(|watch| watch.event.is_none()) {
        return call.pause(then);
    }
    call.charge(FUEL_PER_PORT);
    call.pause_at_port(then)
}

fn failure_of(progress: Progress) -> Result<Progress, Failure> {
    match progress {
        Progress::Error(message) => Err(Failure::new(message)),
        Progress::OutOfMemory => Err(OutOfMemory::Limit.into()),
        other => Ok(other),
    }
}

/// How many bytes some work and its database may take. The rest of the heap may be garbage, so it
/// counts only up to a point. Past the limit, Ten's own collection fails the fiber.
fn room<'vm>(call: &Call<'vm>, work: Data<'vm>) -> Result<usize, Failure> {
    let database: Data = call.expect(work.member(0), "database")?;
    let others = call.heap_bytes().saturating_sub(work.0.weight.get() + database.0.weight.get());
    let limit = call.options().max_heap;
    Ok(limit.saturating_sub(others).max(limit / 2) / 8 * 7)
}

/// After a piece of work: hands over its output, and charges for its time and its memory.
fn settle<'vm>(
    call: &mut Call<'vm>,
    work: Data<'vm>,
    bytes: usize,
    effort: usize,
) -> Result<(), Failure> {
    let data: Data = call.expect(work.member(0), "database")?;
    let database = shared(data);
    let output = std::mem::take(&mut database.borrow_mut().output);
    if !output.is_empty() {
        call.host().write(Stream::Output, output.as_bytes());
    }
    call.charge(effort * FUEL_PER_GOAL);
    call.weigh(work, bytes)?;
    call.weigh(data, database.borrow().bytes())
}
