//! What cannot be read from a heap afterwards: which `def` added a key, and how big the heap was.

use std::cell::RefCell;
use std::rc::Rc;

use super::additions::Additions;
use super::census::Census;
use super::data::HeapSample;
use super::names::{Counts, Names};
use super::time::EventLog;
use crate::Vm;
use crate::bytecode::Site;
use crate::heap::{Event, Gc, Heap, Index, Kind, SMALL_INDEX};
use crate::vm::witness::CodePosition;
use crate::vm::{Observer, Occasion};

/// At this many samples, the history is thinned to a half.
const MOST_SAMPLES: usize = 512;

/// A machine's turn, and its number of collections.
type Epoch = (u64, u64);

/// Notes on one machine, which keeps them. They are taken only on the heap's slow paths.
#[derive(Default)]
pub struct Journal {
    pub(super) built_in: Counts,
    pub(super) additions: Additions,
    pub(super) history: Vec<HeapSample>,
    /// The least time between samples.
    interval: u64,
    /// Kept only in a replay, where time is counted in steps.
    pub(super) events: Option<EventLog>,
    census: RefCell<Option<(Epoch, Rc<Census>)>>,
}

impl Journal {
    /// Starts taking notes, before a script is started. What the heap holds counts as built in.
    pub fn attach(vm: &mut Vm) {
        let mut built_in = vm.heap.born();
        // So does the fiber that the script will get.
        built_in[Kind::Fiber as usize] += 1;
        let events = vm.options.steps.then(|| EventLog::new(built_in));
        let history = vec![HeapSample { time: 0, bytes: vm.heap.bytes(), bytes_after: None }];
        vm.observe(Journal { built_in, history, events, ..Journal::default() });
    }

    pub(super) fn of(vm: &Vm) -> Option<&RefCell<Journal>> {
        vm.observer()
    }

    /// The census of `vm`, which is taken again only if the machine may have changed.
    pub(super) fn census(&self, vm: &Vm, names: &Names) -> Rc<Census> {
        let (now, mut last) = ((vm.turns, vm.heap.collections()), self.census.borrow_mut());
        last.take_if(|(then, _)| *then != now);
        last.get_or_insert_with(|| (now, Rc::new(Census::take(vm, names)))).1.clone()
    }

    /// The `def` that gave `slot` its key, if one did.
    pub(super) fn addition(&self, index: Gc<Index>, slot: u32) -> Option<Site> {
        self.additions.get(index, slot).map(|addition| addition.site.clone())
    }

    fn time(&self, occasion: &Occasion) -> u64 {
        if self.events.is_some() { occasion.step.get() } else { occasion.fuel_used.get() }
    }

    fn note_addition(&mut self, index: Gc<Index>, slot: u32, occasion: &Occasion) {
        let site = occasion
            .definition
            .get()
            .map(|(closure, end)| CodePosition::before(end, closure.function).site());
        self.additions.note(index, slot, site, occasion.step.get());
    }

    fn sample(&mut self, sample: HeapSample) {
        self.history.push(sample);
        if self.history.len() < MOST_SAMPLES {
            return;
        }
        // One sample stays in each stretch of time: a collection if there is one, and the highest.
        self.interval = sample.time / (MOST_SAMPLES as u64 / 2);
        let stretch = self.interval + 1;
        let rank = |sample: &HeapSample| (sample.bytes_after.is_some(), sample.bytes);
        let mut later = self.history.split_off(1);
        later.dedup_by(|next, kept| {
            let is_close = next.time / stretch == kept.time / stretch;
            if is_close && rank(next) > rank(kept) {
                *kept = *next;
            }
            is_close
        });
        self.history.append(&mut later);
    }
}

impl Observer for Journal {
    fn observe(&mut self, event: Event, heap: &Heap, occasion: &Occasion) {
        match event {
            Event::KeyAdded { index, slot, .. } | Event::SlotRecycled { index, slot, .. }
                if slot < SMALL_INDEX =>
            {
                self.note_addition(index, slot, occasion);
            }
            Event::Separated { record, from, .. } => self.additions.carry(from, record.index()),
            Event::Collected { bytes_before, bytes_after, .. } => {
                self.additions.sweep(heap);
                self.sample(HeapSample {
                    time: self.time(occasion),
                    bytes: bytes_before,
                    bytes_after: Some(bytes_after),
                });
            }
            Event::Grew => {
                let (time, last) = (self.time(occasion), self.history[self.history.len() - 1].time);
                if time > last.saturating_add(self.interval) {
                    self.sample(HeapSample { time, bytes: heap.bytes(), bytes_after: None });
                }
            }
            _ => {}
        }
        if let Some(log) = &mut self.events {
            log.take(event, heap, occasion.step.get() + 1);
        }
    }
}
