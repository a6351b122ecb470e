//! A second Ten, as plain as can be: it walks the tree, and follows the manual word for word.
//! It shares only the parser with the real one, and knows only what the generator writes.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use ten::syntax::{self, Assignment, Goal, Kind, Lines, Node, Operator, Prefix, Tree};

use crate::value::{Closure, Key, Shared, Value, Variables};

enum Exit {
    Error(String),
    /// To the handler with this node.
    Signal(usize, Value),
}

type Outcome<T = Value> = Result<T, Exit>;

fn fail<T>(message: impl Into<String>) -> Outcome<T> {
    Err(Exit::Error(message.into()))
}

fn text(node: Node) -> String {
    String::from_utf8_lossy(node.text()).into()
}

fn inner(item: Node) -> Node {
    if matches!(item.kind(), Kind::Rest | Kind::Entry) { item.first() } else { item }
}

/// What the program prints.
pub fn run(source: &str) -> String {
    let parsed = syntax::parse(source.as_bytes(), Goal::Script, 600);
    assert!(parsed.errors.is_empty(), "{:?}\n{source}", parsed.errors);
    let mut names = Names { scopes: vec![Scope::default()], ..Names::default() };
    names.visit(parsed.tree.root());
    let mut machine = Machine { tree: &parsed.tree, names, output: String::new() };
    let mut frame = Frame { variables: Variables::new(), this: Value::Nil };
    for item in parsed.tree.root().children() {
        assert!(machine.evaluate(item, &mut frame).is_ok(), "the top level has no faults");
    }
    machine.output
}

#[derive(Default)]
struct Scope {
    node: usize,
    closures: usize,
    declared: HashMap<String, usize>,
}

/// A variable is known by the node that declares it.
#[derive(Default)]
struct Names {
    variable: HashMap<usize, usize>,
    of_scope: HashMap<usize, Vec<usize>>,
    handler: HashMap<usize, usize>,
    closure: HashMap<usize, String>,
    scopes: Vec<Scope>,
    handlers: Vec<(String, usize)>,
    unfinished: Vec<usize>,
    closures: usize,
}

impl Names {
    fn declare(&mut self, name: Node) {
        let scope = self.scopes.last_mut().unwrap();
        let variable = *scope.declared.entry(text(name)).or_insert(name.id());
        self.of_scope.entry(scope.node).or_default().push(variable);
        self.variable.insert(name.id(), variable);
    }

    fn visit(&mut self, node: Node) {
        let children: Vec<Node> = node.children().collect();
        match node.kind() {
            Kind::Name => {
                let found = self.scopes.iter().rev().find_map(|scope| {
                    let variable = *scope.declared.get(&text(node))?;
                    (scope.closures == self.closures || !self.unfinished.contains(&variable))
                        .then_some(variable)
                });
                self.variable.extend(found.map(|variable| (node.id(), variable)));
            }
            Kind::Parameters => children.into_iter().for_each(|name| self.declare(inner(name))),
            Kind::Do | Kind::Closure | Kind::Handler => {
                let is_handler = node.kind() == Kind::Handler;
                self.handlers.extend(is_handler.then(|| (text(children[0]), node.id())));
                self.closures += usize::from(node.kind() == Kind::Closure);
                self.scopes.push(Scope {
                    node: node.id(),
                    closures: self.closures,
                    ..Scope::default()
                });
                children[is_handler.into()..].iter().for_each(|&child| self.visit(child));
                self.scopes.pop();
                self.closures -= usize::from(node.kind() == Kind::Closure);
            }
            Kind::When => {
                let outer = self.handlers.len();
                children.into_iter().for_each(|child| self.visit(child));
                self.handlers.truncate(outer);
            }
            Kind::Signal => {
                let (_, handler) =
                    self.handlers.iter().rfind(|(name, _)| *name == text(children[0])).unwrap();
                self.handler.insert(node.id(), *handler);
                self.visit(children[1]);
            }
            Kind::Assign(assignment) => {
                let (pattern, outer) = (children[0], self.unfinished.len());
                let items = match pattern.kind() {
                    Kind::Name => vec![pattern],
                    _ => pattern.children().collect(),
                };
                let has_names = matches!(
                    pattern.kind(),
                    Kind::Name
                        | Kind::TuplePattern { has_target: false }
                        | Kind::RecordPattern { has_target: false }
                );
                for item in items {
                    if has_names && assignment == Assignment::Def {
                        self.declare(inner(item));
                        self.unfinished.push(inner(item).id());
                        item.children().skip(1).for_each(|key| self.visit(key));
                    } else {
                        self.visit(item);
                    }
                }
                if pattern.kind() == Kind::Name {
                    self.closure.insert(children[1].id(), text(pattern));
                }
                self.visit(children[1]);
                self.unfinished.truncate(outer);
            }
            _ => children.into_iter().for_each(|child| self.visit(child)),
        }
    }
}

struct Frame {
    variables: Variables,
    this: Value,
}

/// Where an item of a pattern stores.
enum Place {
    Variable(usize),
    Field(Value, Value),
}

struct Machine<'tree> {
    tree: &'tree Tree<'tree>,
    names: Names,
    output: String,
}

impl Machine<'_> {
    fn all(&mut self, nodes: &[Node], frame: &mut Frame) -> Outcome<Vec<Value>> {
        nodes.iter().map(|&node| self.evaluate(node, frame)).collect()
    }

    fn enter(&self, scope: Node, frame: &mut Frame) {
        for variable in self.names.of_scope.get(&scope.id()).into_iter().flatten() {
            frame.variables.remove(variable);
        }
    }

    fn evaluate(&mut self, node: Node, frame: &mut Frame) -> Outcome {
        let children: Vec<Node> = node.children().collect();
        Ok(match node.kind() {
            Kind::Udf => Value::Udf,
            Kind::Nil => Value::Nil,
            Kind::Log(truth) => Value::Log(truth),
            Kind::Int(number) => Value::Int(number),
            Kind::Dec(number) => Value::Dec(number),
            Kind::Sym(_) | Kind::Field(_) => Value::Sym(text(node)),
            Kind::At | Kind::Call | Kind::Spread => self.evaluate(children[0], frame)?,
            Kind::Name => match (self.names.variable.get(&node.id()), text(node).as_str()) {
                (Some(variable), _) => {
                    frame.variables.get(variable).map_or(Value::Udf, |cell| cell.borrow().clone())
                }
                (_, "this") => frame.this.clone(),
                (_, "N") => Value::Sym("\n".into()),
                (_, "nowhere") => Value::Udf,
                (_, name) => Value::Builtin(name.into()),
            },
            Kind::Tuple => {
                let mut values = self.all(&children, frame)?;
                let expansion = children
                    .last()
                    .filter(|last| last.kind() == Kind::Spread)
                    .and_then(|_| values.pop());
                if expansion.is_none() && values.len() == 1 {
                    return Ok(values.remove(0));
                }
                let expansion =
                    expansion.map(|value| expand(&value)).transpose()?.unwrap_or_default();
                if values.iter().any(|value| matches!(value, Value::Tuple(_))) {
                    return fail("Nested tuple");
                }
                values.extend((0..).map_while(|number| expansion.get(&Key::Int(number)).cloned()));
                Value::of_all(values)
            }
            Kind::Record => self.construct(&children, frame)?,
            Kind::Chain => {
                let mut value = self.evaluate(children[0], frame)?;
                for &link in &children[1..] {
                    let part = self.evaluate(link, frame)?;
                    value = if link.kind() == Kind::Call {
                        self.call(&value, part.into_all())?
                    } else {
                        get(&value, &part)?
                    };
                }
                value
            }
            Kind::Prefix(prefix) => match (prefix, self.evaluate(children[0], frame)?) {
                (_, Value::Tuple(_)) => return fail("Passed tuple to operator."),
                (Prefix::Fix, Value::Udf) => Value::Nil,
                (Prefix::Fix, value) => value,
                (Prefix::Negate, Value::Int(number)) => Value::Int(number.wrapping_neg()),
                (Prefix::Negate, Value::Dec(number)) => Value::Dec(-number),
                (Prefix::Not, Value::Int(number)) => Value::Int(!number),
                (Prefix::Not, Value::Log(truth)) => Value::Log(!truth),
                (Prefix::Negate, value) => {
                    return fail(format!(
                        "Wrong type (- {}), expected (- Int) or (- Dec)",
                        value.type_name()
                    ));
                }
                (Prefix::Not, value) => {
                    return fail(format!(
                        "Wrong type (~ {}), expected (~ Log) or (~ Int)",
                        value.type_name()
                    ));
                }
            },
            Kind::Binary => {
                let mut value = self.evaluate(children[0], frame)?;
                for pair in children[1..].chunks(2) {
                    let right = self.evaluate(pair[1], frame)?;
                    value = value.operate(&text(pair[0]), &right).map_err(Exit::Error)?;
                }
                value
            }
            Kind::Replace => {
                for pair in children.chunks_exact(2) {
                    let value = self.evaluate(pair[0], frame)?;
                    let decides = match pair[1].kind() {
                        Kind::Operator(Operator::UdfElse) => {
                            !matches!(value, Value::Udf) && truth(&value).map(|_| true)?
                        }
                        kind => truth(&value)? == (kind == Kind::Operator(Operator::OrElse)),
                    };
                    if decides {
                        return Ok(value);
                    }
                }
                self.evaluate(children[children.len() - 1], frame)?
            }
            Kind::Assert(operator) => {
                let sides: Vec<Vec<Value>> =
                    self.all(&children, frame)?.into_iter().map(Value::into_all).collect();
                if sides[0].len() != sides[1].len()
                    || sides[0].iter().zip(&sides[1]).any(|(left, right)| !left.is_same(right))
                {
                    let line = &self.tree.source
                        [Lines::new(self.tree.source).line_span(operator.start).range()];
                    return fail(format!("Assertion Failed: {}", String::from_utf8_lossy(line)));
                }
                Value::Udf
            }
            Kind::Closure => Value::Closure(Rc::new(Closure {
                node: node.id(),
                captured: frame.variables.clone(),
            })),
            Kind::Do => {
                self.enter(node, frame);
                self.all(&children, frame)?.pop().unwrap()
            }
            Kind::If => {
                for pair in children.chunks_exact(2) {
                    if truth(&self.evaluate(pair[0], frame)?)? {
                        return self.evaluate(pair[1], frame);
                    }
                }
                self.evaluate(children[children.len() - 1], frame)?
            }
            Kind::When => {
                let mut outcome = self.evaluate(children[children.len() - 1], frame);
                while let Err(Exit::Signal(handler, payload)) = &outcome
                    && let Some(&handler) = children.iter().find(|child| child.id() == *handler)
                {
                    let ([_, parameters, body], values) =
                        (handler.parts(), payload.clone().into_all());
                    self.enter(handler, frame);
                    self.bind(
                        parameters,
                        values,
                        frame,
                        ["Too few signal arguments", "Too many signal arguments"].map(String::from),
                    )?;
                    outcome = self.evaluate(body, frame);
                }
                outcome?
            }
            Kind::Signal => {
                return Err(Exit::Signal(
                    self.names.handler[&node.id()],
                    self.evaluate(children[1], frame)?,
                ));
            }
            Kind::Assign(assignment) => {
                self.assign(children[0], children[1], assignment, frame)?;
                Value::Udf
            }
            kind => panic!("the generator writes no {kind:?}"),
        })
    }

    fn construct(&mut self, entries: &[Node], frame: &mut Frame) -> Outcome {
        let (mut pairs, mut expansion, mut numbers) = (Vec::new(), None, 0..);
        for &entry in entries {
            match entry.kind() {
                Kind::Spread => expansion = Some(self.evaluate(entry, frame)?),
                Kind::Entry => pairs.push(self.all(&entry.parts::<2>(), frame)?),
                _ => pairs
                    .push(vec![Value::Int(numbers.next().unwrap()), self.evaluate(entry, frame)?]),
            }
        }
        let mut fields = BTreeMap::new();
        for pair in pairs {
            match pair[1] {
                Value::Tuple(_) => return fail("Passed tuple to record constructor"),
                Value::Udf if expansion.is_none() => {
                    return fail("Passed `udf` to record constructor");
                }
                _ => fields.insert(key(&pair[0])?, pair[1].clone()),
            };
        }
        for (key, value) in expansion.map(|value| expand(&value)).transpose()?.unwrap_or_default() {
            fields.entry(key).or_insert(value);
        }
        Ok(Value::record(fields))
    }

    fn bind(
        &mut self,
        parameters: Node,
        values: Vec<Value>,
        frame: &mut Frame,
        errors: [String; 2],
    ) -> Outcome<()> {
        let items: Vec<Node> = parameters.children().collect();
        for (item, value) in items.iter().zip(fit(&items, values, errors)?) {
            frame
                .variables
                .insert(self.names.variable[&inner(*item).id()], Rc::new(RefCell::new(value)));
        }
        Ok(())
    }

    fn assign(
        &mut self,
        pattern: Node,
        source: Node,
        assignment: Assignment,
        frame: &mut Frame,
    ) -> Outcome<()> {
        let mut items: Vec<Node> =
            if pattern.kind() == Kind::Name { vec![pattern] } else { pattern.children().collect() };
        let has_target = matches!(
            pattern.kind(),
            Kind::FieldPattern
                | Kind::TuplePattern { has_target: true }
                | Kind::RecordPattern { has_target: true }
        );
        let target = has_target.then(|| self.evaluate(items.remove(0), frame)).transpose()?;
        let (mut places, mut source_keys, mut numbers) = (Vec::new(), Vec::new(), 0..);
        for &item in &items {
            places.push(match &target {
                Some(target) => Place::Field(target.clone(), self.evaluate(inner(item), frame)?),
                None => Place::Variable(self.names.variable[&inner(item).id()]),
            });
            source_keys.push(match item.kind() {
                Kind::Rest => None,
                Kind::Entry => Some(self.evaluate(item.parts::<2>()[1], frame)?),
                _ => numbers.next().map(Value::Int),
            });
        }
        let source = self.evaluate(source, frame)?;
        let values = match (pattern.kind(), &source) {
            (Kind::RecordPattern { .. }, Value::Record(_)) => None,
            (Kind::RecordPattern { .. }, _) => return fail("Record assignment from non-Rec value"),
            (Kind::TuplePattern { .. }, _) => Some(fit(
                &items,
                source.clone().into_all(),
                [0, 1].map(|_| "Tuple assignment with mismatched sizes".into()),
            )?),
            (_, Value::Tuple(_)) => return fail("Tuple assignment without tuple pattern"),
            _ => Some(vec![source.clone()]),
        };
        if target.is_some_and(|target| !matches!(target, Value::Record(_))) {
            return fail("Record assignment to non-Rec value");
        }
        for (number, place) in places.into_iter().enumerate() {
            let value = match (&values, &source_keys[number]) {
                (Some(values), _) => values[number].clone(),
                (None, Some(key)) => get(&source, key)?,
                (None, None) => {
                    let mut rest = expand(&source)?;
                    for read in source_keys.iter().flatten() {
                        rest.remove(&key(read)?);
                    }
                    Value::record(rest)
                }
            };
            store(place, value, assignment, frame)?;
        }
        Ok(())
    }

    fn call(&mut self, callee: &Value, arguments: Vec<Value>) -> Outcome {
        let name = match callee {
            Value::Closure(closure) => {
                self.names.closure.get(&closure.node).map_or("<anon>", String::as_str).to_string()
            }
            Value::Builtin(name) => name.clone(),
            Value::Iterator(items) => return Ok(items.borrow_mut().pop().unwrap_or(Value::Nil)),
            Value::Run(fields, next) => {
                let key = Key::Int(next.replace_with(|key| *key + 1));
                return Ok(fields.borrow().get(&key).cloned().unwrap_or(Value::Nil));
            }
            _ => return fail(format!("Attempt to call non-Cls type {}", callee.type_name())),
        };
        if let Some(position) = arguments.iter().position(|argument| matches!(argument, Value::Udf))
        {
            return fail(format!("Passed `udf` for argument {} to '{name}'", position + 1));
        }
        let Value::Closure(closure) = callee else { return self.builtin(&name, arguments) };
        let node = self.tree.node(closure.node);
        let mut frame = Frame { variables: closure.captured.clone(), this: callee.clone() };
        self.enter(node, &mut frame);
        let [parameters, body] = node.parts();
        self.bind(
            parameters,
            arguments,
            &mut frame,
            ["few", "many"].map(|word| format!("Too {word} arguments to `{name}`")),
        )?;
        self.evaluate(body, &mut frame)
    }

    fn builtin(&mut self, name: &str, arguments: Vec<Value>) -> Outcome {
        let wrong = |value: &Value, name: &str, need: &str| {
            fail(format!("Wrong type {} for '{name}', need {need}", value.type_name()))
        };
        let iterator = |items: Vec<Value>| {
            Value::Iterator(Rc::new(RefCell::new(items.into_iter().rev().collect())))
        };
        Ok(match (name, &arguments[..]) {
            ("show", _) => {
                arguments
                    .iter()
                    .for_each(|argument| argument.print(false, &mut Vec::new(), &mut self.output));
                Value::Tuple(Vec::new())
            }
            ("try", [closure]) => {
                if let Err(Exit::Error(message)) = self.call(closure, Vec::new()) {
                    self.output += &format!("!{message}\n");
                }
                Value::Udf
            }
            ("sep", [record @ Value::Record(_)]) => record.clone(),
            ("sep", [other]) => return wrong(other, "rec", "Rec"),
            ("sep", []) => return fail("Too few arguments to `sep`"),
            ("sep", _) => return fail("Too many arguments to `sep`"),
            ("cons", [car, cdr]) => Value::record(
                [("car", car), ("cdr", cdr)]
                    .map(|(key, value)| (Key::Sym(key.into()), value.clone()))
                    .into(),
            ),
            ("rseq", [Value::Record(fields)]) => Value::Run(fields.clone(), Rc::default()),
            ("rseq", [other]) => return wrong(other, "vals", "Rec"),
            ("rseq", []) => return fail("Too few arguments to `rseq`"),
            ("rseq", _) => return fail("Too many arguments to `rseq`"),
            ("seq", _) => iterator(arguments),
            ("irange", [Value::Int(5), _, _]) => iterator([5, 3, 1].map(Value::Int).into()),
            ("irange", &[Value::Int(start), Value::Int(end)]) => iterator(
                (0..(end - start).abs())
                    .map(|count| Value::Int(start + count * (end - start).signum()))
                    .collect(),
            ),
            ("each" | "fold", [items, rest @ .., body]) => {
                let mut aggregate = rest.to_vec();
                loop {
                    let item = self.call(items, Vec::new())?;
                    if matches!(item, Value::Nil) {
                        break Value::of_all(aggregate);
                    }
                    match self.call(body, [&aggregate[..], &[item]].concat())? {
                        _ if name == "each" => {}
                        Value::Tuple(_) => return fail("Aggregator returned tuple"),
                        value => aggregate = vec![value],
                    }
                }
            }
            _ => panic!("the generator writes no such call of {name}"),
        })
    }
}

fn truth(value: &Value) -> Outcome<bool> {
    match value {
        Value::Udf | Value::Tuple(_) => {
            fail(format!("Conditional expression passed {}", value.type_name()))
        }
        _ => Ok(!matches!(value, Value::Nil | Value::Log(false))),
    }
}

fn key(value: &Value) -> Outcome<Key> {
    match value {
        Value::Int(number) => Ok(Key::Int(*number)),
        Value::Sym(text) => Ok(Key::Sym(text.clone())),
        _ => panic!("the generator writes only Int and Sym keys"),
    }
}

fn expand(value: &Value) -> Outcome<BTreeMap<Key, Value>> {
    match value {
        Value::Record(fields) => Ok(fields.borrow().clone()),
        _ => fail(format!("Record expansion attempted on non-Rec type {}", value.type_name())),
    }
}

fn get(record: &Value, name: &Value) -> Outcome {
    match record {
        Value::Record(fields) => {
            Ok(fields.borrow().get(&key(name)?).cloned().unwrap_or(Value::Udf))
        }
        _ => fail(format!("Attempt to get field from non-Rec type {}", record.type_name())),
    }
}

/// One value for each item, the surplus going to a rest item.
fn fit(
    items: &[Node],
    mut values: Vec<Value>,
    [too_few, too_many]: [String; 2],
) -> Outcome<Vec<Value>> {
    let has_rest = items.last().is_some_and(|last| last.kind() == Kind::Rest);
    let count = items.len() - usize::from(has_rest);
    if values.len() < count {
        return fail(too_few);
    }
    if has_rest {
        let rest = Value::record((0..).map(Key::Int).zip(values.split_off(count)).collect());
        values.push(rest);
    }
    if values.len() > items.len() { fail(too_many) } else { Ok(values) }
}

fn store(place: Place, value: Value, assignment: Assignment, frame: &mut Frame) -> Outcome<()> {
    let is_udf = matches!(value, Value::Udf);
    match (place, assignment) {
        (Place::Variable(variable), Assignment::Def) => {
            drop(frame.variables.insert(variable, Shared::new(value.into())))
        }
        (Place::Variable(_), Assignment::Set) if is_udf => return fail("Set to udf"),
        (Place::Variable(variable), Assignment::Set) => {
            match frame
                .variables
                .get(&variable)
                .filter(|cell| !matches!(*cell.borrow(), Value::Udf))
            {
                Some(cell) => *cell.borrow_mut() = value,
                None => return fail("Mutation of undefined variable"),
            }
        }
        (Place::Field(Value::Record(fields), name), _) => {
            let name = key(&name)?;
            match assignment {
                Assignment::Set if is_udf => return fail("Field set to `udf`"),
                Assignment::Set if !fields.borrow().contains_key(&name) => {
                    return fail("Set of undefined record field");
                }
                _ if is_udf => fields.borrow_mut().remove(&name),
                _ => fields.borrow_mut().insert(name, value),
            };
        }
        (Place::Field(..), _) => panic!("the target has been checked"),
    }
    Ok(())
}
