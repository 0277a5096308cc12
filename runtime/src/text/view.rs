//! Indexing a string by code point.

use super::Str;
use crate::indexing::{length, out_of_bounds, position};

/// A borrowed string. A loop takes one beforehand, so that it does not ask each time round how the text is stored.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    pub(super) text: &'a str,
    pub(super) ascii: bool,
}

impl Text<'_> {
    /// The number of bytes.
    #[inline]
    pub fn length(self) -> i64 {
        length(self.text.len())
    }

    /// Whether there is no text.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.text.is_empty()
    }

    /// The code point at `index`, as a string. It panics if there is none.
    #[inline(always)]
    #[track_caller]
    pub fn at(self, index: i64) -> Str {
        self.char(index).into()
    }

    /// The code point at `index`. It panics if there is none.
    #[inline(always)]
    #[track_caller]
    pub fn char(self, index: i64) -> char {
        match self.char_at(index) {
            Some(c) => c,
            None => out_of_bounds(index, self.text.chars().count()),
        }
    }

    /// The code point at `index`, if there is one.
    #[inline(always)]
    pub fn char_at(self, index: i64) -> Option<char> {
        #[cold]
        #[inline(never)]
        fn scan(text: &str, index: i64) -> Option<char> {
            text.chars().nth(position(index))
        }

        // The mask changes nothing, but tells the optimiser that the character takes one byte.
        let ascii = || self.text.as_bytes().get(position(index)).map(|byte| char::from(byte & 0x7f));
        if self.ascii { ascii() } else { scan(self.text, index) }
    }
}
