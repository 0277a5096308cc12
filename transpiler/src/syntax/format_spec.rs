//! The format specification of an interpolation: the `>8.2` of `{price:>8.2}`.

use chumsky::prelude::*;

use super::ast::{Alignment, FormatSpec, FormatType, Sign};
use super::codes;
use super::cursor::Cursor;
use crate::base::diagnostic::Diagnostic;

/// The specification that `token` holds.
pub(super) fn parse(token: Cursor) -> Result<FormatSpec, Diagnostic> {
    grammar().parse(token.text()).into_output().ok_or_else(|| {
        let message = format!("invalid format specification `{}`", token.text());
        let error = Diagnostic::new(codes::INVALID_FORMAT, token.span(), message)
            .note("its parts are `[[fill]align][sign][#][0][width][.precision][type]`, each number at most 65535");
        error.help(if token.text().ends_with('?') {
            "for the debug form, write `{value.debug()}`"
        } else {
            "the alignments are `<`, `^` and `>`, and the types `b o x X e E f %`"
        })
    })
}

fn grammar<'a>() -> impl Parser<'a, &'a str, FormatSpec> {
    let align = select! { '<' => Alignment::Left, '^' => Alignment::Center, '>' => Alignment::Right };
    let sign = select! { '+' => Sign::Plus, '-' => Sign::Minus, ' ' => Sign::Space };
    let format_type = select! {
        'b' => FormatType::Binary,
        'o' => FormatType::Octal,
        'x' => FormatType::Hex,
        'X' => FormatType::HexUpper,
        'e' => FormatType::Exp,
        'E' => FormatType::ExpUpper,
        'f' => FormatType::Fixed,
        '%' => FormatType::Percent,
    };
    // Rust's formatting takes no larger number.
    let number = text::digits(10).to_slice().try_map(|digits: &str, _| match digits.parse::<u16>() {
        Ok(number) => Ok(u32::from(number)),
        Err(_) => Err(EmptyErr::default()),
    });
    let flag = |mark| just(mark).or_not().map(|mark| mark.is_some());
    let fill = any().then_ignore(align.rewind()).or_not();
    let precision = just('.').ignore_then(number).or_not();
    group((fill, align.or_not(), sign.or_not(), flag('#'), flag('0'), number.or_not(), precision, format_type.or_not()))
        .map(|(fill, align, sign, alternate, zero_pad, width, precision, format_type)| FormatSpec {
            fill,
            align,
            sign,
            alternate,
            zero_pad,
            width,
            precision,
            format_type,
        })
}
