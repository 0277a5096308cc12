//! Keeps an Ori comment mere text as Rust's documentation.
//!
//! rustdoc reads that as Markdown, and runs each block of code in it as a test. rustc refuses the characters that turn
//! the direction of text.

use crate::base::Name;

/// The lines of a comment, in which every block of code is fenced and marked as `text`.
pub(super) fn as_text(lines: &[Name]) -> Vec<String> {
    let mut written = Vec::new();
    let mut open: Option<String> = None;
    for line in lines {
        let line = visible(line.trim_end());
        let trimmed = line.trim_start();
        written.push(match (&open, fence(trimmed)) {
            (None, Some(fence)) => format!("{}text", open.insert(fence.to_owned())),
            (None, None) => prose(trimmed),
            (Some(opening), Some(fence)) if fence == trimmed && fence.starts_with(opening) => {
                open = None;
                fence.to_owned()
            }
            (Some(_), _) => line,
        });
    }
    written.extend(open);
    written
}

/// The run of backticks or tildes with which `line` opens or closes a block.
fn fence(line: &str) -> Option<&str> {
    let mark = line.chars().next().filter(|first| matches!(first, '`' | '~'))?;
    let rest = line.trim_start_matches(mark);
    let run = &line[..line.len() - rest.len()];
    (run.len() >= 3 && !rest.contains('`')).then_some(run)
}

/// A line that starts no block of code, not even behind the mark of a list or a quotation.
fn prose(line: &str) -> String {
    if line.starts_with(char::is_alphabetic) {
        return line.to_owned();
    }
    let words = line.split([' ', '\t']).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ");
    // A block of HTML would swallow the fence that opens the next block, and leave the closing one to open another.
    let escape = if line.starts_with('<') { "\\" } else { "" };
    escape.to_owned() + &words.replace("```", "\\`\\`\\`").replace("~~~", "\\~\\~\\~")
}

fn visible(line: &str) -> String {
    let is_hidden =
        |c: char| c != '\t' && c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut text = String::with_capacity(line.len());
    for character in line.chars() {
        if is_hidden(character) { text.extend(character.escape_unicode()) } else { text.push(character) }
    }
    text
}
