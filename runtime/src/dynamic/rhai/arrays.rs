//! The methods of arrays, among them all that take a function.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::mem::discriminant;
use std::rc::Rc;

use super::calls::{Callback, apply, callable};
use super::collections::{first_from, searched};
use super::errors::no_overload;
use super::operators::eq;
use super::ranges::{clamped, section};
use super::show::type_name;
use crate::dynamic::Value::{Bool, Char, Float, Int, List, Map, Str, Unit};
use crate::dynamic::function::Context;
use crate::dynamic::{Error, Result, Value};

/// An array of these items.
pub fn array<const N: usize>(items: [Value; N]) -> Value {
    Value::list(items)
}

/// Adds an item at the end.
#[inline(always)]
pub fn push(this: &mut Value, arguments: &[Value]) -> Result<()> {
    let (List(items), [item]) = (&mut *this, arguments) else { return no_overload("push", this, arguments) };
    Rc::make_mut(items).push(item.clone());
    Ok(())
}

/// Runs `change` on an array's items. It gives `None` if the arguments do not fit.
fn edit<T>(
    name: &str,
    this: &mut Value,
    arguments: &[Value],
    change: impl FnOnce(&mut Vec<Value>) -> Option<T>,
) -> Result<T> {
    let changed = if let List(items) = this { change(Rc::make_mut(items)) } else { None };
    changed.map_or_else(|| no_overload(name, this, arguments), Ok)
}

/// Adds an item before an index.
pub fn insert(this: &mut Value, arguments: &[Value]) -> Result<()> {
    edit("insert", this, arguments, |items| {
        let [Int(at), item] = arguments else { return None };
        items.insert(clamped(*at, items.len()), item.clone());
        Some(())
    })
}

/// Removes and gives the first item.
pub fn shift(this: &mut Value) -> Result {
    edit("shift", this, &[], |items| Some(if items.is_empty() { Unit } else { items.remove(0) }))
}

/// Reverses the order of the items.
pub fn reverse(this: &mut Value) -> Result<()> {
    edit("reverse", this, &[], |items| {
        items.reverse();
        Some(())
    })
}

/// Keeps only the last items.
pub fn chop(this: &mut Value, arguments: &[Value]) -> Result<()> {
    edit("chop", this, arguments, |items| {
        let &[Int(keep)] = arguments else { return None };
        items.drain(..items.len() - clamped(keep.max(0), items.len()));
        Some(())
    })
}

/// Replaces a section by another array's items.
pub fn splice(this: &mut Value, arguments: &[Value]) -> Result<()> {
    edit("splice", this, arguments, |items| {
        let [place @ .., List(new)] = arguments else { return None };
        items.splice(section(items.len(), place)?, new.iter().cloned());
        Some(())
    })
}

/// A copy of a section.
pub fn extract(this: &Value, arguments: &[Value]) -> Result {
    match this {
        List(items) if let Some(part) = section(items.len(), arguments) => Ok(items[part].to_vec().into()),
        _ => no_overload("extract", this, arguments),
    }
}

/// The function that is the only argument, as a collection of this kind calls it.
fn callback(this: &Value, arguments: &[Value]) -> Option<Callback> {
    match (this, arguments) {
        (List(_), [function]) => Callback::new(function, 0),
        (Map(_), [function]) => Callback::new(function, 1),
        _ => None,
    }
}

/// The results of a function for each item or property.
pub fn map(this: &Value, arguments: &[Value]) -> Result {
    match (this, callback(this, arguments)) {
        (List(items), Some(function)) => {
            let mut results = Vec::with_capacity(items.len());
            for (at, item) in items.iter().enumerate() {
                results.push(function.call(item, at)?);
            }
            Ok(results.into())
        }
        (Map(entries), Some(function)) => {
            let mut results = BTreeMap::new();
            for (name, value) in entries.iter() {
                results.insert(name.clone(), function.call_after(Str(name.clone()), value, 0)?);
            }
            Ok(Map(Rc::new(results)))
        }
        _ => no_overload("map", this, arguments),
    }
}

/// The items or properties that a function accepts.
pub fn filter(this: &Value, arguments: &[Value]) -> Result {
    let (List(items), Some(test)) = (this, callback(this, arguments)) else {
        return match this {
            Map(_) => Ok(partition("filter", this, arguments)?.0),
            _ => no_overload("filter", this, arguments),
        };
    };
    let mut accepted = Vec::new();
    for (at, item) in items.iter().enumerate() {
        if test.accepts(item, at)? {
            accepted.push(item.clone());
        }
    }
    Ok(accepted.into())
}

/// Removes and gives a section, or what a function accepts.
pub fn drain(this: &mut Value, arguments: &[Value]) -> Result {
    let (selected, rest) = partition("drain", this, arguments)?;
    *this = rest;
    Ok(selected)
}

/// Keeps only a section, or what a function accepts, and gives the rest. An empty section keeps all.
pub fn retain(this: &mut Value, arguments: &[Value]) -> Result {
    if matches!(this, List(items) if section(items.len(), arguments).is_some_and(|part| part.is_empty())) {
        return Ok(Value::list([]));
    }
    let (selected, rest) = partition("retain", this, arguments)?;
    *this = selected;
    Ok(rest)
}

/// What the arguments select, and the rest.
fn partition(name: &str, this: &Value, arguments: &[Value]) -> Result<(Value, Value)> {
    match (this, callback(this, arguments)) {
        (List(items), Some(test)) => {
            let (mut selected, mut rest) = (Vec::new(), Vec::new());
            for (at, item) in items.iter().enumerate() {
                if test.accepts(item, at)? { &mut selected } else { &mut rest }.push(item.clone());
            }
            Ok((selected.into(), rest.into()))
        }
        (List(items), None) if let Some(part) = section(items.len(), arguments) => {
            Ok((items[part.clone()].to_vec().into(), [&items[..part.start], &items[part.end..]].concat().into()))
        }
        (Map(entries), Some(test)) => {
            let (mut selected, mut rest) = (BTreeMap::new(), BTreeMap::new());
            for (name, value) in entries.iter() {
                let accepted = matches!(test.call_after(Str(name.clone()), value, 0)?, Bool(true));
                if accepted { &mut selected } else { &mut rest }.insert(name.clone(), value.clone());
            }
            Ok((Map(Rc::new(selected)), Map(Rc::new(rest))))
        }
        _ => no_overload(name, this, arguments),
    }
}

/// Calls a function with each item as `this`.
pub fn for_each(this: &mut Value, arguments: &[Value]) -> Result<()> {
    let (Some(function), List(items)) = (callback(this, arguments), &mut *this) else {
        return no_overload("for_each", this, arguments);
    };
    Rc::make_mut(items).iter_mut().enumerate().try_for_each(|(at, item)| function.visit(item, at).map(drop))
}

/// Whether a function accepts any item.
pub fn some(this: &Value, arguments: &[Value]) -> Result<bool> {
    any_answer("some", this, arguments, true)
}

/// Whether a function accepts every item.
pub fn all(this: &Value, arguments: &[Value]) -> Result<bool> {
    Ok(!any_answer("all", this, arguments, false)?)
}

fn any_answer(name: &str, this: &Value, arguments: &[Value], answer: bool) -> Result<bool> {
    let (List(items), Some(test)) = (this, callback(this, arguments)) else {
        return no_overload(name, this, arguments);
    };
    Ok(first_from(items, 0, |item, at| Ok(test.accepts(item, at)? == answer))?.is_some())
}

/// The first item that a function accepts, or `()`.
pub fn find(this: &Value, arguments: &[Value]) -> Result {
    search("find", this, arguments, |item, result| if matches!(result, Bool(true)) { Some(item.clone()) } else { None })
}

/// The first result of a function that is not `()`.
pub fn find_map(this: &Value, arguments: &[Value]) -> Result {
    search("find_map", this, arguments, |_, result| (!result.is_unit()).then_some(result))
}

fn search(name: &str, this: &Value, arguments: &[Value], pick: fn(&Value, Value) -> Option<Value>) -> Result {
    let wanted = searched(arguments).and_then(|(function, start)| Some((Callback::new(function, 0)?, start)));
    let (List(items), Some((function, start))) = (this, wanted) else { return no_overload(name, this, arguments) };
    let mut found = None;
    first_from(items, start, |item, at| {
        found = pick(item, function.call(item, at)?);
        Ok(found.is_some())
    })?;
    Ok(found.unwrap_or_default())
}

/// Folds the items from the first, starting with an optional value.
pub fn reduce(this: &Value, arguments: &[Value]) -> Result {
    fold("reduce", this, arguments, |at, _| at)
}

/// Folds the items from the last.
pub fn reduce_rev(this: &Value, arguments: &[Value]) -> Result {
    fold("reduce_rev", this, arguments, |at, len| len - 1 - at)
}

fn fold(name: &str, this: &Value, arguments: &[Value], order: impl Fn(usize, usize) -> usize) -> Result {
    let function = arguments.first().and_then(|function| Callback::new(function, 1));
    let (List(items), Some(function), 1 | 2) = (this, function, arguments.len()) else {
        return no_overload(name, this, arguments);
    };
    let mut total = arguments.get(1).cloned().unwrap_or_default();
    for at in (0..items.len()).map(|at| order(at, items.len())) {
        total = function.call_after(total, &items[at], at)?;
    }
    Ok(total)
}

/// The results of a function for the pairs of two arrays' items.
pub fn zip(this: &Value, arguments: &[Value]) -> Result {
    match (this, arguments) {
        (List(left), [List(right), function]) if let Some(function) = Callback::new(function, 1) => {
            let pairs = left.iter().zip(right.iter()).enumerate();
            pairs.map(|(at, (left, right))| function.call_after(left.clone(), right, at)).collect()
        }
        _ => no_overload("zip", this, arguments),
    }
}

/// Removes each item that equals the one before it, by `==` or by a function.
pub fn dedup(this: &mut Value, arguments: &[Value]) -> Result<()> {
    edit("dedup", this, arguments, |items| {
        match arguments {
            [] => items.dedup_by(|later, earlier| eq(earlier, later).unwrap_or(false)),
            [same] if let Some(same) = callable(same) => items.dedup_by(|later, earlier| {
                matches!(apply(&same, Context::None, &mut [earlier.clone(), later.clone()]), Ok(Bool(true)))
            }),
            _ => return None,
        }
        Some(())
    })
}

/// Sorts the items, by their natural order or by a function.
pub fn sort(this: &mut Value, arguments: &[Value]) -> Result<()> {
    match (&mut *this, arguments) {
        (List(items), []) => sort_naturally(Rc::make_mut(items)),
        (List(items), [compare]) if let Some(compare) = callable(compare) => {
            // As in Rhai, a comparison that fails leaves the two items as they are.
            let before = |left: &Value, right: &Value| {
                let order = apply(&compare, Context::None, &mut [left.clone(), right.clone()]);
                matches!(order, Ok(Int(..0) | Bool(true)))
            };
            *items = Rc::new(merge_sort(items, &before));
            Ok(())
        }
        _ => no_overload("sort", this, arguments),
    }
}

/// A stable sort that, unlike the standard library's, does not panic if the script's order is inconsistent.
fn merge_sort(items: &[Value], before: &impl Fn(&Value, &Value) -> bool) -> Vec<Value> {
    // Up to this length the standard library sorts by insertion too, so a script sees the same comparisons.
    const SHORT: usize = 20;
    if items.len() <= SHORT {
        let mut sorted: Vec<Value> = Vec::with_capacity(items.len());
        for item in items {
            let at = sorted.iter().rposition(|earlier| !before(item, earlier)).map_or(0, |at| at + 1);
            sorted.insert(at, item.clone());
        }
        return sorted;
    }
    let (left, right) = items.split_at(items.len() / 2);
    let mut right = merge_sort(right, before).into_iter().peekable();
    let mut sorted = Vec::with_capacity(items.len());
    for item in merge_sort(left, before) {
        sorted.extend(std::iter::from_fn(|| right.next_if(|other| before(other, &item))));
        sorted.push(item);
    }
    sorted.extend(right);
    sorted
}

fn sort_naturally(items: &mut Vec<Value>) -> Result<()> {
    let unsortable = |kind: &str| {
        Err(Error::fault("ErrorFunctionNotFound", format!("Function not found: elements of {kind} cannot be sorted")))
    };
    match items.as_slice() {
        [] | [_] => {}
        [first, rest @ ..] if rest.iter().any(|item| discriminant(item) != discriminant(first)) => {
            return unsortable("different types");
        }
        [Unit | Bool(_) | Int(_) | Float(_) | Char(_) | Str(_), ..] => {
            items.sort_by(|left, right| match (left, right) {
                (Bool(left), Bool(right)) => left.cmp(right),
                (Int(left), Int(right)) => left.cmp(right),
                (Float(left), Float(right)) => left.total_cmp(right),
                (Char(left), Char(right)) => left.cmp(right),
                (Str(left), Str(right)) => left.cmp(right),
                _ => Ordering::Equal,
            })
        }
        [first, ..] => return unsortable(type_name(first)),
    }
    Ok(())
}

/// Sorts the items from the largest.
pub fn sort_desc(this: &mut Value) -> Result<()> {
    sort(this, &[])?;
    reverse(this)
}

/// A sorted copy.
pub fn order(this: &Value, arguments: &[Value]) -> Result {
    let mut sorted = this.clone();
    sort(&mut sorted, arguments).map(|()| sorted)
}

/// A copy that is sorted from the largest.
pub fn order_desc(this: &Value) -> Result {
    let mut sorted = this.clone();
    sort_desc(&mut sorted).map(|()| sorted)
}
