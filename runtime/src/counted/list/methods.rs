//! Ori's methods on lists. Each gives a new list, and reuses the old one's buffer if nothing else owns it.

use std::any::Any;
use std::iter::{self, Cloned};
use std::slice;

use super::super::Set;
use super::List;
use crate::Str;
use crate::format::{Printable, write_separated};
use crate::indexing::{count, length, out_of_bounds, position};
use crate::sort::sort;
use crate::store::{FEW, either};
use crate::traits::{Comparable, Hashable, Ordering};

impl<T: Clone> List<T> {
    /// The list of `count` clones of `item`.
    #[track_caller]
    pub fn filled(item: T, count: i64) -> Self {
        let count = self::count(count);
        if count <= FEW { Self::of_few(iter::repeat_n(item, count)) } else { vec![item; count].into() }
    }

    /// Clones of the items.
    #[inline]
    pub fn items(&self) -> Cloned<slice::Iter<'_, T>> {
        self.iter().cloned()
    }

    /// Clones of the items, from an iterator that shares the list and so is itself cheap to clone.
    #[inline]
    pub fn into_items(self) -> impl DoubleEndedIterator<Item = T> + Clone {
        (0..self.len()).map(move |at| self.as_slice()[at].clone())
    }

    /// The list with `item` at the end.
    #[inline]
    pub fn pushed(mut self, item: T) -> Self {
        self.push(item);
        self
    }

    /// The list with `item` before the one at `index`, which may be the length.
    #[track_caller]
    pub fn inserted(mut self, index: i64, item: T) -> Self {
        if position(index) > self.len() {
            out_of_bounds(index, self.len());
        }
        let after = self.len() - position(index);
        let store = self.room(1);
        let at = store.items().len() - after;
        if store.fits(1) {
            store.few.insert(at, item)
        } else {
            store.vec(FEW).insert(at, item)
        }
        self
    }

    /// The list without the item at `index`.
    #[track_caller]
    pub fn removed(mut self, index: i64) -> Self {
        self.at(index);
        if index == 0 {
            return self.without_ends(1, 0);
        }
        let after = self.len() - position(index);
        let items = self.room(0);
        let at = items.items().len() - after;
        either!(items, remove(at));
        self
    }

    /// The list with `item` in place of the one at `index`.
    #[inline]
    #[track_caller]
    pub fn updated(mut self, index: i64, item: T) -> Self {
        *self.at_mut(index) = item;
        self
    }

    /// The list with two items exchanged.
    #[inline]
    #[track_caller]
    pub fn swapped(mut self, first: i64, second: i64) -> Self {
        self.swap_at(first, second);
        self
    }

    /// The items in the opposite order.
    pub fn reversed(mut self) -> Self {
        self.as_mut_slice().reverse();
        self
    }

    /// The items in rising order. Equal ones keep theirs.
    pub fn sorted(mut self) -> Self
    where
        T: Comparable,
    {
        sort(self.as_mut_slice(), |a, b| a.compare(b).into());
        self
    }

    /// The items in the order that `compare` gives.
    pub fn sorted_by(self, compare: impl Fn(T, T) -> Ordering) -> Self {
        self.sorted_by_ref(|a, b| compare(a.clone(), b.clone()))
    }

    /// The same, for a comparison that borrows the items.
    pub fn sorted_by_ref(mut self, compare: impl Fn(&T, &T) -> Ordering) -> Self {
        sort(self.as_mut_slice(), |a, b| compare(a, b).into());
        self
    }

    /// The items in the order of their keys, each of which is computed once.
    pub fn sorted_by_key<K: Comparable>(self, key: impl Fn(T) -> K) -> Self {
        let mut keyed: Vec<_> = self.into_iter().map(|item| (key(item.clone()), item)).collect();
        sort(&mut keyed, |a, b| a.0.compare(&b.0).into());
        keyed.into_iter().map(|(_, item)| item).collect()
    }

    /// What `transform` gives for each item.
    #[inline]
    pub fn mapped<U>(self, transform: impl Fn(T) -> U) -> List<U> {
        // With one call of `transform`, and not one for each kind of ownership, rustc is sure to inline it.
        Vec::from_iter(self.into_vec().into_iter().map(transform)).into()
    }

    /// The items that pass `test`.
    #[inline]
    pub fn filtered(mut self, test: impl Fn(T) -> bool) -> Self {
        if self.unique().is_none() {
            return self.iter().filter(|&item| test(item.clone())).cloned().collect();
        }
        match self.unique_and_whole() {
            Some(store) if !store.few.is_empty() => store.few.retain(|item| test(item.clone())),
            _ => self.make_mut().retain(|item| test(item.clone())),
        }
        self
    }

    /// The items that pass `test`, and those that fail it.
    pub fn partitioned(self, test: impl Fn(T) -> bool) -> (Self, Self) {
        self.into_iter().partition(|item| test(item.clone()))
    }

    /// The items before the first that fails `test`, and the others.
    pub fn split_while(self, test: impl Fn(T) -> bool) -> (Self, Self) {
        let passed = self.items().position(|item| !test(item)).unwrap_or(self.len());
        (self.inner(0, self.len() - passed), self.without_ends(passed, 0))
    }

    /// The first of each set of equal items.
    pub fn distinct(self) -> Self
    where
        T: Hashable,
    {
        self.into_iter().collect::<Set<T>>().into_iter().collect()
    }

    /// The items in groups of `size`. The last group may be smaller.
    #[track_caller]
    pub fn chunked(&self, size: i64) -> List<Self> {
        self.chunks(group_size(size)).map(Self::from).collect()
    }

    /// Every run of `size` neighbouring items.
    #[track_caller]
    pub fn windowed(&self, size: i64) -> List<Self> {
        self.windows(group_size(size)).map(Self::from).collect()
    }

    /// The items' texts, with `separator` between them.
    pub fn joined(&self, separator: &str) -> Str
    where
        T: Printable + 'static,
    {
        // The length of a text made of strings is known beforehand.
        let texts = (self as &dyn Any).downcast_ref::<List<Str>>().map_or(&[][..], List::as_slice);
        if let [only] = texts {
            return only.clone();
        }
        let len = texts.iter().map(|text| text.len() + separator.len()).sum::<usize>();
        let mut out = Str::with_capacity(len.saturating_sub(separator.len()));
        write_separated(&mut out, separator, self, T::write_to);
        out
    }

    /// The position of the first item that equals `wanted`.
    pub fn index_of(&self, wanted: &T) -> Option<i64>
    where
        T: PartialEq,
    {
        self.iter().position(|item| item == wanted).map(length)
    }
}

#[track_caller]
fn group_size(size: i64) -> usize {
    assert!(size > 0, "size must be positive, but is {size}");
    position(size)
}
