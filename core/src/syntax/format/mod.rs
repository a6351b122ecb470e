//! The formatter. It changes only the blanks: at the start and end of each line, and between the
//! pieces of a line. Every token, comma, comment and line break stays, so line numbers do too.

mod indentation;
mod spacing;

use indentation::Indentation;

use super::lexer::tokenize;
use super::token::{Quoting, Token, TokenKind};
use super::{Diagnostic, Goal, MAX_NESTING, parse};

const SPACES_PER_LEVEL: usize = 2;
/// No more of a line than this is measured, so that one huge line takes linear time.
const LONGEST_LINE: usize = 2000;

/// `source` in the manual's style, or else its syntax errors.
pub fn format(source: &[u8]) -> Result<Vec<u8>, Vec<Diagnostic>> {
    let errors = parse(source, Goal::Script, MAX_NESTING).errors;
    if !errors.is_empty() {
        return Err(errors);
    }
    let mut tokens = tokenize(source, Goal::Script);
    // A separator stands for a whole run of commas and line feeds, which are wanted one by one.
    tokens.retain(|token| token.kind != TokenKind::Separator);

    let mut writer = Writer::new(source);
    let mut position = writer.preamble();
    for token in &tokens {
        while position < token.span.start as usize {
            position = writer.write_between(position, token);
        }
        writer.write_token(token);
        position = token.span.end as usize;
    }
    Ok(writer.text)
}

/// What was last written on the present line.
#[derive(Clone, Copy, PartialEq)]
enum Last {
    Nothing,
    Token,
    CommaOrComment,
    /// A quote or comment with no closing mark. If the line goes on, a lone CR ended it.
    OpenQuote,
}

struct Writer<'source> {
    source: &'source [u8],
    text: Vec<u8>,
    /// Where the present line starts, in `source` and in `text`.
    line_starts: (usize, usize),
    last: Last,
    spacing: spacing::Spacing,
    indentation: Indentation,
}

impl<'source> Writer<'source> {
    fn new(source: &'source [u8]) -> Self {
        Writer {
            source,
            text: Vec::with_capacity(source.len()),
            line_starts: (0, 0),
            last: Last::Nothing,
            spacing: Default::default(),
            indentation: Default::default(),
        }
    }

    /// Copies a byte order mark and a `#!` line, and gives their length.
    fn preamble(&mut self) -> usize {
        let rest = self.source.strip_prefix("\u{feff}".as_bytes()).unwrap_or(self.source);
        let mut end = self.source.len() - rest.len();
        if rest.starts_with(b"#!") {
            end += rest.iter().position(|&byte| byte == b'\n').map_or(rest.len(), |at| at + 1);
        }
        self.text.extend(&self.source[..end]);
        self.line_starts = (end, end);
        end
    }

    /// Writes the blank, comma, line feed or comment at `position`, and gives the position after it.
    fn write_between(&mut self, position: usize, next: &Token) -> usize {
        match self.source[position] {
            b'\n' => {
                let is_crlf = self.source[..position].ends_with(b"\r");
                self.text.extend(if is_crlf { &b"\r\n"[..] } else { b"\n" });
                self.line_starts = (position + 1, self.text.len());
                self.last = Last::Nothing;
            }
            b',' => {
                self.start_piece(0, |indentation| indentation.of_line(None));
                self.text.push(b',');
                self.last = Last::CommaOrComment;
            }
            b'`' => return self.write_comment(position, next),
            _ => return position + 1,
        }
        self.spacing.separate();
        position + 1
    }

    fn write_comment(&mut self, start: usize, next: &Token) -> usize {
        let rest = &self.source[start + 1..];
        let length = match rest {
            [b'|', inside @ ..] => inside.windows(2).position(|it| it == b"|`").map(|at| at + 3),
            _ => rest
                .iter()
                .position(|byte| b"`\r\n".contains(byte))
                .map(|at| at + (rest[at] == b'`') as usize),
        };
        let end = start + 1 + length.unwrap_or(rest.len());
        let comment = &self.source[start..end];

        // A comment before `for`, `else` or `in` may be about either side, so it stays on its side.
        let margins = margin(self.source, start).zip(margin(self.source, next.span.start as usize));
        let next = margins.is_none_or(|(own, nexts)| own <= nexts).then_some(next.kind);
        self.start_piece(self.spaces_before_comment(start), |indentation| {
            indentation.of_line(next)
        });
        self.text.extend(comment.trim_ascii_end());
        let is_closed = comment.len() > 1 && comment.ends_with(b"`");
        self.last = if is_closed { Last::CommaOrComment } else { Last::OpenQuote };
        end
    }

    /// One space, unless there were several: then the comment keeps its column if it can, since it
    /// is probably lined up with its neighbours.
    fn spaces_before_comment(&self, start: usize) -> usize {
        if !self.source[..start].ends_with(b"  ") {
            return 1;
        }
        let (in_source, in_text) = self.line_starts;
        width(&self.source[in_source..start]).saturating_sub(width(&self.text[in_text..])).max(2)
    }

    fn write_token(&mut self, token: &Token) {
        if token.kind == TokenKind::End {
            if self.last != Last::Nothing {
                self.text.push(b'\n');
            }
            return;
        }
        let has_space =
            self.spacing.is_wanted_before(token.kind) || self.last == Last::CommaOrComment;
        self.start_piece(has_space.into(), |indentation| indentation.of_line(Some(token.kind)));
        self.indentation.pass(token.kind);
        self.text.extend(&self.source[token.span.range()]);
        self.last = match token.kind {
            TokenKind::Str(Quoting::ToLineEnd) | TokenKind::Sym(Quoting::ToLineEnd) => {
                Last::OpenQuote
            }
            _ => Last::Token,
        };
    }

    /// Writes what goes before a piece: `spaces`, or at the start of a line its indentation.
    fn start_piece(&mut self, spaces: usize, level: impl FnOnce(&mut Indentation) -> usize) {
        let spaces = match self.last {
            Last::Nothing => level(&mut self.indentation) * SPACES_PER_LEVEL,
            Last::OpenQuote => {
                self.text.push(b'\r');
                spaces
            }
            _ => spaces,
        };
        self.text.resize(self.text.len() + spaces, b' ');
    }
}

/// The number of blanks before `position`, if its line has nothing else before it.
fn margin(source: &[u8], position: usize) -> Option<usize> {
    let mut before = source[..position].iter().rev().take(LONGEST_LINE).enumerate();
    before.find(|(_, byte)| !b" \t".contains(byte)).filter(|it| *it.1 == b'\n').map(|it| it.0)
}

/// In characters.
fn width(line: &[u8]) -> usize {
    line.iter().rev().take(LONGEST_LINE).filter(|&&byte| byte & 0xC0 != 0x80).count()
}
