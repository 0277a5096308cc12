//! The methods of `Option`, `Result`, `Error` and `Ordering`.

use ori2rs::diagnostic::Span;
use ori2rs::ir::Ty;

use super::Call;
use crate::interpreter::machine::{Flow, Task};
use crate::interpreter::value::Value::{self, Bool, Str};

/// The positions of the fields that an `Error` hides behind its message.
const TRACE: usize = 1;
const SOURCE: usize = 2;

pub(super) fn call(call: Call, args: &[Value]) -> Flow {
    let task = call.task;
    let lang = &task.program().lang;
    match (call.name, args) {
        ("new" | "new_error", [Str(message)]) => Ok(task.error(message, None)),
        ("caused_error", [Str(message), source]) => Ok(task.error(message, source.some())),
        (_, [own, rest @ ..]) if call.owner == "Ordering" => of_ordering(call, own, rest),
        (_, [own @ Value::Data(data), rest @ ..]) if data.adt == lang.error => of_error(call, own, rest),
        (_, [own @ Value::Data(data), rest @ ..]) if [lang.option, lang.result].contains(&data.adt) => {
            of_outcome(call, own, rest)
        }
        _ => call.unsupported(),
    }
}

fn of_outcome(call: Call, own: &Value, args: &[Value]) -> Flow {
    let Call { task, span, .. } = call;
    let value = task.success(own);
    // An `Option` has no error, so what takes its place is called with nothing.
    let error = if value.is_some() { None } else { own.some() };
    let with = |inner: Value| {
        let mut changed = own.clone();
        changed.parts_mut()[0] = inner;
        changed
    };
    Ok(match (call.name, args, value) {
        ("is_some" | "is_ok", [], value) => Bool(value.is_some()),
        ("is_none" | "is_err", [], value) => Bool(value.is_none()),
        ("is_some_and", [predicate], value) => Bool(value.map_or(Ok(false), |it| task.test(predicate, &it))?),
        ("ok", [], value) => task.option(value),
        ("err", [], _) => task.option(error),
        ("iter", [], _) => task.lazy(task.iterate(own)?),
        ("unwrap", [], _) if call.owner == "Option" => unwrap(call, own, "called unwrap on None")?,
        ("unwrap", [], _) => unwrap(call, own, "called unwrap on Err")?,
        ("expect", [Str(message)], _) => unwrap(call, own, message)?,
        ("unwrap_err" | "expect_err", _, None) => own.parts()[0].clone(),
        ("unwrap_err", [], _) => call.panic("called unwrap_err on Ok")?,
        ("expect_err", [Str(message)], _) => call.panic(&**message)?,
        ("unwrap_or" | "unwrap_or_else" | "flatten", _, Some(value)) => value,
        ("unwrap_or" | "map_or" | "or", [default, ..], None) => default.clone(),
        ("unwrap_or_else" | "or_else", [fallback], None) => task.apply(fallback, error)?,
        ("map", [transform], Some(value)) => with(task.apply(transform, [value])?),
        ("map_err", [transform], None) => with(task.apply(transform, error)?),
        ("map_or" | "and_then" | "flat_map", [.., transform], Some(value)) => task.apply(transform, [value])?,
        ("filter", [predicate], Some(value)) if !task.test(predicate, &value)? => task.option(None),
        ("ok_or" | "ok_or_else", _, Some(value)) => task.result(Ok(value)),
        ("ok_or", [error], None) => task.result(Err(error.clone())),
        ("ok_or_else", [error], None) => task.result(Err(task.apply(error, [])?)),
        ("context", [Str(context)], None) => with(task.in_context(&own.parts()[0], context)?),
        ("traced", [Str(function)], None) => {
            let args = vec![own.parts()[0].clone(), task.trace_entry(function, span)];
            with(task.call_method("Traceable", "with_trace", &call.types[1..], args, span)?)
        }
        ("with_trace", _, None) => with(of_its_error(call, [own.parts(), args].concat())?),
        ("trace" | "trace_entries" | "has_trace", [], None) => of_its_error(call, own.parts().to_vec())?,
        ("trace" | "trace_entries" | "has_trace", [], _) => of_error(call, &task.error("", None), args)?,
        (
            "map" | "map_err" | "and_then" | "flat_map" | "filter" | "or" | "or_else" | "flatten" | "context"
            | "traced" | "with_trace",
            ..,
        ) => own.clone(),
        _ => call.unsupported()?,
    })
}

/// The same method of `Traceable`, on the error of a `Result`.
fn of_its_error(call: Call, args: Vec<Value>) -> Flow {
    let Ty::Adt(_, types) = &call.types[0] else { unreachable!("it is a `Result`") };
    call.task.call_method("Traceable", call.name, &types[1..], args, call.span)
}

/// The panic shows an error that has `Debug`.
pub(super) fn unwrap(call: Call, outcome: &Value, message: &str) -> Flow {
    match (call.task.success(outcome), outcome.some()) {
        (Some(value), _) => Ok(value),
        (None, Some(error)) => {
            call.panic_because(message, &call.task.debug_if_possible(&error, &call.types[1])?.unwrap_or_default())
        }
        (None, None) => call.panic(message),
    }
}

fn of_error(call: Call, own: &Value, args: &[Value]) -> Flow {
    let task = call.task;
    let mut error = task.in_full(own);
    let trace = error.parts()[TRACE].parts();
    Ok(match (call.name, args) {
        ("message", []) => error.parts()[0].clone(),
        ("source", []) => error.parts()[SOURCE].clone(),
        ("trace_entries", []) => error.parts()[TRACE].clone(),
        ("has_trace", []) => Bool(!trace.is_empty()),
        ("trace", []) => {
            let lines = trace.iter().map(|entry| task.text(entry)).collect::<Flow<Vec<_>>>()?;
            let lines = || lines.iter().filter_map(|line| line.split_once(" at "));
            let width = lines().map(|(function, _)| function.chars().count()).max().unwrap_or(0);
            let aligned: Vec<_> = lines().map(|(function, place)| format!("{function:width$} at {place}")).collect();
            Value::text(aligned.join("\n"))
        }
        ("with_trace", [entry]) => {
            error.parts_mut()[TRACE].parts_mut().insert(0, entry.clone());
            error
        }
        _ => call.unsupported()?,
    })
}

fn of_ordering(call: Call, own: &Value, args: &[Value]) -> Flow {
    let order = own.ordering();
    Ok(match (call.name, args) {
        ("is_less", []) => Bool(order.is_lt()),
        ("is_equal", []) => Bool(order.is_eq()),
        ("is_greater", []) => Bool(order.is_gt()),
        ("is_less_or_equal", []) => Bool(order.is_le()),
        ("is_greater_or_equal", []) => Bool(order.is_ge()),
        ("reverse", []) => call.task.ordering(order.reverse()),
        ("then" | "then_with", _) if order.is_ne() => own.clone(),
        ("then", [other]) => other.clone(),
        ("then_with", [other]) => call.task.apply(other, [])?,
        _ => call.unsupported()?,
    })
}

impl Task<'_> {
    pub fn error(&self, message: &str, source: Option<Value>) -> Value {
        Value::data(self.program().lang.error, 0, [Value::text(message), Value::list([]), self.option(source)])
    }

    pub fn trace_entry(&self, function: &str, span: Span) -> Value {
        let (file, line, column) = self.position(span);
        let fields = [Value::text(function), Value::text(file), Value::count(line), Value::count(column)];
        self.builtin("TraceEntry", 0, fields)
    }

    /// An `Error` with its hidden fields, which a literal leaves out.
    fn in_full(&self, error: &Value) -> Value {
        if let [Str(message)] = error.parts() { self.error(message, None) } else { error.clone() }
    }

    fn in_context(&self, error: &Value, context: &str) -> Flow {
        let text = self.text(error)?;
        let source = match error {
            Value::Data(data) if data.adt == self.program().lang.error => self.in_full(error),
            _ => self.error(&text, None),
        };
        let mut outer = self.error(&format!("{context}: {text}"), Some(source.clone()));
        outer.parts_mut()[TRACE] = source.parts()[TRACE].clone();
        Ok(outer)
    }
}
