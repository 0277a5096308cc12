//! Ori's built-in traits, and their implementations for the types that hold no count.

mod compare;
pub mod convert;
mod hash;
pub mod operators;
mod structural;

pub(crate) use compare::ordered;
pub use compare::{Comparable, Ordering, clamp, max, min};
pub use hash::{Hashable, hash_combine};
pub(crate) use hash::{hash_in_order, mix};
pub(crate) use structural::forward_to_contents;

use crate::{Range, Str};

/// A value with a length.
pub trait Len {
    /// The number of items, or of bytes in a string.
    fn length(&self) -> i64;
}

/// A value that may be empty.
pub trait IsEmpty {
    /// Whether it has no items.
    fn is_empty(&self) -> bool;
}

/// `value[key]`.
pub trait Index<Key, Value> {
    /// The value at `key`.
    fn index(&self, key: Key) -> Value;
}

/// `value[key] = …`.
pub trait IndexSet<Key, Value> {
    /// The collection with `value` at `key`.
    fn updated(self, key: Key, value: Value) -> Self;
}

/// Implements `Len` and `IsEmpty` for types that have an inherent `length`.
macro_rules! measured {
    ($([$($generics:tt)*] $collection:ty),*) => {$(
        impl<$($generics)*> $crate::traits::Len for $collection {
            #[inline]
            fn length(&self) -> i64 {
                self.length()
            }
        }

        impl<$($generics)*> $crate::traits::IsEmpty for $collection {
            #[inline]
            fn is_empty(&self) -> bool {
                self.length() == 0
            }
        }
    )*};
}

pub(crate) use measured;

measured!([] Str);

impl Len for Range<i64> {
    #[track_caller]
    fn length(&self) -> i64 {
        self.length()
    }
}

impl IsEmpty for Range<i64> {
    fn is_empty(&self) -> bool {
        self.is_empty()
    }
}

impl Index<i64, Str> for Str {
    #[inline]
    #[track_caller]
    fn index(&self, index: i64) -> Str {
        self.at(index)
    }
}
