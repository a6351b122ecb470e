//! Standard output and standard error, for any bytes.
//!
//! A Str may hold bytes that are not UTF-8. Files and pipes get them as they are. So does a Unix
//! terminal, which draws a replacement character for them. The console of Windows refuses them, so
//! for it we do the replacing.

use std::io::{self, IsTerminal, Write};

pub struct Outlet<Stream> {
    stream: Stream,
    takes_only_text: bool,
    /// The start of a character whose other bytes may come with the next write.
    unfinished: Vec<u8>,
}

impl<Stream: IsTerminal> Outlet<Stream> {
    pub fn new(stream: Stream) -> Outlet<Stream> {
        let takes_only_text = cfg!(windows) && stream.is_terminal();
        Outlet { stream, takes_only_text, unfinished: Vec::new() }
    }
}

impl<Stream: Write> Write for Outlet<Stream> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.takes_only_text {
            return self.stream.write(bytes);
        }
        let all = [&self.unfinished, bytes].concat();
        let (ready, unfinished) = all.split_at(all.len() - unfinished_end(&all).len());
        self.stream.write_all(String::from_utf8_lossy(ready).as_bytes())?;
        self.unfinished = unfinished.into();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

/// The last bytes, if more could make a character of them.
fn unfinished_end(bytes: &[u8]) -> &[u8] {
    let end = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
    if str::from_utf8(end).is_err_and(|error| error.error_len().is_none()) { end } else { &[] }
}

#[test]
fn a_console_gets_the_same_text_however_the_bytes_are_cut() {
    let bytes = ["é😀".as_bytes(), b"\xff\xf0\x9f caf\xe9\x80\xc3", "世.".as_bytes()].concat();
    for size in 1..=bytes.len() {
        let mut outlet = Outlet { stream: vec![], takes_only_text: true, unfinished: vec![] };
        bytes.chunks(size).for_each(|piece| outlet.write_all(piece).unwrap());
        assert_eq!(outlet.stream, String::from_utf8_lossy(&bytes).as_bytes(), "{size}");
    }
}
