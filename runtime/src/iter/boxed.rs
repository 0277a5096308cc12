//! Iterators whose concrete type is hidden, for where one is stored or returned.

use std::any::Any;
use std::fmt;

use super::{PersistentDoubleEnded, PersistentIterator};

/// `value` itself if it is a `B` already, so that passing an iterator around never stacks up boxes.
#[inline]
fn rebox<A: 'static, B: 'static>(value: A, boxed: impl FnOnce(A) -> B) -> B {
    let mut slot = Some(value);
    let same = (&mut slot as &mut dyn Any).downcast_mut::<Option<B>>().and_then(Option::take);
    same.or_else(|| slot.map(boxed)).expect("the value is in one of the two options")
}

macro_rules! boxed_iterator {
    ($(#[$doc:meta])* $name:ident, $object:ident: $($bounds:tt)*) => {
        trait $object<T>: $($bounds)* {
            fn duplicate(&self) -> $name<T>;
        }

        impl<T, I: $($bounds)* + Clone + 'static> $object<T> for I {
            fn duplicate(&self) -> $name<T> {
                $name(Box::new(self.clone()))
            }
        }

        $(#[$doc])*
        pub struct $name<T>(Box<dyn $object<T>>);

        impl<T: 'static> $name<T> {
            /// Hides the iterator's type.
            pub fn new(iterator: impl $($bounds)* + Clone + 'static) -> Self {
                rebox(iterator, |iterator| Self(Box::new(iterator)))
            }
        }

        impl<T> Clone for $name<T> {
            fn clone(&self) -> Self {
                (*self.0).duplicate()
            }
        }

        impl<T> Iterator for $name<T> {
            type Item = T;

            #[inline]
            fn next(&mut self) -> Option<T> {
                Iterator::next(&mut self.0)
            }

            fn nth(&mut self, skipped: usize) -> Option<T> {
                self.0.nth(skipped)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        impl<T: Clone + 'static> PersistentIterator for $name<T> {
            type Item = T;

            #[inline]
            fn next(mut self) -> (Option<T>, Self) {
                (Iterator::next(&mut self), self)
            }
        }

        impl<T> fmt::Debug for $name<T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($name)).finish_non_exhaustive()
            }
        }
    };
}

boxed_iterator! {
    /// Ori's `Iterator<T>`.
    Iter, Forward: Iterator<Item = T>
}

boxed_iterator! {
    /// Ori's `DoubleEndedIterator<T>`.
    DoubleEndedIter, BothWays: DoubleEndedIterator<Item = T>
}

boxed_iterator! {
    /// An `Iterator<T>` that can cross threads.
    SendIter, SendForward: Iterator<Item = T> + Send + Sync
}

boxed_iterator! {
    /// A `DoubleEndedIterator<T>` that can cross threads.
    SendDoubleEndedIter, SendBothWays: DoubleEndedIterator<Item = T> + Send + Sync
}

macro_rules! double_ended {
    ($($name:ident),*) => {$(
        impl<T> DoubleEndedIterator for $name<T> {
            #[inline]
            fn next_back(&mut self) -> Option<T> {
                self.0.next_back()
            }
        }

        impl<T: Clone + 'static> PersistentDoubleEnded for $name<T> {
            #[inline]
            fn next_back(mut self) -> (Option<T>, Self) {
                (self.0.next_back(), self)
            }
        }
    )*};
}

double_ended!(DoubleEndedIter, SendDoubleEndedIter);
