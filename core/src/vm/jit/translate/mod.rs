//! From bytecode to the typed form, in one pass that keeps track of what each slot is known to hold.
//!
//! An instruction first makes all its tests, and only then changes anything. A test that fails
//! leaves for the interpreter, which does that instruction again in full. So there is no code here
//! for an error, or for anything rare.

mod arithmetic;
mod arrays;
mod calls;
mod flow;
mod instructions;
mod library;
mod loops;
mod objects;
mod records;
mod tuples;

use rustc_hash::FxHashMap;

use super::bridge::{self, Bridge, Departure, LEFT, MOST_SLOTS, Saved};
use super::form::{
    Callee, Exit, Expression, Micro, Origin, Primitive, Register, Routine, Target, Width, Word,
};
use super::guess::{Findings, Guess, Subject};
use super::known::{Example, Holder, Knowledge, Known, Type, tagged};
use crate::bytecode::Slot;
use crate::heap::layout::CLOSURE_FUNCTION;
use crate::heap::{Frame, Function, Gc, Header, Value, Variable, tag};
use crate::vm::Vm;

/// Each pass but the last finds slots that a loop changes. Two or three are usual.
const MOST_PASSES: usize = 12;

/// A place where compiled code can be entered, and what its slots have been seen to hold there.
pub struct Request {
    pub function: Gc<Function>,
    /// 0 for the whole function, and otherwise the head of a loop.
    pub position: u32,
    pub examples: Vec<Example>,
    /// Has the function been seen with no closure but the first example?
    pub has_one_closure: bool,
    /// Code whose guesses keep failing stops making any.
    pub may_guess: bool,
}

/// Why some code stays with the interpreter, in words for the reader.
pub type Refusal = &'static str;

#[derive(Default)]
pub struct Translation {
    /// A whole function takes its room and its slots; a loop, its room and its slots' address.
    pub routine: Routine,
    #[allow(clippy::vec_box, reason = "the code has their addresses")]
    pub departures: Vec<Box<Departure>>,
    /// The objects whose addresses are in the code, and which its function does not keep alive.
    pub objects: Vec<Gc<Header>>,
    /// What was proved or guessed.
    pub notes: Vec<(Origin, &'static str)>,
    /// The function of each inlined call.
    pub inlined: Vec<Gc<Function>>,
    /// The functions that it seems to call, to compile along with it.
    pub callees: Vec<Request>,
}

pub fn translate(
    request: &Request,
    vm: &Vm,
    bridge: &Bridge,
    findings: &mut Findings,
) -> Result<Translation, Refusal> {
    if request.function.frame_size as usize > MOST_SLOTS / 2 {
        return Err("it has too many variables");
    }
    for _ in 0..MOST_PASSES {
        let known_before = findings.wrong.len();
        let translation = Translator::new(request, vm, bridge, findings).run()?;
        if findings.wrong.len() == known_before {
            return Ok(translation);
        }
    }
    Err("its loops are too tangled")
}

/// The function whose instructions are being translated: the routine's own, or one inlined.
#[derive(Clone)]
struct Activation {
    function: Gc<Function>,
    /// Where its frame starts, among the routine's slots.
    base: usize,
    /// The frames that the interpreter would have between the routine's and this one.
    frames: Vec<Frame>,
    /// Where a return goes, if not out of the routine.
    caller: Option<Target>,
    /// How many inlined calls led here, tail calls included.
    depth: usize,
    /// As in an [`Origin`].
    call: u32,
}

struct Translator<'work> {
    request: &'work Request,
    vm: &'work Vm,
    bridge: &'work Bridge,
    findings: &'work mut Findings,
    output: Translation,
    refusal: Option<Refusal>,
    registers: u32,
    joins: Vec<flow::Join>,
    /// For an exit and a register's number, the exit that saves the register and goes on to that one.
    saves: FxHashMap<(usize, u32), usize>,
    /// How many more instructions may be inlined.
    inlining_budget: usize,

    activation: Activation,
    /// What holds at this point, if any path leads here.
    knowledge: Knowledge,
    is_reachable: bool,
    /// The instruction being translated: where it starts and ends, and its exits so far.
    position: u32,
    end: u32,
    exits: Vec<(Option<Guess>, usize)>,
}

/// What to do when a quick way does not apply.
#[derive(Clone, Copy)]
enum Fallback {
    Jump(Target),
    Leave(Option<Guess>),
}

/// The first parameter of every routine.
const ROOM: Register = Register { number: 0, word: Word::I64 };

impl<'work> Translator<'work> {
    fn new(
        request: &'work Request,
        vm: &'work Vm,
        bridge: &'work Bridge,
        findings: &'work mut Findings,
    ) -> Self {
        let function = request.function;
        Translator {
            request,
            vm,
            bridge,
            findings,
            output: Translation::default(),
            refusal: None,
            registers: 1,
            joins: Vec::new(),
            saves: FxHashMap::default(),
            inlining_budget: calls::INLINING_BUDGET,
            activation: Activation {
                function,
                base: 0,
                frames: Vec::new(),
                caller: None,
                depth: 0,
                call: 0,
            },
            knowledge: Knowledge::default(),
            is_reachable: true,
            position: request.position,
            end: request.position,
            exits: Vec::new(),
        }
    }

    #[inline(never)]
    fn run(mut self) -> Result<Translation, Refusal> {
        let Request { function, position, ref examples, .. } = *self.request;
        let address = (position != 0).then(|| self.register(Word::I64));
        let code = self.tell(bridge::leave(), &[ROOM.get()]).code;
        self.output.routine.exits.push(Exit { code, then: None });
        self.emit(&[], Micro::Origin(self.origin()));
        self.output.routine.parameters = 1 + address.map_or(examples.len(), |_| 1);
        for (slot, example) in examples.iter().enumerate() {
            let register = match address {
                Some(address) => self.keep(address.get().lower().load64(slot * size_of::<Value>())),
                None => self.register(Word::I64),
            };
            let proved = match (slot, address) {
                (0, _) => Type::Closure(function),
                (_, None) => Type::Plain,
                (_, Some(_)) => Type::Any,
            };
            let known = Known::register(register, proved, example.clone());
            self.knowledge.slots.push(Some(Known { is_on_stack: address.is_some(), ..known }));
        }
        self.guess_closures();
        self.function_from(position);
        self.write_moves();
        self.refusal.map_or(Ok(self.output), Err)
    }

    /// Most functions have just one closure, and most of a script's slots that hold closures or
    /// cells never change. One test on entry makes such an object a constant, and its captures too.
    fn guess_closures(&mut self) {
        let Request { function, position, has_one_closure, .. } = *self.request;
        let is_loop_of_script = function.code.is_unit && position != 0;
        let count = if is_loop_of_script { self.knowledge.slots.len() } else { 1 };
        for slot in usize::from(!has_one_closure)..count {
            let known = self.get(Slot(slot as u16));
            let may_last = |value: &Value| is_closure(value) || value.get::<Variable>().is_some();
            if let Some(object) = known.example.value().filter(may_last)
                && let Some(guess) = self.guess(Subject::Closures { is_own: slot == 0 })
            {
                self.note("guessed: which closure this is, so its captures are constants");
                self.require_object(&known, object, guess);
                let is_on_stack = position != 0;
                self.knowledge.slots[slot] = Some(Known { is_on_stack, ..Known::constant(object) });
            }
        }
    }

    // Making code.

    #[inline(never)]
    fn emit(&mut self, operands: &[Expression], last: Micro) {
        let code = &mut self.output.routine.code;
        operands.iter().for_each(|operand| code.extend(&operand.code));
        code.push(last);
    }

    fn register(&mut self, word: Word) -> Register {
        self.registers += 1;
        Register { number: self.registers - 1, word }
    }

    /// Evaluates `value` now, for use later.
    #[inline(never)]
    fn keep(&mut self, value: Expression) -> Register {
        let register = self.register(value.word);
        self.emit(&[value], Micro::Set(register));
        register
    }

    #[inline(never)]
    fn store(&mut self, address: impl Into<Expression>, offset: usize, value: Expression) {
        let store = Micro::Store(Width::Whole(value.word), offset as u32);
        self.emit(&[address.into(), value], store);
    }

    /// Does `quick`, unless that gives up; and then `slow` instead.
    fn quick_or_slow(
        &mut self,
        quick: impl FnOnce(&mut Self, Fallback) -> Expression,
        slow: impl FnOnce(&mut Self) -> Expression,
    ) -> Register {
        self.quick_if_guessed(None, quick, slow)
    }

    /// With a guess that `quick` never gives up, there is no code for `slow`. A loop without calls
    /// is much the quicker, since the engine can keep all its values in the processor's registers.
    fn quick_if_guessed(
        &mut self,
        guess: Option<Guess>,
        quick: impl FnOnce(&mut Self, Fallback) -> Expression,
        slow: impl FnOnce(&mut Self) -> Expression,
    ) -> Register {
        let blocks = guess.is_none().then(|| (self.open_block(), self.open_block()));
        let fallback = blocks.map_or(Fallback::Leave(guess), |(_, slow)| Fallback::Jump(slow));
        let value = quick(self, fallback);
        let result = self.keep(value);
        if let Some((done, _)) = blocks {
            self.emit(&[], Micro::Jump(done));
            self.emit(&[], Micro::End);
            let value = slow(self);
            self.emit(&[value], Micro::Set(result));
            self.emit(&[], Micro::End);
        }
        result
    }

    #[inline(never)]
    fn give_up_if(&mut self, condition: Expression, fallback: Fallback) {
        match fallback {
            Fallback::Jump(target) => self.emit(&[condition], Micro::JumpIf(target)),
            Fallback::Leave(guess) => self.leave_if(condition, guess),
        }
    }

    fn bridge_address(&self) -> Expression {
        (address_of(self.bridge) as u64).into()
    }

    /// A call of a function of the runtime.
    #[inline(never)]
    fn tell(&self, function: Callee, arguments: &[Expression]) -> Expression {
        Expression::call(function, &[arguments, &[self.bridge_address()]].concat())
    }

    /// Makes that call, and leaves if the function cannot do the work.
    #[inline(never)]
    fn ask(&mut self, function: Callee, arguments: &[Expression]) -> Expression {
        let result = self.tell(function, arguments);
        let result = self.keep(result);
        self.leave_if(result.get().equals(LEFT), None);
        result.get()
    }

    /// Puts values in the bridge, for the next function of the runtime.
    #[inline(never)]
    fn hand_over(&mut self, values: &[Known]) {
        for (place, known) in self.bridge.values.iter().zip(values) {
            self.store(0, address_of(place), known.bits());
        }
    }

    /// Takes `count` values that a function of the runtime has left in the bridge.
    #[inline(never)]
    fn take_over(&mut self, first: Slot, count: usize, proved: Type, tuple: &Example) {
        for (number, place) in self.bridge.values[..count].iter().enumerate() {
            let value = Expression::from(0).load64(address_of(place));
            self.put(first.plus(number), value, proved, tuple.part(number));
        }
    }

    #[inline(never)]
    fn note(&mut self, note: &'static str) {
        let note = (self.origin(), note);
        if !self.output.notes.contains(&note) {
            self.output.notes.push(note);
        }
    }

    fn origin(&self) -> Origin {
        Origin { call: self.activation.call, position: self.position }
    }

    // Slots.

    #[inline(never)]
    fn get(&mut self, slot: Slot) -> Known {
        let known = self.knowledge.slots.get(self.activation.base + usize::from(slot.0));
        let Some(Some(known)) = known else {
            self.refusal = Some("it reads a slot that the compiler has lost track of");
            return Known::constant(Value::UDF);
        };
        Known { example: known.best_example(), is_on_stack: false, ..known.clone() }
    }

    #[inline(never)]
    fn get_all(&mut self, first: Slot, count: usize) -> Vec<Known> {
        (0..count).map(|offset| self.get(first.plus(offset))).collect()
    }

    #[inline(never)]
    fn set(&mut self, slot: Slot, known: Known) {
        let (slots, slot) = (&mut self.knowledge.slots, self.activation.base + usize::from(slot.0));
        slots.resize(slots.len().max(slot + 1), None);
        slots[slot] = Some(known);
    }

    /// Sets a slot to a new value. A bare number's type needs no saying.
    #[inline(never)]
    fn put(&mut self, slot: Slot, value: Expression, proved: Type, example: Example) {
        let register = match value.code[..] {
            [Micro::Get(register)] => register,
            _ => self.keep(value),
        };
        let proved = match register.word {
            Word::I32 => Type::Int,
            Word::F64 => Type::Dec,
            Word::I64 => proved,
        };
        self.set(slot, Known::register(register, proved, example));
    }

    fn put_number(&mut self, slot: Slot, number: Expression) {
        self.put(slot, number, Type::Any, Example::None);
    }

    /// Forgets `slot` and all above it.
    #[inline(never)]
    fn drop_from(&mut self, slot: Slot) {
        self.knowledge.slots.truncate(self.activation.base + usize::from(slot.0));
    }

    // Tests.

    /// A guess about the present instruction, unless it has been wrong before.
    #[inline(never)]
    fn guess(&self, subject: Subject) -> Option<Guess> {
        let guess = Guess::new(self.activation.function, self.position, subject);
        (self.request.may_guess && !self.findings.wrong.contains(&guess)).then_some(guess)
    }

    /// Leaves unless the value has the type. `guess` is what to blame, if that is no error.
    #[inline(never)]
    fn require(&mut self, known: &Known, wanted: Type, guess: Option<Guess>) {
        if known.proved.or(wanted) == wanted {
            return;
        }
        let fails = match wanted {
            Type::Any | Type::Plain => known.is_like(Value::UDF.bits()),
            Type::Int => known.is_unlike(Value::int(0).bits()),
            Type::Dec => known.dec().differs_from(known.dec()),
            Type::Record => known.is_unlike(tagged(tag::RECORD)),
            Type::Closure(function) => {
                self.leave_if(known.is_unlike(tagged(tag::CLOSURE)), guess);
                known.lower().load32(CLOSURE_FUNCTION).differs_from(self.address(function.header()))
            }
        };
        self.leave_if(fails, guess);
        self.knowledge.learn(known.holder, wanted);
    }

    /// Leaves unless the value is that very object.
    fn require_object(&mut self, known: &Known, object: Value, guess: Guess) {
        if known.as_constant() != Some(object) {
            self.output.objects.extend(object.as_object());
            self.leave_if(known.bits().differs_from(object.bits()), Some(guess));
        }
    }

    /// An object's address, as a constant. The code is thrown away if the object dies.
    fn address(&mut self, object: Gc<Header>) -> Expression {
        self.output.objects.push(object);
        Expression::address(object.as_ptr().expose_provenance())
    }

    /// Leaves if none is left, so that the interpreter pauses just where it would have.
    #[inline(never)]
    fn use_fuel(&mut self) {
        let place = address_of(&self.vm.fuel);
        let fuel = self.keep(Expression::from(0).load64(place));
        self.leave_if(fuel.get().binary(Primitive::AtMost, 0_u64), None);
        self.store(0, place, fuel.get() - 1_u64);
    }

    // Exits.

    /// If `condition` holds, the interpreter takes over at the start of the present instruction.
    #[inline(never)]
    fn leave_if(&mut self, condition: Expression, guess: Option<Guess>) {
        let shared = self.exits.iter().find(|(blamed, _)| *blamed == guess).map(|(_, exit)| *exit);
        let exit = shared.unwrap_or_else(|| {
            let exit = self.new_exit(|departure| departure.guess = guess);
            self.exits.push((guess, exit));
            exit
        });
        self.emit(&[condition], Micro::LeaveIf(exit));
    }

    fn leave(&mut self) {
        self.leave_if(1.into(), None);
        self.is_reachable = false;
    }

    fn new_exit(&mut self, adjust: impl FnOnce(&mut Departure)) -> usize {
        let (mut slots, mut then, mut places) = (Vec::new(), 0, self.bridge.values.iter());
        let exits = &mut self.output.routine.exits;
        for (slot, known) in self.knowledge.slots.iter().enumerate() {
            let Some(known) = known.as_ref().filter(|known| !known.is_on_stack) else { continue };
            let saved = match known.holder {
                Holder::Constant(value) => Saved::Constant(value),
                Holder::Register(register) => {
                    let place = places.next().map_or(0, address_of) as u32;
                    let store = Micro::Store(Width::Whole(register.word), place);
                    then = *self.saves.entry((then, register.number)).or_insert_with(|| {
                        let code = vec![Micro::Constant(Word::I32, 0), Micro::Get(register), store];
                        exits.push(Exit { code, then: Some(then) });
                        exits.len() - 1
                    });
                    if register.word == Word::I32 { Saved::Int } else { Saved::Bits }
                }
            };
            slots.push((slot, saved));
        }
        let mut departure = Box::new(Departure {
            slots,
            frames: self.activation.frames.clone(),
            base: self.activation.base,
            ip: self.ip(self.position),
            call: None,
            is_tail_call: false,
            guess: None,
            doorway: (self.request.function, self.request.position),
        });
        adjust(&mut departure);
        let store = Micro::Store(Width::Whole(Word::I32), address_of(&self.bridge.leaving) as u32);
        let operands = [0.into(), Expression::address(address_of(&*departure))];
        let code = Expression::new(Word::I32, &operands, store).code;
        self.output.departures.push(departure);
        self.output.routine.exits.push(Exit { code, then: Some(then) });
        self.output.routine.exits.len() - 1
    }

    fn ip(&self, position: u32) -> *mut u16 {
        self.activation.function.entry().wrapping_add(position as usize)
    }

    /// Moves on to the instruction at `position`, whose exits are its own.
    fn move_to(&mut self, position: u32) {
        self.position = position;
        self.exits.clear();
    }
}

fn is_closure(value: &Value) -> bool {
    matches!(value.tag(), tag::CLOSURE | tag::NATIVE)
}

fn address_of<T>(place: &T) -> usize {
    std::ptr::from_ref(place).expose_provenance()
}

/// What the interpreter calls to run a whole function: it passes the slots on as arguments.
pub fn stub(slots: usize) -> Routine {
    let address = Register { number: 1, word: Word::I64 };
    let slots = (0..slots).map(|slot| address.get().lower().load64(slot * size_of::<Value>()));
    let arguments: Vec<_> = [ROOM.get()].into_iter().chain(slots).collect();
    let mut code = Expression::call(Callee::Itself, &arguments).code;
    code.push(Micro::Return);
    Routine { parameters: 2, code, ..Routine::default() }
}
