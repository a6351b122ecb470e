//! Keeping a value from one scope to another.

use std::rc::{Rc, Weak};

use super::{Data, Scope, Value};
use crate::heap;

/// Keeps a value alive for as long as the root, or a clone of it, exists.
#[derive(Clone)]
pub struct Root {
    value: Rc<heap::Value>,
    machine: Rc<()>,
}

#[derive(Default)]
pub(in crate::vm) struct Roots {
    values: Vec<Weak<heap::Value>>,
    /// Its address tells machines apart, and is not reused while any root holds it.
    machine: Rc<()>,
    registry: Option<Root>,
}

impl Roots {
    pub fn values(&self) -> impl Iterator<Item = heap::Value> {
        self.values.iter().filter_map(|value| Some(*value.upgrade()?))
    }
}

impl crate::Vm {
    /// [`Scope::registry`], for those who only look.
    pub(crate) fn registry(&self) -> Option<heap::Gc<heap::Data>> {
        self.roots.registry.as_ref()?.value.get()
    }
}

impl<'vm> Scope<'vm> {
    /// Keeps `value` for a later scope.
    pub fn root(&mut self, value: impl Into<Value<'vm>>) -> Root {
        let value = Rc::new(value.into().0);
        let roots = &mut self.vm.roots;
        if roots.values.len() == roots.values.capacity() {
            roots.values.retain(|value| value.strong_count() > 0);
            roots.values.reserve(roots.values.len());
        }
        roots.values.push(Rc::downgrade(&value));
        Root { value, machine: roots.machine.clone() }
    }

    /// The value that `root` keeps; `None` if it is another machine's.
    pub fn rooted(&self, root: &Root) -> Option<Value<'vm>> {
        Rc::ptr_eq(&root.machine, &self.vm.roots.machine).then(|| Value::from_raw(*root.value))
    }

    /// What the library keeps for the whole machine, once it has needed to.
    pub(crate) fn registry(&self) -> Option<Data<'vm>> {
        self.rooted(self.vm.roots.registry.as_ref()?)?.get()
    }

    pub(crate) fn standard_loader(&self) -> &'static super::Native {
        self.vm.standard_loader
    }

    pub(crate) fn set_registry(&mut self, registry: Data<'vm>) {
        self.vm.roots.registry = Some(self.root(registry));
    }
}
