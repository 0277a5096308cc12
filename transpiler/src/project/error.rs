//! Diagnostics as the library's callers get them.

use std::fmt;
use std::path::{Path, PathBuf};

use super::Fault;
use crate::base::diagnostic::{Diagnostic, Position, Sources};

/// Why a translation failed: every error that was found, among any warnings.
///
/// `Display` shows them as the command line does. So does `Debug`, which keeps them readable after an `unwrap`.
#[derive(Clone)]
pub struct Error {
    messages: Vec<Message>,
}

impl Error {
    pub(super) fn new(messages: Vec<Message>) -> Self {
        Self { messages }
    }

    /// The errors and warnings, in source order.
    pub fn messages(&self) -> &[Message] {
        &self.messages
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.messages.iter().map(|message| &*message.rendered).collect::<Vec<_>>().join("\n\n"))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}\n")
    }
}

impl std::error::Error for Error {}

/// One error or warning. `Display` shows it with its source lines.
#[derive(Clone, Debug)]
pub struct Message {
    code: String,
    is_error: bool,
    title: String,
    place: Option<(PathBuf, Position)>,
    rendered: String,
}

impl Message {
    pub(super) fn new(diagnostic: &Diagnostic, sources: &Sources) -> Self {
        Self {
            code: diagnostic.code.to_string(),
            is_error: diagnostic.is_error(),
            title: diagnostic.message.clone(),
            place: diagnostic.span().map(|span| (sources[span.file].path.clone(), sources.position(span))),
            rendered: diagnostic.render(sources, false),
        }
    }

    pub(super) fn of_fault(fault: &Fault) -> Self {
        Self::new(&fault.0, &Sources::default())
    }

    /// The rule's code, such as `E0700`, which `ori2rs explain` describes.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// Whether this is an error, and not a warning.
    pub fn is_error(&self) -> bool {
        self.is_error
    }

    /// What is wrong, in one line.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// The file of the offending source, if the message points at any.
    pub fn file(&self) -> Option<&Path> {
        self.place.as_ref().map(|(file, _)| &**file)
    }

    /// The line and the column where that source starts. Both count from 1, and the column counts characters.
    pub fn line_and_column(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|(_, position)| (position.line, position.column))
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.rendered)
    }
}
