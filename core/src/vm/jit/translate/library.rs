//! Calls of the library's simplest functions, which need no frame and cannot change a record.

use super::Translator;
use crate::bytecode::Slot;
use crate::heap::{NativeClosure, Value};
use crate::vm::api::definition_of;
use crate::vm::jit::bridge;
use crate::vm::jit::form::{Expression, Primitive};
use crate::vm::jit::guess::{Guess, Subject};
use crate::vm::jit::known::{Example, Known, Type};

impl Translator<'_> {
    /// Does the call if the callee seems to be such a function, and says whether.
    #[inline(never)]
    pub(super) fn library_call(&mut self, first: Slot, values: &[Known]) -> bool {
        // A host's native may have any name, but only the library's have shortcuts.
        let native = values[0].example.value().and_then(Value::get::<NativeClosure>);
        let (Some(native), Some(guess)) = (native, self.guess(Subject::Instruction)) else {
            return false;
        };
        let (definition, arguments) = (definition_of(native), &values[1..]);
        let types = arguments.iter().flat_map(|known| [known.proved, known.likely()]);
        let number = types.into_iter().find(|it| it.is_number());
        let is_extreme = ["min", "max"].contains(&definition.name()) && arguments.len() == 2;
        if !definition.has_shortcut()
            || if is_extreme { number.is_none() } else { arguments.len() != 1 }
        {
            return false;
        }
        self.require_object(&values[0], native.into(), guess);
        let in_line =
            number.and_then(|number| self.arithmetic(definition.name(), arguments, number, guess));
        if let Some(result) = in_line {
            self.note("guessed: a library function, which is an instruction or two here");
            self.drop_from(first);
            self.put_number(first, result);
            return true;
        }
        self.note("guessed: a library function, which is called directly");
        let arguments =
            [Value::from(native).bits().into(), arguments[0].bits(), self.bridge_address()];
        let result = self.keep(Expression::call(bridge::shortcut(), &arguments));
        self.leave_if(result.get().equals(bridge::LEFT), Some(guess));
        // A shortcut has no effects on a number, so it can be tried on the example.
        let example = values[1].example.value().filter(|_| values[1].likely().is_number());
        let example = example.and_then(|number| definition.try_shortcut(number));
        self.drop_from(first);
        self.put(first, result.get(), Type::Plain, example.map_or(Example::None, Example::from));
        true
    }

    /// The result for arguments of the type `number`, if a few instructions give it.
    fn arithmetic(
        &mut self,
        name: &str,
        arguments: &[Known],
        number: Type,
        guess: Guess,
    ) -> Option<Expression> {
        let guess = Some(guess);
        let is_known = ["int", "dec", "sqrt", "floor", "ceil", "abs", "min", "max"].contains(&name);
        is_known.then_some(())?;
        arguments.iter().for_each(|argument| self.require(argument, number, guess));
        let bare = |place: usize| arguments[place].as_word(number.word());
        let float = if number == Type::Int { bare(0).unary(Primitive::ToFloat) } else { bare(0) };
        let whole = match (name, number) {
            ("min" | "max", _) if arguments.len() == 1 => return Some(bare(0)),
            ("min" | "max", _) => {
                // A shortcut takes one argument, so the interpreter makes this a whole call.
                self.leave_if_collection_is_due();
                self.use_fuel();
                let beyond = if name == "min" { Primitive::Less } else { Primitive::Greater };
                return Some(bare(1).binary(beyond, bare(0)).select(bare(1), bare(0)));
            }
            ("dec", _) => return Some(float),
            ("abs", Type::Dec) => return Some(float.unary(Primitive::Magnitude)),
            ("sqrt", _) => {
                self.leave_if(float.clone().binary(Primitive::Less, 0.0), guess);
                return Some(float.unary(Primitive::SquareRoot));
            }
            ("abs", _) => float.unary(Primitive::Magnitude),
            (_, Type::Int) => return Some(bare(0)),
            ("floor", _) => float.unary(Primitive::Floor),
            ("ceil", _) => float.unary(Primitive::Ceiling),
            _ => float,
        };
        let whole = self.keep(whole);
        let magnitude = whole.get().unary(Primitive::Magnitude);
        self.leave_if(magnitude.binary(Primitive::Greater, f64::from(i32::MAX)), guess);
        Some(whole.get().unary(Primitive::Truncate))
    }
}
