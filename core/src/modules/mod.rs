//! The `std:` modules. Each is made when a program first imports it, so none slows the start.

mod array;
pub mod buffer;
mod builder;
pub mod cells;
mod class;
pub mod draw;
mod inspect;
mod json;
#[cfg(feature = "logic")]
pub mod logic;
mod math;
mod record;
mod system;
mod text;
mod types;

use crate::prelude::{globals, run_module};
use crate::vm::print::{Form, excerpt};
use crate::{Call, Failure, FromValue, Native, Outcome, Record, Scope, Str, Value};

enum Module {
    /// Makes the module's record.
    Rust(for<'vm> fn(&mut Scope<'vm>) -> Result<Record<'vm>, Failure>),
    /// Runs as a file module does, with a prelude that no program can have changed.
    /// The natives are further variables, for that module alone.
    Ten(&'static str, &'static [Native]),
}

static MODULES: &[(&str, Module)] = &[
    ("array", Module::Ten(include_str!("array.ten"), &array::FUNCTIONS)),
    ("cells", Module::Rust(cells::load)),
    ("class", Module::Ten(include_str!("class.ten"), &class::FUNCTIONS)),
    ("draw", Module::Rust(draw::load)),
    ("ftype", Module::Ten(include_str!("ftype.ten"), &buffer::FUNCTIONS)),
    ("inspect", Module::Rust(inspect::load)),
    ("iter", Module::Ten(include_str!("iter.ten"), &[array::GATHER])),
    ("json", Module::Rust(json::load)),
    #[cfg(feature = "logic")]
    ("logic", Module::Rust(logic::load)),
    ("math", Module::Rust(math::load)),
    ("record", Module::Rust(record::load)),
    ("system", Module::Rust(system::load)),
    ("text", Module::Rust(text::load)),
    ("types", Module::Rust(types::load)),
];

pub static LOADER: Native = Native::new("std", 1, load);

fn load<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let wanted = call.argument::<Str>(0, "name")?.bytes();
    match MODULES.iter().find(|(name, _)| name.as_bytes() == wanted) {
        None => call.give(Value::UDF),
        Some((_, Module::Rust(make))) => {
            let module = make(call)?;
            call.give(module)
        }
        Some((name, Module::Ten(text, natives))) => {
            let mut variables = globals(call)?;
            for native in *natives {
                variables.push((native.name(), call.closure(native, &[])?.into()));
            }
            let prelude = variables.into_iter().map(|(name, value)| (name.as_bytes(), value));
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

/// The last argument of a variadic function that takes just this one beyond those that it needs.
fn optional<'vm, T: FromValue<'vm>>(
    call: &Call<'vm>,
    slot: usize,
    name: &str,
) -> Result<Option<T>, Failure> {
    call.takes_at_most(slot + 1)?;
    (slot < call.slots().len()).then(|| call.argument(slot, name)).transpose()
}

/// A failure whose message is `text`, with one of `subjects`, quoted, in place of each `%`.
#[cold]
fn complaint(text: &str, subjects: &[Value]) -> Failure {
    let (mut message, mut subjects) = (Vec::new(), subjects.iter());
    for piece in text.as_bytes().split(|&byte| byte == b'%') {
        message.extend_from_slice(piece);
        message.extend(subjects.next().map_or(Vec::new(), |value| excerpt(value.0, Form::Quoted)));
    }
    Failure::new(message)
}
