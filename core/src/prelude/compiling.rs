//! Compiling at run time: `script` and `expr`.

use crate::vm::print::is_name;
use crate::{Call, Failure, Native, Outcome, Record, Str, Sym, Unit};

pub static FUNCTIONS: [Native; 2] = [
    Native::new("script", 2, |call| compile(call, Unit::Script)),
    Native::new("expr", 2, |call| compile(call, Unit::Expression)),
];

fn compile<'vm>(call: &mut Call<'vm>, unit: Unit) -> Outcome<'vm> {
    let (given, code): (Record, Str) = (call.argument(0, "upvals")?, call.argument(1, "code")?);
    let mut upvalues = Vec::new();
    call.for_each_field(given, |key, value| {
        let name: Sym = key.get().ok_or_else(|| Failure::new("Upvalue given with non-Sym key"))?;
        upvalues.try_reserve(1)?;
        upvalues.push((name.bytes(), value));
        Ok(())
    })?;
    if let Some((name, _)) = upvalues.iter().find(|(name, _)| !is_name(name)) {
        return Err(Failure::joined(&[b"Invalid upvalue name '", name, b"'"]));
    }
    call.charge(upvalues.iter().map(|(name, _)| 20 + name.len()).sum::<usize>() + 500);
    let closure = call.compile("<unknown>", code.bytes(), unit, &upvalues)?;
    call.give(closure)
}
