//! `ori.toml`, which lists the crates that a program's `extern "rust"` blocks use.

use std::fs;
use std::io::ErrorKind;
use std::ops::Range;
use std::path::{PathBuf, absolute};

use toml_edit::{Document, DocumentMut, Item, Table, value};

use super::Input;
use super::cache::digest;
use crate::base::diagnostic::{Diagnostic, FileId, Sources, Span};
use crate::base::loader::{Loader, beside};
use crate::project::{Fault, codes};
use crate::syntax;

/// The `[dependencies]` of a manifest, in Cargo's notation and with absolute paths.
#[derive(Clone, Debug, Default)]
pub struct Dependencies {
    crates: Table,
    /// A digest of each static C library.
    archives: Vec<String>,
}

impl Dependencies {
    /// Reads the manifest in the folder of `program`. Having none is the same as having an empty one.
    pub(super) fn beside(program: &Input, sources: &mut Sources, diagnostics: &mut Vec<Diagnostic>) -> Option<Self> {
        let path = beside(&program.loader, &program.path, "ori.toml");
        let read = match program.loader.read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Some(Self::default()),
            other => other.map_err(Fault::io("read", &path)),
        };
        let file = read.and_then(|bytes| Ok(syntax::decode(&bytes, &path, sources)?));
        file.and_then(|file| Self::parse(file, sources)).map_err(|fault| diagnostics.push(*fault.0)).ok()
    }

    fn parse(file: FileId, sources: &Sources) -> Result<Self, Fault> {
        let source = &sources[file];
        let error = |range: Option<Range<usize>>, message: &str| {
            Diagnostic::new(codes::MANIFEST, Span::new(file, range.unwrap_or_default()), message.trim_end())
        };
        let document = Document::parse(&source.text).map_err(|fault| error(fault.span(), fault.message()))?;
        if let Some((name, item)) =
            document.iter().find(|(name, item)| *name != "dependencies" || !item.is_table_like())
        {
            let place = document.key(name).and_then(|key| key.span()).or(item.span());
            let unexpected = error(place, &format!("unexpected `{name}` in the manifest"));
            Err(unexpected.note("it holds one table, `[dependencies]`, as in a Cargo.toml"))?;
        }
        let mut document: DocumentMut = document.into_mut();
        let mut table = document.remove("dependencies").and_then(|item| item.into_table().ok()).unwrap_or_default();
        for path in table.iter_mut().filter_map(|(_, entry)| entry.as_table_like_mut()?.get_mut("path")) {
            let written = source.path.with_file_name("").join(path.as_str().unwrap_or_default());
            *path = value(&*absolute(&written).map_err(Fault::io("find", &written))?.to_string_lossy());
        }
        Ok(Self { crates: table, archives: Vec::new() })
    }

    /// Adds static C libraries as they are at present.
    pub(super) fn with_archives(self, files: &[PathBuf]) -> Self {
        Self { archives: files.iter().map(|file| digest([fs::read(file).unwrap_or_default()])).collect(), ..self }
    }

    /// Text that differs when one of those does.
    pub(super) fn archives(&self) -> String {
        self.archives.concat()
    }

    /// Whether the runtime is all that the program needs.
    pub(super) fn is_empty(&self) -> bool {
        self.crates.is_empty()
    }

    /// Whether a dependency is a local folder, whose contents may have changed since the last build.
    pub(super) fn has_paths(&self) -> bool {
        self.crates.iter().any(|(_, entry)| entry.get("path").is_some())
    }

    /// Each name with its entry, written on one line.
    pub(super) fn entries(&self) -> impl Iterator<Item = (&str, Item)> {
        self.crates
            .iter()
            .map(|(name, entry)| (name, entry.clone().into_value().map_or_else(|other| other, Item::Value)))
    }

    /// Text that is equal for equal dependencies.
    pub(super) fn identity(&self) -> String {
        self.entries().map(|(name, entry)| format!("{name}={entry}\n")).collect()
    }
}
