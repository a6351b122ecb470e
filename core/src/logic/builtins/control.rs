//! Calling goals, and the parts from which `library.pl` makes `catch/3` and `findall/3`.

use num_traits::Signed;

use super::{Builtin, Kind, fixed, open};
use crate::logic::machine::{Alternative, Bag, Copier, Machine, Next, Outcome, Progress, Scope};
use crate::logic::terms::{Cell, Flat, Term, View, atom};
use crate::logic::text::grammar;

const fn calls(name: &'static str, arity: u32, run: fn(&mut Machine) -> Outcome) -> Builtin {
    Builtin { kind: Kind::Calls, ..fixed(name, arity, run) }
}

pub const ALL: &[Builtin] = &[
    fixed("true", 0, |_| Ok(true)),
    fixed("!", 0, |_| Ok(true)),
    fixed("fail", 0, |_| Ok(false)),
    fixed("false", 0, |_| Ok(false)),
    fixed("halt", 0, halt),
    fixed("halt", 1, halt),
    calls("call", 1, call),
    calls("call", 2, call),
    calls("call", 3, call),
    calls("call", 4, call),
    calls("call", 5, call),
    calls("call", 6, call),
    calls("call", 7, call),
    calls("call", 8, call),
    calls("$phrase", 3, phrase),
    open("between", 3, between),
    fixed("throw", 1, throw),
    fixed("$catch", 0, begin_catching),
    fixed("$end_catch", 0, end_catching),
    fixed("$caught", 1, caught),
    fixed("$bag", 0, begin_bag),
    fixed("$collect", 1, collect),
    fixed("$empty_bag", 2, empty_bag),
    fixed("$end_bag", 2, end_bag),
];

fn halt(machine: &mut Machine) -> Outcome {
    machine.end(Some(Progress::Halted));
    Ok(true)
}

/// Only a control construct can hold a cut, so any other goal is called as it is.
fn call(machine: &mut Machine) -> Outcome {
    let mut goal = machine.arguments[0];
    if goal.is(atom::COLON, 2) {
        goal = machine.pair_of(goal).1;
    }
    let goal = machine.callable(goal)?;
    let extra = smallvec::SmallVec::<[Term; 7]>::from_slice(&machine.arguments[1..]);
    let functor = Cell::compound(goal.name(), goal.arity() + extra.len() as u32);
    machine.take_arguments(goal);
    machine.arguments.extend_from_slice(&extra);
    if !functor.is_control() {
        (machine.callee, machine.next) = (machine.database.resolve(functor), Next::Call);
        return Ok(true);
    }
    let parts = std::mem::take(&mut machine.arguments);
    let goal = if extra.is_empty() { goal } else { machine.build(goal.name(), &parts) };
    machine.arguments = vec![goal];
    machine.copy(goal, Scope::Goals, |machine, mut copied| {
        copied.flat.seal();
        machine.call_compiled(copied.flat, &copied.parts)
    })
}

fn phrase(machine: &mut Machine) -> Outcome {
    if machine.arguments[0].is_variable() {
        return Err(machine.instantiation_error());
    }
    machine.copy(machine.arguments[0], Scope::Goals, |machine, mut copied| {
        copied.flat.seal();
        copied.parts.extend_from_slice(&machine.arguments[1..]);
        match grammar::translate_body(&copied.flat, &mut machine.database.symbols) {
            Ok(goal) => machine.call_compiled(goal, &copied.parts),
            Err(_) => Err(machine.type_error("callable", machine.arguments[0])),
        }
    })
}

fn between(machine: &mut Machine) -> Outcome {
    let (high, target) = (machine.arguments[1], machine.arguments[2]);
    let low = machine.integer(machine.arguments[0])?;
    let is_endless = high.is_atom() && matches!(machine.name(high)?, "inf" | "infinite");
    let high = if is_endless { i64::MAX } else { machine.integer(high)? };
    if !target.is_variable() {
        if let View::Big(big) = target.view() {
            return Ok(is_endless && big.is_positive());
        }
        return Ok((low..=high).contains(&machine.integer(target)?));
    }
    if low < high {
        machine.arguments[0] = Term::integer(low + 1);
        let predicate = machine.callee;
        machine.push_retry(Alternative::Builtin { predicate });
    }
    if low <= high {
        machine.bind(target, Term::integer(low));
    }
    Ok(low <= high)
}

fn throw(machine: &mut Machine) -> Outcome {
    let ball = machine.arguments[0];
    Err(if ball.is_variable() { machine.instantiation_error() } else { machine.raise(ball) })
}

/// Turns the choice for the other branch of `catch/3` into a catcher.
fn begin_catching(machine: &mut Machine) -> Outcome {
    if let Some(choice) = machine.choices.last_mut() {
        choice.alternative = Alternative::Catcher;
    }
    Ok(true)
}

fn end_catching(machine: &mut Machine) -> Outcome {
    if let Some(choice) = machine.choices.last()
        && matches!(choice.alternative, Alternative::Catcher)
        && choice.frame == machine.frame
    {
        machine.drop_choices(machine.choices.len() - 1);
    }
    Ok(true)
}

fn caught(machine: &mut Machine) -> Outcome {
    let Some(ball) = machine.caught.take() else { return Ok(false) };
    let ball = machine.place(ball);
    Ok(machine.give(0, ball))
}

fn begin_bag(machine: &mut Machine) -> Outcome {
    let (generation, below) = (machine.generation, machine.bag_bytes());
    machine.bags.push(Bag { generation, below, list: Flat::default() });
    Ok(true)
}

/// The copies go one after another into what will be the cells of the list.
fn collect(machine: &mut Machine) -> Outcome {
    let mut copier = Copier::new(machine.arguments[0], Scope::All);
    let Some(bag) = machine.bags.last_mut() else { return Ok(false) };
    copier.flat = std::mem::take(&mut bag.list);
    copier.flat.push(Cell::LIST);
    machine.finish_copy(copier, |machine, copied| {
        if let Some(bag) = machine.bags.last_mut() {
            bag.list = copied.flat;
        }
        Ok(false)
    })
}

fn end_bag(machine: &mut Machine) -> Outcome {
    let outcome = empty_bag(machine);
    machine.bags.pop();
    outcome
}

/// Gives the list, and its tail.
fn empty_bag(machine: &mut Machine) -> Outcome {
    let Some(bag) = machine.bags.last_mut() else { return Ok(false) };
    let mut list = std::mem::take(&mut bag.list);
    let is_closed = machine.arguments[1].cell == Cell::NIL;
    let (tail, end) = (list.variables, machine.arguments[1]);
    if is_closed {
        list.push(Cell::NIL)
    } else {
        list.push_anonymous()
    }
    list.seal();
    let list = machine.place(list);
    if !is_closed {
        machine.bind(Term::reference(list.context, tail), end);
    }
    Ok(machine.give(0, list))
}
