//! The long explanation of each code. `ori2rs explain` and `docs/reference/errors.md` come from `explanations/`.

use std::fmt;

/// Every explanation, in the order of their codes.
pub const EXPLANATIONS: &[Explanation] = include!(concat!(env!("OUT_DIR"), "/explanations.rs"));

/// The explanation of a code, which may be written `E0700`, `e700` or `700`.
pub fn explain(code: &str) -> Option<&'static Explanation> {
    let code = code.trim().to_ascii_uppercase();
    let (letter, number) = match code.strip_prefix('W') {
        Some(number) => ('W', number),
        None => ('E', code.strip_prefix('E').unwrap_or(&code)),
    };
    let code = format!("{letter}{number:0>4}");
    EXPLANATIONS.iter().find(|explanation| explanation.code == code)
}

/// A rule, mostly with a program that breaks it and one that keeps it. It displays as Markdown.
#[derive(Debug)]
pub struct Explanation {
    /// As diagnostics show it: `E0700`.
    pub code: &'static str,
    markdown: &'static str,
}

/// A program in an explanation: a fenced block that is tagged as in `ori,wrong`.
#[derive(Debug)]
pub struct Example {
    /// The extension of a file in its language.
    pub language: &'static str,
    pub role: Role,
    pub source: String,
}

/// What an example shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// `wrong`: it gets the explanation's code.
    Wrong,
    /// `right`: it gets no error, nor that code.
    Right,
    /// `file=shapes.ori`: the examples after it can import it.
    File(&'static str),
}

impl Explanation {
    /// The rule in a few words.
    pub fn title(&self) -> &'static str {
        self.markdown.lines().next().unwrap_or_default().trim_start_matches(['#', ' '])
    }

    /// The programs, in order.
    pub fn examples(&self) -> Vec<Example> {
        let mut lines = self.markdown.lines();
        let mut examples = Vec::new();
        while let Some((language, role)) = lines.find_map(fence) {
            let source = lines.by_ref().take_while(|line| *line != "```").flat_map(|line| [line, "\n"]).collect();
            examples.push(Example { language, role, source });
        }
        examples
    }
}

/// The language and the role of the example that this line opens.
fn fence(line: &'static str) -> Option<(&'static str, Role)> {
    let (language, role) = line.strip_prefix("```")?.split_once(',')?;
    let role = match role {
        "wrong" => Role::Wrong,
        "right" => Role::Right,
        _ => Role::File(role.strip_prefix("file=")?),
    };
    Some((language, role))
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "# {}: {}", self.code, self.title())?;
        self.markdown.lines().skip(1).try_for_each(|line| match fence(line) {
            Some((language, Role::Wrong)) => writeln!(f, "Wrong:\n\n```{language}"),
            Some((language, Role::Right)) => writeln!(f, "Right:\n\n```{language}"),
            Some((language, Role::File(name))) => writeln!(f, "With this in `{name}`:\n\n```{language}"),
            None => writeln!(f, "{line}"),
        })
    }
}
