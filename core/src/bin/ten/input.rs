//! Lines of standard input, which end at LF, CR or CR LF.

use std::io::{self, BufRead, ErrorKind};

pub enum Line {
    /// Without its ending.
    Text(Vec<u8>),
    End,
    /// The user pressed Ctrl-C.
    Interrupted,
}

pub struct LineReader {
    longest: usize,
    /// The last line ended at a CR, so an LF that comes first is the rest of that ending.
    follows_return: bool,
    has_ended: bool,
}

impl LineReader {
    pub fn new(longest: usize) -> LineReader {
        LineReader { longest, follows_return: false, has_ended: false }
    }

    /// The next line. One that passes the longest is cut there, for the machine to refuse.
    pub fn read(&mut self) -> io::Result<Line> {
        let mut input = io::stdin().lock();
        let mut line = Vec::new();
        while !self.has_ended && line.len() <= self.longest {
            let buffer = match input.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                buffer => buffer?,
            };
            if std::mem::take(&mut self.follows_return) && buffer.starts_with(b"\n") {
                input.consume(1);
                continue;
            }
            self.has_ended = buffer.is_empty();
            let ending = buffer.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let length = ending.unwrap_or(buffer.len());
            line.try_reserve(length)?;
            line.extend_from_slice(&buffer[..length]);
            self.follows_return = buffer.get(length) == Some(&b'\r');
            input.consume(length + usize::from(ending.is_some()));
            if ending.is_some() {
                return Ok(Line::Text(line));
            }
        }
        Ok(if line.is_empty() { Line::End } else { Line::Text(line) })
    }
}
