//! The witness of a replay. It keeps the last step at which each kind of thing was done.
//!
//! That lets a journey pass over a stretch of the run without looking at it: if the trail at the
//! stretch's end shows no recent step on a line, no breakpoint there was met. The tables have a
//! fixed size, so things share entries. An entry is therefore an upper bound: the thing was not
//! done later, but it may be another that was done then.

use std::ops::Range;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

use super::accesses::Tallies;
use super::births::{Birth, Births};
use super::goal::{Spot, Watch};
use crate::Vm;
use crate::bytecode::{Code, Source};
use crate::heap::{Function, Gc, Header, Value, Variable};
use crate::vm::witness::{Access, CodePosition, Witness, Wrap, Written};

const ENTRIES: usize = 1 << 12;
/// Calls that are deeper than this share the last entry.
const DEEPEST: usize = 1023;

pub struct Trail {
    /// Steps, by where they start in their source.
    by_start: Table,
    /// Steps, by the depth of their call: in the root fiber, and in all the others.
    by_depth: [Table; 2],
    /// Writes, by each half of their [`Location`], as the step after them.
    by_owner: Table,
    by_part: Table,
    last_step: Option<Spot>,
    /// The first since this was last taken.
    pub first_wrap: Option<Wrap>,
    pub births: Births,
    pub tallies: Tallies,
    #[cfg(feature = "logic")]
    pub texts: super::ports::Texts,
    /// What the journey under way is waiting for, if anything.
    pub watch: Option<Watch>,
    pub write_watch: Option<WriteWatch>,
}

/// Something that can be written: a record's field, a cell, or a variable in a fiber's stack.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Location {
    /// The record, the cell or the fiber.
    pub owner: Birth,
    halves: (u64, u64),
}

pub struct WriteWatch {
    pub location: Location,
    /// The step of the last write to it.
    pub step: Option<u64>,
    /// The code that wrote then, and a position in it, unless a native function did.
    pub writer: Option<(Rc<Code>, u32)>,
}

struct Table(Box<[u64]>);

impl Table {
    fn new(entries: usize) -> Table {
        Table(vec![0; entries].into())
    }

    /// Fibonacci hashing, which spreads neighbouring numbers.
    fn position(name: u64) -> usize {
        (name.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - ENTRIES.ilog2())) as usize
    }
}

/// Stands for a value in every replay, which its address would not.
pub fn tag_of(value: Value) -> u64 {
    let of_object = |object: Gc<Header>| u64::from(object.serial()) << 8 | object.kind() as u64;
    value.as_object().map_or(value.bits(), of_object)
}

/// The object that owns what was written, and a number for the part of it.
fn owner_and_part(written: Written, fiber: Value) -> (Value, u64) {
    match written {
        Written::Field { record, key } => (record, tag_of(key)),
        Written::Variable { name, held, .. } if held.get::<Variable>().is_some() => {
            (held, name.into())
        }
        Written::Variable { name, base, .. } => (fiber, (base as u64) << 32 | u64::from(name)),
    }
}

impl Trail {
    pub fn new() -> Trail {
        Trail {
            by_start: Table::new(ENTRIES),
            by_depth: [(); 2].map(|()| Table::new(DEEPEST + 1)),
            by_owner: Table::new(ENTRIES),
            by_part: Table::new(ENTRIES),
            last_step: None,
            first_wrap: None,
            births: Births::default(),
            tallies: Tallies::default(),
            #[cfg(feature = "logic")]
            texts: Default::default(),
            watch: None,
            write_watch: None,
        }
    }

    /// Notes a step that is `deeper` than the running call. Returns whether to pause at it.
    #[inline(always)]
    fn note_step(
        &mut self,
        vm: &Vm,
        source: Option<&Rc<Source>>,
        start: u32,
        deeper: usize,
    ) -> bool {
        let step = vm.steps();
        let spot = Spot {
            fiber: vm.fiber.header().serial(),
            depth: vm.stack.frames.len() + deeper,
            source: source.map_or(0, |source| Rc::as_ptr(source).addr()),
            start,
        };
        self.by_start.0[start as usize % ENTRIES] = step;
        let is_root = vm.fiber.waiter.get().is_none();
        self.by_depth[usize::from(!is_root)].0[spot.depth.min(DEEPEST)] = step;
        self.births.keep_up(&vm.heap);
        let last = self.last_step.replace(spot);
        let Some(watch) = &mut self.watch else { return false };
        watch.is_met(vm, &self.births, spot, last, source.map_or("", |source| &source.name))
    }

    pub fn end_watches(&mut self) {
        (self.watch, self.write_watch) = (None, None);
    }

    /// `fiber` is the one that a variable is in.
    pub fn locate(&self, vm: &Vm, written: Written, fiber: Value) -> Option<Location> {
        let (owner, part) = owner_and_part(written, fiber);
        let birth = self.births.of(owner.as_object()?, &vm.heap);
        Some(Location { owner: birth, halves: (tag_of(owner), part) })
    }

    /// No step that starts in these bytes of any source was later than this.
    pub fn last_step_in(&self, bytes: &Range<u32>) -> u64 {
        let starts = bytes.clone().take(ENTRIES);
        starts.map(|start| self.by_start.0[start as usize % ENTRIES]).max().unwrap_or(0)
    }

    /// No step at `depth` or above it was later than this, in the root fiber or else in the others.
    pub fn last_step_within(&self, depth: usize, is_root: bool) -> u64 {
        let table = &self.by_depth[usize::from(!is_root)].0;
        table[..=depth.min(DEEPEST)].iter().copied().max().unwrap_or(0)
    }

    /// Every write to `location` was in a step before this one. It is 0 if there was none.
    pub fn writes_end(&self, vm: &Vm, Location { owner: birth, halves }: Location) -> u64 {
        let (owner, part) = (Table::position(halves.0), Table::position(halves.1));
        if birth.has_happened(&vm.heap) {
            self.by_owner.0[owner].min(self.by_part.0[part])
        } else {
            0
        }
    }
}

impl Witness for Trail {
    fn wrap(&mut self, wrap: Wrap) {
        self.first_wrap.get_or_insert(wrap);
    }

    fn step(&mut self, vm: &Vm, function: Gc<Function>, start: u32) -> bool {
        let source = &function.code.site.source;
        #[cfg(feature = "logic")]
        if self.last_step.is_none_or(|last| last.source != Rc::as_ptr(source).addr()) {
            self.texts.meet(source);
        }
        self.note_step(vm, Some(source), start, 0)
    }

    #[cfg(feature = "logic")]
    fn port(&mut self, vm: &Vm) -> bool {
        let Some(port) = self.texts.port(vm) else { return false };
        let start = port.site.as_ref().map_or(0, |site| site.span.start);
        self.note_step(vm, port.site.as_ref().map(|site| &site.source), start, port.depth)
    }

    #[cfg(feature = "logic")]
    fn data_file(&mut self, name: &str, contents: &[u8]) {
        self.texts.meet(&Rc::new(Source::new(name, contents)));
    }

    #[cfg(feature = "logic")]
    fn step_start(&self) -> u32 {
        self.last_step.map_or(0, |spot| spot.start)
    }

    fn write(&mut self, vm: &Vm, written: Written, by: Option<CodePosition>) {
        let (owner, part) = owner_and_part(written, vm.fiber.into());
        let halves = (tag_of(owner), part);
        self.by_owner.0[Table::position(halves.0)] = vm.steps() + 1;
        self.by_part.0[Table::position(halves.1)] = vm.steps() + 1;
        if let Some(watch) = self.write_watch.as_mut().filter(|it| it.location.halves == halves)
            && let Some(owner) = owner.as_object()
            && self.births.of(owner, &vm.heap) == watch.location.owner
        {
            watch.step = Some(vm.steps());
            watch.writer = by.map(|it| (it.function.code.clone(), it.position));
        }
    }

    fn access(&mut self, vm: &Vm, access: Access, at: CodePosition, ticket: u64) -> u64 {
        self.tallies.count(vm, access, at, ticket)
    }
}
