//! A script with its names resolved, and the questions that the rest of this folder asks of it.

use std::cell::{Cell, OnceCell};
use std::collections::HashSet;

use super::facts::Fact;
use super::library::Signature;
use super::shapes::links;
use crate::compile::resolve::{Names, Origin, Variable, resolve};
use crate::syntax::{
    self, Assignment, Diagnostic, Goal, Kind, Lines, MAX_NESTING, Node, Span, Tree,
};

/// Roughly how many nodes all the searches for what a name was meant to be may visit together.
const SEARCH_BUDGET: usize = 1_000_000;

/// Code longer than this is cut short when a message quotes it.
const MAX_QUOTED: usize = 40;

pub struct Analysis<'source> {
    pub tree: Tree<'source>,
    pub lines: Lines<'source>,
    pub errors: Vec<Diagnostic>,
    /// By node; the root is its own parent.
    parents: Vec<u32>,
    names: Names,
    /// Every parameter and destination, by variable and then in the order of the text.
    pub(super) writes: Vec<Write>,
    /// The script uses `set` on a global, so the prelude's names may mean anything.
    changes_globals: bool,
    /// By node.
    pub(super) facts: Vec<Cell<Fact>>,
    /// How many more searches through all names may be made; keeps the whole work linear.
    searches_left: Cell<usize>,
    field_reads: OnceCell<HashSet<(usize, Vec<u8>)>>,
}

/// Two `Name` nodes: a variable's declaration, and a place where it is given a value.
#[derive(Clone, Copy)]
pub struct Write {
    pub variable: u32,
    pub name: u32,
}

/// What a `Name` node does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Read,
    Parameter,
    Destination(Assignment),
    Handler,
    Signal,
}

impl<'source> Analysis<'source> {
    pub fn new(source: &'source [u8]) -> Analysis<'source> {
        let syntax::Parsed { tree, mut errors } = syntax::parse(source, Goal::Script, MAX_NESTING);
        let mut names = resolve(&tree, false);
        errors.append(&mut names.errors);
        let mut parents = vec![0; tree.cells.len()];
        for id in 0..tree.cells.len() {
            tree.node(id).children().for_each(|child| parents[child.id()] = id as u32);
        }
        let mut analysis = Analysis {
            facts: vec![Cell::default(); tree.cells.len()],
            searches_left: Cell::new(10 + SEARCH_BUDGET / tree.cells.len()),
            tree,
            lines: Lines::new(source),
            errors,
            parents,
            names,
            writes: Vec::new(),
            changes_globals: false,
            field_reads: OnceCell::new(),
        };
        (analysis.writes, analysis.changes_globals) = analysis.find_writes();
        analysis.infer_facts();
        analysis
    }

    fn find_writes(&self) -> (Vec<Write>, bool) {
        let (mut writes, mut changes_globals) = (Vec::new(), false);
        for name in self.nodes().filter(|node| node.kind() == Kind::Name) {
            if let Role::Parameter | Role::Destination(_) = self.role(name) {
                match self.variable(name) {
                    Some(it) => {
                        writes.push(Write { variable: it.name as u32, name: name.id() as u32 })
                    }
                    None => changes_globals |= Signature::in_prelude(name.text()).is_some(),
                }
            }
        }
        crate::sort::by_rank(&mut writes, |write| (write.variable.into(), write.name.into()));
        (writes, changes_globals)
    }

    /// Every node, in the order of the text.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        self.tree.root().subtree().map(|id| self.tree.node(id))
    }

    pub fn parent(&self, node: Node) -> Node<'_> {
        self.tree.node(self.parents[node.id()] as usize)
    }

    /// The nodes around this one, innermost first.
    pub fn ancestors(&self, node: Node) -> impl Iterator<Item = Node<'_>> {
        let outward = |node: &Node| (node.id() != 0).then(|| self.parent(*node));
        std::iter::successors(outward(&node), outward)
    }

    pub fn role(&self, name: Node) -> Role {
        let mut item = self.tree.node(name.id());
        let is_first = |node: Node| node.id() == self.parent(node).id() + 1;
        if matches!(self.parent(item).kind(), Kind::Rest | Kind::Entry) && is_first(item) {
            item = self.parent(item);
        }
        if let Kind::TuplePattern { has_target: false }
        | Kind::RecordPattern { has_target: false } = self.parent(item).kind()
        {
            item = self.parent(item);
        }
        match self.parent(item).kind() {
            Kind::Parameters => Role::Parameter,
            Kind::Assign(assignment) if is_first(item) => Role::Destination(assignment),
            Kind::Handler if is_first(item) => Role::Handler,
            Kind::Signal if is_first(item) => Role::Signal,
            _ => Role::Read,
        }
    }

    /// Where the variable that a `Name` means is first declared; `None` for a global.
    pub fn declaration(&self, name: Node) -> Option<Node<'_>> {
        self.variable(name).map(|variable| self.tree.node(variable.name))
    }

    /// Whether a `Name` means a variable whose `def` might not have run.
    pub fn is_tentative(&self, name: Node) -> bool {
        self.variable(name).is_some_and(|variable| variable.origin == Origin::Tentative)
    }

    fn variable(&self, name: Node) -> Option<&Variable> {
        let variable = &self.names.variables[self.names.variable_of(name)?];
        (variable.origin != Origin::Global).then_some(variable)
    }

    /// The declaration of every variable, in the order of the text.
    pub fn variables(&self) -> impl DoubleEndedIterator<Item = Node<'_>> {
        let declared = self.names.variables.iter().filter(|it| it.origin != Origin::Global);
        declared.map(|variable| self.tree.node(variable.name))
    }

    /// The variables that a name at `place` could mean, innermost first.
    pub fn visible_variables(&self, place: Node) -> impl Iterator<Item = Node<'_>> {
        let place = self.tree.node(place.id());
        self.variables()
            .rev()
            .filter(move |&it| it.id() < place.id() && self.is_in_scope(it, place))
    }

    /// The names of the handlers that a `sig` at `place` can reach, innermost first.
    pub fn visible_handlers(&self, place: Node) -> Vec<Node<'_>> {
        let in_function = self.ancestors(place).take_while(|node| node.kind() != Kind::Closure);
        let mut names = Vec::new();
        for when in in_function.filter(|node| node.kind() == Kind::When) {
            let first = names.len();
            let begun = when.children().filter(|it| it.id() < place.id());
            names.extend(begun.filter(|it| it.kind() == Kind::Handler).map(Node::first));
            names[first..].reverse();
        }
        names
    }

    /// Whether `place` lies in the scope of the variable that `declaration` declares.
    pub fn is_in_scope(&self, declaration: Node, place: Node) -> bool {
        let scope = self.variable(declaration).and_then(|variable| variable.scope);
        self.tree.node(scope.unwrap_or(0)).subtree().contains(&place.id())
    }

    /// Whether the script anywhere reads `variable.field`.
    pub fn reads_field(&self, declaration: Node, field: &[u8]) -> bool {
        let reads = self.field_reads.get_or_init(|| {
            let chains = self.nodes().filter(|node| node.kind() == Kind::Chain);
            let read = |[record, link]: [Node; 2]| {
                let Kind::Field(name) = link.kind() else { return None };
                Some((self.variable(record)?.name, self.tree.source[name.range()].to_vec()))
            };
            chains.map(Node::parts).filter_map(read).collect()
        });
        reads.contains(&(declaration.id(), field.to_vec()))
    }

    /// The places that give a value to the variable declared by this `Name`.
    pub fn writes_to(&self, declaration: Node) -> &[Write] {
        let from = |id: usize| self.writes.partition_point(|it| (it.variable as usize) < id);
        &self.writes[from(declaration.id())..from(declaration.id() + 1)]
    }

    /// The `def` or parameter that a reader would take a `Name` to come from: the last before it.
    pub fn definition(&self, name: Node) -> Option<Node<'_>> {
        let declaration = self.declaration(name)?;
        let mut writes =
            self.writes_to(declaration).iter().map(|it| self.tree.node(it.name as usize));
        let last = writes.rfind(|&write| {
            let is_finished = self.parent(write).subtree().end <= name.id();
            self.role(write) == Role::Destination(Assignment::Def)
                && (is_finished || write.id() == name.id())
        });
        Some(last.unwrap_or(declaration))
    }

    /// The `value` of `def name: value` or `set name: value`.
    pub fn assigned_value(&self, name: Node) -> Option<Node<'_>> {
        let assignment =
            Some(self.parent(name)).filter(|it| matches!(it.kind(), Kind::Assign(_)))?;
        let [destination, value] = assignment.parts();
        (destination.id() == name.id()).then_some(value)
    }

    /// Whether `place` is inside the value of the `def` that first declares a variable.
    pub fn is_defining(&self, declaration: Node, place: Node) -> bool {
        self.assigned_value(declaration).is_some_and(|it| it.subtree().contains(&place.id()))
    }

    /// The prelude's entry, if the node is a `Name` that means one.
    pub fn prelude_signature(&self, node: Node) -> Option<Signature> {
        let is_global = node.kind() == Kind::Name && self.variable(node).is_none();
        (is_global && !self.changes_globals).then(|| Signature::in_prelude(node.text()))?
    }

    /// The entry of the prelude or of a module that an expression is known to mean.
    pub fn signature(&self, node: Node) -> Option<Signature> {
        self.prelude_signature(node).or(self.fact(node).member)
    }

    /// The library's function, if an expression is a call of one.
    pub fn called_signature(&self, node: Node) -> Option<Signature> {
        let (callee, link) = links(node).last().filter(|_| node.kind() == Kind::Chain)?;
        self.signature(callee).filter(|_| link.kind() == Kind::Call)
    }

    /// The key or call that follows an atom or a link in its chain.
    pub fn next_link(&self, node: Node) -> Option<Node<'_>> {
        let (chain, next) = (self.parent(node), node.subtree().end);
        (chain.kind() == Kind::Chain && chain.subtree().contains(&next))
            .then(|| self.tree.node(next))
    }

    /// Asks leave for a search that takes time in proportion to the whole script.
    pub fn may_search(&self) -> bool {
        self.searches_left.replace(self.searches_left.get().saturating_sub(1)) > 0
    }

    pub fn line(&self, node: Node) -> u32 {
        self.lines.line(node.span().start)
    }

    /// The source of a node; for a link or a sign, of the whole chain or run up to that step.
    pub fn extent(&self, node: Node) -> Span {
        let parent = self.parent(node);
        match (parent.kind(), node.kind()) {
            (Kind::Chain, _) => parent.span().to(node.span()),
            (_, Kind::Operator(_)) => parent.span().to(self.tree.node(node.id() + 1).span()),
            _ => node.span(),
        }
    }

    /// The source of a node's `extent`, short enough for a message.
    pub fn code(&self, node: Node) -> String {
        quote(&self.tree.source[self.extent(node).range()])
    }
}

/// Source text short enough for a message.
pub fn quote(code: &[u8]) -> String {
    let start = String::from_utf8_lossy(&code[..code.len().min(4 * MAX_QUOTED + 1)]);
    let is_quotable = |&character: &char| !character.is_control() && character != '`';
    let mut quoted: String = start.chars().take_while(is_quotable).take(MAX_QUOTED).collect();
    if quoted.len() < start.len() {
        quoted.push('…');
    }
    quoted
}
