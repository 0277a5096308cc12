//! Maps and sets, as lists in the order of insertion that are searched from the front.

use std::rc::Rc;

use super::{Call, iterators, length};
use crate::interpreter::machine::{Flow, Task};
use crate::interpreter::value::Value::{self, Bool, Int, Map, Set};

pub(super) fn call(call: Call, args: &[Value]) -> Flow {
    let Call { task, span, .. } = call;
    Ok(match (call.name, args) {
        ("len" | "length", [whole]) => Int(length(call, whole)?),
        ("is_empty", [whole]) => Bool(length(call, whole)? == 0),
        ("keys", [Map(entries)]) => Value::list(entries.iter().map(|(key, _)| key.clone())),
        ("values", [Map(entries)]) => Value::list(entries.iter().map(|(_, value)| value.clone())),
        ("entries", [map]) => Value::list(map.entries()),
        ("get", [map, key]) => task.index(map, key, span)?,
        ("contains" | "contains_key", [Map(entries), key]) => Bool(task.find_key(entries, key)?.is_some()),
        ("insert" | "updated", [map, key, value]) => {
            let mut map = map.clone();
            task.insert(&mut map, key.clone(), value.clone())?;
            map
        }
        ("remove", [Map(entries), key]) => Map(Rc::new(kept(entries, |(own, _)| Ok(!task.equal(own, key)?))?)),
        ("merge", [map, other]) => task.map_of(&[map.entries(), other.entries()].concat())?,
        ("map_values", [Map(entries), transform]) => {
            let changed = entries.iter().map(|(key, value)| Ok((key.clone(), task.apply(transform, [value.clone()])?)));
            Map(Rc::new(changed.collect::<Flow<_>>()?))
        }
        ("filter", [Map(entries), predicate]) => Map(Rc::new(kept(entries, |(key, value)| {
            Ok(task.apply(predicate, [key.clone(), value.clone()])?.is_true())
        })?)),
        ("new", []) => Set(Rc::default()),
        ("from", [items]) => task.set_of(items.parts())?,
        ("contains", [Set(items), value]) => Bool(task.find(items.iter(), value)?.is_some()),
        ("insert", [Set(items), value]) => task.set_of(&[items, std::slice::from_ref(value)].concat())?,
        ("remove", [Set(items), value]) => Set(Rc::new(kept(items, |own| Ok(!task.equal(own, value)?))?)),
        (name, [Set(a), Set(b)]) if name != "fold" => {
            let among = |items: &[Value], others: &[Value], wanted: bool| {
                kept(items, |item| Ok(task.find(others, item)?.is_some() == wanted))
            };
            let (only_a, both, only_b) = (among(a, b, false)?, among(a, b, true)?, among(b, a, false)?);
            match name {
                "union" => Set(Rc::new([&a[..], &only_b].concat())),
                "intersection" => Set(Rc::new(both)),
                "difference" => Set(Rc::new(only_a)),
                "symmetric_difference" => Set(Rc::new([only_a, only_b].concat())),
                "is_subset" => Bool(only_a.is_empty()),
                "is_superset" => Bool(only_b.is_empty()),
                "is_disjoint" => Bool(both.is_empty()),
                _ => call.unsupported()?,
            }
        }
        _ => iterators::call(call, args)?,
    })
}

fn kept<T: Clone>(items: &[T], test: impl Fn(&T) -> Flow<bool>) -> Flow<Vec<T>> {
    items.iter().filter_map(|item| test(item).map(|passes| passes.then(|| item.clone())).transpose()).collect()
}

impl Value {
    /// The pairs of a map.
    pub fn entries(&self) -> Vec<Self> {
        let Map(entries) = self else { unreachable!("a map is expected") };
        entries.iter().map(|(key, value)| Self::pair(key.clone(), value.clone())).collect()
    }
}

impl Task<'_> {
    /// A key that is there already keeps its place, and is replaced along with its value.
    pub fn insert(&self, map: &mut Value, key: Value, value: Value) -> Flow<()> {
        let Map(entries) = map else { unreachable!("a map is expected") };
        match self.find_key(entries, &key)? {
            Some(at) => Rc::make_mut(entries)[at] = (key, value),
            None => Rc::make_mut(entries).push((key, value)),
        }
        Ok(())
    }

    pub fn map_of(&self, pairs: &[Value]) -> Flow {
        let mut map = Map(Rc::default());
        pairs.iter().try_for_each(|pair| self.insert(&mut map, pair.parts()[0].clone(), pair.parts()[1].clone()))?;
        Ok(map)
    }

    pub fn set_of(&self, items: &[Value]) -> Flow {
        let mut set = Vec::new();
        for item in items {
            if self.find(&set, item)?.is_none() {
                set.push(item.clone());
            }
        }
        Ok(Set(Rc::new(set)))
    }
}
