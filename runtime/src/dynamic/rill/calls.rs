//! Closures, and the ways of calling them.

use std::rc::Rc;

use super::access::{bound_to, lookup};
use super::fail;
use super::operators::wrong_type;
use super::variables::type_name;
use crate::dynamic::function::Context;
use crate::dynamic::{Function, Parameter, Result, Value};

/// A closure. `body` gets `$`: the dict that the closure was read from, or else the `$` of its caller.
pub fn closure<const N: usize>(
    parameters: &'static [Parameter; N],
    body: impl Fn(&Value, [Value; N]) -> Result + 'static,
) -> Value {
    let mut function = Function::new("", move |context, arguments| body(context.value(), arguments));
    function.parameters = parameters;
    function.into()
}

/// Lets `closure` be the body of a `fold` that has no first value of its own.
pub fn starting_from(start: Value, mut closure: Value) -> Value {
    if let Value::Function(function) = &mut closure {
        Rc::make_mut(function).start = Some(Box::new(start));
    }
    closure
}

/// The first value of `fold $closure`.
pub fn start_of(closure: &Value) -> Result {
    match closure {
        Value::Function(function) if let Some(start) = &function.start => Ok((**start).clone()),
        _ => fail("Fold requires accumulator: write `fold(start)`, or give the closure's last parameter a default"),
    }
}

/// `callee(arguments)`, where `$` is `piped`.
#[inline]
pub fn invoke<const N: usize>(callee: &Value, piped: &Value, mut arguments: [Value; N]) -> Result {
    match callee {
        Value::Function(function) => apply(function, piped, &mut arguments),
        _ => fail(format!("Cannot invoke non-callable value (got {})", type_name(callee))),
    }
}

/// `$callee()`, which passes `$` if there is one.
pub fn pipe(piped: &Value, callee: &Value) -> Result {
    if piped.is_unit() { invoke(callee, piped, []) } else { invoke(callee, piped, [piped.clone()]) }
}

/// `piped -> $target`: a call if the target is a closure, and otherwise just the target.
pub fn pipe_into(piped: &Value, target: &Value) -> Result {
    if matches!(target, Value::Function(_)) { pipe(piped, target) } else { Ok(target.clone()) }
}

/// `piped -> @closures`.
pub fn chain(piped: Value, closures: &Value) -> Result {
    match closures {
        Value::List(closures) => closures.iter().try_fold(piped, |value, closure| match closure {
            Value::Function(_) => pipe(&value, closure),
            _ => Err(wrong_type("Closure chain element must be callable", closure)),
        }),
        Value::Function(_) => pipe(&piped, closures),
        _ => Err(wrong_type("Closure chain requires callable or list of callables", closures)),
    }
}

/// Whether `receiver` is a dict with a closure under `name`, which then comes before the built-in method.
pub fn has_method(receiver: &Value, name: &str) -> bool {
    matches!(lookup(receiver, name), Some(Value::Function(_)))
}

/// `receiver.name(arguments)`, for a closure or a field of a dict.
pub fn method<const N: usize>(receiver: &Value, name: &str, arguments: [Value; N]) -> Result {
    match lookup(receiver, name) {
        Some(closure @ Value::Function(_)) => invoke(&bound_to(receiver, closure), receiver, arguments),
        Some(field) if N == 0 => Ok(field.clone()),
        _ => fail(format!("Unknown method: {name}")),
    }
}

pub(super) fn apply(function: &Function, piped: &Value, arguments: &mut [Value]) -> Result {
    let context = Context::Read(function.bound.first().unwrap_or(piped));
    if let [Value::Tuple(packed)] = arguments {
        return function.invoke(context, &mut unpack(function.parameters, packed)?);
    }
    for (at, parameter) in function.parameters.iter().enumerate().skip(arguments.len()) {
        if let Parameter::Required(name) = parameter {
            return fail(format!("Missing argument for parameter '{name}' at position {at}"));
        }
    }
    function.invoke(context, arguments)
}

/// The arguments that a tuple stands for, in the order of the parameters.
fn unpack(parameters: &[Parameter], packed: &Value) -> Result<Vec<Value>> {
    let names: Vec<&str> =
        parameters.iter().map(|(Parameter::Required(name) | Parameter::Optional(name))| *name).collect();
    let given = |at: usize| match packed {
        Value::List(items) => items.get(at),
        _ => lookup(packed, names[at]),
    };
    match packed {
        Value::List(items) if items.len() > names.len() => {
            return fail(format!("Extra argument at position {0} (closure has {0} params)", names.len()));
        }
        Value::Dict(entries) if let Some((key, _)) = entries.iter().find(|(key, _)| !names.contains(&key.as_str())) => {
            return fail(format!("Unknown argument '{key}' (valid params: {})", names.join(", ")));
        }
        _ => {}
    }
    let argument = |(at, parameter): (usize, &Parameter)| match (given(at), parameter) {
        (Some(value), _) => Ok(value.clone()),
        (None, Parameter::Optional(_)) => Ok(Value::Unit),
        (None, Parameter::Required(name)) => fail(format!("Missing argument '{name}' (no default value)")),
    };
    parameters.iter().enumerate().map(argument).collect()
}

/// `*value`.
pub fn spread(value: Value) -> Result {
    match value {
        Value::List(_) | Value::Dict(_) => Ok(Value::Tuple(value.into())),
        _ => Err(wrong_type("Spread requires list or dict", &value)),
    }
}
