//! Reading a declared type: finding it among those that are loaded, or else making it.

use super::format::{NONE, flag, tag};
use super::unpack::{Unpacker, Work};
use super::{damaged, push};
use crate::heap::{self, Declaration, DeclareError, Field, FieldKind, MOST_FIELDS};
use crate::modules::types::uid_conflict;
use crate::{Failure, Value};

const INVALID: &str = "a type is not valid";

impl Unpacker {
    /// Reads the type at `position`, and returns its span.
    pub(super) fn read_type(&mut self, work: &mut Work, position: usize) -> Result<usize, Failure> {
        let cell = work.cell(position)?;
        if cell.children() > MOST_FIELDS {
            return Err(damaged(INVALID));
        }
        let parent = Some(cell.word(1)).filter(|&number| number != NONE);
        let parent = parent.map(|number| self.declared_type(number)).transpose()?;
        let mut fields = Vec::new();
        for number in 1..=cell.children() {
            fields.push(self.read_field(work, position + number)?);
        }
        // Inherited fields are listed again, so a type costs the input as much as it does the heap.
        let inherited = parent.map_or(&[][..], |parent| &parent.table().reference().fields);
        let is_valid = cell.span() == 1 + fields.len()
            && cell.flags() < 8
            && inherited.len() <= fields.len()
            && inherited.iter().zip(&fields).all(|(old, new)| old.is_like(new));
        if !is_valid {
            return Err(damaged(INVALID));
        }
        fields.drain(..inherited.len());

        let (name, uid, flags) =
            (self.symbol(cell.word(2))?, self.symbol(cell.word(3))?, cell.flags() as u8);
        let is_generative = flags & heap::flag::GENERATIVE != 0;
        let own_uid = Some(uid).filter(|_| !is_generative);
        let declaration = Declaration { name, uid: own_uid, parent, fields, flags, meta: None };
        // The base is loaded when it is first asked for.
        work.scope.vm.heap.base_descriptor()?;
        let loaded = work.scope.vm.heap.registered(uid);
        let descriptor = match loaded.map(|loaded| (loaded, declaration.difference_from(loaded))) {
            Some((loaded, None)) => loaded,
            // A generated uid means nothing in another run, so there a difference is no fault.
            Some((_, Some(part))) if !is_generative => {
                return Err(uid_conflict("Cannot unpack: the", Value::from_raw(uid.into()), part));
            }
            _ => {
                let descriptor =
                    work.scope.vm.heap.declare(&declaration).map_err(|error| match error {
                        DeclareError::Memory(error) => error.into(),
                        _ => damaged(INVALID),
                    })?;
                if !is_generative {
                    push(&mut self.new_types, descriptor)?;
                }
                descriptor
            }
        };
        work.scope.charge(cell.span() * 64);
        work.keep(descriptor.into())?;
        push(&mut self.types, descriptor)?;
        Ok(cell.span())
    }

    fn read_field(&self, work: &mut Work, position: usize) -> Result<Field, Failure> {
        let cell = work.cell(position)?;
        let is_field = cell.tag() == tag::FIELD && cell.span() == 1 && cell.flags() < 4;
        let kind = FieldKind::ALL.get(cell.word(1) as usize).filter(|_| is_field);
        let kind = *kind.ok_or_else(|| damaged("a field of a type is not valid"))?;
        let is_mutable = cell.flags() & flag::FIELD_MUTABLE != 0;
        let mut field = Field { kind, is_mutable, ..Field::named(self.symbol(cell.word(0))?) };
        if cell.flags() & flag::FIELD_PRIVATE != 0 {
            field.key = work.scope.str("")?.0.into();
        }
        Ok(field)
    }
}
