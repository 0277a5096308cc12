//! The methods of `str`, `char` and `byte`.

use ori2rs::ir::Ty;

use super::traits::exactly;
use super::{Call, clamped};
use crate::interpreter::iterator::count;
use crate::interpreter::machine::Flow;
use crate::interpreter::show::escaped;
use crate::interpreter::value::Value::{self, Bool, Byte, Char, Int, Str};

pub(super) fn call(call: Call, args: &[Value]) -> Flow {
    let task = call.task;
    match (call.name, args) {
        (_, [Str(text), rest @ ..]) => of_text(call, text, rest),
        (_, [Char(it), rest @ ..]) => of_character(call, *it, rest),
        ("to_char", [Byte(it)]) => Ok(Char((*it).into())),
        ("to_int", [Byte(it)]) => Ok(Int((*it).into())),
        ("to_ascii_uppercase", [Byte(it)]) => Ok(Byte(it.to_ascii_uppercase())),
        ("to_ascii_lowercase", [Byte(it)]) => Ok(Byte(it.to_ascii_lowercase())),
        // A byte above 127 belongs to no class, like the replacement character.
        (_, [Byte(it), rest @ ..]) => of_character(call, if it.is_ascii() { (*it).into() } else { '\u{fffd}' }, rest),
        ("min", []) => Ok(Byte(0)),
        ("max", []) => Ok(Byte(255)),
        ("from_utf8" | "from_utf8_unchecked", [bytes]) => {
            let bytes: Vec<u8> = bytes.parts().iter().map(|it| if let Byte(it) = it { *it } else { 0 }).collect();
            let checked = str::from_utf8(&bytes).map(Value::text).map_err(|it| task.error(&it.to_string(), None));
            Ok(if call.name == "from_utf8" {
                task.result(checked)
            } else {
                Value::text(String::from_utf8_lossy(&bytes))
            })
        }
        _ => call.unsupported(),
    }
}

fn of_text(call: Call, text: &str, args: &[Value]) -> Flow {
    let task = call.task;
    let position = |offset: Option<usize>| task.option(offset.map(|at| Value::count(text[..at].chars().count())));
    Ok(match (call.name, args) {
        ("len" | "length" | "byte_len", []) => Value::count(text.len()),
        ("is_empty", []) => Bool(text.is_empty()),
        ("is_ascii", []) => Bool(text.is_ascii()),
        ("iter", []) => task.lazy(task.iterate(&Value::text(text))?),
        ("chars", []) => Value::list(text.chars().map(Char)),
        ("char_at", [Int(at)]) => task.option(usize::try_from(*at).ok().and_then(|at| text.chars().nth(at)).map(Char)),
        ("as_bytes" | "to_bytes" | "bytes", []) => Value::list(text.bytes().map(Byte)),
        ("contains", [Str(part)]) => Bool(text.contains(&**part)),
        ("starts_with", [Str(part)]) => Bool(text.starts_with(&**part)),
        ("ends_with", [Str(part)]) => Bool(text.ends_with(&**part)),
        ("index_of", [Str(part)]) => position(text.find(&**part)),
        ("last_index_of", [Str(part)]) => position(text.rfind(&**part)),
        ("substring" | "slice", [Int(start), Int(end)]) => {
            let kept = text.chars().take(clamped(*end, text.len())).skip(clamped(*start, text.len()));
            Value::text(kept.collect::<String>())
        }
        ("strip_prefix", [Str(part)]) => task.option(text.strip_prefix(&**part).map(Value::text)),
        ("strip_suffix", [Str(part)]) => task.option(text.strip_suffix(&**part).map(Value::text)),
        ("split", [Str(sep)]) if sep.is_empty() => Value::list(text.chars().map(|it| Value::text(it.to_string()))),
        ("split", [Str(sep)]) => Value::list(text.split(&**sep).map(Value::text)),
        ("split_whitespace", []) => Value::list(text.split_whitespace().map(Value::text)),
        ("lines", []) => Value::list(text.lines().map(Value::text)),
        ("trim", []) => Value::text(text.trim()),
        ("trim_start", []) => Value::text(text.trim_start()),
        ("trim_end", []) => Value::text(text.trim_end()),
        ("to_uppercase" | "upper", []) => Value::text(text.to_uppercase()),
        ("to_lowercase" | "lower", []) => Value::text(text.to_lowercase()),
        ("replace", [Str(old), Str(new)]) => Value::text(text.replace(&**old, new)),
        ("repeat", [times]) => Value::text(text.repeat(count(times, call.span)? as usize)),
        ("concat", [Str(other)]) => Value::text(format!("{text}{other}")),
        ("reverse", []) => Value::text(text.chars().rev().collect::<String>()),
        ("pad_start" | "pad_end", [Int(width), Str(fill)]) => {
            let missing = (*width.max(&0) as usize).saturating_sub(text.chars().count());
            let fill: String = fill.chars().cycle().take(missing).collect();
            Value::text(if call.name == "pad_start" { fill + text } else { format!("{text}{fill}") })
        }
        ("escape", []) => Value::text(escaped(text, '"')),
        ("parse_int", []) => task.option(exactly(&Value::text(text), &Ty::Int)),
        ("parse_float", []) => task.option(exactly(&Value::text(text), &Ty::Float)),
        _ => call.unsupported()?,
    })
}

fn of_character(call: Call, it: char, args: &[Value]) -> Flow {
    let alone = |changed: String| Char(changed.parse().unwrap_or(it));
    Ok(match (call.name, args) {
        ("to_int", []) => Int(it as i64),
        ("to_ascii_uppercase", []) => Char(it.to_ascii_uppercase()),
        ("to_ascii_lowercase", []) => Char(it.to_ascii_lowercase()),
        ("to_uppercase", []) => alone(it.to_uppercase().collect()),
        ("to_lowercase", []) => alone(it.to_lowercase().collect()),
        ("to_digit", [Int(radix @ 2..=36)]) => call.task.option(it.to_digit(*radix as u32).map(|it| Int(it.into()))),
        ("to_digit", [Int(radix)]) => call.panic(format!("radix must be from 2 to 36, but is {radix}"))?,
        ("is_ascii", []) => Bool(it.is_ascii()),
        (name, _) => {
            let is_in_class = match name.trim_start_matches("is_").trim_start_matches("ascii_") {
                "alphabetic" | "alpha" => it.is_alphabetic(),
                "digit" => it.is_numeric(),
                "alphanumeric" | "alnum" => it.is_alphanumeric(),
                "whitespace" => it.is_whitespace(),
                "uppercase" | "upper" => it.is_uppercase(),
                "lowercase" | "lower" => it.is_lowercase(),
                "control" => it.is_control(),
                "hex_digit" => it.is_ascii_hexdigit(),
                "punctuation" => it.is_ascii_punctuation(),
                _ => call.unsupported()?,
            };
            Bool(is_in_class && (it.is_ascii() || !name.starts_with("is_ascii")))
        }
    })
}
