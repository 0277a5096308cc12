//! Format specifications: `[[fill]align][sign][#][0][width][.precision][type]`.

use super::{Formattable, Printable, debug_as_struct, shown_by_name};
use crate::Str;
use crate::indexing::clamped;

/// `value` as the template `{value:spec}` shows it.
pub fn formatted<T: Formattable + ?Sized>(value: &T, spec: &str) -> Str {
    let (spec, flags) = parse(spec);
    value.format_flagged(spec, flags)
}

/// How a value is laid out in a template.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FormatSpec {
    /// What pads the text, if not a space.
    pub fill: Option<char>,
    /// Where the text stands. By default a number stands right and anything else left.
    pub align: Option<Alignment>,
    /// What precedes a number that is not negative.
    pub sign: Option<Sign>,
    /// The least number of characters.
    pub width: Option<i64>,
    /// The decimals of a float, or the most characters of other text.
    pub precision: Option<i64>,
    /// The notation of a number.
    pub format_type: Option<FormatType>,
}

/// The parts of a specification that only numbers heed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    /// `#`: a prefix names the base.
    pub alternate: bool,
    /// `0`: zeros pad the digits, after the sign.
    pub zero_pad: bool,
}

/// Where text stands in a wider field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    /// `<`
    Left,
    /// `^`
    Center,
    /// `>`
    Right,
}

/// What precedes a number that is not negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// `+`: a plus.
    Plus,
    /// `-`: nothing.
    Minus,
    /// A space.
    Space,
}

/// The notation of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FormatType {
    /// `b`
    Binary,
    /// `o`
    Octal,
    /// `x`
    Hex,
    /// `X`
    HexUpper,
    /// `e`
    Exp,
    /// `E`
    ExpUpper,
    /// `f`
    Fixed,
    /// `%`
    Percent,
}

shown_by_name!(Alignment, Sign, FormatType);
debug_as_struct!(FormatSpec { fill, align, sign, width, precision, format_type });

impl FormatSpec {
    /// The specification that asks for nothing.
    pub const PLAIN: Self =
        Self { fill: None, align: None, sign: None, width: None, precision: None, format_type: None };

    /// The text of `value`, cut to the precision and padded to the width.
    pub fn pad<T: Printable + ?Sized>(self, value: &T) -> Str {
        let text = value.to_str();
        match self.precision {
            Some(precision) => self.aligned(&text.substring(0, precision), Alignment::Left),
            None => self.aligned(&text, Alignment::Left),
        }
    }

    pub(super) fn pad_number(self, negative: bool, prefix: &str, digits: &str, flags: Flags) -> Str {
        let sign = match self.sign {
            _ if negative => "-",
            Some(Sign::Plus) => "+",
            Some(Sign::Space) => " ",
            Some(Sign::Minus) | None => "",
        };
        let zeros = if flags.zero_pad { self.shortfall(sign.len() + prefix.len() + digits.len()) } else { 0 };
        self.aligned(&(Str::from(sign) + prefix + "0".repeat(zeros) + digits), Alignment::Right)
    }

    pub(super) fn zero_filled(self) -> Self {
        Self { fill: self.fill.or(Some('0')), align: self.align.or(Some(Alignment::Right)), ..self }
    }

    fn aligned(self, text: &str, default: Alignment) -> Str {
        let padding = self.shortfall(text.chars().count());
        let before = match self.align.unwrap_or(default) {
            Alignment::Left => 0,
            Alignment::Center => padding / 2,
            Alignment::Right => padding,
        };
        let fill = |count| std::iter::repeat_n(self.fill.unwrap_or(' '), count);
        fill(before).chain(text.chars()).chain(fill(padding - before)).collect()
    }

    fn shortfall(self, characters: usize) -> usize {
        clamped(self.width.unwrap_or(0), usize::MAX).saturating_sub(characters)
    }
}

/// The translator has checked the text already, so whatever is left over is ignored.
fn parse(text: &str) -> (FormatSpec, Flags) {
    use FormatType::{Binary, Exp, ExpUpper, Fixed, Hex, HexUpper, Octal, Percent};
    const ALIGNMENTS: &[(char, Alignment)] =
        &[('<', Alignment::Left), ('^', Alignment::Center), ('>', Alignment::Right)];
    const SIGNS: &[(char, Sign)] = &[('+', Sign::Plus), ('-', Sign::Minus), (' ', Sign::Space)];
    const BASES: &[(char, FormatType)] = &[('b', Binary), ('o', Octal), ('x', Hex), ('X', HexUpper)];
    const NOTATIONS: &[(char, FormatType)] = &[('e', Exp), ('E', ExpUpper), ('f', Fixed), ('%', Percent)];

    let mut chars = text.chars();
    let fill = chars.next().filter(|_| Cursor(chars.as_str()).one_of(ALIGNMENTS).is_some());
    let mut rest = Cursor(if fill.is_some() { chars.as_str() } else { text });
    let (align, sign) = (rest.one_of(ALIGNMENTS), rest.one_of(SIGNS));
    let flags = Flags { alternate: rest.eat('#'), zero_pad: rest.eat('0') };
    let width = rest.number();
    let precision = if rest.eat('.') { rest.number() } else { None };
    let format_type = rest.one_of(BASES).or_else(|| rest.one_of(NOTATIONS));
    (FormatSpec { fill, align, sign, width, precision, format_type }, flags)
}

struct Cursor<'a>(&'a str);

impl Cursor<'_> {
    fn eat(&mut self, symbol: char) -> bool {
        self.0.strip_prefix(symbol).inspect(|rest| self.0 = rest).is_some()
    }

    fn one_of<T: Copy>(&mut self, choices: &[(char, T)]) -> Option<T> {
        choices.iter().find(|(symbol, _)| self.eat(*symbol)).map(|&(_, meaning)| meaning)
    }

    fn number(&mut self) -> Option<i64> {
        let (digits, rest) = self.0.split_at(self.0.bytes().take_while(u8::is_ascii_digit).count());
        self.0 = rest;
        digits.parse().ok()
    }
}
