//! The values of literal tokens.

use super::ast::Literal;
use super::codes;
use super::cursor::Cursor;
use super::token::Kind;
use crate::base::Name;
use crate::base::diagnostic::{Diagnostic, Span};

const DURATION_UNITS: [(&str, u128); 6] =
    [("ns", 1), ("us", 1_000), ("ms", 1_000_000), ("s", SECOND), ("m", 60 * SECOND), ("h", 3_600 * SECOND)];
const SECOND: u128 = 1_000_000_000;
const SIZE_UNITS: [(&str, u128); 5] =
    [("b", 1), ("kb", 1_000), ("mb", 1_000_000), ("gb", 1_000_000_000), ("tb", 1_000_000_000_000)];

/// The value of the literal at `token`. A `negative` number follows a `-`.
pub(super) fn value(token: Cursor, negative: bool) -> Result<Literal, Diagnostic> {
    match token.kind {
        Kind::Number => number(token.text(), negative).map_err(|fault| fault.explain(token)),
        Kind::Str => text(token).map(Literal::Str),
        Kind::Char => character(token),
        _ => Ok(Literal::Bool(token.is(Kind::True))),
    }
}

/// Whether a number is a size, which has no sign.
pub(super) fn is_size(number: &str) -> bool {
    number.ends_with('b') && !number.contains(['x', 'X'])
}

enum NumberFault {
    Malformed,

    Suffix(String),
    Fraction(&'static str),
    Range(&'static str, String),
}

impl NumberFault {
    fn explain(self, token: Cursor) -> Diagnostic {
        let error = |message: &str| Diagnostic::new(codes::INVALID_NUMBER, token.span(), message);
        match self {
            Self::Malformed => {
                error("malformed number").help("numbers look like `1_000`, `0xFF`, `0b101` and `2.5e-8`")
            }

            Self::Suffix(suffix) => error(&format!("unknown suffix `{suffix}` on a number"))
                .note("durations end in `ns`, `us`, `ms`, `s`, `m` or `h`, and sizes in `b`, `kb`, `mb`, `gb` or `tb`")
                .suggest(&suffix, DURATION_UNITS.iter().chain(&SIZE_UNITS).map(|(unit, _)| *unit)),
            Self::Fraction(unit) => error(&format!("this literal is not a whole number of {unit}")),
            Self::Range(ty, most) => {
                error(&format!("this literal is out of range for `{ty}`")).note(format!("the largest `{ty}` is {most}"))
            }
        }
    }
}

fn number(written: &str, negative: bool) -> Result<Literal, NumberFault> {
    if written.ends_with('_') {
        return Err(NumberFault::Malformed);
    }
    let text = if written.contains('_') { &written.replace('_', "") } else { written };
    let signed = |magnitude: Option<u128>| {
        let magnitude = i128::try_from(magnitude?).ok()?;
        i64::try_from(if negative { -magnitude } else { magnitude }).ok()
    };
    let int = |digits: &str, radix| {
        if !digits.chars().all(|digit| digit.is_digit(radix)) {
            return Err(NumberFault::Malformed);
        }
        let value = signed(u128::from_str_radix(digits, radix).ok());
        value.map(Literal::Int).ok_or_else(|| NumberFault::Range("int", i64::MAX.to_string()))
    };
    let (digits, suffix) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let scale = |units: &[(&str, u128)]| units.iter().find(|(unit, _)| *unit == suffix).map(|(_, scale)| *scale);
    match (digits.as_bytes(), suffix.as_bytes()) {
        (b"0", [b'x' | b'X', _, ..]) => int(&suffix[1..], 16),
        (b"0", [b'b' | b'B', _, ..]) => int(&suffix[1..], 2),
        (b"0", [b'o', b'0'..=b'7', ..]) => Err(NumberFault::Malformed),

        (_, []) if !digits.contains('.') => int(digits, 10),
        (_, [] | [b'e' | b'E', ..]) => match text.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(Literal::Float(if negative { -value } else { value })),
            Ok(_) => Err(NumberFault::Range("float", format!("{:e}", f64::MAX))),
            Err(_) => Err(NumberFault::Malformed),
        },
        _ if let Some(scale) = scale(&DURATION_UNITS) => signed(scaled(digits, scale, "nanoseconds")?)
            .map(Literal::Duration)
            .ok_or_else(|| NumberFault::Range("Duration", format!("{}ns", i64::MAX))),
        _ if let Some(scale) = scale(&SIZE_UNITS) => scaled(digits, scale, "bytes")?
            .and_then(|bytes| u64::try_from(bytes).ok())
            .map(Literal::Size)
            .ok_or_else(|| NumberFault::Range("Size", format!("{}b", u64::MAX))),
        _ => Err(NumberFault::Suffix(suffix.to_owned())),
    }
}

/// A decimal times `scale`, computed without floats, or `None` if it is huge.
fn scaled(decimal: &str, scale: u128, unit: &'static str) -> Result<Option<u128>, NumberFault> {
    let (whole, fraction) = decimal.split_once('.').unwrap_or((decimal, ""));
    let mut part = 0;
    for digit in fraction.chars().rev().filter_map(|digit| digit.to_digit(10)) {
        part += u128::from(digit) * scale;
        if part % 10 != 0 {
            return Err(NumberFault::Fraction(unit));
        }
        part /= 10;
    }
    Ok(whole.parse::<u128>().ok().and_then(|whole| whole.checked_mul(scale)?.checked_add(part)))
}

fn character(token: Cursor) -> Result<Literal, Diagnostic> {
    let is_byte = token.text().starts_with('b');
    let contents = text(token)?;
    let error = |message| Diagnostic::new(codes::INVALID_CHARACTER, token.span(), message);
    let mut characters = contents.chars();
    match (characters.next(), characters.next()) {
        (Some(only), None) if !is_byte => Ok(Literal::Char(only)),
        (Some(only), None) => match u8::try_from(only) {
            Ok(byte) if token.text().is_ascii() => Ok(Literal::Byte(byte)),
            _ => Err(error("a byte literal holds one ASCII character").help("write others as `b'\\xE9'`")),
        },
        (None, _) => Err(error("empty character literal").help("the empty string is `\"\"`")),
        _ => Err(error("a character literal holds exactly one character").help("write a string in double quotes")),
    }
}

/// The contents of a string, a character or a template's text, with the escapes worked out.
pub(super) fn text(token: Cursor) -> Result<Name, Diagnostic> {
    let written = token.text();
    let in_template = token.is(Kind::TemplateText);
    let in_byte = token.is(Kind::Char) && written.starts_with('b');
    let end = written.len() - usize::from(!in_template);
    let mut rest = &written[usize::from(!in_template) + usize::from(in_byte)..end];
    let mut text = Name::new();
    while let Some(at) = rest.find(|c| c == '\\' || in_template && (c == '{' || c == '}')) {
        text.push_str(&rest[..at]);
        rest = &rest[at..];
        let (character, length) = match rest.as_bytes() {
            [b'\\', ..] => escape(rest, in_byte).map_err(|(length, help)| {
                let start = token.start as usize + end - rest.len();
                let span = Span::new(token.span().file, start..start + length);
                Diagnostic::new(codes::INVALID_ESCAPE, span, format!("invalid escape `{}`", &rest[..length])).help(help)
            })?,
            [b'{', ..] => ('{', 2),
            _ => ('}', if rest.starts_with("}}") { 2 } else { 1 }),
        };
        text.push(character);
        rest = rest.get(length..).unwrap_or_default();
    }
    text.push_str(rest);
    Ok(text)
}

/// The character that the escape at the start of `text` stands for, and its length; or that length and some advice.
fn escape(text: &str, in_byte: bool) -> Result<(char, usize), (usize, &'static str)> {
    let hex_digits = |from: usize| text[from..].bytes().take_while(u8::is_ascii_hexdigit).count();
    let scalar = |digits: &str| u32::from_str_radix(digits, 16).ok().and_then(char::from_u32);
    let simple = match text[1..].chars().next().unwrap_or('\n') {
        'n' => '\n',
        't' => '\t',
        'r' => '\r',
        '0' => '\0',
        same @ ('\\' | '"' | '\'' | '`') => same,
        'x' if hex_digits(2) < 2 => return Err((2, "`\\x` takes two hexadecimal digits")),
        'x' => {
            let value = scalar(&text[2..4]).filter(|value| in_byte || value.is_ascii());
            return value.map(|value| (value, 4)).ok_or((4, "`\\x` goes up to `7F` in text; write `\\u{…}` for more"));
        }
        'u' if in_byte => return Err((2, "write a byte as `\\xFF`")),
        'u' => {
            let end = if text[2..].starts_with('{') { 3 + hex_digits(3) } else { 2 };
            if !(4..=9).contains(&end) || !text[end..].starts_with('}') {
                return Err((end, "`\\u` takes one to six hexadecimal digits in braces, as in `\\u{E9}`"));
            }
            let value = scalar(&text[3..end]).map(|value| (value, end + 1));
            return value.ok_or((end + 1, "a character is at most `10FFFF`, and none is between `D800` and `DFFF`"));
        }
        '{' | '}' => return Err((2, "a brace is written `{{` or `}}` in a template, and as itself in a string")),
        '\n' => return Err((1, "write `\\\\` for a backslash")),
        other => {
            let help = "write `\\\\` for a backslash; the other escapes are `\\n \\t \\r \\0 \\\" \\' \\x41 \\u{E9}`";
            return Err((1 + other.len_utf8(), help));
        }
    };
    Ok((simple, 2))
}
