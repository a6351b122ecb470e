//! Long work, done a piece at a time so that the host can stop it.

use crate::{Call, Data, Failure, Outcome, Value};

/// How many bytes of a text make one piece of work.
pub const PIECE: usize = 16 << 10;

/// The work's result, or `None` if there is more to do.
pub type Progress<'vm> = Result<Option<Value<'vm>>, Failure>;

type Step = Box<dyn for<'vm> FnMut(&mut Call<'vm>) -> Progress<'vm>>;

/// Calls `step` until it has the native's result. It keeps its counters in what it captures, and
/// its values in the slots that the call has now. Work that fits one step allocates nothing.
#[inline(always)]
pub fn in_pieces<'vm>(
    call: &mut Call<'vm>,
    mut step: impl for<'any> FnMut(&mut Call<'any>) -> Progress<'any> + 'static,
) -> Outcome<'vm> {
    match step(call)? {
        Some(result) => call.give(result),
        None => set_aside(call, Box::new(step)),
    }
}

#[cold]
fn set_aside<'vm>(call: &mut Call<'vm>, step: Step) -> Outcome<'vm> {
    let work = call.data("work in progress", step)?;
    call.push(work)?;
    pause(call)
}

fn pause<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    call.charge(PIECE);
    call.pause(|call| {
        let work = call.slots().last().and_then(|slot| slot.get()).and_then(Data::payload::<Step>);
        match work.expect("the work is in the last slot").borrow_mut()(call)? {
            Some(result) => call.give(result),
            None => pause(call),
        }
    })
}
