//! Appending to a string, which is amortised O(1) while it has one owner.

use std::ops::{Add, AddAssign};

use triomphe::Arc;

use super::{INLINE, Plain, Repr, Str};

/// The room that a string gets when it first grows beyond its place, since more text is likely to follow.
const SPARE: usize = 40;

impl Str {
    /// Appends text.
    #[inline]
    pub fn push_str(&mut self, more: &str) {
        match *more.as_bytes() {
            // The mask changes nothing, but tells the optimiser that the character takes one byte.
            [byte] => self.push(char::from(byte & 0x7f)),
            _ => self.append(more, more.is_ascii()),
        }
    }

    /// Appends a character.
    #[inline]
    pub fn push(&mut self, c: char) {
        if let Repr::Plain(Plain::Inline { text, .. }) = &mut self.0
            && c.is_ascii()
            && !text.is_full()
        {
            text.push(c);
        } else if let Some(text) = self.growing(c.is_ascii()) {
            text.push(c);
        } else {
            self.push_with_care(c);
        }
    }

    #[inline(never)]
    fn push_with_care(&mut self, c: char) {
        // Text that outgrows its place character by character is likely to go on so.
        if let Repr::Plain(Plain::Inline { text, ascii }) = &self.0
            && text.remaining_capacity() < c.len_utf8()
        {
            *self = Self::roomy(String::with_capacity(INLINE + SPARE) + text, *ascii);
        }
        self.append(c.encode_utf8(&mut [0; 4]), c.is_ascii());
    }

    /// Appends another string, which usually knows whether it is ASCII.
    #[inline(never)]
    pub(crate) fn push_text(&mut self, more: &Self) {
        let text = more.as_str();
        self.append(text, more.is_known_ascii() || text.is_ascii());
    }

    #[inline(always)]
    pub(crate) fn append(&mut self, more: &str, more_is_ascii: bool) {
        if let Repr::Plain(Plain::Inline { text, ascii }) = &mut self.0
            && text.try_push_str(more).is_ok()
        {
            *ascii &= more_is_ascii;
        } else {
            self.append_with_care(more, more_is_ascii);
        }
    }

    /// The `String` to append to, if there is one and nothing else must be done.
    #[inline(always)]
    fn growing(&mut self, more_is_ascii: bool) -> Option<&mut String> {
        match &mut self.0 {
            Repr::Roomy { whole, cut, ascii } if cut.is_none() => {
                *ascii &= more_is_ascii;
                Arc::get_mut(whole)?.untabled()
            }
            _ => None,
        }
    }

    #[inline(never)]
    fn append_with_care(&mut self, more: &str, more_is_ascii: bool) {
        if let Some(text) = self.growing(more_is_ascii) {
            return text.push_str(more);
        }
        match &mut self.0 {
            Repr::Compact { whole, cut }
                if more_is_ascii && cut.is_none() && more.len() <= whole.capacity() - whole.len() =>
            {
                whole.push_str(more);
            }
            _ if more.is_empty() => {}
            _ => self.append_or_move(more, more_is_ascii),
        }
    }

    #[inline(never)]
    fn append_or_move(&mut self, more: &str, more_is_ascii: bool) {
        let len = self.len();
        // A part grows in its buffer, unless most of that would be left out before it.
        if let Repr::Roomy { whole, cut, ascii } = &mut self.0
            && cut.front() <= len
            && let Some(whole) = Arc::get_mut(whole)
        {
            whole.replace_from(cut.front() + len, more);
            (*cut, *ascii) = (cut.open_ended(), *ascii && more_is_ascii);
            return;
        }
        let (total, ascii) = (len + more.len(), self.is_known_ascii() || self.as_bytes().is_ascii());
        *self = match &self.0 {
            _ if total <= INLINE => Self::copy_of(self, ascii),
            // Text that has used up its spare room bit by bit is likely to go on so.
            Repr::Compact { .. } if len >= INLINE + SPARE / 2 && more.len() < SPARE / 4 => {
                Self::roomy(String::with_capacity(2 * total) + self, ascii)
            }
            Repr::Compact { .. } => Self::on_heap(self, total + len.max(SPARE), ascii && more_is_ascii),
            _ => Self::on_heap(self, total + SPARE, ascii && more_is_ascii),
        };
        self.append(more, more_is_ascii);
    }
}

impl<S: AsRef<str>> AddAssign<S> for Str {
    #[inline(always)]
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
