//! A text that arrives a line at a time, such as a REPL's entry. Parsing all of it after each line
//! would take quadratic time, so this says when a parse is worth trying.

use super::Goal;
use super::lexer::tokenize;
use super::token::{Fault, Quoting, TokenKind};

/// A text this short is parsed after every line, so that a mistake is reported at once.
const SHORT: usize = 4 << 10;

/// What is known of the lines so far.
#[derive(Default)]
pub struct GrowingText {
    /// The length at the last call.
    seen: usize,
    /// Where the next token starts. Before `seen`, that is a long quote or comment still open.
    position: usize,
    open_lists: usize,
    ends_with_value: bool,
    /// The length when a parse was last worth trying.
    parsed: usize,
}

impl GrowingText {
    /// Might `text`, which is the last one and some more whole lines, now be a whole expression?
    /// It also says yes each time that the text has doubled, so a mistake is found in the end.
    pub fn is_worth_parsing(&mut self, text: &[u8]) -> bool {
        let closes = |quote| text[self.seen..].windows(2).any(|pair| pair == [b'|', quote]);
        if self.position == self.seen || closes(text[self.position]) {
            self.read_tokens(text);
        }
        self.seen = text.len();
        let is_whole = self.position == text.len() && self.open_lists == 0 && self.ends_with_value;
        let is_worth_it = is_whole || text.len() <= SHORT || text.len() / 2 >= self.parsed;
        if is_worth_it {
            self.parsed = text.len();
        }
        is_worth_it
    }

    fn read_tokens(&mut self, text: &[u8]) {
        use TokenKind::*;
        for token in tokenize(&text[self.position..], Goal::Expression) {
            match token.kind {
                Str(Quoting::Unclosed)
                | Sym(Quoting::Unclosed)
                | Invalid(Fault::UnclosedComment) => {
                    self.position += token.span.start as usize;
                    return;
                }
                Separator | End => continue,
                Open(_) => self.open_lists += 1,
                Close(_) => self.open_lists = self.open_lists.saturating_sub(1),
                _ => {}
            }
            self.ends_with_value = token.kind.ends_value();
        }
        self.position = text.len();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_entry_is_parsed_a_few_times_and_at_its_end() {
        for (first, middle, last) in [
            ("{\n", "  .key: f( 1 )\n", "}\n"),
            ("\"|\n", "a ) | bar\n", "|\"\n"),
            ("1 + `|\n", "a |\" comment\n", "|` 2\n"),
            ("1 +\n", "( 2 ) *\n", "3\n"),
            ("if a: 1 else\n", "if b: 2 else\n", "3\n"),
        ] {
            let (mut growing, mut text, mut parsed_bytes) = (GrowingText::default(), Vec::new(), 0);
            for line in [first].into_iter().chain(std::iter::repeat_n(middle, 100_000)) {
                text.extend(line.bytes());
                parsed_bytes += if growing.is_worth_parsing(&text) { text.len() } else { 0 };
            }
            assert!(parsed_bytes < 2 * text.len() + SHORT * SHORT / 10, "{first}");
            text.extend(last.bytes());
            assert!(growing.is_worth_parsing(&text), "{first}");
        }
    }
}
