//! Modules: `loader`, `import` and `require`.

use super::conversion::SYM;
use super::text::BSUB;
use super::text_of;
use crate::heap::{self, LONG_SYMBOL};
use crate::{
    Call, Closure, Failure, Native, NativeFn, Outcome, Record, Scope, Str, Sym, Unit, Value, Vm,
};

pub static FUNCTIONS: [Native; 3] = [
    Native::new("loader", 2, loader).variadic(),
    Native::new("import", 1, |call| import(call, false)),
    Native::new("require", 1, |call| import(call, true)),
];

/// The records that all imports go through. Their keys are Syms.
#[derive(Clone, Copy)]
enum Table {
    /// From `TYPE:NAME` to the module.
    Cache,
    /// From `TYPE` to a closure.
    Loaders,
    Translators,
}

impl Table {
    fn record<'vm>(self, scope: &mut Scope<'vm>) -> Result<Record<'vm>, Failure> {
        if scope.registry().is_none() {
            let tables = scope.data("modules", ())?;
            for _ in [Table::Cache, Table::Loaders, Table::Translators] {
                let table = scope.record()?;
                scope.push_member(tables, table)?;
            }
            let loader = scope.closure(scope.standard_loader(), &[])?;
            let loaders = scope.expect(tables.member(Table::Loaders as usize), "table")?;
            let key = scope.sym("std")?;
            scope.define(loaders, key, loader)?;
            scope.set_registry(tables);
        }
        scope.expect(scope.registry().map(|tables| tables.member(self as usize)).into(), "table")
    }

    fn get<'vm>(self, scope: &mut Scope<'vm>, key: &[u8]) -> Result<Value<'vm>, Failure> {
        Ok(self.record(scope)?.get(scope.sym(key)?))
    }

    fn set<'vm>(
        self,
        scope: &mut Scope<'vm>,
        key: &[u8],
        value: Value<'vm>,
    ) -> Result<(), Failure> {
        let (record, key) = (self.record(scope)?, scope.sym(key)?);
        scope.define(record, key, value)
    }
}

impl<'vm> Scope<'vm> {
    /// Does as the prelude's `loader`: says how to load the modules whose ids start with `kind`
    /// and a colon. Both closures are called with the rest of the id, as a Str.
    pub fn define_loader(
        &mut self,
        kind: impl AsRef<[u8]>,
        loader: Closure<'vm>,
        translator: Option<Closure<'vm>>,
    ) -> Result<(), Failure> {
        Table::Loaders.set(self, kind.as_ref(), loader.into())?;
        Table::Translators.set(self, kind.as_ref(), translator.into())
    }
}

/// Visits each module that has been loaded, with its id.
pub fn for_each_module(vm: &Vm, mut visit: impl FnMut(&[u8], heap::Value)) {
    let cache = vm.registry().map(|tables| tables.members.borrow()[Table::Cache as usize]);
    let Some(cache) = cache.and_then(heap::Value::as_record) else { return };
    for slot in (0..cache.capacity()).filter(|&slot| !cache.at(slot).is_udf()) {
        if let Some(id) = cache.index().key_of(slot).get::<heap::Symbol>() {
            visit(id.bytes(), cache.at(slot));
        }
    }
}

fn loader<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (kind, loader): (Sym, _) = (call.argument(0, "type")?, call.argument(1, "loadr")?);
    let translator = (call.slots().len() > 2).then(|| call.argument(2, "trans")).transpose()?;
    call.define_loader(kind.bytes(), loader, translator)?;
    call.give_all(&[])
}

// The slots of an import.
const GIVEN_ID: usize = 0;
const IS_REQUIRED: usize = 1;
/// The Sym of the id that the module is to be cached under.
const CACHE_KEY: usize = 2;

fn id_in<'vm>(call: &Call<'vm>, slot: usize) -> &'vm [u8] {
    text_of(call.slot(slot)).unwrap_or_default()
}

/// The type and the name.
fn split_id(id: &[u8]) -> Result<(&[u8], &[u8]), Failure> {
    let colon = memchr::memchr(b':', id)
        .ok_or_else(|| Failure::joined(&[b"No module type specified in '", id, b"'"]))?;
    Ok((&id[..colon], &id[colon + 1..]))
}

fn import<'vm>(call: &mut Call<'vm>, is_required: bool) -> Outcome<'vm> {
    let id: Str = call.argument(GIVEN_ID, "mod")?;
    split_id(id.bytes())?;
    call.push(is_required)?;
    if id.bytes().len() <= LONG_SYMBOL {
        let key = call.sym(id.bytes())?;
        return look_in_cache(call, key.into());
    }
    // `sym` and `bsub` know how to take their time over a very long text.
    let sym = call.closure(&SYM, &[])?;
    call.invoke(sym, &[id.into()], |call| look_in_cache(call, call.returned()[0]))
}

fn look_in_cache<'vm>(call: &mut Call<'vm>, key: Value<'vm>) -> Outcome<'vm> {
    call.push(key)?;
    let cached = Table::Cache.record(call)?.get(key);
    if !cached.is_udf() {
        return call.give(cached);
    }
    let (_, name) = split_id(id_in(call, GIVEN_ID))?;
    if name.len() <= LONG_SYMBOL {
        let name = call.str(name)?;
        return translate(call, name);
    }
    let (bsub, arguments) =
        (call.closure(&BSUB, &[])?, [call.slot(GIVEN_ID), (-(name.len() as i32)).into()]);
    call.invoke(bsub, &arguments, |call| translate(call, call.expect(call.returned()[0], "name")?))
}

fn translate<'vm>(call: &mut Call<'vm>, name: Str<'vm>) -> Outcome<'vm> {
    let (kind, _) = split_id(id_in(call, GIVEN_ID))?;
    let translator = Table::Translators.get(call, kind)?;
    if translator.is_udf() {
        return load(call, kind, name);
    }
    call.invoke(translator, &[name.into()], after_translation)
}

fn after_translation<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let name: Str = match call.returned_one() {
        None => return Err(Failure::new("Import translator returned tuple")),
        Some(Value::UDF) => return miss(call),
        Some(name) => {
            name.get().ok_or_else(|| Failure::new("Import translator return is not Str or Udf"))?
        }
    };
    let (kind, _) = split_id(id_in(call, GIVEN_ID))?;
    let id = call.concat(&[kind, b":", name.bytes()])?;
    let key = call.sym(id.bytes())?;
    let cached = Table::Cache.record(call)?.get(key);
    if !cached.is_udf() {
        return call.give(cached);
    }
    call.set_slot(CACHE_KEY, key);
    load(call, kind, name)
}

fn load<'vm>(call: &mut Call<'vm>, kind: &[u8], name: Str<'vm>) -> Outcome<'vm> {
    let loader = Table::Loaders.get(call, kind)?;
    if loader.is_udf() {
        return miss(call);
    }
    call.invoke(loader, &[name.into()], |call| match call.returned_one() {
        None => Err(Failure::new("Import loader returned tuple")),
        Some(Value::UDF) => miss(call),
        Some(module) => {
            let (cache, key) = (Table::Cache.record(call)?, call.slot(CACHE_KEY));
            call.define(cache, key, module)?;
            call.give(module)
        }
    })
}

fn miss<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    if call.slot(IS_REQUIRED).is_false() {
        return call.give(Value::UDF);
    }
    Err(Failure::joined(&[b"Import failed for '", id_in(call, GIVEN_ID), b"'"]))
}

/// Runs a module that is written in Ten. Its `export` record becomes the call's last slot.
pub fn run_module<'vm>(
    call: &mut Call<'vm>,
    name: &str,
    text: &[u8],
    mut upvalues: Vec<(&[u8], Value<'vm>)>,
    then: NativeFn,
) -> Outcome<'vm> {
    let export = call.record()?;
    upvalues.push((b"export", export.into()));
    let unit = call.compile(name, text, Unit::Script, &upvalues)?;
    call.push(export)?;
    call.invoke(unit, &[], then)
}
