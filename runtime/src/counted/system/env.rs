//! `std.env`. Bytes that are not UTF-8 are replaced.

use std::ffi::OsStr;

use super::super::{Error, List, Map};
use crate::Str;

/// The program's name, and then its arguments.
pub fn command_line() -> List<Str> {
    std::env::args_os().map(text).collect()
}

/// The program's arguments.
pub fn args() -> List<Str> {
    command_line().without_ends(1, 0)
}

/// The value of an environment variable.
pub fn get_var(name: &str) -> Option<Str> {
    std::env::var_os(name).map(text)
}

/// All the environment variables.
pub fn vars() -> Map<Str, Str> {
    std::env::vars_os().map(|(name, value)| (text(name), text(value))).collect()
}

/// The working folder.
pub fn current_dir() -> Result<Str, Error> {
    std::env::current_dir().map(text).map_err(|error| Error::new(error.to_string()))
}

/// Changes the working folder.
pub fn set_current_dir(path: &str) -> Result<(), Error> {
    std::env::set_current_dir(path).map_err(|error| Error::new(format!("{path}: {error}")))
}

/// The system's folder for temporary files.
pub fn temp_dir() -> Str {
    text(std::env::temp_dir())
}

pub(super) fn text(native: impl AsRef<OsStr>) -> Str {
    native.as_ref().to_string_lossy().into()
}
