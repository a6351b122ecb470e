//! From a tree to code, in three passes. Nothing here knows about the heap or the VM.
//!
//! 1. [`resolve`] finds the variable or handler that each name means.
//! 2. `plan` decides which closures become loops, which variables need cells, and which checks
//!    can be left out.
//! 3. `emit` writes the instructions.

mod emit;
mod plan;
pub mod resolve;

use std::rc::Rc;

use crate::bytecode::{Code, Source};
use crate::syntax::{self, Diagnostic, Goal};

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub goal: Goal,
    /// Are the top-level variables the globals, as in a REPL?
    pub is_global: bool,
    pub optimize: bool,
    /// Add the instructions of a replay, which mark each step and note what it does.
    pub steps: bool,
    /// Expect that the top-level variables may be `set` from outside once the unit has run.
    pub open_top_level: bool,
    pub max_nesting: usize,
}

/// What a global is as a unit in local scope is compiled. Such a unit gets its own copy, so
/// unless it sets the global itself, the compiler may treat it as a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Global {
    Undefined,
    Defined,
    Native(Option<Role>),
    /// The unit shares the global's cell with earlier closures.
    Shared,
}

/// A meaning that a native function promises to have, so that the compiler may do its work inline.
/// Bad arguments still go to the function itself, which words the error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Each,
    Fold,
    IntRange,
    /// `rseq`.
    Run,
    /// Puts this many arguments in a record marked by `sep`, on the index that is its first state.
    Constructor(u8),
}

/// Compiles a whole unit. `globals` tells what each free name is.
pub fn compile(
    source: &Rc<Source>,
    settings: Settings,
    globals: &dyn Fn(&[u8]) -> Global,
) -> Result<Rc<Code>, Vec<Diagnostic>> {
    let syntax::Parsed { tree, mut errors } =
        syntax::parse(&source.text, settings.goal, settings.max_nesting);
    let mut names = resolve::resolve(&tree, settings.is_global);
    errors.append(&mut names.errors);
    if !errors.is_empty() {
        crate::sort::by_rank(&mut errors, |error| (error.span.start.into(), 0));
        return Err(errors);
    }
    let plan = plan::plan(&tree, &names, settings, globals);
    emit::emit(source, &tree, &names, &plan, settings).map_err(|error| vec![error])
}
