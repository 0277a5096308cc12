//! The functions of the prelude, `std.io` and `std.process`, and what the checker's rewrites call.

use std::cell::RefCell;
use std::rc::Rc;

use ori2rs::ir::Lang;

use super::{Call, numbers, outcomes};
use crate::interpreter::iterator::Iter;
use crate::interpreter::machine::{CacheEntry, Flow, Task, caught};
use crate::interpreter::value::Value::{self, Bool, Cell, Int, Str, Void};

pub(super) fn call(call: Call, args: &[Value]) -> Flow {
    let Call { task, types, span, .. } = call;
    let machine = &task.machine;
    Ok(match (call.name, args) {
        ("print", [Str(text)]) => {
            machine.write(&format!("{text}\n"));
            Void
        }
        ("panic", [Str(message)]) => call.panic(&**message)?,
        ("todo", [Str(reason)]) => call.panic_because("not yet implemented", reason)?,
        ("unreachable", [Str(reason)]) => call.panic_because("unreachable code reached", reason)?,
        ("dbg", [value, Str(label)]) => {
            let ((file, line, _), gap) = (task.position(span), if label.is_empty() { "" } else { " " });
            machine.write_error(&format!("[{file}:{line}]{gap}{label} = {}\n", task.debug(value)?));
            value.clone()
        }
        ("len", _) => task.call_method("Len", "len", types, args.to_vec(), span)?,
        ("is_empty", _) => task.call_method("IsEmpty", "is_empty", types, args.to_vec(), span)?,
        ("is_some" | "is_none" | "is_ok" | "is_err" | "new_error" | "caused_error" | "traced", _) => {
            outcomes::call(call, args)?
        }
        ("compare", [a, b]) => task.ordering(task.order(a, b)?),
        ("min", [a, b]) => if task.order(a, b)?.is_gt() { b } else { a }.clone(),
        ("max", [a, b]) => if task.order(a, b)?.is_lt() { b } else { a }.clone(),
        ("repeat", [value]) => task.lazy(Iter::Repeat(value.clone())),
        ("forward", [iterator]) => iterator.clone(),
        ("drive" | "drive_both", [state]) => task.lazy(Iter::Own(state.clone(), types[0].clone(), span)),
        ("with_resource", [resource, action, release]) => {
            let result = task.apply(action, [resource.clone()]);
            task.apply(release, [resource.clone()])?;
            result?
        }
        ("cache" | "cache_ok", [key, op, ttl]) => cached(call, key, op, ttl.some())?,
        ("new_memo", []) => Cell(Rc::new(RefCell::new(Value::Map(Rc::default())))),
        ("recall", [Cell(memo), key]) => task.index(&memo.borrow(), key, span)?,
        ("remember", [Cell(memo), key, value]) => {
            task.insert(&mut memo.borrow_mut(), key.clone(), value.clone()).map(|()| value.clone())?
        }
        ("new_state", [initial]) => Cell(Rc::new(RefCell::new(initial.clone()))),
        ("step_state", [Cell(state), step]) => {
            let Ok(mut state) = state.try_borrow_mut() else { return call.unsupported() };
            let outcome = task.apply(step, [state.clone()])?;
            *state = outcome.parts()[0].clone();
            outcome.parts()[1].clone()
        }
        ("is_cancelled", []) => Bool(task.notice_cancellation().is_err()),
        ("sleep", [duration]) => {
            let end = machine.scheduler.alarm(duration.int());
            task.wait_until(|| machine.scheduler.now() >= end)?;
            Void
        }
        ("exit", [Int(code)]) => {
            machine.end(*code as u8);
            return Err(machine.halt(Ok(())));
        }
        (name, _) if name.starts_with("assert") => assertion(call, args)?,
        _ => streams(call, args)?,
    })
}

fn assertion(call: Call, args: &[Value]) -> Flow {
    let task = call.task;
    let fail = |reason: &str| call.panic_because("assertion failed", reason);
    match (call.name, args) {
        ("assert", [Bool(true), _]) => Ok(Void),
        ("assert", [_, Str(reason)]) => fail(reason),
        ("assert_eq" | "assert_ne", [a, b]) => {
            let (sign, words) = match (task.equal(a, b)?, call.name) {
                (false, "assert_eq") => ("!=", "the values differ"),
                (true, "assert_ne") => ("==", "the values are equal"),
                _ => return Ok(Void),
            };
            match task.debug_if_possible(a, &call.types[0])? {
                Some(first) => fail(&format!("{first} {sign} {}", task.debug(b)?)),
                None => fail(words),
            }
        }
        ("assert_some", [option]) => option.some().map_or_else(|| fail("expected Some, got None"), Ok),
        ("assert_none", [option]) => option.some().map_or(Ok(Void), |_| fail("expected None, got Some")),
        ("assert_ok", [result]) => outcomes::unwrap(call, result, "assertion failed: expected Ok, got Err"),
        ("assert_err", [result]) if result.variant() == Lang::OK => fail("expected Err, got Ok"),
        ("assert_err", [result]) => Ok(result.parts()[0].clone()),
        ("assert_panics" | "assert_panics_with", [body, wanted @ ..]) => {
            let wanted = wanted.first().map(|it| task.text(it)).transpose()?.unwrap_or_default();
            match caught(task.apply(body, []))? {
                Ok(_) => fail("expected panic but succeeded"),
                Err(message) if message.contains(&wanted) => Ok(Void),
                Err(message) => fail(&format!("expected a panic with {wanted:?}, but it had {message:?}")),
            }
        }
        _ => call.unsupported(),
    }
}

fn cached(call: Call, key: &Value, op: &Value, ttl: Option<Value>) -> Flow {
    let machine = &call.task.machine;
    let entries = machine.cache.borrow().clone();
    for entry in entries.into_iter().rev().filter(|entry| *entry.types == *call.types) {
        let is_fresh = ttl.as_ref().is_none_or(|ttl| machine.scheduler.now() - entry.made < ttl.int());
        if is_fresh && call.task.equal(&entry.key, key)? {
            return Ok(entry.value);
        }
    }
    let value = call.task.apply(op, [])?;
    if call.name == "cache" || value.variant() == Lang::OK {
        let (types, made) = (call.types.into(), machine.scheduler.now());
        machine.cache.borrow_mut().push(CacheEntry { types, key: key.clone(), value: value.clone(), made });
    }
    Ok(value)
}

fn streams(call: Call, args: &[Value]) -> Flow {
    let (task, machine) = (call.task, &call.task.machine);
    Ok(match (call.name, args) {
        ("eprint", [Str(text)]) => {
            machine.write_error(&format!("{text}\n"));
            Void
        }
        ("stdin", []) => Void,
        ("stdout", []) => Value::Stdout,
        ("stderr", []) => Value::Stderr,
        ("read_line", []) => task.result(task.read_line().ok_or_else(|| task.builtin("IoError", 0, []))),
        ("read_line", [_]) => task.result(Ok(task.option(task.read_line()))),
        ("lines", [_]) => task.lazy(Iter::Lines),
        ("read_to_string", [Void]) => task.result(Ok(Value::text(machine.input.take()))),
        ("write_str", [stream, Str(text)]) => {
            if let Value::Stdout = stream {
                machine.write(text)
            } else {
                machine.write_error(text)
            }
            task.result(Ok(Value::count(text.len())))
        }
        ("flush", [_]) => task.result(Ok(Void)),
        _ => numbers::function(call, args)?,
    })
}

impl Task<'_> {
    pub fn read_line(&self) -> Option<Value> {
        let mut input = self.machine.input.borrow_mut();
        let end = input.find('\n').map_or(input.len(), |at| at + 1);
        input.drain(..end).as_str().lines().next().map(Value::text)
    }
}
