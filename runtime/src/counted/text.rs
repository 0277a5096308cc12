//! The functions on strings that give lists or errors.

use super::{Error, List};
use crate::Str;

/// The pieces of `text` between the separators. An empty separator gives each character.
pub fn split(text: &str, separator: &str) -> List<Str> {
    if separator.is_empty() { text.chars().map(Str::from).collect() } else { pieces(text.split(separator)) }
}

/// The lines of `text`, without their ends.
pub fn lines(text: &str) -> List<Str> {
    pieces(text.lines())
}

/// The pieces of `text` between runs of white space.
pub fn words(text: &str) -> List<Str> {
    pieces(text.split_whitespace())
}

fn pieces<'a>(pieces: impl Iterator<Item = &'a str>) -> List<Str> {
    pieces.map(Str::from).collect()
}

/// The text that `bytes` encode.
pub fn from_utf8(bytes: &[u8]) -> Result<Str, Error> {
    std::str::from_utf8(bytes).map(Str::from).map_err(|error| Error::new(error.to_string()))
}
