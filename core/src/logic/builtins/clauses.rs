//! Reading and changing the database: its clauses, its operators and its one flag.

use super::{Builtin, fixed, open};
use crate::logic::machine::{Machine, Outcome, Purpose, Scope, Thrown};
use crate::logic::store::{Definition, Role};
use crate::logic::terms::{Cell, Term, atom};
use crate::logic::text::{Operator, Quotes};

pub const ALL: &[Builtin] = &[
    fixed("asserta", 1, assert::<true>),
    fixed("assertz", 1, assert::<false>),
    open("assert", 1, assert::<false>),
    fixed("clause", 2, clause),
    fixed("retract", 1, retract),
    fixed("$dynamic", 2, dynamic),
    fixed("$abolish", 2, abolish),
    fixed("$changeable", 1, changeable),
    fixed("$definition", 2, definition),
    fixed("$predicates", 1, predicates),
    fixed("$op", 3, operator),
    fixed("$operators", 1, operators),
    fixed("$double_quotes", 1, double_quotes),
];

fn assert<const IS_FIRST: bool>(machine: &mut Machine) -> Outcome {
    machine.copy(machine.arguments[0], Scope::All, |machine, mut copied| {
        copied.flat.seal();
        let added = machine.database.add(copied.flat, Role::Program, None, IS_FIRST);
        added.map(|()| true).map_err(|refusal| machine.refused(refusal))
    })
}

/// Tries the clauses of `callee` as a call of `head` would, but unifies their bodies with `body`.
fn search(machine: &mut Machine, head: Term, body: Term, purpose: Purpose) -> Outcome {
    let predicate = machine.database.resolve(head.cell);
    if let Definition::Clauses(_) = machine.database.predicates[predicate as usize].definition {
        machine.take_arguments(head);
        machine.arguments.push(body);
        machine.callee = predicate;
        machine.read_clauses(purpose);
        return Ok(true);
    }
    Ok(false)
}

fn clause(machine: &mut Machine) -> Outcome {
    let head = machine.callable(machine.arguments[0])?;
    if is_built_in(machine, head.cell) {
        let indicator = machine.indicator(head.cell);
        let words = ["access", "private_procedure"];
        return Err(machine.error("permission_error", &words, Some(indicator)));
    }
    search(machine, head, machine.arguments[1], Purpose::Read)
}

fn is_built_in(machine: &mut Machine, goal: Cell) -> bool {
    let predicate = machine.database.resolve(goal);
    let definition = &machine.database.predicates[predicate as usize].definition;
    matches!(definition, Definition::Builtin(_)) || machine.database.is_protected(goal)
}

fn retract(machine: &mut Machine) -> Outcome {
    let (head, body) = match machine.arguments[0] {
        rule if rule.is(atom::NECK, 2) => machine.pair_of(rule),
        fact => (fact, Term::atom(atom::TRUE)),
    };
    let head = machine.callable(head)?;
    match machine.database.own_clauses(head.cell).map(|clauses| clauses.is_dynamic) {
        Some(true) => search(machine, head, body, Purpose::Retract),
        None if !machine.database.is_protected(head.cell) => Ok(false),
        _ => Err(machine.static_procedure(head.cell)),
    }
}

/// The first two arguments, as a name and an arity.
fn functor(machine: &mut Machine) -> Result<Cell, Thrown> {
    let name = machine.arguments[0];
    machine.name(name)?;
    match machine.natural(machine.arguments[1])? {
        arity @ 0..0x4000_0000 => Ok(Cell::compound(name.name(), arity as u32)),
        _ => Err(machine.error("representation_error", &["max_arity"], None)),
    }
}

fn dynamic(machine: &mut Machine) -> Outcome {
    let functor = functor(machine)?;
    machine.database.make_dynamic(functor).map_err(|_| machine.static_procedure(functor))?;
    Ok(true)
}

/// `iso.pl` has retracted the clauses of a dynamic predicate first.
fn abolish(machine: &mut Machine) -> Outcome {
    let functor = functor(machine)?;
    let redefined = machine.database.redefine(functor, Definition::Unknown);
    redefined.map(|()| true).map_err(|_| machine.static_procedure(functor))
}

/// Makes sure that a head's predicate is dynamic.
fn changeable(machine: &mut Machine) -> Outcome {
    let head = machine.callable(machine.arguments[0])?.cell;
    match machine.database.dynamic_clauses(head) {
        Ok(_) => Ok(true),
        Err(_) => Err(machine.static_procedure(head)),
    }
}

/// Gives `built_in`, `dynamic` or `static` for a head, and fails if it is not defined.
fn definition(machine: &mut Machine) -> Outcome {
    let head = machine.callable(machine.arguments[0])?.cell;
    let predicate = machine.database.resolve(head);
    let is_built_in = is_built_in(machine, head);
    let predicate = &machine.database.predicates[predicate as usize];
    let kind = match &predicate.definition {
        _ if is_built_in => "built_in",
        Definition::Clauses(_) if predicate.is_library => "built_in",
        Definition::Clauses(clauses) if clauses.is_dynamic => "dynamic",
        Definition::Clauses(_) => "static",
        _ => return Ok(false),
    };
    let kind = machine.atom(kind);
    Ok(machine.give(1, kind))
}

/// Gives `Name/Arity` for each of the user's predicates.
fn predicates(machine: &mut Machine) -> Outcome {
    let mut found = Vec::new();
    for number in 0..machine.database.predicates.len() {
        let functor = machine.database.predicates[number].functor;
        if machine.database.resolve(functor) as usize == number
            && machine.database.own_clauses(functor).is_some()
        {
            found.push(machine.indicator(functor));
        }
    }
    let list = machine.build_list(&found);
    Ok(machine.give(0, list))
}

fn operator(machine: &mut Machine) -> Outcome {
    let [priority, pattern, name] = [0, 1, 2].map(|position| machine.arguments[position]);
    let priority @ 0..=1200 = machine.integer(priority)? else {
        return Err(machine.domain_error("operator_priority", priority));
    };
    let Some(pattern) = Operator::pattern(machine.name(pattern)?) else {
        return Err(machine.domain_error("operator_specifier", pattern));
    };
    machine.name(name)?;
    if Operator::is_reserved(name.name()) {
        return Err(machine.error("permission_error", &["modify", "operator"], Some(name)));
    }
    let operator = Operator { name: name.name(), priority: priority as u16, pattern };
    machine.database.syntax.declare(operator);
    Ok(true)
}

/// Gives `op(Priority, Pattern, Name)` for each operator.
fn operators(machine: &mut Machine) -> Outcome {
    let mut found = Vec::new();
    for Operator { name, priority, pattern } in machine.database.syntax.operators.clone() {
        let parts = [Term::integer(priority.into()), machine.atom(pattern), Term::atom(name)];
        found.push(machine.build(atom::OP, &parts));
    }
    let list = machine.build_list(&found);
    Ok(machine.give(0, list))
}

/// Sets the flag, or gives it for a variable.
fn double_quotes(machine: &mut Machine) -> Outcome {
    let meaning = machine.arguments[0];
    if !meaning.is_variable() {
        let meaning = machine.name(meaning)?.to_owned();
        return Ok(machine.database.syntax.set_double_quotes(&meaning));
    }
    let meaning = machine.atom(match machine.database.syntax.double_quotes {
        Quotes::Chars => "chars",
        Quotes::Codes => "codes",
        Quotes::Atom => "atom",
    });
    Ok(machine.give(0, meaning))
}
