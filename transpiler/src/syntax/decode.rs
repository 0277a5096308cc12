//! Turns a file's bytes into text, however an editor saved them.

use std::path::Path;

use super::codes;
use crate::base::diagnostic::{Diagnostic, FileId, Sources, Span};
use crate::base::limits;

/// Adds the file to `sources` as text without a byte-order mark, whose lines end in `\n`.
pub fn decode(bytes: &[u8], path: &Path, sources: &mut Sources) -> Result<FileId, Diagnostic> {
    if bytes.len() > limits::FILE_SIZE {
        let message = format!("`{}` is too large", path.display());
        return Err(Diagnostic::unplaced(codes::TOO_LARGE, message)
            .note(format!("the limit on a source file's size is {} MB", limits::FILE_SIZE / 1_000_000))
            .help("split it into modules, or read its data when the program runs"));
    }
    let Decoded { text, fault } = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            let message = format!("`{}` is saved as UTF-32", path.display());
            return Err(Diagnostic::unplaced(codes::ENCODING, message).help(SAVE_AS_UTF8));
        }
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        // No source holds a NUL, so ASCII with one beside each character is UTF-16 that lost its mark.
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    };
    let Some((offset, fault)) = fault else {
        return Ok(sources.add(path, unify_line_ends(text)));
    };
    let start = unify_line_ends(text[..offset].to_owned()).len();
    let file = sources.add(path, unify_line_ends(text));
    Err(fault.explain(Span::new(file, start..start + char::REPLACEMENT_CHARACTER.len_utf8())))
}

const SAVE_AS_UTF8: &str = "save the file as UTF-8";

/// Text in which U+FFFD stands for whatever could not be read, and the first such place.
struct Decoded {
    text: String,
    fault: Option<(usize, Fault)>,
}

enum Fault {
    Utf8(u8),
    Utf16,
    Nul,
}

impl Fault {
    fn explain(self, span: Span) -> Diagnostic {
        let error = |message| Diagnostic::new(codes::ENCODING, span, message);
        match self {
            Fault::Utf8(byte) => error("this file is not valid UTF-8")
                .label(format!("the byte 0x{byte:02X} is no character here"))
                .note("the file was probably saved in a legacy code page, such as Windows-1252 or Latin-1")
                .help(SAVE_AS_UTF8),
            Fault::Utf16 => error("this file is not valid UTF-16").label("half of a character").help(SAVE_AS_UTF8),
            Fault::Nul => error("this file holds a NUL byte, so it is not source text")
                .label("a NUL byte")
                .help("check that this is the right file; in a string, write `\\0`"),
        }
    }
}

fn utf8(bytes: &[u8]) -> Decoded {
    let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let fault = bytes.get(valid.len()).map(|&byte| (valid.len(), Fault::Utf8(byte)));
    refuse_nul(Decoded { text: String::from_utf8_lossy(bytes).into_owned(), fault })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    const HALF_A_CHARACTER: u16 = 0xD800;
    let (pairs, odd) = bytes.as_chunks();
    let units = pairs.iter().copied().map(unit).chain(odd.iter().map(|_| HALF_A_CHARACTER));
    let mut decoded = Decoded { text: String::new(), fault: None };
    for character in char::decode_utf16(units) {
        if character.is_err() {
            decoded.fault.get_or_insert((decoded.text.len(), Fault::Utf16));
        }
        decoded.text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    refuse_nul(decoded)
}

/// A NUL outranks other faults, because it shows that the file is not text in any code page.
fn refuse_nul(decoded: Decoded) -> Decoded {
    match decoded.text.find('\0') {
        Some(offset) => Decoded { text: decoded.text.replace('\0', "\u{FFFD}"), fault: Some((offset, Fault::Nul)) },
        None => decoded,
    }
}

fn unify_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}
