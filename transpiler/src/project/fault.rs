//! A failure that points at no source: of the file system, of the toolchain, or of ori2rs itself.

use std::io;
use std::path::Path;

use super::codes;
use crate::base::diagnostic::Diagnostic;

/// A diagnostic without a place.
#[derive(Clone, Debug)]
pub struct Fault(pub Box<Diagnostic>);

impl Fault {
    /// For `map_err`: `action` completes "cannot … `path`".
    pub fn io(action: &str, path: &Path) -> impl FnOnce(io::Error) -> Fault {
        move |error| {
            let fault = |cause: &dyn std::fmt::Display| {
                Diagnostic::unplaced(codes::FILE_SYSTEM, format!("cannot {action} `{}`: {cause}", path.display()))
            };
            match error.kind() {
                io::ErrorKind::NotFound => fault(&"there is no such file or folder")
                    .help("check the spelling; a relative path starts from the current folder")
                    .into(),
                _ => fault(&error).into(),
            }
        }
    }

    /// Something went wrong that no program should be able to cause.
    pub fn our_bug(message: impl Into<String>, details: &str) -> Fault {
        own_up(Diagnostic::unplaced(codes::OUR_BUG, message).note(details.trim_end())).into()
    }
}

/// Says whose fault the diagnostic is.
pub(super) fn own_up(diagnostic: Diagnostic) -> Diagnostic {
    diagnostic
        .note(concat!("this is a bug in ori2rs ", env!("CARGO_PKG_VERSION"), ", not in your program"))
        .help("please report it on the ori2rs issue tracker, with the program and this message")
}

impl From<Diagnostic> for Fault {
    fn from(diagnostic: Diagnostic) -> Self {
        Self(Box::new(diagnostic))
    }
}
