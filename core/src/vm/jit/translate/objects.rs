//! Making objects in line, and the cells and captures of closures.

use super::{Translator, is_closure};
use crate::bytecode::instruction::{BuildRecord, Construct};
use crate::bytecode::{Slot, Storage};
use crate::heap::layout::*;
use crate::heap::{Closure, Function, Gc, Index, Kind, NativeClosure, Record, Value, Variable};
use crate::vm::jit::bridge;
use crate::vm::jit::form::{Expression, Micro, Register, Width};
use crate::vm::jit::guess::Subject;
use crate::vm::jit::known::{CheckedRecord, Example, Known, Type, tagged};
use crate::vm::registers::promised;

/// A record with more values than this is made by the runtime.
const MOST_IN_LINE: usize = 16;
const VALUE: usize = size_of::<Value>();

impl Translator<'_> {
    pub(super) fn leave_if_collection_is_due(&mut self) {
        self.leave_if(
            Expression::from(0).load(Width::Byte, self.vm.heap.address_of_is_due()),
            None,
        );
    }

    /// Takes the next cell of the batch, as `Heap::allocate` does.
    fn allocate(&mut self, space: Space, bytes: usize) -> Register {
        let Batch { next, end, cell_bytes } = self.vm.heap.batch(space, bytes);
        self.quick_or_slow(
            |this, slow| {
                let cell = this.keep(Expression::from(0).load32(next));
                this.give_up_if(cell.get().equals(Expression::from(0).load32(end)), slow);
                this.store(0, next, cell.get() + cell_bytes as i32);
                cell.get()
            },
            |this| {
                let arguments = [u64::from(space == Space::Arrays).into(), (bytes as u64).into()];
                this.ask(bridge::allocate(), &arguments).lower()
            },
        )
    }

    /// Gives the address of an object that has its header, and the value that refers to it.
    fn new_object(&mut self, kind: Kind, bytes: usize) -> (Register, Expression) {
        let (object, born) =
            (self.allocate(Space::Objects, bytes), self.vm.heap.address_of_born(kind));
        let serial = self.keep(Expression::from(0).load64(born) + 1_u64);
        self.store(0, born, serial.get());
        self.store(object, 0, serial.get().lower() << SERIAL_SHIFT as i32 | kind as i32);
        (object, object.get().widened() | tagged(kind.tag()))
    }

    #[inline(never)]
    pub(super) fn new_record(
        &mut self,
        to: Slot,
        first: Slot,
        count: usize,
        index: Gc<Index>,
        will_separate: bool,
    ) {
        let values = self.get_all(first, count);
        self.leave_if_collection_is_due();
        values.iter().for_each(|value| self.require(value, Type::Plain, None));
        let example =
            Example::Object(index.into(), values.iter().map(|it| it.example.clone()).collect());
        let (row, capacity) = index.room_of_new_record();
        let guess = self.guess(Subject::Instruction);
        if guess.is_none() || index.is_large() || capacity > MOST_IN_LINE {
            self.hand_over(&values);
            let arguments = [Value::from(index).bits(), count as u64, will_separate.into()];
            let record = self.ask(bridge::new_record(), &arguments.map(Expression::from));
            return self.put(to, record, Type::Record, example);
        }
        self.note("guessed: the index gets no more keys");
        let address = self.address(index.header());
        self.leave_if(
            address.clone().load32(INDEX_NEXT_LOC).differs_from(index.next_loc() as i32),
            guess,
        );
        let array = match capacity {
            0 => self.keep(Expression::address(EMPTY_ARRAY)),
            _ => self.allocate(Space::Arrays, capacity * VALUE),
        };
        for slot in 0..capacity {
            self.store(
                array,
                slot * VALUE,
                values.get(slot).map_or(Value::UDF.bits().into(), Known::bits),
            );
        }
        let (object, record) = self.new_object(Kind::Record, size_of::<Record>());
        self.store(object, RECORD_INDEX, address);
        self.store(object, RECORD_WILL_SEPARATE, i32::from(will_separate).into());
        self.store(object, RECORD_VALUES, array.get());
        self.store(object, RECORD_ROW, i32::from(row).into());
        self.put(to, record, Type::Record, example);
        let record = self.get(to).holder;
        self.knowledge.records.push(CheckedRecord { record, index, guess: None, values: array });
    }

    /// The native keeps the index of its records as its first value, and never changes it.
    pub(super) fn construct(&mut self, Construct { to, first, native }: Construct, count: usize) {
        let index = promised(native.object::<NativeClosure>().values()[0].get());
        self.new_record(to, first, count, index, true);
    }

    #[inline(never)]
    pub(super) fn build_record(&mut self, instruction: BuildRecord, expansions: usize) {
        let BuildRecord { to, first, pairs, index } = instruction;
        let entries = self.get_all(first, usize::from(pairs) * 2 + expansions);
        self.leave_if_collection_is_due();
        self.hand_over(&entries);
        let record =
            self.ask(bridge::build_record(), &[index.0.into(), (entries.len() as u64).into()]);
        self.put(to, record, Type::Record, Example::None);
    }

    #[inline(never)]
    pub(super) fn new_closure(&mut self, to: Slot, function: Gc<Function>) {
        let captures = function.code.captures.iter().map(|capture| match capture.from {
            Storage::Slot(slot) => Some(self.get(slot)),
            Storage::Capture(outer) => Some(self.capture(outer)),
            Storage::Item { .. } | Storage::Global => None,
        });
        let captures: Option<Vec<Known>> = captures.collect();
        let bytes = size_of::<Closure>() + function.code.captures.len() * VALUE;
        let Some(captures) = captures.filter(|_| bytes <= LARGEST_CELL) else {
            return self.leave();
        };
        self.leave_if_collection_is_due();
        let (object, closure) = self.new_object(Kind::Closure, bytes);
        let address = self.address(function.header());
        self.store(object, CLOSURE_LENGTH, (captures.len() as i32).into());
        self.store(object, CLOSURE_FUNCTION, address);
        for (number, capture) in captures.iter().enumerate() {
            self.store(object, size_of::<Closure>() + number * VALUE, capture.bits());
        }
        let example =
            Example::Object(function.into(), captures.into_iter().map(|it| it.example).collect());
        self.put(to, closure, Type::Closure(function), example);
    }

    #[inline(never)]
    pub(super) fn capture(&mut self, number: u32) -> Known {
        let closure = self.get(Slot::THIS);
        // It lives as long as the closure does, and the code no longer than that.
        if let Some(constant) = closure.as_constant().and_then(Value::get::<Closure>) {
            return Known::constant(constant.values()[number as usize].get());
        }
        let value =
            self.keep(closure.lower().load64(size_of::<Closure>() + number as usize * VALUE));
        Known::register(value, Type::Any, closure.example.part(number as usize))
    }

    #[inline(never)]
    pub(super) fn new_cell(&mut self, to: Slot, value: &Known) {
        self.leave_if_collection_is_due();
        let (object, cell) = self.new_object(Kind::Variable, size_of::<Variable>());
        self.emit(&[object.get(), 0.into()], Micro::Store(Width::Byte, CELL_IS_CAPTURED as u32));
        self.store(object, CELL_VALUE, value.bits());
        self.put(
            to,
            cell,
            Type::Plain,
            Example::Object(Value::UDF, [value.example.clone()].into()),
        );
    }

    #[inline(never)]
    pub(super) fn load_cell(&mut self, to: Slot, cell: &Known) {
        let value = self.keep(cell.lower().load64(CELL_VALUE));
        let mut loaded = Known::register(value, Type::Any, cell.example.part(0));
        // Where a REPL may follow, each of a script's functions is in a cell, and is seldom set.
        if let Some(closure) = loaded.example.value().filter(is_closure)
            && let Some(guess) = self.guess(Subject::Instruction)
            && cell.as_constant().is_some()
        {
            self.require_object(&loaded, closure, guess);
            loaded = Known::constant(closure);
        }
        self.set(to, loaded);
    }

    pub(super) fn set_cell(&mut self, cell: &Known, new: &Known) {
        self.require(new, Type::Plain, None);
        self.leave_if(cell.lower().load64(CELL_VALUE).equals(Value::UDF.bits()), None);
        self.store(cell.lower(), CELL_VALUE, new.bits());
    }
}
