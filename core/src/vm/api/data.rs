//! `Dat`: a Rust value of the host's, in the Ten heap.

use std::any::Any;
use std::cell::RefCell;

use super::value::handle;
use super::{Scope, Value};
use crate::heap::{self, Gc};
use crate::vm::Failure;

handle! {
    /// A Rust value, dropped when it is collected, and a list of Ten values kept with it.
    Data(Gc<heap::Data>), "Dat", heap::Value::get
}

impl<'vm> Data<'vm> {
    /// The Rust value, if it is a `T`.
    #[inline]
    pub fn payload<T: Any>(self) -> Option<&'vm RefCell<T>> {
        self.0.reference().payload.downcast_ref()
    }

    /// The name that it was made with.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// How many Ten values are kept with it.
    pub fn member_count(self) -> usize {
        self.0.members.borrow().len()
    }

    /// One of the Ten values kept with it, or `udf` past the last.
    #[inline]
    pub fn member(self, number: usize) -> Value<'vm> {
        self.0.members.borrow().get(number).map_or(Value::UDF, |&member| Value::from_raw(member))
    }

    /// Changes one of the Ten values kept with it.
    ///
    /// # Panics
    /// If it has fewer.
    pub fn set_member(self, number: usize, value: impl Into<Value<'vm>>) {
        self.0.set_member(number, value.into().0);
    }

    /// Takes the last of the Ten values kept with it.
    pub fn pop_member(self) -> Option<Value<'vm>> {
        self.0.members.borrow_mut().pop().map(Value::from_raw)
    }

    /// Drops the Ten values kept with it from `length` on.
    pub(crate) fn truncate_members(self, length: usize) {
        self.0.members.borrow_mut().truncate(length);
    }
}

impl<'vm> Scope<'vm> {
    /// A new `Dat`. `name` tells people, in the inspector, what it is.
    ///
    /// A panic in the payload's `Drop` is reported as usual, and then ignored.
    pub fn data<T: Any>(&mut self, name: &'static str, payload: T) -> Result<Data<'vm>, Failure> {
        Ok(Data::from_raw(self.vm.heap.new_data(name, Box::new(RefCell::new(payload)))?))
    }

    /// Keeps one more Ten value with `data`.
    pub fn push_member(
        &mut self,
        data: Data<'vm>,
        value: impl Into<Value<'vm>>,
    ) -> Result<(), Failure> {
        let value = value.into().0;
        let mut members = data.0.members.borrow_mut();
        let capacity = members.capacity();
        if members.len() == capacity {
            self.vm.heap.admit(size_of_val(&members[..]))?;
            members.try_reserve(1)?;
            self.vm.heap.count((members.capacity() - capacity) * size_of::<Value>());
        }
        heap::Stored::from_mut(members.push_mut(heap::Value::UDF)).store(&*data.0, value);
        Ok(())
    }

    /// Says how many bytes the Rust value in `data` owns, so that they count against the heap.
    #[inline]
    pub fn weigh(&mut self, data: Data<'vm>, bytes: usize) -> Result<(), Failure> {
        let growth = bytes.saturating_sub(data.0.weight.get());
        self.vm.heap.admit(growth)?;
        self.vm.heap.count(growth);
        data.0.weight.set(bytes);
        Ok(())
    }
}
