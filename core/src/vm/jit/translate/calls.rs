//! Calls. A small closure is written into its caller, a few natives become single instructions, and
//! any other call goes straight to the callee's compiled code if it has some.

use super::{Activation, ROOM, Request, Translator, address_of};
use crate::bytecode::{Opcode, Slot, decode};
use crate::heap::layout::{
    CLOSURE_FUNCTION, FUNCTION_ARITY, FUNCTION_COMPILED, FUNCTION_FRAME_SIZE,
};
use crate::heap::{Frame, Function, Gc, NativeClosure, Value, tag};
use crate::vm::api::definition_of;
use crate::vm::jit::bridge::{self, LEFT, MOST_SLOTS, room};
use crate::vm::jit::form::{Callee, Expression, Micro, Primitive, Target, Width, Word};
use crate::vm::jit::graph::jump_of;
use crate::vm::jit::guess::Subject;
use crate::vm::jit::known::{Example, Known, Type, tagged};

/// In units of bytecode: the longest function to inline, and the most to inline into one routine.
const LONGEST_INLINED: usize = 160;
pub const INLINING_BUDGET: usize = 600;
const DEEPEST_INLINED: usize = 3;

impl Translator<'_> {
    /// The arguments are above `first`, and are known to be plain. The result goes to `first`.
    pub(super) fn call(&mut self, first: Slot, callee: Known, count: usize, is_tail: bool) {
        let arguments = self.get_all(first.plus(1), count);
        if let [argument] = &arguments[..]
            && let Some(result) = self.intrinsic(&callee, argument)
        {
            self.drop_from(first);
            return self.put_number(first, result);
        }
        let function = match callee.proved {
            Type::Closure(function) => Some(function),
            _ => callee.example.function(),
        };
        let values: Vec<Known> = [callee].into_iter().chain(arguments).collect();
        if let Some(function) = function.filter(|it| usize::from(it.exact_arity) == count) {
            if self.inline(first, function, &values, is_tail) {
                return;
            }
            let examples = values.iter().map(|known| known.example.clone()).collect();
            self.output.callees.push(Request { function, position: 0, examples, may_guess: true });
        }

        let distance = self.activation.base + usize::from(first.0);
        let slowly = |this: &mut Self| {
            this.hand_over(&values);
            let (slot, count) = (distance as u64, count as u64);
            let arguments = vec![ROOM.get(), slot.into(), count.into(), this.bridge_address()];
            Expression::call(bridge::call(), arguments)
        };
        let result = match values[0].as_constant().and_then(Value::get::<NativeClosure>) {
            Some(_) => {
                let result = slowly(self);
                self.keep(result)
            }
            None => self.quick_or_slow(
                |this, slow| this.call_compiled(first, &values, is_tail, slow),
                slowly,
            ),
        };
        self.drop_from(first);
        self.knowledge.records.clear();
        let call = Frame { resume: self.ip(self.end), distance: first.0.into() };
        let exit = self.new_exit(|departure| {
            (departure.call, departure.is_tail_call) = (Some(call), is_tail);
        });
        self.emit([result.get().equals(LEFT)], Micro::LeaveIf(exit));
        self.put(first, result.get(), Type::Any, example_of_result(&values));
    }

    /// Makes the call as the interpreter's shortcut would, or else jumps to `slow`.
    fn call_compiled(
        &mut self,
        first: Slot,
        values: &[Known],
        is_tail: bool,
        slow: Target,
    ) -> Expression {
        let (callee, own) = (&values[0], self.request.function);
        let is_itself = callee.proved == Type::Closure(own)
            && self.request.position == 0
            && usize::from(own.exact_arity) == values.len() - 1;
        let (mut place, mut frame_size) = (None, Expression::from(u64::from(own.frame_size)));
        if is_itself {
            self.note("proved: it calls itself");
        } else {
            self.jump_if(callee.is_unlike(tagged(tag::CLOSURE)), slow);
            let function = self.keep(callee.lower().load32(CLOSURE_FUNCTION));
            let arity = function.get().load(Width::Short, FUNCTION_ARITY);
            self.jump_if(arity.differs_from(values.len() as i32 - 1), slow);
            let compiled = self.keep(function.get().load(Width::Short, FUNCTION_COMPILED));
            self.jump_if(compiled.get().equals(0), slow);
            (place, frame_size) =
                (Some(compiled.get()), function.get().load32(FUNCTION_FRAME_SIZE).widened());
        }
        if let Some(is_first_call) = self.is_first_call_of_fiber(is_tail) {
            self.jump_if(is_first_call, slow);
        }
        let (base, frames) = self.new_frame(first, is_tail);
        let constant = base as u64 * room::SLOT + frames as u64 * room::FRAME;
        let used = Expression::new(
            Word::I64,
            [],
            Micro::PlusFrameBytes { constant, unit: room::HOST_BYTE },
        );
        let left = self.keep(ROOM.get() - used);
        self.jump_if(((left.get() - frame_size) & room::OVERDRAWN).differs_from(0_u64), slow);

        let fuel = self.keep(Expression::from(0).load64(address_of(&self.vm.fuel)));
        self.jump_if(fuel.get().binary(Primitive::AtMost, 0_u64), slow);
        self.store(0, address_of(&self.vm.fuel), fuel.get() - 1_u64);
        let arguments = [left.get()].into_iter().chain(values.iter().map(Known::bits));
        let callee = if is_itself { Callee::Itself } else { Callee::InTable };
        Expression::call(callee, arguments.chain(place).collect())
    }

    /// The callee's base, and how many frames are then below it, counted from the routine's own.
    fn new_frame(&self, first: Slot, is_tail: bool) -> (usize, usize) {
        let Activation { base, ref frames, .. } = self.activation;
        if is_tail { (base, frames.len()) } else { (base + usize::from(first.0), frames.len() + 1) }
    }

    /// A trace always shows a fiber's first call, so a tail call must not replace it.
    fn is_first_call_of_fiber(&self, is_tail: bool) -> Option<Expression> {
        let first = Expression::from(0).load64(address_of(&self.bridge.first_frames));
        let is_first = (ROOM.get() & (room::MOST * room::FRAME)).equals(first);
        (is_tail && self.activation.frames.is_empty()).then_some(is_first)
    }

    /// Writes the function in place of the call, if it is small and has no loop, and says whether.
    fn inline(
        &mut self,
        first: Slot,
        function: Gc<Function>,
        values: &[Known],
        is_tail: bool,
    ) -> bool {
        let (code, (base, frames)) = (&function.code, self.new_frame(first, is_tail));
        let is_proved = values[0].proved == Type::Closure(function);
        let guess = self.guess(Subject::Instruction).filter(|_| !is_proved);
        // Recursion gains most from its first level.
        let deepest =
            if is_proved && function == self.activation.function { 1 } else { DEEPEST_INLINED };
        let needs = (base + function.frame_size as usize, frames);
        let is_suitable = (is_proved || guess.is_some())
            && code.units.len() <= LONGEST_INLINED.min(self.inlining_budget)
            && self.activation.depth < deepest
            && needs.0 <= MOST_SLOTS
            && decode(&code.units).all(|it| {
                it.opcode != Opcode::EndScript
                    && jump_of(code, &it).is_none_or(|to| to as usize > it.position)
            });
        if !is_suitable {
            return false;
        }
        self.inlining_budget -= code.units.len();
        self.note(if is_proved {
            "proved: which function it calls, so that is inlined"
        } else {
            "guessed: which function it calls, so that is inlined"
        });
        self.require(&values[0], Type::Closure(function), guess);
        if let Some(is_first_call) = self.is_first_call_of_fiber(is_tail) {
            self.leave_if(is_first_call, None);
        }
        let checked = self.knowledge.room;
        if needs.0 > checked.0 || needs.1 > checked.1 {
            let needed = needs.0 as u64 * room::SLOT + needs.1 as u64 * room::FRAME;
            self.leave_if(((ROOM.get() - needed) & room::OVERDRAWN).differs_from(0_u64), None);
            self.knowledge.room = (needs.0.max(checked.0), needs.1.max(checked.1));
        }
        self.use_fuel();

        self.knowledge.slots.resize(base, None);
        self.knowledge
            .slots
            .push(Some(Known { proved: Type::Closure(function), ..values[0].clone() }));
        self.knowledge.slots.extend(values[1..].iter().cloned().map(Some));
        let (outer, end) = (self.activation.clone(), self.end);
        let after = (!is_tail).then(|| self.open_block());
        self.activation.frames.extend(after.map(|_| Frame {
            resume: outer.function.entry().wrapping_add(end as usize),
            distance: first.0.into(),
        }));
        let Activation { frames, caller, depth, .. } = self.activation.clone();
        self.activation =
            Activation { function, base, frames, caller: after.or(caller), depth: depth + 1 };
        self.function_from(0);
        (self.activation, self.end) = (outer, end);
        after.into_iter().for_each(|after| self.close_block(after));
        true
    }

    pub(super) fn return_with(&mut self, result: Known) {
        let Some(caller) = self.activation.caller else {
            self.emit([result.bits()], Micro::Return);
            return self.is_reachable = false;
        };
        self.drop_from(Slot::THIS);
        self.set(Slot::THIS, result);
        self.jump_forward(caller);
    }

    /// The result of a library function that is one instruction for a number. Like the shortcuts
    /// that these have in the interpreter, it uses no fuel.
    fn intrinsic(&mut self, callee: &Known, argument: &Known) -> Option<Expression> {
        let native = callee.example.value()?.get::<NativeClosure>()?;
        // A host's native may have any name, but only the library's have shortcuts.
        let name = Some(definition_of(native)).filter(|it| it.has_shortcut())?.name();
        ["int", "dec", "sqrt", "floor", "ceil", "abs"].contains(&name).then_some(())?;
        let guess = Some(self.guess(Subject::Instruction)?);
        let number = [argument.proved, argument.likely()].into_iter().find(|it| it.is_number())?;
        self.note("guessed: a library function, which is one instruction here");
        if callee.as_constant().is_none() {
            self.output.objects.push(native.header());
            self.leave_if(callee.bits().differs_from(Value::from(native).bits()), guess);
        }
        self.require(argument, number, guess);
        let float = match number {
            Type::Int => argument.lower().unary(Primitive::ToFloat),
            _ => argument.dec(),
        };
        let whole = match (name, number) {
            ("dec", _) => return Some(float),
            ("abs", Type::Dec) => return Some(float.unary(Primitive::Magnitude)),
            ("sqrt", _) => {
                self.leave_if(float.clone().binary(Primitive::Less, 0.0), guess);
                return Some(float.unary(Primitive::SquareRoot));
            }
            ("abs", _) => float.unary(Primitive::Magnitude),
            (_, Type::Int) => return Some(argument.lower()),
            ("floor", _) => float.unary(Primitive::Floor),
            ("ceil", _) => float.unary(Primitive::Ceiling),
            _ => float,
        };
        let whole = self.keep(whole);
        let is_too_big =
            whole.get().unary(Primitive::Magnitude).binary(Primitive::Greater, f64::from(i32::MAX));
        self.leave_if(is_too_big, guess);
        Some(whole.get().unary(Primitive::Truncate))
    }
}

/// A native's shortcut has no effects on a number, so it can be tried on the example.
fn example_of_result(values: &[Known]) -> Example {
    let [callee, argument] = values else { return Example::None };
    let native = callee.example.value().and_then(Value::get::<NativeClosure>);
    let number = argument.example.value().filter(|_| argument.likely().is_number());
    let result =
        native.zip(number).and_then(|(native, number)| definition_of(native).try_shortcut(number));
    result.map_or(Example::None, Example::from)
}
