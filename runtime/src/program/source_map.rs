//! Finding the Ori position of a Rust one.

use std::fmt;
use std::panic::Location;
use std::sync::Mutex;

use super::lock;
use crate::Str;

static INSTALLED: Mutex<Vec<&'static SourceMap>> = Mutex::new(Vec::new());

/// Where the places that can panic in a file of emitted Rust came from.
#[derive(Debug)]
pub struct SourceMap {
    /// The Rust file, as `file!()` gives it.
    pub rust_file: &'static str,
    /// The Ori files.
    pub files: &'static [&'static str],
    /// A Rust line and column, then a position in `files`, an Ori line and a column. They are sorted.
    pub sites: &'static [[u32; 5]],
}

impl SourceMap {
    /// Has panics and error traces use this map.
    pub fn install(&'static self) {
        lock(&INSTALLED).push(self);
    }

    /// The origin of the last site at or before `location`.
    fn find(&self, location: &Location<'_>) -> Option<Position> {
        if location.file() != self.rust_file {
            return None;
        }
        let after = self.sites.partition_point(|site| (site[0], site[1]) <= (location.line(), location.column()));
        let &[_, _, file, line, column] = self.sites[..after].last()?;
        Some(Position { file: crate::text::str(self.files.get(file as usize)?), line, column })
    }
}

/// A place in a source file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Position {
    /// The file's path.
    pub file: Str,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1.
    pub column: u32,
}

impl Position {
    /// The place in the program that called the runtime.
    #[track_caller]
    pub fn caller() -> Self {
        Self::of(Location::caller())
    }

    /// The Ori position, or the Rust one if no map has it. Inside `ori!` that is the Ori position already.
    pub(super) fn of(location: &Location<'_>) -> Self {
        let mapped = lock(&INSTALLED).iter().rev().find_map(|map| map.find(location));
        mapped.unwrap_or_else(|| Self {
            file: location.file().into(),
            line: location.line(),
            column: location.column(),
        })
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}
