//! Throwing and catching, ISO Prolog's error terms, and what they mean in plain words.

use super::{Alternative, Machine, Next, Progress, Scope};
use crate::logic::store::Refusal;
use crate::logic::terms::{Cell, Flat, Term, atom};

/// Says that the query's `ball` is to be thrown.
pub struct Thrown(());

/// Whether a goal has succeeded.
pub type Outcome = Result<bool, Thrown>;

/// An error's name, its first argument if that matters, and the words for it. A digit stands for
/// that argument.
const MEANINGS: [(&str, &str, &str); 17] = [
    ("existence_error", "procedure", "there is no predicate 2"),
    ("instantiation_error", "", "a variable has no value yet, and one is needed"),
    ("type_error", "evaluable", "2 is not a number or an arithmetic function"),
    ("type_error", "callable", "2 is not a goal"),
    ("type_error", "", "expected type 1, but found 2"),
    ("domain_error", "", "expected 1, but found 2"),
    ("evaluation_error", "zero_divisor", "division by zero"),
    ("evaluation_error", "undefined", "the result is undefined"),
    ("evaluation_error", "float_overflow", "the result is too large for a float"),
    ("permission_error", "modify", "cannot change 3, which is built in or not declared dynamic"),
    ("permission_error", "access", "cannot read the clauses of 3, which is built in"),
    ("representation_error", "acyclic_term", "a term contains itself"),
    ("resource_error", "integer_size", "an integer is too large"),
    ("syntax_error", "illegal_number", "the text is not a number"),
    ("syntax_error", "", "syntax error: 1"),
    ("format", "", "1"),
    ("existence_error", "", "there is no 1 2"),
];

impl Machine<'_> {
    pub fn raise(&mut self, ball: Term) -> Thrown {
        self.ball = ball;
        Thrown(())
    }

    pub fn atom(&mut self, text: &str) -> Term {
        Term::atom(self.database.symbols.intern(text))
    }

    /// `Name/Arity`.
    pub fn indicator(&mut self, functor: Cell) -> Term {
        let parts = [Term::atom(functor.name()), Term::integer(functor.arity().into())];
        self.build(atom::SLASH, &parts)
    }

    /// `error(Kind(Words..., Culprit), context(Predicate, _))`.
    #[cold]
    pub fn error(&mut self, kind: &str, words: &[&str], culprit: Option<Term>) -> Thrown {
        let mut arguments: Vec<_> = words.iter().map(|word| self.atom(word)).collect();
        arguments.extend(culprit);
        let [kind, context] = [kind, "context"].map(|name| self.database.symbols.intern(name));
        let formal = self.build(kind, &arguments);
        let callee = self.database.predicates.get(self.callee as usize).map(|it| it.functor);
        let place = callee.map_or(Term::EMPTY, |callee| self.indicator(callee));
        let context = self.build(context, &[place, Term::EMPTY]);
        let ball = self.build(atom::ERROR, &[formal, context]);
        self.raise(ball)
    }

    pub fn instantiation_error(&mut self) -> Thrown {
        self.error("instantiation_error", &[], None)
    }

    /// For a variable, this is an instantiation error.
    pub fn type_error(&mut self, wanted: &str, culprit: Term) -> Thrown {
        match culprit.is_variable() {
            true => self.instantiation_error(),
            false => self.error("type_error", &[wanted], Some(culprit)),
        }
    }

    pub fn domain_error(&mut self, wanted: &str, culprit: Term) -> Thrown {
        self.error("domain_error", &[wanted], Some(culprit))
    }

    pub fn cyclic_term(&mut self) -> Thrown {
        self.error("representation_error", &["acyclic_term"], None)
    }

    pub fn out_of_memory(&mut self) -> Thrown {
        self.error("resource_error", &["memory"], None)
    }

    pub(super) fn unknown_procedure(&mut self) -> Thrown {
        let indicator = self.indicator(self.database.predicates[self.callee as usize].functor);
        self.callee = u32::MAX;
        self.error("existence_error", &["procedure"], Some(indicator))
    }

    pub fn static_procedure(&mut self, functor: Cell) -> Thrown {
        let indicator = self.indicator(functor);
        self.error("permission_error", &["modify", "static_procedure"], Some(indicator))
    }

    pub fn refused(&mut self, (mut term, refusal): (Flat, Refusal)) -> Thrown {
        match refusal {
            Refusal::Static(functor) => self.static_procedure(functor),
            Refusal::NotCallable(position) => {
                term.cells = term.cells[position..][..term.cells[position].num_cells()].to_vec();
                let culprit = self.place(term);
                self.type_error("callable", culprit)
            }
        }
    }

    /// Fails unless there is room for `bytes` more.
    pub fn need(&mut self, bytes: usize) -> Result<(), Thrown> {
        let total = (self.bytes() + self.database.bytes()).saturating_add(bytes);
        let fits = total <= self.room && !self.database.symbols.is_full();
        if fits { Ok(()) } else { Err(self.out_of_memory()) }
    }

    /// Makes a refusal by the system an error too.
    pub fn reserve<T>(&mut self, items: &mut Vec<T>, more: usize) -> Result<(), Thrown> {
        items.try_reserve(more).map_err(|_| self.out_of_memory())
    }

    /// The ball is copied first, since going back to a catcher undoes its bindings.
    #[cold]
    #[inline(never)]
    pub(super) fn throw(&mut self, _: Thrown) {
        (self.unification, self.next) = (Default::default(), Next::Proceed);
        // A ball that cannot be copied gives way to the small one that says why.
        while let Err(Thrown(())) = self.copy(self.ball, Scope::All, |machine, mut copied| {
            copied.flat.seal();
            machine.unwind(copied.flat);
            Ok(true)
        }) {}
    }

    /// Goes to the newest catcher whose goal is still running, and so whose frame is an ancestor.
    fn unwind(&mut self, ball: Flat) {
        let mut ancestor = self.frame;
        for (place, choice) in self.query.choices.iter().enumerate().rev() {
            let Alternative::Catcher = choice.alternative else { continue };
            while ancestor > choice.frame {
                ancestor = self.frames[ancestor as usize].parent;
            }
            if ancestor == choice.frame {
                let generation = choice.generation;
                self.drop_choices(place + 1);
                self.restore();
                self.pop_choice();
                while self.bags.pop_if(|bag| bag.generation >= generation).is_some() {}
                return self.caught = Some(ball);
            }
        }
        let ball = self.place(ball);
        let result = self.explain(ball);
        self.end(Some(result));
    }

    pub fn explain(&mut self, ball: Term) -> Progress {
        let show = |term: Term| self.excerpt(self.database, term);
        if !ball.is(atom::ERROR, 2) {
            return Progress::Error(format!("Nothing caught the Prolog ball {}", show(ball)));
        }
        let (formal, context) = self.pair_of(ball);
        let text = |term: Term| match term.is_atom() || term.is_compound() {
            true => self.database.symbols.text(term.name()),
            false => "",
        };
        let parts: Vec<_> = self.arguments_of(formal).take(3).collect();
        let (kind, first) = (text(formal), parts.first().map_or("", |&first| text(first)));
        if (kind, first) == ("resource_error", "memory") {
            return Progress::OutOfMemory;
        }
        let mut message = String::from("Prolog error");
        let place = self.arguments_of(context).next().filter(|place| place.is(atom::SLASH, 2));
        if let Some((name, arity)) = place.map(|place| self.pair_of(place))
            && !text(name).starts_with('$')
        {
            message += &format!(" in {}/{}", text(name), show(arity));
        }
        message += ": ";
        let meaning = MEANINGS.iter().find(|it| it.0 == kind && (it.1.is_empty() || it.1 == first));
        let Some((.., words)) = meaning else { return Progress::Error(message + &show(formal)) };
        for character in words.chars() {
            match character.to_digit(10).and_then(|digit| parts.get(digit as usize - 1)) {
                Some(&part) if character == '1' && part.is_atom() => message += first,
                Some(&part) => message += &show(part),
                None => message.push(character),
            }
        }
        Progress::Error(message)
    }
}
