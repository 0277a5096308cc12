//! Ori's `[T]`.

mod growing;
mod methods;
mod traits;

use std::cell::Cell;
use std::mem;

pub use growing::Growing;
pub use traits::IntoIter;

use super::Counted;
use crate::indexing::{Indexing, View, position};
use crate::resource::Buffer;
use crate::rows::Row;

/// A list. Cloning one is O(1), and changing one copies it only if it has another owner.
pub struct List<T> {
    /// An empty list needs none.
    buffer: Option<Counted<Buffer<T>>>,
    /// How many items at the buffer's front are no longer part of the list. This makes a list's tail O(1).
    start: usize,
}

impl<T> List<T> {
    /// The empty list, which allocates nothing.
    #[inline]
    pub const fn new() -> Self {
        Self { buffer: None, start: 0 }
    }

    /// The items.
    #[inline]
    pub fn as_slice(&self) -> &[T] {
        match &self.buffer {
            Some(buffer) => &buffer.0[self.start..],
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

    /// The buffer, if this list alone owns one.
    #[inline]
    fn unique(&mut self) -> Option<&mut Vec<T>> {
        self.buffer.as_mut().and_then(Counted::get_mut).map(|buffer| &mut buffer.0)
    }

    /// The items if the list alone owns them, or else the list.
    fn try_into_vec(mut self) -> Result<Vec<T>, Self> {
        let start = self.start;
        let Some(buffer) = self.unique() else { return Err(self) };
        buffer.drain(..start);
        Ok(mem::take(buffer))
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
        let (buffer, start) = self.owned_buffer(0);
        &mut buffer[*start..]
    }

    /// The items, for a loop that changes them by index.
    #[inline]
    pub fn view_mut(&mut self) -> View<&mut [T]> {
        View(self.as_mut_slice())
    }

    /// The items, to add or remove some. This is O(n) once after the list has lost items at its front.
    #[inline]
    pub fn make_mut(&mut self) -> &mut Vec<T> {
        let (buffer, start) = self.owned_buffer(0);
        if *start > 0 {
            buffer.drain(..mem::take(start));
        }
        buffer
    }

    /// Adds an item at the end.
    #[inline]
    pub fn push(&mut self, item: T) {
        self.owned_buffer(1).0.push(item);
    }

    /// Makes room for `count` more items. If the system has too little, the list grows item by item as usual.
    #[inline]
    pub fn reserve(&mut self, count: i64) {
        if count > 0 {
            _ = self.owned_buffer(1).0.try_reserve(position(count));
        }
    }

    /// Adds the items of `other` at the end.
    #[inline]
    pub fn append(&mut self, other: &Self) {
        if self.buffer.is_none() {
            self.clone_from(other);
        } else if !other.is_empty() {
            self.owned_buffer(other.len()).0.extend_from_slice(other);
        }
    }

    /// The list without `front` items at its front and `back` items at its back, as the rest of a pattern binds it.
    #[inline]
    pub fn inner(&self, front: usize, back: usize) -> Self {
        self.clone().without_ends(front, back)
    }

    /// The same as [`inner`](Self::inner), in place if the list has one owner.
    #[inline]
    pub fn without_ends(mut self, front: usize, back: usize) -> Self {
        let kept = self.len().saturating_sub(front.saturating_add(back));
        let end = self.start + kept;
        match self.unique() {
            // A stack keeps its buffer, even while it is empty.
            Some(buffer) if front == 0 => buffer.truncate(end),
            _ => return self.part(front, kept, back),
        }
        self
    }

    fn part(mut self, front: usize, kept: usize, back: usize) -> Self {
        if kept == 0 {
            return Self::new();
        }
        let start = self.start + front;
        match self.unique() {
            Some(buffer) => {
                buffer.truncate(start + kept);
                // Moving the items once they are the lesser half keeps a queue's memory and time linear.
                self.start = if start > kept { start - buffer.drain(..start).len() } else { start };
            }
            None if back == 0 => self.start = start,
            None => return self.as_slice()[front..front + kept].into(),
        }
        self
    }

    /// The items, which are copied only if the list has another owner.
    pub fn into_vec(self) -> Vec<T> {
        self.try_into_vec().unwrap_or_else(|shared| shared.to_vec())
    }

    /// The buffer, and where the list starts in it. If it must be copied, the copy has room for `spare` more items.
    #[inline]
    fn owned_buffer(&mut self, spare: usize) -> (&mut Vec<T>, &mut usize) {
        if self.unique().is_none() {
            *self = mem::take(self).copied(spare);
        }
        let buffer = self.buffer.as_mut().and_then(Counted::get_mut).expect("the list has just been made unique");
        (&mut buffer.0, &mut self.start)
    }

    /// It takes the list by value so that the caller's variable can stay in registers.
    #[cold]
    #[inline(never)]
    fn copied(self, spare: usize) -> Self {
        const LEAST_CAPACITY: usize = 4;
        let mut items = Vec::with_capacity((self.len() + spare).max(LEAST_CAPACITY));
        items.extend_from_slice(&self);
        Self { buffer: Some(Counted::new(Buffer(items))), start: 0 }
    }
}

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
        Self { buffer: (items.capacity() > 0).then(|| Counted::new(Buffer(items))), start: 0 }
    }
}

impl<T> Clone for List<T> {
    #[inline]
    fn clone(&self) -> Self {
        Self { buffer: self.buffer.clone(), start: self.start }
    }
}
