//! Instructions that move values between slots, captures, cells and globals.
//!
//! A variable lives in a slot, unless a closure captures it and somebody may `set` it. Then the
//! slot holds a cell, which they share.

use super::{Executed, Interpreter, fail};
use crate::bytecode::instruction::*;
use crate::heap::{List, Symbol, Value, Variable};
use crate::vm::failure::bad_set;
use crate::vm::registers::promised;

impl Interpreter<'_> {
    #[inline(always)]
    pub(super) fn copy(&mut self) {
        let Move { to, from } = self.frame.fetch();
        self.frame.set(to, self.frame.get(from));
    }

    #[inline(always)]
    pub(super) fn copy_two(&mut self) {
        let MoveTwo { to, first, second } = self.frame.fetch();
        self.frame.set(to, self.frame.get(first));
        self.frame.set_above(to, 1, self.frame.get(second));
    }

    #[inline(always)]
    pub(super) fn load(&mut self) {
        let Load { to, value } = self.frame.fetch();
        self.frame.set(to, value.value());
    }

    #[inline(always)]
    pub(super) fn set_slot(&mut self) -> Executed {
        let SetSlot { to, from } = self.frame.fetch();
        check_set(self.frame.get(to), self.frame.get(from))?;
        self.frame.set(to, self.frame.get(from));
        Ok(())
    }

    #[inline(always)]
    pub(super) fn load_capture(&mut self) {
        let LoadCapture { to, capture } = self.frame.fetch();
        self.frame.set(to, self.frame.capture(capture));
    }

    #[inline(always)]
    pub(super) fn load_captured_cell(&mut self) {
        let LoadCapturedCell { to, capture } = self.frame.fetch();
        self.frame.set(to, promised::<Variable>(self.frame.capture(capture)).value.get());
    }

    #[inline(always)]
    pub(super) fn set_captured_cell(&mut self) -> Executed {
        let SetCapturedCell { capture, from } = self.frame.fetch();
        set_in_cell(self.frame.capture(capture), self.frame.get(from))
    }

    #[inline(always)]
    pub(super) fn new_cell(&mut self) -> Executed {
        let NewCell { to, from } = self.frame.fetch();
        self.collect_if_due()?;
        self.frame.set(to, self.vm.heap.new_variable(self.frame.get(from))?.into());
        Ok(())
    }

    #[inline(always)]
    pub(super) fn load_cell(&mut self) {
        let LoadCell { to, cell } = self.frame.fetch();
        self.frame.set(to, promised::<Variable>(self.frame.get(cell)).value.get());
    }

    #[inline(always)]
    pub(super) fn set_cell(&mut self) -> Executed {
        let SetCell { cell, from } = self.frame.fetch();
        set_in_cell(self.frame.get(cell), self.frame.get(from))
    }

    #[inline(always)]
    pub(super) fn load_global_cell(&mut self) -> Executed {
        let LoadGlobalCell { to, name } = self.frame.fetch();
        self.frame.set(to, self.vm.global_cell(name.object::<Symbol>().bytes())?.into());
        Ok(())
    }

    #[inline(always)]
    pub(super) fn define_global(&mut self) -> Executed {
        let DefineGlobal { name, from } = self.frame.fetch();
        self.vm.define_global(name.object::<Symbol>().bytes(), self.frame.get(from))?;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn new_list(&mut self) -> Executed {
        let NewList { to, length } = self.frame.fetch();
        self.collect_if_due()?;
        self.vm.charge(length as usize);
        self.frame.set(to, self.vm.heap.new_list(length as usize, |_| Value::UDF)?.into());
        Ok(())
    }

    #[inline(always)]
    pub(super) fn load_item(&mut self) {
        let LoadItem { to, list, item } = self.frame.fetch();
        self.frame.set(to, promised::<List>(self.frame.get(list)).values()[item as usize].get());
    }

    #[inline(always)]
    pub(super) fn store_item(&mut self) {
        let StoreItem { list, item, from } = self.frame.fetch();
        promised::<List>(self.frame.get(list)).set_value(item as usize, self.frame.get(from));
    }
}

/// `set` may neither define a variable nor undefine one.
#[inline(always)]
fn check_set(old: Value, new: Value) -> Executed {
    if new.is_absent() || old.is_udf() { fail(bad_set(new)) } else { Ok(()) }
}

#[inline(always)]
fn set_in_cell(cell: Value, new: Value) -> Executed {
    let cell = promised::<Variable>(cell);
    check_set(cell.value.get(), new)?;
    cell.value.store(&*cell, new);
    Ok(())
}
