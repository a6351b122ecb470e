//! Ways to walk the tree's flat runs as the steps that they stand for.

use crate::syntax::{Kind, Node, Operator};

/// One step of a `Binary` or `Replace` run.
#[derive(Clone, Copy)]
pub struct Operation<'tree> {
    /// The first operand, or the sign before this one, which stands for the run so far.
    pub left: Node<'tree>,
    pub sign: Node<'tree>,
    pub operator: Operator,
    pub right: Node<'tree>,
}

pub fn operations(run: Node<'_>) -> impl Iterator<Item = Operation<'_>> {
    let mut children = run.children();
    let mut last = children.next();
    std::iter::from_fn(move || {
        let (sign, right) = (children.next()?, children.next()?);
        let Kind::Operator(operator) = sign.kind() else { return None };
        Some(Operation { left: last.replace(sign)?, sign, operator, right })
    })
}

/// Each link of a chain, after the atom or link that stands for the chain so far.
pub fn links(chain: Node<'_>) -> impl Iterator<Item = (Node<'_>, Node<'_>)> {
    chain.children().zip(chain.children().skip(1))
}

/// The tests of an `if`.
pub fn tests(choice: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    links(choice).step_by(2).map(|(test, _)| test)
}

/// The branches of an `if`, the one after `else` included.
pub fn branches(choice: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    choice.children().skip(1).step_by(2).chain(choice.children().last())
}

/// The expression in parentheses that hold nothing else.
pub fn only_child(tuple: Node<'_>) -> Option<Node<'_>> {
    let mut children = tuple.children();
    let child = children.next().filter(|child| child.kind() != Kind::Spread)?;
    (tuple.kind() == Kind::Tuple && children.next().is_none()).then_some(child)
}

/// The expression without any parentheses around it.
pub fn bare(mut node: Node<'_>) -> Node<'_> {
    while let Some(inner) = only_child(node) {
        node = inner;
    }
    node
}

/// The argument expressions of a `Call`.
pub fn arguments(call: Node<'_>) -> Vec<Node<'_>> {
    let argument = bare(call.first());
    if argument.kind() == Kind::Tuple { argument.children().collect() } else { vec![argument] }
}
