//! Lines of standard input.

use std::io::{self, BufRead, ErrorKind};

use ten::{Input, InputBuffer};

pub enum Line {
    /// Without its ending.
    Text(Vec<u8>),
    End,
    /// The user pressed Ctrl-C.
    Interrupted,
}

pub struct LineReader {
    buffer: InputBuffer,
    longest: usize,
}

impl LineReader {
    /// A line is gathered outside the heap and copied twice on its way in, so it may take only a
    /// part of the memory that the program is allowed.
    pub fn new(max_heap: usize) -> LineReader {
        LineReader { buffer: InputBuffer::default(), longest: max_heap / 4 }
    }

    pub fn read(&mut self) -> io::Result<Line> {
        loop {
            match self.buffer.read_line() {
                Input::Line(text) => return Ok(Line::Text(text)),
                Input::End => return Ok(Line::End),
                Input::Pending if self.buffer.len() > self.longest => {
                    return Err(io::Error::other(
                        "A line is longer than a quarter of the heap limit",
                    ));
                }
                Input::Pending => self.fill()?,
            }
        }
    }

    fn fill(&mut self) -> io::Result<()> {
        let mut input = io::stdin().lock();
        match input.fill_buf() {
            Ok([]) => self.buffer.end(),
            Ok(bytes) => {
                self.buffer.push(bytes);
                let length = bytes.len();
                input.consume(length);
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }
}
