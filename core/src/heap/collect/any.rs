//! Telling the kinds of object apart.

use crate::heap::declared::{FieldTable, Instance};
use crate::heap::memory::{Gc, Header, Kind, Object};
use crate::heap::objects::{
    Closure, Data, Fiber, Function, List, NativeClosure, Str, Symbol, Variable,
};
use crate::heap::records::{Index, Locked, Record};

macro_rules! any {
    ($($kind:ident($type:ty),)*) => {
        /// An object of any kind, ready to be matched on.
        #[derive(Clone, Copy)]
        pub enum Any {
            $($kind(Gc<$type>),)*
        }

        impl Gc<Header> {
            #[inline(always)]
            pub fn any(self) -> Any {
                $(const { assert!(matches!(<$type>::KIND, Kind::$kind)) };)*
                match self.kind() {
                    // SAFETY: the header has the kind of this type, as is checked just above.
                    $(Kind::$kind => Any::$kind(unsafe { Gc::from_raw(self.as_ptr().cast()) }),)*
                }
            }
        }
    };
}

any! {
    Record(Record),
    Index(Index),
    Symbol(Symbol),
    Str(Str),
    Function(Function),
    Closure(Closure),
    Native(NativeClosure),
    Variable(Variable),
    List(List),
    Fiber(Fiber),
    Data(Data),
    Locked(Locked),
    Instance(Instance),
    FieldTable(FieldTable),
}
