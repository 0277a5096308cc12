//! Operators on values of any type. The cases of two numbers of one type are inlined, and the others are not.

use std::cmp::Ordering;
use std::rc::Rc;

use ecow::EcoString;

use super::errors::{mismatch, no_overload};
use super::int;
use super::show::{append_text, type_name};
use crate::dynamic::Value::{Bool, Char, Float, Int, List, Map, Str, Timestamp, Unit};
use crate::dynamic::{Result, Sequence, Value};

/// The value of a condition, which must be a `bool`.
#[inline(always)]
pub fn condition(value: &Value) -> Result<bool> {
    match value {
        Bool(value) => Ok(*value),
        _ => Err(mismatch(value, "bool")),
    }
}

/// `!operand`.
#[inline(always)]
pub fn not(operand: &Value) -> Result<bool> {
    match operand {
        Bool(value) => Ok(!value),
        _ => no_overload("!", operand, &[]),
    }
}

/// `-operand`.
#[inline]
pub fn neg(operand: &Value) -> Result {
    match operand {
        Int(number) => int::neg(*number).map(Int),
        Float(number) => Ok(Float(-number)),
        _ => no_overload("-", operand, &[]),
    }
}

/// Both operands as floating-point numbers, if they are numbers.
#[inline]
pub(super) fn floats(left: &Value, right: &Value) -> Option<(f64, f64)> {
    let float = |value: &Value| match value {
        Int(number) => Some(*number as f64),
        Float(number) => Some(*number),
        _ => None,
    };
    float(left).zip(float(right))
}

macro_rules! arithmetic {
    ($($name:ident, $assign:ident, $operator:literal: $ints:expr, $others:expr $(, floats $floats:tt)?;)*) => {$(
        #[doc = concat!("`left ", $operator, " right`.")]
        #[inline(always)]
        pub fn $name(left: &Value, right: &Value) -> Result {
            #[inline(never)]
            fn others(left: &Value, right: &Value) -> Result {
                $others(left, right).map_or_else(|| no_overload($operator, left, std::slice::from_ref(right)), Ok)
            }
            match (left, right) {
                (Int(left), Int(right)) => Ok(Int($ints(*left, *right)?)),
                $((Float(left), Float(right)) => Ok(Float(left $floats right)),)?
                _ => others(left, right),
            }
        }

        #[doc = concat!("`target ", $operator, "= right`.")]
        #[inline(always)]
        pub fn $assign(target: &mut Value, right: &Value) -> Result<()> {
            match (&mut *target, right) {
                (Int(left), Int(right)) => *left = $ints(*left, *right)?,
                $((&mut Float(left), Float(right)) => target.store(Float(left $floats right)),)?
                (Str(_) | List(_) | Map(_), _) if $operator == "+" => extend(target, right)?,
                _ => target.store($name(target, right)?),
            }
            Ok(())
        }
    )*};
}

arithmetic! {
    add, add_assign, "+": int::add, sum, floats +;
    sub, sub_assign, "-": int::sub, difference, floats -;
    mul, mul_assign, "*": int::mul, on_floats(|a, b| a * b), floats *;
    div, div_assign, "/": int::div, on_floats(|a, b| a / b), floats /;
    rem, rem_assign, "%": int::rem, on_floats(|a, b| a % b);
    pow, pow_assign, "**": int::pow, on_floats(f64::powf);
    shl, shl_assign, "<<": int::shl, |_, _| None;
    shr, shr_assign, ">>": int::shr, |_, _| None;
    bit_and, bit_and_assign, "&": |a, b| Result::<i64>::Ok(a & b), on_bools(|a, b| a & b);
    bit_or, bit_or_assign, "|": |a, b| Result::<i64>::Ok(a | b), on_bools(|a, b| a | b);
    bit_xor, bit_xor_assign, "^": |a, b| Result::<i64>::Ok(a ^ b), on_bools(|a, b| a ^ b);
}

fn on_floats(operation: impl Fn(f64, f64) -> f64) -> impl Fn(&Value, &Value) -> Option<Value> {
    move |left, right| floats(left, right).map(|(left, right)| Float(operation(left, right)))
}

fn on_bools(operation: impl Fn(bool, bool) -> bool) -> impl Fn(&Value, &Value) -> Option<Value> {
    move |left, right| match (left, right) {
        (Bool(left), Bool(right)) => Some(Bool(operation(*left, *right))),
        _ => None,
    }
}

fn sum(left: &Value, right: &Value) -> Option<Value> {
    match (left, right) {
        (Str(_), _) | (_, Str(_)) | (Char(_), Char(_)) => {
            let mut text = EcoString::new();
            append_text(&mut text, left);
            append_text(&mut text, right);
            Some(Str(text))
        }
        (List(_), List(_)) | (Map(_), Map(_)) => {
            let mut joined = left.clone();
            extend(&mut joined, right).ok().map(|()| joined)
        }
        _ => on_floats(|a, b| a + b)(left, right),
    }
}

fn difference(left: &Value, right: &Value) -> Option<Value> {
    match (left, right) {
        (Str(text), Str(part)) => Some(Str(text.replace(part, ""))),
        (Str(text), Char(part)) => Some(text.as_str().replace(*part, "").into()),
        (Timestamp(later), Timestamp(earlier)) => {
            Some(Float(later.duration_since(**earlier).as_secs_f64() - earlier.duration_since(**later).as_secs_f64()))
        }
        _ => on_floats(|a, b| a - b)(left, right),
    }
}

/// `+=` on a string, an array or a map, which grows in place.
pub(super) fn extend(target: &mut Value, more: &Value) -> Result<()> {
    match (&mut *target, more) {
        (Str(text), _) => append_text(text, more),
        (List(items), List(more)) => Rc::make_mut(items).extend_from_slice(more),
        (List(items), _) => Rc::make_mut(items).push(more.clone()),
        (Map(entries), Map(more)) => Rc::make_mut(entries).extend((**more).clone()),
        _ => return no_overload("+", target, std::slice::from_ref(more)),
    }
    Ok(())
}

macro_rules! comparisons {
    ($($name:ident: $operator:tt, $holds:pat,)*) => {$(
        #[doc = concat!("`left ", stringify!($operator), " right`.")]
        #[inline(always)]
        pub fn $name(left: &Value, right: &Value) -> Result<bool> {
            match (left, right) {
                (Int(left), Int(right)) => Ok(left $operator right),
                _ => Ok(matches!(compare(stringify!($operator), left, right)?, $holds)),
            }
        }
    )*};
}

comparisons! {
    lt: <, Some(Ordering::Less),
    le: <=, Some(Ordering::Less | Ordering::Equal),
    gt: >, Some(Ordering::Greater),
    ge: >=, Some(Ordering::Greater | Ordering::Equal),
}

/// `left == right`.
#[inline(always)]
pub fn eq(left: &Value, right: &Value) -> Result<bool> {
    match (left, right) {
        (Int(left), Int(right)) => Ok(left == right),
        _ => equal(left, right),
    }
}

/// `left != right`.
#[inline(always)]
pub fn ne(left: &Value, right: &Value) -> Result<bool> {
    Ok(!eq(left, right)?)
}

fn equal(left: &Value, right: &Value) -> Result<bool> {
    fn all<'a>(mut pairs: impl Iterator<Item = (&'a Value, &'a Value)>) -> Result<bool> {
        pairs.try_fold(true, |same, (left, right)| Ok(same && eq(left, right)?))
    }
    match (left, right) {
        (Unit, Unit) => Ok(true),
        (List(left), List(right)) => Ok(left.len() == right.len() && all(left.iter().zip(right.iter()))?),
        (Map(left), Map(right)) => Ok(left.keys().eq(right.keys()) && all(left.values().zip(right.values()))?),
        (Value::Sequence(left), Value::Sequence(right)) => Ok(match (&**left, &**right) {
            (Sequence::Range { start, end, inclusive }, Sequence::Range { start: s, end: e, inclusive: i }) => {
                (start, end, inclusive) == (s, e, i)
            }
            _ => false,
        }),
        _ => Ok(compare("==", left, right)? == Some(Ordering::Equal)),
    }
}

/// How two values are ordered. Values of different types are not, which is no error.
#[inline(never)]
fn compare(operator: &str, left: &Value, right: &Value) -> Result<Option<Ordering>> {
    if let Some((left, right)) = floats(left, right) {
        // Rhai takes numbers for equal if they differ by no more than rounding explains.
        let scale = if left * right == 0.0 { 1.0 } else { left.abs().max(right.abs()) };
        let gap = (left - right) / scale;
        return Ok(if gap.abs() <= f64::EPSILON { Some(Ordering::Equal) } else { gap.partial_cmp(&0.0) });
    }
    Ok(match (left, right) {
        (Str(left), Str(right)) => Some(left.cmp(right)),
        (Char(left), Char(right)) => Some(left.cmp(right)),
        (Str(left), Char(right)) => Some(left.chars().cmp([*right])),
        (Char(left), Str(right)) => Some(std::iter::once(*left).cmp(right.chars())),
        (Bool(left), Bool(right)) => Some(left.cmp(right)),
        (Timestamp(left), Timestamp(right)) => Some(left.cmp(right)),
        (Unit, Unit) => None,
        _ if type_name(left) == type_name(right) => return no_overload(operator, left, std::slice::from_ref(right)),
        _ => None,
    })
}

/// Whether a `switch` case is the value. Unlike `==`, this tells `1` from `1.0`.
#[inline]
pub fn is_case(value: &Value, case: &Value) -> bool {
    std::mem::discriminant(value) == std::mem::discriminant(case) && eq(value, case).unwrap_or(false)
}

/// Whether the range of a `switch` case holds the value.
pub fn in_case(value: &Value, start: &Value, end: &Value, inclusive: &Value) -> bool {
    let below_end = if matches!(inclusive, Bool(true)) { le(value, end) } else { lt(value, end) };
    matches!((ge(value, start), below_end), (Ok(true), Ok(true)))
}

/// Whether the value is `()`, for `??` and `?.`.
#[inline]
pub fn is_unit(value: &Value) -> bool {
    value.is_unit()
}
