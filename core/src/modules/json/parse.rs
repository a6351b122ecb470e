//! `parse`: the grammar, as a machine that can pause between any two tokens.
//!
//! The values that are read wait on a stack until their array or object closes. Only then are an
//! object's keys known, and with them the index that it shares with all others of those keys.

use smallvec::SmallVec;

use super::empty_arrays;
use super::tokens::Cursor;
use crate::heap::SMALL_INDEX;
use crate::modules::text::text_argument;
use crate::prelude::PIECE;
use crate::{Call, Data, Failure, Outcome, Record, Str, Value};

/// The slot of the `Dat` that holds the parser. Its members are the stack.
const PARSER: usize = 1;
/// Storing one entry takes about as long as reading this many bytes.
const ENTRY_EFFORT: usize = 4;

struct Parser {
    cursor: Cursor,
    next: Next,
    /// The arrays and objects that are not yet closed, outermost first.
    open: Vec<Container>,
    /// What has been read of a string.
    string: Vec<u8>,
    /// The offset at which this piece of work ends. Other work than reading brings it nearer.
    limit: usize,
}

#[derive(Clone, Copy)]
struct Container {
    /// Where on the stack its items start, or its keys and values in turn.
    start: usize,
    is_object: bool,
}

#[derive(Clone, Copy)]
enum Next {
    Value,
    /// The first entry of a container, or its end.
    First,
    Key,
    Colon,
    /// What follows a value.
    Separator,
    RestOfString {
        is_key: bool,
    },
    /// A long string is being copied into the Str on top of the stack.
    Copy,
    /// The entries of a container are being stored, from this one on, in the record above them.
    Store(Container, usize),
}

pub fn parse<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let cursor = Cursor::new(text_argument(call, 0, "text")?);
    let parser =
        Parser { cursor, next: Next::Value, open: Vec::new(), string: Vec::new(), limit: 0 };
    let stack = call.data("JSON being read", parser)?;
    call.push(stack)?;
    resume(call)
}

fn resume<'vm>(call: &mut Call<'vm>) -> Outcome<'vm> {
    let (text, stack): (_, Data) =
        (text_argument(call, 0, "text")?, call.argument(PARSER, "parser")?);
    let parser = &mut *stack.payload::<Parser>().expect("`parse` fills this slot").borrow_mut();
    let start = parser.cursor.offset;
    parser.limit = start + PIECE;
    while parser.cursor.offset < parser.limit {
        if parser.step(call, stack, text)? {
            call.charge(parser.cursor.offset - start);
            return call.give(stack.member(0));
        }
    }
    call.weigh(stack, parser.string.len() + size_of_val(&parser.open[..]))?;
    call.charge(PIECE);
    call.pause(resume)
}

impl Parser {
    /// Takes one token, or does some other small part. Tells whether the text is all read.
    #[inline]
    fn step<'vm>(
        &mut self,
        call: &mut Call<'vm>,
        stack: Data<'vm>,
        text: &[u8],
    ) -> Result<bool, Failure> {
        let byte = text.get(self.cursor.offset).copied();
        let innermost = self.open.last().copied();
        let is_in_object = innermost.is_some_and(|container| container.is_object);
        let closer = if is_in_object { b'}' } else { b']' };
        self.next = match (self.next, byte, innermost) {
            (Next::RestOfString { is_key }, ..) => self.read_string(call, stack, text, is_key)?,
            (Next::Copy, ..) => self.copy_string(call, stack)?,
            (Next::Store(container, entry), ..) => self.store(call, stack, container, entry)?,
            (same, Some(byte), _) if self.cursor.pass_space(byte) => same,

            (Next::First | Next::Separator, Some(byte), Some(container)) if byte == closer => {
                self.open.pop();
                let record = new_record(call, stack, container)?;
                call.push_member(stack, record)?;
                self.pass(Next::Store(container, 0))
            }
            (Next::First, ..) if is_in_object => Next::Key,
            (Next::First, ..) => Next::Value,
            (Next::Separator, None, None) => return Ok(true),
            (Next::Separator, Some(b','), Some(_)) => {
                self.pass(if is_in_object { Next::Key } else { Next::Value })
            }
            (Next::Key, Some(b'"'), _) => self.pass(Next::RestOfString { is_key: true }),
            (Next::Colon, Some(b':'), _) => self.pass(Next::Value),
            (Next::Value, Some(b'"'), _) => self.pass(Next::RestOfString { is_key: false }),
            (Next::Value, Some(opener @ (b'[' | b'{')), _) => {
                self.open.try_reserve(1)?;
                self.open
                    .push(Container { start: stack.member_count(), is_object: opener == b'{' });
                self.pass(Next::First)
            }
            (Next::Value, ..) => {
                call.push_member(stack, self.cursor.scalar(text)?)?;
                Next::Separator
            }
            (next, _, container) => {
                let wanted = match (next, container) {
                    (Next::Key, _) => "a key in double quotes",
                    (Next::Colon, _) => "':'",
                    (_, None) => "the end of the text",
                    _ if is_in_object => "',' or '}'",
                    _ => "',' or ']'",
                };
                return Err(self.cursor.expected(text, wanted));
            }
        };
        Ok(false)
    }

    /// Passes a token of one byte.
    fn pass(&mut self, next: Next) -> Next {
        self.cursor.offset += 1;
        next
    }

    fn read_string<'vm>(
        &mut self,
        call: &mut Call<'vm>,
        stack: Data<'vm>,
        text: &[u8],
        is_key: bool,
    ) -> Result<Next, Failure> {
        if !self.cursor.string(text, self.limit, &mut self.string)? {
            return Ok(Next::RestOfString { is_key });
        }
        if !is_key && self.string.len() > PIECE {
            let draft = call.draft(self.string.len())?;
            call.push_member(stack, draft)?;
            return Ok(Next::Copy);
        }
        let (value, next): (Value, _) = match is_key {
            true => (call.sym(&self.string)?.into(), Next::Colon),
            false => (call.str(&self.string)?.into(), Next::Separator),
        };
        self.string.clear();
        call.push_member(stack, value)?;
        Ok(next)
    }

    fn copy_string<'vm>(&mut self, call: &Call<'vm>, stack: Data<'vm>) -> Result<Next, Failure> {
        let draft: Str = call.expect(stack.member(stack.member_count() - 1), "draft")?;
        let rest = &self.string[draft.bytes().len()..];
        draft.extend(&rest[..rest.len().min(PIECE)]);
        self.limit = self.limit.saturating_sub(PIECE / 16);
        if rest.len() > PIECE {
            return Ok(Next::Copy);
        }
        self.string = Vec::new();
        Ok(Next::Separator)
    }

    /// Stores a piece of the entries. After the last, the record takes their place on the stack.
    fn store<'vm>(
        &mut self,
        call: &mut Call<'vm>,
        stack: Data<'vm>,
        container: Container,
        first: usize,
    ) -> Result<Next, Failure> {
        let (start, top) = (container.start, stack.member_count() - 1);
        let record: Record = call.expect(stack.member(top), "record")?;
        let entries = (top - start) / if container.is_object { 2 } else { 1 };
        let end = entries.min(first + PIECE / ENTRY_EFFORT);
        for entry in first..end {
            if container.is_object {
                let place = start + entry * 2;
                call.define(record, stack.member(place), stack.member(place + 1))?;
            } else {
                call.define_item(record, entry, stack.member(start + entry))?;
            }
        }
        self.limit = self.limit.saturating_sub((end - first) * ENTRY_EFFORT);
        if end < entries {
            return Ok(Next::Store(container, end));
        }
        stack.set_member(start, record);
        stack.truncate_members(start + 1);
        Ok(Next::Separator)
    }
}

/// An empty record with room for the container's entries, on the index that they call for.
fn new_record<'vm>(
    call: &mut Call<'vm>,
    stack: Data<'vm>,
    container: Container,
) -> Result<Record<'vm>, Failure> {
    let places = container.start..stack.member_count();
    if !container.is_object {
        let empty = empty_arrays(call)?;
        return if places.is_empty() {
            call.record_on(empty, &[])
        } else {
            call.array_for(places.len())
        };
    }
    // JSON lets a key come twice. Among the keys that an index pins, it must come once.
    let mut keys = places.step_by(2).map(|place| stack.member(place));
    let mut pinned = SmallVec::<[Value; 16]>::new();
    for key in keys.by_ref().take(SMALL_INDEX as usize) {
        if !pinned.contains(&key) {
            pinned.push(key);
        }
    }
    let slots = pinned.len() + keys.len();
    let rest = keys.take(if pinned.len() < SMALL_INDEX as usize { 0 } else { usize::MAX });
    let index = call.index_for(pinned.iter().copied().chain(rest))?;
    call.record_with_room(index, slots)
}
