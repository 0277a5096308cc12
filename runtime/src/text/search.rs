//! Searching in bytes. In UTF-8, whatever matches whole characters starts and ends between characters.

use std::iter;

use memchr::{memchr, memmem, memrchr};

/// The offset at which `wanted` first occurs.
#[inline(always)]
pub(super) fn find(text: &[u8], wanted: &[u8]) -> Option<usize> {
    match *wanted {
        [] => Some(0),
        [byte] => find_byte(byte, text),
        [first, ..] => find_longer(text, wanted, first),
    }
}

/// A separator is usually near, and looking at the next word takes less than a call does.
#[inline(always)]
fn find_byte(wanted: u8, text: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    let Some((word, rest)) = text.split_first_chunk() else { return text.iter().position(|&byte| byte == wanted) };
    let unlike = u64::from_le_bytes(*word) ^ (ONES * u64::from(wanted));
    match unlike.wrapping_sub(ONES) & !unlike & ONES << 7 {
        0 => Some(word.len() + memchr(wanted, rest)?),
        found => Some(found.trailing_zeros() as usize / 8),
    }
}

/// Most searches end within a few occurrences of the first byte, sooner than a proper searcher is set up.
fn find_longer(text: &[u8], wanted: &[u8], first: u8) -> Option<usize> {
    const TRIES: usize = 8;
    let mut from = 0;
    for _ in 0..TRIES {
        from += find_byte(first, &text[from..])?;
        if text[from..].starts_with(wanted) {
            return Some(from);
        }
        from += 1;
    }
    Some(from + memmem::find(&text[from..], wanted)?)
}

/// The offset at which `wanted` last occurs.
pub(super) fn find_last(text: &[u8], wanted: &[u8]) -> Option<usize> {
    if let [byte] = *wanted { memrchr(byte, text) } else { memmem::rfind(text, wanted) }
}

/// The pieces between the occurrences of `separator`, which must not be empty.
#[inline]
pub(super) fn split<'a>(text: &'a [u8], separator: &[u8]) -> impl Iterator<Item = &'a [u8]> {
    let mut unread = Some(text);
    iter::from_fn(move || {
        let rest = unread?;
        let end = find(rest, separator);
        unread = end.map(|end| &rest[end + separator.len()..]);
        Some(end.map_or(rest, |end| &rest[..end]))
    })
}

/// The lines, as `str::lines` gives them.
#[inline]
pub(super) fn lines(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    iter::from_fn(move || match memchr(b'\n', rest) {
        Some(end) => rest.split_off(..=end).map(|line| line[..end].strip_suffix(b"\r").unwrap_or(&line[..end])),
        None => Some(std::mem::take(&mut rest)).filter(|last| !last.is_empty()),
    })
}

/// The pieces between runs of white space.
#[inline]
pub(super) fn words(mut rest: &str) -> impl Iterator<Item = &[u8]> {
    iter::from_fn(move || {
        let start = trim_start(rest);
        let (word, after) = start.split_at(word_end(start));
        rest = after;
        Some(word.as_bytes()).filter(|word| !word.is_empty())
    })
}

/// Most text starts with at most some ASCII white space, which needs no decoding.
#[inline(always)]
pub(super) fn trim_start(text: &str) -> &str {
    let text = text.trim_ascii_start();
    if text.as_bytes().first().is_none_or(u8::is_ascii_graphic) { text } else { text.trim_start() }
}

#[inline(always)]
pub(super) fn trim_end(text: &str) -> &str {
    let text = text.trim_ascii_end();
    if text.as_bytes().last().is_none_or(u8::is_ascii_graphic) { text } else { text.trim_end() }
}

/// The offset of the first white space, or else the length.
#[inline]
fn word_end(text: &str) -> usize {
    match text.bytes().position(|byte| !byte.is_ascii_graphic()) {
        Some(end) if text.as_bytes()[end] == b' ' => end,
        Some(plain) => text[plain..].find(char::is_whitespace).map_or(text.len(), |end| plain + end),
        None => text.len(),
    }
}
