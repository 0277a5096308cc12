//! Makes a failing program smaller, by leaving out statements and declarations while it still fails alike.

use std::ops::Range;

use crate::generator::MISTAKE;

/// How many smaller programs are built at a time.
const CANDIDATES: usize = 8;

/// The smallest program found. `is_valid` is cheap, and spares `fails` the programs that are no longer well typed.
pub fn shrink(program: &str, is_valid: impl Fn(&str) -> bool, fails: impl Fn(&[String]) -> Vec<bool>) -> String {
    let mut lines: Vec<&str> = program.lines().filter(|line| !line.trim().starts_with(MISTAKE)).collect();
    // Going from the end takes out the uses of a name before its declaration.
    let mut untried = lines.len();
    while untried > 0 {
        // Each candidate lacks one more piece than the one before, so a run of needless pieces goes in one build.
        let (mut smaller, mut candidates) = (lines.clone(), Vec::new());
        while untried > 0 && candidates.len() < CANDIDATES {
            untried -= 1;
            let without = piece(&smaller, untried).map(|it| [&smaller[..it.start], &smaller[it.end..]].concat());
            if let Some(without) = without.filter(|lines| is_valid(&lines.join("\n"))) {
                smaller.clone_from(&without);
                candidates.push((untried, without));
            }
        }
        let verdicts = fails(&candidates.iter().map(|(_, lines)| lines.join("\n")).collect::<Vec<_>>());
        for ((start, without), still_fails) in candidates.into_iter().zip(verdicts) {
            untried = start;
            if !still_fails {
                break;
            }
            lines = without;
        }
    }
    lines.join("\n")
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
            let is_declaration = !lines[start].starts_with([' ', '/']) && !lines[start].starts_with("@main");
            return (line.ends_with(';') || is_declaration).then_some(start..at + 1);
        }
    }
    None
}
