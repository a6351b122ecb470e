//! Values as text. What is still to print is a vector of tasks, so depth costs no host stack and
//! a huge text can be made a piece at a time.

use std::io::Write;

use rustc_hash::FxHashSet;

use crate::heap::{Any, AnyRecord, OutOfMemory, Sorter, Str, Symbol, Value};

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
    /// The value is a key, and the task below it is for its field's value.
    Key,
    Colon,
    /// The value is a Str or a Sym, which may be too long to write at once.
    RestOfText,
    /// The value is the record that ends here.
    Close,
    /// The value is an instance, and what its type's writer gave for it ends here.
    Written,
    /// The value is a record, whose run goes on at this key.
    Run(i32),
}

impl Task {
    /// A run's key stands for itself, and the other tasks count down from -1.
    fn code(self) -> Value {
        Value::int(match self {
            Task::Plain => -1,
            Task::Quoted => -2,
            Task::Key => -3,
            Task::Colon => -4,
            Task::RestOfText => -5,
            Task::Close => -6,
            Task::Written => -7,
            Task::Run(key) => key,
        })
    }

    fn from_code(code: Value) -> Task {
        match code.lower() {
            -1 => Task::Plain,
            -2 => Task::Quoted,
            -3 => Task::Key,
            -4 => Task::Colon,
            -5 => Task::RestOfText,
            -6 => Task::Close,
            -7 => Task::Written,
            key => Task::Run(key),
        }
    }
}

/// What a printer has to remember besides its tasks.
#[derive(Default)]
pub struct Progress {
    /// The records that are being printed. The tasks hold them too, and so keep them alive.
    open: FxHashSet<Value>,
    sorter: Sorter,
    /// Is the next entry a record's first, which has no comma before it?
    is_first: bool,
    /// How much of a Str or a Sym is written, and the quote that is to end it.
    written: usize,
    closing: &'static [u8],
    /// The slots that the last `advance` looked at. A record with a short text may have many.
    pub slots_seen: usize,
    /// Does it stop for a type's writer? Only a native function can call one.
    pub uses_writers: bool,
    /// It has stopped for one. The last task is to write that writer, which is to be replaced by
    /// what it gives for the instance in the task before.
    pub wants_writer: bool,
}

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
    [value, if form == Form::Plain { Task::Plain } else { Task::Quoted }.code()]
}

/// Writes about the first `limit` bytes of a value, and `...` if there is more.
pub fn write_start(value: Value, form: Form, limit: usize, text: &mut Vec<u8>) {
    let end = text.len().saturating_add(limit);
    let (mut progress, mut tasks) = (Progress::default(), first_tasks(value, form).into());
    let mut is_done = Ok(false);
    while is_done == Ok(false) && text.len() <= end {
        is_done = progress.advance(&mut tasks, end.saturating_add(1), text);
    }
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
    match quoted_text(value, form) {
        Some([_, bytes, _]) if form == Form::Plain => append(text, bytes),
        Some(pieces) => pieces.into_iter().try_for_each(|piece| append(text, piece)),
        None => write_scalar(value, text),
    }
}

#[inline]
fn append(text: &mut Vec<u8>, bytes: &[u8]) -> Result<(), OutOfMemory> {
    text.try_reserve(bytes.len())?;
    text.extend_from_slice(bytes);
    Ok(())
}

/// The opening quote, the bytes and the closing quote of a Str or a Sym.
#[inline]
fn quoted_text(value: Value, form: Form) -> Option<[&'static [u8]; 3]> {
    let (bytes, [short, opening, closing]): (_, [&[u8]; 3]) = match value.get::<Str>() {
        Some(string) => (string.bytes(), [b"\"", b"\"|", b"|\""]),
        None => (value.get::<Symbol>()?.bytes(), [b"'", b"'|", b"|'"]),
    };
    Some(match form {
        Form::Plain => [b"", bytes, b""],
        Form::Quoted if memchr::memchr2(short[0], b'\n', bytes).is_none() => [short, bytes, short],
        Form::Quoted => [opening, bytes, closing],
    })
}

/// Writes what is neither a record nor a text.
fn write_scalar(value: Value, text: &mut Vec<u8>) -> Result<(), OutOfMemory> {
    const LONGEST_DEC: usize = 330;
    if let Some(number) = value.as_int() {
        return write_int(number, text);
    }
    text.try_reserve(LONGEST_DEC)?;
    // Writing to a vector cannot fail.
    let _ = if let Some(number) = value.as_dec() {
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

/// Programs build keys out of Ints so often that `write!` would be felt.
fn write_int(number: i32, text: &mut Vec<u8>) -> Result<(), OutOfMemory> {
    let mut digits = [b'-'; "-2147483648".len()];
    let (mut start, mut rest) = (digits.len(), number.unsigned_abs());
    while rest > 0 || start == digits.len() {
        start -= 1;
        digits[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
    }
    append(text, &digits[start - usize::from(number < 0)..])
}

impl Progress {
    /// The memory that this takes, near enough.
    pub fn bytes(&self) -> usize {
        self.open.capacity() * (size_of::<Value>() + 1)
    }

    /// Does tasks until none is left, which it tells, or until `text` is `end` bytes long. Each
    /// slot that it looks at counts as a byte.
    pub fn advance(
        &mut self,
        tasks: &mut Vec<Value>,
        end: usize,
        text: &mut Vec<u8>,
    ) -> Result<bool, OutOfMemory> {
        self.slots_seen = 0;
        while text.len() + self.slots_seen < end
            && !self.wants_writer
            && let (Some(code), Some(value)) = (tasks.pop(), tasks.pop())
        {
            match Task::from_code(code) {
                Task::Plain => self.write(value, Form::Plain, tasks, text)?,
                Task::Quoted => self.write(value, Form::Quoted, tasks, text)?,
                Task::Key => {
                    let is_name = value.get::<Symbol>().is_some_and(|key| is_name(key.bytes()));
                    self.begin_entry(text)?;
                    append(text, if is_name { b"." } else { b"@" })?;
                    schedule(tasks, Value::NIL, Task::Colon)?;
                    let form = if is_name { Form::Plain } else { Form::Quoted };
                    self.write(value, form, tasks, text)?;
                }
                Task::Colon => append(text, b": ")?,
                Task::RestOfText => {
                    let [_, bytes, _] = quoted_text(value, Form::Plain).unwrap_or_default();
                    let rest = bytes.get(self.written..).unwrap_or_default();
                    let piece = &rest[..rest.len().min(end - text.len())];
                    append(text, piece)?;
                    self.written += piece.len();
                    if piece.len() < rest.len() {
                        schedule(tasks, value, Task::RestOfText)?;
                    } else {
                        append(text, self.closing)?;
                    }
                }
                Task::Close => {
                    self.open.remove(&value);
                    append(text, b" }")?;
                }
                Task::Written => {
                    self.open.remove(&value);
                }
                Task::Run(key) => {
                    let entry = value.as_record().map_or(Value::UDF, |record| record.get(code));
                    if !entry.is_udf() {
                        self.begin_entry(text)?;
                        schedule(tasks, value, Task::Run(key.wrapping_add(1)))?;
                        self.write(entry, Form::Quoted, tasks, text)?;
                    }
                }
            }
        }
        Ok(tasks.is_empty())
    }

    fn begin_entry(&mut self, text: &mut Vec<u8>) -> Result<(), OutOfMemory> {
        if std::mem::take(&mut self.is_first) { Ok(()) } else { append(text, b", ") }
    }

    /// Writes a value, or its start, and schedules the rest.
    fn write(
        &mut self,
        value: Value,
        form: Form,
        tasks: &mut Vec<Value>,
        text: &mut Vec<u8>,
    ) -> Result<(), OutOfMemory> {
        if let Some(record) = value.as_record() {
            return self.open(record, tasks, text);
        }
        let Some([opening, _, closing]) = quoted_text(value, form) else {
            return write_scalar(value, text);
        };
        (self.written, self.closing) = (0, closing);
        append(text, opening)?;
        schedule(tasks, value, Task::RestOfText)
    }

    /// The writer of the record's type, or of its nearest ancestor that has one.
    fn writer_of(&mut self, record: AnyRecord) -> Option<Value> {
        let AnyRecord::Instance(instance) = record else { return None };
        let lineage = instance.descriptor().lineage().take_while(|_| self.uses_writers);
        let mut writers =
            lineage.inspect(|_| self.slots_seen += 1).map(|it| it.table().writer.get());
        writers.find(|writer| !writer.is_false())
    }

    fn open(
        &mut self,
        record: AnyRecord,
        tasks: &mut Vec<Value>,
        text: &mut Vec<u8>,
    ) -> Result<(), OutOfMemory> {
        if !self.sorter.advance(&record.index(), record.capacity())? {
            self.slots_seen += Sorter::PIECE;
            return schedule(tasks, record.into(), Task::Plain);
        }
        self.open.try_reserve(1)?;
        if !self.open.insert(record.into()) {
            return append(text, b"{...}");
        }
        if let Some(writer) = self.writer_of(record) {
            self.wants_writer = true;
            schedule(tasks, record.into(), Task::Written)?;
            return schedule(tasks, writer, Task::Plain);
        }
        schedule(tasks, record.into(), Task::Close)?;

        // The run is read as it is written, so that an array takes no time or room here.
        let mut keys = Vec::new();
        keys.try_reserve(record.index().map().count())?;
        let (before, stretch) = record.list_keys(|key| keys.push(key))?;
        let is_run = (stretch.first, stretch.step) == (0, 1);
        let (start, mut run_length) = (tasks.len(), if is_run { stretch.length as i32 } else { 0 });
        self.slots_seen += record.capacity() as usize - run_length as usize;
        let unlisted = (run_length as u32..stretch.length).map(|at| Value::int(stretch.key(at)));
        for key in
            keys[..before].iter().copied().chain(unlisted).chain(keys[before..].iter().copied())
        {
            if key == Value::int(run_length) {
                run_length += 1;
            } else {
                tasks.try_reserve(4)?;
                tasks.extend([Task::Key.code(), key, Task::Quoted.code(), record.get(key)]);
            }
        }
        // Tasks are done from the last, so these were laid out back to front.
        tasks[start..].reverse();
        if run_length > 0 {
            schedule(tasks, record.into(), Task::Run(0))?;
        } else if tasks.len() == start {
            tasks.truncate(start - 2);
            self.open.remove(&record.into());
            return append(text, b"{}");
        }
        self.is_first = true;
        append(text, b"{ ")
    }
}

#[inline]
fn schedule(tasks: &mut Vec<Value>, value: Value, task: Task) -> Result<(), OutOfMemory> {
    tasks.try_reserve(2)?;
    tasks.extend([value, task.code()]);
    Ok(())
}
