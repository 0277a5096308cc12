//! How a string or a list stands for a part of a buffer that it shares.
//!
//! A part keeps its whole buffer alive, so a small part of a large one is copied. The limit grows with the square
//! root of the buffer's length, so that taking every suffix of one buffer copies only a multiple of that length.

use std::hint::cold_path;
use std::ops::Range;

/// A buffer of up to this many bytes or items costs little to keep alive.
pub(crate) const SMALL: usize = 1024;

/// Whether `part` of a buffer of the length `whole` should share it. The higher the `thrift`, the more is copied.
#[inline]
pub(crate) fn is_large_part(part: usize, whole: usize, thrift: usize) -> bool {
    part >= whole / 4 || part.saturating_mul(part) / thrift >= whole
}

/// How much is left out at each end of a buffer. Appending to the buffer does not change it.
///
/// The two numbers share a word, so that one test shows that nothing is left out.
#[derive(Clone, Copy)]
pub(crate) struct Cut(u64);

impl Cut {
    pub(crate) const NONE: Self = Self(0);

    /// What leaves `range` of a buffer of the length `whole`, unless that is too much to record.
    #[inline]
    pub(crate) fn leaving(range: Range<usize>, whole: usize) -> Option<Self> {
        let (front, back) = (u32::try_from(range.start).ok()?, u32::try_from(whole - range.end).ok()?);
        Some(Self(u64::from(back) << 32 | u64::from(front)))
    }

    #[inline]
    pub(crate) fn is_none(self) -> bool {
        self.0 == 0
    }

    #[inline]
    pub(crate) fn front(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline]
    pub(crate) fn back(self) -> usize {
        (self.0 >> 32) as usize
    }

    /// The same, once the buffer has lost what was left out at its back.
    #[inline]
    pub(crate) fn open_ended(self) -> Self {
        Self(self.front() as u64)
    }

    /// What is left of a buffer of the length `whole`.
    #[inline]
    pub(crate) fn range(self, whole: usize) -> Range<usize> {
        self.front()..whole - self.back()
    }

    /// What is left of `whole`.
    #[inline]
    pub(crate) fn of<T>(self, whole: &[T]) -> &[T] {
        if self.is_none() {
            return whole;
        }
        cold_path();
        whole.get(self.range(whole.len())).unwrap_or_default()
    }

    /// The same for text.
    #[inline(never)]
    pub(crate) fn of_text(self, whole: &str) -> &str {
        &whole[self.range(whole.len())]
    }

    /// What is left of `whole`, to change it.
    #[inline]
    pub(crate) fn of_mut<T>(self, whole: &mut [T]) -> &mut [T] {
        if self.is_none() {
            return whole;
        }
        cold_path();
        let range = self.range(whole.len());
        whole.get_mut(range).unwrap_or_default()
    }
}
