//! Hashing. A value's hash is the same in every run.

use std::hash::{BuildHasher, Hasher};

use super::Ordering;
use crate::{Never, Str};

/// A type whose values can be the keys of a map. Equal values have equal hashes.
pub trait Hashable: PartialEq {
    /// The hash. It need not look random, since maps mix it further.
    fn hash(&self) -> i64;
}

/// Boost's way of combining hashes, which the language offers to programs.
#[inline]
pub fn hash_combine(seed: i64, value: i64) -> i64 {
    seed ^ value.wrapping_add(0x9e37_79b9).wrapping_add(seed << 6).wrapping_add(seed >> 2)
}

/// How built-in types combine hashes. `hash_combine` would give the points of a grid few distinct ones.
#[inline]
pub(crate) fn mix(seed: i64, value: i64) -> i64 {
    const DIGITS_OF_PI: u64 = 0x243f_6a88_85a3_08d3;
    const GOLDEN_RATIO: u128 = 0x9e37_79b9_7f4a_7c15;
    let product = u128::from((seed.rotate_left(23) ^ value).cast_unsigned() ^ DIGITS_OF_PI) * GOLDEN_RATIO;
    (product ^ product >> 64) as i64
}

#[inline]
pub(crate) fn hash_in_order(hashes: impl IntoIterator<Item = i64>) -> i64 {
    hashes.into_iter().fold(0, mix)
}

macro_rules! hashed {
    ($($hashed:ty: |$value:pat_param| $hash:expr;)*) => {$(
        impl Hashable for $hashed {
            #[inline]
            fn hash(&self) -> i64 {
                let $value = self;
                $hash
            }
        }
    )*};
}

hashed! {
    i64: |&value| value;
    u8: |&value| value.into();
    bool: |&value| value.into();
    char: |&value| u32::from(value).into();
    Ordering: |&value| value as i64;
    (): |()| 0;
    Never: |&never| match never {};
    Str: |text| hash_bytes(text.as_bytes());
    // Adding zero turns a negative zero into the positive one, which it equals.
    f64: |&value| if value.is_nan() { f64::NAN } else { value + 0.0 }.to_bits().cast_signed();
    str: |text| hash_bytes(text.as_bytes());
}

#[inline]
fn hash_bytes(bytes: &[u8]) -> i64 {
    let mut hasher = foldhash::fast::FixedState::default().build_hasher();
    hasher.write(bytes);
    hasher.finish().cast_signed()
}

impl<T: Hashable> Hashable for [T] {
    fn hash(&self) -> i64 {
        hash_in_order(self.iter().map(T::hash))
    }
}

impl<T: Hashable> Hashable for Option<T> {
    #[inline]
    fn hash(&self) -> i64 {
        self.as_ref().map_or(0, |value| mix(1, value.hash()))
    }
}

impl<T: Hashable, E: Hashable> Hashable for Result<T, E> {
    #[inline]
    fn hash(&self) -> i64 {
        match self {
            Ok(value) => mix(2, value.hash()),
            Err(error) => mix(3, error.hash()),
        }
    }
}
