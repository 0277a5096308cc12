//! Arithmetic, comparison and conditions.

use std::cmp::Ordering;

use super::access::lookup;
use super::fail;
use super::show::text;
use super::variables::type_name;
use crate::dynamic::Value::{Bool, Dict, Float, List, Str, Tuple};
use crate::dynamic::{Error, Result, Value};

#[inline(always)]
fn number(value: &Value) -> Result<f64> {
    match value {
        Float(number) => Ok(*number),
        _ => Err(wrong_type("Arithmetic requires number", value)),
    }
}

#[cold]
pub(super) fn wrong_type(requirement: &str, found: &Value) -> Error {
    Error::message(format!("{requirement}, got {}", type_name(found)))
}

macro_rules! arithmetic {
    ($($name:ident: $operator:tt $(unless $by_zero:literal)?),*) => {$(
        #[doc = concat!("`left ", stringify!($operator), " right`.")]
        #[inline(always)]
        pub fn $name(left: &Value, right: &Value) -> Result<f64> {
            let (left, right) = (number(left)?, number(right)?);
            $(if right == 0.0 {
                return fail($by_zero);
            })?
            Ok(left $operator right)
        }
    )*};
}

arithmetic!(add: +, sub: -, mul: *, div: / unless "Division by zero", rem: % unless "Modulo by zero");

/// `-operand`.
#[inline]
pub fn neg(operand: &Value) -> Result<f64> {
    Ok(-number(operand)?)
}

macro_rules! comparisons {
    ($($name:ident, $method:ident: $operator:tt;)*) => {$(
        #[doc = concat!("`left ", stringify!($operator), " right`.")]
        #[inline(always)]
        pub fn $name(left: &Value, right: &Value) -> Result<bool> {
            match (left, right) {
                (Float(left), Float(right)) => Ok(left $operator right),
                _ => Ok(compare_strings(left, right, stringify!($operator))? $operator Ordering::Equal),
            }
        }

        #[doc = concat!("`.", stringify!($name), "(right)`, which compares all but numbers as text.")]
        pub fn $method(left: &Value, right: &Value) -> bool {
            $name(left, right).unwrap_or_else(|_| text(left) $operator text(right))
        }
    )*};
}

comparisons! {
    lt, is_lt: <;
    le, is_le: <=;
    gt, is_gt: >;
    ge, is_ge: >=;
}

fn compare_strings(left: &Value, right: &Value, operator: &str) -> Result<Ordering> {
    match (left, right) {
        (Str(left), Str(right)) => Ok(left.cmp(right)),
        _ => fail(format!("Cannot compare {} with {} using {operator}", type_name(left), type_name(right))),
    }
}

/// `left == right`, by content.
pub fn eq(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Float(left), Float(right)) => left == right,
        (Bool(left), Bool(right)) => left == right,
        (Str(left), Str(right)) => left == right,
        (List(left), List(right)) => left.len() == right.len() && left.iter().zip(right.iter()).all(|(a, b)| eq(a, b)),
        (Dict(entries), Dict(others)) => {
            entries.len() == others.len()
                && entries.iter().all(|(key, value)| lookup(right, key).is_some_and(|other| eq(value, other)))
        }
        (Tuple(left), Tuple(right)) => eq(left, right),
        (Value::Function(left), Value::Function(right)) => left.is(right),
        _ => false,
    }
}

/// `left != right`.
pub fn ne(left: &Value, right: &Value) -> bool {
    !eq(left, right)
}

/// The value of a condition. `subject` says whose it is, in case it is no `bool`.
#[inline(always)]
pub fn condition(value: &Value, subject: &str) -> Result<bool> {
    match value {
        Bool(value) => Ok(*value),
        _ => Err(wrong_type(&format!("{subject} must be boolean"), value)),
    }
}

/// An operand of `&&` or `||`, which alone take any type.
pub fn truthy(value: &Value) -> bool {
    !super::empty(value)
}

/// The failure of an `assert` without a message, or with one.
pub fn assertion_failed(message: &[Value]) -> Error {
    message.first().map_or_else(|| Error::message("Assertion failed"), error)
}

/// `error message`.
pub fn error(message: &Value) -> Error {
    match message {
        Str(message) => Error::message(message.as_str()),
        _ => wrong_type("Error statement requires string message", message),
    }
}

/// The failure of a dispatch on a dict that lacks the key.
pub fn no_match(key: &Value) -> Error {
    Error::message(format!("Dict dispatch: key '{}' not found", text(key)))
}
