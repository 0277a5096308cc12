//! Indexing by Ori's `int`.

use std::ops::{Deref, DerefMut, Index, IndexMut};

/// Ori's indexing, on slices and on whatever derefs to one.
pub trait Indexing<T> {
    /// The item at `index`. It panics if there is none.
    fn at(&self, index: i64) -> &T;

    /// The item at `index`, to change it. It panics if there is none.
    fn at_mut(&mut self, index: i64) -> &mut T;

    /// The item at `index`, if there is one.
    fn try_at(&self, index: i64) -> Option<&T>;

    /// Exchanges two items. It panics if one is missing.
    #[inline]
    #[track_caller]
    fn swap_at(&mut self, first: i64, second: i64)
    where
        Self: AsMut<[T]>,
    {
        self.at(first);
        self.at(second);
        self.as_mut().swap(position(first), position(second));
    }

    /// The number of items.
    fn length(&self) -> i64;
}

/// An integer that indexes a list: Ori's `int`, Rust's `usize`, or the `i32` that a bare literal is.
///
/// One `impl` of `Index` serves them all, so that the item's type is known before the literal's is.
pub trait Subscript {
    /// The index as Ori counts.
    fn int(self) -> i64;
}

macro_rules! subscripts {
    ($($integer:ty),*) => {$(
        impl Subscript for $integer {
            #[inline]
            fn int(self) -> i64 {
                self.try_into().unwrap_or(i64::MAX)
            }
        }
    )*};
}

subscripts!(i64, i32, usize);

impl<T> Indexing<T> for [T] {
    #[inline]
    #[track_caller]
    fn at(&self, index: i64) -> &T {
        match self.get(position(index)) {
            Some(item) => item,
            None => out_of_bounds(index, self.len()),
        }
    }

    #[inline]
    #[track_caller]
    fn at_mut(&mut self, index: i64) -> &mut T {
        let len = self.len();
        match self.get_mut(position(index)) {
            Some(item) => item,
            None => out_of_bounds(index, len),
        }
    }

    #[inline]
    fn try_at(&self, index: i64) -> Option<&T> {
        self.get(position(index))
    }

    #[inline]
    fn length(&self) -> i64 {
        length(self.len())
    }
}

/// An index as Rust takes it. A negative one becomes too large for any slice, so one comparison checks both ends.
#[inline]
pub(crate) fn position(index: i64) -> usize {
    usize::try_from(index.cast_unsigned()).unwrap_or(usize::MAX)
}

/// `index`, brought into `0..=len`.
#[inline]
pub(crate) fn clamped(index: i64, len: usize) -> usize {
    position(index.max(0)).min(len)
}

/// A number of things, which must not be negative.
#[inline]
#[track_caller]
pub(crate) fn count(count: i64) -> usize {
    assert!(count >= 0, "count must not be negative, but is {count}");
    position(count)
}

/// A length as Ori has it. None exceeds `isize::MAX`.
#[inline]
pub(crate) fn length(len: usize) -> i64 {
    len as i64
}

#[cold]
#[inline(never)]
#[track_caller]
pub(crate) fn out_of_bounds(index: i64, len: usize) -> ! {
    panic!("index {index} out of bounds for length {len}")
}

/// A borrowed list that `view[index]` indexes by `int`. A loop takes one beforehand, so that it neither follows the
/// list's pointer nor checks for other owners each time round.
#[derive(Clone, Copy, Debug)]
pub struct View<Slice>(pub(crate) Slice);

impl<T, Slice: Deref<Target = [T]>> Deref for View<Slice> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T, Slice: DerefMut<Target = [T]>> DerefMut for View<Slice> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T, Slice: Deref<Target = [T]>> Index<i64> for View<Slice> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, index: i64) -> &T {
        self.0.at(index)
    }
}

impl<T, Slice: DerefMut<Target = [T]>> IndexMut<i64> for View<Slice> {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, index: i64) -> &mut T {
        self.0.at_mut(index)
    }
}

/// Panics if `count` items of `size` bytes each are more than any address space, where the allocator would abort.
#[inline]
#[track_caller]
pub(crate) fn check_room(count: usize, size: usize) {
    const MOST_BYTES: u64 = 1 << 46;
    assert!(count.saturating_mul(size) as u64 <= MOST_BYTES, "out of memory: the result would be too large");
}
