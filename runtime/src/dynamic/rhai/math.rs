//! Functions of numbers, conversions, and time.

use std::rc::Rc;
use std::time::Instant;

use super::errors::{arithmetic, no_overload};
use super::int;
use super::operators::floats;
use crate::dynamic::Value::{Char, Float, Int, Str, Timestamp};
use crate::dynamic::{Result, Value};

macro_rules! of_a_float {
    ($result:ty: $($name:ident $(= $method:ident)?),*) => {$(
        of_a_float!(@one $result, $name, $($method)? $name);
    )*};
    (@one $result:ty, $name:ident, $method:ident $($_default:ident)?) => {
        #[doc = concat!("[`f64::", stringify!($method), "`]. Rhai has it for no other type.")]
        #[inline]
        pub fn $name(this: &Value) -> Result<$result> {
            match this {
                Float(number) => Ok(number.$method()),
                _ => no_overload(stringify!($name), this, &[]),
            }
        }
    };
}

of_a_float!(f64: sin, cos, tan, sinh, cosh, tanh, asin, acos, asinh, acosh, atanh, sqrt, exp, ln, to_radians, to_degrees);
of_a_float!(f64: floor, ceiling = ceil, round, trunc, fraction = fract);
of_a_float!(bool: is_nan, is_finite, is_infinite);

macro_rules! of_an_int {
    ($($(#[$doc:meta])* $name:ident($number:ident) -> $result:ty = $value:expr;)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name(this: &Value) -> Result<$result> {
            match this {
                &Int($number) => Ok($value),
                _ => no_overload(stringify!($name), this, &[]),
            }
        }
    )*};
}

of_an_int! {
    /// Whether an integer is odd.
    is_odd(number) -> bool = number % 2 != 0;
    /// Whether an integer is even.
    is_even(number) -> bool = number % 2 == 0;
    /// An integer in base 16.
    to_hex(number) -> Value = format!("{number:x}").into();
    /// An integer in base 8.
    to_octal(number) -> Value = format!("{number:o}").into();
    /// An integer in base 2.
    to_binary(number) -> Value = format!("{number:b}").into();
}

/// The arc tangent of a number, or of the quotient of two.
pub fn atan(this: &Value, arguments: &[Value]) -> Result<f64> {
    match (this, arguments) {
        (Float(number), []) => Ok(number.atan()),
        (Float(y), [Float(x)]) => Ok(y.atan2(*x)),
        _ => no_overload("atan", this, arguments),
    }
}

/// The logarithm to base 10, or to the given base.
pub fn log(this: &Value, arguments: &[Value]) -> Result<f64> {
    match (this, arguments) {
        (Float(number), []) => Ok(number.log10()),
        (Float(number), [Float(base)]) => Ok(number.log(*base)),
        _ => no_overload("log", this, arguments),
    }
}

/// The length of a right triangle's hypotenuse.
pub fn hypot(this: &Value, arguments: &[Value]) -> Result<f64> {
    match (this, arguments) {
        (Float(x), [Float(y)]) => Ok(x.hypot(*y)),
        _ => no_overload("hypot", this, arguments),
    }
}

/// The absolute value.
#[inline]
pub fn abs(this: &Value) -> Result {
    match this {
        Int(number) => int::abs(*number).map(Int),
        Float(number) => Ok(Float(number.abs())),
        _ => no_overload("abs", this, &[]),
    }
}

/// -1, 0 or 1.
pub fn sign(this: &Value) -> Result<i64> {
    let order = number("sign", this)?.partial_cmp(&0.0);
    order.map(|order| order as i64).ok_or_else(|| arithmetic("Sign of NaN is undefined".to_owned()))
}

/// Whether a number is zero.
pub fn is_zero(this: &Value) -> Result<bool> {
    Ok(number("is_zero", this)? == 0.0)
}

/// A number as a floating-point one.
#[inline]
pub fn to_float(this: &Value) -> Result<f64> {
    number("to_float", this)
}

#[inline]
fn number(name: &str, this: &Value) -> Result<f64> {
    match this {
        Int(number) => Ok(*number as f64),
        Float(number) => Ok(*number),
        _ => no_overload(name, this, &[]),
    }
}

/// A number without its fraction, or a character's code.
#[inline]
pub fn to_int(this: &Value) -> Result<i64> {
    match *this {
        Int(number) => Ok(number),
        Char(character) => Ok(u32::from(character).into()),
        Float(number) if number.abs() > i64::MAX as f64 => {
            Err(arithmetic(format!("Integer overflow: to_int({number})")))
        }
        Float(number) => Ok(number as i64),
        _ => no_overload("to_int", this, &[]),
    }
}

/// The smaller of two numbers, strings or characters.
pub fn min(this: &Value, arguments: &[Value]) -> Result {
    extreme("min", this, arguments, false)
}

/// The larger of two numbers, strings or characters.
pub fn max(this: &Value, arguments: &[Value]) -> Result {
    extreme("max", this, arguments, true)
}

fn extreme(name: &str, this: &Value, arguments: &[Value], larger: bool) -> Result {
    fn pick<T: PartialOrd>(left: T, right: T, larger: bool) -> T {
        if (left >= right) == larger { left } else { right }
    }
    match (this, arguments) {
        (&Int(left), &[Int(right)]) => Ok(Int(pick(left, right, larger))),
        (&Char(left), &[Char(right)]) => Ok(Char(pick(left, right, larger))),
        (Str(left), [Str(right)]) => Ok(Str(pick(left, right, larger).clone())),
        (_, [other]) if let Some((left, right)) = floats(this, other) => Ok(Float(pick(left, right, larger))),
        _ => no_overload(name, this, arguments),
    }
}

/// The integer that a string spells, in base 10 or in the given one.
pub fn parse_int(this: &Value, arguments: &[Value]) -> Result<i64> {
    let (text, radix) = match (this, arguments) {
        (Str(text), []) => (text, 10),
        (Str(text), &[Int(radix @ 2..=36)]) => (text, radix as u32),
        (Str(_), [Int(radix)]) => return Err(arithmetic(format!("Invalid radix: '{radix}'"))),
        _ => return no_overload("parse_int", this, arguments),
    };
    i64::from_str_radix(text.trim(), radix)
        .map_err(|error| arithmetic(format!("Error parsing integer number '{text}': {error}")))
}

/// The floating-point number that a string spells.
pub fn parse_float(this: &Value) -> Result<f64> {
    let Str(text) = this else { return no_overload("parse_float", this, &[]) };
    text.trim().parse().map_err(|error| arithmetic(format!("Error parsing floating-point number '{text}': {error}")))
}

/// The present moment.
pub fn timestamp() -> Value {
    Timestamp(Rc::new(Instant::now()))
}

/// The seconds since a timestamp.
pub fn elapsed(this: &Value) -> Result<f64> {
    match this {
        Timestamp(then) => Ok(then.elapsed().as_secs_f64()),
        _ => no_overload("elapsed", this, &[]),
    }
}
