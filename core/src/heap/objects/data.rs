//! `Dat`: an object that holds something of the host's.

use std::any::Any;
use std::cell::{Cell, RefCell};

use crate::heap::Heap;
use crate::heap::memory::{Gc, Header, OutOfMemory, Stored, Value};

#[repr(C)]
pub struct Data {
    header: Header,
    /// Tells people what it is.
    pub name: &'static str,
    /// A `RefCell` of the host's type. The collector cannot see into it, so it holds no values.
    pub payload: Box<dyn Any>,
    /// The values that the host keeps with it.
    pub members: RefCell<Vec<Value>>,
    /// The bytes that the host says the payload owns.
    pub weight: Cell<usize>,
}

impl Data {
    pub fn set_member(&self, number: usize, value: Value) {
        Stored::from_mut(&mut self.members.borrow_mut()[number]).store(self, value);
    }

    pub(in crate::heap) fn outside_bytes(&self) -> usize {
        let members = self.members.borrow().capacity() * size_of::<Value>();
        (size_of_val(&*self.payload) + members).saturating_add(self.weight.get())
    }
}

impl Heap {
    pub fn new_data(
        &mut self,
        name: &'static str,
        payload: Box<dyn Any>,
    ) -> Result<Gc<Data>, OutOfMemory> {
        let (members, weight) = Default::default();
        let data = self.new_object(0, |header| Data { header, name, payload, members, weight })?;
        self.count(data.outside_bytes());
        Ok(data)
    }
}
