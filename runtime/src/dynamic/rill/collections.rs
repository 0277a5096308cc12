//! Iterators, and the methods of lists and dicts.
//!
//! An iterator is a dict with `done`, `next` and, until it is done, `value`. A script may write its own.

use std::rc::Rc;

use ecow::EcoString;

use super::access::{dict, lookup};
use super::calls::{closure, method};
use super::fail;
use super::limit::within_limit;
use super::operators::{eq, wrong_type};
use super::show::text;
use super::variables::type_name;
use crate::dynamic::Value::{Bool, Dict, Float, List, Str, Tuple};
use crate::dynamic::{Result, Value};

/// What `each`, `map`, `filter` and `fold` go through. An iterator is run to its end first.
pub fn items(source: &Value) -> Result<Vec<Value>> {
    if !is_iterator(source) {
        return elements(source)
            .ok_or_else(|| wrong_type("Collection operators require list, string, dict, or iterator", source));
    }
    let (mut current, mut items) = (source.clone(), Vec::new());
    while !matches!(lookup(&current, "done"), Some(Bool(true))) {
        within_limit("Iterator expansion", items.len() as f64)?;
        items.extend(lookup(&current, "value").cloned());
        current = method(&current, "next", [])?;
        if !matches!(lookup(&current, "done"), Some(Bool(_))) {
            return fail("Iterator .next must return iterator");
        }
    }
    Ok(items)
}

fn is_iterator(value: &Value) -> bool {
    match (lookup(value, "done"), lookup(value, "next")) {
        (Some(Bool(done)), Some(Value::Function(_))) => *done || lookup(value, "value").is_some(),
        _ => false,
    }
}

fn elements(source: &Value) -> Option<Vec<Value>> {
    match source {
        List(items) => Some(items.to_vec()),
        Str(text) => Some(text.chars().map(|character| Str(character.into())).collect()),
        Dict(entries) => Some(sorted(entries).map(|(key, value)| dict([("key", key), ("value", value)])).collect()),
        _ => None,
    }
}

fn sorted(entries: &[(EcoString, Value)]) -> impl Iterator<Item = (Value, Value)> {
    let mut entries = entries.to_vec();
    entries.sort_by(|left, right| left.0.cmp(&right.0));
    entries.into_iter().map(|(key, value)| (Str(key), value))
}

/// Adds one result to those of a collection operator.
pub fn collect(results: &mut Value, result: Value) {
    if let List(items) = results {
        Rc::make_mut(items).push(result);
    }
}

/// The iterator at `state`. `step` gives the item there and the next state, or nothing at the end.
fn iterator<S: Clone + 'static>(state: S, step: Rc<dyn Fn(S) -> Option<(Value, S)>>) -> Value {
    let (value, state) = step(state.clone()).map_or((None, state), |(value, next)| (Some(value), next));
    let next = closure(&[], move |_, []| Ok(iterator(state.clone(), Rc::clone(&step))));
    match value {
        Some(value) => dict([("value", value), ("done", Bool(false)), ("next", next)]),
        None => dict([("done", Bool(true)), ("next", next)]),
    }
}

/// `range(start, end, step)`.
pub fn range(arguments: &[Value]) -> Result {
    let number = |at: usize, default: f64| if let Some(Float(number)) = arguments.get(at) { *number } else { default };
    let (start, end, step) = (number(0, 0.0), number(1, 0.0), number(2, 1.0));
    if step == 0.0 {
        return fail("range step cannot be zero");
    }
    let within = move |at: f64| if step > 0.0 { at < end } else { at > end };
    Ok(iterator(start, Rc::new(move |at| within(at).then_some((Float(at), at + step)))))
}

/// `repeat(value, count)`.
pub fn repetition(value: &Value, count: &Value) -> Result {
    let (value, count) = (value.clone(), if let Float(count) = count { count.floor() } else { 0.0 });
    if count < 0.0 {
        return fail("repeat count cannot be negative");
    }
    Ok(iterator(count, Rc::new(move |left| (left > 0.0).then(|| (value.clone(), left - 1.0)))))
}

/// `.first`: an iterator at the first element.
pub fn first(this: &Value) -> Result {
    if is_iterator(this) {
        return Ok(this.clone());
    }
    let items = elements(this).ok_or_else(|| wrong_type("first requires list, string, dict, or iterator", this))?;
    Ok(iterator(0, Rc::new(move |at: usize| items.get(at).map(|item| (item.clone(), at + 1)))))
}

/// `enumerate(collection)`.
pub fn enumerate(collection: &Value) -> Value {
    let index = |at: usize| ("index", Float(at as f64));
    match collection {
        List(items) => items.iter().enumerate().map(|(at, item)| dict([index(at), ("value", item.clone())])).collect(),
        Dict(entries) => {
            let entry = |(at, (key, value))| dict([index(at), ("key", key), ("value", value)]);
            sorted(entries).enumerate().map(entry).collect()
        }
        _ => Value::list([]),
    }
}

/// `.len`. A string's is in UTF-16 units, as in JavaScript.
pub fn len(this: &Value) -> f64 {
    match this {
        Str(text) => text.encode_utf16().count() as f64,
        List(items) => items.len() as f64,
        Dict(entries) => entries.len() as f64,
        Tuple(packed) => len(packed),
        _ => 0.0,
    }
}

/// `.empty`, which `0` and `false` are too.
pub fn empty(this: &Value) -> bool {
    match this {
        Bool(value) => !value,
        Float(number) => *number == 0.0,
        Value::Function(_) => false,
        _ => len(this) == 0.0,
    }
}

/// `.head`: the first item or character.
pub fn head(this: &Value) -> Result {
    end("head", this, |_| 0)
}

/// `.tail`: the last item or character.
pub fn tail(this: &Value) -> Result {
    end("tail", this, |len| len.saturating_sub(1))
}

fn end(name: &str, this: &Value, place: fn(usize) -> usize) -> Result {
    let found = match this {
        List(items) => items.get(place(items.len())).cloned(),
        Str(text) => text.chars().nth(place(text.chars().count())).map(|character| Str(character.into())),
        _ => return Err(wrong_type(&format!("{name} requires list or string"), this)),
    };
    found.map_or_else(|| fail(format!("Cannot get {name} of empty {}", type_name(this))), Ok)
}

/// `.at(index)`, which takes no negative index.
pub fn at(this: &Value, index: &Value) -> Result {
    let place = match *index {
        Float(at) if at >= 0.0 && at.fract() == 0.0 => at as usize,
        _ => usize::MAX,
    };
    let (kind, found) = match this {
        List(items) => ("List", items.get(place).cloned()),
        Str(text) => ("String", text.chars().nth(place).map(|character| Str(character.into()))),
        _ => return fail(format!("Cannot call .at() on {}", type_name(this))),
    };
    found.map_or_else(|| fail(format!("{kind} index out of bounds: {}", text(index))), Ok)
}

/// `.has(item)`.
pub fn has(this: &Value, wanted: &Value) -> Result<bool> {
    Ok(list_of("has()", this)?.iter().any(|item| eq(item, wanted)))
}

/// `.has_any(candidates)`.
pub fn has_any(this: &Value, candidates: &Value) -> Result<bool> {
    let items = list_of("has_any()", this)?;
    Ok(list_of("has_any()", candidates)?.iter().any(|wanted| items.iter().any(|item| eq(item, wanted))))
}

/// `.has_all(candidates)`.
pub fn has_all(this: &Value, candidates: &Value) -> Result<bool> {
    let items = list_of("has_all()", this)?;
    Ok(list_of("has_all()", candidates)?.iter().all(|wanted| items.iter().any(|item| eq(item, wanted))))
}

fn list_of<'a>(name: &str, value: &'a Value) -> Result<&'a [Value]> {
    match value {
        List(items) => Ok(items),
        _ => Err(wrong_type(&format!("{name} requires list"), value)),
    }
}

/// `.keys`.
pub fn keys(this: &Value) -> Value {
    each_entry(this, |key, _| key)
}

/// `.values`.
pub fn values(this: &Value) -> Value {
    each_entry(this, |_, value| value)
}

/// `.entries`: a list of pairs.
pub fn entries(this: &Value) -> Value {
    each_entry(this, |key, value| Value::list([key, value]))
}

fn each_entry(this: &Value, part: fn(Value, Value) -> Value) -> Value {
    match this {
        Dict(entries) => entries.iter().map(|(key, value)| part(Str(key.clone()), value.clone())).collect(),
        _ => Value::list([]),
    }
}
