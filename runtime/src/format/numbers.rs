//! The text of numbers.

use super::{Debug, Flags, FormatSpec, FormatType, Formattable, Printable};
use crate::Str;

impl Printable for i64 {
    #[inline]
    fn write_to(&self, out: &mut Str) {
        out.append(itoa::Buffer::new().format(*self), true);
    }
}

impl Printable for u8 {
    #[inline]
    fn write_to(&self, out: &mut Str) {
        i64::from(*self).write_to(out);
    }
}

impl Printable for f64 {
    fn write_to(&self, out: &mut Str) {
        out.push_fmt(format_args!("{self}"));
    }
}

macro_rules! number {
    ($($number:ty: $format:ident),*) => {$(
        impl Debug for $number {
            fn write_debug(&self, out: &mut Str) {
                self.write_to(out);
            }
        }

        impl Formattable for $number {
            fn format(&self, spec: FormatSpec) -> Str {
                self.format_flagged(spec, Flags::default())
            }

            fn format_flagged(&self, spec: FormatSpec, flags: Flags) -> Str {
                $format((*self).into(), spec, flags)
            }
        }
    )*};
}

number!(i64: format_int, u8: format_int, f64: format_float);

fn format_int(value: i64, spec: FormatSpec, flags: Flags) -> Str {
    let magnitude = value.unsigned_abs();
    let (prefix, digits) = match spec.format_type {
        None => ("", magnitude.to_string()),
        Some(FormatType::Binary) => ("0b", format!("{magnitude:b}")),
        Some(FormatType::Octal) => ("0o", format!("{magnitude:o}")),
        Some(FormatType::Hex) => ("0x", format!("{magnitude:x}")),
        Some(FormatType::HexUpper) => ("0x", format!("{magnitude:X}")),
        Some(_) => return format_float(value as f64, spec, flags),
    };
    spec.pad_number(value < 0, if flags.alternate { prefix } else { "" }, &digits, flags)
}

fn format_float(value: f64, spec: FormatSpec, flags: Flags) -> Str {
    const FIXED_DECIMALS: usize = 6;
    let magnitude = value.abs();
    // Rust's formatting panics beyond this precision.
    let precision = spec.precision.map(|digits| crate::indexing::clamped(digits, usize::from(u16::MAX) - 1));
    let digits = match (spec.format_type, precision) {
        (Some(FormatType::Exp), _) => scientific(magnitude, precision, 'e'),
        (Some(FormatType::ExpUpper), _) => scientific(magnitude, precision, 'E'),
        (Some(FormatType::Percent), None) => format!("{}%", percentage(magnitude)),
        (Some(FormatType::Percent), Some(precision)) => format!("{:.precision$}%", percentage(magnitude)),
        (Some(FormatType::Fixed), None) => format!("{magnitude:.FIXED_DECIMALS$}"),
        (_, Some(precision)) => format!("{magnitude:.precision$}"),
        (_, None) => magnitude.to_string(),
    };
    spec.pad_number(value.is_sign_negative() && !value.is_nan(), "", &digits, flags)
}

/// The exponent has a sign and at least two digits, which Rust's lacks.
fn scientific(magnitude: f64, precision: Option<usize>, letter: char) -> String {
    let text = precision.map_or_else(|| format!("{magnitude:e}"), |precision| format!("{magnitude:.precision$e}"));
    let Some((digits, exponent)) = text.split_once('e') else { return text };
    let (sign, exponent) = exponent.strip_prefix('-').map_or(('+', exponent), |exponent| ('-', exponent));
    format!("{digits}{letter}{sign}{exponent:0>2}")
}

/// Moves the decimal point in the text, since multiplying would show 0.07 as 7.000000000000001%.
fn percentage(fraction: f64) -> f64 {
    format!("{fraction}e2").parse().unwrap_or(fraction)
}
