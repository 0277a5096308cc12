//! Conversions between Ori's values and Rust's, for `extern "rust"` calls and the captures of `ori!`.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use crate::{Duration, Str};

/// Converts an Ori value to the Rust type that is wanted, or a Rust value to the Ori type.
///
/// Unlike `From`, it converts the parts of a collection, an `Option`, a `Result`, a pair or a triple too, and converts
/// between all integer types.
///
/// ```
/// use ori_runtime::rc::{List, Str, adapt};
///
/// let names: List<Str> = adapt(vec!["Ada", "Grace"]);
/// let names: Vec<String> = adapt(names);
/// assert_eq!(adapt::<i64>(names.len()), 2);
/// ```
///
/// # Panics
///
/// If an integer does not fit the other type.
#[track_caller]
pub fn adapt<Target>(value: impl Adapt<Target>) -> Target {
    value.adapt()
}

/// What [`adapt`] can convert to `Target`.
#[diagnostic::on_unimplemented(message = "there is no conversion from `{Self}` to `{Target}` between Ori and Rust")]
pub trait Adapt<Target> {
    /// The converted value.
    #[track_caller]
    fn adapt(self) -> Target;
}

/// Settles on `&str` for a Rust parameter that is generic, such as an `impl AsRef<Path>`.
pub const fn as_str(text: &str) -> &str {
    text
}

/// Compiles only if a Rust type that is declared `Sendable` is so.
pub const fn assert_sendable<T: Send + Sync>() {}

impl<T> Adapt<T> for T {
    fn adapt(self) -> T {
        self
    }
}

impl<T: Clone> Adapt<T> for &T {
    fn adapt(self) -> T {
        self.clone()
    }
}

#[track_caller]
fn fit<Source: Copy + std::fmt::Display, Target: TryFrom<Source>>(number: Source, target: &str) -> Target {
    let Ok(fitted) = Target::try_from(number) else { panic!("{number} does not fit in {target}") };
    fitted
}

macro_rules! conversions {
    ($($($source:ty),* => $target:ty: |$value:ident| $conversion:expr;)*) => {$($(
        impl Adapt<$target> for $source {
            fn adapt(self) -> $target {
                let $value = self;
                $conversion
            }
        }
    )*)*};
}

macro_rules! integers {
    ($($rust:ty),*) => {$(
        conversions! {
            $rust => i64: |number| fit(number, "an int");
            &$rust => i64: |number| fit(*number, "an int");
            i64 => $rust: |number| fit(number, concat!("Rust's ", stringify!($rust)));
        }
    )*};
}

integers!(i8, i16, i32, i128, isize, u8, u16, u32, u64, u128, usize);

conversions! {
    f32 => f64: |number| number.into();
    f64 => f32: |number| number as f32;
    &str, String, &String, Box<str>, Cow<'_, str> => Str: |text| text.into();
    &Path, PathBuf => Str: |path| path.to_string_lossy().into();
    Str => String: |text| text.into();
    Str => Box<str>: |text| text.as_str().into();
    Str => PathBuf: |text| text.as_str().into();
    std::time::Duration => Duration: |duration| duration.into();
    Duration => std::time::Duration: |duration| duration.into();
}

/// Converts what holds a `$source` in the same way as that is converted.
///
/// One `impl` for all of `Option` would overlap the one that leaves any type as it is. So each is for the first part
/// that changes, and names that part's types.
macro_rules! holders {
    ($([$($generics:tt)*] $source:ty => $target:ty;)*) => {$(
        impl<$($generics)*> Adapt<Option<$target>> for Option<$source> where $source: Adapt<$target> {
            fn adapt(self) -> Option<$target> {
                Some(self?.adapt())
            }
        }

        impl<$($generics)* E: Adapt<F>, F> Adapt<Result<$target, F>> for Result<$source, E> where $source: Adapt<$target> {
            fn adapt(self) -> Result<$target, F> {
                self.map(Adapt::adapt).map_err(E::adapt)
            }
        }

        impl<$($generics)* X> Adapt<Result<X, $target>> for Result<X, $source> where $source: Adapt<$target> {
            fn adapt(self) -> Result<X, $target> {
                self.map_err(Adapt::adapt)
            }
        }

        crate::adapt::tuple!([$($generics)*] $source => $target: () part (second: E F));
        crate::adapt::tuple!([$($generics)*] $source => $target: (first: X) part ());
        crate::adapt::tuple!([$($generics)*] $source => $target: () part (second: E F, third: G H));
        crate::adapt::tuple!([$($generics)*] $source => $target: (first: X) part (third: G H));
        crate::adapt::tuple!([$($generics)*] $source => $target: (first: X, second: Y) part ());
    )*};
}

macro_rules! tuple {
    (
        [$($generics:tt)*] $source:ty => $target:ty:
        ($($kept:ident: $same:ident),*) $part:ident ($($later:ident: $from:ident $to:ident),*)
    ) => {
        impl<$($generics)* $($same,)* $($from: Adapt<$to>, $to,)*> Adapt<($($same,)* $target, $($to),*)>
            for ($($same,)* $source, $($from),*)
        where
            $source: Adapt<$target>,
        {
            fn adapt(self) -> ($($same,)* $target, $($to),*) {
                let ($($kept,)* $part, $($later),*) = self;
                ($($kept,)* $part.adapt(), $($later.adapt()),*)
            }
        }
    };
}

pub(crate) use {holders, tuple};

macro_rules! both_ways {
    ($($rust:ty, $ori:ty;)*) => {holders! { $([] $rust => $ori; [] $ori => $rust;)* }};
}

both_ways! {
    i32, i64; u8, i64; u16, i64; u32, i64; u64, i64; usize, i64;
    f32, f64;
    String, Str;
    std::time::Duration, Duration;
    Option<String>, Option<Str>;
}

holders! {
    ['a,] &'a str => Str;
    ['a,] Option<&'a str> => Option<Str>;
}
