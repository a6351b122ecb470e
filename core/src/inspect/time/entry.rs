//! A REPL entry that is evaluated inside a paused call.
//!
//! The run is set aside, and the call's variables are lent to the entry as globals. Afterwards they
//! go back with whatever values they have by then. That leaves the replay in a state that the run
//! was never in, so it takes no further step: the next journey starts from an earlier state.

use std::collections::BTreeMap;

use super::pass::Pass;
use super::story::{self, Before};
use crate::heap::{Gc, Value, Variable};
use crate::inspect::data::{Change, Moment, MomentState};
use crate::inspect::frames::through_cell;
use crate::inspect::scope::{Visible, visible_from};
use crate::vm::Aside;
use crate::{Error, Failure, Root, Status, Unit, Vm};

pub struct Entry {
    run: Aside,
    loans: BTreeMap<Box<[u8]>, Loan>,
    before: Before,
    /// What earlier entries have defined. The values are only ever compared, as bits.
    own_globals: Vec<(String, Value)>,
    /// Why it did not compile.
    error: Option<Error>,
}

struct Loan {
    variable: Visible,
    /// Its value as it was lent, kept alive so that no other can take its address.
    value: (Value, Root),
    /// The global that it hides.
    hidden: Option<(Gc<Variable>, Root)>,
}

/// How an entry has ended. What it yielded is the machine's results.
pub struct Answer {
    pub error: Option<Error>,
    /// The step that is still shown, with what the entry has changed.
    pub moment: Moment,
}

impl Entry {
    /// `depth` chooses the call. Without it, that is the innermost.
    pub fn start(pass: &mut Pass, text: &str, depth: Option<u32>) -> Entry {
        let (before, own_globals) = (Before::take(pass).within_step(), own_globals(pass));
        pass.disturb();
        let vm = &mut pass.vm;
        // Collecting into the map would bring another copy of `sort` into the download.
        let mut visible = BTreeMap::<Box<[u8]>, _>::new();
        visible.extend(visible_from(vm, depth).into_iter().map(|it| (it.text().into(), it)));
        let mut entry =
            Entry { run: vm.set_aside(), loans: BTreeMap::new(), before, own_globals, error: None };
        let lent = visible.into_iter().try_for_each(|(name, it)| entry.lend(vm, name, it));
        let line = format!("{}\n", text.trim_start());
        let start = |()| vm.start("<REPL>", line.as_bytes(), Unit::GlobalExpression);
        entry.error = lent.map_err(Error::from).and_then(start).err();
        entry
    }

    fn lend(&mut self, vm: &mut Vm, name: Box<[u8]>, variable: Visible) -> Result<(), Failure> {
        let (held, value) = (variable.held, through_cell(variable.held));
        let cell = held.get::<Variable>().map_or_else(|| vm.heap.new_variable(held), Ok)?;
        let hidden = vm.globals.insert(name.clone(), cell).map(|it| (it, vm.keep_alive(it.into())));
        self.loans.insert(name, Loan { variable, value: (value, vm.keep_alive(value)), hidden });
        Ok(())
    }

    /// Goes on for about `fuel`, and tells whether the entry has ended.
    pub fn advance(&mut self, vm: &mut Vm, fuel: u64) -> bool {
        if self.error.is_none() {
            match vm.run(fuel) {
                Status::Finished => {}
                Status::Failed(error) => self.error = Some(error),
                _ => return false,
            }
        }
        true
    }

    /// Stops the entry if it is still running, and brings back the run.
    pub fn finish(self, pass: &mut Pass) -> Answer {
        let vm = &mut pass.vm;
        vm.take_back(self.run);
        for (name, Loan { variable, value: (lent, _), hidden }) in self.loans {
            let cell = match hidden {
                Some((hidden, _)) => vm.globals.insert(name, hidden),
                None => vm.globals.remove(&name),
            };
            if let Some(value) = cell.map(|cell| cell.value.get()).filter(|&value| value != lent) {
                variable.assign(vm, value);
            }
        }
        let (mut changes, mut story) = story::tell(&self.before, pass);
        for global in own_globals(pass).into_iter().filter(|it| !self.own_globals.contains(it)) {
            let (name, value) = global;
            let value = story::value_text(&pass.inspector(), value);
            story.push(format!("{} is now {value}.", story::code(name.as_bytes(), 48)));
            changes.push(Change { object: None, slot: None, variable: Some(name), depth: None });
        }
        let ending = match story.is_empty() {
            true => "The run is still paused here.",
            false => "The next move undoes this.",
        };
        story.push(ending.into());
        let moment = pass.moment(pass.state().unwrap_or(MomentState::Paused), None);
        Answer { error: self.error, moment: Moment { changes, story: story.join(" "), ..moment } }
    }
}

fn own_globals(pass: &Pass) -> Vec<(String, Value)> {
    let inspector = pass.inspector();
    let globals = inspector.globals(false).into_iter();
    globals.map(|(name, cell)| (String::from_utf8_lossy(name).into(), through_cell(cell))).collect()
}
