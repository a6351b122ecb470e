//! From byte offsets to the lines and columns that people and editors count in.

use super::Span;

/// The lines of a source text. Only LF ends a line.
///
/// Offsets past the end of the text count as its end. A byte that is not UTF-8 counts as the
/// replacement character that `String::from_utf8_lossy` would show.
pub struct Lines<'source> {
    source: &'source [u8],
    starts: Vec<u32>,
}

impl<'source> Lines<'source> {
    /// Finds the lines of `source`.
    pub fn new(source: &'source [u8]) -> Lines<'source> {
        let breaks = source.iter().zip(1..).filter(|&(&byte, _)| byte == b'\n');
        let starts = std::iter::once(0).chain(breaks.map(|(_, next)| next)).collect();
        Lines { source, starts }
    }

    /// The line that holds `offset`, from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32
    }

    /// The line that holds `offset`, without its line ending.
    pub fn line_span(&self, offset: u32) -> Span {
        let line = self.line(offset) as usize;
        let start = self.starts[line - 1];
        let end = self.starts.get(line).map_or(self.source.len() as u32, |next| next - 1);
        let has_return = self.source[start as usize..end as usize].ends_with(b"\r");
        Span { start, end: end - u32::from(has_return) }
    }

    /// The column of `offset` in characters, from 1.
    pub fn column(&self, offset: u32) -> u32 {
        let before = self.text(self.line_span(offset).start, offset);
        before.trim_start_matches('\u{feff}').chars().count() as u32 + 1
    }

    /// The number of UTF-16 code units before `offset`, which is how JavaScript counts.
    pub fn to_utf16(&self, offset: u32) -> u32 {
        self.text(0, offset).encode_utf16().count() as u32
    }

    /// The byte offset of the character that follows `units` UTF-16 code units.
    pub fn offset_of_utf16(&self, units: u32) -> u32 {
        let characters = self.source.utf8_chunks().flat_map(|chunk| {
            let valid = chunk.valid().chars().map(|c| (c.len_utf8(), c.len_utf16()));
            valid.chain((!chunk.invalid().is_empty()).then_some((chunk.invalid().len(), 1)))
        });
        let (mut offset, mut seen) = (0, 0);
        for (bytes, width) in characters {
            seen += width;
            if seen > units as usize {
                break;
            }
            offset += bytes;
        }
        offset as u32
    }

    fn text(&self, start: u32, end: u32) -> std::borrow::Cow<'source, str> {
        let end = self.source.len().min(end as usize);
        String::from_utf8_lossy(&self.source[start as usize..end])
    }
}
