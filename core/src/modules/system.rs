//! `std:system`: the script's arguments, and ending the run.

use super::{complaint, exports, optional};
use crate::{Call, Failure, Native, Outcome, Record, Scope};

static FUNCTIONS: [Native; 1] = [Native::new("exit", 0, exit).variadic()];

pub fn load<'vm>(scope: &mut Scope<'vm>) -> Result<Record<'vm>, Failure> {
    let arguments = scope.options().arguments.clone();
    let (module, array) = (exports(scope, &FUNCTIONS, &[])?, scope.array_for(arguments.len())?);
    for (position, argument) in arguments.iter().enumerate() {
        let argument = scope.str(argument)?;
        scope.define_item(array, position, argument.into())?;
    }
    let name = scope.sym("args")?;
    scope.define(module, name, array)?;
    Ok(module)
}

fn exit<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let code = optional::<i32>(call, 0, "code")?.unwrap_or(0);
    let out_of_range = |_| complaint("Exit code % is not from 0 to 255", &[code.into()]);
    call.end_run(u8::try_from(code).map_err(out_of_range)?)
}
