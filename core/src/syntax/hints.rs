//! Hints for syntax errors: guesses at what was meant, from the tokens around the error.
//!
//! The guesses run from the most particular to the most general, and the first that fits wins.

use super::encoding::LEGACY_CODE_PAGE;
use super::lexer::first_character;
use super::problem::{Expected, Problem, Scene};
use super::token::{Fault, List, Quoting, Token, TokenKind};
use super::{Diagnostic, Edit, Fix, Lines, Span};

/// How to write a comment.
pub const COMMENTS: &str = "A comment starts with a backquote and runs to the end of the line.";
/// How to put a quote inside a string.
pub const NO_ESCAPES: &str =
    "Strings have no escapes. To put a quote inside one, use the long form: `\"|say \"hi\"|\"`.";
const ASSIGNING: &str = "Write `def x: 1` to make a variable and `set x: 2` to change it.";
const CLOSURES: &str = "A function is a value: write `def name: [ a, b ] body`.";
const BRANCHES: &str = "Write `if test: value else other`; for more branches, `else if`.";
const SQUARE_BRACKETS: &str = "Square brackets hold a function's parameters: `[ x ] x + 1`. Write \
    an array as `{ 1, 2, 3 }`, and read it with `array@i`.";
const LOOPS: &str = "Ten has no loop keyword. Use `each( irange( 0, 10 ), [ i ] show( i ) )`, \
    or a function that ends by calling `this`.";

/// What to write for a word that is a keyword or a built-in of another language.
pub fn foreign_word_hint(word: &[u8]) -> Option<&'static str> {
    Some(match word {
        b"while" | b"repeat" | b"until" | b"loop" | b"foreach" => LOOPS,
        b"break" | b"continue" => {
            "Ten has no `break` or `continue`. End the iterator with `limit` or `pump`, or loop \
             with `this` and stop by not calling it."
        }
        b"return" => {
            "Ten has no `return`: a function gives the value of its body. Use `do steps for \
             result`, and `if` or `when` to leave early."
        }
        b"function" | b"func" | b"fn" | b"fun" | b"lambda" => CLOSURES,
        b"let" | b"var" | b"const" | b"local" => ASSIGNING,
        b"then" | b"elif" | b"elseif" | b"elsif" => BRANCHES,
        b"switch" | b"case" => "Write `if n = 1: a, n = 2: b else c`.",
        b"try" | b"catch" | b"except" | b"finally" | b"pcall" => {
            "A fiber catches errors: `def f: fiber[] risky()`, then `cont( f, {} )`, and \
             `errval( f )` is the error or `udf`."
        }
        b"throw" | b"raise" => "Fail with `panic( \"message\" )`.",
        b"class" | b"new" => {
            "An object is a record, and a constructor is a function that makes one: \
             `def point: [ x, y ] { .x: x, .y: y }`. `std:class` has classes."
        }
        b"global" | b"nonlocal" => "`set` changes an outer variable, with no declaration.",
        b"is" => "Write `a = b`, or `a ~= b` for \"is not\".",
        b"and" => "Write `a &? b` for \"and\".",
        b"or" => "Write `a |? b` for \"or\".",
        b"not" => "Write `~test` for \"not\", and `a ~= b` for \"not equal\".",
        _ => return None,
    })
}

/// Whether a long quote looks like a lone bar, `"|"`, followed by code that it swallowed.
pub fn is_swallowing_bar(text: &[u8]) -> bool {
    let [quote, b'|', second, rest @ ..] = text else { return false };
    let next = rest.iter().find(|&&byte| byte != b' ');
    quote == second && next.is_none_or(|next| b",)}:\r\n".contains(next))
}

/// What to write for a lone bar between two of `quote`.
pub fn lone_bar_hint(quote: u8) -> String {
    let q = char::from(quote);
    format!(
        "`{q}|` opens a long quote, which runs to the next `|{q}`. Write a lone bar as `{q}|||{q}`."
    )
}

/// The error for a short quote that starts at `offset`, if a curly quote was meant to close it.
pub fn curly_closer(quoted: &[u8], offset: u32) -> Option<Diagnostic> {
    let text = quoted.utf8_chunks().next()?.valid();
    let (plain, curly) =
        if text.starts_with('"') { ('"', ['”', '“']) } else { ('\'', ['’', '‘']) };
    // One that a word follows is an apostrophe, or opens a quotation within the text.
    let mut found = text.match_indices(curly).filter(|(_, it)| plain == '"' || *it != "‘");
    let is_in_word = |end: usize| text[end..].starts_with(char::is_alphanumeric);
    let (start, closer) = found.find(|(at, it)| plain == '"' || !is_in_word(at + it.len()))?;
    (!is_in_word(start + closer.len())).then_some(())?;
    let span = Span { start: offset + start as u32, end: offset + (start + closer.len()) as u32 };
    let edits = vec![Edit { span, text: plain.into() }];
    let fixes = vec![Fix { title: format!("Write `{plain}`"), edits }];
    let error =
        Diagnostic::error(span, format!("The curly quote {closer} does not close this text"));
    Some(Diagnostic { hint: character_hint(closer.as_bytes()), fixes, ..error })
}

impl Scene<'_> {
    /// A quote that is closed with a curly one runs on, and the problem is only the echo of that.
    pub fn curly_quote(self, problem: Problem) -> Option<Diagnostic> {
        let start =
            if let Problem::Unclosed(opener) = problem { self.at(opener as usize) } else { self };
        let first = start.line_so_far().start;
        let is_line_end = |token: &Token| self.text(*token) == b"\n";
        let rest = self.tokens[self.position..].iter().take_while(|it| !is_line_end(it)).count();
        let quoting = |token: &Token| match token.kind {
            TokenKind::Str(quoting) | TokenKind::Sym(quoting) => Some(quoting),
            _ => None,
        };
        self.tokens[first..self.position + rest].split(is_line_end).find_map(|line| {
            let is_astray = |token: &Token| {
                matches!(quoting(token), Some(Quoting::ToLineEnd | Quoting::Unclosed))
                    || token.kind == TokenKind::Invalid(Fault::Character)
            };
            let quotes = line[..=line.iter().position(is_astray)?].iter();
            let mut short = quotes.filter(|it| quoting(it).is_some_and(|it| it != Quoting::Long));
            short.find_map(|&token| curly_closer(self.text(token), token.span.start))
        })
    }

    pub fn hint(self, problem: Problem) -> Option<String> {
        let fixed = |hint: Option<&str>| hint.map(String::from);
        self.earlier_bar().or_else(|| match problem {
            Problem::Expected(expected) => self
                .invalid_token()
                .or_else(|| fixed(self.foreign_operator()))
                .or_else(|| self.keyword_as_name(expected))
                .or_else(|| fixed(self.foreign_line()))
                .or_else(|| self.misplaced(expected)),
            Problem::Unclosed(opener) => fixed(self.at(opener as usize).unclosed_list()),
            Problem::UnclosedQuote => Some(self.unclosed_quote_hint()),
            Problem::IntTooLarge => fixed(Some(
                "An Int is at most 2147483647. For a larger number, end it with `.0` to make \
                     a Dec. The smallest Int is written `-2147483647 - 1`.",
            )),
            Problem::ThisAsVariable => {
                fixed(Some("`this` is always the running function. Choose another name."))
            }
            Problem::TooDeep(_) => fixed(Some("Give the inner parts names with `def`.")),
            Problem::AfterEllipsis | Problem::DecTooLarge | Problem::DecTooSmall => None,
        })
    }

    /// A `"|"` earlier in the text, which may have swallowed the code up to another.
    fn earlier_bar(self) -> Option<String> {
        let is_long = |token: &&Token| {
            matches!(token.kind, TokenKind::Str(Quoting::Long) | TokenKind::Sym(Quoting::Long))
        };
        let earlier = self.tokens[..self.position].iter().filter(is_long);
        let bar = *earlier.rev().find(|&&token| is_swallowing_bar(self.text(token)))?;
        let lines = Lines::new(self.source);
        let (line, column) = (lines.line(bar.span.start), lines.column(bar.span.start));
        Some(format!("See line {line}, column {column}: {}", lone_bar_hint(self.text(bar)[0])))
    }

    fn invalid_token(self) -> Option<String> {
        let TokenKind::Invalid(fault) = self.kind(0) else { return None };
        let hint = match fault {
            Fault::Character => return character_hint(self.word(0)),
            Fault::UnclosedComment => return Some(self.unclosed_quote_hint()),
            Fault::ForeignComment => match self.word(0) {
                [b'/', b' ', b'0'..=b'9', ..] | [b'/', b'0'..=b'9', ..]
                    if self.follows_operand() =>
                {
                    "`/` on two Ints already drops the remainder. A comment starts with a backquote."
                }
                [b'#', b'a'..=b'z' | b'A'..=b'Z' | b'{', ..]
                    if self.position > self.line_so_far().start =>
                {
                    "`length( a )` of `std:array` counts an array's items. A comment starts with a \
                     backquote."
                }
                _ => COMMENTS,
            },
            Fault::TwoDots => "Join text with `cat( a, b )`, and count with `irange( 0, 10 )`.",
            Fault::ExtraPoint if self.kind(-1) == TokenKind::At => {
                "A number takes the dot that touches it. Write `r@(0).x` or `r@(0)...`."
            }
            Fault::ExtraPoint => return None,
        };
        Some(hint.into())
    }

    /// Whether there is code on this line before the token before this.
    fn follows_operand(self) -> bool {
        self.position > self.line_so_far().start + 1
    }

    /// Operators of other languages, which here are two tokens.
    fn foreign_operator(self) -> Option<&'static str> {
        let touching = |first: isize| {
            let (left, right) = (self.token(first).span, self.token(first + 1).span);
            (left.end == right.start).then(|| &self.source[left.start as usize..right.end as usize])
        };
        [touching(-1), touching(0)].into_iter().flatten().find_map(|pair| {
            Some(match pair {
                b"==" => "Ten compares with a single `=`.",
                b"!==" | b"<>" | b"~==" => "Write `~=` for \"not equal\".",
                b"&&" => "Write `&?` for \"and\".",
                b"||" => "Write `|?` for \"or\".",
                b"**" => "Write `^` for a power.",
                b"=<" => "Write `<=`.",
                b"++" | b"+=" | b"-=" | b"*=" | b"/=" | b"%=" => {
                    "Change a variable with `set n: n + 1`."
                }
                b":=" => ASSIGNING,
                b"->" => "Read a field with `r.name`, and write a function as `[ a, b ] body`.",
                [b'/', b'/' | b'*', ..] => COMMENTS,
                _ => return None,
            })
        })
    }

    fn keyword_as_name(self, expected: Expected) -> Option<String> {
        let word = |distance| String::from_utf8_lossy(self.word(distance));
        match expected {
            Expected::FieldName if self.kind(0).is_keyword() => {
                Some(format!("`{0}` is a keyword, even after a dot. Write `@'{0}'`.", word(0)))
            }
            Expected::Pattern
            | Expected::Variable
            | Expected::Parameter
            | Expected::HandlerName
                if self.kind(0).is_keyword() && !self.is_literal_in_brackets(expected) =>
            {
                Some(format!("`{}` is a keyword. Choose another name.", word(0)))
            }
            _ => None,
        }
    }

    fn is_literal_in_brackets(self, expected: Expected) -> bool {
        let is_literal = self.kind(0).starts_atom() && self.kind(0) != TokenKind::Name;
        expected == Expected::Parameter && is_literal
    }

    /// Signs that the line up to the error was written in another language.
    fn foreign_line(self) -> Option<&'static str> {
        let line = self.line_so_far();
        let first = self.at(line.start);
        if first.word(0) == b"-" && first.word(1) == b"-" {
            return Some(COMMENTS);
        }
        if first.word(0) == b"for" && first.token(0).partner.is_none() {
            let is_loop = first.kind(1) == TokenKind::Open(List::Parentheses)
                || matches!(first.word(2), b"in" | b"=" | b",");
            return Some(if is_loop {
                LOOPS
            } else {
                "`for` ends a block: `do steps for result`."
            });
        }
        line.map(|position| self.at(position)).find_map(|here| match here.kind(0) {
            TokenKind::Name if here.kind(-1) != TokenKind::Dot => foreign_word_hint(here.word(0)),
            TokenKind::Str(Quoting::Short) if here.word(0).ends_with(b"\\\"") => Some(NO_ESCAPES),
            _ => None,
        })
    }

    /// Valid tokens in a place where the grammar has no room for them.
    fn misplaced(self, expected: Expected) -> Option<String> {
        use TokenKind::*;
        const SAME: TokenKind = Operator(super::Operator::Same);
        const MINUS: TokenKind = Operator(super::Operator::Subtract);
        let hint = match (expected, self.kind(-1), self.kind(0)) {
            (Expected::ColonAfterPattern, _, Dot | At) => return Some(self.deep_field_hint()),
            (Expected::ColonAfterPattern, _, SAME) => {
                "Write a colon where other languages have `=`: `def x: 1`, `set x: 2`."
            }
            (Expected::ColonAfterPattern, Close(List::Parentheses), _) => CLOSURES,
            (Expected::ColonAfterPattern, _, Separator) if self.word(0) == b"," => {
                "To assign to several names, write `def ( a, b ): ( 1, 2 )`."
            }
            (Expected::ColonAfterPattern, _, Open(List::Brackets)) => {
                "Write `def r@i: value` for a field, or `def name: [ a, b ] body` for a function."
            }
            (Expected::ColonAfterPattern, _, Separator | End) => {
                "A variable needs a value: `def x: nil`."
            }
            (Expected::Key, Open(List::Parentheses), Name) => CLOSURES,
            (Expected::Key, Colon, _) => {
                "In a pattern the destination comes first and the key after: `def { x: .x }: r`."
            }
            (Expected::ColonAfterKey, _, SAME) => "Write a field as `.name: value`.",
            (Expected::ColonAfterCondition, _, Separator) => {
                "Write `if test: value else other`. A branch is one expression: for several, \
                 write `do a, b for c`."
            }
            (Expected::ColonAfterCondition, Close(List::Braces), _) => {
                "Write `if test: value else other`. Braces make a record: for several steps, \
                 write `do a, b for c`."
            }
            (Expected::ColonAfterCondition, ..) => BRANCHES,
            (Expected::ColonAfterSignal, ..) => "Write `sig name: value`, or `sig name: ()`.",
            (Expected::HandlerParameters | Expected::ColonAfterHandler, ..) => {
                "Write `when name( x ): result in body`."
            }
            (Expected::PowerOperand, _, MINUS) => "Put the exponent in parentheses: `2^(-1)`.",
            (Expected::KeyAtom, _, MINUS) => "Put the key in parentheses: `r@(-1)`.",
            (Expected::FieldName, _, Int | Dec) => "Numbered fields are read with `@`: `r@0`.",
            (Expected::Parameter, ..) if self.is_literal_in_brackets(expected) => SQUARE_BRACKETS,
            (Expected::Parameter, _, Ellipsis) => "The dots follow the name: `[ rest... ]`.",
            (Expected::Separator, _, Colon) => self.stray_colon(),
            (Expected::Separator | Expected::Expression, _, Close(List::If))
                if self.token(0).partner.is_none() =>
            {
                "Each branch of an `if` is one expression. For several, write `do a, b for c`."
            }
            (Expected::Separator, _, Close(List::When)) => {
                "To test for a key, write `r@key != udf`, which is true when it is missing. \
                 Search an array with `indexOf` of `std:array`, and text with `contains` of \
                 `std:text`."
            }
            (Expected::Separator, _, Def | Set | Sig) => {
                "Put each expression on its own line, or a comma between them."
            }
            (Expected::Separator, _, Ellipsis) => {
                "To expand a record, write the dots first: `...r`."
            }
            (Expected::Separator, _, SAME) if self.enclosing_list() == Some(List::Brackets) => {
                "A parameter has no default. Take `[ a, rest... ]`, and write `rest@0 !? 1`."
            }
            (Expected::Separator, _, Close(List::Do)) if self.kind(2) == Close(List::When) => {
                "Write `map( items, [ x ] ... )` or `filter` of `std:iter`, and make an array of \
                 the result with `of` of `std:array`."
            }
            (Expected::Separator, ..) if self.enclosing_list() == Some(List::Brackets) => {
                SQUARE_BRACKETS
            }
            (Expected::Expression, ..) => self.missing_expression()?,
            _ => return None,
        };
        Some(hint.into())
    }

    fn missing_expression(self) -> Option<&'static str> {
        use TokenKind::*;
        let is_replacement = matches!(self.word(-1), b"&?" | b"|?" | b"!?");
        let last = if self.kind(-1) == Separator { self.kind(-2) } else { self.kind(-1) };
        Some(match (self.kind(-1), self.kind(0)) {
            (_, Separator) if is_replacement => {
                "A line cannot break after `&?`, `|?` or `!?`. Open a parenthesis first."
            }
            (Operator(_) | Tilde | Bang, Def | Set | Sig) => {
                "As an operand, `def`, `set` or `sig` needs parentheses around it."
            }
            _ if self.ends_with_decrement() => "Change a variable with `set n: n - 1`.",
            (Close(List::If), Colon) => "`else` takes no colon.",
            (_, Dot) if self.kind(1) == Int => "A Dec needs a digit before its point: `0.5`.",
            _ if last == Close(List::Brackets) => SQUARE_BRACKETS,
            _ if last == Close(List::Do) => "To yield nothing, write `for ()`.",
            _ if last == Close(List::If) => "To do nothing, write `else ()`.",
            (Separator, Operator(_) | Dot | At | Arrow) if self.word(-1) == b"\n" => {
                "A new line ends an expression. Break the line after an operator, not before it."
            }
            _ => return None,
        })
    }

    fn ends_with_decrement(self) -> bool {
        let last = if self.kind(-1) == TokenKind::Separator { -2 } else { -1 };
        self.word(last) == b"-" && self.word(last - 1) == b"-"
    }

    fn stray_colon(self) -> &'static str {
        if self.enclosing_list() == Some(List::Braces) {
            "A key starts with a dot or `@`: `{ .name: 1, @'any text': 2 }`."
        } else {
            ASSIGNING
        }
    }

    /// For `def r.a.b:`, the same pattern with parentheses before its last key.
    fn deep_field_hint(self) -> String {
        let mut line = self.line_so_far().rev().map(|position| self.at(position));
        let keyword = line.find(|it| matches!(it.kind(0), TokenKind::Def | TokenKind::Set));
        let keys = (0..16).take_while(|&distance| {
            let kind = self.kind(distance);
            kind.starts_key() || matches!(kind, TokenKind::Name | TokenKind::Int)
        });
        let example = keyword.zip(keys.last()).and_then(|(keyword, last)| {
            (self.kind(last + 1) == TokenKind::Colon).then_some(())?;
            let text = |start: u32, end: u32| {
                Some(String::from_utf8_lossy(self.source.get(start as usize..end as usize)?))
            };
            let key = self.token(last - 1).span.to(self.token(last).span);
            let target = text(keyword.token(1).span.start, key.start).filter(|it| it.len() < 60)?;
            let keyword = String::from_utf8_lossy(keyword.word(0));
            Some(format!("{keyword} ({target}){}", text(key.start, key.end)?))
        });
        let example = example.unwrap_or_else(|| "def (r.a).b".into());
        format!("A pattern takes one key. Put the rest in parentheses: `{example}: ...`.")
    }

    /// For a scene at the list's opener.
    fn unclosed_list(self) -> Option<&'static str> {
        let line = self.tokens[self.position..].iter().take_while(|&&it| self.text(it) != b"\n");
        for &token in line {
            match token.kind {
                TokenKind::Str(Quoting::Short) if self.text(token).ends_with(b"\\\"") => {
                    return Some(NO_ESCAPES);
                }
                TokenKind::Sym(Quoting::Short)
                    if self
                        .source
                        .get(token.span.end as usize)
                        .is_some_and(u8::is_ascii_alphabetic) =>
                {
                    return Some("An apostrophe ends text in single quotes. Use double quotes.");
                }
                TokenKind::Str(Quoting::ToLineEnd) | TokenKind::Sym(Quoting::ToLineEnd) => {
                    return Some("A quote on this line is not closed, so it takes the rest of it.");
                }
                _ => {}
            }
        }
        match self.kind(0) {
            TokenKind::Open(List::If) => {
                Some("Every `if` needs an `else` of its own. To do nothing, write `else ()`.")
            }
            TokenKind::Open(List::Do) => self.foreign_line().or(Some(
                "A block is `do steps for result`. To yield nothing, end it with `for ()`.",
            )),
            TokenKind::Open(List::When) => Some("Write `when name( x ): result in body`."),
            _ => None,
        }
    }

    fn unclosed_quote_hint(self) -> String {
        match *self.word(0) {
            [b'`', ..] => "A comment that opens with a bar ends at a bar and a backquote.".into(),
            [quote, b'|', ..] => lone_bar_hint(quote),
            _ => "Close the quote.".into(),
        }
    }

    /// The positions from the start of the line up to and including the current token.
    fn line_so_far(self) -> std::ops::Range<usize> {
        let mut earlier = self.tokens[..self.position].iter();
        earlier.rposition(|&token| self.text(token) == b"\n").map_or(0, |end| end + 1)
            ..self.position + 1
    }

    fn enclosing_list(self) -> Option<List> {
        let mut position = self.position;
        loop {
            position = position.checked_sub(1)?;
            match (self.tokens[position].kind, self.tokens[position].partner) {
                (TokenKind::Open(list), _) => return Some(list),
                (TokenKind::Close(_), Some(opener)) => position = opener as usize,
                _ => {}
            }
        }
    }

    fn at(self, position: usize) -> Self {
        Scene { position, ..self }
    }

    fn kind(self, distance: isize) -> TokenKind {
        self.token(distance).kind
    }
}

/// What to type instead of a character that starts no token.
fn character_hint(text: &[u8]) -> Option<String> {
    let Some(character) = first_character(text) else { return Some(LEGACY_CODE_PAGE.into()) };
    let (what, plain) = match character {
        '“' | '”' | '„' | '«' | '»' => ("a curly quote", '"'),
        '‘' | '’' | '‚' | '´' => ("a curly quote", '\''),
        '‐'..='―' | '−' => ("a dash", '-'),
        '×' => ("a multiplication sign", '*'),
        '÷' => ("a division sign", '/'),
        '！'..='～' => ("a full-width character", char::from_u32(character as u32 - 0xfee0)?),
        _ => return other_character_hint(character).map(String::from),
    };
    Some(format!(
        "`{character}` is {what}, perhaps pasted from a document. Type a plain `{plain}`."
    ))
}

fn other_character_hint(character: char) -> Option<&'static str> {
    Some(match character {
        ';' => "Ten has no semicolons: a new line or a comma ends an expression.",
        '?' => "Write a choice as `if test: a else b`.",
        '…' => "Type three dots: `...`.",
        '≤' | '≥' | '≠' => "Write `<=`, `>=` or `~=`.",
        '\0' => "The file may be UTF-16 or not text at all. Save it as UTF-8.",
        '\u{a0}' | '\u{2007}' | '\u{202f}' => {
            "This is a non-breaking space, perhaps pasted from a document. Type a plain space."
        }
        '\u{1680}'
        | '\u{2000}'..='\u{200a}'
        | '\u{2028}'
        | '\u{2029}'
        | '\u{205f}'
        | '\u{3000}' => "This looks like a space but is not one. Type a plain space.",
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}' => {
            "This is an invisible character, perhaps pasted from a document. Delete it."
        }
        '$' | '\u{80}'.. => {
            "Names are made of ASCII letters, digits and `_`. Other text goes between quotes."
        }
        _ => return None,
    })
}
