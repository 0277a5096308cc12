//! Operations on values that are known to be integers. Overflow is an error that a script can catch.

use super::errors::arithmetic;
use crate::dynamic::{Error, Result};

macro_rules! checked {
    ($($name:ident: $method:ident, $operator:literal, $fault:expr;)*) => {$(
        #[doc = concat!("`left ", $operator, " right`.")]
        #[inline(always)]
        pub fn $name(left: i64, right: i64) -> Result<i64> {
            match left.$method(right) {
                Some(result) => Ok(result),
                None => Err(failure($fault(right), left, $operator, right)),
            }
        }
    )*};
}

checked! {
    add: checked_add, "+", |_| "Addition overflow";
    sub: checked_sub, "-", |_| "Subtraction overflow";
    mul: checked_mul, "*", |_| "Multiplication overflow";
    div: checked_div, "/", |right| if right == 0 { "Division by zero" } else { "Division overflow" };
    rem: checked_rem, "%", |_| "Modulo division by zero or overflow";
}

#[cold]
#[inline(never)]
fn failure(fault: &str, left: i64, operator: &str, right: i64) -> Error {
    arithmetic(format!("{fault}: {left} {operator} {right}"))
}

/// `base ** exponent`.
#[inline]
pub fn pow(base: i64, exponent: i64) -> Result<i64> {
    let fault = if exponent < 0 { "Integer raised to a negative power" } else { "Exponential overflow" };
    let power = u32::try_from(exponent).ok().and_then(|exponent| base.checked_pow(exponent));
    power.ok_or_else(|| failure(fault, base, "**", exponent))
}

/// `value << bits`. A negative count shifts the other way.
#[inline]
pub fn shl(value: i64, bits: i64) -> Result<i64> {
    let count = u32::try_from(bits.unsigned_abs()).unwrap_or(u32::MAX);
    Ok(if bits < 0 { value.unbounded_shr(count) } else { value.unbounded_shl(count) })
}

/// `value >> bits`.
#[inline]
pub fn shr(value: i64, bits: i64) -> Result<i64> {
    shl(value, bits.saturating_neg())
}

/// `-value`.
#[inline]
pub fn neg(value: i64) -> Result<i64> {
    value.checked_neg().ok_or_else(|| arithmetic(format!("Negation overflow: -{value}")))
}

/// The absolute value.
#[inline]
pub fn abs(value: i64) -> Result<i64> {
    if value < 0 { neg(value) } else { Ok(value) }
}

/// The smaller of the two.
#[inline]
pub fn min(left: i64, right: i64) -> Result<i64> {
    Ok(left.min(right))
}

/// The larger of the two.
#[inline]
pub fn max(left: i64, right: i64) -> Result<i64> {
    Ok(left.max(right))
}

/// The integers of `range(start, end, step)`.
#[inline]
pub fn steps(start: i64, end: i64, step: i64) -> Result<impl Iterator<Item = i64>> {
    if step == 0 {
        return Err(arithmetic("step value cannot be zero".to_owned()));
    }
    let all = std::iter::successors(Some(start), move |current| current.checked_add(step));
    Ok(all.take_while(move |current| if step > 0 { *current < end } else { *current > end }))
}
