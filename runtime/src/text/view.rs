//! Indexing a string by code point.

use super::buffer::{copy_of_literal, counted_offset};
use super::{Plain, Repr, Str};
use crate::indexing::{length, out_of_bounds, position};

/// A borrowed string. A loop takes one beforehand, so that it does not ask each time round how the text is stored.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    /// All the bytes if they are known to be ASCII, and otherwise none.
    ascii: &'a [u8],
    len: usize,
    text: &'a Str,
}

impl Text<'_> {
    /// The number of bytes.
    #[inline]
    pub fn length(self) -> i64 {
        length(self.len)
    }

    /// Whether there is no text.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len == 0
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
        match self.ascii_at(index) {
            Some(c) => c,
            None => self.text.any_char(index),
        }
    }

    /// The code point at `index`, if there is one.
    #[inline(always)]
    pub fn char_at(self, index: i64) -> Option<char> {
        self.ascii_at(index).or_else(|| self.text.any_char_at(position(index)))
    }

    #[inline(always)]
    fn ascii_at(self, index: i64) -> Option<char> {
        // The mask changes nothing, but tells the optimiser that the character takes one byte.
        self.ascii.get(position(index)).map(|byte| char::from(byte & 0x7f))
    }
}

impl Str {
    /// The text, for a loop that reads it by index.
    #[inline(always)]
    pub fn view(&self) -> Text<'_> {
        let ascii = match &self.0 {
            Repr::Roomy { whole, cut, ascii: true } => cut.of(whole.as_str().as_bytes()),
            Repr::Compact { whole, cut } => cut.of(whole.as_bytes()),
            Repr::Plain(Plain::Inline { text, ascii: true }) => text.as_bytes(),
            Repr::Plain(Plain::Literal { text, ascii: true }) => text.as_bytes(),
            _ => &[],
        };
        Text { ascii, len: self.len(), text: self }
    }

    /// The code point at `index`, as a string. It panics if there is none.
    #[inline(always)]
    #[track_caller]
    pub fn at(&self, index: i64) -> Self {
        self.view().at(index)
    }

    /// The code point at `index`. It panics if there is none.
    #[inline(always)]
    #[track_caller]
    pub fn char(&self, index: i64) -> char {
        self.view().char(index)
    }

    /// The code point at `index`, if there is one.
    #[inline(always)]
    pub fn char_at(&self, index: i64) -> Option<char> {
        self.view().char_at(index)
    }

    /// Whether every character is ASCII. This is amortised O(1).
    #[inline]
    pub fn is_ascii(&self) -> bool {
        self.is_known_ascii() || self.position_of(self.len()) == self.len()
    }

    #[cold]
    #[inline(never)]
    #[track_caller]
    fn any_char(&self, index: i64) -> char {
        match self.any_char_at(position(index)) {
            Some(c) => c,
            None => out_of_bounds(index, self.position_of(self.len())),
        }
    }

    #[cold]
    #[inline(never)]
    fn any_char_at(&self, position: usize) -> Option<char> {
        if let Repr::Roomy { whole, cut, .. } = &self.0
            && let Some(c) = whole.tabled_char(*cut, position)
        {
            return Some(c);
        }
        self.counted_char_at(position)
    }

    #[inline(never)]
    fn counted_char_at(&self, position: usize) -> Option<char> {
        self[self.offset_of(position)..].chars().next()
    }

    /// The offset of the code point at `position`, or else the length.
    pub(super) fn offset_of(&self, position: usize) -> usize {
        match &self.0 {
            _ if self.is_known_ascii() || position >= self.len() => position.min(self.len()),
            Repr::Roomy { whole, cut, .. } => whole.offset(cut.range(whole.as_str().len()), position),
            Repr::Plain(Plain::Literal { text, .. }) if needs_copy(text) => copy_of_literal(text).offset_of(position),
            _ => counted_offset(self, position),
        }
    }

    /// The number of code points before `offset`.
    pub(super) fn position_of(&self, offset: usize) -> usize {
        match &self.0 {
            _ if self.is_known_ascii() => offset,
            Repr::Roomy { whole, cut, .. } => whole.count(cut.front()..cut.front() + offset),
            Repr::Plain(Plain::Literal { text, .. }) if needs_copy(text) => copy_of_literal(text).position_of(offset),
            _ => self[..offset].chars().count(),
        }
    }
}

/// Whether a literal that is not ASCII is too long for its code points to be counted at each use.
#[inline]
pub(super) fn needs_copy(literal: &str) -> bool {
    literal.len() > 64
}
