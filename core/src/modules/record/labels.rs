//! `bind` and `call`: matching positional and labelled arguments to parameters.

use crate::heap;
use crate::modules::{complaint, optional};
use crate::{Call, Closure, Failure, Outcome, Record, Sym, Value};

struct Parameters<'vm> {
    names: Vec<Value<'vm>>,
    /// From each name to its position, which is how a label is found.
    positions: Record<'vm>,
    has_rest: bool,
}

pub fn bind<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (list, arguments): (Record, _) = (call.argument(0, "params")?, call.argument(1, "args")?);
    let mut parameters = Parameters::new(call, false)?;
    for name in list.run() {
        call.expect::<Sym>(name, "parameter name")?;
        if !parameters.positions.get(name).is_udf() {
            return Err(complaint("Parameter % is named twice", &[name]));
        }
        parameters.add(call, name)?;
    }
    let values = parameters.arrange(call, arguments, Some((list, parameters.names.len())))?;
    call.give_all(&values)
}

pub fn call_with_labels<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (callee, arguments): (Closure, _) = (call.argument(0, "f")?, call.argument(1, "args")?);
    let defaults = optional(call, 2, "defaults")?.map(|defaults| (defaults, 0));
    // A native function's parameters have no names, so it is as if it had only a rest parameter.
    let code = callee.0.get::<heap::Closure>().map(|closure| closure.function.code.clone());
    let mut parameters = Parameters::new(call, code.as_ref().is_none_or(|it| it.rest.is_some()))?;
    if let Some(code) = code {
        for name in code.parameter_names() {
            let name = call.sym(name)?;
            parameters.add(call, name.into())?;
        }
    }
    let values = parameters.arrange(call, arguments, defaults)?;
    call.invoke(callee, &values, |call| call.give_returned())
}

impl<'vm> Parameters<'vm> {
    fn new(call: &mut Call<'vm>, has_rest: bool) -> Result<Parameters<'vm>, Failure> {
        Ok(Parameters { names: Vec::new(), positions: call.record()?, has_rest })
    }

    fn add(&mut self, call: &mut Call<'vm>, name: Value<'vm>) -> Result<(), Failure> {
        call.charge(16);
        call.define(self.positions, name, self.names.len() as i32)?;
        self.names.try_reserve(1)?;
        self.names.push(name);
        Ok(())
    }

    /// The values in parameter order. With the defaults comes the length of a run to pass over.
    fn arrange(
        &self,
        call: &mut Call<'vm>,
        arguments: Record<'vm>,
        defaults: Option<(Record<'vm>, usize)>,
    ) -> Result<Vec<Value<'vm>>, Failure> {
        let (count, given) = (self.names.len(), arguments.run().count());
        if given > count && !self.has_rest {
            let counts = [(given as i32).into(), (count as i32).into()];
            return Err(complaint("Too many arguments: % for % parameters", &counts));
        }
        let mut values = Vec::new();
        values.try_reserve_exact(count.max(given))?;
        values.extend(arguments.run());
        values.resize(count.max(given), Value::UDF);
        let sources = [Some((arguments, given)), defaults].into_iter().flatten();
        for ((record, run), is_label) in sources.zip([true, false]) {
            for (key, value) in call.fields(record)? {
                if key.get::<i32>().is_some_and(|number| (number as usize) < run) {
                    continue;
                }
                let Some(position) = self.positions.get(key).get::<i32>() else {
                    let text = if is_label {
                        "Unknown label %"
                    } else {
                        "Default for unknown parameter %"
                    };
                    return Err(complaint(text, &[key]));
                };
                if values[position as usize].is_udf() {
                    values[position as usize] = value;
                } else if is_label {
                    return Err(complaint("Parameter % is given twice", &[key]));
                }
            }
        }
        match values.iter().position(|value| value.is_udf()) {
            Some(gap) => Err(complaint("Missing argument for parameter %", &[self.names[gap]])),
            None => Ok(values),
        }
    }
}
