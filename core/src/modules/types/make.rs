//! `make`: from a specification to a descriptor.

use super::{complaint, name, uid_conflict};
use crate::heap::{
    AnyRecord, ChangeError, Declaration, DeclareError, Descriptor, Field, FieldKind, MOST_FIELDS,
    flag,
};
use crate::vm::refusal;
use crate::{Call, Closure, Failure, FromValue, Outcome, Record, Scope, Sym, Value};

const TYPE_KEYS: [&str; 10] =
    ["name", "fields", "parent", "protocol", "writer", "sealed", "opaque", "uid", "meta", "extras"];
/// `offset` is let through so that an entry of one type's `.fields` can declare another's.
const FIELD_KEYS: [&str; 5] = ["name", "kind", "mutable", "key", "offset"];

pub fn make<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let specification = call.argument(0, "spec")?;
    let [type_name, fields, parent, protocol, writer, sealed, opaque, uid, meta, extras] =
        read(call, specification, TYPE_KEYS, 0)?;
    let flag_if = |value, name, flag| {
        optional::<bool>(call, value, name).map(|is_set| is_set.map_or(0, |_| flag))
    };
    let flags = flag_if(sealed, "sealed", flag::SEALED)? | flag_if(opaque, "opaque", flag::OPAQUE)?;
    let declaration = Declaration {
        name: call.expect::<Sym>(type_name, "name")?.0,
        uid: optional::<Sym>(call, uid, "uid")?.map(|uid| uid.0),
        parent: optional(call, parent, "parent")?,
        meta: optional(call, meta, "meta")?,
        fields: read_fields(call, fields)?,
        flags,
    };
    let protocol = optional::<Closure>(call, protocol, "protocol")?;
    let writer = optional::<Closure>(call, writer, "writer")?;
    let extras = optional(call, extras, "extras")?;

    let descriptor = match declaration.uid.and_then(|uid| call.vm.heap.registered(uid)) {
        Some(known) => {
            let meta = declaration.meta.map_or_else(|| call.vm.heap.base_descriptor(), Ok)?;
            let other_meta = (known.instance().descriptor() != meta).then_some("meta");
            if let Some(part) = declaration.difference_from(known).or(other_meta) {
                return Err(uid_conflict("The", uid, part));
            }
            known
        }
        None => {
            let descriptor = call.vm.heap.declare(&declaration)?;
            call.charge(descriptor.table().fields.len() * 64);
            fill_extras(call, descriptor, extras)?;
            if declaration.uid.is_some() {
                call.vm.heap.register(descriptor)?;
            }
            descriptor
        }
    };
    // A type that `unpack` made has no closures until the program declares it too.
    let table = descriptor.table();
    for (place, closure) in [(&table.protocol, protocol), (&table.writer, writer)] {
        if let Some(closure) = closure.filter(|_| place.get().is_false()) {
            place.store(&*table, closure.0);
        }
    }
    call.give(descriptor)
}

/// The values of `keys`. Any other key, past a run of `run`, is taken for a misspelling.
fn read<'vm, const COUNT: usize>(
    scope: &mut Scope<'vm>,
    record: Record<'vm>,
    keys: [&str; COUNT],
    run: u32,
) -> Result<[Value<'vm>; COUNT], Failure> {
    let mut values = [Value::UDF; COUNT];
    for (key, value) in scope.fields(record)? {
        let is_this = |name: &&str| key.get().map(Sym::bytes) == Some(name.as_bytes());
        let in_run = key.get::<i32>().filter(|&number| (number as u32) < run);
        match keys.iter().position(is_this).or(in_run.map(|number| number as usize)) {
            Some(position) => values[position] = value,
            None => return Err(complaint("Unknown key % in a type's specification", &[key])),
        }
    }
    Ok(values)
}

/// `None` for a setting that is left out, `nil` or `false`.
fn optional<'vm, T: FromValue<'vm>>(
    scope: &Scope<'vm>,
    value: Value<'vm>,
    name: &str,
) -> Result<Option<T>, Failure> {
    if value.is_udf() || value.is_false() { Ok(None) } else { scope.expect(value, name).map(Some) }
}

fn read_fields<'vm>(scope: &mut Scope<'vm>, list: Value<'vm>) -> Result<Vec<Field>, Failure> {
    let list: Record = scope.expect(list, "fields")?;
    let entries = scope.fields(list)?;
    if entries.len() > MOST_FIELDS {
        return Err(DeclareError::TooManyFields.into());
    }
    let mut fields = Vec::new();
    for (position, (key, entry)) in (0..).zip(entries) {
        if key != Value::from(position) {
            return Err(complaint("'fields' must be a run, but has the key %", &[key]));
        }
        fields.push(match entry.get() {
            Some(details) => read_field(scope, details)?,
            None => Field::named(scope.expect::<Sym>(entry, "field")?.0),
        });
    }
    Ok(fields)
}

fn read_field<'vm>(scope: &mut Scope<'vm>, details: Record<'vm>) -> Result<Field, Failure> {
    let [name, kind, mutable, key, _] = read(scope, details, FIELD_KEYS, 1)?;
    let mut field = Field::named(scope.expect::<Sym>(name, "field name")?.0);
    field.is_mutable = optional::<bool>(scope, mutable, "mutable")?.is_some();
    if let Some(key) = optional::<crate::Str>(scope, key, "key")? {
        field.key = key.0.into();
    }
    if let Some(text) = optional::<Sym>(scope, kind, "kind")? {
        let mut kinds = FieldKind::ALL.into_iter();
        field.kind =
            kinds.find(|kind| kind.name().as_bytes() == text.bytes()).ok_or_else(|| {
                let text = "Unknown kind %, need one of any i8 u8 i16 u16 i32 u32 i64 u64 f32 f64";
                complaint(text, &[kind])
            })?;
    }
    Ok(field)
}

/// Gives a new descriptor the fields that its `meta` adds to the base's.
fn fill_extras<'vm>(
    scope: &mut Scope<'vm>,
    descriptor: Descriptor,
    extras: Option<Record<'vm>>,
) -> Result<(), Failure> {
    let instance = descriptor.instance();
    let (meta, table) = (name(instance.descriptor()), instance.table());
    let first = Descriptor::FIELDS.len();
    for (key, _) in extras.map_or(Ok(Vec::new()), |extras| scope.fields(extras))? {
        if table.index.slot_of(key.0).is_none_or(|slot| (slot as usize) < first) {
            return Err(complaint("% is not a field that % adds to the base", &[key, meta]));
        }
    }
    for (number, field) in table.fields.iter().enumerate().skip(first) {
        let Some(value) =
            extras.map(|extras| extras.0.get(field.key)).filter(|value| !value.is_udf())
        else {
            let subjects = [Value::from_raw(field.name.into()), meta];
            return Err(complaint("'extras' lacks the field % of %", &subjects));
        };
        if !instance.initialize(number, value) {
            let error = ChangeError::Misfit(field.kind);
            return Err(refusal(error, AnyRecord::Instance(instance), field.key, value));
        }
    }
    Ok(())
}
