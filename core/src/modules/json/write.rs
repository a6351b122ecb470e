//! `write`: a walk over a value that can pause anywhere, even within a string.

use std::io::Write;

use super::{ESCAPES, plain_length, was_empty_array, wide_length};
use crate::heap::Sorter;
use crate::modules::builder::{Builder, give_built};
use crate::modules::complaint;
use crate::prelude::{PIECE, first_character, text_of};
use crate::vm::print::is_name;
use crate::{Call, Data, Failure, Form, Outcome, Record, Sym, Value, View};

/// The slot of the `Dat` whose members are the stack: each open record, and after an object its
/// keys and values in turn.
const STACK: usize = 1;
const LONGEST_INDENT: usize = 100;
/// A message names this many steps at each end of a longer path.
const PATH_END: usize = 8;

struct Writer {
    indent: Vec<u8>,
    /// The arrays and objects that are not yet closed, outermost first.
    open: Vec<Container>,
    next: Next,
    sorter: Sorter,
}

#[derive(Clone, Copy)]
struct Container {
    /// Where the record is on the stack.
    place: usize,
    is_object: bool,
    /// How many of its parts have been begun, and how many it has. A key is a part of its own.
    begun: usize,
    parts: usize,
}

#[derive(Clone, Copy)]
enum Next {
    /// The current part.
    Part,
    /// The current part is a text, which goes on at this offset.
    RestOfText(usize),
    /// The current part is a record, which has so many fields below this slot.
    Count { slot: usize, fields: usize },
    /// The current part is a record, and no array.
    Object,
    /// What comes after the current part.
    Separator,
}

pub fn write<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let indent = read_indent(call)?;
    let stack = call.data("JSON being written", ())?;
    call.truncate(STACK);
    call.push(stack)?;
    let mut writer =
        Writer { indent, open: Vec::new(), next: Next::Part, sorter: Sorter::default() };
    give_built(call, Box::new(move |call, built| writer.advance(call, built)))
}

fn read_indent(call: &Call) -> Result<Vec<u8>, Failure> {
    call.takes_at_most(2)?;
    let given = call.slot(1);
    let is_blank = |text: &[u8]| text.iter().all(|byte| b" \t".contains(byte));
    match (given.get::<i32>().map(|width| width as usize), text_of(given)) {
        (Some(width @ ..=LONGEST_INDENT), _) => Ok(vec![b' '; width]),
        (_, Some(text)) if text.len() <= LONGEST_INDENT && is_blank(text) => Ok(text.into()),
        _ if given.is_udf() => Ok(Vec::new()),
        (None, None) => Err(call.wrong_type(given, b"indent", b"Int, Str or Sym")),
        _ => Err(complaint("Indent % is not from 0 to 100 spaces or tabs", &[given])),
    }
}

impl Container {
    /// Its part that was begun last.
    fn current<'vm>(self, stack: Data<'vm>) -> Value<'vm> {
        match self.is_object {
            true => stack.member(self.place + self.begun),
            false => {
                stack.member(self.place).get().map(|it: Record| it.item(self.begun - 1)).into()
            }
        }
    }

    fn is_at_key(self) -> bool {
        self.is_object && self.begun % 2 == 1
    }
}

impl Writer {
    /// Does a piece of the work, and tells whether it is all done.
    fn advance(&mut self, call: &mut Call, built: &mut Builder) -> Result<bool, Failure> {
        let stack: Data = call.argument(STACK, "stack")?;
        while built.effort < PIECE {
            let innermost = self.open.last().copied();
            if let Next::Separator = self.next {
                let Some(container) = innermost else { return Ok(true) };
                self.next = self.separate(stack, container, built)?;
                continue;
            }
            let part = innermost.map_or(call.slot(0), |container| container.current(stack));
            self.next = match (self.next, part.get::<Record>(), text_of(part)) {
                (Next::RestOfText(offset), _, Some(text)) => write_text(text, offset, built)?
                    .ok_or_else(|| self.refusal(call, "text that is not UTF-8"))?,
                (_, _, Some(_)) => built.add(b"\"").map(|()| Next::RestOfText(0))?,
                (_, Some(record), _) if !innermost.is_some_and(Container::is_at_key) => {
                    self.open_record(call, stack, record, built)?
                }
                _ => self.write_scalar(call, part, built).map(|()| Next::Separator)?,
            };
        }
        Ok(false)
    }

    fn separate(
        &mut self,
        stack: Data,
        container: Container,
        built: &mut Builder,
    ) -> Result<Next, Failure> {
        let depth = self.open.len();
        if container.begun == container.parts {
            self.open.pop();
            stack.truncate_members(container.place);
            self.new_line(depth - 1, built)?;
            built.add(if container.is_object { b"}" } else { b"]" })?;
            return Ok(Next::Separator);
        }
        if container.is_at_key() {
            built.add(if self.indent.is_empty() { b":" } else { b": " })?;
        } else {
            built.add(if container.begun > 0 { b"," } else { b"" })?;
            self.new_line(depth, built)?;
        }
        self.open[depth - 1].begun += 1;
        Ok(Next::Part)
    }

    fn new_line(&self, depth: usize, built: &mut Builder) -> Result<(), Failure> {
        if self.indent.is_empty() {
            return Ok(());
        }
        built.add(b"\n")?;
        built.add_repeated(&self.indent, depth)
    }

    fn write_scalar<'vm>(
        &self,
        call: &mut Call<'vm>,
        value: Value<'vm>,
        built: &mut Builder,
    ) -> Result<(), Failure> {
        // Whatever JSON has as a value may be a key, in quotes.
        let is_key = self.open.last().is_some_and(|container| container.is_at_key());
        let quote: &[u8] = if is_key { b"\"" } else { b"" };
        built.add(quote)?;
        built.reserve(32)?;
        match value.view() {
            View::Nil => built.add(b"null")?,
            View::Dec(number) if number.is_infinite() => {
                return Err(self.refusal(call, "an infinity"));
            }
            // The plain form has no exponent, and so may have hundreds of zeros.
            View::Dec(number) if number != 0.0 && !(1e-6..1e21).contains(&number.abs()) => {
                // Writing to a vector cannot fail.
                let _ = write!(built.text, "{number:e}");
            }
            View::Int(_) | View::Dec(_) | View::Log(_) => {
                call.write(value, Form::Plain, &mut built.text)?;
            }
            _ => {
                let what =
                    format!("a {}{}", value.base_type(), if is_key { " as a key" } else { "" });
                return Err(self.refusal(call, &what));
            }
        }
        built.add(quote)
    }

    /// Goes on with finding out whether `record` is an array or an object, and at last opens it.
    fn open_record<'vm>(
        &mut self,
        call: &mut Call<'vm>,
        stack: Data<'vm>,
        record: Record<'vm>,
        built: &mut Builder,
    ) -> Result<Next, Failure> {
        let (place, slots) = (stack.member_count(), record.capacity());
        built.effort += slots.min(PIECE);
        let (is_object, parts) = match (self.next, call.run_length(record)?) {
            (Next::Part, None) => return Ok(Next::Part),
            (Next::Part, Some(0)) => return Ok(Next::Object),
            (Next::Part, _) => return Ok(Next::Count { slot: 0, fields: 0 }),
            (Next::Count { slot, fields }, _) if slot < slots => {
                let fields = fields + record.count_fields(slot..slots.min(slot + PIECE));
                return Ok(Next::Count { slot: slot + PIECE, fields });
            }
            (Next::Count { fields, .. }, length) if Some(fields) != length => {
                return Ok(Next::Object);
            }
            (Next::Count { fields, .. }, _) => (false, fields),
            _ if slots > Sorter::PIECE && !call.sort_keys(record, &mut self.sorter)? => {
                return Ok(Next::Object);
            }
            _ => (true, 0),
        };
        call.push_member(stack, record)?;
        let mut container = Container { place, is_object, begun: 0, parts };
        if is_object {
            for (key, value) in call.fields(record)? {
                call.push_member(stack, key)?;
                call.push_member(stack, value)?;
                container.parts += 2;
            }
        }
        if container.parts == 0 {
            stack.truncate_members(place);
            built.add(if was_empty_array(call, record)? { b"[]" } else { b"{}" })?;
            return Ok(Next::Separator);
        }
        self.open.try_reserve(1)?;
        self.open.push(container);
        self.check_for_cycle(call, stack)?;
        built.add(if is_object { b"{" } else { b"[" })?;
        Ok(Next::Separator)
    }

    /// A cycle makes the open records repeat for ever. So it is enough to compare the innermost
    /// with one other, whose depth doubles now and then.
    fn check_for_cycle(&mut self, call: &Call, stack: Data) -> Result<(), Failure> {
        let record = |depth: usize| stack.member(self.open[depth].place);
        let depth = self.open.len() - 1;
        let Some(earlier) = depth.checked_ilog2().map(|bits| (1 << bits) - 1) else {
            return Ok(());
        };
        if record(earlier) != record(depth) {
            return Ok(());
        }
        let period = depth - earlier;
        let first_repeat = (period..depth).find(|&later| record(later - period) == record(later));
        self.open.truncate(first_repeat.unwrap_or(depth));
        Err(self.refusal(call, "a cycle"))
    }

    /// The failure for the current part, with the path to it as Ten would write that.
    #[cold]
    fn refusal(&self, call: &Call, what: &str) -> Failure {
        let mut message = format!("Cannot write {what} as JSON, at val").into_bytes();
        let Some(stack) = call.slot(STACK).get::<Data>() else { return Failure::new(message) };
        let (head, rest) = self.open.split_at(self.open.len().min(PATH_END));
        let (hidden, tail) = rest.split_at(rest.len().saturating_sub(PATH_END));
        let mut is_after_number = false;
        for (depth, container) in head.iter().chain(tail).enumerate() {
            if container.is_at_key() {
                break;
            }
            let key = match container.is_object {
                true => stack.member(container.place + container.begun - 1),
                false => (container.begun as i32 - 1).into(),
            };
            let is_named = key.get::<Sym>().is_some_and(|key| is_name(key.bytes()));
            if depth == PATH_END && !hidden.is_empty() {
                message.extend(b" ... ");
            } else if is_named && is_after_number {
                // A number would take a dot that touched it.
                message.push(b' ');
            }
            message.push(if is_named { b'.' } else { b'@' });
            message.extend(call.excerpt(
                key,
                if is_named { Form::Plain } else { Form::Quoted },
                60,
            ));
            is_after_number = key.get::<i32>().is_some();
        }
        Failure::new(message)
    }
}

/// Writes a piece of a string, from `offset` on. `None` if it is not UTF-8.
fn write_text(
    text: &[u8],
    mut offset: usize,
    built: &mut Builder,
) -> Result<Option<Next>, Failure> {
    let end = text.len().min(offset + PIECE);
    while offset < end {
        let rest = &text[offset..];
        let length = match plain_length(&text[offset..end]) {
            0 => wide_length(rest).unwrap_or(0),
            plain => plain,
        };
        if length > 0 {
            built.add(&rest[..length])?;
            offset += length;
        } else if let Some(&(_, letter)) = ESCAPES.iter().find(|(byte, _)| *byte == rest[0]) {
            built.add(&[b'\\', letter])?;
            offset += 1;
        } else if let Ok((code @ ..0x20, length @ 1) | (code @ 0xD800..0xE000, length @ 3)) =
            first_character(rest)
        {
            built.add(format!("\\u{code:04x}").as_bytes())?;
            offset += length;
        } else {
            return Ok(None);
        }
    }
    if offset < text.len() {
        return Ok(Some(Next::RestOfText(offset)));
    }
    built.add(b"\"")?;
    Ok(Some(Next::Separator))
}
