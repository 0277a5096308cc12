//! Indexing and properties.

use std::ops::{Deref, DerefMut};
use std::rc::Rc;
use std::slice::from_ref;

use super::bits::{get_bit, get_bits, set_bit, set_bits};
use super::errors::mismatch;
use super::ranges::{ends, section};
use super::show::type_name;
use super::strings::{char_count, splice_chars, sub_string};
use crate::dynamic::Value::{Bool, Char, Int, List, Map, Str};
use crate::dynamic::value::position;
use crate::dynamic::{Error, Result, Value};

/// An object map of these properties.
pub fn map_of<const N: usize>(properties: [(&str, Value); N]) -> Value {
    Map(Rc::new(properties.into_iter().map(|(name, value)| (name.into(), value)).collect()))
}

/// `target[key]`.
#[inline(always)]
pub fn index(target: &Value, key: &Value) -> Result {
    if let (List(items), &Int(at)) = (target, key)
        && let Some(item) = items.get(at as usize)
    {
        return Ok(item.clone());
    }
    any_index(target, key)
}

fn any_index(target: &Value, key: &Value) -> Result {
    match (target, key) {
        (List(items), &Int(at)) => Ok(items[array_position(at, items.len())?].clone()),
        (Map(_), Str(name)) => property(target, name),
        (Str(text), &Int(at)) => Ok(text.chars().nth(char_position(at, text)?).map(Char).unwrap_or_default()),
        (Str(_), _) if ends(key).is_some() => sub_string(target, from_ref(key)),
        (Int(_), Int(_)) => get_bit(target, from_ref(key)).map(Bool),
        (Int(_), Value::Sequence(_)) => get_bits(target, from_ref(key)).map(Int),
        _ => Err(bad_index(target, key)),
    }
}

/// `target[key] = value`.
#[inline(always)]
pub fn set_index(target: &mut Value, key: &Value, value: Value) -> Result<()> {
    if let (List(items), &Int(at)) = (&mut *target, key)
        && let Some(item) = Rc::get_mut(items).and_then(|items| items.get_mut(at as usize))
    {
        item.store(value);
        return Ok(());
    }
    set_any_index(target, key, value)
}

fn set_any_index(target: &mut Value, key: &Value, value: Value) -> Result<()> {
    match (&mut *target, key, value) {
        (Str(text), &Int(at), Char(new)) => {
            let at = char_position(at, text)?;
            splice_chars(text, at..at + 1, new.encode_utf8(&mut [0; 4]));
        }
        (Str(_), Int(_), other) => return Err(mismatch(&other, "char")),
        (Str(text), Value::Sequence(_), new) => {
            let part = section(char_count(text), from_ref(key)).ok_or_else(|| mismatch(key, "i64"))?;
            splice_chars(text, part, &super::show(&new).to_string());
        }
        (Int(_), Int(_), value) => set_bit(target, &[key.clone(), value])?,
        (Int(_), Value::Sequence(_), value) => set_bits(target, &[key.clone(), value])?,
        (_, _, value) => *index_mut(target, key)? = value,
    }
    Ok(())
}

/// `target[key]` on the way to an assignment.
#[inline]
pub fn index_mut<'a>(target: &'a mut Value, key: &Value) -> Result<&'a mut Value> {
    match (target, key) {
        (List(items), &Int(at)) => {
            let at = array_position(at, items.len())?;
            Ok(&mut Rc::make_mut(items)[at])
        }
        (Map(entries), Str(name)) => Ok(Rc::make_mut(entries).entry(name.clone()).or_default()),
        (target, _) => Err(bad_index(target, key)),
    }
}

/// `target.name`. A map has `()` for a property that it lacks.
#[inline]
pub fn property(target: &Value, name: &str) -> Result {
    match target {
        Map(entries) => Ok(entries.get(name).cloned().unwrap_or_default()),
        List(items) if name == "len" => Ok(Int(items.len() as i64)),
        _ => getter(target, name).ok_or_else(|| no_accessor("Unknown", "getter", target, name)),
    }
}

#[cold]
fn no_accessor(fault: &str, accessor: &str, target: &Value, name: &str) -> Error {
    let message =
        format!("{fault} property '{name}' - a {accessor} is not registered for type '{}'", type_name(target));
    Error::fault("ErrorDotExpr", &message).with("property", message)
}

/// The built-ins that can also be written as a property.
fn getter(target: &Value, name: &str) -> Option<Value> {
    let value = match name {
        "len" => super::len(target).map(Int),
        "bytes" => super::bytes(target).map(Int),
        "is_empty" => super::is_empty(target).map(Bool),
        "chars" => super::chars(target, &[]),
        "name" => super::name(target),
        "is_anonymous" => super::is_anonymous(target).map(Bool),
        "start" => super::start(target),
        "end" => super::end(target),
        "is_inclusive" => super::is_inclusive(target),
        "is_exclusive" => super::is_exclusive(target),
        "elapsed" => super::elapsed(target).map(Value::Float),
        "floor" => super::floor(target).map(Value::Float),
        "ceiling" => super::ceiling(target).map(Value::Float),
        "round" => super::round(target).map(Value::Float),
        "int" => super::trunc(target).map(Value::Float),
        "fraction" => super::fraction(target).map(Value::Float),
        "is_nan" => super::is_nan(target).map(Bool),
        "is_finite" => super::is_finite(target).map(Bool),
        "is_infinite" => super::is_infinite(target).map(Bool),
        "is_zero" => super::is_zero(target).map(Bool),
        "is_odd" => super::is_odd(target).map(Bool),
        "is_even" => super::is_even(target).map(Bool),
        _ => return None,
    };
    value.ok()
}

/// `target.name = value`.
pub fn set_property(target: &mut Value, name: &str, value: Value) -> Result<()> {
    property_mut(target, name)?.store(value);
    Ok(())
}

/// `target.name` on the way to an assignment.
pub fn property_mut<'a>(target: &'a mut Value, name: &str) -> Result<&'a mut Value> {
    match target {
        Map(entries) => Ok(Rc::make_mut(entries).entry(name.into()).or_default()),
        other => Err(no_accessor("No writable", "setter", other, name)),
    }
}

/// The receiver of a method that may change it.
#[derive(Debug)]
pub enum Receiver<'a> {
    /// An item of an array or a map.
    Stored(&'a mut Value),
    /// Something that is worked out, such as a length. A change to it is lost.
    Computed(Value),
}

/// `target[key]` on the way to a method call.
#[inline]
pub fn index_receiver<'a>(target: &'a mut Value, key: &Value) -> Result<Receiver<'a>> {
    match (&*target, key) {
        (List(_), _) => index_mut(target, key).map(Receiver::Stored),
        (Map(_), Str(name)) => property_receiver(target, name),
        _ => index(target, key).map(Receiver::Computed),
    }
}

/// `target.name` on the way to a method call.
pub fn property_receiver<'a>(target: &'a mut Value, name: &str) -> Result<Receiver<'a>> {
    match target {
        Map(entries) => {
            Ok(Rc::make_mut(entries).get_mut(name).map_or(Receiver::Computed(Value::Unit), Receiver::Stored))
        }
        other => property(other, name).map(Receiver::Computed),
    }
}

impl Deref for Receiver<'_> {
    type Target = Value;

    #[inline]
    fn deref(&self) -> &Value {
        match self {
            Receiver::Stored(value) => value,
            Receiver::Computed(value) => value,
        }
    }
}

impl DerefMut for Receiver<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Value {
        match self {
            Receiver::Stored(value) => value,
            Receiver::Computed(value) => value,
        }
    }
}

#[inline]
fn array_position(index: i64, len: usize) -> Result<usize> {
    position(index, len).ok_or_else(|| out_of_bounds("ErrorArrayBounds", ["Array", "array", "element"], index, len))
}

fn char_position(index: i64, text: &str) -> Result<usize> {
    let len = char_count(text);
    position(index, len)
        .ok_or_else(|| out_of_bounds("ErrorStringBounds", ["String", "string", "character"], index, len))
}

pub(super) fn bit_position(index: i64) -> Result<usize> {
    position(index, 64)
        .ok_or_else(|| out_of_bounds("ErrorBitFieldBounds", ["Bit-field", "bit-field", "bit"], index, 64))
}

#[cold]
fn out_of_bounds(class: &'static str, [title, whole, part]: [&str; 3], index: i64, len: usize) -> Error {
    let size = match len {
        0 => format!("{whole} is empty"),
        1 => format!("only 1 {part} in {whole}"),
        _ => format!("only {len} {part}s in {whole}"),
    };
    let error = Error::fault(class, format!("{title} index {index} out of bounds: {size}"));
    error.with("index", Int(index)).with("length", Int(len as i64))
}

#[cold]
fn bad_index(target: &Value, key: &Value) -> Error {
    match (target, key) {
        (Map(_), _) => mismatch(key, "string"),
        (List(_) | Str(_) | Int(_), key) if !matches!(key, Int(_)) => mismatch(key, "i64"),
        _ => {
            let types = format!("{} [{}]", type_name(target), type_name(key));
            Error::fault("ErrorIndexingType", format!("Indexer unavailable: {types}")).with("type", types)
        }
    }
}
