//! Indexes: their keys and counts by slot, their maps, and the course of a lookup.

use rustc_hash::FxHashMap;

use super::census::IndexUsage;
use super::data::{
    DeclaredField, IndexBody, IndexMap, IndexSlot, IndexSummary, Lookup, LookupEnding, MapCell,
    MapEntry, ObjectId, Paged, SeparationReason,
};
use super::{Inspector, Window, sorted_by};
use crate::bytecode::Site;
use crate::heap::{Any, Gc, Index, Kind, Map, Separation, Symbol, Value};
use crate::vm::api::definition_of;
use crate::vm::print::is_name;

/// For some indexes, by address: a first slot, and from there on each slot's counts.
pub type SlotCounts = FxHashMap<usize, (usize, Vec<SlotCount>)>;

/// How many records define a slot.
#[derive(Clone, Copy, Default)]
pub struct SlotCount {
    pub all: u32,
    pub living: u32,
}

/// A key that a person has typed.
enum TypedKey<'text> {
    Value(Value),
    Symbol(&'text str),
}

impl From<Separation> for SeparationReason {
    fn from(reason: Separation) -> SeparationReason {
        match reason {
            Separation::Marked => SeparationReason::Marked,
            Separation::MostlyEmpty => SeparationReason::MostlyEmpty,
            Separation::DenseInts => SeparationReason::DenseInts,
        }
    }
}

fn between(text: &str, open: char, close: char) -> Option<&str> {
    text.strip_prefix(open)?.strip_suffix(close)
}

fn parse_key(text: &str) -> Result<TypedKey<'_>, &'static str> {
    const HELP: &str = "Type a key such as .name, @3, 1.5 or 'any text'.";
    if let Some(name) = text.strip_prefix('.') {
        return is_name(name.as_bytes()).then_some(TypedKey::Symbol(name)).ok_or(HELP);
    }
    let text = text.strip_prefix('@').unwrap_or(text).trim();
    let text = between(text, '(', ')').unwrap_or(text).trim();
    let digits = text.strip_prefix('-').unwrap_or(text);
    Ok(TypedKey::Value(match text {
        "nil" => Value::NIL,
        "true" | "false" => Value::log(text == "true"),
        "udf" => return Err("udf is the one value that cannot be a key."),
        _ if text.starts_with('"') => {
            return Err("A Str is a key only as that very object. For text, type a Sym: 'text'.");
        }
        _ if digits.starts_with(|first: char| first.is_ascii_digit()) => {
            let number = text.replace('_', "");
            if text.contains('.') {
                number.parse().ok().and_then(Value::dec).ok_or(HELP)?
            } else {
                Value::int(number.parse().map_err(|_| "That is not an Int of 32 bits.")?)
            }
        }
        _ if is_name(text.as_bytes()) => return Ok(TypedKey::Symbol(text)),
        _ => {
            let quoted = between(text, '\'', '\'').ok_or(HELP)?;
            return Ok(TypedKey::Symbol(between(quoted, '|', '|').unwrap_or(quoted)));
        }
    }))
}

impl Inspector<'_> {
    /// The program's living indexes in the order of making, and then the built-in ones in use.
    pub fn indexes(&self, window: Window) -> Paged<IndexSummary> {
        let indexes = sorted_by(self.listed_indexes().collect(), |usage| {
            let header = usage.index.header();
            (self.names.is_built_in(header).into(), self.names.id(header).0)
        });
        window.page(indexes.len(), |number| self.summary(indexes[number].index))
    }

    pub fn index_map(&self, id: ObjectId, window: Window) -> Option<IndexMap> {
        let index: Gc<Index> = self.find_as(id)?;
        let map = index.map();
        Some(IndexMap {
            summary: self.summary(index),
            step_limit: map.step_limit(),
            step_target: map.step_target(),
            count: map.count() as u32,
            run_start: index.run().start,
            run_first: index.run_keys().first,
            run_step: index.run_keys().step,
            run_length: index.run().len() as u32,
            is_large: index.is_large(),
            cells: window.page(map.keys().len(), |position| self.map_cell(&map, position)),
        })
    }

    /// Looks up a typed key with the map's own search. The error says why the text is no key.
    pub fn lookup(&self, id: ObjectId, text: &str) -> Result<Option<Lookup>, &'static str> {
        let Some(index) = self.find_as::<Index>(id) else { return Ok(None) };
        let (map, text) = (index.map(), text.trim());
        // An object has no literal, so it is typed as it is shown.
        let is_shown_so = |key: &&Value| {
            key.get::<Symbol>().is_none()
                && key.as_object().is_some()
                && [self.names.key(**key), self.names.text(**key)].iter().any(|it| it == text)
        };
        let object = || map.keys().iter().find(is_shown_so).map(|&key| TypedKey::Value(key));
        let key = match parse_key(text).or_else(|why| object().ok_or(why))? {
            TypedKey::Value(key) => Ok(key),
            TypedKey::Symbol(name) => {
                self.vm.heap.existing_symbol(name.as_bytes()).map(Value::from).ok_or(name)
            }
        };
        let (shown, probe) = match key {
            Ok(key) => (self.names.key(key), map.probe(key)),
            Err(name) => {
                let is_name = is_name(name.as_bytes());
                let shown = if is_name { format!(".{name}") } else { format!("@'{name}'") };
                let serial = self.vm.heap.born()[Kind::Symbol as usize] as u32 + 1;
                (shown, map.probe_new_symbol(name.as_bytes(), serial))
            }
        };
        if let slot @ Some(_) = key.ok().and_then(|key| index.slot_in_run(key.as_int()?)) {
            return Ok(Some(Lookup { key: shown, cells: vec![], slot, ending: LookupEnding::Run }));
        }
        let cells: Vec<_> = probe.positions.iter().map(|&at| self.map_cell(&map, at)).collect();
        let ending = match (probe.slot, cells.last().and_then(|cell| cell.entry.as_ref())) {
            (Some(_), _) => LookupEnding::Hit,
            (None, None) => LookupEnding::Gap,
            (None, Some(_)) => LookupEnding::Limit,
        };
        Ok(Some(Lookup { key: shown, cells, slot: probe.slot, ending }))
    }

    fn map_cell(&self, map: &Map, position: usize) -> MapCell {
        let key = map.keys()[position];
        let entry = (!key.is_udf()).then(|| MapEntry {
            key: self.names.key(key),
            loc: map.locs()[position],
            home: map.home(key) as u32,
            distance: map.distance(position),
        });
        MapCell { position: position as u32, entry }
    }

    pub(super) fn listed_indexes(&self) -> impl Iterator<Item = &IndexUsage> {
        self.census().living_indexes().filter(|usage| {
            let site = usage.index.birthplace.site.as_ref();
            usage.is_used || site.is_some_and(|site| !site.source.is_built_in())
        })
    }

    pub(super) fn summary(&self, index: Gc<Index>) -> IndexSummary {
        let (usage, header) = (self.census().usage(index), index.header());
        let site = index.birthplace.site.as_deref();
        let keeper = usage.keeper.map(|native| definition_of(native).name.to_string());
        IndexSummary {
            id: self.names.id(header),
            name: match &keeper {
                _ if let Some(descriptor) = usage.descriptor => self.names.fields_name(descriptor),
                Some(keeper) if self.names.is_built_in(header) => format!("index of {keeper}"),
                _ => self.names.name(header),
            },
            number: self.names.number(header) as u32,
            maker: site.map_or(keeper, |site| self.function_around(site)),
            place: site.map(|site| self.places.of_site(site)),
            separation: index.birthplace.separation.map(Into::into),
            next_loc: index.next_loc(),
            pinned: index.pinned(),
            bytes: Any::Index(index).bytes(),
            records: usage.records,
            record_bytes: usage.record_bytes,
            wasted_bytes: usage.wasted_bytes,
            dead_records: usage.dead_records,
        }
    }

    /// The innermost function with a name. One with none may have been compiled into a loop.
    fn function_around(&self, site: &Site) -> Option<String> {
        let around = self.census().functions.iter().map(|function| &function.code).filter(|code| {
            let span = code.site.span;
            (span.start..span.end).contains(&site.span.start)
                && std::rc::Rc::ptr_eq(&code.site.source, &site.source)
                && !code.is_unit
                && &*code.name != "<anon>"
        });
        around.max_by_key(|code| code.site.span.start).map(|code| code.name.to_string())
    }

    pub(super) fn index_body(
        &self,
        index: Gc<Index>,
        rows: Window,
        counts: &SlotCounts,
    ) -> IndexBody {
        let descriptor = self.census().usage(index).descriptor;
        let (first, counts) = &counts[&index.as_ptr().addr()];
        let slots = rows.page(index.next_loc() as usize, |slot| {
            let (key, count) = (index.key_of(slot as u32), counts[slot - first]);
            let object = key.as_object().filter(|_| key.get::<Symbol>().is_none());
            let field = descriptor.and_then(|it| it.table().fields.get(slot).copied());
            IndexSlot {
                key: match field {
                    Some(field) => Some(self.field_name(&field, key)),
                    None => (!key.is_udf()).then(|| self.names.key(key)),
                },
                key_object: object.filter(|_| field.is_none()).map(|object| self.names.id(object)),
                declared: field.map(|field| DeclaredField {
                    kind: field.kind.name(),
                    offset: field.offset,
                    is_mutable: field.is_mutable,
                }),
                refs: count.all,
                living_refs: count.living,
                added_at: self
                    .journal
                    .borrow()
                    .addition(index, slot as u32)
                    .map(|site| self.places.of_site(&site)),
            }
        });
        IndexBody { summary: self.summary(index), slots }
    }

    /// Counts the records that define each slot in these windows, in one walk of the heap.
    pub(super) fn count_slots(&self, indexes: &[(Gc<Index>, Window)]) -> SlotCounts {
        let mut counts = SlotCounts::default();
        for &(index, window) in indexes {
            let slots = window.range(index.next_loc() as usize);
            counts.insert(
                index.as_ptr().addr(),
                (slots.start, vec![Default::default(); slots.len()]),
            );
        }
        if counts.is_empty() {
            return counts;
        }
        self.vm.heap.for_each_object(|object| {
            let Some(record) = object.to_value().as_record() else { return };
            let Some((first, counts)) = counts.get_mut(&record.index().as_ptr().addr()) else {
                return;
            };
            let is_living = self.census().living.contains(object);
            for (slot, count) in (*first as u32..record.capacity()).zip(counts) {
                let is_defined = !record.at(slot).is_udf();
                count.all += u32::from(is_defined);
                count.living += u32::from(is_defined && is_living);
            }
        });
        counts
    }
}
