//! The methods of Ori's `str` that Rust's lacks. Positions count code points, as `s[i]` does.

use arrayvec::ArrayString;

use super::{Repr, Str};
use crate::format::write_escaped;
use crate::indexing::{clamped, length};

impl Str {
    /// The code points from `start` up to `end`. Both are clamped to the string.
    pub fn substring(&self, start: i64, end: i64) -> Self {
        let rest = &self[self.offset_after(0, start)..];
        let from = self.len() - rest.len();
        self[from..self.offset_after(from, end.saturating_sub(start.max(0)))].into()
    }

    /// The byte offset that lies `count` code points after the offset `from`, or the string's end.
    fn offset_after(&self, from: usize, count: i64) -> usize {
        let rest = &self[from..];
        let count = clamped(count, rest.len());
        from + if self.is_ascii() { count } else { rest.char_indices().nth(count).map_or(rest.len(), |(at, _)| at) }
    }

    /// The text that `bytes` encode, with U+FFFD for what is not UTF-8.
    pub fn from_utf8_lossy(bytes: &[u8]) -> Self {
        String::from_utf8_lossy(bytes).into()
    }

    /// Whether `part` occurs in the string.
    #[inline]
    pub fn contains_str(&self, part: &str) -> bool {
        self.contains(part)
    }

    /// Whether the string begins with `prefix`.
    #[inline]
    pub fn has_prefix(&self, prefix: &str) -> bool {
        self.starts_with(prefix)
    }

    /// Whether the string ends with `suffix`.
    #[inline]
    pub fn has_suffix(&self, suffix: &str) -> bool {
        self.ends_with(suffix)
    }

    /// The rest after `prefix`, if the string begins so.
    pub fn without_prefix(&self, prefix: &str) -> Option<Self> {
        self.strip_prefix(prefix).map(Self::from)
    }

    /// The rest before `suffix`, if the string ends so.
    pub fn without_suffix(&self, suffix: &str) -> Option<Self> {
        self.strip_suffix(suffix).map(Self::from)
    }

    /// The string with `new` in place of every `old`.
    pub fn replaced(&self, old: &str, new: &str) -> Self {
        self.replace(old, new).into()
    }

    /// The string in upper case.
    pub fn upper(&self) -> Self {
        if self.is_ascii() { self.with_ascii_case(str::make_ascii_uppercase) } else { self.to_uppercase().into() }
    }

    /// The string in lower case.
    pub fn lower(&self) -> Self {
        if self.is_ascii() { self.with_ascii_case(str::make_ascii_lowercase) } else { self.to_lowercase().into() }
    }

    /// A changed copy of ASCII text, which for a short string allocates nothing.
    fn with_ascii_case(&self, change: fn(&mut str)) -> Self {
        if let Ok(mut text) = ArrayString::from(self) {
            change(&mut text);
            return Self(Repr::Inline { text, ascii: true });
        }
        let mut text = String::from(self);
        change(&mut text);
        Self::on_heap(text, true)
    }

    /// The position of the first occurrence of `part`.
    pub fn index_of(&self, part: &str) -> Option<i64> {
        self.find(part).map(|offset| self.code_points_before(offset))
    }

    /// The position of the last occurrence of `part`.
    pub fn last_index_of(&self, part: &str) -> Option<i64> {
        self.rfind(part).map(|offset| self.code_points_before(offset))
    }

    fn code_points_before(&self, offset: usize) -> i64 {
        length(if self.is_ascii() { offset } else { self[..offset].chars().count() })
    }

    /// The string `count` times over.
    #[track_caller]
    pub fn repeated(&self, count: i64) -> Self {
        let count = crate::indexing::count(count);
        crate::indexing::check_room(count, self.len());
        self.repeat(count).into()
    }

    /// The string with as much of `fill` before it as makes `width` code points.
    #[track_caller]
    pub fn pad_start(&self, width: i64, fill: &str) -> Self {
        self.padding(width, fill) + self
    }

    /// The string with as much of `fill` after it as makes `width` code points.
    #[track_caller]
    pub fn pad_end(&self, width: i64, fill: &str) -> Self {
        self.clone() + self.padding(width, fill)
    }

    #[track_caller]
    fn padding(&self, width: i64, fill: &str) -> Self {
        crate::indexing::check_room(clamped(width, usize::MAX), fill.len().min(1));
        fill.chars().cycle().take(clamped(width, usize::MAX).saturating_sub(self.chars().count())).collect()
    }

    /// The string as it would be written between the quotes of a literal.
    pub fn escaped(&self) -> Self {
        let mut out = Self::new();
        self.chars().for_each(|c| write_escaped(&mut out, c, '"'));
        out
    }

    /// The characters, from an iterator that shares the string.
    #[inline]
    pub fn into_chars(self) -> impl DoubleEndedIterator<Item = char> + Clone + Send + Sync + 'static {
        Chars { front: 0, back: self.len(), text: self }
    }
}

#[derive(Clone)]
struct Chars {
    text: Str,
    front: usize,
    back: usize,
}

impl Iterator for Chars {
    type Item = char;

    #[inline]
    fn next(&mut self) -> Option<char> {
        let c = match *self.text.as_bytes()[..self.back].get(self.front)? {
            byte @ 0..0x80 => byte.into(),
            _ => self.text[self.front..].chars().next()?,
        };
        self.front += c.len_utf8();
        Some(c)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let bytes = self.back - self.front;
        (if self.text.is_ascii() { bytes } else { bytes.div_ceil(4) }, Some(bytes))
    }

    #[inline]
    fn fold<B, F: FnMut(B, char) -> B>(self, initial: B, op: F) -> B {
        self.text[self.front..self.back].chars().fold(initial, op)
    }
}

impl DoubleEndedIterator for Chars {
    #[inline]
    fn next_back(&mut self) -> Option<char> {
        let c = self.text.get(self.front..self.back)?.chars().next_back()?;
        self.back -= c.len_utf8();
        Some(c)
    }
}
