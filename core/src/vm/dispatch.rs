//! The interpreter's loop: one `match`, with the common case of each instruction in line.
//!
//! Whatever is rare, slow or an error is a call to one of the sibling modules, which define the
//! instruction in full. So an arm here may only ever be a shortcut.

use super::api::definition_of;
use super::failure::{NESTED_TUPLE, TUPLE_ASSIGNED, bad_condition, bad_set, udf_argument};
use super::fields::{NOT_A_TARGET, bad_entry};
use super::loops::{BODY_NAME, new_range};
use super::operators::quick::{dec, int};
use super::registers::{CacheSite, Registers, keep_branch, promised};
use super::{Failure, Stop, Vm};
use crate::bytecode::instruction::*;
use crate::bytecode::{Prefix, Slot, Storage};
use crate::heap::{
    Closure, FieldCache, Function, Gc, List, NativeClosure, Next, Record, Symbol, Value, Variable,
    tag,
};

impl Vm {
    /// Runs until the machine is to stop, or the running fiber fails.
    #[inline(never)]
    pub(super) fn dispatch(&mut self) -> Result<Stop, Failure> {
        if let Some(stop) = self.transfer()? {
            return Ok(stop);
        }
        // SAFETY: `transfer` has just said that Ten code is next.
        let mut frame = unsafe { Registers::load(&mut self.stack) };

        /// Ends the fiber in the instruction that has just been fetched.
        macro_rules! fail {
            ($failure:expr) => {{
                std::hint::cold_path();
                let failure = $failure;
                frame.save(&mut self.stack);
                return Err(self.halt(failure));
            }};
        }
        macro_rules! attempt {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(error) => fail!(Failure::from(error)),
                }
            };
        }
        /// Leaves the loop's own code for a full version of the instruction.
        macro_rules! slowly {
            ($result:expr) => {{
                std::hint::cold_path();
                attempt!($result)
            }};
        }
        /// Runs something that may change the frame, the stack or the fiber.
        macro_rules! transfer {
            ($transfer:expr) => {{
                frame.save(&mut self.stack);
                if let Some(stop) = $transfer? {
                    return Ok(stop);
                }
                // SAFETY: a transfer that does not stop leaves Ten code next.
                frame = unsafe { Registers::load(&mut self.stack) };
            }};
        }
        /// Returns to the host, just before the next instruction.
        macro_rules! pause {
            ($stop:expr) => {{
                std::hint::cold_path();
                frame.save(&mut self.stack);
                return Ok(self.pause($stop));
            }};
        }
        macro_rules! use_fuel {
            () => {{
                self.fuel -= 1;
                if self.fuel < 0 {
                    pause!(Stop::OutOfFuel);
                }
            }};
        }
        macro_rules! loop_back {
            ($jump:expr) => {{
                frame.jump($jump);
                use_fuel!();
            }};
        }
        /// An instruction that allocates does this first, while its operands are still in slots.
        macro_rules! collect_if_due {
            () => {
                if self.heap.is_collection_due() {
                    std::hint::cold_path();
                    frame.save(&mut self.stack);
                    attempt!(self.collect_in_instruction());
                }
            };
        }
        /// The instruction's own run of slots, for a helper that does not touch the stack.
        macro_rules! slots {
            ($first:expr, $count:expr) => {
                // SAFETY: none of the helpers that get the slots uses the stack's values.
                unsafe { frame.slots($first, $count) }
            };
        }
        /// The value of a right operand, which is a slot or a literal.
        macro_rules! operand {
            (slot $slot:expr) => {
                frame.get($slot)
            };
            (literal $literal:expr) => {
                $literal.value()
            };
        }
        /// `$ints` and `$decs` give `None` for whatever they leave to `operate`. Any value that
        /// is not a Dec reads as a NaN, so Decs need no test but the one of their result.
        macro_rules! arithmetic {
            ($instruction:ident, $kind:ident, $ints:expr, $decs:expr $(, then $jump:ident)?) => {{
                let instruction @ $instruction { to, left, right $(, $jump)? } = frame.fetch();
                let (left, right) = (frame.get(left), operand!($kind right));
                let quick = match left.as_ints(right) {
                    Some((left, right)) => $ints(left, right).map(Value::int),
                    None => $decs(left.dec_or_nan(), right.dec_or_nan()).and_then(Value::dec),
                };
                if let Some(result) = quick {
                    frame.set(to, result);
                } else {
                    frame.set(to, slowly!(self.operate(frame.small(&instruction), left, right)));
                }
                $(loop_back!($jump);)?
            }};
        }
        macro_rules! jump_if {
            ($condition:expr, $jump:expr) => {
                if $condition {
                    frame.jump($jump);
                    keep_branch();
                }
            };
        }
        macro_rules! jump_on_order {
            ($instruction:ident, $kind:ident, $holds:tt) => {{
                let instruction @ $instruction { left, right, jump } = frame.fetch();
                let (left, right) = (frame.get(left), operand!($kind right));
                if let Some((left, right)) = left.as_ints(right) {
                    jump_if!(left $holds right, jump);
                } else if left.dec_or_nan() $holds right.dec_or_nan() {
                    frame.jump(jump);
                } else if left.dec_or_nan().is_nan() || right.dec_or_nan().is_nan() {
                    jump_if!(attempt!(self.compare(frame.small(&instruction), left, right)), jump);
                }
            }};
        }
        /// The compiler leaves out a literal that would be an error, so only a slot is checked.
        macro_rules! is_absent {
            (slot $value:expr) => {
                $value.is_absent()
            };
            (literal $value:expr) => {
                false
            };
        }
        macro_rules! jump_on_sameness {
            ($instruction:ident, $kind:ident, $holds:tt) => {{
                let instruction @ $instruction { left, right, jump } = frame.fetch();
                let (left, right) = (frame.get(left), operand!($kind right));
                if left.is_absent() || is_absent!($kind right) {
                    jump_if!(attempt!(self.compare(frame.small(&instruction), left, right)), jump);
                } else {
                    jump_if!(left $holds right, jump);
                }
            }};
        }
        macro_rules! set_variable {
            ($old:expr, $new:expr) => {
                if $new.is_absent() || $old.is_udf() {
                    fail!(bad_set($new));
                }
            };
        }
        macro_rules! set_cell {
            ($cell:expr, $new:expr) => {{
                let (cell, new) = (promised::<Variable>($cell), $new);
                set_variable!(cell.value.get(), new);
                cell.value.set(new);
            }};
        }
        /// Calls `$value`, which is in slot `callee` or is to be put there.
        macro_rules! call {
            ($instruction:expr, $value:expr, is_tail: $is_tail:literal) => {{
                let (callee, value) = ($instruction.callee, $value);
                let count = usize::from(frame.small(&$instruction));
                frame.set(callee, value);
                let is_plain = frame.arguments_are_plain(callee, count, $instruction.unchecked);
                if is_plain
                    && let Some(function) = plain_function(value, count)
                    && if $is_tail {
                        frame.tail_call(&self.stack, callee, count, &function)
                    } else {
                        frame.call(&mut self.stack, callee, &function)
                    }
                {
                    use_fuel!();
                } else if is_plain
                    && count == 1
                    && let Some(native) = value.get::<NativeClosure>()
                    && let Some(result) =
                        definition_of(native).try_shortcut(frame.get_above(callee, 1))
                {
                    frame.set(callee, result);
                } else {
                    std::hint::cold_path();
                    let callee = callee.0.into();
                    transfer!(match value.get::<NativeClosure>() {
                        Some(native) if is_plain && definition_of(native).takes(count) => {
                            self.call_native(native, callee, count)
                        }
                        _ => self.call_from_instruction(callee, count, $is_tail),
                    });
                }
            }};
        }
        /// Has a native word the error for the arguments that its instruction cannot take.
        macro_rules! refuse {
            ($first:expr, $native:expr, $arguments:expr) => {{
                std::hint::cold_path();
                let arguments: Vec<Value> = $arguments;
                frame.save(&mut self.stack);
                return Err(self.refuse($first.0.into(), $native.value(), &arguments));
            }};
        }

        loop {
            match frame.opcode() {
                Opcode::Move => {
                    let Move { to, from } = frame.fetch();
                    frame.set(to, frame.get(from));
                }
                Opcode::MoveTwo => {
                    let MoveTwo { to, first, second } = frame.fetch();
                    frame.set(to, frame.get(first));
                    frame.set_above(to, 1, frame.get(second));
                }
                Opcode::Load => {
                    let Load { to, value } = frame.fetch();
                    frame.set(to, value.value());
                }
                Opcode::LoadCapture => {
                    let LoadCapture { to, capture } = frame.fetch();
                    frame.set(to, frame.capture(capture));
                }
                Opcode::LoadCapturedCell => {
                    let LoadCapturedCell { to, capture } = frame.fetch();
                    frame.set(to, promised::<Variable>(frame.capture(capture)).value.get());
                }
                Opcode::SetCapturedCell => {
                    let SetCapturedCell { capture, from } = frame.fetch();
                    set_cell!(frame.capture(capture), frame.get(from));
                }
                Opcode::NewCell => {
                    let NewCell { to, from } = frame.fetch();
                    collect_if_due!();
                    frame.set(to, attempt!(self.heap.new_variable(frame.get(from))).into());
                }
                Opcode::LoadCell => {
                    let LoadCell { to, cell } = frame.fetch();
                    frame.set(to, promised::<Variable>(frame.get(cell)).value.get());
                }
                Opcode::SetCell => {
                    let SetCell { cell, from } = frame.fetch();
                    set_cell!(frame.get(cell), frame.get(from));
                }
                Opcode::SetSlot => {
                    let SetSlot { to, from } = frame.fetch();
                    set_variable!(frame.get(to), frame.get(from));
                    frame.set(to, frame.get(from));
                }
                Opcode::CheckSingle => {
                    let CheckSingle { value } = frame.fetch();
                    if frame.get(value) == Value::TUPLE {
                        fail!(Failure::new(TUPLE_ASSIGNED));
                    }
                }
                Opcode::LoadGlobalCell => {
                    let LoadGlobalCell { to, name } = frame.fetch();
                    frame.set(
                        to,
                        attempt!(self.global_cell(name.object::<Symbol>().bytes())).into(),
                    );
                }
                Opcode::DefineGlobal => {
                    let DefineGlobal { name, from } = frame.fetch();
                    attempt!(self.define_global(name.object::<Symbol>().bytes(), frame.get(from)));
                }
                Opcode::NewList => {
                    let NewList { to, length } = frame.fetch();
                    collect_if_due!();
                    frame.set(to, attempt!(self.new_list(length as usize)));
                }
                Opcode::LoadItem => {
                    let LoadItem { to, list, item } = frame.fetch();
                    frame.set(to, promised::<List>(frame.get(list)).values()[item as usize].get());
                }
                Opcode::StoreItem => {
                    let StoreItem { list, item, from } = frame.fetch();
                    promised::<List>(frame.get(list)).values()[item as usize].set(frame.get(from));
                }

                Opcode::Add => arithmetic!(Add, slot, int::add, dec::add),
                Opcode::AddConstant => arithmetic!(AddConstant, literal, int::add, dec::add),
                Opcode::Subtract => arithmetic!(Subtract, slot, int::subtract, dec::subtract),
                Opcode::SubtractConstant => {
                    arithmetic!(SubtractConstant, literal, int::subtract, dec::subtract)
                }
                Opcode::Multiply => arithmetic!(Multiply, slot, int::multiply, dec::multiply),
                Opcode::MultiplyConstant => {
                    arithmetic!(MultiplyConstant, literal, int::multiply, dec::multiply)
                }
                Opcode::Divide => arithmetic!(Divide, slot, int::divide, dec::divide),
                Opcode::DivideConstant => {
                    arithmetic!(DivideConstant, literal, int::divide, dec::divide)
                }
                Opcode::Remainder => arithmetic!(Remainder, slot, int::remainder, dec::none),
                Opcode::RemainderConstant => {
                    arithmetic!(RemainderConstant, literal, int::remainder, dec::none)
                }
                Opcode::And => arithmetic!(And, slot, int::and, dec::none),
                Opcode::AndConstant => arithmetic!(AndConstant, literal, int::and, dec::none),
                Opcode::Or => arithmetic!(Or, slot, int::or, dec::none),
                Opcode::Xor => arithmetic!(Xor, slot, int::xor, dec::none),
                Opcode::ShiftLeftConstant => {
                    arithmetic!(ShiftLeftConstant, literal, int::shift_left, dec::none)
                }
                Opcode::ShiftRightConstant => {
                    arithmetic!(ShiftRightConstant, literal, int::shift_right, dec::none)
                }
                Opcode::Operate => {
                    let instruction @ Operate { to, left, right } = frame.fetch();
                    frame.set(
                        to,
                        attempt!(self.operate(
                            frame.small(&instruction),
                            frame.get(left),
                            frame.get(right)
                        )),
                    );
                }
                Opcode::Negate => {
                    let Negate { to, from } = frame.fetch();
                    frame.set(to, attempt!(self.prefix(Prefix::Negate, frame.get(from))));
                }
                Opcode::Not => {
                    let Not { to, from } = frame.fetch();
                    frame.set(to, attempt!(self.prefix(Prefix::Not, frame.get(from))));
                }
                Opcode::Fix => {
                    let Fix { to, from } = frame.fetch();
                    frame.set(to, attempt!(self.prefix(Prefix::Fix, frame.get(from))));
                }
                Opcode::KeepTuple => {
                    let KeepTuple { value } = frame.fetch();
                    if frame.get(value) == Value::TUPLE {
                        collect_if_due!();
                        frame.set(value, attempt!(self.keep_tuple()));
                    }
                }
                Opcode::Assert => {
                    let Assert { left, right } = frame.fetch();
                    frame.save(&mut self.stack);
                    attempt!(self.assert(frame.get(left), frame.get(right)));
                }

                Opcode::Skip => {
                    let Skip { jump } = frame.fetch();
                    frame.jump(jump);
                }
                Opcode::Loop => {
                    let Loop { jump } = frame.fetch();
                    loop_back!(jump);
                }
                Opcode::MoveAndLoop => {
                    let MoveAndLoop { to, from, jump } = frame.fetch();
                    frame.set(to, frame.get(from));
                    loop_back!(jump);
                }
                Opcode::AddAndLoop => arithmetic!(AddAndLoop, slot, int::add, dec::add, then jump),
                Opcode::AddConstantAndLoop => {
                    arithmetic!(AddConstantAndLoop, literal, int::add, dec::add, then jump)
                }
                Opcode::SubtractConstantAndLoop => {
                    arithmetic!(SubtractConstantAndLoop, literal, int::subtract, dec::subtract, then jump)
                }
                Opcode::JumpIfFalse => {
                    let JumpIfFalse { test, jump } = frame.fetch();
                    if frame.get(test).is_absent() {
                        fail!(bad_condition(frame.get(test)));
                    }
                    jump_if!(frame.get(test).is_false(), jump);
                }
                Opcode::JumpIfTrue => {
                    let JumpIfTrue { test, jump } = frame.fetch();
                    if frame.get(test).is_absent() {
                        fail!(bad_condition(frame.get(test)));
                    }
                    jump_if!(!frame.get(test).is_false(), jump);
                }
                Opcode::JumpIfDefined => {
                    let JumpIfDefined { test, jump } = frame.fetch();
                    if !frame.get(test).is_absent() {
                        frame.jump(jump);
                    } else if frame.get(test) == Value::TUPLE {
                        fail!(bad_condition(Value::TUPLE));
                    }
                }
                Opcode::JumpIfLess => jump_on_order!(JumpIfLess, slot, <),
                Opcode::JumpIfAtMost => jump_on_order!(JumpIfAtMost, slot, <=),
                Opcode::JumpIfLessConstant => jump_on_order!(JumpIfLessConstant, literal, <),
                Opcode::JumpIfAtMostConstant => jump_on_order!(JumpIfAtMostConstant, literal, <=),
                Opcode::JumpIfGreaterConstant => jump_on_order!(JumpIfGreaterConstant, literal, >),
                Opcode::JumpIfAtLeastConstant => jump_on_order!(JumpIfAtLeastConstant, literal, >=),
                Opcode::JumpIfSame => jump_on_sameness!(JumpIfSame, slot, ==),
                Opcode::JumpIfDifferent => jump_on_sameness!(JumpIfDifferent, slot, !=),
                Opcode::JumpIfSameConstant => jump_on_sameness!(JumpIfSameConstant, literal, ==),
                Opcode::JumpIfDifferentConstant => {
                    jump_on_sameness!(JumpIfDifferentConstant, literal, !=)
                }

                Opcode::NewRecord => {
                    let instruction @ NewRecord { to, first, index } = frame.fetch();
                    collect_if_due!();
                    let values = slots!(first, frame.small(&instruction).into());
                    if let Some(&value) = values.iter().find(|value| value.is_absent()) {
                        fail!(bad_entry(value));
                    }
                    frame.set(to, attempt!(self.heap.new_record(index.object(), values)).into());
                }
                Opcode::BuildRecord => {
                    let instruction @ BuildRecord { to, first, pairs, index } = frame.fetch();
                    collect_if_due!();
                    let count = usize::from(pairs) * 2 + usize::from(frame.small(&instruction));
                    frame.set(
                        to,
                        attempt!(self.build_record(index.object(), slots!(first, count))).into(),
                    );
                }
                Opcode::BuildRecordFromList => {
                    let BuildRecordFromList { to, list, index } = frame.fetch();
                    collect_if_due!();
                    frame.set(
                        to,
                        attempt!(self.build_record_from(index.object(), promised(frame.get(list))))
                            .into(),
                    );
                }
                Opcode::GetField => {
                    let GetField { to, record, key, cache } = frame.fetch();
                    let record = frame.get(record);
                    match record
                        .get::<Record>()
                        .and_then(|record| record.get_cached(FieldCache(cache.0)))
                        .or_else(|| record.get_inline(FieldCache(cache.0)))
                    {
                        Some(value) => frame.set(to, value),
                        None => frame.set(
                            to,
                            slowly!(self.get_field(record, key.value(), frame.cache_site())),
                        ),
                    }
                }
                Opcode::SetField => {
                    let SetField { record, from, key, cache } = frame.fetch();
                    let (record, value) = (frame.get(record), frame.get(from));
                    let is_done = !value.is_absent()
                        && match record.get::<Record>() {
                            Some(record) => record.replace_cached(FieldCache(cache.0), value),
                            None => record.replace_inline(FieldCache(cache.0), value),
                        };
                    if !is_done {
                        slowly!(self.set_field(record, key.value(), value, frame.cache_site()));
                    }
                }
                Opcode::DefineField => {
                    let DefineField { record, from, key, cache } = frame.fetch();
                    let (record, value) = (frame.get(record), frame.get(from));
                    if !storable(record, value)
                        .is_some_and(|record| record.define_cached(FieldCache(cache.0), value))
                    {
                        collect_if_due!();
                        self.heap.occasion.definition = Some(frame.whereabouts());
                        slowly!(self.define_field(record, key.value(), value, frame.cache_site()));
                    }
                }
                Opcode::GetKey => {
                    let GetKey { to, record, key } = frame.fetch();
                    let (record, key) = (frame.get(record), frame.get(key));
                    match key.as_int().and_then(|key| record.get::<Record>()?.get_in_run(key)) {
                        Some(value) => frame.set(to, value),
                        None => {
                            frame.set(to, slowly!(self.get_field(record, key, CacheSite::NONE)))
                        }
                    }
                }
                Opcode::SetKey => {
                    let SetKey { record, key, from } = frame.fetch();
                    let (record, key, value) = (frame.get(record), frame.get(key), frame.get(from));
                    if !key.as_int().is_some_and(|key| {
                        storable(record, value)
                            .is_some_and(|record| record.replace_in_run(key, value))
                    }) {
                        slowly!(self.set_field(record, key, value, CacheSite::NONE));
                    }
                }
                Opcode::DefineKey => {
                    let DefineKey { record, key, from } = frame.fetch();
                    let (record, key, value) = (frame.get(record), frame.get(key), frame.get(from));
                    if !key.as_int().is_some_and(|key| {
                        storable(record, value)
                            .is_some_and(|record| record.define_in_run(key, value))
                    }) {
                        collect_if_due!();
                        self.heap.occasion.definition = Some(frame.whereabouts());
                        slowly!(self.define_key(record, key, value));
                    }
                }
                Opcode::CheckRecord => {
                    let instruction @ CheckRecord { value } = frame.fetch();
                    if frame.get(value).as_record().is_none() {
                        let is_target = frame.small(&instruction) != 0;
                        fail!(Failure::new(if is_target {
                            NOT_A_TARGET
                        } else {
                            "Record assignment from non-Rec value"
                        }));
                    }
                }

                Opcode::MakeTuple => {
                    let instruction @ MakeTuple { first, count } = frame.fetch();
                    let expansion = (frame.small(&instruction) != 0)
                        .then(|| frame.get_above(first, count.into()));
                    let tuple = match (&*slots!(first, count.into()), expansion) {
                        (&[one, other], None) if !one.is_absent() && !other.is_absent() => {
                            self.pair(one, other)
                        }
                        (written, _) => attempt!(self.make_tuple(written, expansion)),
                    };
                    frame.set(first, tuple);
                }
                Opcode::CheckEntry => {
                    let CheckEntry { value } = frame.fetch();
                    if frame.get(value) == Value::TUPLE {
                        fail!(Failure::new(NESTED_TUPLE));
                    }
                }
                Opcode::Unpack => {
                    let instruction @ Unpack { first, count } = frame.fetch();
                    let (source, is_signal) = (frame.get(first), frame.small(&instruction) != 0);
                    if let (Value::TUPLE, 2, &[one, other]) = (source, count, &self.tuple[..]) {
                        frame.set(first, one);
                        frame.set_above(first, 1, other);
                    } else {
                        attempt!(self.unpack(source, slots!(first, count.into()), None, is_signal));
                    }
                }
                Opcode::UnpackWithRest => {
                    let instruction @ UnpackWithRest { first, count, index } = frame.fetch();
                    collect_if_due!();
                    let (source, is_signal) = (frame.get(first), frame.small(&instruction) != 0);
                    attempt!(self.unpack(
                        source,
                        slots!(first, usize::from(count) + 1),
                        Some(index.object()),
                        is_signal
                    ));
                }

                Opcode::NewClosure => {
                    let NewClosure { to, function } = frame.fetch();
                    collect_if_due!();
                    frame.set(to, attempt!(self.new_closure(frame, function.object())).into());
                }
                Opcode::Call => {
                    let instruction: Call = frame.fetch();
                    call!(instruction, frame.get(instruction.callee), is_tail: false);
                }
                Opcode::CallSlot => {
                    let instruction: CallSlot = frame.fetch();
                    call!(instruction, frame.get(instruction.from), is_tail: false);
                }
                Opcode::CallCapture => {
                    let instruction: CallCapture = frame.fetch();
                    call!(instruction, frame.capture(instruction.capture), is_tail: false);
                }
                Opcode::CallConstant => {
                    let instruction: CallConstant = frame.fetch();
                    call!(instruction, instruction.value.value(), is_tail: false);
                }
                Opcode::TailCall => {
                    let instruction: TailCall = frame.fetch();
                    call!(instruction, frame.get(instruction.callee), is_tail: true);
                }
                Opcode::PassArgument => {
                    let instruction @ PassArgument { to, from } = frame.fetch();
                    match frame.get(from) {
                        value if !value.is_absent() => frame.set(to, value),
                        Value::TUPLE => fail!(Failure::new(NESTED_TUPLE)),
                        _ => fail!(udf_argument(
                            frame.small(&instruction).into(),
                            &frame.closure().function.code.name
                        )),
                    }
                }
                Opcode::Return => {
                    let Return { from } = frame.fetch();
                    frame.return_with(&mut self.stack, frame.get(from));
                }
                Opcode::ReturnConstant => {
                    let ReturnConstant { value } = frame.fetch();
                    frame.return_with(&mut self.stack, value.value());
                }
                Opcode::ReturnNothing => {
                    let ReturnNothing {} = frame.fetch();
                    self.tuple.clear();
                    frame.return_with(&mut self.stack, Value::TUPLE);
                }
                Opcode::EndScript => {
                    let EndScript {} = frame.fetch();
                    self.tuple.clear();
                    if self.stack.frames.len() == 1 && self.fiber.waiter.get().is_none() {
                        frame.save(&mut self.stack);
                        self.stop_in_instruction();
                        return Ok(self.finish_run(Value::TUPLE));
                    }
                    frame.return_with(&mut self.stack, Value::TUPLE);
                }

                Opcode::Construct => {
                    let instruction @ Construct { to, first, native } = frame.fetch();
                    collect_if_due!();
                    let values = slots!(first, frame.small(&instruction).into());
                    if values.iter().any(|value| value.is_absent()) {
                        refuse!(first, native, values.to_vec());
                    }
                    let index = promised(native.object::<NativeClosure>().values()[0].get());
                    let record = attempt!(self.heap.new_record(index, values));
                    record.mark_for_separation();
                    frame.set(to, record.into());
                }
                Opcode::NewRange => {
                    let instruction @ NewRange { range, native } = frame.fetch();
                    let count = usize::from(frame.small(&instruction));
                    let step = (count == 3).then(|| frame.get_above(range, 2));
                    match new_range(frame.get(range), frame.get_above(range, 1), step) {
                        Some(state) => slots!(range, 3).copy_from_slice(&state),
                        None => refuse!(range, native, slots!(range, count).to_vec()),
                    }
                }
                Opcode::NewRun => {
                    let NewRun { run, native } = frame.fetch();
                    if frame.get(run).as_record().is_none() {
                        refuse!(run, native, vec![frame.get(run)]);
                    }
                    frame.set_above(run, 1, Value::int(0));
                }
                Opcode::CheckLoop => {
                    let instruction @ CheckLoop { source, native } = frame.fetch();
                    let shape = LoopShape::from_small(frame.small(&instruction));
                    // The native itself stands in for the closures that were never made.
                    let iterator = if shape.source == Source::Iterator {
                        frame.get(source)
                    } else {
                        native.value()
                    };
                    let aggregate = shape.is_fold.then(|| frame.get(shape.aggregate(source)));
                    let body = if shape.item_size > 0 {
                        native.value()
                    } else {
                        frame.get(shape.callee(source))
                    };
                    if !is_closure(iterator)
                        || !is_closure(body)
                        || aggregate.is_some_and(Value::is_absent)
                    {
                        refuse!(
                            source,
                            native,
                            [Some(iterator), aggregate, Some(body)].into_iter().flatten().collect()
                        );
                    }
                }
                Opcode::EnterRange => {
                    let EnterRange { range, jump } = frame.fetch();
                    jump_if!(frame.get_above(range, 2).lower() == 0, jump);
                }
                Opcode::NextInRange => {
                    let NextInRange { range, jump } = frame.fetch();
                    let [counter, last, step] =
                        [0, 1, 2].map(|offset| frame.get_above(range, offset).lower());
                    if counter != last {
                        frame.set(range, Value::int(counter.wrapping_add(step)));
                        loop_back!(jump);
                    }
                }
                Opcode::FetchFromRun => {
                    let FetchFromRun { to, run } = frame.fetch();
                    let (record, position) = (frame.get(run), frame.get_above(run, 1));
                    let item = match record
                        .get::<Record>()
                        .and_then(|record| record.get_in_run(position.lower()))
                    {
                        Some(item) => item,
                        None => slowly!(self.get_field(record, position, CacheSite::NONE)),
                    };
                    frame.set(to, if item.is_udf() { Value::NIL } else { item });
                    frame.set_above(run, 1, Value::int(position.lower().wrapping_add(1)));
                }
                Opcode::NextItem => {
                    let instruction @ NextItem { item, jump } = frame.fetch();
                    let shape = LoopShape::from_small(frame.small(&instruction));
                    // Below the item lies the aggregate, or else the source, which is never `udf`.
                    let (value, below) = (frame.get(item), frame.get(Slot(item.0 - 1)));
                    let is_plain = shape.item_size == 1
                        && value != Value::NIL
                        && !value.is_absent()
                        && !below.is_udf();
                    if is_plain
                        || value != Value::NIL
                            && slowly!(self.take_item(
                                value,
                                below,
                                slots!(item, shape.item_size.into()),
                                shape
                            ))
                    {
                        loop_back!(jump);
                    }
                }
                Opcode::CheckAggregate => {
                    let instruction @ CheckAggregate { source } = frame.fetch();
                    let shape = LoopShape::from_small(frame.small(&instruction));
                    let aggregate = frame.get(shape.aggregate(source));
                    if aggregate == Value::TUPLE {
                        fail!(Failure::new("Aggregator returned tuple"));
                    }
                    // Other loops meet a `udf` when they fetch the next item, or call the body.
                    if aggregate.is_udf()
                        && shape.source == Source::Range
                        && shape.item_size > 0
                        && frame.get(source) != frame.get_above(source, 1)
                    {
                        fail!(udf_argument(1, BODY_NAME));
                    }
                }

                Opcode::Step => {
                    let Step {} = frame.fetch();
                    self.heap.occasion.step += 1;
                    if self.heap.occasion.step >= self.pause_at_step {
                        pause!(Stop::AtStep);
                    }
                }
                Opcode::ResumeNative => {
                    self.stack.next = Next::Continuation;
                    transfer!(self.transfer());
                }
                Opcode::EndFiber => {
                    transfer!(
                        self.finish_fiber().map_or_else(|| self.transfer(), |stop| Ok(Some(stop)))
                    );
                }
            }
        }
    }

    /// Leaves the stack readable, with the instruction at `stack.ip` next.
    #[cold]
    #[inline(never)]
    fn pause(&mut self, stop: Stop) -> Stop {
        self.stack.next = Next::Instruction;
        self.measure_frame(self.stack.ip);
        stop
    }

    #[cold]
    #[inline(never)]
    fn collect_in_instruction(&mut self) -> Result<(), Failure> {
        self.measure_frame(self.stack.ip.wrapping_sub(1));
        self.collect_garbage()
    }

    #[inline(never)]
    fn new_list(&mut self, length: usize) -> Result<Value, Failure> {
        self.charge(length);
        Ok(self.heap.new_list(length, |_| Value::UDF)?.into())
    }

    #[inline(never)]
    fn new_closure(
        &mut self,
        frame: Registers,
        function: Gc<Function>,
    ) -> Result<Gc<Closure>, Failure> {
        let code = &function.code;
        let closure =
            self.heap.new_closure(function, |number| match code.captures[number].from {
                Storage::Slot(slot) => frame.get(slot),
                Storage::Capture(outer) => frame.capture(outer),
                Storage::Item { list, item } => {
                    promised::<List>(frame.get(list)).values()[item as usize].get()
                }
                Storage::Global => Value::UDF,
            })?;
        for (capture, place) in code.captures.iter().zip(closure.values()) {
            if capture.from == Storage::Global {
                let cell = self.global_cell(code.text(capture.name))?;
                cell.is_captured.set(true);
                place.set(cell.into());
            }
        }
        Ok(closure)
    }
}

/// The function of `callee`, if that is a Ten closure that takes `count` arguments as they stand.
#[inline(always)]
fn plain_function(callee: Value, count: usize) -> Option<Gc<Function>> {
    Some(callee.get::<Closure>()?.function)
        .filter(|function| function.exact_arity as usize == count)
}

#[inline(always)]
fn is_closure(value: Value) -> bool {
    matches!(value.tag(), tag::CLOSURE | tag::NATIVE)
}

/// The record, if it is an ordinary one and `value` is something that a field can hold.
#[inline(always)]
fn storable(record: Value, value: Value) -> Option<Gc<Record>> {
    if value.is_absent() { None } else { record.get() }
}
