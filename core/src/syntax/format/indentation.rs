//! How far each line is indented.
//!
//! ```text
//!   def f: [ n ]             A line that goes on from the one before is one level further in.
//!     each( items, [ x ] do  So is an item, from the line that opened its list,
//!       show( x )            however many lists that line opened.
//!     for nil )              A list's end is level with the line that opened it.
//! ```

use crate::syntax::token::{List, TokenKind};

#[derive(Default)]
pub struct Indentation {
    /// The level of the present line.
    line: usize,
    /// The lists that are open, outermost first.
    lists: Vec<OpenList>,
    /// The level for a new line, if the last token leaves an expression unfinished.
    unfinished: Option<usize>,
    /// The level that the later lines of the present run of operators share.
    operands: Option<usize>,
}

struct OpenList {
    /// The level of the line that opened it.
    line: usize,
    /// That of the run of operators which the list is inside.
    operands: Option<usize>,
}

impl Indentation {
    /// Starts a line, and gives its level. `first` is its first token, if that is known.
    pub fn of_line(&mut self, first: Option<TokenKind>) -> usize {
        let opening_line = self.lists.last().map(|list| list.line);
        self.line = match (self.unfinished, opening_line, first) {
            (Some(level), _, _) => level,
            (None, Some(level), Some(TokenKind::Close(_))) => level,
            (None, Some(level), _) => level + 1,
            (None, None, _) => 0,
        };
        if self.unfinished.is_none() {
            self.operands = None;
        }
        self.line
    }

    /// Moves past a token of the present line.
    pub fn pass(&mut self, token: TokenKind) {
        use TokenKind::*;
        match token {
            Open(_) => {
                self.lists.push(OpenList { line: self.line, operands: self.operands.take() })
            }
            Close(_) => self.operands = self.lists.pop().and_then(|list| list.operands),
            _ => {}
        }
        self.unfinished = match token {
            Operator(_) | Dot | At => Some(*self.operands.get_or_insert(self.line + 1)),
            Colon | Arrow | Def | Set | Sig | Tilde | Bang => self.start_expression(),
            Close(List::Brackets | List::Do | List::If | List::When) => self.start_expression(),
            _ => None,
        };
    }

    fn start_expression(&mut self) -> Option<usize> {
        self.operands = None;
        Some(self.line + 1)
    }
}
