//! The methods of strings. Each first turns its receiver and its text arguments into strings.

use ecow::EcoString;
use regex_lite::{Captures, Regex};

use super::access::dict;
use super::fail;
use super::show::text;
use crate::dynamic::Value::{Bool, Float, List, Str};
use crate::dynamic::{Result, Value};

/// The longest string that `repeat` or padding makes. It is JavaScript's limit.
const LONGEST: f64 = 536_870_888.0;

/// `.num`: the number that a string starts with, or 0.
pub fn num(this: &Value) -> f64 {
    match this {
        Float(number) => *number,
        Bool(value) => f64::from(*value),
        Str(text) => {
            let text = text.trim_start();
            let numeric = text.find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c)).unwrap_or(text.len());
            (1..=numeric).rev().find_map(|end| text[..end].parse().ok()).unwrap_or(0.0)
        }
        _ => 0.0,
    }
}

/// `.trim`.
pub fn trim(this: &Value) -> Value {
    text(this).trim().into()
}

/// `.lower`.
pub fn lower(this: &Value) -> Value {
    text(this).as_str().to_lowercase().into()
}

/// `.upper`.
pub fn upper(this: &Value) -> Value {
    text(this).as_str().to_uppercase().into()
}

/// `.contains(part)`.
pub fn contains(this: &Value, part: &Value) -> bool {
    text(this).contains(text(part).as_str())
}

/// `.starts_with(part)`.
pub fn starts_with(this: &Value, part: &Value) -> bool {
    text(this).starts_with(text(part).as_str())
}

/// `.ends_with(part)`.
pub fn ends_with(this: &Value, part: &Value) -> bool {
    text(this).ends_with(text(part).as_str())
}

/// `.index_of(part)`, or -1.
pub fn index_of(this: &Value, part: &Value) -> f64 {
    let whole = text(this);
    whole.find(text(part).as_str()).map_or(-1.0, |offset| units(&whole[..offset]))
}

fn units(text: &str) -> f64 {
    text.encode_utf16().count() as f64
}

fn text_or(value: &Value, default: &str) -> EcoString {
    if let Str(text) = value { text.clone() } else { default.into() }
}

/// `.split(separator)`, by default at line breaks.
pub fn split(this: &Value, separator: &Value) -> Value {
    match text_or(separator, "\n").as_str() {
        "" => text(this).chars().map(|character| Str(character.into())).collect(),
        separator => text(this).split(separator).map(Value::from).collect(),
    }
}

/// `.lines`.
pub fn lines(this: &Value) -> Value {
    split(this, &Value::Unit)
}

/// `.join(separator)`, by default with commas.
pub fn join(this: &Value, separator: &Value) -> Value {
    match this {
        List(items) => items.iter().map(text).collect::<Vec<_>>().join(&text_or(separator, ",")).into(),
        _ => Str(text(this)),
    }
}

/// `.repeat(count)`.
pub fn repeat(this: &Value, count: &Value) -> Result {
    let (piece, count) = (text(this), num(count).max(0.0).floor());
    checked_length(units(&piece).max(1.0) * count)?;
    Ok(Str(piece.repeat(count as usize)))
}

/// `.pad_start(length, fill)`.
pub fn pad_start(this: &Value, length: &Value, fill: &Value) -> Result {
    Ok(Str(padding(this, length, fill)? + text(this)))
}

/// `.pad_end(length, fill)`.
pub fn pad_end(this: &Value, length: &Value, fill: &Value) -> Result {
    Ok(Str(text(this) + padding(this, length, fill)?))
}

fn padding(this: &Value, length: &Value, fill: &Value) -> Result<EcoString> {
    let missing = checked_length(num(length) - units(&text(this)))?;
    Ok(text_or(fill, " ").chars().cycle().take(missing).collect())
}

fn checked_length(length: f64) -> Result<usize> {
    if length > LONGEST { fail("Invalid string length") } else { Ok(length as usize) }
}

/// The pattern, or nothing if it is malformed: rill then reports no match. Lookaround and backreferences are well
/// formed in rill but beyond this engine, so they are refused.
fn regex(pattern: &Value) -> Result<Option<Regex>> {
    let pattern = text(pattern);
    let compiled = Regex::new(&pattern).ok();
    let advanced = ["(?=", "(?!", "(?<=", "(?<!", "\\1", "\\2", "\\k<"].iter().any(|syntax| pattern.contains(syntax));
    if compiled.is_none() && advanced {
        return fail(format!("Lookaround and backreferences are not supported: {pattern}"));
    }
    Ok(compiled)
}

/// `.is_match(pattern)`.
pub fn is_match(this: &Value, pattern: &Value) -> Result<bool> {
    Ok(regex(pattern)?.is_some_and(|regex| regex.is_match(&text(this))))
}

/// `.match(pattern)`: the first match and its groups, or an empty dict.
pub fn first_match(this: &Value, pattern: &Value) -> Result {
    let subject = text(this);
    let Some(found) = regex(pattern)?.and_then(|regex| regex.captures(&subject)) else { return Ok(dict([])) };
    let groups = found.iter().skip(1).map(|group| Value::from(group.map_or("", |group| group.as_str()))).collect();
    let start = found.get(0).map_or(0, |whole| whole.start());
    Ok(dict([("matched", found[0].into()), ("index", Float(units(&subject[..start]))), ("groups", groups)]))
}

/// `.replace(pattern, replacement)`.
pub fn replace(this: &Value, pattern: &Value, replacement: &Value) -> Result {
    substitute(this, pattern, replacement, 1)
}

/// `.replace_all(pattern, replacement)`.
pub fn replace_all(this: &Value, pattern: &Value, replacement: &Value) -> Result {
    substitute(this, pattern, replacement, usize::MAX)
}

fn substitute(this: &Value, pattern: &Value, replacement: &Value, most: usize) -> Result {
    let (subject, replacement) = (text(this), text(replacement));
    let Some(regex) = regex(pattern)? else { return Ok(Str(subject)) };
    Ok(regex.replacen(&subject, most, |found: &Captures<'_>| expand(&replacement, found)).as_ref().into())
}

/// Fills in `$1` to `$9`, `$&` and `$$`, as JavaScript does.
fn expand(replacement: &str, found: &Captures<'_>) -> String {
    let mut expanded = String::new();
    let mut characters = replacement.chars().peekable();
    while let Some(character) = characters.next() {
        let group = |next: &char| next.to_digit(10).map(|at| at as usize).filter(|at| (1..found.len()).contains(at));
        let escape = characters.next_if(|next| character == '$' && ("$&".contains(*next) || group(next).is_some()));
        match escape {
            None | Some('$') => expanded.push(character),
            Some(next) => expanded.push_str(found.get(group(&next).unwrap_or(0)).map_or("", |part| part.as_str())),
        }
    }
    expanded
}
