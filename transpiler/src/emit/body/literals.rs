//! Writes literals and templates.

use std::fmt::Write;

use proc_macro2::Span;
use quote::quote;
use syn::{Expr, UnOp};

use super::{Expected, Writer};
use crate::emit::nodes::{self, call_path, macro_call, named, number, path, text, unary};
use crate::ir::{ExprKind, FormatSpec, Literal, Piece};
use crate::syntax::ast::{Alignment, FormatType, Sign};

/// The most pieces that one macro gets. It makes a chain of calls of them, which rustc walks on its stack.
const PIECES: usize = 128;

/// A literal. A `typed` number has a suffix.
pub(super) fn literal(literal: &Literal, typed: bool) -> Expr {
    match literal {
        Literal::Int(value) => integer(*value, typed),
        Literal::Float(value) => float(*value, typed),
        Literal::Bool(value) => nodes::literal(syn::Lit::Bool(syn::LitBool::new(*value, Span::call_site()))),
        Literal::Char(value) => nodes::literal(syn::Lit::Char(syn::LitChar::new(*value, Span::call_site()))),
        Literal::Byte(value) => nodes::literal(syn::Lit::Byte(syn::LitByte::new(*value, Span::call_site()))),
        Literal::Str(value) => call_path("ori::str", [text(value)]),
        Literal::Duration(nanoseconds) => {
            const UNITS: [(&str, i64); 3] =
                [("seconds", 1_000_000_000), ("milliseconds", 1_000_000), ("microseconds", 1_000)];
            let (unit, size) =
                UNITS.into_iter().find(|(_, size)| nanoseconds % size == 0).unwrap_or(("nanoseconds", 1));
            call_path(&format!("ori::Duration::from_{unit}"), [integer(nanoseconds / size, false)])
        }
        Literal::Size(bytes) => call_path("ori::Size::new", [number(grouped(*bytes))]),
    }
}

pub(in crate::emit) fn integer(value: i64, typed: bool) -> Expr {
    match value {
        i64::MIN => named(path("i64::MIN")),
        i64::MAX => named(path("i64::MAX")),
        _ => signed(value < 0, number(grouped(value.unsigned_abs()) + if typed { "_i64" } else { "" })),
    }
}

fn float(value: f64, typed: bool) -> Expr {
    if value.is_nan() {
        return named(path("f64::NAN"));
    }
    let digits = format!("{:?}{}", value.abs(), if typed { "_f64" } else { "" });
    let magnitude = if value.is_finite() {
        nodes::literal(syn::Lit::Float(syn::LitFloat::new(&digits, Span::call_site())))
    } else {
        named(path("f64::INFINITY"))
    };
    signed(value.is_sign_negative(), magnitude)
}

fn signed(negative: bool, magnitude: Expr) -> Expr {
    if negative { unary(UnOp::Neg(Default::default()), magnitude) } else { magnitude }
}

/// The digits, in threes if there are more than four.
fn grouped(value: u64) -> String {
    let mut digits = value.to_string();
    if digits.len() > 4 {
        (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, '_'));
    }
    digits
}

impl Writer<'_> {
    /// A call of one of the runtime's formatting macros. `first` goes before the text.
    pub(super) fn template(&mut self, name: &str, first: Option<Expr>, pieces: &[Piece]) -> Expr {
        if pieces.len() > PIECES {
            return self.long_template(name, first, pieces);
        }
        let mut format = String::new();
        let mut args = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Text(text) => format.push_str(&text.as_str().replace('{', "{{").replace('}', "}}")),
                Piece::Value(value, spec) => {
                    format.push_str("{}");
                    let place = self.place(*value, Expected::Free);
                    args.push(match (spec, &self.body[*value].kind) {
                        (Some(spec), _) => call_path("ori::formatted", [place.borrowed(), text(&spec_text(spec))]),
                        (None, ExprKind::Local(_)) if place.layers.exclusive => place.exact(),
                        (None, _) => place.expr,
                    });
                }
            }
        }
        if args.is_empty() && name == "ori::format" {
            return call_path("ori::str", [text(&format.replace("{{", "{").replace("}}", "}"))]);
        }
        let first = first.into_iter();
        macro_call(name, quote!(#(#first,)* #format #(, #args)*))
    }

    /// A template that is written to its string part by part.
    fn long_template(&mut self, name: &str, first: Option<Expr>, pieces: &[Piece]) -> Expr {
        let (mut code, mut parts) = (Vec::new(), pieces.chunks(PIECES));
        let out = first.clone().unwrap_or_else(|| {
            let out = self.locals.fresh("text");
            let start = self.template("ori::format", None, parts.next().unwrap_or_default());
            code.push(nodes::let_(nodes::binding(out.clone(), true), start));
            named(out)
        });
        code.extend(parts.map(|part| nodes::statement(self.template("ori::write", Some(out.clone()), part))));
        match name {
            "ori::println" => code.push(nodes::statement(call_path("ori::print", [nodes::reference(out, false)]))),
            _ => code.extend(first.is_none().then_some(syn::Stmt::Expr(out, None))),
        }
        nodes::labeled(None, code)
    }
}

/// A format specification as Ori spells it.
fn spec_text(spec: &FormatSpec) -> String {
    let mut text: String = spec.fill.into_iter().collect();
    text.extend(spec.align.map(|align| match align {
        Alignment::Left => '<',
        Alignment::Center => '^',
        Alignment::Right => '>',
    }));
    text.extend(spec.sign.map(|sign| match sign {
        Sign::Plus => '+',
        Sign::Minus => '-',
        Sign::Space => ' ',
    }));
    text.extend(spec.alternate.then_some('#').into_iter().chain(spec.zero_pad.then_some('0')));
    if let Some(width) = spec.width {
        let _ = write!(text, "{width}");
    }
    if let Some(precision) = spec.precision {
        let _ = write!(text, ".{precision}");
    }
    text.extend(spec.format_type.map(|kind| match kind {
        FormatType::Binary => 'b',
        FormatType::Octal => 'o',
        FormatType::Hex => 'x',
        FormatType::HexUpper => 'X',
        FormatType::Exp => 'e',
        FormatType::ExpUpper => 'E',
        FormatType::Fixed => 'f',
        FormatType::Percent => '%',
    }));
    text
}
