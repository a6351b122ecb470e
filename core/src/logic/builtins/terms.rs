//! Testing, comparing, building and sorting terms, and the general way of arithmetic.

use std::cmp::Ordering;

use super::{Builtin, fixed, open, test};
use crate::logic::machine::{Alternative, Machine, Number, Outcome, Scope};
use crate::logic::terms::{Cell, Flat, Term, atom, tag};

pub const ALL: &[Builtin] = &[
    test("var", 1, |machine| Ok(machine.arguments[0].is_variable())),
    test("nonvar", 1, |machine| Ok(!machine.arguments[0].is_variable())),
    test("atom", 1, |machine| Ok(machine.arguments[0].is_atom())),
    test("number", 1, |machine| Ok(machine.arguments[0].is_number())),
    test("integer", 1, |machine| Ok(machine.arguments[0].tag() == tag::INTEGER)),
    test("float", 1, |machine| Ok(machine.arguments[0].tag() == tag::DOUBLE)),
    test("atomic", 1, |machine| Ok(is_atomic(machine.arguments[0]))),
    test("compound", 1, |machine| Ok(machine.arguments[0].has_arguments())),
    test("callable", 1, |machine| {
        Ok(matches!(machine.arguments[0].tag(), tag::INTERNED | tag::STRING))
    }),
    test("ground", 1, |machine| {
        machine.copy(machine.arguments[0], Scope::Variables, |_, found| Ok(found.parts.is_empty()))
    }),
    open("is_list", 1, |machine| {
        Ok(machine.each_item(machine.arguments[0], &mut |_| ()).cell == Cell::NIL)
    }),
    fixed("=", 2, |machine| Ok(machine.give(0, machine.arguments[1]))),
    test("\\=", 2, does_not_unify),
    test("==", 2, |machine| machine.compare_arguments(0, |_, found| Ok(found.is_eq()))),
    test("\\==", 2, |machine| machine.compare_arguments(0, |_, found| Ok(found.is_ne()))),
    test("@<", 2, |machine| machine.compare_arguments(0, |_, found| Ok(found.is_lt()))),
    test("@>", 2, |machine| machine.compare_arguments(0, |_, found| Ok(found.is_gt()))),
    test("@=<", 2, |machine| machine.compare_arguments(0, |_, found| Ok(found.is_le()))),
    test("@>=", 2, |machine| machine.compare_arguments(0, |_, found| Ok(found.is_ge()))),
    fixed("compare", 3, compare),
    fixed("is", 2, is),
    test("=:=", 2, |machine| machine.evaluate(0, |_, values| Ok(order(values).is_eq()))),
    test("=\\=", 2, |machine| machine.evaluate(0, |_, values| Ok(order(values).is_ne()))),
    test("<", 2, |machine| machine.evaluate(0, |_, values| Ok(order(values).is_lt()))),
    test(">", 2, |machine| machine.evaluate(0, |_, values| Ok(order(values).is_gt()))),
    test("=<", 2, |machine| machine.evaluate(0, |_, values| Ok(order(values).is_le()))),
    test(">=", 2, |machine| machine.evaluate(0, |_, values| Ok(order(values).is_ge()))),
    fixed("functor", 3, functor),
    fixed("$arg", 3, argument),
    fixed("=..", 2, univ),
    fixed("copy_term", 2, copy_term),
    fixed("term_variables", 2, term_variables),
    fixed("$skip_list", 3, skip_list),
    fixed("$fresh_list", 2, fresh_list),
    fixed("sort", 2, |machine| sort(machine, false)),
    open("msort", 2, |machine| sort(machine, true)),
    fixed("keysort", 2, keysort),
];

fn is_atomic(term: Term) -> bool {
    !term.is_variable() && !term.has_arguments()
}

/// The choice makes the trail record every binding, so that they can all be undone.
fn does_not_unify(machine: &mut Machine) -> Outcome {
    let (left, right) = (machine.arguments[0], machine.arguments[1]);
    if is_atomic(left) && !right.is_variable() {
        return Ok(!left.is_same_constant(right.cell));
    }
    let at = machine.at;
    machine.push_choice(Alternative::Barrier, at);
    let may_unify = machine.unify(left, right);
    machine.in_pieces(move |machine| {
        let unifies = if may_unify { machine.continue_unifying()? } else { Some(false) };
        if unifies.is_some() {
            machine.restore();
            machine.pop_choice();
        }
        Ok(unifies.map(|unifies| !unifies))
    })
}

fn compare(machine: &mut Machine) -> Outcome {
    let wanted = machine.arguments[0];
    if !wanted.is_variable() && !matches!(machine.name(wanted)?, "<" | "=" | ">") {
        return Err(machine.domain_error("order", wanted));
    }
    machine.compare_arguments(1, |machine, found| {
        let name = [atom::LESS, atom::EQUALS, atom::GREATER][(found as i8 + 1) as usize];
        Ok(machine.give(0, Term::atom(name)))
    })
}

fn order(values: &[Number]) -> Ordering {
    values[0].compare(&values[1])
}

fn is(machine: &mut Machine) -> Outcome {
    machine.evaluate(1, |machine, values| {
        let value = machine.term_of_number(values.swap_remove(0));
        Ok(machine.give(0, value))
    })
}

fn functor(machine: &mut Machine) -> Outcome {
    let (term, name) = (machine.arguments[0], machine.arguments[1]);
    if !term.is_variable() {
        let term = machine.unfold(term);
        let name = if term.is_compound() { Term::atom(term.name()) } else { term };
        return Ok(machine.give(1, name) && machine.give(2, Term::integer(term.arity().into())));
    }
    if !is_atomic(name) {
        return Err(machine.type_error("atomic", name));
    }
    let arity = machine.natural(machine.arguments[2])?;
    if arity == 0 {
        return Ok(machine.give(0, name));
    }
    machine.name(name)?;
    let mut term = room_for_variables(machine, arity)?;
    term.push(Cell::compound(name.name(), arity as u32));
    (0..arity).for_each(|_| term.push_anonymous());
    give_built(machine, 0, term)
}

/// An empty term, if there is room for so many variables with a cell or two each.
fn room_for_variables(machine: &mut Machine, count: u64) -> Result<Flat, super::Thrown> {
    let count = usize::try_from(count).unwrap_or(usize::MAX);
    machine.need(count.saturating_mul(size_of::<Term>() + 2 * size_of::<Cell>()))?;
    let mut term = Flat::default();
    machine.reserve(&mut term.cells, count * 2 + 1)?;
    Ok(term)
}

fn give_built(machine: &mut Machine, position: usize, mut term: Flat) -> Outcome {
    term.seal();
    let term = machine.place(term);
    Ok(machine.give(position, term))
}

fn argument(machine: &mut Machine) -> Outcome {
    let compound = machine.unfold(machine.arguments[1]);
    if !compound.is_compound() {
        return Err(machine.type_error("compound", compound));
    }
    let number = machine.integer(machine.arguments[0])?;
    if !(1..=i64::from(compound.arity())).contains(&number) {
        return Ok(false);
    }
    let (first, before) = (compound.address().plus(1), number as usize - 1);
    // Where each argument is one cell, as in an array that `functor/3` made, none need be passed.
    let address = match compound.num_cells() == compound.arity() as usize + 1 {
        true => first.plus(before),
        false => (0..before).fold(first, |address, _| address.plus(address.num_cells())),
    };
    Ok(machine.give(2, machine.term(address, compound.context)))
}

fn univ(machine: &mut Machine) -> Outcome {
    let (term, list) = (machine.unfold(machine.arguments[0]), machine.arguments[1]);
    if !term.is_variable() {
        let name = if term.is_compound() { Term::atom(term.name()) } else { term };
        let items: Vec<_> = [name].into_iter().chain(machine.arguments_of(term)).collect();
        let list = machine.build_list(&items);
        return Ok(machine.give(1, list));
    }
    let term = match machine.items(list)?[..] {
        [] => return Err(machine.domain_error("non_empty_list", list)),
        [only] if is_atomic(only) => only,
        [only] => return Err(machine.type_error("atomic", only)),
        [name, ref arguments @ ..] => {
            machine.name(name)?;
            machine.build(name.name(), arguments)
        }
    };
    Ok(machine.give(0, term))
}

fn copy_term(machine: &mut Machine) -> Outcome {
    match machine.arguments[0] {
        term if !term.is_variable() && !term.needs_context() => Ok(machine.give(1, term)),
        term => machine.copy(term, Scope::All, |machine, copy| give_built(machine, 1, copy.flat)),
    }
}

fn term_variables(machine: &mut Machine) -> Outcome {
    machine.copy(machine.arguments[0], Scope::Variables, |machine, found| {
        let list = machine.build_list(&found.parts);
        Ok(machine.give(1, list))
    })
}

/// Gives the number of a list's items, and what it ends in.
fn skip_list(machine: &mut Machine) -> Outcome {
    let mut length = 0;
    let end = machine.each_item(machine.arguments[0], &mut |_| length += 1);
    Ok(machine.give(1, Term::integer(length)) && machine.give(2, end))
}

fn fresh_list(machine: &mut Machine) -> Outcome {
    let length = machine.natural(machine.arguments[0])?;
    let mut list = room_for_variables(machine, length)?;
    for _ in 0..length {
        list.push(Cell::LIST);
        list.push_anonymous();
    }
    list.push(Cell::NIL);
    give_built(machine, 1, list)
}

fn sort(machine: &mut Machine, keeps_duplicates: bool) -> Outcome {
    let items = machine.items(machine.arguments[0])?;
    machine.sort(items.clone(), items, keeps_duplicates)
}

fn keysort(machine: &mut Machine) -> Outcome {
    let pairs = machine.items(machine.arguments[0])?;
    if let Some(&other) = pairs.iter().find(|pair| !pair.is(atom::MINUS, 2)) {
        return Err(machine.type_error("pair", other));
    }
    let keys = pairs.iter().map(|&pair| machine.pair_of(pair).0).collect();
    machine.sort(pairs, keys, true)
}
