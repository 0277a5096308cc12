//! Values as text.

use std::fmt::{self, Write};

use ecow::{EcoString, eco_format};

use super::errors::no_overload;
use crate::dynamic::script::print_line;
use crate::dynamic::{Result, Sequence, Value};

/// `print(value)`.
pub fn print(value: &Value) {
    print_line(Shown(value, Style::Plain));
}

/// `debug(value)`, called at `position`.
pub fn debug(position: &str, value: &Value) {
    print_line(format_args!("{position} | {}", Shown(value, Style::Debug)));
}

/// A string with interpolations.
pub fn template(text: fmt::Arguments<'_>) -> Value {
    Value::Str(eco_format!("{text}"))
}

/// The value as a template shows it.
pub fn show(value: &Value) -> impl fmt::Display {
    Shown(value, Style::Plain)
}

/// The value as `print` shows it.
pub fn to_string(value: &Value) -> Value {
    template(format_args!("{}", show(value)))
}

/// The value as `debug` shows it.
pub fn to_debug(value: &Value) -> Value {
    Shown(value, Style::Debug).to_string().into()
}

/// An object map as JSON.
pub fn to_json(value: &Value) -> Result {
    match value {
        Value::Map(_) => Ok(Shown(value, Style::Json).to_string().into()),
        _ => no_overload("to_json", value, &[]),
    }
}

/// The name of the value's type.
pub fn type_of(value: &Value) -> Value {
    type_name(value).into()
}

/// Whether the value's type has this name.
pub fn has_type(value: &Value, name: &str) -> bool {
    type_name(value) == name
}

pub(super) fn type_name(value: &Value) -> &'static str {
    match value {
        Value::Unit => "()",
        Value::Bool(_) => "bool",
        Value::Int(_) => "i64",
        Value::Float(_) => "f64",
        Value::Char(_) => "char",
        Value::Str(_) => "string",
        Value::List(_) | Value::Tuple(_) => "array",
        Value::Map(_) | Value::Dict(_) => "map",
        Value::Function(_) => "Fn",
        Value::Sequence(sequence) if matches!(**sequence, Sequence::Range { inclusive: true, .. }) => "range=",
        Value::Sequence(_) => "range",
        Value::Timestamp(_) => "timestamp",
    }
}

pub(super) fn append_text(text: &mut EcoString, value: &Value) {
    match value {
        Value::Str(more) => text.push_str(more),
        // Writing to a string cannot fail.
        other => _ = write!(text, "{}", Shown(other, Style::Plain)),
    }
}

/// The message of a `throw` that nothing caught.
pub(in crate::dynamic) fn uncaught(value: &Value) -> String {
    match Shown(value, Style::Plain).to_string() {
        text if text.is_empty() => "Runtime error".to_owned(),
        text => format!("Runtime error: {text}"),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Plain,
    Debug,
    Json,
}

struct Shown<'a>(&'a Value, Style);

impl fmt::Display for Shown<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (inner, comma, open, colon) =
            if self.1 == Style::Json { (Style::Json, ",", "{", ":") } else { (Style::Debug, ", ", "#{", ": ") };
        let separator = |at: usize| if at == 0 { "" } else { comma };
        match (self.0, self.1) {
            (Value::Unit, Style::Plain) => Ok(()),
            (Value::Unit, Style::Json) => f.write_str("null"),
            (Value::Bool(value), _) => value.fmt(f),
            (Value::Int(number), _) => number.fmt(f),
            (Value::Float(number), Style::Plain) => write_float(f, *number),
            (Value::Float(number), _) => write!(f, "{number:?}"),
            (Value::Char(character), Style::Json) => write!(f, "{character:?}"),
            (Value::Char(character), _) => f.write_char(*character),
            (Value::Str(text), Style::Plain) => f.write_str(text),
            (Value::Str(text), _) => write!(f, "{:?}", text.as_str()),
            (Value::List(items), _) => {
                f.write_char('[')?;
                for (at, item) in items.iter().enumerate() {
                    write!(f, "{}{}", separator(at), Shown(item, inner))?;
                }
                f.write_char(']')
            }
            (Value::Map(entries), _) => {
                f.write_str(open)?;
                for (at, (key, item)) in entries.iter().enumerate() {
                    write!(f, "{}{:?}{colon}{}", separator(at), key.as_str(), Shown(item, inner))?;
                }
                f.write_char('}')
            }
            (Value::Function(function), Style::Json) => write!(f, "{:?}", function.name.as_str()),
            (Value::Function(function), _) => write!(f, "Fn({})", function.name),
            (Value::Sequence(sequence), _) => match **sequence {
                Sequence::Range { start, end: i64::MAX, inclusive: false } => write!(f, "{start}.."),
                Sequence::Range { start, end, inclusive: false } => write!(f, "{start}..{end}"),
                Sequence::Range { start, end, inclusive: true } => write!(f, "{start}..={end}"),
                _ => f.write_str("range"),
            },
            (Value::Timestamp(_), _) => f.write_str("<timestamp>"),
            (other, _) => f.write_str(type_name(other)),
        }
    }
}

fn write_float(f: &mut fmt::Formatter<'_>, number: f64) -> fmt::Result {
    // Rhai states the bounds of plain notation in single precision.
    let (smallest, largest) = (f64::from(1e-13_f32), f64::from(1e13_f32));
    match number.abs() {
        0.0 => f.write_str("0.0"),
        size if size < smallest || size > largest => write!(f, "{number:e}"),
        size if size.fract() == 0.0 => write!(f, "{number}.0"),
        _ => write!(f, "{number}"),
    }
}
