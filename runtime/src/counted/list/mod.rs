//! Ori's `[T]`.

mod growing;
mod into_iter;
mod methods;
mod parts;
mod traits;

use std::cell::Cell;
use std::mem;

pub use growing::Growing;
pub use into_iter::IntoIter;

use super::Counted;
use crate::cut::Cut;
use crate::indexing::{Indexing, View, position};
use crate::rows::Row;
use crate::store::{FEW, Store, either};

/// A list. Cloning one is O(1), and changing one copies it only if it has another owner.
pub struct List<T> {
    // Two words travel in registers. A third would have every move of a list go through memory.
    /// An empty list needs none.
    store: Option<Counted<Store<T>>>,
    /// The items of the store that are no part of the list.
    cut: Cut,
}

impl<T> List<T> {
    /// The empty list, which allocates nothing.
    #[inline]
    pub const fn new() -> Self {
        Self { store: None, cut: Cut::NONE }
    }

    /// The list that `fill` makes of an empty store. The items go straight to their place.
    #[inline]
    pub(super) fn filled_by(fill: impl FnOnce(&mut Store<T>)) -> Self {
        let mut store = Counted::default();
        fill(Counted::get_mut(&mut store).expect(OWNED));
        Self { store: Some(store), cut: Cut::NONE }
    }

    /// The list of `items`, which must be few.
    #[inline]
    fn of_few(items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>) -> Self {
        let items = items.into_iter();
        if items.len() == 0 {
            return Self::new();
        }
        Self::filled_by(|store| items.for_each(|item| _ = store.push(item)))
    }

    /// The items.
    #[inline]
    pub fn as_slice(&self) -> &[T] {
        match &self.store {
            Some(store) => self.cut.of(store.items()),
            None => &[],
        }
    }

    /// The items, for a loop that reads them by index.
    #[inline]
    pub fn view(&self) -> View<&[T]> {
        View(self.as_slice())
    }

    /// The number of items.
    #[inline]
    pub fn length(&self) -> i64 {
        self.as_slice().length()
    }

    /// The item at `index`. It panics if there is none.
    #[inline]
    #[track_caller]
    pub fn at(&self, index: i64) -> &T {
        self.as_slice().at(index)
    }

    /// The store, if this list alone owns one.
    #[inline]
    fn unique(&mut self) -> Option<&mut Store<T>> {
        self.store.as_mut().and_then(Counted::get_mut)
    }

    /// The store, if this list alone owns it and has all its items.
    #[inline]
    fn unique_and_whole(&mut self) -> Option<&mut Store<T>> {
        if self.cut.is_none() { self.unique() } else { None }
    }
}

impl<T: Clone> List<T> {
    /// The item at `index`, to change it. It panics if there is none.
    #[inline]
    #[track_caller]
    pub fn at_mut(&mut self, index: i64) -> &mut T {
        self.as_mut_slice().at_mut(index)
    }

    /// Exchanges two items. It panics if one is missing.
    #[inline]
    #[track_caller]
    pub fn swap_at(&mut self, first: i64, second: i64) {
        self.as_mut_slice().swap_at(first, second);
    }

    /// The items, to change them.
    #[inline]
    pub fn as_mut_slice(&mut self) -> &mut [T] {
        if self.store.is_none() {
            return &mut [];
        } else if self.unique().is_none() {
            self.own(0);
        }
        let cut = self.cut;
        cut.of_mut(self.unique().expect(OWNED).items_mut())
    }

    /// The items, for a loop that changes them by index.
    #[inline]
    pub fn view_mut(&mut self) -> View<&mut [T]> {
        View(self.as_mut_slice())
    }

    /// The items, to add or remove some. This is O(n) once after the list has lost items at its front.
    #[inline]
    pub fn make_mut(&mut self) -> &mut Vec<T> {
        self.room(0);
        let front = mem::replace(&mut self.cut, Cut::NONE).front();
        let items = self.unique().expect(OWNED).vec(0);
        if front > 0 {
            items.drain(..front);
        }
        items
    }

    /// Adds an item at the end.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.room(1).push(item);
    }

    /// Lets go of the item at `index`, if there is one, so that a copy of it is the only owner of its contents.
    #[inline]
    pub fn vacate(&mut self, index: i64, placeholder: T) {
        if (0..self.length()).contains(&index) {
            self[index] = placeholder;
        }
    }

    /// Makes room for `count` more items. If the system has too little, the list grows item by item as usual.
    #[inline]
    pub fn reserve(&mut self, count: i64) {
        if count > 0 && self.len().saturating_add(position(count)) > FEW {
            _ = self.room(1).vec(0).try_reserve(position(count));
        }
    }

    /// Adds the items of `other` at the end.
    #[inline]
    pub fn append(&mut self, other: &Self) {
        if self.store.is_none() {
            self.clone_from(other);
        } else if !other.is_empty() {
            self.room(other.len()).extend_from_slice(other, 0);
        }
    }

    /// The items, which are copied only if the list has another owner.
    pub fn into_vec(mut self) -> Vec<T> {
        if self.unique().is_some() { mem::take(self.make_mut()) } else { self.to_vec() }
    }

    /// The store, with one owner and no items after the list's. If it must be copied, the copy has room for `spare`
    /// more items.
    #[inline]
    fn room(&mut self, spare: usize) -> &mut Store<T> {
        if self.cut.back() > 0 || self.unique().is_none() {
            self.own(spare);
        }
        self.unique().expect(OWNED)
    }

    #[inline(always)]
    fn own(&mut self, spare: usize) {
        let owned = mem::take(self).owned(spare);
        // It is the empty list, which needs no drop.
        mem::forget(mem::replace(self, owned));
    }

    /// It takes the list by value so that the caller's variable can stay in registers.
    #[cold]
    #[inline(never)]
    fn owned(mut self, spare: usize) -> Self {
        let cut = self.cut;
        if let Some(store) = self.unique() {
            let end = store.items().len() - cut.back();
            either!(store, truncate(end));
            return Self { cut: cut.open_ended(), ..self };
        }
        Self::filled_by(|store| store.extend_from_slice(&self, spare))
    }
}

const OWNED: &str = "the list has just been given a store of its own";

impl<T: Clone> List<List<T>> {
    /// The row at `index`, for a loop that reads it by index.
    #[inline]
    pub fn row(&self, index: i64) -> Row<&[T]> {
        Row::of(self, index)
    }

    /// The rows at `indexes`, which must rise, for a loop that changes their items.
    #[inline]
    pub fn rows_mut<const N: usize>(&mut self, indexes: [i64; N]) -> [Row<&mut [T]>; N] {
        Row::several(self.as_mut_slice(), indexes)
    }

    /// The same for `indexes` in any order, of which some may be equal.
    #[inline]
    pub fn rows_of_cells<const N: usize>(&mut self, indexes: [i64; N]) -> [Row<&[Cell<T>]>; N] {
        Row::of_cells(self.as_mut_slice(), indexes)
    }
}

impl<T> From<Vec<T>> for List<T> {
    #[inline]
    fn from(items: Vec<T>) -> Self {
        if items.capacity() > 0 { Self::filled_by(|store| store.many = items) } else { Self::new() }
    }
}

impl<T> Clone for List<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self { store: self.store.clone(), cut: self.cut }
    }
}
