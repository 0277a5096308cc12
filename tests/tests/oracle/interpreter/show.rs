//! `Printable`, `Debug` and `Formattable`.

use ori2rs::ir::{AdtKind, FormatSpec, TraitRef, Ty};
use ori2rs::syntax::ast::{Alignment, FormatType, Sign};

use super::builtins::{DURATION_UNITS, SIZE_UNITS, Unit};
use super::machine::{Flow, Task};
use super::value::{Data, Value};

#[derive(Clone, Copy, PartialEq)]
enum Style {
    Printable,
    Debug,
}

impl Task<'_> {
    pub fn text(&self, value: &Value) -> Flow<String> {
        self.show(value, Style::Printable)
    }

    pub fn debug(&self, value: &Value) -> Flow<String> {
        self.show(value, Style::Debug)
    }

    /// The text for developers, if the type has `Debug`.
    pub fn debug_if_possible(&self, value: &Value, ty: &Ty) -> Flow<Option<String>> {
        let (checked, debug) = (&self.machine.checked, self.program().lang.debug);
        let lacks = ty.contains(&mut |part| match part {
            Ty::Adt(..) => checked.find_impl(part, &TraitRef::plain(debug)).is_none(),
            _ => part.hides_contents() && !checked.object_has(part, debug),
        });
        (!lacks).then(|| self.debug(value)).transpose()
    }

    fn show(&self, value: &Value, style: Style) -> Flow<String> {
        let (lang, is_debug) = (&self.program().lang, style == Style::Debug);
        if let Some(text) = self.call_own(if is_debug { lang.debug } else { lang.printable }, &[value]) {
            return self.text(&text?);
        }
        Ok(match value {
            Value::Str(text) if is_debug => format!("\"{}\"", escaped(text, '"')),
            Value::Char(it) if is_debug => format!("'{}'", escaped(&it.to_string(), '\'')),
            Value::Str(text) => text.to_string(),
            Value::Char(it) => it.to_string(),
            Value::Int(it) => it.to_string(),
            Value::Byte(it) => it.to_string(),
            Value::Float(it) => it.to_string(),
            Value::Bool(it) => it.to_string(),
            Value::Duration(it) => in_whole_units(*it, DURATION_UNITS),
            Value::Size(it) => in_whole_units(*it, SIZE_UNITS),
            Value::Void | Value::Tuple(_) => format!("({})", self.listed(value.parts(), style)?),
            Value::List(items) => format!("[{}]", self.listed(items, style)?),
            Value::Set(items) => format!("Set {{{}}}", self.listed(items, style)?),
            Value::Map(entries) => {
                let entry = |(key, value): &(Value, Value)| match key {
                    Value::Str(key) if is_debug => Ok(format!("{}: {}", escaped(key, '"'), self.debug(value)?)),
                    _ => Ok(format!("{}: {}", self.show(key, style)?, self.show(value, style)?)),
                };
                format!("{{{}}}", entries.iter().map(entry).collect::<Flow<Vec<_>>>()?.join(", "))
            }
            Value::Range(range) => {
                let (start, end) = (self.text(&range.start)?, self.listed(range.end.as_slice(), style)?);
                let step = if range.step == 1 { String::new() } else { format!(" by {}", range.step) };
                format!("{start}{}{end}{step}", if range.inclusive { "..=" } else { ".." })
            }
            Value::Object(object) => self.show(&object.1, style)?,
            Value::Data(data) => self.derived(data, style)?,
            _ => unreachable!("the value has no text"),
        })
    }

    fn listed(&self, items: &[Value], style: Style) -> Flow<String> {
        Ok(items.iter().map(|item| self.show(item, style)).collect::<Flow<Vec<_>>>()?.join(", "))
    }

    fn derived(&self, data: &Data, style: Style) -> Flow<String> {
        let (program, fields) = (self.program(), &data.fields);
        let adt = &program[data.adt];
        let variant = &adt.variants[data.variant];
        let name = if adt.kind == AdtKind::Sum { &variant.name } else { &adt.name };
        let field = |at: usize| self.show(&fields[at], style);
        Ok(match (if program[adt.module].builtin { &**name } else { "" }, style) {
            ("Error", Style::Printable) => field(0)?,
            ("Error", Style::Debug) => format!("Error({})", field(0)?),
            ("TraceEntry", Style::Printable) => format!("{} at {}:{}:{}", field(0)?, field(1)?, field(2)?, field(3)?),
            ("CancellationError", Style::Printable) => format!("task {} was cancelled: {}", field(1)?, field(0)?),
            ("UnexpectedEof", Style::Printable) => "unexpected end of input".into(),
            (_, Style::Debug) if adt.kind == AdtKind::Struct && fields.is_empty() => format!("{name} {{}}"),
            (_, Style::Debug) if adt.kind == AdtKind::Struct => {
                let named =
                    variant.fields.iter().enumerate().map(|(at, it)| Ok(format!("{}: {}", it.name, field(at)?)));
                format!("{name} {{ {} }}", named.collect::<Flow<Vec<_>>>()?.join(", "))
            }
            _ if fields.is_empty() => name.to_string(),
            _ => format!("{name}({})", self.listed(fields, style)?),
        })
    }

    /// The text of `{value:spec}`.
    pub fn formatted(&self, value: &Value, spec: &FormatSpec) -> Flow<String> {
        let (is_negative, prefix, digits) = match *value {
            Value::Byte(it) => return self.formatted(&Value::Int(it.into()), spec),
            Value::Int(it) => match (spec.format_type, it.unsigned_abs()) {
                (None, size) => (it < 0, "", size.to_string()),
                (Some(FormatType::Binary), size) => (it < 0, "0b", format!("{size:b}")),
                (Some(FormatType::Octal), size) => (it < 0, "0o", format!("{size:o}")),
                (Some(FormatType::Hex), size) => (it < 0, "0x", format!("{size:x}")),
                (Some(FormatType::HexUpper), size) => (it < 0, "0x", format!("{size:X}")),
                _ => return self.formatted(&Value::Float(it as f64), spec),
            },
            Value::Float(it) => (it.is_sign_negative() && !it.is_nan(), "", float_digits(it.abs(), spec)),
            _ => return self.formatted_text(value, spec),
        };
        let sign = match spec.sign {
            _ if is_negative => "-",
            Some(Sign::Plus) => "+",
            Some(Sign::Space) => " ",
            _ => "",
        };
        let front = format!("{sign}{}", if spec.alternate { prefix } else { "" });
        let width = if spec.zero_pad { (spec.width.unwrap_or(0) as usize).saturating_sub(front.len()) } else { 0 };
        Ok(padded(&format!("{front}{digits:0>width$}"), spec, Alignment::Right))
    }

    fn formatted_text(&self, value: &Value, spec: &FormatSpec) -> Flow<String> {
        let mut spec = *spec;
        if spec.zero_pad {
            (spec.fill, spec.align) = (spec.fill.or(Some('0')), spec.align.or(Some(Alignment::Right)));
        }
        let fields = [
            spec.fill.map(Value::Char),
            spec.align.map(|it| self.builtin("Alignment", it as usize, [])),
            spec.sign.map(|it| self.builtin("Sign", it as usize, [])),
            spec.width.map(|it| Value::Int(it.into())),
            spec.precision.map(|it| Value::Int(it.into())),
            spec.format_type.map(|it| self.builtin("FormatType", it as usize, [])),
        ];
        let described = self.builtin("FormatSpec", 0, fields.map(|field| self.option(field)));
        if let Some(text) = self.call_own(self.program().lang.formattable, &[value, &described]) {
            return self.text(&text?);
        }
        let text: String = self.text(value)?.chars().take(spec.precision.unwrap_or(u32::MAX) as usize).collect();
        Ok(padded(&text, &spec, Alignment::Left))
    }
}

pub fn escaped(text: &str, quote: char) -> String {
    let is_special = |it: char| it == quote || it == '\\' || it.is_control();
    text.chars().map(|it| if is_special(it) { it.escape_debug().to_string() } else { it.to_string() }).collect()
}

fn in_whole_units(amount: i64, units: &[Unit]) -> String {
    let unit = units.iter().rfind(|unit| amount != 0 && amount % unit.scale == 0).unwrap_or(&units[0]);
    format!("{}{}", amount / unit.scale, unit.suffix)
}

fn float_digits(size: f64, spec: &FormatSpec) -> String {
    let precision = spec.precision.map(|digits| digits as usize);
    let decimal = |size: f64| precision.map_or(size.to_string(), |digits| format!("{size:.digits$}"));
    match spec.format_type {
        Some(notation @ (FormatType::Exp | FormatType::ExpUpper)) if size.is_finite() => {
            let text = precision.map_or(format!("{size:e}"), |digits| format!("{size:.digits$e}"));
            let (mantissa, exponent) = text.split_once('e').expect("the number is finite");
            let exponent: i32 = exponent.parse().expect("an exponent is an integer");
            format!("{mantissa}{}{exponent:+03}", if notation == FormatType::Exp { 'e' } else { 'E' })
        }
        Some(FormatType::Percent) => decimal(format!("{size}e2").parse().unwrap_or(size)) + "%",
        Some(FormatType::Fixed) if precision.is_none() => format!("{size:.6}"),
        _ => decimal(size),
    }
}

fn padded(text: &str, spec: &FormatSpec, usual: Alignment) -> String {
    let missing = (spec.width.unwrap_or(0) as usize).saturating_sub(text.chars().count());
    let before = match spec.align.unwrap_or(usual) {
        Alignment::Left => 0,
        Alignment::Center => missing / 2,
        Alignment::Right => missing,
    };
    let fill = spec.fill.unwrap_or(' ').to_string();
    fill.repeat(before) + text + &fill.repeat(missing - before)
}
