//! Ori's `str`.

mod conversions;
mod methods;
mod view;

use std::ops::{Add, AddAssign, Deref};

use arrayvec::ArrayString;
use triomphe::Arc;

use crate::indexing::length;
pub use view::Text;

/// The most bytes that fit beside the tag in the three words of a `Str`.
const INLINE: usize = 16;

/// A string. Cloning one is O(1), and appending to one with a single owner happens in place.
///
/// A literal is never copied, and other text of up to 16 bytes is inline.
#[derive(Clone)]
pub struct Str(Repr);

/// `ascii` makes indexing by code point O(1) for most text.
#[derive(Clone)]
enum Repr {
    Literal { text: &'static str, ascii: bool },
    Inline { text: ArrayString<INLINE>, ascii: bool },
    Heap { text: Arc<String>, ascii: bool },
}

/// The string of a literal, which it does not copy.
#[inline]
pub const fn str(text: &'static str) -> Str {
    Str(Repr::Literal { text, ascii: text.is_ascii() })
}

impl Str {
    /// The empty string.
    #[inline]
    pub const fn new() -> Self {
        Self(Repr::Inline { text: ArrayString::new_const(), ascii: true })
    }

    /// An empty string with room for that many bytes.
    #[inline]
    pub fn with_capacity(bytes: usize) -> Self {
        if bytes <= INLINE { Self::new() } else { Self::on_heap(String::with_capacity(bytes), true) }
    }

    /// The text.
    #[inline]
    pub fn as_str(&self) -> &str {
        match &self.0 {
            Repr::Literal { text, .. } => text,
            Repr::Inline { text, .. } => text,
            Repr::Heap { text, .. } => text,
        }
    }

    /// Whether every character is ASCII. This is O(1).
    #[inline]
    pub fn is_ascii(&self) -> bool {
        let (Repr::Literal { ascii, .. } | Repr::Inline { ascii, .. } | Repr::Heap { ascii, .. }) = self.0;
        ascii
    }

    /// The number of bytes.
    #[inline]
    pub fn length(&self) -> i64 {
        length(self.len())
    }

    /// The text, for a loop that reads it by index.
    #[inline]
    pub fn view(&self) -> Text<'_> {
        Text { text: self.as_str(), ascii: self.is_ascii() }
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

    /// Appends text.
    #[inline]
    pub fn push_str(&mut self, more: &str) {
        self.append(more, more.is_ascii());
    }

    /// Appends a character.
    #[inline]
    pub fn push(&mut self, c: char) {
        match u8::try_from(c) {
            // A length that is known to be one spares a call to copy it.
            Ok(0..0x80) => self.append(c.encode_utf8(&mut [0]), true),
            _ => self.append(c.encode_utf8(&mut [0; 4]), false),
        }
    }

    #[inline(always)]
    pub(crate) fn append(&mut self, more: &str, more_is_ascii: bool) {
        if let Repr::Inline { text, ascii } = &mut self.0
            && text.try_push_str(more).is_ok()
        {
            *ascii &= more_is_ascii;
        } else if let Repr::Heap { text, ascii } = &mut self.0
            && let Some(text) = Arc::get_mut(text)
        {
            text.push_str(more);
            *ascii &= more_is_ascii;
        } else {
            self.append_to_copy(more, more_is_ascii);
        }
    }

    fn append_to_copy(&mut self, more: &str, more_is_ascii: bool) {
        let (len, ascii) = (self.len() + more.len(), self.is_ascii() && more_is_ascii);
        if let Ok(mut text) = ArrayString::from(self)
            && text.try_push_str(more).is_ok()
        {
            *self = Self(Repr::Inline { text, ascii });
        } else if !more.is_empty() {
            // More text is likely to follow.
            let mut text = String::with_capacity(len + INLINE);
            text.extend([self.as_str(), more]);
            *self = Self::on_heap(text, ascii);
        }
    }

    fn on_heap(text: String, ascii: bool) -> Self {
        Self(Repr::Heap { text: Arc::new(text), ascii })
    }
}

impl From<&str> for Str {
    fn from(text: &str) -> Self {
        let ascii = text.is_ascii();
        ArrayString::from(text)
            .map_or_else(|_| Self::on_heap(text.into(), ascii), |text| Self(Repr::Inline { text, ascii }))
    }
}

impl From<String> for Str {
    fn from(text: String) -> Self {
        if text.len() <= INLINE {
            return text.as_str().into();
        }
        let ascii = text.is_ascii();
        Self::on_heap(text, ascii)
    }
}

impl From<char> for Str {
    #[inline(always)]
    fn from(c: char) -> Self {
        let mut text = ArrayString::new();
        text.push(c);
        Self(Repr::Inline { text, ascii: c.is_ascii() })
    }
}

impl Deref for Str {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl<S: AsRef<str>> AddAssign<S> for Str {
    #[inline]
    fn add_assign(&mut self, more: S) {
        self.push_str(more.as_ref());
    }
}

impl<S: AsRef<str>> Add<S> for Str {
    type Output = Self;

    #[inline]
    fn add(mut self, more: S) -> Self {
        self += more;
        self
    }
}
