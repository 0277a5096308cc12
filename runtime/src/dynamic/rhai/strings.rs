//! The methods of strings and characters. Positions count characters.

use std::ops::Range;
use std::rc::Rc;

use ecow::EcoString;

use super::errors::no_overload;
use super::ranges::{clamped, section};
use crate::dynamic::Value::{Char, Int, List, Str};
use crate::dynamic::{Result, Sequence, Value};

/// The length in bytes of UTF-8.
pub fn bytes(this: &Value) -> Result<i64> {
    match this {
        Str(text) => Ok(text.len() as i64),
        _ => no_overload("bytes", this, &[]),
    }
}

/// Removes white space from both ends.
pub fn trim(this: &mut Value) -> Result<()> {
    let Str(text) = this else { return no_overload("trim", this, &[]) };
    *text = text.trim().into();
    Ok(())
}

/// A copy in upper case.
pub fn to_upper(this: &Value) -> Result {
    recased("to_upper", this, str::to_uppercase)
}

/// A copy in lower case.
pub fn to_lower(this: &Value) -> Result {
    recased("to_lower", this, str::to_lowercase)
}

/// Changes to upper case.
pub fn make_upper(this: &mut Value) -> Result<()> {
    recased("make_upper", this, str::to_uppercase).map(|new| *this = new)
}

/// Changes to lower case.
pub fn make_lower(this: &mut Value) -> Result<()> {
    recased("make_lower", this, str::to_lowercase).map(|new| *this = new)
}

fn recased(name: &str, this: &Value, change: fn(&str) -> String) -> Result {
    match this {
        Str(text) => Ok(change(text).into()),
        // A character whose other case takes several stays as it is.
        Char(old) => Ok(Char(change(old.encode_utf8(&mut [0; 4])).parse().unwrap_or(*old))),
        _ => no_overload(name, this, &[]),
    }
}

/// Whether the string begins with the argument.
pub fn starts_with(this: &Value, arguments: &[Value]) -> Result<bool> {
    test_part("starts_with", this, arguments, |text, part| text.starts_with(part))
}

/// Whether the string ends with the argument.
pub fn ends_with(this: &Value, arguments: &[Value]) -> Result<bool> {
    test_part("ends_with", this, arguments, |text, part| text.ends_with(part))
}

fn test_part(name: &str, this: &Value, arguments: &[Value], test: fn(&str, &str) -> bool) -> Result<bool> {
    match (this, arguments) {
        (Str(text), [part]) if let Some(part) = text_of(part) => Ok(test(text, &part)),
        _ => no_overload(name, this, arguments),
    }
}

/// A copy of a section.
pub fn sub_string(this: &Value, arguments: &[Value]) -> Result {
    cut("sub_string", this, arguments).map(Str)
}

/// Keeps only a section.
pub fn crop(this: &mut Value, arguments: &[Value]) -> Result<()> {
    cut("crop", this, arguments).map(|part| *this = Str(part))
}

/// The characters of the string, or of a section, for a `for` loop.
pub fn chars(this: &Value, arguments: &[Value]) -> Result {
    let arguments = if arguments.is_empty() { &[Int(0)] } else { arguments };
    cut("chars", this, arguments).map(|part| Sequence::Chars(part).into())
}

fn cut(name: &str, this: &Value, arguments: &[Value]) -> Result<EcoString> {
    match this {
        Str(text) if let Some(part) = section(char_count(text), arguments) => Ok(text[byte_range(text, part)].into()),
        _ => no_overload(name, this, arguments),
    }
}

/// The characters as an array.
pub fn to_chars(this: &Value) -> Result {
    match this {
        Str(text) => Ok(text.chars().map(Char).collect()),
        _ => no_overload("to_chars", this, &[]),
    }
}

/// Replaces each occurrence of the first argument by the second.
pub fn replace(this: &mut Value, arguments: &[Value]) -> Result<()> {
    match (&mut *this, arguments) {
        (Str(text), [old, new]) if let Some((old, new)) = text_of(old).zip(text_of(new)) => {
            *text = text.replace(&old, &new);
            Ok(())
        }
        _ => no_overload("replace", this, arguments),
    }
}

/// The parts of a string between white space or a delimiter, or on either side of an index.
pub fn split(this: &Value, arguments: &[Value]) -> Result {
    match (this, arguments) {
        (Str(text), [] | [Str(_), ..]) if text.is_empty() => Ok(Value::list([this.clone()])),
        (Str(text), []) => Ok(text.split_whitespace().map(Value::from).collect()),
        (Str(text), &[Int(at)]) => {
            let len = char_count(text);
            let (before, after) = text.split_at(byte_range(text, 0..if at == 0 { len } else { clamped(at, len) }).end);
            Ok(Value::list([before.into(), after.into()]))
        }
        (Str(text), _) if let Some((delimiter, most)) = delimited(arguments) => {
            Ok(text.splitn(most, delimiter.as_str()).map(Value::from).collect())
        }
        _ => no_overload("split", this, arguments),
    }
}

/// `split` with one argument, which cuts an array off at that index and gives the tail.
pub fn split_off(this: &mut Value, arguments: &[Value]) -> Result {
    match (&mut *this, arguments) {
        (List(items), &[Int(at)]) => {
            let at = clamped(at, items.len());
            Ok(Rc::make_mut(items).split_off(at).into())
        }
        _ => split(this, arguments),
    }
}

/// The parts of a string between a delimiter, from the last.
pub fn split_rev(this: &Value, arguments: &[Value]) -> Result {
    match (this, delimited(arguments)) {
        (Str(text), Some((delimiter, most))) => Ok(text.rsplitn(most, delimiter.as_str()).map(Value::from).collect()),
        _ => no_overload("split_rev", this, arguments),
    }
}

/// A delimiter, and the most parts to make.
fn delimited(arguments: &[Value]) -> Option<(EcoString, usize)> {
    match arguments {
        [delimiter] => Some((text_of(delimiter)?, usize::MAX)),
        [delimiter, Int(most)] => Some((text_of(delimiter)?, (*most).max(1) as usize)),
        _ => None,
    }
}

/// A string, or a character as one.
pub(super) fn text_of(value: &Value) -> Option<EcoString> {
    match value {
        Str(text) => Some(text.clone()),
        Char(character) => Some((*character).into()),
        _ => None,
    }
}

pub(super) fn char_count(text: &str) -> usize {
    text.chars().count()
}

fn byte_range(text: &str, part: Range<usize>) -> Range<usize> {
    let offset = |at: usize| text.char_indices().nth(at).map_or(text.len(), |(offset, _)| offset);
    offset(part.start)..offset(part.end)
}

/// Replaces the characters `part` by `new`, and gives what they were.
pub(super) fn splice_chars(text: &mut EcoString, part: Range<usize>, new: &str) -> Value {
    let part = byte_range(text, part);
    let old = text[part.clone()].into();
    *text = [&text[..part.start], new, &text[part.end..]].concat().into();
    old
}

pub(super) fn find_text(text: &str, part: &str, start: i64) -> Option<usize> {
    let len = char_count(text);
    let start = Some(clamped(start, len)).filter(|start| *start < len)?;
    let rest = &text[byte_range(text, 0..start).end..];
    rest.find(part).map(|offset| start + char_count(&rest[..offset]))
}

pub(super) fn pad_text(text: &mut EcoString, len: usize, fill: &str) {
    let missing = len.saturating_sub(char_count(text));
    text.extend(fill.chars().cycle().take(missing));
}
