//! `std:types`: declared record types, whose descriptors are records too.

mod construct;
mod make;

use super::complaint;
use crate::heap::{DeclareError, Descriptor, Instance, MOST_FIELDS, flag};
use crate::{Call, Failure, FromValue, Native, Outcome, Record, Scope, Value};

static FUNCTIONS: [Native; 4] = [
    Native::new("make", 1, make::make),
    Native::new("constructor", 1, construct::constructor),
    Native::new("is", 2, is),
    Native::new("of", 1, of),
];

pub fn load<'vm>(scope: &mut Scope<'vm>) -> Result<Record<'vm>, Failure> {
    let module = super::exports(scope, &FUNCTIONS, &[])?;
    let (key, base) = (scope.sym("base")?, scope.vm.heap.base_descriptor()?);
    scope.define(module, key, base)?;
    Ok(module)
}

fn is<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let wanted: Descriptor = call.argument(1, "desc")?;
    let Some(instance) = call.slot(0).0.get::<Instance>() else { return call.give(false) };
    let is_found = instance.descriptor().lineage().any(|ancestor| {
        call.charge(1);
        ancestor == wanted
    });
    call.give(is_found)
}

fn of<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let value = call.slot(0);
    let Some(descriptor) = value.0.get::<Instance>().map(|instance| instance.descriptor()) else {
        return Err(call.wrong_type(value, b"val", b"an instance of a declared type"));
    };
    if descriptor.flags() & flag::OPAQUE != 0 {
        return Err(complaint("Type % is opaque", &[name(descriptor)]));
    }
    call.give(descriptor)
}

/// The failure for a definition that differs, in `part`, from the one that has its `uid`.
pub(super) fn uid_conflict(start: &str, uid: Value, part: &str) -> Failure {
    complaint(&[start, " uid % belongs to a type that differs in its ", part].concat(), &[uid])
}

fn name<'vm>(descriptor: Descriptor) -> Value<'vm> {
    Value::from_raw(descriptor.name().into())
}

impl FromValue<'_> for Descriptor {
    const TYPE: &'static str = "Rec:Descriptor";

    fn from_value(value: Value) -> Option<Descriptor> {
        value.0.as_descriptor()
    }
}

impl From<Descriptor> for Value<'_> {
    fn from(descriptor: Descriptor) -> Self {
        Value::from_raw(descriptor.into())
    }
}

impl From<DeclareError> for Failure {
    #[cold]
    fn from(error: DeclareError) -> Failure {
        let (text, subject) = match error {
            DeclareError::SealedParent(parent) => {
                ("Type % is sealed, so it cannot be a parent", name(parent))
            }
            DeclareError::RepeatedField(field) => {
                ("Field % is declared twice", Value::from_raw(field.into()))
            }
            DeclareError::TooManyFields => {
                ("A type can have at most % fields", (MOST_FIELDS as i32).into())
            }
            DeclareError::NotMeta(meta) => {
                ("Type % does not extend the base, so it cannot be a 'meta'", name(meta))
            }
            DeclareError::Memory(error) => return error.into(),
        };
        complaint(text, &[subject])
    }
}
