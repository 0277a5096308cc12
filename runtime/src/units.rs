//! `Duration` and `Size`.

use std::fmt;

use crate::Str;
use crate::format::{Debug, Printable, padded_format};
use crate::int::{checked, overflow};
use crate::traits::operators::{Add, Div, Mul, Neg, Rem, Sub, binary};
use crate::traits::{Hashable, ordered};

/// A span of time, in nanoseconds. It may be negative.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Duration(i64);

/// A number of bytes.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Size(u64);

/// Gives a quantity a constructor and a reader for each unit, smallest first, and the traits of a number.
macro_rules! quantity {
    ($name:ident($raw:ty), $noun:literal: $($from:ident $read:ident $suffix:literal $scale:literal,)*) => {
        impl $name {
            $(
                #[doc = concat!("That many ", stringify!($read), ".")]
                #[inline]
                #[track_caller]
                pub const fn $from(count: i64) -> Self {
                    assert!(count as i128 >= <$raw>::MIN as i128, concat!(stringify!($name), " cannot be negative"));
                    match (count as $raw).checked_mul($scale) {
                        Some(raw) => Self(raw),
                        None => panic!(concat!("integer overflow in ", $noun, " factory conversion")),
                    }
                }

                #[doc = concat!("The number of whole ", stringify!($read), ".")]
                #[inline]
                #[track_caller]
                pub fn $read(self) -> i64 {
                    checked((i128::from(self.0) / $scale).try_into().ok(), concat!($noun, " conversion"))
                }
            )*
        }

        /// It is shown in the largest unit that gives a whole number.
        impl Printable for $name {
            fn write_to(&self, out: &mut Str) {
                let units: &[($raw, &str)] = &[$(($scale, $suffix)),*];
                let whole = units.iter().rfind(|(scale, _)| self.0 != 0 && self.0 % scale == 0);
                let (scale, suffix) = whole.unwrap_or(&units[0]);
                out.push_fmt(format_args!("{}{suffix}", self.0 / scale));
            }
        }

        padded_format!([] $name);

        impl Debug for $name {
            fn write_debug(&self, out: &mut Str) {
                self.write_to(out);
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.to_str())
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }

        ordered!($name);

        impl Hashable for $name {
            #[inline]
            fn hash(&self) -> i64 {
                self.0 as i64
            }
        }

        binary! {
            Add::add(a: $name, b: $name) -> $name = $name(checked(a.0.checked_add(b.0), concat!($noun, " addition")));
            Mul::multiply(a: i64, b: $name) -> $name = b.multiply(a);
            Div::divide(a: $name, b: $name) -> i64 = {
                assert!(b.0 != 0, "division by zero");
                checked((i128::from(a.0) / i128::from(b.0)).try_into().ok(), concat!($noun, " division"))
            };
            Rem::remainder(a: $name, b: $name) -> $name = {
                assert!(b.0 != 0, "modulo by zero");
                $name(checked(a.0.checked_rem(b.0), concat!($noun, " remainder")))
            };
        }
    };
}

quantity! {
    Duration(i64), "duration":
    from_nanoseconds nanoseconds "ns" 1,
    from_microseconds microseconds "us" 1_000,
    from_milliseconds milliseconds "ms" 1_000_000,
    from_seconds seconds "s" 1_000_000_000,
    from_minutes minutes "m" 60_000_000_000,
    from_hours hours "h" 3_600_000_000_000,
}

quantity! {
    Size(u64), "size":
    from_bytes bytes "b" 1,
    from_kilobytes kilobytes "kb" 1_000,
    from_megabytes megabytes "mb" 1_000_000,
    from_gigabytes gigabytes "gb" 1_000_000_000,
    from_terabytes terabytes "tb" 1_000_000_000_000,
}

impl Size {
    /// That many bytes, which may be more than an `int` holds.
    #[inline]
    pub const fn new(bytes: u64) -> Self {
        Self(bytes)
    }
}

binary! {
    Sub::subtract(a: Duration, b: Duration) -> Duration =
        Duration(checked(a.0.checked_sub(b.0), "duration subtraction"));
    Mul::multiply(a: Duration, b: i64) -> Duration = Duration(checked(a.0.checked_mul(b), "duration multiplication"));
    Div::divide(a: Duration, b: i64) -> Duration = {
        assert!(b != 0, "division by zero");
        Duration(checked(a.0.checked_div(b), "duration division"))
    };
    Sub::subtract(a: Size, b: Size) -> Size = {
        assert!(a >= b, "size subtraction would result in negative value");
        Size(a.0 - b.0)
    };
    Mul::multiply(a: Size, b: i64) -> Size = {
        assert!(b >= 0, "cannot multiply Size by negative integer");
        Size(checked(a.0.checked_mul(b.cast_unsigned()), "size multiplication"))
    };
    Div::divide(a: Size, b: i64) -> Size = {
        assert!(b != 0, "division by zero");
        assert!(b > 0, "cannot divide Size by negative integer");
        Size(a.0 / b.cast_unsigned())
    };
}

impl Neg for Duration {
    type Output = Self;

    #[inline]
    #[track_caller]
    fn negate(self) -> Self {
        Self(checked(self.0.checked_neg(), "duration negation"))
    }
}

/// Rust's durations are never negative, so a negative one becomes zero.
impl From<Duration> for std::time::Duration {
    fn from(duration: Duration) -> Self {
        Self::from_nanos(duration.0.try_into().unwrap_or(0))
    }
}

/// It panics beyond about 292 years.
impl From<std::time::Duration> for Duration {
    #[track_caller]
    fn from(duration: std::time::Duration) -> Self {
        match duration.as_nanos().try_into() {
            Ok(nanoseconds) => Self(nanoseconds),
            Err(_) => overflow("duration conversion"),
        }
    }
}

impl From<Size> for u64 {
    fn from(size: Size) -> Self {
        size.0
    }
}
