//! Whether a space goes between two tokens of a line.

use crate::syntax::Operator;
use crate::syntax::token::{List, TokenKind};

/// What the tokens so far ask of the next one.
#[derive(Default)]
pub struct Spacing {
    previous: Option<TokenKind>,
    /// The previous token ends a value, so a bracket calls it and a `-` subtracts from it.
    follows_value: bool,
    /// The previous token is a prefix, which touches what it applies to.
    follows_prefix: bool,
}

impl Spacing {
    /// Notes a comma or a line feed.
    pub fn separate(&mut self) {
        self.follows_value = false;
    }

    /// Moves on to `next`, and says whether a space goes before it.
    pub fn is_wanted_before(&mut self, next: TokenKind) -> bool {
        use List::{Braces, Brackets, Parentheses};
        use TokenKind::*;
        let is_wanted = match (self.previous, next) {
            // A number would take a dot that touched it, as in `r@0 .x`.
            (Some(Int | Dec), Dot | Ellipsis) => true,
            (Some(Open(Parentheses | Brackets | Braces)), Close(_)) | (_, Colon) => false,
            (_, Dot | At | Ellipsis | Str(_) | Sym(_) | Open(Parentheses | Brackets | Braces))
                if self.follows_value =>
            {
                false
            }
            _ => !self.follows_prefix,
        };
        self.follows_prefix = match next {
            Dot | At | Tilde | Bang => true,
            Ellipsis | Operator(self::Operator::Subtract) => !self.follows_value,
            _ => false,
        };
        self.follows_value = next.ends_value();
        self.previous = Some(next);
        is_wanted
    }
}
