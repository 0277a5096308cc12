//! The text of strings, characters, `Option`, `Result` and slices.

use super::{Debug, Printable, debug_variant, padded_format, shown_by_name, write_sequence, write_variant};
use crate::{Never, Str};

shown_by_name!(bool, (), Never);
padded_format!([] str, [] Str, [] char);
padded_format!([T: Printable] [T], [T: Printable] Option<T>, [T: Printable, E: Printable] Result<T, E>);

impl Printable for str {
    #[inline]
    fn write_to(&self, out: &mut Str) {
        out.push_str(self);
    }
}

impl Debug for str {
    fn write_debug(&self, out: &mut Str) {
        out.push('"');
        self.write_debug_key(out);
        out.push('"');
    }

    fn write_debug_key(&self, out: &mut Str) {
        self.chars().for_each(|c| write_escaped(out, c, '"'));
    }
}

impl Printable for Str {
    #[inline]
    fn to_str(&self) -> Str {
        self.clone()
    }

    #[inline]
    fn write_to(&self, out: &mut Str) {
        out.push_text(self);
    }
}

impl Debug for Str {
    fn write_debug(&self, out: &mut Str) {
        self.as_str().write_debug(out);
    }

    fn write_debug_key(&self, out: &mut Str) {
        self.as_str().write_debug_key(out);
    }
}

impl Printable for char {
    #[inline]
    fn to_str(&self) -> Str {
        (*self).into()
    }

    #[inline]
    fn write_to(&self, out: &mut Str) {
        out.push(*self);
    }
}

impl Debug for char {
    fn write_debug(&self, out: &mut Str) {
        out.push('\'');
        write_escaped(out, *self, '\'');
        out.push('\'');
    }
}

/// Appends `c` as it is written in a literal that `quote` delimits.
pub(crate) fn write_escaped(out: &mut Str, c: char, quote: char) {
    if c == quote || c == '\\' || c.is_control() {
        out.push_fmt(format_args!("{}", c.escape_debug()));
    } else {
        out.push(c);
    }
}

macro_rules! containers {
    ($shown:ident, $write:ident, $variant:ident) => {
        impl<T: $shown> $shown for [T] {
            fn $write(&self, out: &mut Str) {
                write_sequence(out, ["[", "]"], self, T::$write);
            }
        }

        impl<T: $shown> $shown for Option<T> {
            fn $write(&self, out: &mut Str) {
                match self {
                    None => $variant(out, "None", &[]),
                    Some(value) => $variant(out, "Some", &[value]),
                }
            }
        }

        impl<T: $shown, E: $shown> $shown for Result<T, E> {
            fn $write(&self, out: &mut Str) {
                match self {
                    Ok(value) => $variant(out, "Ok", &[value]),
                    Err(error) => $variant(out, "Err", &[error]),
                }
            }
        }
    };
}

containers!(Printable, write_to, write_variant);
containers!(Debug, write_debug, debug_variant);
