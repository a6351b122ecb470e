//! `each` and `fold`, and what all consumers share. A consumer has its iterator in slot 0.

use crate::compile::Role;
use crate::{Call, Closure, Failure, Native, NativeFn, Outcome, Value};

pub static FUNCTIONS: [Native; 2] = [
    Native::new("each", 2, each).with_role(Role::Each),
    Native::new("fold", 3, fold).with_role(Role::Fold),
];

/// Calls the iterator.
#[inline]
pub fn fetch<'vm>(call: &mut Call<'vm>, then: NativeFn) -> Outcome<'vm> {
    call.invoke(call.slot(0), &[], then)
}

#[inline]
fn has_ended(call: &Call) -> bool {
    call.returned().iter().all(|value| value.is_nil())
}

/// What the iterator returned, which must be one value.
#[inline]
pub fn single_value<'vm>(call: &Call<'vm>) -> Result<Value<'vm>, Failure> {
    call.returned_one().ok_or_else(|| Failure::new("Iterator returned tuple"))
}

/// The item that the iterator returned, or `None` at the end.
#[inline]
pub fn single_item<'vm>(call: &Call<'vm>) -> Result<Option<Value<'vm>>, Failure> {
    if has_ended(call) { Ok(None) } else { single_value(call).map(Some) }
}

fn each<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    call.argument::<Closure>(0, "iter")?;
    call.argument::<Closure>(1, "what")?;
    fetch(call, visit)
}

fn visit<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    if has_ended(call) {
        return call.give_all(&[]);
    }
    call.invoke_with_returned(call.slot(1), |call| fetch(call, visit))
}

fn fold<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    call.argument::<Closure>(0, "iter")?;
    call.argument::<Closure>(2, "how")?;
    fetch(call, aggregate)
}

fn aggregate<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let Some(item) = single_item(call)? else { return call.give(call.slot(1)) };
    call.invoke(call.slot(2), &[call.slot(1), item], |call| {
        let result =
            call.returned_one().ok_or_else(|| Failure::new("Aggregator returned tuple"))?;
        call.set_slot(1, result);
        fetch(call, aggregate)
    })
}
