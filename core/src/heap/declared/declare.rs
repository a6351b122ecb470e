//! Declaring a type: laying its fields out, working out its masks, and making its descriptor.

use super::any_record::AnyRecord;
use super::descriptor::{Descriptor, Field, FieldTable, flag};
use super::field_kind::FieldKind;
use super::instance::LAST_STAMP;
use crate::heap::Heap;
use crate::heap::memory::{Gc, OutOfMemory, Stored, Value, filled};
use crate::heap::objects::Symbol;
use crate::heap::records::{Birthplace, Index, Record};

/// The most fields that a type may have, inherited ones included.
pub const MOST_FIELDS: usize = u16::MAX as usize;

/// What the heap knows of declared types. It is made when the first one is.
#[derive(Clone, Copy)]
pub(in crate::heap) struct Types {
    base: Descriptor,
    /// The descriptors that can be found by their `.uid`.
    registry: Gc<Record>,
    /// The indexes of every `.fields`, and of the entries in them.
    listings: [Gc<Index>; 2],
    declared: u32,
}

impl Types {
    pub(in crate::heap) fn roots(self) -> [Value; 4] {
        [self.base.into(), self.registry.into(), self.listings[0].into(), self.listings[1].into()]
    }
}

pub struct Declaration {
    pub name: Gc<Symbol>,
    /// `None` makes a generative type, which gets a `.uid` of its own.
    pub uid: Option<Gc<Symbol>>,
    pub parent: Option<Descriptor>,
    /// The type's own fields, after those that it inherits.
    pub fields: Vec<Field>,
    /// Whether it is sealed and whether it is opaque.
    pub flags: u8,
    /// The extension of the base that the descriptor is to be an instance of, if any.
    pub meta: Option<Descriptor>,
}

pub(crate) enum DeclareError {
    SealedParent(Descriptor),
    RepeatedField(Gc<Symbol>),
    TooManyFields,
    /// The `meta` is no extension of the base.
    NotMeta(Descriptor),
    Memory(OutOfMemory),
}

impl From<OutOfMemory> for DeclareError {
    fn from(error: OutOfMemory) -> Self {
        DeclareError::Memory(error)
    }
}

impl Declaration {
    /// A child of an opaque type is opaque too, or its descriptor would reveal the parent's.
    fn all_flags(&self) -> u8 {
        let inherited = self.parent.map_or(0, |parent| parent.flags() & flag::OPAQUE);
        let generative = if self.uid.is_none() { flag::GENERATIVE } else { 0 };
        self.flags & (flag::OPAQUE | flag::SEALED) | inherited | generative
    }

    fn inherited(&self) -> &[Field] {
        self.parent.map_or(&[], |parent| &parent.table().reference().fields)
    }

    /// Which part, if any, is not as `descriptor` was declared.
    pub fn difference_from(&self, descriptor: Descriptor) -> Option<&'static str> {
        let table = descriptor.table();
        let own = table.fields.get(self.inherited().len()..).unwrap_or_default();
        let is_alike = own.len() == self.fields.len()
            && own.iter().zip(&self.fields).all(|(old, new)| old.is_like(new));
        let parts = [
            (descriptor.name() == self.name, "name"),
            (descriptor.parent() == self.parent, "parent"),
            (is_alike, "fields"),
            (descriptor.flags() == self.all_flags(), "flags"),
        ];
        parts.into_iter().find(|(is_same, _)| !is_same).map(|(_, part)| part)
    }
}

impl Heap {
    /// The descriptor of descriptors, and its own.
    pub fn base_descriptor(&mut self) -> Result<Descriptor, DeclareError> {
        Ok(self.types()?.base)
    }

    /// Is this one of the heap's own indexes for types: the registry's, or one for a `.fields`
    /// list?
    pub fn is_kept_for_types(&self, index: Gc<Index>) -> bool {
        self.types.is_some_and(|it| it.listings.contains(&index) || it.registry.index() == index)
    }

    /// The registered descriptor with this `.uid`.
    pub fn registered(&self, uid: Gc<Symbol>) -> Option<Descriptor> {
        self.types?.registry.get(uid.into()).as_descriptor()
    }

    /// Lets the descriptor be found by its `.uid`, unless another is, and so keeps it for good.
    pub fn register(&mut self, descriptor: Descriptor) -> Result<(), OutOfMemory> {
        match self.types.filter(|_| self.registered(descriptor.uid()).is_none()) {
            Some(types) => self.define(types.registry, descriptor.uid().into(), descriptor.into()),
            None => Ok(()),
        }
    }

    /// Makes a new descriptor. The fields that its `meta` adds are still to be initialised.
    pub fn declare(&mut self, declaration: &Declaration) -> Result<Descriptor, DeclareError> {
        let mut types = self.types()?;
        let meta = declaration.meta.unwrap_or(types.base);
        if !meta.table().is_meta {
            return Err(DeclareError::NotMeta(meta));
        }
        if let Some(parent) = declaration.parent.filter(|parent| parent.flags() & flag::SEALED != 0)
        {
            return Err(DeclareError::SealedParent(parent));
        }
        types.declared = types.declared.saturating_add(1);
        let is_meta = declaration.parent.is_some_and(|parent| parent.table().is_meta);
        let table = self.new_table(declaration, types.listings, types.declared, is_meta)?;
        self.types = Some(types);
        self.new_descriptor(declaration, table, Some(meta), types.declared)
    }

    fn types(&mut self) -> Result<Types, DeclareError> {
        if let Some(types) = self.types {
            return Ok(types);
        }
        let mut entry_keys = Vec::new();
        for key in ["name", "kind", "mutable", "offset", "private"] {
            entry_keys.push(self.symbol(key.as_bytes())?.into());
        }
        let mut index = |keys| self.new_index(keys, Birthplace::default());
        let (listings, uids) = ([index(&[])?, index(&entry_keys)?], index(&[])?);
        let mut fields = Vec::new();
        for name in Descriptor::FIELDS {
            fields.push(Field::named(self.symbol(name.as_bytes())?));
        }
        let (name, uid) = (self.symbol(b"Descriptor")?, Some(self.symbol(b"std:types/base")?));
        let declaration = Declaration { name, uid, parent: None, fields, flags: 0, meta: None };
        let table = self.new_table(&declaration, listings, 0, true)?;
        let base = self.new_descriptor(&declaration, table, None, 0)?;
        let types = Types { base, registry: self.new_record(uids, &[])?, listings, declared: 0 };
        self.define(types.registry, base.uid().into(), base.into())?;
        Ok(*self.types.insert(types))
    }

    /// Each field goes at the next multiple of its size, so neighbours that are small share a slot.
    fn new_table(
        &mut self,
        declaration: &Declaration,
        listings: [Gc<Index>; 2],
        number: u32,
        is_meta: bool,
    ) -> Result<Gc<FieldTable>, DeclareError> {
        let count = declaration.inherited().len() + declaration.fields.len();
        if count > MOST_FIELDS {
            return Err(DeclareError::TooManyFields);
        }
        let mut fields = Vec::new();
        fields.try_reserve_exact(count).map_err(OutOfMemory::from)?;
        let index = self.empty_index(count as u32, count, Birthplace::default())?;
        let listing = self.new_record(listings[0], &[])?;
        let mut end: u32 = 8;
        for &field in declaration.inherited().iter().chain(&declaration.fields) {
            if index.slot_of(field.key).is_some() {
                return Err(DeclareError::RepeatedField(field.name));
            }
            let field = Field { offset: end.next_multiple_of(field.kind.bytes()), ..field };
            let entry = self.new_entry(listings[1], &field)?;
            self.define(listing, Value::int(index.push_key(field.key)? as i32), entry)?;
            end = field.end();
            fields.push(field);
        }
        self.count(index.outside_bytes() + size_of_val(&fields[..]));
        Ok(self.new_object(0, |header| FieldTable {
            header,
            stamp: (u32::MAX - number).max(LAST_STAMP),
            listing: listing.into(),
            protocol: Stored::new(Value::NIL),
            writer: Stored::new(Value::NIL),
            index,
            fields: fields.into(),
            is_meta,
        })?)
    }

    /// A field as a program sees it in `.fields`.
    fn new_entry(&mut self, index: Gc<Index>, field: &Field) -> Result<Value, OutOfMemory> {
        let values = [
            field.name.into(),
            self.symbol(field.kind.name().as_bytes())?.into(),
            Value::log(field.is_mutable),
            Value::int(field.offset as i32),
            if field.is_private() { Value::TRUE } else { Value::UDF },
        ];
        let entry = self.new_record(index, &values)?;
        Ok(self.lock(AnyRecord::Open(entry))?.into())
    }

    /// With no `meta`, the descriptor is its own.
    fn new_descriptor(
        &mut self,
        declaration: &Declaration,
        table: Gc<FieldTable>,
        meta: Option<Descriptor>,
        number: u32,
    ) -> Result<Descriptor, DeclareError> {
        let uid = declaration.uid.map_or_else(|| self.fresh_uid(declaration.name, number), Ok)?;
        let values = [
            declaration.name.into(),
            declaration.parent.map_or(Value::NIL, Value::from),
            Value::int(table.size() as i32),
            self.new_mask(&table, false)?,
            self.new_mask(&table, true)?,
            table.into(),
            Value::int(declaration.all_flags().into()),
            uid.into(),
        ];
        let instance = self.blank_instance(meta.map_or(table, Descriptor::table), Value::NIL)?;
        let slots = instance.place(0).cast::<Value>();
        // SAFETY: the table that gave the size starts with the base's eight fields, and once they
        // are filled in, the instance is a descriptor.
        unsafe {
            slots.write(meta.map_or(instance.into(), Value::from));
            slots.add(1).cast::<[Value; 8]>().write(values);
            Ok(Descriptor::from_instance(instance))
        }
    }

    /// `.pm`, or `.mpm`: an Int if that has the bits, and otherwise a Str of binary digits.
    fn new_mask(&mut self, table: &FieldTable, only_mutable: bool) -> Result<Value, OutOfMemory> {
        let mut digits = filled(b'0', table.size() as usize / 8)?;
        digits[0] += u8::from(!only_mutable);
        for field in &table.fields {
            if field.kind == FieldKind::Any && (field.is_mutable || !only_mutable) {
                digits[field.offset as usize / 8] = b'1';
            }
        }
        digits.reverse();
        if digits.len() >= i32::BITS as usize {
            return Ok(self.new_str(&digits)?.into());
        }
        Ok(Value::int(digits.iter().fold(0, |mask, digit| mask << 1 | i32::from(digit & 1))))
    }

    /// `Name#7`, for the seventh type: the same in every run, so that packed bytes are too.
    fn fresh_uid(&mut self, name: Gc<Symbol>, number: u32) -> Result<Gc<Symbol>, OutOfMemory> {
        let start = &name.bytes()[..name.bytes().len().min(256)];
        let mut text = [start, b"#", number.to_string().as_bytes()].concat();
        loop {
            let uid = self.symbol(&text)?;
            if self.registered(uid).is_none() {
                return Ok(uid);
            }
            text.push(b'+');
        }
    }
}
