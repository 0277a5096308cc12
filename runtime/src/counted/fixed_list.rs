//! Ori's `[T, max N]`.

use std::mem;
use std::ops::{self, Deref};

use super::List;
use super::list::IntoIter;
use crate::format::{Printable, padded_format};
use crate::iter::{collectable, iterable};
use crate::traits::{Index, IndexSet, forward_to_contents, measured};

/// A list of at most `N` items.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FixedList<T, const N: i64>(List<T>);

impl<T> List<T> {
    /// The list with a capacity of `N`. It panics if there are more items.
    #[track_caller]
    pub fn to_fixed<const N: i64>(self) -> FixedList<T, N> {
        assert!(self.length() <= N, "a list of {} items exceeds the capacity {N}", self.len());
        FixedList(self)
    }

    /// The list with a capacity of `N`, unless there are more items.
    pub fn try_to_fixed<const N: i64>(self) -> Option<FixedList<T, N>> {
        (self.length() <= N).then_some(FixedList(self))
    }
}

impl<T, const N: i64> FixedList<T, N> {
    /// The number of items.
    #[inline]
    pub fn length(&self) -> i64 {
        self.0.length()
    }

    /// The most items that it can have.
    pub fn capacity(&self) -> i64 {
        N
    }

    /// How many more items fit.
    pub fn remaining(&self) -> i64 {
        N - self.length()
    }

    /// Whether no more items fit.
    pub fn is_full(&self) -> bool {
        self.length() >= N
    }

    /// The list without its limit.
    #[inline]
    pub fn to_dynamic(self) -> List<T> {
        self.0
    }
}

impl<T: Clone, const N: i64> FixedList<T, N> {
    /// The item at `index`, to change it. It panics if there is none.
    #[inline]
    #[track_caller]
    pub fn at_mut(&mut self, index: i64) -> &mut T {
        self.0.at_mut(index)
    }

    /// Adds an item. It panics if the list is full.
    #[track_caller]
    pub fn push(&mut self, item: T) {
        assert!(self.try_push(item), "the list is full: its capacity is {N}");
    }

    /// Adds an item if it fits, and says whether it did.
    pub fn try_push(&mut self, item: T) -> bool {
        let fits = !self.is_full();
        self.push_or_drop(item);
        fits
    }

    /// Adds an item if it fits.
    pub fn push_or_drop(&mut self, item: T) {
        if !self.is_full() {
            self.0.push(item);
        }
    }

    /// Adds an item, and makes room for it by removing the first.
    pub fn push_or_oldest(&mut self, item: T) {
        if self.is_full() {
            self.0 = mem::take(&mut self.0).without_ends(1, 0);
        }
        self.push_or_drop(item);
    }
}

forward_to_contents!([T, const N: i64] FixedList<T, N>);
padded_format!([T: Printable, const N: i64] FixedList<T, N>);
measured!([T, const N: i64] FixedList<T, N>);
iterable!([T: Clone + 'static, const N: i64] FixedList<T, N>, T: |list| list.0.into_items(););
collectable!([T, const N: i64] FixedList<T, N>, T;);

impl<T: Clone, const N: i64> Index<i64, T> for FixedList<T, N> {
    #[track_caller]
    fn index(&self, index: i64) -> T {
        self.at(index).clone()
    }
}

impl<T: Clone, const N: i64> IndexSet<i64, T> for FixedList<T, N> {
    #[track_caller]
    fn updated(self, index: i64, item: T) -> Self {
        Self(self.0.updated(index, item))
    }
}

impl<T, const N: i64> Default for FixedList<T, N> {
    fn default() -> Self {
        Self(List::new())
    }
}

impl<T, const N: i64> Deref for FixedList<T, N> {
    type Target = List<T>;

    #[inline]
    fn deref(&self) -> &List<T> {
        &self.0
    }
}

impl<T, const N: i64> ops::Index<i64> for FixedList<T, N> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, index: i64) -> &T {
        self.at(index)
    }
}

impl<T: Clone, const N: i64> ops::IndexMut<i64> for FixedList<T, N> {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, index: i64) -> &mut T {
        self.at_mut(index)
    }
}

/// It panics if there are more than `N` items.
impl<T, const N: i64> FromIterator<T> for FixedList<T, N> {
    #[track_caller]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        List::from_iter(items).to_fixed()
    }
}

impl<T: Clone, const N: i64> IntoIterator for FixedList<T, N> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    fn into_iter(self) -> IntoIter<T> {
        self.0.into_iter()
    }
}
