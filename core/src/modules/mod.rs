//! The `std:` modules. Each is made when a program first imports it, so none slows the start.

mod inspect;

use crate::prelude::{globals, run_module};
use crate::{Call, Failure, Native, Outcome, Record, Scope, Str, Value};

enum Module {
    /// Makes the module's record.
    Rust(for<'vm> fn(&mut Scope<'vm>) -> Result<Record<'vm>, Failure>),
    /// Runs as a file module does, with a prelude that no program can have changed.
    Ten(&'static str),
}

static MODULES: &[(&str, Module)] = &[("inspect", Module::Rust(inspect::load))];

pub static LOADER: Native = Native::new("std", 1, load);

fn load<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let wanted = call.argument::<Str>(0, "name")?.bytes();
    match MODULES.iter().find(|(name, _)| name.as_bytes() == wanted) {
        None => call.give(Value::UDF),
        Some((_, Module::Rust(make))) => {
            let module = make(call)?;
            call.give(module)
        }
        Some((name, Module::Ten(text))) => {
            let prelude = globals(call)?.into_iter().map(|(name, value)| (name.as_bytes(), value));
            let file = format!("std:{name}");
            run_module(call, &file, text.as_bytes(), prelude.collect(), |call| {
                call.give(call.slot(1))
            })
        }
    }
}

/// A record of closures, each under its function's name and each starting with `state`.
fn exports<'vm>(
    scope: &mut Scope<'vm>,
    functions: &'static [Native],
    state: &[Value<'vm>],
) -> Result<Record<'vm>, Failure> {
    let module = scope.record()?;
    for function in functions {
        let (name, closure) = (scope.sym(function.name())?, scope.closure(function, state)?);
        scope.define(module, name, closure)?;
    }
    Ok(module)
}
