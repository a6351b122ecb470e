//! `std:cells`: any data value as flat cells, and back.
//!
//! Both ways work a piece at a time, and keep the values that they are in the middle of as the
//! members of a `Dat`: never on the host's stack, and always where the collector sees them.

mod fill;
pub mod format;
mod pack;
mod read_types;
mod unpack;

pub use pack::Packer;

use crate::prelude::in_pieces;
use crate::{Call, Failure, Native, Outcome, Record, Scope, Str};
use unpack::Unpacker;

/// How many cells make one piece of work.
const PIECE: usize = 1024;

static FUNCTIONS: [Native; 2] = [Native::new("pack", 1, pack), Native::new("unpack", 1, unpack)];

pub fn load<'vm>(scope: &mut Scope<'vm>) -> Result<Record<'vm>, Failure> {
    super::exports(scope, &FUNCTIONS, &[])
}

fn pack<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (value, tasks) = (call.slot(0), call.data("values to pack", ())?);
    call.push_member(tasks, value)?;
    call.push(tasks)?;
    let mut packer = Packer::default();
    in_pieces(call, move |call| {
        let tasks = call.argument(1, "tasks")?;
        let Some(packed) = packer.advance(call, tasks)? else { return Ok(None) };
        Ok(Some(call.str(packed)?.into()))
    })
}

fn unpack<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let mut unpacker = Unpacker::new(call.argument::<Str>(0, "str")?.bytes())?;
    let made = call.data("unpacked values", ())?;
    call.push(made)?;
    in_pieces(call, move |call| {
        let (packed, made) = (call.argument::<Str>(0, "str")?, call.argument(1, "made")?);
        unpacker.advance(call, packed.bytes(), made)
    })
}

#[cold]
fn damaged(cause: &str) -> Failure {
    Failure::joined(&[b"Cannot unpack: ", cause.as_bytes()])
}

/// `Vec::push`, with an error in place of an abort.
fn push<T>(list: &mut Vec<T>, item: T) -> Result<(), Failure> {
    list.try_reserve(1)?;
    list.push(item);
    Ok(())
}
