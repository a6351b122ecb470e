//! What names mean inside a paused call.
//!
//! A closure keeps only the variables that it uses. The others that are in scope around it are
//! still in the call that made it, for as long as that call lasts.

use std::rc::Rc;

use super::Inspector;
use super::data::VariableValue;
use super::frames::{Frame, for_every_frame, through_cell};
use crate::Vm;
use crate::bytecode::{Code, Site, Span, Storage};
use crate::compile::resolve::{Origin, resolve};
use crate::heap::{Closure, Fiber, Gc, List, Value, Variable};
use crate::syntax::{self, Goal, Kind};
use crate::vm::Activation;
use crate::vm::print::{self, Form};

/// A record's contents are cut after this many bytes.
const LONGEST_CONTENTS: usize = 200;

/// A variable that a call can see.
pub struct Visible {
    /// Where it is declared.
    pub name: Site,
    /// Its value, or else its cell.
    pub held: Value,
    pub home: Home,
    /// The code of the call that has it.
    pub code: Rc<Code>,
}

/// Where a variable's value or cell is kept.
#[derive(Clone, Copy)]
pub enum Home {
    /// In the frame that starts at `base` in the fiber's stack.
    Frame {
        fiber: Gc<Fiber>,
        base: usize,
        storage: Storage,
    },
    Capture {
        closure: Gc<Closure>,
        number: usize,
    },
}

impl Visible {
    pub fn text(&self) -> &[u8] {
        &self.name.source.text[self.name.span.range()]
    }

    /// The function that has the variable, unless that is the top level.
    pub fn call(&self) -> Option<String> {
        (!self.code.is_unit).then(|| self.code.name.to_string())
    }

    /// Gives the variable another value, for a run that is never to go on.
    pub fn assign(&self, vm: &mut Vm, value: Value) {
        if let Some(cell) = self.held.get::<Variable>() {
            cell.value.store(&*cell, value);
            return;
        }
        let (fiber, base, storage) = match self.home {
            Home::Capture { closure, number } => return closure.set_value(number, value),
            Home::Frame { fiber, base, storage } => (fiber, base, storage),
        };
        let mut set_aside = fiber.stack.borrow_mut();
        let stack = if fiber == vm.fiber { &mut vm.stack } else { &mut *set_aside };
        match storage {
            Storage::Slot(slot) => stack.values[base + usize::from(slot.0)] = value,
            Storage::Item { list, item } => {
                if let Some(list) = stack.values[base + usize::from(list.0)].get::<List>() {
                    list.set_value(item as usize, value);
                }
            }
            Storage::Capture(_) | Storage::Global => {}
        }
    }
}

/// What a call has for itself: its captures, and then its own variables in the order of the source.
pub fn variables_of(frame: &Frame) -> Vec<Visible> {
    let (Activation { closure, base, .. }, code) = (frame.activation, frame.activation.code());
    let visible = |name: Span, held, home| {
        let name = Site { source: code.site.source.clone(), span: name };
        Visible { name, held, home, code: code.clone() }
    };
    let captures =
        code.captures.iter().zip(closure.values()).enumerate().map(|(number, (capture, held))| {
            visible(capture.name, held.get(), Home::Capture { closure, number })
        });
    let locals = frame.locals().into_iter().map(|(local, held)| {
        visible(local.name, held, Home::Frame { fiber: frame.fiber, base, storage: local.storage })
    });
    captures.chain(locals).collect()
}

/// What the call at `depth`, or else the innermost, can see. Of two with one name, the later counts.
pub fn visible_from(vm: &Vm, depth: Option<u32>) -> Vec<Visible> {
    let (mut scopes, mut inner) = (Vec::new(), None::<Gc<Closure>>);
    for_every_frame(vm, vm.fiber, &mut |frame, _| {
        let is_wanted = match inner {
            None => depth.is_none_or(|depth| frame.depth <= depth),
            Some(inner) => has_made(frame, inner),
        };
        if is_wanted {
            inner = Some(frame.activation.closure);
            scopes.push(variables_of(frame));
        } else if frame.depth == 0 {
            let is_outermost = |variable: &Visible| {
                let mut locals = variable.code.locals.iter();
                locals.any(|local| local.is_outermost && local.name == variable.name.span)
            };
            scopes.push(variables_of(frame).into_iter().filter(is_outermost).collect());
        }
    });
    scopes.into_iter().rev().flatten().collect()
}

/// Is `frame` a call of the function that `closure` is written in, which still holds the closure?
fn has_made(frame: &Frame, closure: Gc<Closure>) -> bool {
    frame.activation.closure.function.constants.contains(&closure.function.into())
        && frame.reach.iter().any(|&held| through_cell(held) == closure.into())
}

impl Inspector<'_> {
    /// The variable whose name is at this byte of a file, if some call has it now. The call at
    /// `depth`, or else the innermost, is the first to be asked.
    pub fn variable_at(
        &self,
        file: &str,
        offset: u32,
        depth: Option<u32>,
    ) -> Option<VariableValue> {
        let mut sources = self.census().functions.iter().map(|it| &it.code.site.source);
        let source = sources.find(|source| &*source.name == file)?;
        let declared = declaration(&source.text, offset, self.vm.options.max_nesting)?;
        let is_it = |it: &Visible| it.name.span == declared && &*it.name.source.name == file;
        let mut found = visible_from(self.vm, depth).into_iter().rfind(is_it);
        for_every_frame(self.vm, self.vm.fiber, &mut |frame, _| {
            let code = frame.activation.code();
            let locals = code.locals.iter().map(|local| local.name);
            let mut names = locals.chain(code.captures.iter().map(|capture| capture.name));
            if found.is_none() && names.any(|name| name == declared) {
                found = variables_of(frame).into_iter().find(is_it);
            }
        });
        let variable = found?;
        let value = through_cell(variable.held);
        let contents = value.as_record().map(|_| {
            let mut text = Vec::new();
            print::write_start(value, Form::Quoted, LONGEST_CONTENTS, &mut text);
            String::from_utf8_lossy(&text).into()
        });
        let binding = self.declared(&variable.name, variable.held);
        Some(VariableValue { binding, contents, call: variable.call() })
    }
}

/// Where the variable whose name is at `offset` is declared.
fn declaration(text: &[u8], offset: u32, max_nesting: usize) -> Option<Span> {
    let tree = syntax::parse(text, Goal::Script, max_nesting).tree;
    let names = resolve(&tree, false);
    let name = (0..tree.cells.len()).map(|id| tree.node(id)).find(|node| {
        node.kind() == Kind::Name && (node.span().start..=node.span().end).contains(&offset)
    })?;
    let variable = &names.variables[names.variable_of(name)?];
    (variable.origin != Origin::Global).then(|| tree.node(variable.name).span())
}
