//! Changes whole words, groups and lines, so that most inputs still parse and so reach the checker.

use std::ops::Range;

use fastrand::Rng;

/// Puts one part of the program in the place of another of its kind. For some seeds, it leaves the input alone.
pub fn mutate(text: &[u8], seed: u32) -> Option<Vec<u8>> {
    let mut random = Rng::with_seed(seed.into());
    let (targets, sources) = match random.u8(..8) {
        0..=2 => (words(text), words(text)),
        3 => (groups(text), groups(text)),
        4 => (words(text), groups(text)),
        5 => (lines(text).into_iter().map(|line| line.start..line.start).collect(), lines(text)),
        _ => (Vec::new(), Vec::new()),
    };
    let (target, source) = (random.choice(targets)?, random.choice(sources)?);
    Some([&text[..target.start], &text[source], &text[target.end..]].concat())
}

fn words(text: &[u8]) -> Vec<Range<usize>> {
    runs(text, |byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn lines(text: &[u8]) -> Vec<Range<usize>> {
    runs(text, |byte| byte != b'\n').into_iter().map(|line| line.start..text.len().min(line.end + 1)).collect()
}

/// Each longest range whose bytes all pass the test.
fn runs(text: &[u8], test: fn(u8) -> bool) -> Vec<Range<usize>> {
    let mut end = 0;
    let chunks = text.chunk_by(|left, right| test(*left) == test(*right)).filter_map(|chunk| {
        end += chunk.len();
        test(chunk[0]).then_some(end - chunk.len()..end)
    });
    chunks.collect()
}

/// Each pair of brackets, with what it holds.
fn groups(text: &[u8]) -> Vec<Range<usize>> {
    let (mut open, mut groups) = (Vec::new(), Vec::new());
    for (at, byte) in text.iter().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => open.push(at),
            b')' | b']' | b'}' => groups.extend(open.pop().map(|start| start..at + 1)),
            _ => {}
        }
    }
    groups
}
