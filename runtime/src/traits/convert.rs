//! Conversions between types.

use crate::format::Printable;
use crate::int::byte;
use crate::{Str, float};

/// `value.into()`, a conversion that loses nothing.
pub trait Into<T> {
    /// Converts the value.
    fn into(self) -> T;
}

/// `value as T`.
pub trait As<T> {
    /// Converts the value.
    fn cast(self) -> T;
}

/// `value as? T`.
pub trait TryAs<T> {
    /// Converts the value, if `T` has one for it.
    fn try_cast(self) -> Option<T>;
}

/// `int(value)`, `float(value)` and `byte(value)` where `as` does not apply, since something may be lost.
pub trait Convert<T> {
    /// Converts the value. It panics if that is impossible.
    fn convert(self) -> T;
}

macro_rules! conversions {
    ($($name:ident<$to:ty>::$method:ident($value:ident: $from:ty) -> $result:ty = $converted:expr;)*) => {$(
        impl $name<$to> for $from {
            #[inline]
            #[track_caller]
            fn $method(self) -> $result {
                let $value = self;
                $converted
            }
        }
    )*};
}

conversions! {
    Into<f64>::into(n: i64) -> f64 = n as f64;

    As<f64>::cast(n: i64) -> f64 = n as f64;
    As<u8>::cast(n: i64) -> u8 = byte::from_int(n);
    As<char>::cast(n: i64) -> char = required(n.try_cast(), &n, "char");
    As<i64>::cast(b: u8) -> i64 = i64::from(b);
    As<f64>::cast(b: u8) -> f64 = f64::from(b);
    As<char>::cast(b: u8) -> char = char::from(b);
    As<i64>::cast(c: char) -> i64 = i64::from(u32::from(c));
    As<u8>::cast(c: char) -> u8 = required(c.try_cast(), &c, "byte");

    TryAs<i64>::try_cast(s: Str) -> Option<i64> = parse_int(&s);
    TryAs<f64>::try_cast(s: Str) -> Option<f64> = s.trim().parse().ok();
    TryAs<bool>::try_cast(s: Str) -> Option<bool> = s.trim().parse().ok();
    TryAs<char>::try_cast(s: Str) -> Option<char> = s.parse().ok();
    TryAs<u8>::try_cast(n: i64) -> Option<u8> = u8::try_from(n).ok();
    TryAs<char>::try_cast(n: i64) -> Option<char> = u32::try_from(n).ok().and_then(char::from_u32);
    TryAs<f64>::try_cast(n: i64) -> Option<f64> = Some(n as f64);
    TryAs<i64>::try_cast(x: f64) -> Option<i64> = float::to_exact_int(x);
    TryAs<u8>::try_cast(c: char) -> Option<u8> = u8::try_from(c).ok().filter(u8::is_ascii);

    Convert<i64>::convert(x: f64) -> i64 = float::to_int(x);
    Convert<u8>::convert(n: i64) -> u8 = n as u8;
    Convert<i64>::convert(b: bool) -> i64 = i64::from(b);
    Convert<i64>::convert(s: Str) -> i64 = required(s.clone().try_cast(), &s, "int");
    Convert<f64>::convert(s: Str) -> f64 = required(s.clone().try_cast(), &s, "float");
    Convert<u8>::convert(s: Str) -> u8 = required(s.bytes().next(), &s, "byte");
}

/// Most numbers have no white space around them, and trimming costs as much as parsing.
fn parse_int(text: &str) -> Option<i64> {
    text.parse().or_else(|_| text.trim().parse()).ok()
}

macro_rules! as_text {
    ($($from:ty),*) => {
        conversions!($(As<Str>::cast(value: $from) -> Str = value.to_str();)*);
    };
}

as_text!(i64, f64, bool, char, u8);

#[inline]
#[track_caller]
fn required<T>(converted: Option<T>, original: &dyn crate::format::Debug, target: &str) -> T {
    match converted {
        Some(value) => value,
        None => panic!("cannot convert {} to {target}", original.debug()),
    }
}
