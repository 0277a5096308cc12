//! The methods that arrays, maps and strings have in common, and those of maps alone.

use std::rc::Rc;

use super::calls::Callback;
use super::errors::no_overload;
use super::operators::{eq, extend};
use super::ranges::{clamped, ends};
use super::strings::{char_count, find_text, pad_text, splice_chars, text_of};
use super::{index, set_index, sub_assign};
use crate::dynamic::Value::{Char, Int, List, Map, Str, Unit};
use crate::dynamic::value::position;
use crate::dynamic::{Error, Result, Value};

/// The most items that `pad` makes. More would exhaust the memory, which ends a program without a message.
const LARGEST: i64 = 1 << 30;

/// The number of items, properties or characters.
#[inline]
pub fn len(this: &Value) -> Result<i64> {
    match this {
        List(items) => Ok(items.len() as i64),
        Map(entries) => Ok(entries.len() as i64),
        Str(text) => Ok(char_count(text) as i64),
        _ => no_overload("len", this, &[]),
    }
}

/// Whether a collection or a range holds nothing.
pub fn is_empty(this: &Value) -> Result<bool> {
    match (this, ends(this)) {
        (List(_) | Map(_) | Str(_), _) => Ok(len(this)? == 0),
        (_, Some((start, end, inclusive))) => Ok(start > end || (start == end && !inclusive)),
        _ => no_overload("is_empty", this, &[]),
    }
}

/// Whether the collection or range holds the argument. `in` calls this.
pub fn contains(this: &Value, arguments: &[Value]) -> Result<bool> {
    match (this, arguments, ends(this)) {
        (List(items), [wanted], _) => Ok(first_from(items, 0, |item, _| eq(item, wanted))?.is_some()),
        (Map(entries), [Str(name)], _) => Ok(entries.contains_key(name)),
        (Str(text), [part], _) if let Some(part) = text_of(part) => Ok(text.contains(part.as_str())),
        (_, &[Int(at)], Some((start, end, inclusive))) => Ok(start <= at && (at < end || (inclusive && at == end))),
        _ => no_overload("contains", this, arguments),
    }
}

/// `item in collection`.
pub fn is_in(item: &Value, collection: &Value) -> Result<bool> {
    contains(collection, std::slice::from_ref(item))
}

/// Where an item, or a part of a string, first occurs from an optional start, or -1.
pub fn index_of(this: &Value, arguments: &[Value]) -> Result<i64> {
    let found = match (this, searched(arguments)) {
        (List(items), Some((test @ Value::Function(_), start))) if let Some(test) = Callback::new(test, 0) => {
            first_from(items, start, |item, at| test.accepts(item, at))?
        }
        (List(items), Some((wanted, start))) => first_from(items, start, |item, _| eq(item, wanted))?,
        (Str(text), Some((part, start))) if let Some(part) = text_of(part) => find_text(text, &part, start),
        _ => return no_overload("index_of", this, arguments),
    };
    Ok(found.map_or(-1, |at| at as i64))
}

/// What a search looks for, and where it starts.
pub(super) fn searched(arguments: &[Value]) -> Option<(&Value, i64)> {
    match arguments {
        [wanted] => Some((wanted, 0)),
        [wanted, Int(start)] => Some((wanted, *start)),
        _ => None,
    }
}

pub(super) fn first_from(
    items: &[Value],
    start: i64,
    mut test: impl FnMut(&Value, usize) -> Result<bool>,
) -> Result<Option<usize>> {
    for (at, item) in items.iter().enumerate().skip(clamped(start, items.len())) {
        if test(item, at)? {
            return Ok(Some(at));
        }
    }
    Ok(None)
}

/// The item, character or property, or `()` if there is none. An index before an array's start means its start.
pub fn get(this: &Value, arguments: &[Value]) -> Result {
    match (this, arguments) {
        (List(items), &[Int(at)]) => Ok(items.get(clamped(at, items.len())).cloned().unwrap_or_default()),
        (Str(_), [key @ Int(_)]) | (Map(_), [key @ Str(_)]) => Ok(index(this, key).unwrap_or_default()),
        _ => no_overload("get", this, arguments),
    }
}

/// Replaces the item, character or property. An index at which [`get`] finds nothing changes nothing.
pub fn set(this: &mut Value, arguments: &[Value]) -> Result<()> {
    match (&*this, arguments) {
        (List(items), [Int(at), value]) => {
            let key = Int(clamped(*at, items.len()) as i64);
            set_index(this, &key, value.clone()).or(Ok(()))
        }
        (Str(_), [key @ Int(_), value @ Char(_)]) | (Map(_), [key @ Str(_), value]) => {
            set_index(this, key, value.clone()).or(Ok(()))
        }
        _ => no_overload("set", this, arguments),
    }
}

/// Removes and gives an item or a property, or removes each occurrence of a part of a string.
pub fn remove(this: &mut Value, arguments: &[Value]) -> Result {
    match (&mut *this, arguments) {
        (List(items), &[Int(at)]) => Ok(position(at, items.len()).map_or(Unit, |at| Rc::make_mut(items).remove(at))),
        (Map(entries), [Str(name)]) => Ok(Rc::make_mut(entries).remove(name).unwrap_or_default()),
        (Str(_), [part @ (Str(_) | Char(_))]) => sub_assign(this, part).map(|()| Unit),
        _ => no_overload("remove", this, arguments),
    }
}

/// Removes everything.
pub fn clear(this: &mut Value) -> Result<()> {
    match this {
        List(items) => *items = Rc::default(),
        Map(entries) => *entries = Rc::default(),
        Str(text) => text.clear(),
        _ => return no_overload("clear", this, &[]),
    }
    Ok(())
}

/// Removes and gives the last item, or the last characters.
#[inline]
pub fn pop(this: &mut Value, arguments: &[Value]) -> Result {
    match (&mut *this, arguments) {
        (List(items), []) => Ok(Rc::make_mut(items).pop().unwrap_or_default()),
        (Str(text), []) => Ok(text.pop().map_or(Unit, Char)),
        (Str(text), &[Int(count)]) => {
            let len = char_count(text);
            Ok(splice_chars(text, len - clamped(count.max(0), len)..len, ""))
        }
        _ => no_overload("pop", this, arguments),
    }
}

/// Keeps only the first items or characters.
pub fn truncate(this: &mut Value, arguments: &[Value]) -> Result<()> {
    match (&mut *this, arguments) {
        (List(items), &[Int(keep)]) => Rc::make_mut(items).truncate(keep.max(0) as usize),
        (Str(text), &[Int(keep)]) => *text = text.chars().take(keep.max(0) as usize).collect(),
        _ => return no_overload("truncate", this, arguments),
    }
    Ok(())
}

/// Fills an array or a string up to a length.
pub fn pad(this: &mut Value, arguments: &[Value]) -> Result<()> {
    match (&mut *this, arguments) {
        (List(_) | Str(_), [Int(LARGEST..), _]) => return Err(Error::fault("ErrorDataTooLarge", "Size too large")),
        (List(items), [Int(len), item]) => {
            let len = items.len().max((*len).max(0) as usize);
            Rc::make_mut(items).resize(len, item.clone());
        }
        (Str(text), [Int(len), fill]) if let Some(fill) = text_of(fill) => {
            pad_text(text, (*len).max(0) as usize, &fill)
        }
        _ => return no_overload("pad", this, arguments),
    }
    Ok(())
}

/// Adds another array's items to an array, or any value to a string.
pub fn append(this: &mut Value, arguments: &[Value]) -> Result<()> {
    match (&*this, arguments) {
        (List(_), [more @ List(_)]) | (Str(_), [more]) => extend(this, more),
        _ => no_overload("append", this, arguments),
    }
}

/// Adds another map's properties, replacing those of the same name.
pub fn mixin(this: &mut Value, arguments: &[Value]) -> Result<()> {
    match (&*this, arguments) {
        (Map(_), [more @ Map(_)]) => extend(this, more),
        _ => no_overload("mixin", this, arguments),
    }
}

/// Adds those of another map's properties that this one lacks.
pub fn fill_with(this: &mut Value, arguments: &[Value]) -> Result<()> {
    let (Map(entries), [Map(more)]) = (&mut *this, arguments) else { return no_overload("fill_with", this, arguments) };
    for (name, value) in more.iter() {
        Rc::make_mut(entries).entry(name.clone()).or_insert_with(|| value.clone());
    }
    Ok(())
}

/// The names of a map's properties.
pub fn keys(this: &Value) -> Result {
    match this {
        Map(entries) => Ok(entries.keys().cloned().map(Str).collect()),
        _ => no_overload("keys", this, &[]),
    }
}

/// The values of a map's properties.
pub fn values(this: &Value) -> Result {
    match this {
        Map(entries) => Ok(entries.values().cloned().collect()),
        _ => no_overload("values", this, &[]),
    }
}

/// Gives the value, and leaves `()` in its place.
pub fn take(this: &mut Value) -> Value {
    std::mem::take(this)
}
