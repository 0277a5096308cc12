//! Traces what rustc and the linker reject back to the `extern` declarations that caused it.

use super::compile::excerpt;
use crate::base::diagnostic::Diagnostic;
use crate::emit::Origin;
use crate::project::codes;

/// The fault of the program at `source`, whose translation `rust` got these `errors`.
pub(super) fn mismatch(source: &str, rust: &str, errors: &[String]) -> Diagnostic {
    let lines: Vec<&str> = rust.lines().collect();
    let (mut blamed, mut details) = (Vec::new(), errors.to_vec());
    for (range, origin) in Origin::of_wrappers(rust) {
        let symbol =
            lines[range.clone()].iter().find_map(|line| line.split_once("#[link_name = \"")?.1.split('"').next());
        let mut is_blamed = false;
        for (error, detail) in errors.iter().zip(&mut details) {
            if let Some((place, _)) = place(error).filter(|(_, line)| range.contains(&line.wrapping_sub(1))) {
                // What follows a lint's own words is advice to edit the generated code.
                let error = error.split("note: the lint level is defined here").next().unwrap_or(error);
                *detail = error.replacen(place, &format!("the Rust for {origin}"), 1);
                is_blamed = true;
            }
            is_blamed |= symbol.is_some_and(|symbol| lacks_symbol(error, symbol));
        }
        blamed.extend(is_blamed.then(|| origin.to_string()));
    }
    let message = match &blamed[..] {
        [] => format!("an `extern` declaration that `{source}` uses does not match what it names"),
        [only] => format!("the `extern` declaration at {only} does not match what it names"),
        all => format!("the `extern` declarations at {} do not match what they name", all.join(", ")),
    };
    Diagnostic::unplaced(codes::EXTERN_MISMATCH, message)
        .note(excerpt(&details))
        .help("compare it with the real signature, and check that `ori.toml` lists each crate that it names")
}

/// The `file:line:column` that a rendered error points at, and that line.
fn place(error: &str) -> Option<(&str, usize)> {
    let place = error.lines().find_map(|line| line.trim_start().strip_prefix("--> "))?;
    Some((place, place.rsplit(':').nth(1)?.parse().ok()?))
}

fn lacks_symbol(error: &str, symbol: &str) -> bool {
    let words = |line: &str| line.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == symbol);
    error.lines().any(|line| line.contains("undefined") && words(line))
}
