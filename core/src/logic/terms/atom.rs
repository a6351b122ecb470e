//! Interned atoms. Each is its byte offset in the database's symbol table.
//!
//! Every table starts with the same atoms, so their offsets are constants: first each ASCII
//! character, and then the names that the machine itself knows.

use std::hash::BuildHasher;

use crate::logic::Table;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Atom(pub u32);

/// An entry is its length, in four bytes of seven bits so that the table is UTF-8, then its text.
const LENGTH_BYTES: usize = 4;
pub const LONGEST: usize = (1 << (7 * LENGTH_BYTES)) - 1;

pub struct Symbols {
    text: String,
    /// From the hash of a text to its offset. A text whose hash is taken tries the next number.
    offsets: Table,
}

impl Symbols {
    pub fn new() -> Symbols {
        let mut symbols = Symbols { text: String::new(), offsets: Table::default() };
        for code in 0..128u8 {
            symbols.append(char::from(code).encode_utf8(&mut [0]));
        }
        for name in KNOWN.split(' ') {
            symbols.intern(name);
        }
        symbols
    }

    /// `text` must be no longer than [`LONGEST`].
    pub fn intern(&mut self, text: &str) -> Atom {
        if let [code] = *text.as_bytes() {
            return ascii(code);
        }
        let mut hash = rustc_hash::FxBuildHasher.hash_one(text);
        while let Some(&offset) = self.offsets.get(&hash) {
            if self.text(Atom(offset as u32)) == text {
                return Atom(offset as u32);
            }
            hash = hash.wrapping_add(1);
        }
        self.offsets.insert(hash, self.text.len() as u64);
        self.append(text)
    }

    #[inline]
    pub fn character(&mut self, character: char) -> Atom {
        match character.is_ascii() {
            true => ascii(character as u8),
            false => self.intern(character.encode_utf8(&mut [0; 4])),
        }
    }

    pub fn text(&self, Atom(offset): Atom) -> &str {
        let (length, rest) = self.text[offset as usize..].split_at(LENGTH_BYTES);
        &rest[..length.bytes().fold(0, |length, byte| length << 7 | usize::from(byte))]
    }

    pub fn bytes(&self) -> usize {
        self.text.len() + self.offsets.capacity() * 17
    }

    /// Would another atom's offset be in danger of not fitting its four bytes?
    pub fn is_full(&self) -> bool {
        self.text.len() > i32::MAX as usize
    }

    fn append(&mut self, text: &str) -> Atom {
        let offset = self.text.len() as u32;
        for place in (0..LENGTH_BYTES).rev() {
            self.text.push(char::from((text.len() >> (7 * place)) as u8 & 0x7F));
        }
        self.text.push_str(text);
        Atom(offset)
    }
}

const fn ascii(code: u8) -> Atom {
    Atom(code as u32 * (LENGTH_BYTES as u32 + 1))
}

/// Gives each name the offset that it gets when they are all interned in order.
macro_rules! known {
    ($first:ident $first_text:literal $($name:ident $text:literal)*) => {
        const KNOWN: &str = concat!($first_text $(, " ", $text)*);
        known!(@at ascii(128).0; $first $first_text $($name $text)*);
    };
    (@at $offset:expr;) => {};
    (@at $offset:expr; $name:ident $text:literal $($rest:tt)*) => {
        pub const $name: Atom = Atom($offset);
        known!(@at $name.0 + (LENGTH_BYTES + $text.len()) as u32; $($rest)*);
    };
}

known! {
    NIL "[]" CURLY "{}" NECK ":-" QUESTION "?-" GRAMMAR "-->" ARROW "->" SOFT_ARROW "*->" NOT "\\+"
    TRUE "true" FAIL "fail" FALSE "false" CALL "call" PHRASE "phrase" APPEND "$append" OP "op"
    SET_FLAG "set_prolog_flag" INITIALIZATION "initialization" END_OF_FILE "end_of_file"
    NUMBERED "$VAR" ERROR "error"
    IS "is" SAME "=:=" DIFFERENT "=\\=" AT_MOST "=<" AT_LEAST ">="
    QUOTIENT "//" MOD "mod" REM "rem" DIV "div" POWER "**" MIN "min" MAX "max" GCD "gcd"
    LEFT_SHIFT "<<" RIGHT_SHIFT ">>" AND "/\\" OR "\\/" XOR "xor" MSB "msb" ABS "abs" SIGN "sign"
    FLOAT "float" INTEGER "integer" TRUNCATE "truncate" ROUND "round" FLOOR "floor"
    CEILING "ceiling"
}

pub const COMMA: Atom = ascii(b',');
pub const SEMICOLON: Atom = ascii(b';');
pub const COLON: Atom = ascii(b':');
pub const BAR: Atom = ascii(b'|');
pub const CUT: Atom = ascii(b'!');
pub const DOT: Atom = ascii(b'.');
pub const ANONYMOUS: Atom = ascii(b'_');
pub const EQUALS: Atom = ascii(b'=');
pub const LESS: Atom = ascii(b'<');
pub const GREATER: Atom = ascii(b'>');
pub const PLUS: Atom = ascii(b'+');
pub const MINUS: Atom = ascii(b'-');
pub const TIMES: Atom = ascii(b'*');
pub const SLASH: Atom = ascii(b'/');
pub const CARET: Atom = ascii(b'^');
pub const BACKSLASH: Atom = ascii(b'\\');
