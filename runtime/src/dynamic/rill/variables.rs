//! Variables and types: what is checked when a name is read or captured into.

use super::fail;
use crate::dynamic::{Error, Result, Value};

/// The value of a variable that may not be set yet.
#[inline]
pub fn defined(value: Value, name: &str) -> Result {
    if value.is_unit() { Err(undefined(name)) } else { Ok(value) }
}

/// The read of a variable that no scope sets.
#[cold]
pub fn undefined(name: &str) -> Error {
    Error::message(format!("Undefined variable: {name}"))
}

/// `value`, or `fallback` if it is not set.
#[inline]
pub fn or(value: Value, fallback: Value) -> Value {
    if value.is_unit() { fallback } else { value }
}

/// Whether a value is missing.
#[inline]
pub fn is_unset(value: &Value) -> bool {
    value.is_unit()
}

/// A capture into a variable that may be set already, and then keeps its type.
pub fn rebind(variable: &mut Value, name: &str, value: Value) -> Result<()> {
    let (locked, given) = (type_name(variable), type_name(&value));
    if !variable.is_unit() && locked != given {
        return fail(format!("Type mismatch: cannot assign {given} to {name} (locked as {locked})"));
    }
    *variable = value;
    Ok(())
}

/// Checks that a capture does not hide the variable `outer` of an enclosing scope.
pub fn forbid_outer(outer: &Value, name: &str) -> Result<()> {
    if outer.is_unit() { Ok(()) } else { fail(format!("Cannot reassign outer variable {name} from child scope")) }
}

/// The value of a capture such as `:> $name:string`.
pub fn declared(value: Value, name: &str, expected: &str) -> Result {
    typed(value, expected, |given| format!("Type mismatch: cannot assign {given} to {name}:{expected}"))
}

/// The argument for a parameter that has a type.
pub fn parameter(value: Value, name: &str, expected: &str) -> Result {
    typed(value, expected, |given| format!("Parameter type mismatch: {name} expects {expected}, got {given}"))
}

/// `value:type`.
pub fn assert_type(value: Value, expected: &str) -> Result {
    typed(value, expected, |given| format!("Type assertion failed: expected {expected}, got {given}"))
}

fn typed(value: Value, expected: &str, complaint: impl FnOnce(&str) -> String) -> Result {
    if has_type(&value, expected) { Ok(value) } else { fail(complaint(type_name(&value))) }
}

/// `value:?type`.
pub fn has_type(value: &Value, expected: &str) -> bool {
    type_name(value) == expected
}

/// `type(value)`.
pub fn type_of(value: &Value) -> Value {
    type_name(value).into()
}

pub(super) fn type_name(value: &Value) -> &'static str {
    match value {
        Value::Str(_) => "string",
        Value::Float(_) => "number",
        Value::Bool(_) => "bool",
        Value::List(_) => "list",
        Value::Dict(_) => "dict",
        Value::Tuple(_) => "tuple",
        Value::Function(_) => "closure",
        _ => "nothing",
    }
}

/// `$ARGS`: the program's arguments.
pub fn arguments() -> Value {
    std::env::args_os().skip(1).map(|argument| Value::from(&*argument.to_string_lossy())).collect()
}

/// `$ENV`: the environment's variables.
pub fn environment() -> Value {
    let entry = |(name, value): (std::ffi::OsString, std::ffi::OsString)| {
        (name.to_string_lossy().as_ref().into(), Value::from(&*value.to_string_lossy()))
    };
    Value::Dict(std::rc::Rc::new(std::env::vars_os().map(entry).collect()))
}
