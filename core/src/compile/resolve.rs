//! Finds what each name means, in one pass through the text. It also runs on broken trees.

use std::collections::HashMap;

use crate::syntax::{Assignment, Diagnostic, Kind, Node, Tree};

/// A position in [`Names::variables`].
pub type VariableId = usize;
/// A position in the tree.
pub type NodeId = usize;

/// What a `Name` node stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    /// The node is not a name that refers to anything.
    None,
    This,
    Variable(VariableId),
    /// In a `sig`: the `Handler` node that it runs.
    Handler(NodeId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A parameter of a closure or a handler.
    Parameter,
    /// Its first `def` is sure to have finished before anything uses it.
    Definite,
    /// It might be used before any `def` of it has run, so it must start as `udf`.
    Tentative,
    /// No scope of the unit declares it.
    Global,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// The `Name` node that declares it, or for a global the first that mentions it.
    pub name: NodeId,
    /// The `Closure`, `Do` or `Handler` node whose scope it is in; `None` at the top level.
    pub scope: Option<NodeId>,
    pub origin: Origin,
    /// How many times it is a parameter or the destination of a `def`.
    pub definitions: u32,
    pub is_set: bool,
    /// How many closures surround its scope.
    depth: usize,
    /// Is the text now inside the `def` that declares it?
    is_pending: bool,
}

pub struct Names {
    /// In the order of their declarations.
    pub variables: Vec<Variable>,
    /// One for each node.
    pub bindings: Vec<Binding>,
    pub errors: Vec<Diagnostic>,
}

impl Names {
    pub fn variable_of(&self, name: Node) -> Option<VariableId> {
        match self.bindings[name.id()] {
            Binding::Variable(variable) => Some(variable),
            _ => None,
        }
    }
}

/// With `is_global`, the top level declares nothing: its variables are the globals.
pub fn resolve(tree: &Tree, is_global: bool) -> Names {
    let bindings = vec![Binding::None; tree.cells.len()];
    let mut resolver = Resolver {
        names: Names { variables: Vec::new(), bindings, errors: Vec::new() },
        is_global,
        visible: HashMap::new(),
        globals: HashMap::new(),
        declared: Vec::new(),
        pending: Vec::new(),
        handlers: HashMap::new(),
        scope: None,
        depth: 0,
    };
    resolver.visit(tree.root());
    resolver.names
}

struct Resolver<'tree> {
    names: Names,
    is_global: bool,
    /// For each name, its variables in the open scopes, innermost last.
    visible: HashMap<&'tree [u8], Vec<VariableId>>,
    globals: HashMap<&'tree [u8], VariableId>,
    /// The names that the open scopes have declared, in order.
    declared: Vec<&'tree [u8]>,
    /// The variables whose first `def` the text is inside.
    pending: Vec<VariableId>,
    /// For each name, its handlers and the depths of their closures, innermost last.
    handlers: HashMap<&'tree [u8], Vec<(NodeId, usize)>>,
    scope: Option<NodeId>,
    depth: usize,
}

impl<'tree> Resolver<'tree> {
    fn visit(&mut self, node: Node<'tree>) {
        match node.kind() {
            Kind::Name => self.refer(node, false),
            Kind::Script => self.sequence(node),
            Kind::Do => self.in_scope(node, Resolver::sequence),
            Kind::Closure => {
                self.depth += 1;
                self.in_scope(node, Resolver::parameters_and_body);
                self.depth -= 1;
            }
            Kind::When => self.when(node),
            Kind::Signal => self.signal(node),
            Kind::Assign(assignment) => self.assign(node, assignment, false),
            _ => node.children().for_each(|child| self.visit(child)),
        }
    }

    fn sequence(&mut self, node: Node<'tree>) {
        for item in node.children() {
            match item.kind() {
                Kind::Assign(assignment) => self.assign(item, assignment, true),
                _ => self.visit(item),
            }
        }
    }

    fn in_scope(&mut self, node: Node<'tree>, visit: fn(&mut Self, Node<'tree>)) {
        let outer = self.scope.replace(node.id());
        let first = self.declared.len();
        visit(self, node);
        for name in self.declared.drain(first..) {
            self.visible.get_mut(name).and_then(Vec::pop);
        }
        self.scope = outer;
    }

    /// The last two children of a closure or a handler.
    fn parameters_and_body(&mut self, node: Node<'tree>) {
        for part in node.children().skip_while(|part| part.kind() != Kind::Parameters) {
            if part.kind() != Kind::Parameters {
                self.visit(part);
                continue;
            }
            for name in part.children().map(destination_of) {
                self.declare(name, Origin::Parameter);
            }
        }
    }

    fn when(&mut self, node: Node<'tree>) {
        let handlers = || node.children().filter(|child| child.kind() == Kind::Handler);
        let last: HashMap<_, _> =
            handlers().map(|handler| (handler.first().text(), handler.id())).collect();
        for child in node.children() {
            if child.kind() == Kind::Handler {
                let name = child.first().text();
                self.handlers.entry(name).or_default().push((last[name], self.depth));
                self.in_scope(child, Resolver::parameters_and_body);
            } else {
                self.visit(child);
            }
        }
        for handler in handlers() {
            self.handlers.get_mut(handler.first().text()).and_then(Vec::pop);
        }
    }

    fn signal(&mut self, node: Node<'tree>) {
        let [name, payload] = node.parts();
        let error = || {
            let text = String::from_utf8_lossy(name.text());
            Diagnostic::error(name.span(), format!("No signal handler for '{text}' in scope"))
        };
        match self.handlers.get(name.text()).and_then(|handlers| handlers.last()) {
            Some(&(handler, depth)) if depth == self.depth => {
                self.names.bindings[name.id()] = Binding::Handler(handler);
            }
            Some(_) => self.names.errors.push(error().with_hint(
                "a signal cannot leave a closure, so the handler outside this one is out of reach",
            )),
            // The parser has already said that the name is missing.
            None if name.text().is_empty() => {}
            None => self.names.errors.push(error()),
        }
        self.visit(payload);
    }

    /// `is_item` says that the assignment is one of the expressions of its scope's own list.
    fn assign(&mut self, node: Node<'tree>, assignment: Assignment, is_item: bool) {
        let [pattern, value] = node.parts();
        let first_pending = self.pending.len();
        // A brace pattern keeps its source on the stack, below where new variables would go.
        let is_definite = is_item && !matches!(pattern.kind(), Kind::RecordPattern { .. });
        let destination = |this: &mut Self, name: Node<'tree>| match assignment {
            Assignment::Set => this.refer(name, true),
            Assignment::Def if is_definite => this.declare(name, Origin::Definite),
            Assignment::Def => this.declare(name, Origin::Tentative),
        };
        match pattern.kind() {
            Kind::Name => destination(self, pattern),
            Kind::TuplePattern { has_target: false }
            | Kind::RecordPattern { has_target: false } => {
                for item in pattern.children() {
                    destination(self, destination_of(item));
                    item.children().skip(1).for_each(|key| self.visit(key));
                }
            }
            _ => self.visit(pattern),
        }
        // Values land in a row, so either all of a pattern's variables are new there, or none is.
        let declared = self.pending.len() - first_pending;
        let all_new = pattern.kind() == Kind::Name || pattern.children().count() == declared;
        self.visit(value);
        let variables = &mut self.names.variables;
        let is_row = all_new
            && self.pending[first_pending..]
                .iter()
                .all(|&new| variables[new].origin == Origin::Definite);
        for new in self.pending.drain(first_pending..) {
            variables[new].is_pending = false;
            if !is_row {
                variables[new].origin = Origin::Tentative;
            }
        }
    }

    fn new_variable(&mut self, name: Node, origin: Origin) -> VariableId {
        let is_global = origin == Origin::Global;
        self.names.variables.push(Variable {
            name: name.id(),
            scope: self.scope.filter(|_| !is_global),
            origin,
            definitions: 0,
            is_set: false,
            depth: if is_global { 0 } else { self.depth },
            is_pending: matches!(origin, Origin::Definite | Origin::Tentative),
        });
        self.names.variables.len() - 1
    }

    fn global(&mut self, name: Node<'tree>) -> VariableId {
        self.globals.get(name.text()).copied().unwrap_or_else(|| {
            let variable = self.new_variable(name, Origin::Global);
            self.globals.insert(name.text(), variable);
            variable
        })
    }

    fn declare(&mut self, name: Node<'tree>, origin: Origin) {
        let innermost = self.visible.get(name.text()).and_then(|variables| variables.last());
        let variable = match innermost.copied() {
            _ if self.is_global && self.scope.is_none() => self.global(name),
            Some(variable) if self.names.variables[variable].scope == self.scope => variable,
            _ => {
                let variable = self.new_variable(name, origin);
                self.visible.entry(name.text()).or_default().push(variable);
                self.declared.push(name.text());
                self.pending.extend((origin != Origin::Parameter).then_some(variable));
                self.names.variables[variable].definitions = 1;
                self.names.bindings[name.id()] = Binding::Variable(variable);
                return;
            }
        };
        self.names.variables[variable].definitions += 1;
        self.bind(name, variable);
    }

    fn refer(&mut self, name: Node<'tree>, is_set: bool) {
        if name.text() == b"this" {
            self.names.bindings[name.id()] = Binding::This;
            return;
        }
        // A closure inside the `def` that declares a variable does not see that variable.
        let is_seen = |&variable: &VariableId| {
            let variable = &self.names.variables[variable];
            !variable.is_pending || variable.depth == self.depth
        };
        let candidates = self.visible.get(name.text()).into_iter().flatten();
        let variable = candidates.copied().rfind(is_seen).unwrap_or_else(|| self.global(name));
        self.names.variables[variable].is_set |= is_set;
        self.bind(name, variable);
    }

    fn bind(&mut self, name: Node, id: VariableId) {
        let variable = &mut self.names.variables[id];
        if variable.is_pending {
            variable.origin = Origin::Tentative;
        }
        self.names.bindings[name.id()] = Binding::Variable(id);
    }
}

/// The name or key that a parameter or an item of a pattern stores into.
pub fn destination_of(item: Node) -> Node {
    if matches!(item.kind(), Kind::Rest | Kind::Entry) { item.first() } else { item }
}
