//! Ori's iterator methods, where Rust's take references, count in `usize` or consume by `&mut`.

use std::iter::{Filter, Skip, SkipWhile, StepBy, Take, TakeWhile, Zip};

use super::Collect;
use crate::Str;
use crate::format::{Printable, write_separated};
use crate::indexing::{count, length};
use crate::traits::operators::{Add, Mul};
use crate::traits::{Comparable, max, min};

/// Ori's methods on any iterator. Predicates take items by value.
pub trait Adapters: Iterator<Item: Clone> + Sized {
    /// The items that pass `test`.
    #[inline]
    fn filter_by<F>(self, test: F) -> Filter<Self, impl FnMut(&Self::Item) -> bool + Clone + use<Self, F>>
    where
        F: Fn(Self::Item) -> bool + Clone,
    {
        self.filter(move |item| test(item.clone()))
    }

    /// The items before the first that fails `test`.
    #[inline]
    fn take_while_by<F>(self, test: F) -> TakeWhile<Self, impl FnMut(&Self::Item) -> bool + Clone + use<Self, F>>
    where
        F: Fn(Self::Item) -> bool + Clone,
    {
        self.take_while(move |item| test(item.clone()))
    }

    /// The items from the first that fails `test`.
    #[inline]
    fn skip_while_by<F>(self, test: F) -> SkipWhile<Self, impl FnMut(&Self::Item) -> bool + Clone + use<Self, F>>
    where
        F: Fn(Self::Item) -> bool + Clone,
    {
        self.skip_while(move |item| test(item.clone()))
    }

    /// The first `limit` items.
    #[inline]
    #[track_caller]
    fn take_count(self, limit: i64) -> Take<Self> {
        self.take(count(limit))
    }

    /// The items after the first `skipped`.
    #[inline]
    #[track_caller]
    fn skip_count(self, skipped: i64) -> Skip<Self> {
        self.skip(count(skipped))
    }

    /// The first item, and every one `step` further on.
    #[inline]
    #[track_caller]
    fn every(self, step: i64) -> StepBy<Self> {
        assert!(step > 0, "step must be positive, but is {step}");
        self.step_by(count(step))
    }

    /// Each item after its position.
    #[inline]
    fn numbered(self) -> Zip<std::ops::Range<i64>, Self> {
        (0..i64::MAX).zip(self)
    }

    /// The number of items.
    #[inline]
    fn count_all(self) -> i64 {
        length(self.count())
    }

    /// The item at `index`.
    #[inline]
    fn item_at(mut self, index: i64) -> Option<Self::Item> {
        self.nth(index.try_into().ok()?)
    }

    /// The first item that passes `test`.
    #[inline]
    fn find_by(mut self, test: impl Fn(Self::Item) -> bool) -> Option<Self::Item> {
        self.find(|item| test(item.clone()))
    }

    /// The position of the first item that passes `test`.
    #[inline]
    fn position_by(mut self, test: impl Fn(Self::Item) -> bool) -> Option<i64> {
        self.position(test).map(length)
    }

    /// Whether some item passes `test`.
    #[inline]
    fn any_by(mut self, test: impl Fn(Self::Item) -> bool) -> bool {
        self.any(test)
    }

    /// Whether every item passes `test`.
    #[inline]
    fn all_by(mut self, test: impl Fn(Self::Item) -> bool) -> bool {
        self.all(test)
    }

    /// Calls `action` on each item, and discards the results.
    #[inline]
    fn each<R>(self, action: impl Fn(Self::Item) -> R) {
        self.for_each(|item| drop(action(item)));
    }

    /// The sum of the items.
    #[inline]
    #[track_caller]
    fn total(self) -> Self::Item
    where
        Self::Item: Add<Output = Self::Item> + Default,
    {
        let mut total = Self::Item::default();
        for item in self {
            total = total.add(item);
        }
        total
    }

    /// The product of `one` and the items.
    #[inline]
    #[track_caller]
    fn product_with(self, one: Self::Item) -> Self::Item
    where
        Self::Item: Mul<Output = Self::Item>,
    {
        let mut product = one;
        for item in self {
            product = product.multiply(item);
        }
        product
    }

    /// The first of the least items.
    #[inline]
    fn least(self) -> Option<Self::Item>
    where
        Self::Item: Comparable,
    {
        self.reduce(min)
    }

    /// The first of the greatest items.
    #[inline]
    fn greatest(self) -> Option<Self::Item>
    where
        Self::Item: Comparable,
    {
        self.reduce(max)
    }

    /// The first item with the least key.
    #[inline]
    fn least_by<K: Comparable>(self, key: impl Fn(Self::Item) -> K) -> Option<Self::Item> {
        let keyed = self.map(|item| (key(item.clone()), item));
        keyed.min_by(|a, b| a.0.compare(&b.0).into()).map(|(_, item)| item)
    }

    /// The first item with the greatest key.
    #[inline]
    fn greatest_by<K: Comparable>(self, key: impl Fn(Self::Item) -> K) -> Option<Self::Item> {
        let keyed = self.map(|item| (key(item.clone()), item));
        keyed.min_by(|a, b| b.0.compare(&a.0).into()).map(|(_, item)| item)
    }

    /// The items' texts, with `separator` between them.
    fn joined(self, separator: &str) -> Str
    where
        Self::Item: Printable,
    {
        let mut out = Str::new();
        write_separated(&mut out, separator, self, |item, out| item.write_to(out));
        out
    }

    /// Gathers the items into a `C`.
    #[inline]
    #[track_caller]
    fn collect_to<C: Collect<Self::Item>>(self) -> C
    where
        Self: Clone + 'static,
    {
        C::from_items(self)
    }
}

impl<I: Iterator<Item: Clone>> Adapters for I {}
