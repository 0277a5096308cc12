//! Lox: its operators, calls and printing.

use std::fmt;
use std::time::{SystemTime, UNIX_EPOCH};

use super::function::Context;
use super::script::print_line;
use super::{Error, Function, Result, Value};

/// A declared function. `body` gets the function itself, so that it can recurse without a cycle.
pub fn function<const N: usize>(name: &str, body: impl Fn(&Value, [Value; N]) -> Result + 'static) -> Value {
    Function::new(name, move |context, arguments| body(context.value(), arguments)).into()
}

/// `callee(arguments)`.
#[inline]
pub fn call<const N: usize>(callee: &Value, mut arguments: [Value; N]) -> Result {
    match callee {
        Value::Function(function) if function.arity == N => function.invoke(Context::Read(callee), &mut arguments),
        _ => Err(bad_call(callee, N)),
    }
}

#[cold]
fn bad_call(callee: &Value, given: usize) -> Error {
    match callee {
        Value::Function(function) => Error::message(format!("Expected {} arguments but got {given}.", function.arity)),
        _ => Error::message("Can only call functions and classes."),
    }
}

/// The native function `clock`, which gives the time in seconds. It alone has no name.
pub fn clock() -> Value {
    thread_local! {
        static CLOCK: Value = function("", |_, []| {
            Ok(Value::Float(SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_secs_f64()))
        });
    }
    CLOCK.with(Value::clone)
}

/// The `print` statement.
pub fn print(value: &Value) {
    print_line(Shown(value));
}

struct Shown<'a>(&'a Value);

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Value::Bool(value) => value.fmt(f),
            Value::Float(f64::INFINITY) => f.write_str("Infinity"),
            Value::Float(f64::NEG_INFINITY) => f.write_str("-Infinity"),
            Value::Float(number) => number.fmt(f),
            Value::Str(text) => f.write_str(text),
            Value::Function(function) if function.name.is_empty() => f.write_str("<native fn>"),
            Value::Function(function) => write!(f, "<fn {}>", function.name),
            _ => f.write_str("nil"),
        }
    }
}

/// Whether a condition holds: all but `nil` and `false` do.
#[inline]
pub fn truthy(value: &Value) -> bool {
    !matches!(value, Value::Unit | Value::Bool(false))
}

/// `left == right`.
#[inline]
pub fn eq(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Float(left), Value::Float(right)) => left == right,
        (Value::Bool(left), Value::Bool(right)) => left == right,
        (Value::Str(left), Value::Str(right)) => left == right,
        (Value::Function(left), Value::Function(right)) => left.is(right),
        _ => left.is_unit() && right.is_unit(),
    }
}

/// `left != right`.
#[inline]
pub fn ne(left: &Value, right: &Value) -> bool {
    !eq(left, right)
}

/// `-operand`.
#[inline]
pub fn neg(operand: &Value) -> Result<f64> {
    match operand {
        Value::Float(number) => Ok(-number),
        _ => Err(Error::message("Operand must be a number.")),
    }
}

/// `left + right`.
#[inline(always)]
pub fn add(left: &Value, right: &Value) -> Result {
    match (left, right) {
        (Value::Float(left), Value::Float(right)) => Ok(Value::Float(left + right)),
        _ => concatenate(left, right),
    }
}

fn concatenate(left: &Value, right: &Value) -> Result {
    match (left, right) {
        (Value::Str(left), Value::Str(right)) => Ok(Value::Str(left.clone() + right.as_str())),
        _ => Err(Error::message("Operands must be two numbers or two strings.")),
    }
}

macro_rules! on_numbers {
    ($($name:ident: $operator:tt -> $result:ty),*) => {$(
        #[doc = concat!("`left ", stringify!($operator), " right`.")]
        #[inline(always)]
        pub fn $name(left: &Value, right: &Value) -> Result<$result> {
            match (left, right) {
                (Value::Float(left), Value::Float(right)) => Ok(left $operator right),
                _ => Err(Error::message("Operands must be numbers.")),
            }
        }
    )*};
}

on_numbers!(sub: - -> f64, mul: * -> f64, div: / -> f64, lt: < -> bool, le: <= -> bool, gt: > -> bool, ge: >= -> bool);
