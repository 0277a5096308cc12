//! The traits that tuples and pointers take from what they hold.

use super::{Comparable, Hashable, IsEmpty, Len, Ordering, hash_in_order};
use crate::Str;
use crate::format::{Debug, Printable, debug_variant, padded_format, write_variant};

/// Gives a type that derefs to its contents the traits of those, wherever the parameter `T` has them.
macro_rules! forward_to_contents {
    ([$($generics:tt)*] $pointer:ty) => {
        impl<$($generics)*> $crate::traits::Comparable for $pointer where T: $crate::traits::Comparable {
            #[inline]
            fn compare(&self, other: &Self) -> $crate::traits::Ordering {
                (**self).compare(&**other)
            }
        }

        impl<$($generics)*> $crate::traits::Hashable for $pointer where T: $crate::traits::Hashable {
            #[inline]
            fn hash(&self) -> i64 {
                $crate::traits::Hashable::hash(&**self)
            }
        }

        impl<$($generics)*> $crate::format::Printable for $pointer where T: $crate::format::Printable {
            #[inline]
            fn to_str(&self) -> $crate::Str {
                (**self).to_str()
            }

            #[inline]
            fn write_to(&self, out: &mut $crate::Str) {
                (**self).write_to(out);
            }
        }

        impl<$($generics)*> $crate::format::Debug for $pointer where T: $crate::format::Debug {
            fn write_debug(&self, out: &mut $crate::Str) {
                (**self).write_debug(out);
            }

            fn write_debug_key(&self, out: &mut $crate::Str) {
                (**self).write_debug_key(out);
            }
        }
    };
    (pointer [$($generics:tt)*] $pointer:ty) => {
        $crate::traits::forward_to_contents!([$($generics)*] $pointer);

        impl<$($generics)*> $crate::format::Formattable for $pointer where T: $crate::format::Formattable {
            fn format(&self, spec: $crate::format::FormatSpec) -> $crate::Str {
                (**self).format(spec)
            }

            fn format_flagged(&self, spec: $crate::format::FormatSpec, flags: $crate::format::Flags) -> $crate::Str {
                (**self).format_flagged(spec, flags)
            }
        }
    };
}

pub(crate) use forward_to_contents;

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        forward_to_contents!(pointer [T: ?Sized] $pointer);

        impl<T: Len + ?Sized> Len for $pointer {
            #[inline]
            fn length(&self) -> i64 {
                (**self).length()
            }
        }

        impl<T: IsEmpty + ?Sized> IsEmpty for $pointer {
            #[inline]
            fn is_empty(&self) -> bool {
                (**self).is_empty()
            }
        }
    )*};
}

pointers!(&T, std::rc::Rc<T>, std::sync::Arc<T>);

/// Implements the traits for the tuple of the parts in brackets, and then for each longer one.
macro_rules! tuples {
    ([$($part:ident $at:tt)+] $($next:ident $next_at:tt $($rest:tt)*)?) => {
        impl<$($part: Comparable),+> Comparable for ($($part,)+) {
            #[inline]
            fn compare(&self, other: &Self) -> Ordering {
                Ordering::Equal$(.then_with(|| self.$at.compare(&other.$at)))+
            }
        }

        impl<$($part: Hashable),+> Hashable for ($($part,)+) {
            #[inline]
            fn hash(&self) -> i64 {
                hash_in_order([$(self.$at.hash()),+])
            }
        }

        padded_format!([$($part: Printable),+] ($($part,)+));

        impl<$($part: Printable),+> Printable for ($($part,)+) {
            fn write_to(&self, out: &mut Str) {
                write_variant(out, "", &[$(&self.$at),+]);
            }
        }

        impl<$($part: Debug),+> Debug for ($($part,)+) {
            fn write_debug(&self, out: &mut Str) {
                debug_variant(out, "", &[$(&self.$at),+]);
            }
        }

        impl<$($part),+> Len for ($($part,)+) {
            #[inline]
            fn length(&self) -> i64 {
                crate::indexing::length([$($at),+].len())
            }
        }

        tuples!(@grow [$($part $at)+] $($next $next_at $($rest)*)?);
    };
    (@grow [$($parts:tt)+] $next:ident $at:tt $($rest:tt)*) => {
        tuples!([$($parts)+ $next $at] $($rest)*);
    };
    (@grow [$($parts:tt)+]) => {};
}

tuples!([A 0] B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11);

impl Len for () {
    fn length(&self) -> i64 {
        0
    }
}
