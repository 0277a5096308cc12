//! The methods of Ori's `str` that Rust's lacks. Positions count code points, as `s[i]` does.

use triomphe::Arc;

use super::{INLINE, Plain, Repr, Str, search};
use crate::format::write_escaped;
use crate::indexing::{clamped, length};

impl Str {
    /// The text that `bytes` encode, with U+FFFD for what is not UTF-8.
    pub fn from_utf8_lossy(bytes: &[u8]) -> Self {
        String::from_utf8_lossy(bytes).into()
    }

    /// Whether `part` occurs in the string.
    #[inline]
    pub fn contains_str(&self, part: &str) -> bool {
        search::find(self.as_bytes(), part.as_bytes()).is_some()
    }

    /// Whether the string begins with `prefix`.
    #[inline]
    pub fn has_prefix(&self, prefix: &str) -> bool {
        // The first byte settles most tests without a call.
        match (self.as_bytes(), prefix.as_bytes()) {
            ([first, rest @ ..], [wanted, more @ ..]) => first == wanted && (more.is_empty() || rest.starts_with(more)),
            (_, prefix) => prefix.is_empty(),
        }
    }

    /// Whether the string ends with `suffix`.
    #[inline]
    pub fn has_suffix(&self, suffix: &str) -> bool {
        self.as_bytes().ends_with(suffix.as_bytes())
    }

    /// The string with `new` in place of every `old`.
    pub fn replaced(&self, old: &str, new: &str) -> Self {
        if old.is_empty() {
            return self.replace(old, new).into();
        }
        let Some(mut found) = search::find(self.as_bytes(), old.as_bytes()) else { return self.clone() };
        let (mut rest, new_is_ascii) = (self.as_str(), new.is_ascii());
        let mut out = Self::with_capacity(rest.len() + new.len().saturating_sub(old.len()) * 4);
        let is_ascii = |kept: &str| self.is_known_ascii() || kept.is_ascii();
        loop {
            out.append(&rest[..found], is_ascii(&rest[..found]));
            out.append(new, new_is_ascii);
            rest = &rest[found + old.len()..];
            let Some(next) = search::find(rest.as_bytes(), old.as_bytes()) else { break };
            found = next;
        }
        out.append(rest, is_ascii(rest));
        out
    }

    /// The string in upper case.
    pub fn upper(&self) -> Self {
        self.with_ascii_case(str::make_ascii_uppercase).unwrap_or_else(|| self.to_uppercase().into())
    }

    /// The string in lower case.
    pub fn lower(&self) -> Self {
        self.with_ascii_case(str::make_ascii_lowercase).unwrap_or_else(|| self.to_lowercase().into())
    }

    /// A changed copy, if the text is ASCII.
    #[inline]
    fn with_ascii_case(&self, change: impl Fn(&mut str)) -> Option<Self> {
        if !self.is_known_ascii() && !self.as_bytes().is_ascii() {
            return None;
        }
        let mut copy = match self.0 {
            Repr::Plain(Plain::Inline { .. }) => self.clone(),
            _ => Self::copy_of(self, true),
        };
        match &mut copy.0 {
            Repr::Plain(Plain::Inline { text, .. }) => change(text),
            Repr::Compact { whole, .. } => change(whole.make_mut()),
            Repr::Roomy { whole, .. } => change(Arc::get_mut(whole)?.as_mut_str()),
            Repr::Plain(Plain::Literal { .. }) => return None,
        }
        Some(copy)
    }

    /// The position of the first occurrence of `part`.
    pub fn index_of(&self, part: &str) -> Option<i64> {
        search::find(self.as_bytes(), part.as_bytes()).map(|offset| length(self.position_of(offset)))
    }

    /// The position of the last occurrence of `part`.
    pub fn last_index_of(&self, part: &str) -> Option<i64> {
        search::find_last(self.as_bytes(), part.as_bytes()).map(|offset| length(self.position_of(offset)))
    }

    /// The string `count` times over.
    #[track_caller]
    pub fn repeated(&self, count: i64) -> Self {
        let count = crate::indexing::count(count);
        crate::indexing::check_room(count, self.len());
        if count.saturating_mul(self.len().max(1)) > INLINE {
            return self.repeat(count).into();
        }
        let mut out = Self::new();
        (0..count).for_each(|_| out.push_text(self));
        out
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
        fill.chars().cycle().take(clamped(width, usize::MAX).saturating_sub(self.position_of(self.len()))).collect()
    }

    /// The string as it would be written between the quotes of a literal.
    pub fn escaped(&self) -> Self {
        let mut out = Self::new();
        self.chars().for_each(|c| write_escaped(&mut out, c, '"'));
        out
    }
}
