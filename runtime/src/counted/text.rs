//! The functions on strings that give lists or errors.

use super::{Error, List};
use crate::Str;

/// The pieces of `text` between the separators. An empty separator gives each character.
pub fn split(text: &str, separator: &str) -> List<Str> {
    pieces_of(&text.into(), separator)
}

/// The lines of `text`, without their ends.
pub fn lines(text: &str) -> List<Str> {
    lines_of(&text.into())
}

/// The pieces of `text` between runs of white space.
pub fn words(text: &str) -> List<Str> {
    words_of(&text.into())
}

/// The same as [`split`], with pieces that share the buffer.
#[inline(never)]
pub fn pieces_of(text: &Str, separator: &str) -> List<Str> {
    if separator.is_empty() {
        text.chars().map(Str::from).collect()
    } else {
        List::filled_by(|list| text.split_into(separator, list))
    }
}

/// The same as [`lines`], with pieces that share the buffer.
#[inline(never)]
pub fn lines_of(text: &Str) -> List<Str> {
    if text.is_empty() { List::new() } else { List::filled_by(|list| text.lines_into(list)) }
}

/// The same as [`words`], with pieces that share the buffer.
#[inline(never)]
pub fn words_of(text: &Str) -> List<Str> {
    if text.is_empty() { List::new() } else { List::filled_by(|list| text.words_into(list)) }
}

/// The text that `bytes` encode.
pub fn from_utf8(bytes: &[u8]) -> Result<Str, Error> {
    std::str::from_utf8(bytes).map(Str::from).map_err(|error| Error::new(error.to_string()))
}
