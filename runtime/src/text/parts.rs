//! The parts of a string. A short one is inline, and a longer one shares the buffer unless it is a small part of it.

use std::ops::Range;

use super::buffer::copy_of_literal;
use super::search::{trim_end, trim_start};
use super::view::needs_copy;
use super::{INLINE, Plain, Repr, Str, search};
use crate::cut::{Cut, SMALL, is_large_part};
use crate::indexing::clamped;
use crate::store::Store;

impl Str {
    /// The code points from `start` up to `end`. Both are clamped to the string.
    pub fn substring(&self, start: i64, end: i64) -> Self {
        let len = self.len();
        let end = clamped(end, len);
        let start = clamped(start, end);
        self.part(if self.is_known_ascii() { start..end } else { self.offset_of(start)..self.offset_of(end) })
    }

    /// The rest after `prefix`, if the string begins so.
    #[inline]
    pub fn without_prefix(&self, prefix: &str) -> Option<Self> {
        self.has_prefix(prefix).then(|| self.part(prefix.len()..self.len()))
    }

    /// The rest before `suffix`, if the string ends so.
    #[inline]
    pub fn without_suffix(&self, suffix: &str) -> Option<Self> {
        self.has_suffix(suffix).then(|| self.part(0..self.len() - suffix.len()))
    }

    /// The string without white space at either end.
    pub fn trimmed(&self) -> Self {
        self.narrowed(|text| trim_end(trim_start(text)))
    }

    /// The string without white space at its start.
    pub fn trimmed_start(&self) -> Self {
        self.narrowed(trim_start)
    }

    /// The string without white space at its end.
    pub fn trimmed_end(&self) -> Self {
        self.narrowed(trim_end)
    }

    /// Adds the pieces between the occurrences of `separator`, which must not be empty.
    pub(crate) fn split_into(&self, separator: &str, list: &mut Store<Self>) {
        self.add_pieces(search::split(self.as_bytes(), separator.as_bytes()), list);
    }

    /// Adds the lines, without their ends.
    pub(crate) fn lines_into(&self, list: &mut Store<Self>) {
        self.add_pieces(search::lines(self.as_bytes()), list);
    }

    /// Adds the pieces between runs of white space.
    pub(crate) fn words_into(&self, list: &mut Store<Self>) {
        self.add_pieces(search::words(self), list);
    }

    #[inline]
    fn narrowed(&self, narrow: impl FnOnce(&str) -> &str) -> Self {
        let (whole, text) = (self.whole().0, self.as_str());
        let kept = narrow(text).as_bytes();
        if kept.len() == text.len() { self.clone() } else { self.part_of_whole(whole, range_within(whole, kept)) }
    }

    /// Adds the strings of `pieces`, which lie in this one in rising order.
    #[inline]
    fn add_pieces<'a>(&self, pieces: impl Iterator<Item = &'a [u8]>, list: &mut Store<Self>) {
        let (whole, ascii) = (self.whole().0, self.is_known_ascii());
        let mut stretch = (0, Self::new());
        for piece in pieces {
            // A string that is written in its place need not be read back from stores that are still under way.
            let (range, place) = (range_within(whole, piece), list.push(Self::new()));
            if range.len() > INLINE {
                *place = self.long_piece(range, &mut stretch);
            } else {
                place.fill(whole, range, ascii);
            }
        }
    }

    /// Pieces that are too small to share a large buffer share a copy of their stretch of it. So there is one
    /// allocation for many, and one that is kept holds on to little.
    ///
    /// `stretch` is the latest copy, after its offset.
    #[inline(never)]
    fn long_piece(&self, range: Range<usize>, stretch: &mut (usize, Self)) -> Self {
        let whole = self.whole().0;
        if whole.len() <= SMALL
            || range.len() > SMALL / 2
            || matches!(self.0, Repr::Plain(Plain::Literal { ascii: true, .. }))
        {
            return self.long(range);
        }
        if range.end > stretch.0 + stretch.1.len() {
            *stretch = (range.start, whole[range.start..whole.floor_char_boundary(range.start + SMALL)].into());
        }
        stretch.1.long(range.start - stretch.0..range.end - stretch.0)
    }

    /// The string of the bytes in `range`.
    fn part(&self, range: Range<usize>) -> Self {
        let (whole, cut) = self.whole();
        self.part_of_whole(whole, cut.front() + range.start..cut.front() + range.end)
    }

    /// The same for offsets in the `whole` of the buffer, as the functions below take them too.
    #[inline(always)]
    fn part_of_whole(&self, whole: &str, range: Range<usize>) -> Self {
        if range.len() > INLINE {
            return self.long(range);
        }
        let mut short = Self::new();
        short.fill(whole, range, self.is_known_ascii());
        short
    }

    #[inline(never)]
    fn long(&self, range: Range<usize>) -> Self {
        let shared = |whole: usize| {
            let is_worthwhile = whole <= SMALL || is_large_part(range.len(), whole, SMALL);
            if is_worthwhile { Cut::leaving(range.clone(), whole) } else { None }
        };
        match &self.0 {
            Repr::Compact { whole, .. } if let Some(cut) = shared(whole.len()) => {
                Self(Repr::Compact { whole: whole.clone(), cut })
            }
            Repr::Roomy { whole, ascii, .. } if let Some(cut) = shared(whole.as_str().len()) => {
                Self(Repr::Roomy { whole: whole.clone(), cut, ascii: *ascii })
            }
            _ => self.unshared(range),
        }
    }

    #[inline(never)]
    fn unshared(&self, range: Range<usize>) -> Self {
        match self.0 {
            Repr::Plain(Plain::Literal { text, ascii: true }) => {
                Self(Repr::Plain(Plain::Literal { text: &text[range], ascii: true }))
            }
            Repr::Plain(Plain::Literal { text, .. }) if needs_copy(text) => copy_of_literal(text).long(range),
            _ => self.whole().0[range].into(),
        }
    }

    /// Puts a short text into a new string.
    #[inline(always)]
    fn fill(&mut self, whole: &str, range: Range<usize>, is_known_ascii: bool) {
        let Repr::Plain(Plain::Inline { text, ascii }) = &mut self.0 else { unreachable!("a new string is inline") };
        text.clear();
        match whole.get(range.start..range.start + INLINE) {
            // A copy of a fixed size takes two moves, where one of any size takes a call.
            Some(window) if is_known_ascii || window.is_ascii() => {
                text.push_str(window);
                text.truncate(range.end - range.start);
            }
            _ => {
                let piece = &whole[range];
                text.push_str(piece);
                *ascii = is_known_ascii || piece.is_ascii();
            }
        }
    }
}

#[inline]
fn range_within(whole: &str, piece: &[u8]) -> Range<usize> {
    let start = piece.as_ptr().addr() - whole.as_ptr().addr();
    start..start + piece.len()
}
