//! The traits of `List`: Rust's, and Ori's.

use crate::indexing::Subscript;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::{self, Deref};
use std::{fmt, mem, slice};

use super::List;
use crate::format::{Printable, padded_format};
use crate::iter::{collectable, iterable};
use crate::store::FEW;
use crate::traits::operators::Add;
use crate::traits::{Index, IndexSet, forward_to_contents, measured};

forward_to_contents!([T] List<T>);
padded_format!([T: Printable] List<T>);
measured!([T] List<T>);
iterable!([T: Clone + 'static] List<T>, T: |list| list.into_items(););
collectable!([T] List<T>, T;);

impl<T: Clone> Index<i64, T> for List<T> {
    #[inline]
    #[track_caller]
    fn index(&self, index: i64) -> T {
        self.at(index).clone()
    }
}

impl<T: Clone> IndexSet<i64, T> for List<T> {
    #[inline]
    #[track_caller]
    fn updated(self, index: i64, item: T) -> Self {
        self.updated(index, item)
    }
}

impl<T: Clone + 'static> Add for List<T> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        self + &other
    }
}

impl<T> Default for List<T> {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        self.as_slice()
    }
}

impl<T> AsRef<[T]> for List<T> {
    #[inline]
    fn as_ref(&self) -> &[T] {
        self
    }
}

impl<T: Clone> AsMut<[T]> for List<T> {
    #[inline]
    fn as_mut(&mut self) -> &mut [T] {
        self.as_mut_slice()
    }
}

impl<T, I: Subscript> ops::Index<I> for List<T> {
    type Output = T;

    #[inline]
    #[track_caller]
    fn index(&self, index: I) -> &T {
        self.at(index.int())
    }
}

impl<T: Clone, I: Subscript> ops::IndexMut<I> for List<T> {
    #[inline]
    #[track_caller]
    fn index_mut(&mut self, index: I) -> &mut T {
        self.at_mut(index.int())
    }
}

macro_rules! slices {
    ($($range:ty),*) => {$(
        impl<T> ops::Index<$range> for List<T> {
            type Output = [T];

            #[track_caller]
            fn index(&self, range: $range) -> &[T] {
                &(**self)[range]
            }
        }

        impl<T: Clone> ops::IndexMut<$range> for List<T> {
            #[track_caller]
            fn index_mut(&mut self, range: $range) -> &mut [T] {
                &mut self.as_mut_slice()[range]
            }
        }
    )*};
}

slices!(ops::Range<usize>, ops::RangeFrom<usize>, ops::RangeTo<usize>, ops::RangeFull);
slices!(ops::RangeInclusive<usize>, ops::RangeToInclusive<usize>);

impl<'a, T: Clone> IntoIterator for &'a mut List<T> {
    type Item = &'a mut T;
    type IntoIter = std::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.as_mut_slice().iter_mut()
    }
}

impl<T: Clone> ops::AddAssign<&Self> for List<T> {
    #[inline]
    fn add_assign(&mut self, other: &Self) {
        self.append(other);
    }
}

impl<T: Clone> ops::Add<&Self> for List<T> {
    type Output = Self;

    #[inline]
    fn add(mut self, other: &Self) -> Self {
        self.append(other);
        self
    }
}

impl<T: PartialEq> PartialEq for List<T> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.as_slice() == other.as_slice()
    }
}

impl<T: PartialEq<U>, U, const N: usize> PartialEq<[U; N]> for List<T> {
    fn eq(&self, other: &[U; N]) -> bool {
        self.as_slice() == other
    }
}

impl<T: PartialEq<U>, U> PartialEq<Vec<U>> for List<T> {
    fn eq(&self, other: &Vec<U>) -> bool {
        self.as_slice() == other
    }
}

impl<T: Eq> Eq for List<T> {}

impl<T: PartialOrd> PartialOrd for List<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.as_slice().partial_cmp(other.as_slice())
    }
}

impl<T: Ord> Ord for List<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_slice().cmp(other.as_slice())
    }
}

impl<T: Hash> Hash for List<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_slice().hash(state);
    }
}

impl<T: fmt::Debug> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(f)
    }
}

impl<T, const N: usize> From<[T; N]> for List<T> {
    #[inline]
    fn from(items: [T; N]) -> Self {
        if N <= FEW { Self::of_few(items) } else { Vec::from(items).into() }
    }
}

impl<T: Clone> From<&[T]> for List<T> {
    fn from(items: &[T]) -> Self {
        if items.len() <= FEW { Self::of_few(items.iter().cloned()) } else { items.to_vec().into() }
    }
}

impl<T: Clone> From<List<T>> for Vec<T> {
    fn from(list: List<T>) -> Self {
        list.into_vec()
    }
}

impl<T> FromIterator<T> for List<T> {
    #[inline]
    #[track_caller]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items = items.into_iter();
        // With a second loop, rustc may not inline what makes the items. That costs little if it captures little, and
        // saving an allocation counts for little if the items may take their own.
        if size_of::<I::IntoIter>() <= 3 * size_of::<usize>()
            && !mem::needs_drop::<T>()
            && let (_, Some(1..=FEW)) = items.size_hint()
        {
            return Self::filled_by(|store| items.for_each(|item| _ = store.push(item)));
        }
        if items.size_hint().0.saturating_mul(size_of::<T>()) > 1 << 30 {
            return gather_huge(items).into();
        }
        Vec::from_iter(items).into()
    }
}

/// Gathers items that the system may have no room for. A loop that asks for so many often ends early, by a panic.
#[cold]
#[inline(never)]
#[track_caller]
fn gather_huge<T>(mut items: impl Iterator<Item = T>) -> Vec<T> {
    let mut gathered: Vec<T> = items.by_ref().take(1 << 20).collect();
    assert!(gathered.try_reserve(items.size_hint().0).is_ok(), "out of memory: the result would be too large");
    gathered.extend(items);
    gathered
}

impl<T: Clone> Extend<T> for List<T> {
    #[inline]
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        let items = items.into_iter();
        match items.size_hint().0 {
            ..=FEW => items.for_each(|item| self.push(item)),
            count => self.room(count).vec(count).extend(items),
        }
    }
}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = slice::Iter<'a, T>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}
