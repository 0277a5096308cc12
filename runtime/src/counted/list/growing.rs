//! A list as a loop holds it while it adds items.

use std::mem;
use std::ops::{Index, IndexMut};

use super::List;
use crate::indexing::{Indexing, length, out_of_bounds, position};

/// A borrowed list whose items have moved into a plain `Vec`, which can stay in registers and is known to have one
/// owner. They go back when it is dropped.
///
/// The items of a list that has another owner stay where they are until the first push, so a loop that adds nothing
/// copies nothing.
pub struct Growing<'a, T> {
    /// All the items, or none and no room for any.
    items: Vec<T>,
    list: &'a mut List<T>,
}

impl<T> List<T> {
    /// The list, for a loop that adds to it, and may index it.
    #[inline]
    pub fn growing(&mut self) -> Growing<'_, T> {
        Growing { items: self.lend_items(), list: self }
    }

    /// Takes the buffer's contents, if they are this list's alone and it has them all.
    #[inline]
    fn lend_items(&mut self) -> Vec<T> {
        self.unique_and_whole()
            .filter(|_| size_of::<T>() > 0)
            .map(|store| mem::take(&mut store.many))
            .unwrap_or_default()
    }

    /// It is kept apart so that the loop's `Vec` is passed by value, and can stay in registers.
    #[inline(never)]
    fn return_items(&mut self, items: Vec<T>) {
        if items.capacity() > 0
            && size_of::<T>() > 0
            && let Some(store) = self.unique()
        {
            store.many = items;
        }
    }
}

impl<T: Clone> Growing<'_, T> {
    /// Adds an item at the end.
    #[inline]
    pub fn push(&mut self, item: T) {
        #[cold]
        #[inline(never)]
        fn push_without_room<T: Clone>(list: &mut List<T>, items: Vec<T>, item: T) -> Vec<T> {
            list.return_items(items);
            list.push(item);
            list.lend_items()
        }

        // A `Vec` of values without a size always claims to have room.
        if self.items.len() < self.items.capacity() && size_of::<T>() > 0 {
            self.items.push(item);
        } else {
            self.items = push_without_room(self.list, mem::take(&mut self.items), item);
        }
    }

    /// Exchanges two items. It panics if one is missing.
    #[inline]
    #[track_caller]
    pub fn swap_at(&mut self, first: i64, second: i64) {
        self.as_mut_slice().swap_at(first, second);
    }

    #[inline]
    fn as_mut_slice(&mut self) -> &mut [T] {
        if self.items.is_empty() { self.list.as_mut_slice() } else { &mut self.items }
    }
}

impl<T> Growing<'_, T> {
    /// The number of items.
    #[inline]
    pub fn length(&self) -> i64 {
        if self.items.is_empty() { self.list.length() } else { length(self.items.len()) }
    }

    /// Whether there are no items.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.length() == 0
    }
}

impl<T> Index<i64> for Growing<'_, T> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, index: i64) -> &T {
        match self.items.get(position(index)) {
            Some(item) => item,
            None if self.items.is_empty() => self.list.at(index),
            None => out_of_bounds(index, self.items.len()),
        }
    }
}

impl<T: Clone> IndexMut<i64> for Growing<'_, T> {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, index: i64) -> &mut T {
        self.as_mut_slice().at_mut(index)
    }
}

impl<T> Drop for Growing<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        self.list.return_items(mem::take(&mut self.items));
    }
}
