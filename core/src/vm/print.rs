//! Values as text. What is still to print is a vector of tasks, so depth costs no host stack and
//! a huge text can be made a piece at a time.

use std::collections::HashSet;
use std::io::Write;

use crate::heap::{Any, AnyRecord, OutOfMemory, Str, Symbol, Value};

/// The two ways to write a value. They differ only for Strs and Syms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// As `show` and `cat` write it.
    Plain,
    /// As it is written inside a record, and by a REPL.
    Quoted,
}

/// On the list of tasks, each of these follows its value, as an Int.
#[derive(Clone, Copy)]
enum Task {
    Plain,
    Quoted,
    /// The value is a key, and what comes next is its field's value.
    Key,
    Colon,
    Comma,
    /// The value is the record that ends here.
    Close,
}

const TASKS: [Task; 6] =
    [Task::Plain, Task::Quoted, Task::Key, Task::Colon, Task::Comma, Task::Close];

/// The records that are being printed. The tasks hold them too, and so keep them alive.
#[derive(Default)]
pub struct Progress(HashSet<u64>);

/// The name of a value's type, without any tag.
pub fn base_type(value: Value) -> &'static str {
    match value.as_object().map(|object| object.any()) {
        _ if value.as_record().is_some() => "Rec",
        Some(Any::Symbol(_)) => "Sym",
        Some(Any::Str(_)) => "Str",
        Some(Any::Closure(_) | Any::Native(_)) => "Cls",
        Some(Any::Fiber(_)) => "Fib",
        Some(Any::Index(_)) => "Idx",
        Some(_) => "Dat",
        None if value.as_int().is_some() => "Int",
        None if value.as_dec().is_some() => "Dec",
        None if value.as_log().is_some() => "Log",
        None if value.as_pointer().is_some() => "Ptr",
        None if value == Value::NIL => "Nil",
        None if value == Value::TUPLE => "Tup",
        None => "Udf",
    }
}

/// Could `text` be written after a dot, were there no keywords?
pub fn is_name(text: &[u8]) -> bool {
    text.first().is_some_and(|first| !first.is_ascii_digit())
        && text.iter().all(|&byte| byte == b'_' || byte.is_ascii_alphanumeric())
}

/// The tasks that print `value`.
pub fn first_tasks(value: Value, form: Form) -> [Value; 2] {
    [value, Value::int(if form == Form::Plain { Task::Plain } else { Task::Quoted } as i32)]
}

/// Writes about the first `limit` bytes of a value, and `...` if there is more.
pub fn write_start(value: Value, form: Form, limit: usize, text: &mut Vec<u8>) {
    let end = text.len().saturating_add(limit);
    let is_done = Progress::default().advance(&mut first_tasks(value, form).into(), end, text);
    if is_done != Ok(true) || text.len() > end {
        text.truncate(end);
        text.extend_from_slice(b"...");
    }
}

/// As much of a value as a message should quote.
#[cold]
pub fn excerpt(value: Value, form: Form) -> Vec<u8> {
    let mut text = Vec::new();
    write_start(value, form, 60, &mut text);
    text
}

/// Writes anything but a record.
#[inline]
pub fn write_simple(value: Value, form: Form, text: &mut Vec<u8>) -> Result<(), OutOfMemory> {
    if let Some(string) = value.get::<Str>() {
        return write_text(string.bytes(), b'"', form, text);
    }
    if let Some(symbol) = value.get::<Symbol>() {
        return write_text(symbol.bytes(), b'\'', form, text);
    }
    // Enough for an Int; a long Dec makes the vector grow by a few hundred bytes.
    text.try_reserve(16)?;
    // Writing to a vector cannot fail.
    let _ = if let Some(number) = value.as_int() {
        write!(text, "{number}")
    } else if let Some(number) = value.as_dec() {
        // Rust also writes the fewest digits that read back, and never an exponent.
        write!(text, "{number}{}", if number.fract() == 0.0 { ".0" } else { "" })
    } else if let Some(truth) = value.as_log() {
        write!(text, "{truth}")
    } else if value == Value::NIL || value.is_udf() {
        text.write_all(if value.is_udf() { b"udf" } else { b"nil" })
    } else {
        write!(text, "<{}>", base_type(value))
    };
    Ok(())
}

#[inline]
fn write_text(bytes: &[u8], quote: u8, form: Form, text: &mut Vec<u8>) -> Result<(), OutOfMemory> {
    text.try_reserve(bytes.len() + 4)?;
    if form == Form::Plain {
        text.extend_from_slice(bytes);
        return Ok(());
    }
    let bar: &[u8] = if bytes.contains(&quote) || bytes.contains(&b'\n') { b"|" } else { b"" };
    for piece in [&[quote], bar, bytes, bar, &[quote]] {
        text.extend_from_slice(piece);
    }
    Ok(())
}

impl Progress {
    /// Does tasks until none is left, which it tells, or until `text` is `end` bytes long.
    pub fn advance(
        &mut self,
        tasks: &mut Vec<Value>,
        end: usize,
        text: &mut Vec<u8>,
    ) -> Result<bool, OutOfMemory> {
        while text.len() < end
            && let (Some(task), Some(value)) = (tasks.pop(), tasks.pop())
        {
            text.try_reserve(8)?;
            match (TASKS.get(task.lower() as usize).unwrap_or(&Task::Plain), value.as_record()) {
                (Task::Plain | Task::Quoted, Some(record)) => self.open(record, tasks, text)?,
                (Task::Plain, None) => write_simple(value, Form::Plain, text)?,
                (Task::Quoted, None) => write_simple(value, Form::Quoted, text)?,
                (Task::Key, _) => {
                    let is_name =
                        value.get::<Symbol>().is_some_and(|symbol| is_name(symbol.bytes()));
                    text.push(if is_name { b'.' } else { b'@' });
                    tasks.try_reserve(4)?;
                    schedule(tasks, Value::NIL, Task::Colon);
                    schedule(tasks, value, if is_name { Task::Plain } else { Task::Quoted });
                }
                (Task::Colon, _) => text.extend_from_slice(b": "),
                (Task::Comma, _) => text.extend_from_slice(b", "),
                (Task::Close, _) => {
                    self.0.remove(&value.bits());
                    text.extend_from_slice(b" }");
                }
            }
        }
        Ok(tasks.is_empty())
    }

    fn open(
        &mut self,
        record: AnyRecord,
        tasks: &mut Vec<Value>,
        text: &mut Vec<u8>,
    ) -> Result<(), OutOfMemory> {
        if self.0.contains(&Value::from(record).bits()) {
            text.extend_from_slice(b"{...}");
            return Ok(());
        }
        let fields = record.fields()?;
        if fields.is_empty() {
            text.extend_from_slice(b"{}");
            return Ok(());
        }
        self.0.try_reserve(1)?;
        self.0.insert(Value::from(record).bits());
        text.extend_from_slice(b"{ ");

        // In key order, the run comes after the negative Ints; in print, it comes first.
        let start =
            fields.partition_point(|(key, _)| key.as_int().is_some_and(|number| number < 0));
        let length = fields[start..]
            .iter()
            .zip(0..)
            .take_while(|&(&(key, _), number)| key == Value::int(number))
            .count();
        tasks.try_reserve(fields.len().saturating_mul(6) - length * 2 + 2)?;
        schedule(tasks, record.into(), Task::Close);
        for &(key, value) in fields[..start].iter().chain(&fields[start + length..]).rev() {
            schedule(tasks, value, Task::Quoted);
            schedule(tasks, key, Task::Key);
            schedule(tasks, Value::NIL, Task::Comma);
        }
        for &(_, value) in fields[start..start + length].iter().rev() {
            schedule(tasks, value, Task::Quoted);
            schedule(tasks, Value::NIL, Task::Comma);
        }
        // No comma comes before the first entry.
        tasks.truncate(tasks.len() - 2);
        Ok(())
    }
}

fn schedule(tasks: &mut Vec<Value>, value: Value, task: Task) {
    tasks.extend([value, Value::int(task as i32)]);
}
