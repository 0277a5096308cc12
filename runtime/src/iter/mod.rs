//! Iterators. Ori's are values: a copy goes on by itself. So each is a Rust iterator that is also `Clone`.

mod adapters;
mod boxed;
mod persistent;

pub use adapters::Adapters;
pub use boxed::{DoubleEndedIter, Iter, SendDoubleEndedIter, SendIter};
pub use persistent::{PersistentDoubleEnded, PersistentIterator, drive};

use crate::{Range, Str};

/// What `for` can go through.
pub trait Iterable {
    /// What it gives.
    type Item: Clone + 'static;

    /// An iterator over the items.
    fn iter(self) -> Iter<Self::Item>;
}

/// What `collect` can make.
pub trait Collect<T>: Sized {
    /// Gathers the items.
    fn from_iter(items: Iter<T>) -> Self;

    /// The same, which built-in types do without boxing the iterator.
    fn from_items(items: impl Iterator<Item = T> + Clone + 'static) -> Self
    where
        T: 'static,
    {
        Self::from_iter(Iter::new(items))
    }
}

/// Implements `Iterable`, from an expression for the iterator.
macro_rules! iterable {
    ($([$($generics:tt)*] $collection:ty, $item:ty: |$value:ident| $iterator:expr;)*) => {$(
        impl<$($generics)*> $crate::iter::Iterable for $collection {
            type Item = $item;

            fn iter(self) -> $crate::iter::Iter<$item> {
                let $value = self;
                $crate::iter::Iter::new($iterator)
            }
        }
    )*};
}

/// Implements `Collect` for types that have `FromIterator`.
macro_rules! collectable {
    ($([$($generics:tt)*] $collection:ty, $item:ty;)*) => {$(
        impl<$($generics)*> $crate::iter::Collect<$item> for $collection {
            fn from_iter(items: $crate::iter::Iter<$item>) -> Self {
                items.collect()
            }

            #[inline]
            #[track_caller]
            fn from_items(items: impl Iterator<Item = $item>) -> Self {
                FromIterator::from_iter(items)
            }
        }
    )*};
}

pub(crate) use {collectable, iterable};

iterable! {
    [] Str, char: |text| text.into_chars();
    [] Range<i64>, i64: |range| range.into_iter();
    [T: Clone + 'static] Option<T>, T: |option| option.into_iter();
    [T: Clone + 'static] Iter<T>, T: |items| items;
    [T: Clone + 'static] DoubleEndedIter<T>, T: |items| items;
    [T: Clone + 'static] SendIter<T>, T: |items| items;
    [T: Clone + 'static] SendDoubleEndedIter<T>, T: |items| items;
}

collectable! {
    [] Str, char;
    [] Str, Str;
}
