//! Each kind of object as named fields of memory.
//!
//! Addresses, sizes and bytes are read from the object itself. Beside them each field says how
//! wide it is in a 64-bit build with packed pointers, so that any build can lay that one out.

use std::cell::{Cell, RefCell};
use std::ptr;

use super::collect::Any;
use super::memory::{Gc, Header, Object, Stored, Tagged, Value};
use super::objects::Function;
use super::records::{Entry, Index, Record};

/// The size of a pointer in the packed layout.
const WORD: usize = 8;
/// How much of a text each field shows.
const TEXT_CHUNK: usize = 8;

/// One allocation: fixed fields, and then perhaps an array.
pub struct Block {
    pub name: &'static str,
    pub address: usize,
    /// In the order in which the packed layout has them, and the bytes that they span in this one.
    pub fields: Vec<MemoryField>,
    pub fields_size: usize,
    pub array: Option<Array>,
}

/// Fields that follow one another in the same way in every layout. They are made on demand.
pub struct Array {
    pub length: usize,
    /// With any room that it has to spare.
    pub size: usize,
    pub field: Box<dyn Fn(usize) -> MemoryField>,
}

#[derive(Clone)]
pub struct MemoryField {
    pub name: String,
    /// What it is for.
    pub note: &'static str,
    pub address: usize,
    pub size: usize,
    pub packed_size: usize,
    /// `None` if some of them might be uninitialised.
    pub bytes: Option<Vec<u8>>,
    pub content: Content,
    /// The object that it points to.
    pub target: Option<Value>,
    /// What its tag says, or what it all does if it is `Explained` or a `Cell`.
    pub tag_meaning: String,
    /// The slot or the row that it is about.
    pub slot: Option<u32>,
}

#[derive(Clone, Copy)]
pub enum Content {
    Header(Header),
    Number(u64),
    Signed(i32),
    Value(Value),
    Pointer(usize),
    /// An address and its tag.
    Tagged(usize, u16),
    /// An address and a length.
    Slice(usize, usize),
    Text,
    Explained,
    /// One of `std:cells`.
    Cell,
    /// Laid out as Rust sees fit.
    Opaque,
}

/// A type whose memory can be shown.
///
/// # Safety
/// Every byte of every value must be initialised: there is no padding, and no unused variant.
pub(super) unsafe trait Plain {
    fn packed_size(&self) -> usize {
        size_of_val(self)
    }

    fn content(&self) -> Content;
}

macro_rules! plain {
    ($([$($parameter:tt)*] $type:ty $(: $size:expr)? => |$it:pat_param| $content:expr;)*) => {$(
        // SAFETY: each of these types is made of integers and pointers that leave no gap.
        unsafe impl<$($parameter)*> Plain for $type {
            $(fn packed_size(&self) -> usize {
                $size
            })?

            fn content(&self) -> Content {
                let $it = self;
                $content
            }
        }
    )*};
}

plain! {
    [] Header => |header| Content::Header(*header);
    [] bool => |truth| Content::Number((*truth).into());
    [] i32 => |number| Content::Signed(*number);
    [] u16 => |number| Content::Number((*number).into());
    [] u32 => |number| Content::Number((*number).into());
    [] u64 => |number| Content::Number(*number);
    [] usize: WORD => |number| Content::Number(*number as u64);
    [] Value => |value| Content::Value(*value);
    [] [u8] => |_| Content::Text;
    [T: Object] Gc<T>: WORD => |object| Content::Pointer(object.as_ptr().addr());
    [T] Box<[T]>: 2 * WORD => |items| Content::Slice(items.as_ptr().addr(), items.len());
    [] Tagged<Index>: WORD => |idx| Content::Tagged(idx.pointer().addr(), idx.tag());
    [] Tagged<Value>: WORD => |vals| Content::Tagged(vals.pointer().addr(), vals.tag());
}

// SAFETY: a `Cell` is laid out as its content is.
unsafe impl<T: Plain + Copy> Plain for Cell<T> {
    fn packed_size(&self) -> usize {
        self.get().packed_size()
    }

    fn content(&self) -> Content {
        self.get().content()
    }
}

// SAFETY: so is a `Stored`.
unsafe impl<T: Plain + Copy> Plain for Stored<T> {
    fn packed_size(&self) -> usize {
        self.get().packed_size()
    }

    fn content(&self) -> Content {
        self.get().content()
    }
}

impl MemoryField {
    pub(super) fn new<T: Plain + ?Sized>(name: &str, note: &'static str, field: &T) -> MemoryField {
        // SAFETY: `Plain` promises that all the bytes are initialised, and nothing writes to them
        // before they are copied.
        let bytes =
            unsafe { std::slice::from_raw_parts(ptr::from_ref(field).cast(), size_of_val(field)) };
        let opaque = MemoryField::opaque(name, note, field, field.packed_size());
        MemoryField { bytes: Some(bytes.to_vec()), content: field.content(), ..opaque }
    }

    /// A field that is not read.
    pub(super) fn opaque<T: ?Sized>(
        name: &str,
        note: &'static str,
        field: &T,
        packed_size: usize,
    ) -> MemoryField {
        MemoryField::at(name, note, ptr::from_ref(field).addr(), size_of_val(field), packed_size)
    }

    pub fn at(
        name: &str,
        note: &'static str,
        address: usize,
        size: usize,
        packed_size: usize,
    ) -> MemoryField {
        let (name, content, tag_meaning) = (name.into(), Content::Opaque, String::new());
        MemoryField {
            name,
            note,
            address,
            size,
            packed_size,
            bytes: None,
            content,
            target: None,
            tag_meaning,
            slot: None,
        }
    }

    pub(super) fn pointing_to(self, target: impl Into<Value>) -> MemoryField {
        MemoryField { target: Some(target.into()), ..self }
    }

    fn item<T: Plain>(name: &str, number: usize, note: &'static str, item: &T) -> MemoryField {
        MemoryField {
            slot: Some(number as u32),
            ..MemoryField::new(&format!("{name} {number}"), note, item)
        }
    }

    /// The word that a `RefCell` keeps, before its content or after it.
    fn borrow_count<T>(cell: &RefCell<T>) -> MemoryField {
        let start = ptr::from_ref(cell).addr();
        let address = if cell.as_ptr().addr() == start { start + size_of::<T>() } else { start };
        MemoryField::at("borrows", "Rust's check on access", address, size_of::<isize>(), WORD)
    }
}

impl Array {
    /// Values that are called `name 0`, `name 1` and so on.
    pub(super) fn of<T: Plain>(name: &'static str, items: &'static [T]) -> Array {
        let field = move |number| MemoryField::item(name, number, "", &items[number]);
        Array { length: items.len(), size: size_of_val(items), field: Box::new(field) }
    }

    fn of_text(text: &'static [u8]) -> Array {
        let field = |number| {
            let rest = &text[number * TEXT_CHUNK..];
            MemoryField::new("text", "", &rest[..rest.len().min(TEXT_CHUNK)])
        };
        Array { length: text.len().div_ceil(TEXT_CHUNK), size: text.len(), field: Box::new(field) }
    }
}

impl Block {
    /// An object: its header, and then `fields`.
    pub(super) fn of<T: Object>(
        object: Gc<T>,
        fields: Vec<MemoryField>,
        array: Option<Array>,
    ) -> Block {
        let mut fields = fields;
        fields.insert(0, MemoryField::new("header", "", object.header().reference()));
        let address = object.as_ptr().addr();
        Block { name: "object", address, fields, fields_size: size_of::<T>(), array }
    }

    pub fn of_array<T>(name: &'static str, items: &[T], array: Array) -> Block {
        let address = items.as_ptr().addr();
        Block { name, address, fields: Vec::new(), fields_size: 0, array: Some(array) }
    }
}

impl Any {
    /// The object, and then the arrays that it owns. They hold pointers into the heap, so nothing
    /// may change or be collected while they are in use.
    pub fn blocks(self) -> Vec<Block> {
        let length = |length: &u32| MemoryField::new("length", "how many follow", length);
        vec![match self {
            Any::Record(record) => return record_blocks(record),
            Any::Index(index) => return index_blocks(index),
            Any::Function(function) => function_block(function),
            Any::Locked(locked) => {
                let index =
                    MemoryField::new("idx", "its index", &locked.index).pointing_to(locked.index);
                let slots = Array::of("slot", locked.values());
                Block::of(locked, vec![length(&locked.length), index], Some(slots))
            }
            Any::Instance(instance) => {
                let (start, size) = (instance.place(0).addr(), instance.table().size() as usize);
                let field =
                    Box::new(move |_| MemoryField::at("fields", "as declared", start, size, size));
                let stamp = MemoryField::new(
                    "stamp",
                    "its type's, which field caches check",
                    &instance.stamp,
                );
                Block::of(instance, vec![stamp], Some(Array { length: 1, size, field }))
            }
            Any::FieldTable(table) => {
                let fields = vec![
                    MemoryField::new("stamp", "what field caches check", &table.stamp),
                    MemoryField::new("listing", "the fields as a record", &table.listing),
                    MemoryField::new("protocol", "", &table.protocol),
                    MemoryField::new("writer", "", &table.writer),
                    MemoryField::new("index", "", &table.index).pointing_to(table.index),
                    MemoryField::new("fields", "", &table.fields),
                    MemoryField::new(
                        "isMeta",
                        "1 if its instances are descriptors",
                        &table.is_meta,
                    ),
                ];
                let items = &table.reference().fields;
                let field = move |number: usize| {
                    let note = "its key, offset and kind";
                    MemoryField::opaque("field", note, &items[number], 3 * WORD)
                        .pointing_to(items[number].name)
                };
                let array = Array {
                    length: items.len(),
                    size: size_of_val(&**items),
                    field: Box::new(field),
                };
                return vec![
                    Block::of(table, fields, None),
                    Block::of_array("fields", items, array),
                ];
            }
            Any::Str(text) => {
                let length = MemoryField::new("length", "how many follow", &text.length);
                Block::of(text, vec![length], Some(Array::of_text(text.bytes())))
            }
            Any::Symbol(text) => {
                let fields = vec![
                    MemoryField::new("length", "how many follow", &text.length),
                    MemoryField::new("hash", "of the text", &text.hash),
                ];
                Block::of(text, fields, Some(Array::of_text(text.bytes())))
            }
            Any::Closure(closure) => {
                let function = MemoryField::new("function", "its code", &closure.function);
                let fields = vec![length(&closure.length), function.pointing_to(closure.function)];
                Block::of(closure, fields, Some(Array::of("capture", closure.values())))
            }
            Any::Native(native) => {
                let code =
                    MemoryField::opaque("definition", "its Rust code", &native.definition, WORD);
                let state = Array::of("state", native.values());
                Block::of(native, vec![length(&native.length), code], Some(state))
            }
            Any::List(list) => {
                Block::of(list, vec![length(&list.length)], Some(Array::of("item", list.values())))
            }
            Any::Variable(cell) => {
                let note = "1 for a global that a closure has captured";
                let is_captured = MemoryField::new("isCaptured", note, &cell.is_captured);
                Block::of(cell, vec![is_captured, MemoryField::new("value", "", &cell.value)], None)
            }
            Any::Fiber(fiber) => {
                let fields = vec![
                    MemoryField::opaque("state", fiber.state.get().name(), &fiber.state, 1),
                    MemoryField::new("tag", "", &fiber.tag),
                    MemoryField::opaque(
                        "waiter",
                        "the fiber that continued it",
                        &fiber.waiter,
                        WORD,
                    ),
                    MemoryField::new("local", "", &fiber.local),
                    MemoryField::new("error", "", &fiber.error),
                    MemoryField::opaque("crash", "where it failed", &fiber.crash, 2 * WORD),
                    MemoryField::opaque("stack", "its values and frames", &fiber.stack, 14 * WORD),
                ];
                Block::of(fiber, fields, None)
            }
            Any::Data(data) => {
                let fields = vec![
                    MemoryField::opaque("name", data.name, &data.name, 2 * WORD),
                    MemoryField::opaque("payload", "the host's data", &data.payload, 2 * WORD),
                    MemoryField::opaque(
                        "members",
                        "the values kept with it",
                        &data.members,
                        4 * WORD,
                    ),
                    MemoryField::new("weight", "bytes that the payload owns", &data.weight),
                ];
                Block::of(data, fields, None)
            }
        }]
    }
}

fn record_blocks(record: Gc<Record>) -> Vec<Block> {
    let mut idx = MemoryField::new("idx", "its index", &record.idx).pointing_to(record.index());
    idx.tag_meaning =
        if record.will_separate() { "marked by sep" } else { "not marked by sep" }.into();
    let mut vals = MemoryField::new("vals", "its value array", &record.vals);
    vals.tag_meaning = format!("row {} of the table: capacity {}", record.row(), record.capacity());

    if record.tally().is_some() {
        vals.tag_meaning += ", and the top bit for a tally after it";
    }

    let slots = record.reference().slots();
    let mut blocks = vec![Block::of(record, vec![idx, vals], None)];
    if !slots.is_empty() {
        blocks.push(Block::of_array("value array", slots, Array::of("slot", slots)));
    }
    if let Some(tally) = record.tally() {
        let fields = vec![
            MemoryField::new("fields", "slots that hold a value", &tally.fields),
            MemoryField::new(
                "solidStart",
                "from here, slots are known to be full",
                &tally.solid_start,
            ),
            MemoryField::new("solidEnd", "up to here", &tally.solid_end),
            MemoryField::new("unused", "fills up the last word", &tally.unused),
        ];
        let (address, fields_size) = (ptr::from_ref(tally).addr(), size_of_val(tally));
        blocks.push(Block { name: "tally", address, fields, fields_size, array: None });
    }
    blocks
}

fn index_blocks(index: Gc<Index>) -> Vec<Block> {
    // Asking makes the stored limit exact.
    index.map().step_limit();
    let keys = index.keys.borrow();
    let map = &keys.map;
    let fields = vec![
        MemoryField::new("pinned", "slots that belong to the constructor's keys", &index.pinned),
        MemoryField::new("stamp", "what field caches check", &index.stamp),
        MemoryField::new("nextLoc", "slots given out", &index.next_loc),
        MemoryField::new("runFirst", "the lowest key of the run", &index.run.first),
        MemoryField::new("runStart", "that key's slot", &index.run.start),
        MemoryField::new("quickLength", "runLength, if runStep is 1", &index.run.quick_length),
        MemoryField::new("runLength", "Int keys in neighbouring slots", &index.run.length),
        MemoryField::new("runStep", "from one of them to the next", &index.run.step),
        MemoryField::new("runLimit", "how long the run can grow in place", &index.run.limit),
        MemoryField::new("reach", "its longest record at the last collection", &index.reach),
        MemoryField::borrow_count(&index.keys),
        MemoryField::new("keys", "the map's keys", &map.keys),
        MemoryField::new("locs", "the slot of each", &map.locs),
        MemoryField::new("count", "keys in the map", &map.count),
        MemoryField::new("stepLimit", "the longest probe in use", &map.step_limit),
        MemoryField::new("stepTarget", "a longer probe makes the map grow", &map.step_target),
        MemoryField::new(
            "isLimitLoose",
            "1 if a key has left since stepLimit was exact",
            &map.is_limit_loose,
        ),
        MemoryField::new("multiplier", "for hashing", &map.multiplier),
        MemoryField::opaque("entries", "each slot's key and refs", &keys.entries, 3 * WORD),
        MemoryField::opaque("free", "slots to recycle", &keys.free, 3 * WORD),
        MemoryField::opaque("sorted", "the slots in key order", &keys.sorted, WORD),
        MemoryField::opaque("family", "the order of keys that are objects", &keys.family, WORD),
        MemoryField::new("looseInts", "Int keys in the map", &keys.loose_ints),
        MemoryField::new("nextReview", "so many prompt a search for a run", &keys.next_review),
        MemoryField::opaque(
            "birthplace",
            "its constructor in the source",
            &index.birthplace,
            2 * WORD,
        ),
    ];
    let key =
        move |at| map_field(index, at, MemoryField::item("key", at, "", &index.map().keys[at]));
    let loc =
        move |at| map_field(index, at, MemoryField::item("loc", at, "", &index.map().locs[at]));
    let (length, entries, family_bytes) = (map.keys.len(), &keys.entries, keys.family_bytes());
    let keys = Array { length, size: size_of_val(&*map.keys), field: Box::new(key) };
    let locs = Array { length, size: size_of_val(&*map.locs), field: Box::new(loc) };
    let mut blocks = vec![
        Block::of(index, fields, None),
        Block::of_array("keys", &map.keys, keys),
        Block::of_array("locs", &map.locs, locs),
    ];
    if entries.capacity() > 0 {
        let (length, size) = (3 * entries.len(), entries.capacity() * size_of::<Entry>());
        let field = Box::new(move |number| entry_field(index, number));
        blocks.push(Block::of_array("entries", entries, Array { length, size, field }));
    }
    if let size @ 1.. = family_bytes {
        let (address, note) = (index.family_id(), "its share of the family and of that one's map");
        let field = Box::new(move |_| MemoryField::at("family", note, address, size, size));
        let array = Some(Array { length: 1, size, field });
        blocks.push(Block { name: "family", address, fields: Vec::new(), fields_size: 0, array });
    }
    blocks
}

/// `field`, as being about the slot that the map has at `position`.
fn map_field(index: Gc<Index>, position: usize, field: MemoryField) -> MemoryField {
    let map = index.map();
    MemoryField { slot: (!map.keys[position].is_udf()).then(|| map.locs[position]), ..field }
}

/// Each entry is three fields.
fn entry_field(index: Gc<Index>, number: usize) -> MemoryField {
    let (position, bare) = (number / 3, index.bare_run());
    let Entry { key, refs, arrival } = &index.keys.borrow().entries[position];
    let slot = if position < bare.start as usize { position } else { position + bare.len() };
    match number % 3 {
        0 => MemoryField::item("key", slot, "", key),
        1 if index.is_counted(slot as u32) => {
            MemoryField::item("refs", slot, "records that define it", refs)
        }
        1 => MemoryField::item("refs", slot, "a pinned key is counted only when asked", refs),
        _ => MemoryField::item("arrival", slot, "when it came, if it is an object", arrival),
    }
}

fn function_block(function: Gc<Function>) -> Block {
    let fields = vec![
        MemoryField::new(
            "exactArity",
            "arguments that it takes as they stand",
            &function.exact_arity,
        ),
        MemoryField::new("compiled", "where its Wasm is, if it has any", &function.compiled),
        MemoryField::new("frameSize", "slots that a call needs", &function.frame_size),
        MemoryField::new("units", "its instructions", &function.units),
        MemoryField::new("constants", "the objects that they mention", &function.constants),
        MemoryField::opaque("code", "its names and places in the source", &function.code, WORD),
        MemoryField::new("restIndex", "for surplus arguments", &function.rest_index),
    ];
    Block::of(function, fields, None)
}
