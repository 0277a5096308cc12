//! The characters of a string, as an iterator that owns it.

use super::Str;

impl Str {
    /// The characters, from an iterator that shares the string.
    #[inline]
    pub fn into_chars(self) -> impl DoubleEndedIterator<Item = char> + Clone + Send + Sync + 'static {
        let front = self.whole().1.front();
        Chars { front, back: front + self.len(), ahead: 0, text: self }
    }
}

/// The offsets are those in the whole of the buffer.
#[derive(Clone)]
struct Chars {
    text: Str,
    front: usize,
    back: usize,
    /// Some of the next bytes, if they are ASCII. They spare most steps the question of how the text is stored.
    ahead: u64,
}

impl Iterator for Chars {
    type Item = char;

    #[inline(always)]
    fn next(&mut self) -> Option<char> {
        if self.front >= self.back {
            return None;
        }
        if self.ahead == 0 {
            let whole = self.text.whole().0;
            let rest = whole.as_bytes().get(self.front..)?;
            self.ahead = match rest.first_chunk().map(|word| u64::from_le_bytes(*word)) {
                Some(word) if word & u64::from_ne_bytes([0x80; 8]) == 0 => word,
                _ if rest.first()?.is_ascii() => rest[0].into(),
                _ => return first_of(whole, self.front).inspect(|c| self.front += c.len_utf8()),
            };
        }
        let c = char::from(self.ahead as u8 & 0x7f);
        (self.ahead, self.front) = (self.ahead >> 8, self.front + 1);
        Some(c)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let bytes = self.back - self.front;
        (if self.text.is_known_ascii() { bytes } else { bytes.div_ceil(4) }, Some(bytes))
    }

    #[inline]
    fn fold<B, F: FnMut(B, char) -> B>(self, initial: B, op: F) -> B {
        self.text.whole().0[self.front..self.back].chars().fold(initial, op)
    }
}

impl DoubleEndedIterator for Chars {
    #[inline]
    fn next_back(&mut self) -> Option<char> {
        let c = self.text.whole().0.get(self.front..self.back)?.chars().next_back()?;
        self.back -= c.len_utf8();
        Some(c)
    }
}

/// It is kept apart so that the step over an ASCII character stays small.
#[inline(never)]
fn first_of(whole: &str, offset: usize) -> Option<char> {
    whole.get(offset..)?.chars().next()
}
