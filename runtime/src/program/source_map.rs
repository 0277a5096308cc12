//! Finding the Ori position of a Rust one.
//!
//! Nothing here runs before a position is needed. Rust that nobody touches has a [`SourceMap`] of lines and columns.
//! A project that is handed over has [`Landmarks`], from which that map is made for the text as it was compiled.

use std::collections::HashMap;
use std::fmt;
use std::panic::Location;
use std::sync::{Mutex, OnceLock};

use super::lock;
use crate::Str;

static INSTALLED: Mutex<Vec<&'static dyn Mapping>> = Mutex::new(Vec::new());

trait Mapping: Sync {
    fn map(&self) -> &SourceMap;
}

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

impl Mapping for SourceMap {
    fn map(&self) -> &SourceMap {
        self
    }
}

/// A piece of Rust, how many times it occurs earlier in the text, and an Ori file, line and column.
type Landmark = (&'static str, usize, [u32; 3]);

/// Where the places that can panic came from, in terms that do not depend on how the Rust is laid out.
#[derive(Debug)]
pub struct Landmarks {
    rust_file: &'static str,
    text: &'static str,
    wide: &'static str,
    files: &'static [&'static str],
    sites: &'static [Landmark],
    map: OnceLock<SourceMap>,
}

impl Landmarks {
    /// The `sites` in `text`, which is that of `rust_file` and whose `wide` characters take two columns. Each is a
    /// piece of the text, the number of its earlier occurrences, a position in `files`, an Ori line and a column.
    pub const fn new(
        rust_file: &'static str,
        text: &'static str,
        wide: &'static str,
        files: &'static [&'static str],
        sites: &'static [Landmark],
    ) -> Self {
        Self { rust_file, text, wide, files, sites, map: OnceLock::new() }
    }

    /// Has panics and error traces use these landmarks.
    pub fn install(&'static self) {
        lock(&INSTALLED).push(self);
    }

    fn locate(&self) -> Vec<[u32; 5]> {
        let breaks = self.text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts: Vec<usize> = std::iter::once(0).chain(breaks).collect();
        let mut occurrences: HashMap<&str, Vec<usize>> = HashMap::new();
        // rustc counts columns as a screen shows them.
        let width = |c| if c == '\t' { 4 } else { 1 + usize::from(self.wide.contains(c)) };
        let row = |&(piece, earlier, [file, line, column]): &Landmark| {
            let find = || self.text.match_indices(piece).map(|(at, _)| at).collect();
            let at = *occurrences.entry(piece).or_insert_with(find).get(earlier)?;
            let rust_line = line_starts.partition_point(|start| *start <= at);
            let rust_column = self.text[line_starts[rust_line - 1]..at].chars().map(width).sum::<usize>() + 1;
            Some([rust_line.try_into().ok()?, rust_column.try_into().ok()?, file, line, column])
        };
        let mut rows: Vec<_> = self.sites.iter().filter_map(row).collect();
        rows.sort_unstable();
        rows
    }
}

impl Mapping for Landmarks {
    fn map(&self) -> &SourceMap {
        self.map.get_or_init(|| SourceMap { rust_file: self.rust_file, files: self.files, sites: self.locate().leak() })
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
    pub(crate) fn of(location: &Location<'_>) -> Self {
        let mapped = lock(&INSTALLED).iter().rev().find_map(|installed| installed.map().find(location));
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
