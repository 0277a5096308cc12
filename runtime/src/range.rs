//! Ranges, and the counted loop over one.

use std::fmt;

use crate::Str;
use crate::format::{Debug, Printable, padded_format};
use crate::int::checked;

/// `start..end`, `start..=end` or `start..`, perhaps with a step.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Range<T> {
    start: T,
    end: Option<T>,
    step: i64,
    inclusive: bool,
}

impl<T> Range<T> {
    /// `start..end`.
    #[inline]
    pub const fn new(start: T, end: T) -> Self {
        Self { start, end: Some(end), step: 1, inclusive: false }
    }

    /// `start..=end`.
    #[inline]
    pub const fn inclusive(start: T, end: T) -> Self {
        Self { start, end: Some(end), step: 1, inclusive: true }
    }

    /// `start..`.
    #[inline]
    pub const fn open(start: T) -> Self {
        Self { start, end: None, step: 1, inclusive: false }
    }

    fn write_with(&self, out: &mut Str, write: fn(&T, &mut Str)) {
        write(&self.start, out);
        out.push_str(if self.inclusive { "..=" } else { ".." });
        if let Some(end) = &self.end {
            write(end, out);
        }
        if self.step != 1 {
            crate::ori_write!(out, " by {}", self.step);
        }
    }
}

impl Range<i64> {
    /// The same range with another step, which is negative to count down.
    #[inline]
    #[track_caller]
    pub const fn by(self, step: i64) -> Self {
        assert!(step != 0, "step cannot be zero");
        Self { step, ..self }
    }

    /// The number of values. It panics if the range has no end.
    #[track_caller]
    pub fn length(&self) -> i64 {
        assert!(self.end.is_some(), "an unbounded range has no length");
        checked(self.into_iter().remaining.try_into().ok(), "range length")
    }

    /// The number of values, or the largest `int` if there are more.
    #[inline]
    pub fn rounds(&self) -> i64 {
        self.into_iter().remaining.try_into().unwrap_or(i64::MAX)
    }

    /// Whether the range has no values.
    pub fn is_empty(&self) -> bool {
        self.last_step().is_none()
    }

    /// Whether `value` is one of the range's values.
    #[inline]
    pub fn contains(&self, value: i64) -> bool {
        let (distance, stride) = (value.abs_diff(self.start), self.step.unsigned_abs());
        (distance == 0 || (value > self.start) == (self.step > 0))
            && distance.is_multiple_of(stride)
            && self.last_step().is_some_and(|last| distance / stride <= last)
    }

    /// How many steps lead from the first value to the last, if there are any values.
    #[inline]
    fn last_step(&self) -> Option<u64> {
        let rising = self.step > 0;
        let bound = match self.end {
            None if rising => i64::MAX,
            None => i64::MIN,
            Some(end) if self.inclusive => end,
            Some(end) => end.checked_sub(self.step.signum())?,
        };
        let reached = if rising { self.start <= bound } else { self.start >= bound };
        reached.then(|| bound.abs_diff(self.start) / self.step.unsigned_abs())
    }
}

impl Range<f64> {
    /// Whether `value` lies between the ends.
    pub fn contains(&self, value: f64) -> bool {
        self.start <= value && self.end.is_none_or(|end| value < end || self.inclusive && value == end)
    }
}

impl IntoIterator for Range<i64> {
    type Item = i64;
    type IntoIter = Steps;

    #[inline]
    fn into_iter(self) -> Steps {
        let last_step = self.last_step();
        Steps {
            front: self.start,
            back: self.start.wrapping_add(last_step.unwrap_or(0).cast_signed().wrapping_mul(self.step)),
            step: self.step,
            remaining: last_step.map_or(0, |last| last.saturating_add(1)),
        }
    }
}

/// The values of a range. They are counted beforehand, so a loop tests one number and nothing can overflow.
#[derive(Clone, Debug)]
pub struct Steps {
    front: i64,
    back: i64,
    step: i64,
    remaining: u64,
}

impl Iterator for Steps {
    type Item = i64;

    #[inline]
    fn next(&mut self) -> Option<i64> {
        self.remaining = self.remaining.checked_sub(1)?;
        let value = self.front;
        self.front = value.wrapping_add(self.step);
        Some(value)
    }

    #[inline]
    fn nth(&mut self, skipped: usize) -> Option<i64> {
        let skipped = self.remaining.min(skipped as u64);
        self.remaining -= skipped;
        self.front = self.front.wrapping_add(skipped.cast_signed().wrapping_mul(self.step));
        self.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let count = usize::try_from(self.remaining).ok();
        (count.unwrap_or(usize::MAX), count)
    }
}

impl DoubleEndedIterator for Steps {
    #[inline]
    fn next_back(&mut self) -> Option<i64> {
        self.remaining = self.remaining.checked_sub(1)?;
        let value = self.back;
        self.back = value.wrapping_sub(self.step);
        Some(value)
    }
}

impl<T> From<std::ops::Range<T>> for Range<T> {
    fn from(range: std::ops::Range<T>) -> Self {
        Self::new(range.start, range.end)
    }
}

impl<T> From<std::ops::RangeInclusive<T>> for Range<T> {
    fn from(range: std::ops::RangeInclusive<T>) -> Self {
        let (start, end) = range.into_inner();
        Self::inclusive(start, end)
    }
}

padded_format!([T: Printable] Range<T>);

impl<T: Printable> Printable for Range<T> {
    fn write_to(&self, out: &mut Str) {
        self.write_with(out, T::write_to);
    }
}

impl<T: Debug> Debug for Range<T> {
    fn write_debug(&self, out: &mut Str) {
        self.write_with(out, T::write_debug);
    }
}

impl<T: fmt::Debug> fmt::Debug for Range<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Str::new();
        self.write_with(&mut text, |value, out| out.push_fmt(format_args!("{value:?}")));
        f.write_str(&text)
    }
}
