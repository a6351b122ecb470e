//! Chooses the objects to show: those nearest to the variables, and those that were asked for.

use rustc_hash::FxHashMap;

use super::census::{ObjectSet, is_programs_record};
use super::data::{Graph, ObjectId};
use super::frames::{for_each_frame, through_cell};
use super::layouts::{as_row_of_slots, is_packed, parent_to_show};
use super::object::rows_of;
use super::{Inspector, Window};
use crate::heap::{Any, Fiber, Gc, Header, Index, Kind, Str, Value};

/// A frame shows at least this many variables, however few rows its objects do.
const LEAST_VARIABLES: u32 = 24;

#[derive(Clone, Debug)]
#[cfg_attr(feature = "typescript", derive(serde::Deserialize, tsify::Tsify))]
pub struct GraphQuery {
    /// The most objects to give, not counting records' indexes and what `unfold` adds.
    pub budget: u32,
    /// The most slots or captures to give of each.
    pub rows: u32,
    /// Whether to go into closures and fibers.
    pub closures: bool,
    pub prelude: bool,
    /// Objects to give whatever the budget, each with these rows and what they lead to. They may
    /// be garbage.
    pub unfold: Vec<(ObjectId, Window)>,
}

/// A breadth-first search.
struct Search<'query> {
    inspector: &'query Inspector<'query>,
    query: &'query GraphQuery,
    windows: FxHashMap<ObjectId, Window>,
    budget: u32,
    seen: ObjectSet,
    found: Vec<(Gc<Header>, Window)>,
}

impl GraphQuery {
    fn variables(&self) -> Window {
        Window::first(self.rows.max(LEAST_VARIABLES))
    }
}

impl Inspector<'_> {
    pub fn graph(&self, query: &GraphQuery) -> Graph {
        let (frames, folded_frames) = self.call_frames(self.vm.fiber, query.variables());
        let (chosen, census) = (self.choose(query), self.census());
        let is_counted = |object: Gc<Header>| {
            census.living.contains(object) && is_programs_record(self.vm, &self.names, object)
        };
        let shown_records = chosen.iter().filter(|(object, _)| is_counted(*object)).count();
        Graph {
            frames,
            folded_frames,
            globals: self.global_bindings(query.prelude, query.variables()),
            objects: self.describe_all(&chosen).collect(),
            living_records: census.records,
            living_indexes: self.listed_indexes().count() as u32,
            folded_records: census.records - shown_records as u32,
        }
    }

    /// The objects of a graph, each with the window of its rows.
    pub(super) fn choose(&self, query: &GraphQuery) -> Vec<(Gc<Header>, Window)> {
        let windows = query.unfold.iter().copied().collect();
        let (budget, seen, found) = (query.budget, ObjectSet::default(), Vec::new());
        let mut search = Search { inspector: self, query, windows, budget, seen, found };

        search.follow_frames(self.vm.fiber);
        let globals = self.globals(query.prelude);
        for &(_, cell) in &globals[query.variables().range(globals.len())] {
            search.follow(cell);
        }
        let mut next = 0;
        while let Some(&(object, window)) = search.found.get(next) {
            search.follow_rows(object, window);
            next += 1;
        }
        search.unfold();
        search.found
    }
}

impl Search<'_> {
    fn unfold(&mut self) {
        if self.windows.is_empty() {
            return;
        }
        let mut objects = FxHashMap::default();
        self.inspector.vm.heap.for_each_object(|object| {
            let id = self.inspector.names.id(object);
            if self.windows.contains_key(&id) {
                objects.insert(id, object);
            }
        });
        self.budget = u32::MAX;
        for (id, window) in &self.query.unfold {
            if let Some(&object) = objects.get(id) {
                self.add(object);
                self.follow_rows(object, *window);
            }
        }
    }

    fn follow_frames(&mut self, fiber: Gc<Fiber>) {
        for_each_frame(self.inspector.vm, fiber, &mut |frame| {
            let variables = frame.variables();
            for &(_, held) in &variables[self.query.variables().range(variables.len())] {
                self.follow(held);
            }
            if !frame.activation.code().is_unit {
                self.follow(frame.activation.closure.into());
            }
        });
    }

    fn follow_rows(&mut self, object: Gc<Header>, window: Window) {
        if let Some(descriptor) = object.to_value().as_descriptor() {
            // The descriptors of descriptors are the same in every program, so they wait to be asked for.
            let ancestors = parent_to_show(descriptor).into_iter();
            let meta = self.query.prelude.then(|| descriptor.instance().descriptor());
            ancestors.chain(meta).for_each(|other| self.follow(other.into()));
        } else if let Some(record) = object.to_value().as_record() {
            for slot in window.range(record.capacity() as usize) {
                self.follow(record.at(slot as u32));
            }
        } else if let Some(index) = object.to_value().get::<Index>() {
            for slot in window.range(index.next_loc() as usize) {
                self.follow(index.key_of(slot as u32));
            }
        } else {
            let rows = rows_of(object.any());
            rows[window.range(rows.len())].iter().for_each(|&(_, value)| self.follow(value));
            if let Any::Fiber(fiber) = object.any() {
                self.follow_frames(fiber);
            }
        }
    }

    fn follow(&mut self, held: Value) {
        let Some(object) = through_cell(held).as_object() else { return };
        let is_wanted = match object.kind() {
            // Texts are shown where they are used, unless they are cells.
            Kind::Str => object.to_value().get::<Str>().is_some_and(|text| is_packed(text.bytes())),
            Kind::Symbol => false,
            Kind::Native if self.inspector.names.is_built_in(object) => self.query.prelude,
            Kind::Closure | Kind::Native | Kind::Fiber => self.query.closures,
            _ => true,
        };
        if is_wanted && self.budget > 0 && self.add(object) {
            self.budget -= 1;
        }
    }

    /// Tells whether the object is new to the search. A record brings its index and type along.
    fn add(&mut self, object: Gc<Header>) -> bool {
        if !self.seen.insert(object) {
            return false;
        }
        let window = self.windows.get(&self.inspector.names.id(object));
        let is_table = matches!(object.kind(), Kind::Str | Kind::Data)
            || object.to_value().as_descriptor().is_some();
        let rows = if is_table { self.query.variables() } else { Window::first(self.query.rows) };
        self.found.push((object, window.copied().unwrap_or(rows)));
        if let Some(record) = as_row_of_slots(object) {
            self.add(record.index().header());
            if let Any::Instance(instance) = object.any() {
                self.add(instance.descriptor().instance().header());
            }
        }
        true
    }
}
