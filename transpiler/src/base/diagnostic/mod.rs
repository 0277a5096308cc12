//! Errors and warnings: what they hold, and how they are shown.

mod explain;
#[cfg(feature = "cli")]
mod json;
mod render;
mod source;

use std::fmt;

pub use explain::{EXPLANATIONS, Example, Explanation, Role, explain};
pub(crate) use render::describe;
pub use source::{FileId, Position, SourceFile, Sources, Span};

/// Identifies a rule. Each stage keeps its codes in a `codes.rs` beside the code that raises them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Code {
    /// Shown as `E0700`. It stops the translation.
    Error(u16),
    /// Shown as `W0001`.
    Warning(u16),
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Code::Error(number) => write!(f, "E{number:04}"),
            Code::Warning(number) => write!(f, "W{number:04}"),
        }
    }
}

/// A piece of source, and what a diagnostic says about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

/// An error or a warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: Code,
    pub message: String,
    /// The offending source. A fault that has no place, such as a missing file, has none.
    pub primary: Option<Label>,
    pub secondary: Vec<Label>,
    pub notes: Vec<String>,
    pub helps: Vec<String>,
}

impl Diagnostic {
    /// A diagnostic about the source at `span`.
    pub fn new(code: Code, span: Span, message: impl Into<String>) -> Self {
        Self { primary: Some(Label { span, text: String::new() }), ..Self::unplaced(code, message) }
    }

    /// A diagnostic that points at no source.
    pub fn unplaced(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), primary: None, secondary: vec![], notes: vec![], helps: vec![] }
    }

    /// Sets the text under the offending source.
    #[must_use]
    pub fn label(mut self, text: impl Into<String>) -> Self {
        if let Some(primary) = &mut self.primary {
            primary.text = text.into();
        }
        self
    }

    /// Points at a further piece of source.
    #[must_use]
    pub fn also(mut self, span: Span, text: impl Into<String>) -> Self {
        self.secondary.push(Label { span, text: text.into() });
        self
    }

    /// Adds a fact that explains the diagnostic.
    #[must_use]
    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    /// Adds a next step.
    #[must_use]
    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.helps.push(text.into());
        self
    }

    /// Suggests the candidate that `written` most likely misspells, if one is close.
    #[must_use]
    pub fn suggest<'a>(self, written: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        let length = written.chars().count();
        let distance = |candidate: &str| {
            if candidate.eq_ignore_ascii_case(written) { 0 } else { strsim::osa_distance(written, candidate) }
        };
        let reach = (length / 3).max(1);
        // The bound keeps a generated file with thousands of names and of mistakes from taking minutes.
        let near =
            candidates.into_iter().filter(|name| *name != written && name.len().abs_diff(written.len()) <= reach);
        let scored = near.take(1_000).map(|name| (distance(name), name));
        match scored.filter(|(distance, _)| *distance <= reach && *distance < length).min() {
            Some((_, name)) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }

    /// Where the offending source is.
    pub fn span(&self) -> Option<Span> {
        self.primary.as_ref().map(|label| label.span)
    }

    /// Whether this stops the translation.
    pub fn is_error(&self) -> bool {
        matches!(self.code, Code::Error(_))
    }
}
