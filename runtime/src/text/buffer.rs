//! The buffer of text that has a `String` of its own.
//!
//! Unless the text is ASCII, a position is found by counting from the start, until that has cost about as much as a table of positions does.
//! Then the buffer gets one. So a single look builds nothing, and any number of them take amortised O(1) each.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use hashbrown::HashTable;

use super::Str;
use super::positions::Positions;
use crate::cut::Cut;
use crate::traits::mix;

pub(super) struct Buffer {
    text: String,
    positions: OnceLock<Box<Positions>>,
    /// The work that counting has taken. Threads may lose each other's share, which only delays the table.
    counted: AtomicUsize,
}

impl Buffer {
    pub(super) fn new(text: String) -> Self {
        Self { text, positions: OnceLock::new(), counted: AtomicUsize::new(0) }
    }

    #[inline]
    pub(super) fn as_str(&self) -> &str {
        &self.text
    }

    /// The text, for a change that moves no code point.
    pub(super) fn as_mut_str(&mut self) -> &mut str {
        &mut self.text
    }

    /// The text, for any change, unless there is a table to keep in step.
    #[inline]
    pub(super) fn untabled(&mut self) -> Option<&mut String> {
        self.positions.get_mut().is_none().then_some(&mut self.text)
    }

    /// Puts `more` in place of all that follows the offset `end`.
    pub(super) fn replace_from(&mut self, end: usize, more: &str) {
        self.text.truncate(end);
        self.text.push_str(more);
        if let Some(positions) = self.positions.get_mut() {
            positions.update(&self.text, end);
        }
    }

    /// The code point at `position` of the part that `cut` leaves, if there is one and the table is there to find it.
    #[inline]
    pub(super) fn tabled_char(&self, cut: Cut, position: usize) -> Option<char> {
        let positions = self.positions.get()?;
        let offset = if cut.is_none() {
            positions.offset(position)?
        } else {
            let offset = positions.offset(positions.position(cut.front()).checked_add(position)?)?;
            (offset < self.text.len() - cut.back()).then_some(offset)?
        };
        match *self.text.as_bytes().get(offset)? {
            byte @ ..0x80 => Some(byte.into()),
            _ => self.text.get(offset..)?.chars().next(),
        }
    }

    /// The offset within `part` of its code point at `position`, or else its length.
    #[inline]
    pub(super) fn offset(&self, part: Range<usize>, position: usize) -> usize {
        let Some(positions) = self.positions(position.min(part.len())) else {
            return counted_offset(&self.text[part], position);
        };
        let offset = positions.offset(positions.position(part.start).saturating_add(position));
        offset.map_or(part.end, |offset| offset.min(part.end)) - part.start
    }

    /// The number of code points in `part`.
    pub(super) fn count(&self, part: Range<usize>) -> usize {
        match self.positions(part.len()) {
            Some(positions) => positions.position(part.end) - positions.position(part.start),
            None => self.text[part].chars().count(),
        }
    }

    /// The table, unless counting `distance` more is still the cheaper way.
    #[inline]
    fn positions(&self, distance: usize) -> Option<&Positions> {
        self.positions.get().map(Box::as_ref).or_else(|| self.charge(distance))
    }

    #[cold]
    fn charge(&self, distance: usize) -> Option<&Positions> {
        const TABLE_OVERHEAD: usize = 128;
        let counted = self.counted.load(Relaxed).saturating_add(distance);
        self.counted.store(counted, Relaxed);
        let pays = counted / 2 > self.text.len() + TABLE_OVERHEAD;
        pays.then(|| &**self.positions.get_or_init(|| Box::new(Positions::of(&self.text))))
    }
}

/// The offset of the code point at `position`, or else the length, by counting.
#[inline(never)]
pub(super) fn counted_offset(text: &str, position: usize) -> usize {
    let mut chars = text.chars();
    if let Some(last) = position.checked_sub(1) {
        chars.nth(last);
    }
    text.len() - chars.as_str().len()
}

/// A literal has no room for a table, so each thread keeps one copy of it that has.
pub(super) fn copy_of_literal(literal: &'static str) -> Str {
    thread_local! {
        static COPIES: RefCell<HashTable<(&'static str, Str)>> = const { RefCell::new(HashTable::new()) };
    }

    let hash = |text: &str| mix(0, text.as_ptr().addr() as i64).cast_unsigned();
    let kept = COPIES.try_with(|copies| {
        let mut copies = copies.borrow_mut();
        let entry = copies.entry(hash(literal), |held| std::ptr::eq(held.0, literal), |held| hash(held.0));
        entry.or_insert_with(|| (literal, literal.into())).get().1.clone()
    });
    // The copies are gone only while the thread ends.
    kept.unwrap_or_else(|_| literal.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn accented() -> Buffer {
        Buffer::new("a".repeat(50_000) + "é" + &"b".repeat(50_000))
    }

    #[test]
    fn one_look_builds_no_table() {
        let buffer = accented();
        assert_eq!(buffer.offset(0..buffer.text.len(), 99_000), 99_001);
        assert!(buffer.positions.get().is_none());
    }

    #[test]
    fn looks_in_any_order_count_only_a_multiple_of_the_length() {
        const LAST: usize = 100_000;
        let orders: [fn(usize) -> usize; 3] = [|step| step, |step| LAST - step, |step| step * 7919 % LAST];
        for order in orders {
            let buffers = [accented(), accented()];
            for (buffer, position) in buffers.iter().cycle().zip((0..=LAST).map(order)) {
                let offset = position + usize::from(position > 50_000);
                assert_eq!((buffer.offset(0..LAST + 2, position), buffer.count(0..offset)), (offset, position));
            }
            assert!(buffers.iter().all(|buffer| buffer.counted.load(Relaxed) < 4 * LAST));
        }
    }

    #[test]
    fn a_long_literal_is_copied_once() {
        let literal = "é, and then a good deal more text than is worth counting again at each look";
        assert_eq!(copy_of_literal(literal).as_ptr(), copy_of_literal(literal).as_ptr());
    }
}
