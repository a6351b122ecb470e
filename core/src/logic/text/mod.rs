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
        format!("Prolog syntax error at line {line}, column {column}: {}", self.problem)
    }
}
