//! Turning values into text: the three traits, and what derived implementations call.

mod builtins;
mod numbers;
mod spec;
pub mod template;

pub(crate) use builtins::write_escaped;
pub use spec::{Alignment, Flags, FormatSpec, FormatType, Sign, formatted};

use crate::Str;

/// A value that a template can show with a format specification.
pub trait Formattable {
    /// The value, laid out as `spec` says.
    fn format(&self, spec: FormatSpec) -> Str;

    /// The same with the flags `#` and `0`, which Ori's `FormatSpec` has no fields for.
    fn format_flagged(&self, spec: FormatSpec, flags: Flags) -> Str {
        self.format(if flags.zero_pad { spec.zero_filled() } else { spec })
    }
}

/// A value that has a text for users. An implementation writes either method.
pub trait Printable: Formattable {
    /// The text.
    fn to_str(&self) -> Str {
        let mut out = Str::new();
        self.write_to(&mut out);
        out
    }

    /// Appends the text.
    fn write_to(&self, out: &mut Str) {
        *out += self.to_str();
    }
}

/// A value that has a text for developers. An implementation writes `debug` or `write_debug`.
pub trait Debug {
    /// The text.
    fn debug(&self) -> Str {
        let mut out = Str::new();
        self.write_debug(&mut out);
        out
    }

    /// Appends the text.
    fn write_debug(&self, out: &mut Str) {
        *out += self.debug();
    }

    /// Appends the text as a map's key, where a string has no quotes.
    fn write_debug_key(&self, out: &mut Str) {
        self.write_debug(out);
    }
}

/// Appends `Name(1, text)`, or the name alone if there are no fields.
pub fn write_variant(out: &mut Str, name: &str, fields: &[&dyn Printable]) {
    out.push_str(name);
    if !fields.is_empty() {
        write_sequence(out, ["(", ")"], fields, |field, out| field.write_to(out));
    }
}

/// Appends `Name(1, "text")`, or the name alone if there are no fields.
pub fn debug_variant(out: &mut Str, name: &str, fields: &[&dyn Debug]) {
    out.push_str(name);
    if !fields.is_empty() {
        write_sequence(out, ["(", ")"], fields, |field, out| field.write_debug(out));
    }
}

/// Appends `Name { x: 1, y: "text" }`.
pub fn debug_struct(out: &mut Str, name: &str, fields: &[(&str, &dyn Debug)]) {
    out.push_str(name);
    write_sequence(out, if fields.is_empty() { [" {", "}"] } else { [" { ", " }"] }, fields, |(name, value), out| {
        crate::ori_write!(out, "{}: ", name);
        value.write_debug(out);
    });
}

/// Appends the items between the brackets, with commas.
pub(crate) fn write_sequence<I: IntoIterator>(
    out: &mut Str,
    [open, close]: [&str; 2],
    items: I,
    write: impl Fn(I::Item, &mut Str),
) {
    out.push_str(open);
    write_separated(out, ", ", items, write);
    out.push_str(close);
}

pub(crate) fn write_separated<I: IntoIterator>(
    out: &mut Str,
    separator: &str,
    items: I,
    write: impl Fn(I::Item, &mut Str),
) {
    for (position, item) in items.into_iter().enumerate() {
        if position > 0 {
            out.push_str(separator);
        }
        write(item, out);
    }
}

/// Implements `Formattable` for printable types, by padding their text.
macro_rules! padded_format {
    ($([$($generics:tt)*] $printable:ty),*) => {$(
        impl<$($generics)*> $crate::format::Formattable for $printable {
            fn format(&self, spec: $crate::format::FormatSpec) -> $crate::Str {
                spec.pad(self)
            }
        }
    )*};
}

/// Implements the three traits for enums without fields, whose Rust `Debug` gives the variant's name.
macro_rules! shown_by_name {
    ($($name:ty),*) => {$(
        $crate::format::padded_format!([] $name);

        impl $crate::format::Printable for $name {
            fn write_to(&self, out: &mut $crate::Str) {
                out.push_fmt(format_args!("{self:?}"));
            }
        }

        impl $crate::format::Debug for $name {
            fn write_debug(&self, out: &mut $crate::Str) {
                $crate::format::Printable::write_to(self, out);
            }
        }
    )*};
}

/// Implements `Debug` for structs, as deriving it in Ori would.
macro_rules! debug_as_struct {
    ($($name:ident { $($field:ident),* }),*) => {$(
        impl $crate::format::Debug for $name {
            fn write_debug(&self, out: &mut $crate::Str) {
                $crate::format::debug_struct(out, stringify!($name), &[$((stringify!($field), &self.$field)),*]);
            }
        }
    )*};
}

pub(crate) use {debug_as_struct, padded_format, shown_by_name};
