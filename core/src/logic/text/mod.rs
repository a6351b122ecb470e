//! From text to terms.

pub mod grammar;
mod operators;
mod reader;
mod tokens;

pub use operators::{Fixity, Operator, Quotes, Syntax};
pub use reader::Reader;
pub use tokens::{is_alphanumeric, is_symbolic, starts_variable};

/// Why a text cannot be read.
pub struct SyntaxError {
    pub offset: usize,
    pub problem: &'static str,
}

impl SyntaxError {
    pub fn message(&self, text: &str) -> String {
        let before = &text[..self.offset];
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        // The text is usually inside a Ten file, whose lines have other numbers.
        let rest = text[self.offset..].lines().next().unwrap_or_default();
        let rest = rest[..rest.floor_char_boundary(24)].trim_end();
        let place = if rest.is_empty() { String::new() } else { format!(", at `{rest}`") };
        format!("Prolog syntax error at line {line}, column {column}: {}{place}", self.problem)
    }
}
