//! Total ordering.

use std::cmp;

use crate::format::shown_by_name;
use crate::{Never, Str};

/// A type with a total order. Operators use `PartialOrd`, which differs only in leaving NaN unordered.
pub trait Comparable: PartialOrd {
    /// Where `self` stands to `other`.
    fn compare(&self, other: &Self) -> Ordering;
}

/// The result of a comparison. Unlike Rust's, it has a default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(i8)]
pub enum Ordering {
    /// The left value comes first.
    Less = -1,
    /// Neither comes first.
    #[default]
    Equal = 0,
    /// The right value comes first.
    Greater = 1,
}

shown_by_name!(Ordering);

impl Ordering {
    /// The result of comparing the other way round.
    #[inline]
    pub fn reverse(self) -> Self {
        cmp::Ordering::from(self).reverse().into()
    }

    /// `self`, or `other` to break a tie.
    #[inline]
    pub fn then(self, other: Self) -> Self {
        self.then_with(|| other)
    }

    /// `self`, or what `other` gives to break a tie.
    #[inline]
    pub fn then_with(self, other: impl FnOnce() -> Self) -> Self {
        if self == Self::Equal { other() } else { self }
    }
}

macro_rules! convert_ordering {
    ($($from:ty => $to:ty),*) => {$(
        impl From<$from> for $to {
            #[inline]
            fn from(ordering: $from) -> Self {
                match ordering {
                    <$from>::Less => Self::Less,
                    <$from>::Equal => Self::Equal,
                    <$from>::Greater => Self::Greater,
                }
            }
        }
    )*};
}

convert_ordering!(cmp::Ordering => Ordering, Ordering => cmp::Ordering);

/// The lesser value, or `left` if neither is.
#[inline]
pub fn min<T: Comparable>(left: T, right: T) -> T {
    if left.compare(&right) == Ordering::Greater { right } else { left }
}

/// The greater value, or `left` if neither is.
#[inline]
pub fn max<T: Comparable>(left: T, right: T) -> T {
    if left.compare(&right) == Ordering::Less { right } else { left }
}

/// The nearest to `value` between `least` and `greatest`.
#[inline]
pub fn clamp<T: Comparable>(value: T, least: T, greatest: T) -> T {
    min(max(value, least), greatest)
}

/// Implements `Comparable` for types that have `Ord`.
macro_rules! ordered {
    ($($ordered:ty),*) => {$(
        impl $crate::traits::Comparable for $ordered {
            #[inline]
            fn compare(&self, other: &Self) -> $crate::traits::Ordering {
                self.cmp(other).into()
            }
        }
    )*};
}

pub(crate) use ordered;

ordered!(i64, u8, bool, char, (), str, Str, Ordering, Never);

/// Negative zero comes before zero, and every NaN after infinity.
impl Comparable for f64 {
    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        if self.is_nan() || other.is_nan() { self.is_nan().cmp(&other.is_nan()) } else { self.total_cmp(other) }.into()
    }
}

impl<T: Comparable> Comparable for [T] {
    fn compare(&self, other: &Self) -> Ordering {
        let difference = self.iter().zip(other).map(|(a, b)| a.compare(b)).find(|&order| order != Ordering::Equal);
        difference.unwrap_or_else(|| self.len().cmp(&other.len()).into())
    }
}

impl<T: Comparable> Comparable for Option<T> {
    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Some(a), Some(b)) => a.compare(b),
            _ => self.is_some().compare(&other.is_some()),
        }
    }
}

impl<T: Comparable, E: Comparable> Comparable for Result<T, E> {
    #[inline]
    fn compare(&self, other: &Self) -> Ordering {
        match (self, other) {
            (Ok(a), Ok(b)) => a.compare(b),
            (Err(a), Err(b)) => a.compare(b),
            _ => self.is_err().compare(&other.is_err()),
        }
    }
}
