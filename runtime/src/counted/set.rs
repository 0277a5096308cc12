//! Ori's `Set<T>`.

use std::borrow::Borrow;
use std::collections::HashSet;
use std::hash::{BuildHasher, Hash, Hasher};
use std::{fmt, iter};

use super::map::Entries;
use super::{List, Map};
use crate::Str;
use crate::format::{Debug, Printable, padded_format, write_sequence};
use crate::iter::{collectable, iterable};
use crate::traits::{Hashable, convert, measured};

/// A set that keeps insertion order. Cloning one is O(1), and changing one copies it only if it has another owner.
#[derive(Clone)]
pub struct Set<T>(Map<T, ()>);

impl<T> Set<T> {
    /// The empty set, which allocates nothing.
    #[inline]
    pub const fn new() -> Self {
        Self(Map::new())
    }

    /// The number of items.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The number of items, as an `int`.
    #[inline]
    pub fn length(&self) -> i64 {
        self.0.length()
    }

    /// Whether there are no items.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The items.
    pub fn iter(&self) -> impl Iterator<Item = &T> + Clone {
        self.0.keys()
    }
}

impl<T: Hashable + Clone> Set<T> {
    /// Whether `item` is in the set.
    #[inline]
    pub fn contains<Q: Hashable + ?Sized>(&self, item: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.0.contains_key(item)
    }

    /// Adds `item`, unless it is there.
    #[inline]
    pub fn insert(&mut self, item: T) {
        // A set that has another owner is not copied for an item that it has.
        if self.0.is_unique() || !self.contains(&item) {
            self.0.entry_or(item, ());
        }
    }

    /// The set with `item`.
    #[inline]
    pub fn inserted(mut self, item: T) -> Self {
        self.insert(item);
        self
    }

    /// The set without `item`.
    pub fn removed(self, item: &T) -> Self {
        Self(self.0.removed(item))
    }

    /// The items that are in either set.
    pub fn union(mut self, other: &Self) -> Self {
        self.extend(other.iter().cloned());
        self
    }

    /// The items that are in both sets.
    pub fn intersection(&self, other: &Self) -> Self {
        self.iter().filter(|item| other.contains(item)).cloned().collect()
    }

    /// The items that are not in `other`.
    pub fn difference(&self, other: &Self) -> Self {
        self.iter().filter(|item| !other.contains(item)).cloned().collect()
    }

    /// The items that are in just one of the sets.
    pub fn symmetric_difference(&self, other: &Self) -> Self {
        self.difference(other).union(&other.difference(self))
    }

    /// Whether every item is in `other`.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.iter().all(|item| other.contains(item))
    }

    /// Whether every item of `other` is in this set.
    pub fn is_superset(&self, other: &Self) -> bool {
        other.is_subset(self)
    }

    /// Whether no item is in both sets.
    pub fn is_disjoint(&self, other: &Self) -> bool {
        !self.iter().any(|item| other.contains(item))
    }
}

padded_format!([T: Printable] Set<T>);
measured!([T] Set<T>);
iterable!([T: Clone + 'static] Set<T>, T: |set| set.into_iter(););
collectable!([T: Hashable + Clone] Set<T>, T;);

impl<T: Printable> Printable for Set<T> {
    fn write_to(&self, out: &mut Str) {
        write_sequence(out, ["Set {", "}"], self.iter(), T::write_to);
    }
}

impl<T: Debug> Debug for Set<T> {
    fn write_debug(&self, out: &mut Str) {
        write_sequence(out, ["Set {", "}"], self.iter(), T::write_debug);
    }
}

impl<T: Hashable> Hashable for Set<T> {
    fn hash(&self) -> i64 {
        Hashable::hash(&self.0)
    }
}

impl<T: Clone> convert::Into<List<T>> for Set<T> {
    fn into(self) -> List<T> {
        self.into_iter().collect()
    }
}

impl<T> Default for Set<T> {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Hashable> PartialEq for Set<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T: Hashable + Eq> Eq for Set<T> {}

impl<T: Hashable> Hash for Set<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Hash::hash(&self.0, state);
    }
}

impl<T: fmt::Debug> fmt::Debug for Set<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.iter()).finish()
    }
}

impl<T: Clone> IntoIterator for Set<T> {
    type Item = T;
    type IntoIter = iter::Map<Entries<T, ()>, fn((T, ())) -> T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter().map(|(item, ())| item)
    }
}

impl<'a, T> IntoIterator for &'a Set<T> {
    type Item = &'a T;
    type IntoIter = std::iter::Map<<&'a Map<T, ()> as IntoIterator>::IntoIter, fn((&'a T, &'a ())) -> &'a T>;

    fn into_iter(self) -> Self::IntoIter {
        (&self.0).into_iter().map(|(item, ())| item)
    }
}

impl<T: Hashable + Clone> Extend<T> for Set<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        items.into_iter().for_each(|item| self.insert(item));
    }
}

impl<T: Hashable + Clone> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        items.into_iter().fold(Self::new(), Self::inserted)
    }
}

impl<T: Hashable + Clone, const N: usize> From<[T; N]> for Set<T> {
    fn from(items: [T; N]) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Hashable + Clone + From<A>, A, S> From<HashSet<A, S>> for Set<T> {
    fn from(set: HashSet<A, S>) -> Self {
        set.into_iter().map(T::from).collect()
    }
}

impl<T: Clone, A: Eq + Hash + From<T>, S: BuildHasher + Default> From<Set<T>> for HashSet<A, S> {
    fn from(set: Set<T>) -> Self {
        set.into_iter().map(A::from).collect()
    }
}
