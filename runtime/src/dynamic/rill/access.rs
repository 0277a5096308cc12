//! Dicts, and reading the parts of dicts, lists and strings.

use std::rc::Rc;

use ecow::EcoString;

use super::calls::apply;
use super::fail;
use super::operators::wrong_type;
use super::show::text;
use super::variables::type_name;
use crate::dynamic::Value::{Dict, Float, List, Str, Unit};
use crate::dynamic::value::position;
use crate::dynamic::{Result, Value};

/// A list of these items.
pub fn list<const N: usize>(items: [Value; N]) -> Value {
    Value::list(items)
}

/// A dict of these entries. A key that comes again keeps its place and takes the later value.
pub fn dict<const N: usize>(written: [(&str, Value); N]) -> Value {
    let mut entries: Vec<(EcoString, Value)> = Vec::with_capacity(N);
    for (key, value) in written {
        match entries.iter_mut().find(|(earlier, _)| earlier == key) {
            Some(entry) => entry.1 = value,
            None => entries.push((key.into(), value)),
        }
    }
    Dict(Rc::new(entries))
}

pub(super) fn lookup<'a>(dict: &'a Value, name: &str) -> Option<&'a Value> {
    let Dict(entries) = dict else { return None };
    entries.iter().find(|(key, _)| key == name).map(|(_, value)| value)
}

/// A field of `dict`. A closure is bound to the dict as it is read, not as it is stored, so no cycle arises.
pub(super) fn bound_to(dict: &Value, field: &Value) -> Value {
    let Value::Function(function) = field else { return field.clone() };
    let mut function = (**function).clone();
    function.bound = vec![dict.clone()];
    function.into()
}

/// `$target.name`, which calls a closure without parameters.
pub fn field(target: &Value, name: &str) -> Result {
    match (lookup(target, name), target) {
        (Some(found), _) => read(target, found),
        (None, Dict(_)) => fail(format!("Dict has no field '{name}'")),
        _ => {
            fail(format!("Cannot access field '{name}' on {}: write `-> .{name}` to call a method", type_name(target)))
        }
    }
}

fn read(dict: &Value, field: &Value) -> Result {
    match field {
        Value::Function(function) if function.arity == 0 => apply(function, dict, &mut []),
        _ => Ok(bound_to(dict, field)),
    }
}

/// `$target[key]`.
pub fn index(target: &Value, key: &Value) -> Result {
    match (target, key) {
        (List(items), Float(at)) => match item_at(items, *at) {
            Some(item) => Ok(item.clone()),
            None => fail(format!("List index out of bounds: {}", text(key))),
        },
        (Dict(_), Str(name)) => match lookup(target, name) {
            Some(found) => Ok(bound_to(target, found)),
            None => fail(format!("Undefined dict key: {name}")),
        },
        (List(_), _) => Err(wrong_type("List index must be number", key)),
        (Dict(_), _) => Err(wrong_type("Dict key must be string", key)),
        _ => fail(format!("Cannot index {}", type_name(target))),
    }
}

fn item_at(items: &[Value], at: f64) -> Option<&Value> {
    position(at as i64, items.len()).filter(|_| at.fract() == 0.0).map(|at| &items[at])
}

/// `$target.$key`, `$target.(key)` and `$target.(first || second)`: the first of `keys` that is there.
pub fn member(target: &Value, keys: &[Value]) -> Result {
    match (optional_member(target, keys)?, keys.last()) {
        (Unit, Some(Str(name))) => field(target, name),
        (Unit, Some(key)) => index(target, key),
        (found, _) => Ok(found),
    }
}

/// The same before a `??`, where it is no error that none is there.
pub fn optional_member(target: &Value, keys: &[Value]) -> Result {
    for key in keys {
        if let Some(found) = find(target, key)? {
            return if matches!(key, Str(_)) { read(target, found) } else { Ok(found.clone()) };
        }
    }
    Ok(Unit)
}

/// `$target.?key`, or with a type `$target.?key&type`.
pub fn exists(target: &Value, key: &Value, types: &[Value]) -> Result<bool> {
    Ok(find(target, key)?.is_some_and(|found| types.iter().all(|name| text(name) == type_name(found))))
}

fn find<'a>(target: &'a Value, key: &Value) -> Result<Option<&'a Value>> {
    match (target, key) {
        (_, Str(name)) => Ok(lookup(target, name)),
        (List(items), Float(at)) => Ok(item_at(items, *at)),
        (_, Float(_)) => Ok(None),
        _ => Err(wrong_type("Key must be string or number", key)),
    }
}

/// Checks that a pattern of `count` positions fits `value`.
pub fn expect_items(value: &Value, count: &Value) -> Result<()> {
    match (value, count) {
        (List(items), Float(count)) if items.len() as f64 == *count => Ok(()),
        (List(items), _) => fail(format!("Destructure pattern has {} elements, list has {}", text(count), items.len())),
        _ => Err(wrong_type("Positional destructure requires list", value)),
    }
}

/// What the pattern `name: $variable` takes from `value`.
pub fn expect_key(value: &Value, name: &str) -> Result {
    match (lookup(value, name), value) {
        (Some(found), _) => Ok(bound_to(value, found)),
        (None, Dict(_)) => fail(format!("Key '{name}' not found in dict")),
        _ => Err(wrong_type("Key destructure requires dict", value)),
    }
}

/// `target -> /<start:stop:step>`, as in Python.
pub fn slice(target: &Value, start: &Value, stop: &Value, step: &Value) -> Result {
    let bound = |value: &Value| match value {
        Unit => Ok(None),
        Float(number) => Ok(Some(*number as i64)),
        _ => Err(wrong_type("Slice bound must be number", value)),
    };
    let (start, stop, step) = (bound(start)?, bound(stop)?, bound(step)?.unwrap_or(1));
    match target {
        _ if step == 0 => fail("Slice step cannot be zero"),
        List(items) => Ok(select(items, start, stop, step).collect()),
        Str(text) => Ok(Str(select(&text.chars().collect::<Vec<_>>(), start, stop, step).collect())),
        _ => Err(wrong_type("Slice requires list or string", target)),
    }
}

fn select<T: Clone>(items: &[T], start: Option<i64>, stop: Option<i64>, step: i64) -> impl Iterator<Item = T> {
    let len = items.len() as i64;
    let (low, high) = if step > 0 { (0, len) } else { (-1, len - 1) };
    let clamp = |at: i64| (if at < 0 { at + len } else { at }).clamp(low, high);
    let (first, last) = if step > 0 { (low, high) } else { (high, low) };
    let (start, stop) = (start.map_or(first, clamp), stop.map_or(last, clamp));
    let places = std::iter::successors(Some(start), move |at| at.checked_add(step));
    places.take_while(move |at| if step > 0 { *at < stop } else { *at > stop }).map(|at| items[at as usize].clone())
}
