//! An error on its way to ending a fiber.

use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;

use super::Vm;
use super::print;
use crate::bytecode::Source;
use crate::heap::{Instance, OutOfMemory, Value};
use crate::syntax::Diagnostic;

/// What a native function, or a call of the API, fails with. Its message becomes the fiber's
/// error value.
#[derive(Debug)]
pub struct Failure(pub(super) Box<Cause>);

#[derive(Debug)]
pub(super) enum Cause {
    Message(Vec<u8>),
    /// Worded later, when the limit is at hand.
    Memory(OutOfMemory),
    /// At least one diagnostic, the first of which gives the message.
    Compile(Rc<Source>, Vec<Diagnostic>),
}

impl Failure {
    /// A failure with this message, which is usually but not always UTF-8.
    #[cold]
    #[inline(never)]
    pub fn new(message: impl Into<Vec<u8>>) -> Failure {
        Failure(Box::new(Cause::Message(message.into())))
    }

    /// A failure whose message is these pieces, one after another.
    #[cold]
    pub fn joined(pieces: &[&[u8]]) -> Failure {
        let mut message = Vec::new();
        let length = pieces.iter().map(|piece| piece.len()).fold(0, usize::saturating_add);
        if message.try_reserve_exact(length).is_err() {
            return Failure::refused();
        }
        pieces.iter().for_each(|piece| message.extend_from_slice(piece));
        Failure::new(message)
    }

    /// The failure for an allocation that the system has refused.
    pub(crate) fn refused() -> Failure {
        OutOfMemory::Refused.into()
    }

    /// `limit` is the heap's, if it is known.
    pub(super) fn message(&self, limit: Option<usize>) -> Cow<'_, [u8]> {
        match (&*self.0, limit) {
            (Cause::Message(message), _) => message.into(),
            (Cause::Compile(_, errors), _) => errors[0].message.as_bytes().into(),
            (Cause::Memory(OutOfMemory::Refused), _) => {
                b"Out of memory: the system refused an allocation".into()
            }
            (Cause::Memory(OutOfMemory::Limit), None) => {
                b"Out of memory: the heap limit is reached".into()
            }
            (Cause::Memory(OutOfMemory::Limit), Some(limit)) => {
                format!("Out of memory: the heap limit of {} is reached", size_in_words(limit))
                    .into_bytes()
                    .into()
            }
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&String::from_utf8_lossy(&self.message(None)))
    }
}

impl std::error::Error for Failure {}

/// A number of bytes, in the largest unit that divides it.
pub(super) fn size_in_words(bytes: usize) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    let unit = units.into_iter().find(|(shift, _)| bytes > 0 && bytes.trailing_zeros() >= *shift);
    let (shift, name) = unit.unwrap_or((0, "bytes"));
    format!("{} {name}", bytes >> shift)
}

impl From<OutOfMemory> for Failure {
    #[cold]
    #[inline(never)]
    fn from(error: OutOfMemory) -> Failure {
        Failure(Box::new(Cause::Memory(error)))
    }
}

impl From<std::collections::TryReserveError> for Failure {
    fn from(error: std::collections::TryReserveError) -> Failure {
        OutOfMemory::from(error).into()
    }
}

impl Vm {
    /// What `type` says of `value`, with a huge tag cut short.
    pub(crate) fn type_name(&self, value: Value) -> Vec<u8> {
        const LONGEST: usize = 1 << 16;
        let mut name = print::base_type(value).as_bytes().to_vec();
        if let Some(tag) = self.type_tag(value) {
            name.push(b':');
            print::write_start(tag, print::Form::Plain, LONGEST, &mut name);
        }
        name
    }

    /// What follows the colon in a record's type.
    pub(crate) fn type_tag(&self, value: Value) -> Option<Value> {
        if let Some(instance) = value.get::<Instance>() {
            return Some(instance.descriptor().name().into());
        }
        Some(value.as_record()?.get(self.tag_key)).filter(|tag| !tag.is_udf())
    }

    /// A failure whose message is `start`, and then the type of `value`.
    #[cold]
    pub(super) fn wrong_type(&self, start: &str, value: Value) -> Failure {
        Failure::joined(&[start.as_bytes(), &self.type_name(value)])
    }
}

/// The failure for a value that is `udf` or a tuple, where it may be neither.
#[cold]
pub(super) fn absent(value: Value, if_udf: &str, if_tuple: &str) -> Failure {
    Failure::new(if value.is_udf() { if_udf } else { if_tuple })
}

#[cold]
pub(super) fn bad_condition(value: Value) -> Failure {
    absent(value, "Conditional expression passed Udf", "Conditional expression passed Tup")
}

pub(super) const TUPLE_ASSIGNED: &str = "Tuple assignment without tuple pattern";
pub(super) const NESTED_TUPLE: &str = "Nested tuple";

/// Why `set` refuses `new`, or else the `udf` that the variable holds.
#[cold]
pub(super) fn bad_set(new: Value) -> Failure {
    if new.is_absent() {
        absent(new, "Set to udf", TUPLE_ASSIGNED)
    } else {
        Failure::new("Mutation of undefined variable")
    }
}

/// `number` counts from 1.
#[cold]
pub(super) fn udf_argument(number: usize, callee: &str) -> Failure {
    Failure::new(format!("Passed `udf` for argument {number} to '{callee}'"))
}

/// Checks the arguments of a call, in the order that the language gives.
#[inline(always)]
pub(super) fn check_arguments<'name>(
    arguments: &[Value],
    required: usize,
    has_rest: bool,
    callee: impl FnOnce() -> &'name str,
) -> Result<(), Failure> {
    let fits = arguments.len() == required || has_rest && arguments.len() > required;
    if fits && !arguments.iter().any(|argument| argument.is_udf()) {
        return Ok(());
    }
    Err(bad_arguments(arguments, required, callee()))
}

#[cold]
fn bad_arguments(arguments: &[Value], required: usize, callee: &str) -> Failure {
    match arguments.iter().position(|argument| argument.is_udf()) {
        Some(position) => udf_argument(position + 1, callee),
        None if arguments.len() < required => {
            Failure::new(format!("Too few arguments to `{callee}`"))
        }
        None => Failure::new(format!("Too many arguments to `{callee}`")),
    }
}
