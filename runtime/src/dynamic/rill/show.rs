//! Values as text and as JSON.

use std::fmt::{self, Write};

use ecow::{EcoString, eco_format};

use super::fail;
use crate::dynamic::script::print_line;
use crate::dynamic::{Result, Value};

/// `log(value)`, which gives the value back.
pub fn log(value: Value) -> Value {
    print(&value);
    value
}

/// Prints a logged value or the script's result: a string bare, and a list or dict as indented JSON.
pub fn print(value: &Value) {
    match value {
        Value::Function(_) => print_line("[closure]"),
        Value::List(_) | Value::Dict(_) => print_line(Json { value, depth: Some(0) }),
        _ => print_line(text(value)),
    }
}

/// A string with interpolations.
pub fn template(text: fmt::Arguments<'_>) -> Value {
    Value::Str(eco_format!("{text}"))
}

/// The value as a template shows it.
pub fn show(value: &Value) -> impl fmt::Display + use<> {
    text(value)
}

/// `.str`.
pub fn to_text(value: &Value) -> Value {
    Value::Str(text(value))
}

/// `json(value)`, which leaves out the closures within it.
pub fn json(value: &Value) -> Result {
    match value {
        Value::Function(_) => fail("Cannot serialize closure to JSON"),
        _ => Ok(Json { value, depth: None }.to_string().into()),
    }
}

pub(super) fn text(value: &Value) -> EcoString {
    match value {
        Value::Unit => EcoString::new(),
        Value::Str(text) => text.clone(),
        Value::Float(number) => number_text(*number),
        Value::Function(_) => "(...) { ... }".into(),
        Value::Tuple(packed) => {
            let parts: Vec<_> = parts(packed)
                .map(|(key, item)| key.map_or_else(|| text(item), |key| eco_format!("{key}: {}", text(item))))
                .collect();
            eco_format!("*[{}]", parts.join(", "))
        }
        _ => eco_format!("{}", Json { value, depth: None }),
    }
}

/// A number as JavaScript prints it.
fn number_text(number: f64) -> EcoString {
    match number.abs() {
        0.0 => "0".into(),
        f64::INFINITY => if number > 0.0 { "Infinity" } else { "-Infinity" }.into(),
        ..1e-6 => eco_format!("{number:e}"),
        1e21.. => eco_format!("{number:e}").replace("e", "e+"),
        _ => eco_format!("{number}"),
    }
}

/// The items of a list, or the keys and values of a dict.
fn parts(value: &Value) -> impl Iterator<Item = (Option<&str>, &Value)> {
    let items = if let Value::List(items) = value { items.as_slice() } else { &[] };
    let entries = if let Value::Dict(entries) = value { entries.as_slice() } else { &[] };
    items.iter().map(|item| (None, item)).chain(entries.iter().map(|(key, item)| (Some(key.as_str()), item)))
}

struct Json<'a> {
    value: &'a Value,
    /// How far the value is indented, or `None` for JSON on one line.
    depth: Option<usize>,
}

impl fmt::Display for Json<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.value {
            Value::Bool(value) => value.fmt(f),
            Value::Float(number) if number.is_finite() => f.write_str(&number_text(*number)),
            Value::Str(text) => write_quoted(f, text),
            Value::List(_) => self.write_parts(f, '[', ']'),
            Value::Dict(_) => self.write_parts(f, '{', '}'),
            Value::Tuple(value) => Json { value, depth: self.depth }.fmt(f),
            _ => f.write_str("null"),
        }
    }
}

impl Json<'_> {
    fn write_parts(&self, f: &mut fmt::Formatter<'_>, open: char, close: char) -> fmt::Result {
        let inner = self.depth.map(|depth| depth + 1);
        let break_line = |f: &mut fmt::Formatter<'_>, depth: Option<usize>| {
            depth.map_or(Ok(()), |depth| write!(f, "\n{}", "  ".repeat(depth)))
        };
        f.write_char(open)?;
        let mut any = false;
        for (key, value) in parts(self.value).filter(|(_, item)| !matches!(item, Value::Function(_))) {
            if std::mem::replace(&mut any, true) {
                f.write_char(',')?;
            }
            break_line(f, inner)?;
            if let Some(key) = key {
                write_quoted(f, key)?;
                f.write_str(if inner.is_some() { ": " } else { ":" })?;
            }
            write!(f, "{}", Json { value, depth: inner })?;
        }
        break_line(f, self.depth.filter(|_| any))?;
        f.write_char(close)
    }
}

fn write_quoted(f: &mut fmt::Formatter<'_>, text: &str) -> fmt::Result {
    f.write_char('"')?;
    for character in text.chars() {
        match character {
            '"' | '\\' | '\n' | '\r' | '\t' => write!(f, "{}", character.escape_default())?,
            '\u{8}' => f.write_str("\\b")?,
            '\u{c}' => f.write_str("\\f")?,
            ..' ' => write!(f, "\\u{:04x}", u32::from(character))?,
            _ => f.write_char(character)?,
        }
    }
    f.write_char('"')
}
