//! The standard traits of `Str`, which let Rust code treat it as any other string.

use std::borrow::{Borrow, Cow};
use std::cmp::Ordering;
use std::ffi::OsStr;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::path::Path;

use super::Str;

impl Default for Str {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

macro_rules! from_text {
    ($($source:ty),*) => {$(
        impl From<$source> for Str {
            fn from(text: $source) -> Self {
                Self::from(&text[..])
            }
        }
    )*};
}

from_text!(&String, Box<str>, Cow<'_, str>);

impl From<&Str> for Str {
    #[inline]
    fn from(text: &Str) -> Self {
        text.clone()
    }
}

impl From<Str> for String {
    fn from(text: Str) -> Self {
        text.as_str().into()
    }
}

impl From<&Str> for String {
    fn from(text: &Str) -> Self {
        text.as_str().into()
    }
}

macro_rules! as_ref {
    ($($target:ty),*) => {$(
        impl AsRef<$target> for Str {
            #[inline]
            fn as_ref(&self) -> &$target {
                self.as_str().as_ref()
            }
        }
    )*};
}

as_ref!(str, [u8], OsStr, Path);

impl Borrow<str> for Str {
    #[inline]
    fn borrow(&self) -> &str {
        self
    }
}

/// Strings of one character, as indexing gives them, are compared without a call.
#[inline(always)]
fn equal(left: &[u8], right: &[u8]) -> bool {
    match (left, right) {
        ([left], [right]) => left == right,
        _ => left == right,
    }
}

macro_rules! equal_as_text {
    ($($left:ty = $right:ty),*) => {$(
        impl PartialEq<$right> for $left {
            #[inline]
            fn eq(&self, other: &$right) -> bool {
                equal(self.as_bytes(), other.as_bytes())
            }
        }
    )*};
}

equal_as_text!(Str = Str, Str = str, Str = &str, Str = String, str = Str, &str = Str, String = Str);

impl Eq for Str {}

impl PartialOrd for Str {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Str {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        // The first byte settles most comparisons without a call.
        match (self.as_bytes(), other.as_bytes()) {
            ([left, ..], [right, ..]) if left != right => left.cmp(right),
            (left, right) => left.cmp(right),
        }
    }
}

impl Hash for Str {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

impl fmt::Display for Str {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl fmt::Debug for Str {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl fmt::Write for Str {
    #[inline]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push_str(text);
        Ok(())
    }
}

impl Str {
    /// Appends what Rust's formatting gives.
    pub(crate) fn push_fmt(&mut self, arguments: fmt::Arguments<'_>) {
        // Appending cannot fail, so an error could only come from a faulty `Display`.
        let _ = fmt::Write::write_fmt(self, arguments);
    }
}

impl FromIterator<char> for Str {
    fn from_iter<I: IntoIterator<Item = char>>(chars: I) -> Self {
        let mut text = Self::new();
        chars.into_iter().for_each(|c| text.push(c));
        text
    }
}

impl FromIterator<Str> for Str {
    fn from_iter<I: IntoIterator<Item = Str>>(pieces: I) -> Self {
        pieces.into_iter().fold(Self::new(), |text, piece| text + piece)
    }
}
