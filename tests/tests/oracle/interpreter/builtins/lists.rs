//! The methods of lists and ranges. Those that iterators have too are left to them.

use std::cmp::Ordering;
use std::rc::Rc;

use ori2rs::ir::Ty;

use super::{Call, clamped, iterators, length};
use crate::interpreter::machine::Flow;
use crate::interpreter::places::position;
use crate::interpreter::value::Value::{self, Bool, Float, Int, List, Range};

pub(super) fn call(call: Call, args: &[Value]) -> Flow {
    let Call { task, span, .. } = call;
    Ok(match (call.name, args) {
        ("len" | "length" | "count", [whole]) => Int(length(call, whole)?),
        ("is_empty", [whole]) => Bool(length(call, whole)? == 0),
        ("step_by", [Range(range), Int(step)]) => range.by(*step, span)?,
        ("contains", [Range(range), Int(value)]) => {
            let (distance, step) = (i128::from(*value) - i128::from(range.start.int()), i128::from(range.step));
            Bool(distance % step == 0 && (0..range.length().unwrap_or(i128::MAX)).contains(&(distance / step)))
        }
        ("contains", [Range(range), Float(value)]) => Bool(match (&range.start, &range.end) {
            (Float(start), Some(Float(end))) => start <= value && (value < end || range.inclusive && value == end),
            _ => unreachable!("a range of floats has an end"),
        }),
        ("collect", [whole]) => Value::list(task.iterate(whole)?.rest(task)?),
        (_, [List(items), rest @ ..]) if let Some(result) = of_list(call, items, rest)? => result,
        _ => match iterators::call(call, args)? {
            lazy @ Value::Iter(_) if matches!(call.function.result, Ty::List(_)) => {
                Value::list(task.iterate(&lazy)?.rest(task)?)
            }
            other => other,
        },
    })
}

fn of_list(call: Call, items: &[Value], args: &[Value]) -> Flow<Option<Value>> {
    let Call { task, span, .. } = call;
    let (size, one) = (items.len(), std::slice::from_ref);
    let joined = |parts: &[&[Value]]| Value::list(parts.concat());
    Ok(Some(match (call.name, args) {
        ("get", [Int(at)]) => task.option(usize::try_from(*at).ok().and_then(|at| items.get(at)).cloned()),
        ("last" | "pop", []) => task.option(items.last().cloned()),
        ("push" | "append", [value]) => joined(&[items, one(value)]),
        ("prepend", [value]) => joined(&[one(value), items]),
        ("concat", [other]) => joined(&[items, other.parts()]),
        ("insert", [index, value]) => {
            let at = if index.int() == size as i64 { size } else { position(index, size, span)? };
            joined(&[&items[..at], one(value), &items[at..]])
        }
        ("remove" | "set" | "updated", [index, value @ ..]) => {
            let at = position(index, size, span)?;
            joined(&[&items[..at], value, &items[at + 1..]])
        }
        ("swap", [first, second]) => {
            let mut items = items.to_vec();
            items.swap(position(first, size, span)?, position(second, size, span)?);
            Value::list(items)
        }
        ("slice", [Int(start), Int(end)]) => joined(&[&items[clamped(*start.min(end), size)..clamped(*end, size)]]),
        ("take", [Int(count)]) => joined(&[&items[..clamped(*count, size)]]),
        ("skip", [Int(count)]) => joined(&[&items[clamped(*count, size)..]]),
        ("drop_last", []) => joined(&[&items[..size.saturating_sub(1)]]),
        ("reverse", []) => Value::list(items.iter().rev().cloned()),
        ("sort" | "sorted" | "sort_stable", []) => Value::list(sorted(items, &|a, b| task.order(a, b))?),
        ("sort_by", [compare]) => {
            Value::list(sorted(items, &|a, b| Ok(task.apply(compare, [a.clone(), b.clone()])?.ordering()))?)
        }
        ("sort_by_key", [key]) => {
            let keyed = items.iter().map(|item| Ok(Value::pair(task.apply(key, [item.clone()])?, item.clone())));
            let keyed = sorted(&keyed.collect::<Flow<Vec<_>>>()?, &|a, b| task.order(&a.parts()[0], &b.parts()[0]))?;
            Value::list(keyed.iter().map(|pair| pair.parts()[1].clone()))
        }
        ("partition", [predicate]) => {
            let mut sides = [Vec::new(), Vec::new()];
            for item in items {
                sides[usize::from(task.test(predicate, item)?)].push(item.clone());
            }
            let [failed, passed] = sides.map(Value::list);
            Value::pair(passed, failed)
        }
        ("group_by", [key]) => {
            let mut groups: Vec<(Value, Value)> = Vec::new();
            for item in items {
                let key = task.apply(key, [item.clone()])?;
                match task.find_key(&groups, &key)? {
                    Some(at) => groups[at].1.parts_mut().push(item.clone()),
                    None => groups.push((key, Value::list([item.clone()]))),
                }
            }
            Value::Map(Rc::new(groups))
        }
        ("chunk" | "window", [Int(size @ ..=0)]) => call.panic(format!("size must be positive, but is {size}"))?,
        ("chunk", [Int(size)]) => Value::list(items.chunks(*size as usize).map(|it| joined(&[it]))),
        ("window", [Int(size)]) => Value::list(items.windows(*size as usize).map(|it| joined(&[it]))),
        ("to_fixed", []) => within_capacity(call, joined(&[items]), &call.types[1])?,
        ("try_to_fixed", []) => task.option((size <= capacity(&call.types[1])).then(|| joined(&[items]))),
        ("contains", [value]) => Bool(task.find(items, value)?.is_some()),
        ("index_of", [value]) => task.option(task.find(items, value)?.map(Value::count)),
        ("starts_with", [part]) => Bool(task.equal(&joined(&[&items[..part.parts().len().min(size)]]), part)?),
        ("ends_with", [part]) => Bool(task.equal(&joined(&[&items[size.saturating_sub(part.parts().len())..]]), part)?),
        ("unique", []) => joined(&[task.set_of(items)?.parts()]),
        ("to_set", []) => task.set_of(items)?,
        _ => return Ok(None),
    }))
}

/// A merge sort, which keeps the order of equal items.
fn sorted(items: &[Value], order: &dyn Fn(&Value, &Value) -> Flow<Ordering>) -> Flow<Vec<Value>> {
    if items.len() < 2 {
        return Ok(items.to_vec());
    }
    let (front, back) = items.split_at(items.len() / 2);
    let (front, back) = (sorted(front, order)?, sorted(back, order)?);
    let (mut front, mut back, mut merged) = (&front[..], &back[..], Vec::new());
    while let (Some(a), Some(b)) = (front.first(), back.first()) {
        let side = if order(a, b)?.is_le() { &mut front } else { &mut back };
        merged.extend(side.split_off_first().cloned());
    }
    Ok([&merged, front, back].concat())
}

fn capacity(ty: &Ty) -> usize {
    let Ty::ConstInt(capacity) = ty else { unreachable!("a capacity is a constant") };
    *capacity as usize
}

pub(super) fn within_capacity(call: Call, list: Value, limit: &Ty) -> Flow {
    match (list.parts().len(), capacity(limit)) {
        (size, limit) if size > limit => call.panic(format!("a list of {size} items exceeds the capacity {limit}")),
        _ => Ok(list),
    }
}

/// The methods of `[T, max N]`, some of which change the list in `args`.
pub(super) fn fixed(call: Call, args: &mut [Value]) -> Flow {
    let (limit, size) = (capacity(&call.types[1]), args[0].parts().len());
    Ok(match (call.name, args) {
        ("capacity", _) => Value::count(limit),
        ("remaining", _) => Value::count(limit - size),
        ("is_full", _) => Bool(size == limit),
        ("to_dynamic", [list]) => list.clone(),
        ("push", _) if size == limit => call.panic(format!("the list is full: its capacity is {limit}"))?,
        (name @ ("push" | "try_push" | "push_or_drop" | "push_or_oldest"), [list, item]) => {
            let items = list.parts_mut();
            items.push(item.clone());
            if size == limit {
                items.remove(if name == "push_or_oldest" { 0 } else { size });
            }
            if name == "try_push" { Bool(size < limit) } else { Value::Void }
        }
        _ => call.unsupported()?,
    })
}
