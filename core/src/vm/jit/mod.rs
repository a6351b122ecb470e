//! The compiled tier: in a Wasm host, hot code becomes small Wasm modules of its own.
//!
//! ```text
//!   bytecode --translate--> typed form --wasm--> module --host--> a place in the function table
//! ```
//!
//! It changes nothing but the time. The interpreter stays the definition: compiled code does only
//! common cases, and for anything else hands back to it through the [`bridge`].
//!
//! The interpreter knows nothing of this tier. It is given its fuel in sips, and so pauses now and
//! then at the start of a function or of a loop. Each such pause is a *sample*. A place that is
//! sampled often is hot, and one that has compiled code is entered. While that pays the sips are
//! tiny, so the interpreter hands over at its first chance; when it does not, they are long.

mod bridge;
mod form;
mod graph;
mod guess;
mod known;
mod listing;
mod locals;
#[cfg(test)]
mod tests;
mod translate;
mod wasm;

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use wasm::WasmModule;

use super::tier::{CompiledCode, Tier};
use super::{Failure, Stop, Vm};
use crate::heap::{Function, Gc, Header, Next, Value};
use bridge::{Bridge, Ending};
use guess::Findings;
use translate::{Refusal, Request, Translation, translate};

/// The longest sip of fuel. Each is a little shorter than this, so as not to keep step with a loop.
const LONGEST_SIP: u32 = 1024;
/// What a sample costs, as the calls or turns that compiled code must do to make up for it.
const COST_OF_SAMPLE: u64 = 10;
/// The most that can be saved up to pay for samples. New code starts with this much, so that the
/// code around it is sampled closely for a while, and compiled too if it is hot.
const MOST_CREDIT: u64 = 6000 * COST_OF_SAMPLE;
/// How much fuel the samples of a place must stand for, to make it hot. It is about the work that
/// the interpreter would do in the time that compiling takes.
const HOT: u32 = 20_000;
/// What a sample stands for when it has cut short a run of compiled code.
const HEAT_OF_INTERRUPTING: u32 = 12;
/// How often guesses may be found wrong before the code is compiled again without them. It doubles
/// each time, since compiling costs as much as a great many wrong guesses.
const PATIENCE: u32 = 250;
/// After this many compilations of one place, it is compiled with no guesses.
const MOST_ATTEMPTS: u32 = 12;
const MOST_FUNCTIONS_IN_MODULE: usize = 12;
/// The limits for one machine, on the modules that it has ever made.
const MOST_MODULES: usize = 2000;
const MOST_BYTES: usize = 6 << 20;

/// What a host that can run Wasm does for this tier.
pub trait WasmHost: 'static {
    /// Instantiates `module`, puts its exports in the function table, and gives their places.
    /// `None` leaves the code to the interpreter.
    fn instantiate(&mut self, module: &WasmModule) -> Option<Vec<u16>>;

    /// Empties a place that `instantiate` gave.
    fn release(&mut self, place: u16);
}

/// Where the interpreter can hand over: a function, and its start or the head of one of its loops.
type Doorway = (Gc<Function>, u32);

#[derive(Default)]
struct History {
    heat: u32,
    attempts: u32,
    /// The bits of the first closure that was sampled here, and whether any other has been.
    first_closure: Option<u64>,
    has_many_closures: bool,
    outcome: Option<Result<Compiled, Refusal>>,
}

struct Compiled {
    translation: Translation,
    /// Places in the table: what the interpreter calls, and for a whole function what its callers do.
    entry: u16,
    body: Option<u16>,
    wrong_guesses: u32,
}

struct Jit {
    host: Box<dyn WasmHost>,
    /// Compiles everything at first sight, and enters it at every chance. For testing.
    is_eager: bool,
    bridge: Box<Bridge>,
    doorways: FxHashMap<(usize, u32), (Doorway, History)>,
    findings: Findings,
    /// The machine's address, which is in the code.
    machine: usize,
    sip: u32,
    credit: u64,
    samples: u32,
    modules: usize,
    bytes: usize,
    plain_fuel: u64,
}

impl Vm {
    /// Turns the compiled tier on. With `is_eager`, code is compiled without waiting to be hot.
    #[doc(hidden)]
    pub fn compile_to_wasm(&mut self, host: impl WasmHost, is_eager: bool) {
        self.tier = Some(Rc::new(RefCell::new(Jit::new(Box::new(host), is_eager))));
    }
}

impl Tier for RefCell<Jit> {
    fn run(&self, vm: &mut Vm) -> Result<Stop, Failure> {
        loop {
            if vm.stack.next == Next::Instruction && vm.fuel >= 0 {
                // The borrow ends here, for what comes after a native may be a collection.
                let ending = self.borrow_mut().sample(vm);
                if let Some((slot, exit)) = ending.native
                    && let Some(stop) = vm.after_native(slot, exit)?
                {
                    return Ok(stop);
                }
            }
            let sip = self.borrow().sip;
            match vm.dispatch_for(sip.into()) {
                Ok(Stop::OutOfFuel) if vm.fuel >= 0 => {}
                ending => return ending,
            }
        }
    }

    fn forget(&self, is_alive: &dyn Fn(Gc<Header>) -> bool) {
        let Jit { host, doorways, findings, .. } = &mut *self.borrow_mut();
        // An index that has died was private to some record, and there will be no end of those.
        findings.indexes.retain(|&guess, indexes| {
            let are_alive = indexes.iter().all(|index| is_alive(index.header()));
            findings.wrong.extend((!are_alive).then_some(guess));
            are_alive
        });
        doorways.retain(|_, ((function, _), history)| {
            let is_kept = is_alive(function.header());
            if let Some(Ok(compiled)) = &history.outcome
                && !(is_kept && compiled.translation.objects.iter().all(|&object| is_alive(object)))
            {
                (history.heat, history.has_many_closures) = (0, true);
                history.discard(*function, &mut **host);
            }
            is_kept
        });
    }

    fn is_hot(&self, function: Gc<Function>) -> bool {
        self.borrow().parts_of(function).next().is_some()
    }

    fn compiled_code(&self, function: Gc<Function>) -> Vec<CompiledCode> {
        self.borrow().listings_of(function)
    }

    fn plain_fuel(&self) -> u64 {
        self.borrow().plain_fuel
    }
}

impl History {
    /// No compiled code may be running.
    fn discard(&mut self, function: Gc<Function>, host: &mut dyn WasmHost) {
        let Some(Ok(Compiled { entry, body, .. })) = self.outcome.take() else { return };
        host.release(entry);
        if let Some(body) = body {
            function.compiled.set(0);
            host.release(body);
        }
    }
}

impl Jit {
    fn new(host: Box<dyn WasmHost>, is_eager: bool) -> Jit {
        let (bridge, (doorways, findings)) = (Bridge::new(), Default::default());
        let (machine, sip, credit, samples, modules, bytes, plain_fuel) = Default::default();
        Jit {
            host,
            is_eager,
            bridge,
            doorways,
            findings,
            machine,
            sip,
            credit,
            samples,
            modules,
            bytes,
            plain_fuel,
        }
    }

    fn history(&mut self, doorway: Doorway) -> &mut History {
        let key = (doorway.0.as_ptr().addr(), doorway.1);
        &mut self.doorways.entry(key).or_insert_with(|| (doorway, History::default())).1
    }

    /// Runs compiled code from the next instruction, if there is some or it is time to make some.
    fn sample(&mut self, vm: &mut Vm) -> Ending {
        let address = std::ptr::from_ref(vm).addr();
        if std::mem::replace(&mut self.machine, address) != address {
            for (_, ((function, _), mut history)) in self.doorways.drain() {
                history.discard(function, &mut *self.host);
            }
        }
        let closure = vm.running_closure();
        let doorway = (closure.function, closure.function.position(vm.stack.ip));
        let (heat, is_eager) = (self.sip.max(HEAT_OF_INTERRUPTING), self.is_eager);
        let history = self.history(doorway);
        if history.outcome.is_none() {
            let bits = Value::from(closure).bits();
            history.has_many_closures |= *history.first_closure.get_or_insert(bits) != bits;
            history.heat = history.heat.saturating_add(heat);
            if is_eager || history.heat >= HOT {
                self.compile(vm, doorway);
            }
        }
        let mut ending = Ending::default();
        if let Some(Ok(Compiled { entry, .. })) = self.history(doorway).outcome {
            let fuel_before = vm.plain_fuel();
            // SAFETY: the code was compiled for this doorway, this bridge and this address, and it
            // is discarded as soon as any object that it names dies.
            ending = unsafe { self.bridge.enter(vm, entry) };
            let used = vm.plain_fuel().wrapping_sub(fuel_before);
            self.plain_fuel = self.plain_fuel.wrapping_add(used);
            self.credit = MOST_CREDIT.min(self.credit.saturating_add(used));
        }
        if let Some((guess, doorway)) = ending.wrong_guess {
            self.findings.note_failure(guess, &vm.stack.values[vm.stack.base..]);
            self.blame(doorway);
        }
        self.choose_sip();
        ending
    }

    fn choose_sip(&mut self) {
        self.samples = self.samples.wrapping_add(1);
        self.credit = self.credit.saturating_sub(COST_OF_SAMPLE);
        self.sip = match self.is_eager || self.credit > 0 {
            true => 0,
            false => LONGEST_SIP - self.samples.wrapping_mul(37) % 251,
        };
    }

    fn blame(&mut self, doorway: Doorway) {
        let key = (doorway.0.as_ptr().addr(), doorway.1);
        let Some((_, history)) = self.doorways.get_mut(&key) else { return };
        if let Some(Ok(compiled)) = &mut history.outcome {
            compiled.wrong_guesses += 1;
            let patience = if self.is_eager { 2 } else { PATIENCE };
            if compiled.wrong_guesses >> history.attempts.min(MOST_ATTEMPTS) >= patience {
                history.heat = HOT;
                history.discard(doorway.0, &mut *self.host);
            }
        }
    }

    /// Makes one module of the code at `doorway`, and of the functions that it seems to call.
    #[inline(never)]
    fn compile(&mut self, vm: &Vm, (function, position): Doorway) {
        let code = &function.code;
        let height = match position {
            0 => 1 + code.arity + u16::from(code.rest.is_some()),
            _ => code.place(position).height,
        };
        let slots = &vm.stack.values[vm.stack.base..][..height.into()];
        let examples = slots.iter().map(|&value| value.into()).collect();
        let has_one_closure = !self.history((function, position)).has_many_closures;
        let mut requests =
            vec![Request { function, position, examples, has_one_closure, may_guess: true }];
        let mut batch: Vec<(Doorway, Translation)> = Vec::new();
        while let Some(mut request) =
            requests.pop().filter(|_| batch.len() < MOST_FUNCTIONS_IN_MODULE)
        {
            let doorway = (request.function, request.position);
            let is_full = self.modules >= MOST_MODULES || self.bytes >= MOST_BYTES;
            let history = self.history(doorway);
            if history.outcome.is_some() {
                continue;
            }
            history.attempts += 1;
            request.has_one_closure &= !history.has_many_closures;
            request.may_guess = history.attempts < MOST_ATTEMPTS;
            let translation = match is_full {
                true => Err("this run has compiled as much as it may"),
                false => translate(&request, vm, &self.bridge, &mut self.findings),
            };
            self.history(doorway).outcome = Some(Err(match translation {
                Ok(mut translation) => {
                    requests.append(&mut translation.callees);
                    batch.push((doorway, translation));
                    // This stands only if the host does refuse.
                    "the host would not load its Wasm"
                }
                Err(refusal) => refusal,
            }));
        }
        if !batch.is_empty() {
            self.install(batch);
        }
    }

    #[inline(never)]
    fn install(&mut self, batch: Vec<(Doorway, Translation)>) {
        let whole = batch.iter().enumerate().filter(|(_, ((_, position), _))| *position == 0);
        let stubs: Vec<_> = whole
            .map(|(number, (_, it))| (translate::stub(it.routine.parameters - 1), number))
            .collect();
        let bodies = batch.iter().zip(0..).map(|((_, it), number)| (&it.routine, number));
        let routines: Vec<_> =
            bodies.chain(stubs.iter().map(|(stub, body)| (stub, *body))).collect();
        let module = wasm::module(&routines);
        self.modules += 1;
        self.bytes += module.bytes.len();
        let Some(places) = self.host.instantiate(&module) else { return };
        self.credit = MOST_CREDIT;

        let (bodies, mut stubs) = (&places[..batch.len()], places[batch.len()..].iter());
        for ((doorway, translation), &place) in batch.into_iter().zip(bodies) {
            let (entry, body) = match (doorway.1 == 0).then(|| stubs.next()).flatten() {
                Some(&stub) => (stub, Some(place)),
                None => (place, None),
            };
            if let Some(body) = body {
                doorway.0.compiled.set(body);
                self.bridge.set_stub(body, entry);
            }
            self.history(doorway).outcome =
                Some(Ok(Compiled { translation, entry, body, wrong_guesses: 0 }));
        }
    }
}

impl Drop for Jit {
    /// The heap may be gone already, so no function is touched.
    fn drop(&mut self) {
        for (_, history) in self.doorways.values() {
            if let Some(Ok(Compiled { entry, body, .. })) = history.outcome {
                body.into_iter().chain([entry]).for_each(|place| self.host.release(place));
            }
        }
    }
}
