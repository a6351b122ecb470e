//! What the code around an expression does with it.

use super::analysis::Analysis;
use super::shapes::{Operation, links, only_child};
use crate::syntax::{Kind, Node, Operator, Prefix};

impl Analysis<'_> {
    /// Whether the code around an expression is ready for it to be `udf`.
    pub fn is_tested_for_udf(&self, node: Node) -> bool {
        let parent = self.parent(node);
        let next = Some(node.subtree().end).filter(|next| parent.subtree().contains(next));
        let next = next.map(|id| self.tree.node(id).kind());
        match parent.kind() {
            Kind::Prefix(Prefix::Fix) => true,
            Kind::Replace => next == Some(Kind::Operator(Operator::UdfElse)),
            Kind::Binary | Kind::Assert(_) => {
                parent.children().take(3).any(|it| it.kind() == Kind::Udf)
            }
            _ => false,
        }
    }

    /// `x = 1` with its result unused, or `x = x + 1` anywhere.
    pub fn looks_like_assignment(&self, run: Node, step: Operation) -> bool {
        let Operation { left, right, .. } = step;
        let is_place = left.kind() == Kind::Name
            || (left.kind() == Kind::Chain && links(left).all(|(_, it)| it.kind() != Kind::Call));
        let is_update = right.kind() == Kind::Binary
            && right.first().text() == left.text()
            && matches!(right.parts::<2>()[1].text(), b"+" | b"-");
        is_place && (is_update || self.is_dropped(run))
    }

    /// Whether nothing uses the result of an expression.
    pub fn is_dropped(&self, node: Node) -> bool {
        let mut inner = node.subtree();
        for outer in self.ancestors(node) {
            let is_last = inner.end == outer.subtree().end;
            match outer.kind() {
                Kind::Script => break,
                Kind::Do if !is_last => break,
                Kind::Closure => return self.iterator_for(outer, "each").is_some(),
                Kind::Tuple if only_child(outer).is_some() => {}
                Kind::If if is_last || self.follows_colon(inner.start) => {}
                Kind::Do | Kind::Replace | Kind::When | Kind::Handler if is_last => {}
                _ => return false,
            }
            inner = outer.subtree();
        }
        true
    }

    /// Tells an `if`'s branch from its test in constant time, however many it has.
    fn follows_colon(&self, id: usize) -> bool {
        let start = self.tree.node(id).span().start as usize;
        self.tree.source[..start].trim_ascii_end().ends_with(b":")
    }

    /// If a closure is the last argument of the prelude's `caller`, the first argument.
    pub fn iterator_for(&self, closure: Node, caller: &str) -> Option<Node<'_>> {
        let mut around = self.ancestors(closure);
        let (tuple, call, chain) = (around.next()?, around.next()?, around.next()?);
        let is_last_argument = tuple.kind() == Kind::Tuple
            && tuple.subtree().end == closure.subtree().end
            && call.id() == chain.id() + 2
            && call.kind() == Kind::Call;
        let is_called = self.prelude_signature(chain.first())?.name() == caller;
        (is_last_argument && is_called).then(|| tuple.first())
    }
}
