//! Long work, done a piece at a time so that the host can stop it.

use crate::{Call, Data, Failure, Flow, Outcome, Value};

/// How many bytes of a text make one piece of work.
pub const PIECE: usize = 16 << 10;

/// The work's result, or `None` if there is more to do.
pub type Progress<'vm> = Result<Option<Value<'vm>>, Failure>;

/// The way that the work ends the call, or `None` if there is more to do.
pub type Ending<'vm> = Result<Option<Flow<'vm>>, Failure>;

type Step = Box<dyn for<'vm> FnMut(&mut Call<'vm>) -> Ending<'vm>>;

/// Calls `step` until it has the native's result. It keeps its counters in what it captures, and
/// its values in the slots that the call has now. Work that fits one step allocates nothing.
#[inline(always)]
pub fn in_pieces<'vm>(
    call: &mut Call<'vm>,
    mut step: impl for<'any> FnMut(&mut Call<'any>) -> Progress<'any> + 'static,
) -> Outcome<'vm> {
    until_ended(call, move |call| step(call)?.map(|result| call.give(result)).transpose())
}

/// As [`in_pieces`], for a `step` that ends the call itself.
#[inline(always)]
pub fn until_ended<'vm>(
    call: &mut Call<'vm>,
    mut step: impl for<'any> FnMut(&mut Call<'any>) -> Ending<'any> + 'static,
) -> Outcome<'vm> {
    step(call)?.map_or_else(|| set_aside(call, Box::new(step)), Ok)
}

/// As [`until_ended`], pausing before the first step too.
#[cold]
pub fn set_aside<'vm>(call: &mut Call<'vm>, step: Step) -> Outcome<'vm> {
    let work = call.data("work in progress", step)?;
    call.push(work)?;
    pause(call)
}

fn pause<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    call.charge(PIECE);
    call.pause(|call| {
        let work = call.slots().last().and_then(|slot| slot.get()).and_then(Data::payload::<Step>);
        let ending = work.expect("the work is in the last slot").borrow_mut()(call)?;
        ending.map_or_else(|| pause(call), Ok)
    })
}
