//! Constructors, and the chain of protocols.
//!
//! Values are gathered from the youngest type to the oldest: each level's protocol supplies that
//! level's own fields, and the arguments for the level above. Every closure here keeps
//!
//! ```text
//!   [ the type to make | the level that it serves | arguments | the values of the levels below... ]
//! ```
//!
//! where `arguments` is `nil`, or the ones that the level above is waiting to be called with.

use super::{complaint, name};
use crate::heap::{AnyRecord, ChangeError, Descriptor, List};
use crate::vm::refusal;
use crate::{Call, Failure, Native, Outcome, Value};

const TARGET: usize = 0;
const LEVEL: usize = 1;
const ARGUMENTS: usize = 2;
const GATHERED: usize = 3;

/// Takes a value for every field of its level, the inherited ones too, and makes the instance.
static FILL: Native = Native::new("constructor", 0, fill).variadic();
/// What a child's protocol is given: takes the parent's arguments, and returns `OWN_FIELDS`.
static PARENT_ARGUMENTS: Native = Native::new("parent", 0, parent_arguments).variadic();
/// Takes the values of its level's own fields, and goes on to the parent.
static OWN_FIELDS: Native = Native::new("constructor", 0, own_fields).variadic();
/// For a level with no protocol below one that has: takes that one's arguments, and then fields.
static SPLIT: Native = Native::new("constructor", 0, split).variadic();

pub fn constructor<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let target: Descriptor = call.argument(0, "desc")?;
    if target.table().is_meta {
        let text = "Instances of % are descriptors: give it to `make` as the 'meta'";
        return Err(complaint(text, &[name(target)]));
    }
    match level_constructor(call, target, target, &[])? {
        (closure, None) => call.give(closure),
        (closure, Some(protocol)) => {
            call.invoke(protocol, &[closure], |call| call.give(made_by_protocol(call)?))
        }
    }
}

/// The closure for `level`, and the protocol that is to make a constructor of it, if there is one.
fn level_constructor<'vm>(
    call: &mut Call<'vm>,
    target: Descriptor,
    level: Descriptor,
    gathered: &[Value<'vm>],
) -> Result<(Value<'vm>, Option<Value<'vm>>), Failure> {
    let protocol = protocol_of(level);
    let native = match (protocol, level.parent()) {
        (Some(_), Some(_)) => &PARENT_ARGUMENTS,
        (None, Some(_)) if nearest_protocol(call, level).is_some() => &SPLIT,
        _ => &FILL,
    };
    let state = [&[target.into(), level.into(), Value::NIL], gathered].concat();
    call.charge(state.len());
    Ok((call.closure(native, &state)?.into(), protocol))
}

fn protocol_of<'vm>(level: Descriptor) -> Option<Value<'vm>> {
    Some(Value::from_raw(level.table().protocol.get())).filter(|protocol| !protocol.is_nil())
}

fn nearest_protocol(call: &mut Call, level: Descriptor) -> Option<Descriptor> {
    level.lineage().inspect(|_| call.charge(1)).find(|&level| protocol_of(level).is_some())
}

fn made_by_protocol<'vm>(call: &Call<'vm>) -> Result<Value<'vm>, Failure> {
    let made = call.returned_one().filter(|value| value.get::<crate::Closure>().is_some());
    made.ok_or_else(|| Failure::new("A protocol must return a closure"))
}

fn descriptor(call: &Call, number: usize) -> Result<Descriptor, Failure> {
    call.expect(call.state(number), "state")
}

fn gathered<'vm>(call: &Call<'vm>) -> impl Iterator<Item = Value<'vm>> {
    (GATHERED..).map(|number| call.state(number)).take_while(|value| !value.is_udf())
}

fn field_count(level: Descriptor) -> usize {
    level.table().fields.len()
}

#[cold]
fn wrong_count(call: &Call, level: Descriptor, needed: usize) -> Failure {
    let start: &[u8] = if call.slots().len() < needed { b"Too few" } else { b"Too many" };
    Failure::joined(&[start, b" arguments to `", level.name().bytes(), b"`"])
}

fn fill<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (target, level) = (descriptor(call, TARGET)?, descriptor(call, LEVEL)?);
    if call.slots().len() != field_count(level) {
        return Err(wrong_count(call, level, field_count(level)));
    }
    call.charge(field_count(target));
    let instance = call.vm.heap.new_instance(target)?;
    for (number, value) in call.slots().iter().copied().chain(gathered(call)).enumerate() {
        if !instance.initialize(number, value.0) {
            let field = target.table().fields[number];
            let error = ChangeError::Misfit(field.kind);
            return Err(refusal(error, AnyRecord::Instance(instance), field.key, value.0));
        }
    }
    call.give(Value::from_raw(instance.into()))
}

fn parent_arguments<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let arguments = call.slots().to_vec();
    let list = call.vm.heap.new_list(arguments.len(), |position| arguments[position].0)?;
    let start = [call.state(TARGET), call.state(LEVEL), Value::from_raw(list.into())];
    let state: Vec<Value> = start.into_iter().chain(gathered(call)).collect();
    call.charge(arguments.len() + state.len());
    let closure = call.closure(&OWN_FIELDS, &state)?;
    call.give(closure)
}

fn own_fields<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let level = descriptor(call, LEVEL)?;
    let parent = level.parent().unwrap_or(level);
    let own = field_count(level) - field_count(parent);
    if call.slots().len() != own {
        return Err(wrong_count(call, level, own));
    }
    let waiting = call.state(ARGUMENTS).0.get::<List>().map_or(&[][..], |list| list.values());
    let arguments: Vec<Value> = waiting.iter().map(|value| Value::from_raw(value.get())).collect();
    go_up(call, parent, 0, &arguments)
}

fn split<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let level = descriptor(call, LEVEL)?;
    let ancestor = nearest_protocol(call, level).unwrap_or(level);
    let own = field_count(level) - field_count(ancestor);
    let Some(first) = call.slots().len().checked_sub(own) else {
        return Err(wrong_count(call, level, own));
    };
    let arguments = call.slots()[..first].to_vec();
    go_up(call, ancestor, first, &arguments)
}

/// Adds the slots from `first` on to what is gathered, and calls the constructor of `ancestor`.
fn go_up<'vm>(
    call: &mut Call<'vm>,
    ancestor: Descriptor,
    first: usize,
    arguments: &[Value<'vm>],
) -> Outcome<'vm> {
    let values: Vec<Value> = call.slots()[first..].iter().copied().chain(gathered(call)).collect();
    let (closure, protocol) =
        level_constructor(call, descriptor(call, TARGET)?, ancestor, &values)?;
    let Some(protocol) = protocol else {
        return call.invoke(closure, arguments, |call| call.give_returned());
    };
    // The arguments wait in the last slots, with their number after them.
    for &argument in arguments.iter().chain(&[(arguments.len() as i32).into()]) {
        call.push(argument)?;
    }
    call.invoke(protocol, &[closure], |call| {
        let end = call.slots().len() - 1;
        let count = call.argument::<i32>(end, "count")? as usize;
        let (constructor, arguments) =
            (made_by_protocol(call)?, call.slots()[end - count..end].to_vec());
        call.invoke(constructor, &arguments, |call| call.give_returned())
    })
}
