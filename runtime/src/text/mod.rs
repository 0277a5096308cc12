//! Ori's `str`.

mod appending;
mod buffer;
mod chars;
mod conversions;
mod methods;
mod parts;
mod positions;
mod search;
mod view;

use std::ops::Deref;

use arrayvec::ArrayString;
use ecow::EcoString;
use triomphe::Arc;

use crate::cut::{Cut, SMALL};
use crate::indexing::length;
use buffer::Buffer;
pub use view::Text;

/// The most bytes that fit beside the tag in the four words of a `Str`.
const INLINE: usize = 24;

/// A string. Cloning one is O(1), and so is taking a part of one. Appending to one with a single owner happens in
/// place.
///
/// A literal is never copied, and other text of up to 24 bytes is inline.
pub struct Str(Repr);

/// In text that is known to be ASCII, the position of a code point is its offset.
#[derive(Clone)]
enum Repr {
    Plain(Plain),
    /// ASCII text in one allocation. Appending to it takes twice as long as appending to a `String`.
    Compact {
        whole: EcoString,
        cut: Cut,
    },
    /// Text that is long, that keeps growing, or that is not ASCII.
    Roomy {
        whole: Arc<Buffer>,
        cut: Cut,
        ascii: bool,
    },
}

/// Text that owns no memory.
#[derive(Clone, Copy)]
enum Plain {
    Literal { text: &'static str, ascii: bool },
    Inline { text: ArrayString<INLINE>, ascii: bool },
}

/// The string of a literal, which it does not copy.
#[inline]
pub const fn str(text: &'static str) -> Str {
    Str(Repr::Plain(Plain::Literal { text, ascii: text.is_ascii() }))
}

impl Str {
    /// The empty string.
    #[inline]
    pub const fn new() -> Self {
        Self(Repr::Plain(Plain::Inline { text: ArrayString::new_const(), ascii: true }))
    }

    /// An empty string with room for that many bytes.
    #[inline]
    pub fn with_capacity(bytes: usize) -> Self {
        if bytes <= INLINE { Self::new() } else { Self::on_heap("", bytes, true) }
    }

    /// The text.
    #[inline]
    pub fn as_str(&self) -> &str {
        self.read(|text| text, |whole, cut| if cut.is_none() { whole } else { cut.of_text(whole) })
    }

    /// The bytes. Unlike the text, they need no check that the ends of a part lie between characters.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        self.read(str::as_bytes, |whole, cut| cut.of(whole.as_bytes()))
    }

    /// The number of bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.read(str::len, |whole, cut| whole.len() - cut.front() - cut.back())
    }

    /// The number of bytes, as an `int`.
    #[inline]
    pub fn length(&self) -> i64 {
        length(self.len())
    }

    /// Whether there is no text.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// All the text that is stored, and how much of it is not the string's.
    #[inline(always)]
    fn whole(&self) -> (&str, Cut) {
        self.read(|text| (text, Cut::NONE), |whole, cut| (whole, cut))
    }

    /// Looks at the text with `plain`, or with `shared` if it is in a buffer.
    #[inline(always)]
    fn read<'a, R>(&'a self, plain: impl FnOnce(&'a str) -> R, shared: impl FnOnce(&'a str, Cut) -> R) -> R {
        let (whole, cut) = match &self.0 {
            Repr::Plain(Plain::Literal { text, .. }) => return plain(text),
            Repr::Plain(Plain::Inline { text, .. }) => return plain(text),
            Repr::Compact { whole, cut } => (whole.as_str(), *cut),
            Repr::Roomy { whole, cut, .. } => (whole.as_str(), *cut),
        };
        shared(whole, cut)
    }

    /// This may miss an ASCII part of other text.
    #[inline]
    fn is_known_ascii(&self) -> bool {
        match self.0 {
            Repr::Plain(Plain::Literal { ascii, .. }) | Repr::Plain(Plain::Inline { ascii, .. }) => ascii,
            Repr::Compact { .. } => true,
            Repr::Roomy { ascii, .. } => ascii,
        }
    }

    #[inline]
    fn copy_of(text: &str, ascii: bool) -> Self {
        match ArrayString::from(text) {
            Ok(text) => Self(Repr::Plain(Plain::Inline { text, ascii })),
            Err(_) => Self::on_heap(text, text.len(), ascii),
        }
    }

    #[inline(never)]
    fn on_heap(text: &str, capacity: usize, ascii: bool) -> Self {
        if !ascii || capacity > SMALL {
            return Self::roomy(String::with_capacity(capacity) + text, ascii);
        }
        let mut whole = EcoString::with_capacity(capacity);
        whole.push_str(text);
        Self(Repr::Compact { whole, cut: Cut::NONE })
    }

    #[inline(never)]
    fn roomy(text: String, ascii: bool) -> Self {
        Self(Repr::Roomy { whole: Arc::new(Buffer::new(text)), cut: Cut::NONE, ascii })
    }
}

impl Clone for Str {
    #[inline]
    fn clone(&self) -> Self {
        // Apart from the others, plain text is copied as a block and not field by field.
        #[inline(never)]
        fn share(repr: &Repr) -> Str {
            Str(repr.clone())
        }

        if let Repr::Plain(plain) = self.0 { Self(Repr::Plain(plain)) } else { share(&self.0) }
    }
}

impl From<&str> for Str {
    #[inline(never)]
    fn from(text: &str) -> Self {
        Self::copy_of(text, text.is_ascii())
    }
}

impl From<String> for Str {
    #[inline(never)]
    fn from(text: String) -> Self {
        let ascii = text.is_ascii();
        if text.len() <= INLINE { Self::copy_of(&text, ascii) } else { Self::roomy(text, ascii) }
    }
}

impl From<char> for Str {
    #[inline(always)]
    fn from(c: char) -> Self {
        let mut text = ArrayString::new();
        text.push(c);
        Self(Repr::Plain(Plain::Inline { text, ascii: c.is_ascii() }))
    }
}

impl Deref for Str {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}
