//! Calls. A small closure is written into its caller, and any other call goes straight to the
//! callee's compiled code if it has some.

use super::{Activation, Fallback, ROOM, Request, Translator, address_of};
use crate::bytecode::{Opcode, Slot, decode};
use crate::heap::layout::{
    CLOSURE_FUNCTION, FUNCTION_ARITY, FUNCTION_COMPILED, FUNCTION_FRAME_SIZE,
};
use crate::heap::{Frame, Function, Gc, NativeClosure, Value, tag};
use crate::vm::jit::bridge::{self, LEFT, MOST_SLOTS, room};
use crate::vm::jit::form::{Callee, Expression, Micro, Primitive, Width, Word};
use crate::vm::jit::graph::jump_of;
use crate::vm::jit::guess::Subject;
use crate::vm::jit::known::{Example, Known, Type, tagged};

/// In instructions: the longest function to inline, and the most to inline into one routine.
const LONGEST_INLINED: usize = 45;
pub const INLINING_BUDGET: usize = 100;
const DEEPEST_INLINED: usize = 3;

impl Translator<'_> {
    /// The arguments are above `first`, and the last `unchecked` of them may be `udf` or a tuple.
    /// The result goes to `first`.
    #[inline(never)]
    pub(super) fn call(
        &mut self,
        first: Slot,
        callee: Known,
        count: usize,
        unchecked: usize,
        is_tail: bool,
    ) {
        let mut is_plain = true;
        for argument in self.get_all(first.plus(1 + count - unchecked), unchecked) {
            let guess = self.guess(Subject::PlainArgument);
            let is_tuple = argument.as_constant() == Some(Value::TUPLE);
            match count == 1 && argument.proved == Type::Any && (is_tuple || guess.is_none()) {
                true => is_plain = false,
                false => self.require(&argument, Type::Plain, guess),
            }
        }
        let values: Vec<Known> =
            [callee].into_iter().chain(self.get_all(first.plus(1), count)).collect();
        let callee = &values[0];
        if is_plain && self.library_call(first, &values) {
            return;
        }
        let function = match callee.proved {
            Type::Closure(function) => Some(function),
            _ => callee.example.function(),
        };
        let function = function.filter(|it| is_plain && usize::from(it.exact_arity) == count);
        if let Some(function) = function {
            if self.inline(first, function, &values, is_tail) {
                return;
            }
            let examples = values.iter().map(|known| known.example.clone()).collect();
            let has_one_closure = callee.as_constant().is_some();
            self.output.callees.push(Request {
                function,
                position: 0,
                examples,
                has_one_closure,
                may_guess: true,
            });
        }

        let slowly = |this: &mut Self| {
            this.hand_over(&values);
            let (as_if_nested, mut room) =
                (this.room_of_call(first, false), this.room_of_call(first, is_tail));
            if let Some(is_first_call) = this.is_first_call_of_fiber(is_tail) {
                room = is_first_call.select(room::OVERDRAWN, room);
            }
            this.tell(bridge::call(), &[as_if_nested, room, (count as u64).into()])
        };
        let is_closure = |example: &Example| {
            example.function().is_some_and(|function| usize::from(function.exact_arity) == count)
        };
        let is_simple =
            function.is_some() || is_plain && callee.example.choices().iter().all(is_closure);
        let guess = self.guess(Subject::QuickWay).filter(|_| is_simple);
        let result = match callee.as_constant().and_then(Value::get::<NativeClosure>) {
            Some(_) => {
                let result = slowly(self);
                self.keep(result)
            }
            None => self.quick_if_guessed(
                guess,
                |this, slow| this.call_compiled(first, &values, is_tail, slow),
                slowly,
            ),
        };
        self.drop_from(first);
        self.knowledge.forget_layouts();
        let call = Frame { resume: self.ip(self.end), distance: first.0.into() };
        let exit = self.new_exit(|departure| {
            (departure.call, departure.is_tail_call) = (Some(call), is_tail);
        });
        self.emit(&[result.get().equals(LEFT)], Micro::LeaveIf(exit));
        self.put(first, result.get(), Type::Any, Example::None);
    }

    /// Makes the call as the interpreter's shortcut would, or else jumps to `slow`.
    #[inline(never)]
    fn call_compiled(
        &mut self,
        first: Slot,
        values: &[Known],
        is_tail: bool,
        slow: Fallback,
    ) -> Expression {
        let (callee, count) = (&values[0], values.len() - 1);
        if let [_, argument] = values
            && argument.proved == Type::Any
        {
            self.give_up_if(argument.is_like(Value::UDF.bits()), slow);
        }
        let (function, frame_size) = match callee.proved {
            Type::Closure(function) if usize::from(function.exact_arity) == count => {
                let is_itself = function == self.request.function && self.request.position == 0;
                self.note(if is_itself {
                    "proved: it calls itself"
                } else {
                    "proved: which function it calls"
                });
                (
                    (!is_itself).then(|| self.address(function.header())),
                    u64::from(function.frame_size).into(),
                )
            }
            _ => {
                self.give_up_if(callee.is_unlike(tagged(tag::CLOSURE)), slow);
                let function = self.keep(callee.lower().load32(CLOSURE_FUNCTION));
                let arity = function.get().load(Width::Short, FUNCTION_ARITY);
                self.give_up_if(arity.differs_from(count as i32), slow);
                (Some(function.get()), function.get().load32(FUNCTION_FRAME_SIZE).widened())
            }
        };
        // What may stand in the way from here on will pass, and shows no guess to be wrong.
        let slow = if let Fallback::Leave(_) = slow { Fallback::Leave(None) } else { slow };
        let place = function.map(|function| {
            let compiled = self.keep(function.load(Width::Short, FUNCTION_COMPILED));
            self.give_up_if(compiled.get().equals(0), slow);
            compiled.get()
        });
        if let Some(is_first_call) = self.is_first_call_of_fiber(is_tail) {
            self.give_up_if(is_first_call, slow);
        }
        let left = self.keep(self.room_of_call(first, is_tail));
        self.give_up_if(((left.get() - frame_size) & room::OVERDRAWN).differs_from(0_u64), slow);

        let fuel = self.keep(Expression::from(0).load64(address_of(&self.vm.fuel)));
        self.give_up_if(fuel.get().binary(Primitive::AtMost, 0_u64), slow);
        self.store(0, address_of(&self.vm.fuel), fuel.get() - 1_u64);
        let callee = if place.is_none() { Callee::Itself } else { Callee::InTable };
        let arguments = [left.get()].into_iter().chain(values.iter().map(Known::bits));
        Expression::call(callee, &arguments.chain(place).collect::<Vec<_>>())
    }

    /// The room that is left for the callee.
    fn room_of_call(&self, first: Slot, is_tail: bool) -> Expression {
        let (base, frames) = self.new_frame(first, is_tail);
        let constant = base as u64 * room::SLOT + frames as u64 * room::FRAME;
        let used = Micro::PlusFrameBytes { constant, unit: room::HOST_BYTE };
        ROOM.get() - Expression::new(Word::I64, &[], used)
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
    #[inline(never)]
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
            && code.places.len() <= LONGEST_INLINED.min(self.inlining_budget)
            && self.activation.depth < deepest
            && needs.0 <= MOST_SLOTS
            && decode(&code.units).all(|it| {
                it.opcode != Opcode::EndScript
                    && jump_of(code, &it).is_none_or(|to| to as usize > it.position)
            });
        if !is_suitable {
            return false;
        }
        self.inlining_budget -= code.places.len();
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
        self.output.inlined.push(function);
        let call = self.output.inlined.len() as u32;
        let Activation { frames, caller, depth, .. } = self.activation.clone();
        self.activation =
            Activation { function, base, frames, caller: after.or(caller), depth: depth + 1, call };
        self.function_from(0);
        (self.activation, self.end) = (outer, end);
        after.into_iter().for_each(|after| self.close_block(after));
        true
    }

    #[inline(never)]
    pub(super) fn return_with(&mut self, result: Known) {
        let Some(caller) = self.activation.caller else {
            self.emit(&[result.bits()], Micro::Return);
            return self.is_reachable = false;
        };
        self.drop_from(Slot::THIS);
        self.set(Slot::THIS, result);
        self.jump_forward(caller);
    }
}
