//! The methods of iterators.

use std::cmp::Ordering;

use ori2rs::ir::Ty;

use super::Call;
use crate::interpreter::iterator::{Iter, count};
use crate::interpreter::machine::Flow;
use crate::interpreter::value::Value::{self, Bool, Int, Str, Void};

pub(super) fn call(call: Call, args: &[Value]) -> Flow {
    let Call { task, span, .. } = call;
    let (source, args) = (Box::new(task.iterate(&args[0])?), &args[1..]);
    let flattened = |outer| Iter::Flatten(outer, Box::new(Iter::empty()));
    Ok(task.lazy(match (call.name, args) {
        ("iter", []) => *source,
        ("rev", []) => Iter::Reverse(source),
        ("map", [transform]) => Iter::Map(source, transform.clone()),
        ("filter", [predicate]) => Iter::Filter(source, predicate.clone()),
        ("filter_map" | "flat_map", [transform]) => flattened(Box::new(Iter::Map(source, transform.clone()))),
        ("flatten", []) => flattened(source),
        ("take", [amount]) => Iter::Take(source, count(amount, span)?),
        ("skip", [amount]) => Iter::Skip(source, count(amount, span)?, 0),
        ("step_by", [Int(step @ ..=0)]) => call.panic(format!("step must be positive, but is {step}"))?,
        ("step_by", [Int(step)]) => Iter::Skip(source, 0, step - 1),
        ("take_while", [predicate]) => Iter::TakeWhile(source, predicate.clone()),
        ("skip_while", [predicate]) => Iter::SkipWhile(source, Some(predicate.clone())),
        ("enumerate", []) => Iter::Zip(Box::new(Iter::Numbers(0, 1, i128::MAX)), source),
        ("zip", [other]) => Iter::Zip(source, Box::new(task.iterate(other)?)),
        ("chain", [other]) => Iter::Chain(Some(source), Box::new(task.iterate(other)?)),
        ("cycle", []) => Iter::Cycle(source.clone(), source),
        ("last", []) => return consume(call.named("first"), Iter::Reverse(source), args),
        ("rfind", _) => return consume(call.named("find"), Iter::Reverse(source), args),
        ("rfold", _) => return consume(call.named("fold"), Iter::Reverse(source), args),
        _ => return consume(call, *source, args),
    }))
}

fn consume(call: Call, mut source: Iter, args: &[Value]) -> Flow {
    let Call { task, span, .. } = call;
    Ok(match (call.name, args) {
        ("collect", []) => {
            let types = [call.result_type(), call.types[0].clone()];
            task.call_method("Collect", "from_iter", &types, vec![task.lazy(source)], span)?
        }
        ("to_list", []) => Value::list(source.rest(task)?),
        ("count", []) => fold(call, source, Int(0), |count, _| Ok(Int(count.int() + 1)))?,
        ("first", []) => task.option(source.next(task)?),
        ("nth", [Int(..0)]) => task.option(None),
        ("nth", [Int(at)]) => task.option(Iter::Skip(Box::new(source), *at, 0).next(task)?),
        ("fold", [initial, op]) => fold(call, source, initial.clone(), |total, item| task.apply(op, [total, item]))?,
        ("for_each", [work]) => fold(call, source, Void, |_, item| task.apply(work, [item]).map(|_| Void))?,
        ("reduce", [op]) => task.option(match source.next(task)? {
            Some(first) => Some(fold(call, source, first, |total, item| task.apply(op, [total, item]))?),
            None => None,
        }),
        ("find", [predicate]) => task.option(search(call, source, predicate, true)?.map(|(_, item)| item)),
        ("position", [predicate]) => task.option(search(call, source, predicate, true)?.map(|(at, _)| Int(at))),
        ("any", [predicate]) => Bool(search(call, source, predicate, true)?.is_some()),
        ("all", [predicate]) => Bool(search(call, source, predicate, false)?.is_none()),
        ("min" | "min_by", _) => extreme(call, source, args.first(), Ordering::Less)?,
        ("max" | "max_by", _) => extreme(call, source, args.first(), Ordering::Greater)?,
        ("join", [Str(sep)]) => {
            let texts = std::iter::from_fn(|| source.next(task).transpose()).map(|item| task.text(&item?));
            Value::text(texts.collect::<Flow<Vec<_>>>()?.join(sep))
        }
        ("sum", []) => {
            let types = [call.result_type(), call.result_type()];
            let zero = task.call_method("Default", "default", &types[..1], Vec::new(), span)?;
            fold(call, source, zero, |total, item| task.call_method("Add", "add", &types, vec![total, item], span))?
        }
        ("product", []) => fold(call, source, Int(1), |total, item| {
            task.call_method("Mul", "multiply", &[Ty::Int, Ty::Int], vec![total, item], span)
        })?,
        _ => call.unsupported()?,
    })
}

fn fold(call: Call, mut source: Iter, mut total: Value, op: impl Fn(Value, Value) -> Flow) -> Flow {
    while let Some(item) = source.next(call.task)? {
        total = op(total, item)?;
    }
    Ok(total)
}

/// The first item for which the predicate gives `wanted`, after its position.
fn search(call: Call, mut source: Iter, predicate: &Value, wanted: bool) -> Flow<Option<(i64, Value)>> {
    let mut at = 0;
    while let Some(item) = source.next(call.task)? {
        if call.task.test(predicate, &item)? == wanted {
            return Ok(Some((at, item)));
        }
        at += 1;
    }
    Ok(None)
}

/// The first item whose key no other goes beyond, on that `side`.
fn extreme(call: Call, mut source: Iter, key: Option<&Value>, side: Ordering) -> Flow {
    let task = call.task;
    let mut best: Option<(Value, Value)> = None;
    while let Some(item) = source.next(task)? {
        let key = key.map_or_else(|| Ok(item.clone()), |key| task.apply(key, [item.clone()]))?;
        if best.as_ref().map_or(Ok(side), |(best, _)| task.order(&key, best))? == side {
            best = Some((key, item));
        }
    }
    Ok(task.option(best.map(|(_, item)| item)))
}
