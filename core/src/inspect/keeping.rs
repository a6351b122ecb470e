//! Why an object is alive: the shortest path of references from a variable to it.

use super::Inspector;
use super::census::ObjectSet;
use super::data::{KeepingPath, ObjectId, PathLink};
use super::frames::{for_every_frame, through_cell};
use super::object::{Label, rows_of};
use super::scope::variables_of;
use crate::heap::{Any, Gc, Header, Value};
use crate::vm::activations;

/// A longer path has its middle left out.
const MOST_LINKS: usize = 8;

/// A breadth-first search. A cell is no step of a path, since programs never see one.
#[derive(Default)]
struct Search {
    seen: ObjectSet,
    /// Each with the position here of the object that led to it. A start has its own.
    found: Vec<(Gc<Header>, usize)>,
    visited: usize,
}

impl Search {
    fn meet(&mut self, held: Value, from: Option<usize>) {
        if let Some(object) = through_cell(held).as_object().filter(|&it| self.seen.insert(it)) {
            self.found.push((object, from.unwrap_or(self.found.len())));
        }
    }

    /// The objects from a start to `goal`, unless no start leads there.
    fn path_to(&mut self, goal: Gc<Header>) -> Option<Vec<Gc<Header>>> {
        while !self.seen.contains(goal) {
            let (at, &(object, _)) = (self.visited, self.found.get(self.visited)?);
            object.any().for_each_reference(&mut |value| self.meet(value, Some(at)));
            self.visited += 1;
        }
        let end = self.found.iter().rposition(|&(object, _)| object == goal);
        let back = std::iter::successors(end, |&at| Some(self.found[at].1).filter(|&it| it != at));
        let mut path: Vec<_> = back.map(|at| self.found[at].0).collect();
        path.reverse();
        Some(path)
    }
}

impl Inspector<'_> {
    /// `None` for garbage. Of two paths that are as short, the one from the outer call is given.
    pub fn keeping_path(&self, id: ObjectId) -> Option<KeepingPath> {
        let (goal, mut search) = (self.find(id)?, Search::default());
        let mut variables: Vec<Value> = self.globals(true).iter().map(|&(_, it)| it).collect();
        for_every_frame(self.vm, self.vm.fiber, &mut |frame, _| {
            variables.extend(variables_of(frame).iter().rev().map(|variable| variable.held));
        });
        // The globals went in first, and are to come last.
        variables.into_iter().rev().for_each(|held| search.meet(held, None));
        let from_variable = search.path_to(goal);
        let (variable, call) = from_variable.as_ref().map(|path| self.holder(path[0])).unzip();
        let path = from_variable.or_else(|| {
            self.vm.for_each_root(|root| search.meet(root, None));
            search.path_to(goal)
        })?;

        let mut links: Vec<PathLink> = Vec::new();
        for pair in path.windows(2) {
            let link = self.link(pair[0], pair[1].to_value());
            match links.last_mut() {
                Some(last) if last.label == link.label => last.times += 1,
                _ => links.push(link),
            }
        }
        let middle = MOST_LINKS / 2..links.len().max(MOST_LINKS) - MOST_LINKS / 2;
        let folded = match middle.is_empty() {
            true => 0,
            false => links.drain(middle).map(|link| link.times).sum(),
        };
        Some(KeepingPath { variable, call: call.flatten(), links, folded })
    }

    /// The name of the outermost variable that holds `object`, and its function.
    fn holder(&self, object: Gc<Header>) -> (String, Option<String>) {
        let holds = |held: Value| through_cell(held) == object.to_value();
        let text = |name: &[u8]| String::from_utf8_lossy(name).into_owned();
        let global = self.globals(true).into_iter().find(|&(_, cell)| holds(cell));
        let mut found = global.map(|(name, _)| (text(name), None));
        for_every_frame(self.vm, self.vm.fiber, &mut |frame, _| {
            if let Some(variable) = variables_of(frame).iter().find(|it| holds(it.held)) {
                found = Some((text(variable.text()), variable.call()));
            }
        });
        found.unwrap_or_default()
    }

    /// What the reference from `object` to `target` is called.
    fn link(&self, object: Gc<Header>, target: Value) -> PathLink {
        let words = |label: &str| PathLink { label: label.into(), is_field: false, times: 1 };
        let named = |what: &str, name: &[u8]| {
            words(&format!("its {what} `{}`", String::from_utf8_lossy(name)))
        };
        if let Some(record) = object.to_value().as_record() {
            return match (0..record.capacity()).find(|&slot| record.at(slot) == target) {
                Some(slot) => {
                    let label = self.names.key(record.index().key_of(slot));
                    PathLink { label, is_field: true, times: 1 }
                }
                None if target == record.index().into() => words("its index"),
                None if target.as_descriptor().is_some() => words("its type"),
                None if record.get(target).is_udf() => words("what it keeps"),
                None => words("one of its keys"),
            };
        }
        let is_target = |held: Value| through_cell(held) == target;
        let link = match object.any() {
            Any::Closure(closure) => {
                let code = &closure.function.code;
                let mut captures = code.captures.iter().zip(closure.values());
                let capture = captures.find(|(_, held)| is_target(held.get()));
                Some(
                    capture
                        .map_or(words("its code"), |(it, _)| named("capture", code.text(it.name))),
                )
            }
            Any::Fiber(fiber) => activations(&fiber.stack.borrow()).find_map(|call| {
                let (local, _) = call.locals().find(|&(_, held)| is_target(held))?;
                Some(named("variable", call.code().text(local.name)))
            }),
            _ => None,
        };
        link.unwrap_or_else(|| {
            match rows_of(object.any()).into_iter().find(|&(_, held)| is_target(held)) {
                Some((Label::Name(name) | Label::Numbered(name), _)) => {
                    words(&format!("its {name}"))
                }
                None => words("what it keeps"),
            }
        })
    }
}
