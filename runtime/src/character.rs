//! The operations on `char` that differ from Rust's.

/// The value of `c` as a digit. It panics unless `radix` is from 2 to 36.
#[inline]
#[track_caller]
pub fn to_digit(c: char, radix: i64) -> Option<i64> {
    assert!((2..=36).contains(&radix), "radix must be from 2 to 36, but is {radix}");
    c.to_digit(radix as u32).map(i64::from)
}

/// The upper case of `c`, if that is one character.
pub fn to_uppercase(c: char) -> char {
    only(c.to_uppercase()).unwrap_or(c)
}

/// The lower case of `c`, if that is one character.
pub fn to_lowercase(c: char) -> char {
    only(c.to_lowercase()).unwrap_or(c)
}

fn only(mut chars: impl Iterator<Item = char>) -> Option<char> {
    chars.next().filter(|_| chars.next().is_none())
}
