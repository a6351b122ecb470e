//! Looking for one text in another, in linear time and a piece at a time.

use std::task::Poll;

use super::pieces::PIECE;

/// The base of the rolling hash. Any large odd number would do.
const BASE: u64 = 0x0000_0100_0000_01B3;

#[derive(Default)]
pub struct Search {
    /// No match starts before this offset.
    pub start: usize,
    /// The rest is for a part too long to look for at a go. Its hash is compared with that of as
    /// many bytes of the text, which rolls along a byte at a time.
    hashed: usize,
    part_hash: u64,
    text_hash: u64,
    /// What the first of those bytes is multiplied by.
    weight: u64,
    /// How many bytes are known to match at `start`.
    matched: usize,
}

impl Search {
    pub fn from(start: usize) -> Search {
        Search { start, ..Search::default() }
    }

    /// Does a piece of the search. Its result is the offset of the first match, if there is one.
    #[inline]
    pub fn advance(&mut self, text: &[u8], part: &[u8]) -> Poll<Option<usize>> {
        let rest = &text[self.start..];
        if rest.len() < part.len() {
            return Poll::Ready(None);
        }
        if part.len() > PIECE {
            return self.roll(text, part);
        }
        let window = &rest[..rest.len().min(PIECE + part.len())];
        match find_bytes(window, part) {
            None if window.len() < rest.len() => self.start += PIECE,
            found => return Poll::Ready(found.map(|offset| self.start + offset)),
        }
        Poll::Pending
    }

    #[inline(never)]
    fn roll(&mut self, text: &[u8], part: &[u8]) -> Poll<Option<usize>> {
        let extend = |hash: u64, byte: u8| hash.wrapping_mul(BASE).wrapping_add(byte.into());
        for _ in 0..PIECE {
            let rest = &text[self.start..];
            if self.hashed < part.len() {
                self.part_hash = extend(self.part_hash, part[self.hashed]);
                self.text_hash = extend(self.text_hash, rest[self.hashed]);
                self.weight = self.weight.wrapping_mul(BASE).max(1);
                self.hashed += 1;
            } else if self.matched == part.len() {
                return Poll::Ready(Some(self.start));
            } else if self.text_hash == self.part_hash && rest[self.matched] == part[self.matched] {
                self.matched += 1;
            } else if let Some(&next) = rest.get(part.len()) {
                let leaving = self.weight.wrapping_mul(rest[0].into());
                self.text_hash = extend(self.text_hash.wrapping_sub(leaving), next);
                (self.start, self.matched) = (self.start + 1, 0);
            } else {
                return Poll::Ready(None);
            }
        }
        Poll::Pending
    }
}

/// The offset of the first `needle` in `text`.
#[inline]
fn find_bytes(text: &[u8], needle: &[u8]) -> Option<usize> {
    match *needle {
        [byte] => memchr::memchr(byte, text),
        _ if needle.len() > text.len() => None,
        _ => memchr::arch::all::twoway::Finder::new(needle).find(text, needle),
    }
}
