//! What objects and values are called.
//!
//! An object's *number* is its place among those of its kind that the program has made. Its id is
//! 32 times that, plus its kind. Links store ids, so the prelude's size must not show in them.
//!
//! Numbers come from serial numbers. These wrap, so after 2^24 objects of a kind two may share one.
//! Such twins are told apart by the order in which a walk of the heap meets them.

use rustc_hash::FxHashMap;

use super::data::{ObjectId, ShownValue};
use super::layouts::is_packed;
use crate::Vm;
use crate::heap::{Any, Descriptor, Gc, Header, Heap, KINDS, Kind, Str, Symbol, Value};
use crate::prelude::for_each_module;
use crate::vm::api::definition_of;
use crate::vm::print::{self, Form};

pub const SERIALS: u64 = 1 << 24;
/// The ids of built-in objects start here.
const BUILT_IN: u64 = 1 << 40;
/// A Str or a Sym is cut after this many bytes.
const LONGEST_TEXT: usize = 80;

/// For each kind, a number of objects.
pub type Counts = [u64; KINDS];

pub struct Names {
    /// The objects that were there before the program. Names count from after them.
    built_in: Counts,
    born: Counts,
    /// By address, for each object but the first that has its serial number.
    twins: FxHashMap<usize, u64>,
    /// The records of the `std:` modules that have been loaded, each with its id.
    modules: Vec<(Gc<Header>, String)>,
    pub longest_text: usize,
}

pub fn kind_name(kind: Kind) -> &'static str {
    match kind {
        Kind::Record => "record",
        Kind::Index => "index",
        Kind::Symbol => "symbol",
        Kind::Str => "string",
        Kind::Function => "function",
        Kind::Closure => "closure",
        Kind::Native => "native closure",
        Kind::Variable => "cell",
        Kind::List => "list",
        Kind::Fiber => "fiber",
        Kind::Data => "data",
        Kind::Locked => "locked record",
        Kind::Instance => "instance",
        Kind::FieldTable => "field table",
    }
}

fn find_twins(heap: &Heap, kind: usize, twins: &mut FxHashMap<usize, u64>) {
    // A bit for each serial number, and a count for the few that come again.
    let (mut seen, mut repeats) = (vec![0_u8; SERIALS as usize / 8], FxHashMap::default());
    heap.for_each_object(|object| {
        if object.kind() as usize == kind {
            let (byte, bit) = (&mut seen[object.serial() as usize / 8], 1 << (object.serial() % 8));
            if std::mem::replace(byte, *byte | bit) & bit != 0 {
                let earlier = repeats.entry(object.serial() as usize).or_insert(0);
                *earlier += 1;
                twins.insert(object.as_ptr().addr(), *earlier);
            }
        }
    });
}

impl Names {
    pub fn new(vm: &Vm, built_in: Counts) -> Names {
        let heap = &vm.heap;
        let mut names = Names::without_twins(heap, built_in);
        for kind in (0..KINDS).filter(|&kind| names.born[kind] > SERIALS) {
            find_twins(heap, kind, &mut names.twins);
        }
        for_each_module(vm, |id, module| {
            if id.starts_with(b"std:") {
                let id = String::from_utf8_lossy(id).into();
                names.modules.extend(module.as_object().map(|module| (module, id)));
            }
        });
        names
    }

    /// For when the heap is in the middle of a change, and cannot be walked.
    pub fn without_twins(heap: &Heap, built_in: Counts) -> Names {
        let (born, twins) = (heap.born(), FxHashMap::default());
        Names { built_in, born, twins, modules: Vec::new(), longest_text: LONGEST_TEXT }
    }

    fn twin(&self, object: Gc<Header>) -> u64 {
        self.twins.get(&object.as_ptr().addr()).copied().unwrap_or(0)
    }

    pub fn id(&self, object: Gc<Header>) -> ObjectId {
        let number = match self.number(object) {
            0 => BUILT_IN + u64::from(object.serial()),
            number => number,
        };
        ObjectId(number * KINDS as u64 + object.kind() as u64)
    }

    /// The serial number of the object that has this id.
    pub fn serial(&self, ObjectId(id): ObjectId) -> u32 {
        let (number, kind) = (id / KINDS as u64, id as usize % KINDS);
        let earlier = if number >= BUILT_IN { 0 } else { self.built_in[kind] };
        ((number + earlier) % SERIALS) as u32
    }

    /// The object's place among those of its kind that the program made, or 0 if it is built in.
    pub fn number(&self, object: Gc<Header>) -> u64 {
        let serial = if object.serial() == 0 { SERIALS } else { object.serial().into() };
        (serial + self.twin(object) * SERIALS).saturating_sub(self.built_in[object.kind() as usize])
    }

    pub fn is_built_in(&self, object: Gc<Header>) -> bool {
        self.number(object) == 0
    }

    /// The id of the `std:` module that the object is the record of.
    pub fn module(&self, object: Gc<Header>) -> Option<&str> {
        self.modules.iter().find(|(module, _)| *module == object).map(|(_, id)| &id[..])
    }

    /// Was the object made since there were `earlier` of each kind?
    pub fn is_newer(&self, object: Gc<Header>, earlier: &Counts) -> bool {
        let kind = object.kind() as usize;
        (self.born[kind] - u64::from(object.serial())) % SERIALS < self.born[kind] - earlier[kind]
    }

    pub fn name(&self, object: Gc<Header>) -> String {
        let kind = kind_name(object.kind());
        match object.any() {
            Any::Str(text) if is_packed(text.bytes()) => format!("cells {}", self.number(object)),
            Any::Instance(instance) => match object.to_value().as_descriptor() {
                Some(descriptor) => format!("type {}", self.type_name(descriptor)),
                None => {
                    format!("{} {}", self.type_name(instance.descriptor()), self.number(object))
                }
            },
            Any::Locked(_) => format!("locked {}", self.number(object)),
            Any::Symbol(_) | Any::Str(_) => self.text(object.to_value()),
            Any::Closure(closure) => format!("closure {}", closure.function.code.name),
            Any::Native(native) => format!("built-in {}", definition_of(native).name),
            Any::Function(function) => format!("code of {}", function.code.name),
            Any::Data(data) => format!("{} data", data.name),
            _ if let Some(id) = self.module(object) => format!("module {id}"),
            _ if self.is_built_in(object) => format!("built-in {kind}"),
            _ => format!("{kind} {}", self.number(object)),
        }
    }

    /// What the index of a declared type is called.
    pub fn fields_name(&self, descriptor: Descriptor) -> String {
        format!("fields of {}", self.type_name(descriptor))
    }

    fn type_name(&self, descriptor: Descriptor) -> String {
        self.text(descriptor.name().into()).trim_matches(['\'', '|']).into()
    }

    pub fn text(&self, value: Value) -> String {
        let quoted = |quote: char, bytes: &[u8]| {
            let (start, rest) = bytes.split_at(bytes.len().min(self.longest_text));
            let start = String::from_utf8_lossy(start);
            if !rest.is_empty() {
                // The cut may have fallen inside a character.
                return format!("{quote}{}…{quote}", start.trim_end_matches('\u{FFFD}'));
            }
            let bar = if start.contains([quote, '\n']) { "|" } else { "" };
            format!("{quote}{bar}{start}{bar}{quote}")
        };
        if let Some(string) = value.get::<Str>().filter(|text| !is_packed(text.bytes())) {
            quoted('"', string.bytes())
        } else if let Some(symbol) = value.get::<Symbol>() {
            quoted('\'', symbol.bytes())
        } else if let Some(object) = value.as_object() {
            self.name(object)
        } else {
            let mut text = Vec::new();
            print::write_start(value, Form::Quoted, usize::MAX, &mut text);
            String::from_utf8_lossy(&text).into()
        }
    }

    /// A key as the source would have it.
    pub fn key(&self, key: Value) -> String {
        let text = self.text(key);
        match key.get::<Symbol>() {
            Some(symbol) if print::is_name(symbol.bytes()) => {
                format!(".{}", text.trim_matches('\''))
            }
            None if key.as_object().is_some() && key.get::<Str>().is_none() => format!("@({text})"),
            _ if text.starts_with('-') => format!("@({text})"),
            _ => format!("@{text}"),
        }
    }

    pub fn value(&self, value: Value) -> ShownValue {
        let object = value.as_object();
        let r#type = match object.map(|object| object.kind()) {
            Some(Kind::Variable) => "Cell",
            Some(Kind::Function) => "Code",
            Some(Kind::List) => "List",
            _ if value.get::<Str>().is_some_and(|text| is_packed(text.bytes())) => "Cells",
            _ => print::base_type(value),
        };
        ShownValue { r#type, text: self.text(value), id: object.map(|object| self.id(object)) }
    }
}
