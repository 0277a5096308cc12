//! The macros for templates. They read like Rust's, but split the text at compile time and write each argument
//! straight into the string.
//!
//! The methods that they call start with `__`, which tells the translator to keep a program's own away from them.

use super::Printable;
use crate::Str;

/// Makes a string from a text with `{}` for each `Printable` argument.
#[doc(hidden)]
#[macro_export]
macro_rules! ori_format {
    ($text:literal $(, $argument:expr)* $(,)?) => {
        $crate::Template::new(const { &$crate::split_template!($text $(, $argument)*) })
            $(.__then(&$argument))*
            .__finish()
    };
}

/// Appends to a string what `format!` would make.
#[doc(hidden)]
#[macro_export]
macro_rules! ori_write {
    ($out:expr, $text:literal $(, $argument:expr)* $(,)?) => {
        $out.__template(const { &$crate::split_template!($text $(, $argument)*) })
            $(.__then(&$argument))*
            .__finish()
    };
}

/// Prints as a line what `format!` would make.
#[doc(hidden)]
#[macro_export]
macro_rules! ori_println {
    ($($template:tt)*) => {
        $crate::rc::print(&$crate::ori_format!($($template)*))
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! split_template {
    ($text:literal $(, $argument:expr)*) => {
        $crate::Piece::split::<{ 1 $(+ $crate::split_template!(@one $argument))* }>($text)
    };
    (@one $argument:expr) => {
        1
    };
}

/// The text between two arguments of a template.
#[doc(hidden)]
#[derive(Clone, Copy)]
pub struct Piece {
    text: &'static str,
    ascii: bool,
    has_braces: bool,
}

impl Piece {
    /// The `N` pieces around the `{}` of `text`.
    pub const fn split<const N: usize>(mut text: &'static str) -> [Self; N] {
        let mut pieces = [Self { text: "", ascii: true, has_braces: false }; N];
        let (mut current, mut at) = (0, 0);
        while at < text.len() {
            match text.as_bytes().split_at(at).1 {
                [b'{', b'}', ..] => {
                    assert!(current + 1 < N, "the template has more `{{}}` than arguments");
                    pieces[current].text = text.split_at(at).0;
                    (text, current, at) = (text.split_at(at + 2).1, current + 1, 0);
                }
                [b'{', b'{', ..] | [b'}', b'}', ..] => {
                    pieces[current].has_braces = true;
                    at += 2;
                }
                [byte, ..] => {
                    assert!(!matches!(byte, b'{' | b'}'), "a brace in a template must be doubled");
                    pieces[current].ascii &= byte.is_ascii();
                    at += 1;
                }
                [] => break,
            }
        }
        assert!(current + 1 == N, "the template has more arguments than `{{}}`");
        pieces[current].text = text;
        pieces
    }

    #[inline(always)]
    fn write_to(&self, out: &mut Str) {
        if self.has_braces {
            self.write_undoubled(out);
        } else if !self.text.is_empty() {
            out.append(self.text, self.ascii);
        }
    }

    fn write_undoubled(&self, out: &mut Str) {
        let mut rest = self.text;
        while let Some(brace) = rest.find(['{', '}']) {
            out.push_str(&rest[..=brace]);
            rest = &rest[brace + 2..];
        }
        out.push_str(rest);
    }
}

/// A template that is being written to `out`. It is a chain of calls, so that it needs no name that could hide one
/// of the program's.
#[doc(hidden)]
pub struct Template<Out> {
    out: Out,
    pieces: &'static [Piece],
}

impl Template<Str> {
    #[inline]
    pub fn new(pieces: &'static [Piece]) -> Self {
        Self { out: Str::with_capacity(pieces.iter().map(|piece| piece.text.len()).sum()), pieces }
    }

    #[inline(always)]
    pub fn __finish(&mut self) -> Str {
        self.write_piece();
        std::mem::take(&mut self.out)
    }
}

impl Template<&mut Str> {
    #[inline(always)]
    pub fn __finish(&mut self) {
        self.write_piece();
    }
}

impl<Out: std::borrow::BorrowMut<Str>> Template<Out> {
    #[inline(always)]
    pub fn __then<T: Printable + ?Sized>(&mut self, argument: &T) -> &mut Self {
        self.write_piece();
        argument.write_to(self.out.borrow_mut());
        self
    }

    #[inline(always)]
    fn write_piece(&mut self) {
        if let Some(piece) = self.pieces.split_off_first() {
            piece.write_to(self.out.borrow_mut());
        }
    }
}

impl Str {
    #[doc(hidden)]
    #[inline]
    pub fn __template(&mut self, pieces: &'static [Piece]) -> Template<&mut Self> {
        Template { out: self, pieces }
    }
}
