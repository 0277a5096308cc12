//! Makes a failing program smaller, by leaving out statements and declarations while it still fails alike.

use std::ops::Range;

use crate::generator::MISTAKE;
use crate::judge::Failure;

/// How many smaller programs are built at a time.
const CANDIDATES: usize = 8;

/// The smallest program found. One that is no longer well typed fails in another way, and so is passed over.
pub fn shrink(
    program: String,
    mut failure: Failure,
    judge: impl Fn(&[String]) -> Vec<Option<Failure>>,
) -> (String, Failure) {
    let mut lines: Vec<&str> = program.lines().filter(|line| !line.trim().starts_with(MISTAKE)).collect();
    // Going from the end takes out the uses of a name before its declaration.
    let mut untried = lines.len();
    while untried > 0 {
        let pieces: Vec<Range<usize>> =
            (0..untried).rev().filter_map(|at| piece(&lines, at)).take(CANDIDATES).collect();
        let without = |piece: &Range<usize>| [&lines[..piece.start], &lines[piece.end..]].concat().join("\n");
        let failures = judge(&pieces.iter().map(without).collect::<Vec<_>>());
        untried = pieces.last().map_or(0, |piece| piece.start);
        let mut alike = pieces.into_iter().zip(failures).filter_map(|(piece, it)| Some((piece, it?)));
        if let Some((piece, smaller)) = alike.find(|(_, it)| it.kind == failure.kind) {
            (untried, failure) = (piece.start, smaller);
            lines.drain(piece);
        }
    }
    (lines.join("\n"), failure)
}

/// The lines of the statement or declaration that starts at `start`, if one does.
fn piece(lines: &[&str], start: usize) -> Option<Range<usize>> {
    let mut depth = 0;
    for (at, line) in lines.iter().enumerate().skip(start) {
        for bracket in line.chars() {
            depth += i32::from(bracket == '{') - i32::from(bracket == '}');
            if depth < 0 {
                return None;
            }
        }
        if depth == 0 {
            let is_whole = line.ends_with(';') || lines[start].starts_with('@') && !lines[start].starts_with("@main");
            return is_whole.then_some(start..at + 1);
        }
    }
    None
}
