//! Going through a list that is given up.

use std::ops::Range;
use std::{mem, vec};

use super::List;

impl<T: Clone> IntoIterator for List<T> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    #[inline]
    fn into_iter(mut self) -> IntoIter<T> {
        let is_whole = self.cut.is_none();
        IntoIter(match self.unique() {
            // A clone of a plain value is as good as the value.
            Some(store) if !store.few.is_empty() && !mem::needs_drop::<T>() => Source::Cloned(0..self.len(), self),
            Some(store) if !store.few.is_empty() && is_whole => {
                store.few.reverse();
                Source::Reversed(self)
            }
            Some(_) => Source::Moved(self.into_vec().into_iter()),
            None => Source::Cloned(0..self.len(), self),
        })
    }
}

/// A list's items, which are moved if the list had one owner, and otherwise cloned one at a time.
#[derive(Clone, Debug)]
pub struct IntoIter<T>(Source<T>);

#[derive(Clone, Debug)]
enum Source<T> {
    Moved(vec::IntoIter<T>),
    Cloned(Range<usize>, List<T>),
    /// A few items, with the next one last.
    Reversed(List<T>),
}

impl<T: Clone> Iterator for IntoIter<T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        match &mut self.0 {
            Source::Moved(items) => items.next(),
            Source::Cloned(positions, list) => list.get(positions.next()?).cloned(),
            Source::Reversed(list) if mem::needs_drop::<T>() => list.room(0).few.pop(),
            Source::Reversed(_) => None,
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        match &self.0 {
            Source::Moved(items) => items.size_hint(),
            Source::Cloned(positions, _) => positions.size_hint(),
            Source::Reversed(list) => list.iter().size_hint(),
        }
    }

    #[inline]
    fn fold<B, F: FnMut(B, T) -> B>(mut self, mut folded: B, mut op: F) -> B {
        match self.0 {
            Source::Moved(items) => items.fold(folded, op),
            Source::Cloned(positions, list) => list.as_slice()[positions].iter().cloned().fold(folded, op),
            Source::Reversed(_) => {
                while mem::needs_drop::<T>()
                    && let Some(item) = self.next()
                {
                    folded = op(folded, item);
                }
                folded
            }
        }
    }
}

impl<T: Clone> DoubleEndedIterator for IntoIter<T> {
    #[inline]
    fn next_back(&mut self) -> Option<T> {
        match &mut self.0 {
            Source::Moved(items) => items.next_back(),
            Source::Cloned(positions, list) => list.get(positions.next_back()?).cloned(),
            Source::Reversed(list) => list.room(0).few.pop_at(0),
        }
    }
}

impl<T: Clone> ExactSizeIterator for IntoIter<T> {}
