//! Tuples. A slot holds only the mark of one; its values are in [`Vm::tuple`].

use super::failure::NESTED_TUPLE;
use super::{Failure, Vm};
use crate::heap::{Gc, Index, List, Stored, Str, Value};
use crate::syntax::Lines;

const MOST_WRITTEN: usize = 32;
const MOST_EXPANDED: usize = 33;

impl Vm {
    /// What stands for `values` in a slot. One value is never a tuple.
    #[inline(always)]
    pub(super) fn pack(&mut self, values: &[Value]) -> Result<Value, Failure> {
        match *values {
            [only] => Ok(only),
            [one, other] => Ok(self.pair(one, other)),
            _ => {
                self.tuple.clear();
                self.tuple.try_reserve(values.len())?;
                self.tuple.extend_from_slice(values);
                Ok(Value::TUPLE)
            }
        }
    }

    /// Most tuples are pairs, which are quicker to write out than to copy.
    #[inline(always)]
    pub(super) fn pair(&mut self, one: Value, other: Value) -> Value {
        self.tuple.clear();
        self.tuple.extend([one, other]);
        Value::TUPLE
    }

    /// The values that the contents of a slot stand for.
    #[inline(always)]
    pub(super) fn unpacked<'values>(&'values self, value: &'values Value) -> &'values [Value] {
        if *value == Value::TUPLE { &self.tuple } else { std::slice::from_ref(value) }
    }

    #[inline(never)]
    pub(super) fn make_tuple(
        &mut self,
        written: &[Value],
        expansion: Option<Value>,
    ) -> Result<Value, Failure> {
        let too_long = || Err(Failure::new("Tuple exceeds max size"));
        let expansion = expansion.map(|value| self.expansion(value)).transpose()?;
        if written.len() > MOST_WRITTEN {
            return too_long();
        }
        if written.contains(&Value::TUPLE) {
            return Err(Failure::new(NESTED_TUPLE));
        }
        self.tuple.clear();
        self.tuple.extend(written.iter().copied());
        if let Some(record) = expansion {
            self.tuple.extend(record.run().take(MOST_EXPANDED + 1));
            if self.tuple.len() > written.len() + MOST_EXPANDED {
                return too_long();
            }
        }
        Ok(if let [only] = self.tuple[..] { only } else { Value::TUPLE })
    }

    /// Spreads what `source` stands for over `slots`. With `rest`, the last slot takes
    /// the surplus in a record on that index.
    #[inline(never)]
    pub(super) fn unpack(
        &mut self,
        source: Value,
        slots: &mut [Value],
        rest: Option<Gc<Index>>,
        is_signal: bool,
    ) -> Result<(), Failure> {
        let values = if source == Value::TUPLE { &self.tuple[..] } else { &[source] };
        let count = slots.len() - usize::from(rest.is_some());
        if values.len() < count || values.len() > count && rest.is_none() {
            return Err(Failure::new(match (is_signal, values.len() < count) {
                (false, _) => "Tuple assignment with mismatched sizes",
                (true, true) => "Too few signal arguments",
                (true, false) => "Too many signal arguments",
            }));
        }
        slots.iter_mut().zip(values).for_each(|(slot, &value)| *slot = value);
        if let Some(index) = rest {
            slots[count] = self.heap.new_run(index, &values[count..])?.into();
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn keep_tuple(&mut self) -> Result<Value, Failure> {
        Ok(self.heap.new_list(self.tuple.len(), |position| self.tuple[position])?.into())
    }

    /// Does `=>`. Each side is a value, or a list that keeps a tuple.
    #[inline(never)]
    pub(super) fn assert(&mut self, left: Value, right: Value) -> Result<(), Failure> {
        let values = |side: Value| match side.get::<List>() {
            Some(list) => list.values().iter().map(Stored::get).collect(),
            None => vec![side],
        };
        let mut compared = 0;
        let matches = |(&left, &right): (&Value, &Value)| {
            let texts = left.get::<Str>().zip(right.get::<Str>());
            compared += texts.map_or(0, |(left, _)| left.bytes().len());
            left == right || texts.is_some_and(|(left, right)| left.bytes() == right.bytes())
        };
        let (left, right) = (values(left), values(right));
        if left.len() == right.len() && left.iter().zip(&right).all(matches) {
            self.charge(compared / 64);
            return Ok(());
        }
        let function = self.running_closure().function;
        let (code, position) = (&function.code, function.position(self.stack.ip) - 1);
        let line = code
            .text(Lines::new(&code.site.source.text).line_span(code.place(position).span.start));
        self.charge(code.site.source.text.len() / 8);
        let indent = line.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
        Err(Failure::joined(&[b"Assertion Failed: ", &line[indent..]]))
    }
}
