//! The quick half of `std:class`: finding the method that a call is for.
//!
//! `class.ten` defines `send` and `method` in full, errors included. The closures made here stand
//! in front of those definitions. If they find the method they have it called in their place, and
//! otherwise the definition, which is the first value of their state.
//!
//! A class's methods never change, so each closure ends its state with a small cache of them.

use crate::heap::{AnyRecord, Descriptor, Gc, Instance, NativeClosure, Record, Symbol, Value};
use crate::{Call, Native, Outcome};

pub static FUNCTIONS: [Native; 2] = [
    Native::new("quickSend", 2, |call| new_closure(call, &SEND, SEND_ROWS)),
    Native::new("quickMethod", 4, |call| new_closure(call, &METHOD, METHOD_ROWS)),
];

/// Its state goes on with the record from each method's name to its private key.
static SEND: Native = Native::forwarding("send", send);
/// Its state goes on with the class or interface, the method's private key, and `'interfaces'`.
static METHOD: Native = Native::forwarding("<anon>", method);

/// A row of a cache is a class's number, a name, and the method.
const ROW: usize = 3;
const SEND_ROWS: usize = 32;
const METHOD_ROWS: usize = 4;

/// A closure whose state is the arguments, and then an empty cache.
fn new_closure<'vm>(call: &mut Call<'vm>, native: &'static Native, rows: usize) -> Outcome<'vm> {
    let mut state = call.slots().to_vec();
    state.resize(state.len() + rows * ROW, crate::Value::NIL);
    let closure = call.closure(native, &state)?;
    call.give(closure)
}

/// What `find` gives for the object's class and `name`, from the cache if it is there.
#[inline(always)]
fn cached<const ROWS: usize>(
    closure: Gc<NativeClosure>,
    object: Value,
    name: Value,
    find: impl FnOnce(Descriptor) -> Option<Value>,
) -> Option<Value> {
    let object = object.get::<Instance>()?;
    let (number, hash) = (object.type_number()?, name.get::<Symbol>().map_or(0, |name| name.hash));
    let rows = closure.values().as_rchunks::<ROW>().1.last_chunk::<ROWS>()?;
    let row = &rows[(number as u32 ^ hash) as usize % ROWS];
    if row[0].get() != Value::int(number) || row[1].get() != name {
        std::hint::cold_path();
        let method = find(object.descriptor())?;
        for (place, value) in row.iter().zip([Value::int(number), name, method]) {
            place.store(&*closure, value);
        }
    }
    Some(row[2].get())
}

/// A class is a record too, with each method under a key that only `class.ten` has.
#[inline(never)]
fn field_of(class: Descriptor, key: Value) -> Option<Value> {
    Some(AnyRecord::Instance(class.instance()).get(key)).filter(|value| !value.is_udf())
}

fn send(closure: Gc<NativeClosure>, slots: &mut [Value]) -> usize {
    let state = |number: usize| closure.values()[number].get();
    if let [_, object, name, ref arguments @ ..] = *slots
        && arguments.iter().all(|argument| !argument.is_udf())
        && let Some(method) = cached::<SEND_ROWS>(closure, object, name, |class| {
            field_of(class, state(1).get::<Record>()?.get(name))
        })
    {
        slots[0] = method;
        // The name is dropped, so that the arguments follow the object.
        let mut next = Value::NIL;
        slots[2..].iter_mut().rev().for_each(|slot| next = std::mem::replace(slot, next));
        return slots.len() - 2;
    }
    slots[0] = state(0);
    slots.len() - 1
}

fn method(closure: Gc<NativeClosure>, slots: &mut [Value]) -> usize {
    let state = |number: usize| closure.values()[number].get();
    let is_whole = slots.iter().all(|slot| !slot.is_udf());
    let found = slots.get(1).filter(|_| is_whole).and_then(|&object| {
        cached::<METHOD_ROWS>(closure, object, Value::TRUE, |class| {
            let (kind, implemented) = (state(1), || field_of(class, state(3))?.as_record());
            let is_of_kind = class.lineage().any(|ancestor| kind == ancestor.into())
                || implemented().is_some_and(|kinds| !kinds.get(kind).is_udf());
            field_of(class, state(2)).filter(|_| is_of_kind)
        })
    });
    slots[0] = found.unwrap_or_else(|| state(0));
    slots.len() - 1
}
