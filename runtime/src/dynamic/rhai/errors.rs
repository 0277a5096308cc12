//! Throwing and catching, and the errors that Rhai reports in its own words.

use std::rc::Rc;

use super::{eq, type_name};
use crate::dynamic::error::Cause;
use crate::dynamic::{Error, Result, Value};

/// Runs the body of a `try`, and gives what its `catch` gets if it fails.
pub fn attempt(body: impl FnOnce() -> Result<()>) -> Result<Option<Value>> {
    body().map_or_else(|error| caught(error).map(Some), |()| Ok(None))
}

fn caught(error: Error) -> Result {
    match &error.0.cause {
        Cause::Thrown(value) => Ok(value.clone()),
        Cause::Fault { class, message, details } => {
            let line = Value::Int(error.0.line.unwrap_or(0).into());
            let common = [("error", Value::from(*class)), ("line", line), ("message", message.as_str().into())];
            let properties = common.iter().chain(details).map(|(name, value)| ((*name).into(), value.clone()));
            Ok(Value::Map(Rc::new(properties.collect())))
        }
        Cause::StackOverflow | Cause::Exit => Err(error),
    }
}

/// `throw value`.
pub fn throw(value: Value) -> Error {
    Error::new(Cause::Thrown(value))
}

/// `exit()`, which ends the script without a failure.
pub fn exit(_result: &[Value]) -> Error {
    Error::new(Cause::Exit)
}

/// The use of a variable that is not in scope.
pub fn variable_not_found(name: &str) -> Error {
    Error::fault("ErrorVariableNotFound", format!("Variable not found: {name}")).with("variable", name)
}

/// An assignment to a part of a constant.
pub fn constant_modified(name: &str) -> Error {
    Error::fault("ErrorAssignmentToConstant", format!("Cannot modify constant {name}")).with("variable", name)
}

/// Fails if a method has changed `copy`, which it was lent in place of a constant or a part of one.
pub fn expect_unchanged(copy: &Value, constant: &Value, name: &str) -> Result<()> {
    if is_same(copy, constant) { Ok(()) } else { Err(constant_modified(name)) }
}

fn is_same(copy: &Value, original: &Value) -> bool {
    fn all<'a>(copies: impl Iterator<Item = &'a Value>, originals: impl Iterator<Item = &'a Value>) -> bool {
        copies.zip(originals).all(|(copy, original)| is_same(copy, original))
    }
    match (copy, original) {
        (Value::List(copy), Value::List(original)) => {
            Rc::ptr_eq(copy, original) || (copy.len() == original.len() && all(copy.iter(), original.iter()))
        }
        (Value::Map(copy), Value::Map(original)) => {
            Rc::ptr_eq(copy, original) || (copy.keys().eq(original.keys()) && all(copy.values(), original.values()))
        }
        (Value::Float(copy), Value::Float(original)) => copy.to_bits() == original.to_bits(),
        (Value::Function(copy), Value::Function(original)) => Rc::ptr_eq(copy, original),
        (Value::Sequence(copy), Value::Sequence(original)) => Rc::ptr_eq(copy, original),
        _ => eq(copy, original).unwrap_or(false),
    }
}

/// A call of a method that would change a constant.
pub fn method_on_constant(name: &str) -> Error {
    let message = format!("Non-pure method '{name}' cannot be called on constant");
    Error::fault("ErrorNonPureMethodCallOnConstant", message).with("function", name)
}

/// A call that no function fits.
#[cold]
pub fn function_not_found(name: &str, arguments: &[Value]) -> Error {
    let spelled = |value: &Value| match value {
        Value::Str(_) => "&str | ImmutableString | String",
        other => type_name(other),
    };
    let types: Vec<_> = arguments.iter().map(spelled).collect();
    let signature = format!("{name} ({})", types.join(", "));
    Error::fault("ErrorFunctionNotFound", format!("Function not found: {signature}")).with("function", signature)
}

/// The failure of a built-in that has no overload for its arguments.
#[cold]
pub(super) fn no_overload<T>(name: &str, first: &Value, rest: &[Value]) -> Result<T> {
    Err(function_not_found(name, &[std::slice::from_ref(first), rest].concat()))
}

#[cold]
pub(super) fn mismatch(found: &Value, expected: &str) -> Error {
    let found = type_name(found);
    let error = Error::fault("ErrorMismatchDataType", format!("Data type incorrect: {found} (expecting {expected})"));
    error.with("requested", expected).with("actual", found)
}

#[cold]
pub(super) fn arithmetic(message: String) -> Error {
    Error::fault("ErrorArithmetic", message)
}
