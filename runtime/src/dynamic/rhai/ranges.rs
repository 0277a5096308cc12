//! Ranges, and what a `for` loop iterates over.

use std::ops::Range;
use std::rc::Rc;

use super::errors::{arithmetic, mismatch, no_overload};
use super::int;
use crate::dynamic::Value::{Bool, Char, Float, Int, List, Str};
use crate::dynamic::{Error, Result, Sequence, Value};

/// The items of an array, a string or a range.
pub fn iterate(source: Value) -> Result<Items> {
    let chars = |text: &str| Box::new(text.chars().map(Char).collect::<Vec<_>>().into_iter());
    Ok(Items(Source::Other(match source {
        List(items) => return Ok(Items(Source::List(items, 0))),
        Str(text) => chars(&text),
        Value::Sequence(sequence) => match *sequence {
            Sequence::Range { start, end, inclusive: false } => Box::new((start..end).map(Int)),
            Sequence::Range { start, end, inclusive: true } => Box::new((start..=end).map(Int)),
            Sequence::IntSteps(start, end, step) => Box::new(int::steps(start, end, step)?.map(Int)),
            Sequence::FloatSteps(start, end, step) => {
                let all = std::iter::successors(Some(start), move |current| Some(current + step));
                Box::new(all.take_while(move |at| if step > 0.0 { *at < end } else { *at > end }).map(Float))
            }
            Sequence::Chars(ref text) => chars(text),
        },
        _ => return Err(Error::fault("ErrorFor", "For loop expects iterable type")),
    })))
}

/// What [`iterate`] gives.
pub struct Items(Source);

enum Source {
    List(Rc<Vec<Value>>, usize),
    Other(Box<dyn Iterator<Item = Value>>),
}

impl Iterator for Items {
    type Item = Value;

    #[inline(always)]
    fn next(&mut self) -> Option<Value> {
        match &mut self.0 {
            Source::List(items, next) => {
                *next += 1;
                items.get(*next - 1).cloned()
            }
            Source::Other(items) => items.next(),
        }
    }
}

/// The items of `range(start, end, step)`.
pub fn steps(start: &Value, end: &Value, step: &Value) -> Result<Items> {
    iterate(range(start, &[end.clone(), step.clone()])?)
}

/// One end of the range that a `for` loop counts through.
#[inline]
pub fn bound(value: &Value) -> Result<i64> {
    match value {
        Int(number) => Ok(*number),
        _ => Err(mismatch(value, "i64")),
    }
}

/// `start..end`.
pub fn until(start: &Value, end: &Value) -> Result {
    between("..", start, end, false)
}

/// `start..=end`.
pub fn through(start: &Value, end: &Value) -> Result {
    between("..=", start, end, true)
}

fn between(name: &str, start: &Value, end: &Value, inclusive: bool) -> Result {
    match (start, end) {
        (&Int(start), &Int(end)) => Ok(Sequence::Range { start, end, inclusive }.into()),
        _ => no_overload(name, start, std::slice::from_ref(end)),
    }
}

/// `range(start, end)`, `range(start, end, step)` and `range(start..end, step)`.
pub fn range(first: &Value, rest: &[Value]) -> Result {
    match (first, rest, ends(first)) {
        (_, [_, Int(0) | Float(0.0)], _) | (_, [Int(0)], Some(_)) => {
            Err(arithmetic("step value cannot be zero".into()))
        }
        (_, &[Int(step)], Some((start, end, false))) => Ok(Sequence::IntSteps(start, end, step).into()),
        (_, [end], _) => between("range", first, end, false),
        (&Int(start), &[Int(end), Int(step)], _) => Ok(Sequence::IntSteps(start, end, step).into()),
        (&Float(start), &[Float(end), Float(step)], _) => Ok(Sequence::FloatSteps(start, end, step).into()),
        _ => no_overload("range", first, rest),
    }
}

macro_rules! range_properties {
    ($($(#[$doc:meta])* $name:ident: $ends:pat => $value:expr;)*) => {$(
        $(#[$doc])*
        pub fn $name(range: &Value) -> Result {
            ends(range).map_or_else(|| no_overload(stringify!($name), range, &[]), |$ends| Ok($value))
        }
    )*};
}

range_properties! {
    /// Where a range starts.
    start: (start, _, _) => Int(start);
    /// Where a range ends.
    end: (_, end, _) => Int(end);
    /// Whether a range holds its end.
    is_inclusive: (_, _, inclusive) => Bool(inclusive);
    /// Whether a range stops before its end.
    is_exclusive: (_, _, inclusive) => Bool(!inclusive);
}

/// The start and the end of a range, and whether it holds the end.
pub(super) fn ends(value: &Value) -> Option<(i64, i64, bool)> {
    let Value::Sequence(sequence) = value else { return None };
    let Sequence::Range { start, end, inclusive } = **sequence else { return None };
    Some((start, end, inclusive))
}

/// The part of `len` items that `arguments` select: a range, a start, or a start and a count.
pub(super) fn section(len: usize, arguments: &[Value]) -> Option<Range<usize>> {
    let (start, count) = match arguments {
        [Int(start)] => (*start, i64::MAX),
        [Int(start), Int(count)] => (*start, *count),
        [range] => {
            let (start, end, inclusive) = ends(range)?;
            (start.max(0), end.saturating_sub(start.max(0)).saturating_add(inclusive.into()))
        }
        _ => return None,
    };
    let start = clamped(start, len);
    Some(start..start + (count.max(0) as usize).min(len - start))
}

/// The nearest place to `index` among `len` items, or their end. A negative index counts from the end.
pub(super) fn clamped(index: i64, len: usize) -> usize {
    (if index < 0 { index + len as i64 } else { index }).clamp(0, len as i64) as usize
}
